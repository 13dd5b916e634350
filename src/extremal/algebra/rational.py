"""The field of rational functions in several variables, over the rational numbers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, Self

from flint import fmpq_mpoly


class MultivariateRational(ABC):
    """top/bottom in lowest terms, with a monic bottom. A subclass says what it mixes with."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: fmpq_mpoly, bottom: fmpq_mpoly | None = None) -> None:
        if bottom is None:
            bottom = top.context().constant(1)
        if bottom.is_zero():
            raise ZeroDivisionError("division by zero")
        common = top.gcd(bottom)
        common = common * (bottom.leading_coefficient() / common.leading_coefficient())
        self.top, self.bottom = top / common, bottom / common

    @abstractmethod
    def _quotient(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Self:
        """top/bottom, in the same field as this element."""

    @abstractmethod
    def _coerce(self, other: Any) -> Self:
        """The other operand of an operation, as an element of the same field."""

    @staticmethod
    def _product(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
        return a * b

    def __add__(self, other: Any) -> Self:
        addend = self._coerce(other)
        common = self.bottom.gcd(addend.bottom)
        mine, theirs = self.bottom / common, addend.bottom / common
        top = self._product(self.top, theirs) + self._product(addend.top, mine)
        return self._quotient(top, self._product(self.bottom, theirs))

    def __mul__(self, other: Any) -> Self:
        factor = self._coerce(other)
        top = self._product(self.top, factor.top)
        return self._quotient(top, self._product(self.bottom, factor.bottom))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Self:
        return self._quotient(-self.top, self.bottom)

    def __sub__(self, other: Any) -> Self:
        return self + -self._coerce(other)

    def __rsub__(self, other: Any) -> Self:
        return self._coerce(other) - self

    def __truediv__(self, other: Any) -> Self:
        divisor = self._coerce(other)
        return self * self._quotient(divisor.bottom, divisor.top)

    def __rtruediv__(self, other: Any) -> Self:
        return self._coerce(other) / self

    def __pow__(self, exponent: int) -> Self:
        top, bottom = (self.top, self.bottom) if exponent >= 0 else (self.bottom, self.top)
        return self._quotient(top ** abs(exponent), bottom ** abs(exponent))

    def __repr__(self) -> str:
        return f"({self.top})/({self.bottom})"

    def is_zero(self) -> bool:
        return bool(self.top.is_zero())
