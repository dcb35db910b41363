"""The Python face of the kernels: one assignment of one model, which can be loaded, walked and read."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from satt.ground.primitives import Assignment, Model
from satt.solve.search.flatten.shared import Draft
from satt.solve.search.flatten.state import flatten
from satt.solve.search.kernel.entry import compiled
from satt.solve.search.layout import KINDS, LOAD, NO_COST, WALK
from satt.solve.search.memory import Memory

_WORK_A_SECOND = 1e9
KNOBS = [4, 6, 0, 4, 50, 3, 20]


class Stretch(NamedTuple):
    """What a walk did: its estimated seconds, and the shares of its moves made while valid and taken uphill."""

    seconds: float
    moves: int
    valid: float
    uphill: float


class Walker:
    """Raises OverflowError for a model whose costs may not fit in 64 bits."""

    def __init__(self, model: Model, seed: int) -> None:
        draft = Draft(model)
        self._model = model
        self._state = flatten(draft, seed)
        self._state.knobs[: len(KNOBS)] = KNOBS
        self._memory = Memory(self._state)
        self._run = compiled()
        self.most_cost = draft.most_cost
        self.least_weight = draft.least_weight or 1
        self.kinds = [kind for kind in KINDS if self._state.choices[kind]]
        if self.kinds:
            self.favour([1.0] * len(self.kinds))

    @property
    def cost(self) -> int:
        return self._memory["cost"]

    @property
    def faults(self) -> int:
        return self._memory["faults"]

    @property
    def assignment(self) -> Assignment:
        return tuple(self._state.values.tolist())

    @property
    def best_cost(self) -> int | None:
        """That of the cheapest valid assignment that it has passed through."""
        return None if self._memory["best_cost"] == NO_COST else self._memory["best_cost"]

    @property
    def best(self) -> Assignment:
        return tuple(self._state.best.tolist())

    def favour(self, shares: Sequence[float]) -> None:
        """Set how often each of `kinds` is tried."""
        lottery, ends = self._state.lottery, np.cumsum(shares) / sum(shares)
        lottery[:] = np.array(self.kinds)[np.searchsorted(ends, (np.arange(len(lottery)) + 0.5) / len(lottery))]

    def load(self, assignment: Assignment) -> None:
        """Go to an assignment, choosing greedily where a value is -1 or outside its domain, or a lane is taken."""
        self._state.values[:] = [
            value if value >= 0 and variable.domain >> value & 1 else len(variable.values)
            for variable, value in zip(self._model.variables, assignment, strict=True)
        ]
        self._memory["thrift"], self._memory["penalty"] = 1, self.most_cost + 1
        self._run(self._memory.address, LOAD, 0)

    def walk(self, seconds: float, temperature: float, penalty: float, goal: int = -1, thrift: float = 1) -> Stretch:
        """Walk on `thrift` x cost + `penalty` x faults, stopping early at a valid assignment that costs `goal`."""
        memory = self._memory
        memory["temperature"], memory["penalty"], memory["goal"], memory["thrift"] = temperature, penalty, goal, thrift
        memory["work"] = memory["moves"] = memory["valid_moves"] = memory["uphill_taken"] = 0
        self._run(memory.address, WALK, max(1, int(seconds * _WORK_A_SECOND)))
        moves = max(1, memory["moves"])
        return Stretch(
            memory["work"] / _WORK_A_SECOND, moves, memory["valid_moves"] / moves, memory["uphill_taken"] / moves
        )
