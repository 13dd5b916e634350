"""Each step that proves something of a number, where a careless version would go wrong."""

import random

import pytest
from flint import acb, arb, arb_poly, fmpq, fmpq_poly

from extremal import Enclosure, UndecidedError
from extremal.notation.decimals import rounded
from extremal.notation.reading import read_real
from extremal.numbers import functions, identity, root_balls
from extremal.numbers.closed_form_time import AngularTime
from extremal.numbers.complex import Complex
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import accuracy_for, working_precision
from extremal.numbers.real import ball, compare, deferred, sign
from extremal.numbers.roots import known_root, roots_of

S = fmpq_poly([0, 1])
TINY, THIRD = fmpq(1, 10**60), fmpq(1, 3)


def roots(polynomial):
    with working_precision(600):
        return [z for z, _ in polynomial.complex_roots()]


@pytest.mark.parametrize("guess", [acb(100), acb(1, 100), acb(70, 70)])
@pytest.mark.parametrize("bits", [30, 50])
def test_the_disc_about_a_poor_guess_holds_a_root(guess, bits):
    # From afar a cluster looks like one root, and a Newton step covers 1/degree of the way to it.
    cluster = (S - 1) ** 8 - TINY
    with working_precision(bits):
        p = arb_poly(cluster)
        square = root_balls._square(root_balls._disc(p, p.derivative(), guess))
    assert square.is_finite() and any(square.contains(root) for root in roots(cluster))


@pytest.mark.parametrize(
    "guesses",
    [[1.4, 1.5, 3.1], [1.4, 3.1], [-1.4, 1.4 + 1e-30j], [3.1, 1.4 + 0.01j]],
    ids=["one root twice", "a root missing", "a real root as a pair", "a pair that is none"],
)
def test_wrong_guesses_prove_no_roots(guesses):
    with working_precision(50):
        p = arb_poly((S * S - 2) * (S - 3))
        assert root_balls._prove(p, [acb(z) for z in guesses]) is None
        assert len(root_balls._prove(p, [acb(z) for z in (-1.4, 1.4, 3.1)])) == 3


def test_refinement_does_not_wander_to_another_root():
    balls = root_balls.RootBalls(Polynomial((S - 5) ** 3 - 2 * (S - 5)))
    # The last ball holds 5 + sqrt(2), but Newton's method leads from its centre to another root.
    balls._balls = [acb(arb(3.6, 0.1)), acb(arb(5, 0.01)), acb(arb(5.79, 0.7))]
    with pytest.raises(UndecidedError):
        balls._refine(2, 100)


@pytest.mark.parametrize(
    "polynomial",
    [
        ((S + THIRD - TINY) ** 2 + 1) * ((S + THIRD + TINY) ** 2 + 1),
        ((S + 1 - TINY) ** 2 + 1) * ((S + 1) ** 2 + 4),
    ],
    ids=["its mirror image is another root", "it is no root of the symmetric factor"],
)
def test_a_real_part_next_to_a_fraction_is_not_that_fraction(polynomial):
    upper = [root for root in roots_of(Polynomial(polynomial)) if root.ball(64).imag < 1.5]
    assert upper and all(root._axis is None for root in upper)


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(2)+sqrt(3)-sqrt(5+2*sqrt(6)+1e-40)",
        "cbrt(2+sqrt(5)+1e-40)-cbrt(2+sqrt(5))",
        "sqrt(pi^2+1e-40)-pi",
        "sqrt(8)-3*sqrt(2)",
    ],
)
def test_no_precision_proves_a_near_miss_to_be_zero(text):
    proves_zero = identity.zero_test(read_real(text))
    assert not any(proves_zero(bits) for bits in (2, 10, 50, 128, 512))


def test_a_denominator_that_is_zero_by_an_unknown_relation_is_refused():
    # The norm of the divisor is exp(1)^2 - exp(2), which is zero, though not as a polynomial.
    with pytest.raises(UndecidedError, match="denominator"):
        identity._Ring(read_real("1/(sqrt(exp(2))+exp(1))"))


def test_a_ball_that_holds_zero_has_no_sign():
    for middle in (-1, 0, 1):
        blurred = deferred(lambda _, middle=middle: arb(middle, 2))
        with pytest.raises(UndecidedError):
            sign(blurred, 256)
        with pytest.raises(UndecidedError):
            compare(blurred, fmpq(0), 256)


def test_nothing_is_divided_by_a_hidden_zero():
    with pytest.raises(ZeroDivisionError):
        0 / read_real("sqrt(2)*sqrt(3)-sqrt(6)")


def test_a_number_next_to_a_fraction_is_not_that_fraction():
    assert functions.as_rational(read_real("1/3+sqrt(2)*1e-400")) is None
    assert functions.sqrt(fmpq(10**40 + 1)) != 10**20


def test_a_rotation_by_a_fraction_of_the_angle_is_no_power_of_it():
    time = AngularTime(fmpq(1), fmpq(1))  # pi/2
    assert ball(time.rotation(fmpq(1, 2)).real, 50).contains(ball(read_real("sqrt(1/2)"), 400))


def test_decimals_are_rounded_to_the_side_asked_for():
    draw = random.Random(1)
    for _ in range(400):
        digits, exponent = draw.randint(1, 8), draw.randint(-300, 300)
        # Just beside a short decimal, where the ball of the scaled number holds an integer.
        near = draw.randint(-99, 99) * fmpq(10) ** exponent * (1 + draw.choice([-1, 1]) * TINY)
        with working_precision(400):
            binary = arb(near).mid()
        for x, value in ((near, near), (binary, binary.fmpq())):
            low, high = (rounded(x, digits, upward) for upward in (False, True))
            assert low[0] * fmpq(10) ** low[1] <= value <= high[0] * fmpq(10) ** high[1]


@pytest.mark.parametrize("digits", [1, 2, 7, 30, 1000])
def test_the_accuracy_for_some_digits_gives_them(digits):
    with working_precision(4 * digits + 64):
        widest = arb(1, arb(2) ** -accuracy_for(digits))
    assert Enclosure.from_ball(widest, digits).is_tight()
    for size in (fmpq(1), TINY):
        assert not Enclosure(size, size * (1 + 2 * fmpq(10) ** -digits), digits).is_tight()


def test_an_enclosure_holds_its_ball_its_parts_and_its_stored_text():
    enclosure = Enclosure.from_ball(arb(1, 0.5), 3)
    assert 0.5 in enclosure and 1.5 in enclosure
    hull = Enclosure.hull([Enclosure(fmpq(a), fmpq(b), 3) for a, b in ((2, 3), (1, 2), (2, 5))])
    assert hull.bounds() == (1, 5)
    vast = Enclosure.from_json({"lo": "3e-1000000", "hi": "3e-1000000"}, 3)
    with working_precision(400):
        value = 3 / arb(10) ** 1000000
        assert vast._low < value < vast._high


def test_only_digits_that_both_ends_round_to_are_shown():
    assert Enclosure(fmpq(12341, 10**4), fmpq(12349, 10**4), 9).text() == "1.23"


def test_a_root_that_could_not_be_enclosed_is_undecided_when_asked_again():
    root = known_root(Complex(deferred(lambda _: arb(0, 1)), fmpq(1)))
    for _ in range(2):
        with pytest.raises(UndecidedError):
            root.ball(64)
