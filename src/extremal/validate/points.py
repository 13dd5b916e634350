"""Matches the points that a tool lists, at times or at frequencies, with the true ones."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from extremal.validate.structures import as_list
from extremal.validate.tolerance import Tolerance, read_answer, without_extras
from extremal.validate.values import Value, is_number
from extremal.validate.verdicts import AnswerVerdict, Outcome, worst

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


def read_points(got: Any, keys: Sequence[str]) -> list[ListedPoint] | AnswerVerdict:
    """In order of their places, or the verdict on a place that is no number."""
    points = []
    for fields in (point_fields(entry, keys) for entry in as_list(got)):
        place = read_answer(fields.get(keys[0]))
        if isinstance(place, AnswerVerdict):
            return place.at(f"a {keys[0]}")
        points.append(ListedPoint(place, fields))
    return sorted(points, key=lambda p: p.middle)


def unmatched(
    missed: Sequence[ListedPoint],
    spurious: Sequence[ListedPoint],
    counts: tuple[int, int],
    outcomes: tuple[Outcome, Outcome],
) -> list[AnswerVerdict]:
    """The verdicts on points that are left over. `counts` are those of the two whole lists."""
    verdicts = []
    if missed:
        note = f"{len(missed)} of {counts[0]} missed; the first is shown"
        verdicts.append(AnswerVerdict(outcomes[0], None, without_extras(missed[0].fields), note))
    if spurious:
        note = f"{len(spurious)} of {counts[1]} don't exist; the first is shown"
        verdicts.append(AnswerVerdict(outcomes[1], dict(spurious[0].fields), None, note))
    return verdicts


def judge_fields(
    name: str,
    pairs: Mapping[ListedPoint, ListedPoint],
    judges: Mapping[str, Callable[[Any, Any], AnswerVerdict]],
) -> Iterator[AnswerVerdict]:
    """The worst verdict on each field that the tool gives."""
    for key, judge in judges.items():
        given = [(mine.fields, true.fields) for true, mine in pairs.items() if key in mine.fields]
        if given:
            yield worst(judge(mine[key], true[key]) for mine, true in given).of(f"{name}.{key}")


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
