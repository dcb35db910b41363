"""Starts, feeds and ends the worker processes.

They are plain subprocesses, so a caller needs no `__main__` guard and any multiprocessing start method will do.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from satt.ground.primitives import Model
from satt.solve.portfolio.best_known import Update
from satt.solve.portfolio.scheduler import EngineShare, Job

# Each worker is given one core.
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "PYTHONHASHSEED": "0"}
# Windows has no sessions. There, a process in a group of its own is spared Ctrl-C.
_OWN_GROUP = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)


class Report(NamedTuple):
    """An update, the text of a failure, or None when the worker has no more to give. Job -1 means that it died."""

    worker: "Worker"
    job: int
    content: Update | str | None


class PickledOnce(list[Model]):
    """Models that go to several workers, and arrive as a plain list."""

    def __init__(self, models: Sequence[Model]) -> None:
        super().__init__(models)
        self._pickled = pickle.dumps(list(models), pickle.HIGHEST_PROTOCOL)

    def __reduce_ex__(self, protocol: object) -> tuple[object, ...]:
        return pickle.loads, (self._pickled,)


class Worker:
    def __init__(self, engines: Sequence[EngineShare], reports: "queue.SimpleQueue[Report]") -> None:
        self.engines = engines
        self._reports = reports
        self._outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        first_needed = engines[0].engine.partition(":")[0]
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "satt.solve.portfolio.worker", first_needed],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if os.environ.get("SATT_DEBUG") else subprocess.DEVNULL,
            env={**os.environ, **_ONE_THREAD, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            # Ctrl-C is for the parent alone, which still has to collect the result.
            start_new_session=True,
            creationflags=_OWN_GROUP,
        )
        self._threads = [threading.Thread(target=job, daemon=True) for job in (self._read, self._write)]
        for thread in self._threads:
            thread.start()

    def send(self, job: int, message: Job | Update | None) -> None:
        self._outbox.put(pickle.dumps((job, message), pickle.HIGHEST_PROTOCOL))

    def end(self) -> None:
        self._process.kill()
        self._outbox.put(None)
        self._process.wait()
        for thread in self._threads:
            thread.join()

    def _write(self) -> None:
        assert self._process.stdin
        with suppress(OSError), self._process.stdin as pipe:
            while (message := self._outbox.get()) is not None:
                pipe.write(message)
                pipe.flush()

    def _read(self) -> None:
        assert self._process.stdout
        with suppress(EOFError, OSError, pickle.UnpicklingError), self._process.stdout as pipe:
            while True:
                self._reports.put(Report(self, *pickle.load(pipe)))
        self._reports.put(Report(self, -1, None))


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
