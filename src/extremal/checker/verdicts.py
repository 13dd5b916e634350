"""What the checker says about a record."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any


class VerificationVerdict(StrEnum):
    """From the mildest to the gravest. A record has the gravest of its findings."""

    CONFIRMED = "confirmed"
    SKIPPED = "skipped"  # a row of `generate` that has an error in place of a result
    UNCONFIRMED = "unconfirmed"
    UNREADABLE = "unreadable"
    REFUTED = "refuted"


@dataclass(frozen=True)
class Finding:
    """`claim` is a path in the record, such as `stationary[2].value`; empty for all of it."""

    claim: str
    verdict: VerificationVerdict
    reason: str


@dataclass(frozen=True)
class RecordReport:
    file: str
    line: int
    id: str | None
    findings: tuple[Finding, ...]
    is_undecided: bool = False

    @property
    def verdict(self) -> VerificationVerdict:
        verdicts = (finding.verdict for finding in self.findings)
        return max(
            verdicts, key=list(VerificationVerdict).index, default=VerificationVerdict.CONFIRMED
        )

    def to_json(self) -> dict[str, Any]:
        findings = [
            {"claim": f.claim, "verdict": f.verdict.value, "reason": f.reason}
            for f in self.findings
        ]
        place = {"id": self.id, "file": self.file, "line": self.line}
        return place | {"verdict": self.verdict.value, "findings": findings}
