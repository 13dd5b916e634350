"""The bound over a range: a Taylor polynomial, its remainder, and Descartes' rule of signs."""

from __future__ import annotations

from enum import Enum, auto
from typing import Any

from flint import arb, arb_mat, arb_poly

from extremal.signals.terms import Expansion, Term

_ZERO = arb(0)
_ONE = arb(1)


class Verdict(Enum):
    NO_ZERO = auto()
    ONE_ZERO = auto()  # exactly one, and it is simple
    REMAINDER_TOO_LARGE = auto()
    SIGNS_UNCLEAR = auto()


class TaylorTable:
    """The first `length` Taylor coefficients of a flattened expansion, at any time."""

    def __init__(self, expansion: Expansion, length: int) -> None:
        self.length = length
        self._terms = expansion.terms
        entries: list[arb] = []
        self._last_sizes = []
        for term in self._terms:
            if length not in term.taylor_rows:
                term.taylor_rows[length] = _rows(term, length)
            rows, last_size = term.taylor_rows[length]
            entries += rows
            self._last_sizes.append(last_size)
        self._height = len(entries) // length
        self._matrix = arb_mat(self._height, length, entries)

    def model(self, centre: arb, vanishing: int = 0) -> TaylorModel:
        """The model at `centre`, where the first `vanishing` coefficients are known to be zero."""
        basis: list[arb] = []
        for term in self._terms:
            wave = (term.rate * centre).exp()
            basis += (wave.real, wave.imag) if term.oscillates else (wave,)
            for _ in range(len(term.weights) - 1):
                wave *= centre
                basis += (wave.real, wave.imag) if term.oscillates else (wave,)
        coefficients = (arb_mat(1, self._height, basis) * self._matrix).entries()
        if vanishing:
            coefficients[:vanishing] = [_ZERO] * vanishing
        return TaylorModel(coefficients, vanishing)

    def remainder(self, start: arb, end: arb) -> arb:
        """A ball that reaches sup |g^(length)| / length! on [start, end], for 0 <= start."""
        total = _ZERO
        for term, size in zip(self._terms, self._last_sizes, strict=True):
            # No term of a flattened expansion grows exponentially.
            total += (size if term.polynomial is None else size(end)) * (
                term.rate.real * start
            ).exp()
        return total


class TaylorModel:
    """g(centre + u) = a_0 + a_1 u + ... + a_(K-1) u^(K-1) + u^K rho(u)."""

    __slots__ = ("_reversed", "coefficients", "leading", "room", "sign")

    def __init__(self, coefficients: list[arb], vanishing: int) -> None:
        self.coefficients = coefficients
        self.leading = coefficients[vanishing]
        self.sign = 1 if self.leading > _ZERO else -1 if self.leading < _ZERO else 0
        self._reversed = arb_poly([_ZERO, *coefficients[::-1]])
        if self.sign < 0:
            self._reversed = -self._reversed
        self.room = _ZERO

    def mirrored(self, vanishing: int) -> TaylorModel:
        """The model of g(centre - u)."""
        return TaylorModel([-c if k % 2 else c for k, c in enumerate(self.coefficients)], vanishing)

    def count_zeros(self, width: arb, remainder: arb) -> Verdict:
        """The zeros of g for 0 < u <= width, given |rho| <= remainder there and a known sign.

        With y = 1/u - 1/width, g/u^K is a polynomial q(y) plus rho. If q(0) outweighs rho and
        u rho', which are at most (1 + 2K) remainder together, Descartes' rule holds for the sum.
        proofs/engine.md has the proof.
        """
        q = self._reversed(arb_poly([_ONE / width, _ONE])).coeffs()
        self.room = abs(q[0]) / (remainder * (2 * len(self.coefficients) + 1))
        if not (self.room > _ONE or (remainder.is_zero() and not q[0].contains(0))):
            return Verdict.REMAINDER_TOO_LARGE
        change = len(q) - 1
        while change >= 0 and q[change] > _ZERO:
            change -= 1
        if change < 0:
            return Verdict.NO_ZERO
        for k in range(change):
            if not q[k] < _ZERO:
                return Verdict.SIGNS_UNCLEAR
        return Verdict.ONE_ZERO


def _rows(term: Term, length: int) -> tuple[list[arb], Any]:
    """A row for each basis function of the term, and the size of its last Taylor coefficient."""
    rate = term.rate
    size: Any
    if term.polynomial is None:
        weight, row = term.weights[0], []
        for k in range(1, length + 1):
            row.append(weight)
            weight = weight * rate / k
        rows, size = [row], weight.abs_upper()
    else:
        polynomial, columns = term.polynomial, []
        count = len(term.weights)
        for k in range(1, length + 1):
            columns.append((polynomial.coeffs() + [_ZERO] * count)[:count])
            polynomial = (polynomial * rate + polynomial.derivative()) * (_ONE / k)
        rows = [list(row) for row in zip(*columns, strict=True)]
        size = arb_poly([c.abs_upper() for c in polynomial.coeffs()])
    if not term.oscillates:
        return [entry for row in rows for entry in row], size
    entries = []
    for row in rows:
        entries += [entry.real for entry in row]
        entries += [-entry.imag for entry in row]
    return entries, size
