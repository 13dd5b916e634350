"""Numbers that give a ball at any precision, and on demand an exact form."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction
from functools import cache

from extremal.checker.arithmetic.ball import Ball
from extremal.checker.arithmetic.field import Element, Number, ball_of, conjugate
from extremal.checker.arithmetic.polynomials import ZERO
from extremal.checker.workspace import ROUGH_BITS, ImpreciseError, current, precisions, spend


class NoExactFormError(ArithmeticError):
    """The checker knows this number only by its balls."""


def no_exact_form() -> Number:
    raise NoExactFormError


class Lazy:
    """`base`, which is exact, plus a rest that `ball` encloses and `exact` may know.

    Keeping them apart lets 1 + 10^-9999 be compared with 1 at a low precision.
    """

    __slots__ = ("_ball", "_exact", "base")

    def __init__(
        self,
        ball: Callable[[int], Ball] | None = None,
        exact: Callable[[], Number] = no_exact_form,
        base: Number = ZERO,
    ) -> None:
        self._ball, self._exact, self.base = ball, exact, base

    @staticmethod
    def of(x: Lazy | Number | int) -> Lazy:
        if isinstance(x, Lazy):
            return x
        return Lazy(base=Fraction(x) if isinstance(x, int) else x)

    @staticmethod
    def cached(ball: Callable[[int], Ball], exact: Callable[[], Number] = no_exact_form) -> Lazy:
        return Lazy(cache(ball), cache(exact))

    @staticmethod
    def deferred(x: Number) -> Lazy:
        """x, such that arithmetic on it is done in balls until an exact form is asked for."""
        return Lazy.cached(lambda bits: ball_of(x, bits), lambda: x)

    @property
    def is_fraction(self) -> bool:
        return not self._ball and isinstance(self.base, Fraction)

    def ball(self, bits: int) -> Ball:
        base = ball_of(self.base, bits)
        return base + self._ball(bits) if self._ball else base

    def accurate(self, bits: int) -> Ball:
        """A ball with about `bits` correct bits. The number must not be zero."""
        for working in precisions(bits):
            with suppress(ImpreciseError):
                if (ball := self.ball(working)).accuracy() >= bits - 32:
                    return ball
        raise AssertionError

    def exact(self) -> Number:
        return self.base + self._exact() if self._ball else self.base

    def __add__(self, other: Lazy | Number | int) -> Lazy:
        other = Lazy.of(other)
        base, first, second = self.base + other.base, self._ball, other._ball
        if first and second:
            return Lazy(
                lambda b: first(b) + second(b), lambda: self._exact() + other._exact(), base
            )
        return Lazy(first or second, self._exact if first else other._exact, base)

    __radd__ = __add__

    def __neg__(self) -> Lazy:
        rest = self._ball
        return Lazy(rest and (lambda b: -rest(b)), lambda: -self._exact(), -self.base)

    def __sub__(self, other: Lazy | Number | int) -> Lazy:
        return self + -other

    def __mul__(self, other: Lazy | Number | int) -> Lazy:
        other = Lazy.of(other)
        if other._ball and self._ball:
            return Lazy.cached(
                lambda b: self.ball(b) * other.ball(b), lambda: self.exact() * other.exact()
            )
        if other._ball:
            return other * self
        factor, rest = other.base, self._ball
        if not rest or (isinstance(factor, Fraction) and not factor):
            return Lazy(base=self.base * factor)
        return Lazy(
            lambda b: rest(b) * ball_of(factor, b),
            lambda: self._exact() * factor,
            self.base * factor,
        )

    def __truediv__(self, other: Lazy) -> Lazy:
        if other.is_fraction:
            return self * (1 / other.base)
        return Lazy.cached(
            lambda b: self.ball(b) / other.ball(b), lambda: self.exact() / other.exact()
        )

    def conjugate(self) -> Lazy:
        return Lazy(lambda b: self.ball(b).conjugate(), lambda: conjugate(self.exact()))

    @property
    def real(self) -> Lazy:
        return Lazy.cached(lambda b: self.ball(b).real, lambda: real_part(self.exact()))

    def sign(self, start: int = ROUGH_BITS) -> int:
        """The proved sign of a real number."""
        if not self._ball and isinstance(self.base, Fraction):
            return (self.base > 0) - (self.base < 0)
        tested = False
        for bits in precisions(start):
            spend(1)
            with suppress(ImpreciseError):
                ball = self.ball(bits)
                if ball.sign() or ball.is_zero():
                    return ball.sign()
            if not tested and bits > current().bits:
                tested = True
                with suppress(NoExactFormError):
                    if not self.exact():
                        return 0
        raise AssertionError

    def compare(self, other: Lazy | Number, start: int = ROUGH_BITS) -> int:
        return (self - other).sign(start)


def real_part(x: Number) -> Number:
    return (x + conjugate(x)) / 2 if isinstance(x, Element) else x


def sign(x: Number) -> int:
    return Lazy.of(x).sign() if x else 0


def total(terms: Iterable[Lazy]) -> Lazy:
    """A sum that doesn't nest, however long it is."""
    listed = list(terms)
    if not listed:
        return Lazy()
    return Lazy.cached(
        lambda bits: sum((x.ball(bits) for x in listed[1:]), listed[0].ball(bits)),
        lambda: sum((x.exact() for x in listed[1:]), listed[0].exact()),
    )


def guess_rational(ball: Ball) -> Fraction | None:
    """A fraction that is much simpler than most members of the disc. It proves nothing."""
    if not ball.excludes_zero():
        return ZERO
    if abs(ball.size()) > 4 * ball.bits:
        return None
    room = (ball.accuracy() - ball.size()) // 2 - 12
    guess = ball.fraction().limit_denominator(1 << max(0, room))
    return None if (ball - Ball.of(guess, ball.bits)).excludes_zero() else guess
