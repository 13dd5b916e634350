"""Undamped oscillations: their common period, and how high their sum gets."""

import math
from contextlib import suppress
from fractions import Fraction
from itertools import combinations

from extremal.checker.arithmetic.field import Element, is_algebraic
from extremal.checker.arithmetic.functions import modulus_of, pi
from extremal.checker.arithmetic.lazy import Lazy, guess_rational, total
from extremal.checker.arithmetic.roots import IsolatedRoot
from extremal.checker.signals import zeros
from extremal.checker.signals.closed_forms import multiples
from extremal.checker.signals.exponential_polynomial import (
    ExponentialSum,
    ModalTerm,
    cached_per_signal,
)
from extremal.checker.workspace import ROUGH_BITS, InconclusiveError


def undamped(modes: list[ModalTerm]) -> ExponentialSum:
    """The leading terms of oscillating modes, without their growth or decay."""
    return ExponentialSum(
        ModalTerm(IsolatedRoot(m.root.value - m.root.real, False), m.coefficients[-1:])
        for m in modes
    )


@cached_per_signal
def period(f: ExponentialSum) -> Lazy | None:
    """A P such that f(t + P) is a positive constant times f(t), if one is found."""
    waves = [mode.root.imag for mode in f.modes if not mode.root.is_real]
    if not waves or any(mode.degree for mode in f.modes):
        return None
    if any(mode.root.real.compare(f.modes[0].root.real) for mode in f.modes[1:]):
        return None
    found = multiples(waves)
    return found and Lazy.of(pi() * 2) / found[0]


def amplitude(waves: ExponentialSum) -> Lazy:
    return total(modulus_of(mode.coefficients[0]) * 2 for mode in waves.modes)


def supremum_of(waves: ExponentialSum, direction: int) -> Lazy:
    """The supremum of direction * waves. It is the same over every t >= T."""
    if len(waves.modes) <= 1:
        return amplitude(waves)
    if (cycle := period(waves)) is None:
        if are_independent(waves):
            return amplitude(waves)  # Kronecker's theorem
        raise InconclusiveError("the frequencies are not proved commensurate, nor independent")
    best, last = waves.start(0) * direction, cycle.accurate(ROUGH_BITS).upper().fraction()
    for start, end in waves.blocks():
        if start > last:
            break
        for turn in zeros.between(waves.slope, start, end):
            height = turn.instant.value_of(waves) * direction
            if turn.before == direction and height.compare(best) > 0:
                best = height
    return best


def are_independent(waves: ExponentialSum) -> bool:
    """Whether the data are algebraic and the frequencies proved independent over the rationals.

    Then two waves never peak together after t = 0, by the Gelfond-Schneider theorem.
    """
    with suppress(InconclusiveError):
        if not all(is_algebraic(mode.coefficients[0].exact()) for mode in waves.modes):
            return False
        roots = [mode.root for mode in waves.modes]
        return _are_distinct_surds(roots) or (len(roots) == 2 and _have_irrational_ratio(*roots))
    return False


def _are_distinct_surds(roots: list[IsolatedRoot]) -> bool:
    """Square roots of fractions are independent if no two have a rational ratio."""
    squares = []
    for s in roots:
        square = s.imag * s.imag
        guess = guess_rational(square.accurate(8 * ROUGH_BITS))
        if not guess or square.compare(guess):
            return False
        squares.append(guess)
    return not any(_is_square(a / b) for a, b in combinations(squares, 2))


def _is_square(x: Fraction) -> bool:
    return math.isqrt(x.numerator * x.denominator) ** 2 == x.numerator * x.denominator


def _have_irrational_ratio(first: IsolatedRoot, second: IsolatedRoot) -> bool:
    """first / second, times the end coefficients of their integer polynomials, is an algebraic
    integer. So if it is not a whole number, it is irrational.
    """
    scale = 1
    for s in (first, second):
        x = s.value.exact()
        if not isinstance(x, Element) or x - x.generator.number():
            return False
        modulus = x.generator.modulus or []
        if not modulus or not modulus[0] or not all(isinstance(c, Fraction) for c in modulus):
            return False
        common = math.lcm(*(c.denominator for c in modulus))
        scale *= common * int(modulus[0] * common)
    bits = ROUGH_BITS + 2 * scale.bit_length()
    ratio = first.imag.accurate(bits) / second.imag.accurate(bits) * scale
    whole = math.floor(ratio.fraction())
    return (ratio - whole).sign() > 0 > (ratio - whole - 1).sign()
