"""The record: the outcome of running every entry, kept so that listing it takes no time."""

import json
from collections.abc import Container, Iterator
from dataclasses import fields
from pathlib import Path

from extremal.errors import UndecidedError
from extremal.ledger.entry import Wording
from extremal.ledger.evidence import Evidence, Lemmas, verdict_of
from extremal.ledger.papers import all_entries
from extremal.ledger.results import Claim

FORMAT = 1
RECORD = Path(__file__).with_name("record.json")


def recorded() -> list[Claim]:
    stored = json.loads(RECORD.read_text(encoding="utf-8"))
    return [Claim.from_json(claim) for claim in stored["claims"]]


def computed(ids: Container[str] | None = None) -> Iterator[tuple[Claim, str | None]]:
    """Each claim from a fresh run of its evidence, and why it has no verdict if it has none."""
    lemmas: Lemmas = {}
    for entry in all_entries():
        if ids is not None and entry.id not in ids:
            continue
        evidence: list[Evidence] = []
        verdict = trouble = None
        try:
            evidence = entry.evidence(lemmas)
            verdict = verdict_of(evidence)
        except UndecidedError as error:
            trouble = str(error)
        except Exception as error:  # A broken formula may raise anything; the others still run.
            trouble = f"the evidence could not be run ({type(error).__name__}: {error})"
        words = {f.name: getattr(entry, f.name) for f in fields(Wording)}
        yield Claim(**words, verdict=verdict, evidence=tuple(evidence)), trouble


def rewrite() -> None:
    """UndecidedError, and no change, unless every claim has a verdict."""
    listed = []
    for claim, trouble in computed():
        if trouble:
            raise UndecidedError(f"{claim.id}: {trouble}")
        listed.append(json.dumps(claim.to_json()))
    lines = ",\n".join(listed)
    RECORD.write_text(f'{{"format": {FORMAT}, "claims": [\n{lines}\n]}}\n', encoding="utf-8")
