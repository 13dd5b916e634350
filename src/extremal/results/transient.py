"""What `analyze` returns."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from os import PathLike

from extremal.notation.reading import Number
from extremal.optional_types import Axes
from extremal.registry import registered
from extremal.results.base import Extreme, Result
from extremal.results.enclosure import Enclosure
from extremal.results.modes import EnclosedRoot, Mode, OscillatingTerm, RealTerm
from extremal.results.serializer import IfDecided, Serializable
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
class StationaryPoint(Serializable):
    time: Enclosure
    value: Enclosure
    kind: Kind


@dataclass(frozen=True, slots=True)
class Crossing(Serializable):
    time: Enclosure
    direction: Direction


@dataclass(frozen=True, slots=True)
class Crossings(Serializable):
    """Every t up to `complete_until` with x(t) = level. If both are None, a reason says why."""

    level: Enclosure
    points: tuple[Crossing, ...] | None
    complete_until: Enclosure | None


@dataclass(frozen=True, slots=True)
class Sample(Serializable):
    """x, x', x'', ... at one time."""

    time: Enclosure
    values: tuple[Enclosure, ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class Analysis(Result):
    """Everything proved about one transient. docs/analyze.md describes each field."""

    stability: IfDecided[Stability]
    modes: IfDecided[tuple[Mode, ...]]
    real_form: IfDecided[tuple[RealTerm | OscillatingTerm, ...]]
    cancelled: IfDecided[tuple[EnclosedRoot, ...]]
    stationary: tuple[StationaryPoint, ...] | None
    complete_until: Enclosure | None
    peak: Extreme
    maximum: Extreme
    minimum: Extreme
    crossings: tuple[Crossings, ...] = ()
    samples: tuple[Sample, ...] = ()

    def at(self, t: Number, derivative: int = 0) -> Enclosure:
        """x(t), or a derivative of x, to the same digits."""
        value: Enclosure = registered(Analysis, "value")(self.problem, t, derivative)
        return value

    def formula(self, digits: int = 10) -> str:
        """x(t) as text, with numbers that aren't simple fractions rounded to `digits` digits.

        In discrete time it is x(k), the sample at t = k dt.
        """
        return str(registered(Analysis, "formula")(self, digits))

    def plot(self, path: str | PathLike[str] | None = None, ax: Axes | None = None) -> Axes:
        """Draw x(t) with its stationary points and peak, and return the matplotlib axes.

        With `path` (.png, .svg or .pdf) the picture is saved, and no window is needed.
        """
        drawn: Axes = registered(Analysis, "plot")(self, path, ax)
        return drawn

    def __repr__(self) -> str:
        count = "no list of" if self.stationary is None else len(self.stationary)
        return (
            f"<Analysis {self.status}: {self.stability}, {count} stationary "
            f"point{'s' * (count != 1)}, peak {self.peak.value.text(12)} "
            f"at t = {self.peak.time.text(12)}>"
        )
