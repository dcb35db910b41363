"""Random numbers, bit sets, guards, and the record of a move that lets it be undone."""

from collections.abc import Sequence

from satt.solve.engines.local.kernel.compiling import inlined, kernel
from satt.solve.engines.local.kernel.packed_types import address_of, next_random, word_at
from satt.solve.engines.local.layout import HOLDS, Event, State, Test
from satt.solve.engines.local.packing import WORD, Array

_LIKELY_GAIN = 5  # what a move that adds a violation may save in cost, in temperatures


@inlined
def below(s: State, count: int) -> int:
    s.random = next_random(s.random)
    return ((s.random >> 33) & 0x7FFFFFFF) * count >> 31


@inlined
def exponential(s: State) -> float:
    """A draw from the exponential distribution, by a table. It has no memory, so its tail is a second draw."""
    index, total = below(s, len(s.exponentials)), 0.0
    while not index:
        index, total = below(s, len(s.exponentials)), total + s.exponentials[0]
    return total + s.exponentials[index]


@inlined
def one_of(s: State, items: Sequence[int]) -> int:
    return items[below(s, len(items))]


@inlined
def has(bits: Array, index: int) -> bool:
    word: int = bits[index >> 6]
    return word >> (index & 63) & 1 != 0


@inlined
def flip(bits: Array, index: int) -> None:
    bits[index >> 6] ^= 1 << (index & 63)


@inlined
def put(s: State, words: Array | list[int], index: int, content: int) -> None:
    """Write a word so that `undo` restores it."""
    count = s.trail_count
    s.trail[count] = address_of(words) + WORD * index
    s.trail[count + 1] = words[index]
    s.trail_count = count + 2
    words[index] = content


@inlined
def undo(s: State) -> None:
    count = s.trail_count
    while count:
        count -= 2
        word_at(s.trail[count])[0] = s.trail[count + 1]


@inlined
def change(s: State, variable: int, value: int) -> None:
    """Make a new value part of the move. Its effects are worked out later."""
    if not has(s.moved_set, variable):
        flip(s.moved_set, variable)
        s.moved[s.moved_count] = variable
        s.moved_count += 1
    s.values[variable] = value


@inlined
def may_add_violations(s: State) -> bool:
    """Whether a move that adds a violation is worth pricing: it may mend another, or the penalty is within reach."""
    return s.penalty < s.limit + _LIKELY_GAIN * s.temperature or (
        s.violations > 0 and has(s.conflicted_set, s.moved[0])
    )


@kernel
def _passes(guard: Sequence[Test], values: Array) -> bool:
    at = len(guard) - 1
    while at >= 0:
        test = guard[at]
        at = test.passed if has(test.truth, values[test.first] * test.stride + values[test.second]) else test.failed
    return at == HOLDS


@inlined
def holds(guard: Sequence[Test], values: Array) -> bool:
    return len(guard) == 0 or _passes(guard, values)


@inlined
def place_of(s: State, event: Event) -> int:
    """The index of the cells that an event should occupy. The last, for `unset`, has none."""
    return int(s.values[event.variable]) if holds(event.guard, s.values) else len(event.cells) - 1
