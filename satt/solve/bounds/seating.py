"""Turns a solution of the lane relaxation into a start for the search, by handing out lanes greedily."""

from collections import Counter

from satt.ground.evaluate import cost_of
from satt.ground.formula import holds
from satt.ground.primitives import Assignment, Clash, Model
from satt.solve.board import Board
from satt.solve.bounds.lanes import Relaxation


def share(model: Model, relaxation: Relaxation, assignment: Assignment, board: Board) -> list[int]:
    """Seat the assignment, suggest it, and offer it if it is valid."""
    seated = seat(model, relaxation, assignment)
    board.suggest(seated)
    if -1 not in seated and (cost := cost_of(model, seated)) is not None:
        board.offer(cost, seated)
    return seated


def seat(model: Model, relaxation: Relaxation, assignment: Assignment) -> list[int]:
    """The choosiest go first, to the cheapest free lane: one their course has, or the least wanted. -1 if none is."""
    cells = _cells_by_lane(relaxation, assignment)
    prices = relaxation.prices
    cheapest = {lane: [value for value, price in prices[lane] if not price] for lane in prices}
    wanted = Counter((model.variables[lane].field, value) for lane in prices for value in cheapest[lane])
    taken: dict[tuple[str, int], int] = {}
    familiar: set[tuple[int, str, int]] = set()
    seated = list(assignment)
    for lane in sorted(prices, key=lambda lane: (len(cheapest[lane]), -cells[lane].bit_count())):
        variable = model.variables[lane]
        course, field = variable.course, variable.field
        options = [
            (price, (course, field, value) not in familiar, wanted[field, value], value)
            for value, price in prices[lane]
            if variable.values[value] is None or not taken.get((field, value), 0) & cells[lane]
        ]
        if options:
            value = seated[lane] = min(options)[-1]
            taken[field, value] = taken.get((field, value), 0) | cells[lane]
            familiar.add((course, field, value))
        elif variable.domain.bit_count() > 1:
            seated[lane] = -1
    return seated


def _cells_by_lane(relaxation: Relaxation, assignment: Assignment) -> dict[int, int]:
    """The cells that each lane variable must cover, with those of different clashes side by side."""
    cells = dict.fromkeys(relaxation.prices, 0)
    shift = 0
    for clash in relaxation.dropped:
        if isinstance(clash, Clash):
            width = 0
            for guard, variable, masks, lane in clash.occupants:
                if lane in cells and holds(guard, assignment):
                    cells[lane] |= masks[assignment[variable]] << shift
                    width = max(width, masks[assignment[variable]].bit_length())
            shift += width
    return cells
