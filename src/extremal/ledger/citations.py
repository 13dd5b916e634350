"""The Coq theorems and written proofs that claims cite, and the checks on them."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from hashlib import sha256

from extremal.coq import compiler
from extremal.coq.library import proofs_directory
from extremal.errors import UndecidedError
from extremal.ledger.evidence import EvidenceKind
from extremal.ledger.results import Claim

_SECONDS = 1800
_WRITTEN = "general.md"


def _text(file: str) -> str:
    path = proofs_directory() / file
    return path.read_text(encoding="utf-8") if path.is_file() else ""


def cited(claims: Iterable[Claim], kind: EvidenceKind) -> dict[str, list[str]]:
    """By file, the names of the theorems or the headings."""
    found: dict[str, set[str]] = {}
    for piece in (piece for claim in claims for piece in claim.evidence if piece.kind is kind):
        file, _, names = piece.detail.partition(": ")
        found.setdefault(file, set()).update(names.split() if kind is EvidenceKind.COQ else [names])
    return {file: sorted(names) for file, names in sorted(found.items())}


def digests() -> dict[str, str]:
    """By heading, a digest of each written proof that has a text. Line breaks don't count."""
    _, *parts = re.split(r"^## (.+)", _text(_WRITTEN), flags=re.MULTILINE)
    return {
        heading: sha256(" ".join(body.split()).encode()).hexdigest()[:16]
        for heading, body in zip(parts[::2], parts[1::2], strict=True)
        if body.strip()
    }


def missing(claims: Sequence[Claim], recorded: Mapping[str, str]) -> Iterator[str]:
    """A complaint for each citation that leads nowhere, or to a text that has changed."""
    for file, names in cited(claims, EvidenceKind.COQ).items():
        present = re.findall(r"^Theorem (\w+)", _text(file), re.MULTILINE)
        yield from (f"{file} lacks {name!r}" for name in names if name not in present)
    found = digests()
    for heading in cited(claims, EvidenceKind.WRITTEN).get(_WRITTEN, []):
        if heading not in found:
            yield f"{_WRITTEN} lacks {heading!r}"
        elif found[heading] != recorded.get(heading):
            yield f"in {_WRITTEN}, {heading!r} is not the proof that was recorded"


def compiled(theorems: Mapping[str, Sequence[str]]) -> dict[str, Exception | None]:
    """For each file, None if coqc proves its theorems from the standard axioms, or else why not."""

    def outcome(file: str) -> Exception | None:
        try:
            compiler.check(_text(file), theorems[file], _SECONDS)
        except (UndecidedError, compiler.RejectedError) as error:
            return error
        return None

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return dict(zip(theorems, pool.map(outcome, theorems), strict=True))
