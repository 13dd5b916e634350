"""python-control's `step_info`, margins, bandwidth and norms."""

from collections.abc import Callable
from functools import partial
from typing import Any

import control
import numpy

__version__ = control.__version__ + " with Slycot" * control.slycot_check()

_POINTS = 50_001
_ON_THE_AXIS = 1e-7  # a damping ratio that rounding alone can give a double pair
_PADE_ORDERS = {False: 4, True: 10}


def _system(problem: dict[str, Any], is_careful: bool) -> Any:
    """With a Padé fraction for dead time, which python-control doesn't have."""
    system = control.tf(problem["num"], problem["den"], problem.get("dt", 0))
    if "zoh" in problem:
        system = system.sample(problem["zoh"])
    if "delay" in problem:
        if system.dt or problem["task"] == "frequency":
            raise NotImplementedError("python-control has no dead time")
        system *= control.tf(*control.pade(problem["delay"], _PADE_ORDERS[is_careful]))
    if "controller_num" in problem:
        system *= control.tf(problem["controller_num"], problem["controller_den"], system.dt)
        system = system if problem["task"] == "frequency" else control.feedback(system)
    return system.minreal() if is_careful else system


def _step_info(system: Any, problem: dict[str, Any], times: Any = None) -> Any:
    thresholds = {
        "SettlingTimeThreshold": problem["settling_threshold"],
        "RiseTimeLimits": problem["rise_limits"],
    }
    return control.step_info(system, times, **thresholds)


def _crossovers(gms: Any, pms: Any, _: Any, phase_w: Any, gain_w: Any, __: Any) -> list[Any]:
    return [list(zip(gain_w, pms, strict=True)), list(zip(phase_w, gms, strict=True))]


def _frequency(system: Any, problem: dict[str, Any], method: str) -> dict[str, Any]:
    """Each function on its own, so that an exception in one costs only its own quantities."""
    margins = partial(control.stability_margins, method=method)
    calls: dict[tuple[str, ...], Callable[[], Any]] = {
        ("GainMargin", "PhaseMargin", "StabilityMargin"): lambda: margins(system),
        ("gain_crossovers", "phase_crossovers"): lambda: _crossovers(*margins(system, True)),
        ("Bandwidth",): lambda: [control.bandwidth(system, -problem["drop"])],
        ("H2",): lambda: [control.norm(system, 2, print_warning=False)],
    }
    if control.slycot_check():
        calls["PeakGain", "PeakFrequency"] = lambda: control.linfnorm(system)
    else:
        calls["PeakGain",] = lambda: [control.norm(system, "inf", print_warning=False)]
    answer: dict[str, Any] = {}
    for names, call in calls.items():
        try:
            answer |= zip(names, call(), strict=False)
        except Exception as error:
            answer |= {name: {"error": f"{type(error).__name__}: {error}"} for name in names}
    return answer


def by_default(problem: dict[str, Any]) -> Any:
    system = _system(problem, is_careful=False)
    if problem["task"] == "frequency":
        return _frequency(system, problem, "best")
    return _step_info(system, problem)


def careful(problem: dict[str, Any]) -> Any:
    """Cancels common factors, looks at the poles first, and gives a long, fine grid.

    Margins come from polynomials, even where python-control would fall back on a grid.
    """
    system = _system(problem, is_careful=True)
    if problem["task"] == "frequency":
        return _frequency(system, problem, "poly")
    poles = system.poles()
    if system.dt:
        poles = numpy.log(poles[poles != 0] + 0j) / system.dt
    decays = -poles.real
    if not len(decays):
        return _step_info(system, problem)
    if any(decays <= _ON_THE_AXIS * abs(poles)):
        raise NotImplementedError("there is no steady state")
    horizon = (10 + 2 * len(decays)) / decays.min()
    if not system.dt:
        return _step_info(system, problem, numpy.linspace(0, horizon, _POINTS))
    if (count := horizon / system.dt + 2 * len(system.poles())) > _POINTS:
        raise NotImplementedError("it would take too many samples")
    return _step_info(system, problem, system.dt * numpy.arange(count))
