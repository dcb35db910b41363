"""Large neighbourhood search: RC2 on part of an assignment, with the rest held still."""

from dataclasses import replace
from math import inf
from random import Random
from typing import NamedTuple

from satt.encode.circuit import TooLargeError
from satt.ground.evaluate import cost_of
from satt.ground.primitives import Assignment, Model
from satt.ground.simplify import simplify
from satt.ground.split import Part
from satt.ground.submodels import Submodels
from satt.solve.engines.interface import SharedState, is_open
from satt.solve.engines.maxsat.neighbourhoods import Neighbourhoods
from satt.solve.engines.maxsat.rc2 import CoreGuidedSearch
from satt.solve.engines.maxsat.whole_model import offer

FEWEST_COURSES = 16
MOST_COURSES = 200
MOST_WORK = 1.0
# The work that RC2 gets for a neighbourhood, which grows while nothing is gained.
FIRST_PATIENCE, MOST_PATIENCE = 0.15, 2.0
PATIENCE_FOR_SETUP = 1.5  # it gets at least so many times the work of cutting the neighbourhood out and encoding it


def repair(model: Model, start: Assignment, shared: SharedState, seed: int) -> None:
    """Free the courses that lack a value, with ever more others, until a timetable meets the bound."""
    random = Random(seed)
    courses = sorted({variable.course for variable in model.variables})
    lacking = {variable.course for variable, value in zip(model.variables, start, strict=True) if value < 0}
    count = FEWEST_COURSES
    while is_open(shared) and count <= min(MOST_COURSES, len(courses) // 3):
        _solve_part(model, start, lacking.union(random.sample(courses, count)), shared)
        count += count // 2


def _solve_part(model: Model, start: Assignment, free: set[int], shared: SharedState) -> None:
    variables = tuple(
        variable if variable.course in free else replace(variable, domain=1 << value)
        for variable, value in zip(model.variables, start, strict=True)
    )
    with CoreGuidedSearch(replace(model, variables=variables), shared.pause) as search:
        search.prefer(start)
        for assignment in search.solutions(lambda: shared.best is None or search.bound < shared.best[0], MOST_WORK):
            offer(model, assignment, shared)


def improve_neighbourhoods(model: Model, shared: SharedState, seed: int) -> None:
    """Free a part of the best assignment and solve it exactly, again and again. It needs a valid one to start from."""
    submodels = Submodels(model)
    neighbourhoods = Neighbourhoods(submodels, Random(seed))
    current, patience = shared.best, FIRST_PATIENCE
    while current is not None and neighbourhoods.kinds and is_open(shared):
        if shared.best is not None and shared.best[0] < current[0]:
            current = shared.best
        kind = neighbourhoods.next_kind()
        part = submodels.neighbourhood(current[1], neighbourhoods.choose(kind, current[1]))
        found = _best_in(part, current[1], shared, patience)
        neighbourhoods.learn(kind, found.gain, found.work, found.effort)
        # One of equal cost is taken too, as it leads to other neighbourhoods.
        current = current[0] - found.gain, found.assignment
        if found.gain:
            shared.offer(*current)
        patience = max(FIRST_PATIENCE, patience / 1.2) if found.gain else min(MOST_PATIENCE, patience * 1.02)


def preparing_work(model: Model) -> float:
    """Of cutting a model out of a larger one, and simplifying it."""
    return 1e-3 + 5e-5 * (len(model.variables) + len(model.primitives))


class _Found(NamedTuple):
    assignment: Assignment
    gain: int = 0
    work: float = 0.0
    effort: float = inf


def _best_in(part: Part, assignment: Assignment, shared: SharedState, patience: float) -> _Found:
    model = simplify(part.model)
    assert model is not None, "the assignment is valid"
    best = [assignment[variable] for variable in part.variables]
    least = before = cost_of(model, best) or 0
    preparing = preparing_work(part.model)
    shared.pause(preparing)
    try:
        with CoreGuidedSearch(model, shared.pause) as search:
            search.ceiling, encoding = before, search.sliced.work
            patience = max(patience, PATIENCE_FOR_SETUP * (preparing + encoding))
            for solution in search.solutions(lambda: True, patience):
                if (cost := cost_of(model, solution)) is not None and cost <= least:
                    best, least, search.ceiling = solution, cost, cost
    except TooLargeError:
        return _Found(assignment, work=patience)
    whole = list(assignment)
    for variable, value in zip(part.variables, best, strict=True):
        whole[variable] = value
    effort = min(1, (search.sliced.work - encoding) / patience) if search.bound >= least else inf
    return _Found(whole, before - least, preparing + search.sliced.work, effort)
