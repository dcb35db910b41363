"""Takes a term for a number, a test or times, and makes two terms comparable; or says why that cannot be."""

from collections.abc import Callable
from dataclasses import replace

from satt.language import scalars
from satt.language.faults import Fault, where_of
from satt.language.shapes import Kind, Shape
from satt.language.times import read_times, weekday
from satt.language.vocabulary import Term, Vocabulary
from satt.model.calendar import Calendar
from satt.model.course import Data, Datum, Number
from satt.model.errors import no_such
from satt.model.expression import And, Constant, IfElse, Lookup, Not, Or, Present, Quantity, Shares, Test
from satt.model.rule import ALWAYS

Meaning = Term | Test

NEVER = Or()
NUMBER, WHOLE_NUMBER = Shape(Kind.NUMBER), Shape(Kind.NUMBER, whole=True)
NUMERIC = (Kind.NUMBER, Kind.CLOCK, Kind.DAY, Kind.EMPTY)


def all_of(*tests: Test) -> Test:
    parts = tuple(part for test in tests for part in conjuncts(test))
    return parts[0] if len(parts) == 1 else And(parts)


def any_of(*tests: Test) -> Test:
    return tests[0] if len(tests) == 1 else Or(tests)


def conjuncts(test: Test) -> tuple[Test, ...]:
    return test.parts if isinstance(test, And) else (test,)


def negation(test: Test) -> Test:
    return test.of if isinstance(test, Not) else Not(test)


def equivalence(left: Test, right: Test) -> Test:
    for fixed, other in ((left, right), (right, left)):
        if fixed is ALWAYS or fixed is NEVER:
            return other if fixed is ALWAYS else negation(other)
    return Or((all_of(left, right), all_of(negation(left), negation(right))))


def number_term(value: Number) -> Term:
    return Term(Constant((value,)), WHOLE_NUMBER if isinstance(value, int) else NUMBER)


def as_term(meaning: Meaning) -> Term:
    if isinstance(meaning, Term):
        return meaning
    return Term(IfElse(meaning, Constant((True,)), Constant((False,))), Shape(Kind.FLAG, values=(True, False)))


def as_test(meaning: Meaning, text: str) -> Test:
    """A flag holds where it is yes, and another column or attribute where it is filled and not 0."""
    if isinstance(meaning, Test):
        return meaning
    quantity, shape = meaning
    if shape.kind is Kind.FLAG:
        return Shares(quantity, Constant((shape.yes,)))
    if not shape.label or shape.kind in (Kind.CLOCK, Kind.DAY):
        raise Fault(f"'{text}' is {shape.kind.value}, and neither true nor false; compare it with something")
    if shape.kind is Kind.NUMBER:
        return And((Present(quantity), Not(Shares(quantity, Constant((0,))))))
    if shape.guessed and any(scalars.flag(name) is False for name in shape.names):
        # Merely being filled would make a "no" true.
        flags = {name: scalars.flag(name) for name in shape.names}
        if (slip := next((name for name, flag in flags.items() if flag is None), None)) is not None:
            raise Fault(f"'{slip}' is neither yes nor no, which a rule needs of '{text}'", shape.places.get(slip))
        return Shares(quantity, Constant(tuple(name for name, flag in flags.items() if flag)))
    return Present(quantity)


def as_number(term: Term, text: str) -> Term:
    if term.shape.kind in NUMERIC:
        return term
    if term.shape.kind is Kind.TEXT and (numbers := _converted(term, scalars.amount, "is not a number", text)):
        return Term(numbers, NUMBER)
    raise Fault(f"'{text}' is {term.shape.kind.value}, and a number is needed here")


def as_times(term: Term, text: str, calendar: Calendar) -> Quantity:
    quantity, shape = term
    if shape.kind in (Kind.TIMES, Kind.EMPTY):
        return quantity
    if shape.kind is not Kind.TEXT or shape.values is None:
        raise Fault(f"'{text}' is {shape.kind.value}, and times such as Tue 08:00-13:00 are needed here")
    table: dict[Datum, Data] = {}
    for value in shape.values:
        try:
            table[value] = read_times(str(value), calendar)
        except Fault as fault:
            raise Fault(f"{shape.label}: {fault.text}", shape.places.get(value), fault.about) from None
    return Lookup(quantity, table)


def ranked(term: Term, order: Shape) -> Quantity:
    return Lookup(term.quantity, {value: (rank,) for rank, value in enumerate(order.values or (), 1)})


def comparable(left: Term, right: Term, texts: tuple[str, str], vocabulary: Vocabulary) -> tuple[Term, Term]:
    """The two terms, with the values of one spelt as the other spells them."""
    kinds = {left.shape.kind, right.shape.kind}
    if Kind.EMPTY in kinds or kinds <= {Kind.NUMBER, Kind.CLOCK} or (len(kinds) == 1 and Kind.TEXT not in kinds):
        return left, right
    if _sets_the_spelling(right.shape, left.shape):
        right, left = comparable(right, left, (texts[1], texts[0]), vocabulary)
        return left, right
    if left.shape.kind is Kind.TEXT and right.shape.kind in (Kind.TEXT, Kind.NUMBER):
        if (respelt := _respelt(right, left.shape, vocabulary)) is not None:
            return left, respelt
        return as_number(left, texts[0]), right
    if left.shape.kind is Kind.CLOCK and right.shape.kind is Kind.TEXT:
        return left, as_number(right, texts[1])
    if left.shape.kind is Kind.DAY and right.shape.kind is Kind.TEXT:
        days: dict[str | None, int] = {day: n for n, day in enumerate(vocabulary.problem.calendar.days, 1)}
        if numbers := _converted(right, lambda text: days.get(weekday(text)), "is no day of the timetable", texts[1]):
            return left, Term(numbers, left.shape)
    hint = "; write a day by its name, such as Mon" if kinds == {Kind.DAY, Kind.NUMBER} else ""
    raise Fault(
        f"'{texts[0]}' is {left.shape.kind.value} and '{texts[1]}' is {right.shape.kind.value}, "
        f"so they cannot be compared{hint}"
    )


def _sets_the_spelling(shape: Shape, other: Shape) -> bool:
    def rank(of: Shape) -> tuple[bool, ...]:
        return of.kind in (Kind.DAY, Kind.CLOCK), of.kind is Kind.TEXT, of.ordered, of.closed

    return rank(shape) > rank(other)


def _respelt(term: Term, model: Shape, vocabulary: Vocabulary) -> Term | None:
    """None if these are numbers that name no value of the model."""
    values = term.shape.values
    if term.shape.kind is Kind.TEXT and (values is None or model.values is None or values is model.values):
        return term
    reader = vocabulary.reader(model)
    found = {value: (reader.find if reader else model.names.find)(str(value)) for value in values or ()}
    if term.shape.kind is Kind.NUMBER and values != () and not any(found.values()):
        return None
    for value, name in found.items():
        if name is None and model.closed and model.values and value in term.shape.places and not term.shape.closed:
            text = f"{term.shape.label}: {no_such(model.label, str(value), model.names)}"
            raise Fault(text, term.shape.places[value], model.label)
    if all(name in (None, value) for value, name in found.items()):
        return term
    table: dict[Datum, Data] = {value: (name or str(value),) for value, name in found.items()}
    return Term(Lookup(term.quantity, table), replace(model, label=term.shape.label))


def _converted(term: Term, convert: Callable[[str], Datum | None], fault: str, text: str) -> Quantity | None:
    """A text term as another kind, or None if most of it is not. If only a few cells are not, those are the fault."""
    if term.shape.values is None:
        return None
    converted = {value: convert(str(value)) for value in term.shape.values}
    slips = [value for value, result in converted.items() if result is None]
    if not slips:
        return Lookup(term.quantity, {value: (result,) for value, result in converted.items() if result is not None})
    if 2 * len(slips) > len(converted) or (place := term.shape.places.get(slips[0])) is None:
        return None
    others = [str(where_of(term.shape.places[slip]).line) for slip in slips[1:6] if slip in term.shape.places]
    more = f"; see also line {', '.join(others)}" if others else ""
    raise Fault(f"'{slips[0]}' {fault}, which a rule needs of '{text}'{more}", place)
