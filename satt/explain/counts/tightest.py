"""All the counts together."""

from collections.abc import Iterator
from dataclasses import replace

from satt.explain.counts.cliques import clique_counts
from satt.explain.counts.count import Count
from satt.explain.counts.crowds import Crowds
from satt.explain.counts.loads import Loads
from satt.explain.counts.sizes import size_count
from satt.ground.primitives import Model
from satt.model.problem import Problem
from satt.solve.options import Options


def tightest_count(problem: Problem, base: Model, narrow: Model, options: Options) -> Count | None:
    """The count that is furthest over, or else nearest to it. `narrow` is the hard model `base`, narrowed."""
    if (size := size_count(problem, base, narrow)) or not all(variable.domain for variable in narrow.variables):
        return size

    def counts() -> Iterator[Count]:
        for kind in (Crowds(problem, narrow).counts(), Loads(problem, narrow).counts(), clique_counts(problem, narrow)):
            for count in kind:
                options.tick()
                yield count

    # That one class fills its one place says nothing.
    telling = (count for count in counts() if count.strain > 1 or count.have > 2)
    return max(telling, key=lambda count: count.strain, default=None)


def less_rule(model: Model, rule: str) -> Model:
    return replace(model, primitives=tuple(each for each in model.primitives if each.origin.rule != rule))
