"""The step response of a system in z."""

from __future__ import annotations

from collections.abc import Sequence

from extremal.analysis.extremes import Extremes
from extremal.analysis.findings import Findings
from extremal.analysis.sampled import sums
from extremal.analysis.sampled.listing import last_sample_by, local_extrema
from extremal.analysis.step_points import StationaryPoints
from extremal.budget import Budget
from extremal.numbers.rational_function import Pole, Transform
from extremal.numbers.real import Exact
from extremal.results.enclosure import Enclosure
from extremal.signals.maximum import Supremum
from extremal.signals.sampled.lasting import sequence_supremum
from extremal.signals.sampled.poles import circle_side
from extremal.signals.sampled.response import SampledResponse
from extremal.signals.sampled.sequence import running_sum
from extremal.signals.stability import Stability


def extremes_of(constant: Exact, deviation: SampledResponse, budget: Budget) -> Extremes:
    above, below = (sequence_supremum(deviation, side, budget.renewed()) for side in (1, -1))
    return Extremes(constant, above, below, budget.bits)


def stability_in_z(poles: Sequence[Pole]) -> Stability:
    return Stability.of([(circle_side(pole.root), pole.multiplicity) for pole in poles])


class SampledStep:
    """The `StepModel` of a rational transfer function in z. Its `error` counts time in samples."""

    def __init__(self, transform: Transform, dt: Exact) -> None:
        self._dt = dt
        self.poles, self.cancelled = transform.poles, transform.cancelled
        self.stability = stability_in_z(self.poles)
        self.final, sequence = running_sum(transform)
        self.error = SampledResponse(sequence)

    def is_lasting(self, pole: Pole) -> bool:
        return circle_side(pole.root) >= 0

    def at(self, t: Exact) -> Exact:
        return self.error.sequence.at(last_sample_by(t, self._dt)) + self.final

    def peak_without_steady_state(self, budget: Budget) -> Supremum:
        return extremes_of(self.final, self.error, budget).peak()

    def is_monotone(self, budget: Budget) -> bool:
        turns = self.error.turns(budget)
        while not (turns.found or turns.is_complete):
            turns.advance()
        return not turns.found

    def stationary_points(self, until: Exact, findings: Findings) -> StationaryPoints:
        return local_extrema(self.final, self.error, until, findings)

    def squared_error(self, findings: Findings) -> Enclosure:
        return findings.enclose(sums.of_squares(self.error.sequence) * findings.time_unit, "ISE")

    def absolute_errors(self, findings: Findings) -> tuple[Enclosure, Enclosure]:
        return sums.absolute_errors(self.error.sequence, findings)
