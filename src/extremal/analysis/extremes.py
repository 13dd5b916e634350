"""Maximum, minimum and peak of a response, from the suprema of its deviation from a constant."""

from __future__ import annotations

from extremal.budget import Budget
from extremal.numbers.real import Exact
from extremal.signals.continuous import ContinuousResponse
from extremal.signals.lasting import signal_supremum
from extremal.signals.maximum import Supremum, largest
from extremal.signals.response import Response
from extremal.signals.supremum import supremum


class Extremes:
    """By direction d: `beyond` is sup(d (f - constant)), and `highest` is sup(d f).

    Keeping the constant out keeps a tiny deviation from it accurate.
    """

    def __init__(self, constant: Exact, above: Supremum, below: Supremum, ceiling: int) -> None:
        self.beyond = {1: above, -1: below}
        self.highest = {1: above.plus(constant), -1: below.plus(-constant)}
        self._ceiling = ceiling

    @staticmethod
    def of_decaying(constant: Exact, deviation: Response, budget: Budget) -> Extremes:
        above = supremum(deviation, 1, budget.renewed())
        return Extremes(constant, above, supremum(deviation, -1, budget.renewed()), budget.bits)

    @staticmethod
    def of_signal(constant: Exact, deviation: ContinuousResponse, budget: Budget) -> Extremes:
        """As `of_decaying`, for a deviation that may also grow or go on oscillating."""
        above, below = (signal_supremum(deviation, side, budget.renewed()) for side in (1, -1))
        return Extremes(constant, above, below, budget.bits)

    def peak(self) -> Supremum:
        """sup |f|."""
        return largest(self.highest.values(), self._ceiling)
