"""Maximum, minimum and peak of a signal, from the suprema of its deviation."""

from extremal.numbers.budget import Budget
from extremal.numbers.real import ZERO
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.isolator import RootIsolator
from extremal.signals.maximum import Candidate, RunningMaximum, Supremum
from extremal.signals.supremum import supremum


class Extremes:
    """`above` is sup(f - c) and `below` is sup(c - f), where c is the constant term of f.

    Keeping c out keeps a tiny deviation from it accurate.
    """

    def __init__(self, signal: ExponentialPolynomial, budget: Budget) -> None:
        self.constant = signal.polynomial_part[0]
        self._ceiling = budget.bits
        deviation = signal.deviation
        self.slopes = None if deviation.is_zero else RootIsolator(deviation.derivative)
        if self.slopes is None:
            self.above = self.below = Supremum((Candidate(ZERO, ZERO),))
        else:
            self.above = supremum(deviation, 1, self.slopes, budget.renewed())
            self.below = supremum(deviation, -1, self.slopes, budget.renewed())

    def highest(self, direction: int) -> Supremum:
        """sup(direction * f)."""
        return (self.above if direction > 0 else self.below).mapped(self.constant * direction)

    def peak(self) -> Supremum:
        """sup |f|."""
        sides = [self.highest(1), self.highest(-1)]
        if any(side.is_infinite for side in sides):
            return Supremum(())
        contest = RunningMaximum(self._ceiling)
        for side in sides:
            for leader in side.maximizers:
                contest.enter(leader)
        unsettled = [
            (side.open_from, side.open_bound, side.reason)
            for side in sides
            if side.open_from is not None
            and side.open_bound is not None
            and not contest.beats(side.open_bound)
        ]
        if not unsettled:
            return Supremum(tuple(contest.maximizers))
        # These are exact numbers, so they have an order.
        starts, bounds, reasons = zip(*unsettled, strict=True)
        return Supremum(tuple(contest.maximizers), min(starts), max(bounds), reasons[0])
