"""A SAT solver that works in slices, so that its engine pauses regularly and at the same points in every run."""

from collections.abc import Sequence

from pysat.solvers import Solver

from satt.encode.circuit import Pause

SOLVER = "glucose4"
SECONDS_PER_PROPAGATION = 1.2e-7
SECONDS_PER_CONFLICT = 2e-5
SECONDS_PER_ASSUMPTION = 2e-7
SECONDS_PER_SLICE = 0.05


class Oracle:
    def __init__(self, pause: Pause) -> None:
        self.solver = Solver(name=SOLVER)
        self.work = 0.0
        self._pause = pause
        self._unreported = 0.0
        self._searched = 0.0

    def solve(self, assumptions: Sequence[int], seconds: float) -> bool | None:
        """Whether the assumptions can hold, or None if about that many seconds of work do not tell."""
        deadline = self.work + seconds
        while True:
            self.solver.prop_budget(int(min(seconds, SECONDS_PER_SLICE) / SECONDS_PER_PROPAGATION) + 1)
            answer: bool | None = self.solver.solve_limited(assumptions)
            counts = self.solver.accum_stats()
            searched = counts["propagations"] * SECONDS_PER_PROPAGATION + counts["conflicts"] * SECONDS_PER_CONFLICT
            work, self._searched = searched - self._searched, searched
            self.spend(work + (len(assumptions) + 100) * SECONDS_PER_ASSUMPTION)
            if answer is not None or self.work >= deadline:
                return answer

    def spend(self, work: float) -> None:
        self.work += work
        self._unreported += work
        if self._unreported >= SECONDS_PER_SLICE / 2:
            work, self._unreported = self._unreported, 0.0
            self._pause(work)
