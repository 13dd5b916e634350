"""Taylor models: a polynomial in x, for x in [-1, 1]^m, and a bound on the error."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import cache, lru_cache
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from extremal.checker.arithmetic.ball import Ball
from extremal.checker.arithmetic.field import Number, ball_of
from extremal.checker.workspace import ImpreciseError, spend

# A monomial is an integer with a field for each exponent, and the degree above them all.
# So monomials multiply by adding, and sort by degree.
MAX_VARIABLES, _FIELD = 8, 5
_DEGREE = MAX_VARIABLES * _FIELD


def monomial(index: int) -> int:
    return (1 << _DEGREE) + (1 << _FIELD * index)


@cache
def factors(key: int) -> tuple[int, ...]:
    """The variables of a monomial, each as often as it occurs."""
    return tuple(i for i in range(MAX_VARIABLES) for _ in range(key >> _FIELD * i & 31))


class Space(NamedTuple):
    """Models keep the terms up to this degree, and this many bits."""

    degree: int
    bits: int

    def of(self, x: Operand) -> BoxTaylorModel:
        if isinstance(x, BoxTaylorModel):
            return x
        if isinstance(x, int):
            return _whole(x, self)
        x = x if isinstance(x, Ball) else ball_of(x, self.bits)
        return BoxTaylorModel({0: x.re}, x.rad, x.exp, self)

    def variable(self, index: int, low: Fraction, high: Fraction) -> BoxTaylorModel:
        """It runs from `low` to `high` as x[index] runs from -1 to 1."""
        return (
            BoxTaylorModel({monomial(index): 1}, 0, 0, self) * ((high - low) / 2) + (low + high) / 2
        )


class BoxTaylorModel:
    """At each x, the real numbers within error * 2^exp of (the sum of the terms) * 2^exp."""

    __slots__ = ("error", "exp", "norm", "size", "space", "terms", "totals")

    def __init__(self, terms: dict[int, int], error: int, exp: int, space: Space) -> None:
        excess = (sum(map(abs, terms.values())) + error).bit_length() - space.bits
        if excess > 0:
            half, error, exp = 1 << excess - 1, (error >> excess) + 1 + len(terms), exp + excess
            terms = {key: c + half >> excess for key, c in terms.items()}
        self.terms = sorted(filter(itemgetter(1), terms.items()))
        self.error, self.exp, self.space = error, exp, space
        self.totals = [0] * (space.degree + 1)  # of the moduli, by degree
        for key, c in self.terms:
            self.totals[key >> _DEGREE] += abs(c)
        self.norm = sum(self.totals) + error
        self.size = exp + self.norm.bit_length()  # every value is below 2^size

    @property
    def constant(self) -> int:
        return self.terms[0][1] if self.totals[0] else 0

    def _scaled(self, count: int) -> Fraction:
        spend(abs(self.exp) // 64)
        return count * Fraction(2) ** self.exp

    @property
    def centre(self) -> Fraction:
        return self._scaled(self.constant)

    @property
    def magnitude(self) -> Fraction:
        return self._scaled(self.norm)

    @property
    def spread(self) -> int:
        """No value is further from the constant term, in units of 2^exp."""
        return self.norm - self.totals[0]

    def sign(self) -> int:
        """The sign of every value, or 0 if the model doesn't tell."""
        return (self.constant > self.spread) - (self.constant < -self.spread)

    def polynomial(self) -> BoxTaylorModel:
        """Without the error, as a guess."""
        return BoxTaylorModel(dict(self.terms), 0, self.exp, self.space)

    def widened(self, by: Fraction) -> BoxTaylorModel:
        bound = self.space.of(by)
        return self + BoxTaylorModel({}, bound.norm, bound.exp, self.space)

    def shifted(self, places: int) -> BoxTaylorModel:
        return BoxTaylorModel(dict(self.terms), self.error, self.exp + places, self.space)

    def __neg__(self) -> BoxTaylorModel:
        return BoxTaylorModel({key: -c for key, c in self.terms}, self.error, self.exp, self.space)

    def __add__(self, other: Operand) -> BoxTaylorModel:
        return self.plus([(self.space.of(1), self.space.of(other))])

    def __mul__(self, other: Operand) -> BoxTaylorModel:
        return dot([(self.space.of(other), self)])

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Operand) -> BoxTaylorModel:
        return self.plus([(self.space.of(-1), self.space.of(other))])

    def plus(self, pairs: Iterable[tuple[BoxTaylorModel, BoxTaylorModel]]) -> BoxTaylorModel:
        return dot([(self.space.of(1), self), *pairs])

    def __truediv__(self, other: Operand) -> BoxTaylorModel:
        """Any guess q is within |self - q other| / min |other| of the quotient."""
        other = self.space.of(other)
        if not other.sign():
            raise ImpreciseError
        inverse, negated = self.space.of(1 / other.centre), -other
        quotient, rest = self.space.of(0), self
        for _ in range(self.space.degree + 1 if any(other.totals[1:]) else 1):
            quotient = quotient.plus([(inverse, rest)]).polynomial()
            rest = self.plus([(negated, quotient)])
        return quotient.widened(rest.magnitude / other._scaled(other.totals[0] - other.spread))

    def on_half(self, index: int, side: int) -> BoxTaylorModel:
        """With x[index] replaced by (x[index] + side)/2."""
        terms: dict[int, int] = defaultdict(int)
        step, degree = monomial(index), self.space.degree
        spend(len(self.terms))
        for key, c in self.terms:
            power = factors(key).count(index)
            for k in range(power + 1):
                terms[key - k * step] += c * math.comb(power, k) * side**k << degree - power
        return BoxTaylorModel(terms, self.error << degree, self.exp - degree, self.space)


Operand: TypeAlias = BoxTaylorModel | Ball | Number | int


@lru_cache(maxsize=256)
def _whole(x: int, space: Space) -> BoxTaylorModel:
    return BoxTaylorModel({0: x}, 0, 0, space)


def dot(pairs: Iterable[tuple[BoxTaylorModel, BoxTaylorModel]]) -> BoxTaylorModel:
    """The sum of the products. It is faster with the shorter factors first."""
    listed = list(pairs)
    space = listed[0][0].space
    listed = [(a, b) for a, b in listed if a.norm and b.norm]
    faint = max((a.size + b.size for a, b in listed), default=0) - space.bits - 8
    kept = [(a, b) for a, b in listed if a.size + b.size > faint]
    exp = min([faint, *(a.exp + b.exp for a, b in kept)])
    error, work = len(listed) - len(kept) << faint - exp, 0
    terms: dict[int, int] = defaultdict(int)
    for a, b in kept:
        shift, degree, room = a.exp + b.exp - exp, 0, b.terms
        for key, c in a.terms:
            if key >> _DEGREE != degree:
                degree = key >> _DEGREE
                room = room[: bisect_left(room, (space.degree - degree + 1 << _DEGREE,))]
            c <<= shift
            for other, d in room:
                terms[key + other] += c * d
            work += len(room)
        lost, beyond = a.error * b.norm + b.error * (a.norm - a.error), 0
        for k in range(1, space.degree + 1):  # the terms of too high a degree
            beyond += b.totals[-k]
            lost += a.totals[k] * beyond
        error += lost << shift
    spend(2 + work * (1 + space.bits // 256) // 32)
    return BoxTaylorModel(terms, error, exp, space)


def evaluate(p: list[BoxTaylorModel], x: BoxTaylorModel) -> BoxTaylorModel:
    """A polynomial, lowest power first."""
    total = p[-1]
    for c in reversed(p[:-1]):
        total = c.plus([(x, total)])
    return total
