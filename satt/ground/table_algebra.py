"""Reshapes tables. Each result is computed once and shared, as thousands of tables have the same amounts."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from math import gcd, prod

from satt.ground.domain_store import Amounts, DomainStore
from satt.ground.formula import AllOf, AnyOf, Formula, all_of, bits, holds, mask_of, renamed, variables_in
from satt.ground.primitives import Table

# The most entries that a guard is turned into.
LARGEST_TABLE = 20_000
_SPARSE = 8  # times more values than a domain has
# Stands for amounts that are all zero.
_NOTHING: Amounts = ()


class TableAlgebra:
    def __init__(self, store: DomainStore) -> None:
        self.store = store
        self._known: dict[Hashable, Amounts] = {}
        self._zeros: dict[int, int] = {}
        self._lowered: dict[tuple[int, int], tuple[int, Amounts | None]] = {}
        # Keys hold the ids of amounts, so those have to outlive the caches.
        self._alive: dict[int, Amounts] = {}

    def normalise(self, table: Table) -> Iterator[Table]:
        """Equal tables with no decided variable, their variables in order, and as much of the guard as fits inside."""
        guard = self.store.narrow(table.guard)
        if guard is False:
            return
        if table.weight is None and isinstance(guard, AnyOf):
            for part in guard.parts:
                yield from self.normalise(Table(table.origin, None, part, table.variables, table.amounts))
            return
        variables, amounts = self._without_decided(table.variables, table.amounts)
        if guard is not True:
            wanted = tuple(sorted({*variables, *variables_in(guard)}))
            if len(wanted) == 1 or (len(wanted) == 2 and prod(map(self.store.size, wanted)) <= LARGEST_TABLE):
                variables, amounts, guard = wanted, self.guarded(wanted, guard, variables, amounts), True
            elif variables:
                guard, amounts = self._partly_guarded(guard, variables, amounts)
        if amounts is not _NOTHING:
            unchanged = guard is table.guard and amounts is table.amounts
            yield table if unchanged else Table(table.origin, table.weight, guard, variables, amounts)

    def zeros(self, amounts: Amounts) -> int:
        """The mask of the values that cost nothing in a table of one variable."""
        if id(amounts) not in self._zeros:
            self._zeros[self._id(amounts)] = mask_of(not amount for amount in amounts[0])
        return self._zeros[id(amounts)]

    def added(self, tables: Sequence[Table]) -> tuple[int, Amounts]:
        """The sum of tables over the same variables, as a weight and amounts. Hard ones count 1 each."""
        if len(tables) == 1:
            return tables[0].weight or 1, tables[0].amounts
        weights: dict[int, int] = defaultdict(int)
        for table in tables:
            weights[self._id(table.amounts)] += table.weight or 1
        common = gcd(*weights.values())
        if len(weights) == 1:
            return common, tables[0].amounts
        terms = [(self._alive[key], weight // common) for key, weight in weights.items()]

        def rows() -> Iterator[Iterable[int]]:
            for index in range(len(tables[0].amounts)):
                scaled = ([weight * amount for amount in amounts[index]] for amounts, weight in terms)
                yield map(sum, zip(*scaled, strict=True))

        return common, self._make(("sum", frozenset((id(each), weight) for each, weight in terms)), rows)

    def lowered(self, amounts: Amounts, domain: int) -> tuple[int, Amounts | None]:
        """The least amount in the domain, and the amounts above that: None if there are none."""
        key = (self._id(amounts), domain)
        if key not in self._lowered:
            least = min(amounts[0][value] for value in bits(domain))
            above = tuple(amount - least if domain >> value & 1 else 0 for value, amount in enumerate(amounts[0]))
            self._lowered[key] = least, self.store.share((above,)) if any(above) else None
        return self._lowered[key]

    def _without_decided(self, variables: tuple[int, ...], amounts: Amounts) -> tuple[tuple[int, ...], Amounts]:
        if len(variables) == 2:
            first, second = variables
            if (self.store.fixed(second) is not None, first) > (self.store.fixed(first) is not None, second):
                first, second, original = second, first, amounts
                amounts = self._make(("transposed", self._id(original)), lambda: zip(*original, strict=True))
            variables = (first, second)
            if (value := self.store.fixed(first)) is not None and amounts is not _NOTHING:
                grid = amounts
                variables, amounts = (second,), self._make(("row", self._id(grid), value), lambda: [grid[value]])
        if len(variables) == 1 and (last := self.store.fixed(variables[0])) is not None and amounts is not _NOTHING:
            return (), self.store.share(((amounts[0][last],),)) if amounts[0][last] else _NOTHING
        return variables, amounts

    def _partly_guarded(self, guard: Formula, variables: tuple[int, ...], amounts: Amounts) -> tuple[Formula, Amounts]:
        parts = guard.parts if isinstance(guard, AllOf) else (guard,)
        inside = [part for part in parts if set(variables_in(part)).issubset(variables)]
        if not inside:
            return guard, amounts
        outside = all_of(part for part in parts if part not in inside)
        return outside, self.guarded(variables, all_of(inside), variables, amounts)

    def guarded(self, wanted: tuple[int, ...], guard: Formula, variables: tuple[int, ...], amounts: Amounts) -> Amounts:
        """A table over the `wanted` variables: these amounts where the guard holds. Empty if all are zero."""
        if amounts is _NOTHING:
            return amounts
        sizes = tuple(map(self.store.size, wanted))
        places = tuple(map(wanted.index, variables))
        shape = renamed(guard, wanted.index)
        # A small domain is quicker to fill in than all values are, but its table cannot be shared with others.
        own = zip(map(self.store.domains.__getitem__, wanted), sizes, strict=True)
        domains = tuple([domain if _SPARSE * domain.bit_count() < size else (1 << size) - 1 for domain, size in own])

        def entry(*values: int) -> int:
            first, second = (0, 0, *(values[place] for place in places))[-2:]
            return amounts[first][second] if holds(shape, values) else 0

        def rows() -> Iterable[Iterable[int]]:
            zeros = (0,) * sizes[-1]
            for first in [()] if len(sizes) == 1 else [(each,) for each in range(sizes[0])]:
                row = list(zeros) if not first or domains[0] >> first[0] & 1 else None
                for last in bits(domains[-1]) if row else ():
                    row[last] = entry(*first, last)  # type: ignore[index]
                yield row or zeros

        return self._make(("guarded", shape, sizes, domains, places, self._id(amounts)), rows)

    def _make(self, key: Hashable, rows: Callable[[], Iterable[Iterable[int]]]) -> Amounts:
        if key not in self._known:
            amounts = tuple(map(tuple, rows()))
            self._known[key] = self.store.share(amounts) if any(map(any, amounts)) else _NOTHING
        return self._known[key]

    def _id(self, amounts: Amounts) -> int:
        self._alive[id(amounts)] = amounts
        return id(amounts)
