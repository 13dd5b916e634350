"""Roots and elementary functions of exact numbers, as elements of the field."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.ball import Ball, exponential, logarithm
from extremal.checker.arithmetic.field import Generator, Number, ball_of, conjugate, power
from extremal.checker.arithmetic.lazy import Lazy, guess_rational, real_part, sign
from extremal.checker.arithmetic.polynomials import ONE, ZERO, Polynomial
from extremal.checker.workspace import ROUGH_BITS, ImpreciseError, InconclusiveError, current

_MAX_RATIO = 400  # larger numerators or denominators would make the exact forms too long


def _once(name: str, argument: Number, make: Callable[[], Generator]) -> Number:
    known = current().known.setdefault(name, [])
    for earlier, generator in known:
        with suppress(InconclusiveError):
            if not argument - earlier:
                number: Number = generator.number()
                return number
    known.append((argument, generator := make()))
    return generator.number()


def unit() -> Number:
    """The imaginary unit."""
    modulus = [ONE, ZERO, ONE]
    return _once(
        "j", ONE, lambda: Generator(modulus, lambda b: Ball(0, 1, 0, 0, b), lambda: -unit())
    )


def pi() -> Number:
    return _once(
        "pi", ONE, lambda: Generator(None, lambda b: logarithm(Ball(0, 1, 0, 0, b)).imag * 2)
    )


def is_real(x: Number) -> bool:
    return not x - conjugate(x)


def imaginary_part(x: Lazy) -> Lazy:
    return Lazy.cached(lambda b: x.ball(b).imag, lambda: real_part(-x.exact() * unit()))


def is_zero(z: Lazy) -> bool:
    with suppress(ImpreciseError):
        if z.ball(ROUGH_BITS).excludes_zero():
            return False
    return not z.real.sign() and not imaginary_part(z).sign()


def modulus_of(x: Lazy) -> Lazy:
    return Lazy.cached(lambda b: abs(x.ball(b)), lambda: root(x.exact() * conjugate(x.exact()), 2))


def small_ratio(x: Lazy, y: Lazy) -> Fraction | None:
    """x / y, if that is proved to be a fraction of small integers."""
    with suppress(ImpreciseError, InconclusiveError):
        ratio = guess_rational(x.ball(4 * ROUGH_BITS) / y.accurate(4 * ROUGH_BITS))
        if ratio is None or max(abs(ratio.numerator), ratio.denominator) > _MAX_RATIO:
            return None
        if not x.exact() - y.exact() * ratio:
            return ratio
    return None


def root(x: Number, index: int) -> Number:
    """The real root of a real number if there is one, and otherwise the principal root."""
    if index == 1 or not x:
        return x
    real = is_real(x)
    if real and sign(x) < 0:
        turn = -ONE if index % 2 else exp(unit() * pi() / index)
        return root(-x, index) * turn

    def ball(bits: int) -> Ball:
        return exponential(logarithm(ball_of(x, bits)) / index)

    if isinstance(x, Fraction):
        size = 2 * (x.numerator.bit_length() + x.denominator.bit_length())
        guess = guess_rational(ball(ROUGH_BITS + min(size, current().max_bits)))
        if guess and guess > 0 and power(guess, index) == x:
            return guess
    modulus = [-x, *[ZERO] * (index - 1), ONE]
    mirror = None if real else lambda: root(conjugate(x), index)
    return _once(f"root {index}", x, lambda: Generator(modulus, ball, mirror))


def _cyclotomic(order: int) -> Polynomial:
    p = [-ONE, *[ZERO] * (order - 1), ONE]
    for divisor in range(1, order):
        if order % divisor == 0:
            p = poly.divide(p, _cyclotomic(divisor))[0]
    return p


def _root_of_unity(angle: Fraction) -> Number:
    """e^(j pi angle), an algebraic number."""
    if angle.denominator <= 2:
        return power(unit(), int(2 * angle) % 4)
    known = current().known.get("turn", [])
    parts = next((n for n, _ in known if n % angle.denominator == 0), Fraction(angle.denominator))

    def make() -> Generator:
        return Generator(
            _cyclotomic(2 * int(parts)),
            lambda bits: exponential(ball_of(unit() * pi() / parts, bits)),
            lambda: _root_of_unity(-1 / parts),
        )

    return power(_once("turn", parts, make), int(angle * parts % (2 * parts)))


def exp(x: Number) -> Number:
    """e^x, written with the generators at hand where that is simple."""
    if not x:
        return ONE
    real = real_part(x)
    if real and x - real:
        return exp(real) * exp(x - real)
    if not real and (angle := small_ratio(Lazy.of(x), Lazy.of(unit() * pi()))):
        return _root_of_unity(angle)
    for argument, generator in list(current().known.get("log", [])):
        if ratio := small_ratio(Lazy.of(x), Lazy.of(generator.number())):
            return power(root(argument, ratio.denominator), ratio.numerator)
    for argument, generator in list(current().known.get("exp", [])):
        ratio = small_ratio(Lazy.of(x), Lazy.of(argument))
        if ratio and ratio.denominator == 1:
            return power(generator.number(), ratio.numerator)
        if ratio and real and ratio.denominator <= 4:
            return power(root(generator.number(), ratio.denominator), ratio.numerator)
    mirror = None if real else lambda: ONE / exp(x)
    return _once("exp", x, lambda: Generator(None, lambda b: exponential(ball_of(x, b)), mirror))


def log(x: Number) -> Number:
    if not is_real(x) or sign(x) <= 0:
        raise ValueError("log needs a positive argument")
    if not x - 1:
        return ZERO
    return _once("log", x, lambda: Generator(None, lambda b: logarithm(ball_of(x, b))))


def cos(x: Number) -> Number:
    turn = exp(unit() * x)
    return (turn + ONE / turn) / 2


def sin(x: Number) -> Number:
    turn = exp(unit() * x)
    return (ONE / turn - turn) * unit() / 2


def atan(x: Number) -> Number:
    if not is_real(x):
        raise ValueError("atan needs a real argument")
    if not x or not x * x - 1:
        return pi() * x / 4
    point = unit() * x + 1
    return _once("atan", x, lambda: Generator(None, lambda b: logarithm(ball_of(point, b)).imag))
