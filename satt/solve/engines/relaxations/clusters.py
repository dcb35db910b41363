"""Groups a model's courses into ever larger clusters of those that share primitives, by greedy modularity matching."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from satt.ground.evaluate import is_hard
from satt.ground.primitives import Primitive, Table

_WIDEST_LINK = 30  # a primitive over more courses says little about which belong together


@dataclass(eq=False)
class Cluster:
    """It is `natural` if its parts have more to do with each other than chance would give."""

    courses: frozenset[int]
    parts: tuple["Cluster", ...] = ()
    natural: bool = True
    links: dict["Cluster", float] = field(default_factory=lambda: defaultdict(float))
    degree: float = 0.0


def cluster_tree(primitives: Sequence[Primitive], courses: Sequence[frozenset[int]]) -> Cluster:
    """`courses` has those of each primitive."""
    leaves = {course: Cluster(frozenset((course,))) for course in sorted(frozenset().union(*courses))}
    for strength, linked in zip(_strengths(primitives), courses, strict=True):
        for first, second in combinations(sorted(linked), 2) if len(linked) <= _WIDEST_LINK else ():
            for one, other in ((leaves[first], leaves[second]), (leaves[second], leaves[first])):
                one.links[other] += strength / (len(linked) - 1)
                one.degree += strength / (len(linked) - 1)
    clusters = list(leaves.values())
    for natural in (True, False):
        while len(clusters) > 2 and len(merged := _merged(clusters, natural)) < len(clusters):
            clusters = merged
    return Cluster(frozenset(leaves), tuple(clusters), natural=False)


def _strengths(primitives: Sequence[Primitive]) -> Iterator[float]:
    """A soft primitive counts double, and among tables the heavier ones for more."""
    weights = [each.weight for each in primitives if isinstance(each, Table) and each.weight and each.variables[1:]]
    total = sum(weights)
    for each in primitives:
        if isinstance(each, Table) and each.weight and each.variables[1:]:
            yield 1 + each.weight * len(weights) / total
        else:
            yield 1 if is_hard(each) else 2


def _merged(clusters: list[Cluster], natural: bool) -> list[Cluster]:
    """Pair them off, the most closely linked first. A cluster waits rather than take a far poorer partner."""
    total, number = sum(each.degree for each in clusters), {each: index for index, each in enumerate(clusters)}
    lifts = {
        (one, other): link * total / (one.degree * other.degree)
        for one in clusters
        for other, link in one.links.items()
    }
    best = {one: max((lifts[one, other] for other in one.links), default=0) for one in clusters}
    parent: dict[Cluster, Cluster] = {}
    for (one, other), lift in sorted(lifts.items(), key=lambda item: -item[1]):
        is_worth_it = not natural or (lift > 1 and 3 * lift >= max(best[one], best[other]))
        if is_worth_it and number[one] < number[other] and one not in parent and other not in parent:
            both = Cluster(one.courses | other.courses, (one, other), natural, degree=one.degree + other.degree)
            parent[one] = parent[other] = both
    links = [(parent.get(one, one), parent.get(to, to), link) for one in clusters for to, link in one.links.items()]
    for one in clusters:
        one.links.clear()
    for one, other, link in links:
        if one is not other:
            one.links[other] += link
    return list(dict.fromkeys(parent.get(one, one) for one in clusters))
