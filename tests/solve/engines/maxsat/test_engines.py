import subprocess
import sys
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from unittest.mock import patch

import pytest
from hypothesis import given, settings

from satt.ground.evaluate import cost_of
from satt.ground.primitives import Table
from satt.ground.simplify import simplify
from satt.solve.engines.interface import Stop
from satt.solve.engines.maxsat.bounds_by_parts import bound_by_parts
from satt.solve.engines.maxsat.large_neighbourhoods import improve_neighbourhoods, repair
from satt.solve.engines.maxsat.relaxed_first import solve_relaxed_first
from satt.solve.engines.maxsat.whole_model import solve_exactly
from satt.solve.engines.relaxations import resource_counts
from tests.solve.engines.models import ORIGIN, RecordingState, assignments, models, near_miss_state, optimum, school


@pytest.mark.parametrize("engine", [solve_exactly, solve_relaxed_first])
@pytest.mark.parametrize("make_state", [RecordingState, near_miss_state])
@settings(max_examples=150)
@given(models())
def test_the_optimum_is_found_and_proven(engine, make_state, model):
    shared, least = make_state(model), optimum(model)
    engine(model, shared, 0)
    assert shared.refuted == (least is None)
    assert least is None or shared.bound == shared.best[0] == least


@pytest.mark.parametrize("engine", [solve_exactly, solve_relaxed_first])
def test_a_hopeless_search_pauses_at_the_same_points_every_time(engine):
    states = [RecordingState(school(61, 5, 12), patience=0.2) for _ in range(2)]
    for shared in states:
        with pytest.raises(Stop):
            engine(shared.model, shared, 0)
    assert states[0].work == states[1].work


def test_a_lesson_without_a_room_is_seated_by_moving_others():
    model = school(60, 5, 12)
    start = [value for lesson in range(60) for value in divmod(lesson, 12)]
    start[:2] = 4, -1
    shared = RecordingState(model)
    repair(model, start, shared, 0)
    assert shared.best[0] == 0


def test_the_exact_engines_start_without_the_numeric_libraries():
    code = (
        "import sys, satt.solve.engines.maxsat.relaxed_first; print(*{'numpy', 'numba', 'highspy'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"


def worst_state(model, patience):
    costs = {cost_of(model, assignment): assignment for assignment in assignments(model)}
    shared = RecordingState(model, patience)
    for cost in sorted(costs.keys() - {None})[-1:]:
        shared.offer(cost, costs[cost])
    return shared


@settings(max_examples=120)
@given(models())
def test_neighbourhoods_offer_true_costs_and_lead_to_the_optimum(model):
    if (model := simplify(model)) is None or (least := optimum(model)) is None:
        return
    shared = worst_state(model, patience=1)
    shared.prove(least)
    with suppress(Stop):
        improve_neighbourhoods(model, shared, 0)
    assert shared.best[0] == least


@pytest.mark.parametrize("plenty", [0, resource_counts.PLENTY])
@settings(max_examples=200)
@given(model=models())
def test_the_bound_of_the_parts_is_true(model, plenty):
    if (model := simplify(model)) is not None and (least := optimum(model)) is not None:
        shared = worst_state(model, patience=5)
        with patch.object(resource_counts, "PLENTY", plenty):
            bound_by_parts(model, shared, 0)
        assert shared.bound <= least


def test_a_part_pays_for_the_rooms_that_it_chooses():
    """Each two lessons should share a room and should not, which no count of rooms can see."""
    model, pairs = school(8, 2, 10), [(room, room + 2) for room in range(1, 16, 4)]
    same, different = (
        tuple(tuple(int((a == b) == is_same) for b in range(11)) for a in range(11)) for is_same in (1, 0)
    )
    rules = (Table(ORIGIN, 3, True, pair, amounts) for pair in pairs for amounts in (same, different))
    model = replace(model, primitives=(*model.primitives, *rules))
    shared = RecordingState(model)
    shared.offer(12, [value for lesson in range(8) for value in (0, lesson)])
    bound_by_parts(model, shared, 0)
    assert shared.bound == 12


def test_the_parts_of_loosely_linked_departments_add_up():
    """Each department has three lessons that want two slots, and all share the rooms."""
    model = school(12, 2, 6)
    same_slot = ((1, 0, 0), (0, 1, 0), (0, 0, 0))
    pairs = [pair for first in range(0, 24, 6) for pair in combinations(range(first, first + 6, 2), 2)]
    model = replace(model, primitives=(*model.primitives, *(Table(ORIGIN, 5, True, p, same_slot) for p in pairs)))
    shared, start = RecordingState(model), [value for lesson in range(12) for value in divmod(lesson, 6)]
    shared.offer(60, start)
    bound_by_parts(model, shared, 0)
    assert shared.bound == 20
