"""What root isolation finds: a simple zero, a multiple one in closed form, or an open question."""

from __future__ import annotations

from flint import arb

from extremal.caching import cached_property
from extremal.guesses.newton import NewtonIterates, newton_precision
from extremal.isolation.function import TaylorFunction
from extremal.isolation.newton import enclose_zero
from extremal.numbers.budget import may_escalate
from extremal.numbers.closed_form_time import ClosedFormTime
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import Exact, ball, deferred

_LOST_BITS = 22  # a zero's ball may fall short of the precision asked for by this much


class Zero:
    """Something found between the exact times `start` and `end`.

    `before` and `after` are the function's signs on either side; `before` is 0 at the start of
    the search.
    """

    time: Exact
    multiplicity: int | None  # None if it could not be decided what is there
    guard_bits = 0  # a guess at the bits that evaluation loses hereabouts

    def __init__(self, start: arb, end: arb, before: int, after: int) -> None:
        self.start = start
        self.end = end
        self.before = before
        self.after = after

    @property
    def closed_form(self) -> ClosedFormTime | None:
        return None


class ExactZero(Zero):
    """A zero of any multiplicity whose time is known in closed form."""

    def __init__(
        self, time: ClosedFormTime, multiplicity: int, span: tuple[arb, arb], signs: tuple[int, int]
    ) -> None:
        super().__init__(*span, *signs)
        self.time = time.time
        self.multiplicity = multiplicity
        self._closed_form = time

    @property
    def closed_form(self) -> ClosedFormTime:
        return self._closed_form


class UnresolvedInterval(Zero):
    """A short interval on which the function could not be told from zero.

    Its `time` stands for any time of the interval, so its balls never shrink.
    """

    def __init__(self, start: arb, end: arb, before: int, after: int) -> None:
        super().__init__(start, end, before, after)
        self.multiplicity = None
        self.time = deferred(lambda _: start.union(end))


class SimpleZero(Zero):
    """The only zero of `function` in a bracket, known to be simple, and refined on demand.

    The open bracket is `span`, or the two exact numbers `inner` that lie within it; None is
    infinity.
    """

    multiplicity = 1

    def __init__(
        self,
        function: TaylorFunction,
        span: tuple[arb, arb],
        before: int,
        guard_bits: int,
        inner: tuple[Exact, Exact | None] | None = None,
    ) -> None:
        super().__init__(*span, before, -before)
        self.guard_bits = guard_bits
        self._function = function
        self._inner = inner
        self._ball: arb | None = None
        self._accuracy = 0
        self.time = deferred(self._refined, self._closed_time)

    @cached_property
    def closed_form(self) -> ClosedFormTime | None:
        return self._function.closed_form(self._refined(BASE_BITS), *self._bracket())

    def _closed_time(self) -> Exact | None:
        return None if self.closed_form is None else self.closed_form.time

    def _bracket(self) -> tuple[arb, arb]:
        if self._inner is None:
            return self.start, self.end
        bits = BASE_BITS + self.guard_bits
        low, high = self._inner
        return ball(low, bits), self.end if high is None else ball(high, bits)

    def _refined(self, bits: int) -> arb:
        """A ball of about that many bits; a wider one if the budget runs out."""
        while self._accuracy < bits - _LOST_BITS:
            goal = newton_precision(self._accuracy, bits, self._function.newton_length)
            with working_precision(goal + self.guard_bits):
                if self._reaches(goal):
                    continue
            if not may_escalate(30 * self._function.cost, goal + 2 * self.guard_bits):
                break
            self.guard_bits = 2 * self.guard_bits + 64
        return self.start.union(self.end) if self._ball is None else self._ball

    def _reaches(self, goal: int) -> bool:
        function, (low, high) = self._function, self._bracket()
        x = function.guess_zero(low, high, self.before) if self._ball is None else self._ball.mid()
        iterates = NewtonIterates(low, high, self.before, x)
        while (x := iterates.current) is not None:
            taylor = function.taylor(x, function.newton_length)
            # The bracket holds one zero, so any ball in it that holds a zero holds that one.
            found = enclose_zero(function, x, taylor, low, high, goal - 8)
            if found is not None and (accuracy := found.rel_accuracy_bits()) > self._accuracy:
                self._ball, self._accuracy = found, accuracy
                if accuracy >= goal - _LOST_BITS:
                    return True
            iterates.advance(taylor[0], taylor[1], found)
        return False
