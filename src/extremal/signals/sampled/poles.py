"""Where a pole in z lies: its side of the unit circle, and its angle as a share of a turn."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly

from extremal.number_guesses.fractions import guess_rational
from extremal.numbers import functions
from extremal.numbers.complex import Complex
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import BASE_BITS, precision_schedule, working_precision
from extremal.numbers.rational_function import Pole
from extremal.numbers.real import ONE, SIGN_BITS, Exact, compare, is_zero, sign
from extremal.numbers.roots import ExactRoot, known_root

_LONGEST_PERIOD = 64  # or twice the order, if that is more
_DRIFT = 2e-5  # of a turn in a period
_RIVAL_MODULUS = 63 / 64


def circle_side(root: ExactRoot) -> int:
    """The sign of |root| - 1."""
    factor = root.factor
    if factor.degree <= 2 and not root.is_real:
        return compare(factor[0], ONE)  # the product of the pair
    for bits in precision_schedule(BASE_BITS, SIGN_BITS if factor.degree > 2 else 0):
        z = root.ball(bits)
        with working_precision(bits + 32):
            size = abs(z)
            if size < 1 or size > 1:
                return 1 if size > 1 else -1
            if factor.rational is None or factor.degree <= 2:
                break
            if factor.coefficients == factor.coefficients[::-1]:
                # The mirror image in the circle is a root too. A function whose slope keeps to
                # a half-plane is one-to-one on a convex set, so there the two roots are one.
                both = z.union(1 / z.conjugate())
                if not factor.balls(bits + 32).derivative()(both).contains(0):
                    return 0
    return sign(root.exact.norm() - 1)


def is_at(pole: Pole, place: Exact) -> bool:
    root = pole.root
    if root.factor.rational is not None and root.factor.degree == 1:
        return not compare(-root.factor[0], place)
    return root.is_real and is_zero(root.factor(place)) and is_zero(root.exact.real - place)


def with_multiplicity_changed(poles: Sequence[Pole], place: Exact, change: int) -> tuple[Pole, ...]:
    """The poles after a denominator is multiplied by (z - place)^change."""
    old = next((pole for pole in poles if is_at(pole, place)), Pole(known_root(Complex(place)), 0))
    new = Pole(old.root, old.multiplicity + change)
    return tuple(pole for pole in (*poles, new) if pole is not old and pole.multiplicity)


def guess_period(poles: Sequence[Pole]) -> int:
    """A q for which the q-th powers of the largest poles are about positive. Any is sound."""
    balls = [pole.root.ball(64) for pole in poles]
    largest, period = max((abs(z).mid() for z in balls), default=0), 1
    longest = max(_LONGEST_PERIOD, 4 * len(poles))
    for z in balls:
        if abs(z) > largest * _RIVAL_MODULUS:
            turns = cmath.phase(complex(z / largest)) / math.tau
            near = Fraction(turns).limit_denominator(longest)
            common = math.lcm(period, near.denominator)
            if abs(turns - near) * near.denominator < _DRIFT and common <= longest:
                period = common
    return period


def polynomial_of_powers(root: ExactRoot, exponent: int) -> Polynomial | None:
    """A monic polynomial whose roots include the powers of all the roots of `root.factor`."""
    factor = root.factor
    if factor.rational is not None:
        return Polynomial(_minimal_polynomial(power_of_z(exponent, factor), factor))
    if factor.degree > 2:
        return None
    if not root.is_real or factor.degree == 1:
        return known_root(root.exact**exponent).factor
    first = root.exact.real
    return Polynomial([-(first**exponent), 1]) * Polynomial([-((factor[0] / first) ** exponent), 1])


def power_of_z(exponent: int, modulus: Polynomial) -> Polynomial:
    """z^exponent, reduced by a polynomial."""
    power = Polynomial([1])
    for bit in bin(exponent)[2:]:
        power = divmod((power * power).times_power(int(bit)), modulus)[1]
    return power


def _minimal_polynomial(element: Polynomial, modulus: Polynomial) -> fmpq_poly:
    """That of the matrix of multiplication by `element`, modulo `modulus`."""
    rows: list[list[Any]] = []
    size = modulus.degree
    for _ in range(size):
        rows.append([element[k] for k in range(size)])
        element = divmod(element.times_power(1), modulus)[1]
    return fmpq_mat(rows).minpoly()


def turns_irrationally(root: ExactRoot) -> bool:
    """True only if the angle of a complex root is no rational share of a turn."""
    factor = root.factor
    if factor.degree != 2 or root.is_real:
        return False
    # 4 cos^2 of a rational share is an algebraic integer, and so is whole if it is rational.
    square = functions.as_rational(factor[1] ** 2 / factor[0])
    if square is not None:
        return square.q != 1
    # A rational number of radians, as sampling gives, is no rational multiple of pi.
    with working_precision(BASE_BITS):
        angle = guess_rational(root.ball(BASE_BITS).arg())
    if angle is None or angle == fmpq(0):
        return False
    return is_zero(root.exact.real * functions.sin(angle) - root.exact.imag * functions.cos(angle))
