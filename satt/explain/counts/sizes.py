"""A course for which no value of a field will do, such as a class that is larger than every room."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from satt.check.charges import claim_nodes
from satt.check.reading import reading
from satt.check.words import datum_text
from satt.explain.counts.count import Count
from satt.explain.members import Members
from satt.explain.narrowing import own_limits
from satt.ground.primitives import Model, Variable
from satt.model.course import CLASSROOM, Data, Number
from satt.model.expression import Column, Lookup
from satt.model.problem import Problem
from satt.model.rule import MeetingRule, Rule


def size_counts(problem: Problem, base: Model, narrow: Model) -> Iterator[Count]:
    """One for each such course that asks for more of some attribute than any value has, the most demanding first."""
    members, found = Members(problem), []
    for table, index, mask in own_limits(base):
        variable = base.variables[index]
        every_value = (1 << len(variable.values) - 1) - 1
        hopeless = not narrow.variables[index].domain and not mask & every_value
        if hopeless and (sizes := _sizes(problem, members.rule(table.origin), variable)):
            found.append((sizes[1], Count(table.origin, (index,), 1, 0, partial(_say, problem, variable, *sizes))))
    return (count for _, count in sorted(found, key=lambda entry: -entry[0]))


def _largest(data: Data) -> Number | None:
    return max((each for each in data if isinstance(each, int | Fraction) and not isinstance(each, bool)), default=None)


def _sizes(problem: Problem, rule: Rule | None, variable: Variable) -> tuple[str, Number, str, Number] | None:
    """The one column and the one attribute that the rule compares, each with its (largest) number."""
    nodes = reading(*claim_nodes(rule.claim)).nodes if isinstance(rule, MeetingRule) else ()
    columns = {node.name for node in nodes if isinstance(node, Column)}
    tables = [node.table for node in nodes if isinstance(node, Lookup)]
    if len(columns) != 1 or len(tables) != 1:
        return None
    column, values = columns.pop(), problem.fields[variable.field].values.values()
    asked = _largest(problem.courses[variable.course].columns.get(column, ()))
    for attribute in dict.fromkeys(name for value in values for name in value.attributes):
        if all(tables[0].get(value.name, ()) == value.attributes.get(attribute, ()) for value in values):
            most = _largest(tuple(each for data in tables[0].values() for each in data))
            if asked is not None and most is not None and asked > most:
                return column, asked, attribute, most
    return None


def _say(problem: Problem, variable: Variable, column: str, asked: Number, attribute: str, most: Number) -> str:
    field, number = variable.field, datum_text(asked)
    needed = f"{number} seats" if (field, attribute) == (CLASSROOM, "size") else f"{attribute} {number}"
    return (
        f"no {field} is large enough: {problem.courses[variable.course].name} has {column} {number} and the largest "
        f"{attribute} is {datum_text(most)}; it takes one with at least {needed}"
    )
