"""Gives lanes to an optimum of the relaxation at no cost, moving slots where that helps.

Lanes are held to their cheapest values, and those of a course that a rule would keep together become one variable.
That narrows the model, so what is found here is a timetable and never a bound.
"""


from satt.ground.evaluate import cost_of, is_hard, variables_of
from satt.ground.primitives import Assignment, Model, Table
from satt.ground.split import renumbered
from satt.solve.board import Board
from satt.solve.bounds.lanes import Relaxation
from satt.solve.exact.cores import CoreSearch
from satt.solve.exact.rc2 import is_open

SECONDS = 10.0


def complete(
    model: Model, relaxation: Relaxation, search: CoreSearch, start: Assignment, board: Board, seed: int
) -> None:
    """Spoils the search for proofs."""
    leaders = _leaders(model, relaxation)
    choices = search.encoder.choices
    for lane, prices in relaxation.prices.items():
        search.require(leaders.get(lane, lane), sum(1 << value for value, price in prices if not price))
    search.add(
        renumbered(one, lambda variable: leaders.get(variable, variable))
        for one in relaxation.dropped
        if not (isinstance(one, Table) and len(one.variables) == 1 and one.guard is True and not is_hard(one))
    )
    for solution in search.solutions(lambda: is_open(board), SECONDS):
        assignment = [solution[leaders.get(variable, variable)] for variable in range(len(solution))]
        if (cost := cost_of(model, assignment)) is not None:
            board.offer(cost, assignment)


def _leaders(model: Model, relaxation: Relaxation) -> dict[int, int]:
    """For each lane variable that is tied to others, the one that stands for them all."""
    leaders: dict[int, int] = {}
    for primitive in relaxation.dropped:
        lanes = sorted(set(variables_of(primitive)))
        kinds = {(model.variables[lane].course, relaxation.prices.get(lane)) for lane in lanes}
        if len(kinds) == 1 and lanes[0] in relaxation.prices and not is_hard(primitive):
            leaders.update(dict.fromkeys(lanes, leaders.get(lanes[0], lanes[0])))
    return leaders
