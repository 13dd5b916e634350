"""Turns the engine's exact answers into enclosures, and notes what stays open."""

from __future__ import annotations

from numbers import Real as RealNumber

from flint import arb

from extremal import limits
from extremal.errors import InputError
from extremal.numbers.budget import Budget
from extremal.numbers.complex import Complex
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.real import Exact
from extremal.results.base import Extreme, Status
from extremal.results.enclosing import enclose
from extremal.results.enclosure import ComplexEnclosure, Enclosure
from extremal.signals.maximum import Supremum

_ADVICE = "a higher --effort may settle it"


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
        maximizers = found.maximizers
        if len(maximizers) == 1 and found.open_from is None:
            time = maximizers[0].time
            return self.infinity() if time is None else self.enclose(time, what)
        times = [self.infinity() if c.time is None else self.loosely(c.time) for c in maximizers]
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
