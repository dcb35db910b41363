"""A worker process. Jobs and updates come in on its standard input, and updates go out on its standard output.

Each message is a pickled pair: the number of the job, and a Job, an Update, or None for "stop this job".
Its answers are an Update, the text of a failure, or None for "nothing more to give".
"""

import gc
import importlib
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from typing import BinaryIO

from satt.solve.portfolio.best_known import Update
from satt.solve.portfolio.scheduler import Job, Scheduler

_PR_SET_PDEATHSIG = 1


class _Worker:
    def __init__(self, incoming: BinaryIO, outgoing: BinaryIO) -> None:
        self._incoming, self._outgoing = incoming, outgoing
        self._inbox: queue.SimpleQueue[tuple[int, Job | Update | None]] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def serve(self) -> None:
        while True:
            number, message = self._inbox.get()
            if isinstance(message, Job):
                self._run(number, message)

    def _run(self, number: int, job: Job) -> None:
        def between_turns() -> bool:
            report_failures()
            while not self._inbox.empty():
                _, update = self._inbox.get()
                if not isinstance(update, Update):
                    return False
                job.known[update.part].take(update)
            return True

        def report_failures() -> None:
            while scheduler.failures:
                self._send(number, "".join(traceback.format_exception(scheduler.failures.pop())))

        scheduler = Scheduler(job, lambda update: self._send(number, update), between_turns)
        scheduler.run()
        report_failures()
        self._send(number, None)

    def _send(self, number: int, message: Update | str | None) -> None:
        pickle.dump((number, message), self._outgoing)
        self._outgoing.flush()

    def _listen(self) -> None:
        try:
            while True:
                self._inbox.put(pickle.load(self._incoming))
        finally:
            # The pipe closes when the parent ends, however it does.
            os._exit(0)


def _die_with_parent() -> None:
    """A solver may hold the interpreter for long, so where the kernel can end this process, let it."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def main() -> None:
    _die_with_parent()
    # Models are millions of objects with few cycles, which the usual threshold would go through again and again.
    gc.set_threshold(200_000, 20, 50)
    if sys.platform == "win32":  # Ctrl-Break reaches every group, but is for the parent to act on.
        signal.signal(signal.SIGBREAK, signal.SIG_IGN)
    incoming, outgoing = os.fdopen(os.dup(sys.stdin.fileno()), "rb"), os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    # On Windows, NumPy's DLL looks at standard input as it loads, and would wait for the read that is pending there.
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), sys.stdin.fileno())
    # What a library prints must not get among the messages.
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    worker = _Worker(incoming, outgoing)
    for module in sys.argv[1:]:
        try:
            importlib.import_module(module)
        except Exception:  # It is reported when the engine gets its turn.
            continue
    worker.serve()


if __name__ == "__main__":
    main()
