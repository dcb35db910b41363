"""A circuit as the rows of an integer linear program."""

from array import array
from collections.abc import Sequence
from math import inf

from satt.encode.circuit import TRUE, Circuit, Literals, Pause, Terms, total

MOST_ENTRIES = 4_000_000

# A coefficient for each column, where column TRUE is the constant 1.
Expression = dict[int, int]


class Linear(Circuit):
    """Row i has `entries[starts[i]:starts[i + 1]]` in those `columns`; column j is from 0 to `uppers[j]`."""

    def __init__(self, pause: Pause | None = None, limit: int = MOST_ENTRIES) -> None:
        super().__init__(limit, pause)
        self.starts, self.columns, self.entries = array("i", [0]), array("i"), array("d")
        self.lows, self.highs, self.uppers = array("d"), array("d"), array("d")
        self._column_of: dict[int, int] = {}
        self._sums: dict[int, list[int]] = {}
        # What is known of literals that exclude each other, or pay if they do not, makes their disjunction tighter.
        self._cliques: dict[int, set[int]] = {}
        self._overlaps: dict[frozenset[int], int] = {}

    def objective(self) -> tuple[list[int], int]:
        """The cost of each column, and the constant."""
        expression = self.expression(list(self.costs.items()))
        constant = self.offset + expression.pop(TRUE, 0)
        by_column = {self._column(variable): cost for variable, cost in expression.items()}
        return [by_column.get(column, 0) for column in range(len(self.uppers))], constant

    def strength(self, literal: int, solution: Sequence[float]) -> float:
        return sum(
            size
            * (1 if variable == TRUE else solution[self._column_of[variable]] if variable in self._column_of else 0)
            for variable, size in self.expression([(literal, 1)]).items()
        )

    def expression(self, terms: Terms) -> Expression:
        expression = {TRUE: 0}
        pending = list(terms)
        while pending:
            literal, size = pending.pop()
            if literal < 0:
                expression[TRUE] += size
                literal, size = -literal, -size
            if literal in self._sums:
                pending += [(part, size) for part in self._sums[literal]]
            else:
                expression[literal] = expression.get(literal, 0) + size
        return expression

    def choice(self, count: int) -> tuple[list[int], list[int]]:
        literals = [TRUE] if count == 1 else [self.new() for _ in range(count)]
        self.exactly(literals, 1)
        return literals, []

    def exactly(self, literals: Sequence[int], count: int) -> None:
        self._add_row([(literal, 1) for literal in literals], count, count)

    def _add_clause(self, literals: list[int]) -> None:
        self._add_row([(literal, 1) for literal in literals], 1, inf)

    def _define_any(self, literals: list[int], exclusive: bool) -> int:
        gate = self.new()
        if exclusive or set.intersection(*(self._cliques.get(literal, set()) for literal in literals)):
            self._sums[gate] = literals
            return gate
        for literal in literals:
            self._add_clause([gate, -literal])
        self._add_clause([-gate, *literals])
        if (excess := self._overlaps.get(frozenset(literals))) is not None:
            self._add_row([*((literal, 1) for literal in literals), (gate, -1), (excess, -1)], -inf, 0)
        return gate

    def _add_limit(self, terms: Terms, bound: int, unless: Literals) -> None:
        if bound == 1 and not unless:
            for literal, _ in terms:
                self._cliques.setdefault(literal, set()).add(len(self.lows))
        self._add_row([*terms, *((literal, bound - total(terms)) for literal in unless)], -inf, bound)

    def _add_excess(self, weight: int, terms: Terms, bound: int) -> None:
        excess = self.new()
        self.uppers[self._column(excess)] = total(terms) - bound
        self._add_row([*terms, (excess, -1)], -inf, bound)
        self.charge(weight, excess)
        if bound == 1:
            self._overlaps[frozenset(literal for literal, _ in terms)] = excess

    def _add_row(self, terms: Terms, low: float, high: float) -> None:
        expression = self.expression(terms)
        constant = expression.pop(TRUE)
        for variable, size in expression.items():
            if size:
                self.columns.append(self._column(variable))
                self.entries.append(size)
        self.starts.append(len(self.columns))
        self.lows.append(low - constant)
        self.highs.append(high - constant)
        self.size = len(self.columns) + len(self.lows)
        self.spend(2 + len(expression) // 3)

    def _column(self, variable: int) -> int:
        if variable not in self._column_of:
            self._column_of[variable] = len(self.uppers)
            self.uppers.append(1)
        return self._column_of[variable]
