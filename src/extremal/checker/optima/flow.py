"""A signal that depends on the parameters, as Taylor models over a box.

If f has the transform N/D with D monic of degree n, then f(t + .) has the transform M/D, where M
is N exp(s t) modulo D, and f(t) is the coefficient of s^(n-1) in M. For a sequence, z^k takes the
place of exp(s t). No root of D is needed, so roots may meet within the box.
"""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import TypeAlias

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.polynomials import ONE, ZERO, Polynomial
from extremal.checker.optima import guesses
from extremal.checker.optima.formulas import ParameterBox, Quotient, variables
from extremal.checker.optima.taylor import BoxTaylorModel, Space, dot, evaluate
from extremal.checker.sampled.sums import bilinear
from extremal.checker.signals.integrals import by_routh
from extremal.checker.workspace import ImpreciseError, spend

State: TypeAlias = list[BoxTaylorModel]

_LONGEST_REACH = 8  # of a Taylor series in time, in a flow's own unit
_SPARE_BITS = 24  # of a model's, which its Taylor series in time need not reach


class TooLongError(ImpreciseError):
    """One Taylor series cannot cover that much time."""


class ParametricSignal:
    """The signal with the transform num/den, or the sequence with the transform z num/den.

    `den` is monic, and `num` has a lower degree.
    """

    def __init__(self, num: Polynomial, den: Polynomial, is_sampled: bool) -> None:
        self.num, self.den = [*num, *[ZERO] * len(den)][: len(den) - 1], den
        self.is_sampled, self.variables = is_sampled, variables([*num, *den])

    @cached_property
    def _ratios(self) -> list[list[Quotient]]:
        return [[*map(Quotient, p)] for p in (self.num, self.den[:-1])]

    def on(self, box: ParameterBox) -> Flow:
        if self not in box.memory:
            num, den = ([*map(box.model, p)] for p in self._ratios)
            box.memory[self] = Flow(num, den, self.is_sampled)
        flow: Flow = box.memory[self]
        return flow

    def slope(self) -> ParametricSignal:
        num = poly.divide([ZERO, *self.num], self.den)[1]
        return ParametricSignal(num, self.den, self.is_sampled)

    def integral(self) -> ParametricSignal:
        """From 0 to t, or the sum over the samples before k."""
        factor = [-ONE if self.is_sampled else ZERO, ONE]
        return ParametricSignal(self.num, poly.multiply(self.den, factor), self.is_sampled)

    def without_time_scale(self) -> ParametricSignal:
        """Wherever it is stable, a signal with the same values, and if possible fewer parameters.

        There the second coefficient of den is positive, and can be the unit of frequency.
        """
        rate, n = self.den[-2], len(self.num)
        if self.is_sampled or not rate:
            return self
        num, den = list(self.num), list(self.den)
        for k in range(n):
            num[:k], den[: k + 1] = ([c / rate for c in p] for p in (num[:k], den[: k + 1]))
        scaled = ParametricSignal(num, den, False)
        return scaled if scaled.variables < self.variables else self


class Flow:
    """`den` leaves out its leading 1. Inside, time is counted in steps of 2^-scale.

    The steps are so short that the moduli of den add up to at most 1. Then multiplying by s never
    raises the sum of a state's moduli, and no derivative of f exceeds all of the first n.
    """

    def __init__(self, num: State, den: State, is_sampled: bool) -> None:
        self.is_sampled, self.space, n = is_sampled, den[0].space, len(den)
        self.scale = scale = 0 if is_sampled else _least_scale([c.magnitude for c in den])
        self._num, self._den = num, den
        self._negated = [-c.shifted(scale * (k - n)) for k, c in enumerate(den)]
        self._states = {0: [c.shifted(scale * (k + 1 - n)) for k, c in enumerate(num)]}
        self._matrices: list[list[State]] = []
        self._derivatives: dict[int, list[BoxTaylorModel]] = {}

    @cached_property
    def trace(self) -> guesses.FloatSimulation:
        num, den = ([c.centre for c in p] for p in (self._num, self._den))
        return guesses.FloatSimulation(num, [*den, ONE], self.is_sampled, self.space.bits - 80)

    def _times_s(self, state: State) -> State:
        lower = [self.space.of(0), *state[:-1]]
        return [x.plus([(c, state[-1])]) for x, c in zip(lower, self._negated, strict=True)]

    def _one_step(self) -> State:
        """exp(s), or z, modulo den."""
        one = [self.space.of(int(k == 0)) for k in range(len(self._den))]
        if self.is_sampled:
            return self._times_s(one)
        (count, rest), total = series_length(ONE, self.space.bits - _SPARE_BITS), one
        for k in reversed(range(count - 1)):  # Horner's rule for (count - 1)! exp(s)
            total = self._times_s(total)
            total[0] += math.perm(count - 1, count - 1 - k)
        return [(x * _over_factorial(count - 1, self.space)).widened(rest) for x in total]

    def _advanced(self, state: State, level: int) -> State:
        """By 2^level steps. Row k of a matrix is s^k times its first row."""
        while len(self._matrices) <= level:
            last = len(self._matrices) - 1
            rows = [
                self._advanced(self._matrices[last][0], last) if last >= 0 else self._one_step()
            ]
            while len(rows) < len(state):
                rows.append(self._times_s(rows[-1]))
            self._matrices.append(rows)
        columns = zip(*self._matrices[level], strict=True)
        return [dot(zip(state, column, strict=True)) for column in columns]

    def _state(self, steps: int) -> State:
        if steps not in self._states:
            level = (steps & -steps).bit_length() - 1
            self._states[steps] = self._advanced(self._state(steps - (1 << level)), level)
        return self._states[steps]

    def _series(self, steps: int, order: int, reach: Fraction) -> list[BoxTaylorModel]:
        """Of that derivative, for times within `reach` of a step. The first term has the rest."""
        if reach > _LONGEST_REACH:
            raise TooLongError
        state, found, n = (
            self._state(steps),
            self._derivatives.setdefault(steps, []),
            len(self._den),
        )
        sizes = [
            (x.norm // x.error).bit_length() if x.error else self.space.bits
            for x in state
            if x.norm
        ]
        bits = min(
            max(sizes, default=0) + 8, self.space.bits - _SPARE_BITS
        )  # more would be lost in its error
        count, rest = series_length(Fraction(math.ceil(reach * 64), 64), bits)
        while (k := len(found)) < max(count + order, n):
            start = state[-1 - k] if k < n else self.space.of(0)
            found.append(start.plus(zip(self._negated[::-1], found[::-1], strict=False)))
        terms = [found[order + k] * _over_factorial(k, self.space) for k in range(count)]
        terms[0] = terms[0].widened(rest * max(x.magnitude for x in found[:n]))
        return terms

    def _split(self, time: BoxTaylorModel) -> tuple[int, BoxTaylorModel]:
        time = time.shifted(self.scale)
        steps = max(0, round(time.centre))
        return steps, time - steps

    def at(self, time: BoxTaylorModel | Fraction, order: int = 0) -> BoxTaylorModel:
        """A derivative at a time that may vary over the box; or a sample, by its index."""
        if self.is_sampled:
            assert isinstance(time, Fraction) and time.denominator == 1 and not order
            return self._state(time.numerator)[-1]
        steps, offset = self._split(self.space.of(time))
        series = self._series(steps, order, offset.magnitude)
        return evaluate(series, offset).shifted(self.scale * order)

    def guess_zero(self, time: Fraction, order: int) -> BoxTaylorModel | None:
        """A time that stays near a zero of that derivative, as the zero moves over the box."""
        steps, offset = self._split(self.space.of(time))
        zero = guesses.moving_zero(self._series(steps, order, ONE), offset.centre, 1)
        if zero is None or zero.magnitude > _LONGEST_REACH / 2:
            return None
        return (zero + steps).shifted(-self.scale).polynomial()

    def bound_from(self, time: Fraction) -> BoxTaylorModel:
        """A model of every value from that time on, at the stable points of the box."""
        state = self._state(math.floor(time * Fraction(2) ** self.scale))
        den = [*(-c for c in self._negated), self.space.of(1)]
        if self.is_sampled:  # no square exceeds the sum of them all
            energy = by_routh(bilinear(state, len(state) - 1), bilinear(den, len(state)))
            fourth = (2 * energy.magnitude) ** 2
        else:  # f^2 is at most the integral of 2 |f f'|; then Cauchy and Schwarz
            energy = by_routh(state, den)
            fourth = 4 * energy.magnitude * by_routh(self._times_s(state), den).magnitude
        if energy.error > 8 * (energy.norm - energy.error):
            raise ImpreciseError
        top, bottom = fourth.numerator << 64, fourth.denominator << 64
        root = Fraction(math.isqrt(math.isqrt(top)) + 1, math.isqrt(math.isqrt(bottom)))
        return self.space.of(0).widened(root)


@lru_cache(maxsize=4096)
def series_length(reach: Fraction, bits: int) -> tuple[int, Fraction]:
    """How many terms of the series of exp(reach) to take, and a bound on the others."""
    count, term = 1, reach
    while count < 2 * reach or term * 2**bits > 1:
        count += 1
        term *= reach / count
    return count, 2 * term


@lru_cache(maxsize=1024)
def _over_factorial(k: int, space: Space) -> BoxTaylorModel:
    return space.of(Fraction(1, math.factorial(k)))


def _least_scale(sizes: list[Fraction]) -> int:
    n = len(sizes)
    logarithms = (
        (x.numerator.bit_length() - x.denominator.bit_length()) // (n - k)
        for k, x in enumerate(sizes)
        if x
    )
    scale = max(logarithms, default=0)
    while sum(x * Fraction(2) ** (scale * (k - n)) for k, x in enumerate(sizes)) > 1:
        spend(n)
        scale += 1
    return scale
