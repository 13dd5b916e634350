"""Turns the engine's exact answers into enclosures, and notes what stays open."""

from __future__ import annotations

from flint import arb

from extremal.budget import Budget, may_escalate
from extremal.numbers.complex import Complex
from extremal.numbers.real import ONE, ZERO, Exact, is_proved_nonzero
from extremal.results.base import Extreme, Status
from extremal.results.complex_enclosure import ComplexEnclosure
from extremal.results.enclosing import enclose, enclose_accurately
from extremal.results.enclosure import Enclosure
from extremal.signals.maximum import Supremum, Unsearched

_MOST_BITS_FOR_A_ZERO = 1 << 17
_ADVICE = "a higher --effort may settle it"


class Findings:
    """Collects the reasons of one result, and so its status.

    With a sample time `dt`, the searches count time in samples, and `time_unit` converts it.
    """

    def __init__(self, digits: int, budget: Budget, dt: Exact | None = None) -> None:
        self.time_unit = ONE if dt is None else dt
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
        """An enclosure to the digits asked for; if they aren't reached, that is a reason."""
        enclosure, is_accurate = enclose_accurately(x, self.digits, self.budget.bits)
        if is_accurate:
            return enclosure
        if 0 in enclosure and enclosure.is_tight():
            # It may be a zero that can't be proved, or as small as the input's length allows.
            spare = max(self.budget.bits, self.budget.input_bits)
            if spare <= _MOST_BITS_FOR_A_ZERO and may_escalate(self.budget.order * 100, spare):
                enclosure, is_accurate = enclose_accurately(x, self.digits, spare)
                is_accurate = is_accurate or (0 in enclosure and not is_proved_nonzero(x))
        else:
            is_accurate = enclosure.is_tight()
        if not is_accurate:
            self.leave_open(what, f"{self.digits} digits were not reached")
        return enclosure

    def time(self, t: Exact, what: str) -> Enclosure:
        """The enclosure of a time that a search gave."""
        return self.enclose(t * self.time_unit, what)

    def enclose_complex(self, z: Complex, what: str) -> ComplexEnclosure:
        return ComplexEnclosure(self.enclose(z.real, what), self.enclose(z.imag, what))

    def exactly(self, x: arb) -> Enclosure:
        return Enclosure(x, x, self.digits)

    def infinity(self, direction: int = 1) -> Enclosure:
        return Enclosure.infinite(direction, self.digits)

    def any_time(self) -> Enclosure:
        return Enclosure.hull([self.loosely(ZERO), self.infinity()])

    def height(self, found: Supremum, what: str, scale: Exact | None = None) -> Enclosure:
        """The value of a supremum, times a non-zero `scale`."""
        if found.is_infinite:
            return self.infinity(1 if scale is None or self.loosely(scale) > 0 else -1)
        value = found.value if scale is None else found.value * scale
        if found.unsearched is None:
            return self.enclose(value, what)
        self._leave_search_open(found.unsearched, what)
        bound = self.exactly(found.unsearched.bound)
        if scale is not None and bound.is_finite:
            bound = Enclosure.from_ball(
                found.unsearched.bound * self.loosely(scale).to_arb(), self.digits
            )
        elif scale is not None:
            bound = self.infinity(1 if self.loosely(scale) > 0 else -1)
        return Enclosure.hull([self.loosely(value), bound])

    def first_time(self, found: Supremum, what: str) -> Enclosure:
        """When a supremum is first attained."""
        if found.is_infinite:
            return self.infinity()
        maximizers = found.maximizers
        if len(maximizers) == 1 and found.unsearched is None:
            time = maximizers[0].time
            return self.infinity() if time is None else self.time(time, what)
        times = [self._roughly_at(c.time) for c in maximizers]
        if found.unsearched is None:
            places = " and ".join(time.text(6) for time in times)
            self.leave_open(what, f"the values at t = {places} could not be told apart")
            return Enclosure.hull(times)
        self._leave_search_open(found.unsearched, what)
        return Enclosure.hull(
            [*times, self._roughly_at(found.unsearched.start.fmpq()), self.infinity()]
        )

    def _roughly_at(self, t: Exact | None) -> Enclosure:
        return self.infinity() if t is None else self.loosely(t * self.time_unit)

    def _leave_search_open(self, rest: Unsearched, what: str) -> None:
        start = self._roughly_at(rest.start.fmpq()).text(6)
        self.leave_open(what, f"not settled beyond t = {start}, as {rest.reason}")

    def extreme(self, found: Supremum, what: str, scale: Exact | None = None) -> Extreme:
        return Extreme(self.height(found, what, scale), self.first_time(found, what))
