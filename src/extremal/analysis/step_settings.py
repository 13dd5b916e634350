"""The thresholds and the convention by which a step response is measured."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any

from flint import fmpq

from extremal.errors import InputError, blaming, quoted
from extremal.notation.reading import Floats, read_real, read_reals
from extremal.notation.writing import exact_text
from extremal.numbers.real import Exact, sign


class Convention(StrEnum):
    PYTHON_CONTROL = "python-control"  # also MATLAB from R2021b
    MATLAB_LEGACY = "matlab-legacy"  # up to R2021a: the band is a share of max |y - yf|
    CONTROLSYSTEMS_JL = "controlsystems-jl"  # levels from y(0), and a signed peak


@dataclass(frozen=True)
class Settings:
    settling_threshold: Exact
    rise_limits: tuple[Exact, Exact]
    convention: Convention

    @property
    def text(self) -> dict[str, Any]:
        """As a result's `problem` repeats them."""
        band, *rise = self._numbers
        return {"settling_threshold": band, "rise_limits": rise, "convention": str(self.convention)}

    @cached_property
    def _numbers(self) -> list[str]:
        return [exact_text(x) for x in (self.settling_threshold, *self.rise_limits)]


_DEFAULTS = Settings(fmpq(1, 50), (fmpq(1, 10), fmpq(9, 10)), Convention.PYTHON_CONTROL)


def read_settings(
    threshold: object, limits: object, convention: str, floats: Floats, names: Sequence[str]
) -> Settings:
    if threshold is None and limits is None and convention == _DEFAULTS.convention:
        return _DEFAULTS
    with blaming(names[0]):
        band = _DEFAULTS.settling_threshold if threshold is None else read_real(threshold, floats)
        if not (sign(band) > 0 and sign(1 - band) > 0):
            raise InputError("must be between 0 and 1, such as 0.02")
    with blaming(names[1]):
        rise = _DEFAULTS.rise_limits if limits is None else read_reals(limits, floats)
        if len(rise) != 2 or min(sign(rise[0]), sign(1 - rise[1]), sign(rise[1] - rise[0]) - 1) < 0:
            raise InputError("must be two increasing shares from 0 to 1, such as 0.1,0.9")
    try:
        return Settings(band, (rise[0], rise[1]), Convention(convention))
    except ValueError:
        known = ", ".join(Convention)
        raise InputError(f"{quoted(convention)} is not one of {known}", "convention") from None
