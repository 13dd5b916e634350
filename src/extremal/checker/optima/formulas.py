"""Rational functions of the parameters: exactly, at a point, and as models over a box."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.field import Element, Number, Variable, ball_of
from extremal.checker.arithmetic.lazy import sign
from extremal.checker.arithmetic.polynomials import ONE, ZERO
from extremal.checker.optima.taylor import BoxTaylorModel, Space, evaluate
from extremal.checker.workspace import current

Span: TypeAlias = tuple[Fraction, Fraction]


def _levels(x: Number) -> Iterator[tuple[Variable, Element]]:
    """x and the coefficients within it, as far as they depend on a variable."""
    if isinstance(x, Element) and isinstance(x.generator, Variable):
        yield x.generator, x
        for c in (*x.num, *x.den):
            yield from _levels(c)


def variables(formulas: Sequence[Number]) -> set[int]:
    return {variable.index for x in formulas for variable, _ in _levels(x)}


def cleared(formulas: Sequence[Number]) -> list[Number]:
    """Polynomials in the same proportion: the formulas times their common denominator."""
    while divisors := [(v, x.den) for f in formulas for v, x in _levels(f) if x.den[1:]]:
        variable, den = max(divisors, key=lambda pair: pair[0].age)
        formulas = [f * variable.element(den, [ONE]) for f in formulas]
    return list(formulas)


def value_at(p: Number, point: Sequence[Number]) -> Number:
    """Of a polynomial."""
    if isinstance(p, Element) and isinstance(p.generator, Variable):
        p = poly.value([value_at(c, point) for c in p.num], point[p.generator.index])
    return p


def beside(x: Number, side: int) -> Fraction:
    """x if it is a fraction, and else a fraction just above it (1) or below it (-1)."""
    if isinstance(x, Fraction):
        return x
    return (ball_of(x, current().bits) * side).upper().fraction() * side


def determinant(entry: Any, size: int) -> Number:
    """Of the matrix entry(row, column), by Laplace's expansion, which needs no division."""

    @cache
    def minor(columns: tuple[int, ...]) -> Number:
        total: Number = ZERO if columns else ONE
        for k, column in enumerate(columns):
            if x := entry(size - len(columns), column):
                total = total + x * minor(columns[:k] + columns[k + 1 :]) * (-1) ** k
        return total

    return minor(tuple(range(size)))


class Quotient:
    """A formula as the quotient of two polynomials."""

    def __init__(self, formula: Number) -> None:
        self.top, self.bottom = cleared([formula, ONE])


class ParameterBox:
    """A span for each parameter. `memory` keeps what has been worked out on it."""

    def __init__(self, spans: Sequence[Span], space: Space) -> None:
        self.spans, self.space = tuple(spans), space
        self.memory: dict[object, Any] = {}

    @property
    def centre(self) -> list[Fraction]:
        return [(low + high) / 2 for low, high in self.spans]

    def cut(self, index: int, at: Fraction) -> list[ParameterBox]:
        before, (low, high), after = self.spans[:index], self.spans[index], self.spans[index + 1 :]
        at = min(max(at, low), high)
        return [
            ParameterBox([*before, span, *after], self.space) for span in ((low, at), (at, high))
        ]

    def model(self, p: Number | Quotient) -> BoxTaylorModel:
        """Of a polynomial, or of a ratio."""
        if isinstance(p, Quotient):
            top = self.model(p.top)
            return top if p.bottom == ONE else top / self.model(p.bottom)
        if not (isinstance(p, Element) and isinstance(p.generator, Variable)):
            return self.space.of(p)
        if (index := p.generator.index) not in self.memory:
            self.memory[index] = self.space.variable(index, *self.spans[index])
        return evaluate([self.model(c) for c in p.num], self.memory[index])

    def is_never_negative(self, p: Number) -> bool:
        """By the signs of Bernstein's coefficients. Being exact, it allows p to touch 0."""
        if not (isinstance(p, Element) and isinstance(p.generator, Variable)):
            return sign(p) >= 0
        low, high = self.spans[p.generator.index]
        # Under x = low + (high - low)/(1 + y), the span is y >= 0.
        scaled = [c * (high - low) ** k for k, c in enumerate(poly.taylor(p.num, low, len(p.num)))]
        return all(map(self.is_never_negative, poly.taylor(scaled[::-1], ONE, len(scaled))))
