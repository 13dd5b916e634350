"""What `step` asks of a system, whatever its kind; and the answers of a rational one in s."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from extremal.analysis import integrals
from extremal.analysis.extremes import Extremes
from extremal.analysis.findings import Findings
from extremal.analysis.step_points import StationaryPoints, constant_response, stationary_points
from extremal.budget import Budget
from extremal.caching import cached_property
from extremal.numbers.rational_function import Pole, Transform
from extremal.numbers.real import Exact
from extremal.results.enclosure import Enclosure
from extremal.signals.continuous import ContinuousResponse
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.maximum import Supremum
from extremal.signals.response import Response
from extremal.signals.routh import squared_norm
from extremal.signals.stability import Stability
from extremal.signals.tail import keeps_its_sign

_EXACT_ISE_BITS = 200_000  # up to about this size, ISE is given as a fraction


class StepModel(Protocol):
    """The unit step response y of one channel. Any member may raise UndecidedError."""

    @property
    def stability(self) -> Stability: ...

    @property
    def poles(self) -> Sequence[Pole] | None:
        """None if they are infinitely many."""

    @property
    def cancelled(self) -> Sequence[Pole]: ...

    def is_lasting(self, pole: Pole) -> bool:
        """Whether the pole's mode fails to decay."""

    def at(self, t: Exact) -> Exact:
        """y(t), for t >= 0. In discrete time, t is the time of a sample."""

    def peak_without_steady_state(self, budget: Budget) -> Supremum | None:
        """sup |y| of a system that is not stable, if it can be searched for."""

    # The rest is asked only of a stable system.

    @property
    def final(self) -> Exact: ...

    @property
    def error(self) -> Response:
        """y - final."""

    def is_monotone(self, budget: Budget) -> bool: ...

    def stationary_points(self, until: Exact, findings: Findings) -> StationaryPoints: ...

    def squared_error(self, findings: Findings) -> Enclosure | None:
        """ISE."""

    def absolute_errors(self, findings: Findings) -> tuple[Enclosure | None, Enclosure | None]:
        """IAE and ITAE."""


class RationalStep:
    """The `StepModel` of a rational transfer function in s."""

    def __init__(self, transform: Transform) -> None:
        self._transform = transform
        response = ExponentialPolynomial.of(transform.over_s())
        self._take(response, transform.poles, transform.cancelled)

    def _take(
        self, response: ExponentialPolynomial, poles: Sequence[Pole], cancelled: Sequence[Pole]
    ) -> None:
        self.poles, self.cancelled = poles, cancelled
        self.stability = Stability.of([(p.root.real_part_sign, p.multiplicity) for p in poles])
        self._response = response
        self.final = self._response.polynomial_part[0]

    @staticmethod
    def is_lasting(pole: Pole) -> bool:
        return pole.root.real_part_sign >= 0

    def at(self, t: Exact) -> Exact:
        return self._response.at(t)

    @cached_property
    def error(self) -> ContinuousResponse:
        return ContinuousResponse(self._response.deviation)

    def peak_without_steady_state(self, budget: Budget) -> Supremum:
        return Extremes.of_signal(self.final, self.error, budget).peak()

    def is_monotone(self, budget: Budget) -> bool:
        slopes = self.error.from_start.slopes
        return slopes is None or keeps_its_sign(self.error.signal.derivative, slopes, budget)

    def stationary_points(self, until: Exact, findings: Findings) -> StationaryPoints:
        if not self.poles:
            return constant_response(findings)
        return stationary_points(self.final, self.error, until, findings)

    @property
    def exact_squared_error(self) -> Exact:
        numerator, denominator = self._transform.numerator, self._transform.denominator
        error = (numerator - denominator.scaled(self.final)).times_power(-1)
        return squared_norm(error, denominator, _EXACT_ISE_BITS)

    def squared_error(self, findings: Findings) -> Enclosure:
        return findings.enclose(self.exact_squared_error, "ISE")

    def absolute_errors(self, findings: Findings) -> tuple[Enclosure, Enclosure]:
        return integrals.absolute_errors(self.error.signal, findings).enclosed(findings)
