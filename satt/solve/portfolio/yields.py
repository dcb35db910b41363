"""What an engine has lately gained for its time, from which its share of the time follows."""

from bisect import bisect_right

_TRIAL = 0.2  # of the time that its first share would give it, during which nothing is expected
_EXACT_TRIAL_SECONDS = 4  # in which RC2 settles many a department without a rise in its bound
_FAIR_GAIN = 0.1  # of the gap, over the latter half of its time
# Powers, by which half is left: of a bound at 90% of the best bound, of a prover's share with a bound at 80% of the
# best cost, and of another engine's with one at 93%.
_LEAD, _NEARNESS, _NEARNESS_TO_IMPROVE = 6, 3, 10
_STALL = 1.5  # times as long as its last gain took, after which a prover's share fades
# RC2 needs a core for each step of the gap at most. So few are within reach, or the fewest with no bound yet.
_FEW_STEPS, _FEWEST_STEPS = 100, 15
_LEAST_MERIT, _MOST_MERIT = 0.1, 3.0


class Yield:
    def __init__(self, planned_seconds: float, is_exact: bool = False) -> None:
        self._is_exact = is_exact
        self._has_restarted = False
        self._trial = max(_TRIAL * planned_seconds, is_exact * min(_EXACT_TRIAL_SECONDS, planned_seconds / 2))
        self._seconds = 0.0
        # At each of these times, its own bound and how much it had taken off the best cost.
        self._times = [0.0]
        self._progress = [(0, 0)]

    def spend(self, seconds: float) -> None:
        self._seconds += seconds

    def prove(self, bound: int) -> None:
        """An exact engine whose bound falls has started again on a fuller model, and is judged afresh."""
        own, saved = self._progress[-1]
        if bound > own:
            self._note(bound, saved)
        elif bound < own and self._is_exact:
            self._has_restarted, self._seconds, self._times, self._progress = True, 0.0, [0.0], [(bound, 0)]

    def gain(self, saving: int) -> None:
        own, saved = self._progress[-1]
        self._note(own, saved + saving)

    def merit(self, best: int, bound: int) -> float:
        """A factor for its share, by how much of the gap it has closed in the latter half of its time."""
        (own, saved), (own_before, saved_before) = self._progress[-1], self._at(self._seconds / 2)
        # A bound counts for little if as much time again would leave it far behind another, or far below the cost.
        foreseen = max(0, own + 2 * (own - own_before))
        lead, height = min(1, foreseen / max(1, bound)) ** _LEAD, min(1, foreseen / max(1, best)) ** 2
        proven = lead * height * (own - own_before) / max(1, best - own)
        gained = proven + (saved - saved_before) / max(1, best - bound, saved)
        least = 1 if self._seconds <= self._trial else self._promise(best, bound, lead)
        return max(_LEAST_MERIT, least, min(_MOST_MERIT, gained / _FAIR_GAIN))

    def _promise(self, best: int, bound: int, lead: float) -> float:
        """The last steps can take long and show nothing, so a small gap keeps an engine some of its share."""
        own, nearness = self._progress[-1][0], min(1, bound / max(1, best))
        reached = own if self._has_restarted else bound
        if self._is_exact and best - reached <= min(_FEW_STEPS, _FEWEST_STEPS + 3 * reached):
            return 1
        if not (self._is_exact or own):
            return nearness**_NEARNESS_TO_IMPROVE
        return lead * min(1, _STALL * self._times[-1] / self._seconds) ** 2 * nearness**_NEARNESS

    def _note(self, bound: int, saved: int) -> None:
        self._times.append(self._seconds)
        self._progress.append((bound, saved))

    def _at(self, seconds: float) -> tuple[int, int]:
        return self._progress[bisect_right(self._times, seconds) - 1]
