"""f(t), a sum of terms p(t) e^(st): the response of a linear system, as an exact object."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Protocol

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
from extremal.signals.expansion import Expansion, flatten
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
        """One for each pole. Each leading weight, and each rate's real part, has about `bits`."""

    def exact_weights(self, pole: Pole) -> list[Complex]:
        """The coefficients of t^k e^(st) at this pole, for k = 0, 1, ..."""

    def derivative_at_zero(self, order: int) -> Exact:
        """g^(order)(0). For order < 0, that antiderivative of the poles' terms alone."""


class _Source:
    """A `Modes`, and what is known of it. A signal shares it with its derivatives."""

    def __init__(self, modes: Modes) -> None:
        self.modes = modes
        self.terms: dict[int, Sequence[Term]] = {}
        self.weights: dict[Pole, list[Complex]] = {}
        self.order = 0
        for pole in modes.poles:
            self.order += pole.multiplicity if pole.root.is_real else 2 * pole.multiplicity


class ExponentialPolynomial:
    """f(t), t >= 0: a derivative or an antiderivative of a `Modes`, less any constants taken off.

    `poles` leaves out s = 0, whose share of f is `polynomial_part`. `order` is that of the least
    linear equation that f solves.
    """

    def __init__(
        self, source: _Source, derivatives: int, part: Polynomial, taken_off: dict[int, Exact]
    ) -> None:
        """`taken_off` has the constant for the source's derivative of each order."""
        self._source, self._derivatives_taken, self._taken_off = source, derivatives, taken_off
        self.poles, self.guard_bits = source.modes.poles, source.modes.guard_bits
        self.polynomial_part, self.order = part, source.order + part.degree + 1
        self._expansions: dict[int, Expansion] = {}
        self._flattened: dict[int, Expansion] = {}

    @staticmethod
    def of(transform: Transform) -> ExponentialPolynomial:
        return ExponentialPolynomial.of_modes(RationalModes(transform))

    @staticmethod
    def of_modes(modes: Modes) -> ExponentialPolynomial:
        return ExponentialPolynomial(_Source(modes), 0, modes.polynomial_part, {})

    @cached_property
    def derivative(self) -> ExponentialPolynomial:
        return self.nth_derivative(1)

    def nth_derivative(self, order: int) -> ExponentialPolynomial:
        if not order:
            return self
        part, taken = self.polynomial_part, self._derivatives_taken + order
        for _ in range(min(order, part.degree + 1)):
            part = part.derivative()
        return ExponentialPolynomial(self._source, taken, part, self._taken_off)

    def antiderivative(self) -> ExponentialPolynomial:
        """The one without a polynomial part, of an f that has none and is no derivative."""
        assert self.polynomial_part.degree < 0 and self._derivatives_taken <= 0
        taken_off = {k: c for k, c in self._taken_off.items() if k >= self._derivatives_taken}
        return ExponentialPolynomial(self._source, self._derivatives_taken - 1, _NOTHING, taken_off)

    def minus(self, level: Exact) -> ExponentialPolynomial:
        if is_zero(level):
            return self
        order, part = self._derivatives_taken, self.polynomial_part.minus(level)
        taken_off = self._taken_off | {order: self._taken_off.get(order, ZERO) + level}
        return ExponentialPolynomial(self._source, order, part, taken_off)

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
        value = self._source.modes.derivative_at_zero(order)
        return value - self._taken_off[order] if order in self._taken_off else value

    @cached_property
    def initial_value(self) -> Exact:
        return self.derivative_at_zero(0)

    @cached_property
    def germ(self) -> tuple[int, int]:
        """How many of f(0), f'(0), ... are zero, and f's sign just after 0. f is not zero."""
        assert not self.is_zero
        order = 0
        while not (side := sign(self.derivative_at_zero(order))):  # it ends, by Theorem 11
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
            if bits not in self._source.terms:
                self._source.terms[bits] = self._source.modes.terms(bits)
            terms = self._source.terms[bits]
            if count := self._derivatives_taken:
                terms = [Term(t.rate, differentiated(t.rate, t.weights, count)) for t in terms]
            if self.polynomial_part.degree >= 0:
                terms = [*terms, Term(arb(0), self.polynomial_part.balls(bits).coeffs())]
        return terms

    def expansion(self, bits: int) -> Expansion:
        """The terms in the order of `modes`. Rates and leading weights have about `bits` bits."""
        return self._expansions.get(bits) or self._expand(Expansion, self._expansions, bits)

    def flattened(self, bits: int) -> Expansion:
        return self._flattened.get(bits) or self._expand(flatten, self._flattened, bits)

    def _expand(
        self, make: Callable[..., Expansion], known: dict[int, Expansion], bits: int
    ) -> Expansion:
        rounded = max(BASE_BITS + self.guard_bits, round_to_limbs(bits))
        if rounded not in known:
            known[rounded] = make(self._terms(rounded), rounded)
        known[bits] = known[rounded]
        return known[bits]

    def exact_weights(self, pole: Pole) -> list[Complex]:
        """The coefficients of t^k e^(st) at one of the `modes`, for k = 0, 1, ..."""
        if pole.root is ORIGIN:
            return [Complex(c) for c in self.polynomial_part.coefficients]
        if pole not in self._source.weights:
            self._source.weights[pole] = self._source.modes.exact_weights(pole)
        weights, count = self._source.weights[pole], self._derivatives_taken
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
