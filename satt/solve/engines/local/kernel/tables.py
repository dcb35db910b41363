"""Unguarded tables. Each variable knows the price of each of its values, so only a move that is taken costs much."""

from satt.solve.engines.local.kernel.basics import has
from satt.solve.engines.local.kernel.compiling import inlined, kernel
from satt.solve.engines.local.kernel.packed_types import count_bits, lowest_bit, without_lowest
from satt.solve.engines.local.kernel.weights import weight_of
from satt.solve.engines.local.layout import Neighbour, State, Variable


@inlined
def is_mostly_in_pairs(variable: Variable) -> bool:
    return len(variable.neighbours) > 2 * (len(variable.uses) + len(variable.switches) + len(variable.timings))


@inlined
def _correct(s: State, neighbour: Neighbour, old: int, new: int) -> None:
    """Both variables of a pair have moved, but each one's prices took the other to stay."""
    was, now = s.before[neighbour.variable], s.values[neighbour.variable]
    for pair in neighbour.pairs:
        amounts, old_row, new_row = pair.amounts, old * pair.stride, new * pair.stride
        error = amounts[new_row + now] - amounts[new_row + was] - amounts[old_row + now] + amounts[old_row + was]
        if pair.hard:
            s.table_violations += error
        else:
            s.table_cost += pair.weight * error
    s.work += 12


@inlined
def broken(neighbour: Neighbour, own: int, other: int) -> int:
    count = 0
    for pair in neighbour.pairs:
        count += pair.hard * pair.amounts[own * pair.stride + other]
    return count


@kernel
def _weight_change(s: State, number: int) -> int:
    variable, old, new = s.variables[number], s.before[number], s.values[number]
    change = (int(has(variable.domain_set, old)) - int(has(variable.domain_set, new))) * weight_of(s, number, number)
    if variable.violations[old] or variable.violations[new] or s.moved_count > 1:
        s.work += 4 * len(variable.neighbours)
        for neighbour in variable.neighbours:
            other = neighbour.variable
            if other > number or not has(s.moved_set, other):
                more = broken(neighbour, new, s.values[other]) - broken(neighbour, old, s.before[other])
                change += more * weight_of(s, number, other) if more else 0
    return change


@kernel
def price_move(s: State) -> None:
    s.table_cost = s.table_violations = s.table_weight_change = 0
    for index in range(s.moved_count):
        number = s.moved[index]
        variable, old, new = s.variables[number], s.before[number], s.values[number]
        s.table_cost += variable.prices[new] - variable.prices[old]
        s.table_violations += variable.violations[new] - variable.violations[old]
        s.table_weight_change += _weight_change(s, number) if s.weighting else 0
        s.work += 10
        for word in variable.neighbour_set:
            both = word.mask & s.moved_set[word.position]
            while both:
                rank = word.rank + count_bits(word.mask & ~(-1 << lowest_bit(both)))
                _correct(s, variable.neighbours[rank], old, new)
                both = without_lowest(both)


@kernel
def update_prices(s: State, number: int) -> None:
    """Tell a variable's neighbours that its move has been taken."""
    old, new = s.before[number], s.values[number]
    for neighbour in s.variables[number].neighbours:
        other = s.variables[neighbour.variable]
        for pair in neighbour.pairs:
            prices = other.violations if pair.hard else other.prices
            amounts, weight, old_row, new_row = pair.amounts, pair.weight, old * pair.stride, new * pair.stride
            for value in range(pair.stride):
                prices[value] += weight * (amounts[new_row + value] - amounts[old_row + value])
            s.work += 10 + pair.stride // 2
