"""python-control's `step_info`."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, TypedDict, Unpack

from extremal.analysis.extremes import Extremes
from extremal.analysis.findings import Findings
from extremal.analysis.step_channel import ChannelAnalysis, step_model
from extremal.analysis.step_settings import Settings
from extremal.compat.rounding import nearest_floats
from extremal.compat.step_samples import NO_STEADY_STATE, sample_metrics
from extremal.entry_points.step_settings import read_settings
from extremal.errors import InputError, UndecidedError
from extremal.notation.reading import Number, read_real
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import ONE, ZERO, Exact, absolute, sign
from extremal.optional_types import ArrayLike
from extremal.readers.forms import SystemLike
from extremal.readers.system import read_channels
from extremal.results.base import Status
from extremal.results.enclosure import Enclosure
from extremal.signals.crossings import first_crossing, settling_time
from extremal.signals.stability import Stability
from extremal.signals.supremum import supremum
from extremal.systems.transfer import TransferFunction
from extremal.workload import budget_for_order

_THRESHOLD, _RISE_LIMITS = 0.02, (0.1, 0.9)
_NOT_DATA = (
    "`sys` must be a LTI system, or time response data with a shape following the python-control "
    "time series data convention."
)
_Metrics = Mapping[str, Enclosure | None]


class Aliases(TypedDict, total=False):
    """python-control's older names for three of the parameters."""

    T: ArrayLike | None
    T_num: int | None
    yfinal: ArrayLike | None


def step_info(
    sysdata: SystemLike | ArrayLike,
    timepts: ArrayLike | None = None,
    timepts_num: int | None = None,
    final_output: ArrayLike | None = None,
    params: Mapping[str, Number] | None = None,
    SettlingTimeThreshold: Number = _THRESHOLD,
    RiseTimeLimits: Iterable[Number] = _RISE_LIMITS,
    **kwargs: Unpack[Aliases],
) -> dict[str, float] | Any:
    """A dictionary of the nine metrics as floats; for several channels, `[output][input]` of them.

    A system is measured over all time, so `timepts` (or `T`) and `timepts_num` (or `T_num`) have
    no effect on it. Samples of a response are measured exactly, at their `timepts`. Shares are of
    `final_output` (or `yfinal`) if it is given. A metric that does not exist is NaN.

    >>> info = step_info("1/(s^2+s+1)")
    >>> info["Overshoot"], info["PeakTime"]
    (16.303353482158048, 3.6275987284684357)
    """
    timepts = _aliased(kwargs, "T", "timepts", timepts)
    final_output = _aliased(kwargs, "yfinal", "final_output", final_output)
    _aliased(kwargs, "T_num", "timepts_num", timepts_num)
    if kwargs:
        raise TypeError("unrecognized keyword(s): ", str(kwargs))
    with working_precision(BASE_BITS):
        # The defaults are the decimals that they stand for.
        band = None if SettlingTimeThreshold == _THRESHOLD else SettlingTimeThreshold
        rise = None if tuple(RiseTimeLimits) == _RISE_LIMITS else RiseTimeLimits
        names = ("SettlingTimeThreshold", "RiseTimeLimits")
        settings = read_settings(band, rise, "python-control", "binary", names)
        rows: Any
        measure: Callable[[Any, float | None, Settings], dict[str, float]]
        if _is_system(sysdata, timepts):
            rows, measure = read_channels(sysdata, params=params), _system_metrics
            is_nested = len(rows) * len(rows[0]) > 1
        else:
            samples, times, is_nested = _read_samples(sysdata, timepts)
            rows, measure = samples.tolist(), partial(sample_metrics, times)
        finals = None if final_output is None else _final_values(final_output)
        table = [
            [
                measure(each, None if finals is None else float(finals[i, j]), settings)
                for j, each in enumerate(row)
            ]
            for i, row in enumerate(rows)
        ]
    return table if is_nested else table[0][0]


def _final_values(given: Any) -> Any:
    """By output and input. As in python-control, a final value of 0 is none."""
    import numpy as np

    return np.atleast_2d(np.asarray(given, dtype=float)) if np.ndim(given) or given != 0 else None


def _aliased(kwargs: Any, alias: str, name: str, value: Any) -> Any:
    other = kwargs.pop(alias, None)
    if value is not None and other is not None:
        import numpy as np

        if not np.array_equal(value, other):
            raise TypeError(f"multiple values for parameter `{name}` (via {alias})")
    return other if value is None else value


def _is_system(sysdata: Any, timepts: Any) -> bool:
    if isinstance(sysdata, str | Mapping | os.PathLike):
        return True
    if isinstance(sysdata, tuple):
        return timepts is None
    is_object = hasattr(sysdata, "dt") or hasattr(sysdata, "free_symbols")
    return is_object and not hasattr(sysdata, "ndim")


def _read_samples(sysdata: Any, timepts: Any) -> tuple[Any, list[float], bool]:
    """Samples by output and input, their times, and whether they were given so."""
    import numpy as np

    try:
        samples = np.array(sysdata, dtype=float)
    except ValueError:
        raise InputError(_NOT_DATA) from None
    is_nested = samples.ndim == 3
    if not (is_nested or samples.ndim == 1 or (samples.ndim == 2 and len(samples) == 1)):
        raise InputError(_NOT_DATA)
    times = np.squeeze(np.array([] if timepts is None else timepts, dtype=float))
    if not times.size or times.shape != samples.shape[-1:]:
        raise InputError("For time response data, a matching time vector must be given")
    return samples if is_nested else samples.reshape(1, 1, -1), times.tolist(), is_nested


def _system_metrics(
    system: TransferFunction, given: float | None, settings: Settings
) -> dict[str, float]:
    if given is not None and not math.isfinite(given):
        return dict(NO_STEADY_STATE)
    names: list[str] = []
    final = None if given is None else read_real(given)

    def solve(digits: int) -> list[Enclosure]:
        nonlocal final
        found: _Metrics = {}
        if final is None:
            info = ChannelAnalysis(system, settings, digits, 1).as_info()
            if info.status is not Status.CERTIFIED:
                raise UndecidedError("; ".join(info.reasons))
            found, final = info, ZERO if info["SteadyStateValue"] == 0 else None
        if final is not None:
            found = _against(system, final, settings, digits)
        names[:] = [name for name, value in found.items() if value is not None]
        return [value for value in found.values() if value is not None]

    rounded = nearest_floats(solve)
    metrics = NO_STEADY_STATE | dict(zip(names, rounded, strict=True))
    if final is not None and "SettlingMin" in names:
        metrics["SettlingMin"] = min(metrics["SettlingMin"], given or 0.0)
        metrics["SettlingMax"] = max(metrics["SettlingMax"], given or 0.0)
    for name in {"Overshoot", "Undershoot"} & set(names):
        metrics[name] = max(metrics[name], 0.0)
    return metrics


def _against(system: TransferFunction, final: Exact, settings: Settings, digits: int) -> _Metrics:
    """python-control's formulas, with a final value that is 0 or may not be the response's own."""
    budget = budget_for_order(system.require_proper().order, system.height_bits, digits, 1, [final])
    findings = Findings(digits, budget, system.dt)
    with budget:
        model = step_model(system, findings)
        if model.stability is not Stability.STABLE:
            return {}
        extremes = Extremes.of_decaying(model.final, model.error, budget)
        peak, direction, size = extremes.peak(), sign(final), absolute(final)
        found = {
            "SteadyStateValue": findings.enclose(final, "SteadyStateValue"),
            "Peak": findings.height(peak, "Peak"),
            "PeakTime": findings.first_time(peak, "PeakTime"),
        }
        suprema = {side: extremes.highest[side] for side in (1, -1)}
        if not direction:  # every level is then reached at once
            found |= dict.fromkeys(("RiseTime", "Overshoot", "Undershoot"), findings.loosely(ZERO))
            if found["Peak"] == 0:
                found["SettlingTime"] = found["Peak"]
        else:
            ahead, behind = suprema[direction], suprema[-direction]
            found["Overshoot"] = findings.height(ahead.plus(-size), "Overshoot", 100 / size)
            found["Undershoot"] = findings.height(behind, "Undershoot", 100 / size)
            band, centre = size * settings.settling_threshold, final - model.final
            if sign(band - absolute(centre)) > 0:
                time = settling_time(model.error, band, budget.renewed(), centre)
                found["SettlingTime"] = findings.time(time, "SettlingTime")
            excess = sign(ahead.value - size * settings.rise_limits[1])
            if excess < 0 or (not excess and ahead.maximizers[0].time is None):
                suprema = {}
            else:
                early, late = (
                    first_crossing(
                        model.error, direction, final * share - model.final, budget.renewed()
                    )
                    for share in settings.rise_limits
                )
                assert early and late and early[0].time is not None and late[0].time is not None
                found["RiseTime"] = findings.time(late[0].time - early[0].time, "RiseTime")
                sag = supremum(model.error, -direction, budget.renewed(), late)
                suprema[-direction] = sag.plus(model.final * -direction)
        for side, each in suprema.items():
            name = "SettlingMax" if side > 0 else "SettlingMin"
            found[name] = findings.height(each, name, ONE * side)
    if findings.status is not Status.CERTIFIED:
        raise UndecidedError("; ".join(findings.reasons))
    return found
