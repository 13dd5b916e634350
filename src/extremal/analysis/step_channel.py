"""The step response of one channel, from its model to its result."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from extremal.analysis.findings import Findings
from extremal.analysis.modes import enclose_roots
from extremal.analysis.step_metrics import StepMetrics
from extremal.analysis.step_models import RationalStep, StepModel
from extremal.analysis.step_points import StationaryPoints
from extremal.analysis.step_settings import Settings
from extremal.errors import UndecidedError, blaming
from extremal.notation.writing import exact_text
from extremal.numbers.rational_function import Pole
from extremal.numbers.real import Exact
from extremal.results.base import Status
from extremal.results.enclosure import Enclosure
from extremal.results.modes import EnclosedRoot
from extremal.results.step import METRICS, StepInfo, StepResponse
from extremal.signals.stability import Stability
from extremal.systems.transfer import TransferFunction
from extremal.workload import budget_for_order

_T = TypeVar("_T")


def step_model(system: TransferFunction, findings: Findings) -> StepModel:
    """The model for the system's kind."""
    if system.dt is not None:
        from extremal.analysis.sampled.step import SampledStep

        return SampledStep(system.transform(), system.dt)
    if system.has_dead_time:
        from extremal.analysis.delayed.models import delayed_step

        return delayed_step(system, findings)
    if system.realization is not None:
        from extremal.analysis.step_large import ModalStep

        return ModalStep(system.realization)
    return RationalStep(system.transform())


def _problem(system: TransferFunction, settings: Settings, digits: int) -> dict[str, Any]:
    return {"task": "step", **system.describe(), **settings.text, "digits": digits}


class ChannelAnalysis:
    """Finds the metrics at once, and the rest on request."""

    def __init__(
        self, system: TransferFunction, settings: Settings, digits: int, effort: float
    ) -> None:
        with blaming("system"):
            self._system = system.require_proper()
        self._settings = settings
        self._problem = partial(_problem, system, settings, digits)
        given = (settings.settling_threshold, *settings.rise_limits)
        budget = budget_for_order(system.order, system.height_bits, digits, effort, given)
        self._findings = findings = Findings(digits, budget, system.dt)
        self._model: StepModel | None = None
        self._measured: StepMetrics | None = None
        self._warnings: list[str] = []
        self._metrics: dict[str, Enclosure | None] = dict.fromkeys(METRICS)
        try:
            with budget:
                self._measure(step_model(system, findings))
        except UndecidedError as error:
            findings.leave_open("the poles", error)

    def _named(self, poles: Sequence[Pole]) -> list[str]:
        return [root.text(6) for root in enclose_roots(poles, Findings(8, self._findings.budget))]

    def _measure(self, model: StepModel) -> None:
        findings = self._findings
        if hidden := [*filter(model.is_lasting, model.cancelled)]:
            places = ", ".join(self._named(hidden))
            border = "imaginary axis" if self._system.dt is None else "unit circle"
            self._warnings.append(
                f"a cancelled pole is unstable or on the {border} ({places}): "
                "the metrics don't show it, but a real system would"
            )
        stability, self._model = model.stability, model
        if stability is Stability.STABLE:
            measured = StepMetrics(model.final, model.error, self._settings, findings)
            self._metrics, self._measured = measured.values, measured
            return
        lasting = self._named([pole for pole in model.poles or () if model.is_lasting(pole)])
        cause = f"of the pole{'s' * (len(lasting) > 1)} at {', '.join(lasting)}"
        findings.explain(
            f"there is no steady state, because {cause if lasting else f'the loop is {stability}'}"
        )
        # The diagnosis stands whatever becomes of the peak.
        attempt = Findings(findings.digits, findings.budget, self._system.dt)
        found = model.peak_without_steady_state(findings.budget)
        peak = None if found is None else attempt.extreme(found, "Peak")
        if peak is not None and attempt.status is Status.CERTIFIED:
            self._metrics |= {"Peak": peak.value, "PeakTime": peak.time}
        else:
            findings.explain("Peak is left out: the undamped response's peak is undecided")

    def alarms(self) -> list[str]:
        """What `step_info` warns of."""
        is_plain = self._measured is not None and self._findings.status is Status.CERTIFIED
        return [*self._warnings, *(() if is_plain else self._findings.reasons)]

    def as_info(self) -> StepInfo:
        info = StepInfo(self._metrics)
        info.status, info.reasons = self._findings.status, self._findings.reasons
        info.describe = self._problem
        return info

    def _answer(self, what: str, question: Callable[[], _T]) -> _T | None:
        try:
            return question()
        except UndecidedError as error:
            self._findings.leave_open(what, error)
            return None

    def _integrals(self, model: StepModel, with_absolute: bool) -> dict[str, Enclosure | None]:
        findings = self._findings
        unknown = findings.any_time  # no integral is negative
        found = self._answer("ISE", lambda: [model.squared_error(findings)]) or [unknown()]
        if with_absolute:
            pair = self._answer("IAE and ITAE", lambda: model.absolute_errors(findings))
            found += pair or (unknown(), unknown())
        return dict(zip(("ISE", "IAE", "ITAE"), found, strict=False))

    def _roots(self, poles: Sequence[Pole] | None) -> tuple[EnclosedRoot, ...] | None:
        if poles is None:
            return None
        return self._answer("the poles", lambda: enclose_roots(poles, self._findings))

    def in_full(self, with_absolute_errors: bool, until: Exact | None = None) -> StepResponse:
        findings, measured, model = self._findings, self._measured, self._model
        overshoots = monotone = poles = cancelled = None
        names = ("ISE", "IAE", "ITAE") if with_absolute_errors else ("ISE",)
        areas: dict[str, Enclosure | None] = dict.fromkeys(names)
        listed = StationaryPoints()
        with findings.budget as budget:
            if model is not None and measured is not None:
                if measured.direction:
                    overshoots = self._answer("overshoots", measured.overshoots)
                monotone = self._answer("monotone", lambda: model.is_monotone(budget.renewed()))
                areas |= self._integrals(model, with_absolute_errors)
                if until is not None:
                    find = partial(model.stationary_points, until, findings)
                    listed = self._answer("stationary", find) or listed
            if model is not None:
                poles, cancelled = self._roots(model.poles), self._roots(model.cancelled)
        return StepResponse(
            stability=None if model is None else model.stability,
            poles=poles,
            cancelled=cancelled,
            metrics=self._metrics,
            overshoots=overshoots,
            monotone=monotone,
            integrals=areas,
            warnings=tuple(self._warnings),
            stationary=listed.points,
            complete_until=listed.complete_until,
            problem=self._problem() | ({} if until is None else {"until": exact_text(until)}),
            status=findings.status,
            reasons=findings.reasons,
        )
