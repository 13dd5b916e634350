"""The simple eigenvalues of a rational matrix and their residues, in balls, from float guesses.

proofs/eigensystem.md proves the bounds. Every norm is the largest sum of a row.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import Any

from flint import acb, arb, arb_mat, fmpq_mat

from extremal import progress
from extremal.errors import UndecidedError
from extremal.guesses.eigenvectors import EigenGuess
from extremal.numbers.precision import working_precision

_SPARE_BITS = 128  # for the condition of the vectors, and the spread of the values
_NO_PROOF = "the eigenvalues could not be proved simple and off the imaginary axis"


def _norm(matrix: arb_mat) -> arb:
    largest = arb(0)
    for row in matrix.tolist():
        largest = largest.max(sum(map(abs, row)))
    return largest.upper()


def _residual(matrix: arb_mat, values: Sequence[acb], vectors: arb_mat) -> arb_mat:
    """A X - X L. L has a real value on its diagonal, and [a b; -b a] for the pair a +- ib."""
    columns = iter(vectors.transpose().tolist())
    scaled: list[list[arb]] = []
    for z in values:
        a, b, first = z.real, z.imag, next(columns)
        if b.is_zero():
            scaled.append([x * a for x in first])
        else:
            pairs = list(zip(first, next(columns), strict=True))
            scaled += [x * a - y * b for x, y in pairs], [x * b + y * a for x, y in pairs]
    return matrix * vectors - arb_mat(scaled).transpose()


class Diagonalization:
    """A proof that A is similar to diag(values) + G, with the norm of G at most `radius`.

    `values` are exact: the real ones, and one of each pair. `vectors` is an exact X with A X near
    X L, and `inverse` is near its inverse. Raises UndecidedError if they are too poor.
    """

    def __init__(
        self, values: Sequence[acb], vectors: arb_mat, inverse: arb_mat, residual: arb
    ) -> None:
        """`residual` bounds the norm of A X - X L."""
        self._values, self._vectors, self._inverse = values, vectors, inverse
        with working_precision(128):
            defect = _norm(inverse * vectors - 1)
            if not defect < 1:
                raise UndecidedError(_NO_PROOF)
            self._inverse_norm = (_norm(inverse) / (1 - defect)).upper()  # Neumann's series
            self.radius = (2 * self._inverse_norm * residual).upper()
            self.gap = _least_distance(values)
            # Then Gerschgorin's discs are disjoint, so each holds exactly one eigenvalue.
            if not 4 * self.radius < self.gap:
                raise UndecidedError(_NO_PROOF)

    def eigenvalues(self) -> list[Any]:
        """An arb for a real one: a disc that is its own mirror image holds no pair."""
        error = arb(0, self.radius)
        return [z.real + error if z.imag.is_zero() else z + acb(error, error) for z in self._values]

    def residues(self, b: arb_mat, c: arb_mat) -> list[Any]:
        """Those of c (sI - A)^-1 b, at each of the eigenvalues."""
        left, right = (c * self._vectors).entries(), self._solve(b)
        size = sum(map(abs, left)) * _norm(arb_mat(len(right), 1, right))
        error = arb(0, (8 * self.radius / self.gap * size).upper())
        found: list[Any] = []
        pairs = zip(left, right, strict=True)
        for z in self._values:
            p, u = next(pairs)
            if z.imag.is_zero():
                found.append(p * u + error)
            else:
                q, v = next(pairs)
                found.append(acb(p, q) * acb(u, -v) / 2 + acb(error, error))
        return found

    def _solve(self, b: arb_mat) -> list[arb]:
        """X^-1 b, by iterative refinement for as long as that gains."""
        solution, size = (self._inverse * b).mid(), arb.pos_inf()
        while True:
            rest = b - self._vectors * solution
            size, before = _norm(rest), size
            if not size < before / 16:
                error = arb(0, (self._inverse_norm * size).upper())
                return [x + error for x in solution.entries()]
            solution = (solution + self._inverse * rest).mid()


def _least_distance(values: Sequence[acb]) -> arb:
    """A lower bound for the distance between any two, mirror images included."""
    least = arb.pos_inf()
    for k, z in enumerate(values):
        others = [*values[:k], *([] if z.imag.is_zero() else [z.conjugate()])]
        # The mirror image of another value is no nearer than that value, on the same side.
        if not (z.imag.is_zero() or z.imag > 0):
            return arb(0)
        least = min([least, *[(z - w).abs_lower() for w in others]])  # exact numbers
    return least


class Eigensystem:
    """The `Diagonalization` of a matrix, to any accuracy, by Newton's method in floats."""

    def __init__(self, matrix: fmpq_mat, bits: int) -> None:
        self._matrix, self._order = matrix, matrix.nrows()
        try:
            self._guess = guess = EigenGuess(
                list(map(float, arb_mat(matrix).entries())), self._order
            )
        except (ImportError, ValueError) as error:
            raise UndecidedError(_NO_PROOF) from error
        self._values = [acb(z) for z in guess.values]
        self._vectors, self._inverse = self._square(guess.vectors), self._square(guess.inverse)
        self._bits = 0
        self.refined(bits)

    def _square(self, entries: Sequence[float]) -> arb_mat:
        return arb_mat(self._order, self._order, entries)

    def refined(self, bits: int) -> Diagonalization:
        """Its radius is `bits` below the gap, and below the distance to the imaginary axis."""
        if bits > self._bits:
            with working_precision(bits + _SPARE_BITS):
                self._refine(bits)
        return self._proof

    def _refine(self, bits: int) -> None:
        matrix, size = arb_mat(self._matrix), arb.pos_inf()
        leeway = _least_distance(self._values) / (4 * _norm(self._inverse))
        for step in count(1):
            progress.report(f"eigenvalues of {self._order} coupled states", 0.8 * step / (step + 2))
            residual = _residual(matrix, self._values, self._vectors)
            size, before = _norm(residual), size
            decay = min(z.real.abs_lower() for z in self._values)  # exact numbers
            if size * 2**bits < leeway:
                proof = Diagonalization(self._values, self._vectors, self._inverse, size)
                if proof.radius * 2**bits < proof.gap.min(decay):
                    self._proof, self._bits = proof, bits
                    return
            if not size < before / 256:
                raise UndecidedError(_NO_PROOF)
            mantissa, exponent = size.man_exp()
            unit = arb((1, exponent + mantissa.bit_length()))  # a power of 2 keeps X short
            values, vectors = self._guess.corrections(list(map(float, (residual / unit).entries())))
            self._vectors = (self._vectors + self._square(vectors) * unit).mid()
            self._values = [
                (z + unit * acb(dz.real if z.imag.is_zero() else dz)).mid()
                for z, dz in zip(self._values, values, strict=True)
            ]
