"""An exponential polynomial as a `Response`: its critical points cut it into monotone pieces.

See proofs/engine.md, Theorem 12.
"""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from flint import arb, ctx

from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.guesses.times import turning_time_scale
from extremal.isolation.function import TaylorFunction
from extremal.isolation.isolator import RootIsolator
from extremal.isolation.refinement import Refinement
from extremal.numbers.precision import BASE_BITS
from extremal.numbers.real import ZERO, Exact, compare
from extremal.signals import tail
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.response import LIMIT, Breakpoint, Horizon, LazyBreakpoint
from extremal.signals.taylor_functions import Flattened, MinusLevel

_ORIGIN = arb(0)


class CriticalPoints:
    """The `MonotonePartition` that a scan of the slope gives. The scan may also be moved by others.

    Each zero of the slope is a point, and so is the place that the scan has reached.
    """

    _zeros_taken = 0

    def __init__(self, signal: ExponentialPolynomial, slope: Flattened | None, start: arb) -> None:
        self._signal = signal
        self.slopes = None if slope is None else RootIsolator(slope, start)
        self.points = [self._point_at(start, None)]
        if slope is None:
            self.points.append(LIMIT)

    def extend(self, budget: Budget) -> None:
        slopes, points = self.slopes, self.points
        assert slopes is not None
        if not slopes.position > points[-1].end:
            slopes.advance(budget)
        for zero in slopes.zeros[self._zeros_taken :]:
            if not zero.end.is_zero():
                turn = zero.before if zero.multiplicity and zero.before != zero.after else None
                value = self._signal.at_zero(zero, slopes.function.primitive)
                points.append(Breakpoint(zero.time, value, (zero.start, zero.end), turn))
                points[-1].is_resolved = zero.multiplicity is not None
        self._zeros_taken = len(slopes.zeros)
        points.append(self._point_at(slopes.position, 0) if slopes.position.is_finite() else LIMIT)

    def _point_at(self, t: arb, turn: int | None) -> Breakpoint:
        time = ZERO if t.is_zero() else t.fmpq()
        return LazyBreakpoint(time, partial(self._signal.at, time), (t, t), turn)


class ContinuousResponse:
    """The `Response` of a signal that has no constant term."""

    def __init__(self, signal: ExponentialPolynomial) -> None:
        self.signal = signal
        self._slope = None
        if not signal.is_zero:
            self._slope = Flattened(signal.derivative)
            # With one real root the flattened slope is a polynomial, and may give exact zeros.
            if len(signal.poles) != 1 or not signal.poles[0].root.is_real:
                self._slope.primitive = MinusLevel(signal, ZERO)
        self.from_start = CriticalPoints(signal, self._slope, _ORIGIN)

    def partition(self, start: arb) -> CriticalPoints:
        return (
            self.from_start if start.is_zero() else CriticalPoints(self.signal, self._slope, start)
        )

    def bound(self, direction: int, start: arb, end: arb | None, budget: Budget) -> arb:
        expansion = self.signal.expansion(ctx.prec)
        if end is None:
            return expansion.envelope.bound(direction, start)
        budget.spend(25 * self.signal.order + 20, ctx.prec)
        return expansion.close_bound(direction, start, end)

    def horizon(self, direction: int, level: Exact, budget: Budget) -> Horizon | None:
        with suppress(UndecidedError):
            return tail.horizon(self.signal.minus(level * direction), direction, budget)
        return None

    def crossing(
        self, left: Breakpoint, right: Breakpoint, level: Exact, strict: bool
    ) -> Breakpoint:
        return smooth_crossing(MinusLevel(self.signal, level), left, right, level, strict)

    def time_scale(self, t: arb) -> arb:
        terms = self.signal.expansion(BASE_BITS).terms
        return turning_time_scale([(term.rate, term.weights) for term in terms], t)


def smooth_crossing(
    function: TaylorFunction,
    left: Breakpoint,
    right: Breakpoint,
    level: Exact,
    strict: bool,
) -> Breakpoint:
    """`Response.crossing` on a piece where `function` is e - level, and has no critical point."""
    # The end that the caller found strictly on its side is not compared again.
    before = compare(left.value, level) if strict else -compare(right.value, level)
    if not before:
        return left if strict else right
    assert left.time is not None
    span = left.start, right.end
    zero = Refinement(function, span, before, function.guard_bits, (left.time, right.time))
    return Breakpoint(zero.as_number(), level, span, 0)
