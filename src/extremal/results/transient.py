"""What `analyze` returns."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from os import PathLike
from typing import Any

from extremal.results.base import Extreme, Result, json_or_null
from extremal.results.enclosure import Enclosure
from extremal.results.modes import Mode, OscillatingTerm, RealTerm, Root
from extremal.signals.stability import Stability


class Kind(StrEnum):
    MAXIMUM = "maximum"
    MINIMUM = "minimum"
    INFLECTION = "inflection"
    UNDECIDED = "undecided"


class Direction(StrEnum):
    RISING = "rising"
    FALLING = "falling"
    TOUCHING = "touching"
    UNDECIDED = "undecided"


@dataclass(frozen=True, slots=True)
class StationaryPoint:
    time: Enclosure
    value: Enclosure
    kind: Kind

    def to_json(self) -> dict[str, Any]:
        return {"time": self.time.to_json(), "value": self.value.to_json(), "kind": self.kind.value}


@dataclass(frozen=True, slots=True)
class Crossing:
    time: Enclosure
    direction: Direction

    def to_json(self) -> dict[str, Any]:
        return {"time": self.time.to_json(), "direction": self.direction.value}


@dataclass(frozen=True, slots=True)
class Crossings:
    """Every t up to `complete_until` with x(t) = level. If both are None, a reason says why."""

    level: Enclosure
    points: tuple[Crossing, ...] | None
    complete_until: Enclosure | None

    def to_json(self) -> dict[str, Any]:
        return {k: json_or_null(getattr(self, k)) for k in ("level", "points", "complete_until")}


@dataclass(frozen=True, slots=True)
class Sample:
    """x, x', x'', ... at one time."""

    time: Enclosure
    values: tuple[Enclosure, ...]

    def to_json(self) -> dict[str, Any]:
        return {"time": self.time.to_json(), "values": json_or_null(self.values)}


@dataclass(frozen=True, kw_only=True, repr=False)
class Analysis(Result):
    """Everything proved about one transient. docs/analyze.md describes each field."""

    stability: Stability | None
    modes: tuple[Mode, ...] | None
    real_form: tuple[RealTerm | OscillatingTerm, ...] | None
    cancelled: tuple[Root, ...] | None
    stationary: tuple[StationaryPoint, ...] | None
    complete_until: Enclosure | None
    peak: Extreme
    maximum: Extreme
    minimum: Extreme
    crossings: tuple[Crossings, ...] = ()
    samples: tuple[Sample, ...] = ()

    def to_json(self) -> dict[str, Any]:
        keys = ["modes", "real_form", "cancelled", "stationary", "complete_until"]
        keys += ["peak", "maximum", "minimum", "crossings", "samples"]
        stability = {"stability": self.stability and self.stability.value}
        return super().to_json() | stability | {k: json_or_null(getattr(self, k)) for k in keys}

    def at(self, t: object, derivative: int = 0) -> Enclosure:
        """x(t), or a derivative of x, to the same digits."""
        from extremal.analysis.transient import value_at

        return value_at(self.problem, t, derivative)

    def formula(self, digits: int = 10) -> str:
        """x(t) as text, with numbers that aren't simple fractions rounded to `digits` digits."""
        from extremal.report.formula import formula

        return formula(self.real_form, digits)

    def plot(self, path: str | PathLike[str] | None = None, ax: Any = None) -> Any:
        """Draw x(t) with its stationary points and peak, and return the matplotlib axes.

        With `path` (.png, .svg or .pdf) the picture is saved, and no window is needed.
        """
        from extremal.report.plots import plot_transient

        return plot_transient(self, path, ax)

    def _repr_html_(self) -> str:
        from extremal.report.transient import transient_html

        return transient_html(self)

    def __str__(self) -> str:
        from extremal.report.transient import transient_text

        return transient_text(self)

    def __repr__(self) -> str:
        count = "no list of" if self.stationary is None else len(self.stationary)
        return (
            f"<Analysis {self.status}: {self.stability}, {count} stationary "
            f"point{'s' * (count != 1)}, peak {self.peak.value.text(12)} "
            f"at t = {self.peak.time.text(12)}>"
        )
