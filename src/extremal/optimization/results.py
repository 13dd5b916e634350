"""What `optimize` returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike

from extremal.optional_types import Axes
from extremal.registry import registered
from extremal.results.base import Result
from extremal.results.enclosure import Enclosure
from extremal.results.serializer import STORED_IF_SET, Json

_AS_NUM_AND_DEN = {"keys": ("num", "den")}


@dataclass(frozen=True, kw_only=True, repr=False)
class Optimum(Result):
    """The global optimum over a box. docs/optimize.md describes each field.

    Points and coefficients are exact texts, which every function of the package reads.
    """

    value: Enclosure | None
    at: Mapping[str, str] | None = field(hash=False)
    attained: Mapping[str, Enclosure] = field(hash=False)
    system: tuple[tuple[str, ...], tuple[str, ...]] | None = field(metadata=_AS_NUM_AND_DEN)
    feasible: bool | None
    stable: bool | None
    unstable_at: Mapping[str, str] | None = field(hash=False)
    boxes: int
    certificate: Json | None = field(default=None, hash=False, metadata=STORED_IF_SET)

    @property
    def objective(self) -> str:
        return str(self.problem.get("minimize") or self.problem["maximize"])

    def plot(self, path: str | PathLike[str] | None = None, ax: Axes | None = None) -> Axes:
        """Draw the objective over one or two parameters, and return the matplotlib axes."""
        axes: Axes = registered(type(self), "plot")(self, path, ax)
        return axes

    def __repr__(self) -> str:
        value = "none" if self.value is None else self.value.text(12)
        place = ", ".join(f"{name} = {x}" for name, x in (self.at or {}).items())
        return f"<Optimum {self.status}: {self.objective} {value}{' at ' * bool(place)}{place}>"
