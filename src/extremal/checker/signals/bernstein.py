"""A polynomial that follows a signal over one interval, with proved errors, in Bernstein form.

A polynomial lies between its least and greatest Bernstein coefficient, and its slope between
their differences. That, on integers, is all that the search for zeros uses.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from operator import add

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.ball import Ball, exponential, larger
from extremal.checker.signals.exponential_polynomial import ExponentialSum
from extremal.checker.workspace import ImpreciseError, precisions, spend

_REACH = 8  # a mode e^(zu), 0 <= u <= 1, is expanded if |z| is below this, and else only bounded
_GROWTH = 2981  # more than e^_REACH
_ACCURACY = 48  # bits, against the largest coefficient


@dataclass(frozen=True)
class BernsteinModel:
    """On 0 <= u <= 1, a function with the signal's signs is within `error` of this polynomial.

    Its derivative by u is within `slope_error` of the polynomial's.
    """

    coefficients: list[int]
    error: int
    slope_error: int

    def sign(self) -> int:
        """The sign on the whole interval, or 0 if that isn't proved."""
        return (min(self.coefficients) > self.error) - (max(self.coefficients) < -self.error)

    def crosses_once(self) -> int:
        """The sign at the far end, if the function is proved monotone with a zero inside."""
        first, last = self.coefficients[0], self.coefficients[-1]
        if min(first, last) >= -self.error or max(first, last) <= self.error:
            return 0
        side, degree = (1 if last > 0 else -1), len(self.coefficients) - 1
        least = min(side * (b - a) for a, b in pairwise(self.coefficients))
        return side if least * degree > self.slope_error else 0

    def brackets(
        self, start: Fraction, end: Fraction, depth: int
    ) -> Iterator[tuple[Fraction, Fraction, int]]:
        """The parts that may hold a zero, each with the sign after its only one, or else 0."""
        if self.sign():
            return
        if (after := self.crosses_once()) or not depth:
            yield start, end, after
            return
        (left, right), middle = self.halves(), (start + end) / 2
        yield from left.brackets(start, middle, depth - 1)
        yield from right.brackets(middle, end, depth - 1)

    def halves(self) -> tuple[BernsteinModel, BernsteinModel]:
        """De Casteljau's subdivision, scaled by 2^degree to stay exact."""
        row, degree = self.coefficients, len(self.coefficients) - 1
        spend(degree * degree // 32)
        left, right = [], []
        for level in range(degree, -1, -1):
            left.append(row[0] << level)
            right.append(row[-1] << level)
            row = list(map(add, row, row[1:]))
        errors = self.error << degree, self.slope_error << degree
        return BernsteinModel(left, *errors), BernsteinModel(right[::-1], *errors)


def model(f: ExponentialSum, start: Fraction, end: Fraction) -> BernsteinModel | None:
    """A model of f(t) e^(-rt) for a suitable r, or None if the interval is too long for one.

    From start = 0 it is also divided by the power of t with which f begins.
    """
    for bits in precisions(f.bits):
        f.bits = bits
        with suppress(ImpreciseError):
            return _model(f, Ball.of(start, bits), Ball.of(end - start, bits))
    raise AssertionError


def _model(f: ExponentialSum, start: Ball, width: Ball) -> BernsteinModel | None:
    bits, table = start.bits, f.table(start.bits)
    rate = table[0][0].upper()
    for root, _ in table[1:]:
        rate = larger(rate, root)
    exponents = [(root - rate) * width for root, _ in table]
    if any(z.rad and z.exp + z.rad.bit_length() > max(0, z.size()) - 64 for z in exponents):
        raise ImpreciseError
    near = [(abs(z) - _REACH).sign() < 0 for z in exponents]
    if not any(near):
        return None

    expanded, bound, slope_bound = [], Ball.of(0, bits), Ball.of(0, bits)
    for (root, p), z, is_near in zip(table, exponents, near, strict=True):
        factor, sizes = exponential((root - rate) * start), []
        for coefficient in poly.taylor(p, start, len(p)):
            sizes.append(coefficient * factor)
            factor *= width
        if is_near:
            expanded += [(power, size, z) for power, size in enumerate(sizes)]
        else:  # |e^(zu)| <= 1, since `rate` is at least every real part
            most = sum(map(abs, sizes), Ball.of(0, bits))
            bound, slope_bound = bound + most, slope_bound + most * (abs(z) + len(p))
    if start.is_zero() and not all(near):
        return None

    unit = max(size.size() for _, size, _ in expanded if not size.is_zero()) - bits + 16
    if not bound.is_zero() and bound.size() > unit + bits + 32:
        return None
    series, error = _series(expanded, unit, bits)
    if start.is_zero():
        series = series[f.leading_term_at_zero[0] :] or [
            0
        ]  # the true coefficients before these are 0
    largest = max(map(abs, series))
    if error << _ACCURACY > largest:
        raise ImpreciseError

    left_out, slope_left_out = (sum(map(abs, x.scaled_to(unit))) for x in (bound, slope_bound))
    result = from_series(series, error + left_out, error + slope_left_out)
    return result if slope_left_out << 20 < largest or result.sign() else None


def _series(terms: list[tuple[int, Ball, Ball]], unit: int, bits: int) -> tuple[list[int], int]:
    """The Taylor coefficients of Re sum A u^power e^(zu), in units of 2^unit.

    Also a bound on the sum over all k, past the last one too, of (k + 1) |error in the k-th|.
    """
    series, error = [0], 0
    for power, size, z in terms:
        x, y, size_error = size.scaled_to(unit)
        a, b, z_error = z.scaled_to(-bits)
        inherited = size_error + ((abs(x) + abs(y)) * z_error >> bits) + 1
        own, k = [0] * power, 0
        while True:
            own.append(x)
            if k >= 2 * _REACH and abs(x) + abs(y) <= 4:
                break
            k += 1
            if b or y:
                x, y = ((x * a - y * b) >> bits) // k, ((x * b + y * a) >> bits) // k
            else:
                x = (x * a >> bits) // k
        spend(k * (1 + bits // 512) // 3)
        # The errors of A and z, and each of the k roundings, spread over the terms at most as
        # e^|z| does. The terms left out at least halve from one to the next.
        spread = _GROWTH * (inherited + 2 * k)
        error += (len(own) + 2) * (2 * spread + 4)
        if len(own) > len(series):
            series, own = own, series
        series[: len(own)] = map(add, series, own)
    return series, error


def from_series(series: list[int], error: int, slope_error: int) -> BernsteinModel:
    """The change of basis, without small terms and low bits. It is scaled to stay exact."""
    series, largest, cut = list(series), max(map(abs, series)), 0
    while len(series) > 1 and abs(series[-1]) << _ACCURACY < largest:
        cut += len(series) * abs(series.pop())
    degree, drop = len(series) - 1, max(0, largest.bit_length() - _ACCURACY - 16)
    spend(degree * degree // 32)
    row = [
        (c >> drop) * math.factorial(k) * math.factorial(degree - k) for k, c in enumerate(series)
    ]
    coefficients = []
    while row:
        coefficients.append(row[0])
        row = list(map(add, row, row[1:]))
    errors = ((e >> drop) + 1 + (degree + 1) ** 2 for e in (error + cut, slope_error + cut))
    return BernsteinModel(coefficients, *(e * math.factorial(degree) for e in errors))
