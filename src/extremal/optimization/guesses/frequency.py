"""A frequency response on a logarithmic grid, and its metrics."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Sequence

from extremal.optimization.guesses.simulation import all_roots, horner
from extremal.optimization.guesses.trace import Trace

_PER_DECADE = 14


class Sweep:
    """num/den exp(-delay s) at s = jw. Coefficients ascend. May raise ArithmeticError."""

    def __init__(self, num: Sequence[float], den: Sequence[float], delay: float = 0) -> None:
        self._num, self._den, self._delay = num, den, delay
        closed = [a + b for a, b in zip([*num, *[0] * len(den)], den, strict=False)]
        roots = [root for p in (den, closed) for root in all_roots(p) if root]
        sizes = [math.log(abs(root)) for root in roots] + ([-math.log(delay)] if delay else [])
        low, high = min(sizes, default=0) - 5, max(sizes, default=0) + 5
        count = min(400, int((high - low) / 2.3 * _PER_DECADE))
        grid = [low + (high - low) * k / count for k in range(count + 1)]
        self._grid = sorted({*grid, *(math.log(r.imag) for r in roots if r.imag > -r.real > 0)})
        self._values = [self.at(x) for x in self._grid]

    def at(self, logarithm: float) -> complex:
        s = 1j * math.exp(logarithm)
        return horner(self._num, s) / horner(self._den, s) * cmath.exp(-self._delay * s)

    def trace(self, part: Callable[[complex], float]) -> Trace:
        """A real function of the response, over the logarithm of w."""
        values = [part(value) for value in self._values]
        return Trace(list(self._grid), values, lambda x: part(self.at(x)), has_decayed=True)

    def peak_gain(self) -> float:
        return max(self.trace(abs).values)

    def bandwidth(self) -> float:
        level = abs(self._num[0] / self._den[0]) * 10 ** (-3 / 20)
        return math.exp(self.trace(abs).first_reaching(level, -1))

    def stability_margin(self) -> float:
        return min(self.trace(lambda value: abs(1 + value)).values)

    def phase_margin(self) -> float:
        crossovers = self.trace(lambda value: abs(value) - 1).sign_changes.values()
        margins = (math.degrees(cmath.phase(-self.at(x))) for x in crossovers)
        return min(margins, key=abs, default=math.inf)

    def gain_margin(self, is_sampled: bool) -> float:
        crossovers = self.trace(lambda value: value.imag / abs(value)).sign_changes.values()
        values = [self.at(x).real for x in crossovers]
        values += [self._num[0] / self._den[0]] if self._den[0] else []
        if is_sampled and len(self._num) == len(self._den):
            values.append(self._num[-1] / self._den[-1])
        return min((-1 / x for x in values if x < 0), key=lambda g: g + 1 / g, default=math.inf)
