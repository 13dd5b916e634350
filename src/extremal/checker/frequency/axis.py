"""A rational function on the imaginary axis, where everything is a polynomial in u = w^2."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import TypeAlias

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.elementary import lazy, square_root
from extremal.checker.arithmetic.functions import unit
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.arithmetic.polynomials import ZERO, Polynomial
from extremal.checker.arithmetic.roots import ORIGIN
from extremal.checker.signals import zeros
from extremal.checker.signals.exponential_polynomial import ExponentialSum, ModalTerm
from extremal.checker.signals.zeros import ZeroWithSigns
from extremal.checker.workspace import ROUGH_BITS

Place: TypeAlias = Lazy | None  # a value of u; None is infinity
LazyPolynomial: TypeAlias = list[Lazy]


def trimmed(p: Polynomial) -> LazyPolynomial:
    result = [Lazy.of(c) for c in p]
    while result and not result[-1].sign():
        result.pop()
    return result


def positive_roots(p: LazyPolynomial) -> list[ZeroWithSigns]:
    """Of a trimmed polynomial, in order. Simple roots need only balls of the coefficients."""
    while p and not p[0].sign():
        p = p[1:]
    if len(p) <= 1:
        return []
    # Fujiwara's bound: every root is within twice the largest of these ratios' roots.
    lead, degree = p[-1].accurate(ROUGH_BITS), len(p) - 1
    ratios = enumerate(c.ball(ROUGH_BITS) / lead for c in p[:-1])
    bound = Fraction(2) ** max(
        (x.size() + 1) // (degree - k) + 2 for k, x in ratios if not x.is_zero()
    )
    f = ExponentialSum([ModalTerm(ORIGIN, tuple(p))], lambda k: p[k] * math.factorial(k))
    # Each range is a few octaves wide, down to about the least root.
    end, lowest = bound * f.first_step, p[0].accurate(ROUGH_BITS)
    sizes = [
        (lowest.size() - c.ball(ROUGH_BITS).size()) // k for k, c in enumerate(p) if k and c.sign()
    ]
    ends = [end]
    while ends[-1] > Fraction(2) ** min(sizes):
        ends.append(ends[-1] / 8)
    return [zero for a, b in pairwise([ZERO, *ends[::-1]]) for zero in zeros.between(f, a, b)]


def places(roots: list[ZeroWithSigns]) -> list[Lazy]:
    return [root.instant.time for root in roots]


def value(p: LazyPolynomial, u: Lazy) -> Lazy:
    result: Lazy = poly.value(p, u)
    return result


def ratio(top: LazyPolynomial, bottom: LazyPolynomial, u: Place) -> Lazy | None:
    """The value, or the limit at infinity. None at a pole."""
    if u is None:
        if len(top) > len(bottom):
            return None
        return top[-1] / bottom[-1] if len(top) == len(bottom) else Lazy()
    divisor = value(bottom, u)
    return value(top, u) / divisor if divisor.sign() else None


def turning_points(top: LazyPolynomial, bottom: LazyPolynomial) -> list[Lazy]:
    """Each u > 0 where top/bottom is stationary, and maybe its poles; none if it is constant."""
    slope = poly.subtract(
        poly.multiply(poly.derivative(top), bottom), poly.multiply(top, poly.derivative(bottom))
    )
    if len(top) == len(bottom):
        slope = slope[:-1]  # the leading terms cancel
    return places(positive_roots(trimmed(slope)))


def product_parts(p: Polynomial, q: Polynomial) -> tuple[LazyPolynomial, LazyPolynomial]:
    """R and I with p(jw) conj(q(jw)) = R(u) + j w I(u). They may have leading zeros."""
    product = poly.multiply([lazy(c) for c in p], [lazy(c) * (-1) ** k for k, c in enumerate(q)])
    real, imaginary = ([c * (-1) ** k for k, c in enumerate(product[r::2])] for r in (0, 1))
    return real, imaginary


class Axis:
    """G = num/den in lowest terms. |G|^2 is top/bottom, and G is (real + j w imaginary)/bottom."""

    def __init__(self, num: Polynomial, den: Polynomial) -> None:
        self.num, self.den = num, den
        self.top, self.bottom = (trimmed(product_parts(p, p)[0]) for p in (num, den))
        self.real, self.imaginary = map(trimmed, product_parts(num, den))
        self.shortfall = trimmed(poly.subtract(self.bottom, self.top))  # 0 where |G| = 1

    def squared_gain(self, u: Place) -> Lazy | None:
        return ratio(self.top, self.bottom, u)

    @cached_property
    def turning_points(self) -> list[Lazy]:
        return turning_points(self.top, self.bottom)

    @cached_property
    def unit_gain_points(self) -> list[ZeroWithSigns]:
        return positive_roots(self.shortfall)

    def direction(self, u: Place) -> Lazy:
        """A positive multiple of G, where G is finite and not zero."""
        if u is None:
            return lazy(self.num[-1] * self.den[-1])
        return value(self.real, u) + value(self.imaginary, u) * square_root(u) * lazy(unit())
