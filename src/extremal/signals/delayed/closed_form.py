"""The error e = y - y(inf) between two multiples of the delay, as a sum of residues.

For t = k + u with 0 <= u <= 1, and T = G exp(-s), e is the sum of the residues of

    T (exp((k + 1) s) - (-L)^(k + 1)) exp(s u) / s

at 0 and at the roots of D, less y(inf). No interval needs the one before it.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import comb, factorial
from typing import Any, NamedTuple

from flint import acb, arb, arb_poly, ctx

from extremal.numbers.polynomial import S
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.signals.delayed.loop import DelayLoop, Singularity
from extremal.signals.delayed.series import series_about


class PolynomialMode(NamedTuple):
    """The real part of polynomial(u) exp(rate u)."""

    rate: Any
    polynomial: Any

    def derivative(self) -> PolynomialMode:
        return self._replace(polynomial=self.polynomial * self.rate + self.polynomial.derivative())

    def taylor(self, u: arb, length: int) -> Any:
        """The first `length` Taylor coefficients at u, before the real part is taken."""
        kind, wave = type(self.polynomial), (self.rate * u).exp()
        if length == 1:
            return kind([self.polynomial(u) * wave])
        shifted = _shifted(self.polynomial, u, length)
        if self.rate.is_zero():
            return shifted
        powers = [wave]
        for k in range(1, length):
            powers.append(powers[-1] * self.rate / k)
        return (shifted * kind(powers)).truncate(length)

    def derivative_bound(self, centre: arb, radius: arb, order: int) -> arb:
        """At least |d^order/du^order| / order!, within `radius` of `centre`."""
        shifted = self.polynomial(type(self.polynomial)([centre, 1]))
        growth = self.rate.real * centre + abs(self.rate.real) * radius
        with working_precision(BASE_BITS):  # nothing cancels from here on
            # Leibniz's rule, with each coefficient replaced by its modulus.
            majorant = arb_poly([c.abs_upper() for c in shifted.coeffs()])
            majorant = _shifted(majorant, radius.upper(), order + 1)
            speed, total, power = self.rate.abs_upper(), arb(0), arb(1)
            for k in range(order + 1):
                total += majorant[order - k] * power
                power = power * speed / (k + 1)
            return arb(total * growth.exp())


def _shifted(polynomial: Any, centre: arb, length: int) -> Any:
    """The first `length` coefficients of p(centre + x)."""
    kind = type(polynomial)
    if polynomial.length() < 6 * length:
        return polynomial(kind([centre, 1])).truncate(length)
    coefficients = [polynomial(centre)]
    for k in range(1, length):
        polynomial = polynomial.derivative()
        coefficients.append(polynomial(centre) / factorial(k))
    return kind(coefficients)


def taylor_of(modes: Sequence[PolynomialMode], u: arb, length: int) -> list[arb]:
    total = arb_poly()
    for mode in modes:
        series = mode.taylor(u, length)
        is_complex = isinstance(mode.rate, acb)
        total += arb_poly([c.real for c in series.coeffs()]) if is_complex else series
    return [total[k] for k in range(length)]


def remainder_of(
    modes: Sequence[PolynomialMode], centre: arb, radius: arb, order: int, extra: int = 0
) -> arb:
    """At least |f^(order)|/order! for the sum f, within `radius` of `centre`.

    Taylor's formula with `extra` terms lets the modes cancel before their moduli are taken.
    """
    last = sum((mode.derivative_bound(centre, radius, order + extra) for mode in modes), arb(0))
    if not extra:
        return last.upper()
    sizes = [*map(abs, taylor_of(modes, centre, order + extra)[order:]), last]
    return arb_poly([size * comb(order + k, k) for k, size in enumerate(sizes)])(radius).upper()


def interval_modes(loop: DelayLoop, index: int, integrations: int = 0) -> list[PolynomialMode]:
    """e on [index, index + 1], or its repeated antiderivative that tends to 0."""
    return [_residue(loop, each, index + 1, 1 + integrations) for each in loop.singularities]


def _residue(loop: DelayLoop, pole: Singularity, count: int, power: int) -> PolynomialMode:
    """The residue at one real root or pair, with s^power in the denominator."""
    at_origin, rate = pole.root is None, loop.place(pole, ctx.prec)
    order = pole.kept * count + pole.cancelled + power * at_origin
    with series_about(rate, order) as local:
        numerator = local.of(loop.numerator)
        bottom = local.of(loop.denominator) * local.exp(1) + numerator
        bottom *= local.of(loop.common, pole.cancelled)
        if not at_origin:
            bottom *= local.of(S) ** power
        # -L x^kept is regular. T exp((k + 1) s) is too, but at the roots of `common`.
        ratio = local.listing(local.quotient(-numerator, local.of(loop.denominator, pole.kept)))
        top = -(ratio**count)
        if pole.cancelled:
            top += local.exp(count) * local.listing([0] * (pole.kept * count) + [1])
        laurent = local.quotient(local.of(loop.output) * top, bottom)
        # The residue of exp(x u)/x^(i + 1) is u^i/i!. A conjugate pair gives twice the real part.
        scale, coefficients = arb(2 if isinstance(rate, acb) else 1), []
        for i, c in enumerate(reversed(laurent), 1):
            coefficients.append(c * scale)
            scale /= i
        return PolynomialMode(rate, local.polynomial(coefficients))
