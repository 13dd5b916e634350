"""`frequency`, against closed forms and against dense sampling in floats."""

import json
import math
import pickle
import random

import mpmath
import numpy as np
import pytest
from flint import arb, fmpq
from hypothesis import given

from extremal import InputError, frequency, strategies
from extremal.analysis.frequency import axis
from extremal.analysis.frequency.delayed import Sinusoid
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import working_precision
from extremal.numbers.real import ball, deferred

INF = math.inf


def check(system, keywords=None, **expected):
    """A number must lie in its enclosure; a float need only be near it."""
    result = frequency(system, **(keywords or {}))
    assert result.status == "certified", result.reasons
    found = {
        **result.metrics,
        "closed_loop": result.closed_loop,
        "gains": result.gain_crossovers and [c.frequency for c in result.gain_crossovers],
        "phases": result.phase_crossovers and [c.frequency for c in result.phase_crossovers],
    }
    for name, value in expected.items():
        assert agrees(found[name], value), (name, found[name])
    return result


def agrees(found, value):
    if value is None or found is None or value in ("stable", "marginal", "unstable"):
        return found == value
    if isinstance(value, list):
        return len(found) == len(value) and all(map(agrees, found, value))
    if isinstance(value, float) and value != INF:
        return float(found) == pytest.approx(value, rel=1e-9)
    return value in found and found.is_tight()


def test_a_servo():
    check(
        "2/(s^3+3*s^2+2*s)",
        PeakGain=INF,
        PeakFrequency=0,
        Bandwidth=None,
        H2=INF,
        GainMargin=3,
        PhaseMargin=32.6130970477744,
        StabilityMargin=0.432467214086827,
        DelayMargin=math.radians(32.6130970477744) / 0.749368275822262,
        phases=["sqrt(2)"],
        closed_loop="stable",
    )


def test_a_resonance():
    check("1/(s^2+s+1)", PeakGain="2/sqrt(3)", PeakFrequency="sqrt(1/2)", H2="sqrt(1/2)")
    check("1/(s^2+s+1)", gains=[1], PhaseMargin=90, phases=[], GainMargin=INF, DelayMargin="pi/2")


def test_a_negative_gain():
    check("-3/(s^2+2*s+2)", Bandwidth=1.412535553613, phases=[0], GainMargin="2/3")
    check("-3/(s^2+2*s+2)", StabilityMargin="1/2", closed_loop="unstable", DelayMargin=None)


def test_ends_that_are_only_approached():
    check("(3*s+1)/(s+2)", PeakGain=3, PeakFrequency=INF, Bandwidth=INF, H2=INF, DelayMargin=0)
    check("(1-s)/(2*s+4)", phases=[], StabilityMargin="1/2")
    check("(s+10)/(s+1)", {"drop": 20}, Bandwidth=INF)
    check("s+1", PeakGain=INF, PeakFrequency=INF, closed_loop="stable")


def test_tangent_crossings():
    check("s/(s^2+s+4)", gains=[2], PhaseMargin=180, DelayMargin="pi/2")
    check("(1+1e-40)*s/(s^2+s+4)", gains=[2.0, 2.0])
    check("(1-1e-40)*s/(s^2+s+4)", gains=[], DelayMargin=INF)
    check("1/(s^5+s^4+2*s^3+3*s^2+s+1)", phases=[1], GainMargin=1)  # Im D = w (1 - w^2)^2
    check("(s^2+0.1*s+1)/(s^2+s+1)", {"drop": -20}, Bandwidth=1)


def test_poles_and_zeros_on_the_axis_are_no_crossovers():
    check("1/((s^2+4)*(s+1))", PeakGain=INF, PeakFrequency=2, phases=[])
    check("(s^2+4)/(s^2+s+4)", phases=[], PeakGain=1, PeakFrequency=0)
    check("8/(s+1)^3", closed_loop="marginal", GainMargin=1, PhaseMargin=0, StabilityMargin=0)


def test_whole_ranges():
    result = check("(1-s)/(1+s)", gains=None, PhaseMargin=0, closed_loop="unstable")
    assert "whole range" in result.reasons[0]
    check("1/s^2", phases=None, GainMargin=1, gains=[1], closed_loop="marginal")
    check("-2", phases=None, GainMargin="1/2", gains=[])
    check("2", phases=[], GainMargin=INF)
    check("-1", phases=None, gains=None, StabilityMargin=0, PhaseMargin=0, closed_loop="unstable")
    check("0", PeakGain=0, H2=0, StabilityMargin=1, closed_loop="stable")
    check("s^2/(s^4-2*s^2+1)", phases=None, GainMargin=4)


def test_the_margin_nearest_to_instability_is_chosen():
    check("20*(s+1)^2/(s^3*(0.05*s+1)^2)", GainMargin=1.6037607804992, closed_loop="stable")
    check("2*(s+1)^2/(s^3*(0.05*s+1)^2)", GainMargin=0.311767195007951)
    check("1/((s+1)*(s^2+2e-9*s+2))", PhaseMargin=-57.85329825682, PeakGain=204124145.23193)


def test_a_negative_phase_margin_needs_a_longer_delay():
    result = check("0.5*s^2/(s^2+0.1*s+1)", closed_loop="stable")
    first, second = result.gain_crossovers
    assert second.phase_margin < first.phase_margin < 0
    expected = math.radians(second.phase_margin + 360) / float(second.frequency)
    assert float(result.metrics["DelayMargin"]) == pytest.approx(expected)


def test_equal_peaks_give_the_lower_frequency():
    # Unchanged by s -> 1/s, so its peaks are at w and 1/w.
    result = check("s^2/(s^4+0.25*s^3+4.25*s^2+0.25*s+1)")
    assert result.metrics["PeakFrequency"] < 1


def test_a_tie_that_cannot_be_decided_keeps_both():
    same = [deferred(lambda _: arb(2).sqrt()) for _ in range(2)]
    assert axis.maximizers([fmpq(1), *same, fmpq(0)], 128) == [1, 2]
    assert ball(axis.largest([fmpq(1), fmpq(2)]), 64) == 2


def test_an_unstable_system_is_labelled():
    result = check("2/(s-1)", PeakGain=2, H2=INF, closed_loop="stable")
    assert "not an H-infinity norm" in result.warnings[0]
    assert "cancelled" in check("1/(s-1)", {"controller": "(s-1)/(s+1)"}, PeakGain=1).warnings[0]


def test_discrete_time():
    check("0.1/(z-0.9)", phases=["pi"], GainMargin=19, Bandwidth=0.1052077755329, H2="sqrt(1/19)")
    check("0.1/(z+0.9)", {"dt": "0.5"}, PeakGain=1, PeakFrequency="2*pi", gains=["2*pi"])
    check("0.5/(z+1)", PeakGain=INF, PeakFrequency="pi", phases=[], closed_loop="unstable")
    check("(11*z+9)/(20*z)", {"drop": 20}, Bandwidth="pi")
    check("2", {"dt": "0.25"}, DelayMargin="1/4", H2=2)


def test_a_held_servo():
    keywords = {"zoh": "0.05"}
    check("2/(s^3+3*s^2+2*s)", keywords, GainMargin=2.79278620146951, PhaseMargin=31.5415752789325)


def test_dead_time():
    crossovers = ["pi/2", "5*pi/2"]
    check("exp(-s)/s", {"until": 10}, phases=crossovers, PhaseMargin=90 - math.degrees(1))
    check("exp(-s)/s", GainMargin="pi/2", DelayMargin="pi/2-1", closed_loop="stable")
    check("exp(-s)/s", {"until": 1}, phases=[], GainMargin="pi/2")
    check("2*exp(-s)/(5*s+1)", StabilityMargin=0.733468280278094)
    check("10*exp(-s)/s", GainMargin="pi/4", closed_loop="unstable")
    check("-0.5*exp(-s)/(s+1)", phases=[0], GainMargin=2, StabilityMargin="1/2")
    check("exp(-s)", gains=None, GainMargin=1, PhaseMargin=0, StabilityMargin=0)
    check("0.5*exp(-s)", GainMargin=2, StabilityMargin="1/2", phases=["pi"])


def test_with_dead_time_a_late_resonance_or_the_limit_can_set_the_margins():
    result = check("8*exp(-s)/(s^2+4*s+256)")
    assert result.metrics["GainMargin"] == result.phase_crossovers[2].gain_margin
    check("exp(-s)*(s+1)/(2*s+8)", GainMargin=2, StabilityMargin="1/2")
    notch = check("3*exp(-s)*(s^2+8*s+256)/(s^2+16*s+256)")
    assert notch.metrics["GainMargin"] > 0.5


def test_with_dead_time_a_zero_on_the_axis_can_be_the_nearest_point():
    check("50*exp(-1.5*s)*(s^2+4)^2/(s^2+4*s+4)^2", StabilityMargin=1)


def test_with_dead_time_a_cusp_can_be_the_nearest_point():
    # G'(j) = 0, and G(j) = -2 exp(-j).
    check("-4*exp(-s)*(s^2+s+1)/(s+1)^2", StabilityMargin=math.sqrt(5 - 4 * math.cos(1)))


@pytest.mark.parametrize("length", [0, 1, 2, 5])
def test_the_taylor_bounds_of_a_sinusoid(length):
    draw = random.Random(length)
    for _ in range(12):
        parts = [[draw.randint(-3, 3) for _ in range(2)] + [k + 1] for k in range(3)]
        parts[draw.randrange(3)], parts[draw.randrange(3)] = [], [draw.choice([-1, 1])]
        function = Sinusoid(*map(Polynomial, parts), fmpq(3))

        def plain(w, parts=parts):
            a, b, c = (sum(x * w**k for k, x in enumerate(p)) for p in parts)
            return a + b * mpmath.cos(3 * w) + c * mpmath.sin(3 * w)

        with working_precision(draw.choice([6, 20, 30])), mpmath.workdps(30):
            bound = function.remainder(arb(0.5), arb(2), length)
            for w in (0.5, 1.0, 1.5, 2.0):
                true = float(mpmath.taylor(plain, w, length)[length])
                assert abs(true) <= float(bound.upper()) + 1e-15
                assert function.taylor(arb(w), length + 1)[length].overlaps(arb(true, 1e-13))


@given(strategies.problems("frequency", max_order=4))
def test_no_sample_contradicts_the_result(problem):
    result = frequency((problem["num"], problem["den"]), 15)
    assert result.status == "certified"
    w = np.geomspace(1e-3, 1e3, 2001) * 1.0001
    num, den = (np.polyval([float(c) for c in problem[key]], 1j * w) for key in ("num", "den"))
    g = num / den
    assert abs(g).max() <= float(result.metrics["PeakGain"]) * (1 + 1e-6)
    assert abs(1 + g).min() >= float(result.metrics["StabilityMargin"]) - 1e-6
    above, below = abs(g) > 1 + 1e-6, abs(g) < 1 - 1e-6
    for k in np.flatnonzero(above[:-1] & below[1:] | below[:-1] & above[1:]):
        assert any(w[k] < float(c.frequency) < w[k + 1] for c in result.gain_crossovers)


def state_space(a, b, c):
    return a, b, c, np.zeros((len(c), len(b[0])))


def test_the_largest_singular_value_of_random_models():
    generator = np.random.default_rng(3)
    for outputs, inputs in ((2, 2), (1, 3), (4, 3)):
        a = generator.integers(-3, 4, (4, 4)) - 0.25 * np.eye(4)
        b, c = generator.integers(-3, 4, (4, inputs)), generator.integers(-3, 4, (outputs, 4))
        result = frequency(state_space(a, b, c))
        assert result.status == "certified"

        def gain(w, a=a, b=b, c=c):
            return np.linalg.norm(c @ np.linalg.solve(1j * w * np.eye(4) - a, b), 2)

        peak, where = (float(result.metrics[name]) for name in ("PeakGain", "PeakFrequency"))
        assert gain(where) == pytest.approx(peak, rel=1e-12)
        assert max(map(gain, np.linspace(0, 10, 200))) <= peak * (1 + 1e-12)


def two_by_two(first, second):
    """diag(first, second), from each one's (num, den)."""

    class Matrix:
        noutputs, dt = 2, 0
        num = ((first[0], [0]), ([0], second[0]))
        den = ((first[1], [1]), ([1], second[1]))

    return Matrix()


def test_the_largest_singular_value_in_closed_form():
    resonance, lag, lead = ([1], [1, 1, 1]), ([1], [1, 1]), ([2, 1], [1, 1])
    peak = {"PeakGain": "2/sqrt(3)", "PeakFrequency": "sqrt(1/2)"}
    check(two_by_two(resonance, lag), H2=1, GainMargin=None, **peak)
    check(two_by_two(resonance, resonance), **peak)
    check(two_by_two(resonance, ([-1, 1], [1, 1])), **peak)
    check(two_by_two(lag, lag), PeakGain=1, PeakFrequency=0)
    check(two_by_two(lag, lead), PeakGain=2, PeakFrequency=INF)
    check(two_by_two(([2, 0], [1, 1, 4]), lead), PeakGain=2, PeakFrequency=2)
    check(two_by_two(([1], [1, 0, 9]), ([1], [1, 0, 4])), PeakGain=INF, PeakFrequency=2)


def test_a_peak_narrower_than_the_digits_is_still_enclosed():
    # Two needles side by side, so that the middle of the level set lies between them.
    needles = "s/((s^2+1e-12*s+3)*(s^2+1e-11*s+3.000001))"
    single = frequency(needles)
    channel = (single.problem["num"], single.problem["den"])
    result = frequency(two_by_two(channel, ([1], [1, 1])), 1)
    assert single.metrics["PeakGain"] in result.metrics["PeakGain"]


def test_equal_peaks_of_two_channels_leave_the_frequency_open():
    result = frequency(two_by_two(([1, 0], [1, 1, 1]), ([1, 0], [1, 1, 4])), 10)
    assert result.status == "undecided" and 1 in result.metrics["PeakGain"]
    assert 1 in result.metrics["PeakFrequency"] and 2 in result.metrics["PeakFrequency"]


def test_a_spent_budget_gives_undecided_and_no_short_list():
    result = frequency("1e6*exp(-s)/s", effort=0.01)
    assert result.status == "undecided"
    assert result.phase_crossovers is None is result.metrics["GainMargin"]


@pytest.mark.parametrize(
    ("system", "keywords", "message"),
    [
        ("1/(s+1)", {"drop": 0}, "drop: must be above 0"),
        ("1/(s+1)", {"until": 3}, "until: is for one open loop with dead time"),
        ("exp(-s)/s", {"until": -3}, "until: must be positive"),
        ("exp(-s)/s", {"until": 1e9}, "limit of 100,000 crossovers"),
        ("z^2/(z-1)", {}, "improper"),
    ],
)
def test_bad_input(system, keywords, message):
    with pytest.raises(InputError, match=message):
        frequency(system, **keywords)


def test_the_command(run):
    status, text, _ = run("frequency", "1/(s+1)^3", "--controller", "2", "--json")
    assert status == 0
    result = frequency("2/(s+1)^3")
    assert json.loads(text) == result.to_json() == pickle.loads(pickle.dumps(result)).to_json()
    assert "4 (12.04 dB)" in str(result) and "4 (12.04 dB)" in result._repr_html_()


@pytest.mark.slow
def test_plots_without_margins(tmp_path):
    for system in ("0", "1/s^2", two_by_two(([1], [1, 1, 1]), ([1], [1, 0]))):
        assert frequency(system).plot(tmp_path / "bode.svg").axes[0].lines


def test_sampled_plants_with_mirrored_poles():
    # G = 3 (c - 1)(z + 1)/(z^2 - 2 c z + 1), with c = cosh(T), so exp(T) exp(-T) = 1 is needed.
    c = math.cosh(0.1)
    k = 9 * (c - 1) ** 2  # |G| = 1 where 2 (cos(wT) - c)^2 = k (1 + cos(wT))
    cosine = c + (k - math.sqrt(k**2 + 8 * k * (1 + c))) / 4
    check(
        "3/(s^2-1)",
        {"zoh": "0.1"},
        PeakGain=3,
        PeakFrequency=0,
        GainMargin="1/3",
        gains=[10 * math.acos(cosine)],
        phases=[0],
        closed_loop="unstable",
    )


def test_a_sampled_pole_on_the_circle_is_no_phase_crossover():
    # G = k (z + 1)/(z^2 (z^2 - 2 c z + 1)) = k exp(-5jw/2) cos(w/2)/(cos(w) - c), with c = cos(1).
    result = check("1/(s^2+1)", {"zoh": 1, "delay": 2}, phases=[4 * math.pi / 5])
    k, w = 1 - math.cos(1), 4 * math.pi / 5
    assert agrees(result.metrics["GainMargin"], (math.cos(1) - math.cos(w)) / (k * math.cos(w / 2)))
    check("1/(s^2+1)", {"zoh": "0.1", "delay": "0.25"}, PeakGain=INF, PeakFrequency=1)
