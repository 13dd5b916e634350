"""The step response of a system in z."""

from collections.abc import Iterator

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.arithmetic.polynomials import ONE, ZERO
from extremal.checker.sampled import searches, sums
from extremal.checker.sampled.changes import TurningPoints, differences
from extremal.checker.sampled.searches import SampleTime
from extremal.checker.sampled.sequence import Sequence
from extremal.checker.signals.rational_function import LaplaceTransform
from extremal.checker.signals.response import ResponsePoint, StepSignal
from extremal.checker.signals.suprema import LeastUpperBound
from extremal.checker.signals.times import TimePoint
from extremal.checker.signals.zeros import ZeroWithSigns


class SampledStepResponse(StepSignal):
    def __init__(self, system: LaplaceTransform, dt: Number) -> None:
        self.system, self.dt = system, dt
        den = poly.multiply(system.den, [-ONE, ONE])
        self.y = Sequence(LaplaceTransform(system.num, den, (ONE, *system.hints)))
        self.initial = Lazy.of(self.y.exact_sample(0))
        at_one = poly.value(system.den, ONE)
        self.final = poly.value(system.num, ONE) / at_one if at_one else ZERO

    def supremum(self, direction: int, since: ResponsePoint | None = None) -> LeastUpperBound:
        start = since.instant.index if since and isinstance(since.instant, SampleTime) else 0
        return searches.supremum(self.y, direction, self.dt, start)

    def first_reach(self, level: Number, direction: int) -> ResponsePoint | None:
        k = searches.first_reach(self.y, level, direction)
        return None if k is None else ResponsePoint(SampleTime(k, self.dt), self.y.sample(k))

    def settling_time(self, band: Number) -> Lazy:
        last = max(searches.last_reach(self.y, self.final + band * side, side) for side in (1, -1))
        return Lazy.of(self.dt * (last + 1))

    def stationary_points(self, until: TimePoint) -> Iterator[ZeroWithSigns] | None:
        turns = TurningPoints(self.y, self.dt)
        return None if turns.is_everywhere else turns.up_to(until)

    def value_at(self, instant: TimePoint) -> Lazy:
        assert isinstance(instant, SampleTime)
        return self.y.sample(instant.index)

    def is_monotone(self) -> bool:
        steps = differences(self.y)
        rise = -self.initial.compare(self.final)
        if not rise:
            return not steps.transform.num
        return searches.first_reach(steps, ZERO, -rise, strict=True) is None

    def integral(self, name: str) -> Lazy:
        """Sums over the samples, times dt."""
        if name == "ISE":
            top = poly.subtract(self.system.num, poly.scale(self.system.den, self.final))
            return sums.of_squares(poly.divide(top, [-ONE, ONE])[0], self.system.den) * self.dt
        weighted = name == "ITAE"
        found = sums.of_moduli(self.y, self.final, weighted)
        return found * (self.dt * self.dt if weighted else self.dt)
