"""Clashes without resources, merged into one conflict graph of events. Each pair that overlaps is a violation."""

from satt.solve.engines.local.kernel.basics import has, place_of, put
from satt.solve.engines.local.kernel.compiling import inlined, kernel
from satt.solve.engines.local.kernel.packed_types import count_bits, lowest_bit, without_lowest
from satt.solve.engines.local.kernel.weights import raise_weight, weight_of
from satt.solve.engines.local.layout import WEIGHT_STEP, Event, State, Word


@inlined
def conflicts_at(s: State, event: Event, place: int, word: Word) -> int:
    """Those of one word of an event's conflicts that it would overlap."""
    present = 0
    for cell in event.cells[place]:
        present |= s.present[cell * s.event_words + word.position]
    return present & word.mask


@inlined
def lowest_variable(s: State, word: Word, conflicts: int) -> int:
    return int(s.event_variables[word.position * 64 + lowest_bit(conflicts)])


@kernel
def overlaps_at(s: State, event: Event, place: int) -> int:
    count = 0
    for word in event.conflicts:
        count += count_bits(conflicts_at(s, event, place, word))
    s.work += 3 * len(event.conflicts)
    return count


@inlined
def overlap_weight(s: State, first: int, second: int) -> int:
    return weight_of(s, first, second) + int(s.variable_weights[first] + s.variable_weights[second])


@kernel
def weighed_overlaps(s: State, event: Event, place: int, sign: int) -> int:
    """How many it overlaps. Their weights go into the move's change, with the sign."""
    count = 0
    for word in event.conflicts:
        conflicts = conflicts_at(s, event, place, word)
        while conflicts:
            count += 1
            s.weight_change += sign * overlap_weight(s, event.variable, lowest_variable(s, word, conflicts))
            conflicts = without_lowest(conflicts)
    s.work += 4 * len(event.conflicts)
    return count


@kernel
def raise_overlap_weights(s: State, event: Event) -> None:
    for word in event.conflicts:
        conflicts = conflicts_at(s, event, s.places[event.number], word)
        while conflicts:
            raise_weight(s, event.variable, lowest_variable(s, word, conflicts), 1)
            s.variable_weights[event.variable] += WEIGHT_STEP // 4
            conflicts = without_lowest(conflicts)


@kernel
def is_blocked(s: State, variable: int) -> bool:
    """Whether a variable's new value puts it in the way of one that has not moved."""
    s.work += 20
    for event in s.variables[variable].events:
        place = place_of(s, event)
        for word in event.conflicts:
            conflicts = conflicts_at(s, event, place, word)
            while conflicts:
                if not has(s.moved_set, lowest_variable(s, word, conflicts)):
                    return True
                conflicts = without_lowest(conflicts)
    return False


@inlined
def _toggle(s: State, event: Event, place: int) -> None:
    for cell in event.cells[place]:
        at = cell * s.event_words + (event.number >> 6)
        put(s, s.present, at, s.present[at] ^ 1 << (event.number & 63))


@kernel
def shift_events(s: State) -> None:
    """Bring the moved variables' events to their new places: first lift them all, then set them down."""
    overlaps = s.overlaps
    for index in range(s.moved_count):
        for event in s.variables[s.moved[index]].events:
            old = s.places[event.number]
            if old != place_of(s, event):
                if overlaps:
                    overlaps -= weighed_overlaps(s, event, old, -1) if s.weighting else overlaps_at(s, event, old)
                _toggle(s, event, old)
                put(s, s.places, event.number, len(event.cells) - 1)
    for index in range(s.moved_count):
        for event in s.variables[s.moved[index]].events:
            new = place_of(s, event)
            if new != s.places[event.number]:
                overlaps += weighed_overlaps(s, event, new, 1) if s.weighting else overlaps_at(s, event, new)
                _toggle(s, event, new)
                put(s, s.places, event.number, new)
    s.violations += overlaps - s.overlaps
    s.overlaps = overlaps
