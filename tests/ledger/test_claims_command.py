import json
from collections import Counter

import pytest
from outside_tools import require_tool

from extremal.ledger import citations


def test_json_has_the_fixed_keys(run):
    status, out, _ = run("claims", "--json")
    answer = json.loads(out)
    assert (status, answer["format"], answer["status"]) == (0, 1, "certified")
    assert {claim["verdict"] for claim in answer["claims"]} == {
        "holds",
        "misprint",
        "conditional",
        "fails",
        "unreadable",
    }
    assert all(claim["id"] and claim["paper"] and claim["evidence"] for claim in answer["claims"])


def test_a_claim_asked_for_is_shown_in_full(run):
    status, out, _ = run("claims", "--paper", "gz2014", "--equation", "161")
    assert status == 0
    assert "(161): misprint" in out and "2 a3 a4 + a1 a3^2" in out and "exact identity" in out


def test_written_proofs_are_labelled(run):
    assert "not machine-checked" in " ".join(run("claims", "GZ2014/theorem-2")[1].split())


def test_the_summary_counts_the_claims_by_their_support(run):
    listed = json.loads(run("claims", "--json")[1])["claims"]
    counts, out = Counter(claim["support"] for claim in listed), run("claims")[1]
    assert f"Machine-checked for every n: {counts['for every n']}\n" in out
    assert f"Machine-checked for n up to 5: {counts['for n up to 5']}\n" in out
    assert f"not machine-checked: {counts['written proof']}\n" in out


def test_filters_combine(run):
    _, out, _ = run("claims", "*/common-root", "*/transform", "--verdict", "conditional", "--json")
    ids = [claim["id"] for claim in json.loads(out)["claims"]]
    assert ids == ["GZ2016a/common-root", "GZ2016b/common-root"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("GZ2014/nothing", "no claim has the id"),
        ("--paper GZ2015", "--paper: 'GZ2015' is not one of"),
        ("--verdict true", "--verdict: 'true' is not one of"),
        ("--paper G2009 --equation 26", "25"),
        ("--no-coq", "only to a check"),
        ("--markdown --json", "--markdown"),
    ],
)
def test_bad_input(run, arguments, cause):
    status, out, err = run("claims", *arguments.split())
    assert (status, out) == (2, "") and cause in err and err.count("\n") == 1


@pytest.mark.parametrize(("flags", "expected"), [((), 0), (("--coq",), 3)])
def test_without_coq_the_check_says_what_it_skipped(run, monkeypatch, flags, expected):
    monkeypatch.setenv("PATH", "")
    status, out, _ = run("claims", "GZ2014/optimal-time", "--check", *flags)
    assert status == expected and "coqc is not installed" in out and "coqc accepts" not in out


def test_an_admitted_theorem_fails_the_check(run, monkeypatch, tmp_path):
    require_tool("coqc")
    (tmp_path / "Counterexamples.v").write_text("Theorem no_time : False.\nAdmitted.\n")
    monkeypatch.setattr(citations, "proofs_directory", lambda: tmp_path)
    status, out, _ = run("claims", "G2009/special-starts", "--check")
    assert status == 1 and "assumes no_time" in out
