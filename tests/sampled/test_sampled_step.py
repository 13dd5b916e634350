import random
from fractions import Fraction

import control
import mpmath
import numpy as np
import pytest
from flint import fmpq
from sampled import by_recurrence as plain
from sampled.by_recurrence import Z, fraction, texts
from scipy import signal

from extremal import InputError, SystemWarning, residue, step, step_info

TIMES = ("RiseTime", "SettlingTime", "PeakTime")


def times(system, **options):
    info = step_info(system, **options)
    assert info.status == "certified"
    return [float(info[name]) for name in TIMES]


def check_against_the_recurrence(seed, count=600):
    num, den = plain.draw_system(random.Random(seed))
    y, final = plain.step_response(num, den, count), num(1) / den(1)
    result = step((texts(num), texts(den)), 20, dt="1/8", integrals=True, until=10)
    assert result.status == "certified"
    for name, value in plain.step_metrics(y, final).items():
        found = result.metrics[name]
        if value is None:
            assert not found.is_finite
        else:
            assert fraction(fmpq(value) / (8 if name in TIMES else 1)) in found, name
    turns = plain.turns(y)
    assert [(p.time.to_fraction() * 8, p.kind) for p in result.stationary or ()] == [
        turn for turn in turns if turn[0] <= 80
    ]
    assert result.monotone == (not turns)
    errors = [abs(float(x - final)) for x in y]
    sums = [sum(e * e for e in errors), sum(errors), sum(k * e for k, e in enumerate(errors)) / 8]
    assert [8 * float(x) for x in result.integrals.values()] == pytest.approx(sums, rel=1e-12)


@pytest.mark.parametrize("seed", range(15))
def test_random_systems_agree_with_their_recurrence(seed):
    check_against_the_recurrence(seed)


@pytest.mark.slow
def test_more_random_systems():
    for seed in range(15, 75):
        check_against_the_recurrence(seed)


@pytest.mark.parametrize(
    ("system", "expected"),
    [
        ("0.1/(z-0.9)", [21, 38, np.inf]),  # y(1) is 10%
        ("(0.1-1e-60)/(z-0.9-1e-60)", [20, 38, np.inf]),
        ("0.9/(z-0.1)", [0, 2, np.inf]),  # y(1) is 90%
        ("(0.1*z^3+0.8*z^2+0.12*z-0.02)/z^3", [1, 3, 2]),
        ("(27*z^2-3.75*z-4.5)/(z^2-0.5*z)", [1, 2, np.inf]),  # y(1) is on the band
        ("(25+(2^200-50)*(1-z))/(z-0.5)", [3, 201, 0]),  # y(200) is
        ("(25+(2^200-50-1e-9)*(1-z))/(z-0.5)", [3, 200, 0]),
        ("(1+(2*(10/9)^400-100)*(1-z)+9)/(z-0.9)", [21, 401, 0]),  # y(400) is
        ("(2*z^3-z^2+z-1)/z^3", [0, 3, 0]),  # 2, 1, 2, 1, 1, ...
        ("(2*z^3-z^2+(1+1e-60)*z-1-1e-60)/z^3", [0, 3, 2]),
        ("(z^2-0.25)/(z^2-0.5)", [4, 10, np.inf]),  # every value comes twice
        ("1/z^300", [0, 300, 300]),
        ("1/(z-0.9)-2/(z-0.81)+1/(z-0.729)", [26, 48, np.inf]),  # 2 log 0.81 = log 0.9 + log 0.729
    ],
)
def test_ties_are_decided(system, expected):
    assert times(system) == expected


def test_sums_that_the_budget_cannot_begin_are_left_open():
    system = "1/((z-1/2)*(z^2+1/4)*(z+1/pi))"
    full, starved = (step(system, 8, dt=1, integrals=True, effort=e) for e in (1, 3e-5))
    assert (full.status, starved.status) == ("certified", "undecided")
    assert any(reason.startswith("IAE and ITAE") for reason in starved.reasons)
    assert all(value in starved.integrals[name] for name, value in full.integrals.items())


def test_a_discrete_peak_may_be_flat():
    assert times("0.5/(z^2 - z + 0.5)") == [1, 11, 4]  # 0, 0, 0.5, 1, 1.25, 1.25, 1.125, ...


def test_a_tie_of_irrational_numbers():
    # y = sqrt(2) (10 - 9 p^k), which starts at 10%.
    assert times("sqrt(2)*(z + 9 - 10*exp(-1))/(z - exp(-1))") == [3, 4, np.inf]


@pytest.mark.parametrize("exponent", [3, 12, 25])
def test_a_slow_pole_is_solved_to_the_sample(exponent):
    info = step_info(f"1/(z - 1 + 1e-{exponent})")
    with mpmath.workdps(80):
        rate = mpmath.log1p(-(mpmath.mpf(10) ** -exponent))
        low, high, band = (
            int(mpmath.ceil(mpmath.log(mpmath.mpf(x)) / rate)) for x in ("0.9", "0.1", "0.02")
        )
    assert [info[name].to_fraction() for name in TIMES[:2]] == [high - low, band]


@pytest.mark.parametrize(
    "system",
    [
        "1/(z + 1 - 1e-12)",
        "1/(z - 1 + 1e-12)^3",
        "1/((z - 1 + 1e-12)^2 + 1e-24)",
        "1/((z - 1 + 1e-12)*(z + 1 - 2e-12))",
        "1/(z^2 + 1 - 1e-12)",
        "1/((z - 1 + 1e-12)*(z^2 - 1.2*z + 0.9))",
    ],
)
def test_slow_poles_need_a_small_share_of_the_budget(system):
    assert times(system, effort=0.05)[1] > 1e12


@pytest.mark.parametrize(
    "den",
    [
        (Z - fmpq(99, 100)) * (Z + fmpq(995, 1000)),
        Z**2 - fmpq(6, 5) * Z + fmpq(99, 100),
        Z**2 - Z + fmpq(99, 100),
        Z**3 * (Z**2 + fmpq(199, 100) * Z + fmpq(992, 1000)),
        (Z**2 - fmpq(199, 100) * Z + fmpq(991, 1000)) * (Z + fmpq(98, 100)),
    ],
    ids=str,
)
def test_light_damping_agrees_with_a_long_simulation(den):
    coefficients = [float(c) for c in den.coeffs()[::-1]]
    y = signal.lfilter([0] * den.degree() + [1], coefficients, np.ones(6000))
    info, final = step_info(([1], texts(den)), dt=1), float(1 / den(1))
    assert info["SettlingTime"] == int(np.flatnonzero(abs(y / final - 1) >= 0.02)[-1]) + 1
    assert info["PeakTime"] == int(np.argmax(abs(y)))
    assert float(info["SettlingMin"]) == pytest.approx(min(y[np.argmax(y >= 0.9 * final) :]))


@pytest.mark.parametrize(
    ("den", "stability"),
    [
        ("z - 1", "marginal"),
        ("z + 1", "marginal"),
        ("(z + 1)^2", "unstable"),
        ("z + 1 + 1e-80", "unstable"),
        ("z^2 - z + 1 + 1e-80", "unstable"),
        ("z^4 + z^3 + z^2 + z + 1", "marginal"),
        ("z^4 + 0.5*z^3 + 0.3*z^2 + 0.5*z + 1", "marginal"),
        ("z^4 + (2 + 1e-200)*z^2 + 1", "unstable"),  # its roots are mirror images, off the circle
        ("z^3 - 1 - 1e-80", "unstable"),
        ("z^2 - sqrt(2)*z + 1", "marginal"),
    ],
)
def test_stability_is_decided_by_the_unit_circle(den, stability):
    result = step(f"1/({den})", 5, effort=0.05)
    assert (result.stability, result.metrics["SettlingTime"]) == (stability, None)


@pytest.mark.parametrize(
    ("system", "peak", "time"),
    [
        ("-0.25/(z^2 - z + 1)", 0.5, 1.5),
        ("1/(z + 1)", 1, 0.5),
        ("1/(z - 2)", np.inf, np.inf),
        ("1/(z^2 - 1.2*z + 1)", 1.25 + 1.25**1.5, np.inf),
    ],
)
def test_the_peak_without_a_steady_state_has_its_time(system, peak, time):
    with pytest.warns(SystemWarning, match="no steady state"):
        info = step_info(system, dt=0.5)
    assert (float(info["Peak"]), float(info["PeakTime"])) == (pytest.approx(peak), time)


def test_a_cancelled_pole_is_judged_by_the_unit_circle():
    assert step("(z - 0.9)/((z - 0.9)*(z - 0.5))").warnings == ()
    assert "unit circle (-1)" in step("(z + 1)/((z + 1)*(z - 0.5))").warnings[0]


def test_a_held_plant_has_the_samples_of_the_continuous_one():
    held, smooth = step("1/(s^2+s+1)", zoh="1e-9").metrics, step("1/(s^2+s+1)").metrics
    assert abs(float(held["Overshoot"]) - float(smooth["Overshoot"])) < 1e-13
    whole = smooth["SettlingTime"].bounds()[0] * 10**9 // 1
    assert held["SettlingTime"].to_fraction() == Fraction(whole + 1, 10**9)


def test_every_form_of_a_discrete_system_gives_the_same_metrics():
    num, den = [0.25, 0.125], [1, -1, 0.375]
    expected = step_info((num, den), dt=0.5)
    for system in (
        "tf([0.25 0.125], [1 -1 0.375], 0.5)",
        control.tf(num, den, 0.5),
        control.ss(*signal.tf2ss(num, den), 0.5),
        signal.dlti(num, den, dt=0.5),
        signal.dlti(*signal.tf2ss(num, den), dt=0.5),
    ):
        assert step_info(system) == expected
    assert times(signal.dlti(num, den)) == times(control.tf(num, den, True))
    assert times(signal.dlti(num, den)) == [2 * float(expected[name]) for name in TIMES]


def test_each_channel_agrees_with_python_control():
    a, b, c = [[0.5, 0.4], [-0.6, 0.7]], [[1, 0.3], [0.2, 1]], [[1, 0.1], [-0.4, 1]]
    system = control.ss(a, b, c, [[0, 0.5], [0, 0]], 0.25)
    theirs = control.step_info(system, np.arange(400) / 4)
    for row, their_row in zip(step_info(system), theirs, strict=True):
        for info, their_info in zip(row, their_row, strict=True):
            assert {key: float(x) for key, x in info.items()} == pytest.approx(their_info)


def test_an_improper_system_is_refused():
    with pytest.raises(InputError, match="improper"):
        step("z^2/(z - 0.5)")


def test_residues_are_in_powers_of_z(run):
    found = residue("(z^2 + 1)/(z*(z - 0.5)^2)", dt=0.1)
    assert [complex(r) for r in found.r] == [4, -3, 2.5]
    assert ([complex(p) for p in found.p], found.powers) == ([0, 0.5, 0.5], (1, 1, 2))
    assert "r / (z - p)^power" in run("residue", "1/(z - 0.5)")[1]
