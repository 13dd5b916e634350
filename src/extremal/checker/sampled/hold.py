"""A continuous system behind a zero-order hold, from the samples of its step response."""

from fractions import Fraction

from extremal.checker.arithmetic import functions
from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.elementary import as_variable, exp, floor, lazy
from extremal.checker.arithmetic.field import Number, conjugate, power
from extremal.checker.arithmetic.lazy import guess_rational, real_part
from extremal.checker.arithmetic.polynomials import ONE, ZERO, Polynomial
from extremal.checker.arithmetic.roots import ORIGIN, IsolatedRoot
from extremal.checker.signals.rational_function import LaplaceTransform
from extremal.checker.signals.times import START, TimePoint
from extremal.checker.workspace import ROUGH_BITS, spend

_MOST_EXACT_POLES = 2  # with more, the exact coefficients are too long to be of use


def zero_order_hold(
    plant: LaplaceTransform, dt: Number, delay: Number
) -> tuple[Polynomial, Polynomial, list[Number]]:
    """The numerator and denominator in z, and the poles e^(p dt).

    The samples g(k) of the step response obey the recurrence of (z - 1) den, so the first of them
    give the numerator. A coefficient without a short exact form becomes a variable.
    """
    samples = -floor(lazy(-delay / dt))
    spend(samples)
    offset, moving = dt * samples - delay, [pair for pair in plant.poles if pair[0] is not ORIGIN]
    is_exact = len(moving) <= _MOST_EXACT_POLES and all(_is_rational(pole) for pole, _ in moving)
    images = [z for pole, count in moving for z in _images(pole, dt, is_exact) * count]
    rest = [real_part(c) for c in poly.from_roots(images)]
    integrators = len(plant.den) - len(rest)
    den = poly.multiply(rest, poly.from_roots([ONE] * integrators))

    y = plant.step_response()
    times = [dt * k + offset for k in range(len(den))]
    g = [(TimePoint(lazy(t)) if t else START).value_of(y) for t in times]
    recurrence = [lazy(c) for c in poly.multiply(den, [-ONE, ONE])]
    top = poly.multiply(recurrence, g[::-1])[len(g) :]
    upper = [c.exact() if is_exact else as_variable(c) for c in top[1:-1]]
    if len(top) > 1:
        upper.append(top[-1].exact() if is_exact or not offset else as_variable(top[-1]))
    # The hold keeps the gain at low frequency, which gives the last coefficient exactly.
    gain = plant.num[0] / plant.den[integrators] if plant.num else ZERO
    at_one = gain * power(dt, integrators) * poly.value(rest, ONE)
    num = [at_one - sum(upper, ZERO), *upper]

    hidden = [z for pole, count in plant.cancelled for z in _images(pole, dt, False) * count]
    common = [real_part(c) for c in poly.from_roots(hidden)]
    return (
        poly.multiply(num, common),
        [ZERO] * samples + poly.multiply(den, common),
        hidden + images,
    )


def _is_rational(pole: IsolatedRoot) -> bool:
    guess = guess_rational(pole.real.ball(2 * ROUGH_BITS))
    return pole.is_real and guess is not None and isinstance(pole.value.exact(), Fraction)


def _images(pole: IsolatedRoot, dt: Number, is_exact: bool) -> list[Number]:
    image = exp(pole.value * lazy(dt))
    if is_exact or not pole.real.sign():  # on the unit circle, the modulus must be exactly 1
        z = image.exact()
    elif pole.is_real:
        z = as_variable(image)
    else:
        z = as_variable(image.real) + functions.unit() * as_variable(
            functions.imaginary_part(image)
        )
    return [z] if pole.is_real else [z, conjugate(z)]
