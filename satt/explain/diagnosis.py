"""Why there is no timetable, and what would give one. Whenever time runs out, what is known so far stands."""

import time
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from satt.explain.case import Case, within
from satt.explain.conflicts import Conflict, conflict_among
from satt.explain.counts.count import Count
from satt.explain.counts.tightest import less_rule
from satt.explain.enlarging import larger_value
from satt.explain.fixes import FixSearch
from satt.explain.growth import larger_grids
from satt.explain.softening import softened_fixes
from satt.explain.summaries import count_supports, count_violation, counted_courses, rule_by_rule
from satt.explain.suspects import culprits
from satt.explain.telling import Teller
from satt.explain.trials import Trials
from satt.model.errors import InputError
from satt.model.result import Fix, Progress, Result, Violation
from satt.solve.options import OutOfTime
from satt.solve.portfolio import Portfolio

MOST_FIXES = 3
# A count of up to this many meetings is small enough for a SAT solver to take apart.
_SMALL_COUNT = 7
# What a count's fixes may take: it is an answer by itself, and should come quickly.
_GROWTH_SECONDS = 1.0
_COUNT_FIX_SECONDS = 5.0
_SHARE_OF_SEARCH = 0.3


class Diagnosis:
    def __init__(self, case: Case, portfolio: Portfolio, started: float) -> None:
        self.case, self.options, self.started = case, portfolio.options, started
        self.trials = Trials(case, portfolio)
        self.told: tuple[Violation, ...] = ()
        self.minimal = False
        self.fixes: list[Fix] = []

    def result(self, count: Count | None = None, courses: list[int] | None = None) -> Result:
        """For a case that is known to have no timetable: by this count, among these courses, or by search."""
        with suppress(OutOfTime, KeyboardInterrupt):
            self._announce("finding the conflict")
            conflict = self._find(courses) if count is None else self._take_apart(count)
            self._announce("trying fixes")
            self._fix(conflict, count)
        told = self.told or rule_by_rule(self.case, self.case.base, range(len(self.case.problem.courses)))
        return Result("infeasible", 0, conflict=told, conflict_is_minimal=self.minimal, fixes=tuple(self.fixes))

    def _find(self, courses: list[int] | None) -> Conflict | None:
        case = self.case
        if courses is None:
            with suppress(OutOfTime):
                courses = culprits(case.base, within(self.options, _SHARE_OF_SEARCH * self.options.seconds_left()))
        if courses is None:
            self._drop_rules()
            return None
        self.told = rule_by_rule(case, case.base, courses)
        conflict = conflict_among(case, courses, self.options)
        if conflict is not None:
            self.told, self.minimal = Teller(case, conflict.courses).violations(conflict.members), conflict.minimal
        return conflict

    def _drop_rules(self) -> None:
        """A pigeonhole that SAT cannot finish may still fall to the other engines, which tell which rules it needs."""
        case, model = self.case, self.case.base
        names = list(dict.fromkeys(each.origin.rule for each in model.primitives if each.origin.rule))
        for name in names:
            trial = within(self.options, _SHARE_OF_SEARCH * self.options.seconds_left() / len(names))
            if self.trials.solve(case.problem, less_rule(model, name), trial)[0].infeasible:
                model = less_rule(model, name)
                self.told = rule_by_rule(case, model, range(len(case.problem.courses)))
        self.told = self.told or rule_by_rule(case, model, range(len(case.problem.courses)))

    def _take_apart(self, count: Count) -> Conflict | None:
        case, summary = self.case, count_violation(self.case, count)
        self.told, self.minimal = (summary,), True
        courses = counted_courses(case, count)
        if sum(case.problem.courses[course].meetings for course in courses) > _SMALL_COUNT and not count.shortfall:
            self.told += tuple(count_supports(case, count, self.options))
            return None
        conflict = conflict_among(case, courses, self.options)
        if conflict is not None and conflict.minimal:
            told = list(Teller(case, conflict.courses).violations(conflict.members))
            place = next((place for place, each in enumerate(told) if each.rule == summary.rule), None)
            # Two classes that want one place need no counting, and overlapping named slots have no plain unit.
            plain = case.problem.calendar.grid is not None or len(told[place or 0].courses) == len(courses)
            if place is not None and plain and (count.need, count.have) != (2, 1):
                told[place] = replace(told[place], message=f"{told[place].message}. In numbers, {summary.message}")
            self.told = tuple(told)
        return conflict

    def _fix(self, conflict: Conflict | None, count: Count | None) -> None:
        # Whatever it took to get here, a larger problem needs in proportion.
        spent = time.monotonic() - self.started
        if count is not None and count.periods is not None:
            self.fixes += larger_grids(self.trials, count.periods, within(self.options, _GROWTH_SECONDS + 2 * spent))
        if count is not None and count.shortfall is not None:
            self.fixes += larger_value(
                self.trials, count.shortfall, within(self.options, _COUNT_FIX_SECONDS + 4 * spent)
            )
        if conflict is not None:
            options = within(self.options, _COUNT_FIX_SECONDS + 10 * spent) if count else self.options
            with suppress(InputError):
                for fix in FixSearch(self.trials, conflict, options, spent).fixes(MOST_FIXES - len(self.fixes)):
                    self.fixes.append(fix)
        if not self.fixes and self.case.firm is None:
            options = within(self.options, _COUNT_FIX_SECONDS + 4 * spent)
            self.fixes += softened_fixes(self.trials, self.told, options, MOST_FIXES)

    def _announce(self, phase: str) -> None:
        if self.options.progress is not None:
            self.options.progress(Progress(phase, None, Fraction(0), time.monotonic() - self.started))
