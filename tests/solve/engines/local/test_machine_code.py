"""The cached machine code of the search."""

import os
import subprocess
import sys

import pytest

from satt.solve.engines.local import machine_code

SEARCH = """
import sys
from satt.ground.primitives import Model, Origin, Table, Variable
from satt.solve.engines.local.search import Search
prices = Table(Origin("", None, ()), 1, True, (0,), ((5, 3, 4, 0),))
search = Search(Model((Variable(0, "slot", 0, (*"abc", None), 0b111),), (prices,)), 0)
search.load([-1])
print(search.cost, "numba" in sys.modules)
"""


def test_once_compiled_the_search_runs_without_numba():
    machine_code.compiled()
    done = subprocess.run([sys.executable, "-c", SEARCH], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["3", "False"]


@pytest.fixture
def stages(tmp_path, monkeypatch):
    """A function that gets the code from an empty cache, and lists the stages that it had to run."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(machine_code, "_Loaded", bytes)

    def run(optimised=lambda bitcode: bitcode * 2):
        ran = []
        monkeypatch.setattr(machine_code, "_lowered", lambda: ran.append("lower") or b"bitcode" * 100)
        monkeypatch.setattr(machine_code, "_optimised", lambda bitcode: ran.append("optimise") or optimised(bitcode))
        assert machine_code.compiled.__wrapped__() == b"bitcode" * 200
        return ran

    return run


def test_a_run_that_ends_early_keeps_the_stage_that_it_finished(stages):
    with pytest.raises(ZeroDivisionError):
        stages(lambda bitcode: 1 / 0)
    assert [stages(), stages()] == [["optimise"], []]


@pytest.mark.parametrize(
    "damage", [lambda stored: b"", lambda stored: stored[:-100], lambda stored: stored[:500] + b"bad" + stored[503:]]
)
def test_a_damaged_cache_is_rebuilt(stages, damage, tmp_path):
    stages()
    for file in (tmp_path / "satt" / "search").iterdir():
        file.write_bytes(damage(file.read_bytes()))
    assert [stages(), stages()] == [["lower", "optimise"], []]


@pytest.mark.parametrize("blocked", ["satt", "satt/search"])
def test_with_nowhere_to_write_it_compiles_each_time(stages, blocked, tmp_path):
    (tmp_path / blocked).parent.mkdir(exist_ok=True)
    (tmp_path / blocked).touch()
    assert stages() == stages() == ["lower", "optimise"]


def test_other_sources_are_compiled_anew_and_in_time_clear_the_old_away(stages, tmp_path, monkeypatch):
    def is_cached(digest):
        monkeypatch.setattr(machine_code, "DIGEST", digest)
        return not stages()

    folder = tmp_path / "satt" / "search"
    assert not is_cached("1")
    for file in folder.iterdir():
        os.utime(file, (1e9, 1e9))
    assert [is_cached(digest) for digest in "232"] == [False, False, True]
    assert {file.name[0] for file in folder.iterdir()} == {"2", "3"}
