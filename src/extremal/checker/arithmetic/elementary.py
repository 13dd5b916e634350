"""Functions of lazy numbers. Balls answer first, and an exact form is made only for a tie."""

from collections.abc import Iterable
from fractions import Fraction

from extremal.checker.arithmetic import functions
from extremal.checker.arithmetic.ball import Ball, exponential, logarithm
from extremal.checker.arithmetic.field import Generator, Number, conjugate, power
from extremal.checker.arithmetic.functions import imaginary_part, pi, unit
from extremal.checker.arithmetic.lazy import Lazy, guess_rational
from extremal.checker.workspace import ROUGH_BITS

_MAX_PARTS = 360  # of a half turn, for an angle to be written as a fraction of pi


def lazy(x: Number) -> Lazy:
    """Fractions stay exact, and arithmetic on any other number is put off."""
    return Lazy.of(x) if isinstance(x, Fraction) else Lazy.deferred(x)


def as_variable(x: Lazy) -> Number:
    """A real number that is known only by its balls from here on, which keeps exact forms short."""
    return Generator(None, x.accurate).number() if x.sign() else Fraction(0)


def integer_power(x: Lazy, exponent: int) -> Lazy:
    extra = exponent.bit_length()
    return Lazy.cached(lambda b: x.ball(b + extra) ** exponent, lambda: power(x.exact(), exponent))


def square_root(x: Lazy) -> Lazy:
    """Of a number that is not negative."""
    if not x.sign():
        return Lazy()
    return Lazy.cached(
        lambda bits: exponential(logarithm(x.accurate(bits)).shifted(-1)),
        lambda: functions.root(x.exact(), 2),
    )


def exp(x: Lazy) -> Lazy:
    return Lazy.cached(lambda b: exponential(x.ball(b)), lambda: functions.exp(x.exact()))


def log_modulus(z: Lazy) -> Lazy:
    """log |z|. Equal moduli have the same exact form."""
    return Lazy.cached(
        lambda bits: logarithm(abs(z.accurate(bits))).real,
        lambda: functions.log(z.exact() * conjugate(z.exact())) / 2,
    )


def argument(z: Lazy) -> Lazy:
    """The angle in (-pi, pi] of a number that is not zero."""
    half_turn, side = Lazy.of(pi()), imaginary_part(z).sign()
    if not side:
        return half_turn if z.real.sign() < 0 else Lazy()

    def ball(bits: int) -> Ball:  # a quarter turn takes z away from the branch cut
        turned = logarithm(z.accurate(bits) * Ball(0, -side, 0, 0, bits)).imag
        return turned + half_turn.ball(bits).shifted(-1) * side

    def exact() -> Number:
        share = guess_rational(ball(2 * ROUGH_BITS) / half_turn.ball(2 * ROUGH_BITS))
        if share and share.denominator <= _MAX_PARTS:
            angle = pi() * share
            if functions.is_real(z.exact() * functions.exp(-unit() * angle)):
                return angle  # right up to a multiple of pi, and the ball leaves only one
        return Generator(None, ball).number()

    return Lazy.cached(ball, exact)


def floor(x: Lazy) -> int:
    ball = x.ball(ROUGH_BITS)
    guess = round(x.ball(ROUGH_BITS + max(0, ball.size())).fraction())
    while x.compare(Fraction(guess)) < 0:
        guess -= 1
    while x.compare(Fraction(guess + 1)) >= 0:
        guess += 1
    return guess


def least(values: Iterable[Lazy]) -> Lazy:
    """The first of the least. There must be one."""
    best, *others = values
    for value in others:
        if value.compare(best) < 0:
            best = value
    return best
