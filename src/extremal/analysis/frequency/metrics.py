"""The peak gain, bandwidth and margins of a system, as a result."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from extremal.analysis.findings import Findings
from extremal.analysis.frequency.axis import Extended, Peak, frequency_at
from extremal.analysis.frequency.rational import (
    Crossover,
    RationalResponse,
    stability_of,
)
from extremal.budget import Budget
from extremal.errors import InputError, UndecidedError
from extremal.notation.writing import exact_text
from extremal.numbers.functions import sqrt
from extremal.numbers.precision import accuracy_for
from extremal.numbers.real import ZERO, Exact
from extremal.results.enclosure import Enclosure
from extremal.results.frequency import METRICS, FrequencyResponse, GainCrossover, PhaseCrossover
from extremal.signals.stability import Stability
from extremal.systems.transfer import Channels, TransferFunction
from extremal.workload import budget_for

if TYPE_CHECKING:
    from extremal.analysis.frequency.closed_loop import ClosedLoopResponse

    _Gain = RationalResponse | ClosedLoopResponse

_Answer = TypeVar("_Answer")
_Listed = TypeVar("_Listed")


def frequency_response(
    channels: Channels, drop: Exact, until: Exact | None, digits: int, effort: float
) -> FrequencyResponse:
    settings = {"drop": exact_text(drop)} | ({} if until is None else {"until": exact_text(until)})
    first = channels[0][0]
    report = _Report(Findings(digits, budget_of(channels, digits, effort)))
    if is_single(channels):
        report.add_channel(first, drop, until)
        described = first.describe()
        if first.is_unity_loop:  # in this task, `controller` closes no loop
            del described["controller"]
            described |= {"loop_num": described["num"], "loop_delay": described["delay"]}
    else:
        report.add_matrix(channels)
        described = {"channels": [[g.describe() for g in row] for row in channels]}
    return report.result({"task": "frequency", **described, **settings, "digits": digits})


def is_single(channels: Channels) -> bool:
    return len(channels) == 1 == len(channels[0])


def budget_of(channels: Channels, digits: int, effort: float) -> Budget:
    g = max((g for row in channels for g in row), key=lambda g: g.denominator.degree)
    return budget_for(g.numerator, g.denominator, digits, effort, [g.delay])


def response_of(
    g: TransferFunction, budget: Budget, until: Exact | None = None
) -> RationalResponse:
    """The exact quantities of one channel."""
    if g.loop is not None and g.numerator.degree >= 0:
        cause = "a closed loop with dead time inside it is not supported here; give the open loop"
        raise InputError(cause, "system")
    if not g.has_dead_time or g.numerator.degree < 0:
        return RationalResponse(g.numerator, g.denominator, g.dt, budget)
    from extremal.analysis.frequency.delayed import DelayedResponse

    return DelayedResponse(g.numerator, g.denominator, g.delay, until, budget)


def matrix_peak(responses: Sequence[Sequence[RationalResponse]], digits: int) -> Peak:
    """The peak of the largest singular value, and its frequency."""
    from extremal.analysis.frequency.singular_values import largest_singular_value

    first, axes = responses[0][0], [[each.axis for each in row] for row in responses]
    squared, places = largest_singular_value(axes, accuracy_for(digits) + 2, first.budget)
    gain = None if squared is None else sqrt(squared)
    return Peak(gain, [frequency_at(x, first.dt) for x in places])


class _Report:
    """Encloses each quantity. One that can't be decided is left out, with the reason."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._budget = findings.budget.renewed()
        self._metrics: dict[str, Enclosure | None] = dict.fromkeys(METRICS)
        self._fields: dict[str, Any] = dict.fromkeys(
            ("stability", "closed_loop", "gain_crossovers", "phase_crossovers", "listed_until")
        )
        self._warnings: list[str] = []

    def result(self, problem: dict[str, Any]) -> FrequencyResponse:
        return FrequencyResponse(
            problem=problem,
            status=self._findings.status,
            reasons=self._findings.reasons,
            metrics=self._metrics,
            warnings=tuple(self._warnings),
            **self._fields,
        )

    def _attempt(self, what: str, question: Callable[[], _Answer]) -> _Answer | None:
        self._budget.work = self._findings.budget.renewed().work
        try:
            with self._budget:
                return question()
        except UndecidedError as error:
            self._findings.leave_open(what, error)
            return None

    def _enclose(self, x: Extended, what: str) -> Enclosure:
        return self._findings.infinity() if x is None else self._findings.enclose(x, what)

    def _metric(self, name: str, question: Callable[[], Extended]) -> None:
        self._metrics[name] = self._attempt(name, lambda: self._enclose(question(), name))

    def _one_of(self, candidates: Sequence[Extended], what: str) -> Enclosure:
        """The hull of the candidates for one number; infinity if there is none."""
        parts = [self._enclose(x, what) for x in candidates or [None]]
        if len(parts) == 1:
            return parts[0]
        if not (hull := Enclosure.hull(parts)).is_tight():
            listed = " and ".join(part.text(6) for part in parts)
            self._findings.leave_open(what, f"the tie between {listed} could not be decided")
        return hull

    def _add_peak(self, peak: Peak) -> None:
        self._metrics["PeakGain"] = self._enclose(peak.value, "PeakGain")
        self._metrics["PeakFrequency"] = self._one_of(peak.places, "PeakFrequency")
        if self._fields["stability"] is Stability.UNSTABLE and peak.value is not None:
            self._warnings.append(
                "the system is unstable, so PeakGain is its L-infinity norm and not an "
                "H-infinity norm"
            )

    def _add_shared(self, responses: Sequence[_Gain]) -> None:
        """What one channel and several have alike, except the peak."""

        def h2() -> Extended:
            squares = [response.squared_h2() for response in responses]
            finite = [square for square in squares if square is not None]
            return sqrt(sum(finite, ZERO)) if len(finite) == len(squares) else None

        def stability() -> Stability:
            if any(
                stability_of(each.cancelled, each.dt, each.budget, 0) is not Stability.STABLE
                for each in responses
            ):
                self._warnings.append(
                    "a cancelled pole is not stable: the results don't show it, but a real "
                    "system would"
                )
            return max((each.stability for each in responses), key=list(Stability).index)

        self._fields["stability"] = self._attempt("stability", stability)
        self._metric("H2", h2)

    def add_matrix(self, channels: Channels) -> None:
        budget, digits = self._budget, self._findings.digits
        self._findings.explain(
            "with several channels the peak is that of the largest singular value; choose an "
            "input and an output for the bandwidth and the margins"
        )
        responses = self._attempt(
            "the system", lambda: [[response_of(g, budget) for g in row] for row in channels]
        )
        if responses is not None:
            self._add_shared([response for row in responses for response in row])
            self._attempt("PeakGain", lambda: self._add_peak(matrix_peak(responses, digits)))

    def _add_gain(self, response: _Gain, drop: Exact) -> None:
        self._add_shared([response])
        self._attempt("PeakGain", lambda: self._add_peak(response.peak()))
        if self._attempt("Bandwidth", response.has_bandwidth) is False:
            cause = "there is no bandwidth, as the gain at frequency 0 is 0 or infinite"
            self._findings.explain(cause)
        else:
            self._metric("Bandwidth", lambda: response.bandwidth(drop))

    def _add_closed_loop(self, g: TransferFunction, drop: Exact) -> None:
        from extremal.analysis.frequency.closed_loop import ClosedLoopResponse

        self._findings.explain(
            "this is a closed loop with dead time; give the open loop for crossovers and margins"
        )
        if response := self._attempt("the system", lambda: ClosedLoopResponse(g, self._budget)):
            self._add_gain(response, drop)

    def add_channel(self, g: TransferFunction, drop: Exact, until: Exact | None) -> None:
        if g.loop is not None and g.numerator.degree >= 0:
            self._add_closed_loop(g, drop)
            return
        findings, fields = self._findings, self._fields
        response = self._attempt("the system", lambda: response_of(g, self._budget, until))
        if response is None:
            return
        self._add_gain(response, drop)
        self._add_list(
            "gain_crossovers", "|G| is 1", GainCrossover, lambda: response.gain_crossovers
        )
        self._add_list(
            "phase_crossovers",
            "G is real and negative",
            PhaseCrossover,
            lambda: response.phase_crossovers,
        )
        if fields["phase_crossovers"] is not None and (end := response.listed_until) is not None:
            fields["listed_until"] = findings.enclose(end, "listed_until")
        self._add_margin("GainMargin", response.gain_margin)
        self._add_margin("PhaseMargin", response.phase_margin)
        self._metric("StabilityMargin", response.stability_margin)
        fields["closed_loop"] = self._attempt("closed_loop", response.closed_loop)
        if fields["closed_loop"] is Stability.STABLE:
            self._metric("DelayMargin", response.delay_margin)
        elif fields["closed_loop"] is not None:
            findings.explain("there is no delay margin, as the closed loop is not stable")

    def _add_margin(self, name: str, question: Callable[[], list[Crossover]]) -> None:
        self._metrics[name] = self._attempt(
            name, lambda: self._one_of([margin for _, margin in question()], name)
        )

    def _add_list(
        self,
        name: str,
        condition: str,
        entry: Callable[[Enclosure, Enclosure], _Listed],
        question: Callable[[], list[Crossover] | None],
    ) -> None:
        def listed() -> tuple[_Listed, ...] | None:
            if (found := question()) is None:
                self._findings.explain(f"{name}: {condition} over a whole range of frequencies")
                return None
            return tuple(entry(self._enclose(w, name), self._enclose(m, name)) for w, m in found)

        self._fields[name] = self._attempt(name, listed)
