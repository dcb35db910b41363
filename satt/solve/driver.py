"""A problem to a checked result."""

import threading
import time
from dataclasses import replace
from fractions import Fraction

from satt.check.scorer import score
from satt.ground.decode import decode
from satt.ground.grounder import ground
from satt.ground.primitives import Model
from satt.model.errors import InternalError
from satt.model.problem import Problem
from satt.model.result import Progress, Result
from satt.solve.moves import changes_between
from satt.solve.options import Options, OutOfTime
from satt.solve.portfolio import Portfolio
from satt.solve.stages import Stages

__all__ = ["Options", "solve_grounded", "solve_problem", "timed_ground"]

# With more meetings than this the workers will be needed, and may as well load during grounding.
LARGE_PROBLEM = 100
# Checking the result takes at most about this share of the time that grounding did, or this long for each time that a
# group attends a meeting.
CHECKING_SHARE = 0.4
CHECKING_SECONDS = 0.0005


def solve_problem(problem: Problem, options: Options) -> Result:
    """A KeyboardInterrupt ends the search like `options.stop`: the best timetable so far comes back."""
    started = time.monotonic()
    with Portfolio(replace(options, stop=options.stop or threading.Event())) as portfolio:
        model = timed_ground(problem, portfolio)
        if model is None:
            return Result("unknown", time.monotonic() - started, bound=Fraction(0), warnings=problem.warnings)
        return solve_grounded(problem, model, portfolio, started)


def timed_ground(problem: Problem, portfolio: Portfolio) -> Model | None:
    """The model, or None if time ran out. It moves the portfolio's deadline up, to leave time for the checker."""
    options, started = portfolio.options, time.monotonic()
    if options.progress is not None:
        options.progress(Progress("grounding", None, Fraction(0), 0.0))
    if sum(course.meetings for course in problem.courses) > LARGE_PROBLEM:
        portfolio.warm_up()
    try:
        model = ground(problem, tick=options.tick)
    except (OutOfTime, KeyboardInterrupt):
        return None
    attendances = sum(course.meetings * (1 + len(course.groups) + len(course.roles)) for course in problem.courses)
    reserve = min(CHECKING_SHARE * (time.monotonic() - started), CHECKING_SECONDS * attendances)
    portfolio.options = replace(options, deadline=options.deadline - reserve)
    return model


def solve_grounded(problem: Problem, model: Model, portfolio: Portfolio, started: float) -> Result:
    stages = Stages(problem, model, portfolio, started)
    outcome = stages.run()
    warnings = (*problem.warnings, *portfolio.warnings)
    if outcome.infeasible:
        return Result("infeasible", time.monotonic() - started, warnings=warnings)
    bound = stages.bound * model.unit
    if outcome.assignment is None:
        return Result("unknown", time.monotonic() - started, bound=bound, warnings=warnings)
    timetable = decode(problem, model, outcome.assignment)
    checked = score(problem, timetable)
    if broken := [violation for violation in checked.violations if violation.hard]:
        raise InternalError(f"the solver's timetable breaks the hard rule {broken[0].rule}: {broken[0].message}")
    cost = None if outcome.cost is None else outcome.cost * model.unit
    if checked.cost != cost or checked.cost < bound:
        raise InternalError(f"the checker finds cost {checked.cost}, but the solver cost {cost} and bound {bound}")
    old = portfolio.options.old
    return Result(
        "optimal" if checked.cost == bound else "feasible",
        time.monotonic() - started,
        timetable,
        checked.cost,
        bound,
        checked.bonus,
        checked.violations,
        changes=None if old is None else changes_between(old, timetable),
        changes_are_fewest=stages.changes_are_fewest,
        warnings=warnings,
    )
