"""The lowest points of quadratic models, and the multipliers of several at once."""

from __future__ import annotations

import math
from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

_SWEEPS = 12
_STAGES = 9
_NEWTON_STEPS = 10


class FloatQuadratic(NamedTuple):
    constant: float
    slopes: list[float]
    curvature: list[list[float]]

    def at(self, x: Sequence[float]) -> float:
        total = self.constant
        for y, slope, row in zip(x, self.slopes, self.curvature, strict=True):
            total += y * (slope + sum(map(mul, row, x)))
        return total

    def gradient(self, x: Sequence[float]) -> list[float]:
        rows = zip(self.slopes, self.curvature, strict=True)
        return [g + 2 * sum(map(mul, row, x)) for g, row in rows]


def lowest_point(model: FloatQuadratic) -> list[float]:
    """A local minimum on the cube [-1, 1]^n, by coordinate descent and one Newton step."""
    x = [0.0] * len(model.slopes)
    for _ in range(_SWEEPS):
        before = list(x)
        for k, row in enumerate(model.curvature):
            x[k] = 0.0
            slope = model.slopes[k] + 2 * sum(map(mul, row, x))
            if abs(slope) < 2 * row[k]:
                x[k] = -slope / (2 * row[k])
            elif slope or row[k]:
                x[k] = -math.copysign(1, slope)
        if x == before:
            return x
    free, gradient = [k for k, y in enumerate(x) if abs(y) < 1], model.gradient(x)
    matrix = [[2 * model.curvature[i][j] for j in free] for i in free]
    step = _descent(matrix, [gradient[k] for k in free])
    share = min(
        [1.0, *((math.copysign(1, d) - x[k]) / d for k, d in zip(free, step, strict=True) if d)]
    )
    polished = list(x)
    for k, change in zip(free, step, strict=True):
        polished[k] = onto_face(x[k] + share * change, 1e-12)
    return min(x, polished, key=model.at)


def onto_face(x: float, distance: float) -> float:
    return math.copysign(1, x) if abs(x) > 1 - distance else x


def minimax(models: Sequence[FloatQuadratic]) -> tuple[list[float], list[float]]:
    """A point of the cube where the largest of the models is least, and their multipliers.

    A barrier method on (x, z), with every model below z.
    """
    x = [0.0] * len(models[0].slopes)
    z = max(model.constant for model in models)
    weight = 1.0
    z += weight + abs(z) * 1e-9
    for stage in range(_STAGES):
        weight = 8.0**-stage
        for _ in range(_NEWTON_STEPS):
            x, z, decrement = _newton_step(models, x, z, weight)
            if decrement < (1e-9 if stage == _STAGES - 1 else 0.1):
                break
        if z > 8 * weight * (len(models) + 2 * len(x)):  # it is above 0 by far more than the gap
            break
    return [onto_face(y, 1e-5) for y in x], [weight / (z - model.at(x)) for model in models]


def _barrier(
    models: Sequence[FloatQuadratic], x: Sequence[float], z: float, weight: float
) -> float:
    gaps = [z - model.at(x) for model in models] + [1 - y * y for y in x]
    return z / weight - sum(map(math.log, gaps)) if min(gaps) > 0 else math.inf


def _newton_step(
    models: Sequence[FloatQuadratic], x: list[float], z: float, weight: float
) -> tuple[list[float], float, float]:
    count = len(x)
    gradient = [2 * y / (1 - y * y) for y in x] + [1 / weight]
    matrix = [[0.0] * (count + 1) for _ in gradient]
    for k, y in enumerate(x):
        matrix[k][k] = 2 * (1 + y * y) / (1 - y * y) ** 2
    for model in models:
        pull = 1 / (z - model.at(x))
        normal = [g * pull for g in model.gradient(x)] + [-pull]
        for i, row in enumerate(matrix):
            gradient[i] += normal[i]
            for j in range(i + 1):
                row[j] += normal[i] * normal[j]
                if i < count:
                    row[j] += 2 * pull * model.curvature[i][j]
    step = _descent(matrix, gradient)
    decrement = -sum(map(mul, step, gradient))
    here = _barrier(models, x, z, weight)
    for halvings in range(40):
        share = 0.5**halvings
        trial = [y + share * change for y, change in zip(x, step, strict=False)]
        there = _barrier(models, trial, z + share * step[-1], weight)
        if there < here + (1e-3 if decrement < 1e-3 else 0):  # below that, rounding hides progress
            return trial, z + share * step[-1], decrement
    return x, z, 0.0


def _descent(matrix: Sequence[Sequence[float]], gradient: Sequence[float]) -> list[float]:
    """Newton's step, from the lower triangle, with negative curvature counted as positive."""
    rows: list[list[float]] = []
    pivots: list[float] = []
    forward: list[float] = []
    for i, entries in enumerate(matrix):
        scaled: list[float] = []
        for j in range(i):
            scaled.append(entries[j] - sum(map(mul, scaled, rows[j])))
        rows.append([a / pivot for a, pivot in zip(scaled, pivots, strict=True)])
        pivot = entries[i] - sum(map(mul, scaled, rows[i]))
        pivots.append(max(abs(pivot), 1e-14 * abs(entries[i]), 1e-30))
        forward.append(-gradient[i] - sum(map(mul, rows[i], forward)))
    step = [a / pivot for a, pivot in zip(forward, pivots, strict=True)]
    for i in reversed(range(len(step))):
        for j in range(i):
            step[j] -= rows[i][j] * step[i]
    return step
