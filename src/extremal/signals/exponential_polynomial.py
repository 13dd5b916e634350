"""f(t), a sum of terms p(t) e^(st): the response of a linear system, as an exact object."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from math import factorial
from typing import Protocol

from flint import arb

from extremal.caching import cached_property
from extremal.isolation.zeros import Zero
from extremal.numbers.closed_form_time import ClosedFormTime, ExactTerm
from extremal.numbers.complex import Complex
from extremal.numbers.functions import simplified
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import BASE_BITS, round_to_limbs, working_precision
from extremal.numbers.rational_function import Pole, Transform
from extremal.numbers.real import ZERO, Exact, ball, deferred, is_zero, sign
from extremal.numbers.roots import known_root
from extremal.signals.expansion import Expansion
from extremal.signals.partial_fractions import RationalModes
from extremal.signals.terms import Term, differentiated

ORIGIN = known_root(Complex(ZERO))
_NOTHING = Polynomial()


class Modes(Protocol):
    """A function g(t): a term for each of `poles`, plus a polynomial."""

    @property
    def poles(self) -> Sequence[Pole]:
        """Distinct, not 0, and each with a leading weight that is not zero."""

    @property
    def polynomial_part(self) -> Polynomial: ...

    @property
    def guard_bits(self) -> int:
        """A guess, in whole words, at the bits that are lost as the terms cancel."""

    def terms(self, bits: int) -> Sequence[Term]:
        """One for each pole. Each leading weight, and each rate's real part, has `bits` bits."""

    def exact_weights(self, pole: Pole) -> list[Complex]:
        """The coefficients of t^k e^(st) at this pole, for k = 0, 1, ..."""

    def derivative_at_zero(self, order: int) -> Exact:
        """g^(order)(0). For order < 0, that antiderivative of the poles' terms alone."""


class ExponentialPolynomial:
    """f(t), t >= 0: the derivative of some `order` of a `Modes`, plus the polynomial `added`.

    `poles` leaves out s = 0, whose share of f is `polynomial_part`.
    """

    def __init__(
        self,
        source: Modes,
        order: int = 0,
        added: Polynomial = _NOTHING,
        polynomial_part: Polynomial | None = None,
        source_terms: dict[int, Sequence[Term]] | None = None,
    ) -> None:
        self._source, self._order, self._added = source, order, added
        self.poles = source.poles
        self.guard_bits = source.guard_bits
        self.polynomial_part = (
            source.polynomial_part if polynomial_part is None else polynomial_part
        )
        self._source_terms = {} if source_terms is None else source_terms
        self._expansions: dict[int, Expansion] = {}

    @staticmethod
    def of(transform: Transform) -> ExponentialPolynomial:
        return ExponentialPolynomial(RationalModes(transform))

    def _relative(self, order: int, added: Polynomial, part: Polynomial) -> ExponentialPolynomial:
        return ExponentialPolynomial(self._source, order, added, part, self._source_terms)

    @cached_property
    def derivative(self) -> ExponentialPolynomial:
        return self.nth_derivative(1)

    def nth_derivative(self, order: int) -> ExponentialPolynomial:
        added, part = self._added, self.polynomial_part
        for _ in range(min(order, max(added.degree, part.degree) + 1)):
            added, part = added.derivative(), part.derivative()
        return self._relative(self._order + order, added, part) if order else self

    def antiderivative(self) -> ExponentialPolynomial:
        """The one without a polynomial part, of an f that has none and is no derivative."""
        assert self.polynomial_part.degree < 0 and self._order <= 0
        return self._relative(self._order - 1, self._added.integral(), _NOTHING)

    def minus(self, level: Exact) -> ExponentialPolynomial:
        if is_zero(level):
            return self
        constant = Polynomial([level])
        return self._relative(self._order, self._added - constant, self.polynomial_part - constant)

    @cached_property
    def deviation(self) -> ExponentialPolynomial:
        """f less its constant term."""
        return self.minus(self.polynomial_part[0])

    @cached_property
    def modes(self) -> list[Pole]:
        """Every pole, the origin last."""
        degree = self.polynomial_part.degree
        return [*self.poles, Pole(ORIGIN, degree + 1)] if degree >= 0 else list(self.poles)

    @cached_property
    def order(self) -> int:
        """The order of the least linear equation that f solves."""
        return sum([p.multiplicity * (1 if p.root.is_real else 2) for p in self.modes])

    @property
    def is_zero(self) -> bool:
        return not self.modes

    def derivative_at_zero(self, order: int) -> Exact:
        value = self._source.derivative_at_zero(self._order + order)
        return (
            value + self._added[order] * factorial(order) if order <= self._added.degree else value
        )

    @cached_property
    def initial_value(self) -> Exact:
        return self.derivative_at_zero(0)

    @cached_property
    def vanishing_order(self) -> int:
        """How many of f(0), f'(0), ... are zero, for an f that is not zero."""
        assert not self.is_zero
        return next(k for k in count() if not is_zero(self.derivative_at_zero(k)))

    @property
    def sign_at_start(self) -> int:
        """The sign of f just after t = 0."""
        return sign(self.derivative_at_zero(self.vanishing_order))

    def expansion(self, bits: int) -> Expansion:
        """The terms in the order of `modes`. Rates and leading weights have about `bits` bits."""
        if bits not in self._expansions:
            rounded = max(BASE_BITS + self.guard_bits, round_to_limbs(bits))
            if rounded not in self._expansions:
                self._expansions[rounded] = self._expand(rounded)
            self._expansions[bits] = self._expansions[rounded]
        return self._expansions[bits]

    def _expand(self, bits: int) -> Expansion:
        with working_precision(bits):
            if bits not in self._source_terms:
                self._source_terms[bits] = self._source.terms(bits)
            terms = list(self._source_terms[bits])
            if self._order:
                terms = [term.derivative(self._order) for term in terms]
            if self.polynomial_part.degree >= 0:
                terms.append(Term(arb(0), self.polynomial_part.balls(bits).coeffs()))
        return Expansion(terms, bits)

    def exact_weights(self, pole: Pole) -> list[Complex]:
        """The coefficients of t^k e^(st) at one of the `modes`, for k = 0, 1, ..."""
        if pole.root is ORIGIN:
            return [Complex(c) for c in self.polynomial_part.coefficients]
        weights = self._source.exact_weights(pole)
        return differentiated(pole.root.exact, weights, self._order) if self._order else weights

    @cached_property
    def exact_terms(self) -> list[ExactTerm]:
        return [
            (
                Complex(simplified(pole.root.exact.real), simplified(pole.root.exact.imag)),
                [w * (1 if pole.root.is_real else 2) for w in self.exact_weights(pole)],
            )
            for pole in self.modes
        ]

    def _value_ball(self, t: Exact, bits: int) -> arb:
        expansion, time = self.expansion(bits), ball(t, bits)
        with working_precision(bits):
            return expansion.value(time)

    def at(self, t: Exact) -> Exact:
        """f(t) as an exact number."""
        if is_zero(t):
            return self.initial_value
        return deferred(
            lambda bits: self._value_ball(t, bits + self.guard_bits),
            lambda: ClosedFormTime(t).value_of(self.exact_terms),
        )

    def at_zero(self, zero: Zero) -> Exact:
        """f at the time of another function's zero."""
        if zero.end.is_zero():
            return self.initial_value

        def value(bits: int) -> arb:
            time = ball(zero.time, bits)  # refining it may raise its guard bits
            expansion = self.expansion(bits + zero.guard_bits)
            with working_precision(expansion.bits):
                return expansion.value(time)

        def closed_form() -> Exact | None:
            time = zero.closed_form
            return None if time is None else time.value_of(self.exact_terms)

        return deferred(value, closed_form)
