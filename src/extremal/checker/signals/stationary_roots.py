"""Roots at which the time t = 1 of an extremum is stationary, by Krawczyk's test on discs.

With M the characteristic polynomial, the condition is that for each root z the function with the
transform 1/((s - z) M) has the slope 0 at t = 1. That slope is a divided difference of s e^s.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.ball import Ball, exponential
from extremal.checker.workspace import ROUGH_BITS, InconclusiveError, spend


def _divided_difference(nodes: Sequence[Ball], counts: Sequence[int]) -> Ball:
    """Of s e^s: the sum of its residues over the product of the (s - node)^count."""
    result = Ball.of(0, nodes[0].bits)
    for i, (z, count) in enumerate(zip(nodes, counts, strict=True)):
        spend(20 * sum(counts) * count * (1 + z.bits // 512))
        series = [(z + k) / math.factorial(k) for k in range(count)]
        for k, other in enumerate(nodes):
            for _ in range(counts[k] * (k != i)):
                series = poly.series_quotient(series, [z - other, Ball.of(1, z.bits)])
        result += series[-1] * exponential(z)
    return result


def _approximate_inverse(matrix: list[list[Ball]]) -> list[list[Ball]]:
    size, bits = len(matrix), matrix[0][0].bits
    rows = [
        [*row, *(Ball.of(int(i == k), bits) for k in range(size))] for i, row in enumerate(matrix)
    ]
    for k in range(size):
        rows[k:] = sorted(
            rows[k:], key=lambda row: -math.inf if row[k].is_zero() else row[k].size(), reverse=True
        )
        lead = [(x / rows[k][k].centre()).centre() for x in rows[k]]
        rows = [[(x - y * row[k]).centre() for x, y in zip(row, lead, strict=True)] for row in rows]
        rows[k] = lead
    return [row[size:] for row in rows]


class StationarySolution:
    """The solution near a guess at each distinct root, conjugates included.

    Each is an unknown of its own. The conjugate of a solution is one too, so `mirror`, which gives
    the place of each root's conjugate, holds for the only solution in symmetric discs.
    """

    def __init__(self, guess: list[Ball], counts: list[int], mirror: list[int]) -> None:
        self.counts, self.mirror = counts, mirror
        self._centre = self._best = self._polished(guess, ROUGH_BITS)
        self._reach = Ball.of(Fraction(1, 2**60), ROUGH_BITS)
        if not self.is_only_solution_within(self._reach):
            raise InconclusiveError("no stationary solution was proved near these roots")
        self.balls = cache(self._balls)

    def _raised(self, *places: int) -> list[int]:
        return [count + places.count(k) for k, count in enumerate(self.counts)]

    def _jacobian(self, z: list[Ball]) -> list[list[Ball]]:
        places = range(len(z))
        return [
            [_divided_difference(z, self._raised(i, k)) * self._raised(i)[k] for k in places]
            for i in places
        ]

    def _step(self, z: list[Ball]) -> tuple[list[list[Ball]], list[Ball]]:
        inverse = _approximate_inverse(self._jacobian(z))
        values = [_divided_difference(z, self._raised(i)) for i in range(len(z))]
        return inverse, [_dot(row, values) for row in inverse]

    def _polished(self, z: list[Ball], bits: int) -> list[Ball]:
        z = [x.centre(bits) for x in z]
        for _ in range(bits.bit_length() + 8):
            steps = self._step(z)[1]
            z = [(x - step).centre() for x, step in zip(z, steps, strict=True)]
            if all(step.size() < -bits // 2 for step in steps):
                break
        return [
            x.real if k == i else x if i < k else z[k].conjugate()
            for i, (x, k) in enumerate(zip(z, self.mirror, strict=True))
        ]

    def _has_one_solution(self, centre: list[Ball], radius: Ball) -> bool:
        """z - Y f(z) maps the discs of that radius strictly into themselves, as a contraction."""
        inverse, steps = self._step(centre)
        columns = list(zip(*self._jacobian([z.widened(radius) for z in centre]), strict=True))
        for i, (row, step) in enumerate(zip(inverse, steps, strict=True)):
            errors = [abs(_dot(row, column) - int(i == k)) for k, column in enumerate(columns)]
            if (sum(errors[1:], errors[0]) * radius + abs(step) - radius).sign() >= 0:
                return False
        return True

    def is_only_solution_within(self, distance: Ball) -> bool:
        """Within that distance of it in the real and the imaginary part of every root."""
        return self._has_one_solution(
            self._centre, ((distance * 3).shifted(-1) + self._reach * 2).upper()
        )

    def _balls(self, bits: int) -> list[Ball]:
        centre, radius = self._polished(self._best, bits + 96), Ball(1, 0, 0, -bits, bits + 96)
        is_the_same = all(
            (abs(a - b) + radius - self._reach).sign() < 0
            for a, b in zip(centre, self._centre, strict=True)
        )
        if not (is_the_same and self._has_one_solution(centre, radius)):
            raise InconclusiveError("the stationary solution could not be refined")
        self._best = centre
        return [z.widened(radius) for z in centre]


def _dot(a: Sequence[Ball], b: Sequence[Ball]) -> Ball:
    return sum((x * y for x, y in zip(a[1:], b[1:], strict=True)), a[0] * b[0])
