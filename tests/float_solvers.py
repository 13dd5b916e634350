"""Double-precision implementations to validate: correct ones, and one for each planted fault."""

from decimal import Decimal
from math import inf, prod

import numpy
from numpy.polynomial import polynomial

from extremal.tasks.table import TASK_TABLE, solve


def modal_coefficients(roots, initial, gap=lambda root, other: root - other):
    amplitudes = []
    for k, root in enumerate(roots):
        others = roots[:k] + roots[k + 1 :]
        weights = polynomial.polyfromroots(others)
        amplitudes.append(numpy.dot(weights, initial) / prod(gap(root, o) for o in others))
    return {"A": amplitudes}


def printed_sign(roots, initial):
    """The denominator of G2009 (8) in the text at hand."""
    return modal_coefficients(roots, initial, lambda root, other: other - root)


def transient(den, initial, until, horizon=40, points=4001, refine=True, sign=1):
    roots = numpy.roots(den)
    amplitudes = numpy.array(modal_coefficients(list(roots), initial)["A"])

    def x(t, order=0):
        return (numpy.exp(numpy.multiply.outer(t, roots)) @ (amplitudes * roots**order)).real

    grid = numpy.linspace(1e-9, min(until, horizon), points)
    times = grid[:-1][numpy.diff(numpy.sign(x(grid, 1))) != 0]
    for _ in range(8 * refine):
        times = times - x(times, 1) / x(times, 2)
    kinds = numpy.where(x(times, 2) < 0, "maximum", "minimum")
    return {"stationary": list(zip(times, sign * x(times), kinds, strict=True))}


def wrong_sign(den, initial, until):
    return transient(den, initial, until, sign=-1)


def coarse_grid(den, initial, until):
    return transient(den, initial, until, points=801, refine=False)


def short_horizon(den, initial, until):
    return transient(den, initial, until, horizon=2)


def invents_a_point(den, initial, until):
    return {"stationary": [*transient(den, initial, until)["stationary"], (0.01, 1, "maximum")]}


def residue(num, den, merge_within=0):
    poles = numpy.roots(den)
    residues = numpy.polyval(num, poles) / numpy.polyval(numpy.polyder(den), poles)
    merged = [poles[abs(poles - pole) <= merge_within].mean() for pole in poles]
    return residues, merged, []


def merged_poles(num, den):
    return residue(num, den, merge_within=1e-3)


def correctly_rounded(problem):
    """The best that a double-precision implementation of any task could do."""
    task = TASK_TABLE[problem["task"]]
    given = {key: x for key, x in problem.items() if key in task.keys and key != "at" and x != inf}
    decimals = {"settling_threshold", "rise_limits", "dt", "zoh", "delay"}
    decimals |= {"until"} if task.name.endswith("-discrete") else set()
    given |= {key: str(given[key]) for key in decimals & given.keys()}
    if "controller_num" in problem:
        given["controller"] = problem["controller_num"], problem["controller_den"]
    return _doubles(solve({"task": task.problem_task, **given}, 20) | {"problem": None})


def _doubles(x):
    if isinstance(x, dict) and "lo" in x:
        return float((Decimal(x["lo"]) + Decimal(x["hi"])) / 2)
    if isinstance(x, dict):
        return {key: _doubles(entry) for key, entry in x.items()}
    return [_doubles(entry) for entry in x] if isinstance(x, list) else x
