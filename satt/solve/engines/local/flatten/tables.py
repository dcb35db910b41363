"""Tables become prices, pairs between neighbours, or guarded tables."""

from itertools import pairwise

import numpy as np

from satt.ground.formula import bits, variables_in
from satt.ground.primitives import Table
from satt.solve.engines.local.flatten.builder import StateBuilder, dense, zeros
from satt.solve.engines.local.layout import LONGEST_CHAIN, NOBODY, GuardedTable, Pair, Tie
from satt.solve.engines.local.packing import Array


def add_table(builder: StateBuilder, table: Table) -> None:
    guard = builder.guard(table.guard)
    if guard is None or table.weight == 0:
        return
    most, step = builder.once(("range", id(table.amounts)), lambda: _most_and_step(table))
    builder.allow_for(table.weight, 1 if table.weight is None else most, step)
    if not most:
        return
    if guard:
        variables = table.variables or (variables_in(table.guard)[0],)
        read = list(dict.fromkeys((*variables, *variables_in(table.guard))))
        guarded = GuardedTable(
            guard, variables[0], variables[-1], _pair(builder, table, variables[0]), read, builder.constraint_number()
        )
        for readers in builder.reading(table.guard, *variables):
            readers.tables.append(guarded)
    elif not table.variables:
        builder.start_with(table.weight, 1 if table.weight is None else most)
    elif len(table.variables) == 1:
        builder.readers[table.variables[0]].unary.append((table.weight, table.amounts[0]))
    else:
        for own, other in (table.variables, table.variables[::-1]):
            builder.readers[own].pairs.setdefault(other, []).append(_pair(builder, table, own))


def _most_and_step(table: Table) -> tuple[int, int]:
    amounts = sorted({0}.union(*table.amounts))
    return amounts[-1], min((high - low for low, high in pairwise(amounts)), default=0)


def prices_of(builder: StateBuilder, variable: int) -> tuple[Array, Array]:
    """A variable's prices and violations while all others are unset. They are shared unless a pair will change them."""
    readers, unset, domain = (
        builder.readers[variable],
        builder.unset(variable),
        builder.model.variables[variable].domain,
    )

    def make() -> tuple[Array, Array]:
        prices = zeros(unset + 1)
        inside = np.unpackbits(dense(domain, unset + 1).astype("<i8").view(np.uint8), bitorder="little")
        violations = 1 - inside[: unset + 1].astype(np.int64)
        for weight, amounts in readers.unary:
            if weight is None:
                violations[:unset] += [amount > 0 for amount in amounts]
            else:
                prices[:unset] += weight * np.array(amounts, np.int64)
        return prices, violations

    key = ("prices", unset, domain, *((weight, id(amounts)) for weight, amounts in readers.unary))
    return make() if readers.pairs else builder.once(key, make)


def _pair(builder: StateBuilder, table: Table, own: int) -> Pair:
    hard, count = table.weight is None, len(table.variables)
    turned, size = count == 2 and own != table.variables[0], builder.unset(own) + 1

    def make() -> tuple[int, Array]:
        amounts = np.array([[a > 0 for a in row] for row in table.amounts] if hard else table.amounts, np.int64)
        if count == 2:
            amounts = np.pad(amounts.T if turned else amounts, (0, 1))
            return amounts.shape[1], amounts.ravel()
        return 0, np.append(amounts[0], 0) if count else np.full(size, amounts[0, 0])

    return Pair(table.weight or 1, hard, *builder.once(("pair", id(table.amounts), hard, count, turned, size), make))


def ties_of(builder: StateBuilder, variable: int) -> list[Tie]:
    """The variables whose values follow from this one's through hard tables, as with classes that start together."""
    if not builder.readers[variable].pairs:
        return []
    found = {variable: list(range(builder.unset(variable)))}
    queue = [variable]
    for known in queue:
        for other, pairs in builder.readers[known].pairs.items():
            if other not in found and (values := _following(builder, known, other, pairs)) is not None:
                found[other] = [NOBODY if value == NOBODY else values[value] for value in found[known]]
                queue.append(other)
    return [Tie(other, found[other]) for other in queue[1:LONGEST_CHAIN]]


def _following(builder: StateBuilder, own: int, other: int, pairs: list[Pair]) -> list[int] | None:
    """The other's only value for each of its own, if it never has a choice."""
    first, second = builder.model.variables[own], builder.model.variables[other]
    hard = next((pair for pair in pairs if pair.hard), None)
    if hard is None or first.field != second.field or second.domain.bit_count() == 1 or builder.readers[own].bookings:
        return None

    def make() -> list[int] | None:
        theirs = np.array(list(bits(second.domain)))
        values = [NOBODY] * len(first.values)
        for value in bits(first.domain):
            allowed = theirs[hard.amounts[value * hard.stride + theirs] == 0]
            if len(allowed) > 1:
                return None
            values[value] = int(allowed[0]) if len(allowed) else NOBODY
        return values

    return builder.once(("following", id(hard.amounts), first.domain, second.domain), make)
