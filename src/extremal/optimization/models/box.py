"""Boxes of parameters with exact rational ends."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly

from extremal.notation.decimals import rounded
from extremal.numbers.real import Exact, accurate_ball

Span: TypeAlias = tuple[fmpq, fmpq]
Point: TypeAlias = tuple[fmpq, ...]

_WIDE_RATIO = 6
_MOST_PLAIN_TERMS = 200


def rational_beside(x: Exact, digits: int, upward: bool) -> fmpq:
    """`x` if it is rational, and else a decimal of so many digits on that side of it."""
    if isinstance(x, fmpq):
        return x
    value = accurate_ball(x, 4 * digits)
    end = value.mid().fmpq() + value.rad().fmpq() * (1 if upward else -1)
    mantissa, exponent = rounded(end, digits, upward)
    return mantissa * fmpq(10) ** exponent


def shortest_decimal(low: fmpq, high: fmpq) -> fmpq:
    """A number from `low` to `high` with as few digits as possible.

    >>> shortest_decimal(fmpq(27, 100), fmpq(1, 3))
    3/10
    """
    if low == high:
        return low
    if low <= 0 <= high:
        return fmpq(0)
    width, middle = high - low, (low + high) / 2
    unit = fmpq(10) ** ((width.p.bit_length() - width.q.bit_length()) * 30103 // 100000 + 2)
    while not low <= (nearest := (middle / unit + fmpq(1, 2)).floor() * unit) <= high:
        unit /= 10
    return nearest


def simplest_fraction(low: fmpq, high: fmpq) -> fmpq:
    """A fraction from `low` to `high` with the least denominator.

    >>> simplest_fraction(fmpq(33, 100), fmpq(34, 100))
    1/3
    """
    quotients = []
    while low.ceil() > high:
        quotients.append(whole := low.floor())
        low, high = 1 / (high - whole), 1 / (low - whole)
    value = fmpq(low.ceil())
    for whole in reversed(quotients):
        value = whole + 1 / value
    return value


@dataclass(frozen=True)
class Box:
    """`spans` are the parameters' ranges, and `constants` enclose irrational numbers.

    Polynomials have the variables s, then the parameters, then the constants. In a box's own
    coordinates each parameter runs from -1 to 1.
    """

    spans: tuple[Span, ...]
    constants: tuple[Span, ...] = ()

    def __reduce__(self) -> tuple[type[Box], tuple[tuple[Span, ...], ...]]:
        return Box, (self.spans, self.constants)

    @cached_property
    def centre(self) -> Point:
        return tuple((low + high) / 2 for low, high in self.spans)

    @cached_property
    def radii(self) -> Point:
        return tuple((high - low) / 2 for low, high in self.spans)

    def corners(self) -> Iterator[Point]:
        return product(*(span if span[0] < span[1] else span[:1] for span in self.spans))

    def with_span(self, index: int, span: Span) -> Box:
        return Box((*self.spans[:index], span, *self.spans[index + 1 :]), self.constants)

    def halves(self, index: int) -> tuple[Box, Box]:
        """Two boxes that cover this one. A range over decades is cut near its geometric mean."""
        low, high = self.spans[index]
        cut = (low + high) / 2
        if low * high > 0 and (ratio := max(high / low, low / high)) > _WIDE_RATIO:
            cut = (low if low > 0 else high) * 2 ** (ratio.floor().bit_length() // 2)
        return self.with_span(index, (low, cut)), self.with_span(index, (cut, high))

    def part(self, shares: Sequence[Span]) -> Box:
        """The box that `shares` gives in this one's own coordinates."""
        parts = zip(self.centre, self.radii, shares, strict=True)
        return Box(tuple((c + r * a, c + r * b) for c, r, (a, b) in parts), self.constants)

    def centred(self, polynomial: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq]:
        """The polynomial in the box's own coordinates, and the error of rounding its constants."""
        error = fmpq(0)
        if self.constants and not polynomial.is_constant():
            polynomial, change = _with_rounded_constants(_Identity(polynomial), self.constants)
            error = change(error, *(max(-a, b) for a, b in (*self.spans, *self.constants)))
        if polynomial.is_constant():
            return polynomial, error
        if not self._coordinates:
            self._coordinates.extend(polynomial.context().gens())
            for k, (centre, radius) in enumerate(zip(self.centre, self.radii, strict=True), 1):
                self._coordinates[k] = self._coordinates[k] * radius + centre
        return polynomial.compose(*self._coordinates), error

    @cached_property
    def _coordinates(self) -> list[fmpq_mpoly]:
        return []

    @cached_property
    def relative_width(self) -> float:
        """A guess at the share by which the parameters vary, all added up."""
        pairs = zip(self.centre, self.radii, strict=True)
        return math.fsum(float(r / max(abs(centre), r)) for centre, r in pairs if r)

    def least(self, polynomial: fmpq_mpoly) -> fmpq:
        """An exact lower bound: the better of term-by-term ranges about 0 and about the centre."""
        spans = (*self.spans, *self.constants)
        centred, error = self.centred(polynomial)
        least = _least(centred, [(fmpq(-1), fmpq(1))] * len(spans)) - error
        is_large = self.constants and len(polynomial) > _MOST_PLAIN_TERMS
        return least if is_large else max(least, _least(polynomial, spans))


@dataclass(frozen=True, eq=False)
class _Identity:
    """A key for a polynomial, which has no hash of its own."""

    polynomial: fmpq_mpoly

    def __hash__(self) -> int:
        return id(self.polynomial)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Identity) and other.polynomial is self.polynomial


@lru_cache(maxsize=256)
def _with_rounded_constants(
    key: _Identity, constants: tuple[Span, ...]
) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """The polynomial at the constants' midpoints, and a majorant of the change in the others.

    A monomial changes most when every constant moves away from 0.
    """
    polynomial, context = key.polynomial, key.polynomial.context()
    places = list(enumerate(constants, context.nvars() - len(constants)))
    absolute = context.from_dict({powers: abs(c) for powers, c in polynomial.terms()})
    far = absolute.subs({k: max(-low, high) for k, (low, high) in places})
    near = absolute.subs({k: abs(low + high) / 2 for k, (low, high) in places})
    return polynomial.subs({k: (low + high) / 2 for k, (low, high) in places}), far - near


def _least(polynomial: fmpq_mpoly, spans: Sequence[Span]) -> fmpq:
    total = fmpq(0)
    for exponents, coefficient in polynomial.terms():
        ends = [coefficient]
        for power, (low, high) in zip(exponents[1:], spans, strict=True):
            if power:
                factors = [low**power, high**power, *([fmpq(0)] if low < 0 < high else [])]
                products = [end * factor for end in ends for factor in factors]
                ends = [min(products), max(products)]
        total += ends[0]
    return total
