"""The `StepModel`s with dead time: a response that has none, or a loop's, shifted and rescaled."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property

from extremal.analysis import integrals
from extremal.analysis.delayed import integrals as loop_integrals
from extremal.analysis.findings import Findings
from extremal.analysis.step_models import RationalStep
from extremal.analysis.step_points import StationaryPoints, constant_response, stationary_points
from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import BASE_BITS, bits_for
from extremal.numbers.rational_function import Pole, lowest_terms
from extremal.numbers.real import ONE, ZERO, Exact, absolute, ball, sign
from extremal.results.enclosure import Enclosure
from extremal.signals.delayed.intervals import LoopError
from extremal.signals.delayed.loop import DelayLoop, interval_of
from extremal.signals.delayed.response import LoopResponse
from extremal.signals.delayed.shifted import ShiftedResponse
from extremal.signals.delayed.stability import loop_stability
from extremal.signals.maximum import Candidate, Supremum
from extremal.signals.response import Breakpoint
from extremal.signals.stability import Stability
from extremal.systems.transfer import TransferFunction

_MOST_ECHOES = 100


def delayed_step(system: TransferFunction, findings: Findings) -> DelayedStep | LoopStep:
    if system.loop is None or system.numerator.degree < 0:
        return DelayedStep(system)
    return LoopStep(system, findings)


class _AfterDelay(ABC):
    """y is 0 until `delay`. From then on it is an inner response, whose unit of time is `unit`."""

    final: Exact

    def __init__(self, system: TransferFunction, unit: Exact) -> None:
        self._delay, self._unit = system.delay, unit
        self._feedthrough = system.numerator[system.denominator.degree] / system.denominator.leading

    def is_lasting(self, pole: Pole) -> bool:
        return RationalStep.is_lasting(pole)

    def at(self, t: Exact) -> Exact:
        """y(t); at a jump, the value after it."""
        return (
            ZERO if sign(t - self._delay) < 0 else self._inner_value((t - self._delay) / self._unit)
        )

    @abstractmethod
    def _inner_value(self, t: Exact) -> Exact: ...

    def _jumps_against_the_rest(self) -> bool:
        """Whether y jumps one way at the delay, and then goes the other way on the whole."""
        against = sign(self._feedthrough) * sign(self.final - self._feedthrough) < 0
        return against and sign(self._delay) > 0

    def _with_rest(self, inner: integrals.AbsoluteErrors) -> integrals.AbsoluteErrors:
        before, after = absolute(self.final) * self._delay, inner.area * self._unit
        moment = (before / 2 + after) * self._delay + inner.moment * self._unit**2
        return inner._replace(area=before + after, moment=moment)


class DelayedStep(_AfterDelay):
    """A rational system after a delay."""

    def __init__(self, system: TransferFunction) -> None:
        super().__init__(system, ONE)
        self.inner = inner = RationalStep(system.transform())
        self.stability, self.final = inner.stability, inner.final
        self.poles, self.cancelled = inner.poles, inner.cancelled

    @cached_property
    def error(self) -> ShiftedResponse:
        inner = self.inner.error

        def point_at(t: Exact) -> Breakpoint:
            place = ball(t, BASE_BITS)
            return Breakpoint(t, inner.signal.at(t), (place.lower(), place.upper()))

        return ShiftedResponse(inner, point_at, -self.final, self._delay, ONE)

    def _inner_value(self, t: Exact) -> Exact:
        return self.inner.at(t)

    def peak_without_steady_state(self, budget: Budget) -> Supremum | None:
        found = self.inner.peak_without_steady_state(budget)
        later = (
            Candidate(c.value, None if c.time is None else c.time + self._delay)
            for c in found.maximizers
        )
        return None if found.unsearched else Supremum(tuple(later))

    def is_monotone(self, budget: Budget) -> bool:
        return not self._jumps_against_the_rest() and self.inner.is_monotone(budget)

    def stationary_points(self, until: Exact, findings: Findings) -> StationaryPoints:
        if not self.poles:
            return constant_response(findings)
        return stationary_points(self.final, self.error, until, findings, self._delay)

    def squared_error(self, findings: Findings) -> Enclosure:
        return findings.enclose(self.final**2 * self._delay + self.inner.exact_squared_error, "ISE")

    def absolute_errors(self, findings: Findings) -> tuple[Enclosure, Enclosure]:
        inner = integrals.absolute_errors(self.inner.error.signal, findings)
        return self._with_rest(inner).enclosed(findings)


class LoopStep(_AfterDelay):
    """A loop with dead time inside it."""

    poles = None

    def __init__(self, system: TransferFunction, findings: Findings) -> None:
        assert system.loop is not None
        super().__init__(system, system.loop.delay)
        self._budget = budget = findings.budget
        self._depth = bits_for(findings.digits) + budget.bits // 16
        self._numerators, self._den = (system.numerator, system.loop.numerator), system.denominator
        self.loop = loop = DelayLoop(*self._numerators, self._den, system.loop.delay)
        self.cancelled: Sequence[Pole] = lowest_terms(Polynomial([1]), loop.hidden).poles
        self.stability = loop_stability(*loop.characteristic, ONE, budget.renewed())
        if self.stability is Stability.STABLE:
            self.final = loop.final_value

    @cached_property
    def inner(self) -> LoopResponse:
        return LoopResponse(LoopError(self.loop, self._budget.renewed()), self._depth)

    @cached_property
    def error(self) -> ShiftedResponse:
        inner = self.inner
        return ShiftedResponse(inner, inner.point_at, -self.final, self._delay, self._unit)

    def _inner_value(self, t: Exact) -> Exact:
        index, (num, den) = interval_of(t), self.loop.characteristic
        has_tail = num.degree <= den.degree and sign(1 - absolute(self.loop.gain_at_infinity)) > 0
        if has_tail and not self.loop.has_root_at_zero:
            return self.loop.final_value + self.inner.error.on(index).at(t)
        if index > _MOST_ECHOES:
            raise UndecidedError(f"this loop's response is known for {_MOST_ECHOES} delays only")
        return self.loop.sum_of_echoes(index, 0, t)

    def peak_without_steady_state(self, budget: Budget) -> Supremum | None:
        # The transform G/s of a bounded y has no unstable pole, and no double one at 0.
        grows = self.stability is Stability.UNSTABLE or self.loop.has_root_at_zero
        return Supremum(()) if grows and self.loop.shows_every_root() else None

    def is_monotone(self, budget: Budget) -> bool:
        return not self._jumps_against_the_rest() and self.inner.is_monotone(budget)

    def stationary_points(self, until: Exact, findings: Findings) -> StationaryPoints:
        is_gain, loop_is_gain = (divmod(p, self._den)[1].degree < 0 for p in self._numerators)
        if is_gain and loop_is_gain:
            return constant_response(findings)
        # Through a plain gain, y is constant until the first echo.
        flat_until = self._delay + self._unit if is_gain else self._delay
        return stationary_points(self.final, self.error, until, findings, flat_until)

    def squared_error(self, findings: Findings) -> Enclosure:
        try:
            inner = loop_integrals.squared_error(self.inner.error)
        except UndecidedError as error:
            findings.leave_open("ISE", error)
            return findings.any_time()
        return findings.enclose(self.final**2 * self._delay + inner, "ISE")

    def absolute_errors(self, findings: Findings) -> tuple[Enclosure, Enclosure]:
        inner = loop_integrals.absolute_errors(self.inner, findings)
        return self._with_rest(inner).enclosed(findings)
