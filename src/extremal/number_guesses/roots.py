"""Guesses at the roots of a real polynomial. `numbers.root_balls` proves them, or refuses them."""

import cmath
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from flint import acb, acb_poly, arb, arb_poly

from extremal.budget import may_escalate
from extremal.errors import UndecidedError

TOO_CLOSE = "the roots are too close together to be separated"
_MAX_WORK = 40_000_000  # complex operations at the base precision, roughly
_SMALL_DEGREE = 12  # above it, FLINT's own iteration guesses faster than ours
_MOST_DEGREE = 40
_TOLERANCE = 1e-5  # of the last step of an iteration, and so of the imaginary part of a real root


class RootGuesser:
    """Ever better guesses at the real roots and those of the upper half-plane."""

    _is_first = True
    _work = 0.0
    _iterates: list[acb] | None = None  # of Aberth's method, which goes on at the next precision

    def attempts(self, real: arb_poly, bits: int) -> Iterator[list[acb]]:
        """Those worth trying at this precision, the cheapest first."""
        if self._is_first and (rough := guess_in_floats([*map(float, real.coeffs())])):
            yield [acb(z.real, z.imag) for z in rough]
        p = acb_poly(real)
        if self._is_first:
            self._is_first = False
            if p.degree() > _SMALL_DEGREE and p[0].rel_accuracy_bits() >= 8:
                with suppress(ValueError):  # it gives up at that precision
                    yield _upper_half(p, [z.mid() for z in p.roots(maxprec=bits)])
        if p[0].rel_accuracy_bits() < 8 or not all(c.is_finite() for c in p.coeffs()):
            return
        iterates, moving = self._iterates or _guess_by_size(p), list(range(p.degree()))
        while moving:
            sweep = len(moving) * (p.degree() + 10) * 3 * (1 + (bits / 1024) ** 1.5)
            self._work += sweep
            if self._work > _MAX_WORK or not may_escalate(sweep / 2):
                raise UndecidedError(TOO_CLOSE)
            moving = _aberth_sweep(p, iterates, moving, bits)
        yield _upper_half(p, iterates)
        self._iterates = [_nudged(p, z, k) for k, z in enumerate(iterates)]


def guess_in_floats(ascending: list[float]) -> list[complex] | None:
    """The real roots and those of the upper half-plane, by Laguerre's method and deflation."""
    rest, roots = ascending[::-1], []
    if len(rest) > _MOST_DEGREE + 1:
        return None
    try:
        while len(rest) > 3:
            z = _small_root(rest)
            if abs(z.imag) < _TOLERANCE * abs(z):
                roots.append(complex(z.real))
                rest = _divided(rest, -z.real, 0.0)[:-1]
            else:
                roots.append(complex(z.real, abs(z.imag)))
                rest = _divided(rest, -2 * z.real, abs(z) ** 2)[:-2]
        roots += _last_roots(rest)
        # Deflation loses digits, which Newton's method in floats wins back cheaply.
        return [_polished(ascending, z) for z in roots] if len(ascending) > 7 else roots
    except ArithmeticError:
        return None


def _last_roots(descending: list[float]) -> list[complex]:
    """Those of a polynomial of degree 1 or 2."""
    if len(descending) == 2:
        return [complex(-descending[1] / descending[0])]
    a, b, c = descending
    centre = -b / (2 * a)
    spread = cmath.sqrt(centre * centre - c / a)
    if spread.imag:
        return [centre + spread]
    larger = centre + spread if centre > 0 else centre - spread
    return [c / a / larger, larger]


def _polished(ascending: list[float], z: complex) -> complex:
    value = slope = 0j
    for c in reversed(ascending):
        slope = slope * z + value
        value = value * z + c
    return z - value / slope


def _small_root(descending: list[float]) -> complex:
    """From 0 the iteration tends to find a small root, which keeps deflation stable."""
    degree, z = len(descending) - 1, 0j
    leading, *lower = descending
    squared, doubled = complex((degree - 1) ** 2), complex(2 * degree * (degree - 1))
    for count in range(1, 60):
        value, slope, bend = complex(leading), 0j, 0j
        for c in lower:
            bend = bend * z + slope
            slope = slope * z + value
            value = value * z + c
        if not value:
            return z
        spread = cmath.sqrt(squared * slope * slope - doubled * value * bend)
        divisor = slope + spread if (slope * spread.conjugate()).real > 0 else slope - spread
        if not divisor:
            z += cmath.rect(abs(value / leading) ** (1 / degree), count)
            continue
        step = degree * value / divisor
        z -= step if count % 8 else step * 0.37  # a short step now and then breaks a cycle
        if abs(step) < _TOLERANCE * abs(z):
            return z
    raise ArithmeticError("no convergence")


def _divided(descending: list[float], linear: float, constant: float) -> list[float]:
    """The quotient by s + linear, or by s^2 + linear s + constant, followed by a remainder."""
    quotient, last, before = [], 0.0, 0.0
    for c in descending:
        last, before = c - linear * last - constant * before, last
        quotient.append(last)
    return quotient


def _upper_half(p: acb_poly, guesses: list[acb]) -> list[acb]:
    """The guesses above the real axis, and those that seem to lie on it, made real."""
    slope = p.derivative()
    kept = []
    for z in guesses:
        if not z.imag.abs_lower() > (p(z) / slope(z)).abs_upper() * (4 * p.degree()):
            kept.append(acb(z.real))
        elif z.imag > 0:
            kept.append(z)
    return kept


def _guess_by_size(p: acb_poly) -> list[acb]:
    """Starting points on the circles that the Newton polygon gives."""
    hull: list[tuple[int, float]] = []
    for k, c in enumerate(p.coeffs()):
        if c.contains(0):
            continue
        height = float(c.abs_upper().log())
        while len(hull) > 1:
            (k0, h0), (k1, h1) = hull[-2:]
            if (h1 - h0) * (k - k0) > (height - h0) * (k1 - k0):
                break
            hull.pop()
        hull.append((k, height))
    return [
        acb((h0 - h1) / (k1 - k0), 6.283 * j / (k1 - k0) + 2.4 * k0 + 0.7).exp().mid()
        for (k0, h0), (k1, h1) in pairwise(hull)
        for j in range(k1 - k0)
    ]


def _aberth_sweep(p: acb_poly, guesses: list[acb], moving: list[int], bits: int) -> list[int]:
    """Move each listed guess once. Returns those that this precision can still improve."""
    slope, one, resolution = p.derivative(), acb(1), arb((1, 32 - bits))
    still_moving = []
    for i in moving:
        z = guesses[i]
        value = p(z)
        if value.rel_accuracy_bits() < 4 or value.is_zero():
            continue
        repulsion = sum([one / (z - other) for other in guesses if other is not z])
        moved = (z - one / (slope(z).mid() / value.mid() - repulsion).mid()).mid()
        if moved.is_finite():
            guesses[i] = moved
            if abs(moved - z) > abs(z) * resolution:
                still_moving.append(i)
    return still_moving


def _nudged(p: acb_poly, z: acb, index: int) -> acb:
    """A guess moved within its error, to break any symmetry that stalls the iteration."""
    error = (p(z).abs_upper() / p.derivative()(z).abs_upper()).mid()
    moved = (z + acb(0, 2.4 * index + 0.7).exp() * error / 8).mid()
    return moved if moved.is_finite() else z + 0
