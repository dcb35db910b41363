"""The MaxSAT engine for large models: RC2 on the relaxation without resources first, and then on the model.

A soft count that stands in for the resources is added only when an optimum breaks it. Once none is broken, the optimum
is a bound and a start for the search. The same solver, with all its cores, then goes on to the resources themselves.
"""

from contextlib import suppress
from dataclasses import replace

from satt.encode.circuit import TooLargeError
from satt.ground.evaluate import charge, cost_of, is_hard
from satt.ground.primitives import Assignment, Model, Tally
from satt.solve.engines.interface import SharedState, is_open
from satt.solve.engines.maxsat.completion import complete
from satt.solve.engines.maxsat.large_neighbourhoods import repair
from satt.solve.engines.maxsat.oracle import STRONG_SOLVER
from satt.solve.engines.maxsat.rc2 import CoreGuidedSearch
from satt.solve.engines.maxsat.whole_model import prove, solve_to_the_end, solve_whole
from satt.solve.engines.relaxations.greedy_completion import complete_and_share
from satt.solve.engines.relaxations.resource_counts import Relaxation, relax_resources


def solve_relaxed_first(model: Model, shared: SharedState, seed: int) -> None:
    relaxation = relax_resources(model)
    with suppress(TooLargeError):
        if not relaxation.dropped or not _solve_from_relaxation(model, relaxation, shared, seed):
            solve_whole(model, shared, STRONG_SOLVER)


def bound_by_counts(model: Model, relaxation: Relaxation, shared: SharedState) -> None:
    """Solve the relaxation alone, of a model that has a valid assignment."""
    with CoreGuidedSearch(relaxation.base, shared.pause) as search:
        _solve_counts(model, relaxation, search, shared)


def _solve_from_relaxation(model: Model, relaxation: Relaxation, shared: SharedState, seed: int) -> bool:
    """Whether that settled the model."""
    with CoreGuidedSearch(relaxation.base, shared.pause) as search:
        optimum = _solve_counts(model, relaxation, search, shared)
        if search.refuted:
            shared.refute()
        if optimum is None:
            return True
        completed = complete_and_share(model, relaxation, optimum, shared)
        is_exact = all(map(is_hard, relaxation.dropped))
        if is_exact:
            repair(model, completed, shared, seed)
        if not is_open(shared):
            return True
        if not is_exact:
            complete(model, relaxation, search, shared)
            return not is_open(shared)
        search.add(relaxation.dropped)
        search.prefer(completed)
        solve_to_the_end(model, search, shared)
        return True


def _solve_counts(
    model: Model, relaxation: Relaxation, search: CoreGuidedSearch, shared: SharedState
) -> list[int] | None:
    search.add(filter(is_hard, relaxation.counts))
    pending = tuple(tally for tally in relaxation.counts if not is_hard(tally))
    while True:
        for solution in search.solutions(lambda: prove(search, shared)):
            complete_and_share(model, relaxation, solution, shared, is_hint=_is_promising(relaxation, solution, shared))
        if not search.solved:
            return None
        prove(search, shared)
        parts = [_part(relaxation.base, tally, solution) for tally in pending]
        search.sliced.spend(1e-6 * sum(len(tally.layers[0]) for tally in pending))
        if not any(broken.blocks for broken, _ in parts):
            return solution
        search.add(broken for broken, _ in parts if broken.blocks)
        pending = tuple(rest for _, rest in parts if rest.blocks)


def _is_promising(relaxation: Relaxation, solution: Assignment, shared: SharedState) -> bool:
    """Short of the optimum, a solution is worth a search's time only if it is nearer the bound than the best."""
    if shared.best is None:
        return True
    cost = cost_of(relaxation.model, solution)
    return cost is not None and 2 * cost < shared.best[0] + shared.bound


def _part(model: Model, tally: Tally, assignment: Assignment) -> tuple[Tally, Tally]:
    """The blocks that the assignment breaks, and the others."""
    suspects = tally.blocks if charge(model, tally, assignment) != 0 else ()
    broken = tuple(block for block in suspects if charge(model, replace(tally, blocks=(block,)), assignment) != 0)
    return replace(tally, blocks=broken), replace(tally, blocks=tuple(one for one in tally.blocks if one not in broken))
