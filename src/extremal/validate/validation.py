"""What a run found."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from statistics import median
from typing import Any

from extremal.validate.cases import Case, PosedCase
from extremal.validate.verdicts import AnswerVerdict, Outcome

_NOT_COMPARED = (
    *(Outcome.UNSUPPORTED, Outcome.UNDECIDED, Outcome.MISSING),
    *(Outcome.GARBAGE, Outcome.TIMEOUT, Outcome.CRASH),
)


@dataclass
class CaseResult:
    """One case. `posed` is None if it could not be put."""

    case: Case
    posed: PosedCase | None
    verdicts: list[AnswerVerdict]
    answers: dict[str, Any] = field(default_factory=dict)
    was_asked: bool = False
    reproduction: str = ""
    snippet: str | None = None

    @property
    def failures(self) -> list[AnswerVerdict]:
        return [verdict for verdict in self.verdicts if verdict.fails]

    @property
    def problem(self) -> dict[str, Any]:
        """What the answers were judged on."""
        problem = self.posed.reference.problem if self.posed else self.case.problem
        return {key: x for key, x in problem.items() if key != "digits" and x is not None}


@dataclass
class VerdictSummary:
    """The verdicts on one quantity, or on the cases of one flag."""

    verdicts: list[AnswerVerdict] = field(default_factory=list)
    ids: set[str] = field(default_factory=set)
    failed_ids: set[str] = field(default_factory=set)

    @property
    def outcomes(self) -> dict[Outcome, int]:
        counts = Counter(verdict.outcome for verdict in self.verdicts)
        return {outcome: counts[outcome] for outcome in Outcome if counts[outcome]}

    @property
    def digits(self) -> list[float]:
        return sorted(v.digits for v in self._relative if v.digits is not None)

    @property
    def least_digits(self) -> float | None:
        return min(self.digits, default=None)

    @property
    def _relative(self) -> list[AnswerVerdict]:
        """Without the answers that `atol` let pass, whose relative error says nothing."""
        return [verdict for verdict in self.verdicts if not verdict.within_atol]

    @property
    def median_digits(self) -> float | None:
        return round(median(digits), 1) if (digits := self.digits) else None

    @property
    def most_ulps(self) -> float | None:
        return max((v.ulps for v in self._relative if v.ulps is not None), default=None)


@dataclass
class Validation:
    """`setting` says what was judged and how; it is the JSON's `problem`."""

    setting: dict[str, Any]
    judged: Sequence[CaseResult]
    warnings: list[str]

    def pairs(self) -> Iterator[tuple[CaseResult, AnswerVerdict]]:
        return ((judged, verdict) for judged in self.judged for verdict in judged.verdicts)

    @property
    def failures(self) -> list[tuple[CaseResult, AnswerVerdict]]:
        return [pair for pair in self.pairs() if pair[1].fails]

    @property
    def excused(self) -> list[tuple[CaseResult, AnswerVerdict]]:
        return [pair for pair in self.pairs() if pair[1].excused]

    @property
    def undecided(self) -> list[tuple[CaseResult, AnswerVerdict]]:
        return [pair for pair in self.pairs() if pair[1].outcome is Outcome.UNDECIDED]

    @property
    def compared(self) -> int:
        return sum(verdict.outcome not in _NOT_COMPARED for _, verdict in self.pairs())

    @property
    def passed(self) -> bool:
        return bool(self.compared) and not self.failures and not self.undecided

    def worst(self, count: int) -> list[tuple[CaseResult, AnswerVerdict]]:
        """One failure a case: the worst of each kind first, and ill-conditioned ones last."""
        ranked = sorted(self.failures, key=lambda pair: pair[1].severity, reverse=True)
        seen: Counter[tuple[str, Outcome]] = Counter()
        turns = []
        for _, verdict in ranked:
            turns.append((verdict.ill_conditioned, seen[verdict.quantity, verdict.outcome]))
            seen[verdict.quantity, verdict.outcome] += not verdict.ill_conditioned
        chosen: dict[str, tuple[CaseResult, AnswerVerdict]] = {}
        for _, pair in sorted(zip(turns, ranked, strict=True), key=lambda item: item[0]):
            chosen.setdefault(pair[0].case.id, pair)
        return list(chosen.values())[:count]

    def tallies(self, by_flag: bool = False) -> dict[str, VerdictSummary]:
        """By `task/quantity`, or by flag."""
        tallies: dict[str, VerdictSummary] = {}
        for judged, verdict in self.pairs():
            case = judged.case
            for key in case.flags if by_flag else [f"{case.kind}/{verdict.quantity}"]:
                tally = tallies.setdefault(key, VerdictSummary())
                tally.verdicts.append(verdict)
                if verdict.outcome is not Outcome.UNSUPPORTED:
                    tally.ids.add(case.id)
                if verdict.outcome.is_failure:
                    tally.failed_ids.add(case.id)
        return dict(sorted(tallies.items()))
