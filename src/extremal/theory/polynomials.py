"""Roots of polynomials whose coefficients are exact numbers or users' balls."""

from collections.abc import Sequence

from flint import acb_poly, arb

from extremal.errors import UndecidedError
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import working_precision
from extremal.numbers.real import Exact, accurate_ball, ball, deferred
from extremal.numbers.roots import real_roots
from extremal.theory.scalars import is_proved_zero

_REFINABLE_BITS = 1 << 14


def real_zeros(descending: Sequence[Exact]) -> list[Exact]:
    """The distinct real roots, in no order. The leading coefficient isn't zero."""
    polynomial = Polynomial(descending[::-1])
    if polynomial.degree <= 2 or all(map(_is_refinable, descending)):
        return real_roots(polynomial)
    at_origin = polynomial.valuation()
    found = _real_zeros_of_balls(polynomial.times_power(-at_origin))
    return found + [polynomial[0]] * bool(at_origin)


def _is_refinable(x: Exact) -> bool:
    accuracy = accurate_ball(x, _REFINABLE_BITS, 4096).rel_accuracy_bits()
    return accuracy >= _REFINABLE_BITS or is_proved_zero(x)


def _real_zeros_of_balls(polynomial: Polynomial) -> list[Exact]:
    coefficients = [ball(c, _REFINABLE_BITS) for c in polynomial.coefficients]
    accuracy = min(max(c.rel_accuracy_bits(), 0) if c.rad() else 1 << 30 for c in coefficients)
    while True:
        try:
            with working_precision(accuracy + 128):
                tolerance = arb(2) ** -accuracy if accuracy else None
                roots = acb_poly(coefficients).roots(tol=tolerance, maxprec=2 * accuracy + 256)
                near = [z for z in roots if z.imag.contains(0)]
                # A root whose mirror image can be no other root is real.
                if all(sum(z.conjugate().overlaps(w) for w in roots) == 1 for z in near):
                    return [_constant(z.real) for z in near]
        except ValueError:
            pass
        if not accuracy:
            raise UndecidedError("the balls are too wide to tell the roots apart")
        accuracy = max(0, accuracy - max(4, accuracy // 8))


def _constant(value: arb) -> Exact:
    return deferred(lambda _: value)
