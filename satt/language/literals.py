"""Text in a rule, read as a value of whatever it is compared with."""

import re

from satt.language import scalars
from satt.language.faults import Fault, located
from satt.language.names import fold, slip_for
from satt.language.scope import Scope
from satt.language.shapes import Kind, Shape
from satt.language.syntax import Syntax
from satt.language.times import no_clock, no_such_day, read_times, weekday, written_time
from satt.language.vocabulary import Term
from satt.model.course import Data, Number
from satt.model.errors import closest, no_such
from satt.model.expression import Constant
from satt.model.timing import hours

_PLAIN = re.compile(r"[^\s()*/^+{}<>=]+")


def named_value(node: Syntax, shape: Shape, scope: Scope) -> Term | None:
    """The value that the raw text names, such as A-212, even if that would also read as a sum."""
    if node.kind == "list":
        return listed_values(node, shape, scope)
    if not is_plain(node):
        return None
    with located(node):
        found = _find(node.value, shape, scope)
    return None if found is None else _constant(found, shape)


def is_plain(node: Syntax) -> bool:
    return node.kind in ("WORD", "CLOCK") or bool(_PLAIN.fullmatch(node.text))


def listed_values(node: Syntax, shape: Shape, scope: Scope) -> Term:
    values: Data = ()
    for entry in node.parts:
        with scope.report.at(entry):
            values += _entry(entry, shape, scope)
    return _constant(values, shape)


def absent_value(node: Syntax, shape: Shape, scope: Scope) -> Term:
    """A word that is neither a value of the shape nor any other name."""
    text, kind = node.value, shape.kind
    if kind is Kind.DAY:
        written_time(text)
        raise Fault(f"'{text}' is no day; write a day by its name, such as Mon")
    if kind is Kind.FLAG:
        raise Fault(f"'{shape.label}' is yes or no, and never '{text}'")
    if kind not in (Kind.TEXT, Kind.EMPTY):
        raise Fault(f"'{text}' is not {kind.value}")
    if not node.shipped and shape.values is not None:
        if (reader := scope.vocabulary.reader(shape)) is not None:
            raise reader.missing(text)
        if shape.closed or closest(text, shape.names):
            raise Fault(no_such(shape.label, text, shape.names), about=shape.label)
        if node.kind == "WORD" and '"' not in node.text and (near := slip_for(node.path[0], scope.vocabulary.names)):
            hint = f"did you mean '{near}'? A value that nothing has yet goes in \"quotes\""
            raise Fault(f"no {shape.label} or column '{text}'; {hint}", about=text)
        scope.warn(f"nothing has the {shape.label} '{text}'", node)
    return _constant((text,), shape)


def clock_hours(text: str, scope: Scope) -> Number:
    if (minutes := scalars.clock_minutes(text)) is None:
        raise Fault(f"'{text}' is no time of day")
    if not scope.vocabulary.problem.calendar.has_clock:
        if not scope.shipped:
            raise no_clock(text)
        scope.tally.lacks_clock = True
    return hours(minutes)


def day_numbers(text: str, scope: Scope) -> Data:
    calendar = scope.vocabulary.problem.calendar
    time = written_time(text)
    if time.minutes or time.periods or not time.days:
        raise Fault(f"'{text}' is more than a day; for times, use DURING")
    for day in time.days:
        if day not in calendar.days and not scope.shipped:
            raise no_such_day(day, calendar)
    return tuple(calendar.days.index(day) + 1 for day in time.days if day in calendar.days)


def constant_times(text: str, scope: Scope) -> Data:
    calendar = scope.vocabulary.problem.calendar
    return read_times(text, calendar, any_day=scope.shipped, any_clock=scope.shipped)


def _constant(values: Data, shape: Shape) -> Term:
    kind = Kind.TEXT if shape.kind is Kind.EMPTY else shape.kind
    return Term(Constant(tuple(dict.fromkeys(values))), Shape(kind, yes=shape.yes, whole=shape.whole))


def _find(text: str, shape: Shape, scope: Scope) -> Data | None:
    if (reader := scope.vocabulary.reader(shape)) is not None:
        return None if (name := reader.find(text)) is None else (name,)
    if shape.kind is Kind.TEXT:
        return None if (name := shape.names.find(text)) is None else (name,)
    if shape.kind is Kind.FLAG:
        return None if (flag := scalars.flag(text)) is None else (flag,)
    if shape.kind is Kind.CLOCK and re.fullmatch(r"\d\d?\.[0-5]\d", text):
        return (clock_hours(text, scope),)
    if (shape.kind is Kind.DAY or shape.label == "day") and (weekday(text) or re.fullmatch(r"day ?\d+", fold(text))):
        return day_numbers(text, scope)
    return None


def _entry(entry: Syntax, shape: Shape, scope: Scope) -> Data:
    text = entry.value
    if (found := _find(text, shape, scope)) is not None:
        return found
    if shape.kind is Kind.TIMES:
        return constant_times(text, scope)
    if (shape.kind is Kind.DAY or shape.label == "day") and not text[:1].isdigit():
        return day_numbers(text, scope)
    if shape.kind is Kind.CLOCK and re.search("[:m]", text):
        return (clock_hours(text, scope),)
    if shape.kind in (Kind.NUMBER, Kind.CLOCK):
        if (number := scalars.amount(text)) is not None:
            return (number,)
        if (numbers := scalars.span(text)) is not None:
            return tuple(numbers)
    if shape.kind is Kind.DAY:
        raise Fault(f"'{text}' is a number; write a day by its name, such as Mon")
    absent_value(entry, shape, scope)
    return (text,)
