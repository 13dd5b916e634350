"""Exact discrete-time equivalents of a continuous-time system."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq

from extremal import limits
from extremal.errors import InputError
from extremal.notation.evaluate import apply
from extremal.notation.writing import exact_text
from extremal.numbers.complex import Complex
from extremal.numbers.polynomial import Polynomial, S
from extremal.numbers.rational_function import Pole, lowest_terms
from extremal.numbers.real import ONE, ZERO, Exact, ball, deferred, is_zero, sign
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.systems.polynomials import poles_from_roots, polynomial_of
from extremal.systems.transfer import TransferFunction

_MAX_SYMBOLIC_ORDER = 6


def zero_order_hold(system: TransferFunction, period: Exact) -> TransferFunction:
    """The system in z whose step response is the samples of the given one's.

    With the poles p, the new ones are exp(p T). The numerator is the polynomial part of the
    denominator times the sum of (y(k) - y(k - 1)) z^-k. A delay may be any share of T.
    """
    _check(system.require_proper(), period)
    if system.denominator.degree > limits.MAX_SAMPLED_ORDER:
        raise InputError(
            f"a zero-order hold has a limit of {limits.MAX_SAMPLED_ORDER} on the order"
        )
    lag = _ceiling(system.delay / period)
    reduced = system.transform()
    order = reduced.denominator.degree
    # Closed forms prove ties, but past small cases the algebra on them would never finish.
    is_small = order <= _MAX_SYMBOLIC_ORDER and all(
        p.root.factor.degree <= 2 for p in reduced.poles
    )
    shown = (lambda x: x) if is_small else _opaque
    poles, hidden = (_images(each, period) for each in (reduced.poles, reduced.cancelled))
    integrators = reduced.denominator.valuation()
    rest = polynomial_of(poles) // Polynomial([-1, 1]) ** integrators
    denominator = Polynomial(map(shown, rest.coefficients)) * Polynomial([-1, 1]) ** integrators

    response = ExponentialPolynomial.of(lowest_terms(reduced.numerator, reduced.denominator * S))
    start = lag * period - system.delay
    samples = [shown(y) for y in _samples(response, start, period, order + 1)]
    pulses = [y - before for y, before in zip(samples, [ZERO, *samples], strict=False)]
    top = [
        sum((denominator[k + j] * pulses[j] for j in range(order - k + 1)), ZERO)
        for k in range(order + 1)
    ]
    if order and not integrators:
        # The same number, written so that G(1) is seen at once to be the continuous G(0).
        gain = reduced.numerator[0] / reduced.denominator[0]
        top[0] = gain * denominator(ONE) - sum(top[1:], ZERO)

    common = polynomial_of(hidden)
    known = poles_from_roots(_listed([*poles, *hidden]) + [Complex(ZERO)] * lag)
    source = {**system.describe(), "zoh": exact_text(period)}
    numerator, denominator = Polynomial(top) * common, (denominator * common).times_power(lag)
    sampled = TransferFunction(numerator, denominator, known, period)
    return (
        replace(sampled, known_poles=None)
        if sampled.is_rational
        else replace(sampled, source=source)
    )


def tustin(system: TransferFunction, period: Exact) -> TransferFunction:
    """The system with s = (2/T) (z - 1)/(z + 1)."""
    _check(system, period)
    order = max(system.numerator.degree, system.denominator.degree)
    top, bottom = Polynomial([-2, 2]), Polynomial([period, period])

    def substituted(polynomial: Polynomial) -> Polynomial:
        total, power = Polynomial(), Polynomial([1])
        for k in range(order, -1, -1):
            total, power = total * top + power.scaled(polynomial[k]), power * bottom
        return total

    parts = (substituted(system.numerator), substituted(system.denominator))
    return TransferFunction(*parts, dt=period).delayed(system.delay)


def _check(system: TransferFunction, period: Exact) -> None:
    if sign(period) <= 0:
        raise InputError("the sample time must be positive")
    if system.dt is not None:
        raise InputError("the system is in discrete time already")
    if system.loop is not None:
        raise InputError("a loop with dead time inside cannot be sampled; sample its plant")
    if sign(system.delay) < 0:
        raise InputError("a delay cannot be negative")


def _ceiling(x: Exact) -> int:
    if sign(x - limits.MAX_ORDER) > 0:
        raise InputError(f"the delay is past the limit of {limits.MAX_ORDER} sample times")
    return next(k for k in range(limits.MAX_ORDER + 1) if sign(x - k) <= 0)


def _opaque(x: Exact) -> Exact:
    """The same number, which algebra then takes as one unknown."""
    return x if isinstance(x, fmpq) else deferred(lambda bits: ball(x, bits))


def _growth(pole: Pole, time: Exact) -> Complex:
    """exp(p t), within the limits on numbers."""
    p = pole.root.exact
    if pole.root.factor.degree > 2:
        p = Complex(ZERO if is_zero(p.real) else _opaque(p.real), _opaque(p.imag))
    return apply("exp", p * time)


def _listed(poles: Sequence[Pole]) -> list[Complex]:
    values = [(pole.root.exact, pole) for pole in poles for _ in range(pole.multiplicity)]
    return [w for z, pole in values for w in ([z] if pole.root.is_real else [z, z.conjugate()])]


def _images(poles: Sequence[Pole], period: Exact) -> tuple[Pole, ...]:
    """The poles exp(p T). Those that alias become one."""
    images: list[Complex] = []
    for pole in poles:
        w = _growth(pole, period)
        images += ([w] if pole.root.is_real else [w, w.conjugate()]) * pole.multiplicity
    return poles_from_roots(images)


def _samples(
    response: ExponentialPolynomial, start: Exact, period: Exact, count: int
) -> list[Exact]:
    """y(start + k T), in powers of exp(p T), so that algebra sees how they are related."""
    times = [start + period * k for k in range(count)]
    samples = [response.polynomial_part(t) for t in times]
    for pole in response.poles:
        weights, ratio = response.exact_weights(pole), _growth(pole, period)
        factor = _growth(pole, start) * (1 if pole.root.is_real else 2)
        for k, t in enumerate(times):
            weight = sum((w * t**j for j, w in enumerate(weights)), Complex(ZERO))
            samples[k] += (weight * factor).real
            factor *= ratio
    return [response.initial_value, *samples[1:]] if is_zero(start) else samples
