"""The inverse Laplace transform of an exact, strictly proper rational function."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from flint import acb, arb, fmpq

from extremal.errors import UndecidedError
from extremal.numbers.complex import Complex
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import (
    BASE_BITS,
    precision_schedule,
    round_to_limbs,
    working_precision,
)
from extremal.numbers.rational_function import Pole, Transform
from extremal.numbers.real import ZERO, Exact, ball, deferred, is_zero, sign
from extremal.numbers.roots import known_root
from extremal.signals.terms import Expansion, Term

ORIGIN = known_root(Complex(ZERO))
_MAX_SPARE_BITS = 1 << 22


class ExponentialPolynomial:
    """f(t), t >= 0, with transform numerator/denominator in lowest terms.

    `poles` leaves out s = 0, whose share of f is the polynomial `polynomial_part`.
    """

    def __init__(
        self,
        numerator: Polynomial,
        denominator: Polynomial,
        poles: Sequence[Pole],
        polynomial_part: Polynomial,
        inherit: Callable[[int], Sequence[Term]] | None = None,
    ) -> None:
        self.numerator = numerator
        self.denominator = denominator
        self.poles = poles
        self.polynomial_part = polynomial_part
        self._inherit = inherit
        self._expansions: dict[int, Expansion] = {}

    @staticmethod
    def of(transform: Transform) -> ExponentialPolynomial:
        numerator, denominator = transform.numerator, transform.denominator
        poles = [pole for pole in transform.poles if not is_zero(pole.root.factor[0])]
        polynomial_part = Polynomial()
        if count := denominator.valuation():
            top = [numerator[k] for k in range(count)]
            polynomial_part = Polynomial(
                _weights(top, [denominator[count + k] for k in range(count)])
            )
        return ExponentialPolynomial(numerator, denominator, poles, polynomial_part)

    @property
    def order(self) -> int:
        return self.denominator.degree

    @property
    def is_zero(self) -> bool:
        return self.numerator.degree < 0

    @property
    def order_at_zero(self) -> int:
        """How many of f(0), f'(0), ... vanish. The next one is the numerator's leading term."""
        return self.denominator.degree - self.numerator.degree - 1

    @property
    def sign_at_start(self) -> int:
        """The sign of f just after t = 0."""
        return sign(self.numerator.leading)

    @property
    def initial_value(self) -> Exact:
        return self.numerator[self.order - 1]

    @cached_property
    def derivative(self) -> ExponentialPolynomial:
        # sX - x(0) keeps every pole but the origin's, so only s can cancel.
        numerator = self.numerator.times_power(1) - self.denominator.scaled(self.initial_value)
        denominator = self.denominator
        if self.polynomial_part.degree >= 0:
            numerator, denominator = numerator.times_power(-1), denominator.times_power(-1)

        def terms(bits: int) -> list[Term]:
            return [term.derivative() for term in self._pole_terms(bits)]

        return ExponentialPolynomial(
            numerator, denominator, self.poles, self.polynomial_part.derivative(), terms
        )

    def nth_derivative(self, count: int) -> ExponentialPolynomial:
        signal = self
        for step in range(1, count + 1):
            signal = signal.derivative
            if step % 32 == 0:
                signal._inherit = None  # a long chain of parents would overflow the stack
        return signal

    def minus(self, level: Exact) -> ExponentialPolynomial:
        if is_zero(level):
            return self
        numerator, denominator = self.numerator, self.denominator
        if self.polynomial_part.degree < 0:
            numerator, denominator = numerator.times_power(1), denominator.times_power(1)
        numerator -= denominator.times_power(-1).scaled(level)
        polynomial_part = self.polynomial_part - Polynomial([level])
        if polynomial_part.degree < 0:
            numerator, denominator = numerator.times_power(-1), denominator.times_power(-1)
        return ExponentialPolynomial(
            numerator, denominator, self.poles, polynomial_part, self._pole_terms
        )

    @cached_property
    def deviation(self) -> ExponentialPolynomial:
        """The signal less its constant term."""
        return self.minus(self.polynomial_part[0])

    def expansion(self, bits: int) -> Expansion:
        """The terms in the order of `modes`. Rates and leading weights have about `bits` bits."""
        bits = max(BASE_BITS, round_to_limbs(bits))
        if bits not in self._expansions:
            if bits + 64 in self._expansions:
                return self._expansions[bits + 64]
            with working_precision(bits):
                terms = list((self._inherit or self._find_terms)(bits))
                if self.polynomial_part.degree >= 0:
                    terms.append(
                        Term(arb(0), [ball(c, bits) for c in self.polynomial_part.coefficients])
                    )
            self._expansions[bits] = Expansion(terms, bits)
        return self._expansions[bits]

    def _pole_terms(self, bits: int) -> Sequence[Term]:
        return self.expansion(bits).terms[: len(self.poles)]

    @cached_property
    def modes(self) -> list[Pole]:
        """Every pole, the origin last."""
        at_origin = (
            [Pole(ORIGIN, self.polynomial_part.degree + 1)]
            if self.polynomial_part.degree >= 0
            else []
        )
        return [*self.poles, *at_origin]

    def _find_terms(self, bits: int) -> list[Term]:
        terms: dict[int, Term] = {}
        for spare in precision_schedule(32 + 2 * self.order // 32 * 32, _MAX_SPARE_BITS):
            with working_precision(bits + spare):
                top = _Derivatives(self.numerator, bits + spare)
                bottom = _Derivatives(self.denominator, bits + spare)
                for index, pole in enumerate(self.poles):
                    if index not in terms:
                        term = self._term(pole, top, bottom, bits + spare)
                        decay = term.rate.real
                        # The leading weight isn't zero, as nothing cancels: this loop ends.
                        if (
                            min(term.weights[-1].rel_accuracy_bits(), decay.rel_accuracy_bits())
                            >= bits
                        ):
                            terms[index] = term
            if len(terms) == len(self.poles):
                return [terms[index] for index in range(len(terms))]
        raise UndecidedError("the modal coefficients could not be resolved")

    def _term(self, pole: Pole, top: _Derivatives, bottom: _Derivatives, bits: int) -> Term:
        root, count = pole.root, pole.multiplicity
        rate: Any = root.ball(bits - 16)
        if root.is_real:
            rate = rate.real
        elif rate.real.contains(0) and sign(root.exact.real) == 0:
            rate = acb(0, rate.imag)
        if count > 1 and root.factor.degree == 1 and isinstance(root.exact.real, fmpq):
            return Term(rate, [ball(w.real, bits) for w in self.exact_weights(pole)])
        weights = _weights(top.taylor(rate, 0, count), bottom.taylor(rate, count, 2 * count))
        return Term(rate, weights if root.is_real else [2 * w for w in weights])

    def exact_weights(self, pole: Pole) -> list[Complex]:
        """The coefficients of t^k e^(st) at this pole, for k = 0, 1, ..."""
        s, count = pole.root.exact, pole.multiplicity
        bottom = self.denominator.taylor(s, 2 * count)[count:]
        return _weights(self.numerator.taylor(s, count), bottom)

    def value_ball(self, t: Exact, bits: int) -> arb:
        expansion = self.expansion(bits)
        with working_precision(bits):
            return expansion.value(ball(t, bits))

    def at(self, t: Exact) -> Exact:
        """f(t) as an exact number."""
        if is_zero(t):
            return self.initial_value

        def closed_form() -> Exact:
            from extremal.signals.closed_form import ClosedFormTime

            return ClosedFormTime(t).value_of(self)

        return deferred(lambda bits: self.value_ball(t, bits), closed_form)


class _Derivatives:
    """p^(k)/k! in balls, for k as it is needed."""

    def __init__(self, polynomial: Polynomial, bits: int) -> None:
        self._real = [polynomial.balls(bits)]

    def taylor(self, centre: arb | acb, start: int, stop: int) -> list[Any]:
        while len(self._real) < stop:
            self._real.append(self._real[-1].derivative() * (1 / arb(len(self._real))))
        return [self._real[k](centre) for k in range(start, stop)]


def _weights(top: Sequence[Any], bottom: Sequence[Any]) -> list[Any]:
    """Coefficients of t^k from the series top(z)/(z^m bottom(z)) at a pole of multiplicity m."""
    series: list[Any] = []
    for k, value in enumerate(top):
        for j in range(k):
            value = value - series[j] * bottom[k - j]
        series.append(value / bottom[0])
    weights, factorial = series[::-1], 1
    for k in range(2, len(weights)):
        factorial *= k
        weights[k] = weights[k] / factorial
    return weights
