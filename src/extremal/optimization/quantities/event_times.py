"""RiseTime and PeakTime: models of the time of an event, as a function of the parameters."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from flint import arb

from extremal.numbers.real import Exact, ball
from extremal.optimization.conditions.exists_sample import live_samples
from extremal.optimization.conditions.exists_time import TimeCover
from extremal.optimization.conditions.relaxation import (
    Condition,
    Relaxation,
    WarmStart,
    Window,
)
from extremal.optimization.guesses.trace import Trace
from extremal.optimization.models.box_models import BoxModels
from extremal.optimization.models.family import FloatPoint, SignalFamily
from extremal.optimization.models.quadratic import Quadratic
from extremal.optimization.models.taylor import ZERO, TooWideError
from extremal.optimization.quantities.base import Signal, SignalQuantity, whole_samples


class _Live(NamedTuple):
    """Times outside which base - direction * f is positive. One of the models is not, if known."""

    windows: list[Window]
    models: list[Quadratic] | None


def _live(
    on_box: BoxModels,
    family: SignalFamily,
    bases: Mapping[int, Quadratic],
    start: arb,
    end: arb | None,
) -> _Live:
    if family.is_sampled:
        last = None if end is None else int(float(end))
        found = live_samples(on_box, family, bases, int(float(start)), last)
        return _Live([window for window, _ in found], [model for _, model in found])
    cover = TimeCover(on_box.expansion(family), dict(bases), on_box.accuracy)
    cover.run([Window(direction, start, end) for direction in bases])
    return _Live(cover.live, None if cover.is_blocked else cover.models)


def _constant(on_box: BoxModels, value: arb) -> Quadratic:
    return Quadratic.affine(value, [ZERO] * on_box.count)


def zero_model(
    on_box: BoxModels, family: SignalFamily, level: arb, start: arb, end: arb
) -> Quadratic | None:
    """A model of each time from `start` to `end` at which f = level."""
    found = None
    for _ in range(2):
        middle = ((start + end) / 2).mid()
        half = (end - middle).max(middle - start).upper()
        piece = on_box.expansion(family).piece(middle, half).model
        if (zero := piece.scaled(1, -level).implicit_zero()) is None:
            break
        found = zero.scaled(half, middle)
        reach = found.variation + found.error
        start, end = (
            max(start, (found.constant - reach).lower()),
            min(end, (found.constant + reach).upper()),
        )
        if not (start < end and reach < half / 2):
            break
    return found


class _Crossing(NamedTuple):
    """The first time at which f >= level lies from `start` to `end`, or later if `end` is None."""

    start: arb
    end: arb | None
    model: Quadratic | None = None


def first_crossing(
    on_box: BoxModels, family: SignalFamily, level: arb, known: Window, horizon: arb | None
) -> _Crossing:
    """`known` is what an enclosing box has shown. No time after `horizon` needs to be ruled out."""
    trace, response = on_box.trace(family), on_box.response(family)
    if trace is None or math.isinf(guess := trace.first_reaching(float(level))):
        guess = float(known.start if horizon is None else horizon)
    start, end = known.start, known.end
    if on_box.excess(family.initial_value, level).sublevel.lower_bound >= 0:
        return _Crossing(ZERO, ZERO)
    if horizon is None or guess < 2 * horizon:
        width = on_box.box.relative_width
        for share in (0, 0.3 * width, width, 3 * width, 0.5, 1.5):
            later = (
                math.ceil(guess * (1 + share)) if family.is_sampled else guess * (1 + share + 1e-9)
            )
            if (end is None or later < end) and Quadratic.of_taylor(
                response.at(arb(later)), on_box.count
            ).scaled(-1, level).is_negative:
                end = arb(later)
                break
    last = (
        end
        if end is not None
        else max(start, arb(math.ceil(guess)) if family.is_sampled else arb(guess))
    )
    last = last if horizon is None else max(start, min(last, horizon))  # exact numbers
    live = _live(on_box, family, {1: _constant(on_box, level)}, start, last)
    start = min((window.start for window in live.windows), default=last + int(family.is_sampled))
    if family.is_sampled or end is None or not start > 0:
        return _Crossing(start, end)
    return _Crossing(start, end, zero_model(on_box, family, level, start, end))


@dataclass(frozen=True, slots=True)
class RiseTimeLimit:
    """direction * (the time from f first reaching one height to the other - level) <= 0."""

    family: SignalFamily
    heights: Sequence[arb]
    direction: int
    level: arb
    reason: ClassVar[str] = "all times"

    def examine(self, on_box: BoxModels, warm_start: WarmStart) -> Relaxation:
        known = warm_start.windows or (Window(1, ZERO, None),) * 2
        early = first_crossing(on_box, self.family, self.heights[0], known[0], None)
        horizon = None
        if self.direction > 0:
            horizon = ((early.start if early.end is None else early.end) + self.level * 1.5).upper()
            horizon = horizon.ceil() if self.family.is_sampled else horizon
        late = first_crossing(on_box, self.family, self.heights[1], known[1], horizon)
        windows = tuple(Window(1, crossing.start, crossing.end) for crossing in (early, late))
        weights = on_box.response(self.family).sensitivities(
            late.start if late.end is None else late.end
        )
        relaxation = Relaxation(WarmStart(windows=windows), weights)
        added, taken = (late, early) if self.direction > 0 else (early, late)
        if taken.end is None:
            relaxation.is_partial = True
            return relaxation
        pairs = [(_constant(on_box, added.start), _constant(on_box, taken.end))]
        if added.model or taken.model:
            pairs.append((added.model or pairs[0][0], taken.model or pairs[0][1]))
        for least, most in pairs:
            relaxation.all_of.append(least + most.scaled(-1, -self.direction * self.level))
        return relaxation


@dataclass(frozen=True, slots=True)
class PeakTimeLimit:
    """direction * (the first time at which |1 + f| is largest - level) <= 0. It may be infinite."""

    family: SignalFamily
    direction: int
    level: arb
    reason: ClassVar[str] = "all times"

    def examine(self, on_box: BoxModels, warm_start: WarmStart) -> Relaxation:
        # At the peak, |1 + f| - 1 is at least its limit, 0, and at least its value at any time.
        least_peak, trace = _constant(on_box, ZERO), on_box.trace(self.family)
        response = on_box.response(self.family)
        if trace is not None:
            height, time, side = _peak(trace)
            if height > 0:
                found = Quadratic.of_taylor(response.at(arb(time)), on_box.count).scaled(
                    side, side - 1
                )
                least_peak = found if found.error < found.constant else least_peak
        span = (
            (ZERO, self.level.upper())
            if self.direction > 0
            else (self.level.lower().max(ZERO), None)
        )
        live = _live(on_box, self.family, {1: least_peak, -1: least_peak.scaled(1, 2)}, *span)
        if live.models is None:
            raise TooWideError(response.sensitivities(span[1]))
        ends = [window.end for window in live.windows if window.end is not None]
        weights = response.sensitivities(max(ends)) if ends else []
        relaxation = Relaxation(warm_start, weights, any_of=live.models)
        if ends and len(ends) == len(live.windows) and not self.family.is_sampled:
            start = min(window.start for window in live.windows)
            # A peak after t = 0 is a zero of the slope.
            slope = self.family.derivative
            if start > 0 and (model := zero_model(on_box, slope, ZERO, start, max(ends))):
                relaxation.any_of = None
                relaxation.all_of.append(model.scaled(self.direction, -self.direction * self.level))
        return relaxation


def _peak(trace: Trace) -> tuple[float, float, int]:
    """|1 + f| - 1 at its largest, the time, and the sign of 1 + f there."""
    return max((y + side - 1, t, side) for side in (1, -1) for y, t in [trace.highest(side)])


class _EventTime(SignalQuantity):
    def _limit(self, direction: int, level: Exact, bits: int, strict: bool) -> arb:
        if self._is_sampled:
            return arb(whole_samples(level / self._signal.period, direction, strict))
        return ball(level, bits)


class RiseTime(_EventTime):
    def __init__(self, signal: Signal, shares: Sequence[Exact]) -> None:
        super().__init__(signal)
        self._heights = [share - 1 for share in shares]  # of f = y/yf - 1

    def estimate(self, point: FloatPoint) -> float:
        trace = point.trace(self._family)
        early, late = (trace.first_reaching(float(ball(x, 64))) for x in self._heights)
        return (late - early) * self._period

    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        heights = [ball(x, bits) for x in self._heights]
        return RiseTimeLimit(
            self._rational, heights, direction, self._limit(direction, level, bits, strict)
        )

    def bound(self, direction: int, level: arb, relaxation: Relaxation) -> arb:
        return arb.neg_inf() if self._is_sampled else super().bound(direction, level, relaxation)


class PeakTime(_EventTime):
    def estimate(self, point: FloatPoint) -> float:
        height, time, _ = _peak(point.trace(self._family))
        if not height > 0:
            raise ArithmeticError("a faint peak may yet follow")
        return time * self._period

    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        return PeakTimeLimit(self._rational, direction, self._limit(direction, level, bits, strict))

    def bound(self, direction: int, level: arb, relaxation: Relaxation) -> arb:
        # Only the model of the time itself is in the unit of time.
        is_time = relaxation.any_of is None
        return super().bound(direction, level, relaxation) if is_time else arb.neg_inf()
