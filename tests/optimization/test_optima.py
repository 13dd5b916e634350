"""Optima whose values are known in closed form or from the papers' example."""

import pickle
from fractions import Fraction

import pytest
from oracle import holds, mp, pinned

import extremal
from extremal import optimize
from extremal.optimization import problem
from extremal.optimization.search import bounding

COMPENSATOR = "K*(1+T2*s)/(0.01*s^3+0.15*s^2+(1+K*T2)*s+K)"
DAMPED = "1/(s^2+2*z*s+1)"
slow = pytest.mark.slow


def overshoot(damping):
    z = mp.mpf(damping)
    return 100 * mp.exp(-mp.pi * z / mp.sqrt(1 - z * z))


def damping_for(percent):
    log = mp.log(mp.mpf(percent) / 100)
    return -log / mp.hypot(mp.pi, log)


def certified(*arguments, digits=6, **options):
    result = optimize(*arguments, digits=digits, **options)
    assert result.status == "certified", result.reasons
    return result


def test_the_compensator_beats_its_published_lead():
    best = certified(COMPENSATOR, {"K": 10, "T2": "0.1..0.5"}, minimize="Overshoot", digits=9)
    published = certified(COMPENSATOR, {"K": 10, "T2": "0.15"}, minimize="Overshoot")
    assert holds(best.value, "12.9602489", slack="1e-8")
    assert float(best.at["T2"]) == pytest.approx(0.191942, abs=1e-5)
    assert holds(published.value, "13.872", slack="1e-5")
    assert best.stable and best.feasible


@pytest.mark.parametrize("digits", [1, 6, 30, 100])
def test_an_optimum_inside_the_range_has_the_digits_asked_for(digits):
    system = "1/(s^2+(1+(p-1/3)^2)*s+1)"
    worst = certified(system, ["p=0..1"], maximize="Overshoot", digits=digits)
    assert pinned(worst.value, overshoot("0.5"))


def test_the_worst_case_of_a_filter_within_tolerances():
    parts = ["R=100+-5%", "L=0.01±10%", "C=1e-6+-1e-7"]
    worst = certified("1/(L*C*s^2+R*C*s+1)", parts, maximize="Overshoot", digits=30)
    assert pinned(worst.value, overshoot(95 * mp.sqrt(mp.mpf("0.9e-6") / mp.mpf("0.011")) / 2))
    assert [Fraction(x) for x in worst.at.values()] == [95, Fraction("0.011"), Fraction("9e-7")]


@pytest.mark.parametrize(
    ("coefficient", "goal", "damping"),
    [
        ("1.5-1/(1+1e12*(p-0.7312345)^2)", "maximize", "0.25"),
        ("0.5+1/(1+1e8*(p-1/3)^2)", "minimize", "0.75"),
        # Off this needle the overshoot is positive, but below 1e-3000.
        ("2-1/(1+1e10*(p-0.123456)^2)", "maximize", "0.5"),
        ("3-2/(1+1e10*(p-pi/7)^2)", "maximize", "0.5"),
        pytest.param("1+1e6*(p-0.3137)^2", "maximize", "0.5", marks=slow),
    ],
)
def test_a_needle_is_found(coefficient, goal, damping):
    result = certified(f"1/(s^2+({coefficient})*s+1)", {"p": (0, 1)}, **{goal: "Overshoot"})
    assert pinned(result.value, overshoot(damping))


def test_the_deeper_of_two_nearly_equal_wells_is_chosen():
    system = "1/(s^2+(1+(p^2-1)^2+1e-4*(p+1)^2)*s+1)"
    worst = certified(system, {"p": "-1.5..2"}, maximize="Overshoot")
    assert pinned(worst.value, overshoot("0.5"))
    assert float(worst.at["p"]) == pytest.approx(-1, abs=1e-3)


@pytest.mark.parametrize(
    ("span", "goal", "damping"),
    [
        ("0.5..2", "maximize", "0.5"),
        ("0.99..2", "maximize", "0.99"),
        ("0.2..0.999", "minimize", "0.999"),
        ("1e-6..0.5", "maximize", "1e-6"),
        ("sqrt(1/8)..1", "maximize", mp.sqrt(0.125)),
    ],
)
def test_damping_from_light_to_beyond_critical(span, goal, damping):
    assert pinned(certified(DAMPED, {"z": span}, **{goal: "Overshoot"}).value, overshoot(damping))


def test_zero_is_exact_as_a_minimum_and_enclosed_as_a_maximum():
    assert certified(DAMPED, {"z": "0.5..2"}, minimize="Overshoot").value == 0
    for name, span in [("Overshoot", "1..2"), ("Undershoot", "0.3..2")]:
        result = certified(DAMPED, {"z": span}, maximize=name)
        assert pinned(result.value, 0)
        assert result.boxes < 200


def test_a_faint_overshoot_gets_its_digits():
    worst = certified("1/(s^2+(1.9+(p-1/3)^2)*s+1)", "p=0.2..0.4", maximize="Overshoot")
    assert pinned(worst.value, overshoot("0.95"))


def test_a_constraint_the_same_way_as_the_objective_or_on_another_parameter():
    options = {"minimize": "Overshoot", "subject_to": "Overshoot<=30"}
    best = certified("1/(s^2+(1-(p-1/3)^2)*s+1)", "p=0..1", **options)
    assert pinned(best.value, overshoot("0.5"))
    best = certified(DAMPED, ["z=0.1..2", "q=0..1"], maximize="z", subject_to="z<=q")
    assert pinned(best.value, 1)


def test_the_enclosure_reaches_past_the_best_point():
    best = certified(DAMPED, "z=0.1..2", maximize="z", subject_to="z^2<=1/2", digits=2)
    assert holds(best.value, mp.sqrt(0.5))


def test_a_short_budget_does_not_prove_infeasibility():
    result = optimize(
        DAMPED, "z=0.2..2", minimize="z", subject_to="5<=Overshoot<=5.01", effort=1e-6
    )
    assert (result.status, result.feasible) == ("undecided", None)


def test_a_repeated_root_that_no_parameter_moves():
    worst = certified("(1-a*s)/(s+1)^3", {"a": "-1..1"}, maximize="Undershoot")
    assert pinned(worst.value, 100 * (3 / mp.e - 1))


def test_an_optimum_at_the_first_instant():
    worst = certified("(1-(1-(a-0.7)^2)/(1+a^2)*s)/(s+1)", {"a": "0..1"}, maximize="Undershoot")
    a = mp.findroot(lambda a: (0.7 - a) * (1 + a * a) - a * (1 - (a - 0.7) ** 2), 0.4)
    assert holds(worst.value, 100 * (1 - (a - 0.7) ** 2) / (1 + a * a), slack="1e-14")


def test_a_parameter_that_has_no_effect_on_the_best_face():
    system = "(1.8+1.6*s)/((s^2+(0.6+0.4*b)*s+0.7+0.9*b)*(s+2.7-0.9*a*b))"
    worst = certified(system, ["a=0..1", "b=0..1"], maximize="Peak")
    assert worst.value.overlaps(extremal.step_info("(1.8+1.6*s)/((s^2+0.6*s+0.7)*(s+2.7))")["Peak"])
    assert worst.boxes < 200


def test_a_gain_that_passes_through_zero():
    worst = certified("(K-1)/(s^2+a*s+1)", {"K": "0..2", "a": "1..2"}, maximize="Overshoot")
    assert pinned(worst.value, overshoot("0.5"))


@pytest.mark.parametrize(
    ("goal", "name", "expected"),
    [
        ("maximize", "Peak", mp.exp(-mp.pi / mp.sqrt(27))),
        ("minimize", "Maximum", 1 / mp.e),
        ("minimize", "Minimum", -mp.exp(-4 * mp.pi / mp.sqrt(27))),
        ("maximize", "Minimum", 0),
        ("maximize", "FirstExtremalTime", 2 * mp.pi / mp.sqrt(27)),
        ("minimize", "FirstExtremalTime", 1),
    ],
)
def test_a_transient(goal, name, expected):
    result = certified(den="1,a,1", initial=[0, 1], params={"a": "1..2"}, **{goal: name})
    assert pinned(result.value, expected)


def test_parameters_in_the_initial_values():
    first = certified(
        den=[1, 6, 11, 6], initial="1,1,c", params="c=-3..5", minimize="FirstExtremalTime"
    )
    assert pinned(first.value, mp.log(1.5))


def test_a_time_that_is_infinite():
    latest = certified(DAMPED, {"z": "0.5..2"}, maximize="FirstExtremalTime")
    assert latest.value == float("inf")
    earliest = optimize(DAMPED, {"z": "1.5..2"}, minimize="FirstExtremalTime", effort=0.002)
    assert earliest.status == "undecided"
    assert float("inf") in earliest.value
    assert "no extremum" in earliest.reasons[0]


@pytest.mark.parametrize(
    ("limit", "gain"), [("Overshoot<=5%", 1 / (4 * damping_for(5) ** 2)), ("Overshoot<=0", 0.25)]
)
def test_the_largest_gain_within_an_overshoot(limit, gain):
    best = certified("1/(s^2+s)", "K=0.1..4", controller="K", maximize="K", subject_to=limit)
    assert pinned(best.value, gain)


def test_constraints_from_below_and_on_formulas():
    result = certified(DAMPED, "z=0.2..2", maximize="z", subject_to="5<=Overshoot<=50")
    assert pinned(result.value, damping_for(5))
    result = certified(DAMPED, "z=0.2..2", minimize="Overshoot", subject_to=["z^2<=1/2"])
    assert pinned(result.value, 100 * mp.exp(-mp.pi))


@pytest.mark.parametrize(("goal", "limit"), [("maximize", "<=30"), ("minimize", ">=30")])
def test_a_constraint_on_the_objective_itself(goal, limit):
    options = {goal: "Overshoot", "subject_to": f"Overshoot{limit}"}
    result = certified("(b*s+1)/(s^2+a*s+1)", ["a=0.5..2", "b=0..1"], **options)
    assert pinned(result.value, 30)
    assert result.boxes < 200


def test_the_least_settling_time_lies_where_the_overshoot_meets_the_band():
    best = certified(DAMPED, "z=0.3..2", minimize="SettlingTime", settling_threshold="0.05")
    z = damping_for(5)
    w = mp.sqrt(1 - z * z)
    time = mp.findroot(lambda t: mp.exp(-z * t) * mp.sin(w * t + mp.acos(z)) / w - 0.05, 2.9)
    assert holds(best.value, time, slack="1e-14")


def test_a_settling_constraint():
    best = certified("a/(s+a)", "a=0.1..9", minimize="a", subject_to="SettlingTime<=2", digits=12)
    assert pinned(best.value, mp.log(50) / 2)


@pytest.mark.parametrize(
    "limits",
    [["Overshoot<0"], ["SettlingTime<=3"], ["SettlingTime<=4", "Overshoot>=3"], ["z^2>=5"]],
)
def test_an_infeasible_specification_is_proved_so(limits):
    result = certified(DAMPED, "z=0.2..2", minimize="z", subject_to=limits)
    assert (result.feasible, result.value, result.at) == (False, None, None)
    assert result.reasons[-1].startswith("infeasible")


@pytest.mark.parametrize("coefficient", ["p-0.5", "1-1.01/(1+1e10*(p-0.3141)^2)", "(p-1/3)^2"])
def test_a_worst_case_gives_a_witness_of_instability(coefficient):
    system = f"1/(s^2+({coefficient})*s+1)"
    result = certified(system, "p=0..1", maximize="Overshoot")
    assert (result.stable, result.value) == (False, None)
    assert extremal.step(system.replace("p", f"({result.unstable_at['p']})")).stability != "stable"


def test_stability_lost_only_at_an_irrational_point_is_left_open():
    result = optimize("1/(s^2+(p^2-2)^2*s+1)", "p=1..2", maximize="Overshoot", effort=0.002)
    assert (result.status, result.stable) == ("undecided", None)
    assert 100 in result.value


def test_a_design_leaves_the_unstable_part_out():
    result = certified("1/(s+1)^3", "K=0.1..20", controller="K", maximize="K")
    assert pinned(result.value, 8)
    assert Fraction(result.at["K"]) < 8 <= Fraction(result.unstable_at["K"])
    assert pinned(certified(DAMPED, "z=-1..0.5", minimize="Overshoot").value, overshoot("0.5"))
    assert certified(DAMPED, "z=-1..0", minimize="Overshoot").feasible is False


def test_a_short_budget_is_wide_and_true():
    system, widths = "1/(s^2+(1.5-1/(1+1e4*(p-0.7312)^2))*s+1)", []
    for effort in (1e-6, 1e-3, 4e-3, 1):
        result = optimize(system, "p=0..1", maximize="Overshoot", digits=6, effort=effort)
        assert holds(result.value, overshoot("0.25"))
        assert result.status == ("certified" if effort == 1 else "undecided")
        widths.append(result.value.hi - result.value.lo)
    assert widths == sorted(widths, reverse=True)


@pytest.mark.parametrize("steps", [1, 3, 10, 20])
def test_an_interrupt_in_the_middle_of_a_step_is_wide_and_true(monkeypatch, steps):
    contract_box, calls = bounding.contract_box, iter(range(1, 10**6))

    def interrupted(constraints, objective, count):
        if objective is not None and next(calls) == steps:
            raise KeyboardInterrupt
        return contract_box(constraints, objective, count)

    monkeypatch.setattr(bounding, "contract_box", interrupted)
    result = optimize(
        "1/(s^2+(2-1/(1+50*(p-1/3)^2))*s+1)", "p=0..1", maximize="Overshoot", digits=30
    )
    assert result.status == "undecided"
    assert "interrupted" in result.reasons[0]
    assert holds(result.value, overshoot("0.5"))


def test_an_interrupt_before_the_search(monkeypatch):
    def interrupted(self):
        raise KeyboardInterrupt

    monkeypatch.setattr(problem.OptimizationProblem, "instability", interrupted)
    result = optimize(DAMPED, "z=0.5..1", maximize="Overshoot")
    assert (result.status, result.stable) == ("undecided", None)
    assert holds(result.value, overshoot("0.5"))


def test_every_reported_enclosure_holds_the_optimum():
    seen = []
    system = "1/(s^2+(2-1/(1+1e4*(p-1/3)^2))*s+1)"
    certified(system, "p=0..1", maximize="Overshoot", progress=lambda *x: seen.append(x))
    assert all(0 <= spent <= 1 and holds(value, overshoot("0.5")) for spent, value in seen)
    assert seen[-1][1].is_tight() and not seen[0][1].is_tight()


def test_a_result_can_be_pickled():
    result = certified(DAMPED, "z=0.5..1", maximize="Overshoot")
    assert pickle.loads(pickle.dumps(result)).to_json() == result.to_json()


@slow
@pytest.mark.parametrize(
    ("system", "params", "damping"),
    [
        ("1/(m*s^2+c*s+k)", "m=1..2 c=0.5..5 k=1..4", 1 / mp.sqrt(128)),
        ("1/(s^2+(1+(p-q)^2)*s+1)", "p=0..1 q=0..1", "0.5"),
        ("1/(s^2+(1+(p-0.3)^2+(q-0.6)^2+r^2)*s+1)", "p=0..1 q=0..1 r=-1..0.7", "0.5"),
        ("1/(a*b*c*d*s^2+(a+b)*d*s+1)", "a=1+-5% b=1+-5% c=2+-10% d=1+-10%", 3 / mp.sqrt(22)),
    ],
)
def test_several_parameters(system, params, damping):
    assert pinned(certified(system, params.split(), maximize="Overshoot").value, overshoot(damping))
