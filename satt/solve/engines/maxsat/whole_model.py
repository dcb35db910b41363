"""The plain MaxSAT engine: RC2 on the whole model."""

from contextlib import suppress

from satt.encode.circuit import TooLargeError
from satt.ground.evaluate import cost_of
from satt.ground.primitives import Assignment, Model
from satt.solve.engines.interface import SharedState, is_open
from satt.solve.engines.maxsat.oracle import PUNCTUAL_SOLVER
from satt.solve.engines.maxsat.rc2 import CoreGuidedSearch


def solve_exactly(model: Model, shared: SharedState, seed: int) -> None:
    """It keeps to its slices, so it can run in the caller's process."""
    with suppress(TooLargeError):
        solve_whole(model, shared, PUNCTUAL_SOLVER)


def solve_whole(model: Model, shared: SharedState, solver: str) -> None:
    with CoreGuidedSearch(model, shared.pause, solver) as search:
        search.order_values(model)
        solve_to_the_end(model, search, shared)


def solve_to_the_end(model: Model, search: CoreGuidedSearch, shared: SharedState) -> None:
    for assignment in search.solutions(lambda: prove(search, shared)):
        offer(model, assignment, shared)
    if search.refuted:
        shared.refute()


def prove(search: CoreGuidedSearch, shared: SharedState) -> bool:
    """Trade bounds with the shared state, and say whether a gap is left."""
    shared.prove(search.bound)
    if shared.best is not None:
        search.ceiling = shared.best[0]
    return is_open(shared)


def offer(model: Model, assignment: Assignment, shared: SharedState) -> None:
    cost = cost_of(model, assignment)
    assert cost is not None, "the clauses allow an assignment that the model does not"
    shared.offer(cost, assignment)
