"""The roots and modes of a result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from extremal.results.base import json_or_null
from extremal.results.enclosure import ComplexEnclosure, Enclosure


@dataclass(frozen=True, slots=True)
class Root:
    """A root of the denominator. Conjugates are listed one by one."""

    root: ComplexEnclosure
    multiplicity: int

    def to_json(self) -> dict[str, Any]:
        return {"root": self.root.to_json(), "multiplicity": self.multiplicity}

    def text(self, digits: int) -> str:
        return self.root.text(digits) + f" ({self.multiplicity} times)" * (self.multiplicity > 1)


@dataclass(frozen=True, slots=True)
class Mode:
    """The sum over k of coefficients[k] t^k e^(root t)."""

    root: ComplexEnclosure
    multiplicity: int
    coefficients: tuple[ComplexEnclosure, ...]

    def to_json(self) -> dict[str, Any]:
        return {
            "root": self.root.to_json(),
            "multiplicity": self.multiplicity,
            "coefficients": json_or_null(self.coefficients),
        }


@dataclass(frozen=True, slots=True)
class RealTerm:
    """The sum over k of A[k] t^k e^(s t), as in GZ2014 (3)."""

    s: Enclosure
    A: tuple[Enclosure, ...]

    def to_json(self) -> dict[str, Any]:
        return {"s": self.s.to_json(), "A": json_or_null(self.A)}


@dataclass(frozen=True, slots=True)
class OscillatingTerm:
    """The sum over k of t^k (B[k] cos(omega t) + C[k] sin(omega t)) e^(alpha t)."""

    alpha: Enclosure
    omega: Enclosure
    B: tuple[Enclosure, ...]
    C: tuple[Enclosure, ...]

    def to_json(self) -> dict[str, Any]:
        return {key: json_or_null(getattr(self, key)) for key in ("alpha", "omega", "B", "C")}
