"""What can be optimised or constrained: its value at a point, and its conditions on a box."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

from flint import arb, fmpq

from extremal.analysis.findings import budget_for
from extremal.errors import UndecidedError
from extremal.numbers.budget import Budget
from extremal.numbers.real import Exact, ball, deferred, is_zero, sign
from extremal.optimization.conditions import Condition, NotPositive, PeakGuess, Relaxation, Side
from extremal.optimization.exists_time import ExistsTime
from extremal.optimization.family import SignalFamily
from extremal.optimization.for_all_time import ForAllTime
from extremal.optimization.rational import Ratio
from extremal.optimization.taylor import ZERO
from extremal.signals import tail
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.isolator import RootIsolator
from extremal.signals.levels import BackwardSearch
from extremal.signals.supremum import supremum

INFINITY = arb.pos_inf()
_GUESS_BITS = 64


@dataclass(frozen=True, slots=True)
class Measurement:
    """A quantity at one point, from the engine. `value` is None for infinity."""

    value: Exact | None
    peak_guesses: tuple[PeakGuess, ...] = ()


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


def _budget(signal: ExponentialPolynomial, effort: float) -> Budget:
    return budget_for(signal.numerator, signal.denominator, 10, effort)


def _largest(values: Sequence[Exact]) -> Exact:
    """Exact if one value is clearly the largest, so that a plain 0 or 1 stays plain."""
    balls = [ball(value, 128) for value in values]
    rivals = [x for x, own in zip(values, balls, strict=True) if not any(own < b for b in balls)]
    if all(isinstance(x, fmpq) for x in rivals) or len(rivals) == 1:
        return max(rivals)  # type: ignore[type-var]
    return deferred(lambda bits: reduce(arb.max, [ball(x, bits) for x in rivals]))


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

    def _signal(self, values: Sequence[Exact]) -> ExponentialPolynomial:
        if self.unless_zero is not None and is_zero(self.unless_zero.at(values)):
            raise ZeroDivisionError
        return self._family.signal(values)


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
        signal = self._signal(values)
        heights = [fmpq(0), *(side.offset.at(values) for side in self._sides)]
        peak_guesses, slopes = [], None if signal.is_zero else RootIsolator(signal.derivative)
        for direction, offset in self._sides if slopes else ():
            assert slopes is not None
            found = supremum(signal, direction, slopes, _budget(signal, effort))
            if found.open_from is not None or found.is_infinite:
                raise UndecidedError("the supremum was not settled")
            heights.append(found.value + offset.at(values))
            times = [leader.time for leader in found.maximizers if leader.time is not None]
            peak_guesses += [PeakGuess(direction, ball(time, _GUESS_BITS).mid()) for time in times]
        return Measurement(_largest(heights) * self._scale, tuple(peak_guesses))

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
        signal, times, peak_guesses = self._signal(values), [], []
        budget = _budget(signal, effort)
        searches = {d: BackwardSearch(signal, d, self._band) for d in (1, -1) if not signal.is_zero}
        latest = ZERO
        while waiting := [s for s in searches.values() if not s.is_done and s.clear_from > latest]:
            search = max(waiting, key=lambda search: search.clear_from)  # exact numbers
            search.look_further(budget)
            if any(zero.multiplicity is None for zero in search.found):
                raise UndecidedError("the response may touch the band")
            latest = max([latest, *(zero.start for zero in search.found)])
        for direction, search in searches.items():
            times += [zero.time for zero in search.found]
            peak_guesses += [
                PeakGuess(direction, ball(z.time, _GUESS_BITS).mid()) for z in search.found[-1:]
            ]
        return Measurement(_largest([fmpq(0), *times]), tuple(peak_guesses))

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
        signal = self._signal(values)
        scanner, budget = RootIsolator(signal), _budget(signal, effort)
        last = tail.last_zero_bound(signal, budget)
        while True:
            for zero in scanner.zeros:
                if zero.multiplicity is None:
                    raise UndecidedError("the slope may touch zero")
                if sign(zero.time) > 0:
                    return Measurement(
                        zero.time, (PeakGuess(-1, ball(zero.time, _GUESS_BITS).mid()),)
                    )
            if last is not None and scanner.position > last:
                return Measurement(None)
            scanner.advance(budget)

    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        time = ball(level, bits)
        if direction > 0:
            return ExistsTime(self._family, self._sides, ZERO, end=time.upper(), after_start=True)
        return ForAllTime(self._family, self._sides, ZERO, end=max(time.lower(), ZERO))
