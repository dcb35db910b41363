"""Tabulates expressions: evaluates them for each value of the variables that they read."""

from collections.abc import Callable, Hashable, Sequence
from typing import Protocol, TypeVar

from satt.ground.domain_store import DomainStore
from satt.ground.expressions.dependencies import Dependencies, View
from satt.ground.variables import Cells
from satt.model.context import Context, Meeting
from satt.model.course import GROUP, MEETING_FIELDS, PROGRAM, SLOT, Number, Role
from satt.model.expression import Node
from satt.model.sections import Way

Outcome = TypeVar("Outcome")


class History(Protocol):
    """Answers REPEATS. Two contexts with the same signature get the same answers."""

    def share(self, context: Context, columns: tuple[str, ...]) -> Number: ...

    def signature(self, context: Context, columns: tuple[str, ...]) -> Hashable: ...


# In a signature, where the two meetings of a pair have variables in common.
SHARED_VARIABLES = "one course"


class Tabulator:
    """Holds a `Meeting` for each meeting, with its decided cells filled in, and tries values in the others."""

    def __init__(self, cells: Cells, store: DomainStore) -> None:
        self.cells, self.store, self.problem = cells, store, cells.problem
        self.history: History | None = None
        self.meetings: list[Meeting] = []
        self.of_course: list[list[Meeting]] = []
        self.course_of: dict[Meeting, int] = {}
        self._values: list[dict[str, tuple[str | None, ...]]] = []
        self._roles: list[dict[str, Role]] = []
        self._attending: list[dict[str, None]] = []
        self._ways: dict[int, Way] = {}
        self.choice_of = {section: choice for choice in cells.requests for section in choice.sections}
        self._reads: dict[tuple[Node | None, ...], Dependencies] = {}
        self._views: dict[tuple[View, Meeting], tuple[tuple[int, ...], int]] = {}
        self._kinds: dict[Hashable, list[int]] = {}
        self._signatures: dict[Hashable, int] = {}
        for index, course in enumerate(self.problem.courses):
            values: dict[str, tuple[str | None, ...]] = {
                name: (None,) * len(each) for name, each in course.wishes.items()
            }
            roles = {program: wish[0] for program, wish in course.roles.items() if wish and wish != (Role.NO,)}
            self._values.append(values)
            self._roles.append(roles)
            first_row = len(self.meetings) + 1
            self._attending.append({})
            held = values, roles, self._attending[-1]
            self.of_course.append([Meeting(course, n, first_row + n, *held) for n in range(course.meetings)])
            self.meetings += self.of_course[-1]
            self.course_of.update(dict.fromkeys(self.of_course[-1], index))
        self.first_meetings = {meeting.course.name: meeting for meeting in self.meetings if meeting.number == 0}
        last = [domain.bit_length() - 1 for domain in store.domains]
        for values, places, role_variables in zip(self._values, cells.places, cells.roles, strict=True):
            for name, variables in places.items():
                values[name] = tuple(store.variables[each].values[last[each]] for each in variables)
            for variable in role_variables.values():
                self.set(variable, last[variable])
        for variable in (each for requests in cells.requests.values() for each in requests.values()):
            if store.fixed(variable) is not None:
                self.set(variable, last[variable])

    def context(self, *meetings: Meeting) -> Context:
        share = self.history.share if self.history else None
        return Context(self.problem.calendar, self.problem.fields, meetings, repeats=share)

    def variables(self, meeting: Meeting, name: str) -> tuple[int, ...]:
        """The meeting's variables of one field."""
        course = self.course_of[meeting]
        if name == GROUP:
            return tuple(self.cells.requests[self.choice_of[course]].values()) if course in self.choice_of else ()
        if name == PROGRAM:
            return tuple(self.cells.roles[course].values())
        places = self.cells.places[course].get(name, ())
        return places[meeting.number :: meeting.course.meetings] if name in MEETING_FIELDS else places

    def slot(self, meeting: Meeting) -> int:
        return self.cells.places[self.course_of[meeting]][SLOT][meeting.number]

    def set(self, variable: int, value: int) -> None:
        cell = self.store.variables[variable]
        name = cell.values[value]
        if cell.choice is not None:
            for section in self._ways.get(variable, ()):
                del self._attending[section][str(cell.place)]
            self._ways[variable] = () if name is None else cell.choice.ways[value]
            for section in self._ways[variable]:
                self._attending[section][str(cell.place)] = None
        elif isinstance(cell.place, int):
            places = self._values[cell.course][cell.field]
            self._values[cell.course][cell.field] = (*places[: cell.place], name, *places[cell.place + 1 :])
        elif name is None or name == Role.NO:
            self._roles[cell.course].pop(cell.place, None)
        else:
            self._roles[cell.course][cell.place] = Role(name)

    def reads(self, *nodes: Node | None) -> Dependencies:
        if nodes not in self._reads:
            self._reads[nodes] = Dependencies(nodes)
        return self._reads[nodes]

    def inputs(self, reads: Dependencies, context: Context) -> tuple[tuple[int, ...], tuple[Hashable, ...]]:
        """The open variables that are read in this context, and a signature of all else that is."""
        variables: tuple[int, ...] = ()
        signature: list[Hashable] = [reads]
        for index, subject in reads.used:
            key = (subject, context.meetings[index])
            more, view = self._views.get(key) or self._view(*key)
            signature.append(view)
            if variables and more and not set(variables).isdisjoint(more):
                more = tuple(variable for variable in more if variable not in variables)
                signature.append(SHARED_VARIABLES)
            variables += more
        if reads.keys:
            signature += [each.data(context) for each in reads.of_keys]
        if reads.size:
            signature.append(context.size)
        if reads.slot:
            signature.append(context.days)
        if reads.repeats and self.history:
            signature += [self.history.signature(context, columns) for columns in reads.repeats]
        return variables, tuple(signature)

    def tabulate(
        self, evaluate: Callable[[Context], Outcome], variables: Sequence[int], reads: Dependencies, context: Context
    ) -> list[list[Outcome]]:
        """The outcome for every value of up to two variables, in the shape of a table's amounts."""

        def each_value(variable: int, outcome: Callable[[], object]) -> list:  # type: ignore[type-arg]
            known: dict[Hashable, object] = {}
            row = []
            for value, kind in enumerate(self.kinds(variable, reads, context.days)):
                if kind not in known:
                    self.set(variable, value)
                    known[kind] = outcome()
                row.append(known[kind])
            return row

        if not variables:
            return [[evaluate(context)]]
        if len(variables) == 1:
            return [each_value(variables[0], lambda: evaluate(context))]
        return each_value(variables[0], lambda: each_value(variables[1], lambda: evaluate(context)))

    def kinds(self, variable: int, reads: Dependencies, days: frozenset[int] | None) -> Sequence[int]:
        """For each value, a number that values with the same outcome share."""
        cell = self.store.variables[variable]
        if cell.field != SLOT or "all" in reads.times:
            return range(len(cell.values))
        if (key := (reads.times, days)) not in self._kinds:
            numbers: dict[Hashable, int] = {}
            runs = (self.problem.calendar.periods(slot, None) for slot in cell.values)
            seen = ([period for period in run if days is None or period.day in days] for run in runs)
            kinds = (tuple(frozenset(getattr(each, what) for each in run) for what in reads.times) for run in seen)
            self._kinds[key] = [numbers.setdefault(kind, len(numbers)) for kind in kinds]
        return self._kinds[key]

    def _view(self, reads: View, meeting: Meeting) -> tuple[tuple[int, ...], int]:
        course = meeting.course
        variables: list[int] = []
        facts: list[Hashable] = [course.columns.get(name) for name in reads.columns]
        if reads.listing:
            weeks = course.meeting_weeks[meeting.number]
            dates = None if course.skipped is None else (weeks, course.skipped)
            listing = {"course": course.name, "row": meeting.row, "week": weeks, "dates": dates}
            facts += [listing[what] for what in reads.listing]
        facts.append(course.length if reads.length else None)
        for name in reads.fields:
            places = self.variables(meeting, name)
            variables += (variable for variable in places if self.store.fixed(variable) is None)
            facts.append(tuple(map(self.store.fixed, places)))
            if name == GROUP:
                facts += [course.groups, course.name if places else None]
            elif name == PROGRAM:
                facts += [tuple(course.roles.items()), tuple(self.cells.roles[self.course_of[meeting]])]
        view = (tuple(variables), self._signatures.setdefault(tuple(facts), len(self._signatures)))
        self._views[reads, meeting] = view
        return view
