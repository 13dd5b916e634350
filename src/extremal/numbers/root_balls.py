"""Disjoint balls around the roots of a square-free real polynomial."""

import cmath
from itertools import pairwise

from flint import acb, acb_poly, arb

from extremal.errors import UndecidedError
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import BASE_BITS, ladder, working_precision

_MAX_WORK = 40_000_000  # complex operations at the base precision, roughly
_MAX_BITS = 1 << 21
_FIRST_BITS = BASE_BITS + 64
_FLOAT_DEGREE = 12


class RootBalls:
    """The real roots, and those of the upper half-plane, in an order that never changes.

    A real root's ball has an imaginary part of exactly zero.
    """

    def __init__(self, polynomial: Polynomial) -> None:
        self._polynomial = polynomial
        self._lost = 64  # bits that evaluating the polynomial near a root costs
        self._accuracy = 0
        self._balls = self._isolate()

    def refined(self, accuracy: int) -> list[acb]:
        """Balls with at least `accuracy` bits of relative accuracy."""
        if accuracy > self._accuracy:
            self._balls = [self._refine(i, accuracy) for i in range(len(self._balls))]
            self._accuracy = accuracy
        return self._balls

    def _isolate(self) -> list[acb]:
        degree = self._polynomial.degree
        with working_precision(_FIRST_BITS):
            p = acb_poly(self._polynomial.balls(_FIRST_BITS))
            quick = _guess_in_floats(p) if degree <= _FLOAT_DEGREE else None
            if quick and (found := _prove(p, quick, newton_steps=2)):
                return found
        work, guesses = 0.0, None
        for bits in ladder(_FIRST_BITS, _MAX_BITS):
            with working_precision(bits):
                p = acb_poly(self._polynomial.balls(bits))
                if p[0].rel_accuracy_bits() < 8 or not all(c.is_finite() for c in p.coeffs()):
                    continue
                guesses = guesses or _guess_by_size(p)
                moving = list(range(degree))
                while moving:
                    work += len(moving) * (degree + 10) * 3 * (1 + (bits / 1024) ** 1.5)
                    if work > _MAX_WORK:
                        raise UndecidedError("the roots are too close together to be separated")
                    moving = _aberth_sweep(p, guesses, moving, bits)
                if found := _prove(p, _upper_half(p, guesses), newton_steps=1):
                    self._lost = max(self._lost, bits - min(z.rel_accuracy_bits() for z in found))
                    return found
                guesses = [_nudged(p, z, k) for k, z in enumerate(guesses)]
        raise UndecidedError("the roots are too close together to be separated")

    def _refine(self, index: int, accuracy: int) -> acb:
        best = self._balls[index]
        others = self._balls[:index] + self._balls[index + 1 :]
        z = best.mid()
        for _ in range(200):
            reached = best.rel_accuracy_bits()
            if reached >= accuracy:
                return best
            bits = min(accuracy, 2 * max(reached, 32)) + self._lost
            with working_precision(bits):
                p = acb_poly(self._polynomial.balls(bits))
                disc = _disc(p, p.derivative(), z, newton_steps=2)
                # The disc holds a root, and every other root lies in another ball or its mirror.
                alone = disc.imag.is_zero() or disc.imag > 0
                alone = alone and not any(_square(disc).overlaps(other) for other in others)
            if alone and disc.rel_accuracy_bits() > reached:
                best, z = disc, disc.mid()
            else:
                self._lost *= 2
                if self._lost > _MAX_BITS:
                    break
        raise UndecidedError("a root could not be refined")


def _disc(p: acb_poly, slope: acb_poly, z: acb, newton_steps: int) -> acb:
    """A ball about a point near z whose enclosing square holds a root.

    p'/p is the sum of 1/(z - root), so some root is within degree * |p/p'| of z.
    """
    for _ in range(newton_steps):
        z = (z - p(z).mid() / slope(z).mid()).mid()
    reach = arb(0, (p(z) / slope(z)).abs_upper() * p.degree())
    return acb(z.real + reach, 0 if z.imag.is_zero() else z.imag + reach)


def _square(disc: acb) -> acb:
    return acb(disc.real, arb(0, disc.real.rad())) if disc.imag.is_zero() else disc


def _prove(p: acb_poly, guesses: list[acb], newton_steps: int) -> list[acb] | None:
    """Balls for the guesses, if with their mirror images they are `degree` disjoint squares.

    Then each holds exactly one root, and one that is its own mirror image holds a real root.
    """
    slope = p.derivative()
    discs = [_disc(p, slope, z, newton_steps) for z in guesses]
    count = sum(1 if d.imag.is_zero() else 2 if d.imag > 0 else -(p.degree() ** 2) for d in discs)
    if count != p.degree() or not all(d.is_finite() for d in discs):
        return None
    # A wide berth, so that Newton's method converges from the centres.
    wide = [_square(d) for d in discs]
    wide = [d + (d - d.mid()) * 16 for d in wide]
    if any(a.overlaps(b) for i, a in enumerate(wide) for b in wide[:i]):
        return None
    return discs


def _upper_half(p: acb_poly, guesses: list[acb]) -> list[acb]:
    slope = p.derivative()
    kept = []
    for z in guesses:
        if not z.imag.abs_lower() > (p(z) / slope(z)).abs_upper() * (4 * p.degree()):
            kept.append(acb(z.real))
        elif z.imag > 0:
            kept.append(z)
    return kept


def _guess_in_floats(p: acb_poly) -> list[acb] | None:
    """Aberth's iteration in double precision: enough for most polynomials of low degree."""
    descending = [float(c.real) for c in reversed(p.coeffs())]
    degree = len(descending) - 1
    try:
        size = abs(descending[-1] / descending[0]) ** (1 / degree)
        roots = [cmath.rect(size, 6.283 * k / degree + 0.7) for k in range(degree)]
        for _ in range(30):
            settled = True
            for i, z in enumerate(roots):
                value = slope = 0j
                for c in descending:
                    slope = slope * z + value
                    value = value * z + c
                repulsion = sum([1 / (z - other) for other in roots if other is not z])
                step = value / (slope - value * repulsion)
                roots[i] = z - step
                settled = settled and abs(step) < 1e-6 * abs(z)
            if settled:
                snapped = [complex(z.real) if abs(z.imag) < 1e-9 * abs(z) else z for z in roots]
                return [acb(z) for z in snapped if z.imag >= 0]
    except (ZeroDivisionError, OverflowError):
        pass
    return None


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
