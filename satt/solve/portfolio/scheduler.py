"""Runs several engines on several parts in one process, by turns.

Each engine has a thread, but only one runs at a time: the one that is furthest behind its share of the work. With
counted work in place of the clock, the order of turns is the same in every run. Shares follow what engines yield.
"""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from math import inf
from typing import NamedTuple

from satt.ground.primitives import Assignment, Model
from satt.solve.engines.interface import Engine, Stop
from satt.solve.portfolio.best_known import BestKnown, Update
from satt.solve.portfolio.memory import peak_megabytes
from satt.solve.portfolio.yields import Yield

_SECONDS_TO_FIND_FIRST = 1.0
_FINDING_FIRST = 8  # times the share
_PACE_LEARNING = 0.05  # the weight of the latest turn
_SLOWEST_PACE = 8  # a turn that took longer was spent on setting up


class EngineShare(NamedTuple):
    """An engine, as "module:function" so that it is imported only where it runs.

    It gets turns in proportion to its share, from when `after` of the time has passed or no other is left on the part.
    An `expendable` one is ended if it takes too much memory, and its share rises and falls with what it has gained.
    One that `finds_first` starts early and has a larger share while there is no valid assignment, and others
    may wait for one until `waits` seconds have passed. Beside other engines, it also waits until it `is_ready`.
    """

    engine: str
    share: float = 1.0
    after: float = 0.0
    seed: int = 0
    expendable: bool = False
    finds_first: bool = False
    is_exact: bool = False  # given time, it proves the optimum
    waits: float = 0.0
    is_ready: Callable[[], bool] | None = None


class Job(NamedTuple):
    """`counted` jobs measure their `seconds` in the work that engines report, and others on the clock.

    `megabytes` is how much memory the expendable engines may take between them.
    """

    models: Sequence[Model]
    known: Sequence[BestKnown]
    engines: Sequence[EngineShare]
    seconds: float
    counted: bool
    seed: int
    megabytes: float = inf


class Scheduler:
    """`publish` gets all updates from here. `between_turns` may bring in others' updates, and says whether to go on."""

    def __init__(self, job: Job, publish: Callable[[Update], None], between_turns: Callable[[], bool]) -> None:
        self.job, self.publish, self._between_turns = job, publish, between_turns
        self.work = 0.0
        self.failures: list[Exception] = []
        self.turn_over = threading.Semaphore(0)
        self._megabytes_left = job.megabytes
        self._started = time.monotonic()
        self._tasks = [_Task(self, part, plan) for plan in job.engines for part in range(len(job.models))]

    def run(self) -> None:
        """Returns when every part is settled, one is refuted, no engine has more to give, or it is told to."""
        try:
            while self._between_turns() and not any(best_known.refuted for best_known in self.job.known):
                for task in self._tasks:
                    if task.best_known.settled:
                        task.end()
                self._tasks = [task for task in self._tasks if not task.finished]
                if not self._tasks:
                    return
                self._give_turn(self._next())
        finally:
            for task in self._tasks:
                task.end()

    def elapsed(self) -> float:
        return self.work if self.job.counted else time.monotonic() - self._started

    def seconds_left(self, task: "_Task") -> float:
        left = self.job.seconds - self.elapsed()
        if left <= 0 and self.job.counted:
            # The count ran out before the clock did: go on in rounds of a quarter as long.
            left %= max(self.job.seconds / 4, 0.1)
        return max(0.0, left) * task.share / sum(each.share for each in self._tasks if each.due)

    def _give_turn(self, task: "_Task") -> None:
        before = peak_megabytes()
        task.take_turn()
        if task.plan.expendable:
            growth = peak_megabytes() - before
            task.megabytes += growth
            self._megabytes_left -= growth
        if self._megabytes_left < 0:
            # What the greediest gives back is reused by the others before the peak rises again.
            max((each for each in self._tasks if each.plan.expendable), key=lambda each: each.megabytes).end()
            self._megabytes_left = self.job.megabytes / 20

    def _next(self) -> "_Task":
        busy_parts = {task.part for task in self._tasks if task.due}
        behind = min((task.lateness for task in self._tasks if task.due), default=0.0)
        for task in self._tasks:
            if not task.due and (task.part not in busy_parts or self._is_time_for(task)):
                task.due, task.lateness = True, behind
                busy_parts.add(task.part)
        return min((task for task in self._tasks if task.due), key=lambda task: task.lateness)

    def _is_time_for(self, task: "_Task") -> bool:
        plan, elapsed, has_best = task.plan, self.elapsed(), task.best_known.best is not None
        is_early = not has_best and plan.finds_first and elapsed >= _SECONDS_TO_FIND_FIRST
        is_due = (has_best or elapsed >= plan.waits) and elapsed >= plan.after * self.job.seconds
        return (is_early or is_due) and (plan.is_ready is None or plan.is_ready())


class _Task:
    """One engine on one part, and the shared state that it sees."""

    def __init__(self, scheduler: Scheduler, part: int, plan: EngineShare) -> None:
        self.scheduler, self.part, self.plan = scheduler, part, plan
        self.best_known = scheduler.job.known[part]
        self.due = self.finished = self._ending = False
        self.lateness = self.megabytes = self._work = 0.0
        self.share, self._seconds_per_work = plan.share, 1.0
        planned = scheduler.job.seconds * plan.share / sum(each.share for each in scheduler.job.engines)
        self._yield = Yield(planned, plan.is_exact)
        self._turn = threading.Semaphore(0)
        self._thread: threading.Thread | None = None

    def take_turn(self) -> None:
        started, self._work = time.monotonic(), 0.0
        if self._thread is None:
            self._thread = threading.Thread(target=self._run, daemon=True)
            self._thread.start()
        else:
            self._turn.release()
        self.scheduler.turn_over.acquire()
        # Even a turn that reports no work counts for some, or it would keep the others from theirs.
        work = max(self._work, 0.001)
        self.scheduler.work += work
        seconds = work if self.scheduler.job.counted else time.monotonic() - started
        # Work is an estimate, which is out by a factor that depends on the model and the computer.
        self._seconds_per_work += _PACE_LEARNING * (min(seconds / work, _SLOWEST_PACE) - self._seconds_per_work)
        self._yield.spend(seconds)
        self.share = self.plan.share * self._merit()
        self.lateness += seconds / self.share

    def _merit(self) -> float:
        if self.best is None:
            return _FINDING_FIRST if self.plan.finds_first else 1
        return self._yield.merit(self.best[0], self.bound) if self.plan.expendable else 1

    def end(self) -> None:
        self._ending = True
        if self._thread is not None and not self.finished:
            self._turn.release()
            self._thread.join()
            self.scheduler.turn_over.acquire()
        self.finished = True

    def _run(self) -> None:
        job = self.scheduler.job
        try:
            module, name = self.plan.engine.split(":")
            engine: Engine = getattr(import_module(module), name)
            engine(job.models[self.part], self, job.seed + self.plan.seed)
        except Stop:
            pass
        except Exception as failure:
            self.scheduler.failures.append(failure)
        finally:
            self.finished = True
            self.scheduler.turn_over.release()

    @property
    def best(self) -> tuple[int, Assignment] | None:
        return self.best_known.best

    @property
    def bound(self) -> int:
        return self.best_known.bound

    @property
    def hint(self) -> Assignment | None:
        return self.best_known.hint

    def offer(self, cost: int, assignment: Assignment) -> None:
        if self.best is not None and cost < self.best[0]:
            self._yield.gain(self.best[0] - int(cost))
        self._tell(Update(self.part, best=(int(cost), tuple(map(int, assignment)))))

    def prove(self, bound: int) -> None:
        self._yield.prove(int(bound))
        self._tell(Update(self.part, bound=int(bound)))

    def refute(self) -> None:
        self._tell(Update(self.part, refuted=True))

    def suggest(self, hint: Assignment) -> None:
        self._tell(Update(self.part, hint=tuple(map(int, hint))))

    def come_close(self, violations: int, assignment: Assignment) -> None:
        self._tell(Update(self.part, closest=(violations, tuple(assignment))))

    def pause(self, work: float) -> None:
        if not self._ending:
            self._work = work
            self.scheduler.turn_over.release()
            self._turn.acquire()
        if self._ending:
            raise Stop

    def seconds_left(self) -> float:
        return self.scheduler.seconds_left(self) / self._seconds_per_work

    @contextmanager
    def compiling(self) -> Iterator[None]:
        self.scheduler.publish(Update(self.part, compiling=True))
        try:
            yield
        finally:
            self.scheduler.publish(Update(self.part, compiling=False))

    def _tell(self, update: Update) -> None:
        if self.best_known.take(update):
            self.scheduler.publish(update)
