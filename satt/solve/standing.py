"""What is known of one model so far, and the news that changes it."""

from dataclasses import dataclass
from typing import NamedTuple

from satt.ground.primitives import Assignment


class News(NamedTuple):
    """What an engine found out about one part."""

    part: int
    best: tuple[int, Assignment] | None = None
    bound: int = 0
    refuted: bool = False
    hint: Assignment | None = None


@dataclass
class Standing:
    best: tuple[int, Assignment] | None = None
    bound: int = 0
    refuted: bool = False
    hint: Assignment | None = None

    @property
    def settled(self) -> bool:
        return self.refuted or (self.best is not None and self.best[0] <= self.bound)

    def take(self, news: News) -> bool:
        """Whether the news was any."""
        before = (self.best, self.bound, self.refuted, self.hint)
        if news.best is not None and (self.best is None or news.best[0] < self.best[0]):
            self.best = news.best
        self.bound = max(self.bound, news.bound)
        self.refuted |= news.refuted
        if news.hint is not None:
            self.hint = news.hint
        return before != (self.best, self.bound, self.refuted, self.hint)
