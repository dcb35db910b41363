"""What an upgrade of Numba may break, and the way round it."""

import ctypes
import importlib
import re
from pathlib import Path

import pytest

import satt
from satt.solve.engines.local import machine_code

KERNEL = "satt.solve.engines.local.kernel"


@pytest.fixture
def internals():
    try:
        return importlib.import_module(f"{KERNEL}.numba_internals")
    except ImportError as error:
        pytest.fail(f"Numba no longer has what numba_internals.py imports: {error}")


def compile_small_kernels(internals):
    """The dispatcher of an inner kernel, after checking that the machine code of its caller is right."""
    count_bits = importlib.import_module(f"{KERNEL}.packed_types").count_bits
    inner = internals.dispatcher_of(lambda word: max(count_bits(word), 2) + 1, is_inlined=True)
    outer = internals.dispatcher_of(lambda word, _: 10 * inner(word) + inner(1), is_inlined=False)
    name, module = internals.linked(outer, "int64(int64, int64)")
    entry = module.get_function(name)
    entry.name, entry.linkage = machine_code.ENTRY, "external"
    loaded, result = machine_code._Loaded(machine_code._optimised(module.as_bitcode())), (ctypes.c_int64 * 1)()
    loaded._entry(result, result, 0b1011, 0)
    assert result[0] == 43
    return inner


def test_numba_has_the_hooks(internals):
    assert not internals.missing_hooks(), f"Numba no longer has {internals.missing_hooks()}; see numba_internals.py"


def test_the_hooks_take_effect(internals):
    libraries = [compiled.library for compiled in compile_small_kernels(internals).overloads.values()]
    assert len(libraries) == 1, "Numba compiles a kernel anew for a constant"
    assert isinstance(libraries[0], internals._Unlinked), "Numba no longer compiles into the pipeline's state.library"


def test_without_a_hook_the_kernels_compile_in_the_usual_way(internals, monkeypatch):
    monkeypatch.setattr(internals, "_HOOKS", (*internals._HOOKS, (internals.JITCodeLibrary, "_gone")))
    assert internals.missing_hooks() == ["JITCodeLibrary._gone"]
    inner = compile_small_kernels(internals)
    assert not any(isinstance(compiled.library, internals._Unlinked) for compiled in inner.overloads.values())


def test_no_other_module_imports_from_numba_core():
    sources = Path(satt.__file__).parent.rglob("*.py")
    users = [file.name for file in sources if re.search(r"numba(\.| import )core", file.read_text(encoding="utf-8"))]
    assert users == ["numba_internals.py"]
