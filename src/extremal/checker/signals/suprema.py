"""The supremum of a signal and the first time it is attained, by branch and bound over time."""

import heapq
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.ball import Ball, exponential, larger
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.arithmetic.roots import ORIGIN
from extremal.checker.signals import oscillations, tail, zeros
from extremal.checker.signals.exponential_polynomial import ExponentialSum
from extremal.checker.signals.times import START, TimePoint, order
from extremal.checker.workspace import ROUGH_BITS, InconclusiveError, spend

_RADIANS = 24  # an interval with more oscillation than this is halved before it is searched


@dataclass(frozen=True)
class LeastUpperBound:
    """`height` is None if there is no bound, and `instant` is None if it is not attained."""

    height: Lazy | None
    instant: TimePoint | None


def higher(a: LeastUpperBound, b: LeastUpperBound) -> LeastUpperBound:
    """The greater of the two, and of equal ones the earlier."""
    if a.height is None or b.height is None:
        return a if a.height is None else b
    if side := a.height.compare(b.height):
        return a if side > 0 else b
    if a.instant is None or b.instant is None:
        return b if a.instant is None else a
    return a if order(a.instant, b.instant) <= 0 else b


def supremum(
    f: ExponentialSum, direction: int, since: TimePoint = START, first: Lazy | None = None
) -> LeastUpperBound:
    """Of direction * f over all t from `since` on. `first` is f there, if that is known."""
    best = LeastUpperBound((first or since.value_of(f)) * direction, since)
    if not f.slope.modes:
        return best
    if tail.stability([(mode.root, mode.degree + 1) for mode in f.modes]) == "unstable":
        found = tail.dominant_term(f)
        if found is None or found.sign == direction:
            return LeastUpperBound(None, None)
        if not found.margin.sign() and not oscillations.period(f):
            raise InconclusiveError("the growing terms of the signal touch zero for ever")
        return _GrowingSearch(f, direction, since, best).run()
    return _BoundedSearch(f, direction, since, best).run()


def suprema(search: Callable[[int], LeastUpperBound]) -> Callable[[int], LeastUpperBound]:
    """The supremum in each direction, sought once: a search that fails costs a whole budget."""
    found: dict[int, LeastUpperBound | InconclusiveError] = {}

    def recall(direction: int) -> LeastUpperBound:
        if direction not in found:
            try:
                found[direction] = search(direction)
            except InconclusiveError as error:
                found[direction] = error
        if isinstance(result := found[direction], InconclusiveError):
            raise result
        return result

    return recall


class _SupremumSearch:
    """Heights inside are those of direction * f.varying, so that a tiny overshoot is seen."""

    def __init__(
        self, f: ExponentialSum, direction: int, since: TimePoint, best: LeastUpperBound
    ) -> None:
        self.f, self.direction, self.since = f, direction, since
        self.offset = f.constant * direction
        self.earliest = -(-since.time.ball(ROUGH_BITS)).upper().fraction()
        self.best = best
        # One period on, a signal that repeats itself to scale offers nothing new.
        self.last: Fraction | None = None

    def stop_after(self, cycle: Lazy | None) -> None:
        if cycle:
            self.last = (cycle + self.since.time).accurate(ROUGH_BITS).upper().fraction()

    def tail_is_below_best(self, start: Fraction) -> bool:
        raise NotImplementedError

    def floor(self) -> Ball:
        assert self.best.height
        above = self.best.height - self.offset
        return above.accurate(ROUGH_BITS) if above.sign() else Ball.of(0, ROUGH_BITS)

    def run(self) -> LeastUpperBound:
        self.best_so_far = self.floor()
        for start, end in self.f.blocks():
            if self.last is not None and start > self.last:
                break
            if start and self.tail_is_below_best(start):
                break
            self.search(start, end)
        return self.best

    def search(self, start: Fraction, end: Fraction) -> None:
        """Take the most promising part first, and skip what is proved lower than the best."""
        pending: list[tuple[tuple[int, int, float], Fraction, Fraction, Ball]] = []
        parts = [(start, end)]
        while parts or pending:
            for low, high in parts:
                if high >= self.earliest and (self.last is None or low <= self.last):
                    bound = upper_bound(self.f.nonconstant_part, self.direction, low, high)
                    side = -bound.sign()
                    rank = side, side * bound.size(), -bound.leading().real
                    heapq.heappush(pending, (rank, low, high, bound))
            parts = []
            if pending:
                _, low, high, bound = heapq.heappop(pending)
                if (bound - self.best_so_far).sign() < 0:
                    continue
                if _oscillates_rapidly(self.f, low, high):
                    parts = [(low, (low + high) / 2), ((low + high) / 2, high)]
                else:
                    self.scan(low, high)

    def scan(self, start: Fraction, end: Fraction) -> None:
        for turn in zeros.between(self.f.slope, start, end):
            if turn.before == self.direction != turn.after and order(turn.instant, self.since) > 0:
                found = LeastUpperBound(
                    turn.instant.value_of(self.f) * self.direction, turn.instant
                )
                if higher(self.best, found) is found:
                    self.best = found
                    self.best_so_far = self.floor()


class _GrowingSearch(_SupremumSearch):
    """direction * f falls without bound, or touches zero once a period as it grows."""

    def __init__(
        self, f: ExponentialSum, direction: int, since: TimePoint, best: LeastUpperBound
    ) -> None:
        super().__init__(f, direction, since, best)
        self.change = f.minus(since.value_of(f).exact())
        if (found := tail.dominant_term(f)) and not found.margin.sign():
            self.stop_after(oscillations.period(f))

    def tail_is_below_best(self, start: Fraction) -> bool:
        return start > self.earliest and tail.sign_after(self.change, start) == -self.direction


class _BoundedSearch(_SupremumSearch):
    """f is a constant, plus undamped waves, plus decaying modes."""

    def __init__(
        self, f: ExponentialSum, direction: int, since: TimePoint, best: LeastUpperBound
    ) -> None:
        super().__init__(f, direction, since, best)
        modes = [mode for mode in f.modes if mode.root is not ORIGIN]
        undamped = ExponentialSum(mode for mode in modes if not mode.root.real.sign())
        self.decaying = ExponentialSum(mode for mode in modes if mode not in undamped.modes)
        self.stop_after(oscillations.period(f.nonconstant_part))
        self.limit_superior = Lazy()
        if self.decaying.modes or self.last is None:
            self.limit_superior = oscillations.supremum_of(undamped, direction)
            self.best = higher(best, LeastUpperBound(self.limit_superior + self.offset, None))

    def tail_is_below_best(self, start: Fraction) -> bool:
        if not self.decaying.modes:
            # Independent oscillations never reach their supremum after t = 0.
            return self.last is None
        bound = self.limit_superior.ball(ROUGH_BITS) + tail.envelope(
            self.decaying, start, self.direction
        )
        if (bound - self.best_so_far).sign() < 0:
            return True
        return self.last is None and tail.sign_after(self.decaying, start) == -self.direction


def _oscillates_rapidly(f: ExponentialSum, start: Fraction, end: Fraction) -> bool:
    """A guess that only steers the search: does a mode that still matters oscillate much here?"""
    roots = [root for root, _ in f.slope.table(ROUGH_BITS)]
    top = reduce(larger, roots)
    t, width = Ball.of(start, ROUGH_BITS), Ball.of(end - start, ROUGH_BITS)
    return any(
        (root.imag * width - _RADIANS).sign() > 0 and ((root - top) * t + 60).sign() > 0
        for root in roots
    )


def upper_bound(
    f: ExponentialSum, direction: int, start: Fraction, end: Fraction, bits: int = ROUGH_BITS
) -> Ball:
    """At least direction * f on the interval, with each fast wave replaced by its amplitude.

    A term q(t) that changes slowly is within width^2 / 8 * max |q''| of its chord. The chords and
    their moduli are convex, so their sum is largest at an end.
    """
    a, b, width = (Ball.of(t, bits) for t in (start, end, end - start))
    zero = Ball.of(0, bits)
    ends, extra = [zero, zero], zero
    for mode, (root, p) in zip(f.modes, f.table(bits), strict=True):
        spend(20)
        growths = [exponential(root.real * a), exponential(root.real * b)]
        is_slow, is_followed = ((abs(z * width) - 2).sign() < 0 for z in (root.real, root))
        if is_slow:
            rate = root if is_followed else root.real
            for k, t in enumerate((a, b)):
                height = poly.value(p, t) * (
                    growths[k] if mode.root.is_real else exponential(rate * t)
                )
                ends[k] += height.real * direction if is_followed else abs(height)
            for _ in range(2):
                p = [c * rate + d for c, d in zip(p, [*poly.derivative(p), zero], strict=True)]
        sizes = poly.taylor(p, a, len(p))
        if mode.root.is_real and not is_slow:
            sizes = [larger(size * direction, zero) for size in sizes]
        most = poly.value([abs(size) for size in sizes], width) * larger(*growths)
        extra += (most * width * width).shifted(-3) if is_slow else most
    return larger(*ends) + extra
