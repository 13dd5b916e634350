"""An exponential polynomial as a `Response`: its critical points cut it into monotone pieces."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from flint import arb, ctx

from extremal.errors import UndecidedError
from extremal.guesses.times import turning_time_scale
from extremal.isolation.function import TaylorFunction
from extremal.isolation.isolator import RootIsolator
from extremal.isolation.zeros import SimpleZero, Zero
from extremal.numbers.budget import Budget
from extremal.numbers.precision import BASE_BITS
from extremal.numbers.real import ZERO, Exact, compare
from extremal.signals import tail
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.response import Breakpoint, Horizon
from extremal.signals.taylor_functions import Flattened, MinusLevel


class CriticalPoints:
    """The `MonotonePartition` that a scan of the slope gives. The scan may also be moved by others.

    Each zero of the slope is a point, and so is the place that the scan has reached.
    """

    def __init__(self, signal: ExponentialPolynomial, slope: Flattened | None, start: arb) -> None:
        self._signal = signal
        self.slopes = None if slope is None else RootIsolator(slope, start)
        self._zeros_taken = 0
        self.points = [self._point_at(start, None)]
        if slope is None:
            self.points.append(self._point_at(arb.pos_inf(), None))

    def extend(self, budget: Budget) -> None:
        slopes = self.slopes
        assert slopes is not None
        if not slopes.position > self.points[-1].end:
            slopes.advance(budget)
        for zero in slopes.zeros[self._zeros_taken :]:
            if not zero.end.is_zero():
                turn = zero.before if zero.multiplicity and zero.before != zero.after else None
                span = zero.start, zero.end
                value, is_resolved = self._value_at(zero), zero.multiplicity is not None
                self.points.append(Breakpoint(zero.time, value, span, turn, is_resolved))
        self._zeros_taken = len(slopes.zeros)
        self.points.append(self._point_at(slopes.position, 0))

    def _value_at(self, zero: Zero) -> Callable[[], Exact]:
        return lambda: self._signal.at_zero(zero)

    def _point_at(self, t: arb, turn: int | None) -> Breakpoint:
        if not t.is_finite():
            return Breakpoint(None, ZERO, (t, t))  # the limit, if the signal decays
        time = t.fmpq()
        return Breakpoint(time, lambda: self._signal.at(time), (t, t), turn)


class ContinuousResponse:
    """The `Response` of a signal that has no constant term."""

    def __init__(self, signal: ExponentialPolynomial) -> None:
        self.signal = signal
        self._slope = None if signal.is_zero else Flattened(signal.derivative)
        self.from_start = CriticalPoints(signal, self._slope, arb(0))

    def partition(self, start: arb) -> CriticalPoints:
        return (
            self.from_start if start.is_zero() else CriticalPoints(self.signal, self._slope, start)
        )

    def bound(self, direction: int, start: arb, end: arb | None, budget: Budget) -> arb:
        expansion = self.signal.expansion(ctx.prec)
        if end is None:
            return expansion.envelopes[direction].bound(start)
        budget.spend(25 * self.signal.order + 20, ctx.prec)
        return expansion.close_bound(direction, start, end)

    def horizon(self, direction: int, level: Exact, budget: Budget) -> Horizon | None:
        with suppress(UndecidedError):
            return tail.horizon(self.signal.minus(level * direction), direction, budget)
        return None

    def crossing(
        self, left: Breakpoint, right: Breakpoint, level: Exact, strict: bool
    ) -> Breakpoint:
        function = MinusLevel(self.signal, level)
        return smooth_crossing(function, left, right, level, self.signal.guard_bits, strict)

    def time_scale(self, t: arb) -> arb:
        terms = self.signal.derivative.expansion(BASE_BITS).terms
        return turning_time_scale([(term.rate, term.weights) for term in terms], t)


def smooth_crossing(
    function: TaylorFunction,
    left: Breakpoint,
    right: Breakpoint,
    level: Exact,
    guard_bits: int,
    strict: bool,
) -> Breakpoint:
    """`Response.crossing` on a piece where `function` is e - level, and has no critical point."""
    # The end that the caller found strictly on its side is not compared again.
    before = compare(left.value, level) if strict else -compare(right.value, level)
    if not before:
        return left if strict else right
    assert left.time is not None
    span = left.start, right.end
    zero = SimpleZero(function, span, before, guard_bits, (left.time, right.time))
    return Breakpoint(zero.time, level, span, 0)
