"""Picks the variable that a move starts from: as in min-conflicts search, often one that is in violation.

The list of those is kept only roughly.
"""

from satt.solve.engines.local.kernel.basics import below, flip, has
from satt.solve.engines.local.kernel.compiling import inlined, kernel
from satt.solve.engines.local.kernel.conflict_graph import raise_overlap_weights, weighed_overlaps
from satt.solve.engines.local.kernel.moves import changes_resources
from satt.solve.engines.local.kernel.overlaps import attend, overlaps_of
from satt.solve.engines.local.kernel.rests import pick_rested
from satt.solve.engines.local.kernel.tables import broken
from satt.solve.engines.local.kernel.tallies import amount_in, excess, measure_of, place_in
from satt.solve.engines.local.kernel.weights import raise_weight, weight_of
from satt.solve.engines.local.layout import (
    NOBODY,
    OF_ACCOUNT,
    OF_REQUEST,
    OF_SHORTFALL,
    OF_TIMING,
    REINSERT,
    State,
    Use,
)

_MOVES_BETWEEN_REVIEWS = 8  # for each variable
_PATIENCE = 60  # the moves that start from a violation, for each rise of its weight


@inlined
def _weighed(s: State, first: int, second: int, violations: int) -> int:
    return violations * (s.unit_weight + weight_of(s, first, second)) if violations > 0 else 0


@inlined
def _violations_in(s: State, use: Use) -> int:
    if use.shortfall != NOBODY:
        return _weighed(s, OF_SHORTFALL, use.shortfall, s.shortfalls[use.shortfall])
    violations = 0
    for entry in use.entries[place_in(use, s.values) if use.hard else len(use.entries) - 1]:
        cell = use.cells[entry.cell]
        if cell.account == NOBODY:
            violations += _weighed(s, use.number, cell.block.at, excess(cell.block, measure_of(cell.block, use.layer)))
        else:
            account = use.first_account + cell.account
            violations += _weighed(s, OF_ACCOUNT, account, s.charges[account])
    return violations


@inlined
def _raise_block_weights(s: State, use: Use) -> None:
    if use.shortfall != NOBODY:
        raise_weight(s, OF_SHORTFALL, use.shortfall, s.shortfalls[use.shortfall] > 0)
        return
    for entry in use.entries[place_in(use, s.values) if use.hard else len(use.entries) - 1]:
        cell = use.cells[entry.cell]
        if cell.account == NOBODY:
            raise_weight(s, use.number, cell.block.at, excess(cell.block, measure_of(cell.block, use.layer)))
        else:
            account = use.first_account + cell.account
            raise_weight(s, OF_ACCOUNT, account, s.charges[account])


@kernel
def is_conflicted(s: State, number: int) -> bool:
    """It also notes what the variable's violations weigh."""
    variable = s.variables[number]
    s.work += 20 + 3 * len(variable.uses)
    value, before, overlaps = s.values[number], s.weight_change, 0
    if s.overlaps:
        for event in variable.events:
            overlaps += s.unit_weight * weighed_overlaps(s, event, s.places[event.number], 1)
    overlaps += s.weight_change - before
    s.weight_change = before
    if variable.violations[value]:
        overlaps += _weighed(s, number, number, 1)
        for neighbour in variable.neighbours:
            other = neighbour.variable
            overlaps += _weighed(s, number, other, broken(neighbour, value, s.values[other]))
    violations = 0
    for table in variable.tables:
        if table.pair.hard:
            violations += _weighed(s, table.number, 0, amount_in(table, s.values))
    for own in variable.timings:
        if s.all_overlaps[own.overlaps].hard:
            amount = overlaps_of(s, s.all_overlaps[own.overlaps], own.meeting)
            violations += _weighed(s, OF_TIMING, own.meeting, amount)
    for request in variable.requests:
        if s.all_overlaps[request.overlaps].hard:
            violations += _weighed(s, OF_REQUEST, number, attend(s, request, value, 0))
    for use in variable.uses:
        violations += _violations_in(s, use)
    for switch in variable.switches:
        for use in switch.uses[s.values[switch.selector]]:
            violations += _violations_in(s, use)
    s.pair_violations[number], s.other_violations[number] = overlaps, violations
    return overlaps + violations > 0


@kernel
def raise_weights(s: State, number: int) -> None:
    """Of the broken constraints that a variable has a part in."""
    variable, value = s.variables[number], s.values[number]
    s.rises += 1
    s.work += 50 + 4 * (len(variable.uses) + len(variable.neighbours))
    raise_weight(s, number, number, not has(variable.domain_set, value))
    for neighbour in variable.neighbours:
        raise_weight(s, number, neighbour.variable, broken(neighbour, value, s.values[neighbour.variable]))
    for event in variable.events:
        raise_overlap_weights(s, event)
    for table in variable.tables:
        raise_weight(s, table.number, 0, table.pair.hard * amount_in(table, s.values))
    for own in variable.timings:
        overlaps = s.all_overlaps[own.overlaps]
        raise_weight(s, OF_TIMING, own.meeting, overlaps_of(s, overlaps, own.meeting) if overlaps.hard else 0)
    for request in variable.requests:
        raise_weight(s, OF_REQUEST, number, s.all_overlaps[request.overlaps].hard * attend(s, request, value, 0))
    for use in variable.uses:
        _raise_block_weights(s, use)
    for switch in variable.switches:
        for use in switch.uses[s.values[switch.selector]]:
            _raise_block_weights(s, use)


@kernel
def note_conflicted(s: State, number: int) -> None:
    is_listed = has(s.conflicted_set, number)
    if (s.weighting or not is_listed) and is_conflicted(s, number) and not is_listed:
        flip(s.conflicted_set, number)
        s.conflicted[s.conflicted_count] = number
        s.conflicted_count += 1


@inlined
def _pick_conflicted(s: State) -> int:
    """A variable that has a part in some violation, or NOBODY."""
    while s.conflicted_count:
        index = below(s, s.conflicted_count)
        number: int = s.conflicted[index]
        if is_conflicted(s, number):
            return number
        flip(s.conflicted_set, number)
        s.conflicted_count -= 1
        s.conflicted[index] = s.conflicted[s.conflicted_count]
    return NOBODY


@inlined
def pick_variable(s: State, kind: int) -> int:
    """The variable that a move starts from: any, or one that is in violation."""
    if s.violations and below(s, 100) < s.focus:
        if s.moves >= s.review_at:
            s.review_at = s.moves + _MOVES_BETWEEN_REVIEWS * len(s.values)
            for number in range(len(s.values)):
                note_conflicted(s, number)
        picked = _pick_conflicted(s)
        if picked != NOBODY:
            variable = s.variables[picked]
            if s.weighting and kind != REINSERT and not below(s, _PATIENCE):
                raise_weights(s, picked)
            if len(variable.bookings) and not changes_resources(kind):
                return variable.bookings[below(s, len(variable.bookings))].variable
            return picked
    return pick_rested(s, kind)
