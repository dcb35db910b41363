"""What an upgrade of Numba may break, and the way round it."""

import importlib
import os
import re
from pathlib import Path

import pytest
from numba import njit

import satt

KERNEL = "satt.solve.engines.local.kernel"


@pytest.fixture
def internals():
    try:
        return importlib.import_module(f"{KERNEL}.numba_internals")
    except ImportError as error:
        pytest.fail(f"Numba no longer has what numba_internals.py imports: {error}")


def compile_small_kernels(internals):
    """Two kernels, each a dispatcher, after checking that compiled code can call the first."""
    compiling = importlib.import_module(f"{KERNEL}.compiling")
    count_bits = importlib.import_module(f"{KERNEL}.packed_types").count_bits
    inner = compiling.inlined(lambda word: count_bits(word) + 1)
    assert njit(**internals.OPTIONS)(lambda word: 2 * inner(word))(0b1011) == 8
    return inner, compiling.kernel(double)


def double(number):
    return 2 * number


def test_numba_has_the_hooks(internals):
    assert not internals.missing_hooks(), f"Numba no longer has {internals.missing_hooks()}; see numba_internals.py"
    assert hasattr(njit(double), "_cache"), "Numba no longer has Dispatcher._cache; see numba_internals.py"


def test_the_hooks_take_effect(internals):
    inner, cached = compile_small_kernels(internals)
    (library,) = (compiled.library for compiled in inner.overloads.values())
    assert isinstance(library, internals._LinkOnly), "Numba no longer compiles into the pipeline's state.library"
    assert cached.stats.cache_path, "Numba no longer reads Dispatcher._cache"


def test_without_a_hook_the_kernels_compile_in_the_usual_way(internals, monkeypatch):
    monkeypatch.setattr(internals, "_HOOKS", (*internals._HOOKS, (internals.JITCodeLibrary, "_gone")))
    assert internals.missing_hooks() == ["JITCodeLibrary._gone"]
    inner, uncached = compile_small_kernels(internals)
    (library,) = (compiled.library for compiled in inner.overloads.values())
    assert not isinstance(library, internals._LinkOnly)
    assert uncached.stats.cache_path is None
    assert njit(**internals.OPTIONS)(lambda number: uncached(number))(21) == 42


@pytest.mark.parametrize(
    "damage", [lambda stored: b"", lambda stored: stored[:-100], lambda stored: stored[:900] + b"bad" + stored[903:]]
)
def test_a_damaged_cache_is_rebuilt(internals, damage, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert not loads_from_cache(internals)
    (file,) = (tmp_path / "satt" / "search").iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [loads_from_cache(internals) for _ in range(2)] == [False, True]


@pytest.mark.parametrize("blocked", ["satt", "satt/search"])
def test_with_nowhere_to_write_it_compiles_each_time(internals, blocked, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    (tmp_path / blocked).parent.mkdir(exist_ok=True)
    (tmp_path / blocked).touch()
    assert [loads_from_cache(internals) for _ in range(2)] == [False, False]


def test_other_sources_are_compiled_anew_and_in_time_clear_the_old_away(internals, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    folder = tmp_path / "satt" / "search"
    assert not loads_from_cache(internals, digest="1")
    os.utime(next(folder.iterdir()), (1e9, 1e9))
    assert [loads_from_cache(internals, digest) for digest in "232"] == [False, False, True]
    assert sorted(file.name[0] for file in folder.iterdir()) == ["2", "3"]


def loads_from_cache(internals, digest="1"):
    function = njit(**internals.OPTIONS)(double)
    internals.enable_cache(function, digest)
    function.compile("int64(int64)")
    assert function(21) == 42
    return bool(function.stats.cache_hits)


def test_no_other_module_imports_from_numba_core():
    sources = Path(satt.__file__).parent.rglob("*.py")
    users = [file.name for file in sources if re.search(r"numba(\.| import )core", file.read_text(encoding="utf-8"))]
    assert users == ["numba_internals.py"]
