"""Ever smaller balls around a simple zero.

See proofs/engine.md, Theorem 3.
"""

from __future__ import annotations

from flint import arb

from extremal.budget import may_escalate
from extremal.caching import cached_property
from extremal.guesses.newton import NewtonIterates, newton_precision
from extremal.isolation.function import TaylorFunction
from extremal.isolation.newton import enclose_zero
from extremal.numbers.closed_form_time import ClosedFormTime
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import Exact, ball, deferred

_LOST_BITS = 22  # a zero's ball may fall short of the precision asked for by this much


class Refinement:
    """Encloses the only zero of `function` in a bracket. Left of it, the sign is `before`.

    The open bracket is `span`, or the two exact numbers `inner` that lie within it; None is
    infinity.
    """

    def __init__(
        self,
        function: TaylorFunction,
        span: tuple[arb, arb],
        before: int,
        guard_bits: int,
        inner: tuple[Exact, Exact | None] | None = None,
    ) -> None:
        self._function, self._span, self._inner = function, span, inner
        self._before, self.guard_bits = before, guard_bits
        self._ball: arb | None = None
        self._value: arb | None = None  # of the primitive
        self._accuracy = self._value_bits = 0

    def as_number(self) -> Exact:
        return deferred(self._refined, self._closed_time)

    @cached_property
    def closed_form(self) -> ClosedFormTime | None:
        return self._function.closed_form(self._refined(BASE_BITS), *self._bracket())

    def known_value(self, function: TaylorFunction | None, bits: int) -> arb | None:
        """As `Zero.known_value`."""
        is_primitive = function is not None and function is self._function.primitive
        return self._value if is_primitive and self._value_bits >= bits else None

    def _closed_time(self) -> Exact | None:
        return None if self.closed_form is None else self.closed_form.time

    def _bracket(self) -> tuple[arb, arb]:
        if self._inner is None:
            return self._span
        bits = BASE_BITS + max(0, self.guard_bits - self._function.guard_bits)
        low, high = self._inner
        return ball(low, bits), self._span[1] if high is None else ball(high, bits)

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
        return self._span[0].union(self._span[1]) if self._ball is None else self._ball

    def _reaches(self, goal: int) -> bool:
        bracket = low, high = self._bracket()
        own = self._function
        function, order = (own, 0) if own.primitive is None else (own.primitive, 1)
        x = own.guess_zero(low, high, self._before) if self._ball is None else self._ball.mid()
        iterates = NewtonIterates(low, high, self._before, x)
        accuracy = goal - 16 + self.guard_bits // 4
        while (x := iterates.current) is not None:
            taylor = function.taylor(x, function.newton_length)
            # The bracket holds one zero, so any ball in it that holds a zero holds that one.
            found = enclose_zero(function, order, x, taylor, bracket, accuracy)
            zero, value = found or (None, None)
            if zero is None and order:  # from afar, Newton's method does better on g itself
                function, order = own, 0
                continue
            if zero is not None and (reached := zero.rel_accuracy_bits()) > self._accuracy:
                self._ball, self._accuracy = zero, reached
                if reached >= goal - _LOST_BITS:
                    self._value, self._value_bits = value, goal
                    return True
            iterates.advance(taylor[order], taylor[order + 1] * (order + 1), zero)
        return False
