"""Judges a list of stationary points: first which are there, then their times, values and kinds."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from extremal.validate.points import ListedPoint, pair_points, point_fields
from extremal.validate.structures import as_list, judge_entry, judge_word, largest
from extremal.validate.tolerance import Tolerance, read_answer, without_extras
from extremal.validate.values import point, true_value
from extremal.validate.verdicts import AnswerVerdict, Outcome, worst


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
        theirs.append(ListedPoint(time, fields))
    theirs.sort(key=lambda p: p.middle)
    horizon = true_value(record["complete_until"])
    truths = [ListedPoint(true_value(entry["time"]), entry) for entry in record["stationary"]]
    truths = [p for p in truths if p.fields["kind"] != "undecided" and p.middle <= horizon.re.hi]

    def is_at_an_end(p: ListedPoint) -> bool:
        time = point(p.middle)
        return any(tolerance.accepts(time, end) is not False for end in (point(0), horizon))

    # Tools differ on whether an inflection, or a point at either end, is to be listed.
    required = [p for p in truths if p.fields["kind"] != "inflection" and not is_at_an_end(p)]
    pairs = pair_points(truths, required, theirs, tolerance)
    paired = set(pairs.values())
    missed = [p for p in required if p not in pairs]
    extra = [p for p in theirs if p not in paired and p.middle <= horizon.re.lo]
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


def _judge_pairs(
    pairs: Mapping[ListedPoint, ListedPoint], record: Mapping[str, Any], tolerance: Tolerance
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
