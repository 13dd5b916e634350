"""What `residue` returns."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from extremal.results.base import Result
from extremal.results.complex_enclosure import ComplexEnclosure
from extremal.results.enclosure import Enclosure
from extremal.results.modes import EnclosedRoot


@dataclass(frozen=True, kw_only=True, repr=False)
class PartialFractions(Result):
    """The sum of r[i] / (s - p[i])^powers[i], plus the polynomial k (highest power first).

    It unpacks as `r, p, k`.
    """

    r: tuple[ComplexEnclosure, ...]
    p: tuple[ComplexEnclosure, ...]
    k: tuple[Enclosure, ...]
    cancelled: tuple[EnclosedRoot, ...]
    powers: tuple[int, ...]

    def __iter__(self) -> Iterator[tuple[ComplexEnclosure, ...] | tuple[Enclosure, ...]]:
        return iter((self.r, self.p, self.k))

    def __repr__(self) -> str:
        r, p, k = (", ".join(x.text(8) for x in part) for part in self)
        return f"<PartialFractions {self.status}: r=[{r}], p=[{p}], k=[{k}]>"


@dataclass(frozen=True, kw_only=True, repr=False)
class ComplexPartialFractions(PartialFractions):
    """Of a function with complex coefficients, whose polynomial k is complex too."""

    k: tuple[ComplexEnclosure, ...]  # type: ignore[assignment]
