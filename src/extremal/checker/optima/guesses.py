"""Times and frequencies that are worth trying. Nothing here is trusted."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.ball import Ball
from extremal.checker.arithmetic.polynomials import Polynomial
from extremal.checker.arithmetic.roots import guess_roots
from extremal.checker.optima.taylor import BoxTaylorModel, evaluate
from extremal.checker.workspace import ImpreciseError, spend

_MOST_SAMPLES = 2_000


def _roots(p: Polynomial) -> list[complex]:
    """Those that are not 0."""
    p = poly.trimmed(poly.trimmed(p)[::-1])[::-1]
    spend(10 * len(p) ** 2)
    return [z.leading() * 2.0 ** z.size() for z in guess_roots(p)] if p[1:] else []


def positive_roots(p: Polynomial) -> list[Fraction]:
    return sorted(Fraction(z.real) for z in _roots(p) if abs(z.imag) < 1e-4 * z.real)


def moving_zero(p: list[BoxTaylorModel], start: Fraction, degree: int) -> BoxTaylorModel | None:
    """The zero of p near `start`, right to about that degree in the parameters."""
    space = p[0].space
    centre, x = [Ball(c.constant, 0, 0, c.exp, space.bits) for c in p], Ball.of(start, space.bits)
    with suppress(ImpreciseError):
        for _ in range(8):
            slope = poly.value(poly.derivative(centre), x)
            step = poly.value(centre, x) / slope
            x = (x - step).centre()
            if step.is_zero() or step.size() < x.size() - space.bits // 4:
                zero, factor = space.of(x), space.of((Ball.of(-1, space.bits) / slope).centre())
                for _ in range(degree):
                    zero = zero.plus([(factor, evaluate(p, zero))]).polynomial()
                return zero
            if step.size() > max(x.size(), 0) + 1:
                break
    return None


class FloatSimulation:
    """The signal at the centre of a box, in floats, until it has faded by so many bits."""

    def __init__(self, num: Polynomial, den: Polynomial, is_sampled: bool, bits: int) -> None:
        self._num, self._den, self._is_sampled = num, den, is_sampled
        # Nudged apart, so that a repeated root has residues too.
        roots = [z * (1 + cmath.rect(1e-7, k)) for k, z in enumerate(_roots(den))]
        self._rates = [cmath.log(z) for z in roots] if is_sampled else roots
        self._slowest = min(map(abs, self._rates), default=1.0)
        self._fading = bits * math.log(2)

    @cached_property
    def _modes(self) -> list[tuple[complex, complex]]:
        roots, top = self._rates, [*map(float, self._num)]
        gaps = ([z - other for other in roots if other is not z] for z in roots)
        return [(poly.value(top, z) / math.prod(g), z) for z, g in zip(roots, gaps, strict=True)]

    def _times(self, start: float) -> Iterator[float]:
        growth, t = max((z.real for z in self._rates), default=-1.0), start
        for _ in range(_MOST_SAMPLES):
            yield t
            alive = [abs(z) for z in self._rates if (z.real - growth) * t > -20]
            if growth * (t - start) > 4 or growth * (t - start) < -self._fading or not alive:
                return
            t += 0.3 / max(alive)

    def samples(self, start: float = 0) -> Iterator[tuple[float, float]]:
        if not self._is_sampled:
            for t in self._times(start):
                spend(len(self._modes) / 8)
                yield t, sum(c * cmath.exp(z * t) for c, z in self._modes).real
            return
        state, den = [*map(float, self._num)], [*map(float, self._den)]
        largest = max(map(abs, state))
        for k in range(int(start) + _MOST_SAMPLES):
            spend(len(state) / 8)
            if k >= start:
                yield k, state[-1]
            state = [x - c * state[-1] for x, c in zip([0.0, *state[:-1]], den, strict=False)]
            if k > start and not math.exp(-self._fading) < max(map(abs, state)) / largest < 1e6:
                return

    def peaks(
        self, side: int, start: float = 0, end: float = math.inf
    ) -> list[tuple[float, float]]:
        """The local maxima of side * f about between the two times: (time, height)."""
        found: list[tuple[float, float]] = []
        earlier = max(0, start - 1 if self._is_sampled else start - 1 / self._slowest)
        for ((a, x), (b, y)), (_, (c, z)) in pairwise(pairwise(self.samples(earlier))):
            if b >= end or len(found) > 8:
                break
            if side * x < side * y >= side * z and c > start:
                before, after = (y - x) / (b - a), (z - y) / (c - b)
                top = (a + b) / 2 + before / (before - after) * (c - a) / 2
                found.append((b if self._is_sampled else top, side * y))
        return found

    def lobes(self, power: int) -> list[tuple[float, int, float]]:
        """Stretches with one sign: the end, the sign, and about the integral of t^power |f|."""
        found, side, area, start = [], 0, 0.0, 0.0
        for (a, x), (b, y) in pairwise(self.samples()):
            side = side or (1 if (x if abs(x) > 1e-6 * abs(y) else y) > 0 else -1) * bool(x or y)
            ends = abs(x) * a**power, abs(y) * b**power
            area += ends[0] if self._is_sampled else sum(ends) * (b - a) / 2
            if (is_crossing := side * y < 0) or b > 1.3 * start:
                start = a + (b - a) * x / (x - y) if is_crossing and not self._is_sampled else b
                found.append((start, side, area))
                side, area = -side if is_crossing else side, 0.0
        return found


def nearest_approaches(parts: list[list[float]], delay: float) -> list[Fraction]:
    """Frequencies around the one at which a loop with dead time is nearest to -1."""

    def distance(w: float) -> float:
        top, bottom, real, imaginary = (float(poly.value(p, w * w)) for p in parts)
        return (
            top + 2 * (real * math.cos(w * delay) + w * imaginary * math.sin(w * delay))
        ) / bottom

    best = min((1.1**k / delay for k in range(-70, 30)), key=distance)
    for k in range(1, 26):
        best = min((best * 1.1 ** (side / 2**k) for side in (0, -1, 1)), key=distance)
    return [Fraction(best * share) for share in (1, 0.999, 1.001, 0.95, 1.05)]
