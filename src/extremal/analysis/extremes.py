"""Maximum, minimum and peak of a response, from the suprema of its deviation from a constant."""

from __future__ import annotations

from extremal.numbers.budget import Budget
from extremal.numbers.real import Exact
from extremal.signals.continuous import ContinuousResponse
from extremal.signals.lasting import signal_supremum
from extremal.signals.maximum import Supremum, largest
from extremal.signals.response import Response
from extremal.signals.supremum import supremum


class Extremes:
    """`above` is sup(f - constant) and `below` is sup(constant - f).

    Keeping the constant out keeps a tiny deviation from it accurate.
    """

    def __init__(self, constant: Exact, above: Supremum, below: Supremum, ceiling: int) -> None:
        self.above, self.below, self._ceiling = above, below, ceiling
        self._highest = {1: above.plus(constant), -1: below.plus(-constant)}

    @staticmethod
    def of_decaying(constant: Exact, deviation: Response, budget: Budget) -> Extremes:
        above, below = (supremum(deviation, side, budget.renewed()) for side in (1, -1))
        return Extremes(constant, above, below, budget.bits)

    @staticmethod
    def of_signal(constant: Exact, deviation: ContinuousResponse, budget: Budget) -> Extremes:
        """As `of_decaying`, for a deviation that may also grow or go on oscillating."""
        above, below = (signal_supremum(deviation, side, budget.renewed()) for side in (1, -1))
        return Extremes(constant, above, below, budget.bits)

    def beyond(self, direction: int) -> Supremum:
        """sup(direction * (f - constant))."""
        return self.above if direction > 0 else self.below

    def highest(self, direction: int) -> Supremum:
        """sup(direction * f)."""
        return self._highest[direction]

    def peak(self) -> Supremum:
        """sup |f|."""
        return largest(self._highest.values(), self._ceiling)
