"""A lower bound that is the sum of the bounds of overlapping parts, each solved by RC2 apart from the rest.

Every soft primitive is charged in one part only. A part has all the variables that its soft primitives read, and of the
hard primitives what they say about those. So no assignment costs less than the parts' optima together.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager

from satt.encode.circuit import TooLargeError
from satt.ground.evaluate import charge, cost_of, is_hard
from satt.ground.primitives import Assignment, Model, Primitive
from satt.ground.simplify import simplify
from satt.ground.submodels import Submodels
from satt.solve.engines.interface import SharedState, is_open
from satt.solve.engines.maxsat.large_neighbourhoods import preparing_work
from satt.solve.engines.maxsat.oracle import STRONG_SOLVER
from satt.solve.engines.maxsat.relaxed_first import bound_by_counts
from satt.solve.engines.maxsat.whole_model import solve_whole
from satt.solve.engines.relaxations.clusters import Cluster, cluster_tree
from satt.solve.engines.relaxations.resource_counts import relax_resources, without_competition

FIRST_PATIENCE = 0.01  # of work for each course of a part
_GROWTH = 4
_WIDEST_OVERLAP = 12  # a soft primitive over more courses than this, and than its part, brings none of them in


def bound_by_parts(model: Model, shared: SharedState, seed: int) -> None:
    """It needs a valid assignment, which shows where there is nothing to prove."""
    if shared.best is not None:
        _PartsSolver(model, shared).run()


class _PartsSolver:
    def __init__(self, model: Model, shared: SharedState) -> None:
        self._model, self._shared = model, shared
        self._submodels = Submodels(model)
        self._courses = [frozenset(model.variables[v].course for v in reads) for reads in self._submodels.reads]
        self._variables: dict[int, list[int]] = defaultdict(list)
        for index, variable in enumerate(model.variables):
            self._variables[variable.course].append(index)
        self._root = cluster_tree(model.primitives, self._courses)
        self._soft: dict[Cluster, list[int]] = defaultdict(list)
        self._parent = {part: cluster for cluster in _walk(self._root) for part in cluster.parts}
        for index in self._submodels.soft:
            self._charge_to(self._root, index)
        self._bounds: dict[Cluster, int] = defaultdict(int)
        self._counted: set[Cluster] = set()  # solved with resources relaxed to counts
        self._solved: set[Cluster] = set()

    def run(self) -> None:
        """Start at the natural clusters, go down where they are too hard and up where they are solved, and repeat."""
        patience = FIRST_PATIENCE
        natural = [each for each, parent in self._parent.items() if each.natural and not parent.natural]
        while is_open(self._shared) and not self._solved.issuperset(self._root.parts):
            turns = list(natural)
            for cluster in turns:
                if not self._solve(cluster, patience):
                    turns += _halves(cluster) if cluster.natural and cluster not in self._counted else ()
                elif self._may_rise(cluster) and self._parent[cluster] not in turns:
                    turns.append(self._parent[cluster])
            patience *= _GROWTH

    def _may_rise(self, cluster: Cluster) -> bool:
        parent = self._parent[cluster]
        return parent is not self._root and not parent.natural and self._solved.issuperset(parent.parts)

    def _charge_to(self, cluster: Cluster, index: int) -> None:
        while cluster.parts:
            cluster = max(cluster.parts, key=lambda part: len(part.courses & self._courses[index]))
            self._soft[cluster].append(index)

    def _solve(self, cluster: Cluster, patience: float) -> bool:
        assert self._shared.best is not None
        soft, best = [self._model.primitives[index] for index in self._soft[cluster]], self._shared.best[1]
        self._shared.pause(2e-5 * len(soft))
        if cluster in self._solved or self._bounds[cluster] >= sum(charge(self._model, p, best) or 0 for p in soft):
            self._solved.add(cluster)
            return True
        model, start = self._part(cluster, soft, best)
        state = _PartState(self._shared, patience * len(cluster.courses), lambda bound: self._raise(cluster, bound))
        state.offer(cost_of(model, start) or 0, start)
        state.prove(max(model.offset, self._bounds[cluster]))
        try:
            is_done = self._bound_part(cluster, model, state)
        except _OutOfPatience:
            is_done = False
        except TooLargeError:
            is_done = True
        if is_done or not is_open(state):
            self._solved.add(cluster)
        return cluster in self._solved

    def _bound_part(self, cluster: Cluster, model: Model, state: SharedState) -> bool:
        """Take the next step, and say whether it was the last.

        Counts show what scarce resources cost. Choosing the resources shows the rest, and takes longer.
        """
        if cluster not in self._counted and (relaxation := relax_resources(model)).dropped:
            bound_by_counts(model, relaxation, state)
            self._counted.add(cluster)
            return all(map(is_hard, relaxation.dropped))
        solve_whole(without_competition(model), state, STRONG_SOLVER)
        return True

    def _part(self, cluster: Cluster, soft: list[Primitive], best: Assignment) -> tuple[Model, Assignment]:
        widest = max(_WIDEST_OVERLAP, len(cluster.courses))
        read = (self._courses[index] for index in self._soft[cluster])
        courses = cluster.courses.union(*(each for each in read if len(each) <= widest))
        part = self._submodels.relaxation(soft, [v for course in courses for v in self._variables[course]])
        self._shared.pause(preparing_work(part.model))
        model = simplify(part.model)
        assert model is not None, "the assignment is valid"
        return model, [best[variable] for variable in part.variables]

    def _raise(self, cluster: Cluster, bound: int) -> None:
        while bound > self._bounds[cluster]:
            self._bounds[cluster] = bound
            if cluster is self._root:
                self._shared.prove(self._model.offset + bound)
                return
            cluster = self._parent[cluster]
            bound = sum(self._bounds[part] for part in cluster.parts)


def _walk(root: Cluster) -> Iterator[Cluster]:
    clusters = [root]
    for cluster in clusters:
        clusters += cluster.parts
        yield cluster


def _halves(whole: Cluster) -> Iterator[Cluster]:
    """The largest clusters within it that are markedly smaller."""
    clusters = list(whole.parts)
    for cluster in clusters:
        if 3 * len(cluster.courses) > 2 * len(whole.courses):
            clusters += cluster.parts
        else:
            yield cluster


class _OutOfPatience(Exception):
    pass


class _PartState:
    """The shared state of one part. It passes on the pauses, and the bounds to a function."""

    hint = None

    def __init__(self, whole: SharedState, patience: float, proven: Callable[[int], None]) -> None:
        self.best: tuple[int, Assignment] | None = None
        self.bound = 0
        self._whole, self._work_left, self._proven = whole, patience, proven

    def offer(self, cost: int, assignment: Assignment) -> None:
        if self.best is None or cost < self.best[0]:
            self.best = cost, assignment

    def prove(self, bound: int) -> None:
        self.bound = max(self.bound, bound)
        self._proven(bound)

    def refute(self) -> None:
        raise AssertionError("a part of a model with a valid assignment has none")

    def suggest(self, hint: Assignment) -> None:
        """A part's assignment is no start for the whole."""

    def come_close(self, violations: int, assignment: Assignment) -> None:
        """The whole has a valid assignment."""

    def pause(self, work: float) -> None:
        self._whole.pause(work)
        self._work_left -= work
        if self._work_left < 0:
            raise _OutOfPatience

    def seconds_left(self) -> float:
        return self._work_left

    def compiling(self) -> AbstractContextManager[None]:
        return self._whole.compiling()
