"""The checker's balls and exact numbers, against fractions and mpmath."""

import random
from fractions import Fraction

import mpmath
import pytest
from checker.helpers import centre, holds

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.ball import Ball, exponential, larger, logarithm
from extremal.checker.arithmetic.field import ball_of, square_free_factors
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.arithmetic.parser import parse
from extremal.checker.arithmetic.roots import roots_of
from extremal.checker.workspace import BadRecordError, ImpreciseError, InconclusiveError, workspace


@pytest.fixture(autouse=True)
def _precise():
    with workspace(), mpmath.workprec(1500):
        yield


def disc_and_member(rng, spread=200):
    """Few bits, so that every rounding counts, and a member on the rim, where bounds fail first."""
    bits = rng.choice([8, 20, 64, 200])
    re, im = (rng.randint(-(2**bits), 2**bits) >> rng.randrange(bits) for _ in "ri")
    rad = rng.choice([0, 0, 1, rng.getrandbits(bits // 2)])
    ball = Ball(re, im * rng.randrange(2), rad, rng.randint(-spread, spread) - bits, bits)
    turn = mpmath.expjpi(mpmath.mpf(rng.randrange(16)) / 8)
    return ball, centre(ball) + turn * mpmath.ldexp(ball.rad, ball.exp)


@pytest.mark.parametrize("spread", [3, 200])
def test_arithmetic_on_discs_holds_every_result(spread):
    rng = random.Random(spread)
    for _ in range(500):
        (a, x), (b, y) = disc_and_member(rng, spread), disc_and_member(rng, spread)
        assert holds(a + b, x + y) and holds(a - b, x - y) and holds(a * b, x * y)
        assert holds(abs(a), abs(x)) and holds(a**3, x**3) and holds(a.widened(b), x + y)
        assert holds(a.real, x.real) and holds(a.imag, x.imag)
        assert centre(larger(a, b)).real >= max(x.real, y.real)
        assert a.sign() in (0, mpmath.sign(x.real))
        try:
            assert holds(a / b, x / y)
        except ImpreciseError:
            assert abs(centre(b)) <= mpmath.ldexp(b.rad + 1, b.exp)


def test_exponential_and_logarithm_hold_every_result():
    rng, logarithms = random.Random(1), 0
    for _ in range(400):
        a, x = disc_and_member(rng, 12)
        assert holds(exponential(a), mpmath.exp(x))
        if a.bits >= 64 and a.accuracy() > 20 and (a.re > 0 or abs(a.im) > a.rad):
            assert holds(logarithm(a), mpmath.log(x))
            logarithms += 1
    assert logarithms > 50


def test_exponential_keeps_its_digits_far_out():
    ball = exponential(Ball.of(-(10**12), 256))
    assert ball.accuracy() > 240 and holds(ball, mpmath.exp(-(10**12)))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.15", Fraction(3, 20)),
        ("-1/3", Fraction(-1, 3)),
        ("1e-30", Fraction(1, 10**30)),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2^-1*3", Fraction(3, 2)),
        ("1-2-3", -4),
        ("12/3/2", 2),
        ("1-(-(-3))", -2),
        ("(1+2j)*(1-2i)", 5),
        ("sqrt(4/9)", Fraction(2, 3)),
        ("cbrt(-8)", -2),
        ("sqrt(2)*sqrt(3)/sqrt(6)", 1),
        ("sqrt(3+2*sqrt(2))-sqrt(2)", 1),
        ("3^(1/4)*3^(3/4)", 3),
        ("sqrt(-4)*j", -2),
        ("4*cos(pi/5)-sqrt(5)", 1),
        ("sin(1)^2+cos(1)^2", 1),
        ("exp(2)/e^2", 1),
        ("exp(2*log(3))", 9),
        ("(pi^2-1)/(pi-1)-pi", 1),
        ("1" + "0" * 5000 + "/1e5000", 1),
    ],
    ids=lambda x: str(x)[:30],
)
def test_texts_are_read_exactly(text, value):
    assert not parse(text) - value
    assert parse(text) - value - Fraction(1, 10**200)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("pi", lambda: +mpmath.pi),
        ("sqrt(sqrt(2)-1)", lambda: mpmath.sqrt(mpmath.sqrt(2) - 1)),
        ("tan(2)+atan(-7)", lambda: mpmath.tan(2) + mpmath.atan(-7)),
        ("2^pi*ln(1e-9)", lambda: -9 * 2**mpmath.pi * mpmath.log(10)),
        ("sqrt(-3-4j)+exp(1+2j)", lambda: mpmath.mpc(1, -2) + mpmath.exp(1 + 2j)),
    ],
)
def test_irrational_texts_have_the_right_digits(text, value):
    ball = ball_of(parse(text), 1024)
    assert ball.accuracy() > 990 and holds(ball, value())


@pytest.mark.parametrize(
    "text",
    [
        "",
        "1+",
        "(1",
        "1 2",
        "1/0",
        "1/(sqrt(2)^2-2)",
        "log(0)",
        "nan",
        "s",
        "1e9999999",
        "(" * 5000,
    ],
    ids=lambda x: x[:20],
)
def test_bad_texts_are_refused(text):
    with pytest.raises(BadRecordError):
        parse(text)


@pytest.mark.slow
def test_a_zero_that_is_not_an_identity_stays_unsettled():
    with pytest.raises(InconclusiveError):
        Lazy.of(parse("log(6)-log(2)-log(3)")).sign()


def test_a_huge_power_runs_into_the_budget():
    with pytest.raises(InconclusiveError, match="budget"):
        parse("10^10^10")


def test_multiplicities_are_exact():
    near = Fraction(1) + Fraction(1, 10**60)
    factors = square_free_factors(poly.from_roots([Fraction(1)] * 3 + [near]))
    assert factors == [([-near, 1], 1), ([-1, 1], 3)]


@pytest.mark.parametrize(
    "texts",
    [
        [str(k) for k in range(1, 21)],
        ["-1", "-1-1e-40", "-1+1e-40", "-1+1e-40j", "-1-1e-40j"],
        ["-1e-400", "-1", "-1e400"],
        ["0", "sqrt(2)", "1+pi*j", "1-pi*j"],
    ],
)
def test_every_root_is_found_once_and_known_as_real_or_not(texts):
    exact = [parse(text) for text in texts]
    found = roots_of(poly.from_roots(exact))
    assert sum(count * (1 if root.is_real else 2) for root, count in found) == len(texts)
    for text, x in zip(texts, exact, strict=True):
        z = centre(ball_of(x, 1450))
        upper = mpmath.mpc(z.real, abs(z.imag))
        fitting = [root for root, _ in found if holds(root.value.ball(512), upper)]
        assert [root.is_real for root in fitting] == ["j" not in text]
