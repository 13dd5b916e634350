"""What `extremal validate --json` prints. docs/validate.md describes each field."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from extremal.results.base import Result, Status
from extremal.results.serializer import Json
from extremal.validate.validation import CaseResult, Validation, VerdictSummary
from extremal.validate.verdicts import AnswerVerdict, Outcome

Digits = float | str | None  # JSON has no infinity, so that is "inf"


@dataclass(frozen=True)
class VerdictRecord:
    id: str
    quantity: str
    outcome: Outcome
    digits: Digits
    ulps: float | None
    within_atol: bool
    ill_conditioned: bool
    note: str


@dataclass(frozen=True)
class FailureRecord(VerdictRecord):
    got: object
    expected: object
    flags: tuple[str, ...]
    problem: Json
    reproduction: str
    snippet: str | None


@dataclass(frozen=True)
class SummaryRecord:
    cases: int
    failed_cases: int
    outcomes: Mapping[Outcome, int]
    least_digits: Digits
    median_digits: Digits
    most_ulps: float | None


@dataclass(frozen=True, kw_only=True)
class ValidationResult(Result):
    passed: bool
    cases: int
    compared: int
    failures: list[FailureRecord]
    excused: list[FailureRecord]
    warnings: list[str]
    by_quantity: Mapping[str, SummaryRecord]
    by_flag: Mapping[str, SummaryRecord]
    verdicts: list[VerdictRecord]


def result_of(validation: Validation) -> ValidationResult:
    reasons = [f"{j.case.id}, {v.quantity}: {v.note}" for j, v in validation.undecided]
    return ValidationResult(
        problem={"task": "validate", **validation.setting},
        status=Status.UNDECIDED if reasons else Status.CERTIFIED,
        reasons=(*reasons, *["nothing was compared"] * (not validation.compared)),
        passed=validation.passed,
        cases=len(validation.judged),
        compared=validation.compared,
        failures=[_failure(*pair) for pair in validation.failures],
        excused=[_failure(*pair) for pair in validation.excused],
        warnings=validation.warnings,
        by_quantity={key: _summary(tally) for key, tally in validation.tallies().items()},
        by_flag={key: _summary(tally) for key, tally in validation.tallies(True).items()},
        verdicts=[_verdict(*pair) for pair in validation.pairs()],
    )


def _digits(digits: float | None) -> Digits:
    return "inf" if digits == math.inf else digits


def _verdict(judged: CaseResult, verdict: AnswerVerdict) -> VerdictRecord:
    return VerdictRecord(
        judged.case.id,
        verdict.quantity,
        verdict.outcome,
        _digits(verdict.digits),
        verdict.ulps,
        verdict.within_atol,
        verdict.ill_conditioned,
        verdict.note,
    )


def _failure(judged: CaseResult, verdict: AnswerVerdict) -> FailureRecord:
    return FailureRecord(
        **vars(_verdict(judged, verdict)),
        got=verdict.got,
        expected=verdict.expected,
        flags=judged.case.flags,
        problem=judged.problem,
        reproduction=judged.reproduction,
        snippet=judged.snippet,
    )


def _summary(tally: VerdictSummary) -> SummaryRecord:
    return SummaryRecord(
        len(tally.ids),
        len(tally.failed_ids),
        tally.outcomes,
        _digits(tally.least_digits),
        _digits(tally.median_digits),
        tally.most_ulps,
    )
