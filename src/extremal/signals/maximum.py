"""The running maximum of exact values, with the first time that it is reached."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

from flint import arb

from extremal.errors import UndecidedError
from extremal.numbers.real import Exact, ball, compare, deferred, is_zero


class Candidate(NamedTuple):
    """A value and its time. `time` is None for a limit that is only approached."""

    value: Exact
    time: Exact | None


class Unsearched(NamedTuple):
    """A search was cut short, for a `reason`. From `start` on, `bound` bounds the values."""

    start: arb
    bound: arb
    reason: str


class Supremum(NamedTuple):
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
        maximizers = tuple([Candidate(c.value + offset, c.time) for c in self.maximizers])
        rest = self.unsearched
        if rest is not None and rest.bound.is_finite():
            rest = rest._replace(bound=(rest.bound + ball(offset, 256)).upper())
        return Supremum(maximizers, rest)


class RunningMaximum:
    """Candidates may come in any order. An exact tie goes to the earlier time."""

    def __init__(self, ceiling: int) -> None:
        self.maximizers: list[Candidate] = []
        self._ceiling = ceiling

    def add(self, candidate: Candidate) -> None:
        survivors = []
        for other in self.maximizers:
            order = self._compare(candidate, other)
            if order is None:
                survivors.append(other)
            elif order <= 0:
                return
        self.maximizers = [*survivors, candidate]

    def _compare(self, a: Candidate, b: Candidate) -> int | None:
        try:
            if order := compare(a.value, b.value, self._ceiling):
                return order
            if a.time is None or b.time is None:
                return -1 if a.time is None else 1
            return compare(b.time, a.time, self._ceiling)
        except UndecidedError:
            return None


def largest(suprema: Iterable[Supremum], ceiling: int) -> Supremum:
    """The supremum of the larger of several functions."""
    maximum, rests = RunningMaximum(ceiling), []
    for supremum in suprema:
        if supremum.is_infinite:
            return supremum
        for candidate in supremum.maximizers:
            maximum.add(candidate)
        rests += [supremum.unsearched] if supremum.unsearched else []
    found = Supremum(tuple(maximum.maximizers))
    rests = [rest for rest in rests if not ball(found.value, 256) > rest.bound]
    return Supremum(found.maximizers, union(rests)) if rests else found


def union(rests: list[Unsearched]) -> Unsearched:
    starts, bounds, reasons = zip(*rests, strict=True)
    return Unsearched(min(starts), max(bounds), reasons[0])  # exact numbers have an order
