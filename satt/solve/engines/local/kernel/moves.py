"""The search moves: changes, swaps, Kempe chains of meetings or of blocks, ejection chains and changes of resource.

Each only names new values, and says whether it found a move worth pricing. Hard tables can tie two variables so that
neither moves alone; a move then takes the other along.
"""

from satt.solve.engines.local.kernel.basics import below, change, has, may_add_violations, one_of, place_of
from satt.solve.engines.local.kernel.compiling import inlined, kernel
from satt.solve.engines.local.kernel.conflict_graph import conflicts_at, is_blocked, lowest_variable, overlap_weight
from satt.solve.engines.local.kernel.packed_types import without_lowest
from satt.solve.engines.local.kernel.resources import blank_of
from satt.solve.engines.local.kernel.tables import broken
from satt.solve.engines.local.kernel.tallies import amount_in
from satt.solve.engines.local.layout import (
    BLOCK_CHAIN,
    CHANGE,
    CHANGE_RESOURCE,
    CHANGE_SECTION,
    COUNTER,
    EJECT,
    GATHER,
    LONG_CHAIN,
    LONGEST_CHAIN,
    NOBODY,
    SWAP,
    GuardedTable,
    Neighbour,
    State,
)

_VALUES_TRIED = 8
_VALUES_SCREENED = 64
_SHORT = 4
# Percentages: of the meetings beside one that go with it, and of blocks that go on beyond two or are turned round.
_TAKEN_ALONG, _LONGER_BLOCKS, _REVERSED_BLOCKS = 70, 30, 40
_BLOCKS_PER_EJECTION = 8
_LONGEST_REPAIR = 20


@inlined
def changes_resources(kind: int) -> bool:
    return kind in (CHANGE_RESOURCE, GATHER)


@inlined
def _allows(s: State, number: int, value: int) -> bool:
    variable = s.variables[number]
    return 0 <= value < variable.unset and has(variable.domain_set, value)


@inlined
def _value_beside(s: State, number: int, neighbour: Neighbour) -> int:
    """A value that suits a moved variable, and if possible the neighbour's other ties too."""
    variable, found = s.variables[neighbour.variable], NOBODY
    at = below(s, len(variable.domain))
    for _ in range(len(variable.domain)):
        at = at + 1 if at + 1 < len(variable.domain) else 0
        value = variable.domain[at]
        s.work += 3
        if not broken(neighbour, s.values[number], value):
            found = value
            if variable.violations[value] == broken(neighbour, s.before[number], value):
                break
    return found


@kernel
def _mend(s: State, table: GuardedTable) -> bool:
    """Add to the move one of a broken table's other variables, at a value that mends it."""
    first = below(s, len(table.variables))
    for step in range(len(table.variables)):
        number = table.variables[(first + step) % len(table.variables)]
        if has(s.moved_set, number):
            continue
        domain, old = s.variables[number].domain, s.values[number]
        at = below(s, len(domain))
        for _ in range(len(domain)):
            at = at + 1 if at + 1 < len(domain) else 0
            s.values[number] = domain[at]
            s.work += 6
            if not amount_in(table, s.values):
                change(s, number, domain[at])
                return True
        s.values[number] = old
    return False


@kernel
def _move_tied(s: State, number: int, longest: int) -> bool:
    """Add to the move the neighbours that a variable's new value does not suit. Fails beyond `longest` variables."""
    variable, value = s.variables[number], s.values[number]
    if variable.violations[value]:
        s.work += 3 * len(variable.neighbours)
        for neighbour in variable.neighbours:
            other = neighbour.variable
            if not has(s.moved_set, other) and broken(neighbour, value, s.values[other]):
                beside = _value_beside(s, number, neighbour) if s.moved_count < longest else NOBODY
                if beside == NOBODY:
                    return False
                change(s, other, beside)
    for table in variable.tables:
        s.work += 4
        if table.pair.hard and amount_in(table, s.values) and not (s.moved_count < longest and _mend(s, table)):
            return False
    return True


@kernel
def _send_back(s: State, number: int, pusher: int) -> bool:
    """Send a variable to where the one that pushes it came from, or as far in that direction."""
    value = s.before[pusher]
    if s.keeps_offsets or below(s, 2):
        value += s.values[number] - s.values[pusher]
    if value == s.values[number] or not _allows(s, number, value):
        return False
    change(s, number, value)
    return True


@kernel
def _send_away(s: State, number: int) -> bool:
    """Send a variable to a value at which nothing is in its way."""
    old = s.values[number]
    change(s, number, old)
    for _ in range(_VALUES_TRIED):
        s.values[number] = one_of(s, s.variables[number].domain)
        if s.values[number] != old and not is_blocked(s, number):
            return True
    return False


@inlined
def _push(s: State, number: int, pusher: int, ejecting: bool, longest: int) -> bool:
    if has(s.moved_set, number):
        return True
    if s.moved_count >= longest:
        return False
    return _send_away(s, number) if ejecting else _send_back(s, number, pusher)


@inlined
def _weighted_violations(s: State, number: int) -> int:
    weights: int = s.pair_violations[number] + s.other_violations[number]
    for resource in s.variables[number].resources:
        weights += s.pair_violations[resource] + s.other_violations[resource]
    return weights


@inlined
def _rise_in_prices(s: State, first: int) -> int:
    """About what the moved variables from the `first` on add in unguarded tables."""
    rise = 0
    for index in range(first, s.moved_count):
        number = s.moved[index]
        rise += s.variables[number].prices[s.values[number]] - s.variables[number].prices[s.before[number]]
    return rise


@kernel
def _chain(s: State, ejecting: bool, longest: int) -> bool:
    """Push aside whatever is in the move's way, and so on. Sent back, they form a Kempe chain.

    While repairing, it goes on past what cannot be pushed, while the overlaps that it leaves weigh less than what it
    may mend.
    """
    index = priced = rise = 0
    is_strict = s.weighting == 0
    s.keeps_offsets = below(s, 4)
    allowance = 0 if is_strict else int(s.limit / s.weighting)
    while index < s.moved_count:
        pusher = s.moved[index]
        index += 1
        allowance += _weighted_violations(s, pusher)
        if not _move_tied(s, pusher, longest) and is_strict:
            return False
        for event in s.variables[pusher].events:
            place = place_of(s, event)
            s.work += 15 + 3 * len(event.conflicts)
            for word in event.conflicts:
                conflicts = conflicts_at(s, event, place, word)
                while conflicts:
                    other = lowest_variable(s, word, conflicts)
                    if not _push(s, other, pusher, ejecting, longest):
                        allowance -= s.unit_weight + overlap_weight(s, pusher, other)
                        if is_strict or allowance < 0:
                            return False
                    conflicts = without_lowest(conflicts)
        for number in s.variables[pusher].resources:
            conflict = _conflict_for_resource(s, number)
            if conflict != NOBODY and not _push(s, conflict, pusher, ejecting, longest) and is_strict:
                return False
        if s.is_screened:
            rise, priced = rise + _rise_in_prices(s, priced), s.moved_count
            if rise > s.limit:
                return False
    return True


@inlined
def _conflict_for_resource(s: State, number: int) -> int:
    """If a resource variable has only one value, the time variable of whoever holds that at its new time."""
    variable, resource = s.variables[number], s.values[number]
    if len(variable.domain) == 1 and resource < blank_of(variable):
        for booking in variable.bookings:
            for cell in booking.cells[place_of(s, booking)]:
                owner: int = variable.grid.owners[cell * variable.grid.width + resource]
                if owner != NOBODY and owner != number:
                    return s.variables[owner].bookings[0].variable
    return NOBODY


@inlined
def _resource_for(s: State, number: int) -> int:
    variable = s.variables[number]
    if len(variable.siblings) and below(s, 2):
        resource: int = s.values[one_of(s, variable.siblings)]
        if resource != s.values[number] and _allows(s, number, resource):
            return resource
    first, second = one_of(s, variable.domain), one_of(s, variable.domain)
    return first if variable.prices[first] <= variable.prices[second] else second


@inlined
def _value_for(s: State, number: int) -> int:
    """Another value that passes the screen, or its own if a few draws find none."""
    variable, own = s.variables[number], int(s.values[number])
    most = variable.prices[own] + s.limit
    for _ in range(min(len(variable.domain), _VALUES_SCREENED)):
        value = one_of(s, variable.domain)
        if value != own and not (s.is_screened and variable.prices[value] > most):
            return value
        s.work += 4
    return own


@inlined
def _swap(s: State, number: int) -> bool:
    """Exchange the values of two variables of a field, and half of the time their resources too."""
    variable = s.variables[number]
    other = one_of(s, variable.peers)
    mine, theirs = s.values[number], s.values[other]
    if mine == theirs or not (_allows(s, number, theirs) and _allows(s, other, mine)):
        return False
    change(s, number, theirs)
    change(s, other, mine)
    if is_blocked(s, number) or is_blocked(s, other):
        return False
    if len(variable.resources) and len(s.variables[other].resources) and not len(variable.bookings) and below(s, 2):
        first, second = variable.resources[0], s.variables[other].resources[0]
        mine, theirs = s.values[first], s.values[second]
        if _allows(s, first, theirs) and _allows(s, second, mine):
            change(s, first, theirs)
            change(s, second, mine)
    return True


@kernel
def is_full(s: State, number: int, value: int) -> bool:
    """Whether a new value would pass a hard limit, such as a section's."""
    for use in s.variables[number].uses:
        if not use.hard or len(use.guard):
            continue  # with a guard, the values may be another variable's
        for entry in use.entries[value]:
            block = use.cells[entry.cell].block
            if block.kind == COUNTER and use.layer[entry.cell] + entry.amount > block.high:
                is_there = False
                for old in use.entries[s.before[number]]:
                    is_there = is_there or old.cell == entry.cell
                if not is_there:
                    return True
    return False


@kernel
def _take_beside(s: State, number: int, side: int, order: int) -> None:
    """Take along some that were next to a variable and may not overlap it. An `order` of -1 changes their side."""
    variable, beside = s.variables[number], s.before[number] + side
    if 0 <= beside < variable.unset:
        for event in variable.events:
            for word in event.conflicts:
                conflicts = conflicts_at(s, event, beside, word)
                s.work += 5
                while conflicts:
                    other = lowest_variable(s, word, conflicts)
                    value = s.values[number] + order * (s.values[other] - s.before[number])
                    if not has(s.moved_set, other) and _allows(s, other, value) and below(s, 100) < _TAKEN_ALONG:
                        change(s, other, value)
                    conflicts = without_lowest(conflicts)


@inlined
def _take_block(s: State, number: int) -> bool:
    """Where a rule wants meetings back to back, parting them costs too much for them to move one by one."""
    side, order = 2 * below(s, 2) - 1, -1 if below(s, 100) < _REVERSED_BLOCKS else 1
    _take_beside(s, number, side, order)
    if s.moved_count == 1 or below(s, 100) < _LONGER_BLOCKS:
        side = -side
        _take_beside(s, number, side, order)
    if s.moved_count > 1 and below(s, 100) < _LONGER_BLOCKS:
        _take_beside(s, s.moved[1], side, order)
    return s.moved_count > 1


@inlined
def propose(s: State, kind: int, number: int) -> bool:
    if kind == CHANGE_SECTION:
        value = one_of(s, s.variables[number].domain)
        if value != s.values[number] and not is_full(s, number, value):
            change(s, number, value)
            return True
    if kind in (SWAP, CHANGE_SECTION):
        return _swap(s, number)
    variable = s.variables[number]
    value = _resource_for(s, number) if changes_resources(kind) else _value_for(s, number)
    if value == s.values[number] and kind != GATHER:
        return False
    change(s, number, value)
    if kind == GATHER:
        for other in variable.siblings:
            if _allows(s, other, value) and s.moved_count < LONGEST_CHAIN:
                change(s, other, value)
    if changes_resources(kind):
        return _move_tied(s, number, LONGEST_CHAIN) or may_add_violations(s)
    if kind == CHANGE:
        return may_add_violations(s) or not is_blocked(s, number)
    if s.weighting:
        return _chain(s, kind == EJECT, 2 + below(s, _LONGEST_REPAIR if kind == LONG_CHAIN else _SHORT))
    if kind == BLOCK_CHAIN:
        return _take_block(s, number) and _chain(s, not below(s, _BLOCKS_PER_EJECTION), LONGEST_CHAIN)
    return _chain(s, kind == EJECT, LONGEST_CHAIN if kind == LONG_CHAIN else _SHORT)
