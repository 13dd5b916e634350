"""Polynomials with exact real coefficients. Rational ones are handled by FLINT."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import zip_longest
from typing import Any

from flint import arb_poly, fmpq, fmpq_poly

from extremal.numbers.complex import Complex
from extremal.numbers.functions import as_rational, root
from extremal.numbers.identity import rational_value
from extremal.numbers.precision import working_precision
from extremal.numbers.real import ONE, ZERO, Exact, Real, absolute, ball, height_bits, is_zero

_LONG_BITS = 2000  # of a coefficient, for each degree


class Polynomial:
    """Immutable. Coefficients ascend, and the leading one is proved non-zero."""

    rational: fmpq_poly | None
    degree: int  # -1 for the zero polynomial
    _is_irreducible = False  # if that is known
    _height_bits: int | None = None

    def __init__(self, coefficients: Iterable[Exact | int] | fmpq_poly = ()) -> None:
        if isinstance(coefficients, fmpq_poly):
            self.rational, self.degree = coefficients, coefficients.degree()
            return
        listed: list[Any] = list(coefficients)
        if Real not in map(type, listed):
            self.rational = fmpq_poly(listed)
            self.degree = self.rational.degree()
            return
        listed = [fmpq(c) if isinstance(c, int) else c for c in listed]
        while listed and is_zero(listed[-1]):
            listed.pop()
        self.rational = None if Real in map(type, listed) else fmpq_poly(listed)
        self._coefficients: list[Exact] = listed
        self.degree = len(listed) - 1

    @property
    def coefficients(self) -> list[Exact]:
        return list(self._coefficients if self.rational is None else self.rational.coeffs())

    @property
    def leading(self) -> Exact:
        if self.rational is not None:
            return self.rational.leading_coefficient()
        return self._coefficients[-1]

    def __getitem__(self, power: int) -> Exact:
        if self.rational is not None:
            return self.rational[power]  # which is 0 out of range
        return self._coefficients[power] if 0 <= power <= self.degree else ZERO

    def __repr__(self) -> str:
        return f"Polynomial({self.coefficients})"

    def __add__(self, other: Polynomial) -> Polynomial:
        if self.rational is not None and other.rational is not None:
            return Polynomial(self.rational + other.rational)
        pairs = zip_longest(self.coefficients, other.coefficients, fillvalue=ZERO)
        return Polynomial(a + b for a, b in pairs)

    def __sub__(self, other: Polynomial) -> Polynomial:
        if self.rational is not None and other.rational is not None:
            return Polynomial(self.rational - other.rational)
        pairs = zip_longest(self.coefficients, other.coefficients, fillvalue=ZERO)
        return Polynomial(a - b for a, b in pairs)

    def __mul__(self, other: Polynomial) -> Polynomial:
        if self.rational is not None and other.rational is not None:
            return Polynomial(self.rational * other.rational)
        product: list[Exact] = [ZERO] * (self.degree + other.degree + 1)
        right = other.coefficients
        for i, a in enumerate(self.coefficients):
            for j, b in enumerate(right):
                product[i + j] += a * b
        return Polynomial(product)

    def __pow__(self, exponent: int) -> Polynomial:
        if self.rational is not None:
            return Polynomial(self.rational**exponent)
        return product([self] * exponent)

    def __divmod__(self, other: Polynomial) -> tuple[Polynomial, Polynomial]:
        if self.rational is not None and other.rational is not None:
            whole, rest = divmod(self.rational, other.rational)
            return Polynomial(whole), Polynomial(rest)
        quotient, remainder = self._long_division(other)
        return Polynomial(quotient), Polynomial(remainder)

    def __floordiv__(self, other: Polynomial) -> Polynomial:
        if self.rational is not None and other.rational is not None:
            return Polynomial(self.rational // other.rational)
        return Polynomial(self._long_division(other)[0])

    def _long_division(self, other: Polynomial) -> tuple[list[Exact], list[Exact]]:
        remainder, lower = self.coefficients, other.coefficients[:-1]
        inverse = 1 / other.leading
        quotient = []
        while len(remainder) > len(lower):
            factor = remainder.pop() * inverse
            quotient.append(factor)
            for k, c in enumerate(lower, len(remainder) - len(lower)):
                remainder[k] -= factor * c
        return quotient[::-1], remainder

    def __call__(self, x: Exact) -> Exact:
        if self.rational is not None and isinstance(x, fmpq):
            return self.rational(x)
        total: Exact = ZERO
        for c in reversed(self.coefficients):
            total = total * x + c
        return total

    def minus(self, constant: Exact) -> Polynomial:
        if self.rational is not None and isinstance(constant, fmpq):
            return Polynomial(self.rational - constant)
        return self - Polynomial([constant])

    def scaled(self, factor: Exact) -> Polynomial:
        if self.rational is not None and isinstance(factor, fmpq):
            return Polynomial(self.rational * factor)
        return Polynomial(c * factor for c in self.coefficients)

    def monic(self) -> Polynomial:
        if self.rational is not None:
            return Polynomial(self.rational / self.rational.leading_coefficient())
        return Polynomial([*(c / self.leading for c in self._coefficients[:-1]), ONE])

    def times_power(self, power: int) -> Polynomial:
        """The product with s^power. A negative power drops the lowest coefficients."""
        if self.rational is not None:
            p = self.rational
            return Polynomial(p.left_shift(power) if power >= 0 else p.right_shift(-power))
        return Polynomial([ZERO] * power + self._coefficients[max(0, -power) :])

    def valuation(self) -> int:
        """The multiplicity of the root 0 of a non-zero polynomial."""
        count = 0
        while is_zero(self[count]) and count < self.degree:
            count += 1
        return count

    def derivative(self) -> Polynomial:
        if self.rational is not None:
            return Polynomial(self.rational.derivative())
        return Polynomial(c * k for k, c in enumerate(self._coefficients) if k)

    def compose(self, inner: Polynomial) -> Polynomial:
        if self.rational is not None and inner.rational is not None:
            return Polynomial(self.rational(inner.rational))
        total = Polynomial()
        for c in reversed(self.coefficients):
            total = total * inner + Polynomial([c])
        return total

    def taylor(self, centre: Complex, count: int) -> list[Complex]:
        """The first `count` coefficients of p(centre + z)."""
        if self.rational is not None and isinstance(centre.real, fmpq) and is_zero(centre.imag):
            shifted = self.rational(fmpq_poly([centre.real, 1])) if centre.real else self.rational
            return [Complex(shifted[k]) for k in range(count)]
        rest = [Complex(c) for c in self.coefficients]
        for start in range(min(count, len(rest))):
            for k in range(len(rest) - 2, start - 1, -1):
                rest[k] += rest[k + 1] * centre
        return (rest + [Complex(ZERO)] * count)[:count]

    def gcd(self, other: Polynomial) -> Polynomial:
        """Monic, unless both are zero."""
        if self.rational is not None and other.rational is not None:
            return Polynomial(self.rational.gcd(other.rational))
        a, b = self, other
        while b.degree >= 0:
            b = b.monic()
            a, b = b, divmod(a, b)[1]
        return a.monic() if a.degree >= 0 else a

    def irreducible_factors(self) -> list[tuple[Polynomial, int]]:
        """Those of a rational polynomial, monic, with their multiplicities."""
        assert self.rational is not None
        if self._is_irreducible:
            return [(self, 1)]
        factors = []
        for found, count in self.rational.factor()[1]:
            factor = Polynomial(found / found.leading_coefficient())
            factor._is_irreducible = True
            factors.append((factor, count))
        return factors

    def factors(self) -> list[tuple[Polynomial, int]]:
        """Monic, square-free, pairwise coprime factors with their multiplicities.

        The root 0 has a factor of its own. Very long coefficients make FLINT's complete
        factorisation take many seconds, so it is then left out.
        """
        if self.rational is not None and self.height_bits() < _LONG_BITS * max(self.degree, 25):
            return self.irreducible_factors()
        at_origin = self.valuation()
        found = [(S, at_origin)] if at_origin else []
        rest = self.times_power(-at_origin).monic()
        if rest.rational is None and (scaled := rest._rational_in_some_unit()) is not None:
            unit, rational = scaled
            return found + [(f._roots_times(unit), count) for f, count in rational.factors()]
        repeated = rest.gcd(rest.derivative())
        distinct, count = rest // repeated, 1
        while distinct.degree > 0:
            more_often = distinct.gcd(repeated)
            if more_often.degree < distinct.degree:
                found.append((distinct // more_often, count))
            distinct, repeated, count = more_often, repeated // more_often, count + 1
        return found

    def _roots_times(self, unit: Exact) -> Polynomial:
        return Polynomial(c * unit ** (self.degree - k) for k, c in enumerate(self.coefficients))

    def _rational_in_some_unit(self) -> tuple[Exact, Polynomial] | None:
        """A common scale of the roots, and the rational polynomial of the roots over it.

        This polynomial is monic, and 0 is not a root.
        """
        if self.degree < 2:
            return None
        gap = next(k for k in range(1, self.degree + 1) if not is_zero(self[self.degree - k]))
        unit, fractions = root(absolute(self[self.degree - gap]), gap), []
        for c in self._roots_times(1 / unit).coefficients[::-1]:
            if (fraction := as_rational(c)) is None and (fraction := rational_value(c)) is None:
                return None
            fractions.append(fraction)
        return unit, Polynomial(fractions[::-1])

    def balls(self, bits: int) -> arb_poly:
        with working_precision(bits):
            if self.rational is not None:
                return arb_poly(self.rational)
            return arb_poly([ball(c, bits) for c in self._coefficients])

    def height_bits(self) -> int:
        """The size of the longest coefficient."""
        if self._height_bits is None:
            self._height_bits = (
                max(map(height_bits, self._coefficients))
                if self.rational is None
                else max(self.rational.numer().height_bits(), self.rational.denom().bit_length())
            )
        return self._height_bits


S = Polynomial([0, 1])


def product(factors: Iterable[Polynomial]) -> Polynomial:
    total = Polynomial([1])
    for factor in factors:
        total *= factor
    return total
