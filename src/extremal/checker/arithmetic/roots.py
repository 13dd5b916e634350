"""The roots of a real polynomial, isolated by Weierstrass's iteration and Gerschgorin's discs."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.ball import Ball
from extremal.checker.arithmetic.field import Generator, Number, balls, square_free_factors
from extremal.checker.arithmetic.functions import imaginary_part
from extremal.checker.arithmetic.lazy import Lazy, guess_rational
from extremal.checker.arithmetic.polynomials import ONE, ZERO, Polynomial
from extremal.checker.workspace import ROUGH_BITS, ImpreciseError, precisions, spend


@dataclass(frozen=True, eq=False)
class IsolatedRoot:
    """A real root, or the upper one of a conjugate pair."""

    value: Lazy
    is_real: bool

    @cached_property
    def real(self) -> Lazy:
        return self.value if self.is_real else self.value.real

    @cached_property
    def imag(self) -> Lazy:
        return Lazy() if self.is_real else imaginary_part(self.value)


ORIGIN = IsolatedRoot(Lazy(), is_real=True)


def roots_of(p: Polynomial, hints: Sequence[Number] = ()) -> list[tuple[IsolatedRoot, int]]:
    """The roots of a monic p and their multiplicities. `hints` are numbers that may be roots."""
    roots = []
    for hint in (ZERO, *hints):
        times = 0
        while len(p) > 1 and not poly.value(p, hint):
            p, times = poly.divide(p, [-hint, ONE])[0], times + 1
        if times and (side := imaginary_part(Lazy.of(hint)).sign()) >= 0:
            roots.append((IsolatedRoot(Lazy.deferred(hint), side == 0) if hint else ORIGIN, times))
    for factor, times in square_free_factors(p):
        discs = _isolate(factor)
        for index, disc in enumerate(discs):
            is_real = _only_overlap(disc.conjugate(), discs) == index
            if is_real or disc.im > 0:
                isolated = _RootRefinement(factor, discs, index, is_real)
                roots.append(
                    (IsolatedRoot(Lazy.cached(isolated.ball, isolated.exact), is_real), times)
                )
    return roots


def _only_overlap(disc: Ball, discs: list[Ball]) -> int | None:
    met = [k for k, other in enumerate(discs) if not (disc - other).excludes_zero()]
    return met[0] if len(met) == 1 else None


def guess_roots(p: Polynomial) -> list[Ball]:
    """Guesses: circles from the Newton polygon, then Aberth's iteration where floats can."""
    rough = {k: Lazy.of(a).accurate(ROUGH_BITS) for k, a in enumerate(p) if a}
    points: list[Ball] = []
    while (low := len(points)) < len(p) - 1:
        slope, high = max(
            ((b.size() - rough[low].size()) / (k - low), k) for k, b in rough.items() if k > low
        )
        for k in range(high - low):
            turn = cmath.rect(2 ** (-slope % 1), 2 * math.pi * k / (high - low) + 0.7 + low)
            points.append(Ball.guess(turn, ROUGH_BITS).shifted(math.floor(-slope)))
    with suppress(ArithmeticError, ValueError):
        floats = [
            rough[k].leading() * 2.0 ** rough[k].size() if k in rough else 0 for k in range(len(p))
        ]
        z = [point.leading() * 2.0 ** point.size() for point in points]
        for _ in range(60):
            moved = False
            for i, x in enumerate(z):
                height = slant = 0j
                for a in reversed(floats):
                    height, slant = height * x + a, slant * x + height
                step = height / (slant - height * sum(1 / (x - y) for y in z[:i] + z[i + 1 :]))
                z[i], moved = x - step, moved or abs(step) > 1e-13 * abs(x)
            if not moved:
                break
        # The nudge parts guesses that coincide, and takes them off the real axis.
        if all(z):
            points = [
                Ball.guess(x * (1 + cmath.rect(1e-13, k + 1)), ROUGH_BITS) for k, x in enumerate(z)
            ]
    return points


def _gerschgorin_disc(p: list[Ball], points: list[Ball], i: int) -> tuple[Ball, Ball, list[Ball]]:
    """The disc around one point, its Weierstrass step, and its distances from the others.

    The roots of the monic p are the eigenvalues of diag(points) minus the rank-one matrix of the
    steps, so they lie in these discs, one in each if the discs are disjoint.
    """
    z = points[i]
    gaps = [z - other for other in points[:i] + points[i + 1 :]]
    step = poly.value(p, z) / math.prod(gaps, start=Ball.of(1, z.bits))
    return z.widened(step * len(points)), step, gaps


def _newton_disc(p: list[Ball], z: Ball) -> tuple[Ball, Ball]:
    """A disc that holds a root, and Newton's step: one lies within degree * |p / p'| of z."""
    step = poly.value(p, z) / poly.value(poly.derivative(p), z)
    return z.widened(step * (len(p) - 1)), step


def _isolate(p: Polynomial) -> list[Ball]:
    """Discs, far apart for their size, that hold one root each of the square-free p."""
    points, degree = guess_roots(p), len(p) - 1
    margin = degree.bit_length() + 8
    for bits in precisions():
        with suppress(ImpreciseError):
            coefficients, needs_bits = balls(p, bits), False
            points = [z.centre(bits) for z in points]
            while not needs_bits:
                spend(2 * degree * degree * (1 + bits // 512))
                discs, steps, apart = [], [], True
                for i in range(degree):
                    disc, step, gaps = _gerschgorin_disc(coefficients, points, i)
                    discs.append(disc)
                    steps.append(step)
                    if gaps and not step.is_zero():
                        crowded = step.size() + degree.bit_length() + margin > min(
                            g.size() for g in gaps
                        )
                        apart, needs_bits = (
                            apart and not crowded,
                            needs_bits or (crowded and step.accuracy() < 8),
                        )
                if apart and all(
                    _only_overlap(disc, discs) == i
                    and _only_overlap(disc.conjugate(), discs) is not None
                    for i, disc in enumerate(discs)
                ):
                    return discs
                needs_bits = needs_bits or apart
                points = [(z - step).centre() for z, step in zip(points, steps, strict=True)]
    raise AssertionError


class _RootRefinement:
    def __init__(self, p: Polynomial, discs: list[Ball], index: int, is_real: bool) -> None:
        self.p, self.discs, self.index, self.is_real = p, discs, index, is_real
        self.guess = discs[index].real if is_real else discs[index]
        self.ball = cache(self._ball)

    def _ball(self, bits: int) -> Ball:
        for working in precisions(bits + 32):
            with suppress(ImpreciseError):
                p = balls(self.p, working)
                for _ in range(working.bit_length() + 2):
                    z = self.guess.centre(working)
                    disc, step = _newton_disc(p, z)
                    if disc.accuracy() >= bits and _only_overlap(disc, self.discs) == self.index:
                        return Ball(disc.re, disc.im, disc.rad, disc.exp, bits)
                    if step.accuracy() < 4:
                        break
                    self.guess = z - step
        raise AssertionError

    def exact(self) -> Number:
        """The root as a generator, of a linear or quadratic factor where one can be guessed."""
        z = self.ball(4 * ROUGH_BITS)
        centre, norm = guess_rational(z.real), guess_rational((z * z.conjugate()).real)
        generator = Generator(self.p, self.ball, None if self.is_real else lambda: mirror())
        if centre is not None and self.is_real:
            generator.is_root_of([-centre, ONE])
        elif centre is not None and norm is not None:
            generator.is_root_of([norm, -2 * centre, ONE])

        def mirror() -> Number:
            assert generator.modulus
            others = poly.divide(generator.modulus, [-generator.number(), ONE])[0]
            partner = Generator(others, lambda b: self.ball(b).conjugate(), generator.number)
            if centre is not None:
                partner.is_root_of([generator.number() - 2 * centre, ONE])
            return partner.number()

        return generator.number()
