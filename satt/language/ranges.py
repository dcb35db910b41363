"""What a rule ranges over: its keys, and perhaps a pair."""

from dataclasses import dataclass, replace

from satt.language import expressions
from satt.language.faults import Fault, located
from satt.language.scope import Scope
from satt.language.shapes import Shape
from satt.language.syntax import Syntax
from satt.language.vocabulary import Term
from satt.model.course import GROUP, PROGRAM
from satt.model.expression import KeyValue
from satt.model.rule import COURSE_KEY, MEETING_KEY, PART_KEY, WEEK_KEY, Key


@dataclass(frozen=True)
class Range:
    """`keys` leaves out `meeting`. `pair` holds the pair's two names, if it was given any."""

    keys: tuple[Key, ...]
    same: tuple[Key, ...]
    shapes: dict[str, Shape]
    pair: dict[str, int]
    each_meeting: bool

    def has(self, *names: str) -> bool:
        return any(key.name in names for key in self.keys)

    @property
    def beside_course(self) -> tuple[Key, ...]:
        return tuple(key for key in self.keys if key.name != COURSE_KEY)

    def inside(self, outer: Scope, keys: tuple[Key, ...]) -> Scope:
        """The scope in which these keys have their values."""
        terms = {key.name: Term(KeyValue(key.name), self.shapes[key.name]) for key in keys}
        programs = terms.get(PROGRAM) or terms.get(GROUP)
        return replace(outer, keys=terms, programs=programs.quantity if programs else None)


def read_range(statement: Syntax, scope: Scope) -> Range:
    holder = statement.find("keys_and_pair") or statement
    pair = holder.find("pair")
    listed = statement.find("keys", "keys_and_pair")
    words = listed.find_all("WORD") if listed else []
    same_words = same.parts if pair and (same := pair.find("keys")) else ()
    shapes: dict[str, Shape] = {}
    keys = [_key(word, shapes, scope) for word in words if word.path != (MEETING_KEY,)]
    same_keys = [_key(word, shapes, scope) for word in same_words]
    each_meeting = len(keys) < len(words)
    if pair and each_meeting:
        raise Fault("a rule is for each meeting or for each pair, and not both", listed)
    return Range(
        tuple(filter(None, keys)),
        tuple(filter(None, same_keys)),
        shapes,
        _pair(pair, scope) if pair else {},
        each_meeting,
    )


def _key(word: Syntax, shapes: dict[str, Shape], scope: Scope) -> Key | None:
    """None for the week or the part of a term that has none, where the whole term is the only one."""
    with located(word):
        quantity, shape = expressions.term(word, scope)
        path = word.path
        name = ".".join((scope.vocabulary.usual(path[0]), *path[1:]))
        name = COURSE_KEY if name in ("name", "course.name") else name
        if name in shapes:
            raise Fault(f"'{word.text}' is a key of this rule twice")
        if shape.values is None:
            raise Fault(f"'{word.text}' cannot be a key; use a field, a column, an attribute, day, week or the like")
    shapes[name] = shape
    return None if name in (WEEK_KEY, PART_KEY) and not shape.values else Key(name, quantity, shape.values)


def _pair(pair: Syntax, scope: Scope) -> dict[str, int]:
    names: dict[str, int] = {}
    for subject, word in enumerate(pair.find_all("WORD")):
        name = ".".join(word.path)
        if (
            name in names
            or not name.isidentifier()
            or scope.vocabulary.is_field(name)
            or name in (COURSE_KEY, MEETING_KEY)
        ):
            raise Fault(f"'{word.text}' cannot name one of a pair; use two new names, such as a and b", word)
        names[name] = subject
    return names
