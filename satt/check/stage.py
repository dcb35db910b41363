"""The placed meetings of a timetable, and expressions evaluated on them."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from itertools import combinations
from operator import itemgetter
from typing import TypeVar

from satt.check.charges import at_least_zero
from satt.check.reading import Aspect, Reading, aspect_values, reading
from satt.model.calendar import Period
from satt.model.course import Number
from satt.model.expression import Node, Quantity
from satt.model.problem import Placement, Problem
from satt.model.rule import TogetherRule
from satt.model.scene import Meeting, Scene

T = TypeVar("T")
# Takes an instance's scene and the meetings to put in it.
Evaluation = Callable[[Scene, tuple[Meeting, ...]], T]


class Stage:
    def __init__(self, problem: Problem, placements: Iterable[Placement]) -> None:
        self.problem = problem
        self.meetings: list[Meeting] = []
        self.by_course: list[list[Meeting]] = []
        for course, placement in zip(problem.courses, placements, strict=True):
            row = len(self.meetings) + 1
            own = [Meeting(course, n, row + n, placement.values, placement.roles) for n in range(course.meetings)]
            self.by_course.append(own)
            self.meetings += own
        self._kinds: dict[tuple[Aspect, ...], list[int]] = {}

    def scene(self, *meetings: Meeting, day: int | None = None) -> Scene:
        return Scene(self.problem.calendar, self.problem.fields, meetings, {}, day)

    def periods(self, meeting: Meeting, day: int | None) -> Sequence[Period]:
        periods = self._periods[meeting.row - 1]
        return periods if day is None else [period for period in periods if period.day == day]

    @cached_property
    def _periods(self) -> list[tuple[Period, ...]]:
        return [self.scene(meeting).periods(0) for meeting in self.meetings]

    def kinds(self, aspects: tuple[Aspect, ...]) -> list[int]:
        """For each row (from 1), a number that two meetings share just when they are alike in these aspects."""
        if aspects not in self._kinds:
            numbers: dict[Hashable, int] = {}
            rows = zip(*(aspect_values(aspect, self.meetings) for aspect in aspects), strict=True)
            kinds = [numbers.setdefault(values, len(numbers)) for values in rows]
            self._kinds[aspects] = [0, *kinds] if aspects else [0] * (len(self.meetings) + 1)
        return self._kinds[aspects]

    def remembered(self, evaluate: Callable[[Scene], T], *nodes: Node | None) -> Evaluation[T]:
        """`evaluate`, run once for each different thing that the nodes read. It must read nothing else."""
        reads = reading(*nodes)
        first, second = map(self.kinds, reads.aspects)
        context = context_of(reads)
        known: dict[Hashable, T] = {}

        def recall(scene: Scene, meetings: tuple[Meeting, ...]) -> T:
            situation = (
                context and context(scene),
                scene.day,
                meetings and first[meetings[0].row],
                meetings and second[meetings[-1].row],
            )
            result = known.get(situation)
            if result is None:
                scene.meetings = meetings
                result = known[situation] = evaluate(scene)
            return result

        return recall

    def factor(self, quantity: Quantity) -> Evaluation[Number]:
        return self.remembered(lambda scene: at_least_zero(quantity.number(scene)), quantity)

    def joined_by(self, rule: TogetherRule) -> dict[tuple[Meeting, Meeting], None]:
        """The pairs of meetings that the rule joins, each once, the earlier row first."""
        return {
            pair: None
            for bundle in rule.bundles
            for first, second in combinations(sorted(set(bundle)), 2)
            for pair in zip(self.by_course[first], self.by_course[second], strict=False)
        }

    @cached_property
    def joined(self) -> frozenset[tuple[Meeting, Meeting]]:
        rules = (rule for rule in self.problem.rules if isinstance(rule, TogetherRule) and rule.weight)
        return frozenset(pair for rule in rules for pair in self.joined_by(rule))


def context_of(reads: Reading) -> Callable[[Scene], Hashable] | None:
    """What is read of an instance, other than its day and meetings; None for nothing."""
    if reads.every_key or reads.size:
        return lambda scene: (*scene.keys.values(), scene.size)
    if reads.keys:
        pick = itemgetter(*reads.keys)
        return lambda scene: pick(scene.keys)
    return None
