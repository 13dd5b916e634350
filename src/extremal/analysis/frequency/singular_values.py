"""The peak of the largest singular value of a system with several inputs or outputs.

A number is a singular value at some frequency exactly when a polynomial in x has a positive root.
That polynomial is the characteristic one of Boyd and Balakrishnan's Hamiltonian matrix, and the
search below is their iteration, with each step proved.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import pairwise
from typing import TypeAlias

from flint import arb, fmpq

from extremal.analysis.frequency.axis import (
    AxisFunction,
    Extended,
    Peak,
    inner_product,
    largest,
    maximizers,
)
from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.positive_roots import between, positive_roots
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import ZERO, Exact, accurate_ball, ball, deferred, sign
from extremal.signals.routh import axis_parts

_Interval: TypeAlias = tuple[arb, arb]
_Matrix: TypeAlias = list[list[Polynomial]]


def largest_singular_value(
    channels: Sequence[Sequence[AxisFunction]], accuracy: int, budget: Budget
) -> Peak:
    """The supremum of its square over x in [0, inf], to `accuracy` bits."""
    if poles := [found[0] for row in channels for g in row if (found := g.poles())]:
        finite = [x for x in poles if x is not None]
        return Peak(None, [-largest([-x for x in finite]) if finite else None])
    return _LevelSets(_characteristic(channels), accuracy, budget).peak()


def _total(terms: Iterable[Polynomial]) -> Polynomial:
    return sum(terms, Polynomial())


def _characteristic(channels: Sequence[Sequence[AxisFunction]]) -> list[Polynomial]:
    """det(v I - G* G) times a polynomial without a root x >= 0, by powers of v."""
    common = _common_multiple(g.denominator for row in channels for g in row)
    rows = [[g.numerator * (common // g.denominator) for g in row] for row in channels]
    if len(rows) > len(rows[0]):
        rows = [list(column) for column in zip(*rows, strict=True)]
    mirrored = [[p.compose(Polynomial([0, -1])) for p in row] for row in rows]
    gram = [[_dot(a, b) for b in mirrored] for a in rows]
    # Newton's identities give the coefficients from the traces of the powers.
    columns, size = list(zip(*gram, strict=True)), len(gram)
    power, traces = gram, [_total(gram[k][k] for k in range(size))]
    for k in range(2, size + 1):
        traces.append(_total(map(_dot, power, columns)))
        if k < size:
            power = [[_dot(row, column) for column in columns] for row in power]
    traces = [axis_parts(trace)[0] for trace in traces]
    descending = [Polynomial([1])]
    for k in range(1, size + 1):
        descending.append(_dot(descending[::-1], traces[:k]).scaled(-1 / (ZERO + k)))
    bottom = inner_product(common, common)
    # Coefficient k is over bottom^k, most of which cancels.
    tops, bottoms = [], []
    for k, c in enumerate(descending):
        while k > 1 and (division := divmod(c, bottom))[1].degree < 0:  # cheaper than the gcd
            c, k = division[0], k - 1
        shared = c.gcd(power_of_bottom := bottom**k)
        tops.append(c // shared)
        bottoms.append(power_of_bottom // shared)
    multiple = _common_multiple(bottoms)
    return [top * (multiple // under) for top, under in zip(tops, bottoms, strict=True)][::-1]


def _common_multiple(polynomials: Iterable[Polynomial]) -> Polynomial:
    def joined(found: Polynomial, p: Polynomial) -> Polynomial:
        # Channels usually share their denominator, and a gcd is slow to see that.
        return found if (found - p).degree < 0 else found * (p // p.gcd(found))

    return reduce(joined, polynomials)


def _dot(left: Iterable[Polynomial], right: Iterable[Polynomial]) -> Polynomial:
    return _total(a * b for a, b in zip(left, right, strict=True))


class _LevelSets:
    def __init__(self, ascending: list[Polynomial], accuracy: int, budget: Budget) -> None:
        self._ascending, self._accuracy, self._budget = ascending, accuracy, budget
        self._bits = 2 * accuracy + 32  # near a peak, the value's error is the square of x's

    def _value(self, x: Extended) -> Exact:
        """The square of the largest singular value."""
        degree = self._ascending[-1].degree
        p = Polynomial(c[degree] if x is None else c(x) for c in self._ascending)
        return [ZERO, *positive_roots(p, self._budget)][-1]

    def _crossings(self, level: Exact, low: arb, high: arb) -> list[Exact]:
        """Each x at which a singular value that is not constant meets the level."""
        terms = self._ascending
        while (p := _total(c.scaled(level**k) for k, c in enumerate(terms))).degree < 0:
            terms = [c.scaled(ZERO + k) for k, c in enumerate(terms)][1:]
        return list(positive_roots(p, self._budget, low, high))

    def _above(self, level: Exact, within: list[_Interval]) -> list[tuple[_Interval, Exact]]:
        """Intervals that cover the part above the level, each with a value from that part."""
        found = []
        for low, high in within:
            cuts = [ball(x, self._bits) for x in self._crossings(level, low, high)]
            for left, right in pairwise([low, *cuts, high]):
                with working_precision(self._bits):
                    sample = between(left.upper(), right.lower(), 0.5)
                    interval = (left.lower(), right.upper())
                if not left < sample < right:
                    raise UndecidedError("two crossings of a level could not be told apart")
                if sign((value := self._value(sample.fmpq())) - level) > 0:
                    found.append((interval, value))
        return found

    def peak(self) -> Peak:
        whole = (arb(0), arb.pos_inf())
        ends: list[Extended] = [ZERO, None]
        values = [self._value(x) for x in ends]
        best = maximizers(values, self._budget.bits)
        if len(best) > 1:
            raise UndecidedError("the values at the two ends could not be told apart")
        level, end = values[best[0]], ends[best[0]]
        # A few samples give a higher level to start from, which has fewer crossings.
        sampled = largest([self._value(fmpq(8) ** k) for k in range(-4, 5)])
        is_higher = ball(sampled, BASE_BITS) > ball(level, BASE_BITS)
        if not (above := [(whole, sampled)] if is_higher else self._above(level, [whole])):
            # A singular value that meets the level, and is not above it, is the largest one.
            touches = [] if end is not None else self._crossings(level, *whole)
            return Peak(level, touches[:1] or [end])
        while True:
            # These intervals hold every place of the peak, as each level is below it.
            intervals = [interval for interval, _ in above]
            reached = accurate_ball(largest([value for _, value in above]), self._bits)
            with working_precision(self._bits):
                tolerance = arb((1, -self._accuracy - 2))
                low, high = reached.lower(), (reached * (1 + tolerance)).upper()
                is_narrow = all(b - a < a * tolerance for a, b in intervals)
                level = (low - low * arb((1, 16 - self._bits))).lower().fmpq()
            self._bits += 32
            if is_narrow and not self._above(high.fmpq(), intervals):
                return Peak(_within(low, high), [_within(a, b) for a, b in intervals])
            above = self._above(level, intervals)


def _within(low: arb, high: arb) -> Exact:
    return deferred(lambda _: low.union(high))
