"""The course table, and the cells that differ from what the user wrote."""

from collections.abc import Iterator, Sequence

from rich.text import Text

from satt.check.words import day_text
from satt.model.calendar import Calendar, clock
from satt.model.course import CLASSROOM, IS_MINOR, SLOT, Course, Role, Wish, allows
from satt.model.problem import Placement, Problem, Timetable
from satt.model.result import Blank
from satt.report.classes import list_classes
from satt.report.terminal.blocks import Parts, View, heading, left_out, listing, table
from satt.report.terminal.console import text

BLANK = "(blank)"
_MOST_COURSES = 60


def course_table(
    problem: Problem,
    timetable: Timetable,
    title: str,
    courses: Sequence[Course],
    view: View,
    *,
    can_be_saved: bool = True,
) -> Parts:
    if not courses:
        return
    shown = view.first(courses, _MOST_COURSES)
    fields = _fields_worth_a_column(problem, timetable)
    named_slots = problem.calendar.grid is None
    made = table("course", *fields, *(["times"] if named_slots else []))
    for course in shown:
        placement = timetable.courses[course.name]
        ordered = placement.by_time(course, problem.calendar)
        cells = [_cell(course, name, placement, ordered) for name in fields]
        times = [text(_times(problem.calendar, placement))] if named_slots else []
        made.add_row(text(course.name), *cells, *times)
    yield heading(f"{title} ({len(courses):,})")
    yield made
    yield from left_out(
        shown, courses, "--all lists them, and -o FILE saves them" if can_be_saved else "--all lists them"
    )


def changed_cells(problem: Problem, timetable: Timetable, view: View) -> Parts:
    lines = [line for course in problem.courses for line in _changes(course, timetable.courses[course.name])]
    return listing("Changed cells", lines, view)


def seating(problem: Problem, timetable: Timetable, view: View) -> Parts:
    classes = list_classes(problem, timetable) if any(each.has_further_rooms for each in problem.courses) else []
    lines = [f"{one.course.name} in {one.text(SLOT)}: {one.text(CLASSROOM)}" for one in classes if one.seated]
    return listing("How many sit where", lines, view)


def blank_cells(problem: Problem, timetable: Timetable, explained: Sequence[Blank], view: View) -> Parts:
    reasons: dict[tuple[str, str], dict[str, None]] = {}
    for blank in explained:
        reasons.setdefault((blank.course, blank.field), {})[blank.reason] = None
    lines = []
    for course in problem.courses:
        name = course.name
        for field, held in timetable.courses[name].values.items():
            if None in (places := course.needed(field, held)):
                share = f" in {places.count(None)} of {len(places)} places" if any(places) else ""
                reason = "; ".join(filter(None, reasons.get((name, field), ())))
                lines.append(f"{name} has no {field}{share}" + (f": {reason}" if reason else ""))
    return listing("Blanks", lines, view)


def _fields_worth_a_column(problem: Problem, timetable: Timetable) -> list[str]:
    def held(name: str) -> set[str | None]:
        return {value for placement in timetable.courses.values() for value in placement.values.get(name, ())}

    others = (name for name in problem.fields if name != SLOT and held(name))
    return [SLOT, *(name for name in others if name != IS_MINOR or held(name) != {"No"})]


def _is_changed(wishes: Sequence[Wish], places: Sequence[str | None]) -> bool:
    return not all(allows(wish, value) for wish, value in zip(wishes, places, strict=False))


def _values(places: Sequence[str | None]) -> str:
    return "; ".join(value or BLANK for value in places) or "-"


def _cell(course: Course, name: str, placement: Placement, ordered: Placement) -> Text:
    """A value that every meeting has, or that comes back week after week, is given once."""
    changed = _is_changed(course.wishes.get(name, ()), placement.values.get(name, ()))
    places = course.texts(name, ordered.values.get(name, ()))
    if not any(places) and not course.needed(name, places):
        places = ()
    style = "red" if None in places else "yellow" if changed else ""
    different = list(dict.fromkeys(places))
    return text(_values(different if len(different) == 1 or len(set(course.meeting_weeks)) > 1 else places), style)


def _changes(course: Course, placement: Placement) -> Iterator[str]:
    for name, wishes in course.wishes.items():
        if _is_changed(wishes, placement.values[name]):
            asked = "; ".join(each or "?" for each in course.texts(name, ["|".join(wish) for wish in wishes]))
            yield f"{course.name} {name}: {asked} -> {_values(course.texts(name, placement.values[name]))}"
    for program in {**course.roles, **placement.roles}:
        allowed, role = course.roles.get(program, (Role.NO,)), placement.roles.get(program, Role.NO)
        if allowed and role not in allowed:
            yield f"{course.name} {program}: {'|'.join(allowed)} -> {role}"


def _times(calendar: Calendar, placement: Placement) -> str:
    """Such as "Mon Wed 09:00, Thu 11:00"."""
    days: dict[int, list[str]] = {}
    for period in sorted(period for slot in placement.values[SLOT] for period in calendar.periods(slot, None)):
        days.setdefault(period.start, []).append(day_text(calendar, period.day, short=True))
    starts = {each: clock(each) if calendar.has_clock else calendar.periods_text(each, each + 1, "") for each in days}
    return ", ".join(f"{' '.join(names)} {starts[start]}" for start, names in days.items())
