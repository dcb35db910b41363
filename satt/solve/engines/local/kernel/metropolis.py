"""The Metropolis loop at one temperature: proposes a move, prices it in stages, and accepts it or undoes it."""

from satt.solve.engines.local.kernel.basics import exponential, may_add_violations
from satt.solve.engines.local.kernel.compiling import inlined, kernel
from satt.solve.engines.local.kernel.conflict_graph import shift_events
from satt.solve.engines.local.kernel.min_conflicts import pick_variable
from satt.solve.engines.local.kernel.moves import changes_resources, propose
from satt.solve.engines.local.kernel.outcomes import accept, delta, reject
from satt.solve.engines.local.kernel.reinsertion import reinsert
from satt.solve.engines.local.kernel.resources import find_resources, keep_resources
from satt.solve.engines.local.kernel.rests import rest
from satt.solve.engines.local.kernel.shared_resources import choose_shared_resources
from satt.solve.engines.local.kernel.tables import is_mostly_in_pairs, price_move
from satt.solve.engines.local.kernel.tallies import count_move
from satt.solve.engines.local.kernel.weights import weight_of
from satt.solve.engines.local.layout import REINSERT, State

# Most moves that add much in unguarded tables are in vain, but one in so many is tried, as the rest may make up for it.
_UNSCREENED = 16
_LOCAL_HEAT = 0.1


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
def _other_violations(s: State) -> int:
    """The most that the move can mend beside overlaps and unguarded tables."""
    weights = 0
    for index in range(s.moved_count):
        weights += s.other_violations[s.moved[index]]
    return weights


@inlined
def is_acceptable(s: State, kind: int) -> bool:
    """Price the move, leaving for last the stages that seldom lower the price."""
    forced = s.moved_count if changes_resources(kind) else 0
    price_move(s)
    if s.table_violations > 0 and not may_add_violations(s):
        return False
    if s.is_screened and s.table_cost > s.limit + _possible_saving(s):
        return False
    if s.weighting:
        shift_events(s)
        if delta(s) > s.limit + _possible_saving(s) + s.weighting * _other_violations(s):
            return False
    count_move(s)
    if s.has_switches and not forced and choose_shared_resources(s):
        price_move(s)
    if s.overlaps:
        shift_events(s)
    if delta(s) > (s.limit if forced else s.slack * s.limit + _possible_saving(s)):
        return False
    if s.has_resources:
        keep_resources(s, forced)
        if not find_resources(s):
            return False
        price_move(s)
        count_move(s)
    if not s.overlaps and delta(s) > s.limit:
        return False
    shift_events(s)
    return delta(s) <= s.limit


@inlined
def _attempt(s: State, kind: int) -> None:
    s.moves += 1
    s.valid_moves += not s.violations
    s.work += 50
    s.limit = s.temperature * exponential(s)
    number = pick_variable(s, kind)
    # A screen would tilt the search against the other rules, wherever they have much to say.
    s.is_screened = not s.violations and s.moves % _UNSCREENED != 0 and is_mostly_in_pairs(s.variables[number])
    if s.weighting:
        # Where no move mends a violation, its growing weight heats the search around it.
        s.limit *= 1 + _LOCAL_HEAT * s.weighting * (s.other_violations[number] + s.pair_violations[number])
    if kind == REINSERT:
        reinsert(s, number)
    elif propose(s, kind, number) and is_acceptable(s, kind):
        s.uphill[kind] += s.cost + s.table_cost > s.cost_before
        accept(s)
        rest(s, number, True)
    else:
        reject(s)
        rest(s, number, False)


@kernel
def run_moves(s: State, work: int) -> None:
    """Make moves until the work is done or the goal is met. The kinds take turns, each for its share of the work."""
    while s.work < work and s.best_cost > s.goal:
        for kind in range(len(s.shares)):
            until = s.work + s.shares[kind] - s.overruns[kind]
            while s.work < until and s.best_cost > s.goal:
                s.tries[kind] += 1
                _attempt(s, kind)
            s.overruns[kind] = s.work - until
