import satt
from tests.solve.inputs import load


def test_a_solution_file_may_name_what_is_gone_and_lack_what_is_new(tmp_path):
    fields = 'include "itc2007"\nfield slot grid 2 days 2 periods\nfield classroom { A (size 9) }'
    problem = load(tmp_path, fields, "name,class_size\nStays,5\nEvicted,5\nNew,5\n")
    old = tmp_path / "old.sol"
    old.write_text("Stays A 0 0\nEvicted Closed 1 1\nGone A 0 1\n")
    assert satt.solve(problem, start_from=old).changes == (satt.Change("Evicted", {"classroom": ("Closed", "A")}),)
