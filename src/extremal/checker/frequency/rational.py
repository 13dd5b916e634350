"""The frequency response of a system without dead time. Each quantity is by its definition."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeAlias

from extremal.checker.arithmetic import functions
from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.elementary import argument, exp, lazy, least, square_root
from extremal.checker.arithmetic.field import Number, power
from extremal.checker.arithmetic.functions import pi, unit
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.arithmetic.polynomials import ONE
from extremal.checker.frequency import axis
from extremal.checker.frequency.axis import Axis, Place
from extremal.checker.sampled import sequence, sums
from extremal.checker.signals import integrals, tail
from extremal.checker.signals.rational_function import LaplaceTransform

Extended: TypeAlias = Lazy | float


class CrossoverMargin(NamedTuple):
    frequency: Lazy
    margin: Lazy  # a ratio, or an angle in degrees


class RationalFrequencyResponse:
    """G in s, or in z, where z = (1 + s)/(1 - s) takes the unit circle to the imaginary axis."""

    def __init__(self, g: LaplaceTransform, dt: Number | None) -> None:
        self.g, self.dt = g, dt
        num, den = g.num, g.den
        if dt is not None:
            num, den = (poly.trimmed(sums.bilinear(p, len(g.den) - 1)) for p in (num, den))
        self.axis = Axis(num, den)

    def frequency(self, u: Place) -> Lazy:
        """In continuous time u must be finite."""
        if self.dt is None:
            assert u
            return square_root(u)
        angle = Lazy.of(pi()) if u is None else argument(square_root(u) * lazy(unit()) + 1) * 2
        return angle * (ONE / self.dt)

    def extended_frequency(self, u: Place) -> Extended:
        return math.inf if u is None and self.dt is None else self.frequency(u)

    @cached_property
    def peak(self) -> tuple[Extended, Extended]:
        """A pole on the axis is a double root of |den|^2, so it is among the turning points."""
        best, place = None, None
        for u in (Lazy(), *self.axis.turning_points, None):
            if (gain := self.axis.squared_gain(u)) is None:
                return math.inf, self.extended_frequency(u)
            if best is None or gain.compare(best) > 0:
                best, place = gain, u
        assert best
        return square_root(best), self.extended_frequency(place)

    def bandwidth(self, decibels: Number) -> Extended | None:
        start = self.axis.squared_gain(Lazy())
        if start is None or not start.sign():
            return None
        exponent = -decibels / 10
        if isinstance(exponent, Fraction) and exponent.denominator == 1:
            share = lazy(power(Fraction(10), exponent.numerator))
        else:
            share = exp(lazy(functions.log(Fraction(10))) * exponent)
        top, bottom = self.axis.top, self.axis.bottom
        excess = axis.trimmed(poly.subtract(top, poly.scale(bottom, start * share)))
        if roots := axis.positive_roots(excess):
            return self.frequency(roots[0].instant.time)
        return self.extended_frequency(None) if len(excess) < len(bottom) else math.inf

    def squared_h2(self) -> Lazy | None:
        """None if it is infinite."""
        if self._stability(self.g) != "stable":
            return None
        if self.dt is not None:
            return sums.of_squares(self.g.num, self.g.den)
        is_strictly_proper = len(self.g.num) < len(self.g.den)
        return integrals.of_square(self.g.num, self.g.den) if is_strictly_proper else None

    def _stability(self, g: LaplaceTransform) -> str:
        if len(g.num) > len(g.den):
            return "unstable"
        return tail.stability(g.poles) if self.dt is None else sequence.stability(g.poles)

    def closed_loop(self) -> str:
        den = poly.trimmed(poly.add(self.g.num, self.g.den))
        return self._stability(LaplaceTransform(self.g.num, den, [ONE])) if den else "unstable"

    def phase_angle(self, u: Place) -> Lazy:
        """The angle of -G, in radians."""
        return argument(-self.axis.direction(u))

    def _unit_gain_points(self) -> list[Place]:
        ends_at_one = self.dt is not None and len(self.axis.shortfall) < len(self.axis.bottom)
        return [*axis.places(self.axis.unit_gain_points), *[None] * ends_at_one]

    @cached_property
    def gain_crossovers(self) -> list[CrossoverMargin] | None:
        """None for a whole range."""
        if not self.axis.shortfall:
            return None
        places = self._unit_gain_points()
        return [CrossoverMargin(self.frequency(u), in_degrees(self.phase_angle(u))) for u in places]

    def phase_margin(self) -> Extended:
        """Where |G| = 1, the angle from -1 grows with the real part."""
        real, bottom = self.axis.real, self.axis.bottom
        places = self._unit_gain_points()
        if not self.axis.shortfall:
            places = [Lazy(), *axis.turning_points(real, bottom), None]
        parts = {part: u for u in places if (part := axis.ratio(real, bottom, u))}
        return in_degrees(self.phase_angle(parts[least(parts)])) if parts else math.inf

    def _negative_among(self, places: Iterable[Place]) -> list[tuple[Place, Lazy]]:
        """Of places where G is real or infinite, those where it is negative, with -1/G."""
        values = ((u, axis.ratio(self.axis.real, self.axis.bottom, u)) for u in places)
        return [
            (u, Lazy.of(-1) / g)
            for u, g in values
            if g and g.sign() < 0 and (u or len(self.axis.num) == len(self.axis.den))
        ]

    @cached_property
    def _negative_points(self) -> list[tuple[Place, Lazy]]:
        """If G is real throughout, these are the places that may be nearest to -1."""
        if self.axis.imaginary:
            roots = axis.places(axis.positive_roots(self.axis.imaginary))
            return self._negative_among([Lazy(), *roots, *[None] * (self.dt is not None)])
        at_one = self._negative_among(axis.places(self.axis.unit_gain_points))
        return at_one[:1] or self._negative_among([Lazy(), *self.axis.turning_points, None])

    def phase_crossovers(self) -> list[CrossoverMargin] | None:
        if not self.axis.imaginary and self._negative_points:
            return None
        return [CrossoverMargin(self.frequency(u), margin) for u, margin in self._negative_points]

    def gain_margin(self) -> Extended:
        margins = [margin for _, margin in self._negative_points]
        return nearest_to_one(margins) if margins else math.inf

    def stability_margin(self) -> Lazy:
        total = poly.add(self.axis.num, self.axis.den)
        top, bottom = axis.trimmed(axis.product_parts(total, total)[0]), self.axis.bottom
        places = (Lazy(), *axis.turning_points(top, bottom), None)
        return square_root(least(x for u in places if (x := axis.ratio(top, bottom, u))))

    def delay_margin(self) -> Extended:
        """Of a stable loop: the first further delay that puts G on -1."""
        delays = [
            (margin if margin.sign() > 0 else margin + 360) * lazy(pi() / 180) / frequency
            for frequency, margin in self.gain_crossovers or ()
        ]
        if (end := self.axis.squared_gain(None)) is None or end.compare(ONE) >= 0:
            delays.append(Lazy.of(0 if self.dt is None else self.dt))
        return least(delays) if delays else math.inf


def in_degrees(angle: Lazy) -> Lazy:
    return angle * (180 / pi())


def distance_from_one(x: Lazy) -> Lazy:
    """It grows with |log x|."""
    return x + Lazy.of(1) / x


def nearest_to_one(margins: Iterable[Lazy]) -> Lazy:
    distances = {distance_from_one(margin): margin for margin in margins}
    return distances[least(distances)]
