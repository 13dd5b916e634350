"""The checker's zeros and extremes against closed forms, with no help from the engine."""

import math
import random
from fractions import Fraction

import mpmath
import pytest
from checker.helpers import signal

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.ball import Ball
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.arithmetic.parser import parse
from extremal.checker.signals import bernstein, integrals, tail
from extremal.checker.signals.suprema import supremum
from extremal.checker.signals.times import TimePoint
from extremal.checker.workspace import InconclusiveError, workspace


@pytest.fixture(autouse=True)
def _workspace():
    with workspace():
        yield


def is_near(x, text):
    return not (x.ball(256) - Lazy.of(parse(text)).ball(256)).excludes_zero() and (
        x.ball(256).rad == 0 or x.ball(256).exp + x.ball(256).rad.bit_length() < -150
    )


def zeros_of(f, until=None):
    return list(tail.all_zeros(f, until and TimePoint(Lazy.of(parse(until)))))


def square_plus(gap):
    """e^-t ((e^-t - 1/2)^2 + gap)"""
    return signal((1, 0, -3), (-1, 0, -2), (f"1/4+{gap}", 0, -1))


def test_a_tangency_is_told_from_a_near_miss_and_from_two_close_zeros():
    (touch,) = zeros_of(square_plus("0"))
    assert (touch.before, touch.after) == (1, 1) and is_near(touch.instant.time, "log(2)")
    assert zeros_of(square_plus("1e-120")) == []
    first, second = zeros_of(square_plus("-1e-60"))
    assert is_near(first.instant.time, "-log(1/2+1e-30)") and first.after == -1
    assert is_near(second.instant.time, "-log(1/2-1e-30)") and second.after == 1


def test_a_triple_zero_changes_the_sign():
    (zero,) = zeros_of(signal((1, 3, -1), (-3, 2, -1), (3, 1, -1), (-1, 0, -1)))
    assert (zero.before, zero.after) == (-1, 1) and not zero.instant.time.exact() - 1


def test_the_ends_of_the_range_count():
    found = zeros_of(signal((1, 0, 0), ("-1/2", 0, "j"), ("-1/2", 0, "-j")), "4*pi")
    assert len(found) == 3
    assert all(is_near(zero.instant.time, f"{2 * k}*pi") for k, zero in enumerate(found))


def test_a_late_zero_is_found():
    (zero,) = zeros_of(signal(("1e-80", 0, -1), (-1, 0, "-1-1e-6")))
    assert is_near(zero.instant.time, "8e7*log(10)")


def test_a_zero_just_after_the_start_is_found():
    (zero,) = zeros_of(signal((1, 0, -1), ("-1-1e-40", 0, "-1e6")))
    assert is_near(zero.instant.time * 10**20, "1e20*log(1+1e-40)/999999")


@pytest.mark.slow
def test_a_tangency_with_no_exact_test_is_never_decided():
    # (t - 2 e^-t)^2
    with pytest.raises(InconclusiveError):
        zeros_of(signal((1, 2, 0), (-4, 1, -1), (4, 0, -2)))


def test_of_two_equal_maxima_the_first_is_taken():
    # -((w - 1/2)(w - 1/4))^2 with w = e^-t
    p = poly.from_roots([Fraction(1, 2), Fraction(1, 4)] * 2)
    top = supremum(signal(*((str(-c), 0, -k) for k, c in enumerate(p))), 1)
    assert top.height.sign() == 0 and is_near(top.instant.time, "log(2)")


def test_a_peak_a_hundred_thousand_swings_out_is_found():
    # t e^(-t/10^6) sin t is largest at the crest nearest to 10^6
    f = signal(("-j/2", 1, "-1e-6+j"), ("j/2", 1, "-1e-6-j"))
    time = float(supremum(f, 1).instant.time.ball(128).fraction())
    assert time == pytest.approx(
        math.pi / 2 + 2 * math.pi * round(1e6 / (2 * math.pi) - 0.25), abs=1e-3
    )


def test_independent_waves_approach_the_sum_of_their_amplitudes():
    f = signal(*(("1/2", 0, s) for s in ("j", "-j", "sqrt(2)*j", "-sqrt(2)*j")))
    top, bottom = supremum(f, 1), supremum(f, -1)
    assert top.instant.time.sign() == 0 and top.height.exact() == 2
    assert bottom.instant is None and is_near(bottom.height, "2")


def test_commensurate_waves_do_not():
    f = signal(*(("1/2", 0, s) for s in ("j", "-j", "2j", "-2j")))
    assert not supremum(f, -1).height.exact() - Fraction(9, 8)


def test_of_two_mirrored_minima_the_first_is_taken():
    f = signal(("3/2", 0, "j/2"), ("3/2", 0, "-j/2"), ("1/2", 0, "4j"), ("1/2", 0, "-4j"))
    assert float(supremum(f, -1).instant.time.ball(128).fraction()) == pytest.approx(5.532274206)


@pytest.mark.parametrize("unit", ["sqrt(2)", "pi"])
def test_a_tangency_is_found_in_an_irrational_unit_of_time(unit):
    f = signal((1, 0, f"-3*{unit}"), (-1, 0, f"-2*{unit}"), ("1/4", 0, f"-{unit}"))
    (touch,) = zeros_of(f)
    assert touch.before == touch.after and is_near(touch.instant.time, f"log(2)/{unit}")


def test_the_area_under_a_damped_sine():
    f = signal(("-j/2", 0, "-1+j"), ("j/2", 0, "-1-j"))
    assert is_near(integrals.of_modulus(f, weighted=False), "(1+exp(-pi))/(1-exp(-pi))/2")


def test_a_model_is_as_close_as_it_says():
    """A model is scaled, so compare it with the signal through the ratio of two values."""
    rng, compared = random.Random(0), 0
    for _ in range(60):
        rates = rng.sample(range(1, 400), 3)
        sizes = [rng.randint(1, 9) * rng.choice([-1, 1]) for _ in rates]
        f = signal(*((c, 0, f"-{r}/7") for c, r in zip(sizes, rates, strict=True)))
        start, width = Fraction(rng.randint(1, 20), 16), Fraction(rng.randint(1, 9), 16)
        if (found := bernstein.model(f, start, start + width)) is None:
            continue
        with mpmath.workprec(400):
            ends = [
                sum(
                    c * mpmath.exp(mpmath.mpf(min(rates) - r) / 7 * float(t))
                    for c, r in zip(sizes, rates, strict=True)
                )
                for t in (start, start + width / 2)
            ]
            left = found.halves()[0]
            gap = abs(left.coefficients[0] * ends[1] - left.coefficients[-1] * ends[0])
            assert gap <= left.error * (abs(ends[0]) + abs(ends[1]))
        compared += 1
    assert compared > 30


@pytest.mark.parametrize("power", [-2, 0, 1, 5])
@pytest.mark.parametrize("start", [1, 7, 100])
def test_the_tail_bound_holds_and_is_attained(power, start):
    bound = float(
        tail.power_bound(power, Ball.of(Fraction(-1, 4), 128), Fraction(start)).fraction()
    )
    assert bound == pytest.approx(max(t**power * math.exp(-t / 4) for t in range(start, 300)))
