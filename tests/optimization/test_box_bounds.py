"""The bounds on a response over a box, against values found by another route."""

import random
from itertools import pairwise
from math import factorial

import numpy as np
import pytest
from flint import acb, arb, arb_poly, fmpq
from optimization_helpers import (
    CORNERS,
    ONE,
    a,
    b,
    box_of,
    encloses,
    fraction,
    point_of,
    polynomial_at,
    s,
    shares,
    signal_at,
)
from oracle import mp, to_mp

from extremal.optimization.conditions import exists_time
from extremal.optimization.conditions.relaxation import Side, Window
from extremal.optimization.models.box_models import LONGEST_UNIT, BoxModels
from extremal.optimization.models.contours import _Sizes
from extremal.optimization.models.delayed import DelayedFamily
from extremal.optimization.models.family import SignalFamily, hurwitz_conditions
from extremal.optimization.models.quadratic import Quadratic
from extremal.optimization.models.rational import Ratio
from extremal.optimization.models.taylor import monomials
from extremal.optimization.quantities.responses import ParametricSystem

pytestmark = pytest.mark.usefixtures("precision")
FAMILIES = {
    "critical": SignalFamily.of(s + b, s**2 + 2 * a * s + b),
    "triple root": SignalFamily.of(s**2 * a - b, (s + a) * (s + b) * (s + 1)),
    "fixed triple root": SignalFamily.of(a * s + b**4, (3 * s + 1) ** 3),
    "rational": SignalFamily.of(s - a, (a + 2 * b) * s**2 + a * b * s + 3 * a**3),
    "stiff": SignalFamily.of(100 * b, (s + 100 * a) * (s**2 + b * s + 1)),
    "double pair": SignalFamily.of(s**3 + a, (s**2 + a * s + 1) * (s**2 + b * s + 1)),
}
FIRST_ORDER = SignalFamily.of(b, s + a)
POINT = box_of(fmpq(0))


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("radius", [fmpq(1, 40), fmpq(1, 1000)], ids=["wide", "narrow"])
def test_a_signal_keeps_to_its_models(name, radius):
    draw, family = random.Random(name), FAMILIES[name]
    expansion = BoxModels(box_of(radius), 72).expansion(family)
    for middle, half in [(fmpq(1, 64), fmpq(1, 64)), (fmpq(3, 2), fmpq(1, 4)), (fmpq(6), fmpq(0))]:
        start, end = arb(middle - half), arb(middle + half)
        model = expansion.piece(arb(middle), arb(half)).model
        sizes = [expansion.contours.size(start, e) for e in (end, None)]
        sizes.append(expansion.envelope(start, end))
        assert model.error < 1 and all(size.is_finite() for size in sizes)
        for _ in range(3):
            *x, u = shares(draw, 3)
            true = signal_at(family, [1 + radius * y for y in x], middle + half * u)
            assert encloses(model, [*x, u], true)
            assert all(abs(true) < size for size in sizes)


@pytest.mark.parametrize("name", FAMILIES)
def test_a_model_is_right_to_the_second_order(name):
    errors = [
        BoxModels(box_of(fmpq(1, n)), 72)
        .expansion(FAMILIES[name])
        .piece(arb(2), arb(0))
        .model.error
        for n in (1000, 10_000)
    ]
    assert errors[1] < errors[0] / 900


@pytest.mark.parametrize(
    ("numerator", "denominator"),
    [
        (ONE, s + 2 - (a - 1)),
        (b, s + 2 - (a - 1)),
        (b, s + 2 - (a - 1) - (a - 1) ** 2),
        (1 + (b - 1) ** 4, s + 2 - (a - 1) ** 4),
    ],
    ids=["pole", "pole and gain", "square", "beyond the degree"],
)
def test_the_majorant_of_the_transform_is_attained(numerator, denominator):
    """At s = 0 and the corner (1, 1), every term has the same sign."""
    box = box_of(fmpq(1, 2))
    contours = BoxModels(box, 72).expansion(SignalFamily.of(numerator, denominator)).contours
    polynomial, remainder = contours._majorant(contours._plain, arb(0), arb(0), arb(2))
    corner = [fmpq(0), *point_of(box, CORNERS[-1])]
    assert abs(polynomial + remainder - numerator(*corner) / denominator(*corner)) < 1e-50


@pytest.mark.parametrize(
    ("family", "transform", "rate"),
    [
        (FIRST_ORDER, lambda z, p, q: q / (z + p), -0.5),
        (FIRST_ORDER, lambda z, p, q: q / (z + p), 3),
        (
            SignalFamily.of(b, s * s + s / 10 * a + 1),
            lambda z, p, q: q / (z * z + z * p / 10 + 1),
            0,
        ),
    ],
    ids=["near", "far", "resonance"],
)
def test_a_line_bounds_the_integral_of_the_modulus_along_its_contour(family, transform, rate):
    radius = 0.25
    contours = BoxModels(box_of(fmpq(1, 4)), 72).expansion(family).contours
    line = contours._integrate(arb(rate))
    circle = max(2 * len(family.num) * float(contours.radius), 2 * abs(rate))
    angle = np.arccos(rate / circle)
    straight = rate + 1j * np.linspace(0, circle * np.sin(angle), 2000)
    path = np.concatenate([straight, circle * np.exp(1j * np.linspace(angle, np.pi, 500))])
    # The terms of degree 0 to 3 along the diagonal to the worst corner, by Cauchy's formula.
    turns = np.exp(2j * np.pi * np.arange(64) / 64)[:, None] / 2
    around = transform(path, 1 - radius * turns, 1 + radius * turns)
    cubic = sum((around / turns**k).mean(axis=0) for k in range(4))
    whole = transform(path, 1 - radius, 1 + radius)
    for bound, values in [(line.whole, whole), (line.remainder, whole - cubic)]:
        assert bound > (abs(values[1:]) * abs(np.diff(path))).sum() / np.pi


def test_the_modulus_of_a_polynomial_on_a_line_is_attained():
    row = arb_poly([3, 4, 1])
    bound = _Sizes([row], monomials(0)).on_line(arb(1))[0]
    assert abs(bound(arb(5)) - abs(row(acb(1, 5)))) < 1e-40


def test_no_growing_line_bounds_a_tail():
    contours = BoxModels(POINT, 72).expansion(SignalFamily.of(ONE, s - 1)).contours
    assert not contours.size(arb(1), None).is_finite()


def test_a_line_must_leave_every_pole_on_its_left():
    family = SignalFamily.of(b, s**2 + (a - fmpq(9, 10)) * s + 1)
    contours = BoxModels(box_of(fmpq(1, 9)), 72).expansion(family).contours
    assert contours.abscissa < 0
    assert not contours.size(arb(1000), None).is_finite()
    assert BoxModels(POINT, 72).expansion(FIRST_ORDER).contours._integrate(arb(-1.5)) is None
    near_the_axis = BoxModels(box_of(fmpq(3, 4)), 72).expansion(SignalFamily.of(b, s + a))
    assert near_the_axis.contours._integrate(arb(-0.375)) is None


def test_sizes_over_a_span_hold_at_both_ends():
    for pole, worst in [(1, 2), (-1, 12)]:
        family = SignalFamily.of(b, s + pole * a)
        expansion = BoxModels(box_of(fmpq(1, 100)), 72).expansion(family)
        true = max(signal_at(family, corner, worst) for corner in box_of(fmpq(1, 100)).corners())
        assert true < expansion.contours.size(arb(2), arb(12))
        assert true < expansion.envelope(arb(2), arb(12))


def test_the_envelope_holds_what_the_polynomial_leaves_out():
    family = SignalFamily.of(1 + (b - 1) ** 4, s + 1)
    assert BoxModels(box_of(fmpq(1)), 72).expansion(family).envelope(arb(0), arb(1)) > 2
    drifting = BoxModels(box_of(fmpq(1, 8)), 72).expansion(
        SignalFamily.of(ONE, s + a - fmpq(63, 64))
    )
    assert drifting.envelope(arb(0), arb(4)) > arb(fmpq(7, 16)).exp()


@pytest.mark.parametrize("power", [2, 4], ids=["mixed terms", "remainder"])
def test_a_span_holds_what_its_quadratic_leaves_out(power):
    family, half = SignalFamily.of((b - 1) ** power, s - 1), arb(0.125)
    model = BoxModels(box_of(fmpq(1)), 72).expansion(family).piece(half, half).model
    assert encloses(model, [0, 1, 1], (2 * half).exp())


@pytest.mark.parametrize("power", [0, 1])
def test_the_integral_of_a_slow_tail(power):
    contours = BoxModels(POINT, 72).expansion(SignalFamily.of(ONE, s + fmpq(1, 64))).contours
    assert 64 ** (power + 1) * 0.98 < contours.tail_integral(power, arb(1)) < 64 ** (power + 1) * 50


@pytest.mark.parametrize("pole", [fmpq(1, 64), fmpq(-1), fmpq(64)], ids=str)
def test_a_derivative_in_time_is_bounded(pole):
    contours = BoxModels(POINT, 72).expansion(SignalFamily.of(ONE, s + pole)).contours
    end = 16 / abs(arb(pole))
    assert contours.derivative(7, arb(0), end) >= abs(pole) ** 7 * (-pole * end).exp().max(arb(1))


@pytest.mark.parametrize("half", [fmpq(1, 8), fmpq(6)], ids=["short", "long"])
def test_a_span_of_time_over_which_all_terms_have_one_sign(half):
    family, box = SignalFamily.of(b, s - a), box_of(fmpq(1, 1000))
    model = BoxModels(box, 72).expansion(family).piece(arb(half), arb(half)).model
    assert encloses(model, [1, 1, 1], signal_at(family, point_of(box, CORNERS[-1]), 2 * half))


@pytest.mark.parametrize("accuracy", [2, 4, 9, 30])
def test_a_denominator_that_is_rounded_or_moved(accuracy):
    for denominator in (s + fmpq(5, 7), (s + 1) ** 2):
        family = SignalFamily.of(ONE, denominator)
        model = Quadratic.of_taylor(BoxModels(POINT, accuracy).expansion(family).at(arb(1)), 2)
        assert model.error.is_finite() and encloses(
            model, [0, 0], signal_at(family, [fmpq(1)] * 2, 1)
        )


@pytest.mark.parametrize("power", [0, 1])
@pytest.mark.parametrize("radius", [fmpq(1, 2), fmpq(1, 100)], ids=["wide", "narrow"])
def test_a_signed_integral(power, radius):
    """The remainder of b^8 exp(-t/8) has one sign, so its bound is nearly attained."""
    box, times = box_of(radius), [0, 30, 31, 40]
    family = SignalFamily.of(b + (b - 1) ** 8 * 256, s + fmpq(1, 8))
    found = BoxModels(box, 72).response(family).integral(power, [arb(t) for t in times[1:]])
    areas = [mp.quad(lambda t: t**power * mp.exp(-t / 8), span) for span in pairwise(times)]
    area = arb(mp.nstr(areas[0] - areas[1] + areas[2], 60))
    assert encloses(Quadratic.of_taylor(found, 2), [0, 1], area * (1 + radius + radius**8 * 256))


def test_a_response_of_high_degree_on_a_wide_box():
    box, family = box_of(fmpq(1, 4)), FAMILIES["triple root"]
    found = BoxModels(box, 72).response(family).at(arb(3))
    assert found.remainder < 1e-2
    for x in CORNERS:
        true = signal_at(family, point_of(box, x), 3)
        assert abs(true - polynomial_at(found, monomials(2, 7), x)) < found.remainder


@pytest.mark.parametrize(
    ("family", "zero"),
    [
        (SignalFamily.of(s - 64 * b, s * s), fmpq(1, 96)),
        (SignalFamily.of(ONE, s * s + 4096 * a), fmpq(4, 100)),
        (SignalFamily.of(s, s * s + 4096 * a), fmpq(2, 100)),
    ],
    ids=["line", "sine", "cosine"],
)
def test_the_first_sign_lasts_no_longer_than_to_the_first_zero(family, zero):
    end = exists_time._first_sign_lasts(BoxModels(box_of(fmpq(1, 2)), 72), family)
    assert zero / 30 < end < zero / 3


def test_the_period_is_the_longest_of_the_box():
    family = SignalFamily.of(ONE, s * s + s / 8 + a + fmpq(1, 256))
    period = exists_time._period(BoxModels(box_of(fmpq(3, 4)), 72), family)
    assert 4 * arb.pi() - 1e-50 < period < 4 * arb.pi() + 1e-6
    assert exists_time._period(BoxModels(POINT, 72), FAMILIES["stiff"]) is None


def test_only_a_side_that_starts_below_its_level_and_falls_is_passed_over():
    on_box = BoxModels(box_of(fmpq(1, 2)), 72)

    def clear_until(numerator, level):
        family = SignalFamily.of(numerator, (s + 1) ** 3)
        condition = exists_time.ExistsTime(family, [Side(1, Ratio(s * 0))], arb(level))
        return condition._clear_until(on_box, 1)

    assert clear_until(-s, 1e-9) > 0
    assert clear_until(-s, 0) == 0
    assert clear_until(s, 1e-9) == 0
    assert clear_until((a - 1) / 8 * s - 1, 1e-9) == 0  # the slope has both signs


def test_merged_windows_lose_no_time():
    windows = [Window(1, arb(x), y and arb(y)) for x, y in [(2, 7), (3, 4), (5, None), (9, 10)]]
    windows.append(Window(-1, arb(3), arb(4)))
    assert exists_time._merged(windows) == (windows[4], windows[0], windows[2])


def test_a_unit_of_time_is_positive_and_short():
    on_box = BoxModels(box_of(fmpq(1, 2)), 72)
    for slopes in ([0.25, -0.5], [0.75, 0.75]):
        unit = on_box._linear(FIRST_ORDER, slopes)
        assert all(0 < unit.at(corner) < LONGEST_UNIT for corner in on_box.box.corners())


def test_a_time_scale_is_taken_out_only_if_it_keeps_its_sign():
    family, box = SignalFamily.of(a, s * s + a * s + a * a * b), box_of(fmpq(1, 2))
    assert family.without_time_scales(box, lambda _: True).variables == {1}
    assert family.without_time_scales(box, lambda _: False).variables == {0, 1}
    damped = SignalFamily.of(a, s * s + a * s + b)
    assert damped.without_time_scales(box, lambda _: True).variables == {0, 1}


def samples(family, point, count):
    num, den = ([c.at(point) for c in part[::-1]] for part in (family.num, family.den))
    values = []
    for k in range(count):
        earlier = sum(c * x for c, x in zip(den[1:], values[::-1], strict=False))
        values.append((num[k] if k < len(num) else 0) - earlier)
    return values


@pytest.mark.parametrize(
    ("numerator", "denominator"),
    [
        (b, s - a / 2),
        (b + (b - 1) ** 8, s - a / 2 - (a - 1) ** 8),
        (s + b, s * s - a * a * s / 2 - b / 8),
    ],
    ids=["pole", "beyond the degree", "square"],
)
def test_the_remainder_of_a_sequence_is_attained(numerator, denominator):
    """At the corner (1, 1) every term is positive."""
    family, box = SignalFamily.of(numerator, denominator, is_sampled=True), box_of(fmpq(1, 2))
    expansion = BoxModels(box, 72).sampled(family)
    true = samples(family, point_of(box, CORNERS[-1]), 41)
    for k in (0, 9, 40):
        assert abs(Quadratic.of_taylor(expansion.at(arb(k)), 2).magnitude - true[k]) < 1e-40
        assert abs(expansion.size(k) - true[k]) < 1e-40
    weighted = sum(k * x for k, x in enumerate(true[:30]))
    assert abs(expansion.integral(1, [arb(30)]).magnitude() - weighted) < 1e-40
    signed = Quadratic.of_taylor(expansion.integral(0, [arb(2), arb(30)]), 2)
    assert encloses(signed, [1, 1], sum(true[:2]) - sum(true[2:30]))


def test_the_tail_of_a_sequence():
    def tail(denominator, start, box=POINT):
        family = SignalFamily.of(ONE, denominator, is_sampled=True)
        corner = point_of(box, CORNERS[-1])
        return BoxModels(box, 72).sampled(family).tail(start), samples(family, corner, 90)[start:]

    bound, later = tail(s * s + fmpq(1, 4), 16)  # every other sample is 0
    assert bound == max(map(abs, later))
    assert not tail(s - fmpq(65, 64), 16)[0].is_finite()
    assert not tail(s * s - fmpq(65, 64), 16)[0].is_finite()
    assert not tail(s - fmpq(7, 8) - (a - 1) ** 8 / 4, 16, box_of(fmpq(1)))[0].is_finite()


def delayed_error(gains, pole, time, integrations):
    """By the method of steps with Taylor series, for a delay of 1."""
    length, inputs, state, integrals = 60, [0] * 60, [mp.mpf(-1)] + [mp.mpf(0)] * 2, []
    while True:
        error = [state[0]]
        for k in range(length - 1):
            error.append((inputs[k] - pole * (error[k] + (k == 0))) / (k + 1))
        integrals = [error]
        for start in state[1:]:
            integrals.append([start, *(c / (k + 1) for k, c in enumerate(integrals[-1][:-1]))])
        if time <= 1:
            return arb(mp.nstr(mp.polyval(integrals[integrations][::-1], time), 50))
        inputs = [-gains[1] * e - gains[0] * z for e, z in zip(*integrals[:2], strict=True)]
        state, time = [sum(series) for series in integrals], time - 1


@pytest.mark.parametrize("radius", [fmpq(1, 3), fmpq(1, 1000)], ids=["wide", "narrow"])
@pytest.mark.parametrize("pole", [0, 1])
def test_a_loop_with_dead_time_keeps_to_its_models(pole, radius):
    gains, box = (Ratio(a, 8 * b), Ratio(a / 2)), box_of(radius)
    response = BoxModels(box, 192).response(DelayedFamily(gains, fmpq(pole), fmpq(1)))
    times = [arb(2.5), arb(5.25)]
    found = [response.at(times[1]), response.integral(0, times), response.integral(1, times)]
    assert all(model.remainder < 300 * radius**3 for model in found)
    for x in CORNERS[1::2]:
        q = [to_mp(fraction(gain.at(point_of(box, x)))) for gain in gains]
        early, late = ([delayed_error(q, pole, float(t), k) for k in range(3)] for t in times)
        moments = [t * f[1] - f[2] for t, f in zip(times, (early, late), strict=True)]
        true = [late[0], 2 * early[1] - late[1], 2 * moments[0] - moments[1]]
        for model, value in zip(found, true, strict=True):
            assert encloses(Quadratic.of_taylor(model, 2), x, value)


def test_the_cubic_term_of_a_loop_with_dead_time_is_attained():
    """With integral control of an integrator, y(4) is a cubic in the gain."""
    family = DelayedFamily((Ratio(a - 1), Ratio(s * 0)), fmpq(0), fmpq(1))
    found = BoxModels(box_of(fmpq(1)), 72).response(family).at(arb(4))
    assert abs(found.remainder - fmpq(1, factorial(6))) < 1e-15


@pytest.mark.parametrize("order", range(1, 9))
def test_the_conditions_of_stability_agree_with_the_roots(order):
    draw, verdicts = random.Random(order), set()
    binomial = [int(c) for c in np.poly([-1] * order)]
    for _ in range(60):
        den = [10 * c + draw.choice([0, draw.randint(-12 * c, 30 * c)]) for c in binomial[1:]]
        slowest = np.roots([10, *den]).real.max()
        if abs(slowest) > 1e-9:
            conditions = hurwitz_conditions([s * 0 + c for c in (*den[::-1], 10)])
            verdicts.add(is_stable := all(Ratio(c).at([fmpq(0)] * 2) > 0 for c in conditions))
            assert is_stable == (slowest < 0)
    assert verdicts == {True, False}


@pytest.mark.parametrize("order", range(1, 5))
def test_so_do_those_of_discrete_time(order):
    draw, verdicts = random.Random(order), set()
    for _ in range(60):
        den = [draw.choice([7, -7]), *(draw.randint(-9, 9) for _ in range(order))]
        if abs((largest := abs(np.roots(den)).max()) - 1) > 1e-6:
            ratio = Ratio(ONE, sum(c * s**k for k, c in enumerate(den[::-1])))
            conditions = ParametricSystem(ratio, True, dt=fmpq(1)).stability_conditions(1)
            verdicts.add(is_stable := all(Ratio(c).at([fmpq(0)] * 2) > 0 for c in conditions))
            assert is_stable == (largest < 1)
    assert verdicts == {True, False}
