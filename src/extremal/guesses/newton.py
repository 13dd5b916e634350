"""Points near a zero, for the interval Newton method to start from. Any choice is sound."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from typing import Any

from flint import arb

_MAX_ITERATES = 400
_FIRST_BITS = 128


def newton_precision(reached: int, wanted: int, length: int) -> int:
    """The precision of the next step, given that one multiplies the accuracy by `length`."""
    if wanted <= _FIRST_BITS:
        return _FIRST_BITS
    goal = wanted
    while goal > max(_FIRST_BITS, (length - 1) * max(reached, 48)):
        goal = goal // (length - 1) + 16
    return max(-(-goal // 64) * 64, min(wanted, reached // 64 * 64 + 128) if reached else 0)


class NewtonIterates:
    """Newton's method kept inside a bracket. `current` is None once it gains no more."""

    def __init__(self, low: arb, high: arb, before: int, first: arb | None) -> None:
        self._low, self._high, self._before = low, high, before
        self._last_step: arb | None = None
        self._count, self._jump = 0, 2
        self.current: arb | None = first
        if first is None or not low < first < high:
            self.current = self._between()

    def advance(self, value: arb, slope: arb, enclosure: arb | None) -> None:
        """Move on from `current`, where the function has that value and slope."""
        x, self._count = self.current, self._count + 1
        assert x is not None
        if value.contains(0) or not value.is_finite() or self._count > _MAX_ITERATES:
            self.current = None
            return
        if value * self._before > 0:
            self._low = x
        else:
            self._high = x
        step = value / slope if enclosure is None else x - enclosure
        moved, size = (x - step).mid(), step.abs_upper()
        converges = self._last_step is None or size * 1.5 < self._last_step
        if converges and self._low < moved < self._high:
            self.current, self._last_step = moved, size
        else:
            self.current, self._last_step = self._between(), size

    def _between(self) -> arb | None:
        """The middle of the bracket; in the exponent, if its ends differ much in size."""
        low, high = self._low.upper(), self._high.lower()
        if not high.is_finite() or not low > 0:
            factor, self._jump = arb(self._jump), min(self._jump**2, 1 << 4096)
            middle = high / factor if high.is_finite() else low * factor if low > 0 else arb(1)
        else:
            middle = (low * high).sqrt() if high > low * 16 else (low + high) / 2
        middle = middle.mid()
        return middle if low < middle < high else None


class FloatSignal:
    """A sum of terms Re((w0 + w1 t + ...) e^(rate t)), given as (rate, weights), in floats."""

    __slots__ = ("_monomials",)

    def __init__(self, terms: Sequence[tuple[Any, Sequence[Any]]]) -> None:
        self._monomials = [
            (complex(rate), complex(weight), power)
            for rate, weights in terms
            for power, weight in enumerate(weights)
        ]

    def _jet(self, t: float) -> tuple[float, float, float]:
        """The value and its first two derivatives."""
        value = slope = bend = 0j
        for rate, weight, power in self._monomials:
            part = weight * cmath.exp(rate * t)
            if power:
                part, rate = part * t**power, rate + power / t
                bend -= part * (power / t / t)
            value += part
            slope += (part := part * rate)
            bend += part * rate
        return value.real, slope.real, bend.real

    def crossing(self, level: float, low: float, high: float, before: int) -> arb | None:
        """Where the sum is at `level`, by Halley's method inside the bracket."""
        try:
            x = (low + high) / 2
            if high == math.inf:
                x = low - 1 / max([rate.real for rate, _, _ in self._monomials if rate])
            for _ in range(60):
                value, slope, bend = self._jet(x)
                miss = value - level
                if value * level > 0:  # the logarithm of a fading signal is nearly straight
                    slope, bend = slope / value, bend / value
                    step, bend = math.log(value / level) / (slope or 1e-300), bend - slope * slope
                else:
                    step = miss / (slope or 1e-300)
                if -1 < (bending := step * bend / (slope or 1e-300)) < 1.5:
                    step /= 1 - bending / 2
                if abs(step) < (1e-4 if -1e-4 < bending < 1e-4 else 1e-14) * x:
                    x -= step
                    short = round(x * 1024) / 1024  # a zero at a round time is then found exactly
                    return arb(short if abs(short - x) < 1e-12 * x else x)
                if miss * before > 0:
                    low = x
                else:
                    high = x
                if low < x - step < high and step > -3 * x:
                    x -= step
                else:
                    x = (low + high) / 2 if high < math.inf else 2 * x
        except (ArithmeticError, ValueError):
            return None
        return arb(x)
