"""Step responses with dead time, against closed forms and the method of steps."""

import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from delay.by_steps import BySteps
from flint import arb, fmpq

import extremal
from extremal.analysis.findings import Findings
from extremal.analysis.step_channel import step_model
from extremal.budget import Budget
from extremal.numbers.precision import working_precision
from extremal.numbers.real import ball
from extremal.readers.system import read_system
from extremal.reference import solve
from extremal.workload import budget_for_order


def closed(loop, **options):
    result = extremal.step(loop, 20, controller="1", **options)
    assert result.status == "certified", result.reasons
    return result


def has(result, **values):
    found = result.metrics | result.integrals
    return all(Fraction(value) in found[name] for name, value in values.items())


def holds(enclosure, value):
    low, high = (Fraction(enclosure.to_json()[end]) for end in ("lo", "hi"))
    return low - Fraction(1, 10**28) <= Fraction(str(value)) <= high + Fraction(1, 10**28)


def listed(result):
    return [(p.kind.value, round(float(p.time), 4)) for p in result.stationary]


def model_of(text):
    system = read_system(text, "binary", None)
    return system, step_model(system, Findings(30, budget_for_order(4, 64, 30)))


def by_steps(system, number, **options):
    parts = (system.numerator, system.loop.numerator, system.denominator)
    lists = ([number(int(c.p)) / int(c.q) for c in part.coefficients] for part in parts)
    return BySteps(*lists, number(int(system.loop.delay.p)) / int(system.loop.delay.q), **options)


@pytest.mark.parametrize(
    "text",
    [
        "feedback(exp(-s/2)*(1+1/s)/(2*s+1), 1)",
        "feedback(exp(-s)*(s+1/8)/(4*s^2*(s^2+s+1)), 1)",
        "(s+3)/(s+1)^2*feedback(exp(-s)/(4*s*(s+1)), 1)",
        "1/(s^2+s+1)*feedback(1, exp(-s)*(s+2)/(4*s))",
        "feedback(exp(-s)*4/(s-1), 1)",  # unstable
        "feedback(exp(-s)*(2*s+1)/(s+1), 1)",  # it has no tail bound
        "feedback(1/(s+1), s^2*exp(-s)/2)",
    ],
)
def test_values_agree_with_the_method_of_steps(text):
    system, model = model_of(text)
    with mpmath.workdps(45), working_precision(128):
        y = by_steps(system, mpmath.mpf, steps=2, terms=40)
        for t in (0, 1, 4, 9, 27):
            if t < 4 or system.loop.numerator.degree <= system.denominator.degree:
                true = arb(str(y(mpmath.mpf(t) / 4)))
                assert abs(ball(model.at(system.delay + fmpq(t, 4)), 128) - true) < 1e-25


def test_a_pi_loop_to_thirty_digits():
    info = extremal.step_info("1/(2*s+1)", delay=0.5, controller="1+1/s")
    assert holds(info["RiseTime"], "1.537145840995381025263233177524392671")
    assert holds(info["SettlingTime"], "6.758456125314320216440087193332739948")
    assert holds(info["Overshoot"], "17.29037928079454005978561935575671272")
    assert holds(info["PeakTime"], "3.991353668632028894711858209352144292")
    assert info["Undershoot"].to_fraction() == 0


@pytest.mark.parametrize(
    "problem",
    [
        {"system": "tf(1, [2 1], 'InputDelay', 0.5)", "controller": "1+1/s"},
        {"system": "feedback(exp(-s/2)*(s+1)/(s*(2*s+1)), 1)"},
        {"system": "exp(-s/4)/(2*s+1)", "delay": "0.25", "controller": "1+1/s"},
        {"num": "-1 -1", "den": "-2 -1 0", "delay": "0.5", "controller": "1"},
    ],
)
def test_every_way_to_write_a_loop(problem):
    result = solve({"task": "step", **problem}, 8)
    assert result["metrics"]["Overshoot"]["lo"].startswith("17.290379")
    assert solve(result["problem"]) == result


def test_the_response_of_an_integrator_is_a_spline_with_exact_ties():
    result = closed("exp(-s)/s", until=5.5)
    assert has(result, Peak="3/2", PeakTime=3, RiseTime="4/5")
    assert [kind for kind, _ in listed(result)] == ["maximum", "minimum"]


def test_a_zero_of_one_intervals_slope_in_the_next_interval_is_not_listed():
    # The parabola that y follows up to t = 3 peaks at 3.0101, and y itself at 3.0102.
    assert listed(closed("0.99*exp(-s)/s", until=4)) == [("maximum", 3.0102)]


def test_a_peak_on_a_multiple_of_the_delay():
    assert has(closed("exp(-s)*s/(s+1)^2"), PeakTime=2)


def test_the_overshoot_begins_at_a_gain_of_one_over_e():
    below, above = closed("0.3678*exp(-s)/s"), closed("0.369*exp(-s)/s")
    assert (below.overshoots, below.monotone, float(below.metrics["Overshoot"])) == (False, True, 0)
    assert (above.overshoots, above.monotone) == (True, False)
    assert 0 < float(above.metrics["Overshoot"]) < 1e-15


def test_a_double_root_leaves_a_true_bound_and_a_reason():
    result = extremal.step("exp(-1)*exp(-s)/s", 6, controller="1", effort=0.1)
    assert (result.status, result.overshoots) == ("undecided", None)
    assert "slowest" in result.reasons[0]
    overshoot = result.metrics["Overshoot"].to_json()
    assert float(overshoot["lo"]) == 0 < float(overshoot["hi"]) < 1e-12


def test_a_real_root_just_right_of_a_chain_of_roots_is_found():
    result = extremal.step("1/(2*s+1)*feedback(1, -3/16*exp(-3*s))", 10)
    assert (result.status, result.monotone) == ("certified", True)


def test_staircases():
    swinging, falling = closed("exp(-s)/2"), closed("-exp(-s)/2")
    assert has(swinging, Peak="1/2", PeakTime=1, SettlingMin="1/4", SettlingTime=6)
    assert has(falling, RiseTime=3, Overshoot=0, SettlingTime=6)
    assert (swinging.monotone, falling.monotone) == (False, True)


@pytest.mark.parametrize("loop", ["(s+3)/(4*s)", "(-s-3)/(-4*s)"])
def test_both_sides_of_a_jump_count(loop):
    assert listed(closed(f"exp(-s)*{loop}", until=3.5)) == [
        *(("maximum", 2), ("minimum", 2), ("maximum", 2.6667), ("minimum", 3), ("maximum", 3))
    ]


def test_a_level_that_is_passed_by_a_jump():
    # y is 1/4 + 3 (t - 1)/4 up to t = 2, where it falls from 1 to 15/16.
    result = closed("exp(-s)*(s+3)/(4*s)", rise_limits=["0.1", "0.97"])
    assert has(result, RiseTime="24/25", SettlingMin="15/16")
    # y falls steadily to -1, and at t = 2 it jumps from -0.46 to -0.62.
    result = closed("-exp(-s)*(0.4*s+0.5)/(s+1)", rise_limits=["0.1", "0.5"])
    assert has(result, RiseTime=1) and result.metrics["SettlingMax"].text(3) == "-0.623"


def test_the_error_of_a_loop_is_flat_for_one_delay():
    result = extremal.step("feedback(1, exp(-s)/s)", 10, until=3)
    assert (result.status, listed(result)) == ("certified", [("minimum", 3)])
    assert has(result, Peak=1, PeakTime=0)


def test_a_first_interval_that_is_not_flat():
    result = extremal.step("(s^2+100)/(s^2+s+100)*feedback(1, exp(-s)/(2*s))", 8, until=0.9)
    assert [kind for kind, _ in listed(result)] == ["minimum", "maximum", "minimum"]


def test_jumps_against_a_lasting_slope_are_all_listed():
    # Every other jump is downward.
    times = [time for _, time in listed(closed("exp(-s)*(4*s+1)/(16*s)", until=40))]
    assert times == [k // 2 * 2 for k in range(2, 42)]


def test_a_delay_outside_any_loop_only_moves_the_times():
    plain, late = (extremal.step("(1-s)/(s^2+s+1)", delay=d, integrals=True) for d in (0, 3))
    for name, value in plain.metrics.items():
        shift = 3 * (name in ("PeakTime", "SettlingTime"))
        assert float(late.metrics[name]) == pytest.approx(float(value) + shift, rel=1e-14)
    ise, iae, itae = map(float, plain.integrals.values())
    expected = [ise + 3, iae + 3, itae + 3 * iae + 4.5]
    assert list(map(float, late.integrals.values())) == pytest.approx(expected, rel=1e-14)


def test_a_delay_alone():
    result = extremal.step("exp(-2*s)", integrals=True)
    assert has(result, RiseTime=0, SettlingTime=2, PeakTime=2, ISE=2, ITAE=2)


def test_a_jump_from_rest_counts_against_monotonicity():
    assert extremal.step("(2*s+1)/(s+1)").monotone
    assert not extremal.step("(2*s+1)/(s+1)", delay=1).monotone


@pytest.mark.parametrize("gain", ["0.25", "1", "1.5"])
def test_ise_of_an_integrator(gain):
    with mpmath.workdps(40):
        k = mpmath.mpf(gain)
        true = (1 + mpmath.sin(k)) / (k * mpmath.cos(k))  # twice that for a delay of 1
        assert holds(closed(f"{gain}*exp(-2*s)/(2*s)").integrals["ISE"], true)


def test_ise_behind_a_filter():
    text = "1/(s+1)*feedback(1, exp(-s)/(2*s))"
    y, offsets = by_steps(model_of(text)[0], float, steps=1), (np.arange(500) + 0.5) / 500
    simulated = sum(np.mean(y.on_step(k, offsets) ** 2) for k in range(20))
    assert float(extremal.step(text, 8).integrals["ISE"]) == pytest.approx(simulated, rel=1e-6)


@pytest.mark.parametrize(
    ("loop", "iae", "itae"),
    [
        ("exp(-2*s)/(8*s)", 8, 48),  # e keeps its sign: the value and slope of its transform at 0
        ("exp(-s)/2", Fraction(2, 3), 1),  # |e| = 2^-k/3 from t = k on
    ],
)
def test_absolute_errors(loop, iae, itae):
    found = closed(loop, integrals=True).integrals
    assert holds(found["IAE"], iae) and holds(found["ITAE"], itae)


def test_absolute_errors_hold_when_the_budget_runs_out():
    _, model = model_of("feedback(0.9, exp(-s))")
    findings = Findings(30, Budget(256, 20_000))
    iae, itae = model.absolute_errors(findings)
    assert findings.status == "undecided" and Fraction(81, 19) in iae and 40.5 in itae


@pytest.mark.parametrize(
    ("text", "stability", "peak"),
    [
        ("feedback(2*exp(-s)/s, 1)", "unstable", "inf"),
        ("(s-2)/(s+1)*feedback(1, 2*exp(-s)/s)", "unstable", "inf"),
        ("feedback(-exp(-s)/(s+1), 1)", "marginal", "inf"),
        ("feedback(pi/2*exp(-s)/s, 1)", "marginal", None),
        # The output does not show the roots at +-j pi/2, nor that at log(2).
        ("(s^2+pi^2/4)/(s+1)^2*feedback(pi/2*exp(-s)/s, 1)", "marginal", None),
        ("(s-log(2))/(s+1)*feedback(-2*log(2)*exp(-s)/s, 1)", "unstable", None),
    ],
)
def test_loops_without_a_steady_state(text, stability, peak):
    result = extremal.step(text, 10)
    assert (result.stability, result.metrics["Overshoot"]) == (stability, None)
    assert (result.metrics["Peak"] and result.metrics["Peak"].text(3)) == peak


def test_a_cancelled_unstable_pole_is_reported():
    result = extremal.step("exp(-s)/(s-1)", 10, controller="(s-1)/(2*s)")
    assert result.stability == "stable" and "cancelled pole is unstable" in result.warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("feedback(exp(-s)/(s+1)+exp(-2*s)/(s+2), 1)", "several different delays"),
        ("feedback(feedback(exp(-s)/s, 1)*exp(-2*s), 1)", "a loop around a loop with dead time"),
        ("exp(2*s)/(s+1)", "cannot be negative"),
        ("feedback(exp(-s)*s, 1)", "improper"),
    ],
)
def test_refusals_name_their_cause(text, cause):
    with pytest.raises(extremal.InputError, match=cause):
        extremal.step(text)


@pytest.mark.parametrize(
    "loop",
    ["1.55*exp(-0.999*s)/s", "exp(-s/100)*(1+1/s)/(2*s+1)", "exp(-0.7*s)*(0.8*s+1)/(s+0.75)"],
)
def test_settling_after_many_delays(loop):
    system, _ = model_of(f"feedback({loop}, 1)")
    found = {name: float(x) for name, x in closed(loop).metrics.items()}
    y, final = by_steps(system, float, steps=1, terms=18), found["SteadyStateValue"]
    offsets, count = np.linspace(0, y.width, 201), int(1.2 * found["SettlingTime"] / y.width) + 9
    outside = [
        (k + 1) * y.width + u
        for k in range(count)
        for u in offsets[abs(y.on_step(k, offsets) / final - 1) >= 0.02][-1:]
    ]
    assert 0 <= found["SettlingTime"] - outside[-1] + 1e-9 < y.width / 200


def random_loop(seed):
    draw = random.Random(seed)

    def quarters(low, high):
        return draw.randint(low, high) / 4

    delay = quarters(1, 8)
    plant = draw.choice([f"1/({quarters(1, 9)}*s+1)", f"1/(s^2+{quarters(5, 12)}*s+1)", "1"])
    zero = draw.choice([1, 1, 1, -1]) * quarters(1, 3)
    loop = f"exp(-{delay}*s)*{plant}*({zero}*s+1)/({quarters(6, 14) * (delay + 1)}*s)"
    prefilter = draw.choice(["1", "-1", f"({quarters(-4, 9)}*s+2)/({quarters(1, 7)}*s+1)"])
    return f"{prefilter}*feedback({loop}, 1)"


@pytest.mark.parametrize(
    "seed", [*range(4), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(4, 40))]
)
def test_random_loops_agree_with_a_fine_simulation(seed):
    text = random_loop(seed)
    result, (system, _) = extremal.step(text, 8, integrals=True), model_of(text)
    assert result.status == "certified"
    found = {name: float(x) for name, x in (result.metrics | result.integrals).items()}
    final, delay = found["SteadyStateValue"], float(system.delay)
    y = by_steps(system, float, steps=int(4 * delay), terms=14)
    offsets, count = np.linspace(0, y.width, 101), int(4 * found["SettlingTime"] / y.width)
    t = np.r_[0, delay, *(delay + k * y.width + offsets for k in range(count))]
    z = np.r_[0, 0, *(y.on_step(k, offsets) for k in range(count))] / final
    error = abs(final * (z - 1))
    simulated = {
        "RiseTime": t[np.argmax(z >= 0.9)] - t[np.argmax(z >= 0.1)],
        "SettlingTime": t[abs(z - 1) >= 0.02][-1],
        "Overshoot": 100 * max(0, z.max() - 1),
        "Undershoot": -100 * z.min(),
        "ISE": (error[1:] ** 2 + error[:-1] ** 2) @ np.diff(t) / 2,
        "IAE": (error[1:] + error[:-1]) @ np.diff(t) / 2,
        "ITAE": ((error * t)[1:] + (error * t)[:-1]) @ np.diff(t) / 2,
    }
    assert {name: found[name] for name in simulated} == pytest.approx(simulated, 2e-4, 4e-3)
    if not 0 < found["Overshoot"] < 1e-6:  # which doubles can't see
        assert result.monotone == (np.diff(z).min() > -1e-12)
