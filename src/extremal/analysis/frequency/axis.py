"""A transfer function on the imaginary axis or the unit circle, as polynomials in one variable.

The variable is x = w^2 in continuous time and x = tan(w dt / 2)^2 in discrete time. Both run from
0 to infinity, so one analysis serves both.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple, TypeAlias

from flint import arb, fmpq

from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.numbers.functions import atan, pi, sqrt
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.positive_roots import positive_roots
from extremal.numbers.precision import BASE_BITS, precision_schedule, working_precision
from extremal.numbers.real import ZERO, Exact, ball, compare, deferred, is_zero
from extremal.signals.routh import axis_parts

Extended: TypeAlias = Exact | None  # None stands for +infinity


class Peak(NamedTuple):
    """A supremum, and the lowest place where it is attained or approached.

    There are several places only if the values at them could not be told apart.
    """

    value: Extended
    places: Sequence[Extended]


@dataclass(frozen=True)
class AxisRatio:
    """top(x)/bottom(x) for x in [0, inf]. The two are never zero together."""

    top: Polynomial
    bottom: Polynomial

    def at(self, x: Extended) -> Exact:
        """The value at a point that is no pole. At infinity it is the limit."""
        top, bottom = self.top, self.bottom
        if x is None:
            return top[bottom.degree] / bottom.leading
        if isinstance(x, fmpq):
            return top(x) / bottom(x)
        return _function_of(
            x,
            lambda t, bits: top.balls(bits)(t) / bottom.balls(bits)(t),
            lambda: top(x) / bottom(x),
            max(top.degree, bottom.degree),
        )

    def is_finite_at(self, end: Extended) -> bool:
        """Whether the end 0 or infinity is no pole."""
        return self.top.degree <= self.bottom.degree if end is None else not is_zero(self.bottom[0])

    def stationary_points(self, budget: Budget) -> list[Exact]:
        """The zeros of the derivative and the multiple poles in (0, inf); none of a constant."""
        top, bottom = self.top, self.bottom
        if top.degree == bottom.degree and (top.rational is None or bottom.rational is None):
            # Without its constant part, the slope has no leading terms to be proved equal.
            top = divmod(top, bottom)[1]
        slope = top.derivative() * bottom - top * bottom.derivative()
        return list(positive_roots(slope, budget)) if slope.degree > 0 else []


def value_at(p: Polynomial, x: Exact) -> Exact:
    """p(x), as one node and not one for each coefficient."""
    if isinstance(x, fmpq):
        return p(x)
    return _function_of(x, lambda t, bits: p.balls(bits)(t), lambda: p(x), p.degree)


def _function_of(
    x: Exact, function: Callable[[arb, int], arb], closed: Callable[[], Exact], degree: int
) -> Exact:
    def compute(bits: int) -> arb:
        # A high degree loses many bits, and `sign` would turn to algebra before it tried enough.
        for more in precision_schedule(max(bits, BASE_BITS), bits + 16 * degree):
            with working_precision(more):
                value = function(ball(x, more), more)
            if value.rel_accuracy_bits() > bits // 2:
                break
        return value

    return deferred(compute, closed)


def maximizers(values: Sequence[Exact], bits: int) -> list[int]:
    """The index of the first largest value, or those among which it lies if a tie stays open."""

    def order(i: int, j: int) -> int | None:
        try:
            return compare(values[i], values[j], bits)
        except UndecidedError:
            return None

    kept: list[int] = []
    for i in range(len(values)):
        orders = [order(i, j) for j in kept]
        if -1 not in orders and 0 not in orders:
            kept = [*(j for j, found in zip(kept, orders, strict=True) if found is None), i]
    return kept


def largest(values: Sequence[Exact]) -> Exact:
    """The maximum, which needs no decision between values that are close."""
    if len(values) == 1:
        return values[0]
    return deferred(lambda bits: reduce(arb.max, (ball(value, bits) for value in values)))


def smallest(values: Sequence[Exact]) -> Exact:
    return -largest([-value for value in values])


def frequency_at(x: Extended, dt: Exact | None) -> Extended:
    if dt is None:
        return None if x is None else sqrt(x)
    return (pi() if x is None else 2 * atan(sqrt(x))) / dt


def inner_product(p: Polynomial, q: Polynomial) -> Polynomial:
    """The real part of p(jw) conj(q(jw)), in x = w^2."""
    (p_even, p_odd), (q_even, q_odd) = axis_parts(p), axis_parts(q)
    return p_even * q_even + (p_odd * q_odd).times_power(1)


@dataclass(frozen=True)
class AxisFunction:
    """numerator(s)/denominator(s), in lowest terms, at s = j sqrt(x).

    Its value is (real(x) + j sqrt(x) imaginary(x)) / squared_gain.bottom(x).
    """

    numerator: Polynomial
    denominator: Polynomial
    budget: Budget

    @cached_property
    def squared_gain(self) -> AxisRatio:
        return AxisRatio(*(inner_product(p, p) for p in (self.numerator, self.denominator)))

    @cached_property
    def real(self) -> Polynomial:
        return inner_product(self.numerator, self.denominator)

    @cached_property
    def imaginary(self) -> Polynomial:
        (n_even, n_odd), (d_even, d_odd) = map(axis_parts, (self.numerator, self.denominator))
        return n_odd * d_even - n_even * d_odd

    @cached_property
    def stationary_points(self) -> list[Exact]:
        """The gain is monotone between these points. The poles in (0, inf) are among them."""
        return self.squared_gain.stationary_points(self.budget)

    @cached_property
    def pole_factor(self) -> Polynomial:
        """A divisor of `real` and `imaginary`, whose positive roots are the poles in (0, inf)."""
        even, odd = axis_parts(self.denominator)
        return even.gcd(odd)

    def poles(self) -> list[Extended]:
        """The poles in [0, inf], ascending."""
        found: list[Extended] = [ZERO] if is_zero(self.denominator[0]) else []
        found += positive_roots(self.pole_factor, self.budget)
        return [*found, None] if self.numerator.degree > self.denominator.degree else found

    def peak(self) -> Peak:
        """The supremum of the squared gain: at a pole, an end or a stationary point."""
        if poles := self.poles():
            return Peak(None, poles[:1])
        places: list[Extended] = [ZERO, *self.stationary_points, None]
        values = [self.squared_gain.at(x) for x in places]
        best = maximizers(values, self.budget.bits)
        return Peak(largest([values[k] for k in best]), [places[k] for k in best])
