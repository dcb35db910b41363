"""What an engine has lately gained for its time, from which its share of the time follows."""

from bisect import bisect_right

_TRIAL = 0.2  # of the time that its first share would give it, during which nothing is expected
_FAIR_GAIN = 0.1  # of the gap, over the latter half of its time
_NEARNESS = 3  # a bound at 80% of the best cost keeps half of its share
_STALL = 1.5  # times as long as its last gain took, after which that share fades
# RC2 needs a core for each step of the gap at most. So few are within reach, or the fewest with no bound yet.
_FEW_STEPS, _FEWEST_STEPS = 100, 15
_LEAST_MERIT, _MOST_MERIT = 0.1, 3.0


class Yield:
    def __init__(self, planned_seconds: float, is_exact: bool = False) -> None:
        self._is_exact = is_exact
        self._trial = _TRIAL * planned_seconds
        self._seconds = 0.0
        # At each of these times, its own bound and how much it had taken off the best cost.
        self._times = [0.0]
        self._progress = [(0, 0)]

    def spend(self, seconds: float) -> None:
        self._seconds += seconds

    def prove(self, bound: int) -> None:
        own, saved = self._progress[-1]
        if bound > own:
            self._note(bound, saved)

    def gain(self, saving: int) -> None:
        own, saved = self._progress[-1]
        self._note(own, saved + saving)

    def merit(self, best: int, bound: int) -> float:
        """A factor for its share. A bound that is far behind another engine's counts for little.

        The last step of a proof can take long and show nothing, so a bound near the best cost keeps its share a while.
        """
        (own, saved), (own_before, saved_before) = self._progress[-1], self._at(self._seconds / 2)
        proven = (own - own_before) / max(1, best - own) * (own / max(1, bound, own)) ** (2 * _NEARNESS)
        gained = proven + (saved - saved_before) / max(1, best - bound, saved)
        is_within_reach = self._is_exact and best - bound <= min(_FEW_STEPS, _FEWEST_STEPS + 3 * bound)
        patience = min(1, _STALL * self._times[-1] / self._seconds) ** 2 if self._seconds else 1
        nearness = 1 if is_within_reach else ((own or bound) / max(1, best, own)) ** _NEARNESS
        least = 1 if self._seconds < self._trial else max(_LEAST_MERIT, patience * nearness)
        return max(least, min(_MOST_MERIT, gained / _FAIR_GAIN))

    def _note(self, bound: int, saved: int) -> None:
        self._times.append(self._seconds)
        self._progress.append((bound, saved))

    def _at(self, seconds: float) -> tuple[int, int]:
        return self._progress[bisect_right(self._times, seconds) - 1]
