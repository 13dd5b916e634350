"""What the step metrics ask of a response, and the answers in continuous time."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.lazy import Lazy, sign
from extremal.checker.arithmetic.polynomials import ZERO
from extremal.checker.signals import integrals, oscillations, tail, zeros
from extremal.checker.signals.rational_function import LaplaceTransform
from extremal.checker.signals.state_space import DecoupledSystem
from extremal.checker.signals.suprema import LeastUpperBound, higher, supremum
from extremal.checker.signals.times import START, BracketedZero, TimePoint, order
from extremal.checker.signals.zeros import ZeroWithSigns
from extremal.checker.workspace import ROUGH_BITS, InconclusiveError


class ResponsePoint(NamedTuple):
    instant: TimePoint
    value: Lazy


class StepSignal(ABC):
    """A step response y. Only `initial` and `supremum` are asked of one that doesn't settle."""

    initial: Lazy
    final: Number

    @abstractmethod
    def supremum(self, direction: int, since: ResponsePoint | None = None) -> LeastUpperBound:
        """Of direction * y, over all time or from a point that `first_reach` gave."""

    @abstractmethod
    def first_reach(self, level: Number, direction: int) -> ResponsePoint | None:
        """The first point with direction * (y - level) >= 0."""

    @abstractmethod
    def settling_time(self, band: Number) -> Lazy:
        """The time from which |y - final| < band."""

    @abstractmethod
    def stationary_points(self, until: TimePoint) -> Iterator[ZeroWithSigns] | None:
        """After the start, with the directions of y on either side. None if y never slopes."""

    @abstractmethod
    def value_at(self, instant: TimePoint) -> Lazy:
        """At one of those points."""

    @abstractmethod
    def is_monotone(self) -> bool: ...

    @abstractmethod
    def integral(self, name: str) -> Lazy:
        """ISE, IAE or ITAE."""


class ContinuousStepResponse(StepSignal):
    def __init__(self, system: LaplaceTransform) -> None:
        self.system, self.y = system, system.step_response()
        self.initial, self.final = self.y.start(0), self.y.constant
        self.error = self.y.nonconstant_part

    def supremum(self, direction: int, since: ResponsePoint | None = None) -> LeastUpperBound:
        return supremum(self.y, direction, *(since or ()))

    def first_reach(self, level: Number, direction: int) -> ResponsePoint | None:
        if self.initial.compare(level) * direction >= 0:
            return ResponsePoint(START, self.initial)
        zero = next(tail.all_zeros(self.y.minus(level)), None)
        return ResponsePoint(zero.instant, Lazy.of(level)) if zero else None

    def settling_time(self, band: Number) -> Lazy:
        """Go out to where the envelope is inside the band, and search backward for its edges."""
        if not self.error.modes:
            return Lazy()
        inside = Lazy.of(band).accurate(ROUGH_BITS)
        ends = (end for _, end in self.error.blocks())
        end = next(t for t in ends if (tail.envelope(self.error, t) - inside).sign() < 0)
        last = START
        for edge in (band, -band):
            start = last.low if isinstance(last, BracketedZero) else ZERO
            zero = next(zeros.between(self.error.minus(edge), start, end, backward=True), None)
            if zero and order(zero.instant, last) > 0:
                last = zero.instant
        return last.time

    def stationary_points(self, until: TimePoint) -> Iterator[ZeroWithSigns] | None:
        found = (zero for zero in tail.all_zeros(self.y.slope, until) if zero.instant is not START)
        return found if self.y.slope.modes else None

    def value_at(self, instant: TimePoint) -> Lazy:
        return instant.value_of(self.y)

    def is_monotone(self) -> bool:
        slope = self.y.slope
        if not slope.modes:
            return True
        with suppress(InconclusiveError):  # one change of sign, found below, settles it as well
            if tail.dominant_term(slope) is None:
                return False
        cycle = oscillations.period(slope)
        found = tail.all_zeros(slope, TimePoint(cycle) if cycle else None)
        return all(zero.before == zero.after or zero.instant is START for zero in found)

    def integral(self, name: str) -> Lazy:
        if name != "ISE":
            return integrals.of_modulus(self.error, weighted=name == "ITAE")
        if isinstance(self.system, DecoupledSystem):
            return integrals.of_squared_modes(self.error)
        num, den = self.system.num, self.system.den
        return integrals.of_square(poly.subtract(num, poly.scale(den, self.final))[1:], den)


class _ShiftedTime(TimePoint):
    def __init__(self, original: TimePoint, delay: Number) -> None:
        super().__init__(original.time + delay)
        self.original = original


class ShiftedStepResponse(StepSignal):
    """0 until a positive delay has passed, and then another response."""

    def __init__(self, inner: StepSignal, delay: Number) -> None:
        self.inner, self.delay = inner, delay
        self.initial, self.final = Lazy(), inner.final

    def supremum(self, direction: int, since: ResponsePoint | None = None) -> LeastUpperBound:
        start = None
        if since and isinstance(since.instant, _ShiftedTime):
            start = ResponsePoint(since.instant.original, since.value)
        found = self.inner.supremum(direction, start)
        found = LeastUpperBound(
            found.height, found.instant and _ShiftedTime(found.instant, self.delay)
        )
        return found if start else higher(LeastUpperBound(Lazy(), START), found)

    def first_reach(self, level: Number, direction: int) -> ResponsePoint | None:
        if sign(level) * direction <= 0:
            return ResponsePoint(START, Lazy())
        found = self.inner.first_reach(level, direction)
        return found and ResponsePoint(_ShiftedTime(found.instant, self.delay), found.value)

    def settling_time(self, band: Number) -> Lazy:
        time = self.inner.settling_time(band)
        errors = Lazy.of(self.final), self.inner.initial - self.final
        starts_outside = any((e * e).compare(band * band) >= 0 for e in errors)
        return time + self.delay if starts_outside or time.sign() else Lazy()

    def stationary_points(self, until: TimePoint) -> Iterator[ZeroWithSigns] | None:
        time = until.time - self.delay
        found = self.inner.stationary_points(TimePoint(time) if time.sign() > 0 else START)
        return found and (replace(x, instant=_ShiftedTime(x.instant, self.delay)) for x in found)

    def value_at(self, instant: TimePoint) -> Lazy:
        assert isinstance(instant, _ShiftedTime)
        return self.inner.value_at(instant.original)

    def is_monotone(self) -> bool:
        jump = self.inner.initial
        return jump.sign() * jump.compare(self.final) <= 0 and self.inner.is_monotone()

    def integral(self, name: str) -> Lazy:
        size, later = self.final * sign(self.final), self.inner.integral(name)
        if name == "ITAE":
            return (
                later
                + (self.inner.integral("IAE") + size * self.delay * Fraction(1, 2)) * self.delay
            )
        return later + size * self.delay * (size if name == "ISE" else 1)
