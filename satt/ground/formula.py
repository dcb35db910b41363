"""Boolean formulas over finite-domain variables. A set of values is a bit mask over their indices.

Formulas are never changed. They are not frozen only because that makes them three times slower to make and to pickle.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, starmap


@dataclass(slots=True, unsafe_hash=True)
class Among:
    """The variable's value is in the mask."""

    variable: int
    mask: int


class Matrix:
    """For each value of one variable, a mask over another's. Equal ones are shared, so they compare by identity."""

    __slots__ = ("rows",)

    def __init__(self, rows: tuple[int, ...]) -> None:
        self.rows = rows


@dataclass(slots=True, unsafe_hash=True)
class Linked:
    """The second variable's value is in the matrix's row for the first's. The two variables differ."""

    first: int
    second: int
    matrix: Matrix


@dataclass(slots=True, unsafe_hash=True)
class AllOf:
    parts: tuple["Formula", ...]


@dataclass(slots=True, unsafe_hash=True)
class AnyOf:
    parts: tuple["Formula", ...]


# There is no negation: each variable has exactly one value, so the complement of a mask serves.
Formula = bool | Among | Linked | AllOf | AnyOf


def all_of(parts: Iterable[Formula]) -> Formula:
    masks: dict[int, int] = {}
    others: dict[Formula, None] = {}
    for whole in parts:
        for part in whole.parts if isinstance(whole, AllOf) else (whole,):
            if isinstance(part, Among):
                masks[part.variable] = masks.get(part.variable, -1) & part.mask
                if not masks[part.variable]:
                    return False
            elif part is False:
                return False
            elif part is not True:
                others[part] = None
    kept = _in_order(masks, others)
    return True if not kept else kept[0] if len(kept) == 1 else AllOf(kept)


def any_of(parts: Iterable[Formula]) -> Formula:
    masks: dict[int, int] = {}
    others: dict[Formula, None] = {}
    for whole in parts:
        for part in whole.parts if isinstance(whole, AnyOf) else (whole,):
            if isinstance(part, Among):
                masks[part.variable] = masks.get(part.variable, 0) | part.mask
            elif part is True:
                return True
            elif part is not False:
                others[part] = None
    kept = _in_order(masks, others)
    return False if not kept else kept[0] if len(kept) == 1 else AnyOf(kept)


def _in_order(masks: dict[int, int], others: Collection[Formula]) -> tuple[Formula, ...]:
    """A standard order, so that equal formulas compare equal."""
    ordered = sorted(others, key=variables_in) if len(others) > 1 else others
    return (*starmap(Among, sorted(masks.items())), *ordered) if masks else tuple(ordered)


def both(first: Formula, second: Formula) -> Formula:
    """`all_of` two formulas, quick where one is True, as most are."""
    return second if first is True else first if second is True else all_of((first, second))


def holds(formula: Formula, assignment: Sequence[int]) -> bool:
    if isinstance(formula, bool):
        return formula
    if isinstance(formula, Among):
        return bool(formula.mask >> assignment[formula.variable] & 1)
    if isinstance(formula, Linked):
        return bool(formula.matrix.rows[assignment[formula.first]] >> assignment[formula.second] & 1)
    results = (holds(part, assignment) for part in formula.parts)
    return all(results) if isinstance(formula, AllOf) else any(results)


def variables_in(formula: Formula) -> tuple[int, ...]:
    if isinstance(formula, Linked):
        return formula.first, formula.second
    if isinstance(formula, Among):
        return (formula.variable,)
    return () if isinstance(formula, bool) else tuple(chain.from_iterable(map(variables_in, formula.parts)))


def renamed(formula: Formula, name: Callable[[int], int]) -> Formula:
    if isinstance(formula, bool):
        return formula
    if isinstance(formula, Among):
        return Among(name(formula.variable), formula.mask)
    if isinstance(formula, Linked):
        return Linked(name(formula.first), name(formula.second), formula.matrix)
    return type(formula)(tuple([renamed(part, name) for part in formula.parts]))


def bits(mask: int) -> Iterator[int]:
    """The indices in a mask, lowest first."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def mask_of(flags: Iterable[object]) -> int:
    """The mask of the positions that hold something true."""
    return sum(1 << index for index, flag in enumerate(flags) if flag)
