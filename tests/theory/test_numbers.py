"""What goes into a formula, and what comes out."""

import json
import pickle
import subprocess
import sys
from fractions import Fraction

import pytest
from flint import acb, arb, ctx, fmpq
from hypothesis import given
from hypothesis import strategies as st
from theory.helpers import distinct_negative, pair, parts, values

from extremal import ComplexEnclosure, Enclosure, InputError, UndecidedError, theory
from extremal.theory.formula import mapped


@pytest.mark.parametrize(
    "half", [0.5, "1/2", "0.5", Fraction(1, 2), fmpq(1, 2), arb(0.5), acb(0.5), "sqrt(2)^2/4"]
)
def test_every_exact_form_gives_a_fraction(half):
    result = theory.optimal_time([1, 3, half])
    assert isinstance(result, Fraction) and result == 6


def test_a_float_is_binary_unless_asked():
    assert theory.optimal_time([1, 0.1, 1]) == Fraction(0.1)
    assert theory.optimal_time([1, 0.1, 1], floats="decimal") == Fraction(1, 10)


def test_results_are_real_where_that_is_proved():
    found = theory.modal_coefficients("-sqrt(2), -1+j, -1-j", [1, 0, 0], digits=200)
    assert [type(a) for a in found] == [Enclosure, ComplexEnclosure, ComplexEnclosure]
    assert found[0].digits == 200 and found[0].is_tight() and "1+sqrt(2)/2" in found[0]


def test_cancellation_is_made_up_for():
    found = theory.transient([-1, "-1-1e-400"], [1, -2], 2, derivative=1)
    assert found.is_tight() and not found.overlaps(0) and abs(found.hi) < Fraction(1, 10**390)


def flat(result):
    leaves = []
    mapped(result, leaves.append)
    return [x for leaf in leaves if not isinstance(leaf, str | bool | None) for x in parts(leaf)]


@given(st.data())
@pytest.mark.parametrize(
    "compute",
    [
        lambda roots, c: theory.vandermonde_inverse(roots),
        theory.modal_coefficients,
        lambda roots, c: theory.transient(roots, c, 2, derivative=1),
        lambda roots, c: theory.resultant([1, *roots], c),
        lambda roots, c: theory.dn_value([1, *roots], c),
        lambda roots, c: theory.time_determinant(roots[:1], roots[1:2], roots[2:], c, 2),
    ],
)
def test_balls_enclose_the_result_at_each_of_their_points(compute, data):
    roots, initial = data.draw(distinct_negative(3)), data.draw(values(3))
    balls = [arb(float(x), 1e-9) for x in roots + initial]
    moved = [
        x + data.draw(st.sampled_from([-1, 0, 1])) * Fraction(9, 10**10) for x in roots + initial
    ]
    wide, exact = flat(compute(balls[:3], balls[3:])), flat(compute(moved[:3], moved[3:]))
    for outer, inner in zip(wide, exact, strict=True):
        assert inner in outer if isinstance(outer, Enclosure) else inner == outer
        assert (
            outer == 0
            or not isinstance(outer, Enclosure)
            or outer.hi - outer.lo < 1 + abs(outer.hi) / 1000
        )


@pytest.mark.parametrize("derivative", [0, 2])
@pytest.mark.parametrize("gap", [0, Fraction(1, 10**13)])
def test_overlapping_balls_may_be_one_root_or_two(gap, derivative):
    ball, upper = arb(-1, 1e-12), acb(arb(-1, 1e-12), 2)
    real = theory.basis_responses([ball, -3, ball], 2, derivative)
    paired = theory.basis_responses([upper, upper.conjugate()] * 2, 2, derivative)
    exact = theory.basis_responses([-1, -3, gap - 1], 2, derivative)
    exact += theory.basis_responses(pair(-1, 2) + pair(gap - 1, 2), 2, derivative)
    for inner, outer in zip(exact, [*real, *(z.re for z in paired)], strict=True):
        assert inner in outer and outer.hi - outer.lo < 1e-6


def test_closed_forms_take_balls():
    for a2 in (11, 20):
        exact = theory.equidistant_extrema(6, a2, [1, 0, 3]).points
        wide = theory.equidistant_extrema(arb(6, 1e-12), a2, [1, 0, arb(3, 1e-12)]).points
        assert len(wide) == 2 and wide[0].time == 0
        assert exact[1].time in wide[1].time and exact[1].value in wide[1].value


def test_roots_of_dn_take_balls():
    exact = theory.dn_positive_roots([1, 10, 35, 50, 24], [1, 1, -11, 3])
    wide = theory.dn_positive_roots([1, 10, 35, 50, arb(24, 1e-12)], [1, 1, -11, 3])
    assert len(exact) == 2 and all(
        a in b and b.hi - b.lo < 1e-9 for a, b in zip(exact, wide, strict=True)
    )


def test_results_can_be_fed_back():
    den = theory.characteristic_polynomial(theory.published_roots("r,p", digits=50))
    time = theory.optimal_time(den)
    assert parts(time)[0].overlaps("1+sqrt(2)") and parts(time)[1].overlaps(0)


def test_balls_never_decide_what_they_leave_open():
    near = arb(-1, 1e-6)
    with pytest.raises(UndecidedError, match="a root is repeated"):
        theory.vandermonde_inverse([near, near])
    with pytest.raises(UndecidedError):
        theory.vanishing_modes([near, -2], [1, -1])
    with pytest.raises(UndecidedError):
        theory.cubic_domain(near, 1)


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("modal_coefficients", ([-1, "-sqrt(2)^2/2"], [1, 0]), "repeated"),
        ("modal_coefficients", ([-1, -2], [1]), "initial: 2 needed, not 1"),
        ("modal_coefficients", ([], []), "order must be 1"),
        ("modal_coefficients", ([-1, "x"], [1, 0]), "roots: 'x' is not a number"),
        ("modal_coefficients", ([-1, None], [1, 0]), "not an exact number"),
        ("modal_coefficients", ([-1, arb.nan()], [1, 0]), "finite"),
        ("vandermonde_inverse", (range(1000),), "limit"),
        ("real_modal_coefficients", ([], [-1], [0], [1, 0]), "repeated"),
        ("real_modal_coefficients", ([], [-1], [], [1, 0]), "omegas"),
        ("optimal_time", ([1, 1, 0],), "a_n = 0"),
        ("optimal_time", ([0, 1, 1],), "leading"),
        ("dn_positive_roots", ([1, 1, 1], [0, 0]), "every tau"),
        ("quotient_root", ([1, 3, 2], [0, 1]), "c1 is zero"),
        ("cubic_parameters", ([1, 0, 1],), "c2 is zero"),
        ("cubic_domain", (0, 1), "c1 is zero"),
        ("normalize_cubic", ([1, 1, 1, -1], [1, 1, 1]), "positive"),
        ("second_order_extrema", ([1, "j", 1], [1, 1]), "not real"),
        ("two_mode_coefficients", ([-1, 1], [1, 1], 1, 3), "apart"),
        ("two_mode_ratio", ([-1, -2], [1, -2]), "mode vanishes"),
        ("double_root_optimum", ([1, 1],), "opposite signs"),
        ("has_later_extremum", ([1, -2], [1, 1]), "negative"),
        ("added_equation_ratios", ([-1, -2, -3], [0, 0, 1], [3]), "dependent"),
        ("added_equation_ratios", ([-1, -2, -3], [1, -3, 1], [3]), "no solution"),
        ("added_equation_ratios", ([-1, -2, -3], [1, 1, 1], [1, 2]), "n - 2"),
        ("compensator_settings", ([-2, 9], 1, 1), "b1 <= 0"),
        ("required_sine", ([1, 2, 2], -1, 2), "not a root"),
        ("optimal_initial_values", ([-1] * 3, "1,?,?"), "don't determine"),
        ("optimal_initial_values", ([-1, -2, -3], "1,0,?"), "2 of them"),
        ("second_order_test", ([[1, 2]],), "square"),
    ],
)
def test_a_violated_hypothesis_is_named(name, arguments, message):
    with pytest.raises(InputError, match=message):
        getattr(theory, name)(*arguments)


class Dual:
    """a + b e with e^2 = 0: a scalar that the package knows nothing of."""

    def __init__(self, a, b=0):
        self.a, self.b = (a.a, a.b) if isinstance(a, Dual) else (fmpq(a), fmpq(b))

    def __add__(self, other):
        return Dual(self.a + Dual(other).a, self.b + Dual(other).b)

    def __mul__(self, other):
        return Dual(self.a * Dual(other).a, self.a * Dual(other).b + self.b * Dual(other).a)

    def __rtruediv__(self, other):
        return Dual(1 / self.a, -self.b / self.a**2) * other

    def __truediv__(self, other):
        return self * (1 / Dual(other))

    def __sub__(self, other):
        return self + other * -1

    def __rsub__(self, other):
        return self * -1 + other

    def is_zero(self):
        return self.a == 0

    __radd__, __rmul__ = __add__, __mul__


def test_symbolic_scalars_pass_through_and_confirm_the_matrix_d():
    found = theory.modal_coefficients([Dual(-1, 1), -2, -4], [1, 2, 5])
    column = [row[0] for row in theory.mode_matrices([-1, -2, -4], [], [], [1, 2, 5]).D]
    assert [Fraction(str(a.b)) for a in found] == column


def test_results_are_json_and_pickle():
    found = theory.equidistant_extrema(6, 11, [1, 0, 3], digits=5)
    stored = json.loads(json.dumps(theory.as_json(found)))
    assert stored["points"][0] == {
        "time": {"lo": "0", "hi": "0"},
        "value": {"lo": "1", "hi": "1"},
        "kind": "minimum",
    }
    assert pickle.loads(pickle.dumps(found)) == found
    assert pickle.loads(pickle.dumps(theory.resultant)) is theory.resultant


def test_the_precision_is_left_alone():
    before = ctx.prec
    theory.stationary_roots("r,p", digits=100)
    assert ctx.prec == before


def test_the_import_is_lazy():
    code = "import sys, extremal.theory; sys.exit('flint' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
