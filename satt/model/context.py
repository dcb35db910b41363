"""What an expression is evaluated against: one or two placed meetings, and the keys of a rule's instance."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import cast

from satt.model.calendar import Calendar, Period
from satt.model.course import GROUP, MEETING_FIELDS, PROGRAM, SEGMENT, SLOT, WEEKS, Course, Datum, Field, Number, Role


@dataclass(slots=True, eq=False)
class Meeting:
    """Meeting `number` (from 0) of a course, the `row`-th (from 1) of all meetings, with its course's placement."""

    course: Course
    number: int
    row: int
    values: Mapping[str, tuple[str | None, ...]]
    roles: Mapping[str, Role]
    attending: Collection[str] = ()

    def held(self, name: str) -> tuple[str, ...]:
        """The values that it has of one field."""
        if name == GROUP:
            return (*self.course.groups, *self.attending) if self.attending else self.course.groups
        if name == PROGRAM:
            return tuple(self.roles)
        places = self.values.get(name, ())
        if name in MEETING_FIELDS:
            places = places[self.number :: len(self.course.meeting_weeks)]
        return cast(tuple[str, ...], places) if None not in places else tuple(filter(None, places))

    @property
    def weeks(self) -> tuple[int, ...]:
        if self.course.week_patterns and (pattern := self.values.get(WEEKS, (None,))[0]) is not None:
            return self.course.week_patterns.get(pattern, ())
        return self.course.meeting_weeks[self.number]


@dataclass(slots=True, eq=False)
class Context:
    """What an expression is evaluated against.

    `meetings` holds the meeting in hand, or a pair's two. `keys` holds the instance's value of each key, by name.

    With `days`, only the periods on those are seen. `size` is the number of meetings in the instance.
    `repeats` answers REPEATS, which needs the earlier weeks. `measures` holds what the instance's meetings measure.
    """

    calendar: Calendar
    fields: Mapping[str, Field]
    meetings: tuple[Meeting, ...] = ()
    keys: Mapping[str, Datum] = field(default_factory=dict)
    days: frozenset[int] | None = None
    size: int = 0
    repeats: Callable[["Context", tuple[str, ...]], Number] | None = None
    measures: Sequence[Number | None] = ()

    def with_keys(self, keys: Iterable[tuple[str, Datum]]) -> "Context":
        """A copy with these keys too."""
        more = {**self.keys, **dict(keys)}
        return Context(
            self.calendar, self.fields, self.meetings, more, self.days, self.size, self.repeats, self.measures
        )

    def sees(self, period: Period) -> bool:
        return self.days is None or period.day in self.days

    def periods(self, subject: int) -> tuple[Period, ...]:
        meeting = self.meetings[subject]
        periods = self.calendar.periods(meeting.values[SLOT][meeting.number], meeting.course.length)
        return periods if self.days is None else tuple(filter(self.sees, periods))

    def shared_weeks(self, first: Period, second: Period) -> set[int]:
        """The weeks in which the pair's first meeting has the one of its periods, and the second the other."""
        found = []
        for meeting, period in zip(self.meetings, (first, second), strict=True):
            periods = self.calendar.periods(meeting.values[SLOT][meeting.number], meeting.course.length)
            found.append(set(meeting.course.weeks_of(periods.index(period), meeting.weeks)))
        return found[0] & found[1]

    def parts(self, subject: int) -> tuple[Datum, ...] | None:
        """The parts of the term in which a meeting runs: none with a blank segment, and None for the whole term."""
        places = self.meetings[subject].values.get(SEGMENT)
        if not places:
            return None
        return () if places[0] is None else self.fields[SEGMENT].values[places[0]].attributes["parts"]
