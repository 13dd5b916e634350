"""Loops with dead time beside python-control on their Pade models: python benchmarks/delay.py

It prints the CPU time of `step_info` in one run, and the table of docs/dead-time.md.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # idle threads would count as python-control's CPU time

import random
from fractions import Fraction
from math import comb, perm
from statistics import geometric_mean

import control
import numpy as np
from measure import cpu_seconds
from tabulate import tabulate

import extremal

EACH = 12


def pi_loop(order, delay, seed):
    """The open loop, of that order, of PI control of lags. The slowest lag is near 1."""
    draw = random.Random(f"{order}/{delay}/{seed}")
    lags = [draw.uniform(0.9, 1.1), *(draw.uniform(0.05, 0.3) for _ in range(order - 2))]
    effective = delay + sum(lags[1:])
    reset = min(lags[0], 8 * effective) * draw.uniform(0.7, 1.2)
    gain = draw.uniform(0.3, 0.6) * lags[0] / effective
    den = np.poly([0, *(-1 / lag for lag in lags)]) * np.prod(lags)
    return [gain, gain / reset], den.tolist()


def ours(loop, delay):
    assert extremal.step_info(loop, delay=delay, controller="1").status == "certified"


def compared(order, delay):
    pairs = []
    for seed in range(EACH):
        loop = pi_loop(order, delay, seed)
        model = control.feedback(control.tf(*loop) * control.tf(*control.pade(delay, 10)))
        pairs.append((cpu_seconds(ours, loop, delay), cpu_seconds(control.step_info, model)))
    mine, theirs = (1000 * geometric_mean(side) for side in zip(*pairs, strict=True))
    return order, delay, mine, theirs, mine / theirs, max(a / b for a, b in pairs)


def pade(delay, order):
    """The diagonal Pade fraction of exp(-delay s), exactly."""
    terms = [Fraction(comb(order, k), perm(2 * order, k)) for k in range(order + 1)]
    top, bottom = (
        "+".join(f"{c}*({sign}{delay}*s)^{k}" for k, c in enumerate(terms)) for sign in "-+"
    )
    return f"({top})/({bottom})"


def pade_table():
    names = ("Undershoot", "Overshoot", "RiseTime", "SettlingTime")
    factors = {**{order: pade(5, order) for order in range(1, 13)}, "true": "exp(-5*s)"}
    rows = []
    for name, factor in factors.items():
        info = extremal.step_info(f"{factor}/(s+1)", controller="0.25+0.125/s")
        assert info.status == "certified"
        rows.append([name, *(float(info[key]) for key in names)])
    return tabulate(rows, ["Order", *names], "github", floatfmt=".3f")


if __name__ == "__main__":
    compared(2, 2.0)  # imports and caches
    rows = [compared(order, 1.0) for order in (3, 4, 5)]
    rows += [compared(2, delay) for delay in (0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0)]
    headers = ["order", "delay/lag", "extremal, ms", "python-control, ms", "ratio", "worst"]
    print(tabulate(rows, headers, "github", floatfmt=".3g"), pade_table(), sep="\n\n")
