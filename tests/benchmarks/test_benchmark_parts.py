import satt
from benchmarks.fet.race import Finish, summary
from benchmarks.generate import multiply_students, write_exams
from benchmarks.report import table
from tests.formats.support import SAMPLES


def run(status, cost, wall):
    return {"status": status, "cost": cost, "bound": 0, "wall": wall, "megabytes": 100}


def test_generated_exams_have_the_stated_size(tmp_path):
    problem = satt.load(*write_exams(tmp_path), format="exams", days=15, slots_per_day=4)
    sizes = [len(problem.fields[name].values) for name in ("group", "classroom")]
    assert (len(problem.courses), *sizes) == (100, 1000, 20)


def test_students_and_seats_are_multiplied_together(tmp_path):
    problem = satt.load(multiply_students(SAMPLES / "itc2019" / "college.xml", 3, tmp_path / "more.xml"))
    assert (len(problem.fields["group"].values), problem.sectioning.limits[0], problem.warnings) == (12, 12, ())


def test_a_peer_that_proves_nothing_gives_only_a_least_ratio():
    row = {"target": "t", "satt": run("optimal", 0, 2), "peer": run("feasible", 9, 30), "met": True}
    assert table({"x": row}).endswith("| 0 proven, 2.0 s | 100 | 9 (bound 0), 30.0 s | time > 15.0 | yes |")


def test_the_competition_is_not_met_with_a_timetable_missing():
    rows = {f"comp{number:02}": {"target": "", "satt": run("optimal", 0, 1)} for number in range(1, 15)}
    assert table(rows).endswith("| yes |")
    rows["comp01"]["satt"] = run("unknown", None, 30)
    assert table(rows).endswith("| **no** |")


def test_the_race_compares_only_files_that_both_solve():
    finishes = [(Finish(3, 5), Finish(1, 5)), (Finish(1, 9), Finish(2, 8)), (Finish(9, 0), None), (None, None)]
    assert summary(finishes) == (
        "Of 4 files, satt solves 3, FET 2, and both 2. "
        "On those, satt's first timetable comes 0.5 s later at the median, and 1 cost no more."
    )
