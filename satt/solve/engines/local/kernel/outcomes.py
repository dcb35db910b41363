"""Ends the move that is under way, by keeping it or by undoing it."""

from satt.solve.engines.local.kernel.basics import undo
from satt.solve.engines.local.kernel.compiling import inlined, kernel
from satt.solve.engines.local.kernel.min_conflicts import note_conflicted
from satt.solve.engines.local.kernel.tables import update_prices
from satt.solve.engines.local.layout import State


@inlined
def _forget_move(s: State) -> None:
    for index in range(s.moved_count):
        s.moved_set[s.moved[index] >> 6] = 0
    s.work += 2 * s.trail_count + 8 * s.moved_count
    s.moved_count = s.trail_count = s.table_cost = s.table_violations = s.weight_change = s.table_weight_change = 0


@kernel
def accept(s: State) -> None:
    s.cost += s.table_cost
    s.violations += s.table_violations
    s.cost_before, s.violations_before, s.overlaps_before = s.cost, s.violations, s.overlaps
    for index in range(s.moved_count):
        number = s.moved[index]
        update_prices(s, number)
        s.before[number] = s.values[number]
    if s.violations:
        for index in range(s.moved_count):
            note_conflicted(s, s.moved[index])
    elif s.cost < s.best_cost:
        s.best_cost = s.cost
        for number in range(len(s.values)):
            s.best[number] = s.values[number]
        s.work += len(s.values) // 4
    _forget_move(s)


@inlined
def reject(s: State) -> None:
    undo(s)
    for index in range(s.moved_count):
        number = s.moved[index]
        s.values[number] = s.counted[number] = s.before[number]
    s.cost, s.violations, s.overlaps = s.cost_before, s.violations_before, s.overlaps_before
    _forget_move(s)
