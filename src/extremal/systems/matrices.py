"""Sparse matrices of exact numbers, from text, lists, NumPy arrays and SciPy's sparse matrices."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from extremal import limits
from extremal.errors import InputError
from extremal.notation.reading import (
    Floats,
    entries,
    mask_brackets,
    read_reals,
    unbracketed,
)
from extremal.notation.syntax import normalise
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
        return Matrix([_sparse(enumerate(row)) for row in rows], len(rows[0]))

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


def _sparse(pairs: Iterable[tuple[int, Exact]]) -> dict[int, Exact]:
    return {j: x for j, x in pairs if not isinstance(x, fmpq) or x}


def check_shape(shape: Sequence[int]) -> None:
    if len(shape) > 2:
        raise InputError(f"a matrix has two dimensions, not {len(shape)}")
    if max(shape, default=0) > limits.MAX_ORDER:
        size = " by ".join(f"{n:,}" for n in shape)
        raise InputError(f"a matrix of {size} is past the limit of {limits.MAX_ORDER} on the order")


def read_matrix(value: Any, floats: Floats) -> Matrix:
    """Nested lists, an array, or text such as `[0 1; -2 -3]`. A flat list is one row."""
    if isinstance(value, Matrix):
        return value
    if hasattr(value, "tocoo") or getattr(value, "ndim", None) == 2:
        return _from_array(value, floats)
    rows: list[Any]
    if isinstance(value, str):
        text = unbracketed(normalise(value))
        if text.startswith("["):
            rows = entries(f"[{text}]")
        else:
            marks = [-1, *(k for k, mark in enumerate(mask_brackets(text)) if mark in ";\n")]
            pieces = (text[a + 1 : b] for a, b in zip(marks, [*marks[1:], None], strict=True))
            rows = [piece for piece in pieces if piece.strip()]
    else:
        rows = entries(value.tolist() if hasattr(value, "tolist") else value)
        if rows and not any(isinstance(r, Iterable) and not isinstance(r, str) for r in rows):
            rows = [rows]
    check_shape([len(rows), len(entries(rows[0])) if rows else 0])
    return Matrix.of([read_reals(row, floats) for row in rows])


def _from_array(array: Any, floats: Floats) -> Matrix:
    check_shape(array.shape)
    height, width = (1, *array.shape)[-2:]
    if not height or not width:
        return Matrix([], 0)
    if height * width <= 100 and type(array).__name__ == "ndarray" and array.dtype == float:
        return Matrix.of([read_reals(row, floats) for row in array.tolist()])
    if hasattr(array, "tocoo"):
        stored = array.tocoo()
        places, values = (stored.row, stored.col), stored.data
    else:
        array = array.__array__()  # a numpy.matrix or a DataFrame indexes in its own way
        places = (array != 0).nonzero()
        values = array[places]
    # `tolist` gives Python's integers, which don't wrap. It would widen a shorter float's decimal.
    listed = values.tolist() if values.dtype.kind != "f" or values.itemsize == 8 else list(values)
    listed = [int(x) for x in listed] if values.dtype.kind == "b" else listed
    rows: list[dict[int, Exact]] = [{} for _ in range(height)]
    step = limits.MAX_POINTS
    numbers = (
        x for k in range(0, len(listed), step) for x in read_reals(listed[k : k + step], floats)
    )
    for i, j, number in zip(places[0].tolist(), places[1].tolist(), numbers, strict=True):
        rows[i][j] = rows[i][j] + number if j in rows[i] else number  # SciPy sums duplicates
    return Matrix([_sparse(row.items()) for row in rows], width)
