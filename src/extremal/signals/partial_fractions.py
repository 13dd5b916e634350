"""The modes of an exact, strictly proper rational function: its inverse Laplace transform.

See proofs/engine.md, Theorem 11.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial
from operator import add
from typing import Any

from flint import acb, arb, arb_poly, fmpq

from extremal.budget import may_escalate
from extremal.errors import UndecidedError
from extremal.numbers.complex import Complex
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import round_to_limbs, working_precision
from extremal.numbers.rational_function import Pole, Transform
from extremal.numbers.real import ZERO, Exact, ball, sign
from extremal.signals.terms import Term

_MOST_EXACT_BITS = 20_000  # up to which fractions give a multiple pole's weights faster than balls


class RationalModes:
    """The `Modes` of a transform in lowest terms."""

    def __init__(self, transform: Transform) -> None:
        self._numerator, self._denominator = transform.numerator, transform.denominator
        self._top, self._bottom = self._numerator.coefficients, self._denominator.coefficients
        self._lost_bits = max(0, 3 * self._denominator.degree - 48)
        self.guard_bits = round_to_limbs(self._lost_bits)
        self._at_origin = self._denominator.valuation()
        self.poles = [pole for pole in transform.poles if not pole.root.is_origin]
        self.polynomial_part = Polynomial(_weights(self._series_at_origin(self._at_origin)))
        self._markov_parameters: list[Exact] = []

    def _series_at_origin(self, length: int) -> list[Exact]:
        return _quotient(self._top, self._bottom[self._at_origin :], [], length)

    def derivative_at_zero(self, order: int) -> Exact:
        """From the transform's series at infinity; for a negative order, from that at 0."""
        if order < 0:
            return -self._series_at_origin(self._at_origin - order)[-1]
        index = order - (len(self._bottom) - len(self._top) - 1)
        if index < 0:
            return ZERO
        if index >= len(self._markov_parameters):
            _quotient(self._top[::-1], self._bottom[::-1], self._markov_parameters, index + 1)
        return self._markov_parameters[index]

    def exact_weights(self, pole: Pole) -> list[Complex]:
        s, count = pole.root.exact, pole.multiplicity
        bottom = self._denominator.taylor(s, 2 * count)[count:]
        return _weights(_quotient(self._numerator.taylor(s, count), bottom, [], count))

    def terms(self, bits: int) -> list[Term]:
        degree, accuracy = self._denominator.degree, bits - self.guard_bits + self._lost_bits
        spare = 32 + degree // 16 * 16
        while (terms := self._terms(accuracy + spare, accuracy)) is None:
            spare *= 2
            if not may_escalate(degree**2, spare):
                raise UndecidedError("the modal coefficients could not be resolved")
        return terms

    def _terms(self, bits: int, accuracy: int) -> list[Term] | None:
        """None unless working with `bits` leaves that `accuracy`."""
        terms, root_accuracy = [], bits - 16
        with working_precision(bits := round_to_limbs(bits)):  # as for the roots' own balls
            top, slope = self._numerator.balls(bits), self._denominator.balls(bits).derivative()
            for pole in self.poles:
                root = pole.root
                rate: Any = root.ball(root_accuracy)
                decay = rate.real
                if root.is_real:
                    rate = decay
                elif not decay.rel_accuracy_bits() > 0 and sign(root.exact.real) == 0:
                    decay, rate = arb(0), acb(0, rate.imag)
                if pole.multiplicity == 1:
                    weights = [top(rate) / slope(rate)]  # the residue
                else:
                    weights = self._multiple_weights(pole, rate, top, slope, bits)
                # The leading weight isn't zero, as nothing cancels: it gets its bits.
                if min(weights[-1].rel_accuracy_bits(), decay.rel_accuracy_bits()) < accuracy:
                    return None
                terms.append(Term(rate, weights if root.is_real else [*map(add, weights, weights)]))
        return terms

    def _multiple_weights(
        self, pole: Pole, rate: Any, top: arb_poly, slope: arb_poly, bits: int
    ) -> list[Any]:
        root, count = pole.root, pole.multiplicity
        is_fraction = count > 3 and root.factor.degree == 1 and isinstance(root.exact.real, fmpq)
        if is_fraction and self._denominator.height_bits() < _MOST_EXACT_BITS:
            return [ball(w.real, bits) for w in self.exact_weights(pole)]
        for _ in range(1, count):
            slope = slope.derivative()
        numerator, denominator = [], []  # their Taylor coefficients, from the first that isn't 0
        for k in range(count):
            numerator.append(top(rate) / factorial(k))
            denominator.append(slope(rate) / factorial(count + k))
            top, slope = top.derivative(), slope.derivative()
        return _weights(_quotient(numerator, denominator, [], count))


def _quotient(
    top: Sequence[Any], bottom: Sequence[Any], series: list[Any], length: int
) -> list[Any]:
    """Extends the power series of top/bottom to that length."""
    for k in range(len(series), length):
        value = top[k] if k < len(top) else ZERO
        for j in range(1, min(k + 1, len(bottom))):
            value = value - series[k - j] * bottom[j]
        series.append(value / bottom[0])
    return series


def _weights(series: list[Any]) -> list[Any]:
    """The coefficients of t^k e^(pt), from the first m terms of (s - p)^m X(s) about p."""
    weights = series[::-1]
    for k in range(2, len(weights)):
        weights[k] = weights[k] / factorial(k)
    return weights
