"""X = L/M, and the common roots of L and M, which are the modes that vanish."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from extremal.errors import InputError
from extremal.numbers.real import ZERO
from extremal.theory.formula import Scalars, counted, formula, monic
from extremal.theory.matrices import Matrix, determinant
from extremal.theory.scalars import dot, is_zero, nonzero
from extremal.theory.vandermonde import mode_numerators, separation


class RationalFunction(NamedTuple):
    num: Sequence[Any]
    den: Sequence[Any]


@formula
def laplace_transform(den: Scalars, initial: Scalars) -> RationalFunction:
    """X(s) = L(s)/M(s), with M monic and nothing cancelled. GZ2016b (18), GZ2016a (46).

    L = c1 s^(n-1) + (c2 + a1 c1) s^(n-2) + ... + (cn + a1 c_(n-1) + ... + a_(n-1) c1) always has
    n coefficients. The indices of GZ2016a (17), (18) are off in the text at hand.

    >>> [int(x) for x in laplace_transform([1, 6, 11, 6], [1, 1, 3]).num]
    [1, 7, 20]
    """
    a = monic(den)
    counted(initial, len(a) - 1, "initial")
    return RationalFunction([dot(a[: k + 1], initial[k::-1]) for k in range(len(initial))], a)


@formula
def initial_values(den: Scalars, num: Scalars) -> list[Any]:
    """x(0), x'(0), ... of the strictly proper X(s) = num/den: `laplace_transform` undone.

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
def sylvester_matrix(first: Scalars, second: Scalars) -> Matrix:
    """Shifted rows of `first`, then of `second`, highest powers first. GZ2016a (21).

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
def resultant(den: Scalars, initial: Scalars) -> Any:
    """The Sylvester determinant of M and L. GZ2016a Theorem 9, GZ2016b Theorem 2.

    It is the product of L over the roots of M, and so zero exactly when a mode vanishes.

    >>> resultant([1, 6, 11, 6], [1, 1, -11]), resultant([1, 6, 11, 6], [1, 1, 3])
    (Fraction(0, 1), Fraction(1120, 1))
    """
    top, bottom = laplace_transform.exact(den, initial)
    return determinant(sylvester_matrix.exact(bottom, top))


def divide(dividend: Sequence[Any], divisor: Sequence[Any]) -> tuple[list[Any], list[Any]]:
    """Quotient and remainder, highest powers first. The divisor's first entry isn't zero."""
    rest, quotient = list(dividend), []
    while len(rest) >= len(divisor):
        quotient.append(rest.pop(0) / divisor[0])
        for k, coefficient in enumerate(divisor[1:]):
            rest[k] = rest[k] - quotient[-1] * coefficient
    return quotient, rest


@formula
def common_factor(den: Scalars, initial: Scalars) -> list[Any]:
    """The monic greatest common divisor of M and L, by Euclid. GZ2016a Theorems 7 and 8.

    Its roots are the common roots. It is (1,) if there is none, and (1, -s) for the one root s.

    >>> [int(x) for x in common_factor([1, 6, 11, 6], [1, 1, -11])]
    [1, 1]
    """
    rest, last = (list(part) for part in laplace_transform.exact(den, initial))
    while True:
        while rest and is_zero(rest[0]):
            rest.pop(0)
        if not rest:
            return last
        divisor = [coefficient / rest[0] for coefficient in rest]
        last, rest = divisor, divide(last, divisor)[1]


@formula
def quotient_root(den: Scalars, initial: Scalars) -> Any:
    """c2/c1, the root of the first quotient in Euclid's algorithm. GZ2016a (48), GZ2016b (20).

    The papers take it for the common root. That is one choice: it need not be a root of M, and
    a common root need not be c2/c1. `common_factor` decides.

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
    """For each of the distinct roots, whether A_k = 0, decided exactly. GZ2016a (10), (12).

    >>> vanishing_modes([-1, -2, -3], [1, 1, -11])
    (True, False, False)
    """
    for k in range(len(roots)):
        separation(roots, k)
    return [is_zero(value) for value in mode_numerators.exact(roots, initial)]
