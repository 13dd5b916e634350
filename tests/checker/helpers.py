"""What the checker's tests share."""

import math
from fractions import Fraction

import mpmath

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.parser import parse
from extremal.checker.claims.record import check_record
from extremal.checker.signals.rational_function import LaplaceTransform


def centre(ball):
    return mpmath.mpc(ball.re, ball.im) * mpmath.ldexp(1, ball.exp)


def holds(ball, z):
    """The slack is only that of mpmath's own rounding."""
    slack = mpmath.ldexp(abs(z), 100 - mpmath.mp.prec)
    return abs(centre(ball) - z) <= mpmath.ldexp(ball.rad, ball.exp) + slack


def top(ball):
    return mpmath.ldexp(ball.re + ball.rad, ball.exp)


def real(x):
    return mpmath.mpf(x.numerator) / x.denominator


def signal(*terms):
    """The sum of c t^k e^(st) over the terms (c, k, s)."""
    num, den = [], [Fraction(1)]
    for c, k, s in terms:
        factor, size = poly.from_roots([parse(s)] * (k + 1)), parse(c) * math.factorial(k)
        num = poly.add(poly.multiply(num, factor), poly.scale(den, size))
        den = poly.multiply(den, factor)
    return LaplaceTransform(num, den).inverse()


def verdicts(data, effort=1):
    return {(finding.claim, finding.verdict.value) for finding in check_record(data, effort)}


def is_refuted(data):
    return {verdict for _, verdict in verdicts(data)} == {"refuted"}
