"""Positive roots, and stability from the Routh table, against polynomials with planted roots."""

import random

import pytest
from flint import arb, arb_poly, fmpq

from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.numbers import positive_roots as descartes
from extremal.numbers.functions import sqrt
from extremal.numbers.polynomial import Polynomial, product
from extremal.numbers.precision import working_precision
from extremal.numbers.real import ball, is_zero
from extremal.signals import routh
from extremal.workload import budget_for_order


def budget():
    return budget_for_order(10, 100, 30)


def planted(*roots):
    return product(Polynomial([-root, 1]) for root in roots)


def roots_of(p):
    return list(descartes.positive_roots(p, budget()))


def holds(found, root, bits=200):
    enclosure = ball(found, bits)
    with working_precision(2000):
        return enclosure.contains(ball(root, 2000)) and enclosure.rel_accuracy_bits() > bits - 16


def test_planted_roots_are_found_once_each_and_in_order():
    draw = random.Random(1)
    for _ in range(30):
        roots = [fmpq(draw.randint(-5, 40), 7) * fmpq(10) ** draw.randint(-9, 9) for _ in range(4)]
        roots += [roots[0], roots[1] * (1 + fmpq(1, 2**90))]
        almost_real = Polynomial([4 + fmpq(1, 10**20), -4, 1])
        found = roots_of(planted(*roots) * almost_real)
        expected = sorted({root for root in roots if root > 0})
        assert len(found) == len(expected)
        assert all(map(holds, found, expected))


def test_a_root_on_a_point_of_division_is_not_lost():
    on_the_point = fmpq(65, 64)
    with working_precision(64):
        assert descartes.between(arb(0), arb.pos_inf()) == arb(on_the_point)
    expected = [fmpq(1, 4), on_the_point, fmpq(3)]
    found = roots_of(planted(*expected))
    assert len(found) == 3 and all(map(holds, found, expected))


def test_a_root_that_newton_hits_stays_inside():
    for k in range(1, 20):
        # The coefficients are known to fewer bits than the working precision.
        blur = (sqrt(fmpq(2)) + 2**100) - 2**100
        (found,) = roots_of(Polynomial([-blur * k, 0, 1]))
        assert holds(found, sqrt(sqrt(fmpq(2)) * k), 128)


def test_a_double_root_with_irrational_coefficients():
    root = sqrt(fmpq(2))
    first, second = roots_of(planted(root, root, fmpq(3)))
    assert is_zero(first - root) and is_zero(second - 3)


@pytest.mark.parametrize("bits", [2, 4, 8, 16, 50])
def test_the_count_is_right_or_withheld_at_low_precision(bits):
    draw = random.Random(bits)
    for _ in range(100):
        roots = [fmpq(2 * draw.randint(0, 20) + 1, 6) for _ in range(3)]
        a = draw.randint(0, 6)
        b = draw.choice([a + 1, a + 3, float("inf")])
        with working_precision(bits):
            count = descartes.sign_variations(planted(*roots).balls(bits), arb(a), arb(b))
        # With real roots only, Descartes' rule is exact.
        assert count == sum(a < float(root) < b for root in roots) or (count is None and bits < 50)


def test_an_unknown_sign_is_not_counted():
    assert descartes.sign_variations(arb_poly([1, arb(0, 3), 1]), arb(0), arb.pos_inf()) is None


def test_the_budget_bounds_the_search():
    with pytest.raises(UndecidedError):
        list(descartes.positive_roots(planted(*map(fmpq, range(1, 20))), Budget(128, 100)))


@pytest.mark.parametrize(
    ("descending", "expected"),
    [
        ([1, 3, 3, 8], "stable"),
        ([-1, -3, -3, -8], "stable"),
        ([1, 3, 3, 9], "marginal"),
        ([1, 3, 3, 10], "unstable"),
        ([1, 1, 0], "marginal"),
        ([1, 1, 0, 0], "unstable"),
        ([1, 0, 2, 0, 1], "unstable"),  # a double pair on the axis
        ([1, 0, 0, 0, 1], "unstable"),
        ([1, 0, -1], "unstable"),
        ([1, -1, 1, -1], "unstable"),  # a pair on the axis, and a root at 1
        ([1, 0, 1, 0, 0], "unstable"),
        ([1, 0, 3, 0, 2, 0], "marginal"),
        ([1, 1, 2, 2, 3], "unstable"),  # a zero pivot
    ],
)
def test_half_plane(descending, expected):
    assert routh.half_plane_stability(Polynomial(descending[::-1]), budget()) == expected


@pytest.mark.parametrize(
    ("descending", "expected"),
    [
        ([100, 0, 99], "stable"),
        ([1, 0, 1], "marginal"),
        ([100, 0, 101], "unstable"),
        ([1, 1], "marginal"),
        ([1, 0, -1], "marginal"),
        ([1, 2, 1], "unstable"),
        ([1, -2, 1], "unstable"),
        ([1, 3, 2], "unstable"),
        ([1, 0, 0], "stable"),
    ],
)
def test_unit_circle(descending, expected):
    assert routh.unit_circle_stability(Polynomial(descending[::-1]), budget()) == expected


@pytest.mark.parametrize(("side", "expected"), [(1, "stable"), (0, "marginal"), (-1, "unstable")])
def test_a_large_table_in_balls(side, expected):
    lags = planted(*(-fmpq(3**k + 1, 3**k) for k in range(1, 30)))
    p = lags * Polynomial([1, fmpq(side, 2**400), 1])
    assert routh._is_large(p)
    assert routh.half_plane_stability(p, budget()) == expected


def test_the_squared_norm_of_a_known_response():
    # 2 exp(-t) - 3 exp(-2t) + exp(-3t)
    weights = {1: 2, 2: -3, 3: 1}
    expected = sum(fmpq(x * y, a + b) for a, x in weights.items() for b, y in weights.items())
    assert routh.squared_norm(Polynomial([5, 1]), planted(*map(fmpq, (-1, -2, -3)))) == expected
