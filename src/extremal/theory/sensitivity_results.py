"""What `sensitivity` returns."""

from dataclasses import dataclass
from typing import Any

from extremal.results.base import Result, json_or_null
from extremal.results.enclosure import Enclosure
from extremal.theory.definiteness import Verdict


@dataclass(frozen=True, slots=True)
class Derivatives:
    gradient: tuple[Enclosure, ...]
    hessian: tuple[tuple[Enclosure, ...], ...]
    verdict: Verdict

    def to_json(self) -> dict[str, Any]:
        return {
            "gradient": json_or_null(self.gradient),
            "hessian": json_or_null(self.hessian),
            "verdict": self.verdict.value,
        }


@dataclass(frozen=True, slots=True)
class Dependence:
    """How tau (`time`) and x(tau) (`value`) depend on the `parameters`, which now equal `at`."""

    parameters: tuple[str, ...]
    at: tuple[Enclosure, ...]
    time: Derivatives
    value: Derivatives

    def to_json(self) -> dict[str, Any]:
        keys = {key: json_or_null(getattr(self, key)) for key in ("at", "time", "value")}
        return {"parameters": list(self.parameters)} | keys


@dataclass(frozen=True, kw_only=True, repr=False)
class Sensitivity(Result):
    """One extremum, and its derivatives. What doesn't exist is None, and `reasons` says why."""

    time: Enclosure | None = None
    value: Enclosure | None = None
    roots: Dependence | None = None
    coefficients: Dependence | None = None

    def to_json(self) -> dict[str, Any]:
        keys = ("time", "value", "roots", "coefficients")
        return super().to_json() | {key: json_or_null(getattr(self, key)) for key in keys}

    def __str__(self) -> str:
        from extremal.report.sensitivity import sensitivity_text

        return sensitivity_text(self)

    def __repr__(self) -> str:
        verdict = "no derivatives" if self.roots is None else f"tau: {self.roots.time.verdict}"
        return f"<Sensitivity {self.status}: {verdict}>"
