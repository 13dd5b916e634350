"""f(t), a sum of terms p(t) e^(st): the response of a linear system, as an exact object."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol, TypeVar

from flint import arb

from extremal.caching import cached_property
from extremal.isolation.function import TaylorFunction
from extremal.isolation.zeros import Zero
from extremal.numbers.closed_form_time import ClosedFormTime, ExactTerm
from extremal.numbers.complex import Complex
from extremal.numbers.functions import simplified
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import BASE_BITS, round_to_limbs, working_precision
from extremal.numbers.rational_function import Pole, Transform
from extremal.numbers.real import ZERO, Exact, ball, deferred, is_zero, sign
from extremal.numbers.roots import known_root
from extremal.signals.expansion import Expansion, FlatExpansion
from extremal.signals.partial_fractions import RationalModes
from extremal.signals.terms import Term, differentiated

ORIGIN = known_root(Complex(ZERO))
_NOTHING = Polynomial()
_Expansion = TypeVar("_Expansion", bound=Expansion)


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
        """One for each pole. Each leading weight, and each rate's real part, has about `bits`."""

    def exact_weights(self, pole: Pole) -> list[Complex]:
        """The coefficients of t^k e^(st) at this pole, for k = 0, 1, ..."""

    def derivative_at_zero(self, order: int) -> Exact:
        """g^(order)(0). For order < 0, that antiderivative of the poles' terms alone."""


class ExponentialPolynomial:
    """f(t), t >= 0: a derivative or an antiderivative of a `Modes`, less any constants taken off.

    `poles` leaves out s = 0, whose share of f is `polynomial_part`. `order` is that of the least
    linear equation that f solves.
    """

    def __init__(self, source: Modes) -> None:
        self._source, self.poles, self.guard_bits = source, source.poles, source.guard_bits
        self._derivatives_taken = 0
        self._taken_off: dict[int, Exact] = {}  # from the source's derivative of each order
        self._source_terms: dict[int, Sequence[Term]] = {}
        self._source_weights: dict[Pole, list[Complex]] = {}
        self._expansions: dict[int, Expansion] = {}
        self._flattened: dict[int, FlatExpansion] = {}
        self.polynomial_part = source.polynomial_part
        self.order = self.polynomial_part.degree + 1
        for pole in self.poles:
            self.order += pole.multiplicity if pole.root.is_real else 2 * pole.multiplicity

    @staticmethod
    def of(transform: Transform) -> ExponentialPolynomial:
        return ExponentialPolynomial(RationalModes(transform))

    def _relative(self, derivatives: int, part: Polynomial) -> ExponentialPolynomial:
        """A signal that shares this one's source and its terms."""
        other = object.__new__(ExponentialPolynomial)
        other._source, other.poles, other.guard_bits = self._source, self.poles, self.guard_bits
        other._derivatives_taken = self._derivatives_taken + derivatives
        other._taken_off = self._taken_off
        other._source_terms, other._source_weights = self._source_terms, self._source_weights
        other._expansions, other._flattened = {}, {}
        other.polynomial_part = part
        other.order = self.order + part.degree - self.polynomial_part.degree
        return other

    @cached_property
    def derivative(self) -> ExponentialPolynomial:
        return self.nth_derivative(1)

    def nth_derivative(self, order: int) -> ExponentialPolynomial:
        part = self.polynomial_part
        for _ in range(min(order, part.degree + 1)):
            part = part.derivative()
        return self._relative(order, part) if order else self

    def antiderivative(self) -> ExponentialPolynomial:
        """The one without a polynomial part, of an f that has none and is no derivative."""
        assert self.polynomial_part.degree < 0 and self._derivatives_taken <= 0
        other = self._relative(-1, _NOTHING)
        other._taken_off = {
            k: c for k, c in self._taken_off.items() if k >= self._derivatives_taken
        }
        return other

    def minus(self, level: Exact) -> ExponentialPolynomial:
        if is_zero(level):
            return self
        other = self._relative(0, self.polynomial_part.minus(level))
        order = self._derivatives_taken
        other._taken_off = self._taken_off | {order: self._taken_off.get(order, ZERO) + level}
        return other

    @cached_property
    def deviation(self) -> ExponentialPolynomial:
        """f less its constant term."""
        return self.minus(self.polynomial_part[0])

    @cached_property
    def modes(self) -> list[Pole]:
        """Every pole, the origin last."""
        degree = self.polynomial_part.degree
        return [*self.poles, Pole(ORIGIN, degree + 1)] if degree >= 0 else list(self.poles)

    @property
    def is_zero(self) -> bool:
        return not self.order

    def derivative_at_zero(self, order: int) -> Exact:
        order += self._derivatives_taken
        value = self._source.derivative_at_zero(order)
        return value - self._taken_off[order] if order in self._taken_off else value

    @cached_property
    def initial_value(self) -> Exact:
        return self.derivative_at_zero(0)

    @cached_property
    def germ(self) -> tuple[int, int]:
        """How many of f(0), f'(0), ... are zero, and f's sign just after 0. f is not zero."""
        assert not self.is_zero
        order = 0
        while not (side := sign(self.derivative_at_zero(order))):
            order += 1
        return order, side

    @property
    def vanishing_order(self) -> int:
        return self.germ[0]

    @property
    def sign_at_start(self) -> int:
        return self.germ[1]

    def _terms(self, bits: int) -> Sequence[Term]:
        with working_precision(bits):
            if bits not in self._source_terms:
                self._source_terms[bits] = self._source.terms(bits)
            terms = self._source_terms[bits]
            if count := self._derivatives_taken:
                terms = [Term(t.rate, differentiated(t.rate, t.weights, count)) for t in terms]
            if self.polynomial_part.degree >= 0:
                terms = [*terms, Term(arb(0), self.polynomial_part.balls(bits).coeffs())]
        return terms

    def expansion(self, bits: int) -> Expansion:
        """The terms in the order of `modes`. Rates and leading weights have about `bits` bits."""
        return self._expansions.get(bits) or self._expand(Expansion, self._expansions, bits)

    def flattened(self, bits: int) -> FlatExpansion:
        return self._flattened.get(bits) or self._expand(FlatExpansion, self._flattened, bits)

    def _expand(
        self, kind: type[_Expansion], known: dict[int, _Expansion], bits: int
    ) -> _Expansion:
        rounded = max(BASE_BITS + self.guard_bits, round_to_limbs(bits))
        if rounded not in known:
            known[rounded] = kind(self._terms(rounded), rounded)
        known[bits] = known[rounded]
        return known[bits]

    def exact_weights(self, pole: Pole) -> list[Complex]:
        """The coefficients of t^k e^(st) at one of the `modes`, for k = 0, 1, ..."""
        if pole.root is ORIGIN:
            return [Complex(c) for c in self.polynomial_part.coefficients]
        if pole not in self._source_weights:
            self._source_weights[pole] = self._source.exact_weights(pole)
        weights, count = self._source_weights[pole], self._derivatives_taken
        return differentiated(pole.root.exact, weights, count) if count else weights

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

    def at_zero(self, zero: Zero, as_function: TaylorFunction | None = None) -> Exact:
        """f at the time of another function's zero. `as_function` is f too, and may save work."""
        if zero.end.is_zero():
            return self.initial_value

        def value(bits: int) -> arb:
            time = ball(zero.time, bits)  # refining it may raise its guard bits
            if (known := zero.known_value(as_function, bits)) is not None:
                return known
            expansion = self.expansion(bits + zero.guard_bits)
            with working_precision(expansion.bits):
                return expansion.value(time)

        def closed_form() -> Exact | None:
            time = zero.closed_form
            return None if time is None else time.value_of(self.exact_terms)

        return deferred(value, closed_form)
