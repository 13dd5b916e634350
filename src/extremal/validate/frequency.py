"""Judges margins, norms and crossovers, and tells other tools' conventions from errors."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from flint import acb, acb_poly, arb, fmpq

from extremal.analysis.frequency.axis import smallest
from extremal.analysis.frequency.metrics import budget_of, response_of
from extremal.errors import UndecidedError
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import ball
from extremal.results.enclosing import enclose
from extremal.validate.plain import plain
from extremal.validate.points import ListedPoint, judge_fields, pair_points, read_points, unmatched
from extremal.validate.reference import Reference
from extremal.validate.tolerance import Tolerance, read_answer
from extremal.validate.values import Value, point, true_value
from extremal.validate.verdicts import AnswerVerdict, Outcome, worst

# Each list of crossovers, with the key of its entries' margin and the metric that picks one.
CROSSOVERS = {
    "gain_crossovers": ("phase_margin", "PhaseMargin"),
    "phase_crossovers": ("gain_margin", "GainMargin"),
}
_LIST_OF = {metric: name for name, (_, metric) in CROSSOVERS.items()}
_HALF_POWER = "10*log(2)/log(10)"  # decibels
_GAIN_BITS = 256
_INFINITE = {"lo": "inf", "hi": "inf"}

_Conversion = tuple[str, Callable[[arb], arb]]
_DECIBELS: list[_Conversion] = [("in decibels", lambda x: 20 * x.log() / arb(10).log())]
_HERTZ: list[_Conversion] = [("in hertz", lambda x: x / (2 * arb.pi()))]
_ANGLES: list[_Conversion] = [
    ("a whole turn more", lambda x: x + 360),
    ("a whole turn less", lambda x: x - 360),
    ("in radians", lambda x: x * arb.pi() / 180),
]
_UNITS = ("in decibels", "in hertz", "in radians")  # which a tool uses for all cases or for none
_CONVERSIONS = {
    **dict.fromkeys(("GainMargin", "gain_margin", "PeakGain"), _DECIBELS),
    **dict.fromkeys(("PhaseMargin", "phase_margin"), _ANGLES),
    **dict.fromkeys(("PeakFrequency", "Bandwidth"), _HERTZ),
}

Stored = Mapping[str, Any]


def judge_metric(name: str, got: Any, reference: Reference, tolerance: Tolerance) -> AnswerVerdict:
    stored = reference.quantities[name]
    verdict = _excused(tolerance.judge(got, stored), _other_truths(name, reference), tolerance)
    answer = read_answer(got)
    if verdict.outcome is not Outcome.WRONG or not isinstance(answer, Value):
        return verdict
    if name in _LIST_OF and answer.is_infinite != true_value(stored).is_infinite:
        outcome = Outcome.MISSED_CROSSOVER if answer.is_infinite else Outcome.SPURIOUS_CROSSOVER
        return replace(verdict, outcome=outcome)
    if name == "PeakFrequency" and answer.is_bounded and _is_at_the_peak(answer, reference):
        note = "doubles can't tell the gain at that frequency from the peak"
        return replace(verdict, ill_conditioned=True, note=note)
    return verdict


def _other_truths(name: str, reference: Reference) -> Iterator[tuple[str, Stored]]:
    """What the metric would be by other tools' definitions, each with a note."""
    record, stored = reference.record, reference.quantities[name]
    yield from _converted(name, stored, reference.digits)
    if name in _LIST_OF:
        key = CROSSOVERS[_LIST_OF[name]][0]
        for crossover in record[_LIST_OF[name]] or ():
            yield "the margin of another crossover", crossover[key]
            for unit, other in _converted(name, crossover[key], reference.digits):
                yield f"the margin of another crossover, {unit}", other
    if name == "PhaseMargin" and record["gain_crossovers"] == []:
        yield "180 degrees where there is no crossover", {"lo": "180", "hi": "180"}
    if name == "PeakGain" and record["stability"] != "stable":
        yield "the H-infinity norm of an unstable system", _INFINITE
    if name == "DelayMargin" and (dt := reference.sample_time) is not None:
        yield (
            "in samples",
            _image(lambda x: x / ball(dt, 4 * reference.digits), stored, reference.digits),
        )
    if name == "StabilityMargin":
        yield from _least_local_minimum(reference)
    is_three_decibels = name == "Bandwidth" and reference.problem["drop"] == "3"
    if is_three_decibels and (other := reference.changed(drop=_HALF_POWER).quantities[name]):
        yield "where the gain has fallen to 1/sqrt(2)", other


def _least_local_minimum(reference: Reference) -> Iterator[tuple[str, Stored]]:
    """python-control's stability margin, which leaves out the ends of the range."""
    if "num" not in reference.problem or (system := reference.open_loop).has_dead_time:
        return
    with suppress(UndecidedError):
        with working_precision(BASE_BITS):
            response = response_of(system, budget_of([[system]], reference.digits, 1))
            minima = [minimum.margin for minimum in response.local_minima()]
            least = enclose(smallest(minima), reference.digits).to_json() if minima else _INFINITE
        yield "the least local minimum, without the ends of the range", least


def _converted(key: str, stored: Stored, digits: int) -> list[tuple[str, Stored]]:
    return [(unit, _image(f, stored, digits)) for unit, f in _CONVERSIONS.get(key, ())]


def _image(function: Callable[[arb], arb], stored: Stored, digits: int) -> Stored:
    """An enclosure of the function's values. That of an infinite value is left as it is."""
    if not true_value(stored).is_bounded:
        return stored
    with working_precision(4 * digits + 64):
        image = function(arb(stored["lo"]).union(arb(stored["hi"])))
        if not image.is_finite():
            return stored
        return {"lo": str(plain(image.lower())), "hi": str(plain(image.upper()))}


def _excused(
    verdict: AnswerVerdict, truths: Iterable[tuple[str, Stored]], tolerance: Tolerance
) -> AnswerVerdict:
    """A wrong value becomes a convention if it is one of the other `truths`."""
    for note, stored in truths if verdict.outcome is Outcome.WRONG else ():
        if (other := tolerance.judge(verdict.got, stored)).outcome is Outcome.PASS:
            in_usual_units = verdict if note.endswith(_UNITS) else None
            return replace(other, outcome=Outcome.CONVENTION, note=note, unconverted=in_usual_units)
    return verdict


def gain(reference: Reference, frequency: Fraction) -> arb:
    """abs(G) at that frequency, which dead time doesn't change."""
    system = reference.open_loop
    with working_precision(_GAIN_BITS):
        s = acb(0, arb(fmpq(*frequency.as_integer_ratio())))
        if system.dt is not None:
            s = (s * ball(system.dt, _GAIN_BITS)).exp()
        num, den = (
            acb_poly([ball(c, _GAIN_BITS) for c in polynomial.coefficients])(s)
            for polynomial in (system.numerator, system.denominator)
        )
        return abs(num) / abs(den)


def _is_at_the_peak(frequency: Value, reference: Reference) -> bool:
    peak = reference.quantities["PeakGain"]
    if peak is None or "num" not in reference.problem:
        return False
    with working_precision(_GAIN_BITS):
        least = arb(peak["lo"]) * (1 - 2.0**-50) if true_value(peak).is_bounded else 2**45
        return not gain(reference, frequency.re.middle) < least


def judge_crossovers(
    name: str, got: Any, reference: Reference, tolerance: Tolerance
) -> list[AnswerVerdict]:
    """First which crossovers are listed, then their frequencies and margins."""
    key, record = CROSSOVERS[name][0], reference.record
    if record[name] is None:
        outcome = Outcome.CONVENTION if reference.is_certified else Outcome.UNDECIDED
        return [AnswerVerdict(outcome, got, None, "there is no list of crossovers").of(name)]
    theirs = read_points(got, ("frequency", key))
    if isinstance(theirs, AnswerVerdict):
        return [theirs.of(name)]
    # An infinite gain margin marks a zero of G, and claims no crossover.
    theirs = [p for p in theirs if not _is_infinite(p.fields.get("gain_margin"))]
    end = record.get("listed_until") if name == "phase_crossovers" else None
    verdicts = _judge_lists(name, theirs, record[name], end, reference.digits, tolerance)
    if any(verdict.outcome.is_failure for verdict in verdicts):
        ((unit, hertz),) = _HERTZ
        scaled = [
            {**entry, "frequency": _image(hertz, entry["frequency"], reference.digits)}
            for entry in record[name]
        ]
        end = end and _image(hertz, end, reference.digits)
        others = _judge_lists(name, theirs, scaled, end, reference.digits, tolerance)
        if all(verdict.outcome.is_right for verdict in others):
            first = replace(others[0], outcome=Outcome.CONVENTION, note=unit)
            return [replace(first, unconverted=worst(verdicts)), *others[1:]]
    return verdicts


def _is_infinite(got: Any) -> bool:
    answer = read_answer(got)
    return isinstance(answer, Value) and answer.is_infinite


def _judge_lists(
    name: str,
    theirs: list[ListedPoint],
    stored: Sequence[Stored],
    end: Stored | None,
    digits: int,
    tolerance: Tolerance,
) -> list[AnswerVerdict]:
    """With dead time the true list is complete only up to `end`, so that it may be left out."""
    truths = [ListedPoint(true_value(entry["frequency"]), entry) for entry in stored]

    def is_before_the_end(p: ListedPoint) -> bool:
        limit = end and true_value(end)
        return not limit or (p.middle < limit.re.lo and tolerance.accepts(p.place, limit) is False)

    required = [p for p in truths if is_before_the_end(ListedPoint(point(p.middle), p.fields))]
    pairs = pair_points(truths, required, theirs, tolerance)
    paired = set(pairs.values())
    missed = [p for p in required if p not in pairs]
    spurious = [p for p in theirs if p not in paired and is_before_the_end(p)]
    outcomes = Outcome.MISSED_CROSSOVER, Outcome.SPURIOUS_CROSSOVER
    verdicts = unmatched(missed, spurious, (len(required), len(theirs)), outcomes)
    key = CROSSOVERS[name][0]

    def judge_margin(got: Any, truth: Stored) -> AnswerVerdict:
        return _excused(tolerance.judge(got, truth), _converted(key, truth, digits), tolerance)

    fields = judge_fields(name, pairs, {"frequency": tolerance.judge, key: judge_margin})
    return [*(verdict.of(name) for verdict in verdicts or [AnswerVerdict(Outcome.PASS)]), *fields]
