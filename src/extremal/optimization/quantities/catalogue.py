"""The quantities by name: which systems have them, and how each is made."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Protocol

from flint import fmpq, fmpq_mpoly

from extremal.analysis.step_settings import Settings
from extremal.errors import InputError
from extremal.numbers.real import ONE, Exact
from extremal.optimization.conditions.relaxation import Condition, Side, Unknown
from extremal.optimization.models.family import Family, FloatPoint, SignalFamily
from extremal.optimization.models.rational import Ratio, bilinear, powers_of_s
from extremal.optimization.quantities import analysed, frequency
from extremal.optimization.quantities.base import (
    ExtremeValue,
    FirstExtremalTime,
    Measure,
    Quantity,
    SettlingTime,
    Signal,
)
from extremal.optimization.quantities.event_times import PeakTime, RiseTime
from extremal.optimization.quantities.integrals import (
    AbsoluteError,
    DelayedSquaredError,
    SquaredError,
)
from extremal.optimization.quantities.point_values import Measurement
from extremal.optimization.quantities.responses import ParametricSystem
from extremal.signals.routh import astrom_sum

_INTEGRALS = ("ISE", "IAE", "ITAE")
_MARGINS = ("StabilityMargin", "PhaseMargin", "GainMargin")
FREQUENCY_QUANTITIES = ("PeakGain", "Bandwidth", *_MARGINS)
STEP_QUANTITIES = (
    *("Overshoot", "Undershoot", "Peak", "SettlingTime", "RiseTime", "PeakTime"),
    *("FirstExtremalTime", *_INTEGRALS, *FREQUENCY_QUANTITIES),
)
TRANSIENT_QUANTITIES = ("Peak", "Maximum", "Minimum", "FirstExtremalTime", *_INTEGRALS)
QUANTITIES = tuple(dict.fromkeys((*STEP_QUANTITIES, *TRANSIENT_QUANTITIES)))
PERCENTAGES = ("Overshoot", "Undershoot")
LOWER_IS_WORSE = ("Minimum", "Bandwidth", *_MARGINS)
_WITH_DEAD_TIME = ("Overshoot", "Undershoot", "Peak", "SettlingTime", *_INTEGRALS, *_MARGINS[:2])
_DELAYED_WORK = 150.0


def check_supported(response: ParametricSystem, name: str, direction: int) -> None:
    """`direction` is 1 if the quantity is minimised or has an upper limit, and else -1."""
    is_worsened = direction == (1 if name in LOWER_IS_WORSE else -1)
    way = "minimised or held below a limit" if direction > 0 else "maximised or held above a limit"
    if name in _MARGINS and response.loop is None:
        raise InputError(f"{name} is that of a loop; give a controller, which may be 1")
    if response.delay is not None and name not in _WITH_DEAD_TIME:
        known = ", ".join(_WITH_DEAD_TIME)
        raise InputError(f"{name} is not supported with dead time; these are: {known}")
    if response.delay is not None and is_worsened:
        raise InputError(f"with dead time, {name} cannot be {way}")
    if response.dt is not None and name == "FirstExtremalTime":
        raise InputError(f"{name} is not supported in discrete time")
    if response.dt is not None and name in ("IAE", "ITAE") and is_worsened:
        raise InputError(f"in discrete time, {name} cannot be {way}")


class Ranges(Protocol):
    """What a quantity needs to know of the box."""

    def require_nonzero(self, polynomial: fmpq_mpoly, otherwise: str) -> int: ...

    def without_time_scales(self, family: SignalFamily) -> SignalFamily: ...

    def best_scaled(self, family: SignalFamily) -> SignalFamily: ...


class Catalogue:
    """`positive` are polynomials that are above 0 wherever the system is stable."""

    def __init__(
        self,
        response: ParametricSystem,
        settings: Settings,
        count: int,
        positive: Sequence[fmpq_mpoly],
        ranges: Ranges,
    ) -> None:
        self._response, self._settings, self._count = response, settings, count
        self._positive, self._ranges = positive, ranges

    def quantity(self, name: str) -> Quantity:
        quantity = self._of_frequency(name) if name in FREQUENCY_QUANTITIES else self._of_time(name)
        quantity.name = name
        if self._response.delay is not None:
            quantity.work = _DELAYED_WORK
        return quantity

    def _of_frequency(self, name: str) -> Quantity:
        response = self._response
        ratio = response.loop if name in _MARGINS else response.transform
        member = response.loop_at if name in _MARGINS else response.system_at
        assert ratio is not None
        if name == "Bandwidth" and self._final.is_zero():
            raise InputError("the gain at frequency 0 is zero, so Bandwidth does not exist")

        def measure(values: Sequence[Exact], effort: float) -> Measurement:
            return Measurement(analysed.frequency_metric(member(values), name, effort))

        kind: Callable[[frequency.OnAxis, int, Measure], Quantity] = getattr(frequency, name)
        return kind(frequency.OnAxis.of(ratio, response.dt, response.delay), self._count, measure)

    @property
    def _error(self) -> Family:
        response = self._response
        return (
            response.error_and_final_value[0] if response.delay is None else response.delayed_error
        )

    @property
    def _final(self) -> Ratio:
        return self._response.error_and_final_value[1]

    @cached_property
    def _relative_error(self) -> Family:
        """y/yf - 1. The loop with dead time has integral action, and so yf = 1."""
        error = self._error
        return error.times(self._final**-1) if isinstance(error, SignalFamily) else error

    def _require_quotient(self, quotient: Family, divisor: Ratio, otherwise: str) -> None:
        """The factors of the divisor that don't cancel in the quotient must not vanish."""
        for c in quotient.num if isinstance(quotient, SignalFamily) else ():
            if not (factor := c.bottom.gcd(divisor.top)).is_constant():
                self._ranges.require_nonzero(factor, otherwise)

    def _analysed(self, name: str) -> Measure:
        def measure(values: Sequence[Exact], effort: float) -> Measurement:
            system = self._response.system_at(values)
            return Measurement(analysed.step_metric(system, name, self._settings, effort))

        return measure

    def _signal(self, name: str, family: Family, divisor: Ratio | None = None) -> Signal:
        response, measure = self._response, self._analysed(name)
        if not isinstance(family, SignalFamily) or response.dt is not None:
            return Signal(family, divisor, response.dt or ONE, analysed=measure)
        if name in ("Overshoot", "Undershoot", "Peak", "Maximum", "Minimum"):
            family = self._ranges.without_time_scales(family)
        is_analysed = name in ("RiseTime", "PeakTime", *_INTEGRALS)
        return Signal(
            family, divisor, ONE, self._ranges.best_scaled, measure if is_analysed else None
        )

    def _of_time(self, name: str) -> Quantity:
        error, final = self._error, self._final
        zero = final * 0
        if name == "Peak":
            return ExtremeValue(self._signal(name, error), [Side(1, final), Side(-1, -final)])
        if name in ("Maximum", "Minimum"):
            direction = 1 if name == "Maximum" else -1
            return ExtremeValue(self._signal(name, error), [Side(direction, zero)], direction)
        if name in ("IAE", "ITAE"):
            return AbsoluteError(self._signal(name, error), power=int(name == "ITAE"))
        if name == "ISE" and self._response.delay is not None:
            return DelayedSquaredError(self._signal(name, error))
        if name == "ISE":
            return self._squared_error()
        if name == "FirstExtremalTime":
            slope = self._response.error_and_final_value[0].derivative
            first = next(c for c in reversed(slope.num) if not c.is_zero())
            rising = slope.times(first**-1)
            self._require_quotient(rising, first, f"the start changes, and {name} jumps")
            return FirstExtremalTime(self._signal(name, rising, first))
        if final.is_zero():
            raise InputError(f"the final value is zero, so {name} does not exist")
        self._require_quotient(
            self._relative_error, final, f"the final value is zero, and has no {name}"
        )
        signal = self._signal(name, self._relative_error, final)
        if name == "SettlingTime":
            return SettlingTime(signal, self._settings.settling_threshold)
        if name in ("RiseTime", "PeakTime"):
            return (
                RiseTime(signal, self._settings.rise_limits)
                if name == "RiseTime"
                else PeakTime(signal)
            )
        return ExtremeValue(
            signal, [Side(1, zero) if name == "Overshoot" else Side(-1, zero - 1)], 100
        )

    def _squared_error(self) -> Quantity:
        error, dt = self._response.error_and_final_value[0], self._response.dt
        num, den = list(error.num), list(error.den)
        if dt is not None:  # the sum of the squares is twice the integral for the bilinear image
            num, den = _bilinear_image(num), _bilinear_image(den)
        ratio, measure = self._final * 0, self._analysed("ISE")
        if any(polynomial.is_zero() for polynomial in self._positive):  # no point is stable
            return SquaredError(ratio, ONE, (), measure)
        ratio += astrom_sum(num[::-1], den[::-1])
        return SquaredError(ratio, ONE if dt is None else 2 * dt, self._positive, measure)


def _bilinear_image(coefficients: list[Ratio]) -> list[Ratio]:
    s, degree = coefficients[0].top.context().gen(0), len(coefficients) - 1
    image = [coefficients[0] * 0] * len(coefficients)
    for k, c in enumerate(coefficients):
        for j, weight in enumerate(powers_of_s(bilinear(s**k, degree))):
            image[j] = image[j] + c * Ratio(weight)
    return image


class Instability(Quantity):
    """0 where a loop with dead time is stable, and 1 elsewhere. It bounds no box."""

    work = _DELAYED_WORK

    def __init__(self, response: ParametricSystem) -> None:
        self._response = response

    @property
    def variables(self) -> set[int]:
        return self._response.delayed_error.variables

    def measure(self, values: Sequence[Exact], effort: float) -> Measurement:
        return Measurement(
            fmpq(int(not analysed.is_stable(self._response.system_at(values), effort)))
        )

    def estimate(self, point: FloatPoint) -> float:
        try:
            point.trace(self._response.delayed_error)
        except ArithmeticError:
            return 1
        return 0

    def condition(self, direction: int, level: Exact, bits: int, strict: bool) -> Condition:
        return Unknown()
