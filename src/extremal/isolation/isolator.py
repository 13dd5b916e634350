"""A scan along the time axis that misses no zero.

See proofs/engine.md, Theorem 12.
"""

from __future__ import annotations

from flint import arb

from extremal.budget import Budget
from extremal.caching import cached_property
from extremal.errors import UndecidedError
from extremal.guesses.steps import StepControl
from extremal.isolation.function import TaylorFunction
from extremal.isolation.taylor import TaylorModel, ZeroCount
from extremal.isolation.zeros import ExactZero, SimpleZero, UnresolvedInterval, Zero
from extremal.numbers.closed_form_time import ClosedFormTime
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import ball

_ORIGIN = arb(0)
_SCAN_BITS = 64  # beyond those that evaluation loses
_SIGN_ACCURACY = 12  # bits that a value needs for a step from it to be worth trying


class RootIsolator:
    """Lists the zeros of a function from the exact time `start` on, in order.

    After each `advance`, `zeros` holds every zero in [start, position], and `sign` is the
    function's sign at `position`. Only an UnresolvedInterval can hide more than it says. Once
    there is provably no further zero, `position` is infinite.
    """

    sign = 0
    _vanishing_order = 0  # at `position`
    _multiple_zero: tuple[ClosedFormTime, int] | None = None  # one that lies ahead

    def __init__(self, function: TaylorFunction, start: arb = _ORIGIN) -> None:
        self.function = function
        self.position = start
        self.zeros: list[Zero] = []
        self._bits = max(BASE_BITS, _SCAN_BITS + function.guard_bits)

    @cached_property
    def _steps(self) -> StepControl:
        return StepControl(self.function.taylor_length)

    @property
    def is_finished(self) -> bool:
        return not self.position.is_finite()

    def run_past(self, end: arb, budget: Budget) -> None:
        while not (self.sign and (self.position > end or self.is_finished)):
            self.advance(budget)

    def advance(self, budget: Budget) -> None:
        """Move forward by one step. If the budget runs out, what is listed stays true."""
        assert not self.is_finished
        while True:
            with working_precision(self._bits):
                if (self.sign or self._begin()) and self._step(budget):
                    return None
                if self._find_multiple_zero():
                    continue
                if self._bits >= budget.bits:
                    return self._pass_unresolved(budget)
            self._bits = min(2 * self._bits, budget.bits)
            budget.spend(10 * self.function.cost, self._bits)

    def _begin(self) -> bool:
        """List a zero at the start, if there is one, and find the sign just after it."""
        if not self.sign:
            start = self.position
            self._vanishing_order, self.sign = order, sign = self.function.germ(start)
            if order and sign:
                time = ClosedFormTime(start.fmpq())
                self.zeros.append(ExactZero(time, order, (start, start), (0, sign)))
        return bool(self.sign)

    def _step(self, budget: Budget) -> bool:
        if stretch := self.function.simple_stretch(self.position):
            budget.spend(self.function.cost / 2, self._bits)
            return self._move(*stretch)
        if self._steps.dwindle():
            self._find_multiple_zero()
        if self._leap(budget) or self._cross_multiple_zero(budget):
            return True
        found = self._taylor_step(self.position, self.position, self._vanishing_order, budget)
        if found is None:
            return False
        self._steps.count(found_zero=found[1] != self.sign)
        return self._move(*found)

    def _move(self, end: arb, sign: int) -> bool:
        """Pass a step with at most one zero, a simple one. It is there if the sign changes."""
        if sign != self.sign:
            guard = max(self._bits - BASE_BITS, self.function.guard_bits)
            self.zeros.append(SimpleZero(self.function, (self.position, end), self.sign, guard))
        self.position, self.sign, self._vanishing_order = end, sign, 0
        return True

    def _taylor_step(
        self, centre: arb, start: arb, order: int, budget: Budget, clear: bool = False
    ) -> tuple[arb, int] | None:
        """The end of a step from `centre`, and the sign there; None if precision is lacking.

        `centre` is a zero of that `order`, and `start` is an exact time at or before it. The step
        holds at most one further zero, a simple one; with `clear`, none.
        """
        function, steps, model = self.function, self._steps, None
        for end in steps.trial_ends(centre, order, function.time_scale):
            if model is None or len(model.coefficients) != steps.length:
                budget.spend(function.cost * (1 + steps.length / 40), self._bits)
                model = TaylorModel(function.taylor(centre, steps.length), order)
            width = end - centre
            accuracy = min(model.leading.rel_accuracy_bits(), width.rel_accuracy_bits())
            if not (model.sign and width > 0) or accuracy < _SIGN_ACCURACY:
                return None
            budget.spend(10 + steps.length**2 / 25, self._bits)
            remainder = function.remainder(start, end, steps.length)
            count = model.count_zeros(width, remainder)  # Theorem 2
            if count is ZeroCount.NONE or (count is ZeroCount.ONE and not clear):
                steps.accept(model.margin)
                return end, model.sign if count is ZeroCount.NONE else -model.sign
            if count is ZeroCount.REMAINDER_TOO_LARGE:
                size = function.remainder(start, end, 0)
                steps.consider_lengthening(remainder, size, model.leading, order)
        return None

    def _leap(self, budget: Budget) -> bool:
        """After several steps without a zero, pass a stretch on which bounds keep the sign."""
        reached = None
        for end in self._steps.leap_ends(self.position):
            budget.spend(2 * self.function.cost, self._bits)
            if not self.function.keeps_sign(self.sign, self.position, end):
                break
            reached = end
        if reached is None or not reached > self.position:
            return False
        self._steps.leapt(reached - self.position)
        self.position = reached
        return True

    def _find_multiple_zero(self) -> bool:
        """Where steps have dwindled, look for a multiple zero in closed form just ahead."""
        step = self._steps.step
        if self._multiple_zero is not None or step is None or not step * 4 < self.position:
            return False
        reach = (step * (8 * self._steps.length + 64 * 8)).mid()
        self._multiple_zero = self.function.multiple_zero(self.position, reach)
        return self._multiple_zero is not None

    def _cross_multiple_zero(self, budget: Budget) -> bool:
        """Step over the known multiple zero, if the Taylor model there clears both sides."""
        if self._multiple_zero is None:
            return False
        time, order = self._multiple_zero
        start, centre = self.position, ball(time.time, self._bits)
        if not centre > start:
            return False
        length = self._steps.length_for(order)
        budget.spend(self.function.cost + length**2 / 25, self._bits)
        model = TaylorModel(self.function.taylor(centre, length), order)
        remainder = self.function.remainder(start, centre.upper(), length)
        if model.mirrored().count_zeros(centre - start, remainder) is not ZeroCount.NONE:
            return False
        short_step, self._steps.step = self._steps.step, (centre * 0.7).mid()
        found = self._taylor_step(centre, start, order, budget, clear=True)
        if found is None:
            self._steps.step = short_step
            return False
        self._pass(ExactZero(time, order, (start, found[0]), (self.sign, found[1])))
        return True

    def _pass_unresolved(self, budget: Budget) -> None:
        """Out of precision: record the shortest interval after which the sign is clear again."""
        start = self.position
        for end in self._steps.escape_ends(start, self._bits):
            budget.spend(self.function.cost, self._bits)
            value = self.function.taylor(end, 1)[0]
            if value.rel_accuracy_bits() > 4 * _SIGN_ACCURACY and not value.is_zero():
                after = 1 if value > 0 else -1
                return self._pass(UnresolvedInterval(start, end, self.sign, after))
        raise UndecidedError(f"{self._bits} bits of precision were not enough")

    def _pass(self, zero: Zero) -> None:
        self.zeros.append(zero)
        self._steps.count(found_zero=True)
        self.position, self.sign = zero.end, zero.after
        self._vanishing_order, self._multiple_zero = 0, None
