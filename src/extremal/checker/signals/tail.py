"""What a signal does from some time on: bounds, its final sign, and so all of its zeros."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from extremal.checker.arithmetic.ball import Ball, exponential
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.arithmetic.roots import IsolatedRoot
from extremal.checker.signals import oscillations, zeros
from extremal.checker.signals.exponential_polynomial import (
    ExponentialSum,
    ModalTerm,
    cached_per_signal,
)
from extremal.checker.signals.times import TimePoint, order
from extremal.checker.signals.zeros import ZeroWithSigns
from extremal.checker.workspace import ROUGH_BITS, InconclusiveError


def stability(poles: list[tuple[IsolatedRoot, int]]) -> str:
    sides = [(root.real.sign(), count) for root, count in poles]
    if any(side > 0 or (side == 0 and count > 1) for side, count in sides):
        return "unstable"
    return "marginal" if any(side == 0 for side, _ in sides) else "stable"


def power_bound(power: int, rate: Ball, start: Fraction) -> Ball:
    """At least t^power e^(rate t) for all t >= start > 0. rate is negative, or 0 if power <= 0."""
    t, rate = Ball.of(start, rate.bits), rate.upper()
    if power > 0 and (rate * t + power).sign() >= 0:
        t = Ball.of(-power, rate.bits) / rate
    return t**power * exponential(rate * t)


@cached_per_signal
def decay_rates(f: ExponentialSum) -> list[Ball]:
    return [mode.root.real.accurate(ROUGH_BITS) for mode in f.modes]


def envelope(f: ExponentialSum, start: Fraction, direction: int = 0) -> Ball:
    """At least |f|, or direction * f, for all t >= start. Every mode must decay."""
    bound = Ball.of(0, ROUGH_BITS)
    for mode, rate, (_, p) in zip(f.modes, decay_rates(f), f.table(ROUGH_BITS), strict=True):
        for power, c in enumerate(p):
            if not mode.root.is_real or c.sign() * direction >= 0:
                bound += abs(c) * power_bound(power, rate, start)
    return bound


@dataclass(frozen=True)
class DominantTerm:
    """sign * f(t) / (t^d e^(rt)) is at least `margin` less the terms in `rest`.

    Here t^d e^(rt) is the leading real term, and each of the rest is (size, power, rate). In the
    limit the bound is sharp: f changes sign for ever if `margin` is negative.
    """

    sign: int
    margin: Lazy
    rest: list[tuple[Ball, int, Ball]]


@cached_per_signal
def dominant_term(f: ExponentialSum) -> DominantTerm | None:
    """None if f takes both signs for ever, at the size of its leading terms."""
    lead: ModalTerm | None = None
    for mode in f.modes:
        if mode.root.is_real and (lead is None or mode.root.real.compare(lead.root.real) > 0):
            lead = mode
    if lead is None:
        return None  # a sum of waves has mean 0
    same_rate, rest = [], []
    for mode, (_, p) in zip(f.modes, f.table(ROUGH_BITS), strict=True):
        gap = Lazy() if mode is lead else mode.root.real - lead.root.real
        side = gap.sign()
        if side > 0 or (side == 0 and mode.degree > lead.degree):
            return None
        if side == 0 and mode.degree == lead.degree:
            same_rate += [mode] * (mode is not lead)
            p = p[:-1]
        rate = gap.accurate(ROUGH_BITS) if side else Ball.of(0, ROUGH_BITS)
        rest += [(abs(c), power - lead.degree, rate) for power, c in enumerate(p)]
    sign, oscillation = lead.coefficients[-1].sign(), oscillations.undamped(same_rate)
    height = lead.coefficients[-1] * sign
    margin = height - oscillations.amplitude(oscillation)
    if len(same_rate) > 1 and margin.sign() <= 0:
        margin = height - oscillations.supremum_of(oscillation, -sign)
    return None if margin.sign() < 0 else DominantTerm(sign, margin, rest)


@cached_per_signal
def strictly_dominant_term(f: ExponentialSum) -> DominantTerm | None:
    with suppress(InconclusiveError):
        if (found := dominant_term(f)) and found.margin.sign():
            return found
    return None


def sign_after(f: ExponentialSum, start: Fraction) -> int:
    """The sign that f is proved to have for all t >= start, or 0."""
    if not (found := strictly_dominant_term(f)):
        return 0
    room = found.margin.accurate(ROUGH_BITS)
    for size, power, rate in found.rest:
        room -= size * power_bound(power, rate, start)
    return found.sign if room.sign() > 0 else 0


def all_zeros(f: ExponentialSum, until: TimePoint | None = None) -> Iterator[ZeroWithSigns]:
    """The zeros with 0 <= t <= until, in order. Without `until` the stream may never end."""
    yield from zeros.at_start(f)
    for start, end in f.blocks():
        is_last = until is not None and until.time.compare(end) <= 0
        for zero in zeros.between(f, start, end):
            if until and is_last and order(zero.instant, until) > 0:
                return
            yield zero
        if is_last or (until is None and sign_after(f, end)):
            return
