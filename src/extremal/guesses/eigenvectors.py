"""Eigenvalues and eigenvectors in floats, and Newton's corrections to them. It needs NumPy."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from typing import Any


class EigenGuess:
    """`values` are the real eigenvalues and the upper ones of the pairs.

    `vectors` and its `inverse` are real matrices, row after row. A pair has two columns: the real
    and the imaginary part of its vector. Raises ImportError or ValueError if there is no guess.
    """

    def __init__(self, entries: Sequence[float], order: int) -> None:
        self._numpy = np = import_module("numpy")
        values, vectors = np.linalg.eig(np.reshape(entries, (order, order)))
        kept = np.flatnonzero(values.imag >= 0)
        columns = np.repeat(kept, 1 + (values[kept].imag > 0))
        self._is_lower = np.r_[False, columns[1:] == columns[:-1]]
        self._values = np.where(self._is_lower, values[columns].conj(), values[columns])
        self._vectors = np.where(self._is_lower, vectors[:, columns].conj(), vectors[:, columns])
        self._inverse = np.linalg.inv(self._vectors)
        real = self._real(self._vectors)
        self.values: list[complex] = values[kept].astype(complex).tolist()
        self.vectors: list[float] = self._on_a_grid(real, 1)
        self.inverse: list[float] = self._on_a_grid(np.linalg.inv(real), 0)

    def _on_a_grid(self, matrix: Any, axis: int) -> Any:
        """Entries far below the largest of their state are noise, and slow FLINT's products."""
        np = self._numpy
        unit = np.frexp(abs(matrix).max(axis, keepdims=True))[1] - 56
        return np.ldexp(np.ldexp(matrix, -unit).round(), unit).ravel().tolist()

    def _real(self, vectors: Any) -> Any:
        return self._numpy.where(self._is_lower, -vectors.imag, vectors.real)

    def corrections(self, residual: Sequence[float]) -> tuple[list[complex], list[float]]:
        """What to add to `values` and `vectors`, from the entries of A X - X L."""
        np = self._numpy
        lower = np.flatnonzero(self._is_lower)
        paired = np.reshape(residual, self._vectors.shape).astype(complex)
        paired[:, lower - 1] += 1j * paired[:, lower]
        paired[:, lower] = paired[:, lower - 1].conj()
        with np.errstate(all="ignore"):
            modal = self._inverse @ paired
            mixing = modal / (self._values - self._values[:, None])
            np.fill_diagonal(mixing, 0)
            step = self._on_a_grid(self._real(self._vectors @ mixing), 1)
        return modal.diagonal()[~self._is_lower].tolist(), step
