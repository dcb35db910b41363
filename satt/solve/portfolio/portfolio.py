"""Solves ground models: small ones at once with RC2, others with every engine until the best and the bound meet."""

import os
import queue
import traceback
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from types import TracebackType

from satt.clock import allowances
from satt.clock.budget import Budget, OutOfTime
from satt.ground.decode import UNKNOWN
from satt.ground.evaluate import cost_of
from satt.ground.primitives import Assignment, Model
from satt.ground.seat_shortages import with_sure_blanks_paid
from satt.ground.simplify import simplify
from satt.model.errors import InternalError
from satt.model.problem import Problem
from satt.model.source import Message
from satt.solve.options import Options
from satt.solve.portfolio.best_known import Outcome, SplitModel
from satt.solve.portfolio.engine_shares import DIRECT, can_search, engine_shares
from satt.solve.portfolio.first_fit import first_fit, is_finely_timed
from satt.solve.portfolio.scheduler import EngineShare, Job, Scheduler
from satt.solve.portfolio.worker_handle import PickledOnce, Report, Worker, available_cores

# A model with at most this many open values is tried in this process, for this much work, before workers start.
SMALL_MODEL = 3_000
DIRECT_WORK_SECONDS = 0.5
# On a fine grid, first fit gets about a second of work to find a start.
PACKING_LOOKS = 3_000_000
# With more meetings than this the workers will be needed, and may as well load during grounding.
LARGE_PROBLEM = 100
# Workers beyond these add memory, and little else.
MOST_WORKERS = 8
RESTARTS = 2
# For the provers of one worker, or twice that if it is the only one. Their trees and clauses grow without end.
PROVER_MEGABYTES = 550

_COMPILED = (
    "part of the time went on compiling satt's search, as it does on a first run; "
    "the same command may do better next time"
)
_NO_SEARCH = (
    "satt ran without its local search, which needs the package Numba; "
    "a large problem may get a worse timetable, or none in time"
)


class Portfolio:
    """A context manager: its workers start when first needed, serve every `solve`, and end with it."""

    def __init__(self, options: Options) -> None:
        self._seed = options.seed
        self.warnings: list[Message] = []
        self._engines = engine_shares(options.engine, options.workers or min(available_cores(), MOST_WORKERS))
        self._lacks_search = options.engine != "rc2" and not can_search()
        self._workers: list[Worker] = []
        self._reports: queue.SimpleQueue[Report] = queue.SimpleQueue()
        # On Linux a worker ends with the thread that started it, and a step's own thread is short-lived.
        self._starter = ThreadPoolExecutor(1)
        self._solving: SplitModel | None = None
        self._job = 0
        self._compiling: dict[Worker, bool] = {}
        self._restarts = RESTARTS

    def __enter__(self) -> "Portfolio":
        return self

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        while self._workers:
            self._workers.pop().end()
        self._starter.shutdown()

    @property
    def is_compiling(self) -> bool:
        return any(self._compiling.get(worker) for worker in self._workers)

    def excuses(self) -> tuple[Message, ...]:
        """Why a result that is not proven may be worse than the time limit would usually allow."""
        if self._lacks_search and self._job:
            return (Message(_NO_SEARCH),)
        return (Message(_COMPILED),) if self._compiling else ()

    def warm_up_for(self, problem: Problem) -> None:
        """Start the workers now if they will be needed, so that they load while the caller prepares a model."""
        if sum(course.meetings for course in problem.courses) > LARGE_PROBLEM:
            self._start_workers()

    def _start_workers(self) -> None:
        if not self._workers:
            self._workers = [self._new_worker(engines) for engines in self._engines]

    def _new_worker(self, engines: Sequence[EngineShare]) -> Worker:
        return self._starter.submit(Worker, engines, self._reports).result()

    def best_so_far(self) -> Assignment | None:
        """Of a `solve` that has not returned."""
        return None if self._solving is None else self._solving.outcome().assignment

    def solve(
        self,
        model: Model,
        budget: Budget,
        *,
        start: Assignment | None = None,
        floor: int = 0,
        directly: bool = False,
        first: bool = False,
        watch: Callable[[int | None, int], None] | None = None,
    ) -> Outcome:
        """The best that is found within the budget. `watch` is told the cost and bound as they go.

        `start` is kept where it is valid, and a hint elsewhere. `floor` is a lower bound that is already proven.
        `directly` asks only for what can be had without the workers, and `first` only for their first answer.
        """
        try:
            simple = simplify(model, budget.tick)
        except OutOfTime:
            cost = None if start is None or UNKNOWN in start else cost_of(model, start)
            return Outcome(None if cost is None else start, cost, floor)
        if simple is None:
            return Outcome(infeasible=True)
        simple = with_sure_blanks_paid(simple)
        if start is None and any(map(is_finely_timed, simple.variables)):
            packing = budget.share(allowances.PACKING_SHARE)
            packed = first_fit(simple, lambda looks: looks < PACKING_LOOKS and packing.seconds_left() > 0)
            start = None if UNKNOWN in packed else packed
        self._solving = parts = SplitModel(simple, start, floor, watch)
        try:
            if sum(variable.domain.bit_count() - 1 for variable in simple.variables) <= SMALL_MODEL:
                self._solve_directly(parts, budget)
            parts.any_will_do = first
            if not directly and not parts.over and budget.seconds_left() > 0:
                self._solve_in_workers(parts, budget)
        except KeyboardInterrupt:
            budget.stop_the_run()
        self._solving = None
        return parts.outcome()

    def _solve_directly(self, parts: SplitModel, budget: Budget) -> None:
        def go_on() -> bool:
            return scheduler.work < DIRECT_WORK_SECONDS and not parts.over and budget.seconds_left() > 0

        job = Job(parts.models, parts.known, DIRECT, DIRECT_WORK_SECONDS, True, self._seed)
        scheduler = Scheduler(job, lambda update: None, go_on)
        scheduler.run()
        for failure in scheduler.failures:
            self._note_failure("".join(traceback.format_exception(failure)))

    def _solve_in_workers(self, parts: SplitModel, budget: Budget) -> None:
        self._start_workers()
        self._job += 1
        counted, models = len(self._workers) == 1, PickledOnce(parts.models)

        def begin(worker: Worker) -> None:
            seconds = allowances.COUNTED_WORK_SHARE * budget.planned if counted else budget.seconds_left()
            megabytes = PROVER_MEGABYTES * (2 if counted else 1)
            job = Job(models, parts.known, worker.engines, seconds, counted, self._seed, megabytes)
            worker.send(self._job, job)
            busy.add(worker)

        busy: set[Worker] = set()
        for worker in self._workers:
            begin(worker)
        try:
            while busy and not parts.over and budget.seconds_left() > 0:
                parts.show()
                with suppress(queue.Empty):
                    worker, job, content = self._reports.get(timeout=allowances.WORKER_POLL_SECONDS)
                    if job < 0:
                        busy.discard(worker)
                        if (successor := self._replace(worker)) is not None:
                            begin(successor)
                    elif isinstance(content, str):
                        self._note_failure(content)
                    elif content is not None and content.compiling is not None:
                        self._compiling[worker] = content.compiling
                    elif job == self._job and content is None:
                        busy.discard(worker)
                    elif job == self._job and content is not None and parts.known[content.part].take(content):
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
        self._workers.append(self._new_worker(worker.engines))
        return self._workers[-1]

    def _note_failure(self, trace: str) -> None:
        if os.environ.get("SATT_DEBUG"):
            raise InternalError(trace)
        self._warn(f"one of the engines failed, which is a bug in satt: {trace.strip().splitlines()[-1]}")

    def _warn(self, text: str) -> None:
        if Message(text) not in self.warnings:
            self.warnings.append(Message(text))
