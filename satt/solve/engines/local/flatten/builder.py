"""What the flattening of every primitive needs: bit sets, guards, and each variable's growing lists."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from satt.ground.formula import AllOf, Among, Formula, Linked, variables_in
from satt.ground.primitives import Model
from satt.solve.engines.local.layout import (
    FAILS,
    FIRST_TABLE,
    HOLDS,
    Event,
    Grid,
    GuardedTable,
    Leeway,
    Overlaps,
    Pair,
    Request,
    Test,
    TimingOf,
    Use,
    Word,
)
from satt.solve.engines.local.packing import Array

Made = TypeVar("Made")
NOTHING: Array = np.zeros(0, np.int64)


def zeros(count: int) -> Array:
    return np.zeros(count, np.int64)


def words_for(bit_count: int) -> int:
    return (bit_count + 63) // 64


def dense(mask: int, bit_count: int) -> Array:
    return np.frombuffer(mask.to_bytes(8 * words_for(bit_count), "little"), "<i8").astype(np.int64)


def sparse(mask: int) -> list[Word]:
    words, rank, position = [], 0, 0
    while mask:
        skipped = ((mask & -mask).bit_length() - 1) // 64
        mask >>= 64 * skipped
        word = mask & (1 << 64) - 1
        position += skipped
        words.append(Word(position, word - (word >> 63 << 64), rank))
        rank += word.bit_count()
        mask ^= word
    return words


@dataclass(slots=True)
class Readers:
    """What reads one variable."""

    unary: list[tuple[int | None, tuple[int, ...]]] = field(default_factory=list)
    pairs: dict[int, list[Pair]] = field(default_factory=dict)
    tables: list[GuardedTable] = field(default_factory=list)
    timings: list[TimingOf] = field(default_factory=list)
    requests: list[Request] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    bookings: list[Event] = field(default_factory=list)
    resources: dict[int, None] = field(default_factory=dict)
    grid: Grid = field(default=Grid(0, NOTHING, NOTHING, NOTHING))
    uses: list[Use] = field(default_factory=list)
    switches: dict[tuple[int, int], list[list[Use]]] = field(default_factory=dict)
    accounts: list[int] = field(default_factory=list)
    leeways: list[Leeway] = field(default_factory=list)


class StateBuilder:
    """A model on its way to the kernels. `cost` and `violations` are those with every variable unset."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.readers = [Readers() for _ in model.variables]
        self.cost = model.offset
        self.violations = len(model.variables)
        self.most_cost = model.offset
        self.overlaps: list[Overlaps] = []
        self.shortfalls: list[int] = []
        self.steps: set[int] = set()
        self._constraints = 0
        self._made: dict[Hashable, Any] = {}

    def once(self, key: Hashable, make: Callable[[], Made]) -> Made:
        if key not in self._made:
            self._made[key] = make()
        made: Made = self._made[key]
        return made

    def constraint_number(self) -> int:
        self._constraints += 1
        return FIRST_TABLE - self._constraints

    def unset(self, variable: int) -> int:
        return len(self.model.variables[variable].values)

    def start_with(self, weight: int | None, amount: int) -> None:
        if weight is None:
            self.violations += amount
        else:
            self.cost += weight * amount

    def allow_for(self, weight: int | None, amount: int, step: int = 1) -> None:
        """Note a primitive's largest amount and least step, and refuse it if the kernels' sums might overflow."""
        self.most_cost += (weight or 1) * amount
        if weight and step:
            self.steps.add(weight * step)
        if self.most_cost >> 60:
            raise OverflowError

    def guard(self, formula: Formula) -> Sequence[Test] | None:
        """The tests for a formula: none if it always holds, and None if it never does."""
        return () if formula is True else self.once(formula, lambda: self._program(formula))

    def reading(self, formula: Formula, *variables: int) -> list[Readers]:
        return [self.readers[variable] for variable in dict.fromkeys((*variables, *variables_in(formula)))]

    def _program(self, formula: Formula) -> Sequence[Test] | None:
        tests: list[Test] = []
        start = self._branch(formula, HOLDS, FAILS, tests)
        return None if start == FAILS else tests[: start + 1]

    def _branch(self, formula: Formula, passed: int, failed: int, tests: list[Test]) -> int:
        if isinstance(formula, bool) or passed == failed:
            return passed if formula else failed
        if isinstance(formula, Among):
            size = self.unset(formula.variable)
            truth = dense(formula.mask & (1 << size) - 1, size + 1)
            tests.append(Test(formula.variable, 0, formula.variable, truth, passed, failed))
        elif isinstance(formula, Linked):
            stride, rows = self.unset(formula.second) + 1, formula.matrix.rows
            truth = self.once((formula.matrix, stride), lambda: _joined(rows, stride))
            tests.append(Test(formula.first, stride, formula.second, truth, passed, failed))
        else:
            for part in reversed(formula.parts):
                if isinstance(formula, AllOf):
                    passed = self._branch(part, passed, failed, tests)
                else:
                    failed = self._branch(part, passed, failed, tests)
            return passed if isinstance(formula, AllOf) else failed
        return len(tests) - 1


def _joined(rows: tuple[int, ...], stride: int) -> Array:
    values = (1 << stride - 1) - 1
    return dense(sum((row & values) << index * stride for index, row in enumerate(rows)), (len(rows) + 1) * stride)
