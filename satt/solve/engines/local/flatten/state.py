"""Puts the flattened primitives together, with every variable unset."""

from collections import defaultdict
from collections.abc import Sequence
from math import inf, log

import numpy as np

from satt.ground import primitives as ground
from satt.ground.formula import bits
from satt.ground.primitives import Clash, Overlaps, Table, Tally
from satt.solve.engines.local.flatten.builder import StateBuilder, dense, sparse, words_for, zeros
from satt.solve.engines.local.flatten.clashes import add_clashes
from satt.solve.engines.local.flatten.overlaps import add_overlaps
from satt.solve.engines.local.flatten.tables import add_table, prices_of, ties_of
from satt.solve.engines.local.flatten.tallies import add_tally
from satt.solve.engines.local.layout import (
    BLOCK_CHAIN,
    CHANGE,
    CHANGE_RESOURCE,
    CHANGE_SECTION,
    EJECT,
    GATHER,
    KINDS,
    LONG_CHAIN,
    LOOKUP,
    MOST_ASSIGNMENTS,
    PLACE_WORDS,
    REINSERT,
    SHORT_CHAIN,
    SWAP,
    TERMS,
    WEIGHTS,
    Account,
    Neighbour,
    State,
    Switch,
    Variable,
)

_DRAWS = 512
_EXPONENTIALS = [log(_DRAWS / (index + 0.5 if index else 1)) for index in range(_DRAWS)]


def flatten(builder: StateBuilder, seed: int) -> State:
    """Raises OverflowError if the costs may not fit in 64 bits."""
    accounts: list[Account] = []
    builder.allow_for(None, 0)
    for primitive in builder.model.primitives:
        if isinstance(primitive, Table):
            add_table(builder, primitive)
        elif isinstance(primitive, Tally):
            add_tally(builder, primitive, accounts)
        elif isinstance(primitive, Overlaps):
            add_overlaps(builder, primitive)
    events = add_clashes(builder, (each for each in builder.model.primitives if isinstance(each, Clash)))
    variables = _variables(builder)
    count, unset = len(variables), np.array([variable.unset for variable in variables], np.int64)
    writes = _most_writes(builder, variables) + 6 * len(accounts)
    return State(
        variables=variables,
        accounts=accounts,
        all_overlaps=builder.overlaps,
        choices=_choices(variables, builder.model),
        hardest_first=sorted(
            range(count), key=lambda number: _turn(builder.model.variables[number], variables[number])
        ),
        values=unset.copy(),
        counted=unset.copy(),
        before=unset.copy(),
        best=unset.copy(),
        event_variables=np.array([event.variable for event in events.all], np.int64),
        places=np.array([len(event.cells) - 1 for event in events.all], np.int64),
        present=zeros(events.cell_count * words_for(events.graph_count)),
        event_words=words_for(events.graph_count),
        held=unset.copy(),
        conflict_weights=zeros(WEIGHTS),
        charges=zeros(len(accounts)),
        shortfalls=np.array(builder.shortfalls, np.int64),
        variable_weights=zeros(count),
        pair_violations=zeros(count),
        other_violations=zeros(count),
        rests=zeros(count),
        estimates=zeros(int(unset.max())),
        noises=zeros(int(unset.max())),
        moved=zeros(count),
        moved_set=zeros(words_for(count)),
        dirty=np.arange(len(accounts), dtype=np.int64),
        dirty_set=dense((1 << len(accounts)) - 1, len(accounts)),
        dirty_count=len(accounts),
        conflicted=zeros(count),
        conflicted_set=zeros(words_for(count)),
        unassigned=zeros(4 * count + MOST_ASSIGNMENTS),
        free=zeros(words_for(int(unset.max()) + 1)),
        trail=np.empty(2 * writes, np.int64),
        shares=zeros(len(KINDS)),
        overruns=zeros(len(KINDS)),
        tries=zeros(len(KINDS)),
        uphill=zeros(len(KINDS)),
        exponentials=_EXPONENTIALS,
        has_resources=len(events.all) > events.graph_count,
        has_switches=any(variable.switches for variable in variables),
        cost=builder.cost,
        cost_before=builder.cost,
        violations=builder.violations,
        violations_before=builder.violations,
        random=seed * 0x9E3779B97F4A7C15 % (1 << 63),
    )


def _variables(builder: StateBuilder) -> list[Variable]:
    peers: dict[object, list[int]] = defaultdict(list)
    siblings: dict[object, list[int]] = defaultdict(list)
    for number, variable in enumerate(builder.model.variables):
        peers[variable.choice or variable.field].append(number)
        if variable.choice is None:
            siblings[variable.course, variable.field].append(number)
    return [
        _variable(builder, number, siblings.get((each.course, each.field), []), peers[each.choice or each.field])
        for number, each in enumerate(builder.model.variables)
    ]


def _variable(builder: StateBuilder, number: int, siblings: list[int], peers: list[int]) -> Variable:
    readers, unset, mask = builder.readers[number], builder.unset(number), builder.model.variables[number].domain
    domain, domain_set, resource_set = builder.once(
        ("domain", mask, unset),
        lambda: (list(bits(mask)), dense(mask, unset + 1), dense(mask & ~(1 << unset - 1), unset + 1)),
    )
    prices, violations = prices_of(builder, number)
    return Variable(
        unset=unset,
        domain=domain,
        prices=prices,
        violations=violations,
        events=readers.events,
        resources=list(readers.resources),
        uses=readers.uses,
        switches=[Switch(*key, uses) for key, uses in readers.switches.items()],
        accounts=readers.accounts,
        leeways=readers.leeways,
        ties=ties_of(builder, number),
        tables=readers.tables,
        timings=readers.timings,
        requests=readers.requests,
        neighbours=[Neighbour(other, readers.pairs[other]) for other in sorted(readers.pairs)],
        neighbour_set=sparse(sum(1 << other for other in readers.pairs if other < number)),
        bookings=readers.bookings,
        resource_set=resource_set,
        domain_set=domain_set,
        grid=readers.grid,
        siblings=[other for other in siblings if other != number],
        peers=peers,
    )


def _turn(of: ground.Variable, variable: Variable) -> float:
    """The least free come first, and requests last, when their sections have times."""
    if of.choice is not None:
        return inf
    conflicts = sum(word.mask.bit_count() for event in variable.events for word in event.conflicts)
    return len(variable.domain) / (1 + conflicts)


def _choices(variables: Sequence[Variable], model: ground.Model) -> list[list[int]]:
    choices: list[list[int]] = [[] for _ in KINDS]
    for number, variable in enumerate(variables):
        if len(variable.domain) == 1:
            continue
        if model.variables[number].choice is not None:
            choices[CHANGE_SECTION].append(number)
            continue
        kinds = [CHANGE_RESOURCE] if variable.bookings else [CHANGE, SWAP]
        tied = any(pair.hard for neighbour in variable.neighbours for pair in neighbour.pairs)
        tied = tied or any(table.pair.hard for table in variable.tables)
        if _only_selects(variable, number):
            kinds = [CHANGE_RESOURCE]
        elif not variable.bookings and (variable.events or variable.resources or tied):
            kinds += [SHORT_CHAIN, LONG_CHAIN, EJECT, *[BLOCK_CHAIN] * _is_in_a_pattern(variable)]
        elif variable.siblings:
            kinds.append(GATHER)
        for kind in kinds if variable.bookings else (*kinds, REINSERT):
            choices[kind].append(number)
    return choices


def _is_in_a_pattern(variable: Variable) -> bool:
    """Whether a rule may mind what is beside it, as those about gaps and lone meetings do."""
    entries = ((use, entry) for use in variable.uses for entry in next(filter(None, use.entries), ()))
    return bool(variable.events) and any(use.cells[entry.cell].block.kind in (LOOKUP, TERMS) for use, entry in entries)


def _only_selects(variable: Variable, number: int) -> bool:
    is_in_the_way = variable.events or variable.resources or variable.timings
    return not is_in_the_way and any(switch.selector == number for switch in variable.switches)


def _most_writes(builder: StateBuilder, variables: Sequence[Variable]) -> int:
    """A bound on the words that one move writes. Memory that is never reached costs nothing."""

    def longest(lists: Sequence[Sequence[object]]) -> int:
        return builder.once(("longest", id(lists)), lambda: max(map(len, lists)))

    bookings = [2 + sum(1 + 4 * longest(booking.cells) for booking in variable.bookings) for variable in variables]
    uses = sum(6 * longest(use.entries) for variable in variables for use in variable.uses)
    events = sum(2 + 2 * longest(event.cells) for variable in variables for event in variable.events)
    for variable in variables:
        uses += sum(6 * longest(use.entries) for switch in variable.switches for each in switch.uses for use in each)
        uses += PLACE_WORDS * len(variable.timings) + len(variable.leeways) + 2 * len(variable.uses)
        for _, _, meetings, choices, place in variable.requests:
            uses += 4 * longest(choices[place].ways) * (len(meetings) + sum(longest(each.ways) for each in choices))
    return 3 * (uses + events) + 8 * sum(bookings) + 2 * (len(variables) + MOST_ASSIGNMENTS) * max(bookings)
