"""A drawn system, and the pieces from which the tasks pose its problems."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import prod
from typing import TypeAlias

from flint import fmpq, fmpq_poly

from extremal.notation.writing import exact_text
from extremal.numbers.complex import Complex
from extremal.tasks.generators.seeded import SeededRandom

PlantedRoot: TypeAlias = tuple[fmpq, fmpq]  # a real root (s, 0), or a pair (alpha, omega)

S = fmpq_poly([0, 1])
ONE = fmpq_poly([1])


@dataclass(frozen=True, slots=True)
class Plant:
    """`num` is given where the family depends on it, and is otherwise drawn for the task.

    With `is_slope`, num/den is the transform of the derivative of the transient or the step
    response, so that both have the stationary points that were planted in it. `inputs`, such
    as a `delay`, are added to the problem as they are.
    """

    den: fmpq_poly
    roots: tuple[PlantedRoot, ...] | None = None
    num: fmpq_poly | None = None
    is_slope: bool = False
    inputs: Mapping[str, object] = field(default_factory=dict)

    @staticmethod
    def of(
        roots: Iterable[PlantedRoot], num: fmpq_poly | None = None, is_slope: bool = False
    ) -> Plant:
        roots = tuple(roots)
        return Plant(polynomial_of(roots), roots, num, is_slope)

    def listed_roots(self, distinct: bool = False) -> list[str] | None:
        """Every root, for the papers' formulas. None if the plant doesn't suit them."""
        if self.roots is None or self.num is not None or self.den.degree() < 2:
            return None
        if distinct and len(set(self.roots)) < len(self.roots):
            return None
        return [
            exact_text(Complex(re, im * side))
            for re, im in self.roots
            for side in (1, -1)[: 1 + bool(im)]
        ]


def real(s: fmpq | int) -> PlantedRoot:
    return fmpq(s), fmpq(0)


def polynomial_of(roots: Iterable[PlantedRoot]) -> fmpq_poly:
    return prod(((S - re) ** 2 + im**2 if im else S - re for re, im in roots), start=ONE)


def texts(polynomial: fmpq_poly) -> list[str]:
    """The coefficients, highest power first."""
    return [exact_text(c) for c in reversed(polynomial.coeffs())] or ["0"]


def draw_initial(random: SeededRandom, count: int) -> list[str]:
    """Starts with x(0) != 0; in one of four, x'(0) = 0, as in most of the papers' examples."""
    values = [
        random.sign() * random.quarters(1, 8),
        *(random.quarters(-16, 16) for _ in range(count)),
    ]
    values[1] *= random.integer(0, 3) > 0
    return [exact_text(value) for value in values[:count]]


def draw_numerator(plant: Plant, random: SeededRandom, most_zeros: int) -> fmpq_poly:
    if plant.num is not None:
        return plant.num
    zeros = [
        real(-random.quarters(1, 24) - fmpq(1, 8)) for _ in range(random.integer(0, most_zeros))
    ]
    return polynomial_of(zeros) * (plant.den(0) or 1) * random.choice((2, 2, 2, 4, -2, 1)) / 2
