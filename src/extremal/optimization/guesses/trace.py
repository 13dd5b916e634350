"""A response on a grid of times, and its metrics."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise

_GAUSS = 0.5 / math.sqrt(3)
_MOST_REFINED = 60


class Trace:
    """A signal that should tend to 0. `at` gives it between the times, unless it is sampled.

    `has_decayed` says that nothing of importance follows the last time. The turning points are
    added to the grid, so that the signal is monotone between neighbours.
    """

    def __init__(
        self,
        times: list[float],
        values: list[float],
        at: Callable[[float], float] | None,
        has_decayed: bool,
    ) -> None:
        self.times, self.values, self.at, self.has_decayed = times, values, at, has_decayed
        triples = enumerate(zip(values, values[1:], values[2:], strict=False), 1)
        turns = [(k, 1 if b > a else -1) for k, (a, b, c) in triples if a < b >= c or a > b <= c]
        for k, direction in turns[:_MOST_REFINED] if at else ():
            self._refine(k, direction)
        self.peaks = [(direction, times[k], values[k]) for k, direction in turns]

    def _refine(self, k: int, direction: int) -> None:
        """Successive parabolas."""
        assert self.at is not None
        before, time, after = self.times[k - 1 : k + 2]
        step, value = min(time - before, after - time) / 2, self.values[k]
        for _ in range(3):
            left, right = self.at(time - step), self.at(time + step)
            curvature = left - 2 * value + right
            if not curvature * direction < 0:
                break
            moved = time + step * (left - right) / (2 * curvature)
            step = min(step / 12, moved - before, after - moved)
            if not step > 0:
                break
            time, value = moved, self.at(moved)
        self.times[k], self.values[k] = time, value

    def _crossing(self, k: int, level: float) -> float:
        """Where the level is met after time k: the next sample, or by false position."""
        a, b = self.times[k : k + 2]
        low, high = self.values[k] - level, self.values[k + 1] - level
        for _ in range(8):
            if self.at is None or low == high or not high:
                break
            time = b - high * (b - a) / (high - low)
            value = self.at(time) - level
            a, low = (
                (b, high) if value * high < 0 else (a, low / 2 if abs(value / high) > 0.3 else low)
            )
            b, high = time, value
        return b

    def highest(self, direction: int) -> tuple[float, float]:
        """The supremum of direction * signal, and its time."""
        value = max(self.values) if direction > 0 else min(self.values)
        if value * direction < 0:
            return 0.0, math.inf
        return value * direction, self.times[self.values.index(value)]

    def first_reaching(self, level: float, direction: int = 1, start: int = 0) -> float:
        for k in range(start, len(self.values)):
            if (self.values[k] - level) * direction >= 0:
                return self._crossing(k - 1, level) if k else 0.0
        return math.inf

    def settling_time(self, band: float) -> float:
        for k in reversed(range(len(self.values) - 1)):
            if abs(self.values[k]) >= band:
                return self._crossing(k, math.copysign(band, self.values[k]))
        return 0.0

    @cached_property
    def sign_changes(self) -> dict[int, float]:
        """For each step of the grid in which the sign changes, the time."""
        pairs = enumerate(pairwise(self.values))
        return {k: self._crossing(k, 0) for k, (a, b) in pairs if (a < 0) != (b < 0) and (a or k)}

    def areas(self, power: int, exponent: int = 1) -> list[tuple[float, float]]:
        """For each step, its end and the integral of t^power signal^exponent. It has one sign."""
        if self.at is None:
            steps = zip(pairwise(self.times), self.values, strict=False)
            return [(b, (b - a) * a**power * value**exponent) for (a, b), value in steps]
        areas = []
        for a, b in pairwise(sorted([*self.times, *self.sign_changes.values()])):
            early, late = (a + b) / 2 - (b - a) * _GAUSS, (a + b) / 2 + (b - a) * _GAUSS
            heights = early**power * self.at(early) ** exponent
            areas.append((b, (b - a) / 2 * (heights + late**power * self.at(late) ** exponent)))
        return areas
