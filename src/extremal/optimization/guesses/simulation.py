"""Responses in double precision. Each may raise ArithmeticError. Coefficients ascend."""

from __future__ import annotations

import math
from cmath import exp
from collections.abc import Sequence
from operator import mul

from extremal.number_guesses.roots import guess_in_floats
from extremal.optimization.guesses.trace import Trace

_MOST_STEPS = 1500
_RADIANS = 0.45  # of the fastest mode that still matters, in one step
_DIVERGED = 100
_STEPS_PER_DELAY = 8


def horner(ascending: Sequence[float], z: complex) -> complex:
    total = 0j
    for c in reversed(ascending):
        total = total * z + c
    return total


def all_roots(ascending: Sequence[float]) -> list[complex]:
    found = guess_in_floats(list(ascending))
    if found is None:
        raise ArithmeticError("no roots were found")
    return found + [root.conjugate() for root in found if root.imag]


def continuous(num: Sequence[float], den: Sequence[float], faint: float) -> Trace:
    """The inverse transform of num/den, until it has fallen to the share `faint` of its size."""
    # A small change parts repeated roots, whose partial fractions would have no digits.
    roots = all_roots([den[0] * (1 + 3e-10), *den[1:]])
    modes = []
    for k, root in enumerate(roots):
        if root.imag >= 0:
            slope = math.prod((root - other for j, other in enumerate(roots) if j != k), start=1)
            modes.append((horner(num, root) / (slope * den[-1]) * (2 if root.imag else 1), root))

    def at(t: float) -> float:
        total = 0j
        for weight, rate in modes:
            total += weight * exp(rate * t)
        return total.real

    times, values = [0.0], [num[-1] / den[-1]]
    size, first_size = abs(values[0]), 0.0
    while len(times) < _MOST_STEPS:
        now = times[-1]
        alive = [abs(r) for w, r in modes if abs(w) * math.exp(r.real * now) > faint * size]
        if not alive:
            return Trace(times, values, at, has_decayed=True)
        step = _RADIANS / max(alive)
        later = [now + step * k for k in range(1, 9)]
        times += later
        values += map(at, later)
        size = max(size, *map(abs, values[-8:]))
        first_size = first_size or size
        if size > _DIVERGED * first_size and any(r.real > 0 for r in roots):
            break
    return Trace(times, values, at, has_decayed=False)


def sampled(num: Sequence[float], den: Sequence[float], faint: float) -> Trace:
    """The coefficients of 1/z, 1/z^2, ... in num/den, at the times 0, 1, ..."""
    order, size = len(den) - 1, 0.0
    values, feed = [0.0] * order, list(num)
    while len(values) < _MOST_STEPS:
        pushed = feed.pop() if feed else 0.0
        values.append((pushed - sum(map(mul, den, values[-order:]))) / den[-1])
        recent = max(map(abs, values[-order - 1 :]))
        size = max(size, recent)
        if not feed and not faint * size < recent < 1e6 * max(map(abs, num)) / abs(den[-1]):
            break
    times = [float(k) for k in range(len(values) - order)]
    return Trace(times, values[order:], None, has_decayed=recent <= faint * size)


def delayed(gains: Sequence[float], pole: float, delay: float, faint: float) -> Trace:
    """y - 1 in the unity loop around (gains[1] + gains[0]/s) exp(-delay s)/(s + pole)."""
    count = max(_STEPS_PER_DELAY, min(200, math.ceil(abs(pole) * delay * 3)))
    h, (integral_gain, gain) = delay / count, gains
    error, area, has_decayed = -1.0, 0.0, False
    values, middles, inputs = [error], [], [(0.0, 0.0, 0.0)] * count
    for k in range(2 * _MOST_STEPS):
        # Runge and Kutta's step, with the input of one delay earlier.
        first, middle, last = (v - pole for v in inputs[k])
        a = first - pole * error
        b = middle - pole * (error + h / 2 * a)
        c = middle - pole * (error + h / 2 * b)
        end = error + h / 6 * (a + 2 * b + 2 * c + last - pole * (error + h * c))
        between = (error + end) / 2 + h / 8 * (a - last + pole * end)
        half_way = area + h / 24 * (5 * error + 8 * between - end)
        whole = area + h / 6 * (error + 4 * between + end)
        states = ((error, area), (between, half_way), (end, whole))
        u, v, w = (-gain * e - integral_gain * z for e, z in states)
        inputs.append((u, v, w))
        middles.append(between)
        values.append(end)
        error, area = end, whole
        has_decayed = k % count == 0 and max(map(abs, values[-3 * count :])) < faint
        if has_decayed or abs(error) > _DIVERGED:
            break

    def at(t: float) -> float:
        k = min(int(t / h), len(middles) - 1)
        x, (a, b), m = t / h - k, values_on_grid[k : k + 2], middles[k]
        return a + x * (4 * m - 3 * a - b + x * 2 * (a + b - 2 * m))

    values_on_grid = list(values)
    return Trace([k * h for k in range(len(values))], values, at, has_decayed)
