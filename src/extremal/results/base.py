"""What every result has."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from extremal.results.enclosure import Enclosure

FORMAT = 1


class Status(StrEnum):
    CERTIFIED = "certified"  # everything listed is proved to the digits asked for
    UNDECIDED = "undecided"  # every enclosure is still true; `reasons` says what is open


@dataclass(frozen=True, slots=True)
class Extreme:
    """A supremum or infimum, and the first time it is attained: infinity if it never is."""

    value: Enclosure
    time: Enclosure

    @property
    def attained(self) -> bool | None:
        """True if attained, False if only approached or unbounded, None if undecided."""
        return True if self.time.is_finite else False if self.time.is_exact else None

    def to_json(self) -> dict[str, Any]:
        return {"value": self.value.to_json(), "time": self.time.to_json()}


@dataclass(frozen=True, kw_only=True)
class Result:
    """What every result has: the exact problem that was solved, a status, and reasons."""

    problem: Mapping[str, Any] = field(repr=False, hash=False)
    status: Status
    reasons: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        """The object that the command prints with `--json`."""
        return {
            "format": FORMAT,
            "problem": dict(self.problem),
            "status": self.status.value,
            "reasons": list(self.reasons),
        }


def json_or_null(item: Any) -> Any:
    if isinstance(item, tuple | list):
        return [json_or_null(entry) for entry in item]
    return None if item is None else item.to_json()
