"""Solves ground models: small ones at once with RC2, others with every engine until the best and the bound meet."""

import os
import queue
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from types import TracebackType

from satt.ground.decode import UNKNOWN
from satt.ground.evaluate import cost_of
from satt.ground.primitives import Assignment, Model
from satt.ground.simplify import simplify
from satt.model.errors import InternalError
from satt.model.source import Message
from satt.solve.options import Options, OutOfTime
from satt.solve.pool import Report, Worker, available_cores
from satt.solve.roles import DIRECT, roles_for
from satt.solve.run import Outcome, Run
from satt.solve.schedule import Job, Schedule

# A model with at most this many open values is tried in this process, for this much work, before workers start.
SMALL_MODEL = 3_000
DIRECT_SECONDS = 0.5
# Workers beyond these add memory, and little else.
MOST_WORKERS = 8
RESTARTS = 2
# For the provers of one worker, or twice that if it is the only one. Their trees and clauses grow without end.
PROVER_MEGABYTES = 550


class Portfolio:
    """A context manager: its workers start when first needed, serve every `solve`, and end with it."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.warnings: list[Message] = []
        self._roles = roles_for(options.engine, options.workers or min(available_cores(), MOST_WORKERS))
        self._workers: list[Worker] = []
        self._reports: queue.SimpleQueue[Report] = queue.SimpleQueue()
        self._job = 0
        self._restarts = RESTARTS

    def __enter__(self) -> "Portfolio":
        return self

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        while self._workers:
            self._workers.pop().end()

    def warm_up(self) -> None:
        """Start the workers now, so that they load while the caller prepares a model."""
        if not self._workers:
            self._workers = [Worker(roles, self._reports) for roles in self._roles]

    def solve(
        self,
        model: Model,
        share: float = 1.0,
        *,
        start: Assignment | None = None,
        floor: int = 0,
        directly: bool = False,
        watch: Callable[[int | None, int], None] | None = None,
    ) -> Outcome:
        """The best that is found in a share of the time left. `watch` is told the cost and bound as they go.

        `start` is kept where it is valid, and a hint elsewhere. `floor` is a lower bound that is already proven.
        `directly` asks only for what can be had without the workers.
        """
        deadline = time.monotonic() + share * self.options.seconds_left()
        try:
            simple = simplify(model, self.options.tick)
        except OutOfTime:
            cost = None if start is None or UNKNOWN in start else cost_of(model, start)
            return Outcome(None if cost is None else start, cost, floor)
        if simple is None:
            return Outcome(infeasible=True)
        run = Run(simple, start, floor, watch)
        try:
            if sum(variable.domain.bit_count() - 1 for variable in simple.variables) <= SMALL_MODEL:
                self._solve_directly(run, deadline)
            if not directly and not run.over and self._in_time(deadline):
                self._solve_in_workers(run, deadline, share)
        except KeyboardInterrupt:
            if self.options.stop is None:
                raise
            self.options.stop.set()
        return run.outcome()

    def _in_time(self, deadline: float) -> bool:
        return time.monotonic() < deadline and self.options.seconds_left() > 0

    def _solve_directly(self, run: Run, deadline: float) -> None:
        def go_on() -> bool:
            return schedule.work < DIRECT_SECONDS and not run.over and self._in_time(deadline)

        job = Job(run.models, run.standings, DIRECT, DIRECT_SECONDS, True, self.options.seed)
        schedule = Schedule(job, lambda news: None, go_on)
        schedule.run()
        for failure in schedule.failures:
            self._note_failure("".join(traceback.format_exception(failure)))

    def _solve_in_workers(self, run: Run, deadline: float, share: float) -> None:
        self.warm_up()
        self._job += 1
        counted = len(self._workers) == 1

        def begin(worker: Worker) -> None:
            seconds = deadline - time.monotonic()
            if counted and self.options.time_limit is not None:
                seconds = 0.8 * share * self.options.time_limit
            megabytes = PROVER_MEGABYTES * (2 if counted else 1)
            job = Job(run.models, run.standings, worker.roles, seconds, counted, self.options.seed, megabytes)
            worker.send(self._job, job)
            busy.add(worker)

        busy: set[Worker] = set()
        for worker in self._workers:
            begin(worker)
        try:
            while busy and not run.over and self._in_time(deadline):
                run.show()
                with suppress(queue.Empty):
                    worker, job, content = self._reports.get(timeout=0.05)
                    if job < 0:
                        busy.discard(worker)
                        if (successor := self._replace(worker)) is not None:
                            begin(successor)
                    elif isinstance(content, str):
                        self._note_failure(content)
                    elif job == self._job and content is None:
                        busy.discard(worker)
                    elif job == self._job and content is not None and run.standings[content.part].take(content):
                        for other in busy - {worker}:
                            other.send(job, content)
        finally:
            for worker in self._workers:
                worker.send(self._job, None)

    def _replace(self, worker: Worker) -> Worker | None:
        worker.end()
        self._workers.remove(worker)
        self._warn("a worker process ended early, perhaps for lack of memory; what it had found is kept")
        if not self._restarts:
            return None
        self._restarts -= 1
        self._workers.append(Worker(worker.roles, self._reports))
        return self._workers[-1]

    def _note_failure(self, trace: str) -> None:
        if os.environ.get("SATT_DEBUG"):
            raise InternalError(trace)
        self._warn(f"one of the engines failed, which is a bug in satt: {trace.strip().splitlines()[-1]}")

    def _warn(self, text: str) -> None:
        if Message(text) not in self.warnings:
            self.warnings.append(Message(text))
