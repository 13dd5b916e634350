"""Seeded systems and a CPU-time clock, shared by the benchmarks."""

import random
import time
from fractions import Fraction

import numpy as np


def stable_system(order, seed):
    """Float coefficients of a stable system. Decays and frequencies are 0.2 to 5, log-uniform."""
    draw = random.Random(f"{order}/{seed}")

    def size():
        return 0.2 * 25 ** draw.random()

    poles = []
    while len(poles) < order:
        if order - len(poles) > 1 and draw.random() < 0.6:
            pole = complex(-size(), size())
            poles += [pole, pole.conjugate()]
        else:
            poles.append(-size())
    zeros = [draw.choice([-1, -1, -1, 1]) * size() for _ in range(draw.randrange(order))]
    den, num = np.poly(poles).real, np.atleast_1d(np.poly(zeros))
    return (num * den[-1] / num[-1]).tolist(), den.tolist()


def damped(damping, seed):
    frequency = 1 + Fraction(seed, 97)
    return [float(frequency**2)], [1.0, float(2 * damping * frequency), float(frequency**2)]


def cpu_seconds(function, *arguments, **keywords):
    start = time.process_time()
    function(*arguments, **keywords)
    return time.process_time() - start
