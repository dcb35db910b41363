"""The annealer as an engine: what it finds, and how it treats the shared state."""

from contextlib import suppress
from dataclasses import replace
from random import Random
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings

from satt.ground.evaluate import cost_of
from satt.ground.formula import Among, any_of
from satt.ground.primitives import Block, Clash, Model, Occupant, Table, Tally, Term, Use, Variable
from satt.solve.engines.interface import Stop
from satt.solve.engines.local import cooling
from satt.solve.engines.local.annealing import anneal
from satt.solve.engines.local.layout import BLOCK_CHAIN, KINDS, LONG_CHAIN
from satt.solve.engines.local.move_mixes import BlockYield, MoveMix
from satt.solve.engines.local.search import Search
from tests.solve.engines.models import ORIGIN, RecordingState, models, optimum


def run(model, seconds, *, seed=0, bound=0, hint=None, state_type=RecordingState):
    shared = state_type(model, seconds)
    shared.bound, shared.hint = bound, hint
    with suppress(Stop):
        anneal(model, shared, seed)
    return shared


def planted(slot_count, room_count, *, priced=True):
    """Every room is full at every time. Returns the model and an assignment that costs nothing."""
    random = Random(1)
    slots, rooms = ((*map(str, range(count)), None) for count in (slot_count, room_count))
    cells = (*(1 << slot for slot in range(slot_count)), 0)
    places = [(slot, room) for slot in range(slot_count) for room in range(room_count)]
    variables = [
        Variable(course, field, 0, values, (1 << len(values) - 1) - 1)
        for course in range(len(places))
        for field, values in (("slot", slots), ("classroom", rooms))
    ]
    primitives = [Clash(ORIGIN, tuple(Occupant(True, 2 * c, cells, 2 * c + 1) for c in range(len(places))))]
    for _ in range(3 * room_count):
        group = (slot * room_count + random.randrange(room_count) for slot in random.sample(range(slot_count), 4))
        primitives.append(Clash(ORIGIN, tuple(Occupant(True, 2 * course, cells) for course in group)))
    for course, (slot, _) in enumerate(places if priced else ()):
        prices = tuple(0 if value == slot else random.randint(0, 9) for value in range(len(slots)))
        primitives.append(Table(ORIGIN, 1, True, (2 * course,), (prices,)))
    return Model(tuple(variables), tuple(primitives)), [value for place in places for value in place]


def with_needle(model, assignment):
    """Adds a cost that only an assignment with these very times escapes, and that gives no sign of being near."""
    times = range(0, len(assignment), 2)
    elsewhere = any_of(Among(v, model.variables[v].domain & ~(1 << assignment[v])) for v in times)
    return replace(model, primitives=(*model.primitives, Table(ORIGIN, 5, elsewhere, (), ((1,),))))


@settings(max_examples=150)
@given(models())
def test_it_reaches_the_optimum_of_small_models(model):
    least = optimum(model)
    shared = run(model, 0.02 if least is None else 2, bound=least or 0)
    assert (shared.best and shared.best[0]) == least


def test_it_fills_every_room_and_stops_at_the_bound():
    model, _ = planted(8, 6)
    shared = run(model, 20)
    assert shared.best[0] == 0
    assert shared.work < 10


def test_a_seed_decides_the_run():
    model, _ = planted(12, 12)
    first, again, other = (run(model, 0.1, seed=seed) for seed in (5, 5, 6))
    assert (first.best, first.work) == (again.best, again.work)
    assert first.best != other.best


def test_it_completes_a_hint_that_has_no_resources():
    model, answer = planted(10, 6, priced=False)
    model = with_needle(model, answer)
    hint = [value if variable % 2 == 0 else -1 for variable, value in enumerate(answer)]
    assert run(model, 0.1).best[0] == 5
    assert run(model, 0.1, hint=hint).best[0] == 0


def test_it_takes_up_a_hint_that_comes_late_with_clashing_resources():
    model, answer = planted(10, 6, priced=False)

    class Hinting(RecordingState):
        def pause(self, work):
            if self.work > 0.1 and self.hint is None:
                self.suggest([value if variable % 2 == 0 else 0 for variable, value in enumerate(answer)])
            super().pause(work)

    assert run(with_needle(model, answer), 5, state_type=Hinting).best[0] == 0


def test_it_repairs_an_old_assignment_with_the_fewest_changes_whatever_they_weigh():
    model, old = planted(10, 6)
    stays = (
        Table(ORIGIN, 10**12, Among(v, variable.domain & ~(1 << old[v])), (), ((1,),))
        for v, variable in enumerate(model.variables)
    )
    # The first course has to leave its room, so two must swap rooms.
    variables = list(model.variables)
    variables[1] = replace(variables[1], domain=variables[1].domain & ~(1 << old[1]))
    model = Model(tuple(variables), (*model.primitives, *stays))
    assert run(model, 5, hint=old, bound=2 * 10**12).best[0] == 2 * 10**12


def test_it_pauses_often_and_ends_with_the_time():
    model, answer = planted(10, 6, priced=False)
    works = []

    class Counting(RecordingState):
        def pause(self, work):
            works.append(work)
            self.work += work

    shared = Counting(with_needle(model, answer), 0.5)
    anneal(shared.model, shared, 0)
    assert max(works) < 0.07
    assert 0.5 <= sum(works) < 0.6


@pytest.mark.parametrize(("weight", "amount"), [(2**62, 1), (1, 2**70), (2**40, 2**40)])
def test_it_gives_up_on_costs_that_might_overflow(weight, amount):
    model, _ = planted(4, 2)
    dear = Table(ORIGIN, weight, True, (0,), ((0, amount, 0, 0, 0),))
    assert run(replace(model, primitives=(*model.primitives, dear)), 1).best is None


@pytest.mark.parametrize("count", [0, 2])
def test_a_model_with_no_choice_gives_its_one_assignment(count):
    model = Model((Variable(0, "slot", 0, ("a", "b", None), 0b10),) * count, (), offset=3)
    assert run(model, 1).best == (cost_of(model, [1] * count), (1,) * count)


def test_a_dear_value_is_reached_where_other_costs_make_up_for_it():
    """Most moves of these variables are screened by their tables alone, which would keep them from `b`."""
    variables = tuple(Variable(course, "slot", 0, ("a", "b", None), 0b11) for course in range(20))
    ring = [(course, (course + step) % 20) for course in range(20) for step in (1, 2)]
    pairs = [Table(ORIGIN, 1, True, pair, ((0, 1, 0), (1, 2, 0), (0, 0, 0))) for pair in ring]
    prices = [Table(ORIGIN, 500, True, (course,), ((0, 1, 0),)) for course in range(20)]
    at_a = (((0, 1),), (), ())
    tallies = [Tally(ORIGIN, True, 1, ((Use(True, course, at_a),),), (Block(505, 0, 0, 0),)) for course in range(20)]
    assert run(Model(variables, (*pairs, *prices, *tallies)), 2, bound=20 * 504).best[0] == 20 * 504


def test_one_low_sample_does_not_set_the_temperatures(monkeypatch):
    def rates(controller, temperature):
        samples.append(temperature)
        return np.full(len(KINDS), 0.01 if len(samples) == 3 else temperature / (temperature + 100))

    samples = []
    monkeypatch.setattr(cooling, "_uphill_rates", rates)
    temperatures = cooling.measure(SimpleNamespace(search=SimpleNamespace(least_step=1, most_cost=10**9)), 0)
    assert 20 < temperatures.warm < temperatures.hot < 200


@pytest.mark.parametrize(("kind", "cost"), [(LONG_CHAIN, 2), (BLOCK_CHAIN, 0)])
def test_two_meetings_that_are_dear_to_part_move_as_a_block(kind, cost):
    """Of two days of three periods the second is the cheaper, and a lone meeting costs 100."""
    variables = tuple(Variable(course, "slot", 0, (*"abcdef", None), 0b111111) for course in range(2))
    cells, counted = (*(1 << slot for slot in range(6)), 0), (*(((slot, 1),) for slot in range(6)), ())
    lone = (Term(1, (0b001,), 0b010), Term(1, (0b010,), 0b101), Term(1, (0b100,), 0b010))
    uses, days = (Use(True, 0, counted), Use(True, 1, counted)), (Block(100, 0, 0, 0, lone), Block(100, 0, 0, 3, lone))
    primitives = (
        Clash(ORIGIN, (Occupant(True, 0, cells), Occupant(True, 1, cells))),
        Tally(ORIGIN, True, 6, (uses,), days),
        *(Table(ORIGIN, 1, True, (course,), ((1, 1, 1, 0, 0, 0, 0),)) for course in range(2)),
    )
    search = Search(Model(variables, primitives), 0)
    search.load([0, 1])
    search.run(MoveMix({kind: 1}), 0.002, temperature=0.05, penalty=1e6)
    assert search.best_cost == cost


@pytest.mark.parametrize(("moved", "factor"), [(50, 1), (15, 0.25), (0, 0.05)])
def test_blocks_that_seldom_move_get_little_of_the_work(moved, factor):
    blocks, uphill = BlockYield(), np.zeros(len(KINDS))
    uphill[[LONG_CHAIN, BLOCK_CHAIN]] = 100, moved
    blocks.learn(uphill, np.ones(len(KINDS)))
    assert blocks.factor == pytest.approx(factor)


def test_the_last_cooling_keeps_up_with_time_that_goes_on_other_things():
    controller = SimpleNamespace(spent=0.0, seconds_left=lambda: 10 - controller.spent)
    temperatures, at_half_time = cooling.Temperatures(8, 4, 1, 0.5), None
    for temperature, step in temperatures.steps(controller, None):
        controller.spent += 3 * step
        at_half_time = temperature if controller.spent < 5 else at_half_time
    assert at_half_time == pytest.approx(temperatures.at(0.5), rel=0.1)
