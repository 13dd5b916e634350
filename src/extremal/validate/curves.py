"""Judges samples of a response, and the time of an extreme, by the curve itself."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from extremal.errors import UndecidedError
from extremal.validate.points import point_fields
from extremal.validate.reference import Reference
from extremal.validate.structures import as_list, largest
from extremal.validate.tolerance import Tolerance, read_answer
from extremal.validate.values import Value, point, true_value
from extremal.validate.verdicts import AnswerVerdict, Outcome, worst

# Each time, and the value that is attained then.
VALUE_AT = {
    "PeakTime": "Peak",
    "peak.time": "peak.value",
    "maximum.time": "maximum.value",
    "minimum.time": "minimum.value",
}
_SETTLED = Tolerance(Fraction(1, 50), Fraction(0))
_ROUNDING = Fraction(1, 2**50)
_SAME_DOUBLE = Tolerance(_ROUNDING, Fraction(0))
_OFF_SAMPLE = Fraction(1, 100)  # of the sample time
_LATEST = Fraction(2**1024)


def _time(got: Any) -> Fraction | AnswerVerdict:
    time = read_answer(got)
    if isinstance(time, AnswerVerdict):
        return time
    if time.is_interval or not time.is_real or not 0 <= time.re.lo < _LATEST:
        return AnswerVerdict(Outcome.GARBAGE, got, None, "not a finite time from 0 on")
    return time.re.lo


def samples_of(got: Any, asked: Sequence[Fraction]) -> list[tuple[Fraction, Any]] | AnswerVerdict:
    """Values at the times asked for, or points with times of their own."""
    points = [point_fields(entry) for entry in as_list(got)]
    if not any("value" in fields for fields in points):
        if len(points) != len(asked):
            outcome = Outcome.MISSING if len(points) < len(asked) else Outcome.GARBAGE
            return AnswerVerdict(outcome, got, None, f"{len(points)} values for {len(asked)} times")
        return list(zip(asked, as_list(got), strict=True))
    samples = []
    for fields in points:
        time = _time(fields.get("time"))
        if isinstance(time, AnswerVerdict):
            return time.at("a time")
        samples.append((time, fields.get("value")))
    return samples


def judge_response(
    got: Any, asked: Sequence[Fraction], reference: Reference, tolerance: Tolerance
) -> AnswerVerdict:
    """Errors are measured against the largest sample: a curve passes through zero."""
    samples = samples_of(got, asked)
    if isinstance(samples, AnswerVerdict):
        return samples
    try:
        truths = reference.response(time for time, _ in samples)
    except UndecidedError as error:
        return AnswerVerdict(Outcome.UNDECIDED, note=str(error))
    scale = largest(truths)
    has_dead_time = not reference.problem.keys().isdisjoint({"delay", "loop_delay"})

    def judge_sample(time: Fraction, value: Any, truth: dict[str, str]) -> AnswerVerdict:
        verdict = tolerance.judge(value, truth, scale)
        if verdict.outcome is Outcome.WRONG and has_dead_time:
            sides = reference.response(time * (1 + k * _ROUNDING) for k in (-1, 1))
            if any(tolerance.judge(value, side, scale).outcome is Outcome.PASS for side in sides):
                note = "right for a time one rounding away, as on the other side of a jump"
                verdict = AnswerVerdict(Outcome.CONVENTION, value, truth, note)
        return verdict.at(f"t = {float(time):.6g}")

    return worst(judge_sample(*at, truth) for at, truth in zip(samples, truths, strict=True))


def excuse_time(verdict: AnswerVerdict, name: str, reference: Reference) -> AnswerVerdict:
    """Looks again at a time that failed, by the value that the curve has then."""
    truth = true_value(reference.quantities[name])
    extreme = true_value(reference.quantities[VALUE_AT[name]])
    answer, time = read_answer(verdict.got), _time(verdict.got)
    if isinstance(answer, Value) and answer.is_infinite and truth.is_bounded:
        return replace(verdict, outcome=Outcome.MISSED, note="the extreme is attained")
    if isinstance(time, AnswerVerdict) or not extreme.is_bounded:
        return verdict
    if (count := reference.in_samples(time)) and abs(count - round(count)) > _OFF_SAMPLE:
        return replace(verdict, note="not the time of a sample")
    try:
        there = true_value(reference.response([time])[0])
    except UndecidedError:
        return verdict
    if name in ("PeakTime", "peak.time"):
        there, extreme = Value(there.size), Value(extreme.size)
    peak = true_value(reference.quantities["Peak" if reference.task == "step" else "peak.value"])
    scale = (peak if peak.is_bounded else extreme).size
    there = point(there.re.middle)
    if truth.is_infinite and _SETTLED.accepts(there, extreme, scale):
        note = "the extreme is only approached; by then the curve is within 2% of it"
        return replace(verdict, outcome=Outcome.CONVENTION, note=note)
    if truth.is_infinite:
        return replace(verdict, outcome=Outcome.SPURIOUS, note="the extreme is only approached")
    if _SAME_DOUBLE.accepts(there, extreme, scale):
        note = "doubles can't tell the value at that time from the extreme"
        return replace(verdict, ill_conditioned=True, note=note)
    return verdict
