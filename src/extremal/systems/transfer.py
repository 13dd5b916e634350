"""A transfer function before cancellation, and the algebra that builds one."""

from __future__ import annotations

from dataclasses import dataclass

from extremal.errors import InputError
from extremal.notation.writing import exact_text
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.rational_function import Pole, Transform, lowest_terms
from extremal.numbers.real import Exact
from extremal.systems.polynomials import check_bits, check_order, check_size


@dataclass(frozen=True, slots=True)
class TransferFunction:
    """Products keep their common factors, so that a cancelled pole can be reported."""

    numerator: Polynomial
    denominator: Polynomial
    known_poles: tuple[Pole, ...] | None = None

    def __post_init__(self) -> None:
        if self.denominator.degree < 0:
            raise InputError("the denominator is zero")
        check_size(self.numerator)
        check_size(self.denominator)

    @staticmethod
    def constant(value: Exact | int) -> TransferFunction:
        return TransferFunction(Polynomial([value]), Polynomial([1]))

    def _apart_from(self, other: TransferFunction) -> tuple[Polynomial, Polynomial]:
        """Both denominators, without the factor that they share."""
        common = self.denominator.gcd(other.denominator)
        return self.denominator // common, other.denominator // common

    def __add__(self, other: TransferFunction) -> TransferFunction:
        own, others = self._apart_from(other)
        numerator = self.numerator * others + other.numerator * own
        return TransferFunction(numerator, self.denominator * others)

    def __sub__(self, other: TransferFunction) -> TransferFunction:
        return self + TransferFunction.constant(-1) * other

    def __mul__(self, other: TransferFunction) -> TransferFunction:
        return TransferFunction(
            self.numerator * other.numerator, self.denominator * other.denominator
        )

    def __truediv__(self, other: TransferFunction) -> TransferFunction:
        own, others = self._apart_from(other)
        return TransferFunction(self.numerator * others, other.numerator * own)

    def __pow__(self, exponent: int) -> TransferFunction:
        parts, size = (self.numerator, self.denominator), abs(exponent)
        for part in parts:
            check_order(part.degree * size)
            check_bits(part.degree * size * size * part.height_bits())
        top, bottom = parts if exponent >= 0 else parts[::-1]
        return TransferFunction(top**size, bottom**size)

    def closed_loop(self) -> TransferFunction:
        """The loop around this function, with unity negative feedback."""
        return TransferFunction(self.numerator, self.denominator + self.numerator)

    def require_proper(self) -> TransferFunction:
        if self.numerator.degree > self.denominator.degree:
            raise InputError(
                f"the system is improper: the numerator's degree, {self.numerator.degree}, is "
                f"above the denominator's, {self.denominator.degree}"
            )
        return self

    def transform(self) -> Transform:
        return lowest_terms(self.numerator, self.denominator, self.known_poles)

    def describe(self) -> dict[str, list[str]]:
        parts = {"num": self.numerator, "den": self.denominator}
        return {k: [exact_text(c) for c in p.coefficients[::-1]] or ["0"] for k, p in parts.items()}
