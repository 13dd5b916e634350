"""The published designs, and the roots at which tau really is stationary."""

import cmath
import math
from fractions import Fraction

import mpmath
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from theory.helpers import (
    agree,
    any_roots,
    distinct_roots,
    frequencies,
    negative,
    pair,
    parts,
    times,
    values,
)

import extremal
from extremal import InputError, UndecidedError, theory
from extremal.theory import Verdict

PROVED = [(p.pattern, k + 1) for p in theory.root_patterns() for k in range(p.branches)]
FIRST = [pattern for pattern, branch in PROVED if branch == 1]

# The right sides of GZ2014 (105), with its corrected denominator, (134), (137), (141) and (144).
PRINTED = {
    (1, 1): lambda a, w, A, W: (
        -2 * a * w * (3 * A + W) * (A**2 - 2 * A * W - W**2) / (A**2 + 3 * A * W + W**2)
    ),
    (2, 1): lambda a, w, A, W: (
        -4
        * a
        * w
        * (3 * A**2 - W**2)
        * (2 * A + W)
        * form(A, W, 3, -13, -17, -5)
        / form(A, W, 9, 48, 106, 92, 33, 4)
    ),
    (0, 2): lambda a, w, A, W: (
        -8 * a * w * (3 * A - W) * form(A, W, 3, -14, -1) / form(A, W, 9, 42, 1)
    ),
    (1, 2): lambda a, w, A, W: (
        -2
        * a
        * w
        * (A - W)
        * (W + 3 * A)
        * (W + 5 * A)
        * form(A, W, 3, -24, -13, -2)
        / form(A, W, 9, 63, 153, 82, 16, 1)
    ),
    (3, 1): lambda a, w, A, W: (
        -2
        * a
        * w
        * (5 * A + 3 * W)
        * form(A, W, 12, -93, -172, -72, 12, 9)
        * form(A, W, 12, -5, -22, -9)
        / (form(A, W, 4, 9, 18, 9) * form(A, W, 36, 189, 297, 208, 69, 9))
    ),
}


def form(x, y, *coefficients):
    return sum(c * x ** (len(coefficients) - 1 - k) * y**k for k, c in enumerate(coefficients))


@pytest.mark.parametrize("counts", PRINTED)
@settings(max_examples=10)
@given(negative, frequencies)
def test_one_formula_gives_every_printed_frequency_equation(counts, alpha, omega):
    den = theory.characteristic_polynomial([alpha] * counts[0] + pair(alpha, omega) * counts[1])
    printed = PRINTED[counts](alpha, omega, alpha**2, omega**2) / (alpha**2 + omega**2) ** 2
    assert theory.required_sine(den, alpha, omega) == printed


@pytest.mark.parametrize(
    ("pattern", "omega", "tau", "sine", "slope"),
    [
        ("p", "1", "1", 0.909297, -0.570796),
        ("r,p", "sqrt(sqrt(2)-1)", "1+sqrt(2)", 0.034038, -0.357324),
        ("r2,p", "3^(1/4)", "1+sqrt(3)", 0.788260, -0.652810),
        ("p2", "sqrt(3)", "1", -0.316947, 0),
        ("r,p2", "1", "3", -0.279415, -0.220179),
        ("r3,p", None, None, 0.206527, -0.474590),
    ],
)
def test_no_published_oscillatory_design_is_stationary(pattern, omega, tau, sine, slope):
    found = theory.design(pattern)
    frequency = found.roots[-2].im
    assert omega is None or (omega in frequency and tau in found.tau)
    sides = theory.frequency_equation(found.den, -1, frequency)
    assert abs(float(sides.right)) < 1e-25 and abs(float(sides.left) - sine) < 1e-6
    chart = found.sensitivity.roots
    gradient = zip(chart.parameters, chart.time.gradient, strict=True)
    by_omega = [float(g) for name, g in gradient if "omega" in name]  # each copy of a pair alone
    assert by_omega == pytest.approx([slope] * (1 + ("p2" in pattern)), abs=1e-6)
    assert chart.time.verdict is Verdict.NOT_STATIONARY and found.status == "certified"


@pytest.mark.parametrize("pattern", ["r2,p", "r3,p", "p3", "r4,p2"])
def test_design_frequencies_are_where_the_required_sine_changes_sign(pattern):
    found = [float(w) for w in theory.design_frequencies(pattern)]
    real, pairs = {"r2,p": (2, 1), "r3,p": (3, 1), "p3": (0, 3), "r4,p2": (4, 2)}[pattern]
    grid = [Fraction(k, 8) for k in range(1, 50)]
    dens = [theory.characteristic_polynomial([-1] * real + pair(-1, w) * pairs) for w in grid]
    signs = [theory.required_sine(den, -1, w) > 0 for den, w in zip(dens, grid, strict=True)]
    changes = [k for k in range(len(grid) - 1) if signs[k] != signs[k + 1]]
    assert changes and changes == [int(8 * w) - 1 for w in found if 1 / 8 < w < 49 / 8]


@given(frequencies)
def test_the_decay_is_recovered_from_the_coefficients(decay):
    den = [1, 3 * decay, f"(2+sqrt(2))*{decay**2}", f"sqrt(2)*{decay**3}"]
    assert theory.third_order_decay(den) == -decay
    assert all(a in b for a, b in zip(den, theory.design("r,p", decay=decay).den, strict=True))


@pytest.mark.parametrize("n", [3, 4, 5])
@settings(max_examples=8)
@given(st.data())
def test_optimal_initial_values_meet_both_conditions(n, data):
    roots = data.draw(any_roots(n) | distinct_roots(n))
    assume(len(set(roots)) > 1)
    initial = data.draw(st.permutations([1, "?", "?", *data.draw(values(n - 3))]))
    solved = theory.optimal_initial_values(roots, initial, digits=50)
    rounded = [c.to_fraction() if isinstance(c, extremal.Enclosure) else c for c in solved]
    den, size = theory.characteristic_polynomial(roots), max(map(abs, rounded))
    assert all(c == "?" or c == x for c, x in zip(initial, rounded, strict=True))
    slope = extremal.analyze(den, rounded, until=0).at(den[-2] / den[-1], 1)
    assert abs(slope) < 1e-40 * size and abs(theory.dn_value(den, rounded)) < 1e-40 * size


def test_two_times_can_be_prescribed():
    """GZ2014 Theorems 6 and 8."""
    roots = [-1, *pair(-1, 1) * 2]
    initial = [
        c.to_fraction() if k else c
        for k, c in enumerate(theory.optimal_initial_values(roots, "1,?,?,?,?", times=[3, 5]))
    ]
    points = extremal.analyze(roots=roots, initial=initial).stationary
    found = theory.dn_positive_roots([1, 5, 12, 16, 12, 4], initial)
    for tau in (3, 5):
        assert min(abs(p.time - tau) for p in points) < 1e-15 > min(abs(t - tau) for t in found)


@pytest.mark.parametrize("n", [2, 3, 4, 5])
@settings(max_examples=8)
@given(st.data(), times)
def test_residuals_are_slopes_of_the_engines_impulse_responses(n, data, tau):
    real = data.draw(negative)
    roots = [real, *data.draw(any_roots(n - 1))]
    expected = extremal.analyze(roots=[real, *roots], num=[1], until=0).at(tau, 1)
    assert agree(theory.stationarity_residuals(roots, tau)[0], expected)


def exact_roots(found):
    return [f"{parts(z)[0].to_fraction()}+({z.im.to_fraction()})*j" for z in found.roots]


@pytest.mark.parametrize(("pattern", "branch"), PROVED)
def test_stationary_designs_are_stationary_by_the_general_route(pattern, branch):
    """Rounded to 40 digits, the design has a gradient of that size and the same Hessian."""
    found = theory.design(pattern, stationary=True, branch=branch, tau=2, digits=40)
    assert found.status == "certified" and found.tau == 2 and 0 in found.D_at_tau
    assert abs(found.den[-2] / found.den[-1] - 2) < 1e-14
    given = {key: found.analysis.problem[key] for key in ("roots", "initial")}
    later = [p.time for p in found.analysis.stationary if p.time > 0]
    number = 1 + min(range(len(later)), key=lambda k: abs(later[k] - 2))
    rounded = theory.sensitivity(**given, extremum=number, digits=10).roots.time
    assert abs(later[number - 1].to_fraction() - 2) < 1e-35
    assert all(abs(g) < 1e-30 for g in rounded.gradient)
    claimed = found.sensitivity.roots.time
    for row, other in zip(rounded.hessian, claimed.hessian, strict=True):
        assert all(abs(a - b) < 1e-8 * (1e-15 + abs(b)) for a, b in zip(row, other, strict=True))
    assert claimed.verdict is (Verdict.SADDLE if "p" in pattern else Verdict.MINIMUM)


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("r,p", (-1.1069655663213, -5.0347441511639, 8.880230931385)),
        ("r2,p", (-2.1314240788044, -3.8592826090865, 10.501663932248)),
        ("r,p2", (-1.2167733069389, -6.6752858763075, 10.262413152845)),
        ("r3,p", (-3.1307865384316, -3.0981133717195, 11.77827831952)),
    ],
)
def test_the_first_branches(pattern, expected):
    roots = theory.stationary_roots(pattern).roots
    assert [float(x) for x in (roots[0], roots[-2].re, roots[-2].im)] == pytest.approx(
        expected, abs=1e-11
    )


def test_branches_are_different_solutions():
    for pattern in (p for p in FIRST if "p" in p):
        found = [theory.stationary_roots(pattern, branch=k).roots[0] for k in (1, 2, 3)]
        assert found[0] < found[1] < found[2]


def test_many_digits_agree_with_an_unproved_solver():
    def equations(s, alpha, omega):
        roots = [s, alpha + 1j * omega, alpha - 1j * omega]

        def slope(k):
            return mpmath.diff(lambda z: impulse_slope([*roots[:k], z, *roots[k + 1 :]]), roots[k])

        return [slope(0).real, slope(1).real, slope(1).imag]

    def impulse_slope(roots):
        return sum(
            z * mpmath.exp(z) / mpmath.fprod(z - w for w in roots if w is not z) for z in roots
        )

    real, upper, _ = theory.stationary_roots("r,p", digits=300).roots
    with mpmath.workdps(320):
        solved = mpmath.findroot(equations, (-1.107, -5.035, 8.88), maxsteps=40)
        for ours, theirs in zip((real, upper.re, upper.im), solved, strict=True):
            assert ours.is_tight() and abs(ours.to_mpmath() - theirs) < mpmath.mpf(10) ** -298


@pytest.mark.parametrize("pattern", ["r,p", "r,p,p"])
def test_the_closed_forms_hold_at_distinct_stationary_roots(pattern):
    found = theory.design(pattern, stationary=True)
    roots = [complex(z) for z in found.roots]
    required = [complex(x) for x in theory.stationary_exponentials(found.roots)]
    assert required == pytest.approx([cmath.exp(z - roots[-1]) for z in roots[:-1]])
    sides = theory.frequency_equation(found.den, found.roots[1].re, found.roots[1].im)
    assert sides.left.overlaps(sides.right) and sides.right.hi - sides.right.lo < 1e-20
    curvatures = [complex(x) for x in theory.stationary_curvatures(found.roots, found.initial)]
    hessian = found.sensitivity.roots.time.hessian
    expected = [curvatures[0].real, 2 * curvatures[1].real, -2 * curvatures[1].imag]
    assert [float(hessian[i][j]) for i, j in ((0, 0), (1, 1), (1, 2))] == pytest.approx(expected)


def test_the_double_angle_holds_at_third_order():
    upper = theory.stationary_roots("r,p").roots[1]
    angle = 2 * float(upper.im)
    found = theory.stationary_double_angle(upper.re, upper.im, 1)
    assert [float(x) for x in found] == pytest.approx([math.cos(angle), math.sin(angle)])


def test_a_guess_finds_solutions_beyond_the_list():
    fourth = theory.stationary_roots("r,p", tau=2, near="-0.5, -3.5+14j")
    assert abs(float(fourth.roots[1].im) - 28.0256 / 2) < 1e-3 and fourth.unique_within > 0
    seventh_order = theory.stationary_roots("r5,p", near="-5.1, -2.2+13.8j").roots
    assert abs(complex(theory.optimal_time_of_roots(seventh_order)) - 1) < 1e-14


@pytest.mark.parametrize(
    ("pattern", "near"),
    [("r,p", "-3, -3+0.1j"), ("p,p", "-2+5j, -3+11j"), ("p,p", "-2+5j, -2+5j"), ("p,p", None)],
)
def test_nothing_is_claimed_without_a_proof(pattern, near):
    with pytest.raises(UndecidedError):
        theory.stationary_roots(pattern, near=near)


def test_the_patterns_up_to_order_five():
    patterns = theory.root_patterns()
    assert [sum(p.order == n for p in patterns) for n in (2, 3, 4, 5)] == [3, 4, 9, 12]
    assert [p.pattern for p in patterns if p.existence == "none found"] == ["p,p"]
    for pattern in (p.pattern for p in patterns if p.existence == "impossible"):
        with pytest.raises(InputError, match="never"):
            theory.stationary_roots(pattern)


@pytest.mark.parametrize("stationary", [False, True])
def test_a_design_is_scaled_to_tau_or_to_the_slowest_decay(stationary):
    by_decay = theory.design("r3,p", stationary=stationary, decay="5/2")
    assert max(float(z.re) for z in by_decay.roots) == -2.5
    by_time = theory.design("r3,p", stationary=stationary, tau="pi")
    assert "pi" in by_time.tau
    for found in (by_decay, by_time):
        assert min(abs(p.time - found.tau) for p in found.analysis.stationary) < 1e-14
        assert abs(found.den[-2] / found.den[-1] - found.tau) < 1e-14
