"""The problems that an implementation is given, and the form in which it receives them."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from extremal.errors import InputError
from extremal.notation.reading import read_complex, read_real
from extremal.notation.writing import exact_text
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import Exact, is_zero
from extremal.readers.system import read_system
from extremal.readers.transient import read_described_transient
from extremal.reference import solve
from extremal.reference.condition import condition_of
from extremal.results.enclosing import enclose
from extremal.tasks.inputs import DATA, TIMEBASE
from extremal.tasks.table import task_of
from extremal.validate.names import WITH_RESPONSE
from extremal.validate.reference import Reference
from extremal.validate.values import true_value

FORMAT = 1
UNKNOWN = "?"  # an initial value that a design leaves to be solved for
# The numbers that a double-precision tool is judged on as it received them. Thresholds, sample
# times and delays count as definitions, and stay exact.
_COEFFICIENTS = tuple(key for key in DATA if key not in TIMEBASE)
_DEFAULTS = {
    "settling_threshold": "0.02",
    "rise_limits": ["0.1", "0.9"],
    "convention": "python-control",
    "drop": "3",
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

    @property
    def kind(self) -> str:
        """The task, or its variant such as `step-discrete`, which a request names instead."""
        return task_of(self.problem).name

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
            rounded = _rounded_problem(self._exact) if binary64 else self._exact
        self.is_rounded = rounded != self._exact
        if self.is_rounded:
            rounded.pop("digits", None)
            record = solve(rounded, effort=effort)  # refuses what rounding has spoilt
            self.reference = Reference(rounded, record, effort)
        else:
            self.reference = Reference(case.problem, case.stored, effort)

    @cached_property
    def times(self) -> list[Fraction]:
        """Its own `at`; else the first samples, or even steps over a few time constants."""
        if own := self.reference.problem.get("at"):
            return [enclose(read_real(text), _TIME_DIGITS).to_fraction() for text in own]
        if (dt := self.reference.sample_time) is not None:
            return [enclose(dt * k, _TIME_DIGITS).to_fraction() for k in range(_SAMPLES)]
        sizes = [abs(c or 0.0) for c in reversed(_doubles(self._exact.get("den", [])))]
        while sizes and not sizes[0]:
            del sizes[0]
        slowest = [
            (math.log2(size) - math.log2(sizes[0])) / power
            for power, size in enumerate(sizes)
            if power and size
        ]
        exponent = max(-1000, min(1000, round(max(slowest, default=0)) - 1))
        if delay := _doubles(self._exact.get("delay")):  # nothing happens before it has passed
            exponent = max(exponent, round(math.log2(delay)) - 1)
        return [k * Fraction(2) ** exponent for k in range(_SAMPLES)]

    @property
    def has_request(self) -> bool:
        """A request has no form for matrices, a nested model, channels or a return path."""
        return self._exact.keys().isdisjoint({"ss_a", "system", "channels", "loop_num"})

    @cached_property
    def request(self) -> dict[str, Any]:
        """The protocol's line."""
        task, given = self.case.task, self._exact
        exact = {key: given[key] for key in (*_COEFFICIENTS, *TIMEBASE) if key in given}
        if "controller" in given:
            dt = given.get("dt") or given.get("zoh")
            controller = read_system(given["controller"], dt=dt).describe()
            exact |= {f"controller_{key}": controller[key] for key in ("num", "den")}
        exact |= {key: given[key] for key in _DEFAULTS if key in given and key != "convention"}
        if task in ("transient", "frequency") or "until" in given:
            exact["until"] = given.get("until") or self._horizon()
        if task in WITH_RESPONSE:
            exact["at"] = given.get("at") or [str(time) for time in self.times]
        doubles = {key: _doubles(text, key == "roots") for key, text in exact.items()}
        return {
            "format": FORMAT,
            "id": self.case.id,
            "task": self.case.kind,
            **doubles,
            "exact": exact,
        }

    def _horizon(self) -> str | None:
        """How far the reference's list of points is complete, if that has an end."""
        record = self.reference.record
        end = record.get("complete_until") or record.get("listed_until")
        return str(end["lo"]) if end and true_value(end).is_bounded else None


def _posed(problem: Mapping[str, Any], start: Start | None) -> dict[str, Any]:
    posed = {key: value for key, value in problem.items() if value is not None}
    if start is None or problem["task"] not in ("transient", "conditions"):
        return posed
    if "den" in posed and start in posed and "zoh" not in posed:
        return posed
    if posed.keys().isdisjoint({"initial", "num", "system"}):  # conditions of `den` alone
        return posed
    read = read_described_transient(posed)
    posed = {key: x for key, x in posed.items() if key not in (*DATA, "system")}
    top, bottom = read.numerator, read.denominator
    if read.dt is not None:  # X(z) is z times the series whose terms are the initial values
        posed["dt"], start = exact_text(read.dt), "initial"
        top, bottom = (
            (top.times_power(-1), bottom) if is_zero(top[0]) else (top, bottom.times_power(1))
        )
    order = bottom.degree
    values = [top[order - 1 - k] for k in range(order)]
    if start == "initial":  # the series of X in 1/s
        for k in range(order):
            for i in range(k):
                values[k] = values[k] - bottom[order - k + i] * values[i]
            values[k] = values[k] / bottom.leading
    posed["den"] = [exact_text(c) for c in reversed(bottom.coefficients)]
    return posed | {start: [exact_text(value) for value in values]}


def _rounded_problem(problem: Mapping[str, Any]) -> dict[str, Any]:
    """In discrete time a time stands for its sample, which rounding must not change."""
    times = ("at", "until") if problem.keys().isdisjoint({"dt", "zoh"}) else ()
    return {
        key: _rounded(given) if key in (*_COEFFICIENTS, *times) else given
        for key, given in problem.items()
    }


def _nearest(x: Exact) -> float | None:
    value = float(enclose(x, 40))
    return value if math.isfinite(value) and (value or is_zero(x)) else None


def _doubles(text: list[str] | str | None, is_complex: bool = False) -> Any:
    """None for an unknown, and for a number outside the range of doubles."""
    if isinstance(text, list):
        return [_doubles(entry, is_complex) for entry in text]
    if text in (None, UNKNOWN):
        return None
    with working_precision(BASE_BITS):
        number = read_complex(text)
        real, imaginary = _nearest(number.real), _nearest(number.imag)
    return {"re": real, "im": imaginary} if is_complex else real


def _rounded(text: Sequence[str]) -> Sequence[str]:
    """The nearest double as exact text; the same text if that is what it means."""
    if not isinstance(text, str):
        return [str(_rounded(entry)) for entry in text]
    if text == UNKNOWN:
        return text
    number = read_complex(text)
    re, im = _nearest(number.real), _nearest(number.imag)
    if re is None or im is None:
        raise InputError("its input is outside the range of doubles")
    if is_zero(number.real - read_real(re)) and is_zero(number.imag - read_real(im)):
        return text
    return f"{Fraction(re)}+({Fraction(im)})*j" if im else str(Fraction(re))
