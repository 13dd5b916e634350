"""The results of single formulas.

Each `...Answer` is what a task of that name stores. A command's result adds to it.
An answer has `roots` only if they were not given.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from extremal.results.base import Result
from extremal.results.complex_enclosure import ComplexEnclosure
from extremal.results.enclosure import Enclosure
from extremal.results.serializer import STORED_IF_SET


@dataclass(frozen=True, kw_only=True, repr=False)
class TheoryResult(Result):
    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.status}: print it, or see to_json()>"


@dataclass(frozen=True, kw_only=True, repr=False)
class VandermondeAnswer(TheoryResult):
    inverse: tuple[tuple[ComplexEnclosure, ...], ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class Vandermonde(VandermondeAnswer):
    determinant: ComplexEnclosure


@dataclass(frozen=True, kw_only=True, repr=False)
class AmplitudesAnswer(TheoryResult):
    A: tuple[ComplexEnclosure, ...]
    roots: tuple[ComplexEnclosure, ...] | None = field(default=None, metadata=STORED_IF_SET)


@dataclass(frozen=True, kw_only=True, repr=False)
class Amplitudes(AmplitudesAnswer):
    """x(t) is the sum of A[k] e^(roots[k] t)."""

    roots: tuple[ComplexEnclosure, ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class Resultant(TheoryResult):
    sylvester: tuple[tuple[Enclosure, ...], ...]
    resultant: Enclosure
    common_factor: tuple[Enclosure, ...] | None


@dataclass(frozen=True, kw_only=True, repr=False)
class ConditionsAnswer(TheoryResult):
    resultant: Enclosure | None
    tau: Enclosure | None
    D_at_tau: Enclosure | None
    slope_at_tau: Enclosure | None
    D: tuple[Enclosure, ...] | None


@dataclass(frozen=True, kw_only=True, repr=False)
class DesignAnswer(TheoryResult):
    tau: Enclosure
    initial: tuple[Enclosure, ...]


class TwoModes(NamedTuple):
    """`pair` has places in the roots, from 0. `tau` is the first stationary time, if any."""

    pair: tuple[int, int]
    initial: tuple[Enclosure, ...]
    tau: Enclosure | None
    value: Enclosure | None


@dataclass(frozen=True, kw_only=True, repr=False)
class SubsystemsAnswer(TheoryResult):
    subsystems: tuple[TwoModes, ...]
    roots: tuple[ComplexEnclosure, ...] | None = field(default=None, metadata=STORED_IF_SET)
