"""Tallies become layers of counters, with each block measured in the quickest way that its terms allow."""

from collections.abc import Sequence
from functools import partial, reduce
from itertools import pairwise
from operator import or_
from typing import NamedTuple

import numpy as np

from satt.ground import primitives as ground
from satt.ground.evaluate import is_ceiling
from satt.ground.formula import Among, Formula, bits
from satt.solve.engines.local.flatten.builder import NOTHING, StateBuilder, sparse, words_for, zeros
from satt.solve.engines.local.layout import (
    COUNTER,
    LINEAR,
    LOOKUP,
    NO_COST,
    NOBODY,
    TERMS,
    Account,
    Axis,
    Block,
    Cell,
    Entry,
    Leeway,
    Term,
    Use,
)
from satt.solve.engines.local.packing import Array

_LONGEST_LOOKUP = 14
_WIDEST_FILLED, _LARGEST_FILLED = 16, 256  # a hard table gets a step for each value between two of its own
_UNCHARGED = Cell(0, NOBODY, Block(COUNTER, 0, 0, 0, NO_COST, NOTHING, ()))


class _Measure(NamedTuple):
    """How some terms are summed: each cell's step, the sum with no cell busy, and the most that it can be."""

    kind: int
    steps: dict[int, int]
    empty: int
    most: int
    table: Array = NOTHING
    terms: Sequence[Term] = ()


class _Shape(NamedTuple):
    """What tallies with the same blocks share: an empty layer, and the accounts, which lack guard and layers."""

    cells: list[Cell]
    layer: list[int]
    accounts: list[Account]
    empty_charge: int
    most: int


def add_tally(builder: StateBuilder, tally: ground.Tally, accounts: list[Account]) -> None:
    guard = builder.guard(tally.guard)
    if guard is None or not tally.blocks:
        return
    hard, deferred = tally.blocks[0].weight is None, bool(guard) or not tally.charges_blocks or len(tally.layers) > 1
    key: tuple[object, ...]
    key = ("shape", tally.size, deferred, tally.even, *((*block[:4], id(block.terms)) for block in tally.blocks))
    key += tuple((axes, id(amounts)) for axes, amounts in tally.combinations)
    shape = builder.once(key, lambda: _shape(builder, tally, deferred))
    layers = [shape.layer.copy() for _ in tally.layers]
    most, shortfall = shape.most, NOBODY
    if hard and not builder.once(("ceiling", *key), lambda: is_ceiling(tally)):
        shortfall = len(builder.shortfalls)
        builder.shortfalls.append(shape.empty_charge)
    for layer, uses in zip(layers, tally.layers, strict=True):
        number = builder.constraint_number()
        for formula, variable, cells in uses:
            entries, largest = builder.once(("entries", id(cells)), partial(_entries, cells))
            most += largest
            use = Use((), variable, entries, layer, shape.cells, hard, len(accounts), number, shortfall)
            _add_use(builder, formula, use)
            if shortfall != NOBODY:
                builder.readers[variable].leeways.append(Leeway(shortfall, largest))
                builder.shortfalls[shortfall] -= largest
    for axes, amounts in tally.combinations:
        sums = (abs(steps[0]) + shape.most * sum(abs(times) for _, times in parts) for parts, steps in axes)
        builder.allow_for(None, (most + 1) * max(abs(times) for parts, _ in axes for _, times in parts))
        builder.allow_for(tally.blocks[axes[0].parts[0][0]].weight, max(amounts) if amounts else most + sum(sums))
    for weight in {block.weight for block in tally.blocks}:
        builder.allow_for(weight, max(most, 1))
    builder.start_with(
        None if hard else 1, shape.empty_charge if shortfall == NOBODY else max(0, builder.shortfalls[-1])
    )
    for readers in builder.reading(tally.guard):
        readers.accounts.extend(range(len(accounts), len(accounts) + len(shape.accounts)))
    accounts.extend(account._replace(guard=guard, layers=layers, shortfall=shortfall) for account in shape.accounts)


def _add_use(builder: StateBuilder, guard: Formula, use: Use) -> None:
    if isinstance(guard, Among) and guard.variable != use.variable and guard.mask.bit_count() == 1:
        key, own = (guard.variable, use.variable), builder.readers[use.variable].switches
        if key not in own:
            own[key] = [[] for _ in range(builder.unset(guard.variable) + 1)]
            builder.readers[guard.variable].switches[key] = own[key]
        if (value := guard.mask.bit_length() - 1) < builder.unset(guard.variable):
            own[key][value].append(use)
    elif (tests := builder.guard(guard)) is not None:
        use = use._replace(guard=tests) if tests else use
        for readers in builder.reading(guard, use.variable):
            readers.uses.append(use)


def _entries(cells: tuple[tuple[tuple[int, int], ...], ...]) -> tuple[list[list[Entry]], int]:
    entries = [[Entry(*entry) for entry in value] for value in (*cells, ())]
    return entries, max(sum(entry.amount for entry in value) for value in entries)


def _shape(builder: StateBuilder, tally: ground.Tally, deferred: bool) -> _Shape:
    cells, layer = [_UNCHARGED] * tally.size, [0] * tally.size
    accounts: list[list[Block]] = []
    blocks: list[Block] = []
    combined = {block: n for n, each in enumerate(tally.combinations) for axis in each.axes for block, _ in axis.parts}
    empty_charge = most = 0
    for number, (weight, low, high, first, terms) in enumerate(tally.blocks):
        measure, at = _Measure(COUNTER, {0: 0}, 0, 0), first
        if terms is not None:
            measure, at = builder.once(("terms", id(terms)), partial(_measure, terms)), len(layer)
            layer += [measure.empty] if measure.kind == LINEAR else [0] * words_for(max(measure.steps) + 1)
        high = NO_COST if high is None else min(high, NO_COST)
        block = Block(measure.kind, at, 1 if weight is None else weight, low, high, measure.table, measure.terms)
        blocks.append(block)
        account = combined.get(number, NOBODY)
        if tally.combinations:
            if account == NOBODY:
                continue
        elif deferred or measure.kind == TERMS:
            if not (tally.even and accounts):
                accounts.append([])
            accounts[-1].append(block)
            account = len(accounts) - 1
        else:
            empty_charge += block.weight * (max(0, low - measure.empty) + max(0, measure.empty - high))
        for offset, step in measure.steps.items():
            if first + offset < tally.size:
                cells[first + offset] = Cell(step, account, block)
        most += low + measure.most
    hard = tally.blocks[0].weight is None
    made = [Account((), hard, tally.even, own, (), (), NOTHING) for own in accounts]
    made += (_combined_account(builder, each, blocks, tally) for each in tally.combinations)
    return _Shape(cells, layer, made, empty_charge, most)


def _combined_account(
    builder: StateBuilder, combination: ground.Combination, blocks: list[Block], tally: ground.Tally
) -> Account:
    hard, (axes, amounts) = tally.blocks[0].weight is None, combination
    all_steps = tuple(axis.steps for axis in axes)
    steps, table = builder.once(
        ("combination", all_steps, id(amounts), hard), partial(_table, all_steps, amounts, hard)
    )
    rows = [
        Axis([blocks[block]._replace(weight=times) for block, times in axis.parts], own)
        for axis, own in zip(axes, steps, strict=True)
    ]
    return Account((), hard, False, [blocks[combination.first_block]], (), rows, table)


def _table(steps: Sequence[Sequence[int]], amounts: Sequence[int] | None, hard: bool) -> tuple[list[Array], Array]:
    """A hard table holds how many steps away the nearest valid entry is, which shows the search the way there."""
    axes = [np.array(each, np.int64) for each in steps]
    if amounts is None or not hard or all(amounts):
        return axes, np.array(amounts or (), np.int64)
    table = np.where(np.reshape([amount > 0 for amount in amounts], [len(each) + 1 for each in axes]), NO_COST, 0)
    for number, own in enumerate(axes):
        if len(own) > 1 and np.diff(own).max() <= _WIDEST_FILLED and table.size <= _LARGEST_FILLED:
            axes[number] = np.arange(own[0], own[-1] + 1)
            table = np.take(table, np.searchsorted(own, np.arange(own[0] - 1, own[-1] + 1), "right"), number)
    if len(axes) == 1:
        # Upwards where that will do: with "none or at least five", a lesson then passes freely between two short days.
        for here in reversed(range(len(table) - 1)):
            table[here] = min(table[here], table[here + 1] + 1)
        for here in np.flatnonzero(table == NO_COST).tolist():
            table[here] = table[here - 1] + 1
        return axes, table.astype(np.int64)
    for number in range(len(axes)):
        line = np.moveaxis(table, number, 0)
        for here, beside in (*pairwise(range(len(line))), *pairwise(reversed(range(len(line))))):
            line[beside] = np.minimum(line[beside], line[here] + 1)
    return axes, np.ascontiguousarray(table.ravel(), np.int64)


def _measure(terms: tuple[ground.Term, ...]) -> _Measure:
    read = [reduce(or_, term.busy, term.free) for term in terms]
    empty, most = sum(term.amount for term in terms if not term.busy), sum(term.amount for term in terms)
    if all(mask.bit_count() <= 1 for mask in read):
        steps: dict[int, int] = {}
        for term, mask in zip(terms, read, strict=True):
            for cell in bits(mask):
                counts = not term.free and all(term.busy)
                steps[cell] = steps.get(cell, 0) + term.amount * (counts - (not term.busy))
        return _Measure(LINEAR, steps, empty, most)
    cells = reduce(or_, read)
    steps = {cell: cell for cell in bits(cells)}
    if cells.bit_length() > _LONGEST_LOOKUP:
        rows = [Term(term.amount, [sparse(mask) for mask in term.busy], sparse(term.free)) for term in terms]
        return _Measure(TERMS, steps, empty, most, terms=rows)
    patterns = np.arange(1 << cells.bit_length())
    table = zeros(len(patterns))
    for term in terms:
        counted = patterns & term.free == 0
        for mask in term.busy:
            counted &= patterns & mask != 0
        table[counted] += term.amount
    return _Measure(LOOKUP, steps, empty, most, table)
