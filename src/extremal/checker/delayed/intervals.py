"""A loop's response, one delay at a time. It is analytic inside each such interval."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cache, cached_property, partial
from typing import NamedTuple

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.ball import Ball
from extremal.checker.arithmetic.field import Number, ball_of
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.arithmetic.polynomials import ONE, ZERO
from extremal.checker.delayed import closed_form
from extremal.checker.delayed.characteristic import Line, Quasipolynomial
from extremal.checker.delayed.loop import Loop
from extremal.checker.delayed.steps import Approximation
from extremal.checker.signals import bernstein, tail
from extremal.checker.signals.times import START, TimePoint, ZeroRefinement, order
from extremal.checker.workspace import ImpreciseError, InconclusiveError, current, precisions, spend

_DEPTH = 16
_ACCURACY = 56  # bits that a piece needs before its failure is put down to a tie


class Event(NamedTuple):
    """A zero strictly inside an interval, the signs on either side of it, and y there."""

    time: Lazy
    value: Lazy
    before: int
    after: int


class StepPolynomial:
    """y - level, or the derivative of y, on one step, as a function of 0 <= u <= 1."""

    bits = 0

    def __init__(self, y: Intervals, index: int, derivative: int = 0, level: Number = ZERO) -> None:
        self.y, self.index, self.derivative, self.level = y, index, derivative, level

    def series(self, bits: int) -> tuple[list[int], int, int, int]:
        """The coefficients, the errors of the value and the slope, and the unit's exponent."""
        approximation = self.y.approximation(bits)
        piece, unit = approximation.piece(self.index), -approximation.bits
        series = (poly.derivative(piece.series) or [0]) if self.derivative else list(piece.series)
        level, _, slack = ball_of(self.level, 64 - unit).scaled_to(unit)
        series[0] -= level
        return (
            series,
            piece.errors[self.derivative] + slack,
            piece.errors[self.derivative + 1],
            unit,
        )

    def with_slope(self, t: Ball) -> tuple[Ball, Ball]:
        series, error, slope_error, unit = self.series(t.bits)
        return evaluate(series, error, unit, t), evaluate(
            poly.derivative(series), slope_error, unit, t
        )

    def at(self, t: Ball) -> Ball:
        series, error, _, unit = self.series(t.bits)
        return evaluate(series, error, unit, t)

    def at_end(self, end: int, bits: int) -> Ball:
        series, error, _, unit = self.series(bits)
        return Ball(sum(series) if end else series[0], 0, error, unit, -unit)

    def brackets(self) -> list[tuple[Fraction, Fraction, int]] | None:
        """One for each zero. None if a zero is multiple or on a node, or too nearly so."""
        for bits in precisions(self.y.least_bits):
            series, error, slope_error, _ = self.series(bits)
            if abs(series[0]) > sum(map(abs, series[1:])) + error:
                return []
            found = []
            for part in bernstein.from_series(series, error, slope_error).brackets(
                ZERO, ONE, _DEPTH
            ):
                if not part[2]:
                    break
                found.append(part)
            else:
                return found
            if max(error, slope_error) << _ACCURACY < max(map(abs, series)) or self.y.is_early(
                self.index
            ):
                return None
        raise AssertionError


def evaluate(series: list[int], error: int, unit: int, t: Ball) -> Ball:
    """Horner's rule in fixed point at the centre of t, which is about between 0 and 1."""
    spend(len(series) // 4 + 4)
    u, _, radius = t.scaled_to(-t.bits)
    if abs(u) + radius > (1 << t.bits) + (1 << t.bits) // (2 * len(series) + 1):
        raise ImpreciseError
    total = 0
    for c in reversed(series):
        total = (total * u >> t.bits) + c
    # On the ball every power of u is below 2.
    slope = 2 * sum(k * abs(c) for k, c in enumerate(series))
    return Ball(total, 0, error + 2 * len(series) + (slope * radius >> t.bits) + 1, unit, t.bits)


class Intervals:
    def __init__(self, loop: Loop) -> None:
        self.loop, self.f = loop, Quasipolynomial(loop)
        self.least_bits = current().bits + 64
        self.closed_form = cache(partial(closed_form.on_interval, loop))
        self._approximation = cache(lambda bits: Approximation(self.f, self._line, bits))
        self.value = cache(self._value)
        self.turning_points = cache(lambda k: self.zeros(k, derivative=1))

    @cached_property
    def _line(self) -> Line:
        x = ZERO if self.loop.stability == "stable" else Fraction(1, 16 * self.f.steps)
        while not (line := self.f.line(x)) or line.roots:
            if x > 64:
                raise InconclusiveError("no line was found to the right of the loop's roots")
            x = 2 * x or Fraction(1, 2**20 * self.f.steps)
        return line

    def approximation(self, bits: int) -> Approximation:
        return self._approximation(max(self.least_bits, -(-bits // 128) * 128 - 64))

    def is_early(self, step: int) -> bool:
        return step < 4 * self.f.steps

    def _value(self, interval: int, end: int = 0) -> Lazy:
        """y at the start of an interval, or its limit at the end."""
        if not interval and not end:
            return self.closed_form(0).start(0)
        step = StepPolynomial(self, (interval + end) * self.f.steps - end)
        time = TimePoint(Lazy.of(self.loop.delay * end))
        return Lazy.cached(
            partial(step.at_end, end), lambda: time.value_of(self.closed_form(interval)).exact()
        )

    def slope_after(self, interval: int) -> Lazy:
        """At its start, in units of one step."""
        return Lazy.cached(
            partial(StepPolynomial(self, interval * self.f.steps, derivative=1).at_end, 0),
            lambda: self.closed_form(interval).start(1).exact() * self.f.step,
        )

    def zeros(self, interval: int, derivative: int = 0, level: Number = ZERO) -> list[Event]:
        """Of y - level, or of y'. Where that is 0 on the whole interval, there are none."""
        exact = cache(lambda: self._exact_zeros(interval, derivative, level))
        if not self.f.order:  # y is a staircase
            return []
        if not interval:
            return exact()
        events: list[Event] = []
        for index in range(interval * self.f.steps, (interval + 1) * self.f.steps):
            step = StepPolynomial(self, index, derivative, level)
            if (brackets := step.brackets()) is None:
                return exact()
            for bracket in brackets:
                events.append(
                    self._event(step, bracket, partial(lambda k: exact()[k], len(events)))
                )
        return events

    def _event(
        self,
        step: StepPolynomial,
        bracket: tuple[Fraction, Fraction, int],
        exact: Callable[[], Event],
    ) -> Event:
        u, y = ZeroRefinement(step, *bracket).ball, StepPolynomial(self, step.index)
        time = Lazy.cached(
            lambda bits: (u(bits) + step.index) * ball_of(self.f.step, bits),
            lambda: exact().time.exact(),
        )
        value = Lazy.cached(lambda bits: y.at(u(bits)), lambda: exact().value.exact())
        return Event(
            time, value if step.derivative else Lazy.of(step.level), -bracket[2], bracket[2]
        )

    def _exact_zeros(self, interval: int, derivative: int, level: Number) -> list[Event]:
        y, end = self.closed_form(interval), TimePoint(Lazy.of(self.loop.delay))
        f = y.slope if derivative else y.minus(level)
        return [
            Event(
                zero.instant.time + self.loop.delay * interval,
                zero.instant.value_of(y) if derivative else Lazy.of(level),
                zero.before,
                zero.after,
            )
            for zero in (tail.all_zeros(f, end) if f.modes else ())
            if zero.instant is not START and order(zero.instant, end) < 0
        ]
