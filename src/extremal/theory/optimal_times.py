"""The necessary conditions for a stationary tau: tau = a_(n-1)/a_n, and D_n(tau) = 0."""

from collections.abc import Sequence
from typing import Any

from extremal.errors import InputError
from extremal.numbers.real import ONE, ZERO
from extremal.theory.formula import (
    RealScalar,
    RealScalars,
    Scalar,
    Scalars,
    counted,
    formula,
    monic,
)
from extremal.theory.matrices import Matrix
from extremal.theory.polynomials import real_zeros
from extremal.theory.scalars import dot, horner, increasing, is_zero, nonzero, power, sign, total

_ZERO_ROOT = "a root is zero (a_n = 0), and the formula divides by it"


@formula
def optimal_time(den: Scalars) -> Scalar:
    """tau = a_(n-1)/a_n, for a_n != 0.

    A positive tau that is stationary in the roots has this value, unless a mode vanishes. The
    converse is false: `sensitivity` decides. GZ2014 (30).

    >>> optimal_time([1, 6, 11, 6])
    Fraction(11, 6)
    """
    a = monic(den)
    return a[-2] / nonzero(a[-1], _ZERO_ROOT, "den")


@formula
def optimal_time_of_roots(roots: Scalars) -> Scalar:
    """tau = -(1/s_1 + ... + 1/s_n), if no root is zero.

    GZ2014 (29), (51), (83), (104), (133), (136).

    >>> optimal_time_of_roots("-1+1j, -1-1j")
    Fraction(1, 1)
    """
    if not roots:
        raise InputError("the list is empty", "roots")
    return -total(1 / nonzero(s, _ZERO_ROOT, "roots") for s in roots)


@formula
def dn_matrix(den: Scalars, initial: Scalars, tau: Scalar) -> list[list[Scalar]]:
    """The matrix whose determinant is D_n(tau), for a_n != 0.

    Row 0 is c1, ..., cn. Row i > 0 has -a_(n-1-i)/a_n in column 0, tau in column i and -i in column
    i + 1, with a_0 = 1. GZ2014 (31).

    >>> [[str(x) for x in row] for row in dn_matrix([1, 6, 11, 6], [1, 1, 3], 2)]
    [['1', '1', '3'], ['-1', '2', '-1'], ['-1/6', '0', '2']]
    """
    a, n = monic(den), len(den) - 1
    last = nonzero(a[-1], _ZERO_ROOT, "den")
    rows = [list(counted(initial, n, "initial"))]
    for i in range(1, n):
        rows.append([-a[n - 1 - i] / last, *[ZERO] * (i - 1), tau, -ONE * i, *[ZERO] * n][:n])
    return rows


def _cofactors(den: Sequence[Any]) -> Matrix:
    """The cofactor of each c_i in D_n, as a polynomial in tau with n descending coefficients."""
    a, n = monic(den), len(den) - 1
    last = nonzero(a[-1], _ZERO_ROOT, "den")
    # Over tau^(n-1), they solve rows 2 to n with 1 in the first place: substitute backward.
    rows: Matrix = [[ZERO] * n]
    for i in range(n - 1, 0, -1):
        rows.insert(0, [ZERO, a[n - 1 - i] / last, *(x * i for x in rows[0][1:-1])])
    return [[ONE, *[ZERO] * (n - 1)], *rows[:-1]]


@formula
def dn_polynomial(den: Scalars, initial: Scalars) -> list[Scalar]:
    """The n coefficients of D_n(tau), from tau^(n-1) down, for a_n != 0.

    D_n is c1 tau^(n-1) plus the sum, over j >= 1 and 0 <= k < n - j, of c_(j+1) j (j + 1) ... (j +
    k - 1) (a_(n-1-j-k)/a_n) tau^(n-2-k). GZ2014 (31).

    >>> [str(x) for x in dn_polynomial([1, 6, 11, 6], [1, 1, -11])]
    ['1', '-5/6', '1/6']
    """
    rows = _cofactors(den)
    counted(initial, len(rows), "initial")
    return [dot(column, initial) for column in zip(*rows, strict=True)]


@formula
def dn_value(den: Scalars, initial: Scalars, tau: Scalar = None) -> Scalar:
    """D_n(tau), the determinant of `dn_matrix`; without `tau`, at tau = a_(n-1)/a_n.

    It needs a_n != 0. GZ2014 (31).

    >>> dn_value([1, 6, 11, 6], [1, 1, -11]), dn_value([1, 6, 11, 6], [1, 1, -11], "1/2")
    (Fraction(2, 1), Fraction(0, 1))
    """
    time = optimal_time.exact(den) if tau is None else tau
    return horner(dn_polynomial.exact(den, initial), time)


@formula
def dn_weights(den: Scalars, tau: Scalar = None) -> list[Scalar]:
    """The factors of c1, ..., cn in a_n^(n-1) D_n(tau); without `tau`, at the optimal time.

    For n = 3 they are then a2^2, a1 a2 + a3 and a2. It needs a_n != 0. GZ2014 (126), (161), (180);
    the determinant (32) is (-1)^(n-1) times that sum, and (161) misprints a1 a3^2 as a1 a3^3.

    >>> [int(w) for w in dn_weights([1, 4, 12, 16, 16])]
    [4096, 4608, 1536, 256]
    """
    time = optimal_time.exact(den) if tau is None else tau
    scale = power(monic(den)[-1], len(den) - 2)
    return [horner(row, time) * scale for row in _cofactors(den)]


@formula
def dn_positive_roots(den: RealScalars, initial: RealScalars) -> list[RealScalar]:
    """The distinct tau > 0 with D_n(tau) = 0, in order. GZ2014 Theorems 3 and 8.

    >>> dn_positive_roots([1, 6, 11, 6], [1, 1, -11])
    (Fraction(1, 3), Fraction(1, 2))
    """
    coefficients = dn_polynomial.exact(den, initial)
    while coefficients and is_zero(coefficients[0]):
        coefficients.pop(0)
    if not coefficients:
        raise InputError("D_n is zero for every tau", "initial")
    return increasing(tau for tau in real_zeros(coefficients) if sign(tau) > 0)
