"""An exponential polynomial in balls: its values, Taylor coefficients and bounds.

See proofs/engine.md, Theorem 4.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from math import factorial
from operator import mul
from typing import Any

from flint import acb, acb_mat, arb, arb_mat

from extremal.caching import cached_property
from extremal.guesses.newton import FloatSignal
from extremal.numbers.precision import working_precision
from extremal.signals.envelope import Envelope
from extremal.signals.terms import Term, derivative_rows

_ZERO = arb(0)


@cache
def _factorials(count: int) -> list[arb]:
    return [arb(factorial(k)) for k in range(count)]


class Expansion:
    """A sum of terms. `bits` is their precision; values are found at the current one.

    It and all its derivatives are sums of the same functions t^j e^(rate t), its basis.
    `shift` and `dominant` are those of `flatten`.
    """

    _rows: Sequence[list[Any]] = ()
    _highest_order = -1  # in `_rows`

    def __init__(
        self, terms: Sequence[Term], bits: int, shift: arb = _ZERO, dominant: Term | None = None
    ) -> None:
        self.terms, self.bits, self.shift, self.dominant = terms, bits, shift, dominant
        self._tables: dict[int, tuple[arb_mat, arb_mat]] = {}
        self._sizes: dict[int, list[arb]] = {}
        self._for_all_time: dict[int, arb] = {}
        self._weights: list[Any] = []
        self._rates = []
        self._raised = []  # the places in the basis of the powers above 0
        monomials: list[tuple[Any, bool, int, arb]] = []
        for term in terms:
            rate = term.rate
            self._rates.append(rate)
            self._weights += term.weights
            for power, weight in enumerate(term.weights):
                if power:
                    self._raised.append(len(monomials))
                monomials.append((weight, term.oscillates, power, rate.real))
        self.envelope = Envelope(monomials)

    def _basis(self, t: arb) -> list[Any]:
        basis = []
        for rate in self._rates:
            basis.append((rate * t).exp())
        for place in self._raised:
            basis.insert(place, basis[place - 1] * t)
        return basis

    def _derivatives(self, order: int) -> Sequence[list[Any]]:
        """For each basis function, its weights in the derivatives up to that order at least."""
        if order > self._highest_order:
            order = max(order, 1)  # who asks for the values will ask for the slopes
            with working_precision(self.bits):
                self._rows, self._highest_order = derivative_rows(self.terms, order), order
        return self._rows

    def value(self, t: arb) -> arb:
        total: arb = sum(map(mul, self._weights, self._basis(t)), _ZERO).real
        return total

    def taylor(self, t: arb, length: int) -> list[arb]:
        """The first Taylor coefficients at `t`."""
        if length not in self._tables:
            table = acb_mat([row[:length] for row in self._derivatives(length)])
            self._tables[length] = table.real, table.imag
        basis, (real, imag) = acb_mat([self._basis(t)]), self._tables[length]
        derivatives = basis.real * real - basis.imag * imag
        return [derivatives[0, k] / divisor for k, divisor in enumerate(_factorials(length))]

    def remainder(self, start: arb, end: arb | None, order: int) -> arb:
        """A ball that reaches the size of the Taylor coefficient of that order, on a range."""
        if order not in self._sizes:
            divisor = _factorials(order + 1)[order]
            self._sizes[order] = [
                row[order].abs_upper() / divisor for row in self._derivatives(order)
            ]
        return sum(map(mul, self._sizes[order], self.envelope.heights(start, end)), _ZERO)

    def remainder_for_all_time(self, order: int) -> arb:
        if order not in self._for_all_time:
            self._for_all_time[order] = self.remainder(_ZERO, None, order)
        return self._for_all_time[order]

    @cached_property
    def floats(self) -> FloatSignal:
        """For guesses."""
        return FloatSignal(self.terms)

    @cached_property
    def flattened(self) -> Expansion:
        return flatten(self.terms, self.bits)

    def local_bound(self, direction: int, start: arb, end: arb) -> arb:
        """As the envelope, but the terms that change little on the range are taken together.

        So a slow wave keeps its phase under a fast ripple, and a cluster's terms cancel. Their
        sum is bounded by Taylor's theorem about the middle of the range.
        """
        coarse, half = self.envelope.bound(direction, start, end), (end - start) / 2
        slow = [term for term in self.terms if term.rate.abs_upper() * half < 1]
        if not slow:
            return coarse
        fast = [m for term in self.terms if term not in slow for m in term.monomials()]
        together = self if len(slow) == len(self.terms) else Expansion(slow, self.bits)
        value, slope = together.taylor(start + half, 2)
        bend = together.taylor(start.union(end), 3)[2]
        fine = value * direction + (abs(slope) + bend.abs_upper() * half) * half
        fine += Envelope(fast).bound(direction, start, end)
        return fine.upper() if fine < coarse else coarse

    def close_bound(self, direction: int, start: arb, end: arb) -> arb:
        """The better of the local bounds of this and, as modes may fade alike, the flattened."""
        own, shift = self.local_bound(direction, start, end), self.flattened.shift
        flat = self.flattened.local_bound(direction, start, end)
        scaled = (flat * (shift * start).exp()).max(flat * (shift * end).exp())
        return scaled.upper() if scaled < own else own


def flatten(terms: Sequence[Term], bits: int) -> Expansion:
    """The sum times the positive e^(-shift t), which leaves no term growing exponentially.

    It has the same zeros and signs, and the slowest mode no longer limits a step. `shift` is a
    ball of one number, at or above the real part of every rate. If one rate has certainly the
    largest real part, that is the shift, and its term is `dominant`.
    """
    decays = [term.rate.real for term in terms]
    shift: arb = max(decays, default=_ZERO)  # a guess, as balls have no order
    is_dominant = sum(map(shift.__gt__, decays)) == len(decays) - 1
    flat, dominant = [], None
    with working_precision(bits):
        if not is_dominant:
            shift = max(map(arb.upper, decays), default=_ZERO)  # exact numbers
        for term, decay in zip(terms, decays, strict=True):
            if is_dominant and decay is shift:
                rate = acb(_ZERO, term.rate.imag) if term.oscillates else _ZERO
                flat.append(dominant := Term(rate, term.weights))
            else:
                flat.append(Term(term.rate - shift, term.weights))
    return Expansion(flat, bits, shift, dominant)
