"""Polynomials, Taylor models and quadratic models, where their bounds are attained."""

import random

import pytest
from flint import arb, fmpq
from optimization_helpers import (
    CORNERS,
    ONE,
    a,
    b,
    box_of,
    encloses,
    is_within,
    point_of,
    polynomial_at,
    random_model,
    shares,
    value_of,
)

from extremal.numbers.functions import sqrt
from extremal.numbers.precision import working_precision
from extremal.optimization.conditions.contraction import contract_box
from extremal.optimization.conditions.relaxation import NotPositive, Relaxation, WarmStart
from extremal.optimization.models import taylor
from extremal.optimization.models.box import Box, rational_beside
from extremal.optimization.models.box_models import BoxModels
from extremal.optimization.models.quadratic import WHOLE, Quadratic
from extremal.optimization.models.rational import Ratio

pytestmark = pytest.mark.usefixtures("precision")
CUBE = Box((WHOLE, WHOLE))


def model(*terms, error=0, count=1):
    return Quadratic.of_terms([arb(term) for term in terms], count, arb(error))


@pytest.mark.parametrize("digits", [1, 2, 5])
def test_an_irrational_number_is_rounded_outward(digits):
    low, high = (rational_beside(sqrt(fmpq(2)), digits, upward) for upward in (False, True))
    assert low * low < 2 < high * high


def test_the_least_value_of_a_polynomial_is_attained():
    box = Box(((fmpq(-1), fmpq(2)), (fmpq(1), fmpq(3))))
    assert box.least(a * a) == 0
    assert box.least(a**3 * b) == -3
    assert box.least(-a * a * b) == -12


@pytest.mark.parametrize("side", [1, -1])
def test_a_constant_may_be_anywhere_in_its_enclosure(side):
    box = Box((tuple(sorted([fmpq(side), fmpq(3 * side)])),), ((fmpq(-3), fmpq(-1)),))
    centred, error = box.centred(a * b * b)
    assert error == 3 * 9 - 3 * 4 == abs(3 * side * 9 - centred(fmpq(0), fmpq(side), fmpq(0)))
    assert taylor.of_polynomial(a * b * b, box).remainder == error
    assert box.least(-side * a * b * b) == -27


@pytest.mark.parametrize("degree", [3, 5])
@pytest.mark.parametrize(
    "ratio",
    [Ratio(a**6 * b**2), Ratio(ONE, 3 - a - b), Ratio(a**6, 2 - b), Ratio(ONE, 2 - a**6)],
    ids=["polynomial", "geometric", "high numerator", "high denominator"],
)
def test_the_remainder_of_a_ratio_is_attained(ratio, degree):
    expansion = taylor.of_ratio(ratio, CUBE, degree)
    polynomial = polynomial_at(expansion, taylor.monomials(2, degree), [1, 1])
    assert abs(ratio.at([fmpq(1)] * 2) - polynomial - expansion.remainder) < 1e-50


@pytest.mark.parametrize("bits", [4, 7, 12, 50])
def test_a_ratio_keeps_to_its_model_at_any_precision(bits):
    box, ratio = box_of(fmpq(1, 3000)), Ratio(a**5 - 3 * a * b + b**2 / 7, 4 + a**4 + a * b)
    with working_precision(bits):
        expansion = taylor.of_ratio(ratio, box).with_exact_terms()
    for x in CORNERS:
        assert encloses(Quadratic.of_taylor(expansion, 2), x, ratio.at(point_of(box, x)))


def test_cubic_terms_join_the_error_of_a_quadratic():
    ratio = Ratio((1 + a + b) ** 3)
    quadratic = BoxModels(CUBE, 64).excess(ratio, arb(5), -1)
    assert value_of(quadratic, [1, 1]) - quadratic.error == 5 - 27
    assert Quadratic.of_terms(quadratic.terms(), 2, quadratic.error) == quadratic


def test_the_error_of_a_sum_and_of_a_product_is_attained():
    p, q = model(1, 2, 3, error=0.5), model(4, 5, 6, error=0.25)
    for result, true in [
        (p * q, 6.5 * 15.25),
        (p + q, 6.5 + 15.25),
        (p.scaled(-2), -2 * 5.5),
        (Quadratic.combination([arb(1), arb(-2)], [p, q]), 6.5 - 2 * 14.75),
    ]:
        assert value_of(result, [1]) + result.error == true


def test_a_model_is_negative_only_beyond_its_error():
    assert model(-3, 1, 1, error=0.5).is_negative and not model(-3, 1, 1, error=1).is_negative


def test_a_composition_holds_the_composed_function():
    draw = random.Random(3)
    for _ in range(40):
        outer, inner = random_model(draw, 3), random_model(draw, 2).scaled(arb(1) / 16)
        x, errors = shares(draw, 2), shares(draw, 2)
        true = value_of(outer, [*x, value_of(inner, x) + inner.error * errors[0]])
        assert encloses(outer.composed(inner), x, true + outer.error * errors[1])


def test_an_implicit_zero_holds_every_zero():
    draw, tested = random.Random(4), 0
    for _ in range(300):
        terms = [draw.choice([0, 1, -1]) * size for size in (0.75, 0.25, 0, 0.1, 0.2, 0.25)]
        function = model(*terms[:2], draw.choice([1, -1]), *terms[3:], count=2)
        x, u = shares(draw, 2)
        # Shift the function, partly within its error, so that (x, u) is a zero.
        error = draw.choice([0, 0.125])
        shift = error * draw.choice([1, -1]) - value_of(function, [x, u])
        if (zero := function.scaled(1, shift).loosened(arb(error)).implicit_zero()) is not None:
            tested += 1
            assert encloses(zero, [x], u)
    assert tested > 80
    assert model(0, 0, 1, 0, 0, 1, count=2).implicit_zero() is None  # u + u^2 has two zeros


def test_a_quadratic_is_above_its_lower_bound_and_positive_outside_its_spans():
    draw, narrowed = random.Random(1), 0
    for _ in range(200):
        function = random_model(draw, count := draw.randint(1, 3))
        sublevel, lesser = function.sublevel, function.least_over_last()
        narrowed += sublevel.spans != (WHOLE,) * count
        for _ in range(12):
            x = shares(draw, count)
            lowest = value_of(function, x) - function.error
            assert not lowest < sublevel.lower_bound
            assert lowest > 0 or (is_within(x, sublevel.spans) and not function.is_positive)
            assert lowest + 2 * function.error < 0 or not function.is_negative
            assert not all(value_of(q, x[:-1]) - q.error > lowest for q in lesser)
    assert narrowed > 80


@pytest.mark.parametrize("bits", [2, 4, 8, 20, 50])
@pytest.mark.parametrize("square", [0, 1, 30])
def test_the_ends_of_a_sublevel_set_are_rounded_outward(square, bits):
    for end in (fmpq(k, 7) for k in (-5, -3, 1, 2, 6)):
        for slope in (5, -5):
            with working_precision(bits):
                spans = model(-end * (slope + square * end), slope, square).sublevel.spans
            assert is_within([end], spans)


def test_a_slight_curvature_puts_the_least_value_inside():
    function = model(0, 1, 0, 0, 0.0625, 2.0**-8, count=2)  # x + x u/16 + u^2/256
    assert any(value_of(q, [0]) <= q.error for q in function.least_over_last())


def test_conditions_together_lose_no_point_that_meets_them():
    draw, kept = random.Random(2), 0
    for _ in range(80):
        every, some = ([random_model(draw, 2) for _ in range(2)] for _ in range(2))
        first = Relaxation(WarmStart(), [], all_of=every)
        second = Relaxation(WarmStart(), [], any_of=some)
        spans = contract_box([first], second, 2).spans
        for _ in range(30):
            x = shares(draw, 2)
            lowest = [[value_of(q, x) - q.error for q in group] for group in (every, some)]
            assert not min(lowest[1]) < second.lower_bound
            if all(y <= 0 for y in lowest[0]) and any(y <= 0 for y in lowest[1]):
                kept += 1
                assert is_within(x, spans)
    assert kept > 100


def test_an_alternative_that_holds_everywhere_keeps_the_whole_box():
    alternatives = Relaxation(WarmStart(), [], any_of=[model(-1, 0, 0), model(4, 8, 0)])
    assert contract_box([], alternatives, 1).spans == (WHOLE,)


def test_many_alternatives_are_not_narrowed_to_a_few():
    alternatives = [model(0.5, 1, 0)] * 4 + [model(0.75, -1, 0)]
    assert contract_box([], Relaxation(WarmStart(), [], any_of=alternatives), 1).spans == (WHOLE,)


def test_a_polynomial_that_touches_zero():
    on_box = BoxModels(Box(((fmpq(0), fmpq(1)), WHOLE)), 64)

    def examined(polynomial, strict):
        return NotPositive(Ratio(polynomial), strict).examine(on_box, WarmStart())

    assert examined(a**4, strict=True).is_impossible
    assert not examined(a**4, strict=False).is_impossible
    assert not examined(-(a**4), strict=True).warm_start.holds
