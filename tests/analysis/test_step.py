import pickle
import warnings
from fractions import Fraction

import control
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import eighths, holds, mp, multiply, pinned, to_mp, transfer_functions
from scipy import signal

from extremal import InputError, SystemWarning, residue, step, step_info

INF, LN, PI = mp.inf, mp.log, mp.pi
TENTH = Fraction(1, 10)


@pytest.mark.parametrize(
    ("system", "expected"),
    [
        ("1/(s+1)", {"RiseTime": LN(9), "SettlingTime": LN(50), "Peak": 1, "PeakTime": INF}),
        (
            "-2/(s+1)",
            {"SettlingMin": -2, "SettlingMax": Fraction(-9, 5), "Overshoot": 0, "Peak": 2},
        ),
        ("(1-s)/(1+s)", {"Undershoot": 100, "PeakTime": 0, "SettlingTime": LN(100)}),
        ("(1-0.9s)/(1+s)", {"Undershoot": 90, "PeakTime": INF}),
        ("(2s+1)/(s+1)", {"Overshoot": 100, "RiseTime": 0, "SettlingMin": 1, "SettlingMax": 2}),
        ("(s+1)/(3s+1)", {"RiseTime": 3 * LN(mp.mpf(20) / 3)}),
        ("(1.01s+1)/(s+1)", {"SettlingTime": 0}),
        ("(1.02s+1)/(s+1)", {"SettlingTime": 0}),
        ("s/(s^2+3s+2)", {"Peak": 0.25, "PeakTime": LN(2), "Overshoot": None, "RiseTime": None}),
        ("3", {"RiseTime": 0, "SettlingTime": 0, "Peak": 3, "PeakTime": 0, "SettlingMin": 3}),
        ("0", {"SteadyStateValue": 0, "Peak": 0, "SettlingTime": None}),
        # y - 1 = 0.08 (e^-t - e^-2t) touches the band at ln 2, and only there.
        ("1 + 0.08s/((s+1)(s+2))", {"SettlingTime": LN(2), "Overshoot": 2}),
        ("1 + (0.08-1e-50)s/((s+1)(s+2))", {"SettlingTime": 0}),
    ],
)
def test_closed_forms_of_the_metrics(system, expected):
    response = step(system)
    assert response.status == "certified"
    for name, value in expected.items():
        assert (
            response.metrics[name] is None
            if value is None
            else pinned(response.metrics[name], value)
        )


def test_the_squared_error_stays_a_fraction_for_long_coefficients():
    a = 1 + Fraction(1, 10**4000)
    assert step("1/(s^2+(1+1e-4000)*s+1)", 5).integrals["ISE"] == (1 + a**2) / (2 * a)


def test_five_equal_lags():
    def left(t):
        return mp.gammainc(5, t, regularized=True)

    times = [mp.findroot(lambda t, x=x: left(t) - mp.mpf(x), 5) for x in ("0.9", "0.1")]
    info = step_info(([1], [1, 5, 10, 10, 5, 1]))
    assert pinned(info["RiseTime"], times[1] - times[0])
    assert abs(left(to_mp(info["SettlingTime"])) - mp.mpf("0.02")) < 1e-30


@given(st.sampled_from([1, 3, 10**2, 10**4, 10**6, 10**45]), st.integers(1, 9), eighths(0.25, 20))
def test_second_order_closed_forms(scale, tenths, omega):
    damping = Fraction(tenths, 10 * scale)
    response = step(([omega**2], [1, 2 * damping * omega, omega**2]), integrals=scale < 10**7)
    metrics, zeta, w = response.metrics, to_mp(damping), to_mp(omega)
    root = mp.sqrt(1 - zeta**2)
    ratio = mp.exp(-PI * zeta / root)
    assert response.status == "certified" and response.overshoots and response.monotone is False
    assert pinned(metrics["Overshoot"], 100 * ratio) and pinned(
        metrics["PeakTime"], PI / (w * root)
    )
    assert holds(metrics["SettlingMin"], min(1 - ratio**2, mp.mpf(9) / 10), slack="1e-33")
    assert response.integrals["ISE"] == (1 + 4 * damping**2) / (4 * damping * omega)
    # The last swing that leaves the band has its extremum at a multiple of the peak time.
    swings = mp.floor(LN(50) * root / (PI * zeta))
    settling = to_mp(step(([1], [1, 2 * damping, 1]), digits=70).metrics["SettlingTime"])
    assert swings < settling * root / PI < swings + 1
    error = mp.exp(-zeta * settling) * mp.cos(root * settling - mp.asin(zeta)) / root
    assert abs(abs(error) - mp.mpf("0.02")) < 1e-20
    if scale < 10**7:
        first = mp.exp(-zeta * (PI / 2 + mp.asin(zeta)) / root)
        assert pinned(response.integrals["IAE"], 2 * (zeta + first / (1 - ratio)) / w)


@pytest.mark.parametrize(
    "system",
    [
        "1/(s+1)^3",
        "(1-2s)/((s+1)(s+2))",
        "(s+3)/((s^2+2s+5)(s+1))",
        "1/(s^2+2s+2)^2",
        "s/(s^2+s+1)",
    ],
)
def test_integrals_agree_with_quadrature(system):
    import extremal

    response = step(system, digits=15, integrals=True)
    final = response.metrics["SteadyStateValue"].to_fraction()
    error = extremal.analyze(system=f"({system} - {final})/s", levels=[0], until=100)
    modes = [(complex(m.root), [complex(c) for c in m.coefficients]) for m in error.modes]

    def e(t):
        return sum(np.polyval(cs[::-1], t) * np.exp(s * t) for s, cs in modes).real

    edges = sorted({*range(101), *(float(p.time) for p in error.crossings[0].points)})
    nodes, weights = np.polynomial.legendre.leggauss(20)
    for name, f in {
        "ISE": lambda t: e(t) ** 2,
        "IAE": lambda t: abs(e(t)),
        "ITAE": lambda t: t * abs(e(t)),
    }.items():
        pieces = zip(edges, edges[1:], strict=False)  # noqa: RUF007
        total = sum((b - a) / 2 * weights @ f((a + b) / 2 + (b - a) / 2 * nodes) for a, b in pieces)
        assert float(response.integrals[name]) == pytest.approx(total, rel=1e-12)
        assert response.integrals[name].is_tight()


@pytest.mark.parametrize(
    ("system", "overshoots", "monotone"),
    [
        ("1/(s+1)^5", False, True),
        ("1/(s^2+1.999999s+1)", True, False),  # by about 1e-1364
        ("2/((s+1)(s^2+2s+2))", False, True),  # the slope touches zero for ever
        ("(1-s)/(s+1)^2", False, False),
        ("(2s+1)/(s+1)", True, True),
        ("1/((s+1)(s^2+2.2s+50))", False, True),
    ],
)
def test_overshoot_and_monotonicity_are_proved(system, overshoots, monotone):
    response = step(system)
    assert (response.status, response.overshoots, response.monotone) == (
        "certified",
        overshoots,
        monotone,
    )


def test_thresholds_and_conventions():
    info = step_info(
        "1/(s+1)", SettlingTimeThreshold="0.05", RiseTimeLimits=(0, 0.5), T=np.arange(9)
    )
    assert pinned(info["SettlingTime"], LN(20)) and pinned(info["RiseTime"], LN(2))
    assert step("1/(s+1)", rise_limits="0,1").metrics["RiseTime"] is None
    assert pinned(step("2/(s^2+2s+2)", rise_limits="0,1").metrics["RiseTime"], 3 * PI / 4)
    assert pinned(step("(1-s)/(1+s)", convention="matlab-legacy").metrics["SettlingTime"], LN(50))
    julia = step("-(s+1)/(3s+1)", convention="controlsystems-jl").metrics
    assert pinned(julia["RiseTime"], 3 * LN(9)) and pinned(julia["SettlingTime"], 3 * LN(50))
    assert julia["Peak"] == -1


@pytest.mark.parametrize(
    ("system", "stability", "pole", "peak"),
    [
        ("1/(s^2+s)", "marginal", "0", INF),
        ("1/(s^2+4)", "marginal", "0 + 2j", 0.5),
        ("1/s^2", "unstable", "0 (2 times)", INF),
        ("1/(s^2-s-2)", "unstable", "2", INF),
    ],
)
def test_no_steady_state_names_the_poles(system, stability, pole, peak):
    response = step(system)
    assert (response.status, response.stability) == ("certified", stability)
    assert response.metrics["Overshoot"] is None and pinned(response.metrics["Peak"], peak)
    assert f"pole{'s' * ('j' in pole)} at {pole}" in response.reasons[0]
    with pytest.warns(SystemWarning, match="no steady state"):
        step_info(system)


def test_a_cancelled_unstable_pole_is_warned_of_and_only_then():
    with pytest.warns(SystemWarning, match=r"cancelled pole is unstable .*\(1\)"):
        assert step_info("1/(s-1)", controller="(s-1)/s")["Overshoot"] == 0
    with warnings.catch_warnings(action="error"):
        step_info("(2/(s-1))/(1 + 2/(s-1))")
        step_info("(s+1)/((s+1)(s+2))")


A, B, C = [[0, 1], [-5, -2]], [[0], [1]], [[3, 1]]


@pytest.mark.parametrize(
    "system",
    [
        ("1 3", "[1, 2, 5]"),
        (np.array([2.0, 6.0], dtype=np.float32), np.array([0, 2, 4, 10])),
        "G(s) = (s + 3)/(s**2 + 2*s + 5);",
        "(s+3)/(s² + 2s − (−5))",
        "tf([1 3], [1 2 5])",
        "zpk([-3], [-1+2i -1-2i], 1)",
        ([-3], [-1 + 2j, -1 - 2j], 1),
        (A, B, C, 0),
        ("[0 1; -5 -2]", "[0; 1]", "[3 1]", "0"),
        ("[[0, sqrt(5)], [-sqrt(5), -2]]", "0,1", "3/sqrt(5),1", "0"),
        control.tf([1, 3], [1, 2, 5]),
        control.ss(A, B, C, 0),
        signal.lti([1, 3], [1, 2, 5]),
        signal.ZerosPolesGain([-3], [-1 + 2j, -1 - 2j], 1),
        signal.StateSpace(A, B, C, 0),
    ],
    ids=lambda system: type(system).__name__,
)
def test_every_way_in_gives_the_same_metrics(system):
    expected = step_info(([1, 3], [1, 2, 5]))
    assert all(
        value.overlaps(expected[k]) and value.is_tight() for k, value in step_info(system).items()
    )


@given(transfer_functions())
def test_every_way_in_agrees_on_random_systems(system):
    num, den = system
    text = "/".join(
        "(" + "+".join(f"({c})*s^{k}" for k, c in enumerate(p[::-1])) + ")" for p in system
    )
    n, padded = len(den) - 1, [0] * (len(den) - len(num)) + num
    companion = [[-c for c in den[1:]]] + [[int(i == j) for j in range(n)] for i in range(n - 1)]
    output = [padded[k] - padded[0] * den[k] for k in range(1, n + 1)]
    space = (companion, [[1]] + [[0]] * (n - 1), [output], padded[0])
    opened = (num, [a - b for a, b in zip(den, padded, strict=True)])
    expected = step_info(system)
    assert step_info(text) == expected == step_info(space) == pickle.loads(pickle.dumps(expected))
    assert not any(opened[1]) or step_info(opened, controller=1) == expected


def test_several_inputs_and_outputs_have_python_controls_shape():
    table = step_info(control.tf([[[1], [2], [3]], [[4], [5], [6]]], [[[1, 1]] * 3] * 2))
    assert [[info["SteadyStateValue"] for info in row] for row in table] == [[1, 2, 3], [4, 5, 6]]
    table = step_info(control.ss([[-1]], [[1, 2]], [[1], [10]], 0))
    assert [[info["Peak"] for info in row] for row in table] == [[1, 2], [10, 20]]


@given(
    transfer_functions(),
    st.sampled_from([-TENTH, Fraction(10**9)]),
    st.sampled_from([TENTH**7, Fraction(3)]),
)
def test_scaling_of_gain_and_time(system, gain, speed):
    num, den = ([c / speed**k for k, c in enumerate(p[::-1])][::-1] for p in system)
    plain, scaled = step_info(system), step_info(([gain * c for c in num], den))
    factors = dict.fromkeys(["RiseTime", "SettlingTime", "PeakTime"], 1 / speed)
    factors |= {"Overshoot": 1, "Undershoot": 1, "Peak": abs(gain), "SteadyStateValue": gain}
    for name, factor in factors.items():
        assert holds(scaled[name], to_mp(plain[name]) * to_mp(Fraction(factor)), slack="1e-29")
    mirrored = scaled["SettlingMax" if gain > 0 else "SettlingMin"]
    assert holds(mirrored, to_mp(plain["SettlingMax"]) * to_mp(gain), slack="1e-29")


@settings(max_examples=15)
@given(transfer_functions())
def test_agreement_with_python_control_on_a_fine_grid(system):
    ours = {name: float(value) for name, value in step_info(system).items()}
    slowest = min(-np.roots([float(c) for c in system[1]]).real)
    grid = np.linspace(0, ours["SettlingTime"] + 14 / slowest, 30_001)
    theirs = control.step_info(control.tf(*([float(c) for c in p] for p in system)), grid)
    spacing, size = grid[1], ours["Peak"] / abs(ours["SteadyStateValue"])
    for name in ("RiseTime", "SettlingTime"):
        assert theirs[name] == pytest.approx(ours[name], abs=1.01 * spacing)
    for name in ("Overshoot", "Undershoot"):
        assert theirs[name] == pytest.approx(ours[name], abs=0.02 * size)
    assert theirs["Peak"] == pytest.approx(ours["Peak"], rel=2e-4)


@given(transfer_functions(), st.sampled_from([1e-6, 2e-5, 1e-4, 1e-3]))
def test_a_starved_step_is_never_wrong(system, effort):
    full, starved = (
        step(system, 12, integrals=True),
        step(system, 12, integrals=True, effort=effort),
    )
    for part in ("metrics", "integrals"):
        for name, value in getattr(starved, part).items():
            assert value is None or value.overlaps(getattr(full, part)[name])
            assert starved.status == "undecided" or value.is_tight()
    assert starved.overshoots in (None, full.overshoots) and starved.monotone in (
        None,
        full.monotone,
    )


@pytest.mark.parametrize(
    ("system", "message"),
    [
        ("s^2/(s+1)", "improper"),
        ("exp(-2s)/(s+1) + e^(-s)/(s+2)", "several different delays"),
        ("z^2/(z-0.5)", "improper"),
        ("1/(s^0.5+1)", "fractional"),
        ("1/s(s+1)", "ambiguous"),
        ("K/(s+1)", "'K' is unknown"),
        ("1/(s+1)^99999999", "limit"),
        ("1/(s-s)", "denominator is zero"),
        (([1], [0]), "den: the denominator is zero"),
        ([0.0, 0.5, 1.0], "give"),
        (np.linspace(0, 1, 50), "samples"),
        ((A, [[1]], C, 0), "B: .* 2 rows"),
        (control.frd([1, 2], [1, 2]), "not a linear system"),
    ],
    ids=lambda x: x if isinstance(x, str) else type(x).__name__,
)
def test_other_systems_are_refused_by_name(system, message):
    with pytest.raises(InputError, match=message):
        step_info(system)


def test_enclosures_serve_where_python_control_gave_floats():
    info = step_info("1/(s^2+s+1)")
    assert f"{info['Overshoot']:.2f} {info['Overshoot']:3.4}" == "16.30 16.3"
    assert round(info["Peak"] - 1, 3) == 0.163 and info["Overshoot"] < 20
    np.testing.assert_allclose(info["PeakTime"], 2 * np.pi / 3**0.5)
    assert "<td>Overshoot" in info._repr_html_()


def test_residues_of_close_repeated_and_cancelled_poles():
    r, p, k = residue([1], multiply(*[[1, 1]] * 5))
    assert ([complex(x) for x in r], [complex(x) for x in p], k) == ([0, 0, 0, 0, 1], [-1] * 5, ())
    assert [x.re for x in residue("1/((s+1e-4)(s+5e-4))").r] == [2500, -2500]
    cancelled = residue([1, 1], [1, 3, 2])
    assert [complex(x) for x in cancelled.r] == [0, 1] and len(cancelled.cancelled) == 1


@given(transfer_functions(), st.lists(eighths(-2, 2), max_size=2), st.integers(0, 2))
def test_partial_fractions_add_up(system, extra, integrators):
    num, den = system[0] + extra, system[1] + [0] * integrators
    found, s = residue(num, den, digits=40), mp.mpc(1, 2)

    def number(z):
        return mp.mpc(to_mp(z.re), to_mp(z.im))

    terms = zip(found.r, found.p, found.powers, strict=True)
    total = sum(number(r) / (s - number(p)) ** power for r, p, power in terms)
    top, bottom, direct = (mp.polyval([0, *map(to_mp, p)], s) for p in (num, den, found.k))
    assert len(found.p) == len(den) - 1 and abs(total + direct - top / bottom) < 1e-30


def test_a_band_far_below_the_swings_is_reached_from_behind():
    # y = 1 - e^-t (cos 4000 t + sin(4000 t) / 4000) settles within a swing of its envelope
    settled = step("16000001/(s^2+2s+16000001)", settling_threshold="1e-20").metrics["SettlingTime"]
    assert settled.is_tight() and 46.0517 - 0.001 < settled < 46.05171


def test_a_slow_swing_under_a_fast_ripple():
    # The ripple has 1e-6 of the size, and some 15,000 crests before the slow wave's first.
    result = step("1/(s^2+s+1) + 1e-6*s^2/(s^2+0.01s+7e8)", digits=12)
    slow = step("1/(s^2+s+1)").metrics
    assert result.status == "certified"
    assert 0.97e-6 < result.metrics["Peak"] - slow["Peak"] < 1e-6
    assert abs(result.metrics["PeakTime"] - slow["PeakTime"]) < 2e-4


def test_a_wave_that_outlasts_the_lag_by_a_hair_overshoots_very_late():
    # y - 1 = -e^-t + 0.9 e^(-(1 - 1e-9) t) cos 3t is positive only after t = 1e9 ln(10/9)
    lasting = "(s+1-1e-9)"
    result = step(f"1/(s+1) + 0.9*s*{lasting}/({lasting}^2+9)", digits=12)
    assert result.status == "certified" and result.overshoots
    assert 105360515.6 < result.metrics["PeakTime"] < 105360515.6 + 10


@pytest.mark.parametrize("delay", [0, 2])
def test_the_stationary_points_up_to_a_time(delay):
    result = step("1/(s^2+s+1)", until=8 + delay, delay=delay)
    half_period = 2 * mp.pi / mp.sqrt(3)
    assert [point.kind for point in result.stationary] == ["maximum", "minimum"]
    for k, point in enumerate(result.stationary, 1):
        assert pinned(point.time, delay + k * half_period)
        assert pinned(point.value, 1 - (-1) ** k * mp.exp(-k * half_period / 2))
    assert result.complete_until == 8 + delay
    assert len(step("1/(s^2+s+1)", until=7.25 + delay, delay=delay).stationary) == 1
    assert step("(2*s+2)/(s+1)", until=4, delay=delay).stationary is None


@pytest.mark.parametrize("delay", [0, 2])
def test_an_inflection_is_listed_once_the_response_has_begun_to_vary(delay):
    # The slope is t (t - 1)^2 e^-t.
    result = step("6/(s+1)^4 - 4/(s+1)^3 + 1/(s+1)^2", until=5, delay=delay)
    ((kind, time),) = [(point.kind, point.time) for point in result.stationary]
    assert kind == "inflection" and 1 + delay in time


def test_the_report_does_not_deny_the_flat_start_that_it_leaves_out():
    text = str(step("1/(s+1)^2", until=3))  # y'(0) = 0
    assert "no stationary point after y has begun to vary, up to t = 3." in text
