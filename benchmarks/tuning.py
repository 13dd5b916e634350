"""Controllers tuned with proof, beside a search without: python benchmarks/tuning.py [NUMBER ...]

`optimize` certifies 3 digits. SciPy's differential_evolution, at its defaults, searches the same
ranges with python-control on a grid of times. The grid is chosen with hindsight, in its favour:
it ends at three times the settling time of the certified design, and has 1,000 steps to that time,
or 300 for an integral. A coarse grid, ten times as long, catches slow tails. Times are CPU seconds.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # idle threads would count as python-control's CPU time

import sys
import time
import warnings
from fractions import Fraction

import control
import numpy as np
from scipy.optimize import differential_evolution
from tabulate import tabulate

import extremal

CONTROLLERS = {
    "PI": ("Kp+Ki/s", lambda Kp, Ki: ([Kp, Ki], [1, 0])),
    "PID": ("Kp+Ki/s+Kd*s", lambda Kp, Ki, Kd: ([Kd, Kp, Ki], [1, 0])),
    "PID, ideal": (
        "Kp*(1+1/(Ti*s)+Td*s)",
        lambda Kp, Ti, Td: ([Kp * Td, Kp, Kp / Ti], [1, 0]),
    ),
    "PID, filtered": (
        "Kp+Ki/s+Kd*s/(0.1*s+1)",
        lambda Kp, Ki, Kd: ([Kd + Kp / 10, Kp + Ki / 10, Ki], [0.1, 1, 0]),
    ),
    "PD, filtered": ("Kp+Kd*s/(0.1*s+1)", lambda Kp, Kd: ([Kd + Kp / 10, Kp], [0.1, 1])),
}
PI = {"Kp": (0.05, 10), "Ki": (0.01, 5)}
PID = {"Kp": (0.1, 10), "Ki": (0.05, 5), "Kd": (0, 5)}
IDEAL = {"Kp": (0.5, 5), "Ti": (0.5, 5), "Td": (0.05, 1)}
LAGS = "1/((s+1)*(0.5*s+1)*(0.2*s+1)*(0.1*s+1))"
MOTOR = "0.01/((0.01*s+0.1)*(0.5*s+1)+0.0001)"
INVERSE = "(1-0.5*s)/(s+1)^3"
# The plant, the controller, its ranges, what is minimised, and the most overshoot.
PROBLEMS = [
    (LAGS, "PID, ideal", IDEAL, "SettlingTime", 10),
    ("1/(s+1)^3", "PID, filtered", PID, "SettlingTime", 5),
    (MOTOR, "PID", {"Kp": (1, 200), "Ki": (1, 300), "Kd": (0, 20)}, "SettlingTime", 5),
    ("1/(s+1)^4", "PID", PID, "SettlingTime", 5),
    (INVERSE, "PID, filtered", PID, "SettlingTime", 10),
    ("1/(s+1)^3", "PI", PI, "SettlingTime", 5),
    (INVERSE, "PI", PI, "SettlingTime", 10),
    ("1/(s*(s+1)^2)", "PD, filtered", {"Kp": (0.05, 10), "Kd": (0, 10)}, "SettlingTime", 5),
    ("1/(s+1)^4", "PI", PI, "RiseTime", 10),
    (LAGS, "PI", PI, "ITAE", None),
    ("1/(s+1)^4", "PID, filtered", PID, "ITAE", None),
    (INVERSE, "PID, filtered", PID, "IAE", 5),
    ("1/(s+1)^5", "PID", PID, "ISE", None),
]
PENALTY = 100  # above every cost, and graded so that the search does not stop on it


def on_a_grid(loop, times, name, overshoot):
    closed = control.feedback(loop)
    if (growth := closed.poles().real.max()) >= 0:
        return PENALTY * (100 + 100 * growth)
    response = control.step_response(closed, times).outputs
    error = abs(1 - response)
    if overshoot is not None and response.max() > 1 + overshoot / 100:
        return PENALTY * (1 + 50 * (response.max() - 1))
    later = abs(1 - control.step_response(closed, 10 * times[::10]).outputs)[len(times) // 100 :]
    if name.endswith(("SettlingTime", "AE")) and later.max() > 0.02:
        return PENALTY * (1 + 50 * later.max())
    if name in (integrands := {"ISE": error**2, "IAE": error, "ITAE": times * error}):
        return np.trapezoid(integrands[name], times)
    try:
        value = control.step_info(response, times, yfinal=1)[name]
    except IndexError:  # it has not risen yet
        return PENALTY
    return PENALTY if np.isnan(value) else value


def row(number):
    plant, kind, ranges, name, overshoot = PROBLEMS[number - 1]
    controller, coefficients = CONTROLLERS[kind]
    limits = [] if overshoot is None else [f"Overshoot<={overshoot}"]
    start = time.process_time()
    options = {"minimize": name, "subject_to": limits, "digits": 3, "floats": "decimal"}
    best = extremal.optimize(plant, ranges, controller=controller, **options)
    ours = time.process_time() - start
    assert best.status == "certified", best.reasons

    settling = float(extremal.step_info(best.system, digits=6)["SettlingTime"])
    times = np.linspace(0, 3 * settling, 3001 if name.endswith("Time") else 901)
    described = extremal.step(plant, digits=6).problem
    process = control.tf(*([float(Fraction(c)) for c in described[k]] for k in ("num", "den")))
    start = time.process_time()
    found = differential_evolution(
        lambda x: on_a_grid(process * control.tf(*coefficients(*x)), times, name, overshoot),
        list(ranges.values()),
        seed=0,
    )
    theirs = time.process_time() - start
    point = dict(zip(ranges, found.x, strict=True))
    there = extremal.step(plant, controller=controller, params=point, integrals=True, digits=6)
    true = float({**there.metrics, **there.integrals}[name])
    task = [number, f"`{plant}`", kind, ", ".join([name, *limits])]
    values = [f"{float(best.attained[name]):#.4g}", f"{true:#.4g}"]
    return [*task, *values, f"{ours:.1f}", f"{theirs:.1f}", f"{ours / theirs:.2f}"]


def main():
    warnings.simplefilter("ignore")
    headers = ["", "Plant", "Controller", "Least", "Certified", "At SciPy's point"]
    headers += ["Seconds", "SciPy's", "Ratio"]
    rows = []
    for number in map(int, sys.argv[1:] or range(1, len(PROBLEMS) + 1)):
        rows.append(row(number))
        print(*rows[-1], file=sys.stderr)
    print(tabulate(rows, headers, tablefmt="github", disable_numparse=True))


if __name__ == "__main__":
    main()
