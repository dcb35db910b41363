"""Packs classes as early as they go. Where a count is only just met, that finds what a search is slow to."""

from collections import defaultdict

from satt.explain.narrowing import is_ceiling
from satt.ground.decode import UNKNOWN
from satt.ground.evaluate import charge, variables_of
from satt.ground.formula import bits
from satt.ground.primitives import Model, Primitive, Table, Tally
from satt.solve.options import Options


def first_fit(model: Model, options: Options) -> list[int]:
    """Each variable in turn takes its first value that suits those before it. It gives up at one that has none."""
    due: dict[int, list[Primitive]] = defaultdict(list)
    for primitive in sorted(model.primitives, key=lambda each: not isinstance(each, Table)):
        read = set(variables_of(primitive))
        # Those that a blank cannot break are checked all along; the others once all that they read is set.
        whole = isinstance(primitive, Table) or (isinstance(primitive, Tally) and not is_ceiling(primitive))
        for index in sorted(read)[-1:] if whole else read:
            due[index].append(primitive)
    assignment = [len(variable.values) - 1 for variable in model.variables]
    for index, variable in enumerate(model.variables):
        for assignment[index] in bits(variable.domain) if options.seconds_left() else ():
            if all(charge(model, primitive, assignment) is not None for primitive in due[index]):
                break
        else:
            return [*assignment[:index], *[UNKNOWN] * (len(assignment) - index)]
    return assignment
