"""A system with parameters: its stability, its error signal, and its member at a point."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq_mpoly

from extremal.errors import InputError
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.real import ZERO, Exact
from extremal.optimization.models.delayed import DelayedFamily
from extremal.optimization.models.family import SignalFamily, hurwitz_conditions
from extremal.optimization.models.rational import Ratio, bilinear, powers_of_s
from extremal.systems.transfer import TransferFunction

MAX_ORDER = 12


def polynomial_in(s: Ratio, descending: Sequence[Ratio]) -> Ratio:
    total = s * 0
    for coefficient in descending:
        total = (total * s + coefficient).within_limits()
    return total


def from_initial_values(s: Ratio, den: Sequence[Ratio], initial: Sequence[Ratio]) -> Ratio:
    """X(s) = L/M, where L is the polynomial part of M(s) (c1/s + c2/s^2 + ...)."""
    den = den[next((k for k, c in enumerate(den) if not c.is_zero()), len(den)) :]
    if len(initial) != len(den) - 1:
        raise InputError(
            f"an equation of order {len(den) - 1} needs as many initial values, not {len(initial)}"
        )
    top = [sum((den[k - j] * initial[j] for j in range(k + 1)), s * 0) for k in range(len(initial))]
    return polynomial_in(s, top) / polynomial_in(s, den)


@dataclass(frozen=True)
class ParametricSystem:
    """The step response of `transform`, or the transient with that transform, in lowest terms.

    With a controller, `transform` is L/(1 + L) for the `loop` L. With a sample time `dt`, both are
    in z. With a `delay`, the loop is L exp(-delay s), which `transform` leaves out.
    """

    transform: Ratio
    is_step: bool
    loop: Ratio | None = None
    dt: Exact | None = None
    delay: Exact | None = None

    def __post_init__(self) -> None:
        top, order = (int(p.degrees()[0]) for p in (self.transform.top, self.transform.bottom))
        if order < 1:
            raise InputError("the system has no poles, so there is no transient to optimise")
        if order > MAX_ORDER:
            raise InputError(f"the order is past the limit of {MAX_ORDER} for optimisation")
        if top > order or (top == order and not self.is_step):
            fault = "the system is improper" if self.is_step else "x would hold an impulse"
            raise InputError(f"{fault}: the numerator has degree {top}, the denominator {order}")

    @property
    def characteristic(self) -> list[fmpq_mpoly]:
        return powers_of_s(self.transform.bottom)

    def stability_conditions(self, side: int) -> list[fmpq_mpoly]:
        """Polynomials that are positive where the system is stable; without a delay, only there.

        `side` is the sign of the leading coefficient of the denominator.
        """
        if self.delay is not None:
            # s (s + pole) + (q1 s + q0) exp(-delay s) is q0 at 0, and positive for large s.
            integral_gain = self.delayed_error.gains[0]
            return [integral_gain.top * integral_gain.bottom]
        if self.dt is None:
            return hurwitz_conditions([c * side for c in self.characteristic])
        order = len(self.characteristic) - 1
        coefficients = powers_of_s(bilinear(self.transform.bottom * side, order))
        if len(coefficients) <= order:  # there is a pole at -1
            return [coefficients[0] * 0]
        return [coefficients[-1], *hurwitz_conditions(coefficients)]

    @cached_property
    def error_and_final_value(self) -> tuple[SignalFamily, Ratio]:
        """The signal less its final value, and that value."""
        top, bottom = self.transform.top, self.transform.bottom
        is_sampled = self.dt is not None
        at_rest = [p.subs({0: int(is_sampled)}) for p in (top, bottom)]
        if not self.is_step or at_rest[1].is_zero():  # with a pole there no point is stable
            error = top if not self.is_step else top * 0 + 1
            return SignalFamily.of(error, bottom, is_sampled), Ratio(top * 0)
        error = (top * at_rest[1] - bottom * at_rest[0]) / (top.context().gen(0) - int(is_sampled))
        family = SignalFamily.of(error, bottom, is_sampled)
        return family.times(Ratio(at_rest[1]) ** -1), Ratio(*at_rest)

    @cached_property
    def delayed_error(self) -> DelayedFamily:
        assert self.delay is not None
        if self.loop is not None:
            # The controller's zero may have cancelled the plant's pole. Any pair then does as well.
            pair = (self.loop.top.context().gen(0) + 1) ** int(self.loop.bottom.degrees()[0] == 1)
            top, bottom = (powers_of_s(part * pair) for part in (self.loop.top, self.loop.bottom))
            if len(top) <= 2 and len(bottom) == 3 and bottom[0].is_zero():
                pole = Ratio(bottom[1], bottom[2])
                if not pole.variables:
                    q0, q1 = (Ratio(c, bottom[2]) for c in (*top, bottom[0])[:2])
                    return DelayedFamily(
                        (q0, q1), pole.at([ZERO] * (bottom[0].context().nvars() - 1)), self.delay
                    )
        raise InputError(
            "with dead time, only PI control of a first-order plant is supported: the loop must be "
            "(a*s+b)*exp(-L*s)/(s*(s+c)), where L is fixed and c is a fixed rational number"
        )

    def _member(self, ratio: Ratio, values: Sequence[Exact]) -> TransferFunction:
        parts = (powers_of_s(part) for part in (ratio.top, ratio.bottom))
        top, bottom = (Polynomial(Ratio(c).at(values) for c in part) for part in parts)
        return TransferFunction(top, bottom, dt=self.dt, delay=self.delay or ZERO)

    def loop_at(self, values: Sequence[Exact]) -> TransferFunction:
        assert self.loop is not None
        return self._member(self.loop, values)

    def system_at(self, values: Sequence[Exact]) -> TransferFunction:
        """The system whose step response is studied. For a transient X(s), that is s X(s)."""
        if self.delay is not None:
            return self.loop_at(values).closed_loop()
        s = Ratio(self.transform.top.context().gen(0))
        return self._member(self.transform if self.is_step else self.transform * s, values)
