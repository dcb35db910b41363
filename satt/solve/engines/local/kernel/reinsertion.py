"""Guided ejection search: a meeting goes where it displaces least, and whatever is in its way is unset.

A meeting that stays unset gains weight, until it outweighs those in its way.
"""

from satt.solve.engines.local.kernel.basics import below, change, exponential, has, place_of
from satt.solve.engines.local.kernel.compiling import inlined, kernel
from satt.solve.engines.local.kernel.conflict_graph import conflicts_at, lowest_variable
from satt.solve.engines.local.kernel.min_conflicts import is_conflicted, raise_weights
from satt.solve.engines.local.kernel.outcomes import delta, force_move, reject, work_out
from satt.solve.engines.local.kernel.packed_types import without_lowest
from satt.solve.engines.local.kernel.tables import broken
from satt.solve.engines.local.kernel.weights import raise_weight, weight_of
from satt.solve.engines.local.layout import NO_COST, NOBODY, State

_UNIT = 1024  # prices are whole numbers, of which a violation has so many
_PATIENCE = 12  # the tries of an unset variable, for each rise of its weight


@inlined
def _weight(s: State, number: int) -> int:
    return int(_UNIT * (s.penalty + s.weighting * weight_of(s, number, number)))


@inlined
def _eject(s: State, number: int, is_trial: bool) -> int:
    if has(s.moved_set, number):
        return 0
    if not is_trial:
        change(s, number, s.variables[number].unset)
    s.work += 6
    return _weight(s, number)


@inlined
def _clear_the_way(s: State, number: int, is_trial: bool) -> int:
    variable, value, weights = s.variables[number], s.values[number], 0
    for event in variable.events:
        place = place_of(s, event)
        s.work += 4 + 2 * len(event.conflicts)
        for word in event.conflicts:
            conflicts = conflicts_at(s, event, place, word)
            while conflicts:
                weights += _eject(s, lowest_variable(s, word, conflicts), is_trial)
                conflicts = without_lowest(conflicts)
    if variable.violations[value]:
        s.work += 3 * len(variable.neighbours)
        for neighbour in variable.neighbours:
            if broken(neighbour, value, s.values[neighbour.variable]):
                weights += _eject(s, neighbour.variable, is_trial)
    return weights


@kernel
def _put(s: State, number: int, value: int, is_trial: bool) -> int:
    """Give a lifted variable and its ties their values. Returns the weight of the ejected, whom a trial leaves be."""
    variable = s.variables[number]
    s.values[number] = value
    for tie in variable.ties:
        if tie.values[value] == NOBODY:
            return NO_COST
        s.values[tie.variable] = tie.values[value]
    weights = _clear_the_way(s, number, is_trial)
    for tie in variable.ties:
        weights += _clear_the_way(s, tie.variable, is_trial)
    return weights


@inlined
def _lift(s: State, number: int) -> None:
    change(s, number, s.variables[number].unset)
    for tie in s.variables[number].ties:
        change(s, tie.variable, s.variables[tie.variable].unset)


@inlined
def _estimate(s: State, number: int) -> None:
    """Price each value by what it ejects."""
    variable = s.variables[number]
    _lift(s, number)
    for index in range(len(variable.domain)):
        value, noise = variable.domain[index], int(_UNIT * s.temperature * exponential(s))
        s.noises[index] = noise
        s.estimates[index] = _put(s, number, value, True) + noise + int(_UNIT * s.cost_weight * variable.prices[value])
    reject(s)


@inlined
def _most_promising(s: State, count: int) -> int:
    at = 0
    for index in range(count):
        if s.estimates[index] < s.estimates[at]:
            at = index
    s.work += count
    return at


@inlined
def _place_best(s: State, number: int, must: bool) -> None:
    """Work out in full the values whose estimates might beat the best, and take that unless staying unset is."""
    variable, unset = s.variables[number], _weight(s, number)
    for tie in variable.ties:
        unset += _weight(s, tie.variable) * (s.values[tie.variable] == s.variables[tie.variable].unset)
    best, least, best_random = NOBODY, NO_COST if must else unset + 1, 0
    at = _most_promising(s, len(variable.domain))
    while s.estimates[at] < least:
        s.estimates[at], random = NO_COST, s.random
        _lift(s, number)
        _put(s, number, variable.domain[at], False)
        price = int(_UNIT * delta(s)) + unset + s.noises[at] if work_out(s) else NO_COST
        if price < least:
            best, least, best_random = variable.domain[at], price, random
        reject(s)
        at = _most_promising(s, len(variable.domain))
    if best != NOBODY:
        # The same random numbers give it the same resources again.
        random, s.random = s.random, best_random
        _lift(s, number)
        _put(s, number, best, False)
        force_move(s)
        s.random = random


@kernel
def reinsert(s: State, number: int) -> None:
    variable, old = s.variables[number], s.values[number]
    if len(variable.bookings):
        return
    s.is_ejecting = 1
    if old != variable.unset:
        _lift(s, number)
        force_move(s)
    _estimate(s, number)
    _place_best(s, number, old != variable.unset)
    s.is_ejecting = 0
    if old == variable.unset:
        raise_weight(s, number, number, not below(s, _PATIENCE))
    elif s.values[number] == old and is_conflicted(s, number):
        raise_weights(s, number)
