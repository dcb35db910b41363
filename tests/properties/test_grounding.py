"""The grounder and the checker are written apart, and must give every timetable the same cost."""

from hypothesis import given, settings

from tests.generate.problems import problems_with_timetables
from tests.properties.agreement import assert_models_agree, softened


@settings(max_examples=120)
@given(problems_with_timetables())
def test_a_model_costs_what_the_checker_says(example):
    problem, timetables = example
    assert_models_agree(problem, timetables)
    if any(rule.weight < 0 for rule in problem.rules):
        assert_models_agree(softened(problem), timetables)
