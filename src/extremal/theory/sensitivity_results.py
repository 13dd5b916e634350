"""What `sensitivity` returns."""

from dataclasses import dataclass

from extremal.results.base import Result
from extremal.results.enclosure import Enclosure
from extremal.results.serializer import Serializable
from extremal.theory.definiteness import Stationarity


@dataclass(frozen=True, slots=True)
class Derivatives(Serializable):
    gradient: tuple[Enclosure, ...]
    hessian: tuple[tuple[Enclosure, ...], ...]
    verdict: Stationarity


@dataclass(frozen=True, slots=True)
class Dependence(Serializable):
    """How tau (`time`) and x(tau) (`value`) depend on the `parameters`, which now equal `at`."""

    parameters: tuple[str, ...]
    at: tuple[Enclosure, ...]
    time: Derivatives
    value: Derivatives


@dataclass(frozen=True, kw_only=True, repr=False)
class Sensitivity(Result):
    """One extremum, and its derivatives. What doesn't exist is None, and `reasons` says why."""

    time: Enclosure | None = None
    value: Enclosure | None = None
    roots: Dependence | None = None
    coefficients: Dependence | None = None

    def __repr__(self) -> str:
        verdict = "no derivatives" if self.roots is None else f"tau: {self.roots.time.verdict}"
        return f"<Sensitivity {self.status}: {verdict}>"
