"""Solution polishing: coolings from a low temperature, which repair and improve a start without losing it."""

from itertools import cycle
from math import inf

from satt.ground.primitives import Assignment
from satt.solve.engines.local.controller import Controller
from satt.solve.engines.local.cooling import Temperatures
from satt.solve.engines.local.excursions import Excursions
from satt.solve.engines.local.layout import CHANGE_RESOURCE
from satt.solve.engines.local.move_mixes import ASSIGNING_RESOURCES, IMPROVING, MoveMix

_REHEATS = (2.2, 1.4, 2.6, 1.8, 2, 1.2, 4)  # times the cold temperature
_GROWTH = 1.4
_NEAR = 3  # steps of cost above the bound, from where polishing is the best hope


class Polisher:
    """Interrupts a cooling for each new hint, and comes back to the hint for as long as that pays."""

    def __init__(self, controller: Controller, shortest: float) -> None:
        self._controller, self._shortest = controller, shortest
        self._reheats = cycle(_REHEATS)
        self._seen: Assignment | None = None
        # With no hint, a valid assignment that was there from the start serves as one.
        start = controller.shared.best
        self._hint = start and start[1]
        self._cost_before: float = start[0] if start else inf  # the best, when the first hint came
        self._best: tuple[int, Assignment] | None = None  # that has come of a hint
        self._rounds = 0
        self._seconds = shortest
        self._wait = 1.0  # as a multiple of `_seconds`
        self._ended_at = 0.0

    def attend(self, temperatures: Temperatures) -> None:
        """Polish if it is time to, and leave the search as it was."""
        controller, hint = self._controller, self._controller.shared.hint
        waited = controller.spent - self._ended_at
        if hint is not None and hint is not self._seen and waited >= self._shortest:
            if self._seen is None and (best := controller.best):
                self._cost_before = best[0]
            self._seen = self._hint = hint
            self._rounds, self._seconds, self._wait = 0, 2 * self._shortest, 0.2
        elif waited < self._wait * self._seconds:
            return
        if self._hint is not None:
            assignment, penalty = controller.search.assignment, controller.penalty
            self._take_round(self._hint, temperatures)
            controller.load(assignment)
            controller.penalty, self._ended_at = penalty, controller.spent

    def polish(
        self, start: Assignment, temperatures: Temperatures, seconds: float, mix: MoveMix = IMPROVING
    ) -> tuple[int, Assignment] | None:
        """The start's violations are cheap at first, so that they are mended in the cheapest way."""
        controller, search = self._controller, self._controller.search
        controller.load(start)
        temperatures = temperatures.reheated(next(self._reheats))
        controller.penalty = (4 if search.violations else 40) * temperatures.hot
        excursions = Excursions(controller, None)
        for temperature, step in temperatures.steps(controller, seconds):
            excursions.improve(step, temperature, mix)
        return None if search.best_cost is None else (search.best_cost, search.best)

    def _take_round(self, hint: Assignment, temperatures: Temperatures) -> None:
        """Rounds start by turns from the hint and from the best that has come of it."""
        controller, afresh = self._controller, self._rounds % 2 == 0
        lacks_resources = (afresh or self._is_near()) and CHANGE_RESOURCE in controller.search.kinds
        mix = ASSIGNING_RESOURCES if lacks_resources else IMPROVING
        start = hint if afresh or self._best is None else self._best[1]
        found = self.polish(start, temperatures, min(self._seconds, controller.seconds_left() / 4), mix)
        improved = found is not None and (self._best is None or found[0] < self._best[0])
        if improved:
            self._best = found
        leading = self._is_leading()
        self._wait = 0.2 if leading and (improved or self._is_near()) else self._wait * (1.2 if leading else 2)
        self._seconds *= _GROWTH
        self._rounds += 1

    def _is_leading(self) -> bool:
        """Beating a cooling that is still hot is easy, so a hint must also have closed half of the gap."""
        best, halfway = self._controller.best, (self._cost_before + self._controller.shared.bound) / 2
        if self._best is None or best is None:
            return False
        return self._best[0] <= best[0] and (self._best[0] <= halfway or self._is_near())

    def _is_near(self) -> bool:
        bound, step = self._controller.shared.bound, self._controller.search.least_step
        return self._best is not None and self._best[0] <= bound + _NEAR * step
