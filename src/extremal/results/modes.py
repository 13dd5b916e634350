"""The roots and modes of a result."""

from __future__ import annotations

from dataclasses import dataclass

from extremal.results.complex_enclosure import ComplexEnclosure
from extremal.results.enclosure import Enclosure
from extremal.results.serializer import Serializable


@dataclass(frozen=True, slots=True)
class EnclosedRoot(Serializable):
    """A root of the denominator. Conjugates are listed one by one."""

    root: ComplexEnclosure
    multiplicity: int

    def text(self, digits: int) -> str:
        return self.root.text(digits) + f" ({self.multiplicity} times)" * (self.multiplicity > 1)


@dataclass(frozen=True, slots=True)
class Mode(Serializable):
    """The sum over j of coefficients[j] t^j e^(root t).

    In discrete time it is that of coefficients[j] k^j root^k, but for the root 0: its coefficients
    are added to the first samples, one to each.
    """

    root: ComplexEnclosure
    multiplicity: int
    coefficients: tuple[ComplexEnclosure, ...]


@dataclass(frozen=True, slots=True)
class RealTerm(Serializable):
    """The sum over k of A[k] t^k e^(s t), as in GZ2014 (3)."""

    s: Enclosure
    A: tuple[Enclosure, ...]


@dataclass(frozen=True, slots=True)
class OscillatingTerm(Serializable):
    """The sum over k of t^k (B[k] cos(omega t) + C[k] sin(omega t)) e^(alpha t)."""

    alpha: Enclosure
    omega: Enclosure
    B: tuple[Enclosure, ...]
    C: tuple[Enclosure, ...]
