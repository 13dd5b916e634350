"""Bounds on a sum of monomials over a range of times (proofs/engine.md, Theorem 4)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import arb

_ZERO = arb(0)
_INFINITY = arb.pos_inf()
_MOST_REMEMBERED = 16


class Envelope:
    """The bounds of a sum of `Monomial`s on ranges [start, end].

    `start` and `end` are exact and not negative; `end` is None for infinity.
    """

    def __init__(self, monomials: Sequence[tuple[Any, bool, int, arb]]) -> None:
        self._monomials = monomials
        self._all_fall = True  # then each is highest at the start, wherever the range ends
        for _, _, power, decay in monomials:
            self._all_fall &= not power and decay <= _ZERO
        self._rising: dict[int, list[tuple[int, arb]]] = {}
        self._recent: dict[int, tuple[arb, list[arb]]] = {}

    def heights(self, start: arb, end: arb | None) -> list[arb]:
        """For each monomial, a ball that reaches the supremum of its t^power e^(decay t)."""
        # Searches come back to the same times. An entry holds its time, so no other has that id.
        known = self._recent.get(id(start))
        if known and (end is None or self._all_fall):
            return known[1]
        heights = []
        for _, _, power, decay in self._monomials:
            heights.append(
                (decay * start).exp() if self._all_fall else _highest(power, decay, start, end)
            )
        if end is None or self._all_fall:
            if len(self._recent) > _MOST_REMEMBERED:
                self._recent.clear()
            self._recent[id(start)] = start, heights
        return heights

    def bound(self, direction: int, start: arb, end: arb | None = None) -> arb:
        """An exact bound on `direction` times the sum. It may be infinite, and is never NaN."""
        if direction not in self._rising:
            self._rising[direction] = []
            for index, (size, oscillates, _, _) in enumerate(self._monomials):
                if oscillates or not size * direction <= _ZERO:
                    self._rising[direction].append((index, size.abs_upper()))
        total, heights = _ZERO, self.heights(start, end)
        for index, size in self._rising[direction]:
            total += size * heights[index]
        if end is not None:
            for size, oscillates, power, decay in self._monomials:
                if not oscillates and size * direction <= _ZERO and power >= 0:
                    # t^power e^(decay t) is log-concave, so it is least at an end of the range.
                    total -= abs(size) * _shape(power, decay, start).min(_shape(power, decay, end))
        return total.upper() if total.is_finite() else _INFINITY


def _shape(power: int, decay: arb, t: arb) -> arb:
    wave = (decay * t).exp()
    return wave * t**power if power else wave


def _highest(power: int, decay: arb, start: arb, end: arb | None) -> arb:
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
