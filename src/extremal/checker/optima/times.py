"""Requirements on a response. f is its error, which tends to 0 at every stable point."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeAlias

from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.polynomials import ZERO
from extremal.checker.optima.flow import Flow, ParametricSignal, TooLongError
from extremal.checker.optima.formulas import ParameterBox, Quotient, variables
from extremal.checker.optima.requirements import AXIS, AxisRange, BoxCondition, Models
from extremal.checker.optima.separation import one_is_positive
from extremal.checker.optima.taylor import BoxTaylorModel

Time: TypeAlias = BoxTaylorModel | Fraction

_LIMIT = Fraction(-1)  # as the start of a window, it stands for t = infinity


class Excess(NamedTuple):
    """The excess direction * f - level."""

    direction: int
    level: Quotient


def _variables(family: ParametricSignal, sides: Sequence[Excess]) -> set[int]:
    return family.variables | variables([p for _, x in sides for p in (x.top, x.bottom)])


def _followed(
    flow: Flow, order: int, time: Fraction, start: Fraction, end: Fraction | None
) -> Time:
    """A time from `start` to `end` that follows a zero of that derivative, or else this one."""
    moving = None if flow.is_sampled else flow.guess_zero(time, order)
    if moving and (moving - start).sign() > 0 and (end is None or (moving - end).sign() < 0):
        return moving
    return time


class StaysBelow(BoxCondition):
    """No side is positive from `start` to `end`, or for ever and in the limit."""

    def __init__(
        self,
        family: ParametricSignal,
        sides: Sequence[Excess],
        start: Fraction = ZERO,
        end: Fraction | None = None,
    ) -> None:
        self.family, self.sides, self.span = family, sides, (start, end)
        self.variables = _variables(family, sides)

    def models(self, box: ParameterBox) -> Iterator[BoxTaylorModel]:
        flow, (start, end) = self.family.on(box), self.span
        for direction, ratio in self.sides:
            level = box.model(ratio)
            yield flow.at(start) * direction - level
            yield -level if end is None else flow.at(end) * direction - level
            peaks = flow.trace.peaks(
                direction, float(start), math.inf if end is None else float(end)
            )
            highest = sorted(peaks, key=lambda peak: -peak[1])[:2]
            chosen = [peak for peak in peaks if peak[1] > level.centre][:1] + highest[:1]
            chosen += [peak for peak in highest if peak[1] > level.centre / 2]
            for guess, _ in dict.fromkeys(chosen):
                time = max(Fraction(guess), start)
                time = time if end is None else min(time, end)
                yield flow.at(time) * direction - level
                yield flow.at(_followed(flow, 1, time, start, end)) * direction - level


class AreaAtMost(BoxCondition):
    """The integral of t^power |f| is at most a level. So is that of t^power f with any signs."""

    def __init__(self, family: ParametricSignal, power: int, level: Number) -> None:
        self.family, self.power, self.level = family, power, level
        self.primitive = family.integral().integral() if power else family.integral()
        self.variables = family.variables

    def _area(self, flow: Flow, time: Time) -> BoxTaylorModel:
        """From 0 to the time, by parts."""
        if not self.power:
            return flow.at(time)
        if flow.is_sampled:
            return (flow.at(time + 1) - flow.at(time)) * (time - 1) - flow.at(time)
        return flow.at(time, 1) * time - flow.at(time)

    def models(self, box: ParameterBox) -> Iterator[BoxTaylorModel]:
        level, flow = box.model(self.level), self.primitive.on(box)
        lobes = self.family.on(box).trace.lobes(self.power)
        rests = [*accumulate((area for _, _, area in reversed(lobes)), initial=0.0)][::-1]
        spans = (box.spans[k] for k in self.variables)
        width = max(((b - a) / (abs(a) + abs(b)) for a, b in spans if a < b), default=ZERO)
        surplus = rests[0] - 1.03 * level.centre  # a shorter range of time has a smaller error
        spare = max(
            surplus / 4, surplus - level.centre, rests[0] * min(float(width) ** 2 / 30, 0.01)
        )
        signs = [side for (_, side, _), rest in zip(lobes, rests, strict=False) if rest > spare]
        turns = [
            (Fraction(lobes[k][0]), side, after, rests[k + 1])
            for k, (side, after) in enumerate(pairwise([*signs, 0]))
            if side != after
        ]
        total, earliest = -level, ZERO
        for k, (time, side, after, rest) in enumerate(turns):
            if time < earliest:  # the times must keep their order
                return
            latest = max(time, (time + turns[k + 1][0]) / 2) if after else time
            matters = after and rest > rests[0] / 500
            turn = _followed(flow, self.power + 1, time, earliest, latest) if matters else time
            area = self._area(flow, turn)
            closed = total + area * side
            if closed.sign() > 0 or not after or k in (1, 3):
                yield closed
            total, earliest = closed - area * after, latest


class Values:
    """f in a window: at the variable time in it, or as a bound if it has no end."""

    def __init__(self, flow: Flow, window: AxisRange) -> None:
        self.flow, self.window = flow, window

    def __call__(self, later: Fraction = ZERO) -> BoxTaylorModel:
        flow, start, end = self.flow, self.window.start + later, self.window.end
        if end is None:
            return flow.space.of(0) if self.window.start == _LIMIT else flow.bound_from(start)
        if not flow.is_sampled:
            return flow.at(flow.space.variable(AXIS, start, end + later))
        if start < end + later:
            raise TooLongError
        return flow.at(start)

    def slope(self, order: int = 1) -> Models:
        """Both at most 0 only where that derivative is 0. None where it cannot be had."""
        flow, start, end = self.flow, self.window.start, self.window.end
        if end is None or flow.is_sampled:
            return []
        return [slope := flow.at(flow.space.variable(AXIS, start, end), order), -slope]


Event: TypeAlias = Callable[[ParameterBox, Values], Models]


class Happens(BoxCondition):
    """One of some events happens between its `start` and its `end`."""

    def __init__(
        self,
        family: ParametricSignal,
        events: Sequence[tuple[Event, Fraction, Fraction | None]],
        sides: Sequence[Excess] = (),
    ) -> None:
        self.family, self.variables = family, _variables(family, sides)
        self._windows = [
            AxisRange(partial(self._models, event), start, end, family.is_sampled)
            for event, start, end in events
        ]

    def _models(self, event: Event, box: ParameterBox, window: AxisRange) -> Models:
        return event(box, Values(self.family.on(box), window))

    def windows(self) -> Sequence[AxisRange]:
        return self._windows

    def unit(self, box: ParameterBox) -> Fraction:
        return Fraction(2) ** (3 - self.family.on(box).scale)

    def is_worth_cutting(self, box: ParameterBox, window: AxisRange, models: Models) -> bool:
        if window.end is None:  # only if the event is ruled out in the limit
            return one_is_positive(window.models(box, replace(window, start=_LIMIT)))
        return super().is_worth_cutting(box, window, models)


def reaches(family: ParametricSignal, sides: Sequence[Excess], start: Fraction = ZERO) -> Happens:
    """A side is at least 0 at some time from `start` on, or in the limit."""

    def event(side: Excess, box: ParameterBox, f: Values) -> Models:
        return [box.model(side.level) - f() * side.direction]

    return Happens(family, [(partial(event, side), start, None) for side in sides], sides)


def _before_reaching(level: Number, event: Event) -> Event:
    """The event, at a time up to which f has never been above the level."""

    def models(box: ParameterBox, f: Values) -> Models:
        start = f.window.start
        first = (box.model(ZERO) if start == _LIMIT else f.flow.at(start)) - level
        if f.window.end is None or first.sign() > 0:
            return [first]
        return [first, f() - level, *event(box, f)]

    return models


def rises_within(family: ParametricSignal, low: Number, high: Number, time: Fraction) -> Happens:
    """f is at `high` by that time, or is there that long after it was last known below `low`."""
    gap = time + family.is_sampled
    return Happens(
        family,
        [
            (lambda _, f: [-f() + high], ZERO, time),
            (_before_reaching(low, lambda _, f: [-f(gap) + high]), ZERO, None),
        ],
    )


def rises_slower(family: ParametricSignal, low: Number, high: Number, time: Fraction) -> Happens:
    """f starts at `low` or crosses it, and for that long it does not pass `high`."""
    step, later = Fraction(family.is_sampled), [time * k / 4 for k in (4, 2, 1)]
    later = [Fraction(math.ceil(t)) for t in later] if step else later
    return Happens(
        family,
        [
            (lambda _, f: [-f() + low, *(f(t - step) - high for t in later)], ZERO, ZERO),
            (
                _before_reaching(low, lambda _, f: [-f(step) + low, *(f(t) - high for t in later)]),
                ZERO,
                None,
            ),
        ],
    )


def peaks_between(family: ParametricSignal, start: Fraction, end: Fraction | None) -> Happens:
    """There |1 + f| is at least its limit and its value at any time, and f' = 0 unless t = 0."""

    def event(side: int, is_stationary: bool, box: ParameterBox, f: Values) -> Models:
        if event not in box.memory:
            peaks = sorted(f.flow.trace.peaks(1), key=lambda peak: -peak[1])[:1]
            times = [max(Fraction(t), ZERO) for t, _ in peaks]
            rivals = [f.flow.at(_followed(f.flow, 1, t, ZERO, None)) for t in times]
            box.memory[event] = [box.model(ZERO), f.flow.at(ZERO), *rivals]
        height = (f() + 1) * side - 1
        return [rival - height for rival in box.memory[event]] + (
            f.slope() if is_stationary else []
        )

    spans = [(True, start, end), *[(False, ZERO, ZERO)] * (not start)]
    return Happens(
        family, [(partial(event, side, x), a, b) for side in (1, -1) for x, a, b in spans]
    )


def vanishes_by(family: ParametricSignal, order: int, time: Fraction) -> Happens:
    """At some t > 0. f(0) is a zero of that order, so by Rolle that derivative has one before."""
    return Happens(family, [(lambda _, f: f.slope(0 if f.window.start else order), ZERO, time)])
