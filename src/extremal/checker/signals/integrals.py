"""The integrals of e^2, |e| and t |e| over t >= 0, for a signal e that tends to zero."""

from fractions import Fraction
from typing import Any

from extremal.checker.arithmetic import functions
from extremal.checker.arithmetic.ball import Ball, exponential
from extremal.checker.arithmetic.field import balls
from extremal.checker.arithmetic.lazy import Lazy, NoExactFormError, total
from extremal.checker.arithmetic.polynomials import ZERO, Polynomial
from extremal.checker.signals import tail, waves, zeros
from extremal.checker.signals.instants import START, Instant
from extremal.checker.signals.signal import Mode, Signal
from extremal.checker.workspace import ROUGH_BITS, spend


def of_square(num: Polynomial, den: Polynomial) -> Lazy:
    """For the signal with the transform num / den."""
    num = [*num, *[ZERO] * len(den)][: len(den) - 1]
    if not num:
        return Lazy()
    return Lazy.cached(
        lambda bits: _by_routh(balls(num, bits), balls(den, bits)), lambda: _by_routh(num, den)
    )


def _by_routh(num: Polynomial, den: Polynomial) -> Any:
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


def of_modulus(e: Signal, weighted: bool) -> Lazy:
    """Of |e|, or if `weighted` of t |e|: the antiderivative, summed over the changes of sign."""
    if not e.modes:
        return Lazy()
    integrand = Signal(Mode(m.root, (Lazy(), *m.coefficients)) for m in e.modes) if weighted else e
    primitive = Signal(mode.integral() for mode in integrand.modes)
    first = primitive.start(0) * -e.departure[1]

    def changes(signal: Signal, found: list[zeros.Crossing]) -> Lazy:
        turns = (z for z in found if z.before != z.after and z.instant is not START)
        return total(z.instant.value_of(signal) * (2 * z.before) for z in turns)

    if cycle := waves.period(e):
        # Each period's share is `ratio` times the one before; t |e| also gains a period of time.
        decay = e.modes[0].root.real * cycle
        ratio = Lazy.cached(
            lambda b: exponential(decay.ball(b)), lambda: functions.exp(decay.exact())
        )
        found, rest = list(tail.all_zeros(e, Instant(cycle))), -ratio + 1
        series = changes(primitive, found) / rest
        if weighted:
            plain = changes(Signal(mode.integral() for mode in e.modes), found)
            series += plain * cycle * ratio / (rest * rest)
        return first + series

    def enclosed(bits: int) -> Ball:
        area = first.ball(bits)
        for start, end in e.blocks():
            if start and tail.sign_from(e, start):
                return area
            if start and (left := _remainder(integrand, start)).size() < area.size() - bits + 48:
                return area.widened(left * 2)
            area += changes(primitive, list(zeros.between(e, start, end))).ball(bits)
        raise AssertionError

    def exact() -> Any:
        if tail.trend(e) is None:
            raise NoExactFormError
        return (first + changes(primitive, list(tail.all_zeros(e)))).exact()

    return Lazy.cached(enclosed, exact)


def _remainder(f: Signal, start: Fraction) -> Ball:
    """At least the integral of |f| from `start` on. An eighth of each decay is integrated."""
    bound, t = Ball.of(0, ROUGH_BITS), Ball.of(start, ROUGH_BITS)
    for rate, (_, p) in zip(tail.decay_rates(f), f.table(ROUGH_BITS), strict=True):
        part = rate.upper().shifted(-3)
        for power, c in enumerate(p):
            bound += (
                abs(c) * tail.power_bound(power, part * 7, start) * exponential(part * t) / -part
            )
    return bound
