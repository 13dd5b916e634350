"""The modes of an exact, strictly proper rational function: its inverse Laplace transform."""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial
from typing import Any

from flint import acb, arb_poly, fmpq

from extremal.errors import UndecidedError
from extremal.numbers.budget import may_escalate
from extremal.numbers.complex import Complex
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import round_to_limbs, working_precision
from extremal.numbers.rational_function import Pole, Transform
from extremal.numbers.real import ZERO, Exact, ball, is_zero, sign
from extremal.signals.terms import Term

_MOST_EXACT_BITS = 20_000  # up to which fractions give a multiple pole's weights faster than balls


class RationalModes:
    """The `Modes` of a transform in lowest terms."""

    def __init__(self, transform: Transform) -> None:
        self._numerator, self._denominator = transform.numerator, transform.denominator
        self.guard_bits = round_to_limbs(max(0, 3 * self._denominator.degree - 24))
        self._at_origin = count = self._denominator.valuation()
        self.poles = [pole for pole in transform.poles if not is_zero(pole.root.factor[0])]
        self.polynomial_part = Polynomial(_weights(self._series_at_origin(count)))
        self._markov_parameters: list[Exact] = []

    def _series_at_origin(self, length: int) -> list[Exact]:
        top = [self._numerator[k] for k in range(length)]
        return _quotient(top, [self._denominator[self._at_origin + k] for k in range(length)], [])

    def derivative_at_zero(self, order: int) -> Exact:
        """From the transform's series at infinity; for a negative order, from that at 0."""
        if order < 0:
            return -self._series_at_origin(self._at_origin - order)[-1]
        known = self._markov_parameters
        first = self._denominator.degree - self._numerator.degree - 1
        if order <= first:
            return self._numerator.leading / self._denominator.leading if order == first else ZERO
        if order >= len(known):
            top, bottom = self._numerator.coefficients, self._denominator.coefficients
            top += [ZERO] * (len(bottom) - 1 - len(top))
            _quotient((top[::-1] + [ZERO] * (order + 1))[: order + 1], bottom[::-1], known)
        return known[order]

    def exact_weights(self, pole: Pole) -> list[Complex]:
        s, count = pole.root.exact, pole.multiplicity
        bottom = self._denominator.taylor(s, 2 * count)[count:]
        return _weights(_quotient(self._numerator.taylor(s, count), bottom, []))

    def terms(self, bits: int) -> list[Term]:
        terms: list[Term | None] = [None] * len(self.poles)
        degree = self._denominator.degree
        most = max([pole.multiplicity for pole in self.poles], default=0)
        spare = 32 + degree // 16 * 32
        while True:
            with working_precision(bits + spare):
                top = _derivatives(self._numerator, most, bits + spare)
                bottom = _derivatives(self._denominator, 2 * most, bits + spare)
                for index, pole in enumerate(self.poles):
                    if terms[index] is None:
                        term = self._term(pole, top, bottom, bits + spare)
                        # The leading weight isn't zero, as nothing cancels: it gets its bits.
                        weight, decay = term.weights[-1], term.rate.real
                        if min(weight.rel_accuracy_bits(), decay.rel_accuracy_bits()) >= bits:
                            terms[index] = term
            found = [term for term in terms if term is not None]
            if len(found) == len(terms):
                return found
            spare *= 2
            if not may_escalate(degree**2, spare):
                raise UndecidedError("the modal coefficients could not be resolved")

    def _term(self, pole: Pole, top: list[arb_poly], bottom: list[arb_poly], bits: int) -> Term:
        root, count = pole.root, pole.multiplicity
        rate: Any = root.ball(bits - 16)
        if root.is_real:
            rate = rate.real
        elif rate.real.contains(0) and sign(root.exact.real) == 0:
            rate = acb(0, rate.imag)
        is_fraction = count > 3 and root.factor.degree == 1 and isinstance(root.exact.real, fmpq)
        if is_fraction and self._denominator.height_bits() < _MOST_EXACT_BITS:
            return Term(rate, [ball(w.real, bits) for w in self.exact_weights(pole)])
        if count == 1:
            weights = [top[0](rate) / bottom[1](rate)]
        else:
            numerator = [top[k](rate) / factorial(k) for k in range(count)]
            denominator = [bottom[k](rate) / factorial(k) for k in range(count, 2 * count)]
            weights = _weights(_quotient(numerator, denominator, []))
        return Term(rate, weights if root.is_real else [2 * w for w in weights])


def _derivatives(polynomial: Polynomial, count: int, bits: int) -> list[arb_poly]:
    """The first `count` derivatives in balls, from order 0."""
    found = [polynomial.balls(bits)]
    for _ in range(1, count):
        found.append(found[-1].derivative())
    return found


def _quotient(top: Sequence[Any], bottom: Sequence[Any], series: list[Any]) -> list[Any]:
    """Extends the power series of top/bottom to the length of `top`."""
    for k in range(len(series), len(top)):
        value = top[k]
        for j in range(1, min(k, len(bottom) - 1) + 1):
            value = value - series[k - j] * bottom[j]
        series.append(value / bottom[0])
    return series


def _weights(series: list[Any]) -> list[Any]:
    """The coefficients of t^k e^(pt), from the first m terms of (s - p)^m X(s) about p."""
    return [w / factorial(k) if k > 1 else w for k, w in enumerate(reversed(series))]
