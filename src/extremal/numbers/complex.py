"""Exact complex numbers."""

from __future__ import annotations

from dataclasses import dataclass

from flint import acb, fmpq

from extremal.numbers.real import ONE, ZERO, Exact, Real, ball, is_zero


@dataclass(frozen=True, slots=True, eq=False)
class Complex:
    real: Exact
    imag: Exact = ZERO

    @staticmethod
    def of(x: Complex | Exact | int) -> Complex:
        if isinstance(x, Complex):
            return x
        return Complex(x if isinstance(x, Real) else fmpq(x))

    def __add__(self, other: Complex | Exact | int) -> Complex:
        other = Complex.of(other)
        return Complex(self.real + other.real, self.imag + other.imag)

    __radd__ = __add__

    def __neg__(self) -> Complex:
        return Complex(-self.real, -self.imag)

    def __sub__(self, other: Complex | Exact | int) -> Complex:
        other = Complex.of(other)
        return Complex(self.real - other.real, self.imag - other.imag)

    def __rsub__(self, other: Exact | int) -> Complex:
        return Complex.of(other) - self

    def __mul__(self, other: Complex | Exact | int) -> Complex:
        other = Complex.of(other)
        return Complex(
            self.real * other.real - self.imag * other.imag,
            self.real * other.imag + self.imag * other.real,
        )

    __rmul__ = __mul__

    def __truediv__(self, other: Complex | Exact | int) -> Complex:
        other = Complex.of(other)
        if isinstance(other.imag, fmpq) and other.imag == 0:
            return Complex(self.real / other.real, self.imag / other.real)
        return self * other.conjugate() / other.norm()

    def __rtruediv__(self, other: Exact | int) -> Complex:
        return Complex.of(other) / self

    def __pow__(self, exponent: int) -> Complex:
        if is_zero(self.imag):
            return Complex(self.real**exponent)
        base = self if exponent >= 0 else 1 / self
        result = Complex(ONE)
        for bit in bin(abs(exponent))[2:]:
            result = result * result * base if bit == "1" else result * result
        return result

    def conjugate(self) -> Complex:
        return Complex(self.real, -self.imag)

    def norm(self) -> Exact:
        """The square of the modulus."""
        return self.real**2 + self.imag**2

    def is_zero(self) -> bool:
        return is_zero(self.real) and is_zero(self.imag)

    def ball(self, bits: int) -> acb:
        return acb(ball(self.real, bits), ball(self.imag, bits))
