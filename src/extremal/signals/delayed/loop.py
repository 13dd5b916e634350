"""The transfer function G = M/(D + N exp(-s)) of a loop, with time counted in delays."""

from __future__ import annotations

from typing import NamedTuple

from flint import acb, arb, fmpq

from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.rational_function import Transform, lowest_terms
from extremal.numbers.real import ONE, ZERO, Exact, ball, compare, is_zero, sign
from extremal.numbers.roots import ExactRoot
from extremal.signals.delayed.characteristic import Characteristic
from extremal.signals.delayed.stability import in_delays
from extremal.signals.exponential_polynomial import ExponentialPolynomial


class Singularity(NamedTuple):
    """A real root or a conjugate pair, with its two multiplicities in a denominator."""

    root: ExactRoot | None  # None is s = 0
    kept: int
    cancelled: int  # by the numerator

    def ball(self, bits: int) -> arb | acb:
        if self.root is None:
            return arb(0)
        value = self.root.ball(bits)
        return value.real if self.root.is_real else value


def interval_of(t: Exact) -> int:
    """The whole number k with k <= t < k + 1, for t >= 0."""
    index, stride = max(0, int(ball(t, BASE_BITS).lower().fmpq().floor())), 1
    while stride:
        is_reached = compare(t, fmpq(index + stride)) >= 0
        index, stride = (index + stride, stride * 2) if is_reached else (index, stride // 2)
    return index


def singularities(transform: Transform) -> list[Singularity]:
    """The roots of the denominator before cancellation. s = 0 is first, even if it is no root."""
    counts: dict[ExactRoot | None, list[int]] = {None: [0, 0]}
    for side, poles in enumerate((transform.poles, transform.cancelled)):
        for pole in poles:
            key = None if pole.root.is_origin else pole.root
            counts.setdefault(key, [0, 0])[side] += pole.multiplicity
    return [Singularity(root, *pair) for root, pair in counts.items()]


class DelayLoop:
    """G = output/(common (denominator + numerator exp(-s))), and the open loop L.

    L = numerator/denominator is in lowest terms. `common` is what that took out, such as the
    denominator of a filter in front of the loop. `hidden` is the factor that all three given
    polynomials share, and `given` is (output, L, common); both are in the given unit of time.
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
        self.given = output, open_loop, denominator // open_loop.denominator
        self.output = in_delays(output, delay)
        self.numerator = in_delays(open_loop.numerator, delay)
        self.denominator = in_delays(open_loop.denominator, delay)
        self.common = in_delays(self.given[2], delay)
        self.singularities = singularities(open_loop)
        self._echoes: list[ExponentialPolynomial] = []

    @property
    def characteristic(self) -> tuple[Polynomial, Polynomial]:
        """N and D, with the common factor."""
        return self.numerator * self.common, self.denominator * self.common

    @property
    def has_root_at_zero(self) -> bool:
        return is_zero(self.common[0] * (self.denominator[0] + self.numerator[0]))

    def shows_every_root(self) -> bool:
        """True only if no zero of the output cancels a root of the loop."""
        zeros = lowest_terms(Polynomial([1]), self.given[0]).poles
        with working_precision(bits := 4 * BASE_BITS):
            function, delay = Characteristic(*self.characteristic), ball(self.delay, bits)
            return not any(function.value(z.root.ball(bits) * delay).contains(0) for z in zeros)

    @property
    def final_value(self) -> Exact:
        """G(0), for a loop that has no root at 0."""
        return self.output[0] / (self.common[0] * (self.denominator[0] + self.numerator[0]))

    @property
    def gain_at_infinity(self) -> Exact:
        return self.numerator[self.denominator.degree] / self.denominator.leading

    @property
    def order(self) -> int:
        return self.denominator.degree + self.common.degree

    @property
    def keeps_jumping(self) -> bool:
        """Whether the step response jumps at every multiple of the delay, and not just at 0."""
        return self.output.degree == self.order and self.numerator.degree == self.denominator.degree

    def is_flat(self, index: int) -> bool:
        """Whether y is constant on [index, index + 1], as that of 1/(1 + L) is on the first."""
        if index or self.output.degree < self.order:
            return not self.order
        return divmod(self.output, self.characteristic[1])[1].degree < 0

    def jump_sign(self, index: int) -> int:
        """The sign of the jump at t = index > 0, which is G(inf) (-L(inf))^index."""
        if not self.keeps_jumping:
            return 0
        first = sign(self.output.leading) * sign(self.common.leading)  # D was monic
        return first * -sign(self.gain_at_infinity) if index % 2 else first

    def sum_of_echoes(self, index: int, order: int, t: Exact) -> Exact:
        """y^(order)(t) on [index, index + 1], from G = (M/D) (1 - L exp(-s) + ...). It is slow."""
        for j in range(len(self._echoes), index + 1):
            top = self.output * self.numerator.scaled(-ONE) ** j
            bottom = (self.common * self.denominator ** (j + 1)).times_power(1)
            self._echoes.append(ExponentialPolynomial.of(lowest_terms(top, bottom)))
        return sum(
            (self._echoes[j].nth_derivative(order).at(t - j) for j in range(index + 1)), ZERO
        )

    def place(self, singularity: Singularity, bits: int) -> arb | acb:
        """Where it lies when time is counted in delays."""
        return singularity.ball(bits) * ball(self.delay, bits)
