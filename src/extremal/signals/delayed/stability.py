"""Whether all the roots of D(s) + N(s) exp(-delay s) lie in the left half-plane."""

from __future__ import annotations

from contextlib import suppress

from flint import arb

from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.numbers.complex import Complex
from extremal.numbers.functions import cos, sin, sqrt
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import precision_schedule, working_precision
from extremal.numbers.real import ZERO, Exact, absolute, ball, is_zero, sign
from extremal.numbers.roots import real_roots
from extremal.signals.delayed.characteristic import (
    Characteristic,
    ObstructedContour,
    Rectangle,
    roots_inside,
)
from extremal.signals.stability import Stability


def in_delays(polynomial: Polynomial, delay: Exact) -> Polynomial:
    """p(s/delay): the polynomial when time is counted in delays."""
    return polynomial.compose(Polynomial([0, 1 / delay]))


def mirrored(polynomial: Polynomial) -> Polynomial:
    """p(-s)."""
    return polynomial.compose(Polynomial([0, -1]))


def gain_polynomial(numerator: Polynomial, denominator: Polynomial) -> Polynomial:
    """D(s) D(-s) - N(s) N(-s), which is |D|^2 - |N|^2 on the imaginary axis."""
    return denominator * mirrored(denominator) - numerator * mirrored(numerator)


def loop_stability(
    numerator: Polynomial, denominator: Polynomial, delay: Exact, budget: Budget
) -> Stability:
    """The stability of the unity feedback loop around exp(-delay s) numerator/denominator.

    The delay is positive. A common factor is not cancelled: its roots are roots of the loop.
    Marginal means simple roots on the axis and none to its right. Raises UndecidedError if there
    is no proof.
    """
    num, den = in_delays(numerator, delay), in_delays(denominator, delay)
    # Infinitely many roots approach Re s = log |L(inf)|.
    excess = sign(absolute(num[den.degree]) - absolute(den.leading))
    if num.degree > den.degree or excess > 0:
        return Stability.UNSTABLE
    if excess == 0:
        return _with_unit_gain_at_infinity(num, den, budget)
    with suppress(ObstructedContour):
        return Stability.UNSTABLE if _right_of(num, den, arb(0), 64, budget) else Stability.STABLE
    on_axis = _roots_on_axis(num, den, budget)
    if on_axis is None:
        return Stability.UNSTABLE
    for bits in precision_schedule(64, budget.bits):
        gap = arb((1, -bits // 4)) if on_axis else arb(0)
        with suppress(ObstructedContour):
            if _right_of(num, den, gap, bits, budget):
                return Stability.UNSTABLE
            if not on_axis:
                return Stability.STABLE
            if _right_of(num, den, -gap, bits, budget) == on_axis:
                return Stability.MARGINAL
    raise UndecidedError("a root of the loop is too near the imaginary axis to tell its side")


def _right_of(num: Polynomial, den: Polynomial, abscissa: arb, bits: int, budget: Budget) -> int:
    """How many roots have Re s > abscissa. It proves that none lies on that line."""
    with working_precision(bits):
        function = Characteristic(num, den)
        radius = function.root_radius(abscissa, budget)
        return roots_inside(list(function.segments(Rectangle(abscissa, radius, radius), budget)))


def _roots_on_axis(num: Polynomial, den: Polynomial, budget: Budget) -> int | None:
    """How many roots are proved to lie on the imaginary axis; None if one is multiple."""
    # At such a root |N| = |D|, which leaves finitely many frequencies.
    in_square = Polynomial(gain_polynomial(num, den).coefficients[::2])
    frequencies = [ZERO, *(sqrt(-x) for x in real_roots(in_square) if sign(x) < 0)]
    count = 0
    for w in frequencies:
        if _vanishes(num, den, w, budget):
            if _vanishes(num.derivative() - num, den.derivative(), w, budget):
                return None
            count += 1 if is_zero(w) else 2
    return count


def _vanishes(num: Polynomial, den: Polynomial, w: Exact, budget: Budget) -> bool:
    """Whether den(jw) + num(jw) exp(-jw) is proved to be zero."""
    s = Complex(ZERO, w)
    value = den.taylor(s, 1)[0] + num.taylor(s, 1)[0] * Complex(cos(w), -sin(w))
    parts = (value.real, value.imag)
    try:
        near = all(ball(part, 256).contains(0) for part in parts)
        return near and all(sign(part, budget.bits) == 0 for part in parts)
    except UndecidedError:
        return False


def _with_unit_gain_at_infinity(num: Polynomial, den: Polynomial, budget: Budget) -> Stability:
    """Infinitely many roots approach the axis, so the response never settles."""
    if den.degree == 0:
        return Stability.MARGINAL  # exp(-s) = 1 or -1
    gains = gain_polynomial(num, den)
    if gains.degree >= 0 and sign(gains.leading) * (-1) ** (gains.degree // 2) < 0:
        return Stability.UNSTABLE  # |L| falls to 1 from above, so they approach from the right
    for exponent in (-2, -6):
        with suppress(UndecidedError):
            if _right_of(num, den, arb((1, exponent)), 128, budget):
                return Stability.UNSTABLE
    raise UndecidedError(
        "the loop's gain tends to 1 at high frequency, so it is not stable, "
        "but it is not known whether its response is bounded"
    )
