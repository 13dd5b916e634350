"""The error of a stable loop as a `Response`. At a jump, the values on both sides count."""

from __future__ import annotations

from functools import cached_property

from flint import acb_poly, arb, ctx, fmpq

from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.guesses.times import turning_time_scale
from extremal.isolation.isolator import RootIsolator
from extremal.isolation.zeros import SimpleZero, Zero
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import Exact, ball, compare, is_zero, sign
from extremal.signals.continuous import smooth_crossing
from extremal.signals.delayed.characteristic import Disc
from extremal.signals.delayed.closed_form import remainder_of, taylor_of
from extremal.signals.delayed.intervals import LoopError
from extremal.signals.delayed.loop import interval_of
from extremal.signals.response import LIMIT, Breakpoint, Horizon, LazyBreakpoint

_LEAP_LENGTH = 10


class LoopPoint(LazyBreakpoint):
    """A point of the interval [index, index + 1]."""

    def __init__(
        self, error: LoopError, index: int, time: Exact, span: tuple[arb, arb], turn: int | None
    ) -> None:
        super().__init__(time, lambda: error.on(index).at(time), span, turn)
        self.index = index


def _turn(before: int, after: int) -> int | None:
    return None if not (before and after) else 0 if before == after else before


class LoopPartition:
    """The zeros of the slope, and the multiples of the delay, with their corners and jumps."""

    def __init__(self, response: LoopResponse, start: arb) -> None:
        self._response, self._error = response, response.error
        self._index = int(start.fmpq().floor())
        self._position = start
        self._scan: RootIsolator | None = None
        self._zeros_taken = 0
        self._stride = 1
        self.points: list[Breakpoint] = []
        if start == self._index and self._index and self._error.loop.keeps_jumping:
            self.points.append(response.point(self._index - 1, start, None))
        self.points.append(response.point(self._index, start, None))

    def extend(self, budget: Budget) -> None:
        response = self._response
        budget.spend(100)
        if self._index > response.last_interval:
            raise UndecidedError("no single root of the loop could be proved to be its slowest")
        if self._error.loop.is_flat(self._index):
            return self._arrive(self._index + 1, 0)
        if self._scan is None:
            lasting = response.lasting_slope
            if lasting and self._index >= lasting[1] and not self._error.loop.keeps_jumping:
                return self.points.append(LIMIT)
            if self._leap(budget):
                return None
            self._scan = RootIsolator(self._error.on(self._index, 1), self._position)
        return self._step(self._scan, budget)

    def _leap(self, budget: Budget) -> bool:
        """Pass whole intervals on which the closed loop's modes give the slope its sign."""
        while True:
            end = self._index + self._stride
            if direction := self._response.slope_sign(self._index, end, budget):
                self._arrive(end, direction)
                self._stride *= 1 if self._error.loop.keeps_jumping else 2
                return True
            if self._stride == 1:
                return False
            self._stride = max(1, self._stride // 4)

    def _step(self, scan: RootIsolator, budget: Budget) -> None:
        index, end = self._index, arb(self._index + 1)
        if not self._position < scan.position:
            scan.advance(budget)
        points, direction = [], scan.sign
        for zero in scan.zeros[self._zeros_taken :]:
            if not self._is_inside(zero, end, budget):
                direction = zero.before
                break
            if zero.before:  # else it lies at the start, which is a point already
                turn = zero.before if zero.multiplicity and zero.before != zero.after else None
                span = zero.start, min(zero.end, end)  # exact numbers
                points.append(LoopPoint(self._error, index, zero.time, span, turn))
                points[-1].is_resolved = zero.multiplicity is not None
            if zero.multiplicity is None and zero.end >= end:
                direction = 0
        if scan.position < end:
            self.points += [*points, self._response.point(index, scan.position, 0)]
            self._position, self._zeros_taken = scan.position, len(scan.zeros)
        else:
            self._arrive(index + 1, direction, points)

    def _is_inside(self, zero: Zero, end: arb, budget: Budget) -> bool:
        """The scan goes on beyond the interval's end, where its function is not the slope."""
        if zero.end <= end or zero.multiplicity is None or zero.start >= end:
            return bool(zero.start < end)
        if isinstance(zero, SimpleZero):
            return sign(self._error.on(self._index, 1).at(end.fmpq()), budget.bits) == zero.after
        return compare(zero.time, end.fmpq(), budget.bits) < 0

    def _arrive(self, index: int, before: int, points: list[LoopPoint] | None = None) -> None:
        """Reach the start of that interval, with a slope of the sign `before`."""
        error, point, time = self._error, self._response.point, arb(index)
        order, after = error.on(index, 1).vanishing(fmpq(index)) if error.loop.order else (0, 0)
        self.points += points or ()
        if jump := error.loop.jump_sign(index):
            self.points.append(point(index - 1, time, _turn(before, jump)))
        is_inflection = order and not jump and before == after
        turn = None if is_inflection else _turn(jump or before, after)
        self.points.append(point(index, time, turn))
        self._index, self._position, self._scan, self._zeros_taken = index, time, None, 0


class LoopResponse:
    """If no mode is known to be slowest, a scan gives up once |e| has fallen by `depth` bits."""

    def __init__(self, error: LoopError, depth: int) -> None:
        self.error, self._tail = error, error.tail
        self.last_interval = self._tail.reach(depth)
        self._from_start = LoopPartition(self, arb(0))

    def partition(self, start: arb) -> LoopPartition:
        return self._from_start if start.is_zero() else LoopPartition(self, start)

    def point(self, index: int, time: arb, turn: int | None) -> LoopPoint:
        return LoopPoint(self.error, index, time.fmpq(), (time, time), turn)

    def point_at(self, t: Exact) -> LoopPoint:
        time = ball(t, BASE_BITS)
        return LoopPoint(self.error, interval_of(t), t, (time.lower(), time.upper()), None)

    @cached_property
    def lasting_slope(self) -> tuple[int, int] | None:
        return self._tail.lasting_sign(1)

    def slope_sign(self, start: int, end: int, budget: Budget) -> int:
        """The sign of e' between two multiples of the delay; 0 unless the modes show it."""
        budget.spend(60 + 60 * len(self._tail.modes()))
        with working_precision(BASE_BITS + start.bit_length() // 64 * 64):
            modes, radius = self.error.modal(start, 1, ctx.prec), arb(end - start) / 2
            slack = self._tail.slack(start, 1)
            middle = taylor_of(modes, radius, 1)[0]
            if not abs(middle) > slack:
                return 0
            direction = 1 if middle > 0 else -1
            if self._tail.bound(-direction, arb(start), arb(end), order=1) < 0:
                return direction
            least = Disc.of(acb_poly(taylor_of(modes, radius, _LEAP_LENGTH)), radius).least
            slack += remainder_of(modes, radius, radius, _LEAP_LENGTH) * radius**_LEAP_LENGTH
            return direction if least > slack else 0

    def bound(self, direction: int, start: arb, end: arb | None, budget: Budget) -> arb:
        budget.spend(20 + 10 * len(self._tail.modes()), ctx.prec)
        return self._tail.bound(direction, start, end)

    def horizon(self, direction: int, level: Exact, budget: Budget) -> Horizon | None:
        loop, lasting = self.error.loop, self._tail.lasting_sign()
        if not loop.order and loop.jump_sign(1) == loop.jump_sign(2):
            lasting = -loop.jump_sign(1), 0  # a staircase that climbs to 0, or descends to it
        if lasting is None or lasting[0] == direction or not is_zero(level):
            return None
        return Horizon(arb(lasting[1]), strict=True)

    def crossing(
        self, left: Breakpoint, right: Breakpoint, level: Exact, strict: bool
    ) -> Breakpoint:
        assert isinstance(left, LoopPoint)
        ceiling = self.error.ceiling
        direction = compare(level, left.value, ceiling) or compare(right.value, level, ceiling)

        def has_crossed(point: LoopPoint) -> bool:
            return compare(point.value, level, ceiling) * direction >= strict

        # Bisection over the multiples of the delay. If `right` is the limit, doubling comes first.
        stride = 1
        while not isinstance(right, LoopPoint) or right.index > left.index + 1:
            stride = (right.index - left.index) // 2 if isinstance(right, LoopPoint) else stride * 2
            middle = self.point(left.index + stride, arb(left.index + stride), 0)
            left, right = (left, middle) if has_crossed(middle) else (middle, right)
        if right.index > left.index:
            before, after = (self.point(k, arb(right.index), 0) for k in (left.index, right.index))
            if has_crossed(before):
                right = before
            elif has_crossed(after):
                return after
            else:
                left = after
        function = self.error.on(left.index).minus(level)
        return smooth_crossing(function, left, right, level, strict)

    def time_scale(self, t: arb) -> arb:
        terms = [(mode.rate, [mode.weight]) for mode in self._tail.modes()]
        return turning_time_scale(terms, t)

    def is_monotone(self, budget: Budget) -> bool:
        loop, points, lasting = self.error.loop, self._from_start.points, self.lasting_slope
        if not loop.order:
            return loop.jump_sign(1) == loop.jump_sign(2)
        seen = 1
        while True:
            for point in points[seen:]:
                if point.turn:
                    return False
                if not point.is_resolved:
                    raise UndecidedError("it is not known whether the slope touches zero")
            # Two jumps in a row that go with the slope are followed by no other kind.
            if lasting and points[-1].start > lasting[1] + 2:
                return True
            seen = len(points)
            self._from_start.extend(budget)
