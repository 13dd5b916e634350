"""`step` and `step_info`: the certified unit step response of a transfer function."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from extremal.analysis.extremes import Extremes
from extremal.analysis.findings import Findings, budget_for, read_effort
from extremal.analysis.modes import enclose_roots
from extremal.analysis.step_metrics import METRICS, StepMetrics
from extremal.analysis.step_ordinary import ordinary_metrics
from extremal.analysis.step_settings import Settings, read_settings
from extremal.errors import InputError, UndecidedError, blaming
from extremal.notation.reading import (
    Floats,
    Number,
    Numbers,
    read_digits,
    read_floats_option,
)
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.rational_function import Pole, Transform
from extremal.numbers.real import is_zero, sign
from extremal.results.base import Status
from extremal.results.enclosure import Enclosure
from extremal.results.step import StepInfo, StepResponse, SystemWarning
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.stability import Stability
from extremal.systems.conversion import read_channels, read_system
from extremal.systems.transfer import TransferFunction

_GRID_KEYWORDS = frozenset({"T", "timepts", "T_num", "timepts_num"})


def step(
    system: object,
    digits: int = 30,
    *,
    controller: object = None,
    dt: Number | None = None,
    zoh: Number | None = None,
    delay: Number | None = None,
    params: Mapping[str, Number] | None = None,
    input: int | None = None,
    output: int | None = None,
    settling_threshold: Number | None = None,
    rise_limits: Numbers | None = None,
    convention: str = "python-control",
    integrals: bool = False,
    effort: float = 1,
    floats: Floats = "binary",
) -> StepResponse:
    """Certify the unit step response of a proper, continuous-time system.

    `system` is (num, den), (zeros, poles, gain), (A, B, C, D), an expression in s, or a
    python-control or SciPy object. With `controller`, the response is that of the unity feedback
    loop around controller and system. The thresholds default to exactly 0.02 and (0.1, 0.9).
    `convention` may also be "matlab-legacy" or "controlsystems-jl". `integrals` adds IAE and ITAE.

    >>> response = step("1/(s+1)^5", digits=12)
    >>> response.metrics["SettlingTime"], response.overshoots, response.monotone
    (Enclosure(10.5803837707), False, True)
    >>> response.integrals["ISE"].to_fraction()
    Fraction(965, 256)
    """
    digits, effort, floats = read_digits(digits), read_effort(effort), read_floats_option(floats)
    with working_precision(BASE_BITS):
        names = ("settling_threshold", "rise_limits")
        settings = read_settings(settling_threshold, rise_limits, convention, floats, names)
        function = read_system(
            system,
            floats,
            controller,
            dt=dt,
            zoh=zoh,
            delay=delay,
            params=params,
            input=input,
            output=output,
        )
        function.require_continuous("step").require_no_dead_time("step")
        study = _Study(function, settings, digits, effort)
        return study.in_full(integrals)


def step_info(
    system: object,
    digits: int = 30,
    *,
    SettlingTimeThreshold: Number | None = None,
    RiseTimeLimits: Numbers | None = None,
    controller: object = None,
    dt: Number | None = None,
    zoh: Number | None = None,
    delay: Number | None = None,
    params: Mapping[str, Number] | None = None,
    input: int | None = None,
    output: int | None = None,
    convention: str = "python-control",
    effort: float = 1,
    floats: Floats = "binary",
    **grid: object,
) -> Any:
    """python-control's `step_info`, with true values: a StepInfo, or nested lists of them.

    For several inputs or outputs, `result[i][j]` is the response of output i to input j. The
    keywords of a time grid (T, T_num) are taken and have no effect. A SystemWarning says when
    there is no steady state, a cancelled pole is unstable, or a metric is undecided.

    >>> info = step_info(([1], [1, 1, 1]), digits=12)
    >>> info["Overshoot"], float(info["PeakTime"])
    (Enclosure(16.3033534822), 3.6275987284684357)
    """
    for name, value in grid.items():
        if name in ("yfinal", "final_output"):
            if value is not None:
                raise InputError("is not supported: the model alone sets the response", name)
        elif name not in _GRID_KEYWORDS:
            raise TypeError(f"step_info() got an unexpected keyword argument {name!r}")
    digits, effort, floats = read_digits(digits), read_effort(effort), read_floats_option(floats)
    with working_precision(BASE_BITS):
        names = ("SettlingTimeThreshold", "RiseTimeLimits")
        settings = read_settings(SettlingTimeThreshold, RiseTimeLimits, convention, floats, names)
        channels = read_channels(
            system,
            floats,
            controller,
            dt=dt,
            zoh=zoh,
            delay=delay,
            params=params,
            input=input,
            output=output,
        )
        found = [[_info(each, settings, digits, effort) for each in row] for row in channels]
    for message in [message for row in found for _, alarms in row for message in alarms]:
        warnings.warn(message, SystemWarning, stacklevel=2)
    table = [[info for info, _ in row] for row in found]
    return table[0][0] if len(table) == len(table[0]) == 1 else table


def _info(
    system: TransferFunction, settings: Settings, digits: int, effort: float
) -> tuple[StepInfo, list[str]]:
    """One channel's metrics, and what to warn of."""
    with blaming("system"):
        system.require_proper().require_continuous("step_info").require_no_dead_time("step_info")
    metrics = ordinary_metrics(system, settings, digits)
    if metrics is None:
        study = _Study(system, settings, digits, effort)
        info, alarms = study.as_info(), study.alarms()
    else:
        info, alarms = StepInfo(metrics), []
        info.status, info.reasons = Status.CERTIFIED, ()
    info.problem = _described(system, settings, digits)
    return info, alarms


def _described(system: TransferFunction, settings: Settings, digits: int) -> dict[str, Any]:
    return {"task": "step", **system.describe(), **settings.text, "digits": digits}


def response_of(transform: Transform) -> ExponentialPolynomial:
    """The step response: the transform over s."""
    numerator, denominator = transform.numerator, transform.denominator
    if is_zero(numerator[0]):
        return ExponentialPolynomial.of(
            Transform(numerator.times_power(-1), denominator, transform.poles)
        )
    return ExponentialPolynomial.of(
        Transform(numerator, denominator.times_power(1), transform.poles)
    )


def _side(pole: Pole) -> int:
    """The sign of a pole's real part."""
    decay = pole.root.ball(32).real
    return (decay > 0) - (decay < 0) or sign(pole.root.exact.real)


class _Study:
    """The metrics of one channel, and on request the rest."""

    def __init__(
        self, system: TransferFunction, settings: Settings, digits: int, effort: float
    ) -> None:
        with blaming("system"):
            self._system = system.require_proper()
        self._settings = settings
        budget = budget_for(system.numerator, system.denominator, digits, effort)
        self._findings = Findings(digits, budget)
        self._stability: Stability | None = None
        self._transform: Transform | None = None
        self._measured: StepMetrics | None = None
        self._warnings: list[str] = []
        self._metrics: dict[str, Enclosure | None] = dict.fromkeys(METRICS)
        try:
            self._measure(system.transform())
        except UndecidedError as error:
            self._findings.leave_open("the poles", error)

    def _named(self, poles: Sequence[Pole]) -> str:
        roots = enclose_roots(poles, Findings(8, self._findings.budget))
        return ", ".join(root.text(6) for root in roots)

    def _measure(self, transform: Transform) -> None:
        if hidden := [pole for pole in transform.cancelled if _side(pole) >= 0]:
            self._warnings.append(
                f"a cancelled pole is unstable or on the imaginary axis ({self._named(hidden)}): "
                "the metrics don't show it, but a real system would"
            )
        lasting = [pole for pole in transform.poles if _side(pole) >= 0]
        grows = any(_side(pole) > 0 or pole.multiplicity > 1 for pole in lasting)
        self._stability = (
            Stability.UNSTABLE if grows else Stability.MARGINAL if lasting else Stability.STABLE
        )
        self._transform, response = transform, response_of(transform)
        if not lasting:
            self._measured = StepMetrics(response, self._settings, self._findings)
            self._metrics = self._measured.values
            return
        self._findings.explain(
            f"there is no steady state, because of the poles {self._named(lasting)}"
        )
        # The diagnosis stands whatever becomes of the peak.
        attempt = Findings(self._findings.digits, self._findings.budget)
        peak = attempt.extreme(Extremes(response, attempt.budget).peak(), "Peak")
        if attempt.status is Status.CERTIFIED:
            self._metrics |= {"Peak": peak.value, "PeakTime": peak.time}
        else:
            self._findings.explain("Peak is left out: the undamped response's peak is undecided")

    def alarms(self) -> list[str]:
        is_plain = self._measured is not None and self._findings.status is Status.CERTIFIED
        return [*self._warnings, *(() if is_plain else self._findings.reasons)]

    def as_info(self) -> StepInfo:
        info = StepInfo(self._metrics)
        info.status, info.reasons = self._findings.status, self._findings.reasons
        return info

    def _answer(self, what: str, question: Callable[[], bool]) -> bool | None:
        try:
            return question()
        except UndecidedError as error:
            self._findings.leave_open(what, error)
            return None

    def in_full(self, with_absolute: bool) -> StepResponse:
        from extremal.analysis import integrals, step_shape

        findings, measured, transform = self._findings, self._measured, self._transform
        overshoots = monotone = None
        areas: dict[str, Enclosure | None] = dict.fromkeys(
            ("ISE", "IAE", "ITAE")[: 1 + 2 * with_absolute]
        )
        if measured is not None:
            budget, slopes = findings.budget.renewed(), measured.extremes.slopes
            if measured.direction:
                ahead = measured.side(measured.direction)
                overshoots = self._answer(
                    "overshoots", lambda: step_shape.ever_exceeds_zero(ahead, budget)
                )
            monotone = slopes is None or self._answer(
                "monotone", lambda: step_shape.never_changes_sign(slopes, budget)
            )
            areas["ISE"] = findings.enclose(integrals.squared_error(measured.error), "ISE")
            if with_absolute:
                areas["IAE"], areas["ITAE"] = integrals.absolute_errors(measured.error, findings)
        return StepResponse(
            stability=self._stability,
            poles=None if transform is None else enclose_roots(transform.poles, findings),
            cancelled=None if transform is None else enclose_roots(transform.cancelled, findings),
            metrics=self._metrics,
            overshoots=overshoots,
            monotone=monotone,
            integrals=areas,
            warnings=tuple(self._warnings),
            problem=_described(self._system, self._settings, findings.digits),
            status=findings.status,
            reasons=findings.reasons,
        )
