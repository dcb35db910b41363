"""How a run is to go, and its clock."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from satt.model.problem import Timetable
from satt.model.result import Progress


class OutOfTime(Exception):
    """The deadline passed, or the user asked to stop, in the middle of a step."""


@dataclass(frozen=True)
class Options:
    """`deadline` is on `time.monotonic`; setting `stop` brings it forward to now.

    A single worker plans its search by `time_limit` and not by the clock, so that its run can be repeated.
    With `old`, the fewest courses move and then the cost is least, or the other way round if `cost_first`;
    with `movable` too, no other course of the old timetable moves at all.
    """

    deadline: float
    workers: int | None = None
    seed: int = 0
    engine: Literal["auto", "rc2"] = "auto"
    old: Timetable | None = None
    movable: frozenset[str] | None = None
    cost_first: bool = False
    progress: Callable[[Progress], None] | None = None
    stop: threading.Event | None = None
    time_limit: float | None = None

    def seconds_left(self) -> float:
        return 0.0 if self.stop is not None and self.stop.is_set() else max(0.0, self.deadline - time.monotonic())

    def tick(self) -> None:
        if not self.seconds_left():
            raise OutOfTime
