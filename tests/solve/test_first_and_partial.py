"""Stopping at the first timetable, and what is shown when there is none in time."""

import json
from contextlib import suppress
from types import SimpleNamespace

import pytest

import satt
from satt.check.scorer import score
from satt.clock.budget import Budget
from satt.explain.closest import partial_timetable
from satt.ground.decode import decode
from satt.ground.evaluate import cost_of
from satt.ground.grounder import ground
from satt.ground.primitives import Model, Variable
from satt.ground.simplify import simplify
from satt.report.json_result import result_json
from satt.solve.aims.search import AimSearch
from satt.solve.engines.interface import Stop
from satt.solve.engines.local.annealing import anneal
from satt.solve.engines.local.layout import NO_COST
from satt.solve.engines.local.move_mixes import REPAIRS
from satt.solve.engines.local.search import Search
from satt.solve.options import Options
from satt.solve.portfolio.best_known import Outcome, SplitModel, Update
from tests.solve.engines.models import RecordingState
from tests.solve.inputs import crowded_exams, load

HARD = 'include "university"\nfield slot grid 1 days 3 periods\nweights { assign slot = -1  keep slot = 0 }\n'
CLASHING = "name,instructor,slot\nA,T,Day 1 P1\nB,T; U,Day 1 P1\nC,U,Day 1 P1\nD,V,Day 1 P2\n"


def test_the_first_timetable_ends_a_search_that_could_not_prove_its_best(tmp_path):
    problem = crowded_exams(tmp_path)
    result = satt.solve(problem, first=True, workers=1, time_limit=3600)
    assert result.status == "feasible"
    assert result.bound < result.cost == satt.check(problem, result.timetable).cost


def test_first_is_refused_for_a_repair(tmp_path):
    with pytest.raises(satt.InputError, match="first cannot go with start_from"):
        satt.solve(load(tmp_path, HARD, CLASHING), first=True, start_from=tmp_path / "courses.csv")


def test_the_partial_timetable_leaves_out_the_course_that_is_most_in_the_way(tmp_path):
    problem = load(tmp_path, HARD, CLASHING)
    partial = partial_timetable(problem, satt.read_timetable(problem, tmp_path / "courses.csv"), Options())
    assert (partial.left, partial.in_the_way) == (("B",), {"instructorSingleCourseAtATime": 2})
    assert {each.courses for each in score(problem, partial.timetable).violations if each.hard} == {("B",)}
    assert not partial.still_broken
    document = json.loads(json.dumps(result_json(problem, satt.Result("unknown", 1, partial=partial))))
    assert (document["status"], document["courses"], document["partial"]["left"]) == ("unknown", [], ["B"])


def test_the_closest_attempt_is_no_timetable(tmp_path):
    parts = SplitModel(simplify(ground(load(tmp_path, HARD, CLASHING))), None, 0, None)
    for known, model in zip(parts.known, parts.models, strict=True):
        for violations, value in ((5, 0), (2, 1), (3, 2)):
            known.take(Update(0, closest=(violations, (value,) * len(model.variables))))
    outcome = parts.outcome()
    assert outcome.assignment is None
    assert outcome.closest[0] == 2 * len(parts.parts)
    assert {outcome.closest[1][each] for part in parts.parts for each in part.variables} == {1}


def test_a_later_and_shorter_search_does_not_replace_a_closer_attempt():
    outcomes = iter([Outcome(closest=(3, [0])), Outcome(closest=(40, [1])), Outcome(closest=(2, [2]))])
    portfolio = SimpleNamespace(solve=lambda *_, **__: next(outcomes))
    search = AimSearch(portfolio, Options(), Budget.of(60), None)
    for _ in range(3):
        search.solve(Model((Variable(0, "slot", 0, ("a", "b", None), 0b111),), ()), "solving", 1)
    assert search.closest == (3, [0])


def test_the_closest_attempt_breaks_the_rule_that_cannot_be_met(tmp_path):
    """Five lessons cannot make days of two, and leaving one unset would hide that."""
    rule = "RULE pairs: EACH instructor, day: COUNT = 0 OR COUNT = 2 WEIGHT -1"
    fields = f'include "university"\nfield slot grid 5 days 4 periods  weights {{ assign slot = -1 }}\n{rule}'
    problem = load(tmp_path, fields, "name,instructor\n" + "".join(f"C{each},T\n" for each in range(5)))
    model = simplify(ground(problem))
    for seed in range(3):
        shared = RecordingState(model, patience=1)
        with suppress(Stop):
            anneal(model, shared, seed)
        assert list(partial_timetable(problem, decode(problem, model, shared.closest), Options()).in_the_way) == [
            "pairs"
        ]


@pytest.mark.parametrize("mix", REPAIRS)
def test_weighted_repair_fills_a_school_week_with_no_period_to_spare(tmp_path, mix):
    """Every class and every teacher is busy in all 20 periods, and no subject comes twice on a day."""
    rows = "".join(f"C{group}{teacher},g{group},T{teacher},4\n" for group in range(5) for teacher in range(5))
    fields = (
        "field slot grid 5 days 4 periods  weights { assign slot = -1 }\n"
        "RULE apart: EACH person: NO OVERLAP WEIGHT -1  RULE spread: EACH course, day: COUNT <= 1 WEIGHT -1"
    )
    model = simplify(ground(load(tmp_path, fields, "name,groups,instructor,meetings\n" + rows)))
    search = Search(model, 0)
    search.load([0] * len(model.variables))
    assert search.violations > 100
    search.run(mix, 2, 0.2, 1, NO_COST - 1)
    assert cost_of(model, search.best) == 0
