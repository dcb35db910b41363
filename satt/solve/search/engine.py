"""The annealing schedule.

First a valid assignment is found with no regard to cost. Short coolings of growing length follow, which finish easy
problems and measure the temperatures, and then one long cooling that ends as the time does. Whenever a hint comes, the
cooling waits while the hint is repaired and polished at a low temperature; and for as long as that gives the best
assignment, polishing keeps a share of the time.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count, cycle

from satt.ground.evaluate import cost_of
from satt.ground.primitives import Assignment, Model
from satt.solve.board import Board
from satt.solve.search.runner import LONGEST_STEP, Finished, Runner
from satt.solve.search.temperatures import Range, measure

_SECONDS_A_VARIABLE = 1e-4  # of the shortest cooling
_GROWTH = 3
_LONGEST_SHORT = 0.1  # the share of the time left that a cooling may take, if it is not the last
_LAST = 0.95
_FEWEST_STEPS = 50
_LOST_STEPS = 40  # invalid in a row
_REHEATS = (1.5, 2, 1.2, 2.6, 1.7, 4)
_REPAIR = Range(0.3, 0.08, 0.05)  # in faults


def anneal(model: Model, board: Board, seed: int) -> None:
    """Search until the best meets the bound or time runs out. Gives up at once if costs might overflow."""
    if not model.variables:
        if (cost := cost_of(model, ())) is not None:
            board.offer(cost, ())
        return
    try:
        runner = Runner(model, board, seed)
    except OverflowError:
        return
    with suppress(Finished):
        _Annealer(runner, len(model.variables)).run()
    runner.share()


class _Annealer:
    def __init__(self, runner: Runner, size: int) -> None:
        self.runner, self.walker, self.board = runner, runner.walker, runner.board
        self.size = size
        self.shortest = max(0.01, size * _SECONDS_A_VARIABLE)
        self.range = _REPAIR
        self.reheats = cycle(_REHEATS)
        self.hint: Assignment | None = None
        # The best that has come of a hint, how long to polish it next, and when.
        self.polished: tuple[int, Assignment] | None = None
        self.polish_seconds = self.polish_wait = self.polish_at = 0.0

    def run(self) -> None:
        best = self.board.best
        self.runner.load(best[1] if best else self.board.hint or [-1] * self.size)
        if not self.walker.kinds:
            return
        self.find_valid()
        self.range = measure(self.runner)
        seconds = self.shortest
        while True:
            if seconds < _LONGEST_SHORT * self.runner.seconds_left():
                self.cool(seconds)
                seconds *= _GROWTH
            else:
                self.cool(None)
                if best := self.runner.best:
                    self.polish(best[1], max(0.01, self.runner.seconds_left() * _LAST))

    def find_valid(self) -> None:
        hint = self.board.hint
        for attempt in count():
            for temperature, step in self.steps(_REPAIR, self.shortest / 4 * 1.5**attempt):
                if best := self.runner.best:
                    self.runner.load(best[1])
                    return
                if self.board.hint is not hint and (hint := self.board.hint):
                    self.runner.load(hint)
                self.runner.repair(step, temperature)

    def steps(self, temperatures: Range, seconds: float | None) -> Iterator[tuple[float, float]]:
        """A cooling's temperatures and the seconds at each. With no length, it follows the time that is left."""
        progress, reserve = 0.0, (1 - _LAST) * self.runner.seconds_left()
        while progress < 1:
            left = self.runner.seconds_left()
            rest = max(left - reserve, 1e-3) if seconds is None else min(seconds * (1 - progress), max(left, 1e-3))
            step = min(LONGEST_STEP, max(1e-4, rest / (1 - progress) / _FEWEST_STEPS))
            yield temperatures.at(progress), step
            progress = 1 if step >= rest else progress + (1 - progress) * step / rest

    def cool(self, seconds: float | None) -> None:
        runner, walker = self.runner, self.walker
        runner.penalty = max(runner.least_penalty, 20 * self.range.hot)
        trace: list[tuple[float, int]] = []
        best = runner.best
        valid, lost, penalty = best[1] if best else walker.assignment, 0, runner.penalty
        for temperature, step in self.steps(self.range, seconds):
            if seconds != self.shortest:
                self.attend_to_hints()
            runner.improve(step, temperature)
            if not walker.faults:
                trace.append((temperature, walker.cost))
                valid, lost, penalty = walker.assignment, 0, runner.penalty
            elif (lost := lost + 1) > _LOST_STEPS:
                # Faults are hard to mend in this model, so they must be dearer.
                runner.least_penalty = runner.penalty = 4 * penalty
                runner.load(valid)
                lost = 0
        self.range = self.range.learn(trace, walker.least_step)

    def attend_to_hints(self) -> None:
        runner, hint = self.runner, self.board.hint
        if runner.spent < self.polish_at and (hint is self.hint or runner.spent < self.polish_at - self.polish_wait):
            return
        if hint is not self.hint and hint is not None:
            self.hint, start = hint, hint
            self.polish_seconds = self.polish_wait = self.shortest
        elif self.polished is not None and (best := runner.best) and self.polished[0] <= best[0]:
            start = self.polished[1]
        else:
            return
        cooling, penalty = self.walker.assignment, runner.penalty
        found = self.polish(start, min(self.polish_seconds, runner.seconds_left() / 4))
        if found and (self.polished is None or found[0] < self.polished[0]):
            self.polished, self.polish_wait = found, self.polish_seconds / 2
        else:
            self.polish_seconds *= 1.3
            self.polish_wait *= 1.5
        self.polish_at = runner.spent + self.polish_wait
        runner.load(cooling)
        runner.penalty = penalty

    def polish(self, start: Assignment, seconds: float) -> tuple[int, Assignment] | None:
        """Cool from a low temperature. Faults start cheap, so that they are mended in the cheapest way."""
        runner, walker = self.runner, self.walker
        runner.load(start)
        temperatures = replace(self.range, hot=self.range.cold * next(self.reheats))
        runner.penalty = (4 if walker.faults else 40) * temperatures.hot
        for temperature, step in self.steps(temperatures, seconds):
            runner.improve(step, temperature)
        return None if walker.best_cost is None else (walker.best_cost, walker.best)
