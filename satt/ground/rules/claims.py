"""Grounds what a claim about one meeting or a pair costs, as tables."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import product
from math import gcd
from typing import NamedTuple

from satt.ground.builder import ONCE, ModelBuilder, common_unit, plain
from satt.ground.domain_store import Amounts
from satt.ground.expressions.tabulator import SHARED_VARIABLES
from satt.ground.expressions.translate import Translator, gather
from satt.ground.formula import Formula, all_of, any_of, both, mask_of, renamed, variables_in
from satt.ground.primitives import Origin
from satt.ground.table_algebra import TableAlgebra
from satt.model.context import Context
from satt.model.course import Number
from satt.model.expression import Quantity, Test
from satt.model.rule import ONE, Holds, Within

_MOST_RENAMED = 4  # variables; cases with more are seldom alike


class Case(NamedTuple):
    """Where the guard holds, `scale` times the table's amount."""

    guard: Formula
    variables: tuple[int, ...]
    amounts: Amounts
    scale: Number


class Charges:
    def __init__(self, translator: Translator, builder: ModelBuilder) -> None:
        self.translator, self.builder = translator, builder
        self.tabulator, self.store = translator.tabulator, translator.store
        self._tables: dict[Hashable, tuple[Amounts, Number]] = {}
        self._made: dict[Hashable, tuple[tuple[int, ...], list[Case]]] = {}
        self._algebra = TableAlgebra(self.store)
        self._lowest: dict[int, tuple[Amounts, int]] = {}

    def cases(
        self, test: Test, claim: Holds | Within, factor: Quantity, guard: Formula, context: Context
    ) -> list[Case]:
        """Factor x amount where the guard and the test hold. No two of the cases hold at once."""
        # A factor that is known here stays out of the table, so that the table can be shared.
        scale: Number = 1
        if factor is not ONE and not self.tabulator.inputs(self.tabulator.reads(factor), context)[0]:
            scale, factor = factor.number(context) or 0, ONE
            if scale <= 0:
                return []
        variables, signature = self.tabulator.inputs(self.tabulator.reads(test, factor, *claim.nodes), context)
        if len(variables) > (2 if SHARED_VARIABLES in signature else _MOST_RENAMED):
            found = self._cases(test, claim, factor, context)
        else:
            # Pieces made for other meetings that are alike need only their variables changed.
            order = map(sorted(variables).index, variables)
            key = (claim, signature, *order, *map(self.store.domains.__getitem__, variables))
            if key not in self._made:
                self._made[key] = (variables, self._cases(test, claim, factor, context))
            made_for, found = self._made[key]
            if not found:
                return []
            name = dict(zip(made_for, variables, strict=True)).__getitem__
            found = [Case(renamed(when, name), tuple(map(name, over)), table, own) for when, over, table, own in found]
        return [
            Case(whole, over, amounts, scale * own)
            for when, over, amounts, own in found
            if (whole := both(guard, when)) is not False
        ]

    def _cases(self, test: Test, claim: Holds | Within, factor: Quantity, context: Context) -> list[Case]:
        guard = self.translator.formula(test, context)
        if isinstance(claim, Holds) and guard is not False:
            guard = both(guard, self.store.negate(self.translator.formula(claim.test, context)))
        if guard is False:
            return []
        if isinstance(claim, Holds) and factor is ONE:
            return [Case(guard, (), ONCE, 1)]
        quantities = (None, None, None) if isinstance(claim, Holds) else (claim.quantity, claim.low, claim.high)

        def amount(times: Number | None, value: Number | None, low: Number | None, high: Number | None) -> Number:
            if isinstance(claim, Holds):
                size: Number = 1
            elif value is None:
                size = int(claim.required)
            else:
                size = (0 if low is None else max(0, low - value)) + (0 if high is None else max(0, value - high))
            return size * max(0, times or 0)

        found = self._amounts(claim, (factor, *quantities), amount, context)
        return [self._reduced(case._replace(guard=both(guard, case.guard))) for case in found]

    def _reduced(self, case: Case) -> Case:
        """With a guard on the table's own variables moved into it, so that only real amounts set the unit."""
        if case.guard is True or not case.variables or not set(variables_in(case.guard)).issubset(case.variables):
            return case
        amounts = self._algebra.guarded(case.variables, case.guard, case.variables, case.amounts)
        if not amounts:
            return case._replace(guard=False)
        if id(amounts) not in self._lowest:
            common = gcd(*(amount for row in amounts for amount in row))
            self._lowest[id(amounts)] = (
                self.store.share(tuple(tuple(a // common for a in r) for r in amounts)),
                common,
            )
        amounts, common = self._lowest[id(amounts)]
        return Case(True, case.variables, amounts, plain(case.scale * common))

    def charge_dearest(self, origin: Origin, weight: Number, cases: Sequence[Case]) -> None:
        """Charge the dearest of the cases that hold."""
        if len(cases) > 1:
            cases = cases[:1] if cases.count(cases[0]) == len(cases) else self._merged(cases)
        if len(cases) == 1 or weight < 0:
            for guard, variables, amounts, scale in cases:
                self.builder.table(origin, weight * scale, guard, variables, amounts)
            return
        levels = gather(level for case in cases for level in self._levels(case))
        descending = sorted(levels, reverse=True)
        reached: Formula = False
        for level, below in zip(descending, [*descending[1:], 0], strict=False):
            reached = any_of((reached, levels[level]))
            self.builder.forbid(origin, weight * (level - below), reached)

    def _amounts(
        self,
        claim: Holds | Within,
        quantities: tuple[Quantity | None, ...],
        amount: Callable[..., Number],
        context: Context,
    ) -> Iterator[Case]:
        reads = self.tabulator.reads(*quantities)
        variables, signature = self.tabulator.inputs(reads, context)
        if not self.translator.is_small(variables, *quantities):
            cases = [self.translator.numbers(each, context).items() if each else [(None, True)] for each in quantities]
            levels = gather(
                (amount(*(number for number, _ in case)), all_of(when for _, when in case)) for case in product(*cases)
            )
            yield from (Case(when, (), ONCE, level) for level, when in levels.items() if level)
            return
        ordered = tuple(sorted(variables))
        key = (claim, signature, ordered == variables)
        if key not in self._tables:
            grid = self.tabulator.tabulate(
                lambda at: amount(*(each and each.number(at) for each in quantities)), ordered, reads, context
            )
            numbers = {number for row in grid for number in row}
            unit = common_unit(list(numbers))
            whole = {number: int(number / unit) for number in numbers}
            amounts = self.store.share(tuple(tuple(map(whole.__getitem__, row)) for row in grid))
            self._tables[key] = (amounts, plain(unit) if any(numbers) else 0)
        amounts, scale = self._tables[key]
        if scale:
            yield Case(True, ordered, amounts, scale)

    @staticmethod
    def _merged(cases: Sequence[Case]) -> list[Case]:
        alike: dict[Hashable, list[Case]] = defaultdict(list)
        for case in cases:
            alike[case.variables, id(case.amounts), case.scale].append(case)
        merged = []
        for first, *others in alike.values():
            guards = [case.guard for case in others if case.guard != first.guard]
            merged.append(first._replace(guard=any_of((first.guard, *guards))) if guards else first)
        return merged

    def _levels(self, case: Case) -> Iterator[tuple[Number, Formula]]:
        for amount in sorted({amount for row in case.amounts for amount in row} - {0}):
            masks = [mask_of(each == amount for each in row) for row in case.amounts]
            when: Formula = True
            if len(case.variables) == 1:
                when = self.store.among(case.variables[0], masks[0])
            elif case.variables:
                when = self.store.linked(case.variables[0], case.variables[1], self.store.matrix(masks))
            yield amount * case.scale, both(case.guard, when)
