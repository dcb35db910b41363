"""The aims of a run, one after the other: fewest moves, least cost, the weeks' rewards, and no needless blank."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from satt.ground.decode import decode
from satt.ground.evaluate import cost_of, variables_of
from satt.ground.formula import holds
from satt.ground.objectives import blanks, counting, holding, only_hard, only_soft, plain_sum, weighted_sum
from satt.ground.primitives import Assignment, Model
from satt.ground.rewards import Rewards
from satt.ground.simplify import simplify
from satt.model.problem import Problem
from satt.model.result import Progress
from satt.model.rule import RewardRule
from satt.solve.moves import Moves
from satt.solve.neighbours import in_the_way
from satt.solve.options import OutOfTime
from satt.solve.portfolio import Portfolio
from satt.solve.run import Outcome
from satt.solve.variants import HeadStart, head_start

Watch = Callable[[int | None, int], None]

# Kept back from a search that runs out of time, for filling its blanks.
FILLING_SECONDS = 0.3
# Of the time left, what may go on changing few cells of the courses that move.
TIDYING_SHARE = 0.05
# For a step that only improves on an answer, or gives another a head start.
BRIEF_SECONDS = 4.0
MOST_NEIGHBOURS = 80


class Stages:
    """After `run`, `bound` is a lower bound on the cost of every valid timetable, however much it moves."""

    def __init__(self, problem: Problem, model: Model, portfolio: Portfolio, started: float) -> None:
        self.problem, self.model, self.portfolio, self.started = problem, model, portfolio, started
        self.options = portfolio.options
        self.bound = 0
        self.changes_are_fewest = False
        self._first_aim_proven = True
        self._latest: Fraction | None = None

    def run(self) -> Outcome:
        """The timetable, with its cost in the model."""
        has_rewards = any(isinstance(rule, RewardRule) and rule.weight for rule in self.problem.rules)
        if self.options.old is not None:
            outcome = self._from_old(Moves(self.problem, self.model, self.options.old))
        else:
            head = self._head_start()
            outcome = self._cheapest(self.model, 0.5 if has_rewards else self._share_before_filling(), *head)
            self.bound = outcome.bound
            if outcome.assignment is not None and has_rewards:
                outcome = Outcome(self._earn_rewards(outcome.assignment))
            if outcome.assignment is not None:
                outcome = self._fill_blanks(self.model, outcome)
        return outcome if outcome.assignment is None else replace(outcome, cost=cost_of(self.model, outcome.assignment))

    def _head_start(self) -> HeadStart:
        watch = self._watch("starting")
        with suppress(OutOfTime):
            return head_start(self.problem, self.model, self.portfolio, lambda cost: watch(cost // self.model.unit, 0))
        return HeadStart()

    def _cheapest(self, model: Model, share: float, start: Assignment | None = None, floor: int = 0) -> Outcome:
        outcome = self.portfolio.solve(model, share, start=start, floor=floor, watch=self._watch("solving"))
        if outcome.assignment is None and not outcome.infeasible and self.options.seconds_left() > 1:
            # The later stages have nothing to work on, so their time goes here too.
            return self.portfolio.solve(model, start=start, floor=outcome.bound, watch=self._watch("solving"))
        return outcome

    def _from_old(self, moves: Moves) -> Outcome:
        moved = moves.courses_moved()
        aim, outcome = (
            self._cheapest_then_fewest(moves) if self.options.cost_first else self._fewest_then_cheapest(moves)
        )
        if outcome.assignment is None:
            return outcome
        self.changes_are_fewest = outcome.proven and self._first_aim_proven
        ties = counting(self.model, blanks(self.model))
        if cost_of(moved, outcome.assignment):
            ties = weighted_sum(ties, len(self.model.variables) + 1, moves.cells_changed())
        if not any(holds(blank, outcome.assignment) for blank in blanks(self.model)):
            aim = holding(aim, outcome.assignment, moves.variables_moved(outcome.assignment))
        outcome = self._then(aim, outcome, ties, "keeping cells in place", TIDYING_SHARE)[1]
        if not self.options.cost_first:
            self.bound = self.portfolio.solve(self.model, start=outcome.assignment, directly=True).bound
        return outcome

    def _cheapest_then_fewest(self, moves: Moves) -> tuple[Model, Outcome]:
        narrow, near = self._only_forced(moves, 0.2)
        model = moves.restricted(self.options.movable)
        outcome = self._cheapest(model, 0.7, near.assignment or self._with_neighbours(moves) or moves.start)
        self._first_aim_proven = outcome.proven
        self.bound = outcome.bound if self.options.movable is None else 0
        if near.assignment is not None and near.cost == outcome.cost:
            return narrow, replace(near, bound=outcome.bound)
        if near.assignment is not None and (other := self._with_neighbours(moves)) is not None:
            outcome = replace(outcome, assignment=other) if cost_of(model, other) == outcome.cost else outcome
        dearer = near.infeasible or (outcome.cost is not None and near.bound > outcome.cost)
        # The cost is what was asked for; its ties are not worth a much longer wait.
        share = self._share(max(BRIEF_SECONDS, time.monotonic() - self.started), 0.7)
        least = len(moves.forced) + dearer if outcome.proven else 0
        return self._then(model, outcome, moves.courses_moved(), "keeping courses in place", share, least)

    def _fewest_then_cheapest(self, moves: Moves) -> tuple[Model, Outcome]:
        narrow, outcome = self._only_forced(moves, 0.5)
        if outcome.assignment is not None:
            return narrow, outcome
        model = moves.restricted(self.options.movable)
        aim = weighted_sum(only_hard(model), 1, moves.courses_moved())
        floor, watch = len(moves.forced) + outcome.infeasible, self._watch("repairing", costs=False)
        outcome = self.portfolio.solve(
            aim, 0.7, start=self._with_neighbours(moves) or moves.start, floor=floor, watch=watch
        )
        self._first_aim_proven = outcome.proven
        return self._then(aim, outcome, only_soft(model), "choosing the cheapest repair", 0.7)

    def _only_forced(self, moves: Moves, share: float) -> tuple[Model, Outcome]:
        """If it is enough to move the courses that have to, no others need a look."""
        movable = self.options.movable
        narrow = moves.restricted(moves.forced if movable is None else moves.forced & movable)
        watch = self._watch("repairing", costs=False)
        return narrow, self.portfolio.solve(narrow, share, start=moves.start, watch=watch)

    def _with_neighbours(self, moves: Moves) -> Assignment | None:
        """In a large problem, a repair that moves only the courses that have to and those in their way."""
        courses, movable, simple = self.problem.courses, self.options.movable, None
        with suppress(OutOfTime):
            simple = simplify(only_hard(self.model), self.options.tick) if len(courses) > MOST_NEIGHBOURS else None
        unplaced = {i for i, course in enumerate(courses) if course.name in moves.forced or i not in moves.cells}
        ring = set() if simple is None else in_the_way(simple, moves.start, unplaced)
        if not 0 < len(ring) <= MOST_NEIGHBOURS:
            return None
        names = moves.forced.union(courses[index].name for index in ring)
        model = moves.restricted(names if movable is None else names & movable)
        aim = weighted_sum(model if self.options.cost_first else only_hard(model), len(ring) + 1, moves.courses_moved())
        watch = self._watch("repairing", costs=False)
        return self.portfolio.solve(aim, self._share(BRIEF_SECONDS, 0.2), start=moves.start, watch=watch).assignment

    def _share(self, seconds: float, most: float) -> float:
        return min(most, seconds / max(self.options.seconds_left(), 1))

    def _fill_blanks(self, model: Model, outcome: Outcome) -> Outcome:
        assignment = outcome.assignment
        assert assignment is not None
        empty = {blank.variable for blank in blanks(model) if holds(blank, assignment)}
        if not empty:
            return outcome
        if not outcome.proven:
            model = holding(model, assignment, empty)
        return self._then(model, outcome, counting(model, blanks(model)), "filling blanks", 1.0)[1]

    def _then(
        self, aim: Model, outcome: Outcome, then: Model, phase: str, share: float, least: int = 0
    ) -> tuple[Model, Outcome]:
        """Among the assignments that are as good at the first aim, find the best at the next.

        One step of the first aim is made to outweigh all that the next costs now, so none is ever traded away.
        `least` is a proven bound on the next aim where the first is at its best.
        """
        if outcome.assignment is None:
            return aim, outcome
        times = (cost_of(then, outcome.assignment) or 0) + 1
        both = weighted_sum(aim, times, then)
        if times == 1:
            return both, outcome
        watch = self._watch(phase, costs=False)
        better = self.portfolio.solve(
            both, share, start=outcome.assignment, floor=outcome.bound * times + least, watch=watch
        )
        return both, better

    def _earn_rewards(self, assignment: Assignment) -> Assignment:
        """Each week in turn takes the least cost less bonus, with the other weeks as they stand."""
        rewards = Rewards(self.problem)
        readers: dict[int, set[int]] = {}
        for index, primitive in enumerate(self.model.primitives):
            for variable in variables_of(primitive):
                readers.setdefault(variable, set()).add(index)
        waiting = sum(map(len, rewards.weeks.values()))
        with suppress(OutOfTime):
            for week, meetings in rewards.weeks.items():
                forgone = rewards.forgone(week, decode(self.problem, self.model, assignment), self.options.tick)
                free = rewards.variables(week)
                open_now = [v for v in free if self.model.variables[v].domain.bit_count() > 1]
                involved = sorted({index for variable in open_now for index in readers.get(variable, ())})
                own = replace(self.model, primitives=tuple(self.model.primitives[index] for index in involved))
                if forgone.primitives:
                    aim = plain_sum(holding(own, assignment, free), forgone)
                    watch = self._watch(f"week {week}", costs=False)
                    outcome = self.portfolio.solve(aim, len(meetings) / waiting, start=assignment, watch=watch)
                    assignment = outcome.assignment or assignment
                waiting -= len(meetings)
        return assignment

    def _share_before_filling(self) -> float:
        left = self.options.seconds_left()
        return 1 - FILLING_SECONDS / left if left > 2 and any(blanks(self.model)) else 1.0

    def _watch(self, phase: str, costs: bool = True) -> Watch:
        def watch(cost: int | None, bound: int) -> None:
            if costs:
                self._latest = None if cost is None else cost * unit
            if self.options.progress is not None:
                seconds = time.monotonic() - self.started
                self.options.progress(Progress(phase, self._latest, (bound if costs else self.bound) * unit, seconds))

        unit = self.model.unit
        return watch
