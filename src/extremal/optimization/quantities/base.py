"""What can be optimised or constrained: its value at a point, and its conditions on a box."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import arb, fmpq, fmpz

from extremal.numbers.real import ONE, Exact, ball, is_zero
from extremal.optimization.conditions.exists_sample import ExistsSample
from extremal.optimization.conditions.exists_time import ExistsTime
from extremal.optimization.conditions.for_all_time import ForAllTime
from extremal.optimization.conditions.relaxation import Condition, NotPositive, Relaxation, Side
from extremal.optimization.models.box import rational_beside
from extremal.optimization.models.family import Family, FloatPoint, SignalFamily
from extremal.optimization.models.rational import Ratio
from extremal.optimization.models.taylor import ZERO
from extremal.optimization.quantities import point_values
from extremal.optimization.quantities.point_values import Measurement

INFINITY = arb.pos_inf()


Measure = Callable[[Sequence[Exact], float], Measurement]


class Quantity(ABC):
    """`least` and `most` bound it everywhere. A `condition` is asked only for a level between."""

    name = ""
    least: fmpq | None = fmpq(0)
    most: fmpq | None = None
    is_dynamic = True
    unless_zero: Ratio | None = None  # the quantity has no value where this is zero
    work = 4.0  # of `measure`, in units of about a millisecond

    @property
    @abstractmethod
    def variables(self) -> set[int]: ...

    @abstractmethod
    def measure(self, values: Sequence[Exact], effort: float) -> Measurement:
        """At a stable point. ArithmeticError if it has no value there, or none was proved."""

    @abstractmethod
    def estimate(self, point: FloatPoint) -> float:
        """The same in floats."""

    @abstractmethod
    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        """One that holds wherever direction * (quantity - level) <= 0."""

    def bound(self, direction: int, level: arb, relaxation: Relaxation) -> arb:
        """A lower bound on direction * quantity, wherever the relaxation's condition holds."""
        return (direction * level + relaxation.lower_bound).lower()


class ParameterFormula(Quantity):
    """A rational function of the parameters."""

    least: fmpq | None = None
    is_dynamic = False

    def __init__(self, ratio: Ratio) -> None:
        self.ratio, self.work = ratio, 0.05 + (len(ratio.top) + len(ratio.bottom)) / 200

    @property
    def variables(self) -> set[int]:
        return self.ratio.variables

    def measure(self, values: Sequence[Exact], effort: float) -> Measurement:
        return Measurement(self.ratio.at(values))

    def estimate(self, point: FloatPoint) -> float:
        return self.ratio.in_floats(point.values)

    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        assert isinstance(level, fmpq)
        return NotPositive((self.ratio - level) * direction, strict)


@dataclass(frozen=True, slots=True)
class Signal:
    """A family, as a quantity sees it. Its unit of time is `period`.

    `for_all_times` gives the form of the family that is best bounded over all of time. `analysed`
    measures the quantity, where that is not done from the family.
    """

    family: Family
    unless_zero: Ratio | None = None
    period: Exact = ONE
    for_all_times: Callable[[SignalFamily], SignalFamily] = lambda family: family
    analysed: Measure | None = None


class SignalQuantity(Quantity):
    def __init__(self, signal: Signal, sides: Sequence[Side] = ()) -> None:
        self._signal, self._family, self._sides = signal, signal.family, sides
        self.unless_zero, self._period = signal.unless_zero, float(ball(signal.period, 64))

    @property
    def variables(self) -> set[int]:
        return self._family.variables.union(*(side.offset.variables for side in self._sides))

    def measure(self, values: Sequence[Exact], effort: float) -> Measurement:
        if self.unless_zero is not None and is_zero(self.unless_zero.at(values)):
            raise ZeroDivisionError
        return (self._signal.analysed or self._measure)(values, effort)

    def _measure(self, values: Sequence[Exact], effort: float) -> Measurement:
        raise NotImplementedError

    @property
    def _rational(self) -> SignalFamily:
        assert isinstance(self._family, SignalFamily)
        return self._family

    @cached_property
    def _for_all_times(self) -> SignalFamily:
        return self._signal.for_all_times(self._rational)

    @property
    def _is_sampled(self) -> bool:
        return isinstance(self._family, SignalFamily) and self._family.is_sampled


class ExtremeValue(SignalQuantity):
    """`scale` times the largest of 0 and the sides over all time."""

    def __init__(self, signal: Signal, sides: Sequence[Side], scale: int = 1) -> None:
        super().__init__(signal, sides)
        self._scale = scale
        if scale < 0:
            self.least, self.most = None, fmpq(0)

    def _measure(self, values: Sequence[Exact], effort: float) -> Measurement:
        sides = [(side.direction, side.offset.at(values)) for side in self._sides]
        return point_values.highest(self._rational.at(values), sides, self._scale, effort)

    def estimate(self, point: FloatPoint) -> float:
        trace = point.trace(self._family)
        heights = (
            offset.in_floats(point.values) + trace.highest(d)[0] for d, offset in self._sides
        )
        return max(0, *heights) * self._scale

    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        height = ball(level / self._scale, bits)
        if direction * self._scale > 0:
            return ForAllTime(self._family, self._sides, height)
        if self._is_sampled:
            return ExistsSample(self._rational, self._sides, height)
        return ExistsTime(self._for_all_times, self._sides, height, may_stretch=True)

    def bound(self, direction: int, level: arb, relaxation: Relaxation) -> arb:
        return (direction * level + relaxation.lower_bound * abs(self._scale)).lower()


class _Time(SignalQuantity):
    def bound(self, direction: int, level: arb, relaxation: Relaxation) -> arb:
        windows = relaxation.warm_start.windows
        if not windows:
            return -INFINITY
        if direction > 0:
            return min(window.start for window in windows)  # exact numbers
        return (-max(INFINITY if window.end is None else window.end for window in windows)).lower()


class SettlingTime(_Time):
    """The last time at which |f| >= band, or 0. If f is sampled, the time of the next sample."""

    def __init__(self, signal: Signal, band: Exact) -> None:
        zero = signal.family.initial_value * 0
        super().__init__(signal, [Side(1, zero), Side(-1, zero)])
        self._band, self._rough_band = band, float(ball(band, 64))

    def _measure(self, values: Sequence[Exact], effort: float) -> Measurement:
        return point_values.settling_time(self._rational.at(values), self._band, effort)

    def estimate(self, point: FloatPoint) -> float:
        band = self._rough_band * (1 - point.margin)
        return point.trace(self._family).settling_time(band) * self._period

    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        band, time = ball(self._band, bits), ball(level, bits)
        if self._is_sampled:
            count = arb(whole_samples(level / self._signal.period, direction, strict))
            if direction > 0:
                return ForAllTime(self._family, self._sides, band, max(count, ZERO))
            return ExistsSample(self._rational, self._sides, band, max(count - 1, ZERO))
        if direction > 0:
            return ForAllTime(self._family, self._sides, band, time.upper())
        return ExistsTime(self._for_all_times, self._sides, band, max(time.lower(), ZERO))


class FirstExtremalTime(_Time):
    """The first t > 0 at which a slope is zero, or infinity.

    The slope has been divided by its first derivative at t = 0 that is not zero.
    """

    def __init__(self, slope: Signal) -> None:
        super().__init__(slope, [Side(-1, slope.family.initial_value * 0)])

    def _measure(self, values: Sequence[Exact], effort: float) -> Measurement:
        return point_values.first_zero(self._rational.at(values), effort)

    def estimate(self, point: FloatPoint) -> float:
        if math.isinf(time := point.trace(self._family).first_reaching(0, -1, start=1)):
            raise ArithmeticError("a zero may yet follow")
        return time

    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        time = ball(level, bits)
        if direction > 0:
            family = self._for_all_times
            return ExistsTime(family, self._sides, ZERO, end=time.upper(), after_start=True)
        return ForAllTime(self._family, self._sides, ZERO, end=max(time.lower(), ZERO))


def whole_samples(count: Exact, direction: int, strict: bool) -> fmpz:
    """A bound n' such that a whole n with direction * (n - count) <= 0 has the same with n'."""
    limit = rational_beside(count * direction, 40, upward=True)
    return (limit.ceil() - 1 if strict else limit.floor()) * direction
