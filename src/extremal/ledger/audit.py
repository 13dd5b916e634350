"""`claims`: the recorded ledger, and on request a fresh run of its evidence against the record."""

from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from typing import Any

from extremal.coq import compiler
from extremal.errors import InputError, quoted
from extremal.ledger import citations, record
from extremal.ledger.evidence import ClaimVerdict, EvidenceKind
from extremal.ledger.results import PAPERS, Claim, Ledger
from extremal.notation.reading import read_count
from extremal.results.base import Status


def claims(
    ids: str | Iterable[str] = (),
    *,
    paper: str | None = None,
    equation: int | None = None,
    verdict: str | None = None,
    check: bool = False,
    coq: bool | None = None,
) -> Ledger:
    """The papers' claims with their verdicts and evidence: all, or those that match every filter.

    An id may be a pattern, such as "GZ2014/*-design". With `check`, the identities and enclosures
    are computed again, and what differs from the record is listed in `failures`. The Coq theorems
    are then compiled too if Coq is installed. `coq=False` leaves them out, and `coq=True` makes the
    status undecided without them.

    >>> claims(paper="GZ2014", equation=161).claims
    (<Claim GZ2014/fourth-order-determinant: misprint>,)
    >>> claims("GZ2014/optimal-time", check=True, coq=False).failures
    ()
    """
    if coq is not None and not check:
        raise InputError("it applies only to a check", "coq")
    patterns = [ids] if isinstance(ids, str) else list(ids)
    listed = _selected(record.recorded(), patterns, paper, equation, verdict)
    problem = {"task": "claims", "ids": patterns, "paper": paper, "equation": equation}
    failures: list[str] = []
    reasons: list[str] = []
    accepted, is_open = [], False
    if check:
        listed = _run_again(listed, failures)
        failures += citations.missing(listed, record.recorded_digests())
        theorems = citations.cited(listed, EvidenceKind.COQ)
        if coq is False and theorems:
            reasons.append("the Coq theorems were not compiled, as asked")
        for file, error in citations.compiled({} if coq is False else theorems).items():
            if error is None:
                accepted.append(file)
            elif isinstance(error, compiler.RejectedError):
                failures.append(f"{file}: {error}")
            else:
                reasons.append(f"the Coq theorems were not all compiled: {error}")
                is_open = bool(coq)
    return Ledger(
        problem=problem | {"verdict": verdict},
        status=Status.UNDECIDED if failures or is_open else Status.CERTIFIED,
        reasons=tuple(dict.fromkeys([*failures, *reasons])),
        claims=tuple(listed),
        checked=bool(check),
        compiled=tuple(accepted),
        failures=tuple(failures),
    )


def _one_of(value: object, known: Iterable[str], argument: str) -> str:
    by_lower = {name.lower(): name for name in known}
    if not isinstance(value, str) or value.lower() not in by_lower:
        raise InputError(f"{quoted(value)} is not one of {', '.join(by_lower.values())}", argument)
    return by_lower[value.lower()]


def _selected(
    listed: list[Claim], patterns: Sequence[Any], paper: Any, equation: Any, verdict: Any
) -> list[Claim]:
    def matches(claim: Claim, pattern: object) -> bool:
        return isinstance(pattern, str) and fnmatchcase(claim.id.lower(), pattern.lower())

    for pattern in patterns:
        if not any(matches(claim, pattern) for claim in listed):
            raise InputError(f"no claim has the id {quoted(pattern)}; ids look like {listed[0].id}")
    if paper is not None:
        paper = _one_of(paper, PAPERS, "paper")
        listed = [claim for claim in listed if claim.paper == paper]
    if equation is not None:
        last = max(number for claim in listed for number in claim.equations)
        equation = read_count(equation, "equation", 1, last)
        listed = [claim for claim in listed if equation in claim.equations]
    if verdict is not None:
        verdict = _one_of(verdict, ClaimVerdict, "verdict")
        listed = [claim for claim in listed if claim.verdict == verdict]
    return [c for c in listed if not patterns or any(matches(c, pattern) for pattern in patterns)]


def _outcomes(claim: Claim) -> list[tuple[Any, ...]]:
    # Not the details: the last digits of an enclosure may change with the engine.
    return [(piece.about, piece.kind, piece.what, piece.true) for piece in claim.evidence]


def _run_again(listed: Sequence[Claim], failures: list[str]) -> list[Claim]:
    """The same claims from a fresh run. What differs from the record is added to `failures`."""
    fresh = {c.id: (c, trouble) for c, trouble in record.computed({c.id for c in listed})}
    for old in listed:
        if old.id not in fresh:
            failures.append(f"{old.id}: it has no evidence to run")
            continue
        new, trouble = fresh[old.id]
        if trouble is None and _outcomes(new) != _outcomes(old):
            changed = [x for x in _outcomes(new) if x not in _outcomes(old)]
            listing = "; ".join(f"{what}: now {str(true).lower()}" for _, _, what, true in changed)
            trouble = f"the evidence differs from the record ({listing or 'some is gone'})"
        elif trouble is None and new.verdict is not old.verdict:
            trouble = f"the evidence gives {new.verdict}"
        elif trouble is None and new.support is not old.support:
            trouble = f"its support is now {new.support}"
        if trouble is not None:
            failures.append(f"{old.id}: the verdict {old.verdict} no longer follows: {trouble}")
    return [claim for claim, _ in fresh.values()]
