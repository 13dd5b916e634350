"""Complex discs with integer centres and radii, scaled by a power of two."""

from __future__ import annotations

import cmath
import math
from fractions import Fraction

from extremal.checker.workspace import ImpreciseError, spend


class Ball:
    """The numbers within rad * 2^exp of (re + im j) * 2^exp. Results are cut to `bits` bits.

    Every operation returns a disc that holds the result for all members of its operands.

    >>> third = Ball.of(Fraction(1, 3), 64)
    >>> (third * 3 - 1).excludes_zero(), third.sign()
    (False, 1)
    """

    __slots__ = ("bits", "exp", "im", "rad", "re")

    def __init__(self, re: int, im: int, rad: int, exp: int, bits: int) -> None:
        excess = (abs(re) | abs(im) | rad).bit_length() - bits
        if excess > 0:
            # The centre moves by less than sqrt(2), and the radius loses less than 1.
            re, im, rad, exp = re >> excess, im >> excess, (rad >> excess) + 3, exp + excess
        self.re, self.im, self.rad, self.exp, self.bits = re, im, rad, exp, bits

    @staticmethod
    def of(x: Fraction | int, bits: int) -> Ball:
        top, bottom = x.numerator, x.denominator
        if bottom & (bottom - 1) == 0:
            return Ball(top, 0, 0, 1 - bottom.bit_length(), bits)
        shift = max(0, bits + bottom.bit_length() - top.bit_length())
        return Ball((top << shift) // bottom, 0, 1, -shift, bits)

    @staticmethod
    def guess(z: complex, bits: int) -> Ball:
        """A point near z."""
        exp = math.frexp(abs(z))[1] - 60
        return Ball(int(math.ldexp(z.real, -exp)), int(math.ldexp(z.imag, -exp)), 0, exp, bits)

    def is_zero(self) -> bool:
        return not (self.re or self.im or self.rad)

    def excludes_zero(self) -> bool:
        return abs(self.re) > self.rad or abs(self.im) > self.rad

    def sign(self) -> int:
        """The sign of the real part, or 0 if the disc doesn't tell."""
        return (self.re > self.rad) - (self.re < -self.rad)

    def size(self) -> int:
        """Every member is smaller than 2^(size + 2)."""
        return self.exp + (abs(self.re) | abs(self.im) | self.rad).bit_length()

    def accuracy(self) -> int:
        """About how many leading bits all members share."""
        if not self.rad:
            return self.bits
        return (abs(self.re) | abs(self.im)).bit_length() - self.rad.bit_length()

    def scaled_to(self, exp: int) -> tuple[int, int, int]:
        """Centre and radius in units of 2^exp."""
        shift = self.exp - exp
        if shift >= 0:
            return self.re << shift, self.im << shift, self.rad << shift
        return self.re >> -shift, self.im >> -shift, (self.rad >> -shift) + 3

    def centre(self, bits: int = 0) -> Ball:
        """A point near the centre."""
        point = Ball(self.re, self.im, 0, self.exp, bits or self.bits)
        point.rad = 0
        return point

    def fraction(self) -> Fraction:
        """The real part of the centre."""
        spend(abs(self.exp) // 16)
        if self.exp >= 0:
            return Fraction(self.re << self.exp)
        return Fraction(self.re, 1 << -self.exp)

    def leading(self) -> complex:
        """About the centre over 2^size."""
        re, im, _ = self.scaled_to(self.size() - 60)
        return complex(re, im) / 2**60

    @property
    def real(self) -> Ball:
        return Ball(self.re, 0, self.rad, self.exp, self.bits)

    @property
    def imag(self) -> Ball:
        return Ball(self.im, 0, self.rad, self.exp, self.bits)

    def conjugate(self) -> Ball:
        return Ball(self.re, -self.im, self.rad, self.exp, self.bits)

    def upper(self) -> Ball:
        """A real point that no member's real part exceeds."""
        top, exp = self.re + self.rad, self.exp
        excess = max(0, top.bit_length() - self.bits + 1)
        return Ball(-(-top >> excess), 0, 0, exp + excess, self.bits)

    def widened(self, by: Ball) -> Ball:
        """This disc plus any number no larger than a member of `by`."""
        return self + Ball(0, 0, abs(by.re) + abs(by.im) + by.rad, by.exp, by.bits)

    def shifted(self, places: int) -> Ball:
        return Ball(self.re, self.im, self.rad, self.exp + places, self.bits)

    def __neg__(self) -> Ball:
        return Ball(-self.re, -self.im, self.rad, self.exp, self.bits)

    def __abs__(self) -> Ball:
        if not self.im:
            return Ball(abs(self.re), 0, self.rad, self.exp, self.bits)
        exp = min(self.exp, self.size() - self.bits)
        re, im, rad = self.scaled_to(exp)
        return Ball(math.isqrt(re * re + im * im), 0, rad + 1, exp, self.bits)

    def __add__(self, other: Ball | int) -> Ball:
        if isinstance(other, int):
            other = Ball(other, 0, 0, 0, self.bits)
        if not (other.re or other.im or other.rad):
            return self
        if not (self.re or self.im or self.rad):
            return other
        bits = max(self.bits, other.bits)
        exp = min(self.exp, other.exp)
        if abs(self.exp - other.exp) > bits:
            exp = max(exp, max(self.size(), other.size()) - bits - 4)
        a, b, r = self.scaled_to(exp)
        c, d, s = other.scaled_to(exp)
        return Ball(a + c, b + d, r + s, exp, bits)

    __radd__ = __add__

    def __sub__(self, other: Ball | int) -> Ball:
        return self + -other

    def __mul__(self, other: Ball | int) -> Ball:
        a, b, r = self.re, self.im, self.rad
        if isinstance(other, int):
            return Ball(a * other, b * other, r * abs(other), self.exp, self.bits)
        c, d, s = other.re, other.im, other.rad
        rad = (abs(a) + abs(b) + r) * s + (abs(c) + abs(d)) * r
        bits = max(self.bits, other.bits)
        return Ball(a * c - b * d, a * d + b * c, rad, self.exp + other.exp, bits)

    def __truediv__(self, other: Ball | int) -> Ball:
        if isinstance(other, int):
            other = Ball(other, 0, 0, 0, self.bits)
        norm = other.re**2 + other.im**2
        low = math.isqrt(norm)
        if low <= other.rad:
            raise ImpreciseError
        # |1/z - 1/centre| <= rad / (|centre| (|centre| - rad))
        bits = max(self.bits, other.bits)
        shift = bits + low.bit_length()
        rad = (other.rad << shift) // (low * (low - other.rad)) + 3
        re, im = (other.re << shift) // norm, (-other.im << shift) // norm
        return self * Ball(re, im, rad, -other.exp - shift, bits)

    def __pow__(self, count: int) -> Ball:
        result = Ball(1, 0, 0, 0, self.bits)
        for digit in bin(abs(count))[2:]:
            result = result * result * self if digit == "1" else result * result
        return result if count >= 0 else Ball(1, 0, 0, 0, self.bits) / result


def larger(a: Ball, b: Ball) -> Ball:
    """A real point that is at least the real part of every member of either disc."""
    a, b = a.upper(), b.upper()
    side = (a - b).sign()
    return a if side > 0 else b if side < 0 else a.widened(a - b).upper()


def exponential(z: Ball) -> Ball:
    """e^z: halve z until it is small, sum the series in fixed point, and square back."""
    if z.is_zero():
        return Ball(1, 0, 0, 0, z.bits)
    halvings = max(0, z.size() + 2 + math.isqrt(z.bits) // 2)
    bits = z.bits + 2 * halvings + 16
    spend(20 + halvings * (1 + bits // 512))
    result = _exponential_series(*z.scaled_to(halvings - bits), bits)
    for _ in range(halvings):
        result = result * result
    return Ball(result.re, result.im, result.rad, result.exp, z.bits)


def _exponential_series(a: int, b: int, rad: int, bits: int) -> Ball:
    """e^z for z within rad of a + b j, all in units of 2^-bits. |z| must be below 1/2."""
    re = x = 1 << bits
    im = y = count = 0
    while abs(x) + abs(y) > 4:
        count += 1
        x, y = ((x * a - y * b) >> bits) // count, ((x * b + y * a) >> bits) // count
        re, im = re + x, im + y
    # Each term is off by less than 3 units, the terms left out add up
    # to less than the last, and the slope of exp is below 2.
    return Ball(re, im, 3 * count + 8 + 2 * rad, -bits, bits + 2)


def logarithm(z: Ball) -> Ball:
    """The principal logarithm, by Newton's method on e^y = z from a float guess."""
    if not z.excludes_zero() or (z.re < 0 and abs(z.im) <= z.rad):
        raise ImpreciseError
    y = Ball.guess(cmath.log(z.leading()) + z.size() * math.log(2), z.bits)
    for _ in range(z.bits.bit_length()):
        step = z * exponential(-y) - 1
        if step.is_zero() or 2 * step.size() < -z.bits:
            break
        y = (y + step).centre()
    step = z * exponential(-y) - 1
    if not step.is_zero() and step.size() > -4:
        raise ImpreciseError
    return (y + step).widened(step * step)  # |log(1 + d) - d| <= |d|^2 for |d| <= 1/2
