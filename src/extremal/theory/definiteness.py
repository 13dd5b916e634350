"""What the gradient and the Hessian at a point prove about it."""

from collections.abc import Sequence
from enum import StrEnum
from typing import Any

from extremal.errors import UndecidedError
from extremal.numbers.real import ONE, Exact, sign
from extremal.theory.scalars import padded_dot


class Stationarity(StrEnum):
    """Whether a function is stationary at a point, and what kind of point that is."""

    NOT_STATIONARY = "not stationary"
    MINIMUM = "minimum"
    MAXIMUM = "maximum"
    SADDLE = "saddle"
    DEGENERATE = "degenerate"  # stationary, with a singular semidefinite Hessian
    UNDECIDED = "undecided"


Verdict = Stationarity  # its other public name, after the JSON key


def characteristic_coefficients(rows: Sequence[Sequence[Any]]) -> list[Any]:
    """det(z I - matrix) from the highest power down, without division (Berkowitz)."""
    coefficients: list[Any] = [ONE]
    for size, row in enumerate(rows):
        column = [rows[i][size] for i in range(size)]
        moments = [ONE, -row[size]]
        for _ in range(size):
            moments.append(-padded_dot(row, column))
            column = [padded_dot(rows[i], column) for i in range(size)]
        coefficients = [padded_dot(moments[k::-1], coefficients) for k in range(size + 2)]
    return coefficients


def sign_or_none(x: Exact, bits: int) -> int | None:
    try:
        return sign(x, bits)
    except UndecidedError:
        return None


def vanishes(gradient: Sequence[Exact], bits: int) -> bool | None:
    """Whether every entry is zero; None if that is open."""
    if any(sign_or_none(x, 128) for x in gradient):
        return False
    signs = [sign_or_none(x, bits) for x in gradient]
    return False if any(signs) else None if None in signs else True


def classify(hessian: Sequence[Sequence[Exact]], bits: int) -> Stationarity:
    """The kind of a stationary point with this symmetric Hessian."""
    # All eigenvalues are real. None is positive exactly if no coefficient is negative, and
    # none is negative exactly if the same holds with z replaced by -z.
    signs = [sign_or_none(c, bits) for c in characteristic_coefficients(hessian)]
    has_positive = any(s == -1 for s in signs)
    has_negative = any(s == -((-1) ** k) for k, s in enumerate(signs))
    if has_positive and has_negative:
        return Stationarity.SADDLE
    if None in signs:
        return Stationarity.UNDECIDED
    if signs[-1] == 0:
        return Stationarity.DEGENERATE
    return Stationarity.MINIMUM if has_positive else Stationarity.MAXIMUM
