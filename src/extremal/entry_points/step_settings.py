"""The reading of the thresholds and the convention of a step response."""

from __future__ import annotations

from collections.abc import Sequence

from extremal.analysis.step_settings import DEFAULT_SETTINGS, Convention, Settings
from extremal.errors import InputError, blaming, quoted
from extremal.notation.reading import Floats, read_real, read_reals
from extremal.numbers.real import sign


def read_settings(
    threshold: object, limits: object, convention: str, floats: Floats, names: Sequence[str]
) -> Settings:
    if threshold is None and limits is None and convention == DEFAULT_SETTINGS.convention:
        return DEFAULT_SETTINGS
    with blaming(names[0]):
        band = (
            DEFAULT_SETTINGS.settling_threshold
            if threshold is None
            else read_real(threshold, floats)
        )
        if not (sign(band) > 0 and sign(1 - band) > 0):
            raise InputError("must be between 0 and 1, such as 0.02")
    with blaming(names[1]):
        rise = DEFAULT_SETTINGS.rise_limits if limits is None else read_reals(limits, floats)
        if len(rise) != 2 or min(sign(rise[0]), sign(1 - rise[1]), sign(rise[1] - rise[0]) - 1) < 0:
            raise InputError("must be two increasing shares from 0 to 1, such as 0.1,0.9")
    try:
        return Settings(band, (rise[0], rise[1]), Convention(convention))
    except ValueError:
        known = ", ".join(Convention)
        raise InputError(f"{quoted(convention)} is not one of {known}", "convention") from None
