"""The best assignment and bound that are known for each part of a model, and the whole that they add up to."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from satt.clock import allowances
from satt.ground.decode import UNKNOWN
from satt.ground.evaluate import cost_of
from satt.ground.formula import bits
from satt.ground.primitives import Assignment, Model
from satt.ground.split import Part, split
from satt.model.errors import InternalError


class Update(NamedTuple):
    """What an engine found out about one part, or that it has begun or ended `compiling`."""

    part: int
    best: tuple[int, Assignment] | None = None
    bound: int = 0
    refuted: bool = False
    hint: Assignment | None = None
    compiling: bool | None = None
    closest: tuple[int, Assignment] | None = None


@dataclass
class BestKnown:
    best: tuple[int, Assignment] | None = None
    bound: int = 0
    refuted: bool = False
    hint: Assignment | None = None
    closest: tuple[int, Assignment] | None = None  # with how much it breaks

    @property
    def settled(self) -> bool:
        return self.refuted or (self.best is not None and self.best[0] <= self.bound)

    def take(self, update: Update) -> bool:
        """Whether the update changed anything."""
        before = (self.best, self.bound, self.refuted, self.hint, self.closest)
        if update.best is not None and (self.best is None or update.best[0] < self.best[0]):
            self.best = update.best
        if update.closest is not None and (self.closest is None or update.closest[0] < self.closest[0]):
            self.closest = update.closest
        self.bound = max(self.bound, update.bound)
        self.refuted |= update.refuted
        if update.hint is not None:
            self.hint = update.hint
        return before != (self.best, self.bound, self.refuted, self.hint, self.closest)


@dataclass(frozen=True)
class Outcome:
    """Costs are in the model's own numbers. With no valid assignment, there may be a `closest` one."""

    assignment: Assignment | None = None
    cost: int | None = None
    bound: int = 0
    infeasible: bool = False
    closest: tuple[int, Assignment] | None = None  # with how much it breaks

    @property
    def proven(self) -> bool:
        return self.cost == self.bound


class SplitModel:
    """A model as its independent parts, with what is known of each."""

    def __init__(
        self, model: Model, start: Assignment | None, floor: int, watch: Callable[[int | None, int], None] | None
    ) -> None:
        self.model, self.start, self.floor, self._watch = model, start, floor, watch
        self.parts: Sequence[Part] = split(model)
        self.models = [part.model for part in self.parts]
        self.known = [BestKnown() for _ in self.parts]
        self._shown = 0.0
        self.any_will_do = False
        for part, best_known in zip(self.parts, self.known, strict=True) if start else ():
            values = tuple(self._started(variable) for variable in part.variables)
            cost = None if UNKNOWN in values else cost_of(part.model, values)
            best_known.take(Update(0, best=None if cost is None else (cost, values), hint=values))
        if len(self.parts) == 1:
            self.known[0].bound = max(0, floor - model.offset)

    @property
    def cost(self) -> int | None:
        costs = [best_known.best[0] for best_known in self.known if best_known.best is not None]
        return self.model.offset + sum(costs) if len(costs) == len(self.parts) else None

    @property
    def bound(self) -> int:
        return max(self.floor, self.model.offset + sum(best_known.bound for best_known in self.known))

    @property
    def refuted(self) -> bool:
        return any(best_known.refuted for best_known in self.known)

    @property
    def over(self) -> bool:
        return self.refuted or (self.cost is not None and (self.any_will_do or self.cost <= self.bound))

    def show(self) -> None:
        if self._watch is not None and time.monotonic() - self._shown > allowances.PROGRESS_SECONDS:
            self._shown = time.monotonic()
            self._watch(self.cost, self.bound)

    def outcome(self) -> Outcome:
        for best_known in self.known:
            if best_known.best is not None and (best_known.refuted or best_known.best[0] < best_known.bound):
                raise InternalError("an engine found a timetable that another had proven impossible")
        if self.refuted:
            return Outcome(infeasible=True)
        found = [each.best or each.closest for each in self.known]
        if None in found:
            return Outcome(bound=self.bound)
        # A variable that nothing reads keeps its start, or takes its first value, which is a blank only if it must be.
        assignment = [
            value if (value := self._started(index)) != UNKNOWN else next(bits(variable.domain))
            for index, variable in enumerate(self.model.variables)
        ]
        for part, (_, values) in zip(self.parts, filter(None, found), strict=True):
            for variable, value in zip(part.variables, values, strict=True):
                assignment[variable] = value
        if self.cost is None:
            broken = sum(each.closest[0] for each in self.known if each.closest and not each.best)
            return Outcome(bound=self.bound, closest=(broken, assignment))
        return Outcome(assignment, self.cost, self.bound)

    def _started(self, variable: int) -> int:
        """The start's value, if the domain has it."""
        domain, value = self.model.variables[variable].domain, self.start[variable] if self.start else UNKNOWN
        if domain.bit_count() == 1:
            return domain.bit_length() - 1
        return value if value != UNKNOWN and domain >> value & 1 else UNKNOWN
