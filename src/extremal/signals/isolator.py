"""The engine's one primitive: a walk along the time axis that misses no zero."""

from __future__ import annotations

import copy
from typing import TYPE_CHECKING

from flint import arb

from extremal.errors import UndecidedError
from extremal.numbers.budget import Budget
from extremal.numbers.precision import BASE_BITS, precision_schedule, working_precision
from extremal.numbers.real import ZERO, ball
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.taylor import TaylorModel, TaylorTable, Verdict
from extremal.signals.zeros import ExactZero, SimpleZero, UnresolvedInterval, Zero

if TYPE_CHECKING:
    from extremal.signals.closed_form import ClosedFormTime

_FIRST_LENGTH = 14
_MAX_LENGTH = 1024
_SIGN_ACCURACY = 12  # bits that a value needs for a step from it to be worth trying
_STEPS_BEFORE_LEAP = 6
_DWINDLED = arb(2**20)
_UNROUND = arb(1.0471)  # round steps would end on round zeros, again and again


class RootIsolator:
    """Lists the zeros of a non-zero signal from `start` on, in order.

    After each `advance`, `zeros` holds every zero in [start, position], the signal's sign at
    `position` is `sign`, and only an UnresolvedInterval can hide more. `start` is 0, or a time
    that `regular_time` gave.
    """

    def __init__(self, signal: ExponentialPolynomial, start: arb | None = None) -> None:
        self.signal = signal
        self.position = arb(0) if start is None else start
        self.zeros: list[Zero] = []
        self.sign = 0
        self.step: arb | None = None
        self._bits = BASE_BITS
        self._tables: dict[tuple[int, int], TaylorTable] = {}
        self._length = max(_FIRST_LENGTH, *(pole.multiplicity + 4 for pole in signal.modes))
        self._quiet_steps = 0
        self._stride = arb(0)  # the longest step since tangencies were last looked for
        self._tangency: tuple[ClosedFormTime, int] | None = None

    def fork(self, start: arb) -> RootIsolator:
        """A scanner from another start, which keeps what this one learned of the signal."""
        other = copy.copy(self)
        other.position, other.zeros, other.sign = start, [], 0
        other.step, other._stride, other._tangency = None, arb(0), None
        return other

    def run_to(self, end: arb, budget: Budget) -> None:
        while not (self.position >= end and self.sign):
            self.advance(budget)

    def advance(self, budget: Budget) -> None:
        """Move forward by one step. If the budget runs out first, nothing has changed."""
        while True:
            with working_precision(self._bits):
                if self._steps_dwindle():
                    self._find_tangency()
                if self._leap(budget) or self._cross_tangency(budget) or self._walk(budget):
                    return None
                if self._find_tangency():
                    continue
                if self._bits >= budget.bits:
                    return self._skip_gap(budget)
            self._bits = min(2 * self._bits, budget.bits)

    def _table(self, vanishing: int) -> TaylorTable:
        if vanishing > 4:
            self._length = max(self._length, vanishing + 10)
        key = (self._bits, self._length)
        if key not in self._tables:
            flat = self.signal.expansion(self._bits).flattened
            self._tables[key] = TaylorTable(flat, self._length)
        return self._tables[key]

    def _spend(self, budget: Budget, operations: float) -> None:
        budget.spend(operations, self._bits)

    def _walk(self, budget: Budget) -> bool:
        start = self.position
        vanishing = self.signal.order_at_zero if start.is_zero() else 0
        found = self._step_from(start, start, vanishing, budget)
        if found is None:
            return False
        model, end, verdict = found
        if vanishing:
            self.zeros.append(ExactZero(ZERO, None, vanishing, (start, start), model.sign))
        if verdict is Verdict.ONE_ZERO:
            span = (start, end)
            self.zeros.append(
                SimpleZero(self.signal, span, model.sign, model.coefficients, self._bits)
            )
            self._move(end, -model.sign, quiet=False)
        else:
            self._move(end, model.sign, quiet=True)
        return True

    def _move(self, end: arb, sign: int, quiet: bool) -> None:
        self.position, self.sign = end, sign
        self._quiet_steps = self._quiet_steps + 1 if quiet else 0

    def _step_from(
        self, centre: arb, start: arb, vanishing: int, budget: Budget, clear: bool = False
    ) -> tuple[TaylorModel, arb, Verdict] | None:
        """The longest easy step from `centre`, or None if more precision is needed.

        `start` is an exact time at or before `centre`. With `clear`, the step holds no zero.
        """
        table, model, shrink = self._table(vanishing), None, 2
        step = self._first_step() if self.step is None else self.step
        for attempt in range(64):
            if model is None:
                self._spend(budget, 15 + self.signal.order * (1 + table.length / 40))
                model = table.model(centre, vanishing)
                if not model.sign or model.leading.rel_accuracy_bits() < _SIGN_ACCURACY:
                    return None
            end = (centre + step).mid()
            width = end - centre
            if not width > 0 or width.rel_accuracy_bits() < _SIGN_ACCURACY:
                return None
            self._spend(budget, 10 + table.length**2 / 25)
            remainder = table.remainder(start, end)
            verdict = model.count_zeros(width, remainder)
            if verdict is Verdict.NO_ZERO or (verdict is Verdict.ONE_ZERO and not clear):
                self.step = step if attempt else self._next_step(step, model)
                return model, end, verdict
            # A remainder that is small beside the start fails only by an unlucky end.
            if (
                verdict is Verdict.REMAINDER_TOO_LARGE
                and remainder * width ** (table.length - vanishing) > abs(model.leading) * 2.0**-20
                and self._cancels(remainder, start, width)
            ):
                self._length = min(_MAX_LENGTH, self._length * 3 // 2)
                table, model = self._table(vanishing), None
                continue
            step = (step * _UNROUND / shrink).mid()
            shrink = shrink**2 if attempt > 3 and shrink < 2**64 else shrink
        self.step = step
        return None

    def _first_step(self) -> arb:
        """A guess: three times the time constant of the fastest mode that still matters."""
        fastest = arb(0)
        for term in self.signal.expansion(self._bits).flattened.terms:
            if term.rate.real * self.position > -40:
                fastest = fastest.max(term.rate.abs_upper())
        if not fastest > 2.0 ** (40 - BASE_BITS) * abs(self.signal.expansion(0).terms[0].rate):
            return (_UNROUND * arb(1).max(self.position)).mid()
        return (3 * _UNROUND / fastest).mid()

    def _next_step(self, step: arb, model: TaylorModel) -> arb:
        """A guess: the remainder's share grows as the step to the power of the length."""
        if not model.room.is_finite():
            return step * 4
        growth = float(model.room.mid().log()) / self._length
        return (step * (2.718 ** min(growth, 3.0) * 0.9 if growth > 0.25 else 1)).mid()

    def _cancels(self, remainder: arb, start: arb, width: arb) -> bool:
        """A guess: whether the terms cancel so much that a longer polynomial would pay."""
        if self._length >= _MAX_LENGTH:
            return False
        size = arb(0)
        for term in self.signal.expansion(self._bits).flattened.terms:
            weight = term.weights[0] if term.polynomial is None else term.polynomial(start + width)
            size += abs(weight) * (term.rate.real * start).exp()
        return remainder * (width * 3) ** self._length < size

    def _leap(self, budget: Budget) -> bool:
        """Pass over a stretch on which the terms' own bounds keep the sign."""
        if self._quiet_steps < _STEPS_BEFORE_LEAP or self.step is None:
            return False
        flat = self.signal.expansion(self._bits).flattened
        width, reached = self.step * 8, None
        for _ in range(64):
            self._spend(budget, 10 * len(flat.monomials))
            end = (self.position + width).mid()
            if not flat.local_bound(-self.sign, self.position, end) < 0:
                break
            width, reached = width * 2, end
        if reached is None or not reached > self.position:
            self._quiet_steps = 1
            return False
        # A walk comes next: where the bounds are poor, it does better than a leap.
        self.position, self.step, self._quiet_steps = reached, width / 4, _STEPS_BEFORE_LEAP - 1
        return True

    def _steps_dwindle(self) -> bool:
        if self.step is None:
            return False
        dwindle = self.step * _DWINDLED < self._stride and self._quiet_steps > 3
        if dwindle or self.step > self._stride:
            self._stride = self.step
        return dwindle

    def _find_tangency(self) -> bool:
        """Where steps have dwindled, look for a multiple zero in closed form just ahead."""
        if self._tangency is not None or self.step is None or not self.sign:
            return False
        from extremal.signals.closed_form import tangency_ahead

        if self.step * 4 < self.position:
            reach = (self.step * (64 * self.signal.order)).mid()
            self._tangency = tangency_ahead(self.signal, self.position, reach, self._bits)
        return self._tangency is not None

    def _cross_tangency(self, budget: Budget) -> bool:
        """Step over the known multiple zero, if Taylor's formula there clears both sides."""
        if self._tangency is None:
            return False
        moment, order = self._tangency
        start, centre = self.position, ball(moment.time, self._bits)
        if not centre > start:
            return False
        table = self._table(order)
        behind = table.model(centre, order).mirrored(order)
        remainder = table.remainder(start, centre.upper())
        if not behind.sign or behind.count_zeros(centre - start, remainder) is not Verdict.NO_ZERO:
            return False
        old_step, self.step = self.step, (centre * 0.7).mid()
        found = self._step_from(centre, start, order, budget, clear=True)
        if found is None:
            self.step = old_step
            return False
        model, end, _ = found
        self.zeros.append(ExactZero(moment.time, moment, order, (start, end), model.sign))
        self._move(end, model.sign, quiet=False)
        self._tangency = None
        return True

    def _skip_gap(self, budget: Budget) -> None:
        """Out of precision: record the shortest stretch after which the sign is clear again."""
        start, flat = self.position, self.signal.expansion(self._bits).flattened
        if not self.sign or self.step is None:
            raise UndecidedError(f"{self._bits} bits of precision were not enough")
        width = self.step.max(start * arb(2) ** (32 - self._bits)).mid()
        while width < start:
            self._spend(budget, 3 * self.signal.order)
            end = (start + width).mid()
            value = flat.value(end)
            if value.rel_accuracy_bits() > 4 * _SIGN_ACCURACY and not value.is_zero():
                after = 1 if value > 0 else -1
                self.zeros.append(UnresolvedInterval(start, end, self.sign, after))
                self._move(end, after, quiet=False)
                self.step, self._tangency = width, None
                return
            width *= 2
        raise UndecidedError(f"{self._bits} bits of precision were not enough")


def regular_time(signal: ExponentialPolynomial, low: arb, high: arb, budget: Budget) -> arb:
    """An exact time near the middle of (low, high), at which the signal is clearly not zero."""
    spread = (high / (high - low)).abs_upper().log()
    first = BASE_BITS + 64 * (int(float(spread)) // 32)
    for bits in precision_schedule(first, max(first, budget.bits)):
        flat = signal.expansion(bits).flattened
        with working_precision(bits):
            for share in (0.5, 0.4371, 0.5813):
                t = (low + (high - low) * share).mid()
                value = flat.value(t)
                if low < t < high and not value.contains(0) and value.rel_accuracy_bits() > 32:
                    return t
    raise UndecidedError(f"{budget.bits} bits of precision were not enough")
