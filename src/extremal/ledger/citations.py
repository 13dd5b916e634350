"""The Coq theorems and written proofs that claims cite, and the checks on them."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from extremal.coq import compiler
from extremal.errors import UndecidedError
from extremal.ledger.evidence import Kind
from extremal.ledger.results import Claim

_SECONDS = 1800


def proofs_directory() -> Path:
    """In the package, or in the checkout of an editable install."""
    here = Path(__file__).resolve()
    packaged = here.with_name("proofs")
    return packaged if packaged.is_dir() else here.parents[3] / "proofs"


def _text(file: str) -> str:
    path = proofs_directory() / file
    return path.read_text(encoding="utf-8") if path.is_file() else ""


def cited(claims: Iterable[Claim], kind: Kind) -> dict[str, list[str]]:
    """By file, the names of the theorems or the headings."""
    found: dict[str, set[str]] = {}
    for piece in (piece for claim in claims for piece in claim.evidence if piece.kind is kind):
        file, _, names = piece.detail.partition(": ")
        found.setdefault(file, set()).update(names.split() if kind is Kind.COQ else [names])
    return {file: sorted(names) for file, names in sorted(found.items())}


def missing(claims: Sequence[Claim]) -> Iterator[str]:
    """A complaint for each citation that leads nowhere."""
    for kind, pattern in ((Kind.COQ, r"^Theorem (\w+)"), (Kind.WRITTEN, r"^## (.+)")):
        for file, names in cited(claims, kind).items():
            present = re.findall(pattern, _text(file), re.MULTILINE)
            yield from (f"{file} lacks {name!r}" for name in names if name not in present)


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
