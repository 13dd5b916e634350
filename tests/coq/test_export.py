"""What `prove` writes and refuses. None of this needs Coq."""

import json
import re
import shlex
from fractions import Fraction

import pytest

import extremal
from extremal.coq import library, prove, prove_step, rehearsal

SYSTEMS = [
    ([1, 6, 11, 6], [1, 1, 3]),
    ([1, 3, 1], [0, 1]),
    ([1, 3, 3, 1], [1, 1, 2]),
    ([1, 2, 3, 2, 1], [0, -1, 0, 2]),
    ([1, 6, 11, 6, 1], [0, 0, 1, -4]),
]


@pytest.mark.parametrize("digits", [1, 10, 40])
@pytest.mark.parametrize(("den", "initial"), SYSTEMS)
def test_the_bound_is_the_peak_to_the_digits_asked_for(den, initial, digits):
    proof, peak = prove(den, initial, digits=digits), extremal.analyze(den, initial, digits=60).peak
    low, high = Fraction(proof.reached), Fraction(proof.bound)
    assert peak.value > low and peak.value < high and high - low <= high * 30 / 10**digits
    assert f"Definition bound : R := {proof.bound}." in proof.source
    assert "Admitted" not in proof.source and "Axiom" not in proof.source


def test_the_theorem_states_the_users_problem():
    theorem = prove("2, 12, 22, 12", "1, -1/3, 3").source.partition("Definition solution")[2]
    assert "Derive_n x 3 t + 6 * Derive_n x 2 t + 11 * Derive_n x 1 t + 6 * x t = 0" in theorem
    for start in ("x 0 = 1 ", "Derive_n x 1 0 = (-1 / 3) ", "Derive_n x 2 0 = 3."):
        assert start in theorem


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--den 1,-1 --initial 1", "does not tend to 0"),
        ("--den 1,0,1 --initial 1,0", "does not tend to 0"),
        ("--den 1,1,1,2 --num 1", "does not tend to 0"),
        ("1/(z+1)", "on or outside the unit circle"),
        ("1/(z^2+z+1.5) --step", "no steady state"),
        ("1/s --step", "no steady state"),
        ("s/(s+1) --step", "final value is zero"),
        ("exp(-s)/(s+1) --step", "delay"),
        ("1/(s+1) --step --zoh 0.1", "in fractions"),
        ("1/(s+1) --step --until 3", "--until: is for a transient"),
        ("1/(s+1) --controller 2", "--controller: needs --step"),
        ("1/(s+1) --until inf", "--until: must be a finite"),
        ("1/(s^2+0.001*s+1) --until 700", "limit of 200 points"),
        ("1/(z-0.5) --until 2001", "limit of 2,000 samples"),
        ("--den 1,1 --initial 0 --until 1", "every t is stationary"),
        ("--den 1,1 --initial pi", "in fractions"),
        ("--den 1,1e2000 --initial 1", "limit of 4,000 bits"),
        (f"--roots {','.join(['-1'] * 21)} --num 1", "limit of 20"),
        ("--den 1,1 --initial 1 --digits 101", "limit of 100"),
        ("--den 1,1 --initial 1 --out my-peak.v", "coqc would refuse the name"),
        ("--den 1,1 --initial 1 --out missing/peak.v", "cannot write"),
    ],
)
def test_what_is_not_covered_is_refused_and_nothing_is_lost(
    run, tmp_path, monkeypatch, arguments, cause
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "peak.v").write_text("mine")
    status, out, err = run("prove", "--out", "peak.v", *arguments.split())
    assert (status, out) == (2, "") and cause in err and err.count("\n") == 1
    assert (tmp_path / "peak.v").read_text() == "mine"


def test_the_file_is_what_is_printed(run, tmp_path):
    system = ("prove", "--den", "1,6,11,6", "--initial", "1,1,3")
    status, out, _ = run(*system, "--out", tmp_path / "peak.v", "--json")
    answer = json.loads(out)
    assert (status, answer["bound"], answer["checked"]) == (0, "1.500000001", False)
    assert run(*system)[1] == (tmp_path / "peak.v").read_text()


def test_only_an_earlier_export_is_overwritten(run, tmp_path):
    path, system = tmp_path / "peak.v", ("prove", "--den", "1,1", "--initial")
    assert run(*system, 1, "--out", path)[0] == run(*system, 7, "--out", path)[0] == 0
    assert path.read_text(encoding="utf-8") == run(*system, 7)[1]
    path.write_text("Lemma mine : True.")
    status, _, err = run(*system, 1, "--out", path)
    assert status == 2 and "it exists" in err and path.read_text() == "Lemma mine : True."


def test_a_check_without_coq_is_undecided(run, monkeypatch):
    monkeypatch.setenv("PATH", "")
    status, out, _ = run("prove", "--den", "1,1", "--initial", "1", "--check", "--json")
    answer = json.loads(out)
    assert (status, answer["checked"], answer["status"]) == (3, False, "undecided")
    assert "apt install" in answer["reasons"][0]


@pytest.mark.parametrize(
    ("system", "samples"),
    [("z/(z^2-z+0.5)", ["0", "1"]), ("(z^2+3)/(z^2-z+0.5)", ["1", "1", "3.5"])],
)
def test_the_theorem_states_the_first_samples(system, samples):
    source = prove(system=system).source
    assert re.findall(r"^  x \d%nat = (\S+?)\.?(?: /\\)?$", source, re.MULTILINE) == samples


def test_the_theorem_states_the_users_loop():
    source = prove_step("(s+3)/(s^2+2*s+5)", controller=2).source
    assert "(forall t, Derive_n w 2 t + 4 * Derive_n w 1 t + 11 * w t = 1)" in source
    assert "t := 2 * Derive_n w 1 t + 6 * w t.\nDefinition final : R := (6 / 11)." in source


@pytest.mark.parametrize("digits", [2, 10])
@pytest.mark.parametrize(
    "system", ["2/((s+1)^3+2)", "(1-s)/(s+1)^2", "-3/(s^2+0.01*s+1)", "tf(0.3, [1 -1 0.3], 0.1)"]
)
def test_the_metrics_are_those_of_the_theorem_and_of_step(system, digits):
    proof, true = prove_step(system, digits), extremal.step_info(system, 40)
    theorem = proof.source.partition("Theorem step")[2].partition("Proof.")[0]
    stated = re.findall(r"(\S+) <= v(?: \* 0.1)? <= (\S+)\)", theorem)
    for name, ends in zip(("Overshoot", "SettlingTime", "RiseTime"), stated, strict=True):
        low, high = map(Fraction, ends)
        assert [Fraction(x) for x in proof.to_json()["metrics"][name].values()] == [low, high]
        assert proof.metrics[name].overlaps(true[name])
        assert high - low <= (high if low else Fraction(1)) / 10**digits


def test_every_loop_around_three_equal_lags_has_a_proof():
    for gain in range(1, 80, 13):
        loop = {"system": "1/(s+1)^3", "controller": Fraction(gain, 10)}
        settling = prove_step(**loop, digits=3).metrics["SettlingTime"]
        assert settling.overlaps(extremal.step_info(**loop)["SettlingTime"])


@pytest.mark.parametrize(
    ("system", "kinds"),
    [
        ("1/(s^2+s+1)", ["maximum", "minimum", "maximum"]),
        ("1/(s+1)^3", ["minimum", "maximum"]),
        ("1/(s+1)^4", ["multiple", "maximum"]),
        ("1/(s+1) + 2/(s+1)^3", ["multiple"]),
        ("1/(s+1) + (2+1e-30)/(s+1)^3", ["minimum", "maximum"]),
        ("(z+1)/z^11", ["maximum"]),
        ("z/(z^2-z+0.5)", ["maximum", "minimum", "maximum"]),
    ],
)
def test_the_points_are_those_of_analyze(system, kinds):
    points = prove(system=system, until=10).stationary
    assert [point.kind for point in points] == kinds
    for point, true in zip(
        points, extremal.analyze(system=system, until=10).stationary, strict=True
    ):
        assert point.time.overlaps(true.time)


@pytest.mark.parametrize(
    "system",
    [
        "1/(s^2+s) --controller K --param K=4",
        "--num 4 --den 1,1,4",
        "--poles 0,-1 --gain 4 --controller 1",
        "--A '[0 1; -4 -1]' --B '[0; 4]' --C '[1 0]' --D 0",
    ],
)
def test_step_takes_every_form_of_a_system(run, system):
    status, out, _ = run("prove", "--step", "--json", "--digits", 4, *shlex.split(system))
    assert status == 0
    assert json.loads(out)["metrics"] == prove_step("4/(s^2+s+4)", 4).to_json()["metrics"]


def test_too_much_work_is_undecided_until_the_effort_is_raised(monkeypatch):
    monkeypatch.setattr(rehearsal, "MAX_WORK", 1_000)
    with pytest.raises(extremal.UndecidedError, match="limit of work"):
        prove([1, 6, 11, 6], [1, 1, 3])
    assert prove([1, 6, 11, 6], [1, 1, 3], effort=1_000).bound == "1.500000001"


def test_the_library_is_whole_and_assumes_nothing():
    files = (library.proofs_directory() / "library").glob("*.v")
    assert {path.stem for path in files} == set(library.FILES)
    assert not re.search(r"\b(Admitted|admit|Axiom|Parameter|Conjecture)\b", library.library())
