"""The Metropolis loop at one temperature: proposes a move, prices it in stages, and accepts it or undoes it."""

from satt.solve.engines.local.kernel.basics import below, may_add_violations, undo
from satt.solve.engines.local.kernel.compiling import inlined, kernel
from satt.solve.engines.local.kernel.conflict_graph import shift_events
from satt.solve.engines.local.kernel.min_conflicts import note_conflicted, pick_variable
from satt.solve.engines.local.kernel.moves import changes_resources, propose
from satt.solve.engines.local.kernel.resources import find_resources, keep_resources
from satt.solve.engines.local.kernel.shared_resources import choose_shared_resources
from satt.solve.engines.local.kernel.tables import price_move, update_prices
from satt.solve.engines.local.kernel.tallies import count_move
from satt.solve.engines.local.kernel.weights import weight_of
from satt.solve.engines.local.layout import State

_FULLY_PRICED = 32  # one move in so many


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
def _delta(s: State) -> float:
    cost, violations = s.cost + s.table_cost - s.cost_before, s.violations + s.table_violations - s.violations_before
    return s.cost_weight * cost + s.penalty * violations + s.weighting * (s.weight_change + s.table_weight_change)


@inlined
def _possible_saving(s: State) -> float:
    """What new resources could save the moved variables."""
    saving = 0.0
    for index in range(s.moved_count):
        for number in s.variables[s.moved[index]].resources:
            variable, resource = s.variables[number], s.values[number]
            saving += s.cost_weight * variable.prices[resource] + s.penalty * variable.violations[resource]
            saving += s.weighting * weight_of(s, number, number) if variable.violations[resource] else 0
    return saving


@inlined
def _is_hopeless(s: State) -> bool:
    """Whether the tables have risen by more than the rest is likely to save. Some are priced anyway, to learn that."""
    rise = s.cost_weight * (s.table_cost - s.most_saved * s.moved_count)
    return not s.violations and s.moves % _FULLY_PRICED != 0 and rise > s.limit + _possible_saving(s)


@inlined
def is_acceptable(s: State, kind: int) -> bool:
    """Price the move, leaving for last the stages that seldom lower the price."""
    forced = s.moved_count if changes_resources(kind) else 0
    price_move(s)
    if s.table_violations > 0 and not may_add_violations(s):
        return False
    if _is_hopeless(s):
        return False
    cost = s.cost + s.table_cost
    count_move(s)
    if s.has_switches and not forced and choose_shared_resources(s):
        price_move(s)
    s.most_saved = max(s.most_saved, (cost - s.cost - s.table_cost) / s.moved_count)
    if s.overlaps:
        shift_events(s)
    if _delta(s) > (s.limit if forced else s.slack * s.limit + _possible_saving(s)):
        return False
    if s.has_resources:
        keep_resources(s, forced)
        if not find_resources(s):
            return False
        price_move(s)
        count_move(s)
    if not s.overlaps and _delta(s) > s.limit:
        return False
    shift_events(s)
    return _delta(s) <= s.limit


@inlined
def _exponential(s: State) -> float:
    """A draw from the exponential distribution, by a table. It has no memory, so its tail is a second draw."""
    index, total = below(s, len(s.exponentials)), 0.0
    while not index:
        index, total = below(s, len(s.exponentials)), total + s.exponentials[0]
    return total + s.exponentials[index]


@inlined
def _attempt(s: State, kind: int) -> None:
    s.moves += 1
    s.valid_moves += not s.violations
    s.work += 50
    s.limit = s.temperature * _exponential(s)
    if propose(s, kind, pick_variable(s, kind)) and is_acceptable(s, kind):
        s.uphill[kind] += s.cost + s.table_cost > s.cost_before
        accept(s)
    else:
        reject(s)


@kernel
def run_moves(s: State, work: int) -> None:
    """Make moves until the work is done or the goal is met. The kinds take turns, each for its share of the work."""
    while s.work < work and s.best_cost > s.goal:
        for kind in range(len(s.shares)):
            until = s.work + s.shares[kind] - s.overruns[kind]
            while s.work < until:
                s.tries[kind] += 1
                _attempt(s, kind)
            s.overruns[kind] = s.work - until
