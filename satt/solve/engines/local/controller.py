"""Runs a search in slices: shares what it finds, pauses on time, and adapts the penalty for violations."""

from satt.ground.primitives import Assignment, Model
from satt.solve.engines.interface import SharedState
from satt.solve.engines.local.layout import NO_COST
from satt.solve.engines.local.move_mixes import IMPROVING, MoveMix
from satt.solve.engines.local.search import RunStatistics, Search

_WORK_PER_SLICE = 0.05
_VALID_SHARE = 0.5
_DEARER, _CHEAPER = 1.3, 0.93


class Finished(Exception):
    """The shared best meets its bound, or the time is up."""


class Controller:
    def __init__(self, model: Model, shared: SharedState, seed: int) -> None:
        self.shared, self.search = shared, Search(model, seed)
        self.spent = 0.0
        self.penalty = 0.0
        self._paused_at = 0.0
        self._offset = model.offset
        self._fewest_violations = NO_COST
        self._closest: Assignment | None = None  # until it has been shared
        self._found: tuple[int, Assignment] | None = None

    @property
    def best(self) -> tuple[int, Assignment] | None:
        """The shared best, or a better one that has not been offered yet."""
        self._note_best()
        return min(filter(None, (self.shared.best, self._found)), key=lambda best: best[0], default=None)

    def seconds_left(self) -> float:
        return max(0.0, self.shared.seconds_left() - (self.spent - self._paused_at))

    def load(self, assignment: Assignment) -> None:
        self._note_best()
        self._account(self.search.load(assignment))

    def improve(self, seconds: float, temperature: float, mix: MoveMix = IMPROVING) -> RunStatistics:
        """Search with violations just dear enough that the assignment is valid half of the time."""
        self.penalty = min(max(self.penalty, temperature), 1e3 * NO_COST)
        statistics = self.search.run(mix, seconds, temperature, self.penalty, self._goal())
        self.penalty *= _CHEAPER if statistics.valid > _VALID_SHARE else _DEARER
        self._account(statistics.seconds)
        return statistics

    def repair(self, mix: MoveMix, seconds: float, temperature: float) -> None:
        """Search on the violations alone, until there are none."""
        seconds = self.search.run(mix, seconds, temperature, 1, NO_COST - 1).seconds
        is_closer = self.search.best_cost is None and self.search.violations < self._fewest_violations
        # An unset variable would hide the rules that are in its way.
        if is_closer and (attempt := self.search.assignment) == self.search.partial:
            self._fewest_violations, self._closest = self.search.violations, attempt
        self._account(seconds)

    def _share(self) -> None:
        best = self.best
        if best is not None and (self.shared.best is None or best[0] < self.shared.best[0]):
            self.shared.offer(*best)
        if best is None and self._closest is not None:
            self.shared.come_close(self._fewest_violations, self._closest)
            self._closest = None

    def _goal(self) -> int:
        return max(self.shared.bound, self._offset)

    def _note_best(self) -> None:
        cost = self.search.best_cost
        if cost is not None and (self._found is None or cost < self._found[0]):
            self._found = cost, self.search.best

    def _account(self, seconds: float) -> None:
        self.spent += seconds
        cost = self.search.best_cost
        if self.spent - self._paused_at < _WORK_PER_SLICE and (cost is None or cost > self._goal()):
            return
        self._share()
        self.shared.pause(self.spent - self._paused_at)
        self._paused_at = self.spent
        if self.shared.seconds_left() <= 0 or (self.shared.best is not None and self.shared.best[0] <= self._goal()):
            raise Finished
