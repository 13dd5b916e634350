"""CPU time of `step_info` in discrete time beside python-control's, in one run.

Run it with: python benchmarks/discrete.py
"""

import statistics
import warnings

import control
from measure import cpu_seconds, stable_system

import extremal

SYSTEMS = 40


def held(order, seed, period):
    """A continuous system through a zero-order hold, as python-control rounds it."""
    return control.c2d(control.tf(*stable_system(order, seed)), period)


def beside_python_control(orders, period):
    """Each system is seen once. Those on which python-control raises an error are left out."""
    ours, rival = [], []
    for system in (held(order, seed, period) for order in orders for seed in range(SYSTEMS)):
        try:
            rival.append(cpu_seconds(control.step_info, system))
        except (IndexError, ValueError):
            continue
        ours.append(cpu_seconds(certified, system))
    return map(statistics.geometric_mean, (ours, rival))


def certified(system):
    assert extremal.step_info(system).status == "certified"


def slow_beside_fast(pattern):
    """The gap between the poles and the unit circle is about 1e-12, and then about 0.1."""
    pairs = [
        [cpu_seconds(certified, pattern.format(f"{1 + seed / 97:.3f}e-{n}")) for n in (12, 1)]
        for seed in range(SYSTEMS)
    ]
    return map(statistics.geometric_mean, zip(*pairs, strict=True))


def show(name, first, second):
    print(f"| {name} | {first / second:.2f} | {first * 1e3:.2f} ms / {second * 1e3:.2f} ms |")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    list(beside_python_control([2], 0.25))  # imports and caches
    print("| Measure | Ratio | Measured |\n|---|---|---|")
    for period in (0.5, 0.1, 0.01):
        name = f"step_info / python-control, orders 2 to 5, dt = {period}"
        show(name, *beside_python_control(range(2, 6), period))
    for order in range(2, 6):
        show(f"the same, order {order}, dt = 0.1", *beside_python_control([order], 0.1))
    show("a pole at 1 - 1e-12 / at 0.9", *slow_beside_fast("1/(z-1+{})"))
    show("the same, beside a pole at -0.5", *slow_beside_fast("1/((z-1+{})*(z+0.5))"))
    show("the same, for a complex pair", *slow_beside_fast("1/((z-1+{0})^2+({0})^2)"))
