"""Each form of rule, with its cost worked out by hand."""

from fractions import Fraction

import pytest

from satt.model import limits
from satt.model.errors import InputError
from tests.check.support import scored

#       09  10  11  12  13  14
# Mon   A   A       B       C
# Tue   C   D
# Wed
GRID = (
    """
    field slot grid Mon..Wed 09:00-15:00 every 1h
    field instructor { T1 (most 2), T2, T3 (most 1) }
    field classroom { R1 (size 30, building north), R2 (size 60, building south) }
    field group { g1 (weight 2), g2 (weight 5) }
    column type { lecture, lab }
    """,
    """
    name, meetings, length, slot,                 classroom, instructor, groups, class_size, type,    subject
    A,    1,        2,      Mon 09:00,            R1,        T1,         g1; g2, 40,         lab,     maths
    B,    1,        1,      Mon 12:00,            R2,        T1,         g1,     20,         lecture, maths
    C,    2,        1,      Mon 14:00; Tue 09:00, R1; R2,    T1; T2,     g2,     70,         lecture, art
    D,    1,        1,      Tue 10:00,            R1,        T2,         g1; g2, ,           lab,     art
    """,
)
# A and B follow each other with a changeover. C overlaps both.
NAMED = (
    """
    field slot {
      S1 = Mon 09:00-09:55, Wed 09:00-09:55
      S2 = Mon 10:00-10:55
      S3 = Mon 09:30-10:30
      S4 = Mon 12:00-13:00
    }
    field segment 1..2
    weights { assign slot = 0 }
    """,
    """
    name, slot, segment, instructor, groups, crosslist
    A,    S1,   12,      T1,         g1; g2, x
    B,    S2,   11,      T1,         g1,
    C,    S3,   22,      T1,         g1; g2, x
    D,    S4,   22,      T1,         g1,
    E,    ,     12,      T1,         g1,
    """,
)
WEEKS = (
    "field slot grid Mon..Tue 09:00-12:00 every 1h",
    """
    name, slot,      weeks, groups, subject, type
    A,    Mon 09:00, 1,     g1,     maths,   lecture
    B,    Mon 10:00, 2,     g1,     maths,   lecture
    C,    Mon 09:00, 3,     g1,     maths,   lab
    D,    Mon 09:00, 3-4,   g1,     art,     lab
    E,    Mon 09:00, 4,     g1; g2, maths,   lecture
    """,
)

COSTS = [
    (GRID, "EACH meeting: class_size <= classroom.size WEIGHT 1", 4),
    (GRID, "EACH course: class_size <= classroom.size WEIGHT 1", 3),
    (GRID, "EACH meeting: MINIMIZE class_size - classroom.size WEIGHT 1/10", 1 + 4 + 1),
    (GRID, "EACH course: MINIMIZE class_size - classroom.size WEIGHT 1/10", 1 + 4),
    (GRID, "EACH group, meeting WHERE type = lab: start > 09:00 WEIGHT 1 * group.weight", 2 + 5),
    (GRID, "EACH meeting: MINIMIZE HOURS DURING 10:00-12:30 WEIGHT 2", 2 * (1 + 0.5 + 1)),
    (GRID, "EACH meeting: DURING Tue WEIGHT 1 * (class_size - 30)", 10 + 0 + 40),
    (GRID, "EACH instructor, day: HOURS <= 1 WEIGHT 2", 2 * (3 + 1)),
    (GRID, "EACH instructor: HOURS BETWEEN 1 AND 4 WEIGHT 1", 1 + 0 + 1),
    (GRID, "EACH instructor: COUNT <= instructor.most WEIGHT 1", 2),
    (GRID, "EACH instructor: COUNT <= instructor.most - 2 WEIGHT 1", 4 + 0 + 1),
    (GRID, "EACH instructor, day: COUNT >= 1 WEIGHT 1", 1 + 1 + 3),
    (GRID, "EACH instructor WHERE instructor = T3: COUNT >= 2 WEIGHT 1", 2),
    (GRID, "EACH instructor WHERE type = lab: COUNT = 2 WEIGHT 1", 1 + 1 + 2),
    (GRID, "EACH day: SUM(class_size) <= 100 WEIGHT 1", 30),
    (GRID, "EACH day: SUM(class_size - 30) <= 0 WEIGHT 1", (10 + 0 + 40) + 40),
    (GRID, "EACH course: DISTINCT day >= 2 WEIGHT 1", 3),
    (GRID, "EACH course, day: COUNT >= 1 WEIGHT 1", 2 + 2 + 1 + 2),
    (GRID, "EACH course, instructor: COUNT >= 2 WEIGHT 1", 3),
    (GRID, "EACH course, classroom, start: COUNT >= 2 WEIGHT 1", 5),
    (GRID, "ALL: MINIMIZE DISTINCT classroom.building WEIGHT 3", 6),
    (GRID, "EACH moment: COUNT <= 0 WEIGHT 1", 6),
    (GRID, "EACH group, day: GAPS <= 0 WEIGHT 1 * group.weight", 2 * 1 + 5 * 3),
    (GRID, "EACH group, day: ISOLATED <= 0 WEIGHT 1", 2 + 1 + 2 + 0),
    (GRID, "EACH instructor: RUN <= 1 WEIGHT 1", 1 + 1),
    (GRID, "EACH instructor: RUN BETWEEN 2 AND 2 WEIGHT 1", 3 + 1),
    (GRID, "EACH instructor, day: FREE DURING 11:00-14:00 >= 2h WEIGHT 1", 1),
    (GRID, "EACH instructor, day: FREE DURING Mon 11:00-13:00 >= 3h WEIGHT 1", 2 + 1 + 1),
    (GRID, "ALL: FREE >= 7h WEIGHT 1", 1),
    (GRID, "EACH day: EVEN COUNT WEIGHT 1", 3 - 0),
    (GRID, "EACH day WHERE day != Wed: EVEN HOURS WEIGHT 1", 4 - 2),
    (GRID, "EACH group, day: EVEN HOURS WEIGHT 1 * group.weight", 2 * 3 + 5 * 3),
    (GRID, "EACH PAIR a, b WITH SAME subject WHERE a.type < b.type: a BEFORE b WEIGHT 1", 1),
    (GRID, "EACH PAIR a, b WITH SAME group: DAYS APART >= 1 WEIGHT 1 * group.weight", 2 + 5 + 5),
    (GRID, "EACH PAIR a, b WITH SAME group: DAYS APART >= 2 WEIGHT 1", 3 * 2 + 5 * 1),
    (GRID, "EACH PAIR a, b WITH SAME group: DAYS APART <= 0 WEIGHT 1 * group.weight", 5 + 5 + 2 + 5 + 5),
    (GRID, "EACH group, PAIR a, b: DAYS APART <= 0 WEIGHT 1 * group.weight", 2 * 2 + 5 * 4),
    (GRID, "EACH instructor, PAIR a, b: PERIODS APART >= 2 WEIGHT 1", 1 + 2),
    (GRID, "EACH classroom, day, PAIR a, b: HOURS APART <= 1 WEIGHT 1", 2),
    (GRID, "EACH PAIR a, b WHERE a DIRECTLY BEFORE b: SAME classroom.building WEIGHT 1", 1),
    (GRID, "EACH group, PAIR a, b WHERE a.type = lab AND b.type = lab: MINIMIZE COUNT WEIGHT 1", 3 + 4),
    (NAMED, "EACH instructor: NO OVERLAP WEIGHT 1", 1),
    (NAMED, "EACH group: NO OVERLAP WEIGHT 1", 2),
    (NAMED, "EACH PAIR a, b WITH SAME group: NO OVERLAP WEIGHT 1", 1),
    (NAMED, "EACH group, day: NO OVERLAP WEIGHT 1", 2),
    (NAMED, "EACH group: NO OVERLAP WEIGHT 10  RULE one: EACH crosslist: TOGETHER WEIGHT 3", 3),
    (NAMED, "EACH group: NO OVERLAP WEIGHT 10  RULE one: EACH crosslist: TOGETHER WEIGHT 0", 20),
    (NAMED, "EACH PAIR a, b: NOT a NEXT TO b WEIGHT 1", 1),
    (NAMED, "EACH instructor, day: GAPS <= 0 WEIGHT 1", 1.5),
    (NAMED, "EACH instructor, part, day: RUN <= 1 WEIGHT 60", 55 + 30),
    (NAMED, "EACH instructor, day: RUN <= 1 WEIGHT 60", 55),
    (NAMED, "EACH instructor, day: COUNT <= 0 WEIGHT 1", 3 + 1),
    (NAMED, "EACH day, start: COUNT <= 0 WEIGHT 1", 4 + 1),
    (NAMED, "EACH instructor: ISOLATED <= 0 WEIGHT 1", 2),
    (NAMED, "EACH meeting: start < 10:00 WEIGHT 1", 3),
    (WEEKS, "EACH group: NO OVERLAP WEIGHT 1", 2),
    (WEEKS, "EACH group, week: COUNT >= 2 WEIGHT 1", 1 + 1 + 2 + 2 + 2 + 1),
    (WEEKS, "EACH group, day: HOURS <= 1 WEIGHT 1", 1),
    (WEEKS, "EACH course, week: COUNT >= 2 WEIGHT 1", 6),
]


def result_of(problem, statement):
    return scored(f"{problem[0]}\n{statement}", problem[1])


@pytest.mark.parametrize(("problem", "rule", "cost"), COSTS, ids=[rule for _, rule, _ in COSTS])
def test_cost(problem, rule, cost):
    result = result_of(problem, f"RULE r: {rule}")
    assert (result.valid, result.cost) == (True, cost)


@pytest.mark.parametrize(
    ("constraint", "cost"),
    [
        ("COURSE * IN CLASSROOM {R1}", 1),
        ("COURSE * UNBUNDLE IN CLASSROOM {R1}", 2),
        ("COURSE EXCEPT {B, C} IN CLASSROOM {R1}", 0),
        ("COURSE * UNBUNDLE INSTRUCTOR {T2} NOT IN DAY {Tue}", 2),
        ("COURSE {A, D} IN CLASSROOM SAME AND DAY NOTSAME", 0),
        ("COURSE {A, B} IN DAY NOTSAME", 1),
        ("COURSE {A, B} NOT IN CLASSROOM SAME", 0),
        ("COURSE {A} IN DAY {Tue} OR COURSE {D} IN DAY {Tue}", 0),
        ("COURSE {A} IN DAY {Tue} AND COURSE {D} IN DAY {Tue}", 1),
        ("NOT (COURSE {D} IN DAY {Tue})", 1),
    ],
)
def test_course_constraint(constraint, cost):
    assert result_of(GRID, f"{constraint} WEIGHT 1").cost == cost


@pytest.mark.parametrize(
    ("rule", "bonus"),
    [
        ("EACH group, meeting: REWARD REPEATS(subject) WEIGHT 1", Fraction(1, 2) + Fraction(2, 3)),
        ("EACH group, meeting: REWARD REPEATS(subject, type) WEIGHT 1", Fraction(1, 3)),
        ("EACH meeting WHERE type = lab: REWARD 3 WEIGHT 2", 12),
        ("EACH meeting: REWARD 3 WEIGHT 0", 0),
    ],
)
def test_a_reward_is_apart_from_the_cost(rule, bonus):
    result = result_of(WEEKS, f"RULE r: {rule}")
    assert (result.bonus, result.cost, result.violations) == (bonus, 0, ())


@pytest.mark.parametrize(("factor", "valid"), [("class_size - 40", True), ("class_size - 39", False)])
def test_a_hard_rule_is_broken_only_where_its_factor_is_above_zero(factor, valid):
    result = result_of(GRID, f"RULE r: EACH meeting WHERE type = lab: DURING Wed WEIGHT -1 * ({factor})")
    assert (result.valid, result.cost) == (valid, 0)


MESSAGES = [
    (GRID, "EACH instructor, day: HOURS <= 3", "ABC", "instructor T1 has 4 hours on Monday; at most 3"),
    (GRID, "EACH instructor: COUNT >= 1", "", "instructor T3 has 0 meetings; at least 1"),
    (GRID, "EACH course: DISTINCT classroom <= 1", "C", "C has 2 different classrooms; at most 1"),
    (GRID, "EACH group, day: GAPS <= 1", "AC", "group g2 has 3 idle hours on Monday; at most 1"),
    (GRID, "EACH day: EVEN COUNT", "ABC", "the timetable has 3 meetings on Monday, but 0 on Wednesday"),
    (
        GRID,
        "EACH group, PAIR a, b WHERE a.name = B: HOURS APART >= 2",
        "BA",
        "B and A with group g1 are 1 hour apart; at least 2",
    ),
    (
        GRID,
        "EACH course WHERE name = A: class_size <= classroom.size",
        "A",
        "A has class_size 40 and classroom R1 (size 30)",
    ),
    (NAMED, "EACH instructor: NO OVERLAP", "AC", "A and C overlap on Mon 09:30 with instructor T1"),
    (NAMED, "EACH crosslist: TOGETHER", "AC", "A and C are one class, but have slots S1 and S3"),
    (WEEKS, "ALL WHERE name != E: NO OVERLAP", "CD", "C and D overlap on Mon 09:00 in week 3"),
]


@pytest.mark.parametrize(("problem", "rule", "courses", "message"), MESSAGES, ids=[entry[1] for entry in MESSAGES])
def test_message(problem, rule, courses, message):
    [violation] = result_of(problem, f"RULE r: {rule} WEIGHT -1").violations
    assert (violation.rule, violation.hard, violation.cost) == ("r", True, 0)
    assert (violation.courses, violation.message) == (tuple(courses), message)
    assert violation.where.line == problem[0].count("\n") + 2


@pytest.mark.parametrize(
    "rule",
    [
        "EACH PAIR a, b: DAYS APART >= 1",
        "EACH instructor, day: COUNT >= 1",
        "EACH group, instructor, start, classroom, meeting: big",
    ],
)
def test_a_rule_with_too_many_instances_is_refused(rule, monkeypatch):
    monkeypatch.setattr(limits, "RULE_INSTANCES", 8)
    with pytest.raises(InputError, match="rule 'vast' has more than 8 instances"):
        result_of(GRID, f"column big flag  RULE vast: {rule} WEIGHT 1")
