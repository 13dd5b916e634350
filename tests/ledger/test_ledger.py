"""The record follows from the evidence, covers the papers, and is what the docs page shows."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest

from extremal.ledger import Claim, citations, claims, record
from extremal.ledger.evidence import About, Kind
from extremal.report.claims import HEADLINES, ledger_markdown

ROOT = Path(__file__).parents[2]
SAMPLES = Path(__file__).with_name("samples")
LEDGER = claims().claims
REFRESH = "run: python -m extremal.ledger && extremal claims --markdown > docs/claims.md"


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
        ("GZ2014", 86, ["fails"]),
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
        assert any(p.kind in (Kind.IDENTITY, Kind.ENCLOSURE) for p in claim.evidence), claim.id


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
    cited = citations.cited(LEDGER, Kind.COQ)
    files = sorted(citations.proofs_directory().glob("*.v"))
    assert [path.name for path in files] == list(cited)
    for path in files:
        text = path.read_text()
        assert sorted(re.findall(r"^Theorem (\w+)", text, re.MULTILINE)) == cited[path.name]
        assert not re.search(r"\b(Admitted|admit|Axiom|Parameter|Conjecture)\b", text)


def test_a_citation_that_leads_nowhere_is_found():
    (claim,) = claims("GZ2014/optimal-time").claims
    assert list(citations.missing([claim])) == []
    moved = tuple(replace(piece, detail=f"{piece.detail}x") for piece in claim.evidence)
    assert list(citations.missing([replace(claim, evidence=moved)])) == [
        "Identities.v lacks 'optimal_time_5x'",
        "general.md lacks 'Stationary timesx'",
    ]
