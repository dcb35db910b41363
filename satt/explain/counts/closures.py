"""The times at which a lane, such as a room, is open to anyone at all."""

from collections import defaultdict
from collections.abc import Sequence

from satt.explain.narrowing import own_tables
from satt.ground.formula import bits
from satt.ground.primitives import Model, Occupant
from satt.ground.space import Amounts


class Closures:
    def __init__(self, model: Model) -> None:
        self._variables = model.variables
        self._tables: dict[tuple[int, ...], list[Amounts]] = defaultdict(list)
        for _, piece in own_tables(model):
            if len(piece.variables) == 2:
                self._tables[piece.variables].append(piece.amounts)

    def open_cells(self, occupants: Sequence[Occupant]) -> dict[int, int] | None:
        """For each lane, the cells that some occupant may take in it. None where no rule ties lanes to times."""
        if not self._tables or not any(self._between(each) for each in occupants):
            return None
        found: dict[int, int] = defaultdict(int)
        for occupant in {self._likeness(each): each for each in occupants}.values():
            assert occupant.lane is not None
            tables, flipped = self._between(occupant), occupant.lane < occupant.variable
            for lane in bits(self._variables[occupant.lane].domain):
                for slot in bits(self._variables[occupant.variable].domain):
                    if not any(table[lane][slot] if flipped else table[slot][lane] for table in tables):
                        found[lane] |= occupant.cells[slot]
        return found

    def _between(self, occupant: Occupant) -> list[Amounts]:
        if occupant.lane is None:
            return []
        return self._tables.get(tuple(sorted((occupant.variable, occupant.lane))), [])

    def _likeness(self, occupant: Occupant) -> tuple[object, ...]:
        _, slot, cells, lane = occupant
        assert lane is not None
        domains = self._variables[slot].domain, self._variables[lane].domain
        return *domains, lane < slot, id(cells), *map(id, self._between(occupant))
