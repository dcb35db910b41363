"""A problem to a result that says why: the conflict and its fixes, or the reason for each blank."""

import threading
import time
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from satt.explain.blanks import blank_reasons
from satt.explain.case import Case
from satt.explain.counts.count import Count
from satt.explain.counts.tightest import tightest_count
from satt.explain.sentry import Sentry
from satt.ground.objectives import blanks
from satt.ground.primitives import Model
from satt.model.problem import Problem
from satt.model.result import Result
from satt.model.rule import Rule
from satt.model.source import Message
from satt.solve.driver import solve_grounded, timed_ground
from satt.solve.options import Options, OutOfTime
from satt.solve.portfolio import Portfolio

if TYPE_CHECKING:
    from satt.explain.diagnosis import Diagnosis

# The reasons for blanks may take this long past the search's end, however that came about.
_BLANK_SECONDS = 0.3
_BLANK_SHARE = 0.02
# A count this near to its limit is worth a word when the search finds nothing.
_TIGHT = 0.8


def solve_and_explain(problem: Problem, options: Options, firm: Rule | None = None) -> Result:
    """No fix relaxes the `firm` rule. A KeyboardInterrupt acts like `options.stop`."""
    started = time.monotonic()
    with Portfolio(replace(options, stop=options.stop or threading.Event())) as portfolio:
        result = Result("unknown", 0, bound=Fraction(0))
        if (model := timed_ground(problem, portfolio)) is not None:
            result = _explained(Case(problem, model, portfolio.options, firm), model, portfolio, started) or result
        warnings = tuple(dict.fromkeys((*problem.warnings, *portfolio.warnings, *result.warnings)))
    return replace(result, seconds=time.monotonic() - started, warnings=warnings)


def _explained(case: Case, model: Model, portfolio: Portfolio, started: float) -> Result | None:
    """None if time ran out before the search began."""
    options = portfolio.options
    try:
        count = tightest_count(case.problem, case.base, case.narrow, options)
    except (OutOfTime, KeyboardInterrupt):
        return None
    if count is not None and count.strain > 1:
        return _diagnosis(case, portfolio, started).result(count)
    if any(blanks(model)):
        reserve = min(_BLANK_SECONDS, _BLANK_SHARE * options.seconds_left())
        portfolio.options = replace(options, deadline=options.deadline - reserve)
    with Sentry(case.base, portfolio) as sentry:
        result = solve_grounded(case.problem, model, portfolio, started)
    if result.timetable is None and (result.status == "infeasible" or sentry.culprits is not None):
        return _diagnosis(case, portfolio, started).result(courses=sentry.culprits)
    if result.timetable is None:
        return replace(result, warnings=_what_is_tight(count))
    deadline = time.monotonic() + max(options.seconds_left(), _BLANK_SECONDS)
    return replace(result, blanks=tuple(blank_reasons(case.problem, model, result.timetable, deadline)))


def _diagnosis(case: Case, portfolio: Portfolio, started: float) -> "Diagnosis":
    # Most runs need none, and a small one would spend a tenth of its time on the import.
    from satt.explain.diagnosis import Diagnosis

    return Diagnosis(case, portfolio, started)


def _what_is_tight(count: Count | None) -> tuple[Message, ...]:
    if count is None or count.strain < _TIGHT:
        return ()
    text = f"no count rules a timetable out, but {count.origin.rule} is tight: {count.strain:.0%} of what it allows"
    return (Message(f"{text} is needed", count.origin.where),)
