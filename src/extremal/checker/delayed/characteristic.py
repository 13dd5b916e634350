"""Bounds on a loop's response, from its characteristic function along a vertical line.

Time is counted in steps, of which `steps` make one delay. The partial state v solves
A(d/dt) v(t) + B(d/dt) v(t - steps) = 1 from rest, and the output is y = C(d/dt) v.
"""

from __future__ import annotations

import cmath
import math
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise, product

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.ball import Ball, exponential, logarithm
from extremal.checker.arithmetic.field import ball_of, balls, power
from extremal.checker.arithmetic.polynomials import ZERO
from extremal.checker.delayed.loop import Loop
from extremal.checker.workspace import ROUGH_BITS, ImpreciseError, InconclusiveError, spend

_REACH = 4  # the roots of A are about this large, in units of one step
_BITS = ROUGH_BITS


def _root(x: Ball) -> Ball:
    """At least the square root."""
    return exponential(logarithm(x.upper()).shifted(-1)).real.upper()


@dataclass(frozen=True)
class Line:
    """For Re s = abscissa: the number of roots to its right, and bounds on the L2 norms there
    of s^k over the characteristic function, for k below the order."""

    abscissa: Fraction
    roots: int
    norms: list[Ball]


@dataclass(frozen=True)
class TailBound:
    """The k-th derivative of y - y(inf) - size e^(rate t) is within bounds[k] e^(-decay t) of 0."""

    decay: Ball
    bounds: list[Ball]
    rate: Ball
    size: Ball

    def bound(self, order: int, t: int) -> Ball:
        return (self.bounds[order] * exponential(self.decay * -t)).upper()

    def sign_after(self, order: int, t: int) -> int:
        """The sign that the derivative of y - y(inf) has from then on, or 0."""
        lead = self.size * self.rate**order * exponential(self.rate * t)
        return lead.widened(self.bound(order, t)).sign()


class Quasipolynomial:
    def __init__(self, loop: Loop) -> None:
        self.order = n = len(loop.den) - 1
        num = [*loop.num, *[ZERO] * (n + 1 - len(loop.num))]
        sizes = (
            abs(ball_of(a, 64)) + abs(ball_of(b, 64)) for a, b in zip(loop.den, num, strict=True)
        )
        rates = [x.size() / (n - k) for k, x in enumerate(sizes) if k < n and not x.is_zero()]
        delays = max(rates, default=-math.inf) + ball_of(loop.delay, 64).size()
        spend(2 ** min(delays, 100))
        self.steps = max(1, math.ceil(2**delays / _REACH))
        self.step = loop.delay / self.steps
        self.a, self.b, self.c = (
            [x * power(self.step, n - k) for k, x in enumerate(p)]
            for p in (loop.den, num, loop.output)
        )
        self._a, self._b, self._c = (balls(p, _BITS) for p in (self.a, self.b, self.c))

    def _on_segment(self, x: Fraction, low: Fraction, high: Fraction) -> Ball:
        """A disc that holds the function on the line, from the height `low` to `high`."""
        spend(8 * self.order**2 + 40)
        centre = Ball.of(x, _BITS) + Ball(0, 1, 0, 0, _BITS) * Ball.of((low + high) / 2, _BITS)
        radius, zero = Ball.of((high - low) / 2, _BITS), Ball.of(0, _BITS)
        a, b = (
            poly.value(poly.taylor(p, centre, len(p)), zero.widened(radius))
            for p in (self._a, self._b)
        )
        turn, angle = exponential(centre * -self.steps), radius * self.steps
        value: Ball = a + b * (
            turn.widened(abs(turn) * angle) if angle.size() <= 0 else zero.widened(abs(turn))
        )
        return value

    def line(self, x: Fraction) -> Line | None:
        """By the argument principle. None if a root is on the line, or too near to it."""
        n, point = self.order, Ball.of(x, _BITS)
        weight = exponential(point * -self.steps)
        a, b = (poly.taylor(p, point, n + 1) for p in (self._a, self._b))
        sizes = [abs(p) + abs(q) * weight for p, q in zip(a, b, strict=True)]
        room = (-sizes.pop() + 2).shifted(-1)
        if room.sign() <= 0:
            return None
        # From this distance on, the function over (s - x)^n is within 1 - room of 1.
        height = Fraction(2) ** max(point.size() + 2, -self.steps.bit_length() - 40)
        while (poly.value(sizes, far := Ball.of(height, _BITS)) / far**n - room).sign() >= 0:
            height *= 2
        squares = [(far * 2) ** (2 * k) / far ** (2 * n - 1) / (room * room) for k in range(n)]
        sides, pending = [], [(ZERO, height)]
        while pending:
            low, high = pending.pop()
            value = self._on_segment(x, low, high)
            part = max(abs(value.re), abs(value.im))
            if 8 * part <= 9 * value.rad:
                if (high - low) * 2**80 < height:
                    return None
                pending += [((low + high) / 2, high), (low, (low + high) / 2)]
                continue
            # The half-plane that holds the disc: 0 right, 1 upper, 2 left, 3 lower.
            sides.append(2 * (value.re < 0) if part == abs(value.re) else 1 + 2 * (value.im < 0))
            least, most = (
                Ball(part - value.rad, 0, 0, value.exp, _BITS),
                Ball.of(abs(x) + high, _BITS),
            )
            term = Ball.of(high - low, _BITS) / (least * least)
            for k in range(n):
                squares[k], term = squares[k] + term, term * most * most
        start = 2 * (self._on_segment(x, ZERO, ZERO).sign() < 0)
        quarters = sum((b - a + 1) % 4 - 1 for a, b in pairwise([start, *sides, n % 4]))
        return Line(x, (n - quarters) // 2, [_root(square / 3) for square in squares])

    def output_bounds(self, lower: list[Ball], forcing: list[Ball], weight: Ball) -> list[Ball]:
        """Bounds on y, y' and y'' from those on the first n derivatives of v, by the equation.

        `forcing` bounds the right side and its derivatives. Going one delay back multiplies a
        bound by `weight`.
        """
        bounds, room = list(lower), -(abs(self._b[-1]) * weight) + 1
        sizes = [abs(a) + abs(b) * weight for a, b in zip(self._a[:-1], self._b, strict=False)]
        for k, extra in enumerate(forcing):
            bounds.append(
                sum((x * y for x, y in zip(sizes, bounds[k:], strict=True)), extra) / room
            )
        zero = Ball.of(0, _BITS)
        return [
            sum((abs(c) * x for c, x in zip(self._c, bounds[k:], strict=False)), zero).upper()
            for k in range(len(forcing))
        ]

    def _tail(self, line: Line, rate: Ball, residue: Ball) -> TailBound:
        """Let w = v - v(inf) - residue e^(rate t).

        Its derivative of order k + 1 has a weighted L2 norm of at most norms[k] plus that of the
        mode, and the Cauchy-Schwarz inequality bounds its integral from t to infinity.
        """
        n, decay = self.order, Ball.of(-line.abscissa, _BITS)
        modes = [abs(residue * rate**k) for k in range(n + 3)]
        before = [modes[0] + abs(Ball.of(1, _BITS) / (self._a[0] + self._b[0])), *modes[1:]]
        spread, own = (_root(Ball.of(1, _BITS) / (x * 2)) for x in (decay, decay + rate))
        lower = [(line.norms[k] + modes[k + 1] * own) * spread + before[k] for k in range(n)]
        bounds = self.output_bounds(lower, before[n:], exponential(decay * self.steps))
        return TailBound(decay, bounds, rate, residue * poly.value(self._c, rate))

    @cached_property
    def tail(self) -> TailBound:
        """Of a stable loop, with no mode taken out."""
        x, zero = Fraction(min(0.85 * self._guesses[0].real, -1e-30)), Ball.of(0, _BITS)
        for _ in range(60):
            if (line := self.line(x)) and not line.roots:
                return self._tail(line, zero, zero)
            x /= 2
        raise InconclusiveError("no line was found between the loop's roots and the axis")

    @cached_property
    def tail_after_real_root(self) -> TailBound | None:
        """If the rightmost root is real and simple."""
        first, *others = self._guesses
        if abs(first.imag) > 1e-9 * abs(first):
            return None
        rest = [z.real for z in others if abs(z - first) > 1e-7 * abs(first)]
        ends = [Fraction(first.real * (1 + side * 1e-9)) for side in (1, -1)]
        if math.prod(self._on_segment(x, ZERO, ZERO).sign() for x in ends) >= 0:
            return None
        rate = Ball.of(ends[0], _BITS).widened(Ball.of(ends[1] - ends[0], _BITS))
        gap = min(first.real - max(rest, default=-math.inf), -4 * first.real)
        for share in (0.8, 0.4, 0.1):
            x = Fraction(first.real - share * gap)
            with suppress(ImpreciseError):
                if x < ends[0] and (line := self.line(x)) and line.roots == 1:
                    slope = poly.value(poly.derivative(self._a), rate) + exponential(
                        rate * -self.steps
                    ) * (
                        poly.value(poly.derivative(self._b), rate)
                        - poly.value(self._b, rate) * self.steps
                    )
                    return self._tail(line, rate, Ball.of(1, _BITS) / (rate * slope))
        return None

    @cached_property
    def _guesses(self) -> list[complex]:
        """Roots by Newton's method in floats, rightmost first. Nothing rests on them."""
        a, b = ([x.leading().real * 2.0 ** x.size() for x in p] for p in (self._a, self._b))
        found = [complex(math.log(abs(b[-1])) / self.steps, math.inf)] if b[-1] else []
        for size, angle in product(
            range(3, -24 - self.steps.bit_length(), -1), (1.6, 2.3, math.pi)
        ):
            with suppress(ArithmeticError, ValueError):
                z = cmath.rect(2.0**size, angle)
                for _ in range(25):
                    p = dp = q = dq = 0j
                    for x, y in zip(a[::-1], b[::-1], strict=True):
                        p, dp, q, dq = p * z + x, dp * z + p, q * z + y, dq * z + q
                    turn = cmath.exp(-self.steps * z)
                    z -= (step := (p + q * turn) / (dp + (dq - self.steps * q) * turn))
                    if abs(step) < 1e-13 * abs(z):
                        found.append(z)
                        break
        return sorted(found, key=lambda z: -z.real) or [complex(-1 / self.steps, 1)]
