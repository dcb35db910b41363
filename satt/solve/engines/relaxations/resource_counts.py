"""The relaxation in which resources are counted instead of chosen.

A set of n resources holds n occupants in any one cell. Of the occupants that can go nowhere else, no more than n may be
there. Of those that would pay to go elsewhere, all but n must pay, and at best they are the ones that pay least.
Whatever else a model says about its resources is dropped, so no assignment costs more here than it does there.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise
from operator import or_

from satt.encode.maximal_cells import CellIndex, Cells
from satt.encode.meeting_symmetry import usable_symmetries
from satt.ground.evaluate import variables_of
from satt.ground.formula import bits
from satt.ground.primitives import Block, Clash, Model, Occupant, Primitive, Table, Tally, Use

MOST_SETS = 64
PLENTY = 8  # of resources for an occupant to choose from, on average

# What each value of a resource variable costs above the cheapest, in rising order of that.
Prices = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Relaxation:
    """`base` has no resources, and `counts` stand in for them. `dropped` is what the base lacks of the model."""

    base: Model
    counts: tuple[Tally, ...]
    dropped: tuple[Primitive, ...]
    prices: dict[int, Prices]

    @property
    def model(self) -> Model:
        return replace(self.base, primitives=self.base.primitives + self.counts)


def relax_resources(model: Model) -> Relaxation:
    clashes = [one for one in model.primitives if isinstance(one, Clash) and _has_open_resources(model, one)]
    resources = sorted({resource for clash in clashes for *_, resource in clash.occupants if resource is not None})
    open_resources = {resource for resource in resources if model.variables[resource].domain.bit_count() > 1}
    kept: list[Primitive] = []
    dropped: list[Primitive] = []
    for primitive in model.primitives:
        (dropped if open_resources and not open_resources.isdisjoint(variables_of(primitive)) else kept).append(
            primitive
        )
    prices, least = _prices(model, resources, dropped)
    counter = _Counter(model, prices)
    counts = tuple(tally for clash in clashes for tally in counter.tallies(clash))
    kept += filter(None, (_without(clash, open_resources) for clash in clashes))
    base = replace(model, primitives=tuple(kept), offset=model.offset + least, symmetries=usable_symmetries(model))
    return Relaxation(base, counts, tuple(dropped), prices)


def without_competition(model: Model) -> Model:
    """The opposite relaxation: resources are chosen, but where there are many to choose from, any may be shared."""

    def has_plenty(clash: Clash) -> bool:
        choices = [model.variables[each].domain.bit_count() for *_, each in clash.occupants if each is not None]
        return sum(choices) > PLENTY * len(choices)

    kept = (one for one in model.primitives if not (isinstance(one, Clash) and has_plenty(one)))
    return replace(model, primitives=tuple(kept))


def _has_open_resources(model: Model, clash: Clash) -> bool:
    return any(
        resource is not None and model.variables[resource].domain.bit_count() > 1 for *_, resource in clash.occupants
    )


def _without(clash: Clash, open_resources: set[int]) -> Clash | None:
    settled = tuple(occupant for occupant in clash.occupants if occupant.resource not in open_resources)
    return replace(clash, occupants=settled) if len(settled) > 1 else None


def _prices(model: Model, resources: list[int], primitives: Iterable[Primitive]) -> tuple[dict[int, Prices], int]:
    """The prices of each resource variable, shared where they are made alike, and the sum of the cheapest."""
    tables: dict[int, list[Table]] = {resource: [] for resource in resources}
    for table in primitives:
        if isinstance(table, Table) and table.guard is True and len(table.variables) == 1:
            tables[table.variables[0]].append(table)
    known: dict[object, tuple[Prices, int]] = {}
    prices, least = {}, 0
    for resource, own in tables.items():
        domain = model.variables[resource].domain
        key = (domain, *((table.weight, id(table.amounts)) for table in own))
        if key not in known:
            known[key] = _price_list(domain, own)
        prices[resource], cheapest = known[key]
        least += cheapest
    return prices, least


def _price_list(domain: int, tables: list[Table]) -> tuple[Prices, int]:
    costs = {
        value: sum((table.weight or 0) * table.amounts[0][value] for table in tables)
        for value in bits(domain)
        if not any(table.weight is None and table.amounts[0][value] for table in tables)
    }
    least = min(costs.values(), default=0)
    return tuple((value, costs[value] - least) for value in sorted(costs, key=costs.__getitem__)), least


class _Counter:
    def __init__(self, model: Model, prices: dict[int, Prices]) -> None:
        self._model = model
        self._prices = prices
        self._index = CellIndex()
        self._counters: dict[tuple[int, ...], _Counters] = {}
        self._charged: set[int | None] = set()

    def tallies(self, clash: Clash) -> Iterator[Tally]:
        resources = [resource for *_, resource in clash.occupants if resource is not None]
        blank = 1 << len(self._model.variables[resources[0]].values) - 1
        kind_of = [id(self._prices[resource]) for resource in resources]
        kinds = {id(self._prices[resource]): self._prices[resource] for resource in resources}
        sets = _resource_sets(kinds, Counter(kind_of), blank)
        fees = {kind: _fees(prices, sets) for kind, prices in kinds.items()}
        cells = self._index.maximal(occupant.cells for occupant in clash.occupants)
        counters = self._counters.setdefault(tuple(cells), _Counters(cells))
        pays = [self._claim(resource) for resource in resources]
        for index, resource_set in enumerate(sets):
            own = [fees[kind][index] for kind in kind_of]
            bound = [counters.use(one, True) for one, fee in zip(clash.occupants, own, strict=True) if fee is None]
            paying = [
                (fee, counters.use(one, False))
                for one, fee, first in zip(clash.occupants, own, pays, strict=True)
                if fee and first
            ]
            steps = pairwise([0, *sorted({fee for fee, _ in paying})])
            levels = [(step - before, [use for fee, use in paying if fee >= step]) for before, step in steps]
            for weight, uses in [(None, []), *levels]:
                if cells and len(bound) + len(uses) > resource_set.bit_count():
                    blocks = tuple(Block(weight, 0, resource_set.bit_count(), cell) for cell in range(len(cells)))
                    yield Tally(clash.origin, True, len(cells), ((*bound, *uses),), blocks)

    def _claim(self, resource: int) -> bool:
        """A variable's price is paid once, so only the first of its occupants may count towards a charge."""
        is_first = resource not in self._charged
        self._charged.add(resource)
        return is_first


class _Counters:
    """Occupants as uses of one counter for each maximal cell."""

    def __init__(self, cells: list[int]) -> None:
        self._numbers = {cell: number for number, cell in enumerate(cells)}
        self._tables: dict[tuple[int, bool], tuple[tuple[tuple[int, int], ...], ...]] = {}

    def use(self, occupant: Occupant, everywhere: bool) -> Use:
        """It counts in all its cells, or only in the first, so as not to pay twice."""
        key = (id(occupant.cells), everywhere)
        if key not in self._tables:
            self._tables[key] = tuple(
                entries if everywhere else entries[:1] for entries in self._entries(occupant.cells)
            )
        return Use(occupant.guard, occupant.variable, self._tables[key])

    def _entries(self, cells: Cells) -> Iterator[tuple[tuple[int, int], ...]]:
        for mask in cells:
            yield tuple((self._numbers[cell], 1) for cell in bits(mask) if cell in self._numbers)


def _resource_sets(kinds: dict[int, Prices], counts: Counter[int], blank: int) -> list[int]:
    """The commonest sets of resources up to some price, and the unions of those that overlap; smallest first."""
    wanted: Counter[int] = Counter()
    for kind, prices in kinds.items():
        by_price: dict[int, int] = {}
        for value, price in prices:
            by_price[price] = by_price.get(price, 0) | 1 << value
        mask = 0
        for price in sorted(by_price):
            mask |= by_price[price]
            if not mask & blank:
                wanted[mask] += counts[kind]
    unions: list[int] = []
    for mask in wanted:
        joined = reduce(or_, (union for union in unions if union & mask), mask)
        unions = [*(union for union in unions if not union & mask), joined]
    sets = {*(mask for mask, _ in wanted.most_common(MOST_SETS)), *unions}
    return sorted(sets, key=lambda mask: (mask.bit_count(), mask))


def _fees(prices: Prices, sets: list[int]) -> list[int | None]:
    """What a variable pays for being outside each set, or None if it cannot be. Its fees never pass its price."""
    fees: list[int | None] = []
    inner = paid = 0
    for resource_set in sets:
        outside = next((price for value, price in prices if not resource_set >> value & 1), None)
        if outside is not None and outside > paid and not inner & ~resource_set:
            fees.append(outside - paid)
            inner, paid = resource_set, outside
        else:
            fees.append(None if outside is None else 0)
    return fees
