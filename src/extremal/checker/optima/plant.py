"""A system whose coefficients depend on parameters, and a limit on one of its quantities."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.polynomials import ONE, ZERO, Polynomial
from extremal.checker.optima.flow import ParametricSignal
from extremal.checker.optima.formulas import Quotient
from extremal.checker.workspace import BadRecordError, InconclusiveError


class Limit(NamedTuple):
    """direction * (subject - level) <= 0, or < 0. The subject is a quantity, or a formula."""

    subject: str | Quotient
    direction: int
    level: Number
    is_strict: bool


@dataclass(frozen=True)
class ParametricPlant:
    """The step response of `system`, which is num and den; a transient X is that of s X.

    The coefficients are polynomials in the parameters, and den's leading one is positive.
    With `is_loop`, the system is L/(1 + L), and `delay` is inside the loop.
    """

    system: tuple[Polynomial, Polynomial]
    is_loop: bool
    dt: Number | None
    delay: Number
    settling_threshold: Number
    rise_limits: list[Number]

    @property
    def loop(self) -> tuple[Polynomial, Polynomial]:
        if not self.is_loop:
            raise BadRecordError("a margin needs a controller")
        return self.system[0], poly.trimmed(poly.subtract(self.system[1], self.system[0]))

    @cached_property
    def final(self) -> Number:
        top, bottom = (poly.value(p, ONE if self.dt else ZERO) for p in self.system)
        return top / bottom if bottom else ZERO  # with a pole there, no point is stable

    def error(self, is_relative: bool = False) -> ParametricSignal:
        """y - final, or y/final - 1."""
        num, den = self.system
        if is_relative and not self.final:
            raise InconclusiveError("the final value is zero, so a relative quantity has no value")
        excess = poly.subtract(num, poly.scale(den, self.final))
        top = poly.divide(excess, [-ONE if self.dt else ZERO, ONE])[0]
        divisor = den[-1] * self.final if is_relative else den[-1]
        return ParametricSignal(poly.scale(top, ONE / divisor), poly.monic(den), bool(self.dt))
