"""Lays measures out as the cells and blocks of a tally, in whole numbers."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from fractions import Fraction
from itertools import zip_longest
from math import lcm
from typing import NamedTuple, cast

from satt.ground.contributions import Contribution, Label, Spread
from satt.ground.draft import plain
from satt.ground.formula import Formula
from satt.ground.patterns import Layout, pattern_layout
from satt.ground.primitives import Block, Origin, Tally, Term, Use
from satt.ground.scopes import Scopes
from satt.model.calendar import Period
from satt.model.course import Number
from satt.model.rule import Distinct, MeasureRule, Pattern, Total

_SUM = Layout(1, {None: (0,)}, None)


class Gauge(NamedTuple):
    """One instance's weight and limits, at one time (by index). `windows` are the times that FREE looks in."""

    time: int
    weight: Number
    low: Number | None
    high: Number | None
    windows: tuple[Period, ...] = ()


class Measured(NamedTuple):
    """Meetings, layer by layer, and the gauges on them."""

    layers: Sequence[Sequence[Contribution]]
    gauges: Sequence[Gauge]


class TallyBuilder:
    def __init__(self, scopes: Scopes, rule: MeasureRule) -> None:
        self.scopes, self.rule, self.measure = scopes, rule, rule.measure
        self._folds_limits = isinstance(self.measure, Pattern) and self.measure.what in ("run", "free")
        self._layouts: dict[Hashable, Layout] = {}
        self._terms: dict[tuple[Layout, int], tuple[Term, ...]] = {}
        self._cells: dict[Hashable, dict[Spread, tuple[tuple[tuple[int, int], ...], ...]]] = defaultdict(dict)
        self._denominators: dict[Layout | Spread, int] = {}

    def add(self, origin: Origin, guard: Formula, parts: Sequence[Measured]) -> None:
        size = 0
        placed: list[list[tuple[Gauge, Layout, int]]] = []
        scale = 1
        for part in parts:
            spreads = dict.fromkeys(spread for layer in part.layers for _, _, spread in layer)
            placed.append([])
            for gauge, layout in self._lay_out(part, list(spreads)):
                placed[-1].append((gauge, layout, size))
                size += max(1, layout.size)
                limits = () if self._folds_limits else (gauge.low or 0, gauge.high or 0)
                scale = lcm(scale, self._denominator(layout), *(limit.denominator for limit in limits))
            scale = lcm(scale, *map(self._denominator, spreads))
        blocks = tuple(self._block(*each, scale) for part in placed for each in part)
        if not blocks:
            return
        uses = (self._uses(part, each, scale) for part, each in zip(parts, placed, strict=True))
        layers = tuple(tuple(use for each in layer for use in each or ()) for layer in zip_longest(*uses)) or ((),)
        weights = [g.weight if scale == 1 else plain(Fraction(g.weight, scale)) for part in placed for g, _, _ in part]
        self.scopes.draft.tally(Tally(origin, guard, size, layers, blocks, self.rule.even), weights)

    def _lay_out(self, part: Measured, spreads: list[Spread]) -> list[tuple[Gauge, Layout]]:
        if isinstance(self.measure, Total):
            return [(gauge, _SUM) for gauge in part.gauges]
        things: dict[int, dict[object, None]] = defaultdict(dict)
        for spread in spreads:
            for time, thing in spread.labels:
                things[time][thing] = None
        laid_out = []
        for gauge in part.gauges:
            groups = [list(things[gauge.time])]
            if self._adds_up_by_day(part, gauge):
                periods = cast(list[Period], groups[0])
                groups = [[each for each in periods if each.day == day] for day in sorted({p.day for p in periods})]
            laid_out += [(gauge, self._layout(gauge, group)) for group in groups]
        return laid_out

    def _adds_up_by_day(self, part: Measured, gauge: Gauge) -> bool:
        """Then each day can be a block of its own, and small blocks are quicker to solve."""
        if not isinstance(self.measure, Pattern) or self.measure.what == "free" or self.rule.even:
            return False
        return len(part.layers) == 1 and (self._folds_limits or (not gauge.low and gauge.high == 0))

    def _layout(self, gauge: Gauge, things: list[object]) -> Layout:
        key = (frozenset(things), gauge[2:] if self._folds_limits else ())
        if key not in self._layouts:
            if isinstance(self.measure, Pattern):
                calendar, periods = self.scopes.problem.calendar, cast(list[Period], things)
                self._layouts[key] = pattern_layout(self.measure.what, calendar, periods, *gauge[2:])
            elif isinstance(self.measure, Distinct):
                terms = tuple((1, (1 << cell,), 0) for cell in range(len(things)))
                self._layouts[key] = Layout(len(things), {thing: (cell,) for cell, thing in enumerate(things)}, terms)
        return self._layouts[key]

    def _denominator(self, of: Layout | Spread) -> int:
        if of not in self._denominators:
            amounts = of.amounts if isinstance(of, Spread) else [term[0] for term in of.terms or ()]
            self._denominators[of] = lcm(*(amount.denominator for amount in amounts))
        return self._denominators[of]

    def _block(self, gauge: Gauge, layout: Layout, cell: int, scale: int) -> Block:
        terms = None
        if layout.terms is not None:
            if (layout, scale) not in self._terms:
                scaled = (Term(int(amount * scale), busy, free) for amount, busy, free in layout.terms)
                self._terms[layout, scale] = self.scopes.space.share(tuple(scaled))
            terms = self._terms[layout, scale]
        if self._folds_limits:
            return Block(None, 0, 0, cell, terms)
        high = None if gauge.high is None else int(gauge.high * scale)
        return Block(None, max(0, int((gauge.low or 0) * scale)), high, cell, terms)

    def _uses(self, part: Measured, placed: list[tuple[Gauge, Layout, int]], scale: int) -> list[list[Use]]:
        factor = scale if isinstance(self.measure, Total) else 1
        known = self._cells[factor, tuple((gauge.time, layout, first) for gauge, layout, first in placed)]
        missing = {spread for layer in part.layers for _, _, spread in layer if spread not in known}
        if missing:
            marks: dict[Label, list[int]] = {
                (gauge.time, thing): [first + cell for cell in cells]
                for gauge, layout, first in placed
                for thing, cells in layout.marks.items()
            }
            for spread in missing:
                rows = tuple(
                    tuple(
                        {cell: int(amount * factor) for label, amount in row for cell in marks.get(label, ())}.items()
                    )
                    for row in spread.rows
                )
                known[spread] = self.scopes.space.share(rows) if any(rows) else ()
        return [
            [Use(guard, variable, known[spread]) for guard, variable, spread in layer if known[spread]]
            for layer in part.layers
        ]
