"""The main job: ground, count, search, check, explain."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

from satt.clock import allowances
from satt.clock.backstop import finish_within, in_calling_thread
from satt.clock.budget import Budget, OutOfTime
from satt.explain.closest import partial_timetable
from satt.explain.conflicts.background import BackgroundConflictSearch
from satt.explain.conflicts.summaries import count_violation
from satt.explain.counts.overfull_course import overfull_course
from satt.explain.counts.tightest import nearly_too_tight, tightest_count
from satt.explain.diagnosis import diagnose
from satt.explain.hard_problem import HardProblem
from satt.explain.incomplete import explain_blanks, explaining_seconds
from satt.ground.decode import decode
from satt.ground.grounder import ground
from satt.model.problem import Problem
from satt.model.result import Result
from satt.model.rule import Rule
from satt.model.source import Message
from satt.solve.aims.order import pursue_aims
from satt.solve.aims.search import AimSearch
from satt.solve.incumbent import Incumbent
from satt.solve.nearby_repair import nearby_repair
from satt.solve.options import Options
from satt.solve.portfolio.portfolio import Portfolio
from satt.solve.stayers import is_large_repair
from satt.solve.verified import checking_seconds

UNKNOWN = Result("unknown", 0, bound=Fraction(0))


def solve(problem: Problem, options: Options, budget: Budget, firm: Rule | None = None) -> Result:
    """No fix relaxes the `firm` rule. A KeyboardInterrupt uses up the budget, and the best so far comes back."""
    budget, result = budget.from_now(), UNKNOWN
    known: tuple[Message, ...] = ()
    if (progress := options.progress) is not None:
        options = replace(options, progress=lambda news: in_calling_thread(partial(progress, news)))
    with Portfolio(options) as portfolio, suppress(OutOfTime, KeyboardInterrupt):
        attempt = partial(_attempt, options=options, budget=budget, portfolio=portfolio, firm=firm)
        if is_large_repair(problem, options):
            result = nearby_repair(problem.requiring(problem.fields_filled_first), options, budget, portfolio)
        if result.timetable is None:
            portfolio.warm_up_for(problem)
        explain: Callable[[], Result] = partial(replace, result)
        # Most problems can do without blanks, and are quicker to solve so.
        if problem.fields_filled_first and result.timetable is None:
            patience = budget.share(allowances.WITHOUT_BLANKS_SHARE)
            result, explain = attempt(problem.requiring(problem.fields_filled_first), patience=patience)
        if result.timetable is None:
            # That no complete timetable exists is no verdict, but it is all that is known if time runs out.
            known = tuple(Message(f"no timetable is complete: {line.message}", line.where) for line in result.conflict)
            fewest_blanks, result = int(result.status == "infeasible"), replace(UNKNOWN, warnings=result.warnings)
            result, explain = attempt(problem, fewest_blanks=fewest_blanks)
        result = explain()
    excuses = portfolio.excuses() if result.status in ("feasible", "unknown") else ()
    known = known if result.status == "unknown" else ()
    warnings = tuple(dict.fromkeys((*problem.warnings, *portfolio.warnings, *excuses, *known, *result.warnings)))
    return replace(result, seconds=budget.seconds_spent(), warnings=warnings)


def _attempt(
    problem: Problem,
    options: Options,
    budget: Budget,
    portfolio: Portfolio,
    firm: Rule | None,
    patience: Budget | None = None,
    fewest_blanks: int = 0,
) -> tuple[Result, Callable[[], Result]]:
    """A checked result, and the step that adds the reasons for whatever it lacks."""
    options.announce("grounding", budget)
    if options.old_clashes is None and (overfull := finish_within(budget, lambda: overfull_course(problem, budget))):
        refusal = Result("infeasible", 0, conflict=(overfull,), conflict_is_minimal=True)
        return refusal, lambda: refusal
    grounding = budget.from_now()
    model = finish_within(budget, lambda: options.lenient(problem, ground(problem, tick=budget.tick)))
    checking = checking_seconds(problem, grounding.seconds_spent())

    hard = finish_within(budget, lambda: HardProblem(problem, model, options, firm))
    counting = budget.within(allowances.COUNTING.seconds(budget.seconds_left()))
    count = finish_within(budget, lambda: tightest_count(problem, hard.base, hard.narrow, counting))
    if count is not None and count.tightness > 1:
        refusal = Result("infeasible", 0, conflict=(count_violation(hard, count),))
        return refusal, partial(diagnose, hard, portfolio, budget, count=count)

    whole, budget = budget, budget.less(checking)
    searching = budget.less(explaining_seconds(problem, model, budget))
    background = BackgroundConflictSearch(hard.base, options, searching)
    search = AimSearch(portfolio, background.options, background.budget, patience)
    with Incumbent(problem, model, options, search, whole) as incumbent:
        try:
            with background:
                found = finish_within(budget, lambda: pursue_aims(problem, model, search, fewest_blanks))
        except (OutOfTime, KeyboardInterrupt):
            found = incumbent.so_far()
        result = incumbent.checked(found)

    if result.timetable is not None:
        return result, partial(explain_blanks, hard, model, result, portfolio, budget)
    if found.infeasible or background.unplaceable is not None:
        return Result("infeasible", 0), partial(diagnose, hard, portfolio, budget, courses=background.unplaceable)
    if search.closest is not None and patience is None:
        _, closest = search.closest
        with suppress(OutOfTime):
            showing = whole.extended_to(allowances.LEAST_CHECKING_SECONDS)
            shown = finish_within(showing, lambda: partial_timetable(problem, decode(problem, model, closest), options))
            result = replace(result, partial=shown)
    return result, lambda: replace(result, warnings=result.warnings or nearly_too_tight(count))
