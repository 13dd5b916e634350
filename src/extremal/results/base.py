"""What every result has."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from extremal.registry import is_registered, registered
from extremal.results.enclosure import Enclosure
from extremal.results.serializer import Json, Serializable

FORMAT = 1


class Status(StrEnum):
    CERTIFIED = "certified"  # everything listed is proved to the digits asked for
    UNDECIDED = "undecided"  # every enclosure is still true; `reasons` says what is open


@dataclass(frozen=True, slots=True)
class Extreme(Serializable):
    """A supremum or infimum, and the first time it is attained: infinity if it never is."""

    value: Enclosure
    time: Enclosure

    @property
    def attained(self) -> bool | None:
        """True if attained, False if only approached or unbounded, None if undecided."""
        return True if self.time.is_finite else False if self.time.is_exact else None


class Displayed:
    """Shows itself by the "text" and "html" reports that are registered for its type."""

    __slots__ = ()

    def __str__(self) -> str:
        kind = type(self)
        return str(registered(kind, "text")(self)) if is_registered(kind, "text") else repr(self)

    def _repr_html_(self) -> str | None:
        """Jupyter takes None to mean that there is no HTML form."""
        kind = type(self)
        return str(registered(kind, "html")(self)) if is_registered(kind, "html") else None


@dataclass(frozen=True, kw_only=True)
class Result(Serializable, Displayed):
    """What every result has: the exact problem that was solved, a status, and reasons."""

    problem: Mapping[str, Any] = field(repr=False, hash=False)
    status: Status
    reasons: tuple[str, ...]

    def to_json(self) -> Json:
        """The object that the command prints with `--json`."""
        return {"format": FORMAT} | super().to_json()
