"""The Vandermonde matrix of the roots, its inverse, and the modal coefficients that follow."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from extremal.numbers.real import ONE, ZERO
from extremal.theory.formula import Scalar, Scalars, counted, formula
from extremal.theory.scalars import dot, nonzero, power, product


@formula
def symmetric_functions(values: Scalars) -> list[Scalar]:
    """phi_0 = 1, phi_1, ..., phi_n, where phi_r is the sum of all products of r of the values.

    For the roots of M without s_j, phi_r = (-1)^r (a_r + a_(r-1) s_j + ... + s_j^r). G2009 (6).

    >>> symmetric_functions([2, 3])
    (Fraction(1, 1), Fraction(5, 1), Fraction(6, 1))
    """
    found: list[Any] = [ONE]
    for value in values:
        found = [value * a + b for a, b in zip([ZERO, *found], [*found, ZERO], strict=True)]
    return found


@formula
def characteristic_polynomial(roots: Scalars) -> list[Scalar]:
    """(1, a1, ..., an) of M(s) = (s - s_1) ... (s - s_n): a_r = (-1)^r phi_r.

    Roots may repeat. GZ2016a (13)-(16).

    >>> [int(a) for a in characteristic_polynomial("-1, -1+2j, -1-2j")]
    [1, 3, 7, 5]
    """
    return [phi * (-1) ** r for r, phi in enumerate(symmetric_functions.exact(roots))]


@formula
def vandermonde_matrix(roots: Scalars) -> list[list[Scalar]]:
    """Row i holds the i-th powers of the roots, for i = 0, ..., n - 1. G2009 (5).

    >>> [[int(x) for x in row] for row in vandermonde_matrix([-1, -2])]
    [[1, 1], [-1, -2]]
    """
    return [[power(s, i) for s in roots] for i in range(len(roots))]


@formula
def vandermonde_determinant(roots: Scalars) -> Scalar:
    """V, the product of s_j - s_i over i < j. G2009, after (5).

    >>> vandermonde_determinant([-1, -2, -3])
    Fraction(-2, 1)
    """
    return product(later - earlier for earlier, later in combinations(roots, 2))


def others(roots: Sequence[Any], k: int) -> list[Any]:
    return [*roots[:k], *roots[k + 1 :]]


def separation(roots: Sequence[Any], k: int) -> Any:
    """M'(s_k), the product of s_k - s_v over the other roots, which must differ from s_k."""
    violation = "a root is repeated, and the formula needs distinct roots"
    return product(nonzero(roots[k] - s, violation, "roots") for s in others(roots, k))


@formula
def vandermonde_inverse(roots: Scalars) -> list[list[Scalar]]:
    """The inverse of `vandermonde_matrix`.

    Entry (k, j), counted from 1, is (-1)^(n-j) phi_(n-j) / prod(s_k - s_v), where phi and the
    product are over the roots other than s_k. The roots must be distinct. G2009, before (7).

    >>> [[str(x) for x in row] for row in vandermonde_inverse([-1, -3])]
    [['3/2', '1/2'], ['-1/2', '-1/2']]
    >>> vandermonde_inverse([-1, -1])
    Traceback (most recent call last):
    extremal.errors.InputError: roots: a root is repeated, and the formula needs distinct roots
    """
    rows = []
    for k in range(len(roots)):
        divisor = separation(roots, k)
        rows.append([a / divisor for a in characteristic_polynomial.exact(others(roots, k))[::-1]])
    return rows


@formula
def mode_numerators(roots: Scalars, initial: Scalars) -> list[Scalar]:
    """L(s_k) = c_n - phi_1 c_(n-1) + phi_2 c_(n-2) - ..., the numerator of each amplitude.

    The phi are the `symmetric_functions` of the roots other than s_k. Roots may repeat. GZ2016a
    (12).

    >>> [int(x) for x in mode_numerators([-1, -2, -3], [1, 1, -11])]
    [0, -4, -6]
    """
    descending = counted(initial, len(roots), "initial")[::-1]
    lower = (characteristic_polynomial.exact(others(roots, k)) for k in range(len(roots)))
    return [dot(polynomial, descending) for polynomial in lower]


@formula
def modal_coefficients(roots: Scalars, initial: Scalars) -> list[Scalar]:
    """The amplitudes A_k = L(s_k) / prod(s_k - s_v) of x(t) = sum A_k e^(s_k t).

    The product is over the other roots, which must be distinct. G2009 (7), GZ2016a (4), (11). The
    papers' explicit form has prod(s_v - s_k), which has the wrong sign for even n.

    >>> [int(a) for a in modal_coefficients([-1, -2, -3], [1, 1, 3])]
    [7, -10, 4]
    >>> modal_coefficients(["-sqrt(2)", -1], [1, 0], digits=10)
    (Enclosure(-2.414213562), Enclosure(3.414213562))
    """
    counted(initial, len(roots), "initial")
    return [dot(row, initial) for row in vandermonde_inverse.exact(roots)]
