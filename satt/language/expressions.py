"""The syntax of an expression to a term or a test, with every name resolved."""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from itertools import islice

from satt.language import literals, scalars
from satt.language.declarations import BUILT_IN
from satt.language.faults import Fault, located
from satt.language.names import fold
from satt.language.scope import MOST_NODES, Scope
from satt.language.shapes import Kind, Shape
from satt.language.syntax import Syntax
from satt.language.terms import (
    ALWAYS,
    NEVER,
    NUMBER,
    WHOLE_NUMBER,
    all_of,
    any_of,
    as_number,
    as_term,
    as_test,
    as_times,
    comparable,
    equivalence,
    negation,
    number_term,
    ranked,
)
from satt.language.times import weekday
from satt.language.vocabulary import NOTHING, Term
from satt.model.calendar import WEEKDAYS
from satt.model.course import PROGRAM, Role
from satt.model.errors import closest, no_such
from satt.model.expression import (
    OPERATIONS,
    And,
    Arithmetic,
    Constant,
    Covers,
    HasRole,
    IfElse,
    InstanceSize,
    Not,
    Or,
    Ordered,
    Present,
    Quantity,
    Repeats,
    Shares,
    Test,
)
from satt.model.limits import NESTING
from satt.model.timing import Apart, During, Hours, Relation, SameTerm

Meaning = Term | Test

_COMPARISONS = {"==": "=", "<>": "!=", "≠": "!=", "≤": "<=", "≥": ">="}
_ROLES = {"core": Role.CORE, "elective": Role.ELECTIVE, "core_and_elective": Role.BOTH}


class UnknownName(Fault):
    """A word that is no name, and so may be a value."""


def meaning(node: Syntax, scope: Scope) -> Meaning:
    scope.tally.nodes += 1
    if scope.depth > NESTING:
        raise Fault(f"with its definitions, this is nested more than {NESTING} deep, which is the limit", node)
    with located(node):
        if scope.tally.nodes > MOST_NODES:
            raise _too_large()
        return _READERS[node.kind](node, replace(scope, depth=scope.depth + 1))


def test(node: Syntax, scope: Scope) -> Test:
    with located(node):
        return as_test(meaning(node, scope), node.text)


def term(node: Syntax, scope: Scope) -> Term:
    return as_term(meaning(node, scope))


def number(node: Syntax, scope: Scope) -> Term:
    with located(node):
        return as_number(term(node, scope), node.text)


def times(node: Syntax, scope: Scope) -> Quantity:
    node = scope.expanded(node)
    with located(node):
        if node.kind == "list":
            return literals.listed_values(node, Shape(Kind.TIMES), scope).quantity
        if node.kind not in ("WORD", "if") or weekday(node.text):
            return Constant(literals.constant_times(node.text, scope))
        try:
            return as_times(term(node, scope), node.text, scope.vocabulary.problem.calendar)
        except UnknownName:
            if node.text.startswith('"'):
                return Constant(literals.constant_times(node.value, scope))
            raise


def comparison(sign: Syntax) -> str:
    return _COMPARISONS.get(sign.text, sign.text)


def _too_large() -> Fault:
    return Fault(f"with its definitions, this rule has more than {MOST_NODES:,} parts, which is the limit")


# Names


def _word(node: Syntax, scope: Scope) -> Meaning:
    if not node.text.startswith('"') and (value := scalars.duration(node.text)) is not None:
        return number_term(value)
    if not (path := node.path):
        raise UnknownName("this name is empty")
    if path[0] in scope.pair:
        if len(path) == 1:
            raise Fault(f"'{node.text}' is a meeting; say what of it, as in {node.text}.day")
        return _named(path[1:], node, replace(scope, subject=scope.pair[path[0]], keys={}))
    if path[0] in ("course", "meeting") and len(path) > 1:
        subject = 0 if scope.one_course and path[0] == "course" else scope.meeting(None, f".{path[1]}")
        return _named(("course", *path[1:]), node, replace(scope, subject=subject, keys={}))
    return _named(path, node, scope)


def _named(path: tuple[str, ...], node: Syntax, scope: Scope) -> Meaning:
    vocabulary = scope.vocabulary
    if path[0] == "course" and len(path) > 1:
        path = path[1:]
        if len(path) == 1 and (column := vocabulary.column(path[0], scope.subject or 0)) is not None:
            return column
    elif path[0] in vocabulary.columns and path[0] in (*BUILT_IN, *vocabulary.defines):
        scope.warn(f"'{path[0]}' has a meaning of its own; for the column, write course.{path[0]}", node)
    name, *rest = vocabulary.usual(path[0]), *path[1:]
    if (key := scope.keys.get(".".join((name, *rest)))) is not None:
        return key
    if name not in vocabulary.names or name == "meeting":
        return _unknown(name, node, scope)
    if rest and (not vocabulary.is_field(name) or len(rest) > 1):
        raise Fault(f"'{'.'.join(path[:-1])}' is no field, so it has no attribute '{path[-1]}'")
    if name in vocabulary.defines:
        if name in scope.open_defines:
            raise Fault(f"'{name}' is defined by itself")
        return meaning(vocabulary.defines[name], replace(scope, open_defines=(*scope.open_defines, name)))
    if name in _ROLES:
        subject = _subject(name, node, scope)
        return HasRole(subject, _ROLES[name], scope.programs) if PROGRAM in vocabulary.problem.fields else NEVER
    found = scope.keys.get(name) or vocabulary.own(name, _subject(name, node, scope))
    assert found is not None
    return vocabulary.attribute(found.quantity, name, rest[0]) if rest else found


def _subject(name: str, node: Syntax, scope: Scope) -> int:
    of_course = name in scope.vocabulary.columns or name in ("name", *_ROLES)
    return 0 if scope.subject is None and scope.one_course and of_course else scope.meeting(None, f".{node.text}")


def _unknown(name: str, node: Syntax, scope: Scope) -> Term:
    if len(node.path) == 1 and len(name) > 2 and weekday(name):
        return Term(Constant(literals.day_numbers(name, scope)), Shape(Kind.DAY, whole=True))
    known = [known for known in (*scope.vocabulary.names, *scope.pair) if known != "meeting"]
    if closest(name, known) is None and closest(name, WEEKDAYS) is not None:
        known = list(WEEKDAYS)
    is_value = len(node.path) == 1 or node.path[0] not in (*scope.pair, "course", "meeting")
    raise (UnknownName if is_value else Fault)(no_such("column, field or definition", name, known), about=name)


def _clock(node: Syntax, scope: Scope) -> Term:
    return Term(Constant((literals.clock_hours(node.text, scope),)), Shape(Kind.CLOCK))


def _list(node: Syntax, scope: Scope) -> Term:
    raise UnknownName("a {list} needs something to be compared with, as in: type IN {lecture, lab}")


# Arithmetic


def calculated(operation: str, left: Term, right: Term) -> Term:
    kinds = (left.shape.kind, right.shape.kind)
    if operation in ("min", "max") and kinds[0] is kinds[1]:
        kind = kinds[0]
    elif operation in ("+", "-") and kinds[0] is not kinds[1] and (operation == "+" or kinds[1] is Kind.NUMBER):
        kind = next((kind for kind in kinds if kind in (Kind.DAY, Kind.CLOCK)), Kind.NUMBER)
    else:
        kind = Kind.NUMBER
    first, second = left.quantity, right.quantity
    if isinstance(first, Constant) and isinstance(second, Constant) and len(first.values) == len(second.values) == 1:
        try:
            value = scalars.exact(OPERATIONS[operation](first.values[0], second.values[0]))
        except ArithmeticError:
            raise Fault("this has no value: it divides by zero, or its power is not small and whole") from None
        return Term(Constant((value,)), Shape(kind, whole=isinstance(value, int)))
    whole = operation == "div" or (left.shape.whole and right.shape.whole and operation not in ("/", "^"))
    return Term(Arithmetic(operation, first, second), Shape(kind, whole=whole))


def _arithmetic(node: Syntax, scope: Scope) -> Term:
    left, sign, right = node.parts
    return calculated(fold(sign.text), number(left, scope), number(right, scope))


def _negative(node: Syntax, scope: Scope) -> Term:
    return calculated("-", number_term(0), number(node.parts[1], scope))


def _extreme(node: Syntax, scope: Scope) -> Term:
    which, *operands = node.parts
    if len(operands) > NESTING:
        raise Fault(f"{which.text} takes at most {NESTING} numbers")
    terms = (number(operand, scope) for operand in operands)
    return reduce(lambda left, right: calculated(fold(which.text), left, right), terms)


def _if(node: Syntax, scope: Scope) -> Meaning:
    condition = test(node.parts[0], scope)
    then, otherwise = (meaning(part, scope) for part in node.parts[1:])
    if isinstance(then, Test) or isinstance(otherwise, Test) or Kind.FLAG in (then.shape.kind, otherwise.shape.kind):
        first, second = as_test(then, node.parts[1].text), as_test(otherwise, node.parts[2].text)
        return _bounded(Or((all_of(condition, first), all_of(negation(condition), second))))
    then, otherwise = comparable(then, otherwise, (node.parts[1].text, node.parts[2].text), scope.vocabulary)
    kind = otherwise.shape.kind if then.shape.kind is Kind.EMPTY else then.shape.kind
    shape = Shape(kind, whole=then.shape.whole and otherwise.shape.whole)
    return Term(IfElse(condition, then.quantity, otherwise.quantity), shape)


def _bounded(result: Test) -> Test:
    """Guards a test that holds its parts twice."""
    if next(islice(result.walk(), MOST_NODES, None), None) is not None:
        raise _too_large()
    return result


# Measures that are plain numbers in some rules


def _measure(node: Syntax, scope: Scope) -> Term:
    measure = node.parts[0]
    if measure.text.lower() in scope.vocabulary.columns:
        scope.warn(f"{measure.text.upper()} is a measure; for the column, write course.{measure.text}", node)
    if measure.kind.endswith("_apart"):
        scope.need_pair(node.text)
        if measure.kind == "hours_apart":
            return Term(Apart("hours"), NUMBER)
        return Term(Apart("days" if measure.kind == "days_apart" else "periods"), WHOLE_NUMBER)
    if measure.kind == "hours" and "hours" in scope.measures:
        subject = scope.meeting(None, ".length")
        return Term(Hours(subject, times(measure.parts[0], scope) if measure.parts else None), NUMBER)
    if measure.kind == "count" and "count" in scope.measures:
        return Term(InstanceSize(), WHOLE_NUMBER)
    if measure.kind == "count" and scope.pair:
        raise Fault("with a PAIR, COUNT needs keys that the solver does not choose: group, course, week or columns")
    raise Fault(
        f"'{node.text}' measures many meetings, so it stands alone against a limit, as in "
        "EACH instructor, day: HOURS <= 4. Two limits take two rules"
    )


def _repeats(node: Syntax, scope: Scope) -> Term:
    if "repeats" not in scope.measures:
        raise Fault("REPEATS can only stand in a REWARD")
    known = ("course", *scope.vocabulary.columns)
    columns = tuple("course" if word.path == ("name",) else ".".join(word.path) for word in node.parts)
    for word, column in zip(node.parts, columns, strict=True):
        if column not in known:
            raise Fault(no_such("column", word.value, known), word, about=column)
    return Term(Repeats(columns), NUMBER)


# Comparisons


def _sides(left: Syntax, right: Syntax, scope: Scope) -> tuple[Meaning, Meaning]:
    """Text that names a value of the other side is that value, whatever else it could mean."""
    first = _attempt(left, scope)
    if (value := _value(right, first, scope)) is not None:
        return _certain(first), value
    second = _attempt(right, scope)
    if (value := _value(left, second, scope)) is not None:
        return value, _certain(second)
    if isinstance(first, Term) and _is_absent_value(right, second, first.shape):
        with located(right):
            return first, literals.absent_value(right, first.shape, scope)
    if isinstance(second, Term) and second.shape.label and _is_absent_value(left, first, second.shape):
        with located(left):
            return literals.absent_value(left, second.shape, scope), second
    return _certain(first), _certain(second)


def _attempt(node: Syntax, scope: Scope) -> Meaning | Fault:
    try:
        return meaning(node, scope)
    except Fault as fault:
        return fault


def _certain(attempt: Meaning | Fault) -> Meaning:
    if isinstance(attempt, Fault):
        raise attempt
    return attempt


def _value(node: Syntax, other: Meaning | Fault, scope: Scope) -> Term | None:
    if isinstance(other, Fault):
        return None
    shape = as_term(other).shape
    expanded = scope.expanded(node)
    found = literals.named_value(node, shape, scope)
    return found if found is not None or expanded is node else literals.named_value(expanded, shape, scope)


def _is_absent_value(node: Syntax, attempt: Meaning | Fault, shape: Shape) -> bool:
    if not literals.is_plain(node) or shape.kind not in (Kind.TEXT, Kind.EMPTY, Kind.DAY, Kind.FLAG):
        return False
    if isinstance(attempt, Term) and shape.kind is Kind.TEXT and isinstance(attempt.quantity, Constant):
        return shape.closed and attempt.quantity is not NOTHING
    return isinstance(attempt, UnknownName)


def _related(order: str, left: Syntax, right: Syntax, scope: Scope) -> Test:
    first, second = _sides(left, right, scope)
    return related(order, first, second, (left.text, right.text), scope)


def related(order: str, left: Meaning, right: Meaning, texts: tuple[str, str], scope: Scope) -> Test:
    """`order` is =, has, or < and its kin."""
    first, second = as_term(left), as_term(right)
    if order == "=" and {first.shape.kind, second.shape.kind} in ({Kind.FLAG}, {Kind.FLAG, Kind.EMPTY}):
        return _bounded(equivalence(_truth(left, texts[0]), _truth(right, texts[1])))
    if order in ("=", "has"):
        first, second = comparable(first, second, texts, scope.vocabulary)
        return (Shares if order == "=" else Covers)(first.quantity, second.quantity)
    if (ranks := next((side.shape for side in (first, second) if side.shape.ordered), None)) is not None:
        first, second = comparable(first, second, texts, scope.vocabulary)
        return Ordered(order, ranked(first, ranks), ranked(second, ranks))
    if Kind.DAY not in (first.shape.kind, second.shape.kind):
        first, second = as_number(first, texts[0]), as_number(second, texts[1])
    first, second = comparable(first, second, texts, scope.vocabulary)
    return Ordered(order, first.quantity, second.quantity)


def _truth(side: Meaning, text: str) -> Test:
    if isinstance(side, Term) and isinstance(side.quantity, Constant):
        if len(side.quantity.values) != 1:
            raise Fault(f"'{text}' must be either yes or no")
        return ALWAYS if side.shape.yes in side.quantity.values else NEVER
    return as_test(side, text)


def _compare(node: Syntax, scope: Scope) -> Test:
    left, sign, right = node.parts
    order = comparison(sign)
    return negation(_related("=", left, right, scope)) if order == "!=" else _related(order, left, right, scope)


def _between(node: Syntax, scope: Scope) -> Test:
    value, low, high = node.parts
    return all_of(_related(">=", value, low, scope), _related("<=", value, high, scope))


def alike(node: Syntax, scope: Scope, *, same: bool) -> Test:
    """SAME, or DIFFERENT."""
    first, second = (meaning(node, replace(scope, subject=subject, keys={})) for subject in (0, 1))
    shape = as_term(first).shape
    if shape.label in ("week", "part") and not shape.values:
        return ALWAYS if same else NEVER
    shared = related("=", first, second, (node.text, node.text), scope)
    if same or isinstance(first, Test) or isinstance(second, Test) or shape.kind is Kind.FLAG:
        return shared if same else negation(shared)
    return And((Present(first.quantity), Present(second.quantity), Not(shared)))


def _alike(node: Syntax, scope: Scope) -> Test:
    scope.need_pair(node.text)
    return alike(node.parts[0], scope, same=node.kind == "same")


def _has(node: Syntax, scope: Scope) -> Test:
    found = meaning(node.parts[0], scope)
    return Present(found.quantity) if isinstance(found, Term) and found.shape.yes is not True else _filled(found)


def _filled(found: Meaning) -> Test:
    if isinstance(found, Term):
        return as_test(found, "") if found.shape.kind is Kind.FLAG else Present(found.quantity)
    return found


# Time


def _during(node: Syntax, scope: Scope) -> Test:
    subject = scope.meeting(node.parts[0] if len(node.parts) > 1 else None, f" {node.text}")
    when = times(node.parts[-1], scope)
    return During(
        subject, "touches" if node.kind == "touches" else "within" if node.kind == "within" else "starts", when
    )


def _relation(node: Syntax, scope: Scope) -> Test:
    first, second = (scope.meeting(word, "") for word in node.parts)
    if first == second:
        raise Fault("this needs two different meetings; start the rule with EACH PAIR a, b")
    if node.kind.endswith("after"):
        first, second = second, first
    if node.kind in ("before", "after"):
        return Relation("before", first, second)
    if node.kind == "overlaps":
        return And((Relation("overlaps"), SameTerm()))
    if node.kind == "next_to":
        return And((Or((Relation("directly before", 0, 1), Relation("directly before", 1, 0))), SameTerm()))
    return And((Relation("directly before", first, second), SameTerm()))


def _tests(node: Syntax, scope: Scope) -> list[Test]:
    """Each part is read even if an earlier one has a fault, so that all are reported."""
    tests = []
    for part in node.parts:
        try:
            tests.append(test(part, scope))
        except Fault as fault:
            if scope.tally.nodes > MOST_NODES:
                raise
            scope.report.record(fault, part)
    return tests


_READERS: dict[str, Callable[[Syntax, Scope], Meaning]] = {
    "WORD": _word,
    "CLOCK": _clock,
    "list": _list,
    "arithmetic": _arithmetic,
    "negative": _negative,
    "extreme": _extreme,
    "if": _if,
    "measure": _measure,
    "repeats": _repeats,
    "compare": _compare,
    "between": _between,
    "in": lambda node, scope: _related("=", node.parts[0], node.parts[1], scope),
    "not_in": lambda node, scope: negation(_related("=", node.parts[0], node.parts[1], scope)),
    "covers": lambda node, scope: _related("has", node.parts[0], node.parts[1], scope),
    "has": _has,
    "not": lambda node, scope: negation(test(node.parts[0], scope)),
    "conjunction": lambda node, scope: all_of(*_tests(node, scope)),
    "disjunction": lambda node, scope: any_of(*_tests(node, scope)),
    **dict.fromkeys(("same", "different"), _alike),
    **dict.fromkeys(("touches", "within", "starts"), _during),
    **dict.fromkeys(("before", "after", "directly_before", "directly_after", "next_to", "overlaps"), _relation),
}
