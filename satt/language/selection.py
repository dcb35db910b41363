"""Picks courses by a filter in the rule language, such as `department = CS`."""

from satt.language import expressions
from satt.language.faults import Report
from satt.language.parser import parse_expression
from satt.language.scope import Scope
from satt.language.syntax import Document
from satt.language.vocabulary import WordedProblem
from satt.model.course import Course, Role
from satt.model.problem import Placement, Problem, Timetable
from satt.model.scene import Meeting, Scene
from satt.model.source import Text, Where

FILTER = "filter"


def select_courses(problem: Problem, filter_text: str, timetable: Timetable) -> frozenset[str]:
    """The courses with a meeting that passes. One that the timetable lacks has just what the courses file fixes."""
    assert isinstance(problem, WordedProblem)
    report, vocabulary = Report(), problem.vocabulary
    with report.at(Where(FILTER)):
        test = expressions.test(parse_expression(Document(Text(FILTER, filter_text))), Scope(vocabulary, report))
    report.raise_errors()
    placements = {course.name: _placement(problem, course, timetable) for course in problem.courses}
    selected = set()
    for _, unplaced in vocabulary.meetings:
        course, placement = unplaced.course, placements[unplaced.course.name]
        meeting = Meeting(course, unplaced.number, unplaced.row, placement.values, placement.roles)
        if test.holds(Scene(problem.calendar, problem.fields, (meeting,))):
            selected.add(course.name)
    return frozenset(selected)


def _placement(problem: Problem, course: Course, timetable: Timetable) -> Placement:
    placement = timetable.courses.get(course.name) or Placement(
        {name: tuple(wish[0] if len(wish) == 1 else None for wish in wishes) for name, wishes in course.wishes.items()},
        {name: roles[0] for name, roles in course.roles.items() if len(roles) == 1 and roles[0] is not Role.NO},
    )
    # An outdated timetable may name values that are gone.
    values = {
        name: tuple(value if value in problem.fields[name].values else None for value in places)
        for name, places in placement.values.items()
    }
    return Placement(values, placement.roles)
