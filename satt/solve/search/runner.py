"""A walker at work for a board: it shares what it finds, pauses on time, and sets the price of a fault."""

from satt.ground.primitives import Assignment, Model
from satt.solve.board import Board
from satt.solve.search.gaits import IMPROVING, Gait
from satt.solve.search.layout import NO_COST
from satt.solve.search.walker import Stretch, Walker

_SLICE = 0.05
_VALID_SHARE = 0.5
_DEARER, _CHEAPER = 1.3, 0.93


class Finished(Exception):
    """The board's best meets its bound, or the time is up."""


class Runner:
    def __init__(self, model: Model, board: Board, seed: int) -> None:
        self.board, self.walker = board, Walker(model, seed)
        self.spent = 0.0
        self.penalty = self.least_penalty = 0.0
        self._paused_at = 0.0
        self._offset = model.offset
        self._found: tuple[int, Assignment] | None = None

    @property
    def best(self) -> tuple[int, Assignment] | None:
        """The board's best, or a better one that has not been offered yet."""
        self._note_best()
        return min(filter(None, (self.board.best, self._found)), key=lambda best: best[0], default=None)

    def seconds_left(self) -> float:
        return max(0.0, self.board.seconds_left() - (self.spent - self._paused_at))

    def load(self, assignment: Assignment) -> None:
        self._note_best()
        self._account(self.walker.load(assignment))

    def improve(self, seconds: float, temperature: float, gait: Gait = IMPROVING) -> Stretch:
        """Walk with faults just dear enough that the assignment is valid half of the time."""
        self.penalty = min(max(self.penalty, self.least_penalty, temperature), 1e3 * NO_COST)
        stretch = self.walker.walk(gait, seconds, temperature, self.penalty, self._goal())
        self.penalty *= _CHEAPER if stretch.valid > _VALID_SHARE else _DEARER
        self._account(stretch.seconds)
        return stretch

    def repair(self, gait: Gait, seconds: float, temperature: float) -> None:
        """Walk on the faults alone, until there are none."""
        self._account(self.walker.walk(gait, seconds, temperature, 1, NO_COST - 1).seconds)

    def _share(self) -> None:
        best = self.best
        if best is not None and (self.board.best is None or best[0] < self.board.best[0]):
            self.board.offer(*best)

    def _goal(self) -> int:
        return max(self.board.bound, self._offset)

    def _note_best(self) -> None:
        cost = self.walker.best_cost
        if cost is not None and (self._found is None or cost < self._found[0]):
            self._found = cost, self.walker.best

    def _account(self, seconds: float) -> None:
        self.spent += seconds
        cost = self.walker.best_cost
        if self.spent - self._paused_at < _SLICE and (cost is None or cost > self._goal()):
            return
        self._share()
        self.board.pause(self.spent - self._paused_at)
        self._paused_at = self.spent
        if self.board.seconds_left() <= 0 or (self.board.best is not None and self.board.best[0] <= self._goal()):
            raise Finished
