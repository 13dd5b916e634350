"""A response that starts after a delay, on another scale of time."""

from __future__ import annotations

from collections.abc import Callable

from flint import arb, ctx, fmpq

from extremal.budget import Budget
from extremal.guesses.times import bits_to_resolve
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import Exact, ball, compare
from extremal.signals.response import (
    Breakpoint,
    Horizon,
    LazyBreakpoint,
    MonotonePartition,
    Response,
)


class _Image(LazyBreakpoint):
    """A point of the inner response, at its time in the outer one."""

    inner: Breakpoint


class ShiftedResponse:
    """e(t) = `rest` for t < delay, and then inner((t - delay)/unit).

    `point_at` gives the inner response's point at any exact time.
    """

    def __init__(
        self,
        inner: Response,
        point_at: Callable[[Exact], Breakpoint],
        rest: Exact,
        delay: Exact,
        unit: Exact,
    ) -> None:
        self._inner, self._point_at, self._rest = inner, point_at, rest
        self._delay, self._unit = delay, unit
        # Times must keep their digits beside a long delay.
        self._guard_bits = bits_to_resolve(
            ball(delay, 64), inner.time_scale(arb(0)) * ball(unit, 64)
        )
        self._from_start = self._begin(arb(0))

    def partition(self, start: arb) -> _ShiftedPartition:
        return self._from_start if start.is_zero() else self._begin(start)

    def _begin(self, start: arb) -> _ShiftedPartition:
        time = start.fmpq()
        if compare(time, self._delay) <= 0:
            partition = _ShiftedPartition(self, self._inner.partition(arb(0)))
            if compare(self._delay, fmpq(0)):
                partition.points.append(Breakpoint(time, self._rest, (start, start)))
            partition.take()
            return partition
        inner_time = (time - self._delay) / self._unit
        with working_precision(self._bits_for(start)):
            place = ball(inner_time, ctx.prec)
            earlier = place.lower().max(0).lower()
        partition = _ShiftedPartition(self, self._inner.partition(earlier))
        if place.is_exact():
            partition.take()
        else:
            # The inner partition has to begin a little early. That part of it is left out.
            partition.points.append(self.image(self._point_at(inner_time), (start, start)))
            partition.skip_before(inner_time)
        return partition

    def image(self, point: Breakpoint, span: tuple[arb, arb] | None = None) -> Breakpoint:
        time = None if point.time is None else self._delay + self._unit * point.time
        span = span or (self._outer(point.start, arb.lower), self._outer(point.end, arb.upper))
        image = _Image(time, lambda: point.value, span, point.turn)
        image.inner, image.is_resolved = point, point.is_resolved
        return image

    def _outer(self, t: arb, end: Callable[[arb], arb]) -> arb:
        if not t.is_finite():
            return t
        with working_precision(bits := self._bits_for(t)):
            return end(ball(self._delay, bits) + ball(self._unit, bits) * t)

    def _inner_time(self, t: arb) -> arb:
        with working_precision(bits := max(ctx.prec, self._bits_for(t))):
            return (t - ball(self._delay, bits)) / ball(self._unit, bits)

    def _bits_for(self, t: arb) -> int:
        return max(BASE_BITS + self._guard_bits, t.bits() // 64 * 64)

    def bound(self, direction: int, start: arb, end: arb | None, budget: Budget) -> arb:
        first = self._inner_time(start).lower()
        last = None if end is None else self._inner_time(end).upper()
        rest = (direction * ball(self._rest, ctx.prec)).upper()
        if last is not None and last < 0:
            return rest
        bound = self._inner.bound(direction, max(first, arb(0)), last, budget)
        is_resting = first < 0 and not ball(self._delay, ctx.prec).is_zero()
        return max(bound, rest) if is_resting else bound  # exact numbers

    def horizon(self, direction: int, level: Exact, budget: Budget) -> Horizon | None:
        found = self._inner.horizon(direction, level, budget)
        return found and Horizon(self._outer(found.time.max(0).upper(), arb.upper), found.strict)

    def crossing(
        self, left: Breakpoint, right: Breakpoint, level: Exact, strict: bool
    ) -> Breakpoint:
        if not isinstance(left, _Image):
            return right  # the response leaves its rest by a jump, or right there
        assert isinstance(right, _Image)
        found = self._inner.crossing(left.inner, right.inner, level, strict)
        return right if found is right.inner else self.image(found)

    def time_scale(self, t: arb) -> arb:
        scale = self._inner.time_scale(self._inner_time(t).mid().max(0).mid())
        return (scale * ball(self._unit, BASE_BITS)).mid()


class _ShiftedPartition:
    def __init__(self, response: ShiftedResponse, inner: MonotonePartition) -> None:
        self._response, self._inner = response, inner
        self._taken = 0
        self._earliest: Exact | None = None
        self.points: list[Breakpoint] = []

    def skip_before(self, inner_time: Exact) -> None:
        self._earliest = inner_time

    def take(self) -> None:
        for point in self._inner.points[self._taken :]:
            if (
                self._earliest is None
                or point.time is None
                or compare(point.time, self._earliest) >= 0
            ):
                self.points.append(self._response.image(point))
                self._earliest = None
            self._taken += 1

    def extend(self, budget: Budget) -> None:
        count = len(self.points)
        self.take()
        while len(self.points) == count:
            self._inner.extend(budget)
            self.take()
