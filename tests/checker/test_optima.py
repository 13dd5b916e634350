"""Results of `optimize`: true ones are confirmed, and false ones are not."""

import json
from fractions import Fraction
from functools import cache

import pytest
from checker.helpers import verdicts
from falsifying import move

import extremal
from extremal.checker.claims.entry import StoredValue
from extremal.checker.claims.optimum_problem import OptimumProblem, SystemAtPoint
from extremal.checker.claims.record import check_record
from extremal.checker.optima import catalogue, search
from extremal.checker.optima.formulas import ParameterBox
from extremal.checker.optima.plant import Limit
from extremal.checker.optima.taylor import Space
from extremal.checker.workspace import InconclusiveError, workspace

LOOP = {"system": "(1-s/4)/(s+1)^2", "controller": "K+1/s"}
SAMPLED = {"system": "(0.6-z/5)/((z-1)(z-0.2))", "controller": "K/2", "dt": "0.25"}
TRANSIENT = {"den": ["1", "2", "3", "K"], "initial": ["0", "0", "-1"]}
OF_A_STEP = [name for name in catalogue.QUANTITIES if name not in ("Maximum", "Minimum")]
LIMITS = [
    *(("loop", LOOP, name) for name in OF_A_STEP),
    *(("sampled", SAMPLED, name) for name in OF_A_STEP if name != "FirstExtremalTime"),
    *(("transient", TRANSIENT, name) for name in ("Peak", "Minimum", "FirstExtremalTime", "ISE")),
    ("transient", TRANSIENT | {"initial": ["0", "1", "0"]}, "Maximum"),
    ("negative", {"system": "-K/(s^2+s+1)"}, "Peak"),
    ("jump", {"system": "(2*K*s+1)/(s+1)"}, "PeakTime"),
    ("jump", {"system": "(s/3+1)/(K*s+1)"}, "RiseTime"),
    ("fast", {"system": "1/(s-1)", "controller": "8*K/3+1/s"}, "RiseTime"),
    ("ringing", {"system": "K/(s^2+s/100+K)"}, "RiseTime"),
    ("lag", {"system": "1/(K*s+1)"}, "Peak"),
    ("lead", {"system": "(2*K*s+1)/(s+1)"}, "PeakGain"),
    ("nyquist", {"system": "1/(z-0.5)", "controller": "K/2"}, "GainMargin"),
    ("positive", {"system": "-1/(s+2)", "controller": "K"}, "GainMargin"),
    ("delay", {"system": "1/(s+1)", "controller": "K/2/s", "delay": "1"}, "StabilityMargin"),
]


def is_ruled_out(problem, limit, at):
    box = ParameterBox([(at - Fraction(1, 10**9), at + Fraction(1, 10**9))], Space(2, 110))
    if (requirement := catalogue.requirement(problem.plant, limit)) is None:
        return None
    windows = {requirement: found} if (found := requirement.windows()) else {}
    try:
        return not search._examine(search._Part(box, windows, []), [requirement], box)
    except InconclusiveError:
        return False


@pytest.mark.parametrize(
    ("system", "name"),
    [
        pytest.param(x, name, id=f"{label}-{name}", marks=[pytest.mark.slow] * (label == "loop"))
        for label, x, name in LIMITS
    ],
)
def test_a_limit_rules_a_point_out_exactly_if_the_point_breaks_it(system, name):
    given = system | {"params": {"K": "1..2"}, "minimize": name, "subject_to": []}
    with workspace():
        problem, at = OptimumProblem(StoredValue(given)), Fraction(3, 2)
        truth = SystemAtPoint(problem, [at]).value(name)
        truth = truth.ball(128).fraction()
        hair = (abs(truth) or 1) / Fraction(10**4)
        for direction in (1, -1):
            met = is_ruled_out(problem, Limit(name, direction, truth + hair * direction, True), at)
            broken = is_ruled_out(
                problem, Limit(name, direction, truth - hair * direction, False), at
            )
            has_no_test = name.endswith("AE") if direction < 0 else "delay" in system
            assert (met, broken) == ((None, None) if has_no_test else (False, True))


def test_a_limit_that_a_quantity_just_meets():
    given = SAMPLED | {"params": {"K": "1..2"}, "minimize": "K", "subject_to": []}
    with workspace():
        problem, at = OptimumProblem(StoredValue(given)), Fraction(1)
        for name in ("SettlingTime", "RiseTime", "PeakTime"):
            time = SystemAtPoint(problem, [at]).value(name).exact()
            for way, is_strict in [(1, False), (1, True), (-1, False), (-1, True)]:
                assert is_ruled_out(problem, Limit(name, way, time, is_strict), at) == is_strict
        for is_strict in (False, True):
            limit = Limit("Overshoot", 1, Fraction(0), is_strict)
            assert is_ruled_out(problem, limit, Fraction(1, 10)) == is_strict


GAIN = {"system": "1/(s+1)^3", "controller": "K"}
PI = {"system": "1/(s+1)^3", "controller": "Kp+Ki/s", "params": ["Kp=0..4", "Ki=0..2"]}
PROBLEMS = {
    "design": GAIN | {"params": ["K=0.1..10"], "maximize": "K", "subject_to": ["Overshoot<=5%"]},
    "worst case": {
        "system": "1/(s^2+a*s+b)",
        "params": ["a=1..2", "b=1..2"],
        "maximize": "PeakGain",
    },
    "unstable": GAIN | {"params": ["K=2..10"], "maximize": "Overshoot"},
    "never stable": GAIN | {"params": ["K=8..10"], "minimize": "Overshoot"},
    "infeasible": GAIN | {"params": ["K=2..7"], "maximize": "K", "subject_to": ["Overshoot<=5"]},
    "zero": {"system": "K/(s^2+s+K)", "params": ["K=0.1..4"], "minimize": "Overshoot"},
    "held back": GAIN | {"params": ["K=1..7"], "minimize": "ISE", "subject_to": ["ISE>=2"]},
    "ISE": PI | {"minimize": "ISE"},
    "formulas": {
        "system": "g K/(s\u00b2+2s+K)",
        "params": ["K=1..sqrt(15)", "g=pi"],
        "maximize": "K\u22121/K",
        "subject_to": ["1/4<1/K\u22641"],
    },
}
DEARER = {
    "margins": PI | {"maximize": "Ki", "subject_to": ["PhaseMargin>=60", "3<=GainMargin"]},
    "ITAE": {"system": "1/(s^2+a*s+1)", "params": ["a=0.5..3"], "minimize": "ITAE"},
    "inside": {
        "system": "1/(s^2+(1+(p-0.3)^2)*s+1)",
        "params": ["p=0..1"],
        "maximize": "Overshoot",
    },
    "time scale": {
        "system": "w^2/(s^2+2*x*w*s+w^2)",
        "params": ["w=1..100", "x=0.3..0.7"],
        "minimize": "Overshoot",
    },
    "hold": GAIN | {"zoh": "0.5", "params": ["K=0.1..3"], "minimize": "SettlingTime"},
    "transient": {"den": "1,a,2,1", "initial": "0,1,0", "params": ["a=1..4"], "minimize": "Peak"},
}


@cache
def _solved(name, **options):
    given = {"digits": 5} | (PROBLEMS | DEARER)[name] | options
    return json.dumps(extremal.optimize(certificate=True, **given).to_json())


def record(name, **options):
    return json.loads(_solved(name, **options))


@pytest.mark.parametrize(
    "name", [*PROBLEMS, *(pytest.param(name, marks=pytest.mark.slow) for name in DEARER)]
)
def test_a_true_optimum_is_confirmed(name):
    assert record(name)["status"] == "certified"
    assert check_record(record(name)) == []


@pytest.mark.slow
def test_thirty_digits_and_no_certificate():
    data = record("design", digits=30)
    del data["certificate"]
    assert check_record(data) == []


def test_the_file_that_the_command_writes(run, tmp_path):
    arguments = ["K/(s^2+s+K)", "--param", "K=1..4", "--minimize", "Overshoot", "--digits", 6]
    assert run("optimize", *arguments, "--certificate", tmp_path / "best.json")[0] == 0
    status, out, _ = run("verify", tmp_path / "best.json")
    assert (status, out) == (0, "Checked 1 record: 1 confirmed, 0 unconfirmed, 0 refuted.\n")


@pytest.mark.parametrize(
    ("name", "change", "claim"),
    [
        ("design", lambda r: move(r["value"], 4), "value"),
        ("design", lambda r: move(r["value"], 4, -1), "value"),
        ("design", lambda r: r["value"].update(hi="1"), "value"),
        ("design", lambda r: r.update(value=None), "value"),
        ("design", lambda r: move(r["attained"]["Overshoot"], 3), "attained.Overshoot"),
        ("design", lambda r: r["system"].update(den=["1", "3", "3", "1"]), "system.den"),
        ("design", lambda r: r["at"].update(K="11"), "at.K"),
        ("design", lambda r: r["problem"].update(subject_to=["Overshoot<=4.9"]), "at"),
        ("design", lambda r: r.update(feasible=False), "feasible"),
        ("design", lambda r: r.update(unstable_at={"K": "7.9"}), "unstable_at"),
        ("design", lambda r: r.update(unstable_at=None, stable=True), "stable"),
        ("design", lambda r: r.update(unstable_at=None), "stable"),
        ("design", lambda r: r.update(at=None, attained={}, system=None, feasible=None), "at"),
        pytest.param("ISE", lambda r: r["at"].update(Ki="0"), "at", id="ISE-unstable"),
        pytest.param(
            "formulas",
            lambda r: r["problem"].update(subject_to=[f"K<{r['at']['K']}"]),
            "at",
            id="formulas-strict",
        ),
        ("worst case", lambda r: r.update(stable=None), "value"),
        ("infeasible", lambda r: r["problem"].update(subject_to=["Overshoot<=50"]), "feasible"),
        ("never stable", lambda r: r["problem"].update(params={"K": "7.9..10"}), "feasible"),
    ],
)
def test_a_false_claim_is_refuted(name, change, claim):
    change(data := record(name))
    assert verdicts(data) == {(claim, "refuted")}


@pytest.mark.parametrize(
    ("name", "params"),
    [("design", {"K": "0.1..0.3"}), ("worst case", {"a": "1.1..2", "b": "1..2"})],
)
def test_the_optimum_of_a_part_of_the_ranges_is_refuted(name, params):
    """Everything at its point is true, and the certificate says that nothing beats it."""
    data = extremal.optimize(**PROBLEMS[name] | {"params": params}, digits=5).to_json()
    data["problem"]["params"] = record(name)["problem"]["params"]
    data |= {key: record(name)[key] for key in ("certificate", "stable", "unstable_at")}
    (finding,) = check_record(data)
    assert (finding.claim, finding.verdict) == ("value", "refuted")
    assert "feasible point" in finding.reason


def test_a_limit_on_the_objective_bounds_it_only_as_far_as_it_goes():
    data = record("held back")
    data["problem"]["subject_to"] = ["ISE>=1.9"]
    assert verdicts(data) == {("value", "refuted")}


@pytest.mark.parametrize(
    "change",
    [list.pop, lambda boxes: boxes.append(boxes[-1]), lambda boxes: boxes[0].update(split="x")],
)
def test_a_certificate_must_cover_the_ranges(change):
    change((data := record("design"))["certificate"]["boxes"])
    assert verdicts(data) == {("", "unreadable")}


def test_a_divisor_must_keep_its_sign():
    data = record("formulas")
    data["problem"]["subject_to"] = ["1/(K-2)>=-1e9"]
    assert verdicts(data) == {("", "unreadable")}


def test_what_is_not_checked_is_named():
    data = extremal.optimize(
        "1/(s^2+a*s+1)", ["a=1..2"], maximize="IAE", digits=2, certificate=True
    ).to_json()
    (finding,) = check_record(data)
    assert (finding.claim, finding.verdict) == ("value", "unconfirmed")
    assert "all times of IAE" in finding.reason and "no bound for this limit" in finding.reason


def test_an_undecided_optimum_claims_only_its_ends():
    data = record("design") | {"status": "undecided"}
    data["value"]["hi"] = "inf"
    assert verdicts(data) == set()
    data |= {"at": None, "attained": {}, "system": None, "feasible": None}
    assert verdicts(data) == {("value", "unconfirmed")}
