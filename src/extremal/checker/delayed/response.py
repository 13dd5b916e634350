"""The step response of a loop with dead time. At a jump it takes the value after it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, takewhile

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.elementary import floor, least
from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.lazy import Lazy, sign
from extremal.checker.arithmetic.polynomials import ZERO
from extremal.checker.delayed import integrals
from extremal.checker.delayed.intervals import Intervals
from extremal.checker.delayed.loop import Loop
from extremal.checker.signals.response import ResponsePoint, StepSignal
from extremal.checker.signals.suprema import LeastUpperBound, higher
from extremal.checker.signals.times import TimePoint, order
from extremal.checker.signals.zeros import ZeroWithSigns
from extremal.checker.workspace import ROUGH_BITS, InconclusiveError, spend


class _LoopTime(TimePoint):
    def __init__(self, time: Lazy, interval: int, value: Lazy) -> None:
        super().__init__(time)
        self.interval, self.point = interval, ResponsePoint(self, value)


class LoopStepResponse(StepSignal):
    def __init__(self, loop: Loop) -> None:
        self.loop, self.y = loop, Intervals(loop)
        self.initial, at_zero = self.y.value(0), loop.den[0] + loop.num[0]
        self.final = loop.output[0] / at_zero if at_zero else ZERO
        self._jumps = len(loop.output) == len(loop.num) == len(loop.den)  # after each delay

    def _node(self, k: int, end: int = 0) -> ResponsePoint:
        return _LoopTime(Lazy.of(self.loop.delay * (k + end)), k, self.y.value(k, end)).point

    def _breakpoints(self, k: int) -> Iterator[ResponsePoint]:
        """y is monotone from each to the next, and on to the first of the next interval."""
        spend(20)
        yield self._node(k)
        for turn in self.y.turning_points(k):
            if turn.before != turn.after:
                yield _LoopTime(turn.time, k, turn.value).point
        if self._jumps:
            yield self._node(k, end=1)

    def _stays_below(self, direction: int, height: Lazy, k: int) -> bool:
        """Whether direction * (y - final) < height from the k-th interval on is proved."""
        f, side = self.y.f, height.sign()
        if side > 0 and (f.tail.bound(0, k * f.steps) - height.ball(ROUGH_BITS)).sign() < 0:
            return True
        if not f.order and sign(f.b[0]) < 0:  # a staircase that nears its limit from one side
            return side >= 0 and self.initial.compare(self.final) == -direction
        tail = f.tail_after_real_root if side >= 0 else None
        return bool(tail and tail.sign_after(0, k * f.steps) == -direction)

    def supremum(self, direction: int, since: ResponsePoint | None = None) -> LeastUpperBound:
        # A root at 0 gives the transform of y a multiple pole there.
        if self.loop.stability == "unstable" or not self.loop.den[0] + self.loop.num[0]:
            return LeastUpperBound(None, None)  # of |y|, which is all that is asked then
        if self.loop.stability == "marginal":
            raise InconclusiveError("the checker has no bound for a loop on the edge of stability")
        since = since or self._node(0)
        assert isinstance(since.instant, _LoopTime)
        limit, first = self.final * direction, since.instant.interval
        best = LeastUpperBound(since.value * direction, since.instant)
        best = higher(best, LeastUpperBound(Lazy.of(limit), None))
        for k in count(first):
            assert best.height
            if k > first and self._stays_below(direction, best.height - limit, k):
                return best
            for instant, value in self._breakpoints(k):
                if k > first or instant.time.compare(since.instant.time) > 0:
                    assert best.height
                    side = (value * direction).compare(best.height)
                    if side > 0 or (side == 0 and best.instant is None):
                        best = LeastUpperBound(value * direction, instant)
        raise AssertionError

    def first_reach(self, level: Number, direction: int) -> ResponsePoint | None:
        for k in count():
            if self.y.value(k).compare(level) * direction >= 0:
                return self._node(k)
            if events := self.y.zeros(k, level=level):
                return _LoopTime(events[0].time, k, events[0].value).point
            if self._stays_below(direction, Lazy.of((level - self.final) * direction), k + 1):
                return None
        raise AssertionError

    def settling_time(self, band: Number) -> Lazy:
        inside, f = Lazy.of(band).accurate(ROUGH_BITS), self.y.f
        end = 0
        while (f.tail.bound(0, end * f.steps) - inside).sign() >= 0:
            spend(20)
            end += 1 + end // 16
        edges = {side: self.final + band * side for side in (1, -1)}

        def is_outside(value: Lazy) -> bool:
            return any(value.compare(edge) * side >= 0 for side, edge in edges.items())

        for k in reversed(range(end)):
            if is_outside(self.y.value(k, 1)):
                return Lazy.of(self.loop.delay * (k + 1))
            if last := [
                zero for edge in edges.values() for zero in self.y.zeros(k, level=edge)[-1:]
            ]:
                return -least(-zero.time for zero in last)
            if is_outside(self.y.value(k)):
                return Lazy.of(self.loop.delay * k)
        return Lazy()

    def stationary_points(self, until: TimePoint) -> Iterator[ZeroWithSigns] | None:
        parts = (poly.divide(p, self.loop.den)[1] for p in (self.loop.output, self.loop.num))
        if not any(map(poly.trimmed, parts)):
            return None
        return takewhile(lambda x: order(x.instant, until) <= 0, self._stationary_points(until))

    def _stationary_points(self, until: TimePoint) -> Iterator[ZeroWithSigns]:
        """The zeros of the slope, and each corner or side of a jump at which y turns."""
        before = 0
        for k in range(floor(until.time / Lazy.of(self.loop.delay)) + 1):
            turns, start = self.y.turning_points(k), self._node(k)
            after = turns[0].before if turns else self.y.value(k, 1).compare(start.value)
            if k and self._jumps:
                jump = start.value.compare(self.y.value(k - 1, 1))
                if before != jump:
                    yield ZeroWithSigns(self._node(k - 1, end=1).instant, before, jump)
                if jump != after:
                    yield ZeroWithSigns(start.instant, jump, after)
            elif k and (before != after or not self.y.slope_after(k).sign()):
                yield ZeroWithSigns(start.instant, before, after)
            for turn in turns:
                yield ZeroWithSigns(_LoopTime(turn.time, k, turn.value), turn.before, turn.after)
            before = turns[-1].after if turns else after

    def value_at(self, instant: TimePoint) -> Lazy:
        assert isinstance(instant, _LoopTime)
        return instant.point.value

    def is_monotone(self) -> bool:
        f, rise = self.y.f, -self.initial.compare(self.final)
        if self._jumps and (sign(f.b[-1]) > 0 or self.initial.sign() != rise):
            return False  # each jump is -b[-1] times the one before
        if not f.order:
            return True
        previous = self.initial
        for k in count():
            for _, value in self._breakpoints(k):
                if value is not previous and (side := value.compare(previous)) and side != rise:
                    return False
                previous = value
            tail = f.tail_after_real_root
            if tail and (side := tail.sign_after(1, k * f.steps)):
                return side == rise
        raise AssertionError

    def integral(self, name: str) -> Lazy:
        return integrals.of_error(self.y, self.final, name)
