"""The peak gain and bandwidth of a system, and the margins of a loop."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from flint import arb, fmpq, fmpq_mpoly

from extremal.numbers.real import Exact, ball, sign
from extremal.optimization.conditions.frequency import (
    END,
    START,
    AtCrossovers,
    ExistsFrequency,
    ForAllFrequencies,
)
from extremal.optimization.conditions.relaxation import (
    Condition,
    Relaxation,
    Unknown,
    WarmStart,
    nonlinearity,
)
from extremal.optimization.guesses.frequency import Sweep
from extremal.optimization.models.box import Point
from extremal.optimization.models.box_models import BoxModels
from extremal.optimization.models.family import FloatPoint
from extremal.optimization.models.quadratic import Quadratic
from extremal.optimization.models.rational import Ratio, bilinear, powers_of_s
from extremal.optimization.models.taylor import TooWideError
from extremal.optimization.quantities.base import Measure, Quantity
from extremal.optimization.quantities.point_values import Measurement

_MOST_DIPS = 2
_DELAY_TERMS = 16  # even


@dataclass(frozen=True, eq=False)
class OnAxis:
    """N/D exp(-delay s) at s = jw, with u = w^2. For a system in z, w stands for tan(w dt/2)."""

    top: fmpq_mpoly
    bottom: fmpq_mpoly
    dt: Exact | None = None
    delay: Exact | None = None

    @staticmethod
    def of(ratio: Ratio, dt: Exact | None, delay: Exact | None) -> OnAxis:
        if dt is None:
            return OnAxis(ratio.top, ratio.bottom, None, delay)
        order = int(max(ratio.top.degrees()[0], ratio.bottom.degrees()[0]))
        return OnAxis(bilinear(ratio.top, order), bilinear(ratio.bottom, order), dt)

    @staticmethod
    def _parts(polynomial: fmpq_mpoly) -> list[fmpq_mpoly]:
        """The even and the odd part: p(jw) = even(u) + jw odd(u)."""
        u, parts = polynomial.context().gen(0), [polynomial * 0] * 2
        for k, c in enumerate(powers_of_s(polynomial)):
            parts[k % 2] = parts[k % 2] + c * (-u) ** (k // 2)
        return parts

    def _inner(self, p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
        (a, b), (c, d) = self._parts(p), self._parts(q)
        return a * c + p.context().gen(0) * b * d

    @cached_property
    def squares(self) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """|N|^2 and |D|^2."""
        return self._inner(self.top, self.top), self._inner(self.bottom, self.bottom)

    @cached_property
    def product(self) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """R and I, where N conj(D) = R + jw I."""
        (a, b), (c, d) = self._parts(self.top), self._parts(self.bottom)
        return self._inner(self.top, self.bottom), b * c - a * d

    def real_part_at_most(self, bits: int) -> fmpq_mpoly:
        """An upper bound on Re(N conj(D) exp(-jw delay)), wherever |N| = |D|.

        Taylor's polynomial of exp(-jx) with n terms is off by at most x^n/n!. Rounding the delay
        by d adds at most w d, and w <= 1 + u.
        """
        if self.delay is None:
            return self.product[0]
        s, (delay, most) = (
            self.top.context().gen(0),
            (_rational(self.delay, bits, upward) for upward in (False, True)),
        )
        series = sum(((-delay * s) ** k / math.factorial(k) for k in range(_DELAY_TERMS)), s * 0)
        error = (delay**2 * s) ** (_DELAY_TERMS // 2) / math.factorial(_DELAY_TERMS)
        error += (1 + s) * (most - delay)
        return self._inner(self.top * series, self.bottom) + self.squares[1] * error

    def sweep(self, values: Point) -> Sweep:
        parts = (powers_of_s(self.top), powers_of_s(self.bottom))
        num, den = ([float(c(START, *values)) for c in part] for part in parts)
        return Sweep(num, den, 0 if self.delay is None else float(ball(self.delay, 64)))


def _beside(x: arb, upward: bool) -> fmpq:
    return (x.upper() if upward else x.lower()).fmpq()


def _rational(x: Exact, bits: int, upward: bool) -> fmpq:
    return x if isinstance(x, fmpq) else _beside(ball(x, bits), upward)


class FrequencyQuantity(Quantity):
    def __init__(self, axis: OnAxis, count: int, analysed: Measure) -> None:
        self._axis, self._count, self._analysed = axis, count, analysed

    @property
    def variables(self) -> set[int]:
        return Ratio(self._axis.top).variables | Ratio(self._axis.bottom).variables

    def measure(self, values: Sequence[Exact], effort: float) -> Measurement:
        return self._analysed(values, effort)

    def bound(self, direction: int, level: arb, relaxation: Relaxation) -> arb:
        return arb.neg_inf()  # the models are of a multiple of the excess

    def _sweep(self, point: FloatPoint) -> Sweep:
        point.work += 0.7
        return self._axis.sweep(point.values)

    def _limit(
        self, excess: fmpq_mpoly, weight: fmpq_mpoly, is_for_all: bool, end: fmpq | None = None
    ) -> Condition:
        """excess/weight <= 0 at all frequencies; or >= 0 at some, or in the limit."""
        if is_for_all:
            return ForAllFrequencies(excess, weight, end)
        if excess.degrees()[0] < weight.degrees()[0]:  # the limit is 0
            return Unknown()
        return ExistsFrequency(-excess, self._count, end)


class PeakGain(FrequencyQuantity):
    def estimate(self, point: FloatPoint) -> float:
        return self._sweep(point).peak_gain()

    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        top, bottom = self._axis.squares
        square = _rational(level * level, bits, direction > 0)
        return self._limit(top - bottom * square, bottom, direction > 0)


class StabilityMargin(FrequencyQuantity):
    """inf |1 + L|."""

    def estimate(self, point: FloatPoint) -> float:
        return self._sweep(point).stability_margin()

    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        top, bottom = self._axis.squares
        excess = bottom * _rational(level * level, bits, direction > 0) - top - bottom
        if self._axis.delay is not None:
            return _DelayedMargin(self._axis, excess)
        return self._limit(excess - 2 * self._axis.product[0], top + bottom, direction < 0)


@dataclass(frozen=True, slots=True)
class _DelayedMargin:
    """excess - 2 Re(N conj(D) exp(-jw delay)) <= 0 at every w."""

    axis: OnAxis
    excess: fmpq_mpoly
    reason: ClassVar[str] = "frequency"

    def examine(self, on_box: BoxModels, warm_start: WarmStart) -> Relaxation:
        assert self.axis.delay is not None
        box, relaxation = on_box.box, Relaxation(warm_start, [0.0] * on_box.count)
        try:
            sweep = self.axis.sweep((*box.centre, *(low for low, _ in box.constants)))
            dips = [(y, x) for d, x, y in sweep.trace(lambda z: abs(1 + z)).peaks if d < 0]
        except (ArithmeticError, ValueError):
            raise TooWideError([0.0] * on_box.count) from None
        on_box.other_work += 1
        for k, (_, logarithm) in enumerate(sorted(dips)[:_MOST_DIPS]):
            # Several frequencies make up for the drift of the dip across the box.
            for shift in (0,) if k else (0, -0.15, 0.15):
                w = fmpq(
                    *math.exp(logarithm + shift * min(box.relative_width, 2)).as_integer_ratio()
                )
                parts = [Ratio(p.subs({0: w * w})) for p in (self.excess, *self.axis.product)]
                sine, cosine = (ball(self.axis.delay, 2 * on_box.accuracy) * w).sin_cos()
                models = [on_box.excess(part, arb(0)) for part in parts]
                model = Quadratic.combination([arb(1), -2 * cosine, -2 * sine * w], models)
                relaxation.all_of.append(model)
        relaxation.weights = nonlinearity(on_box, parts[0]) if dips else []
        return relaxation


class Bandwidth(FrequencyQuantity):
    """The lowest frequency at which |G|^2 has fallen to 10^(-3/10) of its value at 0."""

    def estimate(self, point: FloatPoint) -> float:
        w, dt = self._sweep(point).bandwidth(), self._axis.dt
        return w if dt is None or math.isinf(w) else 2 * math.atan(w) / float(ball(dt, 64))

    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        top, bottom = self._axis.squares
        share = _beside(arb(10) ** arb(fmpq(-3, 10)), direction > 0)
        fall = bottom * top.subs({0: 0}) * share - top * bottom.subs({0: 0})
        w: arb | None = ball(level, bits)
        if self._axis.dt is not None:
            angle = ball(level * self._axis.dt / 2, bits)
            if angle < arb.pi() / 2:
                w = angle.tan()
            elif direction > 0 or angle > arb.pi() / 2:
                w = None
            else:
                return Unknown()
        end = None if w is None else max(_beside(w * w, direction > 0), START)
        return self._limit(fall, bottom, direction < 0, end)


class PhaseMargin(FrequencyQuantity):
    """At a gain crossover, the margin's cosine is -R/|D|^2, and its sine has the sign of -I."""

    least = None

    def estimate(self, point: FloatPoint) -> float:
        return self._sweep(point).phase_margin()

    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        (top, bottom), (real, imaginary) = self._axis.squares, self._axis.product
        if top == bottom or (direction < 0 and sign(level) <= 0):
            return Unknown()
        angle = ball(level, bits).max(arb(0)).min(arb(180))
        limit = bottom * _beside((angle / 180).cos_pi(), direction < 0)
        if direction < 0:  # no margin is nearer to 0 than the level
            room = self._axis.real_part_at_most(bits) + limit
            return AtCrossovers(top - bottom, [-room], (), True, self._count)
        if self._axis.dt is not None and (top - bottom).degrees()[0] < bottom.degrees()[0]:
            return Unknown()  # the Nyquist frequency is a crossover for all parameters
        return AtCrossovers(top - bottom, [real + limit, -imaginary], (), False, self._count)


class GainMargin(FrequencyQuantity):
    """At a phase crossover, I is zero and the margin is -|D|^2/R."""

    def estimate(self, point: FloatPoint) -> float:
        return self._sweep(point).gain_margin(self._axis.dt is not None)

    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        bottom, (real, imaginary) = self._axis.squares[1], self._axis.product
        margin = _rational(level, bits, direction > 0)
        if imaginary.is_zero() or (direction < 0 and margin <= 1):
            return Unknown()
        ends = [] if bottom.subs({0: 0}).is_zero() else [START]
        alternatives = [real * margin + bottom]
        if direction < 0:  # no margin is nearer to 1 than the level
            alternatives = [-alternatives[0], real + bottom * margin]
        if self._axis.dt is not None and real.degrees()[0] >= bottom.degrees()[0]:
            if any(p.degrees()[0] != real.degrees()[0] for p in (*alternatives, bottom)):
                return Unknown()
            ends.append(END)  # the leading coefficients give L at the Nyquist frequency
        return AtCrossovers(imaginary, alternatives, ends, direction < 0, self._count)
