"""Solution files: each class's time, room and students."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

from satt.formats.itc2019.elements import CLASS, ROOM, STUDENT, USUAL, Attributes, Term, marked
from satt.formats.shared.document import Document, Word
from satt.formats.shared.placements import placement_in
from satt.formats.shared.word_checks import WordChecks
from satt.formats.shared.xml_tree import Element, read_xml, xml_text
from satt.model.calendar import WEEKDAYS
from satt.model.context import Context, Meeting
from satt.model.course import CLASSROOM, GROUP, SLOT, WEEKS, Course
from satt.model.errors import InputError
from satt.model.problem import Placement, Problem, Timetable
from satt.model.rule import Holds, MeetingRule
from satt.model.source import Message


def check_solution(problem: Problem) -> None:
    names = [(CLASS, course.name) for course in problem.courses]
    names += ((ROOM, room) for room in (problem.fields[CLASSROOM].values if CLASSROOM in problem.fields else ()))
    odd = next((name for prefix, name in names if not name.startswith(prefix)), None)
    if odd or not problem.weeks or any(course.meetings > 1 or course.has_further_rooms for course in problem.courses):
        raise InputError(Message("an .xml timetable is only for a problem of the 2019 competition; use .csv"))


def read_solution(problem: Problem, path: Path, *, outdated: bool = False) -> Timetable:
    check_solution(problem)
    root, checks = read_xml(xml_text(Document(path))), WordChecks()
    if root.tag != "solution":
        raise InputError(root.word.message(f"this holds a <{root.tag}>, and no <solution>"))
    reader, courses = (
        _SolutionReader(problem, Attributes(checks), outdated),
        {each.name: each for each in problem.courses},
    )
    reader.attributes.only(root, "class")
    placements: dict[str, Placement] = {}
    for element in root.all("class"):
        name = reader.attributes.name(element, CLASS)
        if name.text in placements:
            checks.error(name, f"{name.text} is listed twice")
        elif name.text in courses or (not outdated and checks.known(name, "class", courses)):
            placements[name.text] = reader.placement(courses[name.text], element)
    checks.raise_any()
    if (name_given := root.attributes.get("name", "")) != problem.name and name_given and problem.name:
        checks.warn(root.word, f"this solution is for '{name_given}', and the problem is '{problem.name}'")
    return Timetable(placements, tuple(checks.warnings))


class _SolutionReader:
    def __init__(self, problem: Problem, attributes: Attributes, outdated: bool) -> None:
        self.problem, self.attributes, self.outdated, self.term = problem, attributes, outdated, _term(problem)
        self.rooms = problem.fields[CLASSROOM].values if CLASSROOM in problem.fields else {}

    def placement(self, course: Course, element: Element) -> Placement:
        attributes, checks = self.attributes, self.attributes.checks
        slot, pattern = self._time(course, element) if "days" in element.attributes else (None, None)
        room = attributes.name(element, ROOM, "room") if "room" in element.attributes else None
        if room and not self.outdated and checks.known(room, "room", self.rooms) and not course.wishes.get(CLASSROOM):
            checks.error(room, f"{course.name} takes no room")
        placement = placement_in(course, [(slot, room.text if room and room.text in self.rooms else None)])
        values = {**placement.values, WEEKS: (pattern,)} if course.week_patterns else placement.values
        return replace(placement, values=values, attending=self._attending(course, element))

    def _time(self, course: Course, element: Element) -> tuple[str | None, str | None]:
        """The slot, and the weeks if they are a choice."""
        attributes, term = self.attributes, self.term
        when = attributes.flags(element, "days", term.days), attributes.whole(element, "start")
        weeks = tuple(marked(attributes.flags(element, "weeks", term.weeks)))
        pattern = next((name for name, own in course.week_patterns.items() if own == weeks), None)
        slots = [
            slot
            for slot in course.wishes[SLOT][0] or self.problem.calendar.slots
            if _when(self.problem, term, slot) == when
        ]
        listed = (slot for slot in slots if len(slots) == 1 or _is_option(self.problem, course, slot, pattern))
        slot = next(listed, slots[0] if slots else None)
        has_weeks = pattern is not None if course.week_patterns else weeks == course.meeting_weeks[0]
        if not self.outdated and (slot is None or not has_weeks):
            attributes.checks.error(element.word, f"this time is none of those that {course.name} may have")
        return slot, pattern

    def _attending(self, course: Course, element: Element) -> tuple[str, ...]:
        """The students who had a choice. The others are the course's own."""
        attributes, checks, own = self.attributes, self.attributes.checks, set(course.groups)
        attributes.only(element, "student")
        students: dict[str, Word] = {}
        for each in element.children:
            checks.declare(attributes.name(each, STUDENT), "student", students)
        for absent in () if self.outdated else sorted(own.difference(students))[:1]:
            checks.error(element.word, f"{absent} is missing from {course.name}, which all who ask for its course take")
        return tuple(each for each in students if each not in own)


def solution_bytes(problem: Problem, timetable: Timetable) -> bytes:
    term = _term(problem)
    labels = {"name": term.name, "runtime": "0", "cores": "1", "technique": "satt"}
    labels |= dict.fromkeys(("author", "institution", "country"), "unknown")
    classes = (
        line for course in problem.courses for line in _class(problem, term, course, timetable.courses[course.name])
    )
    opening = " ".join(f"{name}={_quoted(text)}" for name, text in labels.items())
    return "\n".join(
        ('<?xml version="1.0" encoding="UTF-8"?>', f"<solution {opening}>", *classes, "</solution>\n")
    ).encode()


def _class(problem: Problem, term: Term, course: Course, placement: Placement) -> Iterator[str]:
    meeting = Meeting(course, 0, 1, placement.values, placement.roles, placement.attending)
    if not (slots := meeting.held(SLOT)):
        raise InputError(Message(f"an .xml timetable cannot leave '{course.name}' with no time; use .csv"))
    days, start = _when(problem, term, slots[0])
    rooms = "".join(f" room={_quoted(room.removeprefix(ROOM))}" for room in meeting.held(CLASSROOM))
    when = f'days="{days}" start="{start}" weeks="{_flags(meeting.weeks, term.weeks)}"'
    yield f"  <class id={_quoted(course.name.removeprefix(CLASS))} {when}{rooms}>"
    yield from (f"    <student id={_quoted(each.removeprefix(STUDENT))}/>" for each in meeting.held(GROUP))
    yield "  </class>"


def _term(problem: Problem) -> Term:
    given = next(iter(problem.fields[SLOT].values.values())).attributes
    days, step = (next((each for each in given.get(name, ()) if isinstance(each, int)), USUAL[name]) for name in USUAL)
    return Term(problem.name, days, max(problem.weeks), max(step, 1))


def _when(problem: Problem, term: Term, slot: str) -> tuple[str, int]:
    """A slot's days and start, as a solution gives them."""
    calendar = problem.calendar
    names = (calendar.day_name(period.day) for period in calendar.slots[slot])
    days = {WEEKDAYS.index(name) + 1 if name in WEEKDAYS else int(name) for name in names}
    return _flags(days, term.days), calendar.slots[slot][0].start // term.step


def _flags(numbers: Collection[int], count: int) -> str:
    return "".join("1" if number in numbers else "0" for number in range(1, count + 1))


def _is_option(problem: Problem, course: Course, slot: str, pattern: str | None) -> bool:
    """Times that differ only in their weeks may differ in length too."""
    meeting = Meeting(course, 0, 1, {SLOT: (slot,), WEEKS: (pattern,)}, {})
    context = Context(problem.calendar, problem.fields, (meeting,))
    rules = (rule for rule in problem.rules if isinstance(rule, MeetingRule) and rule.name == f"options.{SLOT}")
    return all(rule.claim.test.holds(context) for rule in rules if isinstance(rule.claim, Holds))


def _quoted(text: str) -> str:
    from xml.sax.saxutils import quoteattr  # late, as it brings in urllib

    return quoteattr(text)
