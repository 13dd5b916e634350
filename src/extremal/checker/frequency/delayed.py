"""The frequency response of G(s) e^(-delay s), whose parts are exponential polynomials in w."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.elementary import floor, lazy, least, square_root
from extremal.checker.arithmetic.field import Number, common_factor
from extremal.checker.arithmetic.functions import pi, unit
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.arithmetic.polynomials import ZERO, Polynomial
from extremal.checker.arithmetic.roots import ORIGIN, IsolatedRoot
from extremal.checker.frequency import axis
from extremal.checker.frequency.axis import Place
from extremal.checker.frequency.rational import (
    CrossoverMargin,
    Extended,
    RationalFrequencyResponse,
    distance_from_one,
    nearest_to_one,
)
from extremal.checker.frequency.stability import loop_stability
from extremal.checker.signals import tail, zeros
from extremal.checker.signals.exponential_polynomial import ExponentialSum, ModalTerm
from extremal.checker.signals.rational_function import LaplaceTransform
from extremal.checker.signals.times import TimePoint
from extremal.checker.workspace import ROUGH_BITS


def _in_w(p: list[Lazy], odd: bool = False) -> Polynomial:
    """p(w^2), or w p(w^2)."""
    return poly.trimmed([ZERO] * odd + [x for c in p for x in (c.exact(), ZERO)])


class DelayedFrequencyResponse(RationalFrequencyResponse):
    """G is proper and not zero. The delay changes only the phase."""

    def __init__(self, g: LaplaceTransform, delay: Number) -> None:
        super().__init__(g, None)
        self.delay = delay
        self._real, self._imaginary = _in_w(self.axis.real), _in_w(self.axis.imaginary, odd=True)

    def _wave(
        self, cosine: Polynomial, sine: Polynomial, plain: Polynomial | None = None
    ) -> ExponentialSum:
        """cosine(w) cos(delay w) + sine(w) sin(delay w) + plain(w)."""
        halves = poly.trimmed(poly.subtract(cosine, poly.scale(sine, unit())))
        rate = IsolatedRoot(Lazy.deferred(unit() * self.delay), False)
        wave = ModalTerm(rate, tuple(Lazy.deferred(c / 2) for c in halves))
        return ExponentialSum(
            [wave, ModalTerm(ORIGIN, tuple(map(Lazy.of, poly.trimmed(plain or []))))]
        )

    def closed_loop(self) -> str:
        return loop_stability(self.g.num, self.g.den, self.delay)

    def phase_angle(self, u: Place) -> Lazy:
        angle, turn = super().phase_angle(u) - self.frequency(u) * self.delay, lazy(pi() * 2)
        return angle + turn * floor(-angle / turn + Fraction(1, 2))

    def phase_margin(self) -> Extended:
        if self.gain_crossovers is None:
            return Lazy()
        sizes = {margin * margin.sign(): margin for _, margin in self.gain_crossovers}
        return sizes[least(sizes)] if sizes else math.inf

    def _squared_gain(self, w: Lazy) -> Lazy | None:
        return self.axis.squared_gain(None if self._has_constant_gain else w * w)

    @cached_property
    def _has_constant_gain(self) -> bool:
        top, bottom = self.axis.top, self.axis.bottom
        return not axis.trimmed(
            poly.subtract(poly.scale(top, bottom[-1]), poly.scale(bottom, top[-1]))
        )

    @cached_property
    def _parts(self) -> tuple[ExponentialSum, ExponentialSum]:
        """Re G times |den|^2, and Im G without the real factor that poles and zeros give it."""
        real, imaginary = self._real, self._imaginary
        common = common_factor(*sorted((real, imaginary), key=len, reverse=True))
        a, b = (poly.divide(p, common)[0] for p in (real, imaginary))
        return self._wave(real, imaginary), self._wave(b, [-c for c in a])

    def crossovers(self, until: Lazy | None = None) -> Iterator[CrossoverMargin]:
        real, imaginary = self._parts
        if real.start(0).sign() < 0:
            yield self._crossover(Lazy())
        for zero in tail.all_zeros(imaginary, TimePoint(until) if until else None):
            if zero.instant.time.sign() and zero.instant.value_of(real).sign() < 0:
                yield self._crossover(zero.instant.time)

    def _crossover(self, w: Lazy) -> CrossoverMargin:
        gain = self._squared_gain(w)
        assert gain
        return CrossoverMargin(w, Lazy.of(1) / square_root(gain))

    def _later_gains(self, w: Lazy) -> Iterator[Lazy]:
        """|G| is monotone and on one side of 1 between w, the places of these, and infinity."""
        places = [*self.axis.turning_points, *axis.places(self.axis.unit_gain_points)]
        for u in places:
            if (u - w * w).ball(ROUGH_BITS).sign() >= 0 and (gain := self.axis.squared_gain(u)):
                yield square_root(gain)

    @cached_property
    def nearest_crossover(self) -> tuple[Lazy | None, Lazy]:
        """The frequency and size of the gain margin; no frequency if it is only approached."""
        best = None
        for found in self.crossovers():
            if best is None or nearest_to_one([best.margin, found.margin]) is not best.margin:
                best = found
            distance = distance_from_one(best.margin)
            later = (g for g in self._later_gains(found.frequency) if g.sign())
            if all(distance_from_one(g).compare(distance) >= 0 for g in later):
                break
        assert best
        if (end := self.axis.squared_gain(None)) and end.sign() and not self._has_constant_gain:
            limit = Lazy.of(1) / square_root(end)
            if nearest_to_one([best.margin, limit]) is limit:
                return None, limit
        return best

    def gain_margin(self) -> Extended:
        return self.nearest_crossover[1]

    def stability_margin(self) -> Lazy:
        """|1 + G|^2 is S/Q with Q = |den|^2, and is at least (1 - |G|)^2."""
        end = self.axis.squared_gain(None)
        assert end
        best = _squared_gap(square_root(end))
        if self._has_constant_gain or not best.sign():
            return square_root(best)
        if any(not margin.sign() for _, margin in self.gain_crossovers or ()):
            return Lazy()
        q = _in_w(self.axis.bottom)
        parts = poly.scale(self._real, 2), poly.scale(self._imaginary, 2)
        plain = poly.add(_in_w(self.axis.top), q)
        distance, slope = self._wave(*parts, plain), self._slope_of_ratio(*parts, plain, q)
        if q[0]:
            best = least([best, distance.start(0) / Lazy.of(q[0])])
        for start, stop in slope.blocks():
            for turn in zeros.between(slope, start, stop):
                divisor = poly.value([lazy(c) for c in q], turn.instant.time)
                best = least([best, turn.instant.value_of(distance) / divisor])
            here = self._squared_gain(Lazy.of(stop))
            gains = [square_root(here or Lazy.of(1)), *self._later_gains(Lazy.of(stop))]
            if all((_squared_gap(g) - best).ball(ROUGH_BITS).sign() > 0 for g in gains):
                return square_root(best)
        raise AssertionError

    def _slope_of_ratio(
        self, cosine: Polynomial, sine: Polynomial, plain: Polynomial, q: Polynomial
    ) -> ExponentialSum:
        """S' Q - S Q', over the gcd of Q and Q', so that it is not zero at a pole."""
        slope = poly.derivative(q)
        common = common_factor(q, slope)
        q, slope = poly.divide(q, common)[0], poly.divide(slope, common)[0]

        def part(p: Polynomial, turned: Polynomial) -> Polynomial:
            derivative = poly.add(poly.derivative(p), poly.scale(turned, self.delay))
            return poly.subtract(poly.multiply(derivative, q), poly.multiply(p, slope))

        signed = [part(cosine, sine), part(sine, [-c for c in cosine]), part(plain, [])]
        return self._wave(*signed)


def _squared_gap(gain: Lazy) -> Lazy:
    return (gain - 1) * (gain - 1)
