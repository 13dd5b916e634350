"""A loop with dead time inside it."""

from __future__ import annotations

from functools import cached_property

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.field import Number, common_factor
from extremal.checker.arithmetic.polynomials import ONE, Polynomial
from extremal.checker.frequency.stability import loop_stability
from extremal.checker.signals import tail
from extremal.checker.signals.rational_function import LaplaceTransform
from extremal.checker.workspace import BadRecordError, InconclusiveError


class Loop:
    """output(s) / (den(s) + num(s) e^(-delay s)), with den monic and no factor in all three."""

    def __init__(self, output: Polynomial, num: Polynomial, den: Polynomial, delay: Number) -> None:
        output, num, den = map(poly.trimmed, (output, num, den))
        if max(len(output), len(num)) > len(den):
            raise BadRecordError("a loop with dead time must be proper")
        self.common, self.delay = common_factor(common_factor(den, num), output), delay
        self.output, self.num, self.den = (
            poly.divide(poly.scale(p, ONE / den[-1]), self.common)[0] for p in (output, num, den)
        )

    @cached_property
    def stability(self) -> str:
        loop = LaplaceTransform(self.num, self.den)
        kinds = [loop_stability(loop.num, loop.den, self.delay), tail.stability(loop.cancelled)]
        if not self.den[0] + self.num[0] and not self.output[0]:
            raise InconclusiveError("a zero of the output cancels the loop's root at 0")
        if kinds == ["marginal", "marginal"]:
            raise InconclusiveError("two factors of the loop have roots on the axis")
        return max(kinds, key=["stable", "marginal", "unstable"].index)
