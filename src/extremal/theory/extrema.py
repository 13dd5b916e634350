"""Stationary points from closed forms: what the second- and third-order formulas share."""

from collections.abc import Iterable, Sequence
from itertools import count as naturals
from itertools import islice
from operator import itemgetter
from typing import Any, Generic, NamedTuple, TypeAlias

from extremal.notation.reading import read_count
from extremal.numbers.complex import Complex
from extremal.numbers.functions import pi
from extremal.numbers.real import Exact
from extremal.results.transient import Kind
from extremal.theory.formula import Num
from extremal.theory.responses import transient
from extremal.theory.scalars import increasing, is_zero, log, sign, sqrt

MAX_COUNT = 1000
CONSTANT = "x is constant"
Zeros: TypeAlias = list[tuple[Exact, int]]  # each with its multiplicity
_PLACE = itemgetter(0)


class Extremum(NamedTuple, Generic[Num]):
    time: Num
    value: Num
    kind: Kind


class Extrema(NamedTuple, Generic[Num]):
    """The points t >= 0 with x'(t) = 0: all of them, or the first `count` if they are `endless`.

    `case` is "real", "repeated" or "complex". If there is no point, `reason` says why.
    """

    case: str
    points: Sequence[Extremum[Num]]
    endless: bool
    reason: str | None


def spread_roots(centre: Exact, square: Exact) -> tuple[str, list[Any]]:
    """The case, and the two roots centre +- sqrt(square)."""
    if sign(square) < 0:
        upper = Complex(centre, sqrt(-square))
        return "complex", [upper, upper.conjugate()]
    if sign(square) == 0:
        return "repeated", [centre, centre]
    return "real", [centre + sqrt(square), centre - sqrt(square)]


def quadratic_zeros(a: Exact, b: Exact, c: Exact) -> Zeros:
    """The real zeros of a z^2 + b z + c, which isn't the zero polynomial."""
    if is_zero(a):
        return [] if is_zero(b) else [(-c / b, 1)]
    centre = -b / (2 * a)
    if is_zero(c) and not is_zero(b):
        return [(c, 1), (2 * centre, 1)]
    case, roots = spread_roots(centre, centre * centre - c / a)
    return {"real": [(z, 1) for z in roots], "repeated": [(centre, 2)], "complex": []}[case]


def from_times(
    case: str, roots: Sequence[Any], initial: Sequence[Any], zeros: Zeros
) -> Extrema[Any]:
    """The points among the real zeros of x'."""
    points = _points(roots, initial, increasing((z for z in zeros if sign(z[0]) >= 0), _PLACE))
    reason = "x' is zero only at negative times" if zeros else "x' has no real zero"
    return Extrema(case, points, False, None if points else reason)


def from_growths(
    roots: Sequence[Any], initial: Sequence[Any], growths: Zeros, rate: Exact
) -> Extrema[Any]:
    """The points at which e^(rate t) is one of `growths`."""
    zeros = [(0 * u if is_zero(u - 1) else log(u) / rate, m) for u, m in growths if sign(u) > 0]
    if growths and not zeros:
        return Extrema(
            "real", [], False, "tau would be the logarithm of a number that is not positive"
        )
    return from_times("real", roots, initial, zeros)


def from_angles(
    roots: Sequence[Any], initial: Sequence[Any], angles: Zeros, rate: Exact, count: int
) -> Extrema[Any]:
    """The first points at which rate t is one of `angles`, up to multiples of pi.

    The angles lie in (-pi/2, pi/2].
    """
    if not angles:
        return from_times("complex", roots, initial, [])
    half_turn = pi()
    first = increasing([(a + half_turn if sign(a) < 0 else a, m) for a, m in angles], _PLACE)
    zeros = (((a + half_turn * k) / rate, m) for k in naturals() for a, m in first)
    return Extrema("complex", _points(roots, initial, islice(zeros, count)), True, None)


def read_point_count(count: object) -> int:
    return read_count(count, "count", 1, MAX_COUNT)


def _points(
    roots: Sequence[Any], initial: Sequence[Any], zeros: Iterable[tuple[Exact, int]]
) -> list[Extremum[Any]]:
    points = []
    for time, multiplicity in zeros:
        if multiplicity % 2 == 0 and not is_zero(time):
            kind = Kind.INFLECTION
        else:
            derivative = sign(transient.exact(roots, initial, time, multiplicity + 1))
            kind = Kind.MINIMUM if derivative > 0 else Kind.MAXIMUM
        points.append(Extremum(time, transient.exact(roots, initial, time), kind))
    return points
