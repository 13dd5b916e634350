"""Roots of a real polynomial in double precision. Only guesses: `root_balls` proves them."""

import cmath

_MOST_DEGREE = 40


def guess_in_floats(ascending: list[float]) -> list[complex] | None:
    """The real roots and those of the upper half-plane, by Laguerre's method and deflation."""
    rest, roots = ascending[::-1], []
    if len(rest) > _MOST_DEGREE + 1:
        return None
    try:
        while len(rest) > 1:
            z = _small_root(rest)
            if abs(z.imag) < 1e-7 * abs(z):
                roots.append(complex(z.real))
                rest = _divided(rest, -z.real, 0.0)[:-1]
            else:
                roots.append(complex(z.real, abs(z.imag)))
                rest = _divided(rest, -2 * z.real, abs(z) ** 2)[:-2]
    except ArithmeticError:
        return None
    return roots


def _small_root(descending: list[float]) -> complex:
    """From 0 the iteration tends to find a small root, which keeps deflation stable."""
    degree, z = len(descending) - 1, 0j
    for count in range(1, 60):
        value = slope = bend = 0j
        for c in descending:
            bend = bend * z + slope
            slope = slope * z + value
            value = value * z + c
        if not value:
            return z
        spread = cmath.sqrt((degree - 1) * ((degree - 1) * slope**2 - 2 * degree * value * bend))
        divisor = slope + spread if abs(slope + spread) > abs(slope - spread) else slope - spread
        if not divisor:
            z += cmath.rect(abs(value / descending[0]) ** (1 / degree), count)
            continue
        step = degree * value / divisor
        z -= step if count % 8 else step * 0.37  # a short step now and then breaks a cycle
        if degree < 3 or abs(step) < 1e-6 * abs(z):
            return z
    raise ArithmeticError("no convergence")


def _divided(descending: list[float], linear: float, constant: float) -> list[float]:
    """The quotient by s + linear, or by s^2 + linear s + constant, followed by a remainder."""
    quotient, last, before = [], 0.0, 0.0
    for c in descending:
        last, before = c - linear * last - constant * before, last
        quotient.append(last)
    return quotient
