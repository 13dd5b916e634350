"""Judges a list of stationary points: first which are there, then their times, values and kinds."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from extremal.validate.structures import as_list, judge_entry, judge_word, largest
from extremal.validate.tolerance import Tolerance, read_answer, without_extras
from extremal.validate.values import Value, is_number, point, true_value
from extremal.validate.verdicts import AnswerVerdict, Outcome, worst

_NEAR = Fraction(1, 4)  # further than this share of its time from a true point, it is another one


@dataclass(frozen=True, eq=False)
class _Point:
    time: Value
    fields: Mapping[str, Any]

    @property
    def when(self) -> Fraction:
        return self.time.re.middle


def point_fields(entry: Any) -> Mapping[str, Any]:
    """A point is a time, [time, value, kind] or an object with those keys."""
    if isinstance(entry, list):
        return dict(zip(("time", "value", "kind"), entry, strict=False))
    return entry if isinstance(entry, Mapping) and not is_number(entry) else {"time": entry}


def judge_stationary(
    got: Any, record: Mapping[str, Any], tolerance: Tolerance
) -> list[AnswerVerdict]:
    if record["stationary"] is None:
        outcome = Outcome.CONVENTION if record["status"] == "certified" else Outcome.UNDECIDED
        return [AnswerVerdict(outcome, got, None, "there is no list of points").of("stationary")]
    theirs = []
    for fields in map(point_fields, as_list(got)):
        time = read_answer(fields.get("time"))
        if isinstance(time, AnswerVerdict):
            return [time.at("a time").of("stationary")]
        theirs.append(_Point(time, fields))
    theirs.sort(key=lambda p: p.when)
    horizon = true_value(record["complete_until"])
    truths = [_Point(true_value(entry["time"]), entry) for entry in record["stationary"]]
    truths = [p for p in truths if p.fields["kind"] != "undecided" and p.when <= horizon.re.hi]

    def is_at_an_end(p: _Point) -> bool:
        time = point(p.when)
        return any(tolerance.accepts(time, end) is not False for end in (point(0), horizon))

    # Tools differ on whether an inflection, or a point at either end, is to be listed.
    required = [p for p in truths if p.fields["kind"] != "inflection" and not is_at_an_end(p)]
    pairs = _pair(truths, required, theirs, tolerance)
    paired = set(pairs.values())
    missed = [p for p in required if p not in pairs]
    extra = [p for p in theirs if p not in paired and p.when <= horizon.re.lo]
    spurious = [p for p in extra if not is_at_an_end(p)]
    verdicts = []
    if missed:
        note = f"{len(missed)} of {len(required)} missed; the first is shown"
        verdicts.append(AnswerVerdict(Outcome.MISSED, None, without_extras(missed[0].fields), note))
    if spurious:
        note = f"x' is not 0 at {len(spurious)} of {len(theirs)} times; the first is shown"
        verdicts.append(AnswerVerdict(Outcome.SPURIOUS, spurious[0].fields["time"], None, note))
    if not verdicts and any(reason.startswith("stationary") for reason in record["reasons"]):
        verdicts.append(
            AnswerVerdict(Outcome.UNDECIDED, note="the reference's list may be cut short")
        )
    elif not verdicts and (extra or len(pairs) < len(truths)):
        verdicts.append(
            AnswerVerdict(Outcome.CONVENTION, note="differs in inflections or end points")
        )
    verdicts = [v.of("stationary") for v in verdicts or [AnswerVerdict(Outcome.PASS)]]
    return verdicts + _judge_pairs(pairs, record, tolerance)


def _pair(
    truths: Sequence[_Point],
    required: Sequence[_Point],
    theirs: Sequence[_Point],
    tolerance: Tolerance,
) -> dict[_Point, _Point]:
    """Which of their points stands for each true one."""

    def matches(true: _Point, mine: _Point) -> bool:
        return tolerance.accepts(mine.time, true.time) is not False

    if len(truths) == len(theirs) and all(map(matches, truths, theirs)):
        return dict(zip(truths, theirs, strict=True))
    pairs: dict[_Point, _Point] = {}
    for wanted in (required, truths):
        taken, index = set(pairs.values()), 0
        free = [mine for mine in theirs if mine not in taken]
        for true in (true for true in wanted if true not in pairs):
            while (
                index < len(free)
                and free[index].when < true.when
                and not matches(true, free[index])
            ):
                index += 1
            if index < len(free) and matches(true, free[index]):
                pairs[true] = free[index]
                index += 1
    taken, times = set(pairs.values()), [true.when for true in truths]
    offers = []
    for mine in (mine for mine in theirs if truths and mine not in taken):
        index = bisect(times, mine.when)
        true = min(truths[max(index - 1, 0) : index + 1], key=lambda p: abs(p.when - mine.when))
        offers.append((abs(true.when - mine.when), true, mine))
    for gap, true, mine in sorted(offers, key=lambda offer: offer[0]):
        if gap <= _NEAR * true.when:
            pairs.setdefault(true, mine)
    return pairs


def _judge_pairs(
    pairs: Mapping[_Point, _Point], record: Mapping[str, Any], tolerance: Tolerance
) -> list[AnswerVerdict]:
    scale = largest(entry["value"] for entry in record["stationary"])
    judges = {
        "time": tolerance.judge,
        "value": lambda got, stored: judge_entry(got, stored, tolerance, scale),
        "kind": judge_word,
    }
    verdicts = []
    for name, judge in judges.items():
        found = [
            judge(mine.fields[name], true.fields[name])
            for true, mine in pairs.items()
            if name in mine.fields
        ]
        if found:
            verdicts.append(worst(found).of(f"stationary.{name}"))
    return verdicts
