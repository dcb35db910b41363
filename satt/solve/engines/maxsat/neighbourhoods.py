"""Chooses which meetings a large neighbourhood search frees, and learns which kinds of choice pay and at what size."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from random import Random
from typing import TypeVar

from satt.ground.evaluate import charge, is_hard
from satt.ground.formula import bits
from satt.ground.overlaps import close_pairs, closeness_in
from satt.ground.primitives import Assignment, Overlaps
from satt.ground.submodels import Submodels

FIRST_SIZE, LEAST_SIZE = 20.0, 4.0  # in meetings
_QUICK_GROWTH, _GROWTH, _SHRINKAGE = 1.6, 1.1, 1.25
_EASY = 0.1  # of its patience, within which a neighbourhood that is solved was far too small
_FADING = 0.9
_EXPLORING = 0.3  # the share of turns that go to the kind that has had least work
_MEETINGS_PER_COST = 10  # most costs cannot be avoided, so a large neighbourhood starts from several
_TRIES_PER_COST, _FEWEST_TRIES = 20, 30

_Member = TypeVar("_Member")


@dataclass
class Kind:
    """With a `field`, the meetings in some of its values, such as rooms. With none, those that share rules."""

    field: str | None
    size: float = FIRST_SIZE
    recent_gain: float = 0.0
    recent_work: float = 0.0
    work: float = 0.0


class Neighbourhoods:
    def __init__(self, submodels: Submodels, random: Random) -> None:
        self._submodels, self._model, self._random = submodels, submodels.model, random
        by_place: dict[object, list[int]] = defaultdict(list)
        self._of_field: dict[str, list[int]] = defaultdict(list)
        for index, variable in enumerate(self._model.variables):
            if variable.choice is None and index not in submodels.fixed:
                by_place[variable.course, variable.place].append(index)
                self._of_field[variable.field].append(index)
        self._meetings = [tuple(each) for each in by_place.values()]
        self._meeting_of = {variable: meeting for meeting in self._meetings for variable in meeting}
        self._soft = submodels.soft
        self._overlaps = [each for each in self._model.primitives if isinstance(each, Overlaps) and not is_hard(each)]
        self.kinds = [Kind(field) for field in (None, *self._of_field)] if self._meetings else []

    def next_kind(self) -> Kind:
        if self._random.random() < _EXPLORING or not any(kind.recent_gain for kind in self.kinds):
            return min(self.kinds, key=lambda kind: kind.work)
        return max(self.kinds, key=lambda kind: kind.recent_gain / (kind.recent_work or 1))

    def learn(self, kind: Kind, gain: int, work: float, effort: float) -> None:
        """`effort` is the share of its patience that solving the neighbourhood took, or more than 1 if it failed."""
        kind.recent_gain = _FADING * kind.recent_gain + (gain and gain.bit_length())
        kind.recent_work = _FADING * kind.recent_work + work
        kind.work += work
        size = kind.size * (_QUICK_GROWTH if effort < _EASY else _GROWTH if effort <= 1 else 1 / _SHRINKAGE)
        kind.size = max(LEAST_SIZE, min(size, len(self._meetings)))
        for untried in self.kinds:
            untried.size = untried.size if untried.work else kind.size

    def choose(self, kind: Kind, assignment: Assignment) -> set[int]:
        """The variables to free, starting from some that have a part in a cost."""
        chosen = dict.fromkeys(self._costly(assignment, kind.size))
        holders: dict[int, list[int]] = defaultdict(list)
        for variable in self._of_field[kind.field] if kind.field else ():
            holders[assignment[variable]].append(variable)
        for _ in range(4 * int(kind.size)):
            if len(chosen) >= kind.size:
                break
            meeting = self._random.choice(list(chosen))
            own = [variable for variable in meeting if self._model.variables[variable].field == kind.field]
            if own:
                more = holders[self._random.choice(list(bits(self._model.variables[own[0]].domain)))]
            else:
                more = self._related(self._random.choice(meeting))
            chosen.update(dict.fromkeys(self._some_of(more, min(kind.size - len(chosen), kind.size / 2))))
        return {variable for meeting in chosen for variable in meeting}

    def _costly(self, assignment: Assignment, size: float) -> list[tuple[int, ...]]:
        """The meetings of some costs, for at most half of a neighbourhood."""
        count = max(1, int(size / _MEETINGS_PER_COST))
        tries = max(_FEWEST_TRIES, _TRIES_PER_COST * count)
        costs = [*islice(self._charged(assignment, tries), count), *islice(self._too_close(assignment, tries), count)]
        meetings = [meeting for each in self._sample(costs, count) for meeting in self._some_of(each, size / 2)]
        return meetings[: round(size / 2)] or [self._random.choice(self._meetings)]

    def _charged(self, assignment: Assignment, tries: int) -> Iterator[list[int]]:
        """The variables of some primitives that cost something."""
        for index in self._sample(self._soft, tries):
            if charge(self._model, self._model.primitives[index], assignment):
                yield self._submodels.reads[index]

    def _too_close(self, assignment: Assignment, tries: int) -> Iterator[list[int]]:
        """The variables of some pairs of meetings that are in each other's way, for somebody who has both."""
        for overlaps in self._sample(self._overlaps, tries):
            are_too_close = closeness_in(overlaps, assignment)
            for attendee in self._sample(overlaps.attendees, tries):
                if pairs := list(close_pairs(attendee, assignment, are_too_close)):
                    timings = (overlaps.timings[meeting] for meeting in self._random.choice(pairs))
                    yield [variable for each in timings for variable in (each.slot, each.room) if variable is not None]

    def _related(self, variable: int) -> list[int]:
        """The variables of one of its primitives. The smaller ones tie more closely."""
        reads = [each for index in self._submodels.readers[variable] if len(each := self._submodels.reads[index]) > 1]
        return self._random.choices(reads, [len(each) ** -0.5 for each in reads])[0] if reads else []

    def _some_of(self, variables: list[int], most: float) -> list[tuple[int, ...]]:
        meetings = list(dict.fromkeys(filter(None, map(self._meeting_of.get, variables))))
        return self._sample(meetings, max(1, round(most)))

    def _sample(self, population: Sequence[_Member], most: int) -> list[_Member]:
        return self._random.sample(population, min(len(population), most))
