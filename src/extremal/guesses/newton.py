"""Points near a zero, for the interval Newton method to start from. Any choice is sound."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

from flint import arb

FloatTerm = tuple[complex, Sequence[complex]]  # Re((w0 + w1 t + ...) e^(rate t)), w descending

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


def exponential_zero(
    terms: Sequence[FloatTerm], level: float, low: float, high: float, before: int
) -> arb | None:
    """Where a sum of terms is at `level`, by Newton's method in floats, inside the bracket."""
    try:
        x = (low + high) / 2 if high < math.inf else low - 1 / max(r.real for r, _ in terms if r)
        for _ in range(60):
            value = slope = 0j
            for rate, weights in terms:
                wave = cmath.exp(rate * x)
                if len(weights) == 1:
                    part = weights[0] * wave
                    value += part
                    slope += part * rate
                    continue
                part = change = 0j
                for weight in weights:
                    change = change * x + part
                    part = part * x + weight
                value += part * wave
                slope += (part * rate + change) * wave
            miss = value.real - level
            step = miss / (slope.real or 1e-300)
            size = abs(step)
            if size < 1e-7 * x and (size < 1e-7 * (high - low) or size < 1e-14 * x):
                x -= step
                short = round(x * 1024) / 1024  # a zero at a round time is then found exactly
                return arb(short if abs(short - x) < 1e-13 * x else x)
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
