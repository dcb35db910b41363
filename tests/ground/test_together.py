import pytest

import satt
from tests.solve.inputs import load

FIELDS = """
include "university"
field slot grid Mon..Tue 09:00-13:00 every 1h
weights { assign slot = -1   keep slot = -1 }
"""
COURSES = (
    "name,instructor,crosslist,class_size,length,slot\nA,T,x,10,2,Mon 09:00\nB,T,x,20,3,{}\nC,U,x,40,1,Mon 09:00\n"
)


@pytest.mark.parametrize(
    ("measure", "slot", "cost"),
    [
        ("EACH instructor: MINIMIZE HOURS", "Mon 09:00", 3 + 1),
        ("EACH instructor, day: MINIMIZE COUNT", "Mon 09:00", 1 + 1),
        ("ALL: MINIMIZE COUNT", "Mon 09:00", 1),
        ("EACH moment: MINIMIZE COUNT", "Mon 09:00", 3),
        ("ALL WHERE length < 3: MINIMIZE HOURS", "Mon 09:00", 2),
        ("ALL: MINIMIZE SUM(class_size)", "Mon 09:00", 70),
        ("EACH instructor: MINIMIZE HOURS", "Tue 09:00", 5 + 1 + 2 * 100),
    ],
)
def test_joined_meetings_in_one_slot_count_once(tmp_path, measure, slot, cost):
    rules = f"RULE one: EACH crosslist: TOGETHER WEIGHT 100\nRULE measured: {measure} WEIGHT 1"
    result = satt.solve(load(tmp_path, FIELDS + rules, COURSES.format(slot)))
    assert (result.status, result.cost) == ("optimal", cost)
