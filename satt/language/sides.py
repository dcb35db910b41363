"""The two sides of a comparison, each read in the light of the other."""

from satt.language import literals
from satt.language.faults import Fault, UnknownName, located
from satt.language.scope import Resolve, Scope
from satt.language.shapes import Kind, Shape
from satt.language.syntax import Syntax
from satt.language.terms import Meaning, as_term
from satt.language.vocabulary import NOTHING, Term
from satt.model.expression import Constant


def read_sides(left: Syntax, right: Syntax, scope: Scope, resolve: Resolve) -> tuple[Meaning, Meaning]:
    """Text that names a value of the other side is that value, whatever else it could mean."""
    first = _attempt(left, scope, resolve)
    if (value := _value(right, first, scope)) is not None:
        return _certain(first), value
    second = _attempt(right, scope, resolve)
    if (value := _value(left, second, scope)) is not None:
        return value, _certain(second)
    if isinstance(first, Term) and _is_absent_value(right, second, first.shape):
        with located(right):
            return first, literals.absent_value(right, first.shape, scope)
    if isinstance(second, Term) and second.shape.label and _is_absent_value(left, first, second.shape):
        with located(left):
            return literals.absent_value(left, second.shape, scope), second
    return _certain(first), _certain(second)


def _attempt(node: Syntax, scope: Scope, resolve: Resolve) -> Meaning | Fault:
    try:
        return resolve(node, scope)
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
