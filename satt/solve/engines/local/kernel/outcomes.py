"""Works out the move that is under way, and ends it by keeping it or by undoing it."""

from satt.solve.engines.local.kernel.basics import undo
from satt.solve.engines.local.kernel.compiling import inlined, kernel
from satt.solve.engines.local.kernel.conflict_graph import shift_events
from satt.solve.engines.local.kernel.min_conflicts import note_conflicted
from satt.solve.engines.local.kernel.resources import find_resources, keep_resources
from satt.solve.engines.local.kernel.tables import price_move, update_prices
from satt.solve.engines.local.kernel.tallies import count_move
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


@inlined
def delta(s: State) -> float:
    """What the move adds to that which is minimised, as far as it has been priced."""
    cost, violations = s.cost + s.table_cost - s.cost_before, s.violations + s.table_violations - s.violations_before
    return s.cost_weight * cost + s.penalty * violations + s.weighting * (s.weight_change + s.table_weight_change)


@kernel
def work_out(s: State) -> bool:
    """Find the move its resources, and price all but its overlaps."""
    if s.has_resources:
        keep_resources(s, 0)
        if not find_resources(s):
            return False
    price_move(s)
    count_move(s)
    return True


@kernel
def force_move(s: State) -> None:
    """Keep the move whatever it costs, unless its resources cannot be settled."""
    if work_out(s):
        shift_events(s)
        accept(s)
    else:
        reject(s)
