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
# The share of the time left after which a set that is neither solved nor refuted is put aside.
_TRIAL_SHARE = 0.4
_REPEAT_PENALTY = 3
_MOST_RELUCTANCE = 20
_MOST_CONFLICTS = 300


def smallest_fixes(trials: Trials, conflict: Conflict, options: Options, most: int) -> Iterator[Fix]:
    """If time runs out before a smallest one is known, the best one that was seen on the way, which says so."""
    case, started = trials.case, time.monotonic()
    conflicts = [conflict.members]
    tried: list[list[Member]] = []
    found: list[list[Member]] = []
    spare: Fix | None = None
    with suppress(OutOfTime):
        while len(found) < most and len(conflicts) < _MOST_CONFLICTS:
            relaxed = _hitting_set(case, conflicts, tried, found)
            # A larger set is no smallest one, or with a smaller one undecided, not known to be.
            if relaxed is None or (tried and len(relaxed) > len(tried[0])):
                break
            answer = _trial(trials, relaxed, options)
            if isinstance(answer, Conflict):
                conflicts.append(answer.members)
                if not found and (seen := _press_on(trials, relaxed, conflicts, options)):
                    spare = min(spare or seen, seen, key=lambda fix: len(fix.relax))
                    options = within(options, max(_MORE_SECONDS, 3 * (time.monotonic() - started)))
                continue
            tried.append(relaxed)
            if answer is not None:
                if not found:
                    options = within(options, max(_MORE_SECONDS, time.monotonic() - started))
                found.append(relaxed)
                yield _worded(case, relaxed, answer)
    if spare is not None and not found:
        yield replace(spare, message=f"{spare.message} (fewer may do)")


def _press_on(trials: Trials, relaxed: list[Member], conflicts: list[Sequence[Member]], options: Options) -> Fix | None:
    """Relax one more member of each new conflict, which soon shows all the independent ones."""
    case = trials.case
    while relaxable := _relaxable(case, conflicts[-1]):
        relaxed = [*relaxed, min(relaxable, key=lambda member: _reluctance(case, member))]
        answer = _trial(trials, relaxed, options)
        if not isinstance(answer, Conflict):
            return None if answer is None else _worded(case, relaxed, answer)
        conflicts.append(answer.members)
    return None


def _relaxable(case: Case, members: Iterable[Member]) -> list[Member]:
    return [member for member in members if case.firm is None or case.members.rule(member) is not case.firm]


def _trial(trials: Trials, relaxed: list[Member], options: Options) -> Timetable | Conflict | None:
    case = trials.case
    model = case.model(options, relaxed)
    courses = next(staged_culprits(model, options))
    if courses is None:
        seconds = max(_MORE_SECONDS, _TRIAL_SHARE * options.seconds_left())
        outcome, timetable = trials.solve(case.problem, model, within(options, seconds))
        if timetable is not None:
            trials.confirm(case.problem, timetable, relaxed)
            return timetable
        if outcome.infeasible:
            with suppress(OutOfTime):
                courses = culprits(model, within(options, seconds))
    return None if courses is None else conflict_among(case, courses, options, relaxed)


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
