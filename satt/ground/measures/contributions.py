"""What each meeting adds to a measure, for each value of its variables."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product

from satt.ground.expressions.dependencies import conjuncts
from satt.ground.formula import AllOf, Among, Formula, all_of, any_of, bits, both
from satt.ground.rules.instances import Grounding, Instance, at_time
from satt.model.calendar import Period
from satt.model.context import Context, Meeting
from satt.model.course import SLOT, Number
from satt.model.expression import And, Held, KeyValue, Quantity, Shares, Test
from satt.model.rule import Changes, Distinct, Extreme, MeasureRule, Pattern, Total
from satt.model.timing import Hours

# Which value of the rule's time keys (by index), and the thing counted: a value, a busy period, a start with a value,
# or None. Blocks of several must tell two meetings at one time apart, so there a period ends in its meeting's row.
Label = tuple[int, object]
Additions = tuple[tuple[Label, Number], ...]

_WHEN = (Hours(0), Held(0, (SLOT,)))


@dataclass(frozen=True, eq=False)
class Increments:
    """What each value of a variable adds."""

    rows: tuple[Additions, ...]

    @cached_property
    def labels(self) -> dict[Label, None]:
        return dict.fromkeys(label for row in self.rows for label, _ in row)

    @cached_property
    def amounts(self) -> set[Number]:
        return {amount for row in self.rows for _, amount in row}


Contribution = tuple[Formula, int, Increments]


class Contributions:
    """`times` lists the combinations of the rule's timed keys; with no such key it holds one, empty."""

    def __init__(
        self, grounding: Grounding, rule: MeasureRule, measure: Total | Distinct | Pattern | Changes | Extreme
    ) -> None:
        self.grounding, self.tabulator, self.store = grounding, grounding.tabulator, grounding.store
        self.measure = measure
        self.time_keys = [key for key in rule.keys if key.is_timed]
        self.times = list(product(*(key.values for key in self.time_keys)))
        self._counted: tuple[Quantity, ...] = _WHEN if isinstance(measure, Pattern | Changes) else ()
        self._counted += () if isinstance(measure, Pattern) else (measure.of,)
        timed: list[Test] = []
        steady: list[Test] = []
        for part in conjuncts(rule.filter):
            reads = self.tabulator.reads(part)
            (timed if reads.slot or any(key.name in reads.keys for key in self.time_keys) else steady).append(part)
        if self.time_keys:
            timed += (Shares(key.of, KeyValue(key.name)) for key in rule.keys if self.tabulator.reads(key.of).slot)
        self.steady_filter, self._timed_filter = And(tuple(steady)), And(tuple(timed))
        self._reads = self.tabulator.reads(self._timed_filter, *self._counted)
        self._names_meetings = isinstance(measure, Pattern) and measure.several
        self._known: dict[Hashable, list[Contribution]] = {}
        other_keys = set(self._reads.keys) - {key.name for key in self.time_keys}
        self._reads_instance = bool(other_keys or self._reads.size or self._reads.repeats)
        self._of_meeting: dict[Meeting, list[Contribution]] = {}
        self._rows: dict[Hashable, list[Additions]] = {}
        self._all_increments: dict[tuple[Additions, ...], Increments] = {}

    def of(self, meeting: Meeting, context: Context) -> list[Contribution]:
        if self._reads_instance:
            return self._of(meeting, context)
        if meeting not in self._of_meeting:
            self._of_meeting[meeting] = self._of(meeting, context)
        return self._of_meeting[meeting]

    def _of(self, meeting: Meeting, context: Context) -> list[Contribution]:
        slot = self.tabulator.slot(meeting)
        context.meetings = (meeting,)
        # Every time is gone through below, so any one of them serves for the signature.
        variables, signature = self.tabulator.inputs(self._reads, at_time(context, self.time_keys, self.times[0]))
        only_slot = variables in ((), (slot,))
        key = (signature, self.store.domains[slot] if only_slot and not self._names_meetings else meeting)
        if key not in self._known:
            self._known[key] = self._merged(slot, context)
        return [
            (guard, slot if only_slot else variable, increments) for guard, variable, increments in self._known[key]
        ]

    def unless_led(self, meeting: Meeting, leaders: Instance, context: Context) -> Iterator[Contribution]:
        """What the meeting adds at the times when none of the leaders is measured in the same slot."""
        slot, formula = self.tabulator.slot(meeting), self.grounding.translator.formula
        for index, time in enumerate(self.times):
            timed, led = at_time(context, self.time_keys, time), []
            for leader, guard in leaders.items():
                timed.meetings = (leader,)
                led.append(
                    all_of(
                        (guard, self.store.same(slot, self.tabulator.slot(leader)), formula(self._timed_filter, timed))
                    )
                )
            timed.meetings = (meeting,)
            counts = both(formula(self._timed_filter, timed), self.store.negate(any_of(led)))
            for when, variable, rows in self._at(index, slot, timed):
                yield both(counts, when), variable, self._increments(rows)

    def _merged(self, slot: int, context: Context) -> list[Contribution]:
        """One contribution for all that depends on the slot under one guard, and others as they come."""
        by_slot: dict[Formula, dict[int, dict[Label, Number]]] = defaultdict(lambda: defaultdict(dict))
        others: list[Contribution] = []
        for index, time in enumerate(self.times):
            self.grounding.builder.tick()
            timed = at_time(context, self.time_keys, time)
            if (present := self.grounding.translator.formula(self._timed_filter, timed)) is False:
                continue
            for when, variable, rows in self._at(index, slot, timed):
                guard = both(present, when)
                if guard is not False and variable == slot:
                    mask, rest = _mask_and_rest(guard, slot)
                    for value in bits(mask & self.store.domains[slot]):
                        for label, amount in rows[value]:
                            row = by_slot[rest][value]
                            row[label] = row.get(label, 0) + amount
                elif guard is not False and any(rows):
                    others.append((guard, variable, self._increments(rows)))
        for guard, added in by_slot.items():
            rows = [tuple(added[value].items()) if value in added else () for value in range(self.store.size(slot))]
            others.append((guard, slot, self._increments(rows)))
        return others

    def _at(self, time: int, slot: int, context: Context) -> Iterator[tuple[Formula, int, Sequence[Additions]]]:
        measure, translator, slots = self.measure, self.grounding.translator, self.store.size(slot)
        reads = self.tabulator.reads(*self._counted)
        variables, signature = self.tabulator.inputs(reads, context)
        if variables == (slot,):
            # Of a thousand slots, a meeting with options of its own may have ten.
            rows: list[Additions] = [()] * slots
            for value in bits(self.store.domains[slot]):
                self.tabulator.set(slot, value)
                rows[value] = self._additions(time, context)
            yield True, slot, rows
        elif len(variables) < 2:
            key = time, signature, context.meetings[0] if self._names_meetings else None
            if key not in self._rows:
                [self._rows[key]] = self.tabulator.tabulate(partial(self._additions, time), variables, reads, context)
            row = self._rows[key]
            yield (True, variables[0], row) if variables else (True, slot, row * slots)
        elif isinstance(measure, Total):
            for number, when in translator.numbers(measure.of, context).items():
                if number is not None and number > 0:
                    yield when, slot, [(((time, None), number),)] * slots
        elif isinstance(measure, Changes):
            runs = self._runs(context)
            for datum, when in translator.members(measure.of, context).items():
                yield when, slot, [tuple({((time, (*each[:2], datum)), 1): 0 for each in run}) for run in runs]
        elif isinstance(measure, Distinct | Extreme):
            for datum, when in translator.members(measure.of, context).items():
                yield when, slot, [(((time, datum), 1),)] * slots

    def _additions(self, time: int, context: Context) -> Additions:
        if isinstance(self.measure, Total):
            number = self.measure.of.number(context)
            return (((time, None), number),) if number is not None and number > 0 else ()
        things: Sequence[object]
        if isinstance(self.measure, Changes):
            things = [(*period[:2], datum) for period in context.periods(0) for datum in self.measure.of.data(context)]
        elif self._names_meetings:
            things = [(*period, context.meetings[0].row) for period in context.periods(0)]
        else:
            things = context.periods(0) if isinstance(self.measure, Pattern) else self.measure.of.data(context)
        return tuple(((time, thing), 1) for thing in dict.fromkeys(things))

    def _runs(self, context: Context) -> list[list[Period]]:
        """The periods that the instance sees of each slot."""
        slots = (*self.grounding.problem.fields[SLOT].values, None)
        return [list(filter(context.sees, context.calendar.periods(slot, None))) for slot in slots]

    def _increments(self, rows: Sequence[Additions]) -> Increments:
        key = tuple(rows)
        return self._all_increments.setdefault(key, Increments(key))


def _mask_and_rest(guard: Formula, variable: int) -> tuple[int, Formula]:
    """What a guard asks of the variable alone, and what else."""
    parts = guard.parts if isinstance(guard, AllOf) else (guard,)
    own = next((part for part in parts if isinstance(part, Among) and part.variable == variable), None)
    return (-1, guard) if own is None else (own.mask, all_of(part for part in parts if part is not own))
