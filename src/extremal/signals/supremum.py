"""The supremum of a response over all time, and the first time that it is attained.

See proofs/engine.md, Theorem 8.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from flint import arb

from extremal.budget import Budget
from extremal.caching import cached_property
from extremal.errors import UndecidedError
from extremal.guesses.times import split_time
from extremal.numbers.real import ZERO, Exact, ball, compare
from extremal.signals.exclusion import is_below
from extremal.signals.maximum import Candidate, Supremum, Unsearched, union, with_candidate
from extremal.signals.response import Breakpoint, Horizon, MonotonePartition, Response

_POINTS_BEFORE_HORIZON = 16
_POINTS_BEFORE_SPLIT = 72
_TURNS_TO_SCAN = 12
_MAX_MAXIMIZERS = 6
_ORIGIN = arb(0)

# A point, and the partition whose points follow it from that index on.
Place: TypeAlias = tuple[Breakpoint, MonotonePartition, int]


@dataclass(slots=True, eq=False)
class _Region:
    """The times from `start` on and before `end` are yet to be searched. None is infinity.

    Once it has a partition, they begin with its point of that `index`.
    """

    start: arb
    end: arb | None
    partition: MonotonePartition | None = None
    index: int = 0
    priority: arb | None = None


def supremum(
    response: Response,
    direction: int,
    budget: Budget,
    after: Place | None = None,
    limsup: Exact | None = ZERO,
) -> Supremum:
    """sup of direction * e from t = 0, or from a place that `first_crossing` gave.

    `limsup` is that of direction * e, or None if it is not known or is minus infinity. Never
    raises UndecidedError.
    """
    if after is None:
        partition = response.partition(_ORIGIN)
        after = partition.points[0], partition, 1
    return _Search(response, direction, budget, limsup).run(*after)


class _Search:
    """Goes from turn to turn until a bound excludes the rest. A long search becomes best-first."""

    _points_seen = 0

    def __init__(
        self, response: Response, direction: int, budget: Budget, limsup: Exact | None
    ) -> None:
        self._response, self._direction, self._budget = response, direction, budget
        self._limsup = limsup

    def run(self, first: Breakpoint, partition: MonotonePartition, index: int) -> Supremum:
        self._maximizers: tuple[Candidate, ...] = (self._candidate(first),)
        if self._limsup is not None:
            self._add(Candidate(self._limsup, None))
        self._regions = regions = [_Region(first.start, None, partition, index)]
        try:
            while regions:
                region = regions[0] if len(regions) == 1 else self._most_promising()
                if self._finishes(region):
                    regions.remove(region)
        except UndecidedError as error:
            return Supremum(self._maximizers, self._unsearched(str(error)))
        return Supremum(self._maximizers)

    def _most_promising(self) -> _Region:
        """Any choice is sound; the highest bound is likely to hold the answer."""
        self._budget.spend(len(self._regions) / 4)
        return max(self._regions, key=lambda region: region.priority or 0)

    def _finishes(self, region: _Region) -> bool:
        """Search on for a while. True if nothing of the region is left."""
        is_tail = region.end is None
        if (region.partition is None or not is_tail) and self._is_excluded(region):
            return True
        if not is_tail and self._is_long(region) and self._split(region):
            return False
        if region.partition is None:
            region.partition = self._response.partition(region.start)
        points = region.partition.points
        tested = None  # the start from which the tail was last found not to be excluded
        for _ in range(_POINTS_BEFORE_SPLIT):
            if region.index == len(points):
                # A bound from a partition's first point is not worth trying: it covers that point.
                if is_tail and region.index > 1 and self._is_excluded(region):
                    return True
                tested = region.start
                region.partition.extend(self._budget)
            point = points[region.index]
            if point.time is None or not (region.end is None or self._is_before(point, region.end)):
                return True
            region.start = point.start
            # A monotone piece is highest at an end, so only turns can hold the supremum.
            if point.turn is None or point.turn == self._direction:
                is_new = is_tail and point.turn and point.start is not tested
                if is_new and self._is_excluded(region):
                    return True
                self._budget.spend(100)
                self._add(self._candidate(point))
                if len(self._maximizers) > _MAX_MAXIMIZERS:
                    raise UndecidedError("many extrema are too close in value to be told apart")
            region.index += 1
            self._points_seen += 1
        self._split(region)
        return False

    def _is_long(self, region: _Region) -> bool:
        assert region.end is not None
        return region.end - region.start > self._response.time_scale(region.start) * _TURNS_TO_SCAN

    def _candidate(self, point: Breakpoint) -> Candidate:
        return Candidate(point.value if self._direction > 0 else -point.value, point.time)

    def _add(self, candidate: Candidate) -> None:
        self._maximizers = with_candidate(self._maximizers, candidate, self._budget.bits)

    def _is_before(self, point: Breakpoint, end: arb) -> bool:
        if point.end < end or point.start >= end:
            return point.end < end
        assert point.time is not None
        return compare(point.time, end.fmpq(), self._budget.bits) < 0

    def _is_excluded(self, region: _Region) -> bool:
        level = self._maximizers[-1].value
        if is_below(self._response, self._direction, level, region.start, region.end, self._budget):
            return True
        horizon = self._horizon if self._points_seen > _POINTS_BEFORE_HORIZON else None
        if horizon is None or not region.start > horizon.time:
            return False
        # A response that may still touch its limsup is searched until some time has reached it.
        times = (candidate.time for candidate in self._maximizers)
        return horizon.strict or all(t is not None and ball(t, 64) <= region.start for t in times)

    @cached_property
    def _horizon(self) -> Horizon | None:
        """When the response stops exceeding its limsup, or without one, a value that it took."""
        level = self._maximizers[0].value if self._limsup is None else self._limsup
        return self._response.horizon(self._direction, level, self._budget)

    def _split(self, region: _Region) -> bool:
        """Keep the region's nearer part, and make the further part a region of its own."""
        partition = region.partition
        reached = region.start if partition is None else partition.points[region.index - 1].end
        middle = split_time(reached, region.end)
        if middle is not None:
            far, bound = _Region(middle, region.end), self._response.bound
            far.priority = bound(self._direction, middle, region.end, self._budget)
            region.priority = bound(self._direction, region.start, middle, self._budget)
            # Only now, as a bound may use up the budget, and no time may be left unaccounted for.
            region.end = middle
            self._regions.append(far)
        return middle is not None

    def _unsearched(self, reason: str) -> Unsearched:
        start = min(region.start for region in self._regions)  # exact numbers
        spare = Budget(self._budget.bits, 200_000)
        try:
            bounds = [
                self._response.bound(self._direction, r.start, r.end, spare) for r in self._regions
            ]
        except UndecidedError:
            bounds = [arb.pos_inf()]
        return union([Unsearched(start, bound, reason) for bound in bounds])
