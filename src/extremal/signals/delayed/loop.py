"""The transfer function G = M/(D + N exp(-s)) of a loop, with time counted in delays."""

from __future__ import annotations

from typing import NamedTuple

from flint import acb, arb

from extremal.numbers.polynomial import Polynomial
from extremal.numbers.rational_function import Transform, lowest_terms
from extremal.numbers.real import ZERO, Exact, ball, is_zero
from extremal.numbers.roots import Root
from extremal.signals.delayed.stability import in_delays


class Singularity(NamedTuple):
    """A real root or a conjugate pair, with its two multiplicities in a denominator."""

    root: Root | None  # None is s = 0
    kept: int
    cancelled: int  # by the numerator

    def ball(self, bits: int) -> arb | acb:
        if self.root is None:
            return arb(0)
        value = self.root.ball(bits)
        return value.real if self.root.is_real else value


def singularities(transform: Transform) -> list[Singularity]:
    """The roots of the denominator before cancellation. s = 0 is first, even if it is no root."""
    counts: dict[Root | None, list[int]] = {None: [0, 0]}
    for side, poles in enumerate((transform.poles, transform.cancelled)):
        for pole in poles:
            key = None if is_zero(pole.root.factor[0]) else pole.root
            counts.setdefault(key, [0, 0])[side] += pole.multiplicity
    return [Singularity(root, *pair) for root, pair in counts.items()]


class DelayLoop:
    """G = output/(common (denominator + numerator exp(-s))), and the open loop L.

    L = numerator/denominator is in lowest terms. `common` is what that took out, such as the
    denominator of a filter in front of the loop. `hidden` is the factor that all three given
    polynomials share, in the given unit of time.
    """

    def __init__(
        self, output: Polynomial, numerator: Polynomial, denominator: Polynomial, delay: Exact
    ) -> None:
        self.delay = delay
        self.hidden = denominator.gcd(numerator).gcd(output)
        output, numerator, denominator = (
            p // self.hidden for p in (output, numerator, denominator)
        )
        open_loop = lowest_terms(numerator, denominator)
        self.output = in_delays(output, delay)
        self.numerator = in_delays(open_loop.numerator, delay)
        self.denominator = in_delays(open_loop.denominator, delay)
        self.common = in_delays(denominator // open_loop.denominator, delay)
        self.singularities = singularities(open_loop)

    @property
    def characteristic(self) -> tuple[Polynomial, Polynomial]:
        """N and D, with the common factor."""
        return self.numerator * self.common, self.denominator * self.common

    @property
    def final_value(self) -> Exact:
        """G(0), for a loop that has no root at 0."""
        return self.output[0] / (self.common[0] * (self.denominator[0] + self.numerator[0]))

    @property
    def gain_at_infinity(self) -> Exact:
        top = self.numerator[self.denominator.degree]
        return ZERO if top is ZERO else top / self.denominator.leading

    def smoothness(self, index: int) -> int:
        """The order of the first derivative of the step response that jumps at t = index."""
        order = self.denominator.degree
        own = order + self.common.degree - self.output.degree
        return own + index * (order - self.numerator.degree)

    def place(self, singularity: Singularity, bits: int) -> arb | acb:
        """Where it lies when time is counted in delays."""
        return singularity.ball(bits) * ball(self.delay, bits)
