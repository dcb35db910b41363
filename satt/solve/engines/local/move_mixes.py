"""How the search divides its work among the kinds of move, and what it minimises, in each of its phases."""

from collections.abc import Mapping
from typing import NamedTuple

from satt.solve.engines.local.layout import (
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
    {CHANGE: 15, SWAP: 3, SHORT_CHAIN: 15, LONG_CHAIN: 45, EJECT: 7, CHANGE_RESOURCE: 12, GATHER: 3, CHANGE_SECTION: 25}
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
