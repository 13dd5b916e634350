"""Controllers: the usual criteria, sampled loops, dead time, and how a search is run."""

import json
from fractions import Fraction

import pytest
from oracle import holds, mp, pinned

import extremal
from extremal.optimization import workers

LAG = "1/(s+1)^3"
PI = {"controller": "Kp+Ki/s", "params": ["Kp=0.1..5", "Ki=0.05..2"]}
DAMPED = "1/(s^2+2*z*s+1)"
slow = pytest.mark.slow


def certified(*arguments, digits=4, **options):
    result = extremal.optimize(*arguments, digits=digits, **options)
    assert result.status == "certified", result.reasons
    return result


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"minimize": "ISE"}, 1),  # z + 1/(4 z)
        ({"maximize": "ISE"}, mp.mpf(29) / 20),
        ({"minimize": "PeakTime"}, mp.pi / mp.sqrt("0.96")),
        ({"maximize": "PeakTime"}, mp.pi / mp.mpf("0.6")),
        ({"maximize": "PeakGain"}, 1 / (mp.mpf("0.4") * mp.sqrt("0.96"))),
        ({"minimize": "z", "subject_to": "PeakGain<=1.25"}, mp.sqrt("0.2")),
        ({"maximize": "z", "subject_to": "Bandwidth>=1"}, mp.mpf(10) ** mp.mpf("0.15") / 2),
    ],
    ids=str,
)
def test_the_criteria_of_a_second_order_system(options, expected):
    assert pinned(certified(DAMPED, "z=0.2..0.8", **options).value, expected)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"minimize": "RiseTime"}, mp.log(9) / 4),
        ({"maximize": "RiseTime", "rise_limits": "0,0.5"}, mp.log(2)),
        ({"maximize": "IAE"}, 1),
        ({"minimize": "a", "subject_to": "ITAE<=1/9"}, 3),
    ],
    ids=str,
)
def test_the_criteria_of_a_first_order_system(options, expected):
    assert pinned(certified("a/(s+a)", "a=1..4", **options).value, expected)


@pytest.mark.parametrize(
    ("limit", "gain"),
    [("GainMargin>=2", 4), ("PhaseMargin>=45", mp.sqrt(8)), ("StabilityMargin>=0.5", None)],
)
def test_the_largest_gain_within_a_margin(limit, gain):
    best = certified(LAG, "K=0.5..20", controller="K", maximize="K", subject_to=limit)
    if gain is None:  # with u = w^2, |1 + L|^2 = 1 + K (K + 2 - 6 u)/(1 + u)^3 is least at:
        gain = mp.findroot(lambda k: 1 - 4 * k / (1 + (k + 4) / 4) ** 2 / 2 - 0.25, 2.5)
    assert pinned(best.value, gain)


def test_pi_control_for_the_least_ise():
    best = certified(LAG, **PI, minimize="ISE", digits=8)
    assert pinned(best.value, mp.mpf(4) / 3)
    assert [float(x) for x in best.at.values()] == pytest.approx([2.75, 0.5], abs=1e-3)


@pytest.mark.parametrize(
    ("system", "params", "value"),
    [
        ("1/(s^2+a*s+1)", ["a=0.1..10"], "1.9518594565"),
        pytest.param("1/(s^3+a*s^2+b*s+1)", ["a=0.1..10", "b=0.1..10"], "3.1382586408", marks=slow),
    ],
)
def test_the_itae_forms(system, params, value):
    assert holds(certified(system, params, minimize="ITAE", digits=6).value, value, slack="1e-10")


@slow
@pytest.mark.parametrize(
    ("plant", "controller", "params", "overshoot", "value"),
    [
        (
            "1/((s+1)*(0.5*s+1)*(0.2*s+1)*(0.1*s+1))",
            "Kp*(1+1/(Ti*s)+Td*s)",
            "Kp=0.5..5 Ti=0.5..5 Td=0.05..1",
            10,
            0.89761,
        ),
        (LAG, "Kp+Ki/s+Kd*s/(0.1*s+1)", "Kp=0.1..10 Ki=0.05..5 Kd=0..5", 5, 1.93086),
        (
            "0.01/((0.01*s+0.1)*(0.5*s+1)+0.0001)",
            "Kp+Ki/s+Kd*s",
            "Kp=1..200 Ki=1..300 Kd=0..20",
            5,
            0.101038,
        ),
    ],
)
def test_pid_control_over_wide_ranges(plant, controller, params, overshoot, value):
    options = {"minimize": "SettlingTime", "subject_to": f"Overshoot<={overshoot}"}
    best = certified(plant, params.split(), controller=controller, digits=3, **options)
    there = extremal.step(plant, controller=controller, params=best.at).metrics
    assert there["Overshoot"] <= overshoot and there["SettlingTime"].overlaps(best.value)
    assert float(there["SettlingTime"]) == pytest.approx(value, rel=2e-4)


def test_an_undecided_run_offers_the_point_of_the_search_in_floats():
    options = {"minimize": "SettlingTime", "subject_to": "Overshoot<=5", "effort": 0.006}
    best = extremal.optimize(LAG, **PI, **options, digits=12)
    assert best.status == "undecided"
    assert float(best.attained["SettlingTime"]) == pytest.approx(5.20152, rel=1e-4)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        # The error is -p^k, at the times k/4.
        ({"minimize": "SettlingTime"}, Fraction(6, 4)),
        ({"maximize": "SettlingTime"}, Fraction(18, 4)),
        ({"maximize": "RiseTime"}, Fraction(10, 4)),
        ({"minimize": "ISE"}, Fraction(1, 3)),
        ({"minimize": "IAE"}, Fraction(1, 2)),
        ({"minimize": "ITAE"}, Fraction(1, 8)),
        ({"maximize": "p", "subject_to": "SettlingTime<=2"}, mp.root("0.02", 8)),
        ({"maximize": "p", "subject_to": "SettlingTime<2"}, mp.root("0.02", 7)),
    ],
    ids=str,
)
def test_discrete_time(options, expected):
    assert pinned(certified("(1-p)/(z-p)", "p=0.5..0.8", dt="1/4", **options).value, expected)


def test_a_plant_behind_a_hold_is_stable_up_to_its_known_gain():
    best = certified("1/(s+1)", "K=1..9", controller="K", zoh="1/2", maximize="K")
    assert pinned(best.value, mp.coth(0.25))
    assert best.problem["model"]["zoh"] == "0.5"


def test_integral_control_of_a_plant_with_dead_time():
    """The loop is K exp(-s)/s, which first overshoots at K = 1/e, and has IAE 1/K until then."""
    options = {"controller": "K*(1+1/s)", "minimize": "IAE"}
    assert pinned(certified("exp(-s)/(s+1)", "K=0.1..0.3", **options).value, Fraction(10, 3))


@slow
def test_pi_control_with_dead_time_within_a_sensitivity():
    plant, limit = "exp(-s)/(2*s+1)", "StabilityMargin>=1/1.4"
    best = certified(plant, **PI, minimize="IAE", subject_to=limit, digits=3)
    loop = {"controller": PI["controller"], "digits": 6}
    assert extremal.frequency(plant, params=best.at, **loop).metrics["StabilityMargin"] >= 5 / 7
    assert (
        extremal.step(plant, params=best.at, integrals=True, **loop)
        .integrals["IAE"]
        .overlaps(best.value)
    )
    assert float(best.value) == pytest.approx(2.67, abs=5e-3)


@pytest.mark.parametrize(
    ("system", "options", "cause"),
    [
        ("exp(-s)/(s+1)^2", {"minimize": "IAE"}, "first-order plant"),
        ("exp(-s)/(s+1)", {"maximize": "IAE"}, "cannot be maximised"),
        ("exp(-s)/(s+1)", {"minimize": "Bandwidth"}, "not supported with dead time"),
    ],
)
def test_what_is_not_offered_with_dead_time_is_refused_by_name(system, options, cause):
    with pytest.raises(extremal.InputError, match=cause):
        extremal.optimize(system, **PI, **options)


def test_by_default_30_digits_come_where_they_are_cheap():
    best = extremal.optimize(DAMPED, "z=0.3..2", minimize="SettlingTime")
    assert (best.status, best.problem["digits"], best.value.digits) == ("certified", 30, 30)
    assert best.value.is_tight() and best.boxes < 100


@slow
def test_by_default_the_digits_reached_are_certified():
    parts = ["R1=1e4+-5%", "R2=1e4+-5%", "C1=22e-9+-5%", "C2=10e-9+-5%"]
    worst = extremal.optimize("1/(R1*R2*C1*C2*s^2+C2*(R1+R2)*s+1)", parts, maximize="Overshoot")
    assert worst.status == "certified" and 6 <= worst.problem["digits"] < 30
    assert pinned(worst.value, 100 * mp.exp(-mp.pi / mp.sqrt(mp.mpf(231) / 95 - 1)))


@slow
def test_several_processes_give_the_same_answer(monkeypatch):
    monkeypatch.setattr(workers, "_LEAST_SHARED", 2)
    shared = []
    monkeypatch.setattr(
        workers, "in_order", lambda *x, f=workers.in_order: shared.append(x) or f(*x)
    )
    options = {**PI, "minimize": "ITAE", "subject_to": "Overshoot<=5", "certificate": True}
    alone, together = (certified(LAG, **options, digits=2, jobs=jobs).to_json() for jobs in (1, 2))
    assert shared and alone == together


def test_a_certificate_gives_a_reason_for_every_part_of_the_box(run, tmp_path):
    path = tmp_path / "best.json"
    problem = "1/(s^2+a*s+1) --param a=-1..3 --minimize RiseTime --subject-to Overshoot<=5"
    assert run("optimize", *problem.split(), "--digits", "5", "--certificate", str(path))[0] == 0
    certificate = json.loads(path.read_text())["certificate"]
    spans, reasons = [(-1, 3)], set()
    for entry in certificate["boxes"]:
        low, high = spans.pop()
        if "split" in entry:
            cut = Fraction(entry["at"])
            assert low <= cut <= high
            spans += [(cut, high), (low, cut)]
        else:
            reasons |= {tuple(part.values()) for part in entry.get("parts", [entry])}
    assert (certificate["format"], spans) == (1, [])
    assert reasons == {("unstable",), ("time", "Overshoot"), ("all times", "RiseTime")}
