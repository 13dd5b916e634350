"""The characteristic function D(s) + N(s) exp(-s) of a loop, and its roots in a rectangle."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from flint import acb, acb_poly, arb, arb_poly, ctx

from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.numbers.polynomial import Polynomial

_ONE = arb(1)


class ObstructedContour(UndecidedError):
    """The contour passes too near a root for the working precision."""


class Rectangle(NamedTuple):
    """left <= Re s <= right and |Im s| <= top. All three are exact."""

    left: arb
    right: arb
    top: arb

    def surrounds(self, z: arb | acb) -> bool:
        return bool(self.left < z.real < self.right and abs(z.imag) < self.top)


class Disc(NamedTuple):
    """A polynomial p(x) for |x| <= radius, with bounds on its modulus there."""

    polynomial: acb_poly
    least: arb  # if positive, the values lie in a disc that does not hold 0
    most: arb

    @staticmethod
    def of(polynomial: acb_poly, radius: arb) -> Disc:
        size, *rest = [abs(c) for c in polynomial.coeffs()] or [arb(0)]
        spread = arb_poly(rest)(radius) * radius
        return Disc(polynomial, (size - spread).lower(), (size + spread).upper())


@dataclass(frozen=True, slots=True)
class Segment:
    """A piece of a contour, within `radius` of `middle`, on which there is no root."""

    middle: acb
    radius: arb
    den: Disc
    num: Disc
    least: arb  # a positive lower bound on |D + N exp(-s)| min(1, |exp(s)|)
    turn: arb  # the change in the argument of D + N exp(-s)


class _Vertex(NamedTuple):
    s: acb
    den: acb
    num: acb
    delayed: acb  # N exp(-s)


class Characteristic:
    """D(s) + N(s) exp(-s), with the coefficients in balls of the working precision."""

    def __init__(self, numerator: Polynomial, denominator: Polynomial) -> None:
        self.bits: int = ctx.prec
        self._real = numerator.balls(self.bits), denominator.balls(self.bits)
        self._complex = acb_poly(self._real[0]), acb_poly(self._real[1])
        self._cost = 60 + 4 * denominator.degree + denominator.degree**2 / 4

    def value(self, s: Any) -> Any:
        num, den = self._complex if isinstance(s, acb) else self._real
        return den(s) + num(s) * (-s).exp()

    def slope(self, s: Any) -> Any:
        num, den = self._complex if isinstance(s, acb) else self._real
        return den.derivative()(s) + (num.derivative() - num)(s) * (-s).exp()

    def root_radius(self, abscissa: arb, budget: Budget) -> arb:
        """An exact number above |s| for every root with Re s >= abscissa."""
        num, den = ([abs(c) for c in p.coeffs()] for p in self._real)
        # |D| - |N exp(-s)| >= margin(|s|), and margin(r)/r^n grows with r.
        gain = arb_poly(num) * (-abscissa).exp()
        margin = arb_poly([*(-c for c in den[:-1]), den[-1]]) - gain
        if margin.degree() != len(den) - 1 or not margin[len(den) - 1] > 0:
            raise ObstructedContour("the loop's gain does not fall below 1 at high frequency")
        radius = (2 * abs(abscissa)).max(arb(2.0**-10)).upper()
        while not margin(radius) > 0:
            budget.spend(len(den))
            radius *= 2
        return radius

    def segments(
        self, box: Rectangle, budget: Budget, accept: Callable[[Segment], bool] | None = None
    ) -> Iterator[Segment]:
        """The upper half of the boundary, anticlockwise, in pieces that `accept` agrees to."""
        left, right, top = box
        corners = (acb(right), acb(right, top), acb(left, top), acb(left))
        pending = list(pairwise(map(self._vertex, corners)))[::-1]
        while pending:
            budget.spend(self._cost, self.bits)
            start, end = pending.pop()
            middle = ((start.s + end.s) / 2).mid()
            segment = self._segment(start, middle, end)
            if segment is not None and (accept is None or accept(segment)):
                yield segment
            elif abs(end.s - start.s) > (abs(middle) + top) * arb((1, 16 - self.bits)):
                between = self._vertex(middle)
                pending += [(between, end), (start, between)]
            else:
                raise ObstructedContour("a root of the loop lies too near the contour")

    def _vertex(self, s: acb) -> _Vertex:
        num, den = (p(s) for p in self._complex)
        return _Vertex(s, den, num, num * (-s).exp())

    def _segment(self, start: _Vertex, middle: acb, end: _Vertex) -> Segment | None:
        radius = abs(start.s - middle).max(abs(end.s - middle)).upper()
        num, den = (Disc.of(p(acb_poly([middle, 1])), radius) for p in self._complex)
        # The range of |exp(-s)|.
        low, high = (-start.s.real.max(end.s.real)).exp(), (-start.s.real.min(end.s.real)).exp()
        first, last = start.den + start.delayed, end.den + end.delayed
        # Where one term outweighs the other, the sum is within a quarter turn of that term.
        if (least := (den.least - num.most * high) / high.max(_ONE)) > 0:
            turn = (end.den / start.den).arg()
            turn += (last / end.den).arg() - (first / start.den).arg()
        elif (least := (num.least * low - den.most) / low.max(_ONE)) > 0:
            turn = (end.num / start.num).arg() - (end.s - start.s).imag
            turn += (last / end.delayed).arg() - (first / start.delayed).arg()
        else:
            # Otherwise the sum itself must stay in a disc. exp(-x) is its cubic, give or take.
            delayed = num.polynomial * (-middle).exp() * acb_poly([6, -6, 3, -1]) * (_ONE / 6)
            slack = num.most * high * radius**4 / 24
            least = (Disc.of(den.polynomial + delayed, radius).least - slack) / high.max(_ONE)
            if not least > 0:
                return None
            turn = (last / first).arg()
        return Segment(middle, radius, den, num, least, turn)


def roots_inside(boundary: list[Segment]) -> int:
    """The argument principle. The lower half of the boundary turns as much as the upper."""
    count = (sum((segment.turn for segment in boundary), arb(0)) / arb.pi()).unique_fmpz()
    if count is None:
        raise ObstructedContour("the roots of the loop could not be counted")
    return int(count)
