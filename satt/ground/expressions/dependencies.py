"""What expressions depend on, so that one evaluation can serve all meetings that are alike in that."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache
from typing import TypeVar

from satt.model.context import Context
from satt.model.course import PROGRAM, SEGMENT, SLOT, WEEKS, Data
from satt.model.expression import (
    And,
    Column,
    HasRole,
    Held,
    InstanceSize,
    KeyValue,
    Listing,
    Lookup,
    Node,
    Quantity,
    Repeats,
    Test,
)
from satt.model.tables_in_rules import Absent, TooFar
from satt.model.timing import Apart, During, Hours, Parts, Relation, SameTerm, Time

AnyNode = TypeVar("AnyNode", bound=Node)


@dataclass(frozen=True, eq=False)
class FirstMinute(Quantity):
    """When a meeting's first period starts or ends, in minutes on from one day into the next. BEFORE compares these."""

    subject: int
    end: bool

    def data(self, context: Context) -> Data:
        first = context.periods(self.subject)[:1]
        return tuple(2 * 24 * 60 * day + (end if self.end else start) for day, start, end in first)


@dataclass(eq=False)
class SubjectDependencies:
    """What is read of one meeting. `times` are what matters of its slot: its day, start or end, or `all`."""

    fields: set[str] = field(default_factory=set)
    columns: set[str] = field(default_factory=set)
    listing: set[str] = field(default_factory=set)
    length: bool = False
    times: set[str] = field(default_factory=set)

    def __bool__(self) -> bool:
        return bool(self.fields or self.columns or self.listing)

    def view(self) -> "View":
        return _shared_view(*(tuple(sorted(each)) for each in (self.fields, self.columns, self.listing)), self.length)


@dataclass(frozen=True, eq=False)
class View:
    """What is read of one meeting, in order. Equal ones are one object, so rules share what is found for it."""

    fields: tuple[str, ...]
    columns: tuple[str, ...]
    listing: tuple[str, ...]
    length: bool


_shared_view = lru_cache(1024)(View)


class Dependencies:
    """`of_keys` is what is read of the keys: of some only an attribute, which many values may have alike."""

    def __init__(self, nodes: Iterable[Node | None]) -> None:
        self.subjects = (SubjectDependencies(), SubjectDependencies())
        self.keys: set[str] = set()
        self.of_keys: list[Quantity] = []
        self.size = False
        self.repeats: list[tuple[str, ...]] = []
        for root in nodes:
            before = None
            for node in root.walk() if root else ():
                if isinstance(node, KeyValue):
                    self.of_keys.append(before if isinstance(before, Lookup) and before.of is node else node)
                self._note(node)
                before = node
        self.of_keys = list(dict.fromkeys(self.of_keys))
        self.used = tuple((index, subject.view()) for index, subject in enumerate(self.subjects) if subject)
        self.times = tuple(sorted(self.subjects[0].times | self.subjects[1].times))
        self.slot = any(SLOT in subject.fields for subject in self.subjects)

    def _note(self, node: Node) -> None:
        match node:
            case KeyValue(name):
                self.keys.add(name)
            case InstanceSize():
                self.size = True
            case Column(subject, name):
                self.subjects[subject].columns.add(name)
            case Listing(subject, what):
                self.subjects[subject].listing.add(what)
            case Held(subject, names):
                self.subjects[subject].fields.update(names)
                self.subjects[subject].times.update(["all"] if SLOT in names else [])
            case HasRole(subject):
                self.subjects[subject].fields.add(PROGRAM)
            case Parts(subject):
                self.subjects[subject].fields.add(SEGMENT)
            case SameTerm():
                for each in self.subjects:
                    each.fields.update((SEGMENT, WEEKS))
                    each.listing.add("week")
            case Time(subject, what):
                self._note_times(
                    (subject,), what if what in ("day", "start", "end") else "all", what in ("end", "moment")
                )
            case Hours(subject) | During(subject) | FirstMinute(subject):
                self._note_times((subject,))
            case Absent():
                self._note_times((0,))
            case Relation("overlaps"):
                self._note_times((0, 1))
                for each in self.subjects:
                    each.listing.add("dates")
            case Relation() | TooFar():
                self._note_times((0, 1))
            case Apart(unit):
                self._note_times((0, 1), "day" if unit == "days" else "all", unit == "hours")
            case Repeats(columns):
                self.repeats.append(columns)
                self._note_times((0,), length=False)

    def _note_times(self, subjects: Iterable[int], what: str = "all", length: bool = True) -> None:
        for subject in subjects:
            reads = self.subjects[subject]
            reads.fields.add(SLOT)
            reads.times.add(what)
            reads.length |= length


def conjuncts(test: Test) -> Iterator[Test]:
    if isinstance(test, And):
        for part in test.parts:
            yield from conjuncts(part)
    else:
        yield test


def of_second(node: AnyNode) -> AnyNode:
    """An expression about one meeting, turned to a pair's second."""
    changes: dict[str, object] = {}
    for member in fields(node):
        held = getattr(node, member.name)
        if member.name == "subject":
            changes[member.name] = 1
        elif isinstance(held, Node):
            changes[member.name] = of_second(held)
        elif member.name == "parts":
            changes[member.name] = tuple(map(of_second, held))
    return replace(node, **changes)
