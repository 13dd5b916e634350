"""A rational function of s: its poles, what cancels, and its partial fractions."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, cached_property, partial
from typing import Any

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.ball import Ball
from extremal.checker.arithmetic.field import Number, balls, common_factor, conjugate
from extremal.checker.arithmetic.functions import is_real
from extremal.checker.arithmetic.lazy import Lazy, real_part
from extremal.checker.arithmetic.polynomials import ONE, ZERO, Polynomial
from extremal.checker.arithmetic.roots import ORIGIN, IsolatedRoot, roots_of
from extremal.checker.signals.exponential_polynomial import ExponentialSum, ModalTerm
from extremal.checker.workspace import BadRecordError, ImpreciseError, precisions


class LaplaceTransform:
    """num / den in lowest terms, den monic. `hints` are numbers that may be roots of den."""

    def __init__(self, num: Polynomial, den: Polynomial, hints: Sequence[Number] = ()) -> None:
        if not (den := poly.trimmed(den)):
            raise BadRecordError("the denominator is zero")
        num, den = poly.scale(poly.trimmed(num), ONE / den[-1]), poly.monic(den)
        known = [ONE]  # taken out first, since Euclid's algorithm is slow in many variables
        for hint in (ZERO, *hints):
            while num and not poly.value(num, hint) and not poly.value(den, hint):
                pair = [hint] if is_real(hint) else [hint, conjugate(hint)]
                factor = [real_part(c) for c in poly.from_roots(pair)]
                num, den = (poly.divide(p, factor)[0] for p in (num, den))
                known = poly.multiply(known, factor)
        common = common_factor(den, num)
        self.num, self.den = poly.divide(num, common)[0], poly.divide(den, common)[0]
        self.common = poly.multiply(known, common)
        self.hints = hints
        self._residues: dict[IsolatedRoot, list[Lazy]] = {}

    @property
    def excess(self) -> int:
        """It has the sign of the numerator's degree less the denominator's."""
        return len(self.num) - len(self.den)

    @cached_property
    def poles(self) -> list[tuple[IsolatedRoot, int]]:
        return roots_of(self.den, self.hints)

    @cached_property
    def cancelled(self) -> list[tuple[IsolatedRoot, int]]:
        return roots_of(self.common, self.hints)

    def residues(self, pole: IsolatedRoot, count: int) -> list[Lazy]:
        """The coefficients of 1/(s - pole), ..., 1/(s - pole)^count at a pole of that order."""
        if pole not in self._residues:
            self._residues[pole] = _residues(self.num, self.den, pole, count)
        return self._residues[pole]

    def inverse(self) -> ExponentialSum:
        """x(t), if this is its transform."""
        return _signal(self.num, self.den, self.poles)

    def step_response(self) -> ExponentialSum:
        if self.num and not self.num[0]:
            return _signal(self.num[1:], self.den, self.poles)
        at_origin = 1 + sum(count for pole, count in self.poles if pole is ORIGIN)
        poles = [(ORIGIN, at_origin), *(pair for pair in self.poles if pair[0] is not ORIGIN)]
        return _signal(self.num, [ZERO, *self.den], poles if self.num else [])


def principal_part(num: Polynomial, den: Polynomial, pole: Any, count: int) -> Polynomial:
    """In exact numbers or in balls: divide the two Taylor series at the pole."""
    bottom = poly.taylor(den, pole, 2 * count)[count:]
    return poly.series_quotient(poly.taylor(num, pole, count), bottom)[::-1]


def _residues(num: Polynomial, den: Polynomial, pole: IsolatedRoot, count: int) -> list[Lazy]:
    exact = cache(lambda: principal_part(num, den, pole.value.exact(), count))
    if pole is ORIGIN:
        return [Lazy.of(x) for x in exact()]

    @cache
    def enclosed(bits: int) -> list[Ball]:
        for working in precisions(bits):
            with suppress(ImpreciseError):
                at = pole.value.ball(working)
                part = principal_part(balls(num, working), balls(den, working), at, count)
                if part[-1].accuracy() >= bits - 32:
                    return [Ball(x.re, x.im, x.rad, x.exp, bits) for x in part]
        raise AssertionError

    def entry(k: int, values: Callable[..., list[Any]], *bits: int) -> Any:
        return values(*bits)[k]

    return [Lazy(partial(entry, k, enclosed), partial(entry, k, exact)) for k in range(count)]


def _signal(
    num: Polynomial, den: Polynomial, poles: list[tuple[IsolatedRoot, int]]
) -> ExponentialSum:
    modes = []
    for pole, count in poles:
        parts = enumerate(_residues(num, den, pole, count))
        modes.append(ModalTerm(pole, tuple(r * Fraction(1, math.factorial(k)) for k, r in parts)))

    @cache
    def start(order: int) -> Lazy:
        """x^(order)(0), from the expansion of num / den at infinity."""
        top = ([ZERO] * (len(den) - 1 - len(num)) + num[::-1] + [ZERO] * (order + 1))[: order + 1]
        return Lazy.of(poly.series_quotient(top, den[::-1])[order])

    return ExponentialSum(modes, start)
