"""What an engine sees of the portfolio. An engine is a function of a simplified model, a shared state and a seed."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Protocol

from satt.ground.primitives import Assignment, Model


class Stop(BaseException):
    """Raised by `SharedState.pause` when the engine is no longer needed."""


class SharedState(Protocol):
    """The best assignment and bound for one model, shared by its engines. Costs include the model's offset.

    An engine never reads the clock, so that a run with one worker can be repeated. It counts *work* instead: seconds
    as estimated from its moves or propagations.
    """

    @property
    def best(self) -> tuple[int, Assignment] | None:
        """The cheapest valid assignment so far, with its cost."""

    @property
    def bound(self) -> int:
        """No valid assignment costs less."""

    @property
    def hint(self) -> Assignment | None:
        """The latest promising start. It may break hard primitives, and -1 stands for no value."""

    def offer(self, cost: int, assignment: Assignment) -> None:
        """Share a valid assignment."""

    def prove(self, bound: int) -> None:
        """Share a proven lower bound."""

    def refute(self) -> None:
        """Say that it is proven that no assignment is valid."""

    def suggest(self, hint: Assignment) -> None:
        """Share a promising start, such as the optimum of a relaxation."""

    def come_close(self, violations: int, assignment: Assignment) -> None:
        """Share an assignment that is not valid, to be shown if none is found."""

    def pause(self, work: float) -> None:
        """Let other engines run, and take in their news. Call it some twenty times a second.

        `work` is the seconds spent since the last call, estimated from counts of moves or propagations.
        """

    def seconds_left(self) -> float:
        """About how much longer this engine will get to run, in the work that it reports."""

    def compiling(self) -> AbstractContextManager[None]:
        """Tell the user why they wait, while the block runs."""


Engine = Callable[[Model, SharedState, int], None]


def is_open(shared: SharedState) -> bool:
    """Whether a gap is left between the best cost and the bound."""
    return shared.best is None or shared.best[0] > shared.bound
