"""Temperatures, measured on the model itself."""

from dataclasses import dataclass, replace
from math import exp, log

from satt.solve.search.layout import GATHER, KINDS, RELANE
from satt.solve.search.runner import Runner

_PROBE = 0.001
_PROBE_MOVES = 3000
# Hot is where moves climb this often, against how often they do with no cooling at all.
_HOT_CLIMBING = 0.6
# Cold is where all that is left to gain is this share of the cost, or a couple of steps.
_COLD_REMAINDER = 0.002
_TAIL_PACE = 4


@dataclass(frozen=True)
class Range:
    """A cooling is geometric from `hot` to `cold`, and from there to `frozen` at a quicker pace."""

    hot: float
    cold: float
    frozen: float

    def at(self, progress: float) -> float:
        main, tail = log(self.hot / self.cold), log(self.cold / self.frozen)
        way = progress * (main + tail / _TAIL_PACE)
        return self.hot / exp(way if way < main else main + (way - main) * _TAIL_PACE)

    def learn(self, trace: list[tuple[float, int]], step: int) -> "Range":
        """Move `cold` to where a cooling, as its temperatures and valid costs, stopped gaining."""
        if not trace:
            return self
        final = trace[-1][1]
        margin = max(2 * step, _COLD_REMAINDER * final)
        stopped = min((temperature for temperature, cost in trace if cost > final + margin), default=self.cold)
        return replace(self, cold=min(max(stopped / 1.3, self.frozen), self.hot / 2))


def measure(runner: Runner) -> Range:
    """Cool quickly from no cooling at all, until the walk starts to feel the costs."""
    walker = runner.walker
    frozen, temperature = walker.least_step / 12, 4.0 * walker.most_cost + 1
    free = _climbing(runner, temperature)
    # Lanes are easily changed, so they tell little of when the rest sets.
    kinds = [kind for kind in KINDS if kind not in (RELANE, GATHER) and free[kind]] or list(KINDS)
    share = 1.0
    while share > _HOT_CLIMBING and temperature > 8 * frozen:
        temperature /= 4 if share > 0.9 else 1.5
        climbing = _climbing(runner, temperature)
        share = sum(climbing[kind] for kind in kinds) / (sum(free[kind] for kind in kinds) or 1)
    return Range(max(temperature, 4 * frozen), 2 * frozen, frozen)


def _climbing(runner: Runner, temperature: float) -> list[float]:
    """For each kind of move, the share of all moves that are of it and raise the cost."""
    moves, climbs = 0, [0] * len(KINDS)
    while moves < _PROBE_MOVES:
        runner.penalty = 1e3 * (runner.walker.most_cost + 1)
        stretch = runner.improve(_PROBE, temperature)
        moves, climbs = moves + stretch.moves, [sum(each) for each in zip(climbs, stretch.climbs, strict=True)]
    return [count / moves for count in climbs]
