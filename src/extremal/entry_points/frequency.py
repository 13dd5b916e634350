"""`frequency`: the certified peak gain, bandwidth and margins of a system."""

from __future__ import annotations

from collections.abc import Mapping

from extremal.analysis.frequency.metrics import frequency_response, is_single
from extremal.analysis.frequency.rational import (
    DEFAULT_DROP,
)
from extremal.errors import InputError, blaming
from extremal.notation.reading import Floats, Number, read_digits, read_floats_option, read_real
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import Exact, is_zero, sign
from extremal.readers.forms import SystemLike
from extremal.readers.options import read_effort
from extremal.readers.system import read_channels, read_open_loop
from extremal.results.frequency import FrequencyResponse
from extremal.systems.transfer import Channels

MAX_DROP = 10_000  # decibels


def frequency(
    system: SystemLike,
    digits: int = 30,
    *,
    controller: SystemLike | None = None,
    drop: Number | None = None,
    until: Number | None = None,
    dt: Number | None = None,
    zoh: Number | None = None,
    delay: Number | None = None,
    params: Mapping[str, Number] | None = None,
    input: int | None = None,
    output: int | None = None,
    effort: float = 1,
    floats: Floats = "binary",
) -> FrequencyResponse:
    """Certify the peak gain, bandwidth, H2 norm, crossovers and margins of a system.

    `system` is anything that `step` takes. With `controller`, G is the controller times the
    system: the open loop. `drop` is the bandwidth's fall in decibels, 3 by default. With dead
    time, `until` is the frequency at which the endless list of phase crossovers is cut. For
    several channels, the peak is that of the largest singular value.

    >>> response = frequency("2/(s^3+3*s^2+2*s)", digits=12)
    >>> response.metrics["PhaseMargin"], 3 in response.metrics["GainMargin"]
    (Enclosure(32.6130970478), True)
    >>> response.closed_loop.value
    'stable'
    """
    digits, effort, floats = read_digits(digits), read_effort(effort), read_floats_option(floats)
    keywords = {"dt": dt, "zoh": zoh, "delay": delay, "params": params}
    keywords |= {"input": input, "output": output}
    with working_precision(BASE_BITS):
        decibels = DEFAULT_DROP if drop is None else read_drop(drop, floats)
        channels = read_loop(system, floats, controller, **keywords)
        first = channels[0][0]
        end = None if until is None else _read_positive(until, floats, "until")
        is_endless = is_single(channels) and first.has_dead_time and first.loop is None
        if end is not None and not is_endless:
            raise InputError("is for one open loop with dead time; other lists end", "until")
        return frequency_response(channels, decibels, end, digits, effort)


def read_loop(
    system: object, floats: Floats = "binary", controller: object = None, **keywords: object
) -> Channels:
    """The channels of G, once it is known that they have a frequency response."""
    if controller is None:
        channels = read_channels(system, floats, **keywords)
    else:
        channels = [[read_open_loop(system, floats, controller, **keywords)]]
    with blaming("system"):
        for g in (g for row in channels for g in row):
            if sign(g.delay) < 0:
                raise InputError("the delay is negative")
            if g.dt is not None or g.has_dead_time:
                g.require_proper()
            if not is_zero(g.delay - channels[0][0].delay):
                raise InputError("channels with different delays must be chosen one at a time")
    return channels


def _read_positive(value: object, floats: Floats, name: str) -> Exact:
    with blaming(name):
        if sign(number := read_real(value, floats)) <= 0:
            raise InputError("must be positive")
    return number


def read_drop(value: object, floats: Floats) -> Exact:
    """A fall in decibels. python-control writes it with a minus, so either sign is taken."""
    with blaming("drop"):
        number = read_real(value, floats)
        number = number * sign(number)
        if is_zero(number) or sign(number - MAX_DROP) > 0:
            raise InputError(f"must be above 0 and at most {MAX_DROP:,} decibels")
    return number
