"""How the search divides its work among the kinds of move, and what it minimises, in each of its phases."""

from collections.abc import Mapping
from typing import NamedTuple

from satt.solve.engines.local.layout import (
    BLOCK_CHAIN,
    CHANGE,
    CHANGE_RESOURCE,
    CHANGE_SECTION,
    EJECT,
    GATHER,
    LONG_CHAIN,
    REINSERT,
    SHORT_CHAIN,
    SWAP,
)
from satt.solve.engines.local.packing import Array

_FAIR_BLOCK_YIELD = 0.3  # of single meetings', which earns blocks their whole share
_LEAST_BLOCK_FACTOR = 0.05
_FADING = 0.98


class MoveMix(NamedTuple):
    """A run minimises `cost_weight` x cost + penalty x violations + `weighting` x the weights of the conflicts.

    `shares` divide the work among the kinds of move. While there is a violation, `focus` percent of the moves start
    from one. New times may raise the cost only `slack` times as much as new resources may.
    """

    shares: Mapping[int, float]
    focus: int = 20
    cost_weight: float = 1
    weighting: float = 0
    slack: float = 1


IMPROVING = MoveMix(
    {
        CHANGE: 15,
        SWAP: 3,
        SHORT_CHAIN: 15,
        LONG_CHAIN: 45,
        BLOCK_CHAIN: 50,
        EJECT: 7,
        CHANGE_RESOURCE: 12,
        GATHER: 3,
        CHANGE_SECTION: 25,
    }
)
# For times that are as good as they can be, and only lack good resources.
ASSIGNING_RESOURCES = MoveMix({**IMPROVING.shares, EJECT: 30, CHANGE_RESOURCE: 25, GATHER: 50}, slack=0.6)
# Constraint weighting: the rest learns to give way to the constraints that are hard to meet. Kempe chains suit full
# weeks, ejection chains suit limits on a day, and reinsertion suits scarce rooms and classes that many attend.
_REPAIR_SHARES = {CHANGE: 10, SWAP: 1, SHORT_CHAIN: 40, CHANGE_RESOURCE: 4, GATHER: 1, CHANGE_SECTION: 10}
REPAIRS = tuple(
    MoveMix({**_REPAIR_SHARES, **shares}, focus=90, cost_weight=0, weighting=0.2)
    for shares in (
        {LONG_CHAIN: 40, EJECT: 10},
        {LONG_CHAIN: 40, EJECT: 10, REINSERT: 2},
        {LONG_CHAIN: 10, EJECT: 40},
    )
)


class BlockYield:
    """Blocks move well where days are loosely filled, and seldom where they are full. Their share follows from that."""

    def __init__(self) -> None:
        # For chains of blocks and of single meetings, the moves that lately went uphill for each unit of work.
        self._blocks = self._singles = 0.0

    def learn(self, uphill: Array, shares: Array) -> None:
        if shares[BLOCK_CHAIN] and shares[LONG_CHAIN]:
            self._blocks = _FADING * self._blocks + uphill[BLOCK_CHAIN] / shares[BLOCK_CHAIN]
            self._singles = _FADING * self._singles + uphill[LONG_CHAIN] / shares[LONG_CHAIN]

    @property
    def factor(self) -> float:
        ratio = self._blocks / (_FAIR_BLOCK_YIELD * self._singles) if self._singles else 1
        return min(1, max(_LEAST_BLOCK_FACTOR, ratio**2))
