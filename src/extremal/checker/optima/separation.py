"""Whether, at every point of the cube, one of some models is positive.

The proof is a sum of the models with weights that are not negative, less some terms that are never
negative, whose constant outweighs all its other terms. Floats choose the weights and the terms.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from operator import mul
from typing import TypeAlias

from extremal.checker.optima.taylor import MAX_VARIABLES, BoxTaylorModel, dot, factors
from extremal.checker.workspace import spend

Vector: TypeAlias = list[float]


def _inner(a: Sequence[float], b: Sequence[float]) -> float:
    return sum(map(mul, a, b), 0.0)


def _cholesky(matrix: list[Vector]) -> list[Vector] | None:
    """The lower triangular factor, row by row."""
    rows: list[Vector] = []
    for i, given in enumerate(matrix):
        row: Vector = []
        for j in range(i):
            row.append((given[j] - _inner(row, rows[j])) / rows[j][j])
        if not (pivot := given[i] - _inner(row, row)) > 0:
            return None
        rows.append([*row, math.sqrt(pivot)])
    return rows


class _Minorant:
    """About a convex quadratic below model / 2^size: `lifts` times (x_i^2 - 1) make it convex."""

    def __init__(self, model: BoxTaylorModel, used: list[int]) -> None:
        self.model, self.used, unit = model, used, 1 << model.norm.bit_length()
        self.constant = (model.constant - model.error - sum(model.totals[3:])) / unit
        self.slopes, bend = [0.0] * len(used), [[0.0] * len(used) for _ in used]
        for key, c in model.terms:
            match [used.index(i) for i in factors(key)]:
                case [i]:
                    self.slopes[i] = c / unit
                case [i, j]:
                    bend[i][j] += c / unit / 2
                    bend[j][i] += c / unit / 2
        sizes = [sum(map(abs, row)) + 1e-40 for row in bend]
        for share in (1e-9, 1 / 256, 1 / 64, 1 / 16, 1 / 4, 1 / 2, 1.001, 2):
            self.lifts = [share * size for size in sizes]
            self.bend = [
                [x + self.lifts[i] * (i == j) for j, x in enumerate(row)]
                for i, row in enumerate(bend)
            ]
            if rows := _cholesky(self.bend):
                self.factor = rows
                break
        self.constant -= sum(self.lifts)

    def at(self, x: Vector) -> tuple[float, Vector]:
        turned = [_inner(row, x) for row in self.bend]
        value = self.constant + _inner(self.slopes, x) + _inner(turned, x)
        return value, [g + 2 * h for g, h in zip(self.slopes, turned, strict=True)]

    def tangent(self, point: Vector) -> BoxTaylorModel:
        """A model of something that is at most model / 2^size, and nearly affine."""
        space = self.model.space
        x = [space.variable(i, Fraction(-1), Fraction(1)) for i in self.used]
        moves = [own - Fraction(at) for own, at in zip(x, point, strict=True)]
        pairs = [
            (-(own * own - 1), space.of(Fraction(lift)))
            for own, lift in zip(x, self.lifts, strict=True)
        ]
        for j in range(len(x)):
            form = dot((space.of(Fraction(self.factor[i][j])), moves[i]) for i in range(j, len(x)))
            pairs.append((form, form))
        return self.model.shifted(-self.model.size) - dot(pairs)


def _weights(minorants: list[_Minorant], count: int) -> Iterator[tuple[Vector, Vector]]:
    """Minimise the largest of them by a barrier method: promising multipliers, and the point."""
    x, top, barrier = [0.0] * count, 2.0, 0.25
    for _ in range(150):
        spend(len(minorants) * (count + 1) ** 2 / 8 + 5)
        gradient = [*(2 * u / (1 - u * u) for u in x), 1 / barrier]
        hessian = [[0.0] * (count + 1) for _ in gradient]
        for i, u in enumerate(x):
            hessian[i][i] = 2 * (1 + u * u) / (1 - u * u) ** 2
        values, weights = [], []
        for q in minorants:
            value, slopes = q.at(x)
            if not value < top:
                return
            values.append(value)
            weights.append(weight := 1 / (top - value))
            normal = [weight * g for g in (*slopes, -1)]
            for i, g in enumerate(normal):
                gradient[i] += g
                for j in range(i + 1):
                    hessian[i][j] += g * normal[j] + (i < count and 2 * weight * q.bend[i][j])
        if max(values) < 0 or not (rows := _cholesky(hessian)):
            return
        step: Vector = []
        for row, g in zip(rows, gradient, strict=True):
            step.append((-g - _inner(row, step)) / row[-1])
        length = math.hypot(*step)
        for i in reversed(range(count + 1)):
            step[i] -= sum(rows[j][i] * step[j] for j in range(i + 1, count + 1))
            step[i] /= rows[i][i]
        if length < 0.05:
            if top > barrier * (len(minorants) + count):
                yield weights, x
            if (barrier := barrier / 8) < 1e-13:
                return
        *x, top = (u + d / (1 + length) for u, d in zip((*x, top), step, strict=True))


def one_is_positive(models: Sequence[BoxTaylorModel]) -> bool:
    if any(model.sign() > 0 for model in models):
        return True
    models = [model for model in models if model.constant + model.spread > 2 * model.error]
    used = sorted({i for model in models for key, _ in model.terms for i in factors(key)})
    if not used:
        return False
    minorants, space = [_Minorant(model, used) for model in models], models[0].space
    for weights, point in _weights(minorants, len(used)):
        pairs = zip(weights, minorants, strict=True)
        if dot((space.of(abs(Fraction(w))), q.tangent(point)) for w, q in pairs).sign() > 0:
            return True
    return False


def sensitivities(models: Sequence[BoxTaylorModel]) -> Vector:
    """A guess of how much each variable keeps the models from being sharp."""
    total = [0.0] * MAX_VARIABLES
    for model in models:
        if model.sign() >= 0 and model.terms:
            highest = len(factors(model.terms[-1][0]))
            for key, c in model.terms:
                own = factors(key)
                share = abs(c) / model.norm / (16 if len(own) == 1 else 1)
                if len(own) == highest:  # the error grows as these terms do
                    share += abs(c) / model.totals[highest] * (model.error / model.norm)
                for i in own:
                    total[i] += share / len(own)
    return total
