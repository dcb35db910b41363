"""Gives the time to the variables that need it, by making the others miss turns.

Where pair tables weigh most, nearly every variable costs something, and one that has just moved is likely to move
easily. Elsewhere, one that has no part in a cost is unlikely to lead to a gain.
"""

from satt.solve.engines.local.kernel.basics import one_of
from satt.solve.engines.local.kernel.compiling import inlined, kernel
from satt.solve.engines.local.kernel.tables import is_mostly_in_pairs
from satt.solve.engines.local.kernel.tallies import excess, measure_of, place_in
from satt.solve.engines.local.layout import NOBODY, State

_AFTER_A_MOVE, _WITHOUT_COST = 10, 20  # turns


@inlined
def pick_rested(s: State, kind: int) -> int:
    number = one_of(s, s.choices[kind])
    while s.rests[number]:
        s.rests[number] -= 1
        s.work += 4
        number = one_of(s, s.choices[kind])
    return number


@inlined
def rest(s: State, number: int, has_moved: bool) -> None:
    """After a move from this variable has been tried."""
    if s.weighting:
        return
    if is_mostly_in_pairs(s.variables[number]):
        s.rests[number] = _AFTER_A_MOVE if has_moved else 0
        return
    is_costly = _may_cost(s, number)
    for resource in s.variables[number].resources:
        is_costly = is_costly or _may_cost(s, resource)
    s.rests[number] = 0 if is_costly else _WITHOUT_COST


@kernel
def _may_cost(s: State, number: int) -> bool:
    """Only its prices and its tallies are quick to look at."""
    variable = s.variables[number]
    s.work += 10 + 4 * len(variable.uses)
    unseen = len(variable.requests) + len(variable.timings) + len(variable.switches) + len(variable.tables)
    if unseen or variable.prices[s.values[number]]:
        return True
    for use in variable.uses:
        for entry in use.entries[place_in(use, s.values)]:
            cell = use.cells[entry.cell]
            if cell.account == NOBODY:
                if excess(cell.block, measure_of(cell.block, use.layer)):
                    return True
            elif s.charges[use.first_account + cell.account]:
                return True
    return False
