"""Conflicts that are told rule by rule: large counts, and those that there was no time to shrink."""

from collections.abc import Collection, Iterator

from satt.check.words import counted, listed
from satt.explain.case import Case
from satt.explain.counts.count import Count
from satt.explain.counts.tightest import less_rule, tightest_count
from satt.explain.narrowing import among_courses, courses_of, narrowed, own_tables
from satt.explain.telling import hard
from satt.explain.words import names_of, one, rule_text
from satt.ground.evaluate import variables_of
from satt.ground.primitives import Model, Origin
from satt.model.result import Violation
from satt.solve.options import Options


def counted_courses(case: Case, count: Count) -> set[int]:
    return {case.base.variables[variable].course for variable in count.variables}


def count_violation(case: Case, count: Count) -> Violation:
    origin = count.origin
    return hard(origin.rule, names_of(case.problem, counted_courses(case, count)), origin.where, count.say())


def count_supports(case: Case, count: Count, options: Options) -> Iterator[Violation]:
    """The rules and kept cells that leave the counted courses so little."""
    variables, model = set(count.variables), among_courses(case.base, counted_courses(case, count))
    limiting: dict[str, list[Origin]] = {}
    for table, piece in own_tables(model):
        if variables.issuperset(piece.variables):
            limiting.setdefault(table.origin.rule, []).append(table.origin)
    for name, origins in limiting.items():
        rest = less_rule(model, name)
        without = tightest_count(case.problem, rest, narrowed(rest), options)
        if without is None or without.strain < count.strain:
            yield _summary(case, origins[0], {origin.courses[0] for origin in origins})
    counted_cells = {(case.base.variables[each].course, case.base.variables[each].field) for each in variables}
    yield from _cell_summaries(case, counted_cells, with_assign=False)


def rule_by_rule(case: Case, model: Model, courses: Collection[int]) -> tuple[Violation, ...]:
    """All that a part of the hard model asks of these courses."""
    asked: dict[str, tuple[Origin, set[int]]] = {}
    cells: set[tuple[int, str]] = set()
    for primitive in among_courses(model, courses).primitives:
        if primitive.origin.rule:
            named = courses_of(model, primitive).intersection(courses)
            asked.setdefault(primitive.origin.rule, (primitive.origin, set()))[1].update(named)
            cells.update((model.variables[v].course, model.variables[v].field) for v in variables_of(primitive))
    return (*(_summary(case, *each) for each in asked.values()), *_cell_summaries(case, cells, with_assign=True))


def _summary(case: Case, origin: Origin, courses: Collection[int]) -> Violation:
    names, rule = names_of(case.problem, courses), case.members.rule(origin)
    who = listed(names) if len(names) < 4 else counted(len(names), "course")
    if rule is None:
        cell = case.members.kept(origin) or case.members.assigned(origin)
        return hard(
            origin.rule, names, origin.where, f"{who} must obey {origin.rule}" if cell else f"{who} may not move"
        )
    if rule is case.firm:
        return hard(rule.name, names, None, rule.text)
    return hard(rule.name, names, rule.where, f"{who} must obey: {rule_text(rule)}" if names else rule_text(rule))


def _cell_summaries(case: Case, cells: set[tuple[int, str]], with_assign: bool) -> Iterator[Violation]:
    courses = case.problem.courses
    for name, field in case.problem.fields.items():
        having = sorted(course for course, own in cells if own == name)
        kept = [course for course in having if any(courses[course].wishes.get(name, ()))]
        if kept and field.keep.weight < 0:
            message = f"the {name} that is filled in is kept for {counted(len(kept), 'course')}"
            yield hard(field.keep.name, names_of(case.problem, kept), courses[kept[0]].where, message)
        if with_assign and len(having) > len(kept) and field.assign.weight < 0:
            message = f"every course must have {one(name)}"
            yield hard(field.assign.name, names_of(case.problem, having), field.assign.where, message)
