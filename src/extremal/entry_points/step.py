"""`step` and `step_info`: the certified unit step response of a transfer function."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any

from extremal.analysis.step_channel import ChannelAnalysis
from extremal.entry_points.step_settings import read_settings
from extremal.errors import InputError
from extremal.notation.reading import (
    Floats,
    Number,
    Numbers,
    read_digits,
    read_floats_option,
)
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.readers.forms import SystemLike
from extremal.readers.options import read_effort, read_finite_until
from extremal.readers.system import read_channels, read_system
from extremal.results.step import StepInfo, StepResponse, SystemWarning


def step(
    system: SystemLike,
    digits: int = 30,
    *,
    controller: SystemLike | None = None,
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
    until: Number | None = None,
    effort: float = 1,
    floats: Floats = "binary",
) -> StepResponse:
    """Certify the unit step response of a proper system, in continuous or discrete time.

    `system` is (num, den), (zeros, poles, gain), (A, B, C, D), an expression in s or z, or a
    python-control or SciPy object. With `controller`, the response is that of the unity feedback
    loop around controller and system. The thresholds default to exactly 0.02 and (0.1, 0.9).
    `convention` may also be "matlab-legacy" or "controlsystems-jl". `integrals` adds IAE and ITAE,
    and `until` the stationary points up to that time.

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
        horizon = read_finite_until(until, floats)
        channel = ChannelAnalysis(function, settings, digits, effort)
        return channel.in_full(integrals, horizon)


def step_info(
    system: SystemLike,
    digits: int = 30,
    *,
    SettlingTimeThreshold: Number | None = None,
    RiseTimeLimits: Numbers | None = None,
    controller: SystemLike | None = None,
    dt: Number | None = None,
    zoh: Number | None = None,
    delay: Number | None = None,
    params: Mapping[str, Number] | None = None,
    input: int | None = None,
    output: int | None = None,
    convention: str = "python-control",
    effort: float = 1,
    floats: Floats = "binary",
    T: object = None,
    T_num: object = None,
    timepts: object = None,
    timepts_num: object = None,
    yfinal: None = None,
    final_output: None = None,
) -> StepInfo | Any:
    """python-control's `step_info`, with true values: a StepInfo, or nested lists of them.

    For several inputs or outputs, `result[i][j]` is the response of output i to input j. The
    keywords of a time grid (T, T_num) are taken and have no effect. A SystemWarning says when
    there is no steady state, a cancelled pole is unstable, or a metric is undecided.

    >>> info = step_info(([1], [1, 1, 1]), digits=12)
    >>> info["Overshoot"], float(info["PeakTime"])
    (Enclosure(16.3033534822), 3.6275987284684357)
    """
    for name, value in (("yfinal", yfinal), ("final_output", final_output)):
        if value is not None:
            raise InputError("is not supported: the model alone sets the response", name)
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
        table: list[list[StepInfo]] = [[] for _ in channels]
        alarms = []
        for row, infos in zip(channels, table, strict=True):
            for function in row:
                channel = ChannelAnalysis(function, settings, digits, effort)
                infos.append(channel.as_info())
                alarms += channel.alarms()
    for message in alarms:
        warnings.warn(message, SystemWarning, stacklevel=2)
    return table[0][0] if len(table) == len(table[0]) == 1 else table
