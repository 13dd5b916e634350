"""The first time that a response reaches a level, and the last time that it is outside a band.

The response tends to 0. Each crossing is solved on the one monotone piece that holds it
(proofs/engine.md, Theorem 8).
"""

from __future__ import annotations

from flint import arb

from extremal.budget import Budget
from extremal.guesses.times import moved, window_before_settling
from extremal.numbers.real import ZERO, Exact, ball, compare
from extremal.signals.exclusion import is_below, skip
from extremal.signals.response import MonotonePartition, Response
from extremal.signals.supremum import Place

_POINTS_BEFORE_SKIP = 72
_ORIGIN = arb(0)
_INFINITY = arb.pos_inf()


def first_crossing(
    response: Response, direction: int, level: Exact, budget: Budget
) -> Place | None:
    """The first point with direction * e >= direction * level, and the partition that follows it.

    None if the partition ends without one. Raises UndecidedError if the budget ends first.
    """
    partition = response.partition(_ORIGIN)
    left, index, count = partition.points[0], 0, 0
    while True:
        if index == len(partition.points):
            partition.extend(budget)
        point, index, count = partition.points[index], index + 1, count + 1
        # The level is first reached on the way to a summit, or to the last point that is known.
        if point.turn is None or point.turn == direction or index == len(partition.points):
            budget.spend(50)
            side = compare(point.value, level, budget.bits) * direction
            if point.time is None and side <= 0:
                return None
            if side >= 0 and point is left:
                return point, partition, index
            if side >= 0:
                reached = response.crossing(left, point, level, strict=False)
                return reached, partition, index if reached is point else index - 1
            left = point
        elif point.turn:
            left = point
        if count >= _POINTS_BEFORE_SKIP and point is left and point.start > 0:
            width, count = point.start - partition.points[max(0, index - count)].start, 0
            start = skip(
                lambda a, b: is_below(response, direction, level * direction, a, b, budget),
                point.start,
                width.max(response.time_scale(point.start)) / 4,
                forward=True,
            )
            if start > partition.points[-1].end:
                partition = response.partition(start)
                left, index = partition.points[0], 0


def settling_time(response: Response, band: Exact, budget: Budget, centre: Exact = ZERO) -> Exact:
    """The time from which |e - centre| < band, for a band > |centre|. May raise UndecidedError."""
    reach = {1: band + centre, -1: band - centre}
    early = response.partition(_ORIGIN)

    def is_inside(start: arb, end: arb | None = None) -> bool:
        is_under = is_below(response, 1, reach[1], start, end, budget)
        return is_under and is_below(response, -1, reach[-1], start, end, budget)

    def envelope(t: arb) -> arb:
        return response.bound(1, t, None, budget).max(response.bound(-1, t, None, budget))

    # Windows are searched from the last to the first. All times from `clear` on are inside.
    start, clear = _ORIGIN, _INFINITY
    last = early.points[-1]
    if last.time is None or is_inside(last.start):
        clear = last.start
    else:
        start = window_before_settling(
            envelope,
            lambda bits: ball(band, bits) - abs(ball(centre, bits)),
            last.start,
            response.time_scale,
        )
    while True:
        partition = early if start <= early.points[-1].end else response.partition(start)
        while not (last := partition.points[-1]).start >= clear:
            if is_inside(last.start):
                clear = last.start
            else:
                partition.extend(budget)
        if (time := _last_entry(response, partition, reach, clear, budget)) is not None:
            return time
        if partition is early:
            return ZERO
        width = (clear - start).max(response.time_scale(start))
        is_long = len(partition.points) > _POINTS_BEFORE_SKIP / 8
        clear = skip(is_inside, start, width / 4, forward=False) if is_long else start
        start = moved(clear, width * (-0.5 if clear < start else -1.5))


def _last_entry(
    response: Response,
    partition: MonotonePartition,
    reach: dict[int, Exact],
    clear: arb,
    budget: Budget,
) -> Exact | None:
    """When the partition last enters the band, or None if it is inside throughout."""
    right = partition.points[-1]
    for point in reversed(partition.points):
        if point.turn == 0:
            continue
        if not point.start >= clear:
            budget.spend(50)
            for direction in (point.turn,) if point.turn else (1, -1):
                edge = reach[1] if direction > 0 else -reach[-1]
                # A point that is at or beyond an edge is followed by one that is inside.
                if compare(point.value, edge, budget.bits) * direction >= 0:
                    return response.crossing(point, right, edge, strict=True).time
        right = point
    return None
