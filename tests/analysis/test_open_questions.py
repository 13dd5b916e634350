"""What could not be proved stays open, and is never reported as if it were known."""

import math
from dataclasses import replace

import pytest
from flint import arb, fmpq
from oracle import holds, mp, pinned
from planted import BrokenLine, signal_of

from extremal import SystemWarning, UndecidedError, analyze, step, step_info
from extremal.analysis import step_metrics
from extremal.analysis.findings import Findings
from extremal.analysis.listing import list_zeros
from extremal.analysis.step_settings import DEFAULT_SETTINGS, Convention
from extremal.budget import Budget
from extremal.isolation.zeros import UnresolvedInterval
from extremal.numbers.real import deferred
from extremal.readers.system import read_system
from extremal.signals import tail, waves
from extremal.signals.continuous import ContinuousResponse
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.maximum import Candidate, Supremum, Unsearched
from extremal.signals.taylor_functions import isolate_zeros

# e^-t (t - 2 e^-t)^2, which touches 0 at a time that has no closed form here.
SQUARE = "2/(s+1)^3 - 4/(s+2)^2 + 4/(s+3)"
TOUCH = mp.lambertw(2).real


def findings():
    return Findings(10, Budget(128, 1e6))


def test_the_stationary_points_of_a_step_end_before_a_tangency():
    result = step(SQUARE, 5, until=3, effort=0.01)
    assert result.status == "undecided" and result.stationary == ()
    assert 0.85 < result.complete_until.to_mpmath() <= TOUCH + 1e-9


def test_a_tangency_with_a_level_has_no_direction():
    (crossings,) = analyze(system=SQUARE, levels=[0], until=3, digits=5, effort=0.01).crossings
    (point,) = crossings.points
    assert point.direction == "undecided" and holds(point.time, TOUCH)


def test_the_first_zeros_are_refused_if_one_is_a_tangency():
    with pytest.raises(UndecidedError, match="tangency"):
        tail.first_zeros(signal_of(SQUARE), 1, Budget(256, 1e7))


def test_an_unresolved_interval_is_no_plain_turn():
    """It may hold a maximum, even if the slope passes from negative to positive over it."""
    partition = ContinuousResponse(signal_of("1/(s+1)")).from_start
    partition.slopes.zeros.append(UnresolvedInterval(arb(1), arb(2), -1, 1))
    partition.slopes.position = arb(2)
    partition.extend(Budget(128, 1e6))
    assert (partition.points[1].turn, partition.points[1].is_resolved) == (None, False)


def test_an_unresolved_interval_may_hold_the_crest_of_a_period(monkeypatch):
    cosine = signal_of("-s/(s^2+1)")
    scan = isolate_zeros(cosine.derivative)
    scan.zeros, scan.position, scan.sign = [UnresolvedInterval(arb(3), arb(3.25), 1, 1)], arb(9), 1
    monkeypatch.setattr(waves, "isolate_zeros", lambda _: scan)
    found = waves.periodic_supremum(cosine, fmpq(7), 1, Budget(128, 1e6))
    assert 1 in findings().loosely(found.value)


def test_a_list_that_is_cut_short_is_not_complete_beyond_its_horizon(monkeypatch):
    def undecided(*_):
        raise UndecidedError("a zero is too near the horizon")

    sine = signal_of("1/(s^2+1)")
    scan = isolate_zeros(sine)
    scan.run_past(arb(10), Budget(128, 1e6))
    monkeypatch.setattr("extremal.analysis.listing.side_of", undecided)
    listed = list_zeros(sine, scan, fmpq(6), findings(), "zeros")
    assert len(listed.zeros) == 2 and math.pi < listed.complete_until <= 6


def test_a_list_without_a_horizon_is_complete_until_after_its_last_point():
    result = analyze(roots=["-0.001+2.7i", "-0.001-2.7i"], initial=[0, 1], digits=5)
    last, half_period = result.stationary[-1].time, math.pi / 2.7
    assert last < result.complete_until < float(last) + half_period
    result = analyze(system="1/((s+0.001)^2+1)+1e50/(s+1)", digits=5)  # no turn before t = 115
    last = result.stationary[-1].time
    assert last < result.complete_until < float(last) + math.pi


def test_values_that_cannot_be_told_apart_leave_their_time_open():
    first, second = (Candidate(fmpq(1), fmpq(time)) for time in (2, 5))
    time = (found := findings()).first_time(Supremum((first, second)), "it")
    assert 2 in time and 5 in time and found.status == "undecided"


@pytest.mark.parametrize("scale", [2, -2])
def test_a_search_without_a_bound_leaves_the_value_unbounded_on_that_side(scale):
    found = Supremum((Candidate(fmpq(1), fmpq(5)),), Unsearched(arb(2), arb.pos_inf(), "long"))
    value = findings().height(found, "it", fmpq(scale))
    assert scale * math.inf in value and scale in value and 0 not in value
    assert findings().height(Supremum(()), "it", fmpq(scale)) == scale * math.inf


def test_only_a_narrow_enclosure_of_a_possible_zero_passes_for_zero():
    def status(x):
        found = findings()
        found.budget.input_bits = 512  # which are tried on a value that may be zero
        found.enclose(x, "it")
        return found.status

    assert status(deferred(lambda _: arb(0, 1e-20))) == "certified"
    assert status(deferred(lambda _: arb(0, 1e-5))) == "undecided"
    assert status(deferred(lambda bits: arb(1e-30, 1e-35 if bits > 256 else 1e-20))) == "undecided"


def test_a_value_whose_digits_are_not_reached_is_refused(monkeypatch):
    result = analyze(system="1/(s+1)")
    monkeypatch.setattr(ExponentialPolynomial, "at", lambda *_: deferred(lambda _: arb(1, 1e-3)))
    with pytest.raises(UndecidedError, match="digits"):
        result.at(1)


def measured(monkeypatch, values, settings):
    """The metrics of 1 + a broken line, whose search for the overshoot has seen nothing yet."""
    find = step_metrics.Extremes.of_decaying

    def cut_short(*arguments):
        extremes = find(*arguments)
        limit, rest = Candidate(fmpq(0), None), Unsearched(arb(0), arb(9), "it is long")
        extremes.beyond[1] = Supremum((limit,), rest)
        return extremes

    monkeypatch.setattr(step_metrics.Extremes, "of_decaying", cut_short)
    return step_metrics.StepMetrics(fmpq(1), BrokenLine(values), settings, findings())


def test_an_unfinished_search_does_not_show_that_the_final_value_is_never_reached(monkeypatch):
    settings = replace(DEFAULT_SETTINGS, rise_limits=(fmpq(0), fmpq(1)))
    metrics = measured(monkeypatch, [-1, 3], settings)
    assert metrics.values["RiseTime"] == 0.25
    with pytest.raises(UndecidedError):
        metrics.overshoots()


def test_a_band_that_rests_on_an_unfinished_search_gives_no_settling_time(monkeypatch):
    settings = replace(DEFAULT_SETTINGS, convention=Convention.MATLAB_LEGACY)
    assert 1 + 49 / 50 in measured(monkeypatch, [-1, 3], settings).values["SettlingTime"]


def test_an_undecided_peak_of_undamped_waves_is_left_out():
    system = "s^2/(s^2+1) + s^2/(s^2+2) + s^2/(s^2+(1+sqrt(2))^2) - 1"
    result = step(system, 5, effort=0.02)
    assert result.metrics["Peak"] is None and "Peak is left out" in result.reasons[-1]


def test_step_info_warns_of_a_metric_that_is_undecided():
    with pytest.warns(SystemWarning, match="SettlingTime"):
        assert step_info("1/((s+1)*(s^2+1)-1e-100)", 5, effort=0.01).status == "undecided"


@pytest.mark.parametrize(("shift", "stability"), [("+", "unstable"), ("-", "stable")])
def test_a_pole_that_is_nearer_the_axis_than_its_ball_is_wide_has_a_side(shift, stability):
    assert step(f"1/((s+1)*(s^2+1){shift}1e-100)", 5, effort=0.01).stability == stability


def test_waves_that_crest_together_after_0_attain_their_supremum():
    # cos(t - 1) + cos(sqrt(2) (t - 1))
    system = "(s*cos(1)+sin(1))/(s^2+1) + (s*cos(sqrt(2))+sqrt(2)*sin(sqrt(2)))/(s^2+2)"
    assert 1 in analyze(system=system, until=1, digits=5, effort=0.02).maximum.time


def test_a_fading_mode_can_lift_undamped_waves_above_their_crest():
    def x(t):
        return mp.cos(t) + mp.cos(mp.sqrt(2) * t) + 9 * t * mp.exp(-t)

    result = analyze(system="s/(s^2+1) + s/(s^2+2) + 9/(s+1)^2", until=1, digits=10, effort=0.02)
    assert pinned(result.maximum.value, x(mp.findroot(lambda t: mp.diff(x, t), 0.64)))


def test_square_roots_with_a_rational_ratio_are_not_independent():
    root = read_system("sqrt(2)").numerator[0]
    assert waves._are_independent([fmpq(1), root, read_system("sqrt(3)").numerator[0]])
    assert not waves._are_independent([fmpq(1), root, root * 3])
