"""x(0), x(1), ...: the solution of a linear recurrence, as an exact object."""

from __future__ import annotations

from math import factorial

from flint import arb, fmpq, fmpq_poly, fmpz

from extremal.budget import may_escalate
from extremal.caching import cached_property
from extremal.errors import UndecidedError
from extremal.numbers.complex import Complex
from extremal.numbers.functions import simplified
from extremal.numbers.polynomial import Polynomial, product
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.rational_function import Transform, lowest_terms
from extremal.numbers.real import ONE, ZERO, Exact, ball, deferred, is_zero, sign
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.partial_fractions import RationalModes
from extremal.signals.sampled import poles
from extremal.signals.sampled.interpolant import SampledModes

_Z_MINUS_ONE = Polynomial([-1, 1])
_MOST_TABULATED = 128
_TABULATED_PER_POLE = 32
_TABULATED_BITS = 1 << 11  # about the size of the last tabulated sample
_MOST_EXACT_BITS = 1 << 20  # of a sample that decides a tie
_MOST_SYMBOLIC_STEPS = 200


class LinearSequence:
    """The sequence whose sum of x(k) z^-(k+1) is `transform`, which is strictly proper.

    A pole at 0 adds pulses to the first `start` samples. The rest lie on `interpolant`.
    """

    def __init__(self, transform: Transform) -> None:
        self.transform = transform
        self._numerator, self._denominator = transform.numerator, transform.denominator
        self.start = self._denominator.valuation()
        self.is_rational = None not in (self._numerator.rational, self._denominator.rational)
        order = self._denominator.degree
        early = order - self._numerator.degree
        if self._denominator.rational is not None and self.is_rational:
            # The samples grow by the size of a coefficient once in each `lag` steps.
            lag = order - self._denominator.rational.truncate(order).degree()
            short = lag * _TABULATED_BITS // self._denominator.height_bits()
            early = max(early, min(short, max(_MOST_TABULATED, _TABULATED_PER_POLE * order)))
        self.tabulated = max(self.start, early)  # so many samples come from the recurrence
        self._table, self._table_length = fmpq_poly(), 0
        self._table_tops: list[fmpz] = []

    @staticmethod
    def of_z_transform(x: Transform) -> LinearSequence:
        """The sequence whose sum of x(k) z^-k is `x`."""
        if is_zero(x.numerator[0]):
            return LinearSequence(Transform(x.numerator.times_power(-1), x.denominator, x.poles))
        more = poles.with_multiplicity_changed(x.poles, ZERO, 1)
        return LinearSequence(Transform(x.numerator, x.denominator.times_power(1), more))

    @cached_property
    def source(self) -> RationalModes:
        return RationalModes(self.transform)

    @cached_property
    def modes(self) -> SampledModes:
        return SampledModes(self.source)

    @cached_property
    def interpolant(self) -> ExponentialPolynomial:
        return ExponentialPolynomial.of_modes(self.modes)

    @property
    def pulses(self) -> list[Exact]:
        """By how much the first samples differ from the interpolant."""
        return [c * factorial(k) for k, c in enumerate(self.source.polynomial_part.coefficients)]

    @property
    def is_zero(self) -> bool:
        return self._numerator.degree < 0

    def at(self, k: int) -> Exact:
        if k < self.tabulated:
            return self._early(k)
        signal, time = self.interpolant, arb(k)

        def value(bits: int) -> arb:
            expansion = signal.expansion(bits + signal.guard_bits)
            with working_precision(bits + signal.guard_bits):
                return expansion.value(time)

        return ZERO if signal.is_zero else deferred(value, lambda: self._closed_form(k))

    def sign_at(self, k: int, ceiling: int) -> int:
        """As the sign of `at`, but faster. May raise UndecidedError."""
        if k < self.tabulated and self.is_rational:
            self._tabulate(k)
            top = self._table_tops[k]
            return (top > 0) - (top < 0)
        value = self.at(k)
        if self.is_rational and ball(value, BASE_BITS).contains(0):
            exact = self._by_recurrence(k)  # cheaper than more precision in many modes
            value = value if exact is None else exact
        return sign(value, ceiling)

    def _early(self, k: int) -> Exact:
        if not self.is_rational:
            return self.source.derivative_at_zero(k)
        self._tabulate(k)
        return self._table[self._table_length - 1 - k]

    def _tabulate(self, k: int) -> None:
        """Long division runs the recurrence: the quotient's coefficients are the samples."""
        if k >= self._table_length:
            length = min(self.tabulated, max(32, 2 * k))
            quotient = (self._numerator.times_power(length) // self._denominator).rational
            assert quotient is not None
            tops = quotient.numer().coeffs()
            self._table_tops = [fmpz(0)] * (length - len(tops)) + tops[::-1]
            self._table, self._table_length = quotient, length

    def _by_recurrence(self, k: int) -> Exact | None:
        """x(k) in terms of the coefficients, if that is not too long."""
        order = self._denominator.degree
        if k < self.tabulated:
            return self._early(k)
        if not self.is_rational:
            is_short = k <= _MOST_SYMBOLIC_STEPS
            return self.source.derivative_at_zero(k) if is_short else None
        size = k * self._denominator.height_bits()
        if size > _MOST_EXACT_BITS or not may_escalate(order * (5 + size / 64)):
            return None
        # Multiplying the transform by z, and dropping its polynomial part, shifts the sequence.
        shifted = self._numerator * poles.power_of_z(k, self._denominator)
        return divmod(shifted, self._denominator)[1][order - 1]

    def _closed_form(self, k: int) -> Exact | None:
        """x(k) in a form that can decide a tie."""
        if (value := self._by_recurrence(k)) is not None:
            return value
        if self.subsequences:
            steps, index = divmod(k - self.start, len(self.subsequences))
            return self.subsequences[index].at(steps)
        for pole in self.modes.poles:
            weights = self.modes.exact_weights(pole)
            if not sum((w * k**j for j, w in enumerate(weights)), Complex(ZERO)).is_zero():
                return None
        return self.modes.polynomial_part(fmpq(k))

    @cached_property
    def difference(self) -> LinearSequence:
        """x(k + 1) - x(k)."""
        top, bottom, kept = self._numerator, self._denominator, self.transform.poles
        if self.modes.polynomial_part.degree < 0:
            top = top * _Z_MINUS_ONE
        else:
            bottom, kept = bottom // _Z_MINUS_ONE, poles.with_multiplicity_changed(kept, ONE, -1)
        return LinearSequence(Transform(_proper_part(top, bottom), bottom, kept))

    def minus(self, level: Exact) -> LinearSequence:
        if is_zero(level):
            return self
        top, bottom, kept = self._numerator, self._denominator, self.transform.poles
        trend = self.modes.polynomial_part
        if trend.degree < 0:
            top, more = top * _Z_MINUS_ONE, poles.with_multiplicity_changed(kept, ONE, 1)
            return LinearSequence(
                Transform(top - bottom.scaled(level), bottom * _Z_MINUS_ONE, more)
            )
        rest = bottom // _Z_MINUS_ONE
        top -= rest.scaled(level)
        if trend.degree > 0 or not is_zero(trend[0] - level):
            return LinearSequence(Transform(top, bottom, kept))
        fewer = poles.with_multiplicity_changed(kept, ONE, -1)
        return LinearSequence(Transform(top // _Z_MINUS_ONE, rest, fewer))

    @cached_property
    def subsequences(self) -> list[LinearSequence]:
        """x(start + i + q m) for each i < q, where a period q is of use and can be had.

        Poles whose q-th powers are equal become one there, and may cancel.
        """
        period, roots = poles.guess_period(self.source.poles), self.source.poles
        size = period * self._denominator.height_bits()
        if period == 1 or not may_escalate(self._denominator.degree**2 * period, size):
            return []
        try:
            factors = {pole.root.factor: pole for pole in roots}.values()
            powers = [(poles.polynomial_of_powers(p.root, period), p.multiplicity) for p in factors]
            if any(power is None for power, _ in powers):
                return []
            bottom = product(power**count for power, count in powers if power is not None)
            return [self._every(period, self.start + i, bottom) for i in range(period)]
        except UndecidedError:
            return []

    def _every(self, period: int, first: int, bottom: Polynomial) -> LinearSequence:
        samples = []
        for m in range(bottom.degree):
            if (sample := self._by_recurrence(first + period * m)) is None:
                raise UndecidedError("the samples are too long")
            samples.append(sample)
        top = (bottom * Polynomial(samples[::-1])).times_power(-bottom.degree)
        return LinearSequence(lowest_terms(top, bottom))


def running_sum(pulses: Transform) -> tuple[Exact, LinearSequence]:
    """c and e, with c + e(k) = h(0) + ... + h(k), where `pulses` is the sum of h(k) z^-k.

    Unless 1 is a pole of `pulses`, e has no constant term.
    """
    top, bottom, kept = pulses.numerator, pulses.denominator, pulses.poles
    constant: Exact
    if is_zero(at_one := bottom(ONE)):
        more = poles.with_multiplicity_changed(kept, ONE, 1)
        constant, rest = ZERO, Transform(top, bottom * _Z_MINUS_ONE, more)
    else:
        constant = simplified(top(ONE) / at_one)
        rest = Transform((top - bottom.scaled(constant)) // _Z_MINUS_ONE, bottom, kept)
    sequence = LinearSequence(rest)
    # So written, a delay's samples are plain zeros even if the coefficients are irrational.
    sequence.difference = LinearSequence(Transform(_proper_part(top, bottom), bottom, kept))
    return constant, sequence


def _proper_part(top: Polynomial, bottom: Polynomial) -> Polynomial:
    return top if top.degree < bottom.degree else divmod(top, bottom)[1]
