"""A system with parameters, and the quantities of its step response or transient, by name."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from flint import fmpq_mpoly

from extremal.errors import InputError
from extremal.numbers.real import Exact
from extremal.optimization.conditions import Side
from extremal.optimization.family import SignalFamily
from extremal.optimization.quantities import (
    ExtremeValue,
    FirstExtremalTime,
    Quantity,
    SettlingTime,
)
from extremal.optimization.rational import Ratio, powers_of_s

MAX_ORDER = 12
STEP_QUANTITIES = ("Overshoot", "Undershoot", "Peak", "SettlingTime", "FirstExtremalTime")
TRANSIENT_QUANTITIES = ("Peak", "Maximum", "Minimum", "FirstExtremalTime")
QUANTITIES = tuple(dict.fromkeys((*STEP_QUANTITIES, *TRANSIENT_QUANTITIES)))
PERCENTAGES = ("Overshoot", "Undershoot")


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


@dataclass(frozen=True, slots=True)
class Response:
    """The step response of `transform`, or the transient with that transform, in lowest terms."""

    transform: Ratio
    is_step: bool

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
    def names(self) -> tuple[str, ...]:
        return STEP_QUANTITIES if self.is_step else TRANSIENT_QUANTITIES

    @property
    def characteristic(self) -> list[fmpq_mpoly]:
        return powers_of_s(self.transform.bottom)

    def _settling(self) -> tuple[SignalFamily, Ratio]:
        """The signal less its final value, and that value."""
        top, bottom = self.transform.top, self.transform.bottom
        at_zero = [p.subs({0: 0}) for p in (top, bottom)]
        if not self.is_step or at_zero[1].is_zero():  # with a pole at 0 no point is stable
            return SignalFamily.of(top if not self.is_step else top * 0 + 1, bottom), Ratio(top * 0)
        error = (top * at_zero[1] - bottom * at_zero[0]) / top.context().gen(0)
        return SignalFamily.of(error, bottom).times(Ratio(at_zero[1]) ** -1), Ratio(*at_zero)

    def quantity(
        self, name: str, band: Exact, prepare: Callable[[SignalFamily, bool], SignalFamily]
    ) -> tuple[Quantity, list[tuple[fmpq_mpoly, str]]]:
        """The quantity, and polynomials that must not vanish for it, each with what it would mean.

        `prepare` gives another form of a family, and is told whether it may change the time scale.
        """
        error, final = self._settling()
        zero = final * 0
        if name == "Peak":
            return ExtremeValue(prepare(error, True), [Side(1, final), Side(-1, -final)]), []
        if name in ("Maximum", "Minimum"):
            direction = 1 if name == "Maximum" else -1
            return ExtremeValue(prepare(error, True), [Side(direction, zero)], scale=direction), []
        if name == "FirstExtremalTime":
            slope = error.derivative
            first = next(c for c in reversed(slope.num) if not c.is_zero())
            rising, divisors = _divided(slope, first, f"the start changes, and {name} jumps")
            return FirstExtremalTime(prepare(rising, False), first), divisors
        if final.is_zero():
            raise InputError(f"the final value is zero, so {name} does not exist")
        relative, divisors = _divided(error, final, f"the final value is zero, and has no {name}")
        if name == "SettlingTime":
            return SettlingTime(prepare(relative, False), band, final), divisors
        side = Side(1, zero) if name == "Overshoot" else Side(-1, zero - 100)
        return ExtremeValue(prepare(relative.times(zero + 100), True), [side], final), divisors


def _divided(
    family: SignalFamily, divisor: Ratio, meaning: str
) -> tuple[SignalFamily, list[tuple[fmpq_mpoly, str]]]:
    """The quotient, and the factors of the divisor that don't cancel in it."""
    quotient = family.times(divisor**-1)
    return quotient, [(c.bottom.gcd(divisor.top), meaning) for c in quotient.num]
