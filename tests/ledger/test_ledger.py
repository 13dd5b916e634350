"""The record follows from the evidence, covers the papers, and is what the docs page shows."""

import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from extremal.ledger import Claim, citations, claims, record
from extremal.ledger.evidence import About, EvidenceKind
from extremal.report.claims import HEADLINES, ledger_markdown

ROOT = Path(__file__).parents[2]
SAMPLES = Path(__file__).with_name("samples")
LEDGER = claims().claims
REFRESH = "run: python -m extremal.ledger && extremal claims --markdown > docs/claims.md"


@pytest.mark.slow
def test_the_record_is_what_the_evidence_gives():
    fresh = claims(check=True, coq=False)
    assert fresh.failures == ()
    assert fresh.claims == LEDGER, REFRESH
    assert [entry.id for entry in record.all_entries()] == [claim.id for claim in LEDGER], REFRESH


def test_the_page_is_current():
    page = (ROOT / "docs" / "claims.md").read_text(encoding="utf-8")
    assert page == ledger_markdown(LEDGER) + "\n", REFRESH
    assert all(text in page[:4000] for text in HEADLINES)


@pytest.mark.parametrize(
    ("paper", "last", "theorems", "figures"),
    [
        ("G2009", 25, [], 0),
        ("GZ2014", 185, range(1, 9), 6),
        ("GZ2016a", 108, range(3, 13), 7),
        ("GZ2016b", 73, [2], 10),
    ],
)
def test_every_equation_theorem_and_example_has_an_entry(paper, last, theorems, figures):
    listed = claims(paper=paper).claims
    assert {number for claim in listed for number in claim.equations} == set(range(1, last + 1))
    wanted = {f"Theorem {k}" for k in theorems} | {f"Fig. {k}" for k in range(1, figures + 1)}
    assert wanted <= {place for claim in listed for place in claim.places}


@pytest.mark.parametrize(
    ("paper", "equation", "verdicts"),
    [
        ("G2009", 8, ["misprint"]),
        ("G2009", 18, ["conditional"]),
        ("GZ2014", 14, ["holds"]),
        ("GZ2014", 30, ["holds"]),
        ("G2009", 20, ["unreadable"]),
        ("GZ2014", 85, ["fails"]),
        ("GZ2014", 86, ["fails"]),
        ("GZ2014", 94, ["unreadable"]),
        ("GZ2014", 130, ["unreadable"]),
        ("GZ2016a", 59, ["unreadable"]),
        ("GZ2016b", 44, ["unreadable"]),
        ("GZ2016b", 68, ["unreadable"]),
        ("GZ2014", 106, ["fails"]),
        ("GZ2014", 153, ["fails", "holds"]),
        ("GZ2014", 161, ["misprint"]),
        ("GZ2014", 179, ["misprint"]),
        ("GZ2016a", 48, ["conditional"]),
        ("GZ2016a", 53, ["holds"]),
        ("GZ2016b", 50, ["fails"]),
    ],
)
def test_known_verdicts(paper, equation, verdicts):
    assert [claim.verdict for claim in claims(paper=paper, equation=equation).claims] == verdicts


def test_whatever_does_not_hold_says_what_is_true():
    for claim in LEDGER:
        assert claim.statement and claim.hypotheses
        assert (claim.correction is None) == (claim.verdict == "holds"), claim.id


def test_no_verdict_rests_on_words_alone():
    for claim in LEDGER:
        assert any(
            p.kind in (EvidenceKind.IDENTITY, EvidenceKind.ENCLOSURE) for p in claim.evidence
        ), claim.id


def test_a_headline_never_rests_on_a_claim_that_is_missing():
    assert {name for ids in HEADLINES.values() for name in ids} <= {c.id for c in LEDGER}


def test_ids_are_unique_and_never_go_away():
    ids = [claim.id for claim in LEDGER]
    assert len(ids) == len(set(ids))
    assert set((SAMPLES / "ids.txt").read_text().split()) <= set(ids)


def test_a_stored_answer_of_format_1_opens():
    stored = json.loads((SAMPLES / "claims-1.json").read_text())
    (claim,) = (Claim.from_json(entry) for entry in stored["claims"])
    assert (stored["format"], claim.equations, claim.verdict) == (1, (179,), "misprint")
    assert [piece.about for piece in claim.evidence] == [About.PRINTED, About.CORRECTED]
    assert stored.keys() <= claims().to_json().keys()


def test_every_coq_theorem_is_cited_and_so_audited():
    cited = citations.cited(LEDGER, EvidenceKind.COQ)
    files = sorted(citations.proofs_directory().glob("*.v"))
    assert [path.name for path in files] == list(cited)
    for path in files:
        text = path.read_text()
        assert sorted(re.findall(r"^Theorem (\w+)", text, re.MULTILINE)) == cited[path.name]
        assert not re.search(r"\b(Admitted|admit|Axiom|Parameter|Conjecture)\b", text)


def test_a_citation_that_leads_nowhere_is_found():
    (claim,) = claims("GZ2014/optimal-time").claims
    assert list(citations.missing([claim], {})) == []
    moved = tuple(replace(piece, detail=f"{piece.detail}x") for piece in claim.evidence)
    assert list(citations.missing([replace(claim, evidence=moved)], {})) == [
        "General.v lacks 'optimal_time_of_rootsx'"
    ]


@pytest.mark.parametrize(
    ("body", "complaint"),
    [("", "general.md lacks 'The Hessian'"), ("Clearly.", "is not the proof that was recorded")],
)
def test_a_written_proof_does_not_count_by_its_heading(body, complaint, tmp_path, monkeypatch):
    listed = claims("GZ2014/theorem-3").claims
    assert list(citations.missing(listed, record.recorded_digests())) == []
    shutil.copytree(citations.proofs_directory(), tmp_path, dirs_exist_ok=True)
    headings = re.findall(r"^## .*", (tmp_path / "general.md").read_text("utf-8"), re.MULTILINE)
    (tmp_path / "general.md").write_text("".join(f"{line}\n\n{body}\n" for line in headings))
    monkeypatch.setattr(citations, "proofs_directory", lambda: tmp_path)
    monkeypatch.setattr(record, "computed", lambda ids: [(claim, None) for claim in listed])
    failures = claims("GZ2014/theorem-3", check=True, coq=False).failures
    assert any(complaint in failure for failure in failures)


def test_a_claim_that_fails_quotes_the_paper():
    assert [c.id for c in LEDGER if c.verdict == "fails" and not c.quotation] == []


def test_a_misprint_is_one_that_was_read_and_refuted():
    for claim in claims(verdict="misprint").claims:
        assert any(p.about is About.PRINTED and p.true is False for p in claim.evidence), claim.id


@pytest.mark.parametrize(
    ("name", "caveat"),
    [
        ("GZ2014/theorem-3", "holds, rests on a written proof"),
        ("GZ2014/theorem-5", "fails, on one of two readings"),
        ("GZ2014/equal-real-parts", "fails, on one of two readings"),
    ],
)
def test_a_caveat_is_shown_wherever_the_verdict_is(name, caveat):
    (claim,) = claims(name).claims
    lines = f"{claims()}\n{ledger_markdown(LEDGER)}".splitlines()
    rows = [line for line in lines if line.startswith((f"{name} ", f"| [{name}]"))]
    assert len(rows) == 2
    assert all(caveat in shown for shown in (*rows, str(claim), repr(claim)))
    assert f"**{caveat}**" in ledger_markdown([claim])
    assert Claim.from_json(claim.to_json()).caveats == claim.caveats


@pytest.mark.parametrize(
    ("name", "support"),
    [
        ("G2009/vandermonde-inverse", "for every n"),
        ("GZ2014/optimal-time", "for every n"),
        ("GZ2016b/theorem-2", "for every n"),
        ("GZ2014/theorem-2", "for n up to 5"),
        ("GZ2014/theorem-3", "written proof"),
        ("GZ2014/theorem-5", "in full"),
    ],
)
def test_the_support_of_a_verdict(name, support):
    assert claims(name).claims[0].support == support
