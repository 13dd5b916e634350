"""The integrals of e^2, |e| and t |e| over t >= 0, for a signal e that tends to zero."""

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import product
from typing import Any

from extremal.checker.arithmetic import functions
from extremal.checker.arithmetic.ball import Ball, exponential
from extremal.checker.arithmetic.field import Number, balls
from extremal.checker.arithmetic.lazy import Lazy, NoExactFormError, total
from extremal.checker.arithmetic.polynomials import ZERO, Polynomial
from extremal.checker.signals import oscillations, tail, zeros
from extremal.checker.signals.exponential_polynomial import ExponentialSum, ModalTerm
from extremal.checker.signals.times import START, TimePoint
from extremal.checker.workspace import ROUGH_BITS, spend


def of_square(num: Polynomial, den: Polynomial) -> Lazy:
    """For the signal with the transform num / den."""
    num = [*num, *[ZERO] * len(den)][: len(den) - 1]
    if not num:
        return Lazy()
    return Lazy.cached(
        lambda bits: by_routh(balls(num, bits), balls(den, bits)), lambda: by_routh(num, den)
    )


def by_routh(num: Polynomial, den: Polynomial) -> Any:
    """Astrom's recursion: each step of Routh's table takes one square out of the integral."""
    a, b, parts = den[::-1], num[::-1], []
    while b:
        spend(2 * len(a))
        alpha, beta = a[0] / a[1], b[0] / a[1]
        parts.append(beta * beta / alpha / 2)
        for k in range(2, len(b), 2):
            a[k], b[k] = a[k] - alpha * a[k + 1], b[k] - beta * a[k + 1]
        a, b = a[1:], b[1:]
    return sum(parts[1:], parts[0])


def of_squared_modes(e: ExponentialSum) -> Lazy:
    """Term by term, where the transform is too long. t^k e^(st) has the integral k!/(-s)^(k+1)."""

    def ball(bits: int) -> Ball:
        terms = [(s, k, c) for s, p in e.table(bits) for k, c in enumerate(p)]
        whole = Ball.of(0, bits)
        for (s, k, c), (z, j, d) in product(terms, repeat=2):
            spend(16 * (1 + bits // 512))
            for rate, size in ((s + z, d), (s + z.conjugate(), d.conjugate())):
                whole += c * size * math.factorial(k + j) / (-rate) ** (k + j + 1)
        return whole.real.shifted(-1)

    return Lazy.cached(ball)


def of_modulus(e: ExponentialSum, weighted: bool) -> Lazy:
    """Of |e|, or if `weighted` of t |e|."""
    if not e.modes:
        return Lazy()
    whole = _AbsoluteIntegral(e, weighted)
    if cycle := oscillations.period(e):
        return whole.by_periods(cycle)
    # Once the faster modes have died, the slowest wave's closed form gives the rest.
    rates = dict(zip(e.modes, tail.decay_rates(e), strict=True))
    slowest = max(e.modes, key=lambda mode: rates[mode].fraction())
    wave = _AbsoluteIntegral(ExponentialSum([slowest]), weighted)
    cycle = oscillations.period(wave.e)
    rest = (
        _AbsoluteIntegral(ExponentialSum(m for m in e.modes if m is not slowest), weighted)
        if cycle
        else whole
    )

    def enclosed(bits: int) -> Ball:
        rough = whole.up_to(e.first_step).accurate(ROUGH_BITS)
        for _, end in e.blocks():
            if tail.sign_after(e, end):
                return whole.sum_over(zeros.between(e, ZERO, end)).ball(bits)
            if (left := remainder(rest.integrand, end)).size() < rough.size() - bits + 48:
                later = wave.by_periods(cycle) - wave.up_to(end) if cycle else Lazy()
                return (whole.up_to(end) + later).ball(bits).widened(left)
        raise AssertionError

    def exact() -> Number:
        if tail.dominant_term(e) is None:
            raise NoExactFormError
        return whole.sum_over(tail.all_zeros(e)).exact()

    return Lazy.cached(enclosed, exact)


class _AbsoluteIntegral:
    """Between changes of sign, the area is a difference of the antiderivative that tends to 0."""

    def __init__(self, e: ExponentialSum, weighted: bool) -> None:
        self.e, self.weighted = e, weighted
        times_t = ExponentialSum(
            ModalTerm(mode.root, (Lazy(), *mode.coefficients)) for mode in e.modes
        )
        self.integrand = times_t if weighted else e
        self.primitive = ExponentialSum(mode.integral() for mode in self.integrand.modes)

    def _changes(self, found: Iterable[zeros.ZeroWithSigns]) -> Lazy:
        turns = (z for z in found if z.before != z.after and z.instant is not START)
        return total(z.instant.value_of(self.primitive) * (2 * z.before) for z in turns)

    def sum_over(self, found: Iterable[zeros.ZeroWithSigns]) -> Lazy:
        """The whole area, if these are all the zeros."""
        return self._changes(found) - self.primitive.start(0) * self.e.leading_term_at_zero[1]

    def up_to(self, end: Fraction) -> Lazy:
        last = TimePoint(Lazy.of(end))
        closing = last.value_of(self.primitive) * last.value_of(self.e).sign()
        return self.sum_over(zeros.between(self.e, ZERO, end)) + closing

    def by_periods(self, cycle: Lazy) -> Lazy:
        """Each period's share is `ratio` times the one before; t |e| also gains a period's time."""
        decay = self.e.modes[0].root.real * cycle
        ratio = Lazy.cached(
            lambda bits: exponential(decay.ball(bits)), lambda: functions.exp(decay.exact())
        )
        found, rest = list(tail.all_zeros(self.e, TimePoint(cycle))), -ratio + 1
        series = self._changes(found) / rest
        if self.weighted:
            series += (
                _AbsoluteIntegral(self.e, False)._changes(found) * cycle * ratio / (rest * rest)
            )
        return self.sum_over([]) + series


def remainder(f: ExponentialSum, start: Fraction) -> Ball:
    """At least the integral of |f| from `start` on. An eighth of each decay is integrated."""
    bound, t = Ball.of(0, ROUGH_BITS), Ball.of(start, ROUGH_BITS)
    for rate, (_, p) in zip(tail.decay_rates(f), f.table(ROUGH_BITS), strict=True):
        part = rate.upper().shifted(-3)
        for power, c in enumerate(p):
            bound += (
                abs(c) * tail.power_bound(power, part * 7, start) * exponential(part * t) / -part
            )
    return bound
