"""Small models cut out of a large one: a neighbourhood of an assignment, or a relaxation to some of the variables."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, reduce
from operator import and_, or_

from satt.ground.evaluate import is_ceiling, is_hard, variables_of
from satt.ground.formula import bits, variables_in
from satt.ground.objectives import holding
from satt.ground.primitives import Assignment, Attendee, Clash, Model, Occupant, Overlaps, Primitive, Tally
from satt.ground.split import Part, part_of

Values = Callable[[int], Iterable[int]]  # that a variable may take
_MINUTES = 24 * 60


class Submodels:
    """`reads` has each primitive's open variables, and `readers` each variable's primitives, by index."""

    def __init__(self, model: Model) -> None:
        self.model = model
        is_open = [variable.domain.bit_count() > 1 for variable in model.variables]
        self.fixed = frozenset(index for index, each in enumerate(is_open) if not each)
        self.reads = [sorted({v for v in variables_of(each) if is_open[v]}) for each in model.primitives]
        # The soft primitives that are small enough to charge to a few courses, as an `Overlaps` is not.
        self.soft = [
            index for index, each in enumerate(model.primitives) if not is_hard(each) and not isinstance(each, Overlaps)
        ]
        self.readers: list[list[int]] = [[] for _ in model.variables]
        for index, variables in enumerate(self.reads):
            for variable in variables:
                self.readers[variable].append(index)

    def neighbourhood(self, assignment: Assignment, free: Collection[int]) -> Part:
        """The others keep their values, which are valid. Costs are the whole's less a constant. No request is free."""

        def values(variable: int) -> Iterable[int]:
            return bits(self.model.variables[variable].domain) if variable in free else (assignment[variable],)

        primitives: list[Primitive] = []
        for primitive in self._reading(free):
            if isinstance(primitive, Overlaps):
                primitives += _pairs_with(primitive, assignment, free, values)
            elif isinstance(primitive, Clash):
                primitives.append(_within_reach(primitive, assignment, free, values))
            else:
                primitives.append(primitive)
        model, variables = part_of(replace(self.model, symmetries=()), primitives)
        own = {index for index, variable in enumerate(variables) if variable in free}
        return Part(holding(model, [assignment[variable] for variable in variables], own), variables)

    def relaxation(self, soft: Iterable[Primitive], variables: Collection[int]) -> Part:
        """Those soft primitives and all hard ones, as far as they speak of these variables alone."""
        known = self.fixed.union(variables)
        projected = (_projected(each, known) for each in (*soft, *filter(is_hard, self._reading(variables))))
        return part_of(self.model, list(filter(None, projected)))

    def _reading(self, variables: Iterable[int]) -> Iterator[Primitive]:
        indices = {index for variable in variables for index in self.readers[variable]}
        return (self.model.primitives[index] for index in sorted(indices))


def _within_reach(clash: Clash, assignment: Assignment, free: Collection[int], values: Values) -> Clash:
    """Without the held occupants that no free one can meet."""

    def resources(occupant: Occupant) -> Iterable[int]:
        return (0,) if occupant.resource is None else values(occupant.resource)

    moving, held = [], []
    reach: dict[int, int] = defaultdict(int)
    for each in clash.occupants:
        if each.variable in free or each.resource in free or any(v in free for v in variables_in(each.guard)):
            moving.append(each)
            cells = reduce(or_, (each.cells[value] for value in values(each.variable)))
            for resource in resources(each):
                reach[resource] |= cells
        else:
            held.append(each)
    near = (each for each in held for at in resources(each) if reach[at] & each.cells[assignment[each.variable]])
    return replace(clash, occupants=(*moving, *near))


def _pairs_with(
    overlaps: Overlaps, assignment: Assignment, free: Collection[int], values: Values
) -> Iterator[Overlaps]:
    """The pairs of which one meeting may move into the other's way, each as an attendee of its own."""
    moving = {
        meeting
        for meeting, (slot, _, terms, room) in enumerate(overlaps.timings)
        if slot in free or room in free or any(variable in free for variable, _ in terms)
    }
    shared: Counter[tuple[int, int]] = Counter()
    for factor, sure, choices, _ in overlaps.attendees:
        meetings = [*sure, *(meeting for variable, ways in choices for meeting in ways[assignment[variable]])]
        for first in moving.intersection(meetings):
            for second in meetings:
                if first < second or second not in moving:
                    shared[min(first, second), max(first, second)] += factor
    longest = max(map(max, overlaps.travel), default=0)

    @cache
    def reach(meeting: int) -> list[int]:
        """Masks of all the minutes that it may take up with the longest way after it, and of its terms."""
        slot, runs, terms, _ = overlaps.timings[meeting]
        spans = {
            (run.day * _MINUTES + run.start, run.end + longest - run.start) for at in values(slot) for run in runs[at]
        }
        minutes = reduce(or_, ((2 << length) - 1 << start for start, length in spans), 0)
        return [minutes, *(reduce(or_, map(masks.__getitem__, values(variable))) for variable, masks in terms)]

    pairs = [
        (pair, factor)
        for pair, factor in shared.items()
        if all(map(and_, reach(pair[0]), reach(pair[1]))) and pair not in overlaps.exempt
    ]
    if pairs:
        yield _among(overlaps, [Attendee(factor, pair, (), ()) for pair, factor in pairs], frozenset())


def _among(overlaps: Overlaps, attendees: Sequence[Attendee], exempt: frozenset[tuple[int, int]]) -> Overlaps:
    """With just these attendees, who have no choices, and just their meetings."""
    kept = sorted({meeting for attendee in attendees for meeting in attendee.meetings})
    number = {meeting: index for index, meeting in enumerate(kept)}
    return replace(
        overlaps,
        timings=tuple(overlaps.timings[meeting] for meeting in kept),
        attendees=tuple(each._replace(meetings=tuple(map(number.__getitem__, each.meetings))) for each in attendees),
        exempt=frozenset((number[a], number[b]) for a, b in exempt if a in number and b in number),
    )


def _projected(primitive: Primitive, known: frozenset[int]) -> Primitive | None:
    """A primitive over the known variables that never charges more."""
    if isinstance(primitive, Clash):
        occupants = tuple(
            each
            for each in primitive.occupants
            if each.variable in known
            and (each.resource is None or each.resource in known)
            and known.issuperset(variables_in(each.guard))
        )
        return replace(primitive, occupants=occupants) if len(occupants) > 1 else None
    if isinstance(primitive, Overlaps):
        inside = {
            meeting
            for meeting, (slot, _, terms, room) in enumerate(primitive.timings)
            if slot in known and (room is None or room in known) and all(variable in known for variable, _ in terms)
        }
        sure = ((each.factor, tuple(filter(inside.__contains__, each.meetings))) for each in primitive.attendees)
        attendees = [Attendee(factor, meetings, (), ()) for factor, meetings in sure if len(meetings) > 1]
        return _among(primitive, attendees, primitive.exempt) if attendees else None
    if known.issuperset(variables_of(primitive)):
        return primitive
    if isinstance(primitive, Tally) and is_ceiling(primitive) and known.issuperset(variables_in(primitive.guard)):
        layers = tuple(
            tuple(use for use in layer if use.variable in known and known.issuperset(variables_in(use.guard)))
            for layer in primitive.layers
        )
        return replace(primitive, layers=layers)
    return None
