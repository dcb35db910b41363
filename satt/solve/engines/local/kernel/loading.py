"""Goes to a given assignment, as one large move."""

from satt.solve.engines.local.kernel.basics import below, change, place_of
from satt.solve.engines.local.kernel.compiling import inlined, kernel
from satt.solve.engines.local.kernel.conflict_graph import overlaps_at
from satt.solve.engines.local.kernel.moves import is_full
from satt.solve.engines.local.kernel.outcomes import force_move
from satt.solve.engines.local.kernel.overlaps import attend
from satt.solve.engines.local.kernel.tallies import count_move
from satt.solve.engines.local.layout import NOBODY, State


@inlined
def _cheapest(s: State, number: int) -> int:
    variable, best, least = s.variables[number], NOBODY, 0.0
    start = below(s, len(variable.domain))
    for step in range(len(variable.domain)):
        value = s.values[number] = variable.domain[(start + step) % len(variable.domain)]
        violations = variable.violations[value]
        for event in variable.events:
            violations += overlaps_at(s, event, place_of(s, event))
        price = s.cost_weight * variable.prices[value] + s.penalty * (violations + is_full(s, number, value))
        for request in variable.requests:
            overlaps = s.all_overlaps[request.overlaps]
            price += (s.penalty if overlaps.hard else s.cost_weight * overlaps.weight) * attend(s, request, value, 0)
        if best == NOBODY or price < least:
            best, least = value, price
    return best


@kernel
def load(s: State) -> None:
    """Go to the assignment that has been written in `values`, and give each unset variable a cheap value."""
    # The first time, this charges the accounts for their empty counters, which no refusal may undo.
    count_move(s)
    s.cost_before, s.violations_before, s.trail_count = s.cost, s.violations, 0
    for number in range(len(s.values)):
        change(s, number, s.values[number])
    force_move(s)
    for number in s.hardest_first:
        if s.values[number] == s.variables[number].unset:
            change(s, number, _cheapest(s, number))
            force_move(s)
