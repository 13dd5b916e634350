"""An equation whose numbers are lazy, and how its solution varies with its coefficients."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property, reduce

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.functions import is_zero
from extremal.checker.arithmetic.lazy import Lazy, total
from extremal.checker.arithmetic.polynomials import Polynomial
from extremal.checker.arithmetic.roots import IsolatedRoot
from extremal.checker.signals.exponential_polynomial import ExponentialSum, ModalTerm
from extremal.checker.signals.rational_function import principal_part
from extremal.checker.signals.times import TimePoint
from extremal.checker.workspace import ROUGH_BITS, attempt, current, spend

_STEPS_FOR_A_ZERO = 100_000
Poles = list[tuple[IsolatedRoot, int]]


def real_factor(root: IsolatedRoot) -> list[Lazy]:
    if root.is_real:
        return [-root.value, Lazy.of(1)]
    return [root.real * root.real + root.imag * root.imag, root.real * -2, Lazy.of(1)]


def product(factors: Sequence[list[Lazy]]) -> list[Lazy]:
    return reduce(poly.multiply, factors, [Lazy.of(1)])


def dot(weights: Sequence[Lazy], values: Sequence[Lazy]) -> Lazy:
    return total(a * b for a, b in zip(weights, values, strict=False))


def inverse_transform(num: list[Lazy], den: list[Lazy], poles: Poles) -> ExponentialSum:
    """Of num/den, where den is monic with these roots. Modes that cancel are left out."""
    modes = []
    for pole, count in poles:
        parts = principal_part(num or [Lazy()], den, pole.value, count)
        coefficients = [r * Fraction(1, math.factorial(k)) for k, r in enumerate(parts)]
        while coefficients and is_zero(coefficients[-1]):
            coefficients.pop()
        modes.append(ModalTerm(pole, tuple(coefficients)))

    @cache
    def start(order: int) -> Lazy:
        top = [Lazy()] * (len(den) - 1 - len(num)) + num[::-1] + [Lazy()] * (order + 1)
        value: Lazy = poly.series_quotient(top[: order + 1], den[::-1])[order]
        return value

    return ExponentialSum(modes, start)


@dataclass(frozen=True)
class InitialValueProblem:
    """The monic characteristic polynomial M, its roots, and x(0), x'(0), ... X is L/M."""

    den: list[Lazy]
    poles: Poles
    initial: list[Lazy]

    def numerator(self, p: list[Lazy] | None = None) -> list[Lazy]:
        """L: the polynomial part of p(s) (c0/s + c1/s^2 + ...), for p = M."""
        return poly.multiply(p or self.den, self.initial[::-1])[len(self.initial) :]

    @cached_property
    def x(self) -> ExponentialSum:
        return inverse_transform(self.numerator(), self.den, self.poles)

    def derivatives_at(self, time: TimePoint, power: int, count: int) -> list[Lazy]:
        """The inverse transforms there of 1, s, s^2, ... over M^power."""
        poles = [(pole, multiplicity * power) for pole, multiplicity in self.poles]
        f, values = inverse_transform([Lazy.of(1)], product([self.den] * power), poles), []
        for _ in range(count):
            value = time.value_of(f)
            values.append(value if value.is_fraction else Lazy.cached(value.ball, value.exact))
            f = f.slope
        return values


@dataclass(frozen=True)
class ExtremumDerivatives:
    gradient: list[Lazy]
    hessian: list[list[Lazy]]

    def verdict(self) -> str:
        if any(x.ball(current().bits).sign() for x in self.gradient) or any(
            x.sign() for x in self.gradient
        ):
            return "not stationary"
        # The eigenvalues are real, so Descartes' rule counts those of each sign.
        coefficients = list(enumerate(_characteristic(self.hessian)))
        for sign in (lambda c: c.ball(current().bits).sign(), Lazy.sign):
            has_positive = any(sign(c) < 0 for _, c in coefficients)
            if has_positive and any(sign(c) * (-1) ** k < 0 for k, c in coefficients):
                return "saddle"
        if not coefficients[-1][1].sign():
            return "degenerate"
        return "minimum" if has_positive else "maximum"


def _characteristic(matrix: list[list[Lazy]]) -> list[Lazy]:
    """det(z I - matrix) of a symmetric matrix from the highest power down (Faddeev-LeVerrier)."""
    coefficients, power = [Lazy.of(1)], matrix
    for k in range(1, len(matrix) + 1):
        spend(len(matrix) ** 3)
        coefficients.append(c := total(row[i] for i, row in enumerate(power)) * Fraction(-1, k))
        power = [
            [dot(row, other) + x * c for other, x in zip(power, row, strict=True)] for row in matrix
        ]
    return coefficients


def _unless_zero(p: Polynomial) -> list[Lazy]:
    """Empty if it is proved to be zero, as for the root of a mode that is not excited."""
    coefficients = [Lazy.of(c) for c in p]
    if not any(c.ball(ROUGH_BITS).sign() for c in coefficients):
        with attempt(_STEPS_FOR_A_ZERO):
            if not any(c.sign() for c in coefficients):
                return []
    return coefficients


class ExtremumVariations:
    """At a time where x' = 0 and x'' is not. The initial values stay fixed.

    If M changes by d, then X changes by (L[d] M - d L)/M^2, where L[d] is the numerator for d.
    """

    def __init__(self, equation: InitialValueProblem, time: TimePoint) -> None:
        self.equation, order = equation, len(equation.initial)
        self._basis = {k: equation.derivatives_at(time, k, k * order + 3) for k in (1, 2, 3)}

    def _value(self, top: list[Lazy], power: int, derivative: int) -> Lazy:
        return dot(top, self._basis[power][derivative:])

    def _change(self, d: list[Lazy]) -> list[Lazy]:
        own = poly.multiply(self.equation.numerator(d), self.equation.den) if d else []
        change = poly.subtract(own, poly.multiply(d, self.equation.numerator()))
        return _unless_zero(change)

    def along(
        self, first: list[list[Lazy]], second: Callable[[int, int], list[Lazy]], is_stationary: bool
    ) -> tuple[ExtremumDerivatives, ExtremumDerivatives]:
        """Of the time and of the value, given M's first and second derivatives by the parameters.

        `is_stationary` says that the gradient of the time is already proved to be zero.
        """
        bend, twist = (self._value(self.equation.numerator(), 1, k) for k in (2, 3))
        changes = [self._change(d) for d in first]
        value, slope, curvature = ([self._value(top, 2, k) for top in changes] for k in range(3))
        slope = [Lazy()] * len(slope) if is_stationary else slope
        time = [x if x.is_fraction and not x.sign() else -x / bend for x in slope]

        @cache
        def entries(i: int, k: int) -> tuple[Lazy, Lazy]:
            mixed = poly.add(
                poly.multiply(first[i], changes[k]), poly.multiply(first[k], changes[i])
            )
            curved = poly.multiply(self._change(second(i, k)), self.equation.den)
            top = _unless_zero(poly.subtract(curved, mixed))
            x, dx = (self._value(top, 3, n) for n in (0, 1))
            moved = curvature[i] * time[k] + curvature[k] * time[i] + twist * time[i] * time[k]
            return -(dx + moved) / bend, x + slope[i] * time[k]

        indices = range(len(first))
        hessians = [
            [[entries(*sorted((i, k)))[n] for k in indices] for i in indices] for n in (0, 1)
        ]
        return ExtremumDerivatives(time, hessians[0]), ExtremumDerivatives(value, hessians[1])
