"""Splits a simplified model into independent parts, which can be solved apart."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from satt.ground.evaluate import variables_of
from satt.ground.formula import renamed
from satt.ground.primitives import Clash, Model, Occupant, Overlaps, Primitive, Table, Timing, Use

# More parts than this cost more to keep track of than they save.
MOST_PARTS = 40


class Part(NamedTuple):
    """A model with no offset, and for each of its variables, its index in the whole."""

    model: Model
    variables: tuple[int, ...]


def split(model: Model) -> list[Part]:
    """Every primitive is in one part. An open variable that none reads is in no part; a decided one may be in any."""
    leaders = list(range(len(model.variables)))

    def leader(variable: int) -> int:
        while leaders[variable] != variable:
            leaders[variable] = leaders[leaders[variable]]
            variable = leaders[variable]
        return variable

    is_open = [variable.domain.bit_count() > 1 for variable in model.variables]
    anchors = []
    for primitive in model.primitives:
        linked = [variable for variable in variables_of(primitive) if is_open[variable]]
        anchors.append(linked[0] if linked else None)
        for variable in linked[1:]:
            leaders[leader(variable)] = leader(linked[0])
    found: dict[int | None, list[Primitive]] = defaultdict(list)
    for primitive, anchor in zip(model.primitives, anchors, strict=True):
        found[None if anchor is None else leader(anchor)].append(primitive)
    sizes: Counter[int | None] = Counter(map(leader, range(len(leaders))))
    largest_first = sorted(found, key=lambda each: -sizes[each])
    alone = [found[each] for each in largest_first[: MOST_PARTS - 1] if sizes[each] > 1]
    rest = [primitive for each in largest_first[len(alone) :] for primitive in found[each]]
    if len(found) == 1 and all(leader(variable) in found for variable, each in enumerate(is_open) if each):
        # Leaving out a few decided variables is not worth renumbering the rest.
        return [Part(replace(model, offset=0), tuple(range(len(leaders))))]
    return [part_of(model, group) for group in (*reversed(alone), rest) if group]


def part_of(model: Model, primitives: Sequence[Primitive]) -> Part:
    variables = tuple(sorted({variable for primitive in primitives for variable in variables_of(primitive)}))
    index = {variable: position for position, variable in enumerate(variables)}
    if len(variables) < len(model.variables):
        primitives = [renumbered(primitive, index.__getitem__) for primitive in primitives]
    own = tuple(model.variables[variable] for variable in variables)
    return Part(Model(own, tuple(primitives), model.unit, 0, tuple(_symmetries(model, index))), variables)


def renumbered(primitive: Primitive, name: Callable[[int], int]) -> Primitive:
    if isinstance(primitive, Clash):
        occupants = (
            Occupant(renamed(guard, name), name(variable), cells, None if resource is None else name(resource))
            for guard, variable, cells, resource in primitive.occupants
        )
        return Clash(primitive.origin, tuple(occupants))
    if isinstance(primitive, Overlaps):
        timings = (
            Timing(
                name(slot), runs, tuple((name(v), masks) for v, masks in terms), None if room is None else name(room)
            )
            for slot, runs, terms, room in primitive.timings
        )
        attendees = (
            each._replace(choices=tuple((name(variable), ways) for variable, ways in each.choices))
            for each in primitive.attendees
        )
        return replace(primitive, timings=tuple(timings), attendees=tuple(attendees))
    guard = renamed(primitive.guard, name)
    if isinstance(primitive, Table):
        return Table(
            primitive.origin, primitive.weight, guard, tuple(map(name, primitive.variables)), primitive.amounts
        )
    layers = tuple(
        tuple(Use(renamed(use.guard, name), name(use.variable), use.cells) for use in layer)
        for layer in primitive.layers
    )
    return replace(primitive, guard=guard, layers=layers)


def _symmetries(model: Model, index: dict[int, int]) -> Iterable[tuple[tuple[int, ...], ...]]:
    """The interchangeable meetings whose slots are in the part, with those of their variables that are."""
    for group in model.symmetries:
        inside = [meeting for meeting in group if meeting[0] in index]
        if len(inside) > 1 and len({tuple(variable in index for variable in meeting) for meeting in inside}) == 1:
            yield tuple(tuple(index[variable] for variable in meeting if variable in index) for meeting in inside)
