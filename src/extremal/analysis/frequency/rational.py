"""Each quantity of a frequency response without dead time, as an exact number.

Every method may raise UndecidedError. None stands for infinity unless the method says otherwise.
"""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from flint import arb, fmpq

from extremal.analysis.frequency.axis import (
    AxisFunction,
    AxisRatio,
    Extended,
    Peak,
    frequency_at,
    maximizers,
    smallest,
    value_at,
)
from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.numbers.functions import exp, log, pi, rational_power, sqrt
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.positive_roots import positive_roots
from extremal.numbers.real import ZERO, Exact, ball, compare, deferred, is_zero, sign
from extremal.signals.routh import (
    bilinear,
    half_plane_stability,
    squared_norm,
    unit_circle_stability,
)
from extremal.signals.stability import Stability

DEFAULT_DROP = fmpq(3)  # decibels
_MAX_RADICAL = 100


class Crossover(NamedTuple):
    """A frequency with its margin: a ratio of gains, or an angle in degrees."""

    frequency: Extended  # infinite where a margin is only approached
    margin: Exact


class RationalResponse:
    """numerator/denominator in s, or in z if there is a sample time `dt`."""

    def __init__(
        self, numerator: Polynomial, denominator: Polynomial, dt: Exact | None, budget: Budget
    ) -> None:
        self.cancelled = numerator.gcd(denominator)
        self.numerator = top = numerator // self.cancelled
        self.denominator = bottom = denominator // self.cancelled
        self.dt, self.budget = dt, budget
        if dt is not None:
            top, bottom = bilinear(top, bottom.degree), bilinear(bottom, bottom.degree)
        self.axis = AxisFunction(top, bottom, budget)

    def _frequency(self, x: Extended) -> Extended:
        return frequency_at(x, self.dt)

    @cached_property
    def stability(self) -> Stability:
        return stability_of(self.denominator, self.dt, self.budget, self.numerator.degree)

    def closed_loop(self) -> Stability:
        characteristic = self.denominator + self.numerator
        return stability_of(characteristic, self.dt, self.budget, self.numerator.degree)

    def peak(self) -> Peak:
        """PeakGain, and PeakFrequency."""
        squared, places = self.axis.peak()
        return Peak(None if squared is None else sqrt(squared), [*map(self._frequency, places)])

    def has_bandwidth(self) -> bool:
        return not (is_zero(self.axis.numerator[0]) or is_zero(self.axis.denominator[0]))

    def bandwidth(self, drop: Exact = DEFAULT_DROP) -> Extended:
        """The lowest frequency at which the gain is `drop` decibels below its value at 0."""
        gain = self.axis.squared_gain
        level = gain.at(ZERO) * power_of_ten(-drop / 10)
        difference = gain.top - gain.bottom.scaled(level)
        x = next(positive_roots(difference, self.budget), None)
        if x is None and difference.degree >= gain.bottom.degree:
            return None
        return self._frequency(x)

    def squared_h2(self) -> Extended:
        top, bottom = self.axis.numerator, self.axis.denominator
        if self.stability is not Stability.STABLE:
            return None
        if self.dt is not None:  # d(w dt) = 2 dv/(1 + v^2), at s = jv
            return 2 * squared_norm(top, bottom * Polynomial([1, 1]))
        return squared_norm(top, bottom) if top.degree < bottom.degree else None

    @cached_property
    def unit_gain_points(self) -> list[Extended] | None:
        """Each x > 0 of the range with |G| = 1; None if that holds everywhere."""
        gain = self.axis.squared_gain
        difference = gain.top - gain.bottom
        if difference.degree < 0:
            return None
        found: list[Extended] = list(positive_roots(difference, self.budget))
        at_end = self.dt is not None and difference.degree < gain.bottom.degree
        return [*found, None] if at_end else found

    def _phase_margin_at(self, x: Extended) -> Exact:
        """The angle of -G in degrees, in (-180, 180], where |G| = 1."""
        if x is None or is_zero(x) or is_zero(imaginary := value_at(self.axis.imaginary, x)):
            return ZERO if sign(self._real_part.at(x)) < 0 else fmpq(180)
        return angle(-value_at(self.axis.real, x), -sqrt(x) * imaginary)

    @cached_property
    def _real_part(self) -> AxisRatio:
        return AxisRatio(self.axis.real, self.axis.squared_gain.bottom)

    @cached_property
    def gain_crossovers(self) -> list[Crossover] | None:
        """None if they are the whole range."""
        if self.unit_gain_points is None:
            return None
        return [self._gain_crossover(x) for x in self.unit_gain_points]

    def _gain_crossover(self, x: Extended) -> Crossover:
        return Crossover(self._frequency(x), self._phase_margin_at(x))

    def phase_margin(self) -> list[Crossover]:
        """The first margin nearest to 0, if there is one; several if a tie stays open."""
        points, crossovers = self.unit_gain_points, self.gain_crossovers
        if points is None or crossovers is None:
            if self.sensitivity.denominator.degree < 0:
                return self.closest_approach()
            return [self._gain_crossover(x) for x in self.sensitivity.peak().places]
        # On the unit circle, the smaller the real part the smaller the angle from -1.
        best = maximizers([-self._real_part.at(x) for x in points], self.budget.bits)
        return [crossovers[k] for k in best]

    def _negative_among(self, points: list[Exact]) -> list[tuple[Extended, Exact]]:
        """Of both ends and of points where G is real or infinite: those with G < 0, and -1/G."""
        # Re(N conj D) is zero at the poles and zeros, so that they are left out.
        gain, real = self.axis.squared_gain, self.axis.real
        places: list[Extended] = [x for x in (ZERO, *points) if sign(value_at(real, x)) < 0]
        if gain.top.degree == gain.bottom.degree and sign(real[gain.top.degree]) < 0:
            places.append(None)
        return [(x, -AxisRatio(gain.bottom, real).at(x)) for x in places]

    @cached_property
    def _negative_points(self) -> list[tuple[Extended, Exact]]:
        imaginary = self.axis.imaginary
        # At a pole the real part would have to be proved zero, which after sampling is too hard.
        with suppress(UndecidedError):
            imaginary //= self.axis.pole_factor
        if imaginary.degree >= 0:
            found = self._negative_among(list(positive_roots(imaginary, self.budget)))
            return [(x, margin) for x, margin in found if x is not None or self.dt is not None]
        # G is real throughout. It is -1 somewhere, or nearest to it at an end or a turning point.
        if self.unit_gain_points is not None:
            found = self._negative_among([x for x in self.unit_gain_points if x is not None])
            if at_one := [(x, margin) for x, margin in found if is_zero(margin - 1)]:
                return at_one
        return self._negative_among(self.axis.stationary_points)

    @cached_property
    def phase_crossovers(self) -> list[Crossover] | None:
        """None if they are a whole range."""
        if self.axis.imaginary.degree < 0 and self._negative_points:
            return None
        return [Crossover(self._frequency(x), margin) for x, margin in self._negative_points]

    @property
    def listed_until(self) -> Exact | None:
        """Where `phase_crossovers` is cut, if it would not end."""
        return None

    def gain_margin(self) -> list[Crossover]:
        """The first margin nearest to 1, if there is one; several if a tie stays open."""
        found = [Crossover(self._frequency(x), margin) for x, margin in self._negative_points]
        return nearest_to_one(found, self.budget.bits)

    @cached_property
    def sensitivity(self) -> AxisFunction:
        """1/(1 + G), unless G is -1."""
        top, bottom = self.axis.numerator, self.axis.denominator
        return AxisFunction(bottom, bottom + top, self.budget)

    def closest_approach(self) -> list[Crossover]:
        """inf |1 + G| and its lowest frequency; several if a tie stays open."""
        if self.sensitivity.denominator.degree < 0:
            return [Crossover(ZERO, ZERO)]
        peak, places = self.sensitivity.peak()
        distance = ZERO if peak is None else 1 / sqrt(peak)
        return [Crossover(self._frequency(x), distance) for x in places]

    def stability_margin(self) -> Exact:
        return self.closest_approach()[0].margin

    def local_minima(self) -> list[Crossover]:
        """Those of |1 + G| inside the range."""
        top, bottom = self.sensitivity.squared_gain.bottom, self.axis.squared_gain.bottom
        places: list[Extended] = [ZERO, *self.sensitivity.stationary_points, None]
        # |1 + G|^2/(1 + |1 + G|^2) rises and falls with it, and is finite at the poles.
        values = [AxisRatio(top, top + bottom).at(x) for x in places]
        return [
            Crossover(self._frequency(places[k]), sqrt(AxisRatio(top, bottom).at(places[k])))
            for k in range(1, len(places) - 1)
            if compare(values[k], values[k - 1]) < 0 > compare(values[k], values[k + 1])
        ]

    def delay_margin(self) -> Extended:
        """The least further delay that ends the stability of a stable loop."""
        gain = self.axis.squared_gain
        delays = [
            (margin if sign(margin) > 0 else margin + 360) * pi() / (180 * frequency)
            for frequency, margin in self.gain_crossovers or ()
            if frequency is not None
        ]
        if not gain.is_finite_at(None) or sign(gain.at(None) - 1) >= 0:
            if self.dt is None:
                return ZERO
            delays.append(self.dt)
        return smallest(delays) if delays else None


def stability_of(p: Polynomial, dt: Exact | None, budget: Budget, top_degree: int) -> Stability:
    """That of a function in lowest terms with the denominator p. An improper one is unstable."""
    if top_degree > p.degree:
        return Stability.UNSTABLE
    return (half_plane_stability if dt is None else unit_circle_stability)(p, budget)


def nearest_to_one(crossovers: list[Crossover], bits: int) -> list[Crossover]:
    # g + 1/g grows with |log g|, and is algebraic.
    best = maximizers([-margin - 1 / margin for _, margin in crossovers], bits)
    return [crossovers[k] for k in best]


def angle(real: Exact, imaginary: Exact) -> Exact:
    """In degrees. Its balls shrink unless the point is on the negative real axis."""
    return deferred(
        lambda bits: arb.atan2(ball(imaginary, bits), ball(real, bits)) * 180 / arb.pi()
    )


def power_of_ten(exponent: Exact) -> Exact:
    if isinstance(exponent, fmpq) and exponent.q <= _MAX_RADICAL:
        return rational_power(fmpq(10), exponent)
    return exp(exponent * log(fmpq(10)))
