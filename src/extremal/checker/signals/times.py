"""Points in time: given exactly, or as the one zero of a signal in a bracket."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from functools import cache
from typing import Protocol

from extremal.checker.arithmetic.ball import Ball
from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.arithmetic.polynomials import ZERO
from extremal.checker.signals.closed_forms import ClosedForms
from extremal.checker.signals.exponential_polynomial import ExponentialSum
from extremal.checker.workspace import ImpreciseError, precisions, spend


class TimePoint:
    """A time that has an exact form."""

    def __init__(self, time: Lazy) -> None:
        self.time = time

    def value_of(self, f: ExponentialSum) -> Lazy:
        if self is START:
            return f.start(0)
        rest = f.nonconstant_part
        return Lazy(
            cache(lambda bits: rest.at(self.time.ball(bits))),
            cache(lambda: self._exact_value(f) - f.constant),
            f.constant,
        )

    def _exact_value(self, f: ExponentialSum) -> Number:
        return f.exactly_at(self.time.exact())


START = TimePoint(Lazy.of(ZERO))


class BracketedZero(TimePoint):
    """The only zero of f strictly between `low` and `high`. It is simple, with f's sign `after`."""

    def __init__(self, f: ExponentialSum, low: Fraction, high: Fraction, after: int) -> None:
        self.f, self.low, self.high, self.after = f, low, high, after
        self._forms = ClosedForms(f, ZeroRefinement(f, low, high, after).ball, low, high)
        super().__init__(Lazy(self._forms.ball, cache(self._forms.time)))

    def _exact_value(self, f: ExponentialSum) -> Number:
        return self._forms.value_of(f)


class SmoothFunction(Protocol):
    bits: int  # the least precision that is worth trying

    def at(self, t: Ball) -> Ball: ...

    def with_slope(self, t: Ball) -> tuple[Ball, Ball]: ...


class ZeroRefinement:
    """Balls of any precision around the only zero of f between `low` and `high`."""

    def __init__(self, f: SmoothFunction, low: Fraction, high: Fraction, after: int) -> None:
        self.f, self.low, self.high, self.after = f, low, high, after
        self._guess = (low + high) / 2
        self.ball = cache(self._enclose)

    def _enclose(self, bits: int) -> Ball:
        """Newton's method only guesses. The proof is a change of sign across the ball."""
        if bits > 1024:
            self._guess = self._enclose(bits // 2).fraction()
        low, high = self.low, self.high
        stride = high - low
        for working in precisions(max(bits, self.f.bits) + 64):
            while True:
                spend(10)
                t = Ball.of(self._guess, working).centre()
                height, slope = self.f.with_slope(t)
                if side := height.sign() * self.after:
                    low, high = (low, self._guess) if side > 0 else (self._guess, high)
                better = None
                with suppress(ImpreciseError):
                    step = height / slope
                    better = (t - step).centre()
                    if step.is_zero() or step.size() < t.size() - bits // 2 - 8:
                        self._guess = better.fraction()
                        if ball := self._bracket(better, bits):
                            return ball
                        if step.is_zero() or step.size() < t.size() - bits - 8:
                            break
                if not side:
                    break
                self._guess = (low + high) / 2
                # Down a steep exponential Newton's steps don't shrink, and halving is faster.
                if better and better.size() <= t.size() + 64:
                    guess = better.fraction()
                    if low < guess < high and 2 * abs(guess - t.fraction()) <= stride:
                        self._guess = guess
                stride = abs(self._guess - t.fraction())
                if (high - low) * 2 ** (working - 8) < high:
                    break
        raise AssertionError

    def _bracket(self, centre: Ball, bits: int) -> Ball | None:
        radius = Ball(1, 0, 0, centre.size() - bits, centre.bits)
        left, right = (centre - radius).centre(), (centre + radius).centre()
        if (
            self.low <= left.fraction() < right.fraction() <= self.high
            and self.f.at(left).sign() == -self.after
            and self.f.at(right).sign() == self.after
        ):
            ball = left.widened(right - left)
            return Ball(ball.re, 0, ball.rad, ball.exp, bits)
        return None


def order(a: TimePoint, b: TimePoint) -> int:
    """The sign of a - b. Inside a zero's bracket, the sign of its signal tells the side."""
    if a is b:
        return 0
    if not isinstance(b, BracketedZero):
        return -order(b, a) if isinstance(a, BracketedZero) else a.time.compare(b.time)
    if a.time.compare(b.low) <= 0:
        return -1
    if a.time.compare(b.high) >= 0:
        return 1
    return a.value_of(b.f).sign() * b.after
