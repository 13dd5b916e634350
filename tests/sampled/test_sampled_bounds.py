"""Each bound on a sequence, where it has no slack (proofs/discrete.md)."""

from itertools import groupby

import pytest
from flint import arb, fmpq
from sampled import by_recurrence as plain
from sampled.by_recurrence import Z

from extremal import step
from extremal.analysis.sampled.sums import _remainder
from extremal.budget import Budget
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import working_precision
from extremal.numbers.rational_function import lowest_terms
from extremal.numbers.real import ball, compare, deferred
from extremal.readers.system import read_system
from extremal.signals.sampled.changes import SignChanges
from extremal.signals.sampled.lasting import _is_positive_again_and_again
from extremal.signals.sampled.poles import turns_irrationally
from extremal.signals.sampled.response import SampledResponse
from extremal.signals.sampled.sequence import LinearSequence
from extremal.signals.sampled.signs import SignRuns, samples_around
from extremal.signals.sampled.tail import horizon
from extremal.signals.tail import layers

HALF, SLOW = fmpq(1, 2), fmpq(99, 100)


@pytest.fixture(autouse=True)
def precision():
    with working_precision(128):
        yield


def budget():
    return Budget(2048, 1e6)


def starting(den, *first):
    """The solution of a recurrence from its first samples, and 400 samples in fractions."""
    num = den * sum(x * Z**k for k, x in enumerate(reversed(first))) // Z ** len(first)
    sequence = LinearSequence(lowest_terms(Polynomial(num), Polynomial(den)))
    return sequence, plain.pulse_response(num * Z, den, 400)


def pole_of(text):
    return read_system(f"1/({text})").transform().poles[0].root


@pytest.mark.parametrize("den", [(Z + HALF) ** 3, (Z**2 - Z + HALF) ** 2, (Z - 1) ** 3], ids=str)
def test_a_late_sample_comes_from_the_modes(den):
    sequence, x = starting(den, *range(1, den.degree()), 7)
    found = ball(sequence.at(301), 128)
    assert found.contains(x[301]) and found.rel_accuracy_bits() > 90
    assert compare(sequence.at(301), x[301]) == 0


def test_the_exact_terms_add_up_to_the_first_sample():
    sequence, x = starting((Z + HALF) * (Z**2 - Z + HALF), 3, 1, 4)
    assert ball(sequence.modes.derivative_at_zero(0), 128).contains(x[0])


def test_a_sample_too_late_for_the_recurrence_is_zero_only_if_its_modes_vanish():
    p, n = 1 - fmpq(1, 10**9), 10**9
    sequence = starting((Z - p) ** 2, -n, (1 - n) * p)[0]  # (k - n) p^k
    assert sequence._closed_form(n) == 0
    assert sequence._closed_form(n + 1) is None


def test_only_equal_moduli_share_a_decay():
    def decays(gap):
        den = (Z - HALF) * (Z + HALF + gap)
        return [pole.root.exact.real for pole in starting(den, 1, 3)[0].modes.poles]

    assert compare(*decays(0)) == 0
    assert compare(*decays(fmpq(1, 10**70))) != 0


def test_a_pair_just_inside_the_circle_decays():
    sequence = starting(Z**2 - Z + 1 - fmpq(1, 10**90), 1, 1)[0]
    assert sequence.modes.terms(128)[0].rate.real < 0


@pytest.mark.parametrize(
    ("den", "expected"),
    [
        ("z^2 - 1.2*z + 1", True),
        ("z^2 - z + 1", False),
        ("z^2 - sqrt(3)*z + 1", False),
        ("z^2 - 2*cos(0.5)*z + 1", True),
        ("z^2 - 2*cos(pi/7)*z + 1", False),
    ],
)
def test_an_angle_is_called_irrational_only_with_a_proof(den, expected):
    assert turns_irrationally(pole_of(den)) == expected


def test_an_angle_that_only_looks_like_a_fraction_proves_nothing():
    assert not turns_irrationally(pole_of("z^2 - 2*cos(0.5 + 1e-60)*z + 1"))


@pytest.mark.parametrize(
    ("den", "first"),
    [
        (Z**3 - SLOW, (1, -3, 2)),
        (Z**2 * (Z**3 - SLOW), (9, 9, 1, -3, 2)),
        (Z**70 * (Z + HALF), (*[0] * 66, 5, 0, 0, 0, 1)),
    ],
    ids=["period", "offset", "pulse"],
)
def test_a_bound_on_a_range_holds_each_of_its_samples(den, first):
    sequence, x = starting(den, *map(fmpq, first))
    response = SampledResponse(sequence)
    for low in range(64, 72):
        for high in (low, low + 1, None):
            for direction in (1, -1):
                bound = response.bound(direction, arb(low), high and arb(high), budget())
                top = max(y * direction for y in x[low : high and high + 1])
                assert not bound < arb(top)


@pytest.mark.parametrize(
    ("den", "first"),
    [
        ((Z - HALF) * (Z - HALF / 2), (1000, 249)),
        (Z**9 * (Z - HALF), (*[1] * 9, -1)),
        ((Z**2 - HALF) * (Z**2 - HALF / 2), (-1, 10**6, -HALF, 10**6 // 4 - 1)),
        (Z**30 * (Z**2 - HALF), (*[1] * 30, -1, -2)),
    ],
    ids=["modes", "pulses", "period", "both"],
)
def test_no_sample_past_a_horizon_reaches_the_level(den, first):
    sequence, x = starting(den, *map(fmpq, first))
    found = horizon(sequence, 1, fmpq(0), budget())
    assert found.strict and found.time >= max(k for k, y in enumerate(x) if y >= 0)


def test_a_horizon_is_not_strict_if_every_other_sample_is_on_the_level():
    sequence = starting(Z**2 - HALF, fmpq(0), fmpq(-1))[0]
    assert not horizon(sequence, 1, fmpq(0), budget()).strict
    assert SignChanges(SignRuns(sequence), budget(), reversals_only=False).last_bound is None


@pytest.mark.parametrize("root", [40, fmpq(81, 2), 200, 200 + fmpq(1, 10**30), 200 - HALF**99])
def test_a_long_run_ends_at_the_right_sample(root):
    sequence, x = starting((Z - SLOW) ** 2, -root, (1 - root) * SLOW)  # (k - root) p^k
    assert runs_of(sequence, 300) == plain_runs(x, 300)


def test_the_runs_of_a_slow_wave():
    sequence, x = starting(Z**2 - fmpq(1997, 1000) * Z + 1, fmpq(0), fmpq(1))
    assert runs_of(sequence, 390) == plain_runs(x, 390)


def runs_of(sequence, stop):
    """The runs before `stop`. The last sample that each step claims is checked on the way."""
    scan, shown = SignRuns(sequence), budget()
    while scan.position < stop and not scan.is_finished:
        scan.advance(shown)
        assert scan.runs[-1].sign == sequence.sign_at(scan.position - 1, 2048)
    return [tuple(run) for run in scan.runs if run.first < stop]


def plain_runs(x, stop):
    groups = groupby(range(stop), key=lambda k: plain.side(x[k]))
    return [(next(places), side) for side, places in groups]


def test_the_samples_around_a_time_are_strictly_outside_its_ball():
    assert samples_around(fmpq(5)) == (4, 6)
    assert samples_around(deferred(lambda _: arb(5.5, 0.75))) == (4, 7)


def test_a_growing_wave_is_unbounded_only_if_its_samples_show_it():
    def is_shown(*first):
        sequence = starting(Z**3 - 8, *first)[0]
        lead = next(layers(sequence.interpolant, range(2), 2048))
        return _is_positive_again_and_again(sequence, lead, 1)

    # 2^k (cos(2 pi k/3 + pi) - c) has the samples 2^k (1/2 - c) at best.
    for c, expected in ((fmpq(499, 1000), True), (fmpq(501, 1000), False)):
        assert is_shown(-1 - c, 2 * (HALF - c), 4 * (HALF - c)) == expected


@pytest.mark.parametrize("weight", [0, 1])
@pytest.mark.parametrize("count", [1, 2])
def test_the_rest_of_a_sum_is_bounded_closely(weight, count):
    sequence, x = starting((Z - HALF) ** count, *[0] * (count - 1), fmpq(1))
    rest = arb(sum(k**weight * y for k, y in enumerate(x) if k >= 60))
    assert rest <= _remainder(sequence, weight, 60) < rest * 1.01


def test_the_rest_of_a_sum_is_not_bounded_while_its_terms_grow_or_pulses_are_left():
    assert not _remainder(starting((Z - SLOW) ** 2, 0, fmpq(1))[0], 0, 50).is_finite()
    assert not _remainder(starting(Z**5 * (Z - HALF), *map(fmpq, range(6)))[0], 0, 3).is_finite()


def test_a_sum_that_is_cut_short_still_holds_its_value():
    num, den = Z * 0 + 1, Z**2 - fmpq(6, 5) * Z + fmpq(49, 50)
    errors = [abs(float(y - 1 / den(1))) for y in plain.step_response(num, den, 1500)]
    result = step(([1], plain.texts(den)), 30, dt=1, integrals=True, effort=0.003)
    area, moment = result.integrals["IAE"], result.integrals["ITAE"]
    assert result.status == "undecided" and area.is_finite and area.hi - area.lo > 1
    assert sum(errors) in area and sum(k * e for k, e in enumerate(errors)) in moment
