"""What is said of one quantity of one case."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

WHOLE_CASE = "all"  # the quantity of a verdict on a case that gave no answers


class Outcome(StrEnum):
    """From the best to the worst, as `worst` ranks them."""

    PASS = "pass"
    CONVENTION = "convention"  # right, by another tool's definition
    UNSUPPORTED = "not-supported"
    UNDECIDED = "undecided"  # the reference could not settle it
    WRONG = "wrong-value"
    MULTIPLICITY = "wrong-multiplicity"
    SPURIOUS = "spurious-extremum"
    MISSED = "missed-extremum"
    SPURIOUS_CROSSOVER = "spurious-crossover"
    MISSED_CROSSOVER = "missed-crossover"
    MISSING = "missing"
    NAN = "nan"
    GARBAGE = "garbage"
    TIMEOUT = "timeout"
    CRASH = "crash"

    @property
    def is_right(self) -> bool:
        return self in (Outcome.PASS, Outcome.CONVENTION)

    @property
    def is_failure(self) -> bool:
        return _RANK[self] >= _RANK[Outcome.WRONG]

    @property
    def label(self) -> str:
        return "NaN" if self is Outcome.NAN else self.value.replace("-", " ")


_RANK = {outcome: rank for rank, outcome in enumerate(Outcome)}


@dataclass(frozen=True, slots=True)
class AnswerVerdict:
    """`got` and `expected` are JSON values; for a list, those of its worst entry."""

    outcome: Outcome
    got: Any = None
    expected: Any = None
    note: str = ""
    digits: float | None = None  # correct significant digits, at least
    ulps: float | None = None  # the error in units of a double's last place, at most
    quantity: str = WHOLE_CASE
    within_atol: bool = False  # it passes, though not by `rtol` alone
    ill_conditioned: bool = False
    after: str | None = None  # the id of another case without which the fault doesn't show
    unconverted: AnswerVerdict | None = None  # the verdict if another unit is not to be assumed
    excused: bool = False  # a failure that the user has said not to count

    @property
    def fails(self) -> bool:
        return self.outcome.is_failure and not self.excused

    @property
    def severity(self) -> tuple[int, float]:
        return _RANK[self.outcome], -(
            1e9 if self.digits is None or self.within_atol else self.digits
        )

    def of(self, quantity: str) -> AnswerVerdict:
        return replace(self, quantity=quantity)

    def at(self, place: str) -> AnswerVerdict:
        return replace(self, note=f"{place}: {self.note}" if self.note else place)


def worst(verdicts: Iterable[AnswerVerdict]) -> AnswerVerdict:
    return max(verdicts, key=lambda verdict: verdict.severity, default=AnswerVerdict(Outcome.PASS))
