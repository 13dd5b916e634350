"""What the Routh table of a polynomial gives without its roots: stability, and the H2 norm."""

from collections.abc import Iterator
from typing import Any

from extremal.budget import Budget
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.positive_roots import positive_roots
from extremal.numbers.precision import BASE_BITS, precision_schedule, working_precision
from extremal.numbers.real import ZERO, Exact, ball, deferred, sign
from extremal.signals.stability import Stability

_MAX_EXACT_BITS = 20_000  # of the fractions in the table, roughly


def bilinear(p: Polynomial, degree: int) -> Polynomial:
    """(1 - s)^degree p((1 + s)/(1 - s)), which turns the unit circle into the imaginary axis.

    Each root z = -1 of p lowers the degree of the result by one.
    """
    # z = 2/(1 - s) - 1
    shifted = p.compose(Polynomial([-1, 2]))
    return Polynomial(shifted[degree - k] for k in range(degree + 1)).compose(Polynomial([1, -1]))


def axis_parts(p: Polynomial) -> tuple[Polynomial, Polynomial]:
    """The polynomials in x = w^2 with p(jw) = even(x) + jw odd(x)."""
    signed = [-c if k & 2 else c for k, c in enumerate(p.coefficients)]
    return Polynomial(signed[::2]), Polynomial(signed[1::2])


def half_plane_stability(p: Polynomial, budget: Budget) -> Stability:
    """Stable if every root has Re s < 0, and marginal if the others are simple and imaginary."""
    at_origin = p.valuation()
    p = p.times_power(-at_origin)
    if at_origin < 2 and is_hurwitz(p):
        return Stability.MARGINAL if at_origin else Stability.STABLE
    even, odd = axis_parts(p)
    paired = even.gcd(odd)  # the roots s with -s a root too, those on the axis among them
    if (
        at_origin < 2
        and paired.degree > 0
        and len(list(positive_roots(paired, budget))) == paired.degree
        and is_hurwitz(p // paired.compose(Polynomial([0, 0, -1])))
    ):
        return Stability.MARGINAL
    return Stability.UNSTABLE


def unit_circle_stability(p: Polynomial, budget: Budget) -> Stability:
    """Stable if every root has |z| < 1, and marginal if the others are simple with |z| = 1."""
    image = bilinear(p, p.degree)
    at_minus_one, found = p.degree - image.degree, half_plane_stability(image, budget)
    if at_minus_one > 1 or found is Stability.UNSTABLE:
        return Stability.UNSTABLE
    return Stability.MARGINAL if at_minus_one else found


def _is_large(p: Polynomial, exact_bits: int = _MAX_EXACT_BITS) -> bool:
    return p.degree * p.height_bits() > exact_bits


def is_hurwitz(p: Polynomial) -> bool:
    """Routh's criterion: the first column of the table has one sign, and no zero."""
    descending = p.scaled(ZERO + sign(p.leading)).coefficients[::-1]
    if _is_large(p):
        for bits in precision_schedule(BASE_BITS + 4 * p.degree, 4 * p.height_bits()):
            with working_precision(bits):
                rows = _rows([ball(c, bits) for c in descending])
                pivot = next((row[1] for row in rows if not row[1] > 0), None)
            if pivot is None or pivot <= 0:
                return pivot is None
    return all(sign(row[1]) > 0 for row in _rows(descending))


def _rows(den: list[Any]) -> Iterator[list[Any]]:
    """Each pair of neighbouring rows, interleaved: the second entry is the pivot."""
    while len(den) > 1:
        yield den
        ratio, den = den[0] / den[1], den[1:]
        for k in range(1, len(den) - 1, 2):
            den[k] -= ratio * den[k + 1]


def squared_norm(
    numerator: Polynomial, denominator: Polynomial, exact_bits: int = _MAX_EXACT_BITS
) -> Exact:
    """The integral of the squared impulse response of a stable, strictly proper function.

    For rational data it is a fraction, unless that would be much longer than `exact_bits`.
    """
    order = denominator.degree
    den = [denominator[order - k] for k in range(order + 1)]
    num = [numerator[order - 1 - k] for k in range(order)]
    if _is_large(denominator, exact_bits):
        return deferred(lambda bits: astrom_sum(*([ball(c, bits) for c in p] for p in (num, den))))
    total: Exact = ZERO + astrom_sum(num, den)
    return total


def astrom_sum(num: list[Any], den: list[Any]) -> Any:
    """Åström's recursion. Both lists descend, and `num` is one shorter."""
    total = 0
    for row in _rows(den):
        beta = num[0] / row[1]
        total += beta * beta * row[1] / (2 * row[0])
        num = num[1:]
        for k in range(1, len(num), 2):
            num[k] -= beta * row[k + 2]
    return total
