"""The thresholds and the convention by which a step response is measured."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any

from flint import fmpq

from extremal.notation.writing import exact_text
from extremal.numbers.real import Exact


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


DEFAULT_SETTINGS = Settings(fmpq(1, 50), (fmpq(1, 10), fmpq(9, 10)), Convention.PYTHON_CONTROL)
