"""The ground model: variables and four primitives, which are all that the engines know.

An assignment gives each variable the index of one value in its domain. Every number is a whole one, and none is
negative. A weight of None is hard: the amount must be 0. Large tuples (values, amounts, cells, terms) are shared
between primitives, so work on one can be cached by its `id`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from satt.ground.formula import Formula
from satt.model.calendar import Period
from satt.model.course import Datum
from satt.model.sections import Choice
from satt.model.source import Where

Assignment = Sequence[int]


@dataclass(frozen=True, slots=True)
class Variable:
    """One place of one cell of a course (by index): a meeting's slot, say, or the role for the program `place`.

    `values` is the same for all variables of a field or a choice, and the last is None, a blank. `domain` is a mask of
    those allowed. The slot and classroom of one meeting have the same course and place. An `optional` one is a further
    classroom, whose blank is nothing to fill.

    One with a `choice` is a request for sections. Its values are the ways, its place is the group, and its course is
    just the choice's first section.
    """

    course: int
    field: str
    place: int | str
    values: tuple[str | None, ...]
    domain: int
    optional: bool = False
    choice: Choice | None = None


class Origin(NamedTuple):
    """The instance of a rule, `keep` or `assign` that a primitive stands for. One instance may have several.

    `rule` is its name, or empty for what no timetable may do, such as giving a course one instructor twice.
    """

    rule: str
    where: Where | None
    courses: tuple[int, ...]
    keys: tuple[tuple[str, Datum], ...] = ()


@dataclass(slots=True, unsafe_hash=True)  # as for formulas
class Table:
    """Where the guard holds, the amount is looked up by the values of no, one or two different variables.

    With none it is `amounts[0][0]`; with one, `amounts[0][value]`; with two, `amounts[first][second]`.
    """

    origin: Origin
    weight: int | None
    guard: Formula
    variables: tuple[int, ...]
    amounts: tuple[tuple[int, ...], ...]


class Occupant(NamedTuple):
    """Where the guard holds, it occupies the mask `cells[value of variable]`, in the value of `resource`."""

    guard: Formula
    variable: int
    cells: tuple[int, ...]
    resource: int | None = None


@dataclass(frozen=True, slots=True)
class Clash:
    """Hard: no two occupants share a cell in one resource. Cells are times; resources are, say, the classrooms.

    Either no occupant has a resource variable, and there is one resource, or all have, of one field; a blank is in no
    resource.
    """

    origin: Origin
    occupants: tuple[Occupant, ...]
    weight: None = None


class Use(NamedTuple):
    """Where the guard holds, it adds to counters: `cells[value of variable]` lists (cell, amount above 0)."""

    guard: Formula
    variable: int
    cells: tuple[tuple[tuple[int, int], ...], ...]


class Term(NamedTuple):
    """Counts `amount` when each mask in `busy` has a busy cell (one above 0), and the mask `free` has none."""

    amount: int
    busy: tuple[int, ...]
    free: int = 0


class Block(NamedTuple):
    """A measure and its limits: the counter of `cell`, or with `terms`, their sum, bit 0 of their masks being `cell`.

    The amount is max(0, low - measure) + max(0, measure - high). The blocks of one tally share no cell.
    """

    weight: int | None
    low: int
    high: int | None
    cell: int
    terms: tuple[Term, ...] | None = None


class Axis(NamedTuple):
    """A sum of blocks' amounts, as (block by index, coefficient), and rising steps. Both may be negative."""

    parts: tuple[tuple[int, int], ...]
    steps: tuple[int, ...]


class Combination(NamedTuple):
    """An amount that is made of several blocks' amounts, and charged by its first block's weight.

    It is looked up, the last axis running fastest, by how many steps each axis has reached. With no `amounts` each
    axis has one step, and it is the total by which they pass those. The combinations of one tally share no block.
    """

    axes: tuple[Axis, ...]
    amounts: tuple[int, ...] | None

    @property
    def first_block(self) -> int:
        return self.axes[0].parts[0][0]


@dataclass(frozen=True, slots=True)
class Tally:
    """Counts, distinct values and day patterns. Each layer's uses fill that layer's own `size` counters.

    A block's measure is its largest over the layers, of which there is at least one. Where the guard holds, each
    block is charged by its own weight; or if `even`, the first block's weight is charged on the largest measure less
    the smallest, and limits do not count; or if there are `combinations`, only those are charged. The blocks are all
    hard or all soft.
    """

    origin: Origin
    guard: Formula
    size: int
    layers: tuple[tuple[Use, ...], ...]
    blocks: tuple[Block, ...]
    even: bool = False
    combinations: tuple[Combination, ...] = ()

    @property
    def charges_blocks(self) -> bool:
        return not (self.even or self.combinations)


@dataclass(frozen=True, slots=True)
class SeatTally(Tally):
    """The students that requests put in sections.

    Its first blocks are the limits of its origin's courses, in order. Each further one is the sum of a part's.
    """


class Timing(NamedTuple):
    """A meeting: its slot variable and each value's periods, and perhaps its classroom variable.

    `terms` has a variable and a mask for each of its values, once for the weeks and once for the parts of the term.
    """

    slot: int
    runs: tuple[tuple[Period, ...], ...]
    terms: tuple[tuple[int, tuple[int, ...]], ...]
    room: int | None


class Attendee(NamedTuple):
    """Somebody who is at some meetings (by index), and at those that the values of some variables list."""

    factor: int
    meetings: tuple[int, ...]
    choices: tuple[tuple[int, tuple[tuple[int, ...], ...]], ...]
    keys: tuple[tuple[str, Datum], ...]


@dataclass(frozen=True, slots=True)
class Overlaps:
    """The amount is each attendee's factor for each two of its meetings that are too close, unless they are `exempt`.

    They are if they share a week and a part, and on some day one starts before the other has ended and the `travel`
    minutes from its classroom have passed. It stands for too many tables; `overlaps.as_tables` gives those.
    """

    origin: Origin
    weight: int | None
    timings: tuple[Timing, ...]
    attendees: tuple[Attendee, ...]
    travel: tuple[tuple[int, ...], ...]
    exempt: frozenset[tuple[int, int]]


Primitive = Table | Clash | Tally | Overlaps


@dataclass(frozen=True)
class Model:
    """An assignment's cost is `offset` plus weight x amount over the soft primitives; times `unit`, it is the user's.

    Each of the `symmetries` lists meetings, each as its own variables with the slot first, that can swap all their
    values with no change to any cost.
    """

    variables: tuple[Variable, ...]
    primitives: tuple[Primitive, ...]
    unit: Fraction = Fraction(1)
    offset: int = 0
    symmetries: tuple[tuple[tuple[int, ...], ...], ...] = ()
