"""Gaussian elimination on exact numbers."""

from typing import TypeAlias

from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.polynomials import ONE, ZERO, Polynomial
from extremal.checker.workspace import spend

Matrix: TypeAlias = list[list[Number]]


def _eliminate(rows: Matrix) -> Number:
    """Turn the leading square into the identity, in place, and return its determinant."""
    product: Number = ONE
    for column in range(len(rows)):
        spend(len(rows) * len(rows[0]))
        pivot = next((k for k in range(column, len(rows)) if rows[k][column]), None)
        if pivot is None:
            return ZERO
        rows[column], rows[pivot] = rows[pivot], rows[column]
        product = product * rows[column][column] * (1 if pivot == column else -1)
        inverse = ONE / rows[column][column]
        lead = rows[column] = [x * inverse for x in rows[column]]
        for k, row in enumerate(rows):
            if k != column:
                rows[k] = [x - y * row[column] for x, y in zip(row, lead, strict=True)]
    return product


def determinant(square: Matrix) -> Number:
    return _eliminate(list(square))


def solve(square: Matrix, sides: Matrix) -> Matrix | None:
    """The X with square X = sides, or None if the matrix is singular."""
    rows = [[*row, *side] for row, side in zip(square, sides, strict=True)]
    return [row[len(square) :] for row in rows] if _eliminate(rows) else None


def sylvester(p: Polynomial, q: Polynomial) -> Matrix:
    """Sylvester's matrix, with the rows of p on top. Its determinant is the resultant."""
    zero: list[Number] = [ZERO]
    return [
        zero * k + own[::-1] + zero * (len(other) - 2 - k)
        for own, other in ((p, q), (q, p))
        for k in range(len(other) - 1)
    ]
