"""What `residue` returns."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from extremal.results.base import Result, json_or_null
from extremal.results.enclosure import ComplexEnclosure, Enclosure
from extremal.results.modes import Root


@dataclass(frozen=True, kw_only=True, repr=False)
class PartialFractions(Result):
    """The sum of r[i] / (s - p[i])^powers[i], plus the polynomial k (highest power first).

    It unpacks as `r, p, k`.
    """

    r: tuple[ComplexEnclosure, ...]
    p: tuple[ComplexEnclosure, ...]
    powers: tuple[int, ...]
    k: tuple[Enclosure, ...]
    cancelled: tuple[Root, ...]

    def __iter__(self) -> Iterator[Any]:
        return iter((self.r, self.p, self.k))

    def to_json(self) -> dict[str, Any]:
        parts = {key: json_or_null(getattr(self, key)) for key in ("r", "p", "k", "cancelled")}
        return super().to_json() | parts | {"powers": list(self.powers)}

    def __str__(self) -> str:
        from extremal.report.step import residue_text

        return residue_text(self)

    def __repr__(self) -> str:
        r, p, k = (", ".join(x.text(8) for x in part) for part in self)
        return f"<PartialFractions {self.status}: r=[{r}], p=[{p}], k=[{k}]>"

    def _repr_html_(self) -> str:
        from extremal.report.step import residue_html

        return residue_html(self)
