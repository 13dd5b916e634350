"""Polynomials from the lists that users give, within the limits."""

from __future__ import annotations

from collections.abc import Sequence

from extremal import limits
from extremal.errors import InputError
from extremal.notation.writing import exact_text
from extremal.numbers.complex import Complex
from extremal.numbers.polynomial import Polynomial, product
from extremal.numbers.rational_function import Pole
from extremal.numbers.real import Exact, is_zero, sign
from extremal.numbers.roots import known_root


def check_size(polynomial: Polynomial) -> Polynomial:
    check_order(degree := polynomial.degree)
    check_bits(degree * polynomial.height_bits())
    return polynomial


def check_order(order: int) -> None:
    if order > limits.MAX_ORDER:
        raise InputError(f"the order is past the limit of {limits.MAX_ORDER}")


def check_bits(bits: int) -> None:
    if bits > limits.MAX_POLYNOMIAL_BITS:
        raise InputError(
            "the order times the size of the coefficients is past the limit of "
            f"{limits.MAX_POLYNOMIAL_BITS:,} bits"
        )


def from_descending(coefficients: Sequence[Exact]) -> Polynomial:
    """The polynomial of a user's list, which runs from the highest power down."""
    ascending = list(coefficients[::-1])
    while ascending and is_zero(ascending[-1]):
        ascending.pop()
    check_order(len(ascending) - 1)
    return check_size(Polynomial(ascending))


def poles_from_roots(roots: Sequence[Complex]) -> tuple[Pole, ...]:
    """Equal roots gathered and conjugates paired. InputError if one has no conjugate."""
    check_order(len(roots))
    distinct: list[tuple[Complex, list[int]]] = []
    for root in roots:
        side = sign(root.imag)
        upper = root.conjugate() if side < 0 else root
        sides = next((sides for other, sides in distinct if (other - upper).is_zero()), None)
        if sides is None:
            distinct.append((upper, sides := []))
        sides.append(side)
    for upper, sides in distinct:
        if sum(sides):
            lonely = upper if sum(sides) > 0 else upper.conjugate()
            raise InputError(f"the complex root {exact_text(lonely)[:60]} has no conjugate")
    poles = [Pole(known_root(z), len(sides) // (1 + abs(sides[0]))) for z, sides in distinct]
    check_bits(len(roots) * sum(p.multiplicity * p.root.factor.height_bits() for p in poles))
    return tuple(poles)


def polynomial_of(poles: Sequence[Pole]) -> Polynomial:
    """The monic polynomial of poles that were given as roots, each with its own factor."""
    return product(pole.root.factor**pole.multiplicity for pole in poles)
