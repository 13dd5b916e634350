"""The guarantee at its edges: tiny values, no effort, close ties, and work that must be bounded."""

from itertools import count

import pytest
from flint import arb, fmpq
from oracle import holds, mp, pinned
from planted import signal_of

from extremal import UndecidedError, analyze, step
from extremal.analysis.findings import Findings
from extremal.analysis.integrals import absolute_errors
from extremal.budget import Budget
from extremal.guesses.steps import long_step
from extremal.numbers.precision import working_precision
from extremal.numbers.real import deferred
from extremal.readers.system import read_system
from extremal.results.enclosing import enclose
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.maximum import Candidate, Supremum, Unsearched
from extremal.signals.tail import decay_signs, keeps_its_sign, last_zero_bound
from extremal.signals.taylor_functions import MinusLevel, isolate_zeros


def test_a_tiny_value_gets_its_digits():
    undershoot = step("(1-1e-60*s)/(s+1)^20").metrics["Undershoot"]
    assert undershoot.text(20) == "8.1319331769677717389e-1193"
    (sample,) = analyze([1, 3, 2], [0, 1], at=["1e-800"]).samples
    t = mp.mpf("1e-800")
    assert pinned(sample.values[0], -mp.exp(-t) * mp.expm1(-t)) and sample.values[0] > 0


def test_a_zero_that_is_not_proved_says_so():
    (sample,) = analyze(system="2/(s+1)^2 - 1/s^2", at=["log(6)-log(3)"]).samples
    assert str(sample.values[0]).startswith("0 to within ")
    assert str(Findings(5, Budget(128, 1e6)).loosely(deferred(lambda _: arb(0, 1e-9)))) == (
        "0 to within 1.1e-9"
    )


def test_a_list_that_is_complete_until_zero_holds_the_point_at_zero():
    result = analyze([1, 2, 1], [1, 0], effort=1e-9)
    assert [(point.kind, point.time) for point in result.stationary] == [("maximum", 0)]


@pytest.mark.parametrize("scale", ["1", "sqrt(2)", "cbrt(3)", "pi"])
def test_a_common_time_scale_changes_nothing(scale):
    system = (
        "1+18/25*s/(s+5*T)-12/25*s/(s+4*T)-23/50*s/(s+3*T)+27/50*s/(s+2*T)-9/50*s/(s+T)"
    ).replace
    scaled, plain = step(system("T", scale)), step(system("T", "1"))
    assert scaled.status == "certified"
    assert holds(scaled.metrics["Overshoot"], plain.metrics["Overshoot"], slack="1e-29")


def test_crests_that_mirror_each_other_tie_exactly():
    result = analyze("1,0,65/4,0,4", num="4,0,193/4,0", until=15)  # 3 cos(t/2) + cos 4t
    assert result.status == "certified" and 5 < result.minimum.time < 2 * mp.pi.__float__()


@pytest.mark.slow
@pytest.mark.parametrize(
    "system", ["1/(s^2+1e-100000*s+1)", "1/((s+1)^20+1e-99999)", "1/((s+1)^10*(s+1+1e-5000)^10)"]
)
def test_the_budget_ends_exact_algebra_too(system):
    result = step(system, effort=0.1)
    assert result.status == "undecided" and "--effort" in result.reasons[0]


def test_very_long_coefficients_are_not_factored_completely():
    result = step("1/(s^20+s^3+1e-99999*s+1e-99999)", digits=5)
    assert (result.status, result.stability, len(result.poles)) == ("certified", "unstable", 20)


@pytest.mark.slow
def test_a_peak_among_millions_of_ripples_on_a_slow_rise():
    result = step("1/(s+1e-6)/1e6+1e-3*1/(s^2+1e-6*s+1)", digits=12)
    assert result.status == "certified" and result.metrics["PeakTime"].text() == "15201805.5676"


def test_an_unfinished_search_widens_the_value_and_the_time():
    found = Supremum((Candidate(fmpq(1), fmpq(5)),), Unsearched(arb(2), arb(3), "it is long"))
    findings = Findings(10, Budget(128, 1e6))
    value, time = findings.height(found, "it", fmpq(-2)), findings.first_time(found, "it")
    assert -6 in value and -2 in value and 2 in time and float("inf") in time
    assert findings.status == "undecided"


def test_digits_that_are_not_reached_leave_the_result_undecided():
    findings = Findings(10, Budget(128, 1e6))
    findings.enclose(deferred(lambda _: arb(1, 1e-9)), "it")
    assert findings.status == "undecided"


@pytest.mark.parametrize("effort", [2e-5, 5e-5, 1e-4])
def test_a_list_cut_short_is_complete_as_far_as_it_says(effort):
    result = analyze("1,0,4", "0,1", until=3, effort=effort, levels=["0.49999"])
    points, end = result.crossings[0].points, result.crossings[0].complete_until.to_mpmath()
    times = [mp.pi / 4 + side * mp.acos(mp.mpf("0.99998")) / 2 for side in (-1, 1)]
    assert len(points) == sum(time <= end for time in times)


@pytest.mark.parametrize(
    ("system", "maximum_is_late"),
    [
        # The waves reach 2 together, and 1 at the least, so neither bound settles the sign.
        ("-1.9/(s+1) + (s+1)/((s+1)^2+1) + (s+1)/((s+1)^2+4) - 1e30/(s+1.1)", True),
        # cos t + cos 2t is at least -9/8: its negative stays below 1.2, and passes 1.1.
        ("-1.2/(s+1) - (s+1)/((s+1)^2+1) - (s+1)/((s+1)^2+4) - 1e30/(s+1.1)", False),
        ("-1.1/(s+1) - (s+1)/((s+1)^2+1) - (s+1)/((s+1)^2+4) - 1e30/(s+1.1)", True),
        # Two waves can stay below the amplitude of one of them: here, under 0.9.
        ("-0.95/(s+1) + (s+1)/((s+1)^2+1) - (s+1)/((s+1)^2+9)/6 - 1e30/(s+1.1)", False),
    ],
)
def test_the_slowest_layer_decides_whether_the_tail_ever_turns_positive(system, maximum_is_late):
    result = analyze(system=system, levels=[0], digits=5)
    assert result.status == "certified"
    assert result.maximum.attained is maximum_is_late
    assert result.crossings[0].complete_until.is_finite is maximum_is_late


def test_waves_with_an_unknown_relation_are_not_taken_as_independent():
    # 1 + sqrt(2) is the sum of the other two, so the three troughs never meet.
    result = analyze(system="s/(s^2+1) + s/(s^2+2) + s/(s^2+(1+sqrt(2))^2)", until=1, effort=0.02)
    assert result.status == "undecided" and -1.5 in result.minimum.value


def test_an_undecided_tangency_leaves_monotonicity_and_the_integrals_open():
    square = "2/(s+1)^3 - 4/(s+2)^2 + 4/(s+3)"  # e^-t (t - 2 e^-t)^2
    signal = signal_of(square)
    with pytest.raises(UndecidedError, match="touches"):
        keeps_its_sign(signal, isolate_zeros(signal), Budget(256, 1e7))
    assert "tangency" in absolute_errors(signal, Findings(5, Budget(256, 1e7))).problem


def test_a_zero_next_to_a_fraction_is_not_at_that_fraction():
    system = "1/(s+1)^2 - 1/(s+1) + 1e-200/(s+2)"  # zero just before t = 1
    signal = signal_of(system)
    scan = isolate_zeros(signal)
    scan.run_past(arb(2), Budget(2048, 1e7))
    assert [zero.closed_form for zero in scan.zeros] == [None]


def test_a_wave_that_outlasts_a_lag_by_a_hair_is_seen_to():
    lasting = "(s+1-sqrt(2)*1e-80)"
    signal = read_system(f"-1/(s+1) + 0.5*{lasting}/({lasting}^2+9)").transform()
    assert last_zero_bound(ExponentialPolynomial.of(signal), Budget(2048, 1e7)) is None


@pytest.mark.parametrize(
    ("system", "times"),
    [
        ("1/(s+1)^3", []),  # t^2 e^-t
        ("(1-1e-9*(s+1))/(s+1)^3", [mp.mpf("2e-9")]),
        ("(1-1e9*(s+1))/(s+1)^3", [mp.mpf("2e9")]),
        ("2/(s+1)^3 - 3/(s+1)^2 + 2/(s+1)", [1, 2]),  # one zero more than a flat start leaves
        ("1/((s+1)^2+1)", [mp.pi, 2 * mp.pi, 3 * mp.pi]),  # a pair has any number
    ],
)
def test_real_roots_leave_room_for_fewer_zeros_than_the_order(system, times):
    scan = isolate_zeros(signal_of(system))
    scan.run_past(arb(9 if len(times) > 2 else 1e10), Budget(256, 1e6))
    found = [zero.time for zero in scan.zeros if zero.end > 0][:3]
    assert len(found) == len(times)
    assert all(pinned(enclose(t, 30), time) for t, time in zip(found, times, strict=True))


def test_a_long_step_does_not_end_on_the_zero():
    end = long_step(arb(0), arb(1)).fmpq()
    signal = read_system(f"1/(s+1)^2 - ({end})/(s+1)").transform()  # (t - end) e^-t
    scan = isolate_zeros(ExponentialPolynomial.of(signal))
    scan.run_past(arb(9), Budget(256, 1e6))
    assert [(zero.before, zero.after) for zero in scan.zeros] == [(-1, 1)]


@pytest.mark.parametrize("t", [0.25, 3, 8, 40])  # the last is past the bound for all time
@pytest.mark.parametrize("system", ["1/(s+1)", "1/(s+1)^3", "1/(s+1)^2 - 2/(s+1)"])
@pytest.mark.parametrize("order", [1, 2])
def test_the_remainder_of_a_crossing_is_above_the_next_coefficient(system, t, order):
    function = MinusLevel(signal_of(system), fmpq(1, 3))
    with working_precision(128):
        coefficient = function.taylor(arb(t), order + 1)[order]
        assert not abs(coefficient) > function.remainder(arb(t), arb(t), order)


def test_constants_that_are_taken_off_add_up_and_stay_with_their_derivative():
    signal = signal_of("1/(s+1) + 3/s")  # 3 + e^-t
    assert signal.minus(fmpq(1)).minus(fmpq(5)).initial_value == -2
    area = signal.deviation.antiderivative().minus(fmpq(5))  # -5 - e^-t
    assert [area.derivative_at_zero(k) for k in range(3)] == [-6, 1, -1]
    assert area.derivative.antiderivative().initial_value == -1


def test_the_turns_of_a_wave_that_grows_far_faster_than_it_turns_take_few_steps(monkeypatch):
    taylor, calls = MinusLevel.taylor, count()

    def counted(*arguments):
        assert next(calls) < 100
        return taylor(*arguments)

    monkeypatch.setattr(MinusLevel, "taylor", counted)
    result = analyze(roots=["1e130+1j", "1e130-1j"], initial=[0, 1], until=20)
    assert result.status == "certified" and len(result.stationary) == 6


@pytest.mark.parametrize("side", [1, -1])
def test_a_decay_far_smaller_than_its_frequency_keeps_its_sign(side):
    # The pair of (s + 1)(s^2 + 1) + e has the real part e/4, to first order.
    signal = signal_of(f"1/((s+1)*(s^2+1) + ({side})*1e-100)")
    assert sorted(decay_signs(signal)) == [-1, side]
