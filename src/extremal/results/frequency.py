"""What `frequency` returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from typing import Annotated

from extremal.optional_types import Figure
from extremal.registry import registered
from extremal.results.base import Result
from extremal.results.enclosure import Enclosure
from extremal.results.serializer import IfDecided, Keys, Serializable
from extremal.signals.stability import Stability

METRICS = (
    *("PeakGain", "PeakFrequency", "Bandwidth", "H2"),
    *("GainMargin", "PhaseMargin", "StabilityMargin", "DelayMargin"),
)


@dataclass(frozen=True, slots=True)
class GainCrossover(Serializable):
    """A frequency at which |G| = 1, and the angle of -G there in degrees."""

    frequency: Enclosure
    phase_margin: Enclosure


@dataclass(frozen=True, slots=True)
class PhaseCrossover(Serializable):
    """A frequency at which G is real and negative, and 1/|G| there."""

    frequency: Enclosure
    gain_margin: Enclosure


@dataclass(frozen=True, kw_only=True, repr=False)
class FrequencyResponse(Result):
    """Everything proved about one frequency response. docs/frequency.md describes each field."""

    stability: IfDecided[Stability]
    closed_loop: Stability | None
    metrics: Annotated[Mapping[str, Enclosure | None], Keys(METRICS)] = field(hash=False)
    gain_crossovers: tuple[GainCrossover, ...] | None
    phase_crossovers: tuple[PhaseCrossover, ...] | None
    listed_until: Enclosure | None
    warnings: tuple[str, ...]

    def plot(self, path: str | PathLike[str] | None = None) -> Figure:
        """Draw the Bode and Nyquist diagrams, and return the matplotlib figure.

        With `path` (.png, .svg or .pdf) the picture is saved, and no window is needed.
        """
        drawn: Figure = registered(type(self), "plot")(self, path)
        return drawn

    def __repr__(self) -> str:
        shown = (
            f", {name} {value.text(8)}"
            for name in ("PeakGain", "GainMargin", "PhaseMargin")
            if (value := self.metrics[name]) is not None
        )
        return f"<FrequencyResponse {self.status}: {self.stability}{''.join(shown)}>"
