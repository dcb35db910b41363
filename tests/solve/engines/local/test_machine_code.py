"""The cached machine code of the search."""

import subprocess
import sys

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


def test_damaged_code_is_not_loaded(tmp_path, monkeypatch):
    machine_code.compiled()
    stored = machine_code._cache_file().read_bytes()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    file = machine_code._cache_file()
    file.parent.mkdir(parents=True)
    file.write_bytes(stored)
    assert machine_code._cached()
    file.write_bytes(stored[:900] + b"bad" + stored[903:])
    assert machine_code._cached() is None
