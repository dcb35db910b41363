"""Each rule of the university pack, with an offender and a non-offender, as hard, soft and off."""

from fractions import Fraction

import pytest

from satt.check.scorer import score
from satt.model.course import Role
from tests.check.support import as_wished, broken, build, changed, scored

FIELDS = """
include "university"
field instructor { T1, T2 }
field classroom { R1 (size 50), R2 (size 50) }
field segment 1..4
field program { P1, P2 }
field slot {
  A = Mon 09:00-10:00, Wed 09:00-10:00
  B = Wed 09:30-10:30
  C = Wed 10:00-11:00
  L = Mon 12:00-13:00, Tue 13:00-14:00
  M (minor) = Wed 17:00-18:00
}
"""
HARMLESS = [
    {"name": "X", "instructor": "T1", "classroom": "R1", "slot": "A"},
    {"name": "Y", "instructor": "T2", "classroom": "R2", "slot": "B"},
]
SHARED = {"class_size": "50", "segment": "12", "is_minor": "No", "P1": "No", "P2": "No"}
WEIGHTS = ["-1", "2/3", "0"]


def courses(x=(), y=()):
    rows = [row | SHARED | dict(changes) for row, changes in zip(HARMLESS, (x, y), strict=True)]
    return "\n".join(",".join(line) for line in [rows[0], *(row.values() for row in rows)])


def assert_charged_once(result, weight, names):
    weight = Fraction(weight)
    assert (result.valid, result.cost) == (weight >= 0, max(weight, 0))
    assert [violation.courses for violation in result.violations] == ([tuple(names)] if weight else [])


CORE, ELECTIVE = {"P1": "Core"}, {"P1": "Elective"}
# A rule, the cells of X and Y that break it, who is named, and changes to Y that each mend it.
RULES = [
    ("instructorSingleCourseAtATime", {}, {"instructor": "T1"}, "XY", [{"slot": "C"}, {"segment": "34"}]),
    ("classroomSingleCourseAtATime", {}, {"classroom": "R1"}, "XY", [{"slot": "C"}, {"segment": "33"}]),
    ("programSingleCoreCourseAtATime", CORE, CORE, "XY", [{"slot": "C"}, {"P1": "No", "P2": "Core"}]),
    ("programSingleCoreCourseAtATime", CORE | {"P2": "Core"}, CORE | {"P2": "Core"}, "XY", [{"segment": "44"}]),
    ("minorInMinorTime", {}, {"is_minor": "Yes"}, "Y", [{"slot": "M"}]),
    ("minorInMinorTime", {}, {"slot": "M"}, "Y", [{"is_minor": "Yes"}]),
    ("coreInMorningTime", {}, CORE | {"P2": "Core", "slot": "L"}, "Y", [{"slot": "A"}]),
    ("electiveInNonMorningTime", {}, ELECTIVE, "Y", [{"slot": "L"}]),
    ("programAtMostOneOfCoreOrElective", {}, {"P1": "Both", "slot": "C"}, "Y", [{"P1": "Core", "P2": "Elective"}]),
    ("classroomFitsClass", {}, {"class_size": "51"}, "Y", [{"class_size": "50"}, {"class_size": ""}]),
]


@pytest.mark.parametrize("weight", WEIGHTS)
@pytest.mark.parametrize(("rule", "x", "y", "names", "mends"), RULES)
def test_rule(rule, x, y, names, mends, weight):
    weights = {"electiveInNonMorningTime": 0, rule: weight}
    result = scored(FIELDS, courses(x, y), **weights)
    assert_charged_once(result, weight, names)
    assert broken(result, rule) == list(result.violations)
    for mend in mends:
        assert scored(FIELDS, courses(x, y | mend), **weights).violations == ()


def test_a_core_course_with_no_slot_is_not_in_the_morning():
    result = scored(FIELDS, courses(y=CORE | {"slot": ""}))
    assert [violation.rule for violation in result.violations] == ["assign.slot", "coreInMorningTime"]


OTHER_VALUES = {"slot": "C", "instructor": "T1", "classroom": "R1", "segment": "13", "is_minor": "Yes"}
APART = courses(x={"slot": "L"})


@pytest.mark.parametrize("weight", WEIGHTS)
@pytest.mark.parametrize("field", OTHER_VALUES)
def test_keep(field, weight):
    problem = build(FIELDS, APART, minorInMinorTime=0, **{f"keep.{field}": weight})
    assert score(problem, as_wished(problem)).violations == ()
    assert_charged_once(
        score(problem, changed(as_wished(problem), "Y", **{field: (OTHER_VALUES[field],)})), weight, "Y"
    )


@pytest.mark.parametrize("weight", WEIGHTS)
def test_keep_program_reads_an_empty_cell_as_no(weight):
    problem = build(FIELDS, courses(y={"P1": ""}), **{"keep.program": weight})
    assert score(problem, as_wished(problem)).violations == ()
    assert_charged_once(score(problem, changed(as_wished(problem), "Y", {"P1": Role.CORE})), weight, "Y")


def blank_result(field, assign, exactly_one):
    rule = f"exactlyOne{field.title().replace('_', '')}PerCourse"
    weights = {f"assign.{field}": assign, rule: exactly_one, "minorInMinorTime": 0}
    problem = build(FIELDS, courses(y={field: "?"}), **weights)
    assert score(problem, changed(as_wished(problem), "Y", **{field: (OTHER_VALUES[field],)})).cost == 0
    return score(problem, as_wished(problem))


@pytest.mark.parametrize("weight", WEIGHTS)
@pytest.mark.parametrize("field", OTHER_VALUES)
def test_assign_and_exactly_one(field, weight):
    assert_charged_once(blank_result(field, weight, -1), weight, "Y")
    assert_charged_once(blank_result(field, -1, weight), weight, "Y")


@pytest.mark.parametrize(("assign", "exactly_one", "weaker"), [(2, 5, 2), (5, 2, 2), (0, 3, 0), (3, 0, 0)])
def test_the_weaker_of_assign_and_exactly_one_counts(assign, exactly_one, weaker):
    assert_charged_once(blank_result("classroom", assign, exactly_one), weaker, "Y")
