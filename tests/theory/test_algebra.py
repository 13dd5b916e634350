"""The algebraic theorems for n = 2 to 5, each by a route of its own."""

from fractions import Fraction
from math import prod

import pytest
from flint import acb, acb_mat, fmpq, fmpq_mat
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from theory.helpers import (
    agree,
    all_agree,
    all_roots,
    any_roots,
    distinct_negative,
    distinct_roots,
    real_forms,
    times,
    values,
)

import extremal
from extremal import theory
from extremal.theory.matrices import determinant

orders = pytest.mark.parametrize("n", [2, 3, 4, 5])
few = settings(max_examples=12)


def matrix(rows):
    return fmpq_mat([[fmpq(x.numerator, x.denominator) for x in row] for row in rows])


def det(rows):
    return Fraction(str(matrix(rows).det()))


def balls(rows):
    def entry(x):
        return x.to_acb() if hasattr(x, "to_acb") else acb(fmpq(x.numerator, x.denominator))

    return acb_mat([[entry(x) for x in row] for row in rows])


@orders
@given(st.data())
def test_the_inverse_times_the_vandermonde_matrix_holds_the_identity(n, data):
    roots = data.draw(distinct_roots(n))
    unit = balls(theory.vandermonde_inverse(roots)) * balls(theory.vandermonde_matrix(roots))
    for i in range(n):
        assert all(unit[i, j].contains(int(i == j)) and unit[i, j].rad() < 1e-6 for j in range(n))


@orders
@given(st.data())
def test_real_roots_give_the_exact_inverse_and_determinant(n, data):
    roots = data.draw(distinct_negative(n))
    rows = theory.vandermonde_matrix(roots)
    assert matrix(theory.vandermonde_inverse(roots)) == matrix(rows).inv()
    assert theory.vandermonde_determinant(roots) == det(rows)


@orders
@given(st.data())
def test_symmetric_functions_of_all_roots_but_one(n, data):
    """G2009 (6), in its corrected form."""
    first, *rest = data.draw(values(n))
    a = theory.characteristic_polynomial([first, *rest])
    expected = [(-1) ** r * sum(a[r - i] * first**i for i in range(r + 1)) for r in range(n)]
    assert list(theory.symmetric_functions(rest)) == expected


@orders
@few
@given(st.data())
def test_modal_coefficients_are_the_engines(n, data):
    form, initial = data.draw(real_forms(n)), data.draw(values(n))
    roots = all_roots(form)
    analysis = extremal.analyze(roots=roots, initial=initial, until=0)
    places = theory.vandermonde_matrix(roots)[1]
    found = theory.modal_coefficients(roots, initial)
    for root, a, gone in zip(places, found, theory.vanishing_modes(roots, initial), strict=True):
        expected = [mode.coefficients[0] for mode in analysis.modes if agree(mode.root, root)]
        assert agree(a, (expected or [0])[0]) and gone == (not expected)
    real = theory.real_modal_coefficients(*form, initial)
    for term in analysis.real_form:
        if hasattr(term, "omega"):
            k = list(zip(*form[1:], strict=True)).index((term.alpha, term.omega))
            assert agree(term.B[0], real.B[k]) and agree(term.C[0], real.C[k])
        else:
            assert agree(term.A[0], real.A[form[0].index(term.s)])


@orders
@few
@given(st.data(), times, st.integers(0, 3))
def test_the_regrouped_transient_is_the_engines(n, data, t, derivative):
    roots, initial = data.draw(any_roots(n) | distinct_roots(n)), data.draw(values(n))
    expected = extremal.analyze(roots=roots, initial=initial, until=0).at(t, derivative)
    assert agree(theory.transient(roots, initial, t, derivative), expected)


@orders
@few
@given(st.data())
def test_repeated_root_coefficients_are_the_engines(n, data):
    initial = data.draw(values(n).filter(any))
    (mode,) = extremal.analyze(roots=["-3/2"] * n, initial=initial, until=0).modes
    expected = [*mode.coefficients, *[0] * (n - mode.multiplicity)]
    assert all_agree(theory.repeated_root_coefficients("-3/2", initial), expected)


@orders
@given(st.data(), st.booleans())
def test_the_resultant_is_zero_exactly_when_a_mode_vanishes(n, data, force):
    roots, weights = data.draw(distinct_negative(n)), data.draw(values(n))
    weights[0] *= not force
    initial = [sum(a * s**i for a, s in zip(weights, roots, strict=True)) for i in range(n)]
    den = [3 * a for a in theory.characteristic_polynomial(roots)]
    resultant = theory.resultant(den, initial)
    assert (resultant == 0) == (0 in weights)
    assert resultant == prod(theory.mode_numerators(roots, initial))
    assert list(theory.vanishing_modes(roots, initial)) == [a == 0 for a in weights]
    gone = [s for s, a in zip(roots, weights, strict=True) if a == 0]
    assert theory.common_factor(den, initial) == theory.characteristic_polynomial(gone)


def test_an_irrational_common_root_is_decided_exactly():
    den, roots = "1, 1+sqrt(2), sqrt(2)", "-1, -sqrt(2)"
    assert theory.resultant(den, "1, -sqrt(2)") == 0
    assert theory.vanishing_modes(roots, "1, -sqrt(2)") == (True, False)
    assert theory.vanishing_modes(roots, "1, -sqrt(2)+1e-200") == (False, False)


@orders
@few
@given(st.data(), times)
def test_the_transform_has_the_same_transient(n, data, t):
    den, initial = [2, *data.draw(values(n))], data.draw(values(n))
    num, monic = theory.laplace_transform(den, initial)
    assert list(theory.initial_values(monic, num)) == initial
    analysis = extremal.analyze(den=monic, num=num, until=0, at=[0], derivatives=n - 1, effort=0.05)
    assert all_agree(analysis.samples[0].values, initial)
    if initial[0]:
        assert theory.quotient_root(den, initial) == initial[1] / initial[0]


@orders
@given(st.data(), times)
def test_the_determinants_of_theorems_1_and_2(n, data, tau):
    system = (*data.draw(real_forms(n)), data.draw(values(n)))
    assert theory.value_determinant(*system, tau) == theory.value_condition(*system, tau)
    assert theory.time_determinant(*system, tau) == theory.time_condition(*system, tau)
    best = theory.optimal_time_of_roots(all_roots(system[:3]))
    assert best == theory.optimal_time(theory.characteristic_polynomial(all_roots(system[:3])))
    assert theory.time_determinant(*system, best) == 0


@orders
@few
@given(st.data())
def test_the_matrix_d_holds_the_derivatives(n, data):
    (real, alphas, omegas), initial = data.draw(real_forms(n)), data.draw(values(n))
    point, m = real + [x for both in zip(alphas, omegas, strict=True) for x in both], len(real)

    def coefficients(p):
        a, b, c = theory.real_modal_coefficients(p[:m], p[m::2], p[m + 1 :: 2], initial)
        return [*a, *(x for both in zip(b, c, strict=True) for x in both)]

    d, step = theory.mode_matrices(real, alphas, omegas, initial).D, Fraction(1, 10**30)
    for k in range(n):
        moved = coefficients([x + step * (j == k) for j, x in enumerate(point)])
        for row, after, before in zip(d, moved, coefficients(point), strict=True):
            assert abs((after - before) / step - row[k]) < 1e-15


@pytest.mark.parametrize("n", [1, 2, 3, 4, 5, 7])
@given(st.data(), times)
def test_dn_is_the_determinant_of_its_matrix(n, data, tau):
    den, initial = [2, *data.draw(values(n))], data.draw(values(n))
    assume(den[-1])
    value = det(theory.dn_matrix(den, initial, tau))
    assert theory.dn_value(den, initial, tau) == value
    weighted = sum(w * c for w, c in zip(theory.dn_weights(den, tau), initial, strict=True))
    assert weighted == value * (den[-1] / 2) ** (n - 1)


@given(values(4).filter(all))
def test_the_printed_weights(a):
    """GZ2014 (126), and (161) with a3^2."""
    a1, a2, a3, a4 = a
    assert theory.dn_weights([1, a1, a2, a3]) == (a2**2, a3 + a1 * a2, a2)
    second, third = a3**2 * a2 + a1 * a3 * a4 + 2 * a4**2, 2 * a3 * a4 + a1 * a3**2
    assert theory.dn_weights([1, *a]) == (a3**3, second, third, a3**2)


@orders
@few
@given(st.data())
def test_the_positive_roots_of_dn_are_all_found(n, data):
    roots, wanted = (
        data.draw(distinct_negative(n)),
        data.draw(values(n - 1).filter(lambda x: len(set(x)) == n - 1)),
    )
    assume(all(wanted))
    initial = theory.optimal_initial_values(roots, [1] + [None] * (n - 1), wanted, "dn")
    found = theory.dn_positive_roots(theory.characteristic_polynomial(roots), initial)
    assert list(found) == sorted(tau for tau in wanted if tau > 0)


@orders
@few
@given(st.data())
def test_hurwitz_determinants_decide_stability(n, data):
    den = [1, *data.draw(st.lists(st.integers(-1, 9), min_size=n, max_size=n))]
    analysis = extremal.analyze(den=den, num=[1], until=0, effort=0.05)
    assert all(x > 0 for x in theory.hurwitz_determinants(den)) == (analysis.stability == "stable")


@pytest.mark.parametrize("n", [3, 6, 11])
def test_determinants_of_irrational_matrices(n):
    from extremal.numbers.functions import sqrt
    from extremal.numbers.real import is_zero

    rows = [
        [fmpq((3 * i + 5 * j * j + i * j) % 7 + 9 * (i == j)) for j in range(n)] for i in range(n)
    ]
    scaled = [[x * sqrt(fmpq(2)) for x in rows[0]], *rows[1:]]
    assert is_zero(determinant(scaled) - sqrt(fmpq(2)) * fmpq_mat(rows).det())
    assert fmpq_mat(rows).det() != 0
