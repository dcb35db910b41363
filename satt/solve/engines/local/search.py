"""The Python side of the compiled search: one assignment of one model, to load, make moves from and read."""

from typing import NamedTuple

import numpy as np

from satt.ground.primitives import Assignment, Model
from satt.solve.engines.local.flatten.builder import StateBuilder
from satt.solve.engines.local.flatten.state import flatten
from satt.solve.engines.local.layout import BLOCK_CHAIN, CHANGE_SECTION, KINDS, NO_COST, WEIGHT_STEP
from satt.solve.engines.local.machine_code import compiled
from satt.solve.engines.local.move_mixes import BlockYield, MoveMix
from satt.solve.engines.local.packing import Array, PackedRow

_KERNEL_WORK_PER_ROUND = 20_000  # the work in which every kind of move has a turn
_RISES_TO_FADE = 4000  # all weights, by a tenth
_MOST_REQUESTS_SERVED = 4  # for each meeting, or students would leave the classes no moves


class RunStatistics(NamedTuple):
    """What a run did. `valid` is the share of its moves made while valid; the counts are by kind of move."""

    seconds: float
    valid: float
    tries: Array
    uphill: Array


class Search:
    """One assignment under local search.

    Raises OverflowError for a model whose costs may not fit in 64 bits.
    """

    def __init__(self, model: Model, seed: int) -> None:
        builder = StateBuilder(model)
        self._model = model
        self._state = flatten(builder, seed)
        self._memory = PackedRow(self._state)
        self._kernel = compiled()
        self._blanks = np.array([len(variable.values) - 1 for variable in model.variables], np.int64)
        self._block_yield = BlockYield()
        # A large model's moves wait longer for memory.
        self._work_a_second = 9e8 / min(3.2, 1 + self._memory.words / 4e5)
        self.most_cost = builder.most_cost
        self.least_step = min(builder.steps, default=1)
        self.kinds = [kind for kind in KINDS if self._state.choices[kind]]

    @property
    def cost(self) -> int:
        return self._memory["cost"]

    @property
    def violations(self) -> int:
        return self._memory["violations"]

    @property
    def assignment(self) -> Assignment:
        return tuple(self._state.values.tolist())

    @property
    def partial(self) -> Assignment:
        """The assignment, with a blank for each variable that is unset."""
        return tuple(np.minimum(self._state.values, self._blanks).tolist())

    @property
    def best_cost(self) -> int | None:
        """That of the cheapest valid assignment that it has passed through since it was last loaded."""
        return None if self._memory["best_cost"] == NO_COST else self._memory["best_cost"]

    @property
    def best(self) -> Assignment:
        return tuple(self._state.best.tolist())

    def load(self, assignment: Assignment) -> float:
        """Go to an assignment, choosing greedily where a value is -1 or outside its domain, or a resource is taken.

        Returns the estimated seconds.
        """
        self._state.values[:] = [
            value if value >= 0 and variable.domain >> value & 1 else len(variable.values)
            for variable, value in zip(self._model.variables, assignment, strict=True)
        ]
        self._memory.set(loading=1, cost_weight=1, penalty=self.most_cost + 1, best_cost=NO_COST, work=0, weighting=0)
        self._state.conflict_weights[:] = self._state.variable_weights[:] = 0
        self._kernel(self._memory.address, 0)
        return self._memory["work"] / self._work_a_second

    def run(self, mix: MoveMix, seconds: float, temperature: float, penalty: float, goal: int = -1) -> RunStatistics:
        """Stops early at a valid assignment that costs no more than `goal`. Needs some kind of move to be possible."""
        self._share_out(mix)
        memory = self._memory
        memory.set(temperature=temperature, penalty=penalty, goal=goal)
        memory.set(cost_weight=mix.cost_weight, focus=mix.focus, weighting=mix.weighting / WEIGHT_STEP, slack=mix.slack)
        memory.set(unit_weight=int(WEIGHT_STEP * penalty / mix.weighting) if mix.weighting else 1)
        memory.set(loading=0, work=0, moves=0, valid_moves=0, review_at=0)
        self._state.tries[:] = self._state.uphill[:] = 0
        self._kernel(memory.address, max(1, int(seconds * self._work_a_second)))
        self._block_yield.learn(self._state.uphill, self._state.shares)
        if memory["rises"] >= _RISES_TO_FADE:
            for weights in (self._state.conflict_weights, self._state.variable_weights):
                weights[:] = weights * 0.9 ** (memory["rises"] / _RISES_TO_FADE)
            memory.set(rises=0)
        moves, seconds = max(1, memory["moves"]), max(seconds / 100, memory["work"] / self._work_a_second)
        return RunStatistics(
            seconds, memory["valid_moves"] / moves, self._state.tries.copy(), self._state.uphill.copy()
        )

    def _share_out(self, mix: MoveMix) -> None:
        """A kind's share also goes by how many variables it serves."""
        served = [len(self._state.choices[kind]) for kind in KINDS]
        served[CHANGE_SECTION] = min(served[CHANGE_SECTION], _MOST_REQUESTS_SERVED * max(1, *served[:CHANGE_SECTION]))
        shares = np.array([mix.shares.get(kind, 0) * served[kind] for kind in KINDS], float)
        shares[BLOCK_CHAIN] *= self._block_yield.factor
        self._state.shares[:] = np.ceil(shares * _KERNEL_WORK_PER_ROUND / shares.sum())
