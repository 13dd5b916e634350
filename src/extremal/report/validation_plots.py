"""Small pictures of a validation, as coordinates for the page's SVG. Floats only draw here."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Any

from extremal.errors import UndecidedError
from extremal.validate.cases import PosedCase
from extremal.validate.curves import VALUE_AT, samples_of
from extremal.validate.frequency import CROSSOVERS, gain
from extremal.validate.names import WITH_RESPONSE
from extremal.validate.points import point_fields
from extremal.validate.reference import Reference
from extremal.validate.structures import as_list
from extremal.validate.tolerance import read_answer
from extremal.validate.validation import CaseResult, Validation
from extremal.validate.values import Value
from extremal.validate.verdicts import WHOLE_CASE, AnswerVerdict

LEFT, RIGHT, TOP, BOTTOM = 80, 540, 26, 192
_POINTS = 400
_LARGEST = 1e150
_MOST_DIGITS = 17
_TIMES = {*VALUE_AT, "SettlingTime"}
_FREQUENCIES = (*CROSSOVERS, "PeakFrequency", "Bandwidth")
_LEVELS = {*VALUE_AT.values(), "SettlingMin", "SettlingMax", "SteadyStateValue"}

Point = tuple[float, float]


@dataclass
class Picture:
    """A mark belongs to a side: "true" or "got"."""

    title: str
    x_label: str
    y_label: str
    curve: list[Point] = field(default_factory=list)
    lines: list[tuple[str, Point, Point]] = field(default_factory=list)
    dots: list[tuple[str, Point]] = field(default_factory=list)

    def on_page(self) -> dict[str, Any]:
        ends = [end for _, *both in self.lines for end in both]
        xs, ys = zip(*self.curve, *ends, *(dot for _, dot in self.dots), strict=True)
        (x0, x1), (y0, y1) = _range(xs, 0 if self.curve else 0.1), _range(ys, 0.06)

        def place(point: Point) -> Point:
            across, up = (point[0] - x0) / (x1 - x0), (point[1] - y0) / (y1 - y0)
            return round(LEFT + across * (RIGHT - LEFT), 1), round(BOTTOM - up * (BOTTOM - TOP), 1)

        return {
            "title": self.title,
            "x_label": self.x_label,
            "y_label": self.y_label,
            "curve": " ".join("{},{}".format(*place(point)) for point in self.curve),
            "lines": [(side, *place(a), *place(b)) for side, a, b in self.lines],
            "dots": [(side, *place(dot)) for side, dot in self.dots],
            "x_ticks": [(place((x, y0))[0], text) for x, text in _ticks(x0, x1)],
            "y_ticks": [(place((x0, y))[1], text) for y, text in _ticks(y0, y1)],
        }


def _range(values: Sequence[float], margin: float) -> Point:
    low, high = min(values), max(values)
    size = max(abs(low), abs(high))
    if high - low <= max(size * 1e-6, 1 / _LARGEST):
        return low - max(size * 1e-3, 1e-9), high + max(size * 1e-3, 1e-9)
    return low - margin * (high - low), high + margin * (high - low)


def _ticks(low: float, high: float) -> list[tuple[float, str]]:
    unit = 10.0 ** math.floor(math.log10((high - low) / 5))
    step = next(unit * k for k in (1, 2, 5, 10) if (high - low) / (unit * k) <= 6)
    multiples = range(math.ceil(low / step), math.floor(high / step) + 1)
    return [(k * step, f"{k * step:.8g}") for k in multiples]


def _complex(given: Any) -> complex | None:
    value = read_answer(given)
    if not isinstance(value, Value) or value.size.hi > _LARGEST:
        return None
    return complex(value.re.middle, value.im.middle)


def _real(given: Any) -> float | None:
    number = _complex(given)
    return None if number is None else number.real


def _curve(posed: PosedCase, times: Sequence[float]) -> list[Point]:
    """It stops short at a time that is out of reach."""
    points = []
    with suppress(UndecidedError):
        for t in times:
            if (y := _real(*posed.reference.response([Fraction(t)], digits=8))) is not None:
                points.append((t, y))
    return points


def _whole_curve(posed: PosedCase, end: float) -> list[Point]:
    """In discrete time, stairs from each sample to the next, if they are few enough to see."""
    count = posed.reference.in_samples(Fraction(end))
    if count is None or count > _POINTS:
        return _curve(posed, [end * k / _POINTS for k in range(_POINTS + 1)])
    samples = _curve(posed, [float(k * Fraction(end) / count) for k in range(math.ceil(count) + 1)])
    return [corner for (t, y), (after, _) in pairwise(samples) for corner in ((t, y), (after, y))]


def _start_of_rise(curve: Sequence[Point], final: float) -> float:
    return next((t for t, y in curve if y / final >= 0.1), 0)


def picture(judged: CaseResult, verdict: AnswerVerdict) -> dict[str, Any] | None:
    """The true curve, or the true poles, with the answer marked."""
    if judged.posed is None or judged.case.task not in (*WITH_RESPONSE, "residue", "frequency"):
        return None
    if judged.case.task == "frequency":
        drawn = _gain_picture(judged.posed.reference, judged.answers, verdict)
    elif judged.case.task == "residue":
        sides = {"true": judged.posed.reference.record["p"], "got": judged.answers.get("p")}
        poles = [(side, _complex(p)) for side, given in sides.items() for p in as_list(given)]
        dots = [(side, (z.real, z.imag)) for side, z in poles if z is not None]
        drawn = Picture("The poles", "real part", "imaginary part", dots=dots)
    else:
        drawn = _response_picture(judged.posed, judged.answers, verdict)
    return drawn.on_page() if drawn.curve or drawn.dots else None


def _gain_picture(reference: Reference, answers: dict[str, Any], verdict: AnswerVerdict) -> Picture:
    """The gain around every frequency of the result, with those at issue marked."""
    name = verdict.quantity.partition(".")[0]
    drawn = Picture(f"The gain, and {name}", "log10 of the frequency", "decibels")
    if "num" not in reference.problem:
        return drawn

    def logarithms(quantities: dict[str, Any], names: Sequence[str]) -> list[float]:
        entries = (entry for key in names for entry in as_list(quantities.get(key)))
        found = (_real(point_fields(entry, ["frequency"]).get("frequency")) for entry in entries)
        return [math.log10(w) for w in found if w and w > 0]

    def points(places: Iterable[float]) -> list[Point]:
        gains = ((x, float(gain(reference, Fraction(10**x)))) for x in places)
        return [(x, 20 * math.log10(y)) for x, y in gains if 0 < y < math.inf]

    shown = [key for key in _FREQUENCIES if name in (key, *CROSSOVERS.get(key, ()))]
    marks = {"true": logarithms(reference.quantities, shown), "got": logarithms(answers, shown)}
    places = logarithms(reference.quantities, _FREQUENCIES) + marks["got"] or [0]
    low, high = min(places) - 1, max(places) + 1
    drawn.curve = points(low + (high - low) * k / _POINTS for k in range(_POINTS + 1))
    drawn.dots = [(side, dot) for side in marks for dot in points(marks[side][:_POINTS])]
    return drawn


def _response_picture(posed: PosedCase, answers: dict[str, Any], verdict: AnswerVerdict) -> Picture:
    name, truths = verdict.quantity, posed.reference.quantities
    what, symbol = ("step response", "y") if posed.case.task == "step" else ("transient", "x")
    title = f"The {what}" + f", and {name}" * (name not in ("response", WHOLE_CASE))
    drawn = Picture(title, "t", f"{symbol}(t)", dots=_dots(posed, answers, name))
    sides = {"true": _real(verdict.expected), "got": _real(verdict.got)}
    marks = {side: x for side, x in sides.items() if x is not None}
    times = [t for _, (t, _) in drawn.dots] + [x for x in marks.values() if name in _TIMES]
    times += [_real(truths.get(key)) or 0 for key in _TIMES]
    end = 1.2 * max(times) or _real(str(max(posed.times))) or 1.0
    final = _real(truths.get("SteadyStateValue"))
    if name == "RiseTime" and final:  # the rise may be a sliver of the whole response
        start = _start_of_rise(_whole_curve(posed, end), final)
        end = min(end, 2 * (start + max([0, *marks.values()]))) or end
    drawn.curve = _whole_curve(posed, end)
    heights = [y for _, y in drawn.curve] or [0]
    for side, x in marks.items():
        if name in _TIMES:
            drawn.lines.append((side, (x, min(heights)), (x, max(heights))))
        elif name in _LEVELS:
            is_below = name in ("Peak", "peak.value") and -min(heights) > max(heights)
            level = -x if is_below else x
            drawn.lines.append((side, (0, level), (end, level)))
        elif final and name in ("Overshoot", "Undershoot"):
            level = final * (1 + x / 100 if name == "Overshoot" else -x / 100)
            drawn.lines.append((side, (0, level), (end, level)))
        elif final and name == "RiseTime":
            start = _start_of_rise(drawn.curve, final)
            level = final * (0.5 if side == "true" else 0.45)
            drawn.lines.append((side, (start, level), (start + x, level)))
    return drawn


def _dots(posed: PosedCase, answers: dict[str, Any], name: str) -> list[tuple[str, Point]]:
    dots = []
    if name.startswith("stationary"):
        sides = {"true": posed.reference.record["stationary"], "got": answers.get("stationary")}
        for side, points in sides.items():
            times = [_real(point_fields(entry).get("time")) for entry in as_list(points)[:_POINTS]]
            on_curve = _curve(posed, [t for t in times if t is not None and t >= 0])
            dots += [(side, dot) for dot in on_curve]
    elif name == "response":
        samples = samples_of(answers.get(name), posed.times)
        for time, value in [] if isinstance(samples, AnswerVerdict) else samples[:_POINTS]:
            if (y := _real(value)) is not None and time < _LARGEST:
                dots.append(("got", (float(time), y)))
    return dots


def histogram(validation: Validation) -> list[dict[str, Any]]:
    """How many answers have each number of correct digits; none if no answer has digits."""
    counts = Counter(
        (int(min(verdict.digits, _MOST_DIGITS)), verdict.outcome.is_failure)
        for _, verdict in validation.pairs()
        if verdict.digits is not None and not verdict.within_atol
    )
    if not counts:
        return []
    most = max(counts[k, False] + counts[k, True] for k in range(_MOST_DIGITS + 1))
    return [
        {
            "label": f"{k}+" if k == _MOST_DIGITS else str(k),
            "right": counts[k, False],
            "wrong": counts[k, True],
            "unit": 150 / most,
        }
        for k in range(_MOST_DIGITS + 1)
    ]
