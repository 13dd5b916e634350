"""Quantities at one point, as `step` and `frequency` define and certify them."""

from __future__ import annotations

from collections.abc import Callable

from flint import arb, fmpq

from extremal.analysis.findings import Findings
from extremal.analysis.frequency.metrics import response_of
from extremal.analysis.step_channel import step_model
from extremal.analysis.step_metrics import StepMetrics
from extremal.analysis.step_settings import Settings
from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.numbers.real import Exact, deferred
from extremal.results.enclosure import Enclosure
from extremal.signals.stability import Stability
from extremal.systems.transfer import TransferFunction
from extremal.workload import budget_for

_FIRST_DIGITS = 10
_GUARD_BITS = 30


def _budget(system: TransferFunction, digits: int, effort: float) -> Budget:
    return budget_for(system.numerator, system.denominator, digits, effort)


def is_stable(system: TransferFunction, effort: float) -> bool:
    with _budget(system, _FIRST_DIGITS, effort) as budget:
        return step_model(system, Findings(_FIRST_DIGITS, budget)).stability is Stability.STABLE


def step_metric(
    system: TransferFunction, name: str, settings: Settings, effort: float
) -> Exact | None:
    """Of a stable system. None is infinity, and ZeroDivisionError says that there is no value."""

    def enclosure(digits: int) -> Enclosure:
        with _budget(system, digits, effort) as budget:
            findings = Findings(digits, budget, system.dt)
            model = step_model(system, findings)
            if name == "ISE":
                found = model.squared_error(findings)
            elif name in ("IAE", "ITAE"):
                found = model.absolute_errors(findings)[name == "ITAE"]
            else:
                found = StepMetrics(model.final, model.error, settings, findings).values[name]
        if found is None:
            raise ZeroDivisionError
        if not found.is_tight():
            raise UndecidedError(f"{name} was not settled")
        return found

    return _refinable(enclosure)


def _refinable(enclosure: Callable[[int], Enclosure]) -> Exact | None:
    found = enclosure(_FIRST_DIGITS)
    if not found.is_finite:
        return None
    if found.is_exact:
        return fmpq(*found.to_fraction().as_integer_ratio())

    def refined(bits: int) -> arb:
        nonlocal found
        if (digits := (bits - _GUARD_BITS) * 3 // 10) > found.digits:
            try:
                found = enclosure(digits)
            except UndecidedError:
                return found.to_arb()
        return found.to_arb()

    return deferred(refined)


def frequency_metric(system: TransferFunction, name: str, effort: float) -> Exact | None:
    """The same for the peak gain and bandwidth of a system, or the margins of a loop."""
    with _budget(system, _FIRST_DIGITS, effort) as budget:
        response = response_of(system, budget)
        if name == "PeakGain":
            return response.peak().value
        if name == "StabilityMargin":
            return response.stability_margin()
        if name == "Bandwidth":
            if not response.has_bandwidth():
                raise ZeroDivisionError
            return response.bandwidth()
        nearest = response.gain_margin() if name == "GainMargin" else response.phase_margin()
    if len(nearest) > 1:
        raise UndecidedError(f"two crossovers tie for {name}")
    return nearest[0].margin if nearest else None
