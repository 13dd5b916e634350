import math
import random
from fractions import Fraction

import pytest
from flint import fmpq
from sampled import by_recurrence as plain
from sampled.by_recurrence import fraction, texts

from extremal import InputError, analyze

DIRECTIONS = {1: "rising", -1: "falling"}


def check_against_the_recurrence(seed):
    dice = random.Random(seed)
    num, den = plain.draw_system(dice)
    x = plain.pulse_response(num, den, 400)
    level = dice.choice([fmpq(0), x[dice.randint(0, 12)], x[150]])
    options = {"dt": "1/2", "until": 100, "levels": [str(level)], "at": [0, 3, 190]}
    result = analyze(den=texts(den), num=texts(num), digits=15, **options)
    assert result.status == "certified"

    turns = [turn for turn in plain.turns(x) if turn[0] <= 200]
    assert [(2 * p.time.to_fraction(), p.kind) for p in result.stationary] == turns
    for (k, _), point in zip(turns, result.stationary, strict=True):
        assert fraction(x[k]) in point.value
    for found, values in ((result.maximum, x), (result.minimum, [-y for y in x])):
        top = max([*values, fmpq(0)])
        assert fraction(top if values is x else -top) in found.value
        assert float(found.time) == (values.index(top) / 2 if top in values else math.inf)
    assert [(2 * p.time.to_fraction(), p.direction) for p in result.crossings[0].points] == [
        (k, "touching" if after in (0, before) else DIRECTIONS[after])
        for k, before, after in plain.sign_changes([y - level for y in x])
        if k <= 200
    ]
    for k, sample in zip((0, 6, 380), result.samples, strict=True):
        assert fraction(x[k]) in sample.values[0]
    for k in (0, 1, 7):
        assert from_modes(result, k) == pytest.approx(float(x[k]), rel=1e-6, abs=1e-3)
    assert from_real_form(result, 3.5) == pytest.approx(float(x[7]), rel=1e-6, abs=1e-3)


def from_modes(result, k):
    return sum(
        complex(c) * (k**j * complex(mode.root) ** k if complex(mode.root) else j == k)
        for mode in result.modes
        for j, c in enumerate(mode.coefficients)
    )


def from_real_form(result, t):
    total = 0
    for term in result.real_form:
        if hasattr(term, "A"):
            total += sum(float(a) * t**j for j, a in enumerate(term.A)) * math.exp(term.s * t)
            continue
        cosine, sine = math.cos(term.omega * t), math.sin(term.omega * t)
        for j, (b, c) in enumerate(zip(term.B, term.C, strict=True)):
            total += (b * cosine + c * sine) * t**j * math.exp(term.alpha * t)
    return total


@pytest.mark.parametrize("seed", range(10))
def test_random_sequences_agree_with_their_recurrence(seed):
    check_against_the_recurrence(seed)


@pytest.mark.slow
def test_more_random_sequences():
    for seed in range(10, 60):
        check_against_the_recurrence(seed)


def test_the_initial_values_are_the_first_samples():
    fibonacci = analyze(den=[1, -1, -1], initial=[0, 1], dt=1, digits=70)
    assert 222232244629420445529739893461909967206666939096499764990979600 in fibonacci.at(300)
    assert (fibonacci.stability, fibonacci.stationary) == ("unstable", ())
    assert (fibonacci.minimum.value, float(fibonacci.maximum.value)) == (0, math.inf)


def test_a_late_peak_is_a_tie_of_two_samples():
    # k p^k is equal at k = n - 1 and n, for p = 1 - 1/n.
    result = analyze(roots=["0.999", "0.999"], initial=[0, 1], dt=1)
    assert (result.peak.time, len(result.stationary)) == (999, 1)


def test_a_list_without_a_horizon_reaches_the_peak():
    result = analyze(roots=["-0.99", "-0.99"], initial=[0, 1], dt=1)
    assert result.peak.time == 99
    assert result.complete_until == result.stationary[-1].time == 100


@pytest.mark.parametrize(
    ("initial", "time"),
    [
        ([1, "0.6"], 0),
        (["0.6", 1], 1),
        (["-0.07584", "-0.8432"], 5),
        (["-0.8432", "-0.07584"], math.inf),
        (["-0.936", "-0.28"], 3),
    ],
)
def test_an_undamped_wave_attains_its_amplitude_only_by_luck(initial, time):
    result = analyze(den=[1, "-1.2", 1], initial=initial, dt=1)
    assert (result.status, float(result.maximum.time)) == ("certified", time)


def test_a_late_sample_may_hit_the_crest():
    cosines = [Fraction(1), Fraction(1, 4)]  # 2 cos(angle) has the least denominator, 2
    while len(cosines) <= 150:
        cosines.append(cosines[-1] / 2 - cosines[-2])
    result = analyze(den=[1, "-0.5", 1], initial=cosines[:-3:-1], dt=1, digits=5)
    assert (result.maximum.time, result.minimum.attained) == (150, False)


def test_a_periodic_sequence_never_reaches_the_crest_of_its_wave():
    result = analyze(den=[1, -1, 1], initial=[0, 1], dt=2)
    assert (result.maximum.value, result.maximum.time, result.minimum.time) == (1, 2, 8)


def test_a_growing_wave_whose_samples_stay_on_one_side():
    # 2^k (cos(2 pi k/3 + pi) - 0.6) would rise above 0 between the samples.
    result = analyze(den=[1, 0, 0, -8], initial=["-1.6", "-0.2", "-0.4"], dt=1)
    assert (result.maximum.value, result.maximum.time) == (Fraction(-1, 5), 1)


def test_the_formula_is_in_k(run):
    result = analyze(roots=["0.5", "0.5", "-1/3", 0, 1], initial=[3, 1, 0, 2, 1], dt="0.1")
    formula = result.formula()
    assert all(part in formula for part in ("k (0.5)^k", "(-1/3)^k", "delta(k)"))
    assert result.cancelled == ()
    out = run("analyze", "--den=1,-1,0.5", "--initial=2,1", "--dt=0.1")[1]
    assert out.startswith("x(k) = 2 Re(1 (0.5 + 0.5j)^k), at t = k dt")


def test_the_root_0_is_cancelled_only_if_it_leaves_no_pulse():
    def cancelled(initial):
        return [r.multiplicity for r in analyze(roots=[0, 0], initial=initial, dt=1).cancelled]

    assert [cancelled(x) for x in ([1, 1], [1, 0], [0, 0])] == [[], [1], [2]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"at": ["0.25"]}, "at: 0.25 is not the time of a sample"),
        ({"at": [-1]}, "at: "),
        ({"at": [1], "derivatives": 1}, "no derivatives"),
    ],
)
def test_what_a_sequence_lacks_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        analyze(den=[1, "-0.5"], initial=[1], dt="0.1", **options)
