"""Determinants without division, so that they work for balls and symbols alike."""

from collections.abc import Sequence
from functools import cache
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mat

from extremal.numbers.real import ONE
from extremal.theory.definiteness import characteristic_coefficients
from extremal.theory.scalars import dot, total

Matrix: TypeAlias = list[list[Any]]
Rows: TypeAlias = Sequence[Sequence[Any]]

_MOST_BY_MINORS = 9


def determinant(rows: Rows) -> Any:
    size = len(rows)
    if size and all(isinstance(entry, fmpq) for row in rows for entry in row):
        return fmpq_mat([list(row) for row in rows]).det()
    if size > _MOST_BY_MINORS:
        return characteristic_coefficients(rows)[-1] * (-1) ** size

    @cache
    def minor(columns: tuple[int, ...]) -> Any:
        if not columns:
            return ONE
        row = rows[size - len(columns)]
        return total(
            row[column] * minor(columns[:k] + columns[k + 1 :]) * (-1) ** k
            for k, column in enumerate(columns)
            if not (isinstance(row[column], fmpq) and row[column] == 0)
        )

    return minor(tuple(range(size)))


def multiply(left: Rows, right: Rows) -> Matrix:
    return [[dot(row, column) for column in zip(*right, strict=True)] for row in left]


def plus_multiple(left: Rows, right: Rows, factor: Any) -> Matrix:
    pairs = zip(left, right, strict=True)
    return [[a + b * factor for a, b in zip(*rows, strict=True)] for rows in pairs]
