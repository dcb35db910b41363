"""Smallest sets of members to relax.

Any fix takes a member out of every conflict. So a smallest set that does that for the conflicts known so far is tried:
it either works, and then no smaller one can, or it shows one more conflict.
"""

import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from satt.explain.case import Case, within
from satt.explain.conflicts import Conflict, conflict_among
from satt.explain.members import Member
from satt.explain.suspects import culprits, staged_culprits
from satt.explain.telling import Teller
from satt.explain.trials import Trials
from satt.model.course import INSTRUCTOR, MEETING_FIELDS
from satt.model.problem import Timetable
from satt.model.result import Fix
from satt.model.rule import PairRule
from satt.solve.options import Options, OutOfTime

# Once there is a fix, the others together may take this long, or as long as the first did.
_MORE_SECONDS = 3.0
# After this many conflicts there are likely to be several independent ones.
_FEW_CONFLICTS = 3
_MOST_CONFLICTS = 300
_REPEAT_PENALTY = 3
_MOST_RELUCTANCE = 20


class FixSearch:
    """A set that is neither solved nor refuted within `patience` seconds is put aside until the others have failed."""

    def __init__(self, trials: Trials, conflict: Conflict, options: Options, patience: float = _MORE_SECONDS) -> None:
        self.trials, self.case, self.options = trials, trials.case, options
        self._patience, self._started = max(patience, _MORE_SECONDS), time.monotonic()
        self._conflicts = [conflict.members]
        self._found: list[list[Member]] = []
        self._undecided: list[list[Member]] = []
        self._spare: Fix | None = None

    def fixes(self, most: int) -> Iterator[Fix]:
        """If time runs out before a smallest one is known, the best one that was seen on the way, which says so."""
        with suppress(OutOfTime):
            while len(self._found) < most and (relaxed := self._next_set()) is not None:
                answer = self._trial(relaxed)
                if answer is None:
                    self._undecided.append(relaxed)
                elif not isinstance(answer, Conflict):
                    self._wind_down(1)
                    self._found.append(relaxed)
                    yield _worded(self.case, relaxed, answer)
                elif not self._found and len(self._conflicts) > _FEW_CONFLICTS:
                    self._press_on(relaxed)
        if self._spare is not None and not self._found:
            yield replace(self._spare, message=f"{self._spare.message} (fewer may do)")

    def _next_set(self) -> list[Member] | None:
        self.options.tick()
        if len(self._conflicts) > _MOST_CONFLICTS:
            return None
        tried = [*self._found, *self._undecided]
        relaxed = _hitting_set(self.case, self._conflicts, tried, self._found)
        # A larger set is no smallest one, or with a smaller one undecided, not known to be.
        if relaxed is not None and (not tried or len(relaxed) <= len(tried[0])):
            return relaxed
        if self._found or not self._undecided or self._patience >= self.options.seconds_left():
            return None
        self._patience *= 4
        self._undecided.clear()
        return self._next_set()

    def _press_on(self, relaxed: list[Member]) -> None:
        """Relax one more member of each new conflict, which soon shows all the independent ones."""
        while relaxable := _relaxable(self.case, self._conflicts[-1]):
            relaxed = [*relaxed, min(relaxable, key=lambda member: _reluctance(self.case, member))]
            if (answer := self._trial(relaxed)) is None:
                return
            if not isinstance(answer, Conflict):
                self._wind_down(3)
                if self._spare is None or len(relaxed) < len(self._spare.relax):
                    self._spare = _worded(self.case, relaxed, answer)
                return

    def _wind_down(self, times: int) -> None:
        self.options = within(self.options, max(_MORE_SECONDS, times * (time.monotonic() - self._started)))

    def _trial(self, relaxed: list[Member]) -> Timetable | Conflict | None:
        case, options = self.case, within(self.options, self._patience)
        with suppress(OutOfTime):
            model = case.model(options, relaxed)
            if (courses := next(staged_culprits(model, options))) is None:
                outcome, timetable = self.trials.solve(case.problem, model, options)
                if timetable is not None:
                    self.trials.confirm(case.problem, timetable, relaxed)
                    return timetable
                courses = culprits(model, options) if outcome.infeasible else None
            if courses is not None and (conflict := conflict_among(case, courses, options, relaxed)):
                self._conflicts.append(conflict.members)
                return conflict
        return None


def _relaxable(case: Case, members: Iterable[Member]) -> list[Member]:
    return [member for member in members if case.firm is None or case.members.rule(member) is not case.firm]


def _hitting_set(
    case: Case, conflicts: Sequence[Sequence[Member]], tried: list[list[Member]], found: list[list[Member]]
) -> list[Member] | None:
    """A smallest untried set with a member of each conflict; of those, the easiest and most unlike the fixes found."""
    relaxable = _relaxable(case, dict.fromkeys(member for conflict in conflicts for member in conflict))
    number = {member: place for place, member in enumerate(relaxable, 1)}
    clauses = [[number[member] for member in conflict if member in number] for conflict in conflicts]
    if not all(clauses):
        return None
    formula, used = WCNF(), Counter(rule for fix in found for rule in {member.rule for member in fix})
    formula.extend([*clauses, *([-number[member] for member in each] for each in tried)])
    for member, literal in number.items():
        reluctance = _reluctance(case, member) + _REPEAT_PENALTY * used[member.rule]
        formula.append([-literal], weight=_MOST_RELUCTANCE * len(conflicts) + reluctance)
    with ThreadPoolExecutor(1) as thread, RC2(formula) as solver:
        solution = thread.submit(solver.compute).result()
    return None if solution is None else [relaxable[literal - 1] for literal in solution if literal > 0]


def _reluctance(case: Case, member: Member) -> int:
    """A wish is more easily given up than a fact, and nobody can be in two places."""
    if field := case.members.kept(member):
        return 0 if field.name in MEETING_FIELDS else 2 if field.name == INSTRUCTOR else 4
    if case.members.assigned(member):
        return 6
    rule = case.members.rule(member)
    if isinstance(rule, PairRule) and rule.claim is None:
        return 7
    return 0 if rule is None else 5 if rule.shipped else 1


def _worded(case: Case, relaxed: list[Member], timetable: Timetable) -> Fix:
    teller = Teller(case)
    actions = "; and ".join(dict.fromkeys(teller.action(member, timetable) for member in relaxed))
    return Fix(actions[0].upper() + actions[1:], tuple(each for m in relaxed for each in teller.violations([m])))
