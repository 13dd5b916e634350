"""The error of a stable loop on each interval [k, k + 1], at any precision.

Early intervals take the closed form. Late ones take the closed loop's modes, wherever the bound on
the rest is below the precision asked for.
"""

from __future__ import annotations

from math import factorial
from typing import NamedTuple

from flint import acb, acb_poly, arb, arb_poly, ctx, fmpq

from extremal.budget import Budget, may_escalate
from extremal.errors import UndecidedError
from extremal.guesses.steps import exponential_time_scale
from extremal.isolation.function import TaylorFunction
from extremal.number_guesses.fractions import guess_rational
from extremal.numbers.closed_form_time import ClosedFormTime
from extremal.numbers.precision import BASE_BITS, round_to_limbs, working_precision
from extremal.numbers.real import ZERO, Exact, ball, deferred, sign
from extremal.signals.delayed.closed_form import (
    PolynomialMode,
    interval_modes,
    remainder_of,
    taylor_of,
)
from extremal.signals.delayed.loop import DelayLoop
from extremal.signals.delayed.tail import Tail

_MOST_EXACT_INTERVALS = 64
_PROBE = arb(0.7371)  # a place in an interval at which no response is likely to be special


class Formula(NamedTuple):
    """A function of u on one interval. Its modes lose about `loss` bits as they cancel."""

    modes: list[PolynomialMode]
    bits: int
    loss: int
    is_modal: bool  # if so, the tail's slack must be added


class LoopError:
    """e = y - y(inf), with its derivatives and the antiderivatives that tend to 0."""

    def __init__(self, loop: DelayLoop, budget: Budget) -> None:
        self.loop, self.tail, self.ceiling = loop, Tail(loop, budget), budget.bits
        self._functions: dict[tuple[int, int], IntervalFunction] = {}
        self._closed_forms: dict[tuple[int, int], Formula] = {}
        self._loss_per_interval = 1.0

    def on(self, index: int, order: int = 0) -> IntervalFunction:
        if (index, order) not in self._functions:
            self._functions[index, order] = IntervalFunction(self, index, order)
        return self._functions[index, order]

    def at(self, t: Exact, order: int = 0) -> Exact:
        """The value at t >= 0; at a jump, that after it."""
        if isinstance(t, fmpq):
            return self.on(int(t.floor()), order).at(t)

        def compute(bits: int) -> arb:
            time = ball(t, bits)
            first, last = (max(0, int(x.fmpq().floor())) for x in (time.lower(), time.upper()))
            if last > first + 1:
                return arb.nan()
            value = self.on(last, order).value(time)
            return value if last == first else value.union(self.on(first, order).value(time))

        return deferred(compute)

    def modal(self, index: int, order: int, bits: int) -> list[PolynomialMode]:
        """The known modes of the closed loop, as functions of u = t - index."""
        bits += index.bit_length() // 64 * 64
        with working_precision(bits + 32):
            modes = (mode.derivative(order) for mode in self.tail.modes(bits))
            return [
                PolynomialMode(
                    s, (acb_poly if isinstance(s, acb) else arb_poly)([w * (s * index).exp()])
                )
                for s, w in modes
            ]

    def formula(self, index: int, order: int, bits: int) -> Formula:
        """Either kind is sound. The choice only serves to reach `bits` cheaply."""
        modes = self.modal(index, order, bits)
        size = sum((abs(mode.polynomial[0]) for mode in modes), arb(0))
        if not self.tail.slack(index, order) < size * arb((1, -bits)):
            closed = self._closed_form(index, max(0, -order), bits)
            if closed is not None:
                with working_precision(closed.bits + closed.loss):
                    for _ in range(order):
                        closed = closed._replace(modes=[m.derivative() for m in closed.modes])
                return closed
        return Formula(modes, bits, 0, is_modal=True)

    def _closed_form(self, index: int, integrations: int, bits: int) -> Formula | None:
        """None if the budget can't pay for it."""
        known = self._closed_forms.get((index, integrations))
        if known is not None and known.bits >= bits:
            return known
        loss = known.loss if known else int(self._loss_per_interval * (index + 1))
        terms = (index + 1) * max(self.loop.order, 1)
        while may_escalate(150 + 12 * terms, precision := round_to_limbs(bits + loss + 40)):
            with working_precision(precision):
                modes = interval_modes(self.loop, index, integrations)
                probes = taylor_of(modes, _PROBE, 2)
            accuracy = min(precision, *(x.rel_accuracy_bits() for x in probes))
            if accuracy >= bits or loss > self.ceiling + 64 * terms:
                loss = precision - max(accuracy, 0)
                self._loss_per_interval = loss / (index + 1)
                formula = Formula(modes, max(bits, accuracy - 16), loss, is_modal=False)
                self._closed_forms[index, integrations] = formula
                return formula
            loss = precision - accuracy if accuracy > 0 else 2 * loss + 128
        return known

    def exactly(self, index: int, order: int, t: Exact) -> Exact | None:
        """The same value in a form that algebra may prove to be zero, if there is hope of that."""
        is_polynomial = len(self.loop.singularities) == 1
        if order < 0 or index > (_MOST_EXACT_INTERVALS if is_polynomial else 1):
            return None
        value = self.loop.sum_of_echoes(index, order, t)
        return value if order else value - self.loop.final_value


class IntervalFunction(TaylorFunction):
    """e^(order) - level on [index, index + 1], continued analytically beyond its ends."""

    def __init__(self, error: LoopError, index: int, order: int, level: Exact = ZERO) -> None:
        self._error, self.index, self._order, self._level = error, index, order, level
        self._known: Formula | None = None
        self._values: dict[fmpq, Exact] = {}
        self.guard_bits = (index.bit_length() + 40) // 64 * 64
        self.cost = 40.0 + 25 * len(error.loop.singularities)

    def minus(self, level: Exact) -> IntervalFunction:
        return IntervalFunction(self._error, self.index, self._order, level)

    def _formula(self) -> Formula:
        if self._known is None or self._known.bits < ctx.prec:
            self._known = self._error.formula(self.index, self._order, max(ctx.prec, BASE_BITS))
            terms = sum(mode.polynomial.length() for mode in self._known.modes)
            self.cost = (
                40
                + 25 * len(self._known.modes)
                + terms * (2 + terms / 10) * (1 + self._known.loss / 300)
            )
        return self._known

    def taylor(self, t: arb, length: int) -> list[arb]:
        formula = self._formula()
        with working_precision(ctx.prec + formula.loss + 16):
            u = t - self.index
            coefficients = taylor_of(formula.modes, u, length)
        if formula.is_modal:
            coefficients = [c + arb(0, self._slack(u, k)) for k, c in enumerate(coefficients)]
        coefficients[0] -= ball(self._level, ctx.prec)
        return coefficients

    def remainder(self, start: arb, end: arb, length: int) -> arb:
        formula = self._formula()
        with working_precision(ctx.prec + formula.loss + 16):
            first, last = start - self.index, end - self.index
            centre = ((first + last) / 2).mid()
            radius = (last - centre).max(centre - first).upper()
            extra = min(formula.loss // 4, 200) if formula.loss > 48 and radius > 2.0**-20 else 0
            bound = remainder_of(formula.modes, centre, radius, length, extra)
        if formula.is_modal:
            bound += self._slack(first, length).max(self._slack(last, length))
        return bound if length else bound + abs(ball(self._level, ctx.prec))

    def _slack(self, u: arb, count: int) -> arb:
        return self._error.tail.slack(self.index, self._order + count, u) / factorial(count)

    def value(self, t: arb) -> arb:
        """By Taylor's formula about the midpoint, so that cancellation doesn't widen the ball."""
        if not t.is_finite():
            return t
        if t.is_exact():
            return self.taylor(t, 1)[0]
        middle, offset = t.mid(), arb(0, t.rad())
        rest = arb(0, self.remainder(t.lower(), t.upper(), 2).upper())
        return arb_poly([*self.taylor(middle, 2), rest])(offset)

    def at(self, t: Exact) -> Exact:
        """The value as an exact number."""
        if isinstance(t, fmpq) and t in self._values:
            return self._values[t]

        def compute(bits: int) -> arb:
            with working_precision(bits + self.guard_bits):
                return self.value(ball(t, ctx.prec))

        def resolve() -> Exact | None:
            exact = self._error.exactly(self.index, self._order, t)
            return None if exact is None else exact - self._level

        number = resolve() if isinstance(t, fmpq) and t == 0 else None
        number = deferred(compute, resolve) if number is None else number
        if isinstance(t, fmpq):
            self._values[t] = number
        return number

    def vanishing(self, t: fmpq) -> tuple[int, int]:
        """The order of the zero at t, or 0, and the sign just after t. May raise UndecidedError."""
        for count in range((self.index + 2) * self._error.loop.order + 2):
            function = self._error.on(self.index, self._order + count) if count else self
            if direction := sign(function.at(t), self._error.ceiling):
                return count, direction
        raise UndecidedError("the response is flat on a whole interval")

    def germ(self, t: arb) -> tuple[int, int]:
        return self.vanishing(t.fmpq())

    def _order_at(self, t: fmpq | None) -> int:
        """The proved multiplicity of a zero at a simple fraction; 0 if there is no proof."""
        if t is None or not ball(self.at(t), 2 * BASE_BITS).contains(0):
            return 0
        try:
            return self.vanishing(t)[0]
        except UndecidedError:
            return 0

    def multiple_zero(self, start: arb, reach: arb) -> tuple[ClosedFormTime, int] | None:
        t = guess_rational(start.union(start + reach))
        if t is None or not t > start.fmpq() or (order := self._order_at(t)) < 2:
            return None
        return ClosedFormTime(t), order

    def closed_form(self, zero: arb, start: arb, end: arb) -> ClosedFormTime | None:
        t = guess_rational(zero)
        return (
            ClosedFormTime(t) if t is not None and start < t < end and self._order_at(t) else None
        )

    def time_scale(self, t: arb) -> arb:
        rates = [mode.rate for mode in self._formula().modes]
        # The first step is three times this, and should just pass the interval's end.
        return exponential_time_scale(rates, arb(1), t - self.index).min(arb(0.33)).mid()
