"""The gain of a closed loop with dead time inside it, against dense sampling in floats."""

import math
import random

import numpy as np
import pytest
from flint import fmpq

from extremal import InputError, compat, frequency
from extremal.analysis.frequency.closed_loop import ClosedLoopResponse
from extremal.numbers.real import ball
from extremal.readers.system import read_system
from extremal.reference import solve
from extremal.workload import budget_for_order


def metrics(text):
    result = frequency(text, 12)
    assert result.status == "certified", result.reasons
    return {name: x and float(x) for name, x in result.metrics.items() if x is not None}


def sampled(formula, w):
    return abs(eval(formula.replace("^", "**"), {"s": 1j * w, "exp": np.exp}))


def compare(forward, path):
    found = metrics(f"feedback({forward}, {path})")
    formula, w = f"({forward})/(1+({forward})*({path}))", np.linspace(1e-9, 60, 120_001)
    gain = sampled(formula, w)
    assert gain.max() <= found["PeakGain"] * (1 + 1e-9)
    place = min(max(found["PeakFrequency"], 1e-9), 1e5) + np.linspace(0, 60, 2 + 10**5)
    reached = sampled(formula, place if place[0] == 1e5 else place[:1]).max()
    assert reached == pytest.approx(found["PeakGain"], rel=1e-5)
    if "Bandwidth" in found:
        below = w[gain <= gain[0] * 10**-0.15]
        assert found["Bandwidth"] == pytest.approx(min(below, default=math.inf), abs=1e-3)
    return found


@pytest.mark.parametrize(
    "seed", [*range(6), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(6, 30))]
)
def test_random_loops(seed):
    draw = random.Random(seed)
    a, b, c, delay = (draw.randint(1, 12) / 4 for _ in range(4))
    plant = draw.choice([f"1/({a}*s+1)", f"{4 * a}/(s^2+{b}*s+{4 * a})", f"1/(s-{a / 4})"])
    plant, controller = f"exp(-{delay}*s)*{plant}", f"{b / 3}" + draw.choice(["", f"+{c / 4}/s"])
    loop = f"{plant}*({controller})"
    compare(*[(loop, "1"), ("1", loop), (plant, controller)][seed % 3])


def test_the_peak_of_the_sensitivity_is_the_inverse_of_the_stability_margin():
    loop = "exp(-s)*(1+0.5/s)/(2*s+1)"
    peak, margin = metrics(f"feedback(1, {loop})")["PeakGain"], metrics(loop)["StabilityMargin"]
    assert peak * margin == pytest.approx(1, rel=1e-11)


def test_a_late_resonance_is_the_peak():
    loop = "exp(-s)/(s+1)*800/(s^2+0.4*s+1600)"
    for forward, path in ((loop, "1"), ("1", f"{loop}/2"), (f"s*{loop}", "1/(s+1)")):
        assert 39 < compare(forward, path)["PeakFrequency"] < 41


def test_the_ripple_of_a_biproper_loop_may_only_approach_its_peak():
    found = compare("exp(-s)*(2*s+1)/(4*s+4)", "1")
    assert (found["PeakGain"], found["PeakFrequency"]) == (1, math.inf)


def test_a_ripple_about_a_level_meets_it_for_ever():
    loop = ClosedLoopResponse(read_system("feedback(1, exp(-s)/s)"), budget_for_order(1, 64, 9))
    assert loop._last_meeting(fmpq(1), -1) is None
    # |S| <= w/(w - 1), which is 2 at w = 2.
    assert ball(loop._last_meeting(fmpq(4), -1), 64).contains(2)


def test_a_gain_that_stays_up_has_an_infinite_bandwidth():
    assert compare("1", "exp(-s)/(s+1)")["Bandwidth"] == math.inf


def test_a_bandwidth_that_only_the_ripple_reaches():
    assert compare("(s+1)/(s+1.25)", "exp(-s)*0.3*s^2/(s^2+s+100)")["Bandwidth"] < 12


def test_frequencies_at_which_the_delayed_term_vanishes():
    found = metrics("feedback(s^2/(s^2+s+1)^2, 0.01*exp(-s)*(s^2+1)^2/s^2)")
    assert (found["PeakGain"], found["PeakFrequency"]) == (1, 1)
    result = frequency("feedback(1/(s+1)^2, 0.01*exp(-s)*s*(s^2+9)/(s+1))", 12, drop=20)
    assert 3 in result.metrics["Bandwidth"]


def test_h2_of_an_integrator():
    # The impulse response is k times the step error, one delay later.
    k = 0.5
    expected = k * (1 + math.sin(k)) / (2 * math.cos(k))
    assert metrics("feedback(exp(-s)/(2*s), 1)")["H2"] ** 2 == pytest.approx(expected, rel=1e-11)
    assert metrics("feedback(1, exp(-s)/(2*s))")["H2"] == math.inf


def test_roots_on_the_axis_and_beyond():
    assert metrics("feedback(-exp(-s)/(s+1), 1)")["PeakGain"] == math.inf
    marginal, unstable = (frequency(f"feedback({k}*exp(-s)/s, 1)", 8) for k in ("pi/2", 2))
    assert (marginal.stability, marginal.status) == ("marginal", "undecided")
    assert marginal.metrics["PeakGain"] is None and "L-infinity" in unstable.warnings[0]


def test_the_problem_reads_back_as_the_closed_loop():
    result = frequency("feedback(exp(-s)/s, 1)", 8)
    assert solve(result.problem) == result.to_json()
    assert "give the open loop" in str(result) and "Closed loop" not in str(result)


def test_margins_need_the_open_loop():
    with pytest.raises(InputError, match="give the open loop"):
        compat.margin("feedback(exp(-s)/s, 1)")


def test_a_root_that_a_zero_cancels_is_no_pole():
    # s/((s + 2)(s + 1 - exp(-s))) is 1/4 at 0, and has no pole with Re s >= 0.
    result = frequency("feedback(1/(s+1), -exp(-s))*s/(s+2)")
    assert result.metrics["H2"] is None and result.status == "undecided"
    assert {"H2", "Bandwidth"} <= {reason.split(":")[0] for reason in result.reasons}
    assert metrics("feedback(1/(s+1), -exp(-s))/(s+2)")["H2"] == math.inf
