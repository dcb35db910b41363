"""Solves one aim, or the next among those that are best at the one before, and reports the progress."""

from collections.abc import Callable
from fractions import Fraction

from satt.clock import allowances
from satt.clock.budget import Budget
from satt.ground.evaluate import cost_of
from satt.ground.objectives import weighted_sum
from satt.ground.primitives import Assignment, Model
from satt.model.course import SLOT
from satt.solve.options import Options
from satt.solve.portfolio.best_known import Outcome
from satt.solve.portfolio.portfolio import Portfolio


class AimSearch:
    """An aim is a model over the problem's variables. Each gets a share of the time that is left when it starts.

    All aims are given up if `patience` runs out before there is any timetable.
    `bound` is a lower bound on the cost, which those who know one set. `closest` is the attempt that broke least.
    """

    def __init__(self, portfolio: Portfolio, options: Options, budget: Budget, patience: Budget | None) -> None:
        self.portfolio, self.options, self.budget = portfolio, options, budget.stoppable()
        self.bound = Fraction(0)
        self.on_progress: Callable[[], None] | None = None
        self.closest: tuple[int, Assignment] | None = None
        self._best: Assignment | None = None
        self._is_timetable = False
        self._patience = patience
        self._cost: Fraction | None = None

    def solve(
        self,
        aim: Model,
        phase: str,
        share: float,
        start: Assignment | None = None,
        floor: int = 0,
        *,
        is_cost: bool = False,
        bounds_cost: bool = False,
        of_variant: bool = False,
    ) -> Outcome:
        """`is_cost` and `bounds_cost` say that the aim's cost, and its bound, are the user's and so worth showing.

        `of_variant` says that the aim has other rules than the problem, so that its answers are no timetables.
        """

        def watch(cost: int | None, bound: int) -> None:
            self._note(has_timetable=cost is not None)
            if is_cost:
                self._cost = None if cost is None else cost * aim.unit
            doing = "compiling" if self.portfolio.is_compiling else phase
            self.options.announce(doing, self.budget, self._cost, bound * aim.unit if bounds_cost else self.bound)
            if self.on_progress is not None:
                self.on_progress()

        self._is_timetable = not of_variant
        budget, first = self.budget.share(share), self.options.first and phase == "solving"
        outcome = self.portfolio.solve(aim, budget, start=start, floor=floor, first=first, watch=watch)
        self._note(has_timetable=outcome.assignment is not None)
        if not of_variant:
            self.keep(outcome.assignment)
            if outcome.closest is not None:
                self._keep_if_closer(aim, *outcome.closest)
        self._is_timetable = False
        return outcome

    def keep(self, timetable: Assignment | None) -> None:
        self._best = timetable or self._best

    def best(self) -> Assignment | None:
        """The latest valid assignment, perhaps of an aim that is still being solved."""
        return (self.portfolio.best_so_far() if self._is_timetable else None) or self._best

    def cheapest(self, model: Model, share: float, start: Assignment | None = None, floor: int = 0) -> Outcome:
        outcome = self.solve(model, "solving", share, start, floor, is_cost=True, bounds_cost=True)
        if outcome.assignment is None and not outcome.infeasible and self._has_time_to_retry():
            # The later aims have nothing to work on, so their time goes here too.
            return self.solve(model, "solving", 1.0, start, outcome.bound, is_cost=True, bounds_cost=True)
        return outcome

    def then(
        self, aim: Model, outcome: Outcome, then: Model, phase: str, share: float, least: int = 0
    ) -> tuple[Model, Outcome]:
        """Among the assignments that are as good at the first aim, find the best at the next.

        One step of the first aim is made to outweigh all that the next costs now, so none is ever traded away.
        `least` is a proven bound on the next aim where the first is at its best.
        """
        if outcome.assignment is None:
            return aim, outcome
        times = (cost_of(then, outcome.assignment) or 0) + 1
        both = weighted_sum(aim, times, then)
        if times == 1:
            return both, outcome
        return both, self.solve(both, phase, share, outcome.assignment, outcome.bound * times + least)

    def share_of(self, seconds: float, most: float) -> float:
        return min(most, seconds / max(self.budget.seconds_left(), 1))

    def _keep_if_closer(self, aim: Model, violations: int, attempt: Assignment) -> None:
        """A later aim may allow blanks, each of which is as bad as a violation."""
        slots = (each.values[value] for each, value in zip(aim.variables, attempt, strict=True) if each.field == SLOT)
        faults = violations + sum(slot is None for slot in slots)
        if self.closest is None or faults < self.closest[0]:
            self.closest = faults, attempt

    def _has_time_to_retry(self) -> bool:
        return self.budget.seconds_left() > allowances.RETRY_SECONDS

    def _note(self, has_timetable: bool) -> None:
        if has_timetable:
            self._patience = None
        elif self._patience is not None and not self._patience.seconds_left():
            self.budget.stop()
