"""The running maximum of exact values, with the first time that it is reached."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce

from flint import arb

from extremal.errors import UndecidedError
from extremal.numbers.real import Exact, ball, deferred, sign
from extremal.signals.zeros import Zero

_MAX_RIVALS = 6


@dataclass(frozen=True, slots=True)
class Candidate:
    """A value and its time. `time` is None for a limit that is only approached."""

    value: Exact
    time: Exact | None
    zero: Zero | None = None


@dataclass(frozen=True, slots=True)
class Supremum:
    """The largest of the `maximizers`: one, unless values could not be told apart.

    No maximizers means that the supremum is infinite. If the search was cut short, `open_from` is
    the first time not covered, `open_bound` bounds the values from there on, and `reason` says why.
    """

    maximizers: tuple[Candidate, ...]
    open_from: arb | None = None
    open_bound: arb | None = None
    reason: str | None = None

    @property
    def is_infinite(self) -> bool:
        return not self.maximizers

    @property
    def value(self) -> Exact:
        """The largest value found: the supremum, if it is finite and the search was finished."""
        values = [leader.value for leader in self.maximizers]
        if len(values) == 1:
            return values[0]
        return deferred(lambda bits: reduce(arb.max, [ball(v, bits) for v in values]))

    def mapped(self, offset: Exact) -> Supremum:
        """The supremum of the same function plus `offset`."""
        maximizers = tuple(Candidate(c.value + offset, c.time, c.zero) for c in self.maximizers)
        bound = self.open_bound
        if bound is not None and bound.is_finite():
            bound = (bound + ball(offset, 256)).upper()
        return Supremum(maximizers, self.open_from, bound, self.reason)


class RunningMaximum:
    """Candidates may come in any order. An exact tie goes to the earlier time."""

    def __init__(self, ceiling: int) -> None:
        self.maximizers: list[Candidate] = []
        self._ceiling = ceiling

    def enter(self, candidate: Candidate) -> None:
        survivors = []
        for leader in self.maximizers:
            order = self._compare(candidate, leader)
            if order is None:
                survivors.append(leader)
            elif order <= 0:
                return
        self.maximizers = [*survivors, candidate]

    @property
    def is_crowded(self) -> bool:
        return len(self.maximizers) > _MAX_RIVALS

    def _compare(self, a: Candidate, b: Candidate) -> int | None:
        try:
            if order := sign(a.value - b.value, self._ceiling):
                return order
            if a.time is None or b.time is None:
                return -1 if a.time is None else 1
            return sign(b.time - a.time, self._ceiling)
        except UndecidedError:
            return None

    def beats(self, bound: arb, bits: int = 256) -> bool:
        """Whether a leader is certainly above the exact `bound`, judged at up to `bits`."""
        for leader in self.maximizers:
            value = ball(leader.value, 64)
            if value > bound or (value.contains(bound) and ball(leader.value, bits) > bound):
                return True
        return False

    def nearly_reaches(self, bound: arb, bits: int) -> bool:
        """Whether a leader is so close to `bound` that rounding at `bits` may be all the gap."""
        slack = arb(0, abs(bound) * arb((1, 32 - bits)))
        return (
            bound.is_finite()
            and not slack.is_zero()
            and any(
                ball(leader.value, 64).overlaps(bound + slack)
                and ball(leader.value, bits).overlaps(bound + slack)
                for leader in self.maximizers
            )
        )
