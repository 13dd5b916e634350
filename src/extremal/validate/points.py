"""Matches the points that a tool lists, at times or at frequencies, with the true ones."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from extremal.validate.tolerance import Tolerance
from extremal.validate.values import Value, is_number

_NEAR = Fraction(1, 4)  # further than this share of its place from a true point, it is another one


@dataclass(frozen=True, eq=False)
class ListedPoint:
    place: Value
    fields: Mapping[str, Any]

    @property
    def middle(self) -> Fraction:
        return self.place.re.middle


def point_fields(entry: Any, keys: Sequence[str] = ("time", "value", "kind")) -> Mapping[str, Any]:
    """A point is an object with those keys, a list of their values, or the first one's value."""
    if isinstance(entry, list):
        return dict(zip(keys, entry, strict=False))
    return entry if isinstance(entry, Mapping) and not is_number(entry) else {keys[0]: entry}


def pair_points(
    truths: Sequence[ListedPoint],
    required: Sequence[ListedPoint],
    theirs: Sequence[ListedPoint],
    tolerance: Tolerance,
) -> dict[ListedPoint, ListedPoint]:
    """Which of their points stands for each true one."""

    def matches(true: ListedPoint, mine: ListedPoint) -> bool:
        return tolerance.accepts(mine.place, true.place) is not False

    if len(truths) == len(theirs) and all(map(matches, truths, theirs)):
        return dict(zip(truths, theirs, strict=True))
    pairs: dict[ListedPoint, ListedPoint] = {}
    for wanted in (required, truths):
        taken, index = set(pairs.values()), 0
        free = [mine for mine in theirs if mine not in taken]
        for true in (true for true in wanted if true not in pairs):
            while (
                index < len(free)
                and free[index].middle < true.middle
                and not matches(true, free[index])
            ):
                index += 1
            if index < len(free) and matches(true, free[index]):
                pairs[true] = free[index]
                index += 1
    taken, places = set(pairs.values()), [true.middle for true in truths]
    offers = []
    for mine in (mine for mine in theirs if truths and mine not in taken):
        index = bisect(places, mine.middle)
        true = min(truths[max(index - 1, 0) : index + 1], key=lambda p: abs(p.middle - mine.middle))
        offers.append((abs(true.middle - mine.middle), true, mine))
    for gap, true, mine in sorted(offers, key=lambda offer: offer[0]):
        if gap <= _NEAR * true.middle:
            pairs.setdefault(true, mine)
    return pairs
