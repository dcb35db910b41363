"""The temperatures of a cooling schedule, measured on the model itself."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import exp, log

import numpy as np
from numpy.typing import NDArray

from satt.solve.engines.local.controller import Controller
from satt.solve.engines.local.layout import CHANGE_RESOURCE, CHANGE_SECTION, GATHER, KINDS

_SAMPLE_WORK = 0.001
_SAMPLE_MOVES = 3000
_LOW_SAMPLES = 3  # in a row, which end the measuring
# Hot and warm are where moves go uphill this often, against how often they do with no cooling at all.
# Some problems set at a higher temperature than others, so searches with different seeds differ in this.
_UPHILL_SHARES = ((0.6, 0.35), (0.45, 0.12))
# Cold is where all that is left to gain is this share of the cost, or a couple of steps.
_COLD_REMAINDER = 0.002
_PACES = (2.5, 1, 4)
_FEWEST_STEPS = 50
_LEAST_STEP_WORK, _MOST_STEP_WORK = 2e-4, 5e-3
_RESERVE = 0.04  # of the time, after the long cooling


@dataclass(frozen=True)
class Temperatures:
    """A cooling is geometric between each two of these, and slowest from `warm` to `cold`."""

    hot: float
    warm: float
    cold: float
    frozen: float

    def at(self, progress: float) -> float:
        marks = [log(temperature) for temperature in (self.hot, self.warm, self.cold, self.frozen)]
        times = np.cumsum([0, *(-np.diff(marks) / _PACES)])
        return exp(np.interp(progress * times[-1], times, marks))

    def steps(self, controller: Controller, seconds: float | None) -> Iterator[tuple[float, float]]:
        """A cooling's temperatures and the seconds at each. With no length, it follows the time that is left."""
        progress, reserve = 0.0, _RESERVE * controller.seconds_left()
        while progress < 1:
            left = controller.seconds_left()
            rest = max(_LEAST_STEP_WORK, left - reserve if seconds is None else min(left, seconds * (1 - progress)))
            step = min(_MOST_STEP_WORK, max(_LEAST_STEP_WORK, rest / (1 - progress) / _FEWEST_STEPS))
            spent = controller.spent
            yield self.at(progress), step
            if seconds is None:
                # Time that went on other things is lost to this temperature, and not to the last ones.
                step = max(step, controller.spent - spent)
            progress = 1 if step >= rest else progress + (1 - progress) * step / rest

    def reheated(self, times_cold: float) -> "Temperatures":
        return replace(self, hot=self.cold * times_cold, warm=self.cold * times_cold)

    def learn(self, trace: list[tuple[float, int]], step: int) -> "Temperatures":
        """Move `cold` to where a cooling, given as its temperatures and valid costs, stopped gaining."""
        if not trace:
            return self
        final = trace[-1][1]
        margin = max(2 * step, _COLD_REMAINDER * final)
        stopped = min((temperature for temperature, cost in trace if cost > final + margin), default=self.cold)
        return replace(self, cold=max(min(stopped / 1.3, self.warm / 2), self.frozen))


def measure(controller: Controller, seed: int) -> Temperatures:
    """Cool quickly from no cooling at all, until the search feels the costs."""
    search = controller.search
    frozen, temperature = search.least_step / 12, 4.0 * search.most_cost + search.least_step
    free = _uphill_rates(controller, temperature)
    # Resources and sections are easily changed, so they tell little of when the rest sets.
    kinds = [kind for kind in KINDS if kind not in (CHANGE_RESOURCE, GATHER, CHANGE_SECTION) and free[kind]] or list(
        KINDS
    )
    hot_share, warm_share = _UPHILL_SHARES[seed % len(_UPHILL_SHARES)]
    share, hot, warm, low_samples = 1.0, temperature, temperature, 0
    # One sample can be far too low, so each mark is just below the last sample that is above its share.
    while low_samples < _LOW_SAMPLES and temperature > 6 * frozen:
        temperature = max(temperature / (4 if share > 0.9 else 1.4), 4 * frozen)
        hot, warm = temperature if share > hot_share else hot, temperature if share > warm_share else warm
        share = _uphill_rates(controller, temperature)[kinds].sum() / free[kinds].sum() if free.any() else 1.0
        low_samples = 0 if share > warm_share else low_samples + 1
    return Temperatures(hot, warm, 2 * frozen, frozen)


def _uphill_rates(controller: Controller, temperature: float) -> NDArray[np.float64]:
    """For each kind of move, the share of its tries that raise the cost."""
    tries, uphill = np.zeros(len(KINDS)), np.zeros(len(KINDS))
    while tries.sum() < _SAMPLE_MOVES:
        controller.penalty = 1e3 * (controller.search.most_cost + 1)
        statistics = controller.improve(_SAMPLE_WORK, temperature)
        tries, uphill = tries + statistics.tries, uphill + statistics.uphill
    return uphill / np.maximum(tries, 1)
