"""The equation that a theorem speaks of, and the signal whose bounds it states."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from flint import fmpq, fmpq_poly

from extremal.errors import InputError
from extremal.numbers.functions import as_rational
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.real import Exact

MAX_ORDER = 20
MAX_COEFFICIENT_BITS = 4_000


@dataclass(frozen=True)
class ForcedEquation:
    """den(D) w = `forcing`, from the `initial` values, and the signal `output`(D) w.

    D is the derivative, or with a sample time `dt` the shift to the next sample.
    """

    den: fmpq_poly
    forcing: int
    initial: tuple[fmpq, ...]
    output: fmpq_poly
    dt: fmpq | None

    @property
    def gap(self) -> int:
        """The time from one instant to the next, counted in samples."""
        return int(self.dt is not None)

    @property
    def rate(self) -> fmpq_poly:
        """The derivative, or the forward difference, as a polynomial in D."""
        return fmpq_poly([-self.gap, 1])

    @property
    def start(self) -> list[fmpq]:
        """The initial values, and the next one, which the equation gives."""
        known = sum((self.den[k] * c for k, c in enumerate(self.initial)), fmpq(0))
        return [*self.initial, (self.forcing - known) / self.den.leading_coefficient()]

    @cached_property
    def transform(self) -> tuple[fmpq_poly, fmpq_poly]:
        """The sum of (D^k signal)(0) / D^(k+1), in lowest terms. The signal 0 has a stable pole."""
        bottom = self.rate * self.den
        of_w = (bottom * fmpq_poly(self.start[::-1])).right_shift(bottom.degree())
        top = self.output * of_w % bottom
        if top.is_zero():
            return top, self.rate + 1
        common = top.gcd(bottom) * bottom.leading_coefficient()
        return top // common, bottom // common

    def rates(self, count: int) -> list[fmpq]:
        """The signal's first derivatives, or differences, at the start."""
        shift = fmpq_poly([self.gap, 1])
        top, bottom = self.transform
        return expansion(top(shift), bottom(shift), count)


def expansion(top: fmpq_poly, bottom: fmpq_poly, count: int) -> list[fmpq]:
    """The coefficients of 1/D, 1/D^2, ... in top/bottom."""
    quotient = top.left_shift(count) // bottom
    return [quotient[count - 1 - k] for k in range(count)]


def fraction(x: Exact, argument: str) -> fmpq:
    found = as_rational(x)
    if found is None:
        raise InputError(
            "not covered: a proof needs its numbers in fractions, and one here is irrational "
            "(as after sampling with a hold); round it first",
            argument,
        )
    if found.height_bits() > MAX_COEFFICIENT_BITS:
        raise InputError(
            f"a number is past the limit of {MAX_COEFFICIENT_BITS:,} bits for a proof", argument
        )
    return found


def in_fractions(polynomial: Polynomial, argument: str) -> fmpq_poly:
    return fmpq_poly([fraction(c, argument) for c in polynomial.coefficients])


def check_order(order: int, argument: str) -> None:
    if order > MAX_ORDER:
        raise InputError(f"the order is past the limit of {MAX_ORDER} for a proof", argument)
