"""Looks for a small contradiction while a search finds nothing, as in a large problem it may never come upon one."""

import threading
import time
from contextlib import suppress
from dataclasses import replace
from typing import Self

from satt.explain.suspects import staged_culprits
from satt.ground.primitives import Model
from satt.model.result import Progress
from satt.solve.options import OutOfTime
from satt.solve.portfolio import Portfolio

# After how many seconds with no timetable each stage is tried. Most searches have one before the first.
_DELAYS = (1.5, 4.0, 4.0, 20.0)


class Sentry:
    """A context manager around the portfolio's search, which it ends when it has found `culprits`."""

    def __init__(self, model: Model, portfolio: Portfolio) -> None:
        self.culprits: list[int] | None = None
        self._model, self._portfolio, self._options = model, portfolio, portfolio.options
        self._needless = threading.Event()
        self._thread = threading.Thread(target=self._look, daemon=True)

    def __enter__(self) -> Self:
        self._portfolio.options = replace(self._options, progress=self._watch)
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._needless.set()
        # In the middle of a long step it ends by itself, a little later.
        self._thread.join(timeout=0.2)
        self._portfolio.options = self._options

    def _watch(self, progress: Progress) -> None:
        if progress.cost is not None:
            self._needless.set()
        if self._options.progress is not None:
            self._options.progress(progress)

    def _look(self) -> None:
        started = time.monotonic()
        stages = staged_culprits(self._model, replace(self._options, stop=self._needless))
        with suppress(OutOfTime):
            for delay in _DELAYS:
                if self._needless.wait(max(0.0, started + delay - time.monotonic())):
                    return
                if (found := next(stages, None)) is not None and not self._needless.is_set():
                    self.culprits = found
                    self._portfolio.options = replace(self._options, deadline=started)
                    return
