"""What can be optimised or constrained: its value at a point, and its conditions on a box."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence

from flint import arb, fmpq

from extremal.numbers.rational_function import Transform
from extremal.numbers.real import Exact, ball, is_zero
from extremal.optimization import point_values
from extremal.optimization.conditions import Condition, NotPositive, Relaxation, Side
from extremal.optimization.exists_time import ExistsTime
from extremal.optimization.family import SignalFamily
from extremal.optimization.for_all_time import ForAllTime
from extremal.optimization.point_values import Measurement
from extremal.optimization.rational import Ratio
from extremal.optimization.taylor import ZERO

INFINITY = arb.pos_inf()


class Quantity(ABC):
    """`least` and `most` bound it everywhere. A `condition` is asked only for a level between."""

    least: fmpq | None = fmpq(0)
    most: fmpq | None = None
    is_dynamic = True
    unless_zero: Ratio | None = None  # the quantity has no value where this is zero

    @property
    @abstractmethod
    def variables(self) -> set[int]: ...

    @abstractmethod
    def measure(self, values: Sequence[Exact], effort: float) -> Measurement:
        """At a stable point. ArithmeticError if it has no value there, or none was proved."""

    @abstractmethod
    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        """One that holds wherever direction * (quantity - level) <= 0."""

    def bound(self, direction: int, level: arb, relaxation: Relaxation) -> arb:
        """A lower bound on direction * quantity, wherever the relaxation's condition holds."""
        return (direction * level + relaxation.lower_bound).lower()


class Formula(Quantity):
    """A rational function of the parameters."""

    least = None
    is_dynamic = False

    def __init__(self, ratio: Ratio) -> None:
        self.ratio = ratio

    @property
    def variables(self) -> set[int]:
        return self.ratio.variables

    def measure(self, values: Sequence[Exact], effort: float) -> Measurement:
        return Measurement(self.ratio.at(values))

    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        assert isinstance(level, fmpq)
        return NotPositive((self.ratio - level) * direction, strict)


class _OfSignal(Quantity):
    def __init__(
        self, family: SignalFamily, sides: Sequence[Side], unless_zero: Ratio | None
    ) -> None:
        self._family, self._sides, self.unless_zero = family, sides, unless_zero

    @property
    def variables(self) -> set[int]:
        return self._family.variables.union(*(side.offset.variables for side in self._sides))

    def _transform(self, values: Sequence[Exact]) -> Transform:
        if self.unless_zero is not None and is_zero(self.unless_zero.at(values)):
            raise ZeroDivisionError
        return self._family.at(values)


class ExtremeValue(_OfSignal):
    """`scale`, which is 1 or -1, times the largest of 0 and the sides over all time."""

    def __init__(
        self,
        family: SignalFamily,
        sides: Sequence[Side],
        unless_zero: Ratio | None = None,
        scale: int = 1,
    ) -> None:
        super().__init__(family, sides, unless_zero)
        self._scale = scale
        if scale < 0:
            self.least, self.most = None, fmpq(0)

    def measure(self, values: Sequence[Exact], effort: float) -> Measurement:
        sides = [(side.direction, side.offset.at(values)) for side in self._sides]
        return point_values.highest(self._transform(values), sides, self._scale, effort)

    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        height = ball(level * self._scale, bits)
        if direction * self._scale > 0:
            return ForAllTime(self._family, self._sides, height)
        return ExistsTime(self._family, self._sides, height, may_stretch=True)


class _Time(_OfSignal):
    def bound(self, direction: int, level: arb, relaxation: Relaxation) -> arb:
        windows = relaxation.warm_start.windows
        if not windows:
            return -INFINITY
        if direction > 0:
            return min(window.start for window in windows)  # exact numbers
        return (-max(INFINITY if window.end is None else window.end for window in windows)).lower()


class SettlingTime(_Time):
    """The last time at which |f| >= band, or 0."""

    def __init__(self, family: SignalFamily, band: Exact, unless_zero: Ratio) -> None:
        zero = unless_zero * 0
        super().__init__(family, [Side(1, zero), Side(-1, zero)], unless_zero)
        self._band = band

    def measure(self, values: Sequence[Exact], effort: float) -> Measurement:
        return point_values.settling_time(self._transform(values), self._band, effort)

    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        band, time = ball(self._band, bits), ball(level, bits)
        if direction > 0:
            return ForAllTime(self._family, self._sides, band, time.upper())
        return ExistsTime(self._family, self._sides, band, max(time.lower(), ZERO))


class FirstExtremalTime(_Time):
    """The first t > 0 at which a slope is zero, or infinity.

    `slope` has been divided by `first`, its first derivative at t = 0 that is not zero.
    """

    def __init__(self, slope: SignalFamily, first: Ratio) -> None:
        super().__init__(slope, [Side(-1, first * 0)], first)

    def measure(self, values: Sequence[Exact], effort: float) -> Measurement:
        return point_values.first_zero(self._transform(values), effort)

    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        time = ball(level, bits)
        if direction > 0:
            return ExistsTime(self._family, self._sides, ZERO, end=time.upper(), after_start=True)
        return ForAllTime(self._family, self._sides, ZERO, end=max(time.lower(), ZERO))
