"""The record: the outcome of running every entry, kept so that listing it takes no time."""

import json
from collections.abc import Container, Iterator
from dataclasses import fields
from pathlib import Path

from extremal.errors import UndecidedError
from extremal.ledger import citations
from extremal.ledger.entry import Wording
from extremal.ledger.evidence import Evidence, Lemmas, support_of, verdict_of
from extremal.ledger.papers import all_entries
from extremal.ledger.results import Claim

FORMAT = 1
RECORD = Path(__file__).with_name("record.json")


def recorded() -> list[Claim]:
    stored = json.loads(RECORD.read_text(encoding="utf-8"))
    return [Claim.from_json(claim) for claim in stored["claims"]]


def recorded_digests() -> dict[str, str]:
    """Those of the written proofs, as they were when the record was written."""
    return dict(json.loads(RECORD.read_text(encoding="utf-8"))["written_proofs"])


def computed(ids: Container[str] | None = None) -> Iterator[tuple[Claim, str | None]]:
    """Each claim from a fresh run of its evidence, and why it has no verdict if it has none."""
    lemmas: Lemmas = {}
    for entry in all_entries():
        if ids is not None and entry.id not in ids:
            continue
        evidence: list[Evidence] = []
        verdict = support = trouble = None
        try:
            evidence = entry.evidence(lemmas)
            verdict, support = verdict_of(evidence), support_of(evidence, entry.every_n)
        except UndecidedError as error:
            trouble = str(error)
        except Exception as error:  # A broken formula may raise anything; the others still run.
            trouble = f"the evidence could not be run ({type(error).__name__}: {error})"
        words = {f.name: getattr(entry, f.name) for f in fields(Wording)}
        yield Claim(**words, verdict=verdict, evidence=tuple(evidence), support=support), trouble


def rewrite() -> None:
    """UndecidedError, and no change, unless every claim has a verdict."""
    listed = []
    for claim, trouble in computed():
        if trouble:
            raise UndecidedError(f"{claim.id}: {trouble}")
        listed.append(claim)
    digests = citations.digests()
    for complaint in citations.missing(listed, digests):
        raise UndecidedError(complaint)
    head = f'"format": {FORMAT}, "written_proofs": {json.dumps(digests)}'
    lines = ",\n".join(json.dumps(claim.to_json()) for claim in listed)
    RECORD.write_text(f'{{{head}, "claims": [\n{lines}\n]}}\n', encoding="utf-8")
