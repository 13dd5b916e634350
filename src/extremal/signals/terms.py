"""An exponential polynomial in balls: its values, and its bounds over a range."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from flint import acb, acb_poly, arb, arb_poly

from extremal.numbers.precision import working_precision

_ZERO = arb(0)
_INFINITY = arb.pos_inf()


class Term:
    """The real part of (w0 + w1 t + ...) e^(rate t). A conjugate pair is one term.

    `rate` and the weights are all arb for a real root, and all acb for a pair.
    """

    __slots__ = ("oscillates", "polynomial", "rate", "taylor_rows", "weights")

    def __init__(self, rate: Any, weights: Sequence[Any]) -> None:
        self.rate = rate
        self.weights = weights
        self.oscillates = isinstance(rate, acb)
        self.polynomial: Any = None
        if len(weights) > 1:
            self.polynomial = (acb_poly if self.oscillates else arb_poly)(list(weights))
        self.taylor_rows: dict[int, Any] = {}

    def derivative(self) -> Term:
        w, rate = self.weights, self.rate
        lower = [w[k] * rate + w[k + 1] * (k + 1) for k in range(len(w) - 1)]
        return Term(rate, [*lower, w[-1] * rate])

    def monomials(self) -> list[Monomial]:
        decay, oscillates = self.rate.real, self.oscillates
        return [
            Monomial(w.abs_upper() if oscillates else w, oscillates, power, decay)
            for power, w in enumerate(self.weights)
            if not w.is_zero()
        ]


class Monomial(NamedTuple):
    """size t^power e^(decay t), times a factor in [-1, 1] if it oscillates."""

    size: arb
    oscillates: bool
    power: int
    decay: arb


class Expansion:
    """A sum of terms. `bits` is their precision; values are found at the current one."""

    def __init__(self, terms: Sequence[Term], bits: int) -> None:
        self.terms = terms
        self.bits = bits

    def value(self, t: arb) -> arb:
        total = _ZERO
        for term in self.terms:
            weight = term.weights[0] if term.polynomial is None else term.polynomial(t)
            total += (weight * (term.rate * t).exp()).real
        return total

    def value_and_slope(self, t: arb) -> tuple[arb, arb]:
        value = slope = _ZERO
        for term in self.terms:
            rate = term.rate
            wave = (rate * t).exp()
            if term.polynomial is None:
                part = term.weights[0] * wave
                slope += (part * rate).real
            else:
                part = term.polynomial(t) * wave
                slope += (part * rate + term.polynomial.derivative()(t) * wave).real
            value += part.real
        return value, slope

    @cached_property
    def monomials(self) -> list[Monomial]:
        with working_precision(self.bits):
            return [monomial for term in self.terms for monomial in term.monomials()]

    @cached_property
    def flattened(self) -> Expansion:
        """This times a positive e^(-shift t) that leaves no term growing exponentially.

        It has the same zeros and signs, and the slowest mode no longer limits a step.
        """
        if self._shift.is_zero():
            return self
        with working_precision(self.bits):
            return Expansion([Term(t.rate - self._shift, t.weights) for t in self.terms], self.bits)

    @cached_property
    def _shift(self) -> arb:
        with working_precision(self.bits):
            return max((t.rate.real.upper() for t in self.terms), default=_ZERO)  # exact numbers

    @cached_property
    def _bends(self) -> list[Term]:
        with working_precision(self.bits):
            return [term.derivative().derivative() for term in self.terms]

    def local_bound(self, direction: int, start: arb, end: arb) -> arb:
        """As `upper_bound`, but the terms that change little on the range are taken together.

        So a slow wave keeps its phase under a fast ripple, and a cluster's terms cancel.
        """
        coarse = upper_bound(self.monomials, direction, start, end)
        half = (end - start) / 2
        slow = [k for k, term in enumerate(self.terms) if term.rate.abs_upper() * half < 1]
        if not slow:
            return coarse
        fast = [m for k, term in enumerate(self.terms) if k not in slow for m in term.monomials()]
        value, slope = Expansion([self.terms[k] for k in slow], 0).value_and_slope(start + half)
        bend = Expansion([self._bends[k] for k in slow], 0).value(start.union(end))
        fine = value * direction + (abs(slope) + bend.abs_upper() * half / 2) * half
        fine += upper_bound(fast, direction, start, end)
        return fine.upper() if fine < coarse else coarse

    def close_bound(self, direction: int, start: arb, end: arb) -> arb:
        """The better of the local bounds of this and, as modes may fade alike, the flattened."""
        own = self.local_bound(direction, start, end)
        flat = self.flattened.local_bound(direction, start, end)
        scaled = (flat * (self._shift * start).exp()).max(flat * (self._shift * end).exp())
        return scaled.upper() if scaled < own else own


def upper_bound(monomials: Iterable[Monomial], direction: int, start: arb, end: arb | None) -> arb:
    """An exact number at or above `direction` times the sum, for all t in [start, end].

    `start` and `end` are exact and not negative; `end` is None for infinity. The result may be
    infinite, and is never NaN.
    """
    total = _ZERO
    for size, oscillates, power, decay in monomials:
        if direction < 0 and not oscillates:
            size = -size
        if size < _ZERO:
            if end is not None:
                # t^power e^(decay t) has no minimum inside a range, unless power < 0 < decay.
                least = _shape(power, decay, start).min(_shape(power, decay, end))
                total += size * least if power >= 0 else _ZERO
        else:
            total += size.abs_upper() * _highest(power, decay, start, end)
    return total.upper() if total.is_finite() else _INFINITY


def _shape(power: int, decay: arb, t: arb) -> arb:
    wave = (decay * t).exp()
    return wave * t**power if power else wave


def _highest(power: int, decay: arb, start: arb, end: arb | None) -> arb:
    """A ball that reaches the supremum of t^power e^(decay t) on the range."""
    if power <= 0 and decay <= _ZERO:
        return _shape(power, decay, start)
    decay = decay.upper()
    if power < 0:
        return _INFINITY if end is None else _shape(0, decay, end) * start**power
    if decay >= _ZERO:
        return _INFINITY if end is None else _shape(power, decay, end)
    summit = power / -decay
    if summit < start:
        return _shape(power, decay, start)
    return _shape(power, decay, end if end is not None and summit > end else summit)
