"""Presolve: a smaller model with the same variables, the same valid assignments and the same costs."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import product

from satt.ground.builder import ONCE
from satt.ground.domain_store import DomainStore
from satt.ground.evaluate import charge, is_hard, variables_of
from satt.ground.formula import Among, mask_of
from satt.ground.garbage_collection import no_collection
from satt.ground.merge import Merger
from satt.ground.overlaps import closeness_in
from satt.ground.primitives import Clash, Model, Occupant, Overlaps, Primitive, Table, Tally, Use
from satt.ground.table_algebra import TableAlgebra


class _Infeasible(Exception):
    pass


@no_collection()
def simplify(model: Model, tick: Callable[[], None] = lambda: None) -> Model | None:
    """Fold what is decided into the domains, and merge primitives that are alike. None if no assignment is valid.

    A merged primitive keeps the origin of just one of its sources.
    """
    folder = _Folder(model, tick)
    try:
        primitives = folder.fold()
    except _Infeasible:
        return None
    merger = Merger(folder.store, folder.tables)
    merged = merger.merge(primitives, tick)
    domains = folder.store.domains
    variables = tuple(
        variable if variable.domain == domain else replace(variable, domain=domain)
        for variable, domain in zip(model.variables, domains, strict=True)
    )
    symmetries = tuple(
        each for each in model.symmetries if len({tuple(domains[v] for v in meeting) for meeting in each}) == 1
    )
    return Model(variables, merged, model.unit, folder.offset + merger.offset, symmetries)


def _turn(primitive: Primitive) -> int:
    if isinstance(primitive, Table) and is_hard(primitive):
        return 0 if len(primitive.variables) + isinstance(primitive.guard, Among) == 1 else 1
    return 2


class _Folder:
    def __init__(self, model: Model, tick: Callable[[], None]) -> None:
        self.model, self.tick, self.offset = model, tick, model.offset
        self.store = DomainStore(model.variables)
        self.tables = TableAlgebra(self.store)
        self._decided_more = False
        self._free_of: dict[tuple[int, int], int] = {}
        self._largest: dict[int, int] = {}

    def fold(self) -> list[Primitive]:
        if 0 in self.store.domains:
            raise _Infeasible
        # Hard tables go first: most narrow a domain, which spares the others a second round.
        waiting, done = deque(sorted(self.model.primitives, key=_turn)), list[Primitive]()
        stale = 0  # of those that are done, so many were before the latest variable was decided
        while waiting:
            done += self._fold(waiting.popleft())
            if self._decided_more:
                self._decided_more, stale = False, len(done)
            if not waiting and stale:
                waiting, done, stale = deque(done[:stale]), done[stale:], 0
        return done

    def _fold(self, primitive: Primitive) -> Iterable[Primitive]:
        self.tick()
        if isinstance(primitive, Table):
            return self._fold_table(primitive)
        if isinstance(primitive, Overlaps):
            return self._fold_overlaps(primitive)
        return self._fold_clash(primitive) if isinstance(primitive, Clash) else self._fold_tally(primitive)

    def _restrict(self, variable: int, mask: int) -> None:
        domain = self.store.domains[variable]
        if domain & ~mask:
            if not domain & mask:
                raise _Infeasible
            self.store.domains[variable] = domain & mask
            self._decided_more |= self.store.fixed(variable) is not None

    def _pay(self, cost: int | None) -> None:
        if cost is None:
            raise _Infeasible
        self.offset += cost

    def _fold_table(self, table: Table) -> Iterator[Table]:
        for case in self.tables.normalise(table):
            if case.guard is not True or len(case.variables) == 2:
                yield case
            elif not case.variables:
                self._pay(charge(self.model, case, ()))
            elif case.weight is None:
                self._restrict(case.variables[0], self.tables.zeros(case.amounts))
            else:
                yield case

    def _fold_overlaps(self, overlaps: Overlaps) -> Iterator[Overlaps]:
        values = {variable: self.store.fixed(variable) for variable in variables_of(overlaps)}
        if None not in values.values():
            self._pay(charge(self.model, overlaps, values))  # type: ignore[arg-type]
            return
        if overlaps.weight is None and all(self.model.variables[v].choice for v, at in values.items() if at is None):
            self._keep_sections_clear(overlaps, closeness_in(overlaps, values))  # type: ignore[arg-type]
        yield overlaps

    def _keep_sections_clear(self, overlaps: Overlaps, are_too_close: Callable[[int, int], bool]) -> None:
        """Where only sections are left to choose, take out the ways that meet what an attendee has anyway."""
        for _, sure, choices, _ in overlaps.attendees:
            self.tick()
            taken = {v: ways[way] for v, ways in choices if (way := self.store.fixed(v)) is not None}
            meetings = [*sure, *(meeting for way in taken.values() for meeting in way)]
            for variable, ways in choices:
                if variable not in taken:
                    close = (any(are_too_close(*sorted(pair)) for pair in product(way, meetings)) for way in ways)
                    self._restrict(variable, ~mask_of(close))

    def _fold_clash(self, clash: Clash) -> Iterator[Clash]:
        store = self.store
        resources: dict[int | None, list[Occupant]] = defaultdict(list)
        for occupant in clash.occupants:
            if occupant.guard is not True:
                occupant = occupant._replace(guard=store.narrow(occupant.guard))
            if occupant.guard is not False:
                resources[-1 if occupant.resource is None else store.fixed(occupant.resource)].append(occupant)
        chosen = resources.pop(None, [])
        for resource, occupants in list(resources.items()):
            if occupants[0].resource is not None and resource == store.size(occupants[0].resource) - 1:
                del resources[resource]
            else:
                self._keep_clear(occupants)
        if chosen:
            groups = [[*chosen, *(occupant for occupants in resources.values() for occupant in occupants)]]
        else:
            groups = [
                [Occupant(*each[:3]) if each.resource is not None else each for each in o] for o in resources.values()
            ]
        yield from (Clash(clash.origin, tuple(group)) for group in groups if len(group) > 1)

    def _keep_clear(self, occupants: list[Occupant]) -> None:
        """Take the cells of placed occupants of one resource out of the domains of the others there."""
        sure = [occupant for occupant in occupants if occupant.guard is True]
        taken, unplaced = 0, []
        for occupant in sure:
            if (value := self.store.fixed(occupant.variable)) is None:
                unplaced.append(occupant)
            elif taken & occupant.cells[value]:
                raise _Infeasible
            else:
                taken |= occupant.cells[value]
        for guard, variable, cells, _ in occupants if taken and len(sure) < len(occupants) else ():
            value = self.store.fixed(variable)
            if isinstance(guard, Among) and value is not None and taken & cells[value]:
                self._restrict(guard.variable, ~guard.mask)
        for occupant in unplaced if taken else ():
            key = (id(occupant.cells), taken)
            if key not in self._free_of:
                self._free_of[key] = mask_of(not cells & taken for cells in occupant.cells)
            self._restrict(occupant.variable, self._free_of[key])

    def _fold_tally(self, tally: Tally) -> Iterator[Primitive]:
        guard = self.store.narrow(tally.guard)
        if guard is False:
            return
        layers = tuple(tuple(self._live_uses(layer)) for layer in tally.layers)
        tally = replace(tally, guard=guard, layers=layers)
        uses = [use for layer in layers for use in layer]
        if all(use.guard is True and self.store.fixed(use.variable) is not None for use in uses):
            values: dict[int, int] = {use.variable: self.store.fixed(use.variable) or 0 for use in uses}
            cost = charge(self.model, replace(tally, guard=True), values)  # type: ignore[arg-type]
            if cost != 0:
                yield from self._fold_table(Table(tally.origin, cost, guard, (), ONCE))
        elif not tally.charges_blocks or any(block.terms is not None or block.low for block in tally.blocks):
            yield tally
        elif len(layers) == 1 and guard is True and all(block.high == 0 for block in tally.blocks):
            weights = {block.cell: block.weight or 1 for block in tally.blocks}
            for use in uses:
                amounts = tuple(sum(weights.get(cell, 0) * amount for cell, amount in row) for row in use.cells)
                weight = None if is_hard(tally) else 1
                yield from self._fold_table(
                    Table(tally.origin, weight, use.guard, (use.variable,), self.store.share((amounts,)))
                )
        else:
            most = max(sum(map(self._largest_amount, layer)) for layer in layers)
            if any(block.high is not None and block.high < most for block in tally.blocks):
                yield tally

    def _live_uses(self, layer: tuple[Use, ...]) -> Iterator[Use]:
        for use in layer:
            if use.guard is True:
                yield use
            elif (guard := self.store.narrow(use.guard)) is not False:
                yield use._replace(guard=guard)

    def _largest_amount(self, use: Use) -> int:
        if id(use.cells) not in self._largest:
            self._largest[id(use.cells)] = max((amount for row in use.cells for _, amount in row), default=0)
        return self._largest[id(use.cells)]
