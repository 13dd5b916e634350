"""Gradients and Hessians against differences of the engine's extrema, and against closed forms."""

from fractions import Fraction

import pytest
from flint import fmpq
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from theory.helpers import (
    agree,
    all_agree,
    any_roots,
    distinct_negative,
    distinct_roots,
    negative,
    pair,
    values,
)

import extremal
from extremal import InputError, theory
from extremal.numbers.functions import cos, exp, log
from extremal.theory import Verdict
from extremal.theory.definiteness import classify, vanishes

STEP = Fraction(1, 10**15)


def system_at(chart, point):
    if chart.parameters[0] == "a1":
        return {"den": [1, *point]}
    roots = []
    for k, name in enumerate(chart.parameters):
        if not name.startswith("omega"):
            roots += [point[k]] if name.startswith("s") else pair(*point[k : k + 2])
    return {"roots": roots}


@pytest.mark.parametrize("name", ["roots", "coefficients"])
@pytest.mark.parametrize("n", [2, 3, 4, 5])
@settings(max_examples=8)
@given(st.data())
def test_derivatives_along_any_direction_match_differences(n, name, data):
    roots, initial = data.draw(any_roots(n) | distinct_roots(n)), data.draw(values(n))
    initial[:2] = [1, 1]  # x rises and tends to 0, so it has an extremum
    found = theory.sensitivity(roots=roots, initial=initial)
    assume(found.roots is not None)
    chart = getattr(found, name)
    direction = data.draw(st.permutations([1, -2, 3, 5, -7][:n]))
    points = []
    for k in (-1, 0, 1):
        moved = [x.to_fraction() + k * STEP * d for x, d in zip(chart.at, direction, strict=True)]
        # Real parts that differ by STEP would spend a whole budget on the peak, which isn't used.
        options = {"digits": 60, "until": float(found.time) * 1.01, "effort": 0.02}
        analysis = extremal.analyze(**system_at(chart, moved), initial=initial, **options)
        points.append(analysis.stationary[0])
    for part in ("time", "value"):
        low, middle, high = (getattr(point, part).to_fraction() for point in points)
        jet = getattr(chart, part)

        def along(row):
            return sum(x.to_fraction() * d for x, d in zip(row, direction, strict=True))

        bend = sum(along(row) * d for row, d in zip(jet.hessian, direction, strict=True))
        assert abs((high - low) / (2 * STEP) - along(jet.gradient)) < 1e-18 * (1 + abs(bend))
        assert abs((high - 2 * middle + low) / STEP**2 - bend) < 1e-18 * (1 + abs(bend))


@given(distinct_negative(2), st.sampled_from([[1, 1], [0, 1], [1, -9], [-2, -3]]))
def test_the_second_order_closed_form(roots, initial):
    found = theory.sensitivity(roots=roots, initial=initial)
    tau = f"log({theory.two_mode_ratio(roots, initial)})/({roots[0] - roots[1]})"
    closed = theory.second_order_time_derivatives(roots, initial, tau)
    assert all_agree(closed.gradient, found.roots.time.gradient)
    assert all(map(all_agree, closed.hessian, found.roots.time.hessian))


@given(negative, st.sampled_from([[1, 1], [0, 1], [1, -9]]))
def test_the_double_root_closed_form(root, initial):
    found = theory.sensitivity(roots=[root] * 2, initial=initial)
    assert found.time == theory.double_root_time(root, initial)
    assert agree(found.roots.time.gradient[0], theory.double_root_time_slope(root, initial) / 2)


@given(negative)
def test_the_best_double_root(c2):
    best = theory.double_root_optimum([2, c2])
    found = theory.sensitivity(roots=[best.root] * 2, initial=[2, c2])
    assert found.roots.time.verdict is Verdict.MINIMUM
    assert found.time == best.time and agree(found.value, best.value)
    assert sum(x.to_fraction() for row in found.roots.time.hessian for x in row) == best.curvature


def test_a_triple_root_has_a_hessian_that_sedziwys_test_cannot_judge():
    found = theory.sensitivity([1, 3, 3, 1], [1, 0, -3]).roots.time
    assert found.gradient == (0, 0, 0) and found.verdict is Verdict.MINIMUM
    assert found.hessian == ((1.5, 0.75, 0.75), (0.75, 1.5, 0.75), (0.75, 0.75, 1.5))
    assert theory.second_order_test(found.hessian) == (
        False,
        (Fraction(3, 2), Fraction(27, 16), Fraction(27, 16)),
        None,
    )


@pytest.mark.parametrize(("other", "verdict"), [(1, "minimum"), (5, "maximum")])
def test_a_triple_root_gives_a_maximum_where_another_extremum_follows(other, verdict):
    """x' = -(t - 3)(t - other) e^-t."""
    initial = [2 * other - 1, -3 * other, 4 * other + 3]
    found = theory.conditions(roots=[-1] * 3, initial=initial).sensitivity
    assert (found.time, found.roots.time.verdict) == (3, verdict)


def test_nearly_stationary_is_not_stationary():
    found = theory.sensitivity([1, 3, 3, 1], [1, 0, "-3+1e-100"])
    assert found.roots.time.verdict is Verdict.NOT_STATIONARY and found.status == "certified"


def test_a_vanishing_mode_has_no_influence():
    found = theory.sensitivity(roots=[-1, -2, -3], initial=[1, 1, -11]).roots
    assert found.time.gradient[0] == 0 == found.value.gradient[0] and found.time.gradient[1] < 0


def test_the_extremum_at_zero_is_degenerate():
    found = theory.sensitivity([1, 6, 11, 6], [1, 0, 3], extremum=0)
    assert found.time == 0 and found.roots.value.verdict is Verdict.DEGENERATE


def test_later_extrema_are_counted_after_zero():
    found = theory.sensitivity([1, 2, 2], [1, 0], extremum=30)
    assert "30*pi" in found.time and found.roots.time.gradient[1].overlaps("-30*pi")


@pytest.mark.parametrize(
    ("den", "initial", "extremum", "reason"),
    [
        ([1, 3, 2], [1, -1], 1, "is 0"),
        ([1, 6, 11, 6], [1, 0, 3], 2, "is 1"),
        ([1, 3, 2], [1, 1], 0, "x'(0) is not zero"),
        ([1, 1, 0], [1, 0], 1, "constant"),
        ([1, 3, 7, 5], [1, 0, 0], 1, "x'' is zero"),
    ],
)
def test_what_does_not_exist_is_explained(den, initial, extremum, reason):
    found = theory.sensitivity(den, initial, extremum=extremum)
    assert found.roots is None and found.status == "certified" and reason in str(found)


def test_what_cannot_be_proved_is_undecided():
    found = theory.sensitivity([1, 2, 1], [1, "-2*log(4)/log(2)/2"])
    assert found.status == "undecided" and found.roots.time.verdict is Verdict.UNDECIDED
    assert 0 in found.roots.time.gradient[0]


def test_the_order_is_limited():
    with pytest.raises(InputError, match="limit of 12"):
        theory.sensitivity(roots=[-1] * 13, num=[1])


@given(values(4), st.permutations(range(4)))
def test_verdicts_follow_the_signs_of_a_congruent_diagonal(diagonal, order):
    basis = [[(i + 2 * j) % 3 if i < j else int(i == j) for j in order] for i in range(4)]
    d = [fmpq(x.numerator, x.denominator) for x in diagonal]
    hessian = [
        [sum(basis[k][i] * d[k] * basis[k][j] for k in range(4)) for j in range(4)]
        for i in range(4)
    ]
    squares = [
        [sum(basis[k][i] * d[k] ** 2 * basis[k][j] for k in range(4)) for j in range(4)]
        for i in range(4)
    ]
    if min(diagonal) < 0 < max(diagonal):
        assert classify(hessian, 256) is Verdict.SADDLE
    assert classify(squares, 256) is (Verdict.MINIMUM if all(diagonal) else Verdict.DEGENERATE)
    negated = [[-x for x in row] for row in squares]
    assert classify(negated, 256) is (Verdict.MAXIMUM if all(diagonal) else Verdict.DEGENERATE)


def test_an_unprovable_zero_decides_nothing():
    unknown, one, zero = exp(log(fmpq(2))) - 2, cos(fmpq(1)), fmpq(0)
    assert vanishes([unknown, zero], 256) is None and vanishes([unknown, one], 256) is False
    assert classify([[one, zero], [zero, unknown]], 256) is Verdict.UNDECIDED


@pytest.mark.parametrize(
    ("diagonal", "verdict"),
    [([1, 2], "minimum"), ([-1, -2], "maximum"), ([1, -2], None), ([1, 0], None)],
)
def test_sedziwys_test(diagonal, verdict):
    found = theory.second_order_test([[diagonal[0], 0], [0, diagonal[1]]])
    assert found == (True, (diagonal[0], diagonal[0] * diagonal[1]), verdict)
