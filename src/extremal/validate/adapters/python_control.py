"""python-control's `step_info`."""

from collections.abc import Sequence
from typing import Any

import control
import numpy

__version__ = control.__version__

_POINTS = 50_001
_ON_THE_AXIS = 1e-7  # a damping ratio that rounding alone can give a double pair


def _info(system: Any, problem: dict[str, Any], times: Sequence[float] | Any = None) -> Any:
    thresholds = {
        "SettlingTimeThreshold": problem["settling_threshold"],
        "RiseTimeLimits": problem["rise_limits"],
    }
    return control.step_info(system, times, **thresholds)


def default(problem: dict[str, Any]) -> Any:
    return _info(control.tf(problem["num"], problem["den"]), problem)


def careful(problem: dict[str, Any]) -> Any:
    """Cancels common factors, looks at the poles first, and gives a long, fine grid."""
    system = control.tf(problem["num"], problem["den"]).minreal()
    poles = system.poles()
    decays = -poles.real
    if not len(decays):
        return _info(system, problem)
    if any(decays <= _ON_THE_AXIS * abs(poles)):
        raise NotImplementedError("there is no steady state")
    horizon = (10 + 2 * len(decays)) / decays.min()
    return _info(system, problem, numpy.linspace(0, horizon, _POINTS))
