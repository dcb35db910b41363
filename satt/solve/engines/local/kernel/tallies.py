"""Tallies, guarded tables and overlaps, which follow a move one variable at a time."""

from collections.abc import Sequence

from satt.solve.engines.local.kernel.basics import flip, has, holds, put
from satt.solve.engines.local.kernel.compiling import inlined, kernel
from satt.solve.engines.local.kernel.overlaps import attend, move_timing
from satt.solve.engines.local.kernel.weights import weigh
from satt.solve.engines.local.layout import (
    COUNTER,
    LINEAR,
    LOOKUP,
    NO_COST,
    NOBODY,
    OF_ACCOUNT,
    OF_REQUEST,
    OF_SHORTFALL,
    OF_TIMING,
    TERMS,
    Account,
    Block,
    GuardedTable,
    State,
    Use,
    Word,
)
from satt.solve.engines.local.packing import Array


@inlined
def excess(block: Block, measure: int) -> int:
    return max(0, block.low - measure) + max(0, measure - block.high)


@inlined
def _meets(mask: Sequence[Word], layer: list[int], at: int) -> bool:
    common = 0
    for word in mask:
        common |= layer[at + word.position] & word.mask
    return common != 0


@kernel
def measure_of(block: Block, layer: list[int]) -> int:
    if block.kind == LOOKUP:
        return int(block.table[layer[block.at]])
    if block.kind != TERMS:
        return layer[block.at]
    measure = 0
    for term in block.terms:
        counts = not _meets(term.free, layer, block.at)
        for mask in term.busy:
            counts = counts and _meets(mask, layer, block.at)
        measure += term.amount * counts
    return measure


@inlined
def _add(s: State, hard: int, amount: int) -> None:
    if hard:
        s.violations += amount
    else:
        s.cost += amount


@inlined
def _add_to_shortfall(s: State, shortfall: int, amount: int) -> None:
    if amount:
        old = s.shortfalls[shortfall]
        put(s, s.shortfalls, shortfall, old + amount)
        change = max(0, old + amount) - max(0, old)
        s.violations += change
        weigh(s, OF_SHORTFALL, shortfall, change)


@inlined
def soil(s: State, account: int) -> None:
    if not has(s.dirty_set, account):
        flip(s.dirty_set, account)
        s.dirty[s.dirty_count] = account
        s.dirty_count += 1


@inlined
def _count(s: State, use: Use, place: int, sign: int) -> int:
    """Add or remove a use's entries, and return the change in the blocks that are charged at once."""
    layer, charge = use.layer, 0
    s.work += 8 * len(use.entries[place])
    for entry in use.entries[place]:
        cell, old = use.cells[entry.cell], layer[entry.cell]
        block, new = cell.block, old + sign * entry.amount
        put(s, layer, entry.cell, new)
        if block.kind != COUNTER:
            if old and new:
                continue
            if block.kind == LINEAR:
                old = layer[block.at]
                new = old + sign * cell.step
                put(s, layer, block.at, new)
            else:
                at = block.at + (cell.step >> 6)
                old = layer[at]
                new = old ^ 1 << (cell.step & 63)
                put(s, layer, at, new)
                if block.kind == LOOKUP:
                    old, new = block.table[old], block.table[new]
        if cell.account != NOBODY:
            soil(s, use.first_account + cell.account)
        elif use.shortfall != NOBODY:
            _add_to_shortfall(s, use.shortfall, excess(block, new) - excess(block, old))
        else:
            change = block.weight * (excess(block, new) - excess(block, old))
            charge += change
            weigh(s, use.number, block.at, use.hard * change)
    return charge


@inlined
def place_in(use: Use, values: Array) -> int:
    return int(values[use.variable]) if holds(use.guard, values) else len(use.entries) - 1


@inlined
def amount_in(table: GuardedTable, values: Array) -> int:
    if not holds(table.guard, values):
        return 0
    return int(table.pair.amounts[values[table.first] * table.pair.stride + values[table.second]])


@inlined
def _follow(s: State, number: int) -> None:
    variable, counted = s.variables[number], s.counted
    old, new = counted[number], s.values[number]
    for use in variable.uses:
        was, now = old, new
        if len(use.guard):
            counted[number] = old
            was = place_in(use, counted)
            counted[number] = new
            now = place_in(use, counted)
        if was != now:
            _add(s, use.hard, _count(s, use, was, -1) + _count(s, use, now, 1))
    for switch in variable.switches:
        counted[number] = old
        for use in switch.uses[counted[switch.selector]]:
            _add(s, use.hard, _count(s, use, counted[switch.variable], -1))
        counted[number] = new
        for use in switch.uses[counted[switch.selector]]:
            _add(s, use.hard, _count(s, use, counted[switch.variable], 1))
    for table in variable.tables:
        counted[number] = old
        amount = amount_in(table, counted)
        counted[number] = new
        amount = amount_in(table, counted) - amount
        _add(s, table.pair.hard, table.pair.weight * amount)
        weigh(s, table.number, 0, table.pair.hard * amount)
    for own in variable.timings:
        overlaps = s.all_overlaps[own.overlaps]
        amount = move_timing(s, overlaps, own.meeting)
        _add(s, overlaps.hard, overlaps.weight * amount)
        weigh(s, OF_TIMING, own.meeting, overlaps.hard * amount)
    for request in variable.requests:
        overlaps = s.all_overlaps[request.overlaps]
        amount = attend(s, request, new, 1) - attend(s, request, old, -1)
        _add(s, overlaps.hard, overlaps.weight * amount)
        weigh(s, OF_REQUEST, number, overlaps.hard * amount)
    if old == variable.unset or new == variable.unset:
        for leeway in variable.leeways:
            _add_to_shortfall(s, leeway.shortfall, leeway.amount if old == variable.unset else -leeway.amount)
    for account in variable.accounts:
        soil(s, account)
    counted[number] = new
    s.work += 8 * len(variable.uses) + 30 * len(variable.switches) + 15 * len(variable.tables)


@inlined
def _largest_measure(s: State, block: Block, account: Account) -> int:
    measure = 0
    for layer in account.layers:
        measure = max(measure, measure_of(block, layer))
        s.work += 6 + 4 * len(block.terms)
    return measure


@kernel
def _combined(s: State, account: Account) -> int:
    index = over = 0
    for axis in account.axes:
        total = 0
        for block in axis.blocks:
            total += block.weight * excess(block, _largest_measure(s, block, account))
        over += max(0, total - axis.steps[0])
        reached, beyond = 0, len(axis.steps)
        while reached < beyond:
            middle = (reached + beyond) >> 1
            if axis.steps[middle] <= total:
                reached = middle + 1
            else:
                beyond = middle
        index = index * (len(axis.steps) + 1) + reached
    return int(account.amounts[index]) if len(account.amounts) else over


@inlined
def _charge(s: State, account: Account) -> int:
    if not holds(account.guard, s.counted):
        return 0
    first = account.blocks[0]
    if len(account.axes):
        return first.weight * _combined(s, account)
    least, most = NO_COST, 0
    for block in account.blocks:
        measure = _largest_measure(s, block, account)
        least, most = min(least, measure), max(most, measure)
    return first.weight * (most - least if account.even else excess(first, most))


@kernel
def count_move(s: State) -> None:
    """Catch up with the move so far."""
    for index in range(s.moved_count):
        number = s.moved[index]
        if s.counted[number] != s.values[number]:
            _follow(s, number)
    for index in range(s.dirty_count):
        number = s.dirty[index]
        flip(s.dirty_set, number)
        account = s.accounts[number]
        s.work += 20
        charge = _charge(s, account)
        if account.shortfall != NOBODY:
            _add_to_shortfall(s, account.shortfall, charge - s.charges[number])
        else:
            _add(s, account.hard, charge - s.charges[number])
            weigh(s, OF_ACCOUNT, number, account.hard * (charge - s.charges[number]))
        put(s, s.charges, number, charge)
    s.dirty_count = 0
