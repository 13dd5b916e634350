"""Signals whose transforms are rational in the parameters."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq_mpoly

from extremal.numbers.polynomial import Polynomial
from extremal.numbers.rational_function import Transform, lowest_terms
from extremal.numbers.real import Exact
from extremal.optimization.box import Box, shortest_decimal
from extremal.optimization.rational import Ratio, checked_product, powers_of_s


@dataclass(frozen=True, eq=False)
class SignalFamily:
    """f(t, p) with the transform (num[0] + num[1] s + ...) / (den[0] + den[1] s + ...).

    `num` has one entry fewer than `den`, whose last entry is nowhere zero on the box.
    """

    num: tuple[Ratio, ...]
    den: tuple[Ratio, ...]

    @staticmethod
    def of(numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> SignalFamily:
        top, bottom = powers_of_s(numerator), powers_of_s(denominator)
        top += [numerator * 0] * (len(bottom) - 1 - len(top))
        return SignalFamily(tuple(map(Ratio, top)), tuple(map(Ratio, bottom))).monic()

    @cached_property
    def initial_value(self) -> Ratio:
        return self.num[-1] / self.den[-1]

    @property
    def variables(self) -> set[int]:
        return set().union(*(c.variables for c in (*self.num, *self.den)))

    def times(self, factor: Ratio) -> SignalFamily:
        return SignalFamily(tuple(c * factor for c in self.num), self.den)

    def extended(self, factor: Ratio) -> SignalFamily:
        """The same signals, with numerator and denominator both multiplied."""
        return SignalFamily(*(tuple(c * factor for c in part) for part in (self.num, self.den)))

    def monic(self) -> SignalFamily:
        return self.extended(self.den[-1] ** -1)

    @cached_property
    def derivative(self) -> SignalFamily:
        shifted = zip((self.num[0] * 0, *self.num[:-1]), self.den[:-1], strict=True)
        return SignalFamily(tuple(b - a * self.initial_value for b, a in shifted), self.den)

    @cached_property
    def decay_and_frequency(self) -> tuple[Ratio, Ratio]:
        """At the second order, the squares of sigma and omega in the roots -sigma +- i omega."""
        constant, linear, leading = self.den
        decay = (linear / leading / 2) ** 2
        return decay, constant / leading - decay

    def retimed(self, unit: Ratio) -> SignalFamily:
        """f(unit * t, p). Where unit > 0 it takes the same values as f."""
        powers = [unit**0]
        for _ in self.num:
            powers.insert(0, powers[0] * unit)
        return SignalFamily(
            tuple(c * power for c, power in zip(self.num, powers[1:], strict=True)),
            tuple(c * power for c, power in zip(self.den, powers, strict=True)),
        )

    def without_time_scales(
        self, box: Box, never_zero: Callable[[fmpq_mpoly], bool]
    ) -> SignalFamily:
        """The family with every parameter fixed that does nothing but stretch time."""
        family = self.monic()
        for index, (low, high) in enumerate(box.spans):
            speed = family.den[-2]
            if speed.is_zero() or index not in speed.variables:
                continue
            if index in family.retimed(speed**-1).variables:
                continue
            factors = [f for part in (speed.top, speed.bottom) for f, _ in part.factor()[1]]
            # Then fixing the parameter multiplies the speed by a positive number.
            if all(never_zero(f) for f in factors if index in Ratio(f).variables):
                value = shortest_decimal(low, high)
                parts = (family.num, family.den)
                family = SignalFamily(
                    *(tuple(c.fixing(index, value) for c in part) for part in parts)
                )
        return family

    def at(self, values: Sequence[Exact]) -> Transform:
        numerator = Polynomial(c.at(values) for c in self.num)
        denominator = Polynomial(c.at(values) for c in self.den)
        return lowest_terms(numerator, denominator)


def hurwitz_conditions(coefficients: Sequence[fmpq_mpoly]) -> list[fmpq_mpoly]:
    """Polynomials that are all positive exactly where every root has a negative real part.

    `coefficients` ascend, and the last is positive. By Liénard and Chipart the conditions are the
    other coefficients, and the Hurwitz minors of the orders n - 1, n - 3, ...
    """
    order, zero = len(coefficients) - 1, coefficients[0] * 0
    descending = list(coefficients[::-1])
    upper, lower = descending[0::2], descending[1::2]
    minors = [zero + 1] * 3  # Routh's rows without fractions: row k starts with minor k
    for _ in range(order - 1):
        if lower[0].is_zero():
            return [zero]  # stability needs every minor positive
        minors.append(lower[0])
        padded = zip(upper[1:], [*lower[1:], zero], strict=False)
        row = [checked_product(lower[0], a) - checked_product(upper[0], b) for a, b in padded]
        upper, lower = lower, [entry / minors[-3] for entry in row]
    return [*coefficients[:-1], *minors[:3:-2]]
