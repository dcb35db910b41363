"""The walk at one temperature: propose a move, price it in stages, and take it or undo it."""

import math

from satt.solve.search.kernel.basics import below, change, flip, has, may_add_faults, one_of, place_of, undo
from satt.solve.search.kernel.lanes import house
from satt.solve.search.kernel.moves import propose
from satt.solve.search.kernel.compiling import inlined, kernel
from satt.solve.search.kernel.overlaps import overlaps_at, shift_pieces
from satt.solve.search.kernel.tables import price_move, update_prices
from satt.solve.search.kernel.tallies import amount_in, count_move, excess, measure_of, place_in
from satt.solve.search.layout import GATHER, MOST_HOUSINGS, NOBODY, RELANE, State

_DRAWS = 1 << 30


@kernel
def _is_at_fault(s: State, number: int) -> bool:
    variable = s.variables[number]
    s.work += 20 + 3 * len(variable.uses)
    faults: int = variable.faults[s.values[number]]
    if s.overlaps:
        for piece in variable.pieces:
            faults += overlaps_at(s, piece, s.places[piece.number])
    for table in variable.tables:
        if table.pair.hard:
            faults += amount_in(table, s.values)
    for use in variable.uses:
        if use.hard:
            for entry in use.entries[place_in(use, s.values)]:
                cell = use.cells[entry.cell]
                if cell.account == NOBODY:
                    faults += cell.block.weight * excess(cell.block, measure_of(cell.block, use.layer))
                else:
                    faults += s.charges[use.first_account + cell.account]
    return faults > 0


@kernel
def _suspect(s: State, number: int) -> None:
    if not has(s.suspect_set, number) and _is_at_fault(s, number):
        flip(s.suspect_set, number)
        s.suspects[s.suspect_count] = number
        s.suspect_count += 1


@inlined
def _culprit(s: State) -> int:
    """A variable that has a part in some fault, or NOBODY."""
    while s.suspect_count:
        index = below(s, s.suspect_count)
        number: int = s.suspects[index]
        if _is_at_fault(s, number):
            return number
        flip(s.suspect_set, number)
        s.suspect_count -= 1
        s.suspects[index] = s.suspects[s.suspect_count]
    return NOBODY


@inlined
def _forget_move(s: State) -> None:
    for index in range(s.moved_count):
        s.moved_set[s.moved[index] >> 6] = 0
    s.work += 2 * s.trail_count + 8 * s.moved_count
    s.moved_count = s.trail_count = s.table_cost = s.table_faults = 0


@kernel
def _take(s: State) -> None:
    s.cost += s.table_cost
    s.faults += s.table_faults
    s.cost_before, s.faults_before, s.overlaps_before = s.cost, s.faults, s.overlaps
    for index in range(s.moved_count):
        number = s.moved[index]
        update_prices(s, number)
        s.before[number] = s.values[number]
    if s.faults:
        for index in range(s.moved_count):
            _suspect(s, s.moved[index])
    elif s.cost < s.best_cost:
        s.best_cost = s.cost
        for number in range(len(s.values)):
            s.best[number] = s.values[number]
        s.work += len(s.values) // 4
    _forget_move(s)


@inlined
def _refuse(s: State) -> None:
    undo(s)
    for index in range(s.moved_count):
        number = s.moved[index]
        s.values[number] = s.counted[number] = s.before[number]
    s.cost, s.faults, s.overlaps = s.cost_before, s.faults_before, s.overlaps_before
    _forget_move(s)


@inlined
def _rise(s: State) -> float:
    cost, faults = s.cost + s.table_cost - s.cost_before, s.faults + s.table_faults - s.faults_before
    return s.thrift * cost + s.penalty * faults


@inlined
def _hope(s: State) -> float:
    """What new lanes could save the moved variables."""
    hope = 0.0
    for index in range(s.moved_count):
        for number in s.variables[s.moved[index]].lanes:
            variable, lane = s.variables[number], s.values[number]
            hope += s.thrift * variable.prices[lane] + s.penalty * variable.faults[lane]
    return hope


@inlined
def _is_acceptable(s: State, kind: int) -> bool:
    """Price the move, leaving for last the stages that seldom lower the price."""
    insistent = s.moved_count if kind == RELANE or kind == GATHER else 0
    price_move(s)
    if s.table_faults > 0 and not may_add_faults(s):
        return False
    count_move(s)
    if s.overlaps:
        shift_pieces(s)
    if _rise(s) - (0.0 if insistent else _hope(s)) > s.limit:
        return False
    if s.has_lanes:
        if not house(s, insistent, below(s, s.knobs[5]), MOST_HOUSINGS):
            return False
        price_move(s)
        count_move(s)
    if not s.overlaps and _rise(s) > s.limit:
        return False
    shift_pieces(s)
    return _rise(s) <= s.limit


@kernel
def walk(s: State, work: int) -> None:
    """Make moves until the work is done or the goal is met."""
    review = 0
    while s.work < work and s.best_cost > s.goal:
        kind = s.lottery[below(s, len(s.lottery))]
        number = one_of(s, s.choices[kind])
        if not s.faults:
            s.valid_moves += 1
        elif below(s, 100) < s.focus:
            if s.moves >= review:
                review = s.moves + 8 * len(s.values)
                for other in range(len(s.values)):
                    _suspect(s, other)
            culprit = _culprit(s)
            if culprit != NOBODY:
                number, stays = culprit, s.variables[culprit].stays
                if len(stays) and kind != RELANE and kind != GATHER:
                    number = stays[below(s, len(stays))].variable
        s.moves += 1
        s.work += 50
        s.limit = -s.temperature * math.log((below(s, _DRAWS) + 1) / _DRAWS)
        if propose(s, kind, number) and _is_acceptable(s, kind):
            s.climbs[kind] += s.cost + s.table_cost > s.cost_before
            _take(s)
        else:
            _refuse(s)


@kernel
def _finish(s: State) -> None:
    if house(s, 0, -1, len(s.values) + MOST_HOUSINGS):
        price_move(s)
        count_move(s)
        shift_pieces(s)
        _take(s)
    else:
        _refuse(s)


@inlined
def _cheapest(s: State, number: int) -> int:
    variable, best, least = s.variables[number], NOBODY, 0.0
    start = below(s, len(variable.domain))
    for step in range(len(variable.domain)):
        value = s.values[number] = variable.domain[(start + step) % len(variable.domain)]
        faults = variable.faults[value]
        for piece in variable.pieces:
            faults += overlaps_at(s, piece, place_of(s, piece))
        price = s.thrift * variable.prices[value] + s.penalty * faults
        if best == NOBODY or price < least:
            best, least = value, price
    return best


@kernel
def load(s: State) -> None:
    """Go to the assignment that has been written in `values`, and give each unset variable a cheap value."""
    for number in range(len(s.values)):
        change(s, number, s.values[number])
    _finish(s)
    for number in s.hardest_first:
        if s.values[number] == s.variables[number].unset:
            change(s, number, _cheapest(s, number))
            _finish(s)
