"""The domain store: the values left to each variable, and formulas over them in a shared standard form."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from operator import and_, is_, or_
from typing import TypeVar

from satt.ground.formula import AllOf, Among, Formula, Linked, Matrix, all_of, any_of, bits
from satt.ground.primitives import Variable

Amounts = tuple[tuple[int, ...], ...]
Shared = TypeVar("Shared", bound=tuple[object, ...])


class DomainStore:
    """The values left to each variable, and formulas over them.

    `domains` starts as the variables' own and may be narrowed.
    """

    def __init__(self, variables: Sequence[Variable]) -> None:
        self.variables = variables
        self.domains = [variable.domain for variable in variables]
        self._matrices: dict[tuple[int, ...], Matrix] = {}
        self._derived: dict[tuple[object, ...], Matrix] = {}
        self._reach: dict[tuple[Matrix, int], tuple[int, int]] = {}
        self._shared: dict[object, object] = {}

    def size(self, variable: int) -> int:
        return len(self.variables[variable].values)

    def fixed(self, variable: int) -> int | None:
        """The variable's value, if it has only one."""
        domain = self.domains[variable]
        return None if domain & (domain - 1) else domain.bit_length() - 1

    def share(self, value: Shared) -> Shared:
        """The one copy of this tuple, which lives as long as the store, so that its `id` is a safe key."""
        return self._shared.setdefault(value, value)  # type: ignore[return-value]

    def matrix(self, rows: Iterable[int]) -> Matrix:
        key = tuple(rows)
        if key not in self._matrices:
            self._matrices[key] = Matrix(key)
        return self._matrices[key]

    def among(self, variable: int, mask: int) -> Formula:
        domain = self.domains[variable]
        mask &= domain
        return mask == domain or (mask != 0 and Among(variable, mask))

    def linked(self, first: int, second: int, matrix: Matrix) -> Formula:
        if first > second:
            first, second, matrix = second, first, self._transposed(matrix, self.size(second))
        if (value := self.fixed(first)) is not None:
            return self.among(second, matrix.rows[value])
        if (value := self.fixed(second)) is not None:
            return self.among(first, self._transposed(matrix, self.size(second)).rows[value])
        if (key := (matrix, self.domains[first])) not in self._reach:
            rows = [matrix.rows[value] for value in bits(key[1])]
            self._reach[key] = reduce(or_, rows, 0), reduce(and_, rows, -1)
        some, every = (mask & self.domains[second] for mask in self._reach[key])
        return self.among(second, some) if some == every else Linked(first, second, matrix)

    def same(self, first: int, second: int) -> Formula:
        """Two variables of one field have the same value, or are both blank."""
        return self.linked(first, second, self.matrix(1 << value for value in range(self.size(first))))

    def negate(self, formula: Formula) -> Formula:
        if isinstance(formula, bool):
            return not formula
        if isinstance(formula, Among):
            return self.among(formula.variable, ~formula.mask)
        if isinstance(formula, Linked):
            matrix, full = formula.matrix, (1 << self.size(formula.second)) - 1
            opposite = self._derive(("not", matrix, full), lambda: (full ^ row for row in matrix.rows))
            return Linked(formula.first, formula.second, opposite)
        return (any_of if isinstance(formula, AllOf) else all_of)(map(self.negate, formula.parts))

    def narrow(self, formula: Formula) -> Formula:
        """The same formula, less what the domains decide."""
        if isinstance(formula, bool):
            return formula
        if isinstance(formula, Among):
            domain = self.domains[formula.variable]
            is_open = 0 < formula.mask == formula.mask & domain != domain
            return formula if is_open else self.among(formula.variable, formula.mask)
        if isinstance(formula, Linked):
            narrowed = self.linked(formula.first, formula.second, formula.matrix)
            return formula if isinstance(narrowed, Linked) and narrowed.first == formula.first else narrowed
        parts = [self.narrow(part) for part in formula.parts]
        if all(map(is_, parts, formula.parts)):
            return formula
        narrowed = (all_of if isinstance(formula, AllOf) else any_of)(parts)
        return self.narrow(narrowed) if isinstance(narrowed, Among) else narrowed

    def _transposed(self, matrix: Matrix, width: int) -> Matrix:
        def columns() -> list[int]:
            result, alike = [0] * width, defaultdict[int, int](int)
            for index, row in enumerate(matrix.rows):
                alike[row] |= 1 << index
            for row, indices in alike.items():
                for column in bits(row):
                    result[column] |= indices
            return result

        return self._derive(("transposed", matrix, width), columns)

    def _derive(self, key: tuple[object, ...], rows: Callable[[], Iterable[int]]) -> Matrix:
        if key not in self._derived:
            self._derived[key] = self.matrix(rows())
        return self._derived[key]
