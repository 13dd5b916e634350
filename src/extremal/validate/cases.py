"""The problems that an implementation is given, and the form in which it receives them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from extremal.errors import InputError
from extremal.notation.reading import read_complex, read_real
from extremal.notation.writing import exact_text
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import Exact, is_zero
from extremal.reference import solve
from extremal.reference.condition import condition_of
from extremal.results.enclosing import enclose
from extremal.systems.transient import read_transient
from extremal.validate.reference import Reference
from extremal.validate.values import true_value

FORMAT = 1
UNKNOWN = "?"  # an initial value that a design leaves to be solved for
INPUTS = ("num", "den", "roots", "initial")
_DEFAULTS = {
    "settling_threshold": "0.02",
    "rise_limits": ["0.1", "0.9"],
    "convention": "python-control",
}
_SAMPLES = 9
_TIME_DIGITS = 1000  # of an irrational time

Start = Literal["initial", "num"]


@dataclass(frozen=True)
class Case:
    """One problem. `problem` has its task and its exact input, as text."""

    id: str
    problem: Mapping[str, Any] = field(repr=False)
    flags: tuple[str, ...] = ()
    stored: Mapping[str, Any] | None = field(default=None, repr=False)

    @property
    def task(self) -> str:
        return str(self.problem["task"])

    @cached_property
    def condition(self) -> Mapping[str, Any]:
        """The condition estimates, by the path of each quantity."""
        record = self.stored or solve(self.problem)
        return dict(record["condition"]) if "condition" in record else condition_of(record)

    @property
    def brief_problem(self) -> dict[str, Any]:
        """Without what goes without saying."""
        given = {key: x for key, x in self.problem.items() if key != "digits"}
        return {key: x for key, x in given.items() if x != _DEFAULTS.get(key)}


class PosedCase:
    """A case as an implementation is asked it, and the reference for what it is to work on.

    Transients and conditions are posed by `den` and by `start`, however they were written;
    `start=None` leaves them as written. InputError if `binary64` and doubles can't hold them.
    """

    def __init__(
        self, case: Case, binary64: bool, start: Start | None = "initial", effort: float = 1
    ) -> None:
        self.case = case
        with working_precision(BASE_BITS):
            self._exact = _posed(case.problem, start)
            self._doubles = _each_number(self._exact, _double)
            rounded = _each_number(self._exact, _rounded) if binary64 else self._exact
        self.is_rounded = rounded != self._exact
        if self.is_rounded:
            rounded.pop("digits", None)
            record = solve(rounded, effort=effort)  # refuses what rounding has spoilt
            self.reference = Reference(rounded, record, effort)
        else:
            self.reference = Reference(case.problem, case.stored, effort)

    @cached_property
    def times(self) -> list[Fraction]:
        """The problem's own `at`; else evenly spaced doubles over a few slow time constants."""
        if own := self.reference.problem.get("at"):
            return [enclose(read_real(text), _TIME_DIGITS).to_fraction() for text in own]
        sizes = [abs(c or 0.0) for c in reversed(self._doubles.get("den", ()))]
        while sizes and not sizes[0]:
            del sizes[0]
        slowest = [
            (math.log2(size) - math.log2(sizes[0])) / power
            for power, size in enumerate(sizes)
            if power and size
        ]
        exponent = max(-1000, min(1000, round(max(slowest, default=0)) - 1))
        return [k * Fraction(2) ** exponent for k in range(_SAMPLES)]

    @cached_property
    def request(self) -> dict[str, Any]:
        """The protocol's line."""
        task = self.case.task
        exact = {key: self._exact[key] for key in INPUTS if key in self._exact}
        doubles = {key: self._doubles[key] for key in exact}
        if task == "step":
            threshold = exact["settling_threshold"] = self._exact["settling_threshold"]
            limits = exact["rise_limits"] = self._exact["rise_limits"]
            doubles["settling_threshold"] = _double(threshold)
            doubles["rise_limits"] = [_double(limit) for limit in limits]
        if task == "transient":
            exact["until"] = until = self._exact.get("until") or self._horizon()
            doubles["until"] = until and _double(until)
        if task in ("step", "transient"):
            exact["at"] = self._exact.get("at") or [str(time) for time in self.times]
            doubles["at"] = [_double(time) for time in exact["at"]]
        return {"format": FORMAT, "id": self.case.id, "task": task, **doubles, "exact": exact}

    def _horizon(self) -> str | None:
        complete = self.reference.record.get("complete_until")
        if complete is None or not true_value(complete).is_bounded:
            return None
        return str(complete["lo"])


def _posed(problem: Mapping[str, Any], start: Start | None) -> dict[str, Any]:
    posed = {key: value for key, value in problem.items() if value is not None}
    if start is None or problem["task"] not in ("transient", "conditions"):
        return posed
    if "den" in posed and start in posed:
        return posed
    read = read_transient(**{key: posed.pop(key, None) for key in INPUTS})
    top, bottom = read.numerator, read.denominator
    order = bottom.degree
    values = [top[order - 1 - k] for k in range(order)]
    if start == "initial":  # the series of X in 1/s
        for k in range(order):
            for i in range(k):
                values[k] = values[k] - bottom[order - k + i] * values[i]
            values[k] = values[k] / bottom.leading
    posed["den"] = [exact_text(c) for c in reversed(bottom.coefficients)]
    return posed | {start: [exact_text(value) for value in values]}


def _each_number(problem: Mapping[str, Any], convert: Any) -> dict[str, Any]:
    converted = dict(problem)
    for key in (*INPUTS, "at"):
        if key in problem:
            converted[key] = [convert(text, key == "roots") for text in problem[key]]
    if "until" in problem:
        converted["until"] = convert(problem["until"], False)
    return converted


def _nearest(x: Exact) -> float | None:
    value = float(enclose(x, 40))
    return value if math.isfinite(value) and (value or is_zero(x)) else None


def _double(text: str, is_complex: bool = False) -> Any:
    """None for an unknown, and for a number outside the range of doubles."""
    if text == UNKNOWN:
        return None
    number = read_complex(text)
    if is_complex:
        return {"re": _nearest(number.real), "im": _nearest(number.imag)}
    return _nearest(number.real)


def _rounded(text: str, _: bool) -> str:
    """The nearest double as exact text; the same text if that is what it means."""
    if text == UNKNOWN:
        return text
    number = read_complex(text)
    re, im = _nearest(number.real), _nearest(number.imag)
    if re is None or im is None:
        raise InputError("its input is outside the range of doubles")
    if is_zero(number.real - read_real(re)) and is_zero(number.imag - read_real(im)):
        return text
    return f"{Fraction(re)}+({Fraction(im)})*j" if im else str(Fraction(re))
