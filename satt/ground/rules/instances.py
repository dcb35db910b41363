"""Which meetings a rule's instances hold, and in which layers of the term."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import product
from math import prod

from satt.ground.builder import ModelBuilder
from satt.ground.expressions.tabulator import Tabulator
from satt.ground.expressions.translate import Translator
from satt.ground.formula import Formula, all_of, both
from satt.ground.primitives import Origin
from satt.ground.rules.claims import Charges
from satt.model.context import Context, Meeting
from satt.model.course import WEEKS, Datum
from satt.model.expression import And
from satt.model.rule import PART_KEY, WEEK_KEY, Key, Rule
from satt.model.timing import Parts

# The meetings that may belong to an instance, each with when it does.
Instance = dict[Meeting, Formula]


class Grounding:
    """All that grounding a rule needs. With `free` meetings, the others are settled, and so is what only they break."""

    def __init__(self, tabulator: Tabulator, tick: Callable[[], None]) -> None:
        self.tabulator, self.store, self.problem = tabulator, tabulator.store, tabulator.problem
        self.free: Instance | None = None
        self.builder = ModelBuilder(tick)
        self.translator = Translator(tabulator)
        self.charges = Charges(self.translator, self.builder)
        self._parts = Parts(0, self.problem.parts or (1,))
        self._terms: dict[Meeting, list[tuple[tuple[Datum, Datum], Formula]]] = {}

    def is_settled(self, meetings: Iterable[Meeting]) -> bool:
        return self.free is not None and not any(meeting in self.free for meeting in meetings)

    def origin(self, rule: Rule, meetings: Iterable[Meeting], keys: Mapping[str, Datum]) -> Origin:
        courses = sorted({self.tabulator.course_of[meeting] for meeting in meetings})
        return Origin(rule.name, rule.where, tuple(courses), tuple(keys.items()))

    def instances(
        self, rule: Rule, keys: Sequence[Key], meetings: Instance | None = None, outer: Context | None = None
    ) -> Iterator[tuple[Context, Instance]]:
        """Each instance that may have a meeting. Within an `outer` instance, no key narrows the day."""
        timed = [] if outer else [key for key in keys if key.is_timed]
        allowed = [set(key.values) for key in keys]
        names = [key.name for key in keys]
        for times in product(*(key.values for key in timed)):
            base = at_time(outer or self.tabulator.context(), timed, times)
            for key, value in zip(timed, times, strict=True):
                allowed[keys.index(key)] = {value}
            found: dict[tuple[Datum, ...], Instance] = defaultdict(dict)
            for meeting, guard in (
                dict.fromkeys(self.tabulator.meetings, True) if meetings is None else meetings
            ).items():
                base.meetings = (meeting,)
                options = [
                    [entry for entry in self.translator.members(key.of, base).items() if entry[0] in values]
                    for key, values in zip(keys, allowed, strict=True)
                ]
                self.builder.count(rule, prod(map(len, options)))
                if len(options) == 1:
                    for value, own in options[0]:
                        if (when := both(guard, own)) is not False:
                            found[value,][meeting] = when
                    continue
                for option in product(*options):
                    whens = [when for _, when in option if when is not True]
                    if (when := all_of((guard, *whens)) if whens else guard) is not False:
                        found[tuple(value for value, _ in option)][meeting] = when
            for values, instance in found.items():
                yield base.with_keys(zip(names, values, strict=True)), instance

    def passing(self, test: And, instance: Instance, context: Context) -> Instance:
        """The instance's meetings that may pass a test of one meeting, which may be a pair's first or its second."""
        if not test.parts:
            return instance
        passed: Instance = {}
        for meeting, guard in instance.items():
            self.builder.tick()
            context.meetings = (meeting, meeting)
            if (when := both(guard, self.translator.formula(test, context))) is not False:
                passed[meeting] = when
        return passed

    def layers(self, instance: Instance, keys: Mapping[str, Datum], monotone: bool) -> list[Instance]:
        """The different layers that have a meeting. For a `monotone` measure, not those that another contains."""
        found: dict[tuple[Datum, Datum], Instance] = defaultdict(dict)
        for meeting, guard in instance.items():
            if meeting not in self._terms:
                self._terms[meeting] = self._terms_of(meeting)
            for (week, part), when in self._terms[meeting]:
                wanted = keys.get(WEEK_KEY, week) == week and keys.get(PART_KEY, part) == part
                if wanted and (running := both(guard, when)) is not False:
                    found[week, part][meeting] = running
        layers = list({frozenset(layer.items()): layer for layer in found.values()}.values())
        if not monotone or len(layers) == 1:
            return layers
        return [layer for layer in layers if not any(layer.items() < other.items() for other in layers)]

    def _terms_of(self, meeting: Meeting) -> list[tuple[tuple[Datum, Datum], Formula]]:
        """Each week and part of the term that it may run in, with when it does."""
        context, patterns = self.tabulator.context(meeting), meeting.course.week_patterns
        weeks: Mapping[Datum, Formula] = dict.fromkeys(meeting.weeks or (1,), True)
        if patterns:
            (variable,) = self.tabulator.variables(meeting, WEEKS)
            masks: dict[Datum, int] = defaultdict(int)
            for value, name in enumerate(self.store.variables[variable].values):
                for week in meeting.course.meeting_weeks[meeting.number] if name is None else patterns[name]:
                    masks[week] |= 1 << value
            weeks = {week: when for week, mask in masks.items() if (when := self.store.among(variable, mask))}
        parts = self.translator.members(self._parts, context).items()
        return [((week, part), both(in_part, in_week)) for part, in_part in parts for week, in_week in weeks.items()]


def at_time(context: Context, keys: Sequence[Key], values: Sequence[Datum]) -> Context:
    """A copy of the context, with these values of its timed keys."""
    context = context.with_keys(zip((key.name for key in keys), values, strict=True))
    if keys:
        context.days = frozenset.intersection(*map(Key.days_of, keys, values))
    return context
