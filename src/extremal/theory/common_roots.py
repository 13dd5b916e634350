"""X = L/M, and the common roots of L and M, which are the modes that vanish."""

from collections.abc import Sequence
from typing import Any, Generic, NamedTuple

from extremal.errors import InputError
from extremal.numbers.real import ONE, ZERO
from extremal.theory.formula import Num, Scalar, Scalars, counted, formula, monic
from extremal.theory.matrices import determinant
from extremal.theory.scalars import dot, is_zero, nonzero
from extremal.theory.vandermonde import mode_numerators, separation


class RationalFunction(NamedTuple, Generic[Num]):
    num: Sequence[Num]
    den: Sequence[Num]


@formula
def laplace_transform(den: Scalars, initial: Scalars) -> RationalFunction[Scalar]:
    """X(s) = L(s)/M(s), with M monic and nothing cancelled.

    L = c1 s^(n-1) + (c2 + a1 c1) s^(n-2) + ... + (cn + a1 c_(n-1) + ... + a_(n-1) c1) always has n
    coefficients. GZ2016b (18), GZ2016a (46).

    >>> [int(x) for x in laplace_transform([1, 6, 11, 6], [1, 1, 3]).num]
    [1, 7, 20]
    """
    a = monic(den)
    counted(initial, len(a) - 1, "initial")
    return RationalFunction([dot(a[: k + 1], initial[k::-1]) for k in range(len(initial))], a)


@formula
def initial_values(den: Scalars, num: Scalars) -> list[Scalar]:
    """x(0), x'(0), ... of X(s) = num/den: c_k = l_k - a1 c_(k-1) - ... - a_(k-1) c1.

    l_k is the coefficient of s^(n-k) in num, once den is monic. X must be strictly proper. This
    undoes GZ2016b (18).

    >>> [int(c) for c in initial_values("0.01, 0.15, 2.5, 10", "0.01, 0.15, 1")]
    [1, 0, -150]
    """
    a = monic(den)
    if len(num) >= len(a):
        raise InputError(f"at most {len(a) - 1} coefficients, or x would hold an impulse", "num")
    found: list[Any] = []
    for k, top in enumerate([ZERO] * (len(a) - 1 - len(num)) + list(num)):
        found.append(top / den[0] - dot(a[1 : k + 1], found[::-1]))
    return found


@formula
def sylvester_matrix(first: Scalars, second: Scalars) -> list[list[Scalar]]:
    """The Sylvester matrix of two polynomials of degrees n and m, highest powers first.

    It has m shifted rows of `first` above n shifted rows of `second`. GZ2016a (21).

    >>> [[int(x) for x in row] for row in sylvester_matrix([1, 3, 2], [1, 5])]
    [[1, 3, 2], [1, 5, 0], [0, 1, 5]]
    """
    if not first or not second:
        raise InputError("the list is empty", "second" if first else "first")
    return [
        [ZERO] * shift + list(row) + [ZERO] * (count - 1 - shift)
        for row, count in ((first, len(second) - 1), (second, len(first) - 1))
        for shift in range(count)
    ]


@formula
def sylvester_resultant(first: Scalars, second: Scalars) -> Scalar:
    """The resultant of two polynomials: the determinant of their `sylvester_matrix`.

    For p = p0 (s - s_1) ... (s - s_n) and q of degree m, it is p0^m q(s_1) ... q(s_n). If a leading
    coefficient is not zero, it is zero exactly when they have a common root. GZ2016a Theorem 9.

    >>> sylvester_resultant([1, 3, 2], [1, 1]), sylvester_resultant([1, 3, 2], [1, 4])
    (Fraction(0, 1), Fraction(6, 1))
    """
    return determinant(sylvester_matrix.exact(first, second))


@formula
def resultant(den: Scalars, initial: Scalars) -> Scalar:
    """L(s_1) ... L(s_n): the resultant of a system's M and L, where X = L/M.

    It is zero exactly when a mode vanishes. The second argument holds initial values; for two
    polynomials use `sylvester_resultant`. GZ2016a Theorem 9, GZ2016b Theorem 2.

    >>> resultant([1, 6, 11, 6], [1, 1, -11]), resultant([1, 6, 11, 6], [1, 1, 3])
    (Fraction(0, 1), Fraction(1120, 1))
    """
    top, bottom = laplace_transform.exact(den, initial)
    return sylvester_resultant.exact(bottom, top)


def monic_form(polynomial: Sequence[Any]) -> list[Any]:
    return [ONE, *(coefficient / polynomial[0] for coefficient in polynomial[1:])]


def divide(dividend: Sequence[Any], divisor: Sequence[Any]) -> tuple[list[Any], list[Any]]:
    """Quotient and remainder, highest powers first. The divisor's first entry isn't zero."""
    rest, quotient = list(dividend), []
    while len(rest) >= len(divisor):
        quotient.append(rest.pop(0) / divisor[0])
        for k, coefficient in enumerate(divisor[1:]):
            rest[k] = rest[k] - quotient[-1] * coefficient
    return quotient, rest


@formula
def common_factor(den: Scalars, initial: Scalars) -> list[Scalar]:
    """The monic greatest common divisor of M and L, by Euclid's algorithm.

    It is (1,) if there is no common root, and (1, -s) for the one common root s. GZ2016a Theorems 7
    and 8.

    >>> [int(x) for x in common_factor([1, 6, 11, 6], [1, 1, -11])]
    [1, 1]
    """
    top, bottom = laplace_transform.exact(den, initial)
    return monic_gcd(bottom, top)


def monic_gcd(first: Sequence[Any], second: Sequence[Any]) -> list[Any]:
    """By Euclid's algorithm. The leading coefficient of `first` isn't zero."""
    last, rest = monic_form(first), list(second)
    while True:
        while rest and is_zero(rest[0]):
            rest.pop(0)
        if not rest:
            return last
        divisor = monic_form(rest)
        last, rest = divisor, divide(last, divisor)[1]


@formula
def quotient_root(den: Scalars, initial: Scalars) -> Scalar:
    """c2/c1, the root of the first quotient in Euclid's algorithm for M and L.

    It needs n >= 2 and c1 != 0. GZ2016a (48) and GZ2016b (20) take it for the common root, but it
    need not be a root of M, and a common root need not be c2/c1. `common_factor` decides.

    >>> quotient_root([1, 6, 11, 6], [1, 1, -11])
    Fraction(1, 1)
    """
    top, bottom = laplace_transform.exact(den, initial)
    if len(top) < 2:
        raise InputError("the order must be 2 or more", "den")
    nonzero(top[0], "c1 is zero, and the formula divides by it", "initial")
    slope, constant = divide(bottom, top)[0]
    return -constant / slope


@formula
def vanishing_modes(roots: Scalars, initial: Scalars) -> list[bool]:
    """For each root, whether L(s_k) = 0 and so A_k = 0, decided exactly.

    The roots must be distinct. GZ2016a (10), (12).

    >>> vanishing_modes([-1, -2, -3], [1, 1, -11])
    (True, False, False)
    """
    for k in range(len(roots)):
        separation(roots, k)
    return [is_zero(value) for value in mode_numerators.exact(roots, initial)]
