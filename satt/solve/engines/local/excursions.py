"""Lets a cooling pass through invalid assignments, and takes back those excursions that end badly.

Cheap violations open ways between valid assignments. But when they grow dear again, the search may mend one at a cost
that it is by then too cold to win back.
"""

from math import inf

from satt.ground.primitives import Assignment
from satt.solve.engines.local.controller import Controller
from satt.solve.engines.local.move_mixes import IMPROVING, MoveMix

_LONGEST = 15  # steps
_DEAREST = 15  # what it may add to the cost, in temperatures; twice that while it lasts
_CAUTION, _FADING = 1.5, 0.99  # of the least penalty, after one is taken back and at each step


class Excursions:
    """Until the search has been valid, it goes back to `start`, if there is one."""

    def __init__(self, controller: Controller, start: Assignment | None) -> None:
        self._controller = controller
        self._valid, self._cost, self._penalty = start, inf, controller.penalty
        self._least_penalty = 0.0
        self._length = 0

    def improve(self, seconds: float, temperature: float, mix: MoveMix = IMPROVING) -> bool:
        """Take a step of the cooling, and say whether it got to a valid assignment."""
        controller, search = self._controller, self._controller.search
        self._least_penalty *= _FADING
        controller.penalty = max(controller.penalty, self._least_penalty)
        controller.improve(seconds, temperature, mix)
        rise = (search.cost - self._cost) / temperature
        if not search.violations and (not self._length or rise <= _DEAREST):
            self._valid, self._cost, self._penalty, self._length = search.assignment, search.cost, controller.penalty, 0
            return True
        self._length += 1
        if self._valid is not None and (not search.violations or self._length > _LONGEST or rise > 2 * _DEAREST):
            controller.load(self._valid)
            self._least_penalty = controller.penalty = _CAUTION * self._penalty
            self._length = 0
        return False
