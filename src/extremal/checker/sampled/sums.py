"""The sums of e^2, |e| and k |e| over all samples of a sequence e that tends to zero."""

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.arithmetic.polynomials import ONE, Polynomial
from extremal.checker.signals import integrals


def bilinear(p: Polynomial, degree: int) -> Polynomial:
    """(1 - s)^degree p((1 + s)/(1 - s)), which takes the unit circle to the imaginary axis."""
    result: Polynomial = []
    for k, c in enumerate(p):
        term = poly.from_roots([-ONE] * k + [ONE] * (degree - k))
        result = poly.add(result, poly.scale(term, c * (-1) ** (degree - k)))
    return result


def of_squares(num: Polynomial, den: Polynomial) -> Lazy:
    """By Parseval's theorem. With z = (1 + jw)/(1 - jw), the angle grows by 2 dw/(1 + w^2)."""
    top, bottom = (bilinear(p, len(den) - 1) for p in (num, den))
    return integrals.of_square(top, poly.multiply(bottom, [ONE, ONE])) * 2
