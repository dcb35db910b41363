"""Packs rows into plain memory for the kernels, which read them as C would read structs.

A row is a class of annotated fields. An int or a float takes one word, a sequence two (address and length), and a row
within a row or a sequence is stored in place.
"""

from collections.abc import Sequence
from functools import cache
from itertools import chain
from operator import attrgetter
from typing import Any, get_args, get_type_hints

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.int64]
WORD = 8


@cache
def item_of(kind: Any) -> Any:
    """The type of a sequence's items, or None for any other type."""
    return int if kind == Array else next(iter(get_args(kind)), None)


@cache
def fields_of(row: type) -> dict[str, tuple[int, Any]]:
    """Each field's offset in words, and its type."""
    fields, offset = {}, 0
    for name, kind in get_type_hints(row).items():
        fields[name] = offset, kind
        offset += size_of(kind)
    return fields


@cache
def size_of(kind: Any) -> int:
    if kind in (int, float):
        return 1
    return 2 if item_of(kind) else sum(size_of(field) for _, field in fields_of(kind).values())


class PackedRow:
    """Holds a packed row, whose numbers can be read and set by name. A sequence met twice is stored once.

    An array is not copied, so both sides see it change.
    """

    def __init__(self, row: object) -> None:
        kind: Any = type(row)
        self._fields = fields_of(kind)
        self._placed: dict[int, tuple[int, int]] = {}
        self._alive: list[object] = []
        self.words = 0  # in all its sequences
        self._words = np.array(self._flat([row], kind), np.int64)
        self.address: int = self._words.ctypes.data

    def __getitem__(self, name: str) -> int:
        return int(self._words[self._fields[name][0]])

    def set(self, **numbers: float) -> None:
        for name, number in numbers.items():
            offset, kind = self._fields[name]
            self._words.view(np.float64 if kind is float else np.int64)[offset] = number

    def _flat(self, items: Sequence[Any], kind: Any) -> Sequence[int]:
        if kind is int:
            return items
        if kind is float:
            return list(np.array(items, np.float64).view(np.int64))
        if inner := item_of(kind):
            return self._place(items, inner)
        size = size_of(kind)
        words = [0] * (size * len(items))
        for name, (offset, field) in fields_of(kind).items():
            column, width = self._flat(list(map(attrgetter(name), items)), field), size_of(field)
            for word in range(width):
                words[offset + word :: size] = column[word::width]
        return words

    def _place(self, sequences: Sequence[Any], kind: Any) -> list[int]:
        """Each one's address and length. Those that are new are packed together, as a call for each would be slow."""
        placed, lists = self._placed, []
        for key, items in dict(zip(map(id, sequences), sequences, strict=True)).items():
            if key in placed:
                continue
            if isinstance(items, np.ndarray):
                assert items.dtype == np.int64 and items.flags.c_contiguous
                placed[key] = items.ctypes.data, len(items)
            else:
                lists.append(items)
        self._alive.append(sequences)
        if lists:
            words = np.array(self._flat(list(chain.from_iterable(lists)), kind), np.int64)
            self._alive.append(words)
            self.words += len(words)
            address, size = words.ctypes.data, WORD * size_of(kind)
            for items in lists:
                placed[id(items)] = address, len(items)
                address += size * len(items)
        return list(chain.from_iterable(map(placed.__getitem__, map(id, sequences))))
