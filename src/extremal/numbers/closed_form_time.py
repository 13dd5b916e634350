"""Exact times, with their exponentials written so that identities between them show.

See proofs/engine.md, Theorem 9.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import TypeAlias

from flint import arb

from extremal.numbers import functions
from extremal.numbers.complex import Complex
from extremal.numbers.functions import as_rational
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import ONE, ZERO, Exact, ball, is_zero

MAX_EXPONENT_DEGREE = 1024
MAX_HARMONIC = 32

ExactTerm: TypeAlias = tuple[Complex, list[Complex]]  # s and w of Re((w0 + w1 t + ...) e^(s t))


class ClosedFormTime:
    def __init__(self, time: Exact) -> None:
        self.time = time

    def growth(self, decay: Exact) -> Exact:
        """e^(decay t)."""
        return functions.exp(decay * self.time)

    def rotation(self, frequency: Exact) -> Complex:
        """e^(i frequency t)."""
        return Complex(functions.cos(frequency * self.time), functions.sin(frequency * self.time))

    def near(self, t: arb) -> Sequence[ClosedFormTime]:
        """The times of this one's family that are closest to `t`, on either side."""
        return [self]

    def value_of(self, terms: Sequence[ExactTerm]) -> Exact:
        total: Exact = ZERO
        for root, weights in terms:
            polynomial = reduce(lambda acc, w: acc * self.time + w, reversed(weights))
            total += (polynomial * self.rotation(root.imag)).real * self.growth(root.real)
        return total


class LogarithmicTime(ClosedFormTime):
    """The time at which e^(unit t) = u. It suits decays of `base` plus multiples of `unit`."""

    def __init__(self, u: Exact, unit: Exact, base: Exact) -> None:
        super().__init__(functions.log(u) / unit)
        self._u, self._unit, self._base = u, unit, base

    def _power(self, decay: Exact) -> Exact | None:
        ratio = as_rational(decay / self._unit)
        if ratio is None or abs(ratio.p) > 8 * MAX_EXPONENT_DEGREE or ratio.q > 16:
            return None
        return functions.rational_power(self._u, ratio)

    def growth(self, decay: Exact) -> Exact:
        if is_zero(decay) or (relative := self._power(decay - self._base)) is None:
            return ONE if is_zero(decay) else super().growth(decay)
        common = self._power(self._base)
        return relative * (super().growth(self._base) if common is None else common)


class AngularTime(ClosedFormTime):
    """A time at which tan(unit t / 2) = w, or is infinite if `w` is None."""

    def __init__(self, w: Exact | None, unit: Exact, turns: int = 0) -> None:
        angle = functions.pi() if w is None else 2 * functions.atan(w)
        super().__init__((angle + 2 * turns * functions.pi()) / unit)
        self._w, self._unit = w, unit
        self._turn = Complex(-ONE) if w is None else Complex(1 - w**2, 2 * w) / (1 + w**2)

    def rotation(self, frequency: Exact) -> Complex:
        ratio = as_rational(frequency / self._unit)
        if ratio is None or ratio.q != 1 or ratio > MAX_HARMONIC:
            return super().rotation(frequency)
        return self._turn ** int(ratio.p)

    def near(self, t: arb) -> Sequence[ClosedFormTime]:
        bits = BASE_BITS + max(0, int(t.mid().floor().mid().fmpz().bit_length()))
        with working_precision(bits):
            turns = (t - ball(self.time, bits)) * ball(self._unit, bits) / (2 * arb.pi())
            whole = int(turns.mid().floor().mid().fmpz())
        return [AngularTime(self._w, self._unit, whole + k) for k in (0, 1)]
