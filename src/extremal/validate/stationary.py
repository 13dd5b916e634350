"""Judges a list of stationary points: first which are there, then their times, values and kinds."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

from extremal.validate.points import ListedPoint, judge_fields, pair_points, read_points, unmatched
from extremal.validate.structures import judge_entry, judge_word, largest
from extremal.validate.tolerance import Tolerance
from extremal.validate.values import point, true_value
from extremal.validate.verdicts import AnswerVerdict, Outcome


def judge_stationary(
    got: Any, record: Mapping[str, Any], tolerance: Tolerance
) -> list[AnswerVerdict]:
    if record["stationary"] is None:
        outcome = Outcome.CONVENTION if record["status"] == "certified" else Outcome.UNDECIDED
        return [AnswerVerdict(outcome, got, None, "there is no list of points").of("stationary")]
    theirs = read_points(got, ("time", "value", "kind"))
    if isinstance(theirs, AnswerVerdict):
        return [theirs.of("stationary")]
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
    counts = len(required), len(theirs)
    verdicts = unmatched(missed, spurious, counts, (Outcome.MISSED, Outcome.SPURIOUS))
    if not verdicts and any(reason.startswith("stationary") for reason in record["reasons"]):
        verdicts = [AnswerVerdict(Outcome.UNDECIDED, note="the reference's list may be cut short")]
    elif not verdicts and (extra or len(pairs) < len(truths)):
        verdicts = [AnswerVerdict(Outcome.CONVENTION, note="differs in inflections or end points")]
    scale = largest(entry["value"] for entry in record["stationary"])
    judge_value = partial(judge_entry, tolerance=tolerance, scale=scale)
    judges: dict[str, Any] = {"time": tolerance.judge, "value": judge_value, "kind": judge_word}
    verdicts = [v.of("stationary") for v in verdicts or [AnswerVerdict(Outcome.PASS)]]
    return [*verdicts, *judge_fields("stationary", pairs, judges)]
