"""Each bound of the checker on its own, where it is tight: few bits, poor guesses, long steps."""

import math
import random
from fractions import Fraction
from itertools import pairwise, product

import mpmath
import pytest
from checker.helpers import centre, holds, signal, top

from extremal.checker.arithmetic import ball as discs
from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic import roots
from extremal.checker.arithmetic.ball import Ball
from extremal.checker.arithmetic.field import balls, common_factor
from extremal.checker.arithmetic.functions import small_ratio
from extremal.checker.arithmetic.lazy import Lazy, NoExactFormError
from extremal.checker.arithmetic.parser import parse
from extremal.checker.signals import bernstein, integrals, oscillations, suprema, tail
from extremal.checker.signals.bernstein import BernsteinModel
from extremal.checker.signals.times import BracketedZero, ZeroRefinement
from extremal.checker.workspace import ImpreciseError, workspace

HAIR = Fraction(1, 2**3000)  # less than any ball of the usual precisions shows


@pytest.fixture(autouse=True)
def _precise():
    with workspace(), mpmath.workprec(300):
        yield


def rim(ball):
    """Points where a bound fails first: along the axes, the diagonals and the centre's ray."""
    radius, middle = mpmath.ldexp(ball.rad, ball.exp), centre(ball)
    rays = [1, 1j, mpmath.sign(1 + 1j), mpmath.sign(middle)] if ball.rad else [0]
    return [middle + side * ray * radius for ray in rays for side in (1, -1)]


def test_rounding_keeps_the_whole_disc():
    for re, im, rad in product((255, -129, 128), (63, 0, -1), (0, 31)):
        wide = Ball(re, im, rad, 0, 64)
        for narrow in (Ball(re, im, rad, 0, 3), Ball(*wide.scaled_to(5), 5, 64)):
            assert all(holds(narrow, z) for z in rim(wide))
        assert centre(Ball(re, im, rad, 0, 8).upper()).real >= top(Ball(re, im, rad, 0, 8))
    assert holds(Ball.of(Fraction(1, 3), 8), mpmath.mpf(1) / 3)


def test_a_disc_that_touches_zero_has_no_sign():
    for ball in (Ball(3, 0, 3, 0, 8), Ball(-3, 0, 3, 0, 8), Ball(0, 3, 3, 0, 8)):
        assert not ball.sign() and not ball.excludes_zero()
    with pytest.raises(ImpreciseError):
        Ball.of(1, 8) / Ball(3, 0, 4, 0, 8)


def test_operations_hold_the_rim_of_wide_discs():
    shapes = [Ball(*parts, 0, 24) for parts in [(7, 0, 5), (0, -7, 5), (5, 3, 0), (3, 3, 1)]]
    for a, b in product(shapes, repeat=2):
        for x, y in product(rim(a), rim(b)[:4]):
            assert holds(a + b, x + y) and holds(a * b, x * y) and holds(a / b, x / y)
            assert holds(a.widened(b), x + y) and holds(a * -3, x * -3) and holds(abs(a), abs(x))


def test_a_quotient_of_points_counts_its_rounding():
    for re, im in product(range(-7, 8), range(1, 8)):
        assert holds(Ball.of(1, 6) / Ball(re, im, 0, 0, 6), 1 / mpmath.mpc(re, im))


def test_the_larger_of_two_close_points():
    a, b = Ball(-1, 0, 0, 0, 2), Ball(1, 0, 0, 3, 2)
    assert centre(discs.larger(a, b)).real >= 8
    assert centre(discs.larger(Ball(-3, 0, 5, 0, 8), Ball(1, 0, 0, 0, 8))).real >= 2


@pytest.mark.parametrize("bits", [6, 12, 40])
def test_the_exponential_series_without_guard_bits(bits):
    unit = 1 << bits
    for a, b, rad in product((unit // 4, -unit // 3), (0, unit // 5), (0, unit // 16)):
        found = discs._exponential_series(a, b, rad, bits)
        assert all(holds(found, mpmath.exp(z)) for z in rim(Ball(a, b, rad, -bits, 64)))


def test_the_logarithm_of_a_wide_disc():
    wide = Ball(1 << 40, 0, 1 << 35, -40, 64)
    assert all(holds(discs.logarithm(wide), mpmath.log(z)) for z in rim(wide))
    for ball in (Ball(-(1 << 40), 1, 2, 0, 64), Ball(1 << 40, 0, 15 << 36, 0, 64)):
        with pytest.raises(ImpreciseError):
            discs.logarithm(ball)


def test_inclusion_discs_around_poor_guesses_hold_the_roots():
    p = balls(poly.from_roots([Fraction(1), Fraction(9, 8), Fraction(5, 4)]), 64)
    guesses = [Ball.guess(z, 64) for z in (9, -3 + 7j, -3 - 7j)]
    found = [roots._gerschgorin_disc(p, guesses, k)[0] for k in range(3)]
    assert all(any(holds(disc, root) for disc in found) for root in (1, 1.125, 1.25))
    assert holds(roots._newton_disc(p, guesses[0])[0], 1.25)


def test_a_disc_is_one_roots_only_if_it_meets_no_other():
    others = [Ball(0, 0, 2, 0, 64), Ball(5, 0, 2, 0, 64)]
    assert roots._only_overlap(Ball(2, 0, 1, 0, 64), others) is None
    assert roots._only_overlap(Ball(4, 0, 1, 0, 64), others) == 1


def test_a_near_identity_is_not_taken_for_one():
    root = parse("sqrt(2)")
    assert Lazy.deferred(root + HAIR).compare(root) == 1
    assert small_ratio(Lazy.of(root * 3 + HAIR), Lazy.of(root)) is None
    assert parse("sqrt(4+2^-3000)") - 2 and parse("sqrt(2)+2^-3000") - parse("sqrt(8)") / 2
    assert common_factor([-root, 1], [-root - HAIR, 1]) == [1]
    assert len(common_factor(poly.from_roots([root, root + 1]), [-root, 1])) == 2


def test_a_bernstein_model_decides_only_beyond_its_errors():
    assert [BernsteinModel(c, 2, 0).sign() for c in ([3, 9], [2, 9], [-2, -9])] == [1, 0, 0]
    assert BernsteinModel([-3, 3], 2, 5).crosses_once() == 1
    for c, slope_error in [([-3, 3], 6), ([-2, 3], 0), ([-3, 2], 0), ([-3, 5, 3], 0)]:
        assert BernsteinModel(c, 2, slope_error).crosses_once() == 0
    assert BernsteinModel([4, 0, 4], 3, 5).halves()[0] == BernsteinModel([16, 8, 8], 12, 20)


def test_a_series_counts_its_inputs_and_roundings():
    for size_error, z_error in [(0, 0), (10**6, 0), (0, 1 << 10)]:
        size, z = Ball(1 << 36, 0, size_error, 0, 64), Ball(31 << 38, 0, z_error << 16, -40, 64)
        series, error = bernstein._series([(1, size, z)], 0, 40)
        true = [0, *(top(size) * top(z) ** k / math.factorial(k) for k in range(80))]
        padded = series + [0] * (len(true) - len(series))
        assert (
            sum((k + 1) * abs(a - b) for k, (a, b) in enumerate(zip(true, padded, strict=True)))
            <= error
        )
    series, error = bernstein._series([(0, Ball(3, 0, 0, 0, 64), Ball(-31, 0, 0, -2, 64))], 0, 24)
    assert abs(sum(series) - 3 * mpmath.exp(-7.75)) <= error


def test_the_change_of_basis_counts_the_bits_that_it_drops():
    series = [2**70 - 1] * 4
    found = bernstein.from_series(series, 0, 0)
    scale = Fraction(2**6, math.factorial(3))
    assert abs(found.coefficients[-1] * scale - sum(series)) <= found.error * scale


@pytest.mark.parametrize(
    "terms",
    [
        [(1, 0, 0), (1, 0, -7)],
        [(1, 0, 0), (1, 0, -1), ("2^-30", 0, -64)],
        [(1, 0, 0), (1, 0, -1), ("2^-30", 0, "64j"), ("2^-30", 0, "-64j")],
    ],
    ids=["truncated", "fast", "oscillating"],
)
def test_a_model_follows_the_value_and_the_slope(terms):
    f, start = signal(*terms), Fraction(1, 1024)
    found = bernstein.model(f, start, start + 1)
    c, degree = found.coefficients, len(found.coefficients) - 1
    for t, height, slope in [(start, c[0], c[1] - c[0]), (start + 1, c[-1], c[-1] - c[-2])]:
        value, derivative = (centre(x).real for x in f.with_slope(Ball.of(t, 256)))
        scale = math.factorial(degree)
        scale *= 2 ** mpmath.nint(mpmath.log(height / value / scale, 2))
        assert abs(value * scale - height) <= found.error
        assert abs(derivative * scale - slope * degree) <= found.slope_error


def test_a_zero_is_enclosed_only_by_a_change_of_sign_in_its_bracket():
    f = signal((1, 2, 0), (-4, 1, 0), (3, 0, 0))  # zeros at 1 and 3
    zero = ZeroRefinement(f, Fraction(5, 2), Fraction(4), 1)
    assert holds(zero._bracket(Ball.of(3, 64), 20), 3)
    assert not any(zero._bracket(Ball.of(Fraction(t, 8), 64), 20) for t in (23, 25))
    assert not ZeroRefinement(f, Fraction(4), Fraction(5), 1)._bracket(Ball.of(3, 64), 20)


def test_a_zero_near_a_fraction_is_not_that_fraction():
    f = signal((1, 1, 0), (-1, 0, 0), ("2^-3000", 0, -1))
    with pytest.raises(NoExactFormError):
        BracketedZero(f, Fraction(1, 2), Fraction(7, 4), 1).time.exact()


def height(f, t):
    return centre(f.at(Ball.of(t, 128))).real


def test_the_envelope_is_reached():
    hump, wave = signal((1, 2, -1), (-1, 0, -9)), signal((1, 0, "-1+j"), (1, 0, "-1-j"))
    assert top(tail.envelope(hump, Fraction(1), 1)) >= height(hump, 2)
    assert top(tail.envelope(hump, Fraction(1, 100), -1)) >= -height(hump, Fraction(1, 100))
    assert top(tail.envelope(wave, Fraction(3), -1)) >= -height(wave, 3)


def test_the_final_sign_waits_for_every_other_term():
    late = signal((1, 0, 0), (-9, 0, -1))  # zero at 2.197
    assert [tail.sign_after(late, Fraction(t, 10)) for t in (21, 22)] == [0, 1]
    rippled = signal((3, 0, 0), (1, 0, "j"), (1, 0, "-j"), (-30, 0, -1))  # negative at pi
    assert [tail.sign_after(rippled, Fraction(t)) for t in (3, 4)] == [0, 1]
    for power, rate in [(0, "1/1000"), (1, "0")]:
        assert not tail.dominant_term(signal((9, 0, 0), *((1, power, f"{rate}{j}j") for j in "+-")))


def test_the_bound_on_an_interval_holds_between_its_ends():
    rng = random.Random(0)
    for _ in range(25):
        rate, power, size = rng.choice([-1, -3, 1, 3]), rng.randrange(3), rng.choice([-1, 1])
        f = signal((size, power, rate), ("1/9", 0, "-1/9"))
        start, direction = Fraction(rng.randrange(4), 2), rng.choice([-1, 1])
        bound = top(suprema.upper_bound(f, direction, start, start + 1))
        assert all(bound >= direction * height(f, start + Fraction(k, 4)) for k in range(5))
    hump = signal((1, 1, "-1/2"))  # nearly a parabola around t = 2
    assert top(suprema.upper_bound(hump, 1, Fraction(31, 16), Fraction(33, 16))) >= height(hump, 2)


def test_the_area_of_a_tail_is_bounded():
    for power, start in product((0, 3), (1, 40)):
        bound = integrals.remainder(signal((1, power, "-1/16")), Fraction(start))
        assert top(bound) >= mpmath.gammainc(power + 1, start / 16) * 16 ** (power + 1)


def test_an_area_counts_the_tail_that_it_leaves_out():
    e = signal(*(("1/2", 0, s) for s in ("-1+j", "-1-j", "-2+j", "-2-j")))

    def primitive(t):
        return sum(mpmath.exp(s * t) / s for s in (mpmath.mpc(-1, 1), mpmath.mpc(-2, 1))).real

    ends = [0, *(mpmath.pi * (k + 0.5) for k in range(70))]
    area = sum(abs(primitive(b) - primitive(a)) for a, b in pairwise(ends))
    assert holds(integrals.of_modulus(e, weighted=False).ball(64), area)


@pytest.mark.parametrize(
    ("size", "frequencies", "independent"),
    [("1", "1 sqrt(2)", True), ("1", "1 401", False), ("pi", "1 sqrt(2)", False)],
)
def test_only_algebraic_oscillations_with_irrational_ratios_are_independent(
    size, frequencies, independent
):
    f = signal(*((size, 0, f"{side}j*{w}") for w in frequencies.split() for side in "+-"))
    assert oscillations.are_independent(f) is independent
