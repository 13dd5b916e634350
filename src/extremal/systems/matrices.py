"""Sparse matrices of exact numbers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq

from extremal.errors import InputError
from extremal.numbers.real import ZERO, Exact


@dataclass(frozen=True, slots=True)
class Matrix:
    """Each row maps a column to its entry. A rational zero is left out."""

    rows: Sequence[Mapping[int, Exact]]
    width: int

    @staticmethod
    def of(rows: Sequence[Sequence[Exact]]) -> Matrix:
        if any(len(row) != len(rows[0]) for row in rows):
            raise InputError("the rows differ in length")
        if not rows or not rows[0]:
            return Matrix([], 0)
        return Matrix([sparse_row(enumerate(row)) for row in rows], len(rows[0]))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), self.width

    def __getitem__(self, index: tuple[int, int]) -> Exact:
        return self.rows[index[0]].get(index[1], ZERO)

    def column(self, index: int) -> dict[int, Exact]:
        return {i: row[index] for i, row in enumerate(self.rows) if index in row}

    def transposed(self) -> Matrix:
        return Matrix([self.column(j) for j in range(self.width)], len(self.rows))

    def submatrix(self, indices: Sequence[int]) -> Matrix:
        """The rows and the columns with those indices."""
        position = {index: k for k, index in enumerate(indices)}
        rows = [{position[j]: x for j, x in self.rows[i].items() if j in position} for i in indices]
        return Matrix(rows, len(indices))

    def dense(self) -> list[list[Exact]]:
        return [[row.get(j, ZERO) for j in range(self.width)] for row in self.rows]

    @property
    def is_rational(self) -> bool:
        return all(isinstance(x, fmpq) for row in self.rows for x in row.values())


def sparse_row(pairs: Iterable[tuple[int, Exact]]) -> dict[int, Exact]:
    return {j: x for j, x in pairs if not isinstance(x, fmpq) or x}
