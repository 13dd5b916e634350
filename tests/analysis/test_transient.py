import dataclasses
import json
import pickle
from fractions import Fraction
from math import comb, factorial

import pytest
from oracle import holds, mp, pinned

from extremal import InputError, analyze

LN2, PI = mp.log(2), mp.pi
CUBIC = "1,6,11,6"


def kinds(result):
    return [point.kind for point in result.stationary]


def test_one_maximum_and_provably_no_other():
    result = analyze(den=[1, 6, 11, 6], initial=[1, 1, 3], digits=50)
    (point,) = result.stationary
    assert (result.status, result.stability, point.kind) == ("certified", "stable", "maximum")
    assert pinned(point.time, LN2) and pinned(point.value, 1.5)
    assert result.complete_until == mp.inf.__float__()
    assert result.peak.attained and pinned(result.peak.time, LN2)
    assert result.minimum.value == 0 and result.minimum.attained is False


@pytest.mark.parametrize(
    "way",
    [
        {"den": "2 12 22 12", "initial": "[1, 1, 3]"},
        {"roots": "-3,-1,-2", "initial": (1, 1.0, Fraction(3))},
        {"den": CUBIC, "num": "1,7,20"},
        {"roots": [-1, -2, -3], "num": [1, 7, 20]},
        {"system": "7/(s+1) - 10/(s+2) + 4/(s+3)"},
        {"system": ([[0, 1, 0], [0, 0, 1], [-6, -11, -6]], [1, 1, 3], [1, 0, 0], 0)},
    ],
)
def test_every_way_in_gives_the_same_transient(way):
    assert analyze(**way).formula() == "7 exp(-t) - 10 exp(-2 t) + 4 exp(-3 t)"


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        ({"den": CUBIC, "initial": "1,0,3"}, [("minimum", 0), ("maximum", mp.log(mp.mpf(5) / 3))]),
        ({"den": CUBIC, "initial": "-1/3,1,-5"}, [("inflection", LN2)]),
        ({"den": CUBIC, "initial": "-1/3,1,-5+1e-40"}, []),
        ({"den": "1,3,3,1", "initial": "-1,1,-3"}, [("inflection", 1)]),
        ({"den": "1,0,0,0,0", "initial": "0,1,-2,2"}, [("inflection", 1)]),
        ({"den": "1,2*sqrt(2),2", "initial": "0,1"}, [("maximum", 1 / mp.sqrt(2))]),
        ({"den": "1,2*pi,pi^2", "initial": "0,1"}, [("maximum", 1 / PI)]),
        ({"roots": [-1] * 20, "num": 1}, [("minimum", 0), ("maximum", 19)]),
        ({"den": [comb(100, k) for k in range(101)], "num": 1}, [("minimum", 0), ("maximum", 99)]),
        ({"roots": range(-40, 0), "num": 1}, [("minimum", 0), ("maximum", mp.log(40))]),
        (
            {"roots": "-1e-6,-1e6", "num": 1},
            [("maximum", mp.log(10**12) / (10**6 - mp.mpf("1e-6")))],
        ),
        ({"roots": "-1,-1-1e-30", "num": 1}, [("maximum", mp.log1p(mp.mpf("1e-30")) * 10**30)]),
    ],
)
def test_finite_lists_are_complete(problem, expected):
    result = analyze(**problem)
    assert result.status == "certified" and not result.complete_until.is_finite
    assert kinds(result) == [kind for kind, _ in expected]
    assert all(pinned(p.time, t) for p, (_, t) in zip(result.stationary, expected, strict=True))


@pytest.mark.parametrize("exponent", [40, 400])
def test_a_near_tangency_splits_into_a_pair(exponent):
    result = analyze(den=CUBIC, initial=f"-1/3,1,-5-1e-{exponent}", digits=exponent)
    assert kinds(result) == ["maximum", "minimum"]
    assert result.stationary[0].time < "log(2)" < result.stationary[1].time


def test_a_late_and_tiny_minimum_has_all_its_digits():
    result = analyze(roots="-1,-0.999", initial="1-1e-50,-1+0.999e-50")
    (point,) = result.stationary
    time = 1000 * mp.log(10**50 / mp.mpf("0.999"))
    assert pinned(point.time, time)
    assert pinned(point.value, mp.exp(-time) - mp.exp(-mp.mpf("0.999") * time) / 10**50)


@pytest.mark.parametrize(
    "roots", ["0,-1,-1+j,-1-j", "0,0,j,-j", "0,-sqrt(2),-sqrt(2)+j,-sqrt(2)-j"]
)
def test_tangencies_of_equal_real_parts_repeat(roots):
    result = analyze(roots=roots, num=1, until=26)  # x' is e^(at) (1 - cos t)
    assert result.status == "certified"
    assert kinds(result) == ["minimum"] + ["inflection"] * 4
    assert all(pinned(p.time, 2 * PI * k) for k, p in enumerate(result.stationary))


def test_a_transcendental_tangency_is_undecided_not_guessed():
    result = analyze(system="2/s^4 - 4/(s(s+1)^2) + 4/(s(s+2))", until=2)  # x' = (t - 2e^-t)^2
    assert result.status == "undecided" and kinds(result) == ["undecided"]
    assert holds(result.stationary[0].time, mp.lambertw(2).real, slack="1e-70")
    assert result.complete_until <= result.stationary[0].time.hi
    assert "tangency" in result.reasons[0] and "--effort" in result.reasons[0]


def test_an_unprovable_coefficient_leaves_everything_open():
    result = analyze(den="1,log(4)-2*log(2),1", initial="0,1")
    assert result.status == "undecided" and result.stationary is None
    assert 1 in result.peak.value and -1 in result.minimum.value


@pytest.mark.parametrize(
    ("problem", "stability", "maximum", "minimum"),
    [
        ({"den": "1,0,4", "initial": "0,1"}, "marginal", (0.5, PI / 4), (-0.5, 3 * PI / 4)),
        ({"den": "1,0,1,0", "num": 1}, "marginal", (2, PI), (0, 0)),
        ({"den": "1,0,3,0,2", "initial": "2,0,-3,0"}, "marginal", (2, 0), (-2, mp.inf)),
        ({"system": "s/(s^2+1) - 1/(s+1) - 1/s + 1/(s+2)"}, "marginal", (0, 0), None),
        ({"den": "1,1,1,1", "initial": "0,0,1"}, "marginal", None, (-1 / mp.sqrt(2), mp.inf)),
        ({"den": "1,1,0", "num": 1}, "marginal", (1, mp.inf), (0, 0)),
        ({"den": "1,-1", "initial": -1}, "unstable", (-1, 0), (-mp.inf, mp.inf)),
        ({"den": "1,-0.2,1", "initial": "1,1"}, "unstable", (mp.inf, mp.inf), (-mp.inf, mp.inf)),
        ({"den": "1,0,2,0,1", "num": 1}, "unstable", (mp.inf, mp.inf), (-mp.inf, mp.inf)),
        ({"roots": "1,1+j,1-j", "num": -1}, "unstable", (0, 0), (-mp.inf, mp.inf)),
        ({"system": "-1/(s+1) - (s+1)/((s+1)^2+1)"}, "stable", (0, PI), (-2, 0)),
    ],
)
def test_extremes_over_all_time(problem, stability, maximum, minimum):
    result = analyze(**problem, until=1)
    assert (result.status, result.stability) == ("certified", stability)
    for found, expected in ((result.maximum, maximum), (result.minimum, minimum)):
        if expected is not None:
            assert pinned(found.value, expected[0]) and pinned(found.time, expected[1])


def test_a_tie_for_the_peak_goes_to_the_first_time():
    assert pinned(analyze(den="1,0,10,0,9", initial="0,1,0,0").peak.time, PI / 2)
    tied = analyze(system="8/(s+1) - 10/(s+2)")  # -2 at t = 0, 1.6 at most later
    assert tied.peak.time == 0
    tied = analyze(system="4/(s+1) - 1/(s+2) * 4 + 0/s - 1/(2s)")  # -1/2 at 0, +1/2 at ln 2
    assert tied.status == "certified" and tied.peak.time == 0 and pinned(tied.maximum.time, LN2)


def test_a_peak_a_million_swings_out_is_found_by_the_envelope():
    result = analyze(system="2*(s+1e-6)/((s+1e-6)^2+1)^2", until=1)  # t e^(-t/1e6) sin t
    assert result.status == "certified"
    assert 10**6 - 2 < result.peak.time < 10**6 + 2
    assert abs(result.peak.value.to_mpmath() * mp.e / 10**6 - 1) < 1e-11


def test_cancelled_roots_are_reported_and_do_not_count():
    result = analyze(den="1,3,-6,-8", initial="1,5,-29")
    assert result.stability == "stable"
    assert [(complex(root.root), root.multiplicity) for root in result.cancelled] == [(2, 1)]
    irrational = analyze(den="1,sqrt(2)+sqrt(3),sqrt(6)", initial="1,-sqrt(2)")
    assert pinned(irrational.cancelled[0].root.re, -mp.sqrt(3)) and len(irrational.modes) == 1


def test_irrational_double_root_is_found_from_coefficients():
    result = analyze(den="1,4,6+sqrt(3),4+2*sqrt(3),1+sqrt(3)", initial="1,0,1,2")
    assert sorted(mode.multiplicity for mode in result.modes) == [1, 1, 2]
    assert all(mode.root.re == -1 for mode in result.modes)


def test_real_and_complex_forms():
    result = analyze(den="1,3,7,5", initial="1,0,-3")  # (1 + cos 2t + sin 2t) e^-t / 2
    real, wave = result.real_form
    assert (real.s, real.A, wave.alpha, wave.omega) == (-1, (0.5,), -1, 2)
    assert wave.B == wave.C == (0.5,)
    assert [complex(m.coefficients[0]) for m in result.modes] == [0.5, 0.25 - 0.25j, 0.25 + 0.25j]


@pytest.mark.parametrize(("until", "count"), [("pi/4", 1), ("pi/4-1e-50", 0), (0, 0), (100, 64)])
def test_the_horizon_is_closed_and_exact(until, count):
    result = analyze(den="1,0,4", initial="0,1", until=until)
    assert len(result.stationary) == count and result.complete_until.overlaps(until)


def test_without_a_horizon_the_list_is_complete_as_far_as_it_says():
    result = analyze(den="1,0,4", initial="0,1")
    expected = int((result.complete_until.to_mpmath() - PI / 4) / (PI / 2)) + 1
    assert len(result.stationary) == expected >= 5


def test_levels_and_samples():
    result = analyze(den=CUBIC, initial="1,1,3", levels="1.5,1,0", at="0,log(2)", derivatives=2)
    touched, crossed, missed = result.crossings
    assert [p.direction for p in touched.points] == ["touching"] and pinned(
        touched.points[0].time, LN2
    )
    assert [p.direction for p in crossed.points] == ["rising", "falling"]
    assert missed.points == () and not missed.complete_until.is_finite
    assert result.samples[0].values == (1, 1, 3) and pinned(result.samples[1].values[2], -2)
    assert pinned(result.at(1, 200), 7 / mp.e - 10 * 2**200 / mp.e**2 + 4 * 3**200 / mp.e**3)


def test_a_constant_has_no_list_of_stationary_points():
    result = analyze(den="1,1,0", initial="2,0")
    assert (result.status, result.stationary, result.peak.value) == ("certified", None, 2)
    assert "constant" in result.reasons[0]


def test_a_stationary_point_that_newton_hits_exactly():
    # x = (1 - 2 t) e^-t turns at t = 3/2, and (1 - t) e^-t is 0 at t = 1
    assert Fraction(3, 2) in analyze(roots=[-1, -1], initial=[1, -3], digits=60).minimum.time
    result = analyze(roots=[-1, -1], initial=[1, -2], levels=[0], at=[1])
    assert 1 in result.crossings[0].points[0].time and result.samples[0].values[0] == 0


def test_a_round_time_of_a_multiple_pole_comes_out_exact():
    assert analyze([1, 3, 3, 1], [0, 0, 1]).peak.time == 2


def test_an_undecided_level_leaves_the_rest_standing():
    result = analyze(roots="-1,-2", initial="1,0", levels=["log(4)-2*log(2)"])
    assert result.status == "undecided" and result.crossings[0].points is None
    assert result.peak.value == 1 and "crossings of" in result.reasons[0]


def test_a_maximum_just_after_a_very_flat_start():
    # x' = t^28/28! - (30! + 465) t^29/29! + ..., so it turns at 29/30!, to about 30 digits
    result = analyze(roots=range(-30, 0), initial=[1, *[0] * 28, 1], until=1)
    assert [point.kind for point in result.stationary] == ["minimum", "maximum"]
    assert abs(result.peak.time.to_fraction() * factorial(30) / 29 - 1) < Fraction(1, 10**25)


def test_a_long_horizon_is_taken_where_a_slow_wave_drowns_a_fast_one():
    # x' = cos(1e-6 t) + cos(t) / 1e9 is zero only near t = 1e6 pi / 2
    result = analyze(system="1/(s^2+1e-12) + 1e-9/(s^2+1)", until=4e6)
    assert [round(point.time) for point in result.stationary] == [1570796]
    with pytest.raises(InputError, match="limit of 100,000 points"):
        analyze(system="1/(s^2+1) + 1/(s^2+2)", until=4e6)


def test_ten_thousand_digits():
    time = analyze(den=CUBIC, initial="1,1,3", digits=10_000).peak.time
    assert time.is_tight() and "log(2)" in time


def test_floats_are_binary_unless_asked_otherwise():
    assert analyze([1, 0.1], [1]).modes[0].root.re == -Fraction(0.1)
    assert analyze([1, 0.1], [1], floats="decimal").modes[0].root.re == Fraction(-1, 10)


def test_results_are_frozen_and_repeat_their_problem():
    result = analyze(
        roots="-1,-1+sqrt(sqrt(2)-1)*j,-1-sqrt(sqrt(2)-1)*j", initial=[0.1, 2, "1/3"], until=5
    )
    problem = json.loads(json.dumps(result.to_json()))["problem"]
    assert problem.pop("task") == "transient"
    assert analyze(**problem) == result == pickle.loads(pickle.dumps(result))
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.status = "undecided"


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        ({"den": CUBIC, "initial": "1,1"}, "initial: .* needs 3"),
        ({"den": "0,0", "initial": "1"}, "den: .* zero"),
        ({"den": "5", "initial": ""}, "den: .* constant"),
        ({"den": [1, float("nan")], "initial": "1"}, "den: nan is not"),
        ({"den": "1,1/0", "initial": "1"}, "den: division by zero"),
        ({"den": "1,2j", "initial": "1"}, "den: .* not real"),
        ({"roots": "-1+2j,-1+2j,-1-2j", "initial": "1,1,1"}, "roots: .* -1\\+2j has no conjugate"),
        ({"den": "1,1", "initial": "1", "until": -1}, "until: .* negative"),
        ({"den": "1,1", "num": "1,1"}, "num: .* impulse"),
        ({"den": "1,1"}, "initial"),
        ({"den": "1,1", "roots": "-1", "initial": 1}, "one of den and roots"),
        ({"den": [1] * 502, "num": 1}, "den: .* limit of 500"),
        ({"den": "1,1", "num": 1, "digits": 10**6}, "digits: .* limit"),
        ({"den": "1,1", "num": 1, "effort": float("nan")}, "effort"),
        ({"den": "1,0,4", "num": 1, "until": "1e9"}, "until: .* limit of 100,000 points"),
    ],
)
def test_bad_input_names_the_argument_and_the_cause(problem, message):
    with pytest.raises(InputError, match=message):
        analyze(**problem)
