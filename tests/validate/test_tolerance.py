import math
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy
import pytest
import sympy
from flint import acb, arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from extremal import InputError
from extremal.validate.plain import plain
from extremal.validate.tolerance import Tolerance
from extremal.validate.values import Interval, Value, point, read_value

fractions = st.builds(Fraction, st.integers(-12, 12), st.integers(1, 3))
shares = st.sampled_from([Fraction(0), Fraction(1, 4), Fraction(1, 2)])


def enclosure(lo, hi=None):
    return {"lo": lo, "hi": hi or lo}


@settings(max_examples=300)
@given(fractions, fractions, fractions, shares, shares)
def test_a_decision_holds_for_every_value_in_the_enclosure(got, a, b, rtol, atol):
    lo, hi = sorted((a, b))
    truths = [lo + (hi - lo) * k / 12 for k in range(13)] + [x for x in (got, 0) if lo < x < hi]
    each = {abs(got - truth) <= atol + rtol * abs(truth) for truth in truths}
    decided = Tolerance(rtol, atol).accepts(point(got), Value(Interval(lo, hi)))
    assert decided == (each.pop() if len(each) == 1 else None)


@settings(max_examples=200)
@given(st.tuples(*[fractions] * 4), shares)
def test_complex_numbers_are_judged_by_their_modulus(parts, rtol):
    a, b, c, d = parts
    got, truth = Value(Interval(a, a), Interval(b, b)), Value(Interval(c, c), Interval(d, d))
    excess = (a - c) ** 2 + (b - d) ** 2 - rtol**2 * (c * c + d * d)
    decided = Tolerance(rtol, Fraction(0)).accepts(got, truth)
    assert decided == (excess <= 0) or (decided is None and excess == 0)


@pytest.mark.parametrize(
    ("got", "truth", "outcome"),
    [
        ("1.000001", enclosure("1"), "pass"),
        ("1.0000010000000000000000000000000000001", enclosure("1"), "wrong-value"),
        ("1.000001", enclosure("0.9999999999", "1.0000000001"), "undecided"),
        ("[0.5, 2]", enclosure("1"), "pass"),
        ("[1.0000000001, 1.0000000002]", enclosure("1"), "wrong-value"),
        ("[1, 2]", enclosure("0.99", "1.01"), "undecided"),
        ("[2, 1]", enclosure("1"), "garbage"),
        ("[-inf, inf]", enclosure("1"), "not-supported"),
        ("[2, inf]", enclosure("1"), "wrong-value"),
        ("inf", enclosure("inf"), "pass"),
        (enclosure("inf"), enclosure("inf"), "pass"),
        ("-inf", enclosure("inf"), "wrong-value"),
        (1e308, enclosure("inf"), "wrong-value"),
        ("inf", enclosure("1"), "wrong-value"),
        ("inf", enclosure("1e400"), "convention"),
        ("inf", enclosure("1e999999999"), "convention"),
        (5, enclosure("0", "inf"), "undecided"),
        (-5, enclosure("0", "inf"), "wrong-value"),
        (0, enclosure("1e-99999999999999999999"), "undecided"),
        ("1e-99999999999999999999", enclosure("1"), "undecided"),
        ("-nan(ind)", enclosure("1"), "nan"),
        ("#NUM!", enclosure("1"), "nan"),
        (None, enclosure("1"), "missing"),
        (True, enclosure("1"), "garbage"),
        ("__import__('os')", enclosure("1"), "garbage"),
        ("1/0", enclosure("1"), "garbage"),
        ("1+1j", enclosure("1"), "wrong-value"),
        ("0x1.8p+0", enclosure("1.5"), "pass"),
        ("1.5D+00", enclosure("1.5"), "pass"),
        ("log(2)", enclosure("0.69314718", "0.69314719"), "pass"),
    ],
)
def test_outcomes(got, truth, outcome):
    assert Tolerance.read("1e-6", 0).judge(got, truth).outcome == outcome


def test_digits_and_ulps():
    verdict = Tolerance.read().judge(1.5 + 3 * math.ulp(1.5), enclosure("1.5"))
    assert (verdict.digits, verdict.ulps) == (15.3, 3)
    assert Tolerance.read().judge("0.5005", enclosure("0.5")).digits in (2.9, 3.0)
    assert Tolerance.read().judge(0.75 + math.ulp(0.75), enclosure("0.75")).ulps == 1
    assert Tolerance.read().judge(3 * 5e-324, enclosure("1e-330")).ulps == pytest.approx(3)


@pytest.mark.parametrize("limits", [(-1, 0), (1, 0), ("nan", 0), (0, "inf"), ("x", 0), (0, "1j")])
def test_bad_tolerances(limits):
    with pytest.raises(InputError, match="tol"):
        Tolerance.read(*limits)


@pytest.mark.parametrize(
    "number",
    [
        *(Fraction(-3, 8), Decimal("-0.375"), fmpq(-3, 8), arb(-0.375), acb(-0.375)),
        *(mpmath.mpf(-0.375), mpmath.mpc(-0.375), sympy.Rational(-3, 8), sympy.Float(-0.375)),
        *(numpy.float32(-0.375), numpy.longdouble(-0.375), numpy.array(-0.375), -0.375 + 0j),
    ],
    ids=lambda number: type(number).__name__,
)
def test_python_numbers_are_read_exactly(number):
    assert read_value(plain(number)) == point(Fraction(-3, 8))


def test_no_digit_of_a_python_number_is_lost():
    with mpmath.workprec(200):
        number = 1 + mpmath.mpf(2) ** -190
    assert read_value(plain(number)) == point(1 + Fraction(1, 2**190))
    assert read_value(plain(10**30 + 1)) == point(10**30 + 1)
    assert read_value(plain(2 + sympy.I / 4)) == read_value("2+0.25j")
    assert read_value(plain(mpmath.iv.mpf([1, 2]))) == read_value("[1, 2]")
    ball = read_value(plain(arb(1, 0.5)))
    assert ball.is_interval
    assert ball.re.lo <= 0.5 < 1.5 <= ball.re.hi < 1.51


@pytest.mark.parametrize("imaginary", [0, 1])
def test_an_edge_inside_the_enclosure_decides_nothing(imaginary):
    height = Interval(Fraction(imaginary), Fraction(imaginary))
    got, truth = Value(point(2).re, height), Value(Interval(Fraction(1), Fraction(3)), height)
    assert Tolerance(Fraction(0), Fraction(1, 2)).accepts(got, truth) is None


def test_a_modulus_is_enclosed():
    size = read_value("1+1j").size
    assert size.lo**2 < 2 < size.hi**2
