"""Turns the engine's exact answers into enclosures, and notes what stays open."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from numbers import Real as RealNumber
from typing import Any

from flint import arb

from extremal import limits
from extremal.engine.budget import Budget
from extremal.engine.contest import Supremum
from extremal.errors import InputError
from extremal.numbers.complex import Complex
from extremal.numbers.enclosing import enclose
from extremal.numbers.enclosure import ComplexEnclosure, Enclosure
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.real import Exact

FORMAT = 1
_ADVICE = "a higher --effort may settle it"


class Status(StrEnum):
    CERTIFIED = "certified"  # everything listed is proved to the digits asked for
    UNDECIDED = "undecided"  # every enclosure is still true; `reasons` says what is open


@dataclass(frozen=True, slots=True)
class Extreme:
    """A supremum or infimum, and the first time it is attained: infinity if it never is."""

    value: Enclosure
    time: Enclosure

    @property
    def attained(self) -> bool | None:
        """True if attained, False if only approached or unbounded, None if undecided."""
        return True if self.time.is_finite else False if self.time.is_exact else None

    def to_json(self) -> dict[str, Any]:
        return {"value": self.value.to_json(), "time": self.time.to_json()}


@dataclass(frozen=True, kw_only=True)
class Result:
    """What every result has: the exact problem that was solved, a status, and reasons."""

    problem: Mapping[str, Any] = field(repr=False, hash=False)
    status: Status
    reasons: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        """The object that the command prints with `--json`."""
        return {
            "format": FORMAT,
            "problem": dict(self.problem),
            "status": self.status.value,
            "reasons": list(self.reasons),
        }


def json_or_null(item: Any) -> Any:
    if isinstance(item, tuple | list):
        return [json_or_null(entry) for entry in item]
    return None if item is None else item.to_json()


def read_effort(effort: object) -> float:
    if isinstance(effort, bool) or not isinstance(effort, RealNumber | int | float):
        raise InputError("must be a number", "effort")
    if not 0 < float(effort) <= limits.MAX_EFFORT:
        raise InputError(f"must be above 0 and within the limit of {limits.MAX_EFFORT:,}", "effort")
    return float(effort)


def budget_for(
    numerator: Polynomial, denominator: Polynomial, digits: int, effort: float
) -> Budget:
    size = max(numerator.height_bits(), denominator.height_bits())
    return Budget.for_problem(denominator.degree, size, digits, effort)


class Findings:
    """Collects the reasons of one result, and so its status."""

    def __init__(self, digits: int, budget: Budget) -> None:
        self.digits = digits
        self.budget = budget
        self.status = Status.CERTIFIED
        self._reasons: dict[str, None] = {}

    @property
    def reasons(self) -> tuple[str, ...]:
        return tuple(self._reasons)

    def explain(self, reason: str) -> None:
        """A reason that leaves the status as it is, such as why a quantity doesn't exist."""
        self._reasons[reason] = None

    def leave_open(self, what: str, why: object) -> None:
        self.status = Status.UNDECIDED
        self.explain(f"{what}: {why}; {_ADVICE}")

    def loosely(self, x: Exact) -> Enclosure:
        """An enclosure that need not be tight, for something already left open."""
        return enclose(x, self.digits, self.budget.bits)

    def enclose(self, x: Exact, what: str) -> Enclosure:
        enclosure = self.loosely(x)
        if not enclosure.is_tight():
            self.leave_open(what, f"{self.digits} digits were not reached")
        return enclosure

    def enclose_complex(self, z: Complex, what: str) -> ComplexEnclosure:
        return ComplexEnclosure(self.enclose(z.real, what), self.enclose(z.imag, what))

    def exactly(self, x: arb) -> Enclosure:
        return Enclosure(x, x, self.digits)

    def infinity(self, direction: int = 1) -> Enclosure:
        return Enclosure.infinite(direction, self.digits)

    def height(self, found: Supremum, what: str, scale: Exact | None = None) -> Enclosure:
        """The value of a supremum, times a non-zero `scale`."""
        if found.is_infinite:
            return self.infinity(1 if scale is None or self.loosely(scale) > 0 else -1)
        value = found.value if scale is None else found.value * scale
        if found.open_bound is None:
            return self.enclose(value, what)
        self._leave_search_open(found, what)
        bound = self.exactly(found.open_bound)
        if scale is not None and bound.is_finite:
            bound = Enclosure.from_ball(
                found.open_bound * self.loosely(scale).to_arb(), self.digits
            )
        elif scale is not None:
            bound = self.infinity(1 if self.loosely(scale) > 0 else -1)
        return Enclosure.hull([self.loosely(value), bound])

    def first_time(self, found: Supremum, what: str) -> Enclosure:
        """When a supremum is first attained."""
        if found.is_infinite:
            return self.infinity()
        leaders = found.leaders
        if len(leaders) == 1 and found.open_from is None:
            time = leaders[0].time
            return self.infinity() if time is None else self.enclose(time, what)
        times = [self.infinity() if c.time is None else self.loosely(c.time) for c in leaders]
        if found.open_from is None:
            places = " and ".join(time.text(6) for time in times)
            self.leave_open(what, f"the values at t = {places} could not be told apart")
            return Enclosure.hull(times)
        self._leave_search_open(found, what)
        return Enclosure.hull([*times, self.exactly(found.open_from), self.infinity()])

    def _leave_search_open(self, found: Supremum, what: str) -> None:
        assert found.open_from is not None
        start = self.exactly(found.open_from).text(6)
        self.leave_open(what, f"not settled beyond t = {start}, as {found.reason}")

    def extreme(self, found: Supremum, what: str, scale: Exact | None = None) -> Extreme:
        return Extreme(self.height(found, what, scale), self.first_time(found, what))
