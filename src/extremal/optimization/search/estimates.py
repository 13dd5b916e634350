"""The constraints and the cost of a point in floats, and a global search with them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from flint import fmpq

from extremal.numbers.real import ball
from extremal.optimization.guesses.evolution import Score, evolve
from extremal.optimization.models.box import Box, Point, shortest_decimal
from extremal.optimization.models.family import FloatPoint
from extremal.optimization.search.requirements import Objective, Requirement

_UNSTABLE = 1e6
_MARGIN = 1e-6  # how far a point keeps from each limit, so that it can be certified
_MOST_OFFERS = 6


class Estimates:
    def __init__(self, requirements: Sequence[Requirement], goal: Objective | None, box: Box):
        self._goal, self._box = goal, box
        self._limits = [
            (limit, float(ball(limit.level, 64)))
            for limit in sorted(requirements, key=lambda limit: limit.quantity.is_dynamic)
        ]
        self._constants = tuple(low for low, _ in box.constants)
        self._free = [k for k, radius in enumerate(box.radii) if radius]
        quantities = [*(r.quantity for r in requirements), *([goal.quantity] if goal else [])]
        self.are_useful = bool(self._free) and any(q.is_dynamic for q in quantities)
        self.work = 0.0

    def score(self, point: Point, margin: float = 0) -> Score | None:
        """The shares by which the limits are missed, added up, and the cost. None if unknown."""
        at, missed = FloatPoint((*point, *self._constants), margin), 0.0
        try:
            for limit, level in self._limits:
                excess = limit.direction * (limit.quantity.estimate(at) - level)
                if limit.is_stability and excess >= 0:
                    return _UNSTABLE, math.inf
                missed += min(max(excess / (abs(level) or 1) + margin * bool(level), 0), _UNSTABLE)
            goal = self._goal
            cost = 0.0 if goal is None else goal.direction * goal.quantity.estimate(at)
        except (ArithmeticError, ValueError):
            return None
        finally:
            self.work += at.work
        return None if math.isnan(missed + cost) else (missed, cost)

    def _point(self, shares: Sequence[float]) -> Point:
        """A range that spans decades is searched on a logarithmic scale."""
        point = list(self._box.centre)
        for k, share in zip(self._free, shares, strict=True):
            low, high = self._box.spans[k]
            if low >= 0:
                ratio = float(min(high / low, fmpq(10**6))) if low else 10.0
                share = (ratio**share - 1) / (ratio - 1) if ratio > 2 else share
            point[k] = low + (high - low) * fmpq(round(share * 2**40), 2**40)
        return tuple(point)

    def good_points(self, known: Point | None) -> Iterator[Point]:
        """Points with short decimals that seem to beat the known one, best first."""

        def score(point: Point, margin: float = _MARGIN) -> Score:
            return self.score(point, margin) or (2 * _UNSTABLE, math.inf)

        to_beat = (0.0, math.inf) if known is None else score(known, 0)
        found = evolve(lambda shares: score(self._point(shares)), len(self._free))
        for shares in found[:: max(1, len(found) // _MOST_OFFERS)]:
            exact = self._point(shares)
            cost = score(exact)[1]
            for places in range(2, 12):
                point = tuple(
                    shortest_decimal(max(low, x - gap), min(high, x + gap))
                    for x, (low, high) in zip(exact, self._box.spans, strict=True)
                    for gap in [min(abs(x), high - low) / 10**places]
                )
                missed, own = score(point, _MARGIN / 2)
                if not missed and own <= cost + _MARGIN * abs(cost):
                    break
            if not missed and (to_beat[0] or own < to_beat[1]):
                yield point
