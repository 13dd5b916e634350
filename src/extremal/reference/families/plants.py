"""A drawn system, and the problem that it poses for each task."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import prod
from typing import TypeAlias

from flint import fmpq, fmpq_poly

from extremal.notation.writing import exact_text
from extremal.numbers.complex import Complex
from extremal.reference.families.dice import Dice
from extremal.tasks.table import Json

Root: TypeAlias = tuple[fmpq, fmpq]  # a real root (s, 0), or a pair (alpha, omega)

S = fmpq_poly([0, 1])
ONE = fmpq_poly([1])


@dataclass(frozen=True, slots=True)
class Plant:
    """`num` is given where the family depends on it, and is otherwise drawn for the task.

    With `is_slope`, num/den is the transform of the derivative of the transient or the step
    response, so that both have the stationary points that were planted in it.
    """

    den: fmpq_poly
    roots: tuple[Root, ...] | None = None
    num: fmpq_poly | None = None
    is_slope: bool = False

    @staticmethod
    def of(roots: Iterable[Root], num: fmpq_poly | None = None, is_slope: bool = False) -> Plant:
        roots = tuple(roots)
        return Plant(polynomial_of(roots), roots, num, is_slope)


def real(s: fmpq | int) -> Root:
    return fmpq(s), fmpq(0)


def polynomial_of(roots: Iterable[Root]) -> fmpq_poly:
    return prod(((S - re) ** 2 + im**2 if im else S - re for re, im in roots), start=ONE)


def texts(polynomial: fmpq_poly) -> list[str]:
    """The coefficients, highest power first."""
    return [exact_text(c) for c in reversed(polynomial.coeffs())] or ["0"]


def _root_texts(roots: Sequence[Root]) -> list[str]:
    return [
        exact_text(Complex(re, im * side)) for re, im in roots for side in (1, -1)[: 1 + bool(im)]
    ]


def _initial(dice: Dice, count: int) -> list[str]:
    """Starts with x(0) != 0; in one of four, x'(0) = 0, as in most of the papers' examples."""
    values = [dice.sign() * dice.quarters(1, 8), *(dice.quarters(-16, 16) for _ in range(count))]
    values[1] *= dice.whole(0, 3) > 0
    return [exact_text(value) for value in values[:count]]


def _numerator(plant: Plant, dice: Dice, most_zeros: int) -> fmpq_poly:
    if plant.num is not None:
        return plant.num
    zeros = [real(-dice.quarters(1, 24) - fmpq(1, 8)) for _ in range(dice.whole(0, most_zeros))]
    return polynomial_of(zeros) * (plant.den(0) or 1) * dice.one_of((2, 2, 2, 4, -2, 1)) / 2


def pose(task: str, plant: Plant, dice: Dice) -> Json | None:
    """The problem, or None if the task does not apply to this plant."""
    order, den = plant.den.degree(), texts(plant.den)
    if task in ("step", "residue"):
        most_zeros = min(order - 1, 2) if task == "step" else min(order + 1, 4)
        return {"num": texts(_numerator(plant, dice, most_zeros)), "den": den}
    if task == "transient" and plant.num is not None:
        num = plant.num
        if plant.is_slope:  # integrate, from the x(0) that leaves no constant behind
            num = (num - plant.den * (num(0) / plant.den(0))) // S if plant.den(0) else num
        return {"den": den, "num": texts(num)} if num.degree() < order else None
    if task == "transient":
        return {"den": den, "initial": _initial(dice, order)}
    if plant.num is not None or order < 2:
        return None
    if task == "conditions":
        return {"den": den, "initial": _initial(dice, order)}
    return None if plant.roots is None else _pose_by_roots(task, plant, plant.roots, dice)


def _pose_by_roots(task: str, plant: Plant, roots: Sequence[Root], dice: Dice) -> Json | None:
    order, problem = plant.den.degree(), {"roots": _root_texts(roots)}
    if task == "subsystems":
        return problem | {"initial": _initial(dice, 2)}
    if task == "design":
        initial = ["1", *_initial(dice, order)[1:]]
        places = list(range(1, order))
        if any(re >= 0 for re, _ in roots):
            return None
        for _ in range(min(2, order - 1)):
            initial[places.pop(dice.whole(0, len(places) - 1))] = "?"
        return problem | {"initial": initial}
    if len(set(roots)) < len(roots):
        return None
    return problem if task == "vandermonde" else problem | {"initial": _initial(dice, order)}
