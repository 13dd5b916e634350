"""Exact complex numbers: the rationals, extended by one generator at a time.

An element is a polynomial in its newest generator, with older numbers as coefficients. A
generator's modulus need not be irreducible: when a zero test meets a factor of it, balls tell
which factor has the generator as a root, and the other is dropped (dynamic evaluation).
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import count
from typing import TypeAlias

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.ball import Ball, logarithm
from extremal.checker.arithmetic.polynomials import ONE, ZERO, Polynomial
from extremal.checker.workspace import ROUGH_BITS, ImpreciseError, precisions, spend

_ages = count()


class Generator:
    """A number known by its balls, and if algebraic by a monic, square-free `modulus`.

    Without a modulus it is treated as a variable: an identity in it proves a zero, and nothing
    but a ball proves a number nonzero. So its transcendence is never relied on.
    """

    def __init__(
        self,
        modulus: Polynomial | None,
        ball: Callable[[int], Ball],
        conjugate: Callable[[], Number] | None = None,
    ) -> None:
        """`conjugate` is left out for a real number."""
        self.age = next(_ages)
        self.modulus = modulus
        self.ball = cache(ball)
        self.conjugate = cache(conjugate) if conjugate else None

    def number(self) -> Number:
        return self.element([ZERO, ONE], [ONE])

    def element(self, num: Polynomial, den: Polynomial) -> Number:
        spend(2)
        if self.modulus:
            num = poly.divide(num, self.modulus)[1]
        elif len(den) > 1:
            common = (common_factor if isinstance(self, Variable) else poly.gcd)(den, num)
            num, den = poly.divide(num, common)[0], poly.divide(den, common)[0]
        while num and isinstance(num[-1], Fraction) and not num[-1]:
            num = num[:-1]
        if len(num) > 1 or (num and len(den) > 1):
            return Element(self, num, den)
        return num[0] if num else ZERO

    def is_root_of(self, p: Polynomial) -> bool:
        assert self.modulus
        common = poly.gcd(self.modulus, p)
        if len(common) in (1, len(self.modulus)):
            return len(common) > 1
        other = poly.divide(self.modulus, common)[0]
        for bits in precisions():
            for excluded, kept in ((common, other), (other, common)):
                with suppress(ImpreciseError):
                    if poly.value(balls(excluded, bits), self.ball(bits)).excludes_zero():
                        self.modulus = kept
                        return kept is common
        raise AssertionError


class Variable(Generator):
    """An unknown, such as s or a parameter. It is newer than every constant, whenever that is made.

    Its ball is that of an arbitrary value, which can only show that a formula is not 0.
    """

    def __init__(self, index: int) -> None:
        super().__init__(None, lambda bits: logarithm(Ball.of(1009 + 30 * index, bits)).real)
        self.index = index
        self.age += 1 << 62


class Element:
    """num(g) / den(g) for a generator g. den is monic, and 1 when g is algebraic."""

    __slots__ = ("_balls", "den", "generator", "num")

    def __init__(self, generator: Generator, num: Polynomial, den: Polynomial) -> None:
        self.generator, self.num, self.den = generator, num, den
        self._balls: dict[int, Ball] = {}

    def ball(self, bits: int) -> Ball:
        if bits not in self._balls:
            at = self.generator.ball(bits)
            top: Ball = poly.value(balls(self.num, bits), at)
            self._balls[bits] = top / poly.value(balls(self.den, bits), at) if self.den[1:] else top
        return self._balls[bits]

    def __bool__(self) -> bool:
        for bits in precisions():
            with suppress(ImpreciseError):
                if self.ball(bits).excludes_zero():
                    return True
            if bits == ROUGH_BITS:
                if self.generator.modulus:
                    return not self.generator.is_root_of(self.num)
                if not poly.trimmed(self.num):
                    return False
        raise AssertionError

    def _is_older_than(self, other: Number | int) -> bool:
        return isinstance(other, Element) and self.generator.age < other.generator.age

    def _parts(self, other: Number | int) -> tuple[Polynomial, Polynomial]:
        if isinstance(other, Element) and other.generator is self.generator:
            return other.num, other.den
        return [Fraction(other) if isinstance(other, int) else other], [ONE]

    def __add__(self, other: Number | int) -> Number:
        if self._is_older_than(other):
            return other + self
        num, den = self._parts(other)
        if len(den) == len(self.den) == 1:
            return self.generator.element(poly.add(self.num, num), den)
        top = poly.add(poly.multiply(self.num, den), poly.multiply(num, self.den))
        return self.generator.element(top, poly.multiply(self.den, den))

    def __mul__(self, other: Number | int) -> Number:
        if self._is_older_than(other):
            return other * self
        num, den = self._parts(other)
        bottom = poly.multiply(self.den, den) if den[1:] else self.den
        return self.generator.element(poly.multiply(self.num, num), bottom)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Element:
        return Element(self.generator, [-a for a in self.num], self.den)

    def __sub__(self, other: Number | int) -> Number:
        return self + -other

    def __rsub__(self, other: Number | int) -> Number:
        return -self + other

    def __truediv__(self, other: Number | int) -> Number:
        return self * (ONE / other)

    def __rtruediv__(self, other: Number | int) -> Number:
        if not self:
            raise ZeroDivisionError
        generator = self.generator
        if not generator.modulus:
            num = poly.trimmed(self.num)
            return generator.element(poly.scale(self.den, ONE / num[-1]), poly.monic(num)) * other
        # Euclid's algorithm, keeping a = u * self and b = v * self at the generator.
        u: Polynomial = []
        a, b, v = generator.modulus, self.num, [ONE]
        while b := poly.trimmed(b):
            b, v = poly.monic(b), poly.scale(v, ONE / b[-1])
            quotient, rest = poly.divide(a, b)
            a, b, u, v = b, rest, v, poly.subtract(u, poly.multiply(quotient, v))
        if len(a) == 1:
            return generator.element(u, [ONE]) * other
        generator.modulus = poly.divide(generator.modulus, a)[0]  # a divides self, so a(g) != 0
        return other / self


Number: TypeAlias = Fraction | Element


def is_constant(x: Number) -> bool:
    return not (isinstance(x, Element) and isinstance(x.generator, Variable))


def ball_of(x: Number, bits: int) -> Ball:
    return x.ball(bits) if isinstance(x, Element) else Ball.of(x, bits)


def balls(p: Polynomial, bits: int) -> list[Ball]:
    return [ball_of(a, bits) for a in p]


def conjugate(x: Number) -> Number:
    if not isinstance(x, Element):
        return x
    mirror = x.generator.conjugate
    at = mirror() if mirror else x.generator.number()
    top: Number = poly.value([conjugate(a) for a in x.num], at)
    return top / poly.value([conjugate(a) for a in x.den], at) if x.den[1:] else top


def power(x: Number, exponent: int) -> Number:
    result: Number = ONE
    for digit in bin(abs(exponent))[2:]:
        if isinstance(result, Fraction):
            spend((result.numerator.bit_length() + result.denominator.bit_length()) ** 2 >> 20)
        result = result * result * x if digit == "1" else result * result
    return result if exponent >= 0 else ONE / result


def common_factor(p: Polynomial, q: Polynomial) -> Polynomial:
    """The gcd. Euclid's algorithm on balls settles the usual case, where it is 1."""
    with suppress(ImpreciseError):
        bits = ROUGH_BITS + 32 * len(p)
        a, b = balls(p, bits), balls(q, bits)
        while len(b) > 1:
            spend(len(a) * 2)
            b = [x / b[-1] for x in b]
            while len(a) >= len(b):
                lead = a.pop()
                for k in range(1, len(b)):
                    a[-k] -= lead * b[-k - 1]
            a, b = b, a
        if b and b[0].excludes_zero():
            return [ONE]
    return poly.gcd(p, q)


def square_free_factors(p: Polynomial) -> list[tuple[Polynomial, int]]:
    """Coprime monic factors, each with simple roots, and how often each divides the monic p."""
    repeated = common_factor(p, poly.derivative(p))
    distinct, factors, times = poly.divide(p, repeated)[0], [], 1
    while len(distinct) > 1:
        further = poly.gcd(repeated, distinct)
        if len(further) < len(distinct):
            factors.append((poly.divide(distinct, further)[0], times))
        distinct, repeated, times = further, poly.divide(repeated, further)[0], times + 1
    return factors


def is_algebraic(x: Number) -> bool:
    """Whether x is built from algebraic generators alone."""
    if not isinstance(x, Element):
        return True
    modulus = x.generator.modulus
    return modulus is not None and all(map(is_algebraic, x.num + modulus))
