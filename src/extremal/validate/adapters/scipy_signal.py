"""SciPy's `residue`, `step`, `impulse`, `dstep` and `dimpulse`."""

import math
from typing import Any

import numpy
import scipy
from scipy import signal

__version__ = scipy.__version__


def _sampled(problem: dict[str, Any]) -> tuple[Any, Any, float]:
    if "delay" in problem or "controller_num" in problem:
        raise NotImplementedError("SciPy has no dead time, and closes no loops")
    if "initial" in problem:  # X(z) is z B(z)/den(z), where B is the start of den times the samples
        den, initial = problem["den"], problem["initial"]
        num = [*numpy.convolve(den, initial)[: len(initial)], 0]
        return numpy.trim_zeros(num, "f") or [0], den, problem["dt"]
    system = problem["num"], problem["den"]
    if "dt" in problem:
        return *system, problem["dt"]
    num, den, dt = signal.cont2discrete(system, problem["zoh"])
    return numpy.trim_zeros(num[0], "f"), den, dt


def _samples(problem: dict[str, Any], times: Any) -> Any:
    if problem["task"].endswith("-discrete"):
        system = _sampled(problem)
        run = signal.dimpulse if "initial" in problem else signal.dstep
        times, (values,) = run(system, n=times and round(max(times) / system[2]) + 1)
        return numpy.column_stack([times, values])
    simulate = signal.step if problem["task"] == "step" else signal.impulse
    return numpy.column_stack(simulate((problem["num"], problem["den"]), T=times))


def by_default(problem: dict[str, Any]) -> Any:
    if problem["task"] == "residue":
        return signal.residue(problem["num"], problem["den"])
    return {"response": _samples(problem, None)}


def careful(problem: dict[str, Any]) -> Any:
    """Gives the times itself; groups poles by the `tol` that best gives the fraction back."""
    if problem["task"].endswith("-discrete"):
        return {"response": _samples(problem, problem["at"])}
    if problem["task"] != "residue":
        # One step to each time, since a grid must be evenly spaced.
        return {"response": [_samples(problem, [0, t or 1])[int(t > 0)] for t in problem["at"]]}
    num, den = problem["num"], problem["den"]
    sizes = [size for size in abs(numpy.roots(den)) if size] or [1.0]
    tolerances = [max(sizes) * 10.0**-k for k in (1, 2, 3, 4, 6, 8, 10, 12, 14)]
    points = numpy.array(sizes) * (0.6 + 0.8j)

    def misfit(fractions: Any) -> float:
        r, p, k = fractions
        total, power = numpy.polyval(k, points), 0
        for index, pole in enumerate(p):
            power = power + 1 if index and pole == p[index - 1] else 1
            total = total + r[index] / (points - pole) ** power
        wanted = numpy.polyval(num, points) / numpy.polyval(den, points)
        error = float(max(abs(total - wanted) / (abs(wanted) + 1e-300)))
        return max(error, 1e-13) if math.isfinite(error) else math.inf

    return min((signal.residue(num, den, tol) for tol in tolerances), key=misfit)
