"""One model in the making: its parts, their standings, and the whole that they add up to."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from satt.ground.decode import UNKNOWN
from satt.ground.evaluate import cost_of
from satt.ground.formula import bits
from satt.ground.primitives import Assignment, Model
from satt.ground.split import Part, split
from satt.model.errors import InternalError
from satt.solve.standing import News, Standing


@dataclass(frozen=True)
class Outcome:
    """Costs are in the model's own numbers."""

    assignment: Assignment | None = None
    cost: int | None = None
    bound: int = 0
    infeasible: bool = False

    @property
    def proven(self) -> bool:
        return self.cost == self.bound


class Run:
    def __init__(
        self, model: Model, start: Assignment | None, floor: int, watch: Callable[[int | None, int], None] | None
    ) -> None:
        self.model, self.start, self.floor, self._watch = model, start, floor, watch
        self.parts: Sequence[Part] = split(model)
        self.models = [part.model for part in self.parts]
        self.standings = [Standing() for _ in self.parts]
        self._shown = 0.0
        for part, standing in zip(self.parts, self.standings, strict=True) if start else ():
            values = tuple(self._started(variable) for variable in part.variables)
            cost = None if UNKNOWN in values else cost_of(part.model, values)
            standing.take(News(0, best=None if cost is None else (cost, values), hint=values))
        if len(self.parts) == 1:
            self.standings[0].bound = max(0, floor - model.offset)

    @property
    def cost(self) -> int | None:
        costs = [standing.best[0] for standing in self.standings if standing.best is not None]
        return self.model.offset + sum(costs) if len(costs) == len(self.parts) else None

    @property
    def bound(self) -> int:
        return max(self.floor, self.model.offset + sum(standing.bound for standing in self.standings))

    @property
    def refuted(self) -> bool:
        return any(standing.refuted for standing in self.standings)

    @property
    def over(self) -> bool:
        return self.refuted or (self.cost is not None and self.cost <= self.bound)

    def show(self) -> None:
        if self._watch is not None and time.monotonic() - self._shown > 0.1:
            self._shown = time.monotonic()
            self._watch(self.cost, self.bound)

    def outcome(self) -> Outcome:
        for standing in self.standings:
            if standing.best is not None and (standing.refuted or standing.best[0] < standing.bound):
                raise InternalError("an engine found a timetable that another had proven impossible")
        if self.refuted:
            return Outcome(infeasible=True)
        if self.cost is None:
            return Outcome(bound=self.bound)
        # A variable that nothing reads keeps its start, or takes its first value, which is a blank only if it must be.
        assignment = [
            value if (value := self._started(index)) != UNKNOWN else next(bits(variable.domain))
            for index, variable in enumerate(self.model.variables)
        ]
        for part, standing in zip(self.parts, self.standings, strict=True):
            assert standing.best
            for variable, value in zip(part.variables, standing.best[1], strict=True):
                assignment[variable] = value
        return Outcome(assignment, self.cost, self.bound)

    def _started(self, variable: int) -> int:
        """The start's value, if the domain has it."""
        domain, value = self.model.variables[variable].domain, self.start[variable] if self.start else UNKNOWN
        if domain.bit_count() == 1:
            return domain.bit_length() - 1
        return value if value != UNKNOWN and domain >> value & 1 else UNKNOWN
