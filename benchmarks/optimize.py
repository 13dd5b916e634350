"""Worst cases and designs by ranges and by digits: python benchmarks/optimize.py

`optimize` and SciPy's differential_evolution over python-control's step_info, both at their
default settings, on the same problems in one run. Times are CPU seconds.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # idle threads would count as python-control's CPU time

import warnings
from statistics import median

import control
from measure import cpu_seconds
from scipy.optimize import differential_evolution
from tabulate import tabulate

import extremal

NOMINAL = {"T2": 0.1919, "K": 10, "T3": 0.1, "xi": 0.75}
COMPENSATOR = ("K*T2, K", "T3^2, 2*xi*T3, 1+K*T2, K")
NEEDLE = ("1", "1, 1.5-1/(1+1e12*(p-0.7312345)^2), 1")
REPEATS = 3


def compensator(T2, K, T3, xi):
    return [K * T2, K], [T3**2, 2 * xi * T3, 1 + K * T2, K]


def needle(p):
    return [1], [1, 1.5 - 1 / (1 + 1e12 * (p - 0.7312345) ** 2), 1]


def within_tolerance(count):
    """The first `count` parameters within 5%, and the others fixed."""
    ranges = {p: (round(0.95 * x, 9), round(1.05 * x, 9)) for p, x in NOMINAL.items()}
    return NOMINAL | dict(list(ranges.items())[:count])


def timed(function):
    """A result, and the median time of finding it."""
    results = []
    seconds = median(cpu_seconds(lambda: results.append(function())) for _ in range(REPEATS))
    return results[0], seconds


def certified(system, params, goal, digits=6):
    options = {goal: "Overshoot", "digits": digits, "floats": "decimal"}
    result, seconds = timed(lambda: extremal.optimize(system, params, **options))
    assert result.status == "certified"
    return result, seconds


def evolved(coefficients, params, goal):
    """What it reports, the true overshoot at its point, and its time."""
    ranges = {name: span for name, span in params.items() if isinstance(span, tuple)}
    direction = 1 if goal == "minimize" else -1

    def system(x):
        return coefficients(**params | dict(zip(ranges, x, strict=True)))

    def cost(x):
        return direction * control.step_info(control.tf(*system(x)))["Overshoot"]

    found, seconds = timed(lambda: differential_evolution(cost, list(ranges.values()), seed=0))
    return direction * found.fun, float(extremal.step_info(system(found.x))["Overshoot"]), seconds


def problems():
    for count in range(1, 5):
        design = within_tolerance(count) | {"T2": (0.1, 0.5)}
        yield "design", count, COMPENSATOR, compensator, design, "minimize"
    for count in range(1, 5):
        yield "worst case", count, COMPENSATOR, compensator, within_tolerance(count), "maximize"
    yield "needle", 1, NEEDLE, needle, {"p": (0, 1)}, "maximize"


def by_parameters():
    for name, count, system, coefficients, params, goal in problems():
        result, ours = certified(system, params, goal)
        reported, true, theirs = evolved(coefficients, params, goal)
        found = [result.value, result.boxes, f"{ours:.2f}", f"{reported:.4f}", f"{true:.4f}"]
        yield [name, count, *found, f"{theirs:.2f}", f"{ours / theirs:.2g}"]


def by_digits():
    params = NOMINAL | {"T2": (0.1, 0.5)}
    runs = {d: certified(COMPENSATOR, params, "minimize", d) for d in (3, 6, 12, 30, 100, 200)}
    for digits, (result, seconds) in runs.items():
        yield [digits, result.boxes, f"{seconds:.2f}", f"{seconds / runs[6][1]:.2g}"]


def main():
    warnings.simplefilter("ignore")
    ours, theirs = ["Certified", "Boxes", "Seconds"], ["SciPy reports", "True there", "Seconds"]
    for headers, rows in (
        (["Digits", "Boxes", "Seconds", "Ratio to 6 digits"], by_digits()),
        (["Problem", "Ranges", *ours, *theirs, "Time ratio"], by_parameters()),
    ):
        print(tabulate(rows, headers, tablefmt="github", disable_numparse=True), end="\n\n")


if __name__ == "__main__":
    main()
