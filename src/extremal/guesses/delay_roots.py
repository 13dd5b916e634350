"""Roots of D(s) + N(s) exp(-s) in double precision. Only guesses: `delayed.roots` proves them."""

import cmath
import math
from collections.abc import Sequence
from itertools import zip_longest

from extremal.number_guesses.roots import guess_in_floats

_PADE = (120.0, 60.0, 12.0, 1.0)  # exp(-s) is near p(-s)/p(s)
_CHAIN = 14


def guess_delay_roots(
    num: list[float], den: list[float], poles: Sequence[complex]
) -> list[complex]:
    """Some real roots and some of the upper half-plane, rightmost first. Coefficients ascend."""
    model = [0.0] * (len(den) + len(_PADE) - 1)
    for i, (d, n) in enumerate(zip_longest(den, num, fillvalue=0.0)):
        for j, c in enumerate(_PADE):
            model[i + j] += c * (d + n * (-1) ** j)
    starts = [(z, False) for z in (*(guess_in_floats(model) or ()), *poles)]
    # Far from the poles the roots form a chain, about 2 pi apart.
    heights = [math.pi * k for k in range(1, _CHAIN)]
    heights += [p.imag + k for p in poles if p.imag > _CHAIN for k in range(-9, 10, 3)]
    starts += [(complex(-1, height), True) for height in heights]
    roots: list[complex] = []
    for start, on_chain in starts:
        try:
            z = _newton(num, den, start, on_chain)
        except (ArithmeticError, ValueError):
            continue
        z = complex(z.real, abs(z.imag) if abs(z.imag) > 1e-9 * abs(z) else 0)
        if all(abs(z - known) > 1e-7 * abs(z) for known in roots):
            roots.append(z)
    return sorted(roots, key=lambda z: -z.real)


def _newton(num: list[float], den: list[float], z: complex, on_chain: bool) -> complex:
    for count in range(40):
        (n, dn), (d, dd), factor = _horner(num, z), _horner(den, z), cmath.exp(-z)
        if on_chain and count < 3:  # log(-L exp(-s)) is nearly linear there
            z -= cmath.log(-n * factor / d) / (dn / n - dd / d - 1)
            continue
        value = d + n * factor
        step = value and value / (dd + (dn - n) * factor)
        z -= step
        if abs(step) <= 1e-8 * abs(z):
            return z
    raise ArithmeticError("no convergence")


def _horner(ascending: list[float], z: complex) -> tuple[complex, complex]:
    value = slope = 0j
    for c in reversed(ascending):
        value, slope = value * z + c, slope * z + value
    return value, slope
