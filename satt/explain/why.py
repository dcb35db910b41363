"""Why a course does not have a value, and what it would take."""

from satt.check.scorer import score
from satt.model.problem import Problem, Timetable
from satt.model.why import Why
from satt.solve.options import Options


def why(problem: Problem, timetable: Timetable, course: str, choice: tuple[str, str] | None, options: Options) -> Why:
    checked = score(problem, timetable)
    return Why(course, checked.cost, checked.valid)
