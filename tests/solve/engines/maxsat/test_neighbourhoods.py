from dataclasses import replace
from random import Random

import pytest

from satt.ground.primitives import Attendee, Overlaps, Period, Table, Timing
from satt.ground.submodels import Submodels
from satt.solve.engines.maxsat.neighbourhoods import Kind, Neighbourhoods
from tests.solve.engines.models import ORIGIN, school

LESSONS, SLOTS, ROOMS = 200, 10, 20
ASSIGNMENT = [value for lesson in range(LESSONS) for value in (lesson % SLOTS, lesson // SLOTS)]


def freed_lessons(rules, size, seed):
    model = school(LESSONS, SLOTS, ROOMS)
    neighbourhoods = Neighbourhoods(Submodels(replace(model, primitives=(*model.primitives, *rules))), Random(seed))
    return {variable // 2 for variable in neighbourhoods.choose(Kind(None, size), ASSIGNMENT)}


@pytest.mark.parametrize("seed", range(5))
def test_a_neighbourhood_starts_from_the_two_meetings_that_are_in_somebodys_way(seed):
    runs = (*((Period(0, 60 * slot, 60 * slot + 60),) for slot in range(SLOTS)), ())
    timings = tuple(Timing(2 * lesson, runs, (), None) for lesson in range(LESSONS))
    attendees = tuple(Attendee(1, meetings, (), ()) for meetings in ((1, 2, 3), (4, 57, 58, 117), (8, 9)))
    overlaps = Overlaps(ORIGIN, 5, timings, attendees, (), frozenset())
    assert freed_lessons([overlaps], 4, seed) >= {57, 117}


@pytest.mark.parametrize("seed", range(5))
def test_a_large_neighbourhood_starts_from_several_costs(seed):
    first_slot_costs = ((1, *[0] * SLOTS),)
    rules = [Table(ORIGIN, 1, True, (2 * lesson,), first_slot_costs) for lesson in (10, 31, 50, 72, 90, 150)]
    assert freed_lessons(rules, 40, seed) >= {10, 50, 90, 150}
