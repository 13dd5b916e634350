"""Points near a zero, for the interval Newton method to start from. Any choice is sound."""

from __future__ import annotations

from cmath import exp as complex_exp
from collections.abc import Callable, Iterable
from math import exp, inf, log, remainder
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

    _last_step: arb | None = None
    _count, _jump = 0, 2

    def __init__(self, low: arb, high: arb, before: int, first: arb | None) -> None:
        self._low, self._high, self._before = low, high, before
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
    """A sum of the real parts of weight t^power e^(rate t), in floats."""

    __slots__ = ("_lags", "_multiple", "_slowest", "_waves", "early_until")

    def __init__(self, terms: Iterable[Any]) -> None:
        """Each of `terms` has a `rate`, and the `weights` of the powers of t."""
        self._lags: list[tuple[float, float]] = []  # the simple real terms
        self._waves: list[tuple[complex, complex]] = []  # the simple pairs
        self._multiple: list[tuple[Any, list[Any], Callable[[Any], Any]]] = []
        decays, most = [], 0
        for term in terms:
            number: Any = complex if term.oscillates else float
            rate, weights = number(term.rate), term.weights
            if len(weights) == 1:
                (self._waves if term.oscillates else self._lags).append((rate, number(weights[0])))
            else:
                descending = [*map(number, reversed(weights))]
                self._multiple.append((rate, descending, complex_exp if term.oscillates else exp))
                most = max(most, len(weights) - 1)
            decays.append(rate.real)
        fastest, self._slowest = min(decays, default=0.0), max(decays, default=0.0)
        # Until this time, a bound for all time is too wide by some 50 bits at most.
        peaks_early = not most or (most < 3 and fastest > 100 * self._slowest)
        self.early_until = -30 / fastest if self._slowest < 0 and peaks_early else 0.0

    def crossing(self, level: float, low: float, high: float, before: int) -> arb | None:
        """Where the sum is at `level`, by Halley's method inside the bracket."""
        try:
            x = (low + high) * 0.5 if high < inf else low + 1.0 / (abs(self._slowest) or 1.0)
            for _ in range(60):
                value = slope = bend = 0.0
                for decay, size in self._lags:
                    size *= exp(decay * x)
                    value += size
                    size *= decay
                    slope += size
                    bend += size * decay
                for rate, part in self._waves:
                    part *= complex_exp(rate * x)
                    value += part.real
                    part *= rate
                    slope += part.real
                    bend += (part * rate).real
                for rate, descending, exponential in self._multiple:
                    p = first = second = 0.0  # the polynomial and its derivatives
                    for weight in descending:
                        p, first, second = p * x + weight, first * x + p, second * x + 2.0 * first
                    part = exponential(rate * x)
                    value += (part * p).real
                    slope += (part * (p * rate + first)).real
                    bend += (part * ((p * rate + 2.0 * first) * rate + second)).real
                slope = slope or 1e-300
                if value * level > 0.0:  # the logarithm of a fading signal is nearly straight
                    step = log(value / level) * value / slope
                    bending = step * (bend / slope - slope / value)
                else:
                    step = (value - level) / slope
                    bending = step * bend / slope
                if -1.0 < bending < 1.5:
                    step /= 1.0 - 0.5 * bending
                tolerance = x * (2e-4 if -2e-4 < bending < 2e-4 else 1e-14)
                if -tolerance < step < tolerance:
                    x -= step
                    off = remainder(x, 2.0**-10)  # a zero at a round time is then found exactly
                    return arb(x - off if abs(off) < 1e-12 * x else x)
                if (value - level) * before > 0.0:
                    low = x
                else:
                    high = x
                if low < x - step < high and step > -3.0 * x:
                    x -= step
                else:
                    x = (low + high) * 0.5 if high < inf else 2.0 * x
        except (ArithmeticError, ValueError):
            return None
        return arb(x)
