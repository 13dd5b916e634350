import pytest
from flint import acb, acb_poly, arb, fmpq

from extremal.errors import UndecidedError
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import working_precision
from extremal.readers.system import read_system
from extremal.signals.delayed.characteristic import Characteristic, Disc, Rectangle, roots_inside
from extremal.signals.delayed.stability import loop_stability
from extremal.workload import budget_for_order


def budget():
    return budget_for_order(2, 64, 30)


def stability(text):
    loop = read_system(text, "binary", None)
    return loop_stability(loop.numerator, loop.denominator, loop.delay, budget())


@pytest.mark.parametrize(
    ("loop", "expected"),
    [
        ("1.5707*exp(-s)/s", "stable"),
        ("1.5708*exp(-s)/s", "unstable"),
        ("(pi/2-1e-90)*exp(-s)/s", "stable"),
        ("(pi/2+1e-40)*exp(-s)/s", "unstable"),
        ("3*exp(-0.2*s)/(s-1)", "stable"),
        ("0.99*exp(-0.2*s)/(s-1)", "unstable"),
        ("3*exp(-0.44*s)/(s-1)", "unstable"),  # the limit is atan(sqrt 8)/sqrt 8 = 0.4352
        ("exp(-1e-9*s)/s^2", "unstable"),
        ("0.99*exp(-1e12*s)/(s+1)", "stable"),
        ("1.01*exp(-1e12*s)/(s+1)", "unstable"),
        # A longer delay makes this loop stable again.
        ("0.5*exp(-1*s)/(s^2+0.1*s+1)", "unstable"),
        ("0.5*exp(-5*s)/(s^2+0.1*s+1)", "stable"),
        ("0.5*exp(-7*s)/(s^2+0.1*s+1)", "unstable"),
    ],
)
def test_either_side_of_the_limit(loop, expected):
    assert stability(loop) == expected


@pytest.mark.parametrize(
    ("loop", "expected"),
    [
        ("pi/2*exp(-s)/s", "marginal"),
        ("exp(-pi/2*s)/s", "marginal"),
        ("5*pi/2*exp(-s)/s", "unstable"),  # one pair is on the axis, and one beyond
        ("-exp(-s)/(s+1)", "marginal"),
        ("exp(-0.5*s)/(s-1)", "marginal"),
        ("exp(-s)/(s-1)", "unstable"),  # a double root at 0
        ("exp(-1.000001*s)/(s-1)", "unstable"),  # a root at 0, and one just beyond
        ("exp(-0.999999*s)/(s-1)", "marginal"),
        ("exp(-s)*(s^2+1)/((s^2+1)*(s+2))", "marginal"),
    ],
)
def test_roots_on_the_axis(loop, expected):
    assert stability(loop) == expected


@pytest.mark.parametrize(
    ("loop", "expected"),
    [
        ("0.9*exp(-s)", "stable"),
        ("exp(-s)", "marginal"),
        ("-1.1*exp(-s)", "unstable"),
        ("exp(-s)*(s+1)/(2*s)", "stable"),
        ("exp(-s)*(s+2)/(s+1)", "unstable"),
        ("exp(-s)*(s+1)/(s-3)", "unstable"),
        ("exp(-s)*(1.01*s+0.1)/(s+1)", "unstable"),
        ("exp(-s)*0.001*s", "unstable"),
    ],
)
def test_loops_that_are_not_strictly_proper(loop, expected):
    assert stability(loop) == expected


def test_roots_that_approach_the_axis_from_the_left_are_left_open():
    with pytest.raises(UndecidedError, match="not stable"):
        stability("exp(-s)*(s+1)/(s+2)")


@pytest.mark.parametrize("gain", [fmpq(1, 5), fmpq(1), fmpq(30), fmpq(-2)])
@pytest.mark.parametrize("box", [(-3, 1, 9), (-5, -1.5, 40), (-0.75, 4, 2), (-40, 7, 100)])
def test_counts_agree_with_the_branches_of_lambert_w(gain, box):
    box = Rectangle(*map(arb, box))
    with working_precision(64):
        function = Characteristic(Polynomial([gain]), Polynomial([0, 1]))
        roots = [acb(-gain).lambertw(branch) for branch in range(-20, 21)]
        assert roots_inside(list(function.segments(box, budget()))) == sum(
            map(box.surrounds, roots)
        )


@pytest.mark.parametrize(("num", "den"), [([1], [0, 1]), ([9, 4], [1, 0, 1]), ([1, 3], [2, 4])])
def test_each_segment_bounds_the_function_from_below(num, den):
    with working_precision(64):
        function = Characteristic(Polynomial(num), Polynomial(den))
        box = Rectangle(arb(-6), arb(3), arb(7))
        for segment in function.segments(box, budget()):
            along = 1 if segment.middle.imag == box.top else acb(1j)
            for step in range(-4, 5):
                s = segment.middle + segment.radius * along * step / 4
                assert not abs(function.value(s)) * s.real.exp().min(1) < segment.least


def test_a_disc_is_attained_by_positive_coefficients():
    disc = Disc.of(acb_poly([4, 4, 1]), arb(0.5))
    assert (disc.most, disc.least) == (6.25, 1.75)


def test_the_root_radius_allows_for_the_abscissa():
    # s + 20 exp(-s) has the roots -0.7 +- 39.2j.
    function = Characteristic(Polynomial([20]), Polynomial([0, 1]))
    assert function.root_radius(arb(-0.75), budget()) > 39.3


def test_the_root_radius_allows_for_the_poles():
    assert Characteristic(Polynomial([1]), Polynomial([-50, 1])).root_radius(arb(0), budget()) > 50


def segment_between(num, den, start, end):
    function = Characteristic(Polynomial(num), Polynomial(den))
    start, end = acb(start), acb(end)
    return function._segment(function._vertex(start), (start + end) / 2, function._vertex(end))


def test_a_segment_on_which_the_delayed_term_is_larger():
    assert segment_between([-10], [1], 0, 1).least < 10 / arb(1).exp() - 0.9999
    assert segment_between([-10], [1], 0, 3) is None  # log(10) is a root


def test_a_segment_on_which_the_plain_term_is_larger():
    assert segment_between([fmpq(-1, 100)], [1], -3, -2).least < arb(-3).exp() - 0.00999


def test_the_cubic_of_the_exponential_has_a_remainder():
    # D cancels the cubic but for a constant, so the sum is x^4/24 - 1/48 + ..., with two roots.
    den = [fmpq(-49, 48), 1, fmpq(-1, 2), fmpq(1, 6)]
    assert segment_between([1], den, -1, 1) is None
