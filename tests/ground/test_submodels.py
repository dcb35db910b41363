"""A neighbourhood has the whole model's valid assignments, and its costs less a constant."""

from itertools import product
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

from satt.ground.evaluate import cost_of
from satt.ground.formula import bits
from satt.ground.primitives import Attendee, Model, Overlaps, Period, Timing, Variable
from satt.ground.submodels import Submodels
from tests.solve.engines.models import ORIGIN, assignments, models


def meetings_with_travel(random):
    """Three meetings that start on the quarter hour, so that a walk often just fits or just fails to."""
    variables, timings = [], []
    for meeting in range(3):
        first = len(variables)
        variables += [Variable(meeting, field, 0, ("a", "b", None), 0b11) for field in ("slot", "weeks", "classroom")]
        starts = [(random.randrange(2), 15 * random.randrange(8)) for _ in range(2)]
        runs = (*((Period(day, start, start + 30),) for day, start in starts), ())
        weeks = (random.randint(1, 3), random.randint(1, 3), 0)
        timings.append(Timing(first, runs, ((first + 1, weeks),), first + 2))
    travel = ((0, random.choice([0, 15, 16])), (random.choice([0, 16, 45]), 0))
    everyone = (Attendee(2, (0, 1, 2), (), ()),)
    overlaps = Overlaps(ORIGIN, random.choice([None, 3]), tuple(timings), everyone, travel, frozenset())
    return Model(tuple(variables), (overlaps,))


@settings(max_examples=300)
@given(models() | st.integers(0, 2**48).map(Random).map(meetings_with_travel), st.integers(0, 2**48).map(Random))
def test_a_neighbourhood_prices_each_change_as_the_whole_does(model, random):
    start = next((each for each in assignments(model) if cost_of(model, each) is not None), None)
    if start is None:
        return
    submodels = Submodels(model)
    free = {variable for variable in range(len(start)) if variable not in submodels.fixed and random.random() < 0.5}
    part = submodels.neighbourhood(start, free)

    def cost_in_part(assignment):
        return cost_of(part.model, [assignment[variable] for variable in part.variables])

    constant = cost_of(model, start) - cost_in_part(start)
    for changed in product(*(bits(v.domain) if i in free else [start[i]] for i, v in enumerate(model.variables))):
        cost = cost_in_part(changed)
        assert cost_of(model, changed) == (None if cost is None else cost + constant)
