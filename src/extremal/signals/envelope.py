"""Bounds on a sum of monomials over a range of times (proofs/engine.md, Theorem 4)."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from flint import arb

_ZERO = arb(0)
_INFINITY = arb.pos_inf()


class Envelope:
    """Bounds `direction` times a sum of `Monomial`s from above; with 0, its absolute value."""

    __slots__ = ("_falling", "_negative", "_others")

    def __init__(self, monomials: Iterable[tuple[Any, bool, int, arb]], direction: int) -> None:
        self._falling: list[tuple[arb, arb]] = []  # plain exponentials, highest at the start
        self._others: list[tuple[arb, int, arb]] = []
        self._negative: list[tuple[arb, int, arb]] = []
        for size, oscillates, power, decay in monomials:
            if direction and not oscillates and (size < _ZERO if direction > 0 else size > _ZERO):
                if power >= 0:
                    self._negative.append((size, power, decay))
            elif not power and decay <= _ZERO:
                self._falling.append((size.abs_upper(), decay))
            else:
                self._others.append((size.abs_upper(), power, decay))

    def bound(self, start: arb, end: arb | None = None) -> arb:
        """An exact bound for all t in [start, end]. It may be infinite, and is never NaN.

        `start` and `end` are exact and not negative; `end` is None for infinity.
        """
        total = _ZERO
        for size, decay in self._falling:
            total += size * (decay * start).exp()
        for size, power, decay in self._others:
            total += size * _highest(power, decay, start, end)
        if end is not None:
            for size, power, decay in self._negative:
                # t^power e^(decay t) is log-concave, so it is least at an end of the range.
                total -= abs(size) * _shape(power, decay, start).min(_shape(power, decay, end))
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
