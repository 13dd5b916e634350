"""What `step` and `step_info` return."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from typing import Annotated, Any

from extremal.optional_types import Axes
from extremal.registry import registered
from extremal.results.base import Displayed, Result, Status
from extremal.results.enclosure import Enclosure
from extremal.results.modes import EnclosedRoot
from extremal.results.serializer import STORED_IF_SET, IfDecided, Keys
from extremal.results.transient import StationaryPoint
from extremal.signals.stability import Stability

METRICS = (
    *("RiseTime", "SettlingTime", "SettlingMin", "SettlingMax", "Overshoot", "Undershoot"),
    *("Peak", "PeakTime", "SteadyStateValue"),
)
_INTEGRALS = Keys(("ISE",), on_request=("IAE", "ITAE"))


class SystemWarning(UserWarning):
    """A cancelled pole is unstable, there is no steady state, or a metric is undecided."""


@dataclass(frozen=True, kw_only=True, repr=False)
class StepResponse(Result):
    """Everything proved about one step response. docs/step.md describes each field."""

    stability: IfDecided[Stability]
    poles: tuple[EnclosedRoot, ...] | None  # a loop with dead time has infinitely many
    cancelled: IfDecided[tuple[EnclosedRoot, ...]]
    metrics: Annotated[Mapping[str, Enclosure | None], Keys(METRICS)] = field(hash=False)
    overshoots: bool | None
    monotone: bool | None
    integrals: Annotated[Mapping[str, Enclosure | None], _INTEGRALS] = field(hash=False)
    warnings: tuple[str, ...]
    stationary: tuple[StationaryPoint, ...] | None = field(default=None, metadata=STORED_IF_SET)
    complete_until: Enclosure | None = field(default=None, metadata=STORED_IF_SET)

    def plot(self, path: str | PathLike[str] | None = None, ax: Axes | None = None) -> Axes:
        """Draw the response with its metrics, and return the matplotlib axes.

        With `path` (.png, .svg or .pdf) the picture is saved, and no window is needed.
        """
        drawn: Axes = registered(type(self), "plot")(self.problem, self.metrics, path, ax)
        return drawn

    def __repr__(self) -> str:
        shown = (
            f", {name} {value.text(8)}"
            for name in ("Overshoot", "RiseTime", "SettlingTime")
            if (value := self.metrics[name]) is not None
        )
        return f"<StepResponse {self.status}: {self.stability}{''.join(shown)}>"


class StepInfo(Displayed, dict[str, Enclosure | None]):
    """python-control's dictionary of metrics, with enclosures. None if a metric doesn't exist."""

    status: Status
    reasons: tuple[str, ...]
    describe: Callable[[], Mapping[str, Any]]

    @cached_property
    def problem(self) -> Mapping[str, Any]:
        """The problem, as exact text. It is written on first use, as it can cost much."""
        described = self.describe()
        del self.describe
        return described

    def __getstate__(self) -> dict[str, Any]:
        described = {"problem": self.problem} if "describe" in vars(self) else {}
        return vars(self) | described

    def plot(self, path: str | PathLike[str] | None = None, ax: Axes | None = None) -> Axes:
        """As `StepResponse.plot`."""
        drawn: Axes = registered(type(self), "plot")(self.problem, self, path, ax)
        return drawn
