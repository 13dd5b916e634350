"""Rectangles that are proved to hold a complex value, as users receive them."""

from __future__ import annotations

from dataclasses import dataclass

from flint import acb

from extremal.float_arithmetic import FloatArithmetic
from extremal.results.enclosure import Enclosure


@dataclass(frozen=True, slots=True)
class ComplexEnclosure(FloatArithmetic[complex]):
    """A complex number, proved to lie in a rectangle.

    >>> from extremal import theory
    >>> first, second = theory.modal_coefficients("-1+3j, -1-3j", [1, 0], digits=8)
    >>> first, first.imag, f"{first:.3f}", first + second
    (ComplexEnclosure(0.5 - 0.16666667j), Enclosure(-0.16666667), '0.500-0.167j', (1+0j))

    Arithmetic gives plain, unproved floats; use `to_acb()` to go on with proof.
    """

    re: Enclosure
    im: Enclosure

    @property
    def real(self) -> Enclosure:
        return self.re

    @property
    def imag(self) -> Enclosure:
        return self.im

    def __complex__(self) -> complex:
        return complex(float(self.re), float(self.im))

    _plain = __complex__

    def conjugate(self) -> ComplexEnclosure:
        return ComplexEnclosure(self.re, self.im.scaled(-1))

    def to_acb(self) -> acb:
        return acb(self.re.to_arb(), self.im.to_arb())

    def to_json(self) -> dict[str, dict[str, str]]:
        return {"re": self.re.to_json(), "im": self.im.to_json()}

    def __bool__(self) -> bool:
        return bool(self.re or self.im)

    def __format__(self, specification: str) -> str:
        """As a `complex` is formatted. A plain precision, as in ".25f", has all the digits."""
        if not specification:
            return str(self)
        if not specification.startswith("."):
            return format(complex(self), specification)
        return f"{self.re:{specification}}{self.im:+{specification}}j"

    def text(self, digits: int | None = None) -> str:
        if self.im == 0:
            return self.re.text(digits)
        imaginary = self.im.text(digits)
        joint = "-" if imaginary.startswith("-") else "+"
        return f"{self.re.text(digits)} {joint} {imaginary.removeprefix('-')}j"

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"ComplexEnclosure({self})"
