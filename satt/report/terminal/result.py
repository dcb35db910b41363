"""The report of a solve or a check: the verdict line, and the details under it."""

from collections import Counter
from collections.abc import Mapping

from rich.text import Text

from satt.check.words import listed, missing_text
from satt.model.problem import Problem
from satt.model.result import PartialTimetable, Result
from satt.report.terminal.blocks import Parts, View, counted, heading, number
from satt.report.terminal.courses import blank_cells, changed_cells, course_table, seating
from satt.report.terminal.moves import moves, separated
from satt.report.terminal.rules import broken_hard_rules, conflict_and_fixes, cost_by_rule, cost_changes
from satt.report.terminal.sections import section_lists
from satt.report.terminal.week import week_grids


def verdict(result: Result) -> Text:
    """One line on what solving found."""
    took = f" ({result.seconds:.1f} s)"
    if result.status == "infeasible":
        return Text.assemble(("No timetable exists", "bold red"), ": the hard rules cannot all be met", took)
    if result.cost is None:
        return Text.assemble(("Stopped with no timetable yet", "bold yellow"), ": one may still exist", took)
    figures = f": {_moved(result)}{_figures(result)}{took}"
    if result.old_clashes:
        left = f"with {counted(len(result.old_clashes), 'old clash', 'old clashes')} left standing"
        words = otherwise = f"{'Best repair' if result.changes_are_fewest else 'Repair'} {left}"
        colour = "yellow"
    elif result.status == "optimal":
        words, otherwise, colour = "Optimal timetable", "Otherwise optimal", "green"
    elif result.changes_are_fewest:
        words, otherwise, colour = "Best repair", "Otherwise the best repair", "green"
    elif result.bonus and result.changes is None and result.cost - result.bonus <= (result.bound or 0):
        words, otherwise, colour = "Timetable with cost traded for bonus", "Cost was traded for bonus", "green"
    else:
        words, otherwise, colour = "Timetable, not proven optimal", "Not proven optimal", "yellow"
    return Text.assemble(*_incomplete(result), otherwise if result.missing else (words, f"bold {colour}"), figures)


def check_verdict(result: Result) -> Text:
    """One line on what checking found."""
    if broken := sum(violation.hard for violation in result.violations):
        words = f": hard rules are broken {counted(broken, 'time')}; {_figures(result)}"
        return Text.assemble(*_incomplete(result), ("Invalid timetable", "bold red"), words)
    valid = "No hard rule is broken" if result.missing else ("Valid timetable", "bold green")
    return Text.assemble(*_incomplete(result), valid, f": {_figures(result)}")


def input_verdict(problem: Problem) -> Text:
    rules = sum(rule.weight != 0 for rule in problem.rules)
    sizes = ((len(problem.courses), "course"), (len(problem.calendar.slots), "slot"), (rules, "rule"))
    return Text.assemble(("The input is valid", "bold green"), ": ", ", ".join(counted(*size) for size in sizes))


def details(problem: Problem, result: Result, view: View) -> Parts:
    if result.timetable is None:
        yield from _closest(problem, result.partial, view) if result.partial else ()
        if result.status == "unknown" and not result.partial:
            yield Text("Give the search longer with --time-limit.")
        yield from conflict_and_fixes(result, view)
        return
    yield from course_table(problem, result.timetable, "Courses", problem.courses, view)
    yield from week_grids(problem, result.timetable, view)
    yield from section_lists(problem, result.timetable, result.blanks, view)
    yield from seating(problem, result.timetable, view)
    yield from cost_by_rule(result.violations, view)
    yield from changed_cells(problem, result.timetable, view)
    yield from blank_cells(problem, result.timetable, result.blanks, view)
    yield from conflict_and_fixes(result, view)
    if result.old_clashes:
        yield heading("These clashes were in the old timetable, and are left standing", "yellow")
    yield from broken_hard_rules(result.violations, view)
    if result.changes is not None:
        yield from moves(result.changes, view)


def update(problem: Problem, last: Result, result: Result, view: View) -> Parts:
    """What is new since the last result."""
    if result.timetable is None:
        yield from conflict_and_fixes(result, view)
        return
    if view.by:
        yield from week_grids(problem, result.timetable, view)
    known = last.timetable.courses if last.timetable else {}
    added = [course for course in problem.courses if course.name not in known]
    yield from course_table(problem, result.timetable, "New courses", added, view)
    yield from moves(result.changes or (), view)
    yield from cost_changes(last.violations, result.violations)
    yield from blank_cells(problem, result.timetable, result.blanks, view)
    yield from conflict_and_fixes(result, view)


def _closest(problem: Problem, partial: PartialTimetable, view: View) -> Parts:
    total, left = len(problem.courses), partial.left
    yield heading(f"The closest attempt places {total - len(left):,} of {counted(total, 'course')}", "yellow")
    if left:
        yield Text(f"Left to place: {', '.join(left) if view.everything else listed(left)}.")
    yield Text(f"The rules most often in their way: {_with_times(partial.in_the_way)}.")
    if partial.still_broken:
        broken = _with_times(dict(Counter(each.rule for each in partial.still_broken).most_common()))
        yield Text(f"While those courses are left out, the rest still breaks {broken}.")
    yield Text("Raise --time-limit, or give a rule that is in the way a positive weight so that it may be broken.")
    yield Text("The attempt below is not a valid timetable, so -o does not save it.")
    yield from course_table(problem, partial.timetable, "Courses", problem.courses, view, can_be_saved=False)


def _with_times(rules: Mapping[str, int]) -> str:
    return listed([f"{rule} ({counted(count, 'time')})" for rule, count in rules.items()])


def _incomplete(result: Result) -> list[str | tuple[str, str]]:
    return [("Incomplete", "bold red"), f": {missing_text(result.missing)}. "] if result.missing else []


def _moved(result: Result) -> str:
    if result.changes is None:
        return ""
    moved, regrouped = separated(result.changes)
    changed = sum(bool(left) for left, _ in regrouped.values())
    fewest = " (the fewest)" if (moved or changed) and result.changes_are_fewest else ""
    return f"{len(moved):,} moved{f' and {changed:,} changed section' if changed else ''}{fewest}, "


def _figures(result: Result) -> str:
    figures = {"cost": result.cost, "bound": result.bound, "bonus": result.bonus or None}
    return ", ".join(f"{name} {number(value)}" for name, value in figures.items() if value is not None)
