"""Signals whose transforms are rational in the parameters."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

from flint import fmpq_mpoly

from extremal.numbers.polynomial import Polynomial
from extremal.numbers.rational_function import Transform, lowest_terms
from extremal.numbers.real import Exact
from extremal.optimization.guesses import simulation
from extremal.optimization.guesses.trace import Trace
from extremal.optimization.models.box import Box, Point, shortest_decimal
from extremal.optimization.models.rational import Ratio, checked_product, powers_of_s

FAINT = 1e-6


class Family(Protocol):
    """Signals f(t, p) that tend to 0 wherever the system is stable."""

    @property
    def initial_value(self) -> Ratio: ...

    @property
    def variables(self) -> set[int]: ...

    def trace(self, values: Point, faint: float = FAINT) -> Trace:
        """One member in floats, given the parameters and constants. May raise ArithmeticError."""


class FloatPoint:
    """A point for guesses. Limits are to be met with the share `margin` to spare."""

    def __init__(self, values: Point, margin: float = 0) -> None:
        self.values, self.margin, self.work = values, margin, 0.05
        self._traces: dict[Family, Trace] = {}

    def trace(self, family: Family) -> Trace:
        if family not in self._traces:
            self._traces[family] = trace = family.trace(self.values)
            self.work += 0.15 + len(trace.times) / 400
        if not self._traces[family].has_decayed:
            raise ArithmeticError("the response is too slow to follow")
        return self._traces[family]


@dataclass(frozen=True, eq=False)
class SignalFamily:
    """f(t, p) with the transform (num[0] + num[1] s + ...) / (den[0] + den[1] s + ...).

    `num` has one entry fewer than `den`, whose last entry is nowhere zero on the box. If the
    family is sampled, z stands for s, and f(0), f(1), ... are the coefficients of 1/z, 1/z^2, ...
    """

    num: tuple[Ratio, ...]
    den: tuple[Ratio, ...]
    is_sampled: bool = False

    @staticmethod
    def of(
        numerator: fmpq_mpoly, denominator: fmpq_mpoly, is_sampled: bool = False
    ) -> SignalFamily:
        top, bottom = powers_of_s(numerator), powers_of_s(denominator)
        top += [numerator * 0] * (len(bottom) - 1 - len(top))
        return SignalFamily(tuple(map(Ratio, top)), tuple(map(Ratio, bottom)), is_sampled).monic()

    @cached_property
    def initial_value(self) -> Ratio:
        return self.num[-1] / self.den[-1]

    @property
    def variables(self) -> set[int]:
        return set().union(*(c.variables for c in (*self.num, *self.den)))

    def times(self, factor: Ratio) -> SignalFamily:
        if (factor - 1).is_zero():
            return self  # the same object, so that its models are shared
        return replace(self, num=tuple(c * factor for c in self.num))

    def extended(self, factor: Ratio) -> SignalFamily:
        """The same signals, with numerator and denominator both multiplied."""
        if (factor - 1).is_zero():
            return self
        return replace(self.times(factor), den=tuple(c * factor for c in self.den))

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
                num, den = (tuple(c.fixing(index, value) for c in part) for part in parts)
                family = SignalFamily(num, den)
        return family

    def trace(self, values: Point, faint: float = FAINT) -> Trace:
        num, den = ([c.in_floats(values) for c in part] for part in (self.num, self.den))
        return (simulation.sampled if self.is_sampled else simulation.continuous)(num, den, faint)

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
