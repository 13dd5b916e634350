"""Exact forms for a zero's time and for values there. They settle tangencies and ties."""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.ball import Ball, exponential
from extremal.checker.arithmetic.field import Generator, Number, common_factor, power
from extremal.checker.arithmetic.functions import pi, small_ratio
from extremal.checker.arithmetic.lazy import (
    Lazy,
    NoExactFormError,
    guess_rational,
    no_exact_form,
    sign,
)
from extremal.checker.arithmetic.polynomials import ONE, ZERO, Polynomial
from extremal.checker.arithmetic.roots import ORIGIN
from extremal.checker.signals.exponential_polynomial import ExponentialSum
from extremal.checker.workspace import ImpreciseError, InconclusiveError, current

_MAX_DEGREE = 400


def multiples(numbers: list[Lazy]) -> tuple[Lazy, list[int]] | None:
    """A unit of which all these nonzero numbers are small whole multiples, and the multiples."""
    ratios = [ONE]
    for number in numbers[1:]:
        if (ratio := small_ratio(number, numbers[0])) is None:
            return None
        ratios.append(ratio)
    parts = math.lcm(*(ratio.denominator for ratio in ratios))
    counts = [int(ratio * parts) for ratio in ratios]
    return (
        (numbers[0] * Fraction(1, parts), counts) if max(map(abs, counts)) <= _MAX_DEGREE else None
    )


def _square_free(p: Polynomial) -> Polynomial:
    p = poly.monic(p)
    return poly.divide(p, common_factor(p, poly.derivative(p)))[0]


class ClosedForms:
    """For the only zero of f between `low` and `high`, which `ball` encloses."""

    def __init__(
        self, f: ExponentialSum, ball: Callable[[int], Ball], low: Fraction, high: Fraction
    ) -> None:
        self.f, self.ball, self.low, self.high = f, ball, low, high

    def time(self) -> Number:
        """A zero of f that is known exactly and lies in the bracket is this zero."""
        for candidate in (self._shared_root, self._simple_time):
            with suppress(ImpreciseError, InconclusiveError):
                if (time := candidate()) is not None:
                    return time
        raise NoExactFormError

    def _shared_root(self) -> Number | None:
        """A root of all the modes' polynomials."""
        if any(mode.degree == 0 for mode in self.f.modes):
            return None
        first, *others = ([c.exact() for c in p] for _, _, p in self.f.terms())
        for other in others:
            first = poly.gcd(first, other)
        shared = _square_free(first)
        if not shared[0]:
            shared = shared[1:]
        if sign(poly.value(shared, self.low)) * sign(poly.value(shared, self.high)) < 0:
            return Generator(shared, self.ball).number()
        return None

    def _simple_time(self) -> Number | None:
        """A fraction, or a fraction of a mode's half period."""
        bits = 2 * current().bits
        waves = [mode.root.imag for mode in self.f.modes if not mode.root.is_real]
        for unit in [Lazy.of(1), *(Lazy.of(pi()) / wave for wave in waves)]:
            if ratio := guess_rational(self.ball(bits) / unit.accurate(bits)):
                time = unit.exact() * ratio
                if sign(time - self.low) > 0 > sign(time - self.high) and not self.f.exactly_at(
                    time
                ):
                    return time
        return None

    def value_of(self, g: ExponentialSum) -> Number:
        for from_origin in (True, False):
            if (value := self._by_substitution(g, from_origin)) is not None:
                return value
        return g.exactly_at(self.time())

    def _by_substitution(self, g: ExponentialSum, from_origin: bool) -> Number | None:
        """If the roots are s0 + k h, then f and g are e^(s0 t) times polynomials in w = e^(ht).

        So w is algebraic at a zero of f. With s0 = 0 that gives g's value there; otherwise it
        only tells whether g equals its constant term.
        """
        if any(mode.degree for mode in self.f.modes + g.modes):
            return None
        roots = {
            key: root for signal in (self.f, g.nonconstant_part) for key, root, _ in signal.terms()
        }
        first = (ORIGIN, False) if from_origin else next(iter(roots))
        base = roots.pop(first, Lazy())
        if not roots or not (found := multiples([root - base for root in roots.values()])):
            return None
        step, counts = found[0], dict(zip(roots, found[1], strict=True)) | {first: 0}

        def polynomial(signal: ExponentialSum) -> tuple[Polynomial, int]:
            terms = {counts[key]: p[0].exact() for key, _, p in signal.terms()}
            least, most = min(terms, default=0), max(terms, default=0)
            return [terms.get(k, ZERO) for k in range(least, most + 1)], least

        modulus = _square_free(polynomial(self.f)[0])
        w = Generator(
            modulus,
            lambda bits: exponential(step.ball(bits) * self.ball(bits)),
            conjugate=no_exact_form,  # w need not be real
        ).number()
        p, least = polynomial(g.nonconstant_part)
        if not (rest := poly.value(p, w)):
            return g.constant
        value: Number = g.constant + rest * power(w, least)
        return value if from_origin else None
