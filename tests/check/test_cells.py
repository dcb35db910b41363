"""`keep`, `assign`, and timetables of the wrong shape."""

import pytest

import satt
from satt.check.scorer import score
from satt.model.course import Role
from satt.model.problem import Timetable
from tests.check.support import as_wished, build, changed
from tests.solve.inputs import load

FIELDS = """
field slot grid Mon..Tue 09:00-12:00 every 1h
field instructor { T1, T2, T3 }
field classroom { R1, R2 }
field program { P1, P2, P3 }
weights { keep slot = 1  keep classroom = 10  keep instructor = 100  keep program = 1000
          assign slot = 1/2  assign classroom = 1/4  assign instructor = 1/8 }
"""
COURSES = """
name, meetings, length, slot,                 classroom, instructor, P1,   P2, P3
X,    2,        2,      Mon 09:00; Tue 09:00, R1,        T1; T2|T3,  Core, ,   ?
Y,    1,        1,      Mon 11:00,            -,         -,          ,     ,
"""


@pytest.fixture(scope="module")
def problem():
    return build(FIELDS, COURSES)


@pytest.mark.parametrize(
    ("changes", "cost", "messages"),
    [
        ({}, 0, []),
        ({"instructor": ("T1", "T3")}, 0, []),
        ({"instructor": ("T2", "T1")}, 100, ["X has instructor T2; T1 instead of T1; T2 or T3"]),
        (
            {"instructor": ("T1", None)},
            100.125,
            ["X has instructor T1; none instead of T1; T2 or T3", "X lacks 1 of its 2 instructors"],
        ),
        ({"slot": ("Mon 09:00", "Tue 10:00")}, 1, ["X (meeting 2) has slot Tue 10:00 instead of Tue 09:00"]),
        ({"slot": ("Tue 09:00", "Mon 09:00")}, 2, None),
        ({"slot": (None, None)}, 2.5, None),
        ({"classroom": ("R2", "R2")}, 20, None),
        (
            {"classroom": ("R1", None)},
            10.25,
            ["X (meeting 2) has no classroom instead of R1", "X has no classroom for 1 of its 2 meetings"],
        ),
        ({"roles": {"P1": Role.CORE, "P3": Role.BOTH}}, 0, []),
        ({"roles": {}}, 1000, ["X is No for P1 instead of Core"]),
        ({"roles": {"P1": Role.BOTH, "P2": Role.ELECTIVE}}, 2000, None),
    ],
)
def test_what_a_change_costs(problem, changes, cost, messages):
    result = score(problem, changed(as_wished(problem), "X", **changes))
    assert (result.valid, result.cost) == (True, cost)
    assert messages in (None, [violation.message for violation in result.violations])


@pytest.mark.parametrize(
    ("course", "changes", "message"),
    [
        ("X", {"instructor": ("T1", "T1")}, "X has instructor T1 twice"),
        ("X", {"slot": ("Mon 09:00", "Tue 11:00")}, "X starts at Tue 11:00 and runs past the end of the day"),
        ("X", {"classroom": ("R1", "R22")}, "X: no classroom 'R22'; did you mean 'R2'?"),
        ("X", {"slot": ("Mon 09:00",)}, "X has 1 value of slot, but takes 2"),
        ("Y", {"classroom": ("R1",)}, "Y has 1 value of classroom, but takes none"),
        ("Y", {"colour": ("red",)}, "Y has 1 value of colour, but takes none"),
        ("Y", {"roles": {"P33": Role.CORE}}, "Y: no program 'P33'; did you mean 'P3'?"),
    ],
)
def test_a_malformed_placement_is_a_hard_violation(problem, course, changes, message):
    result = score(problem, changed(as_wished(problem), course, **changes))
    assert [(found.hard, found.courses, found.message) for found in result.violations] == [(True, (course,), message)]


def test_missing_and_unknown_courses_are_hard_violations(problem):
    placements = as_wished(problem).courses
    result = score(problem, Timetable({"X": placements["X"], "Z": placements["Y"]}))
    assert [(violation.hard, violation.message) for violation in result.violations] == [
        (True, "Y is missing from the timetable"),
        (True, "Z is not in the courses file"),
    ]


def test_unavailable_times_are_not_blamed_on_another_values_line(tmp_path):
    fields = "field slot { A = Fri 09:00-10:00, B = Mon 09:00-10:00 }\n"
    fields += "field instructor {\n  Ada (unavailable Mon)\n  Bob (unavailable Fri)\n}"
    problem = load(tmp_path, fields, "name,instructor,slot\nLogic,Bob,A\n")
    (violation,) = satt.check(problem, tmp_path / "courses.csv").violations
    assert (violation.rule, violation.where.line) == ("available.instructor", 2)
    assert "Bob (unavailable all Friday)" in violation.message
