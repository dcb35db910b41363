"""The grounder and the checker are written apart, and must give every timetable the same cost."""

import pytest
from hypothesis import given, settings

from tests.generate.brute import all_timetables
from tests.generate.problems import problems_with_timetables
from tests.generate.text import Case
from tests.properties.agreement import assert_models_agree, assert_rewards_agree, softened


@settings(max_examples=80)
@given(problems_with_timetables())
def test_a_model_costs_what_the_checker_says(example):
    problem, timetables = example
    assert_models_agree(problem, timetables)
    if any(rule.weight < 0 for rule in problem.rules):
        assert_models_agree(softened(problem), timetables)


@settings(max_examples=25)
@given(problems_with_timetables(rewarded=True))
def test_rewards_are_worth_what_the_checker_says(example):
    assert_rewards_agree(*example)


# Cases on which the two once disagreed.
KNOWN = {
    "a course with two keys that differ between its meetings": Case(
        "field slot grid 1 days 2 periods  RULE r: EACH course, slot, period: COUNT >= 1 WEIGHT 1",
        "name,meetings\nA,2",
    ),
    "a pair that two bundles join": Case(
        "field slot grid 1 days 2 periods  RULE r: EACH subject: TOGETHER WEIGHT 1",
        "name,subject\nA,maths\nB,maths; art\nC,maths; art",
    ),
    "a sum with a number below zero": Case(
        "field slot grid 1 days 2 periods  RULE r: EACH slot: SUM(level - 2) = 2 WEIGHT 1",
        "name,level\nA,1\nB,5",
    ),
}


@pytest.mark.parametrize("name", KNOWN)
def test_every_timetable_of_a_known_case(name):
    problem = KNOWN[name].problem()
    assert_models_agree(problem, all_timetables(problem))
