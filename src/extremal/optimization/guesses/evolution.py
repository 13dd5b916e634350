"""A seeded global search of the unit cube by differential evolution (Storn and Price, 1997)."""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from typing import TypeAlias

Score: TypeAlias = tuple[float, float]  # how far the constraints are missed, and the cost

_EXPLORING, _GENERATIONS = 25, 90
_CONVERGED = 1e-6


def evolve(
    score: Callable[[Sequence[float]], Score], count: int, known: Sequence[Sequence[float]] = ()
) -> list[list[float]]:
    """The last population, best first. Points that meet the constraints beat all that don't."""
    draw, size = random.Random(0), 8 + 8 * count
    columns = [draw.sample(range(size), size) for _ in range(count)]  # a Latin hypercube
    points = [[(column[k] + draw.random()) / size for column in columns] for k in range(size)]
    points[: len(known)] = map(list, known)
    scores = [score(point) for point in points]
    for generation in range(_GENERATIONS):
        ranking = sorted(range(size), key=scores.__getitem__)
        best, median = scores[ranking[0]], scores[ranking[size // 2]]
        if not median[0] and median[1] - best[1] <= _CONVERGED * abs(best[1]):
            break
        for k in range(size):
            base = draw.choice(ranking[: size // 2 if generation < _EXPLORING else 3])
            a, b = draw.sample(points, 2)
            stride = draw.uniform(0.4, 0.9)
            trial = [
                min(max(x + stride * (y - z), 0.0), 1.0) if draw.random() < 0.95 else own
                for x, y, z, own in zip(points[base], a, b, points[k], strict=True)
            ]
            if (found := score(trial)) <= scores[k]:
                points[k], scores[k] = trial, found
    return [points[k] for k in sorted(range(size), key=scores.__getitem__)]
