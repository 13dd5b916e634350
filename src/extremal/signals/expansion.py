"""An exponential polynomial in balls: its values, Taylor coefficients and bounds."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import acb, arb, arb_mat

from extremal.caching import cached_property
from extremal.guesses.newton import FloatSignal
from extremal.numbers.precision import working_precision
from extremal.signals.envelope import Envelope
from extremal.signals.terms import Monomial, Term

_ZERO = arb(0)


class Expansion:
    """A sum of terms. `bits` is their precision; values are found at the current one."""

    def __init__(self, terms: Sequence[Term], bits: int) -> None:
        self.terms = terms
        self.bits = bits
        self._rows: list[tuple[Term, int, list[Any]]] = []
        self._tables: dict[int, arb_mat] = {}
        self._remainders: dict[int, Envelope] = {}

    def value(self, t: arb) -> arb:
        total = _ZERO
        for term in self.terms:
            weight = term.weights[0] if term.polynomial is None else term.polynomial(t)
            total += (weight * (term.rate * t).exp()).real
        return total

    def taylor(self, t: arb, length: int) -> list[arb]:
        """The first Taylor coefficients at `t`: the functions t^j e^(rate t) times a table."""
        if length not in self._tables:
            self._tables[length] = self._table(length)
        basis: list[arb] = []
        for term in self.terms:
            wave = (term.rate * t).exp()
            # Re(w z) = Re w Re z - Im w Im z
            basis += (wave.real, -wave.imag) if term.oscillates else (wave,)
            if term.polynomial is not None:
                for _ in term.weights[1:]:
                    wave *= t
                    basis += (wave.real, -wave.imag) if term.oscillates else (wave,)
        return (arb_mat(1, len(basis), basis) * self._tables[length]).entries()

    def remainder(self, start: arb, end: arb, length: int) -> arb:
        """A bound on the absolute value of the Taylor coefficient of that order, on a range."""
        if length not in self._remainders:
            monomials = [
                (row[length], True, power, term.rate.real)
                for term, power, row in self._rows_up_to(length)
            ]
            self._remainders[length] = Envelope(monomials, 0)
        return self._remainders[length].bound(start, end)

    def _rows_up_to(self, order: int) -> list[tuple[Term, int, list[Any]]]:
        """For each term and power of t, its weights in the Taylor coefficients."""
        if not self._rows or len(self._rows[0][2]) <= order:
            with working_precision(self.bits):
                self._rows = [
                    (term, power, row)
                    for term in self.terms
                    for power, row in enumerate(term.taylor_rows(order + 1))
                ]
        return self._rows

    def _table(self, length: int) -> arb_mat:
        entries: list[arb] = []
        for term, _, row in self._rows_up_to(length):
            row = row[:length]
            entries += [w.real for w in row] + [w.imag for w in row] if term.oscillates else row
        return arb_mat(len(entries) // length, length, entries)

    @property
    def monomials(self) -> list[Monomial]:
        return [monomial for term in self.terms for monomial in term.monomials()]

    @cached_property
    def floats(self) -> FloatSignal:
        """For guesses."""
        return FloatSignal([(term.rate, term.weights) for term in self.terms])

    @cached_property
    def dominant(self) -> int | None:
        """The index of the term whose rate has certainly the largest real part, if one has."""
        decays = [term.rate.real for term in self.terms]
        best = 0
        for index, decay in enumerate(decays):
            if decay > decays[best]:
                best = index
        return best if sum([decay < decays[best] for decay in decays]) == len(decays) - 1 else None

    @cached_property
    def shift(self) -> arb:
        """A ball of one number that is at or above the real part of every rate."""
        if self.dominant is not None:
            real_part: arb = self.terms[self.dominant].rate.real
            return real_part
        with working_precision(self.bits):
            return max((t.rate.real.upper() for t in self.terms), default=_ZERO)  # exact numbers

    @cached_property
    def flattened(self) -> Expansion:
        """This times the positive e^(-shift t), which leaves no term growing exponentially.

        It has the same zeros and signs, and the slowest mode no longer limits a step.
        """
        if self.shift.is_zero():
            return self
        with working_precision(self.bits):
            terms = [Term(term.rate - self.shift, term.weights) for term in self.terms]
        if self.dominant is not None:  # its real part is the shift itself
            term = self.terms[self.dominant]
            rate = acb(0, term.rate.imag) if term.oscillates else _ZERO
            terms[self.dominant] = Term(rate, term.weights)
        return Expansion(terms, self.bits)

    @cached_property
    def envelopes(self) -> dict[int, Envelope]:
        """By direction."""
        with working_precision(self.bits):
            monomials = self.monomials
            return {1: Envelope(monomials, 1), -1: Envelope(monomials, -1)}

    def local_bound(self, direction: int, start: arb, end: arb) -> arb:
        """As the envelope, but the terms that change little on the range are taken together.

        So a slow wave keeps its phase under a fast ripple, and a cluster's terms cancel. Their
        sum is bounded by Taylor's theorem about the middle of the range.
        """
        coarse, half = self.envelopes[direction].bound(start, end), (end - start) / 2
        slow = [term for term in self.terms if term.rate.abs_upper() * half < 1]
        if not slow:
            return coarse
        fast = [m for term in self.terms if term not in slow for m in term.monomials()]
        together = self if len(slow) == len(self.terms) else Expansion(slow, self.bits)
        value, slope = together.taylor(start + half, 2)
        bend = together.taylor(start.union(end), 3)[2]
        fine = value * direction + (abs(slope) + bend.abs_upper() * half) * half
        fine += Envelope(fast, direction).bound(start, end)
        return fine.upper() if fine < coarse else coarse

    def close_bound(self, direction: int, start: arb, end: arb) -> arb:
        """The better of the local bounds of this and, as modes may fade alike, the flattened."""
        own = self.local_bound(direction, start, end)
        flat = self.flattened.local_bound(direction, start, end)
        scaled = (flat * (self.shift * start).exp()).max(flat * (self.shift * end).exp())
        return scaled.upper() if scaled < own else own
