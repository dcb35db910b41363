"""The courses that are in the way of those that have to be placed anew."""

from collections.abc import Collection
from functools import reduce
from operator import or_

from satt.ground.decode import UNKNOWN
from satt.ground.evaluate import is_hard
from satt.ground.formula import bits
from satt.ground.primitives import Assignment, Clash, Model, Occupant


def in_the_way(model: Model, start: Assignment, unplaced: Collection[int]) -> set[int]:
    """Those that share a hard rule with one; of a clash, only those that are where it could go."""
    found: set[int] = set()
    for primitive in filter(is_hard, model.primitives):
        if not isinstance(primitive, Clash):
            if any(course in unplaced for course in primitive.origin.courses):
                found.update(primitive.origin.courses)
            continue
        for occupant in primitive.occupants:
            if model.variables[occupant.variable].course in unplaced:
                found.update(_rivals(model, start, primitive, occupant))
    return found


def _rivals(model: Model, start: Assignment, clash: Clash, occupant: Occupant) -> set[int]:
    variables = model.variables
    cells = reduce(or_, (occupant.cells[value] for value in bits(variables[occupant.variable].domain)))
    lanes = 0 if occupant.lane is None else variables[occupant.lane].domain
    return {
        variables[slot].course
        for _, slot, taken, lane in clash.occupants
        if start[slot] != UNKNOWN
        and taken[start[slot]] & cells
        and (lane is None or (start[lane] != UNKNOWN and lanes >> start[lane] & 1))
    }
