"""The integral criteria: ISE, which is rational in the parameters, and IAE and ITAE."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import ClassVar

from flint import arb, arb_poly, fmpq, fmpq_mpoly

from extremal.numbers.real import Exact, ball
from extremal.optimization.conditions import time_guesses as guesses
from extremal.optimization.conditions.exists_time import TimeCover
from extremal.optimization.conditions.relaxation import (
    Condition,
    NotPositive,
    Relaxation,
    WarmStart,
    Window,
)
from extremal.optimization.models.box import rational_beside
from extremal.optimization.models.box_models import BoxModels, BoxResponse
from extremal.optimization.models.delayed import MOST_DELAYS, DelayedExpansion, DelayedFamily
from extremal.optimization.models.expansion import ContinuousExpansion
from extremal.optimization.models.family import Family, FloatPoint, SignalFamily
from extremal.optimization.models.quadratic import Quadratic
from extremal.optimization.models.rational import Ratio
from extremal.optimization.models.taylor import ZERO, TooWideError, size, total
from extremal.optimization.quantities.base import Measure, ParameterFormula, Signal, SignalQuantity
from extremal.optimization.quantities.point_values import Measurement

_MOST_FOLLOWED = 6
_MOST_TRIES = 3
_NODES = (0, 0.15, 0.5, 0.85, 1)  # shares of a step of time, at which a polynomial meets f


class SquaredError(ParameterFormula):
    """`factor` times a ratio that is the integral of e^2 where the system is stable.

    Each of `positive` is above 0 there, and their products clear the ratio's denominator.
    """

    least = fmpq(0)

    def __init__(
        self, ratio: Ratio, factor: Exact, positive: Sequence[fmpq_mpoly], analysed: Measure
    ) -> None:
        super().__init__(ratio)
        self._analysed, self.work = analysed, 2.0
        self._factor, self._weight = factor, ratio**0
        for polynomial in positive:
            while not (self.ratio * self._weight).bottom.gcd(polynomial).is_constant():
                self._weight *= Ratio(polynomial)

    def measure(self, values: Sequence[Exact], effort: float) -> Measurement:
        return self._analysed(values, effort)

    def estimate(self, point: FloatPoint) -> float:
        return super().estimate(point) * float(ball(self._factor, 64))

    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        limit = rational_beside(level / self._factor, bits // 3, upward=direction > 0)
        return NotPositive((self.ratio - limit) * self._weight * direction, strict)

    def bound(self, direction: int, level: arb, relaxation: Relaxation) -> arb:
        return arb.neg_inf()  # the models are of a multiple of the excess


class DelayedSquaredError(SignalQuantity):
    """The integral of f^2 in a loop with dead time, which can only be held down."""

    def estimate(self, point: FloatPoint) -> float:
        return sum(area for _, area in point.trace(self._family).areas(0, 2))

    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        assert direction > 0 and isinstance(self._family, DelayedFamily)
        return SquareAtMost(self._family, ball(level, bits))


@dataclass(frozen=True, slots=True)
class SquareAtMost:
    """The integral of f^2 is at most `level`. So is that of 2 f g - g^2, for any function g."""

    family: DelayedFamily
    level: arb
    reason: ClassVar[str] = "integral"

    def examine(self, on_box: BoxModels, warm_start: WarmStart) -> Relaxation:
        times, pieces = self._central_response(on_box)
        response = on_box.response(self.family)
        assert isinstance(response, DelayedExpansion)
        product = response.weighted_integral(times, pieces)
        steps = (end - start for start, end in pairwise(times))
        square = total((g * g).integral()(step) for g, step in zip(pieces, steps, strict=True))
        model = Quadratic.of_taylor(product, on_box.count).scaled(2, -square - self.level)
        return Relaxation(warm_start, response.sensitivities(None), [model])

    def _central_response(self, on_box: BoxModels) -> tuple[list[arb], list[arb_poly]]:
        """A guess at f at the centre, piece by piece, until its square is enough or nearly all."""
        trace = on_box.trace(self.family)
        if trace is None or (at := trace.at) is None:
            raise TooWideError([0.0] * on_box.count)
        ends, areas = zip(*trace.areas(0, 2), strict=True)
        sums, spare = list(accumulate(areas)), min(on_box.box.relative_width**2 / 400, 0.01)
        end = ends[bisect_left(sums, min(sums[-1] * (1 - spare), 1.5 * float(self.level)))]
        pole, delay = (float(ball(x, 64)) for x in (self.family.pole, self.family.delay))
        step = delay / min(1 + int(abs(pole) * delay), 16)  # f is smooth between whole delays
        count = max(1, min(math.ceil(end / step), int(trace.times[-1] / step)))
        times = [k * step for k in range(count + 1) if k * step < (MOST_DELAYS - 0.5) * delay]
        nodes = [arb(share * step) for share in _NODES]
        values = ([arb(at(t + share * step)) for share in _NODES] for t in times[:-1])
        fits = (arb_poly.interpolate(nodes, row) for row in values)
        return list(map(arb, times)), [arb_poly([c.mid() for c in g.coeffs()]) for g in fits]


class AbsoluteError(SignalQuantity):
    """The integral of t^power |f|, or the sum over the samples times the period."""

    work = 25.0

    def __init__(self, signal: Signal, power: int) -> None:
        super().__init__(signal)
        self._power, self._unit = power, signal.period ** (power + 1)

    def estimate(self, point: FloatPoint) -> float:
        areas = point.trace(self._family).areas(self._power)
        point.work += len(areas) / 300
        return sum(abs(area) for _, area in areas) * self._period ** (self._power + 1)

    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        limit = ball(level / self._unit, bits)
        if direction > 0:
            return IntegralAtMost(self._family, self._power, limit)
        return IntegralAtLeast(self._for_all_times, self._power, limit)

    def bound(self, direction: int, level: arb, relaxation: Relaxation) -> arb:
        return (direction * level + relaxation.lower_bound * ball(self._unit, 128)).lower()


def _signed_integral(
    on_box: BoxModels, response: BoxResponse, power: int, pattern: guesses.SignPattern
) -> tuple[Quadratic, list[float]]:
    taylor = response.integral(power, pattern.times)
    weights = on_box.error_shares(response, taylor, pattern.times[-1])
    return Quadratic.of_taylor(taylor, on_box.count).scaled(pattern.sign), weights


@dataclass(frozen=True, slots=True)
class IntegralAtMost:
    """The integral of t^power |f| is at most `level`. So is that of t^power f with any signs."""

    family: Family
    power: int
    level: arb
    reason: ClassVar[str] = "integral"

    def examine(self, on_box: BoxModels, warm_start: WarmStart) -> Relaxation:
        response, relaxation = on_box.response(self.family), Relaxation(warm_start, [])
        best, enough = None, 2 * float(self.level)
        for _ in range(_MOST_TRIES):  # a shorter range of time has a smaller remainder
            pattern = guesses.sign_pattern(on_box, self.family, self.power, enough)
            model, weights = _signed_integral(on_box, response, self.power, pattern)
            if best is None or not model.constant - model.error < best[0].constant - best[0].error:
                best = model, weights, pattern
            surplus = model.constant - self.level
            if model.error < surplus / 2 or not surplus > self.level / 8:
                break
            enough = float(self.level + surplus / 3)
        assert best is not None
        model, relaxation.weights, pattern = best
        relaxation.is_partial = not model.error.is_finite()
        if not relaxation.is_partial:
            model = model.scaled(1, -self.level)
            if isinstance(response, ContinuousExpansion) and model.error < model.variation / 8:
                model = self._following_zeros(response, pattern, model)
            relaxation.all_of.append(model)
        return relaxation

    def _following_zeros(
        self, expansion: ContinuousExpansion, pattern: guesses.SignPattern, model: Quadratic
    ) -> Quadratic:
        """Let the signs change where f does, which makes the model right to the second order."""
        times = [ZERO, *pattern.times]
        for k in range(1, min(len(times) - 1, _MOST_FOLLOWED + 1)):
            if model.is_positive:
                break
            time, slope = times[k], expansion.at_centre(times[k])[1]
            drift = [
                (-g / slope).mid() for g in expansion.at(time).terms[1 : len(model.slopes) + 1]
            ]
            length = size(drift).upper()
            gain = abs(slope) * length * length * time**self.power
            # The moving times must keep their order.
            room = (time - times[k - 1]).min(times[k + 1] - time) / 2
            if not (
                length > 0 and length < room and gain > model.error.max(model.curvature_bound / 100)
            ):
                continue
            integrand = expansion.piece(time, length).model
            if self.power:
                integrand *= Quadratic.affine(time, [ZERO] * len(drift) + [length])
            # The integral of c + g.x + b u +- e from 0 to u is u (c + g.x + b u/2 +- e).
            *slopes, rise = integrand.slopes
            path = Quadratic.affine(ZERO, [x / length for x in drift])
            mean = Quadratic.affine(
                integrand.constant, slopes, integrand.error + integrand.curvature_bound
            )
            moved = ((mean + path.scaled(rise / 2)) * path).scaled(
                2 * length * pattern.sign * (-1) ** (k - 1)
            )
            if moved.error < gain / 4:
                model += moved
        return model


@dataclass(frozen=True, slots=True)
class IntegralAtLeast:
    """The integral of t^power |f| is at least `level`.

    It is the signed integral, twice what lies where the signs are wrong, and the tail.
    """

    family: SignalFamily
    power: int
    level: arb
    reason: ClassVar[str] = "all times"

    def examine(self, on_box: BoxModels, warm_start: WarmStart) -> Relaxation:
        expansion = on_box.expansion(self.family)
        pattern = guesses.sign_pattern(on_box, self.family, self.power)
        extra = expansion.contours.tail_integral(self.power, pattern.times[-1])
        if not extra.is_finite():
            raise TooWideError(expansion.sensitivities(None))
        model, weights = _signed_integral(on_box, expansion, self.power, pattern)
        zero = Quadratic.affine(ZERO, [ZERO] * on_box.count)
        for k, (start, end) in enumerate(pairwise([ZERO, *pattern.times])):
            wrong = -pattern.sign * (-1) ** k
            cover = TimeCover(expansion, {wrong: zero}, on_box.accuracy)
            cover.run([Window(wrong, start, end)])
            if cover.is_blocked:
                raise TooWideError(expansion.sensitivities(end))
            for (_, early, late), depth in zip(cover.live, cover.depths, strict=True):
                assert late is not None
                extra += 2 * (late - early) * late**self.power * depth.max(ZERO)
        relaxation = Relaxation(warm_start, list(map(max, weights, expansion.sensitivities(None))))
        relaxation.all_of.append(model.scaled(-1, self.level).loosened(extra))
        return relaxation
