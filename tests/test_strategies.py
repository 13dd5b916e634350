import math
from fractions import Fraction
from itertools import combinations

import pytest
from flint import fmpq, fmpq_poly
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from extremal import InputError, step_info, strategies
from extremal.reference import TASKS, solve

choices = st.sampled_from([True, False])


def polynomial(coefficients):
    return fmpq_poly([fmpq(*c.as_integer_ratio()) for c in reversed(coefficients)])


def roots_of(coefficients):
    return [complex(root) for root, _ in polynomial(coefficients).complex_roots()]


@settings(max_examples=150)
@given(st.data(), choices, choices, choices, choices, choices)
def test_each_option_holds_of_the_polynomial(data, stable, repeated, clustered, stiff, binary64):
    options = {"stable": stable, "repeated": repeated, "clustered": clustered, "stiff": stiff}
    den = data.draw(strategies.denominators(min_order=2, binary64=binary64, **options))
    roots, exact = roots_of(den), polynomial(den)
    sizes = [abs(root) for root in roots if root]
    assert 2 <= len(den) - 1 <= 6
    assert {type(c) for c in den} == {float if binary64 else Fraction}
    assert options == {
        "stable": all(root.real < -1e-9 for root in roots),
        "repeated": exact.gcd(exact.derivative()).degree() > 0,
        "clustered": any(abs(a - b) < abs(a) / 100 for a, b in combinations(roots, 2)),
        "stiff": bool(sizes) and max(sizes) >= 1000 * min(sizes),
    }


@settings(max_examples=120)
@given(st.data(), choices, choices, choices, choices, choices)
def test_each_option_holds_in_z(data, stable, repeated, clustered, stiff, binary64):
    options = {"stable": stable, "repeated": repeated, "clustered": clustered, "stiff": stiff}
    system = data.draw(strategies.discrete_systems(binary64=binary64, **options))
    roots, exact = roots_of(system.den), polynomial(system.den)
    assert {type(c) for c in (*system.den, system.dt)} == {float if binary64 else Fraction}
    assert options == {
        "stable": all(abs(root) < 1 - 1e-12 for root in roots),
        "repeated": exact.gcd(exact.derivative()).degree() > 0,
        "clustered": any(abs(a - b) < abs(a) / 100 for a, b in combinations(roots, 2)),
        "stiff": any(not root.imag and 0.999 < root.real < 1 for root in roots),
    }


def test_the_simplest_systems_with_a_time_are_read_with_it():
    shrinking = settings(phases=[Phase.generate, Phase.shrink])
    sampled = find(strategies.discrete_systems(), lambda x: x.dt == 2, settings=shrinking)
    assert sampled == ([1], [1, -0.5], 2)
    assert step_info(sampled)["SettlingTime"] == 12
    delayed = find(strategies.delayed_systems(), bool, settings=shrinking)
    assert delayed == ([1], [1, 1], 1)
    assert float(step_info(delayed)["SettlingTime"]) == pytest.approx(1 + math.log(50))


@given(strategies.systems(nearly_cancelling=True, strictly_proper=True))
def test_a_zero_nearly_cancels_a_pole(system):
    assert len(system.num) < len(system.den)
    gaps = [abs(z - p) / abs(p) for z in roots_of(system.num) for p in roots_of(system.den)]
    assert any(0 < gap < 0.01 for gap in gaps)


@given(strategies.systems(strictly_proper=False, min_order=10, max_order=10))
def test_feedthrough_at_the_highest_order(system):
    assert len(system.num) == len(system.den) == 11
    assert system.num[0]


@given(strategies.transients(stable=None, binary64=False))
def test_a_transient_has_one_start_for_each_order(transient):
    assert len(transient.initial) == len(transient.den) - 1
    assert any(transient.initial)


def test_a_failure_shrinks_to_a_simple_system():
    shrinking = settings(phases=[Phase.generate, Phase.shrink])
    found = find(strategies.systems(), lambda system: len(system.den) > 3, settings=shrinking)
    assert found in (([1], [1, 6, 11, 6]), ([1], [1, 3, 3, 1]), ([1], [1, 3, 4, 2]))


@pytest.mark.parametrize(
    "options",
    [
        {"min_order": 0},
        {"min_order": 4, "max_order": 3},
        {"max_order": 11},
        {"max_order": 2, "repeated": True, "stiff": True},
        {"max_order": 1, "nearly_cancelling": True, "strictly_proper": True},
    ],
)
def test_options_that_no_system_meets_are_refused(options):
    with pytest.raises(InputError, match="max_order"):
        strategies.systems(**options)


@pytest.mark.parametrize("binary64", [True, False])
@pytest.mark.parametrize("task", TASKS[3:])
@settings(max_examples=8)
@given(st.data())
def test_the_formulas_take_their_drawn_problems(task, binary64, data):
    problem = data.draw(strategies.problems(task, max_order=4, binary64=binary64))
    assert solve(problem, digits=5)["status"] == "certified"


def test_a_formula_refuses_options_that_break_its_hypotheses():
    with pytest.raises(InputError, match="repeated: must be False"):
        strategies.problems("amplitudes", repeated=True)
