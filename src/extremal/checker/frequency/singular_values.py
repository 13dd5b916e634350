"""The peak over frequency of the largest singular value of a matrix of rational functions.

The squared singular values are the roots g of a polynomial F(g, u), where u = w^2. At an inner
maximum the root is stationary or multiple, and either way dF/du vanishes there too. So the place
is a root of the resultant of F and dF/du.
"""

import math
from fractions import Fraction
from functools import reduce

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.elementary import lazy, least, square_root
from extremal.checker.arithmetic.field import Number, common_factor
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.arithmetic.matrices import determinant, sylvester
from extremal.checker.arithmetic.polynomials import ONE, Polynomial
from extremal.checker.frequency import axis
from extremal.checker.frequency.axis import Place
from extremal.checker.frequency.rational import Extended, RationalFrequencyResponse
from extremal.checker.signals.rational_function import LaplaceTransform
from extremal.checker.workspace import InconclusiveError

_Matrix = list[list[Polynomial]]


def largest_singular_value(
    rows: list[list[RationalFrequencyResponse]],
) -> tuple[Extended, Extended]:
    """The peak, and the lowest frequency at which it is attained."""
    if unbounded := [g.peak[1] for row in rows for g in row if g.peak[0] == math.inf]:
        finite = [w for w in unbounded if isinstance(w, Lazy)]
        return math.inf, least(finite) if finite else math.inf
    f = _characteristic(
        rows if len(rows) <= len(rows[0]) else [*map(list, zip(*rows, strict=True))]
    )
    best, lists = Lazy(), [axis.trimmed([lazy(c) for c in p]) for p in f]
    place: Place = Lazy()
    for u in (Lazy(), *_candidates(f), None):
        monic = [axis.ratio(p, lists[-1], u) or Lazy() for p in lists[:-1]]
        for root in axis.places(axis.positive_roots([*monic, Lazy.of(1)]))[-1:]:
            if root.compare(best) > 0:
                best, place = root, u
    return square_root(best), rows[0][0].extended_frequency(place)


def _product(a: _Matrix, b: _Matrix) -> _Matrix:
    return [
        [reduce(poly.add, map(poly.multiply, row, column)) for column in zip(*b, strict=True)]
        for row in a
    ]


def _mirrored(p: Polynomial) -> Polynomial:
    return [c * (-1) ** k for k, c in enumerate(p)]


def _common_multiple(p: Polynomial, q: Polynomial) -> Polynomial:
    return poly.multiply(p, poly.divide(poly.monic(q), common_factor(p, q))[0])


def _characteristic(rows: list[list[RationalFrequencyResponse]]) -> list[Polynomial]:
    """F by powers of g (Faddeev-LeVerrier). Its last coefficient has no root u >= 0."""
    den = reduce(_common_multiple, (g.axis.den for row in rows for g in row), [ONE])

    def numerator(g: RationalFrequencyResponse) -> Polynomial:
        rest = poly.divide(den, poly.monic(g.axis.den))[0]
        return poly.multiply(g.axis.num, poly.scale(rest, ONE / g.axis.den[-1]))

    top = [[numerator(g) for g in row] for row in rows]
    gram = _product(top, [[*map(_mirrored, column)] for column in zip(*top, strict=True)])
    square = _mirrored(poly.multiply(den, _mirrored(den))[::2])
    fractions, matrix, bottom = [LaplaceTransform([ONE], [ONE])], gram, [ONE]
    for k in range(1, len(rows) + 1):
        c = poly.scale(reduce(poly.add, (row[i] for i, row in enumerate(matrix))), Fraction(-1, k))
        bottom = poly.multiply(bottom, square)
        fractions.insert(0, LaplaceTransform(_mirrored(c[::2]), bottom))
        shifted = [
            [poly.add(p, c) if i == j else p for j, p in enumerate(row)]
            for i, row in enumerate(matrix)
        ]
        matrix = _product(gram, shifted)
    while len(fractions) > 1 and not fractions[0].num:
        del fractions[0]  # a singular value that is 0 at every frequency
    common = reduce(_common_multiple, (x.den for x in fractions))
    return [poly.multiply(x.num, poly.divide(common, x.den)[0]) for x in fractions]


def _candidates(f: list[Polynomial]) -> list[Lazy]:
    slopes, size = [poly.derivative(p) for p in f], max(map(len, f))
    if all(not poly.trimmed(p) for p in slopes):
        return []

    def resultant(u: Fraction) -> Number:
        return determinant(sylvester(*([poly.value(p, u) for p in g] for g in (f, slopes))))

    values = [resultant(Fraction(u)) for u in range(2 * len(f) * size - 2 * size)]
    if not (places := axis.trimmed([lazy(c) for c in poly.interpolated(values)])):
        raise InconclusiveError("a singular value is constant or repeated at every frequency")
    return axis.places(axis.positive_roots(places))
