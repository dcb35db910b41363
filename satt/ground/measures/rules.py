"""Grounds the rules that count, sum or look at a day's pattern. One tally holds an instance at all its times."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from itertools import product
from math import prod

from satt.ground.builder import plain
from satt.ground.formula import Formula, any_of, both
from satt.ground.measures.compounds import CompoundGrounder
from satt.ground.measures.contributions import Contribution, Contributions
from satt.ground.measures.layouts import Settings
from satt.ground.measures.tallies import Measured, TallyBuilder, Target, adds_up_by_day
from satt.ground.primitives import Origin
from satt.ground.rules.instances import Grounding, Instance, at_time
from satt.ground.rules.together import Partners
from satt.model.context import Context, Meeting
from satt.model.expression import Constant, MeasureValue
from satt.model.problem import Problem
from satt.model.rule import (
    COURSE_KEY,
    DAY_KEY,
    MOMENT_KEY,
    Changes,
    Compound,
    Distinct,
    Excess,
    Extreme,
    Measure,
    MeasureRule,
    Pattern,
    Total,
    Within,
)
from satt.model.timing import joined


class MeasureGrounder:
    def __init__(self, grounding: Grounding, rule: MeasureRule, partners: Partners, is_inner: bool = False) -> None:
        self.grounding, self.partners, self.weight = grounding, partners, plain(rule.weight)
        self.rule = rule = rule if is_inner else _as_sum_of_days(rule, grounding.problem)
        self.keys = [key for key in rule.keys if not key.is_timed]
        self.measures = [Contributions(grounding, rule, each) for each in rule.measures if not isinstance(each, Excess)]
        self.time_keys = [key for key in rule.keys if key.is_timed]
        self.times = list(product(*(key.values for key in self.time_keys)))
        self.builder = TallyBuilder(grounding, rule)
        self.what = rule.measure.what if isinstance(rule.measure, Pattern) else None
        reads = grounding.tabulator.reads(rule.select, rule.low, rule.high, rule.factor)
        self.varies_in_time = any(key.name in reads.keys for key in self.time_keys)

    def ground(self) -> None:
        if not self.times:
            return
        if self.rule.even:
            self._ground_even()
            return
        if isinstance(self.rule.measure, Compound):
            self._ground_compound(CompoundGrounder(self.grounding, self.rule.measure))
            return
        (measure,) = self.measures
        # A hard maximum holds of the largest layer if it holds of each, and layers apart make independent parts.
        each_layer = self.weight < 0 and (self.rule.low is None or self.what in ("run", "free"))
        for context, instance, exists in self._instances():
            targets = self._targets(context, exists)
            layers = self._layers(measure, context, instance) if targets else []
            for some in [[layer] for layer in layers] if each_layer and layers else [layers]:
                origin = self.grounding.origin(
                    self.rule, (meeting for layer in some for meeting in layer), context.keys
                )
                contributions = [self._contributions(measure, context, layer) for layer in some]
                for guard, each in targets.items():
                    reachable = self._reachable(origin, guard, self._with_settings(measure.measure, context, each))
                    self.builder.add(origin, guard, [Measured(measure.measure, contributions, reachable)])

    def _ground_compound(self, compound: CompoundGrounder) -> None:
        plain_ones = {each.measure: each for each in self.measures}
        inner = {
            each: MeasureGrounder(self.grounding, each.as_rule(self.rule), self.partners, is_inner=True)
            for each in self.rule.measures
            if isinstance(each, Excess)
        }
        for context, instance, exists in self._instances():
            for guard, targets in self._targets(context, exists).items():
                parts: list[tuple[int, Measured]] = []
                meetings: set[Meeting] = set()
                valued = []
                for number, measure in enumerate(self.rule.measures):
                    if isinstance(measure, Excess):
                        own = list(inner[measure].parts_of_excess(measure, context, instance, meetings))
                    else:
                        own = [self._measured(plain_ones[measure], context, instance, targets, meetings)]
                    parts += ((number, part) for part in own)
                    valued.append({0} if isinstance(measure, Excess) else {each.time for each in own[0].targets})
                self._point_at_course(context)
                instances = []
                for time, weight, *_ in targets:
                    timed = at_time(context, self.time_keys, self.times[time])
                    timed.measures = [0 if time in times else None for times in valued]
                    instances.append((time, weight, timed))
                origin = self.grounding.origin(self.rule, meetings, context.keys)
                draft = self.builder.draft(origin, guard, [part for _, part in parts])
                compound.add(draft, [number for number, _ in parts], instances)

    def parts_of_excess(
        self, excess: Excess, outer: Context, instance: Instance, seen: set[Meeting]
    ) -> Iterator[Measured]:
        """For each of its weeks and parts, its measure on each of its days."""
        self._point_at_course(outer)
        low, high = (limit.number(outer) if limit else None for limit in (excess.low, excess.high))
        targets = [Target(time, 1, low, high) for time in range(len(self.times))]
        keys = [key for key in excess.keys if not key.is_timed]
        for values in product(*(key.values for key in keys)) if low is not None or high is not None else ():
            context = outer.with_keys(zip((key.name for key in keys), values, strict=True))
            yield self._measured(self.measures[0], context, instance, targets, seen)

    def _measured(
        self, of: Contributions, context: Context, instance: Instance, targets: list[Target], seen: set[Meeting]
    ) -> Measured:
        """Adds the meetings that may count to those `seen`."""
        own, layers = self._with_settings(of.measure, context, targets), self._layers(of, context, instance)
        seen.update(*layers)
        return Measured(of.measure, [self._contributions(of, context, layer) for layer in layers], own)

    def _ground_even(self) -> None:
        """One tally for each combination of the other keys, with a block for each value of the last."""
        last, (measure,) = self.rule.keys[-1].name, self.measures
        parts: dict[tuple[Hashable, ...], list[tuple[Measured, Formula]]] = defaultdict(list)
        meetings: dict[tuple[Hashable, ...], Instance] = defaultdict(dict)
        for context, instance, exists in self._instances():
            layers = self._layers(measure, context, instance)
            contributions = [self._contributions(measure, context, layer) for layer in layers]
            by_others: dict[tuple[Hashable, ...], list[Target]] = defaultdict(list)
            for target in self._with_settings(measure.measure, context, self._targets(context, True).get(True, [])):
                keys = at_time(context, self.time_keys, self.times[target.time]).keys
                by_others[tuple(entry for entry in keys.items() if entry[0] != last)].append(target)
            for others, targets in by_others.items():
                parts[others].append((Measured(measure.measure, contributions, targets), exists))
                for layer in layers:
                    meetings[others].update(layer)
        for others, each in parts.items():
            origin = self.grounding.origin(self.rule, meetings[others], dict(others))  # type: ignore[arg-type]
            self._add_even(origin, True, [], each)

    def _add_even(
        self, origin: Origin, guard: Formula, sure: list[Measured], rest: list[tuple[Measured, Formula]]
    ) -> None:
        """With a course key, whether a value is among those compared can depend on the timetable: take each case."""
        sure = [*sure, *(part for part, exists in rest if exists is True)]
        rest = [entry for entry in rest if entry[1] is not True]
        self.grounding.builder.count(self.rule, len(sure))
        if guard is False:
            return
        if not rest:
            self.builder.add(origin, guard, sure)
            return
        (part, exists), *rest = rest
        self._add_even(origin, both(guard, exists), [*sure, part], rest)
        self._add_even(origin, both(guard, self.grounding.store.negate(exists)), sure, rest)

    def _instances(self) -> Iterator[tuple[Context, Instance, Formula]]:
        """Each instance of the keys other than times, with when it exists."""
        grounding, rule = self.grounding, self.rule
        found = grounding.instances(rule, self.keys)
        if any(key.name == COURSE_KEY for key in self.keys):
            for context, instance in found:
                yield context, instance, any_of(instance.values())
            return
        seen = set()
        for context, instance in found:
            seen.add(tuple(context.keys.values()))
            yield context, instance, True
        # An empty instance costs nothing under a maximum, unless that is below zero.
        if rule.low is not None or rule.even or isinstance(rule.measure, Compound) or not self._high_is_safe():
            grounding.builder.count(rule, prod(len(key.values) for key in self.keys))
            for values in product(*(key.values for key in self.keys)):
                if values not in seen:
                    keys = {key.name: value for key, value in zip(self.keys, values, strict=True)}
                    yield replace(grounding.tabulator.context(), keys=keys), {}, True

    def _high_is_safe(self) -> bool:
        high, tabulator = self.rule.high, self.grounding.tabulator
        return high is None or (not tabulator.reads(high).keys and (high.number(tabulator.context()) or 0) >= 0)

    def _targets(self, context: Context, exists: Formula) -> dict[Formula, list[Target]]:
        """The instance's targets, by the guard under which they count."""
        self.grounding.builder.count(self.rule, len(self.times))
        self._point_at_course(context)
        targets: dict[Formula, list[Target]] = defaultdict(list)
        for index, time in enumerate(self.times):
            if index == 0 or self.varies_in_time:
                timed = at_time(context, self.time_keys, time)
                guard = both(exists, self.grounding.translator.formula(self.rule.select, timed))
                target = None if guard is False else self._target(timed)
            if target is not None:
                targets[guard].append(Target(index, *target[1:]))
        return targets

    def _point_at_course(self, context: Context) -> None:
        if COURSE_KEY in context.keys:
            context.meetings = (self.grounding.tabulator.first_meetings[str(context.keys[COURSE_KEY])],)

    def _target(self, context: Context) -> Target | None:
        factor = self.rule.factor.number(context) or 0
        low, high = (limit.number(context) if limit else None for limit in (self.rule.low, self.rule.high))
        if isinstance(self.rule.measure, Compound):
            high = 0
        if factor <= 0 or (low is None and high is None and not self.rule.even):
            return None
        return Target(0, self.weight * factor, low, high)

    def _with_settings(self, measure: Measure, context: Context, targets: list[Target]) -> list[Target]:
        """Less those at which FREE has no times to look in."""
        if not isinstance(measure, Pattern) or not (measure.settings or measure.what == "free" or measure.across_days):
            return targets
        self._point_at_course(context)
        found = (
            target._replace(settings=_settings(measure, at_time(context, self.time_keys, self.times[target.time])))
            for target in targets
        )
        return [target for target in found if target.settings.windows or measure.what != "free"]

    def _reachable(self, origin: Origin, guard: Formula, targets: list[Target]) -> list[Target]:
        """No measure is below zero, so the part of a maximum that is, is charged whatever the timetable."""
        reachable = []
        for target in targets:
            if target.high is not None and target.high < 0 and self.what != "run":
                self.grounding.builder.forbid(origin, target.weight * -target.high, guard)
                target = target._replace(high=0)
            reachable.append(target)
        return reachable

    def _layers(self, of: Contributions, context: Context, instance: Instance) -> list[Instance]:
        passed, measure = self.grounding.passing(of.steady_filter, instance, context), of.measure
        if isinstance(measure, Extreme) or (isinstance(measure, Total | Distinct) and not measure.weekly):
            return [passed]
        monotone = measure.what == "free" if isinstance(measure, Pattern) else not isinstance(measure, Changes)
        return self.grounding.layers(passed, context.keys, monotone)

    def _contributions(self, of: Contributions, context: Context, layer: Instance) -> list[Contribution]:
        self.grounding.builder.count(self.rule, len(layer))
        return [
            (when, variable, increments)
            for meeting, guard in layer.items()
            for own, variable, increments in self._added_by(of, meeting, context, layer)
            if (when := both(guard, own)) is not False
        ]

    def _added_by(
        self, of: Contributions, meeting: Meeting, context: Context, layer: Instance
    ) -> Iterable[Contribution]:
        if meeting not in self.partners or not (isinstance(of.measure, Total) and of.measure.joined_once):
            return of.of(meeting, context)

        def rank(each: Meeting) -> tuple[int, int]:
            return -(each.course.length or 0), each.row

        joined_to = sorted(self.partners.get(meeting, ()), key=rank)
        leaders = {other: layer[other] for other in joined_to if other in layer and rank(other) < rank(meeting)}
        return of.unless_led(meeting, leaders, context) if leaders else of.of(meeting, context)


def _settings(pattern: Pattern, context: Context) -> Settings:
    days = tuple(filter(context.sees, context.calendar.teaching_days))
    times = joined(tuple(period for each in pattern.times for period in each.data(context)))
    windows = days if pattern.what == "free" and not pattern.times else tuple(filter(context.sees, times))
    length = pattern.length.number(context) if pattern.length else None
    pause = max(0, pattern.pause.number(context) or 0) if pattern.pause else None
    return Settings(windows, days if pattern.across_days else (), length, pause)


def _as_sum_of_days(rule: MeasureRule, problem: Problem) -> MeasureRule:
    """A limit on a week's gaps or changes as a compound, in which each day is a small block that is quick to solve."""
    is_zero = rule.low is None and isinstance(rule.high, Constant) and rule.high.values == (0,)
    is_daily = any(key.name in (DAY_KEY, MOMENT_KEY) for key in rule.keys)
    if not adds_up_by_day(rule.measure) or is_zero or is_daily or rule.even or problem.weeks or problem.parts:
        return rule
    compound = Compound(rule.measures, Within(MeasureValue(0), rule.low, rule.high), rule.text)
    return replace(rule, measure=compound, low=None, high=None)
