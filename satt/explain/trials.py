"""Tries a fix out: solves with it, and has the checker confirm the timetable."""

from collections.abc import Collection

from satt.check.scorer import score
from satt.explain.case import Case, hard_part, within
from satt.explain.members import Member
from satt.explain.packing import first_fit
from satt.explain.words import names_of
from satt.ground.decode import decode, encode
from satt.ground.grounder import ground
from satt.ground.objectives import only_hard
from satt.ground.primitives import Assignment, Model
from satt.model.course import Course
from satt.model.errors import InternalError
from satt.model.problem import Placement, Problem, Timetable
from satt.model.result import Violation
from satt.model.rule import CourseRule, MeasureRule
from satt.solve.options import Options
from satt.solve.portfolio import Portfolio
from satt.solve.run import Outcome

_PACKING_SECONDS = 0.5


class Trials:
    """Each trial starts from the timetable that the one before found."""

    def __init__(self, case: Case, portfolio: Portfolio) -> None:
        self.case, self.portfolio = case, portfolio
        self._latest = case.options.old or _as_wished(case.problem)

    def solve(
        self, problem: Problem, model: Model, options: Options, start: Assignment | None = None
    ) -> tuple[Outcome, Timetable | None]:
        options.tick()
        start = start or encode(problem, model, self._latest)
        whole, self.portfolio.options = self.portfolio.options, options
        try:
            outcome = self.portfolio.solve(model, start=start)
        finally:
            self.portfolio.options = whole
        if outcome.assignment is None:
            return outcome, None
        self._latest = decode(problem, model, outcome.assignment)
        return outcome, self._latest

    def has_timetable(self, problem: Problem, options: Options) -> bool:
        """Whether one is found for a problem that was given more of something."""
        model = self.case.confined(problem, only_hard(ground(problem, tick=options.tick)))
        packed = first_fit(model, within(options, min(_PACKING_SECONDS, options.seconds_left() / 2)))
        if (timetable := self.solve(problem, model, options, packed)[1]) is not None:
            self.confirm(problem, timetable)
        return timetable is not None

    def confirm(self, problem: Problem, timetable: Timetable, relaxed: Collection[Member] = ()) -> None:
        for violation in broken_by(problem, timetable):
            if not any(self._excuses(member, violation) for member in relaxed):
                raise InternalError(f"a fix's timetable breaks the hard rule {violation.rule}: {violation.message}")

    def _excuses(self, member: Member, violation: Violation) -> bool:
        if member.rule != violation.rule:
            return False
        # The checker names the courses of these rules by what they do in the timetable.
        if isinstance(self.case.members.rule(member), MeasureRule | CourseRule):
            return True
        return set(violation.courses) == set(names_of(self.case.problem, member.courses))


def _as_wished(problem: Problem) -> Timetable:
    """The cells as they are filled in. An open one gets a name that is no value, and so no hint."""

    def placement(course: Course) -> Placement:
        values = {name: tuple(wish[0] if wish else "" for wish in wishes) for name, wishes in course.wishes.items()}
        return Placement(values, {program: wish[0] for program, wish in course.roles.items() if wish})

    return Timetable({course.name: placement(course) for course in problem.courses})


def broken_by(problem: Problem, timetable: Timetable) -> list[Violation]:
    return [violation for violation in score(hard_part(problem), timetable).violations if violation.hard]
