"""Each closed form against the general engine, which isolates zeros and knows no formula."""

from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from theory.helpers import (
    agree,
    all_agree,
    distinct_negative,
    frequencies,
    negative,
    pair,
    same_points,
    small,
    values,
)

import extremal
from extremal import InputError, theory
from extremal.theory import Domain

spreads = st.sampled_from([-9, -2, -1, 0, Fraction(1, 4), 1, 2, 4])


def later(analysis):
    return [point for point in analysis.stationary if point.time > 0]


def close(a, b):
    return abs(float(a) - float(b)) <= 1e-11 * (1 + abs(float(b)))


@settings(max_examples=80)
@given(small, spreads, values(2))
@example(-1, -1, [1, -2])  # the tangent is infinite
@example(-1, 1, [1, 0])  # x is constant
@example(0, 0, [1, 1])
def test_second_order_extrema(centre, square, initial):
    den = [2, -4 * centre, 2 * (centre**2 - square)]
    closed = theory.second_order_extrema(den, initial, count=3)
    assert closed.case == ("real" if square > 0 else "complex" if square else "repeated")
    assert same_points(closed, extremal.analyze(den, initial))
    assert bool(closed.points) != bool(closed.reason)


@given(negative, spreads, values(2))
def test_the_invariant_at_every_extremum(centre, square, initial):
    den = [1, -2 * centre, centre**2 - square]
    assume(den[2] and any(initial))
    invariant = theory.extremum_invariant(den, initial)
    for point in extremal.analyze(den, initial).stationary[:3]:
        value, time = point.value.to_arb(), point.time.to_arb()
        assert close(value * value * (time * float(den[1])).exp(), invariant)


@settings(max_examples=60)
@given(st.lists(negative, min_size=2, max_size=2), values(2).filter(any))
@example([-1, -1], [1, -2])
@example([-1, -2], [1, 1])  # outside Theorem 12's c2/c1 < z3
def test_theorem_12(roots, initial):
    found = later(extremal.analyze(roots=roots, initial=initial))
    assert theory.has_later_extremum(roots, initial) == bool(found)


@given(negative, frequencies, values(2).filter(any))
def test_the_double_angle_of_a_pair(alpha, omega, initial):
    time = extremal.analyze(roots=pair(alpha, omega), initial=initial).stationary[1].time
    angle = time.to_arb() * float(2 * omega)
    found = theory.pair_double_angle(alpha, omega, initial)
    assert close(angle.cos(), found.cos) and close(angle.sin(), found.sin)


@given(distinct_negative(2), values(2), st.sampled_from(list(combinations(range(1, 6), 2))))
def test_two_mode_coefficients_from_any_two_initial_values(roots, weights, indices):
    c = [sum(a * s**i for a, s in zip(weights, roots, strict=True)) for i in range(5)]
    assert list(theory.two_mode_initial_values(roots, c[:2], 5)) == c
    assert (
        list(theory.two_mode_coefficients(roots, [c[i - 1] for i in indices], *indices)) == weights
    )


@pytest.mark.slow
@settings(max_examples=100)
@given(small, spreads, values(3))
@example(-1, -4, [1, 0, 0])  # tangencies for ever
@example(-1, -4, [1, 0, -5])  # the real mode vanishes
@example(-2, 1, [1, 0, 0])
@example(-2, 1, [1, -1, 4])
@example(-2, 1, [Fraction(1, 3), -1, 5])  # x' = -e^-t (1 - 2 e^-t)^2
@example(-1, 0, [1, -1, 3])  # x' = -e^-t (1 - t)^2
@example(0, -1, [0, 2, 0])  # x' = 1 + cos t
@example(1, 1, [1, 0, 0])  # x is constant
def test_equidistant_extrema(centre, square, initial):
    a1, a2 = -3 * centre, 3 * centre**2 - square
    den = [1, a1, a2, -centre * (centre**2 - square)]
    assert theory.equidistant_coefficient(a1, a2) == den[3]
    closed = theory.equidistant_extrema(a1, a2, initial, count=4)
    assert same_points(closed, extremal.analyze(den, initial))
    assert bool(closed.points) != bool(closed.reason)


@given(distinct_negative(2), small.filter(bool), small.filter(bool))
def test_the_real_form_for_c2_zero(outer, c1, c3):
    found = later(extremal.analyze(roots=[*outer, sum(outer) / 2], initial=[c1, 0, c3]))
    try:
        ratio = theory.equidistant_rest_ratio(outer, c1, c3)
    except InputError:
        ratio = 0
    rate = (outer[1] - outer[0]) / 2
    assert len(found) == (ratio > 0 and (ratio - 1) * rate > 0)
    assert all(point.time.overlaps(f"log({ratio})/({rate})") for point in found)


@given(negative, small, small.filter(bool))
def test_the_triple_root_form_for_c2_zero(root, c1, c3):
    assume(c3 + root**2 * c1)
    time = theory.triple_root_rest_time(root, c1, c3)
    found = later(extremal.analyze(roots=[root] * 3, initial=[c1, 0, c3]))
    assert all_agree([point.time for point in found], [time] if time > 0 else [])


@given(negative, frequencies, small, small.filter(bool))
@example(-1, 2, 1, -5)
def test_the_oscillating_form_for_c2_zero(alpha, omega, c1, c3):
    found = extremal.analyze(roots=[alpha, *pair(alpha, omega)], initial=[c1, 0, c3]).stationary
    closed = [t for k in range(4) for t in theory.oscillating_rest_times(alpha, omega, c1, c3, k)]
    assert all_agree([p.time for p in found[:5]], sorted(t for t in closed if t >= 0)[:5])


@settings(max_examples=60)
@given(
    st.lists(st.integers(-3, -1), min_size=3, max_size=3),
    st.sampled_from([-1, 1, 1, 2]),
    st.integers(-10, 1),
)
def test_positive_aperiodic_transients(roots, c1, c3):
    analysis = extremal.analyze(roots=roots, initial=[c1, 0, c3])
    assert theory.is_positive_aperiodic(roots, c1, c3) == (c1 > 0 and not later(analysis))


ratios = st.tuples(st.fractions(-3, 1, max_denominator=4).filter(bool), small)


@settings(max_examples=60)
@given(ratios)
@example((-1, 1))
@example((-1, -1))  # the triple root
@example((-4, 12))
@example((Fraction(-1, 4), Fraction(-15, 16)))
@example((Fraction(-1, 2), -2))  # z1 = z3
def test_domains(point):
    u, v = point
    b1, b2 = theory.cubic_parameters([u, 1, v])
    analysis = extremal.analyze([1, b1, b2, 1], [u, 1, v])
    assert any(agree(gone.root, 1 / Fraction(u)) for gone in analysis.cancelled)
    poles = extremal.residue(([1], [1, b1, b2, 1]))
    roots = theory.cubic_roots([u, 1, v])
    assert all(any(agree(z, p) for p in poles.p) for z in roots)
    reduced = theory.reduced_transform([u, 1, v])
    assert agree(extremal.analyze(reduced.den, num=reduced.num).at(1), analysis.at(1))
    found = bool(later(analysis))
    if any(p.re > 0 for p in poles.p):
        expected = Domain.UNSTABLE
    elif any(p.re == 0 for p in poles.p):
        expected = Domain.STABILITY_LIMIT
    elif any(p.im != 0 for p in poles.p):
        expected = Domain.OSCILLATING
    elif agree(*roots[1:]):
        expected = Domain.DOUBLE_WITH_EXTREMUM if found else Domain.DOUBLE_WITHOUT_EXTREMUM
    else:
        expected = Domain.REAL_WITH_EXTREMUM if found else Domain.REAL_WITHOUT_EXTREMUM
    assert theory.cubic_domain(u, v) is expected


@given(frequencies)
def test_the_stability_limit(b1):
    u, v = theory.stability_limit(b1)
    assert theory.cubic_parameters([u, 1, v]) == (b1, 1 / b1)
    assert extremal.analyze([1, b1, 1 / b1, 1], [u, 1, v]).stability == "marginal"


@given(frequencies, values(2), values(3))
def test_normalisation_only_rescales_time(scale, middle, initial):
    den = [2, *middle, 2 * scale**3]
    found = theory.normalize_cubic(den, initial)
    normal = extremal.analyze([1, found.b1, found.b2, 1], found.initial, until=0, effort=0.05)
    assert agree(normal.at(scale), extremal.analyze(den, initial, until=0, effort=0.05).at(1))
    assert theory.denormalize_cubic(*found) == (tuple(Fraction(a) / 2 for a in den), tuple(initial))


@given(ratios, frequencies, frequencies)
def test_the_compensator_has_the_cubic_that_was_asked_for(point, time_constant, damping):
    wanted = theory.cubic_parameters([point[0], 1, point[1]])
    assume(wanted.b1 > 0)
    gain, lead = theory.compensator_settings(point, time_constant, damping)
    num, den = theory.compensator_error(gain, lead, time_constant, damping)
    assert theory.normalize_cubic(den, [1, 1, 1])[1:3] == wanted
    assert theory.initial_values(den, num) == (1, 0, -gain * lead / time_constant**2)


@pytest.mark.parametrize("derivative", [0, 1])
@pytest.mark.parametrize("n", [2, 3, 4, 5])
@settings(max_examples=15)
@given(st.data())
def test_added_equation_ratios_solve_the_equations(n, derivative, data):
    roots, initial = data.draw(distinct_negative(n)), data.draw(values(n).filter(all))
    varied = data.draw(st.sampled_from(list(combinations(range(1, n + 1), n - 2))))
    try:
        waves = [*theory.added_equation_ratios(roots, initial, varied, derivative), 1]
    except InputError:
        assume(False)
    for start in [initial, *([int(i == k) for i in range(1, n + 1)] for k in varied)]:
        modes = extremal.analyze(roots=roots, initial=start, until=0).modes
        terms = [(m.root.re.to_fraction(), m.coefficients[0].re.to_fraction()) for m in modes]
        assert sum(a * s**derivative * waves[roots.index(s)] for s, a in terms) == 0


@pytest.mark.parametrize(
    ("initial", "varied", "ratios", "reason"),
    [
        ([0, 1, 5], 3, (3, Fraction(3, 2)), "the times differ"),  # G2009 (20), (21)
        ([1, 0, 5], 3, (1, 1), None),
        ([0, 5, 1], 2, (3, Fraction(3, 2)), "the times differ"),
        ([1, 5, 0], 2, (Fraction(1, 3), Fraction(2, 3)), "the times differ"),  # (24), (25)
        ([5, 1, 0], 1, (Fraction(1, 3), Fraction(2, 3)), "the times differ"),
        ([5, 0, 1], 1, (1, 1), None),
        (
            [1, "-3/2", 0],
            3,
            (-1, Fraction(1, 2)),
            "a time would be the logarithm of a number that is not positive",
        ),
    ],
)
def test_the_special_cases_of_the_three_variants(initial, varied, ratios, reason):
    found = theory.added_equation_times([-1, -2, -3], initial, [varied])
    assert (found.ratios, found.reason) == (ratios, reason)
    assert found.time == (None if reason else 0)


def test_equal_times_give_a_real_stationary_point():
    initial = [1, -4, 10]
    found = theory.added_equation_times([-1, -2, -3], initial, [3])
    assert found.ratios == (9, 3) and "log(3)" in found.time
    points = extremal.analyze(roots=[-1, -2, -3], initial=initial).stationary
    assert any(agree(point.time, found.time) for point in points)
    nearly = theory.added_equation_times([-1, -2, -3], [1, "-4+1e-100", 10], [3])
    assert nearly.reason == "the times differ"


def test_a_negative_common_time_is_no_stationary_point():
    found = theory.added_equation_times([-1, -2], [1, "-1/2"], [])
    assert found.times[0] < 0 and (found.time, found.reason) == (None, "the time is negative")
