"""The running maximum of exact values, with the first time that it is reached."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from flint import arb

from extremal.errors import UndecidedError
from extremal.numbers.real import Exact, ball, compare, deferred, is_zero


@dataclass(slots=True)
class Candidate:
    """A value and its time. `time` is None for a limit that is only approached."""

    value: Exact
    time: Exact | None


class Unsearched(NamedTuple):
    """A search was cut short, for a `reason`. From `start` on, `bound` bounds the values."""

    start: arb
    bound: arb
    reason: str


@dataclass(slots=True)
class Supremum:
    """The largest of the `maximizers`: one, unless values could not be told apart.

    No maximizer means that the supremum is infinite.
    """

    maximizers: tuple[Candidate, ...]
    unsearched: Unsearched | None = None

    @property
    def is_infinite(self) -> bool:
        return not self.maximizers

    @property
    def value(self) -> Exact:
        """The largest value found: the supremum, if it is finite and the search was finished."""
        if len(self.maximizers) == 1:
            return self.maximizers[0].value
        values = [candidate.value for candidate in self.maximizers]
        return deferred(lambda bits: reduce(arb.max, [ball(v, bits) for v in values]))

    def plus(self, offset: Exact) -> Supremum:
        """The supremum of the same function plus `offset`."""
        if is_zero(offset):
            return self
        maximizers: tuple[Candidate, ...] = ()
        for candidate in self.maximizers:
            maximizers += (Candidate(candidate.value + offset, candidate.time),)
        rest = self.unsearched
        if rest is not None and rest.bound.is_finite():
            rest = rest._replace(bound=(rest.bound + ball(offset, 256)).upper())
        return Supremum(maximizers, rest)


def with_candidate(
    maximizers: tuple[Candidate, ...], candidate: Candidate, ceiling: int
) -> tuple[Candidate, ...]:
    """The running maximum. Candidates may come in any order, and a tie goes to the earlier time."""
    survivors: tuple[Candidate, ...] = ()
    for other in maximizers:
        try:
            order = compare(candidate.value, other.value, ceiling)
            if (order or _compare_times(candidate.time, other.time, ceiling)) <= 0:
                return maximizers
        except UndecidedError:
            survivors += (other,)
    return (*survivors, candidate)


def _compare_times(a: Exact | None, b: Exact | None, ceiling: int) -> int:
    """1 if the time `a` is the earlier, and -1 if `b` is. None is later than any time."""
    if a is None or b is None:
        return -1 if a is None else 1
    return compare(b, a, ceiling)


def largest(suprema: Iterable[Supremum], ceiling: int) -> Supremum:
    """The supremum of the larger of several functions."""
    maximizers: tuple[Candidate, ...] = ()
    rests = []
    for supremum in suprema:
        if supremum.is_infinite:
            return supremum
        for candidate in supremum.maximizers:
            maximizers = with_candidate(maximizers, candidate, ceiling)
        if supremum.unsearched is not None:
            rests.append(supremum.unsearched)
    found = Supremum(maximizers)
    rests = [rest for rest in rests if not ball(found.value, 256) > rest.bound]
    return Supremum(maximizers, union(rests)) if rests else found


def union(rests: list[Unsearched]) -> Unsearched:
    starts, bounds, reasons = zip(*rests, strict=True)
    return Unsearched(min(starts), max(bounds), reasons[0])  # exact numbers have an order
