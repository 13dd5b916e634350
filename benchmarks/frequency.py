"""CPU time of the frequency analysis beside python-control's and SLICOT's, in one run.

Run it with: python benchmarks/frequency.py. The large models need Slycot.
"""

import statistics
import sys

import control
import numpy as np
from measure import cpu_seconds, stable_system

import extremal
from extremal import compat


def theirs(system):
    control.stability_margins(system)
    control.bandwidth(system)


def small(order):
    ours, rival = [], []
    for seed in range(30):
        num, den = stable_system(order, seed)
        num = [3 * c for c in num]
        system = control.tf(num, den)
        ours.append(min(cpu_seconds(extremal.frequency, (num, den)) for _ in range(3)))
        rival.append(min(cpu_seconds(theirs, system) for _ in range(3)))
    return statistics.median(ours), statistics.median(rival)


def structure(states, channels):
    """Lightly damped modes, as in a flexible structure."""
    random = np.random.default_rng(states)
    a = np.zeros((states, states))
    for k, w in enumerate(np.sort(10 ** random.uniform(0, 2, states // 2))):
        a[2 * k : 2 * k + 2, 2 * k : 2 * k + 2] = [[0, 1], [-w * w, -0.02 * w]]
    return a, random.normal(size=(states, channels)), random.normal(size=(channels, states))


def dense(states, channels):
    random = np.random.default_rng(states)
    a = random.normal(size=(states, states))
    a -= (np.linalg.eigvals(a).real.max() + 0.3) * np.eye(states)
    return a, random.normal(size=(states, channels)), random.normal(size=(channels, states))


def large(model, channels):
    system = control.ss(*model(120, channels), 0)
    rival = min(cpu_seconds(control.linfnorm, system) for _ in range(3))
    found = []
    ours = cpu_seconds(lambda: found.append(compat.linfnorm(system)))
    assert abs(found[0][0] / control.linfnorm(system)[0] - 1) < 1e-8
    return ours, rival


def show(name, ours, rival):
    print(f"{name:34} {ours * 1e3:9.2f} ms {rival * 1e3:8.2f} ms {ours / rival:7.2f}", flush=True)


if __name__ == "__main__":
    print(f"{'':34} {'extremal':>12} {'rival':>11} {'ratio':>7}")
    for order in range(2, 6):
        show(f"everything, order {order}", *small(order))
    if "--small" not in sys.argv:
        for channels in (1, 2):
            for model in (structure, dense):
                name = f"peak, 120 states, {model.__name__}, {channels}x{channels}"
                show(name, *large(model, channels))
