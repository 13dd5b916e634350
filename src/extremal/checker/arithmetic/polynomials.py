"""Polynomials as lists, lowest power first.

Evaluation works on balls too. The rest needs exact numbers, where `bool(x)` proves x != 0.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise, zip_longest
from typing import Any, TypeAlias

from extremal.checker.workspace import spend

Polynomial: TypeAlias = list[Any]
ZERO, ONE = Fraction(0), Fraction(1)


def _charge(count: int, *samples: Any) -> None:
    """Long fractions cost more, so that swelling coefficients run into the budget."""
    size = max(
        (
            x.numerator.bit_length() + x.denominator.bit_length()
            for x in samples
            if type(x) is Fraction
        ),
        default=0,
    )
    spend(count * (1 + size // 256 + (size // 2048) ** 2))


def trimmed(p: Sequence[Any]) -> Polynomial:
    p = list(p)
    while p and not p[-1]:
        p.pop()
    return p


def add(p: Polynomial, q: Polynomial) -> Polynomial:
    return [a + b for a, b in zip_longest(p, q, fillvalue=ZERO)]


def scale(p: Polynomial, factor: Any) -> Polynomial:
    return [a * factor for a in p]


def subtract(p: Polynomial, q: Polynomial) -> Polynomial:
    return add(p, [-a for a in q])


def multiply(p: Polynomial, q: Polynomial) -> Polynomial:
    _charge(len(p) * len(q), *p[:1], *q[:1])
    product = [ZERO] * (len(p) + len(q) - 1) if p and q else []
    for i, a in enumerate(p):
        for k, b in enumerate(q):
            product[i + k] += a * b
    return product


def from_roots(roots: Iterable[Any]) -> Polynomial:
    product = [ONE]
    for root in roots:
        product = multiply(product, [-root, ONE])
    return product


def monic(p: Polynomial) -> Polynomial:
    return [*scale(p[:-1], ONE / p[-1]), ONE]


def divide(p: Polynomial, q: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Quotient and remainder by a monic q. The remainder may have leading zeros."""
    rest, degree = list(p), len(q) - 1
    for top in range(len(p) - 1, degree - 1, -1):
        _charge(degree, rest[top], q[0])
        for k in range(degree):
            rest[top - degree + k] -= rest[top] * q[k]
    return rest[degree:], rest[:degree]


def gcd(p: Polynomial, q: Polynomial) -> Polynomial:
    """The monic common divisor. p must have a nonzero leading coefficient."""
    p = monic(p)
    while q := trimmed(divide(q, p)[1]):
        p, q = monic(q), p
    return p


def derivative(p: Polynomial) -> Polynomial:
    return [a * k for k, a in enumerate(p) if k]


def value(p: Sequence[Any], x: Any) -> Any:
    spend(len(p))
    total = p[-1] if p else x * 0
    for a in reversed(p[:-1]):
        total = total * x + a
    return total


def taylor(p: Sequence[Any], x: Any, count: int) -> Polynomial:
    """The first `count` coefficients of p(x + u), padded with zeros."""
    spend(len(p) * count)
    shifted = list(p)
    for start in range(min(count, len(p) - 1)):
        for k in range(len(p) - 2, start - 1, -1):
            shifted[k] = shifted[k] + shifted[k + 1] * x
    return shifted[:count] + [x * 0 for _ in range(count - len(p))]


def series_quotient(p: Polynomial, q: Polynomial) -> Polynomial:
    """As many terms of the power series p / q as p has."""
    spend(len(p) * min(len(p), len(q)))
    terms: Polynomial = []
    for term in p:
        for earlier, factor in zip(reversed(terms), q[1:], strict=False):
            term = term - earlier * factor
        terms.append(term / q[0])
    return terms


def interpolated(values: Sequence[Any]) -> Polynomial:
    """The polynomial with these values at 0, 1, 2, ..., by Newton's forward differences."""
    result: Polynomial = []
    basis = [ONE]
    for k in range(len(values)):
        result = add(result, scale(basis, values[0]))
        values = [b - a for a, b in pairwise(values)]
        basis = multiply(basis, [Fraction(-k, k + 1), Fraction(1, k + 1)])
    return result
