from fractions import Fraction

import satt
from tests.solve.inputs import load

FIELDS = """
include "semester"
field slot grid Mon..Tue 10:00-14:00 every 1h
field group { g (weight 2) }
weights { lunchBreak = 0 }
"""


def slots(result):
    return {name: placement.values["slot"] for name, placement in result.timetable.courses.items()}


def test_later_weeks_repeat_the_first(tmp_path):
    courses = "name,subject,type,weeks,groups,slot\nfirst,maths,L,1,g,Tue 12:00\nlater,maths,L,2-4,g,\n"
    result = satt.solve(load(tmp_path, FIELDS, courses))
    assert slots(result)["later"] == ("Tue 12:00",) * 3
    assert (result.status, result.cost, result.bonus) == ("optimal", 0, 6)


def test_the_same_type_earns_more_than_another(tmp_path):
    courses = (
        "name,subject,type,weeks,groups,slot\n"
        "a,maths,L,1,g,Mon 11:00\nb,maths,E,1,g,Tue 13:00\nc,maths,E,2,g,\nd,maths,X,3,g,Mon 11:00|Mon 10:00\n"
    )
    result = satt.solve(load(tmp_path, FIELDS, courses, weights={"courseSpread": 0}))
    assert (slots(result)["c"], slots(result)["d"]) == (("Tue 13:00",), ("Mon 11:00",))
    assert result.bonus == 2 * (1 + Fraction(3, 4) / 2)


def test_a_cost_paid_for_a_bonus_is_not_called_optimal(tmp_path):
    fields = FIELDS + "RULE early: EACH meeting WHERE week = 2: day = Mon WEIGHT 1"
    courses = "name,subject,weeks,groups,slot\nfirst,maths,1,g,Tue 12:00\nlater,maths,2,g,\n"
    result = satt.solve(load(tmp_path, fields, courses))
    assert (result.status, result.cost, result.bound, result.bonus) == ("feasible", 1, 0, 2)
