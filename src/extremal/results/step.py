"""What `step` and `step_info` return."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

from extremal.results.base import Result, Status, json_or_null
from extremal.results.enclosure import Enclosure
from extremal.results.modes import Root
from extremal.signals.stability import Stability


class SystemWarning(UserWarning):
    """A cancelled pole is unstable, there is no steady state, or a metric is undecided."""


@dataclass(frozen=True, kw_only=True, repr=False)
class StepResponse(Result):
    """Everything proved about one step response. docs/step.md describes each field."""

    stability: Stability | None
    poles: tuple[Root, ...] | None
    cancelled: tuple[Root, ...] | None
    metrics: Mapping[str, Enclosure | None] = field(hash=False)
    overshoots: bool | None
    monotone: bool | None
    integrals: Mapping[str, Enclosure | None] = field(hash=False)
    warnings: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {
            "stability": self.stability and self.stability.value,
            "poles": json_or_null(self.poles),
            "cancelled": json_or_null(self.cancelled),
            "metrics": {name: json_or_null(value) for name, value in self.metrics.items()},
            "overshoots": self.overshoots,
            "monotone": self.monotone,
            "integrals": {name: json_or_null(value) for name, value in self.integrals.items()},
            "warnings": list(self.warnings),
        }

    def plot(self, path: str | PathLike[str] | None = None, ax: Any = None) -> Any:
        """Draw the response with its metrics, and return the matplotlib axes.

        With `path` (.png, .svg or .pdf) the picture is saved, and no window is needed.
        """
        from extremal.report.plots import plot_step

        return plot_step(self.problem, self.metrics, path, ax)

    def __str__(self) -> str:
        from extremal.report.step import step_text

        return step_text(self)

    def __repr__(self) -> str:
        shown = (
            f", {name} {value.text(8)}"
            for name in ("Overshoot", "RiseTime", "SettlingTime")
            if (value := self.metrics[name]) is not None
        )
        return f"<StepResponse {self.status}: {self.stability}{''.join(shown)}>"

    def _repr_html_(self) -> str:
        from extremal.report.step import metrics_html

        return metrics_html({**self.metrics, **self.integrals}, self)


class StepInfo(dict[str, Enclosure | None]):
    """python-control's dictionary of metrics, with enclosures. None if a metric doesn't exist."""

    status: Status
    reasons: tuple[str, ...]
    problem: Mapping[str, Any]

    def plot(self, path: str | PathLike[str] | None = None, ax: Any = None) -> Any:
        """As `StepResponse.plot`."""
        from extremal.report.plots import plot_step

        return plot_step(self.problem, self, path, ax)

    def _repr_html_(self) -> str:
        from extremal.report.step import metrics_html

        return metrics_html(
            self, Result(problem=self.problem, status=self.status, reasons=self.reasons)
        )
