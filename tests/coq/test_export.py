"""What `prove` writes and refuses. None of this needs Coq."""

import json
from fractions import Fraction

import pytest

import extremal
from extremal.coq import prove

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
