"""A sequence with a rational z-transform, as exponential polynomials on residue classes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache, cached_property

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.ball import Ball
from extremal.checker.arithmetic.elementary import argument, integer_power, lazy, log_modulus
from extremal.checker.arithmetic.field import Generator, Number
from extremal.checker.arithmetic.functions import imaginary_part, is_zero, pi, unit
from extremal.checker.arithmetic.lazy import Lazy, NoExactFormError, guess_rational, total
from extremal.checker.arithmetic.polynomials import ONE, ZERO
from extremal.checker.arithmetic.roots import ORIGIN, IsolatedRoot
from extremal.checker.signals.exponential_polynomial import ExponentialSum, ModalTerm
from extremal.checker.signals.rational_function import LaplaceTransform
from extremal.checker.workspace import ROUGH_BITS, ImpreciseError, spend

_MAX_STRIDE = 120
_LATE = 10_000  # from this sample on, the recurrence is too dear

# Poles with one ratio: each with its multiplicity, and the side of the real axis that it takes.
_Members = list[tuple[IsolatedRoot, int, int]]


def stability(poles: list[tuple[IsolatedRoot, int]]) -> str:
    sides = [((p.value * p.value.conjugate()).real.compare(ONE), count) for p, count in poles]
    if any(side > 0 or (side == 0 and count > 1) for side, count in sides):
        return "unstable"
    return "marginal" if any(side == 0 for side, _ in sides) else "stable"


class Sequence:
    """x(0), x(1), ... where `transform` is the sum of x(k) z^(-k-1).

    Poles at 0 affect only the first `head` samples. After them x(head + r + stride * m) is
    classes[r] at t = m. Any stride is right. A good one turns the poles that matter and whose
    angles are fractions of a turn into positive numbers, and joins those of equal modulus.
    """

    def __init__(self, transform: LaplaceTransform) -> None:
        self.transform = transform
        self.head = sum(count for pole, count in transform.poles if pole is ORIGIN)
        self._poles = [pair for pair in transform.poles if pair[0] is not ORIGIN]
        self.ratios: dict[IsolatedRoot, Lazy] = {}  # e^root for each mode of the classes
        self._exact: list[Number] = []
        self._anchors: dict[int, dict[IsolatedRoot, Number]] = {}
        self.sample = cache(self._sample)

    def index(self, r: int, m: int) -> int:
        return self.head + r + self.stride * m

    def exact_sample(self, k: int) -> Number:
        """From the recurrence, which is the expansion of the transform at infinity."""
        if k >= len(self._exact):
            num, den = self.transform.num, self.transform.den
            spend(k * len(den) * (1 + k // 64))
            top = [ZERO] * (len(den) - 1 - len(num)) + num[::-1] + [ZERO] * (k + 1)
            self._exact = poly.series_quotient(top[: k + 1], den[::-1])
        return self._exact[k]

    def _sample(self, k: int) -> Lazy:
        if k < self.head:
            return self._early[k]
        m, r = divmod(k - self.head, self.stride)
        constant, rest = self.classes[r].constant, self.classes[r].nonconstant_part
        if not rest.modes:
            return Lazy.of(constant)
        spend(10 * len(rest.modes))
        return Lazy(
            cache(lambda bits: rest.at(Ball.of(m, bits + m.bit_length()))),
            cache(lambda: self.exact_sample(k) - constant if k < _LATE else self._late(rest, m)),
            constant,
        )

    def _late(self, f: ExponentialSum, m: int) -> Number:
        """Neighbouring samples share one variable for the high power of each ratio."""
        if not all(mode.root.is_real for mode in f.modes):
            raise NoExactFormError
        anchor = next((k for k in self._anchors if abs(k - m) < _MAX_STRIDE), m)
        powers, value = self._anchors.setdefault(anchor, {}), Lazy()
        for mode in f.modes:
            ratio = self.ratios[mode.root]
            if mode.root not in powers:
                powers[mode.root] = Generator(None, integer_power(ratio, anchor).real.ball).number()
            size = poly.value(mode.coefficients, Lazy.of(m)) * integer_power(ratio, m - anchor)
            value += size * powers[mode.root]
        return value.exact()

    @cached_property
    def _early(self) -> list[Lazy]:
        num, den = ([lazy(c) for c in p] for p in (self.transform.num, self.transform.den))
        top = [Lazy()] * (len(den) - 1 - len(num)) + num[::-1]
        return poly.series_quotient(top[: self.head], den[::-1])

    @cached_property
    def stride(self) -> int:
        sizes = [abs(pole.value.accurate(ROUGH_BITS)).fraction() for pole, _ in self._poles]
        stride, large = 1, max((size for size in sizes if size < 1 - 1e-30), default=ONE)
        for (pole, _), size in zip(self._poles, sizes, strict=True):
            with suppress(ImpreciseError):
                if size * 100 > large * 99:
                    turns = argument(pole.value) / Lazy.of(pi() * 2)
                    parts = (guess_rational(turns.ball(2 * ROUGH_BITS)) or ONE).denominator
                    if math.lcm(stride, parts) <= _MAX_STRIDE:
                        stride = math.lcm(stride, parts)
        return stride

    @cached_property
    def classes(self) -> list[ExponentialSum]:
        groups: list[tuple[Lazy, _Members]] = []
        for pole, count in self._poles:
            ratio = integer_power(pole.value, self.stride)
            side = 0 if pole.is_real else imaginary_part(ratio).sign()
            ratio = ratio.conjugate() if side < 0 else ratio
            members = next((group for other, group in groups if is_zero(other - ratio)), None)
            if members is None:
                groups.append((ratio, members := []))
            members.append((pole, count, side))
        rates = [_rate(ratio, is_real=not members[0][2]) for ratio, members in groups]
        self.ratios.update(zip(rates, (ratio for ratio, _ in groups), strict=True))
        joined = {rate: members for rate, (_, members) in zip(rates, groups, strict=True)}
        return [self._class(joined, self.head + r) for r in range(self.stride)]

    def _class(self, joined: dict[IsolatedRoot, _Members], first: int) -> ExponentialSum:
        modes = {rate: self._coefficients(rate, poles, first) for rate, poles in joined.items()}
        largest = max(joined, key=lambda rate: len(joined[rate]), default=None)
        if largest and largest.is_real and len(joined[largest]) > 1:
            # The first sample gives its exact form, without a field that holds all those poles.
            others = total(
                c[0].real * (1 if rate.is_real else 2)
                for rate, c in modes.items()
                if rate is not largest
            )
            modes[largest][0] = Lazy.cached(
                modes[largest][0].ball, lambda: self.exact_sample(first) - others.exact()
            )
        for coefficients in modes.values():
            while coefficients and is_zero(coefficients[-1]):
                coefficients.pop()
        return ExponentialSum(ModalTerm(rate, tuple(c)) for rate, c in modes.items())

    def _coefficients(self, rate: IsolatedRoot, members: _Members, first: int) -> list[Lazy]:
        """The poles whose powers p^stride are equal, for the samples first + stride * m."""
        terms: list[list[Lazy]] = [[] for _ in range(max(count for _, count, _ in members))]
        for pole, count, side in members:
            for power, c in self.terms(pole, count, first, self.stride):
                if side:
                    terms[power].append(c if side > 0 else c.conjugate())
                else:  # the pole and its conjugate have one ratio; a ModalTerm may double its term
                    share = Fraction(1 if pole.is_real else 2, 1 if rate.is_real else 2)
                    terms[power].append(c.real * share)
        return [total(parts) for parts in terms]

    def terms(
        self, pole: IsolatedRoot, count: int, first: int, stride: int
    ) -> Iterator[tuple[int, Lazy]]:
        """r / (z - p)^(j+1) gives r C(k, j) p^(k-j), by powers of m in k = first + stride m."""
        binomial = [ONE]
        for j, residue in enumerate(self.transform.residues(pole, count)):
            size = residue * integer_power(pole.value, first - j)
            yield from ((power, size * c) for power, c in enumerate(binomial))
            factor = [Fraction(first - j, j + 1), Fraction(stride, j + 1)]
            binomial = poly.multiply(binomial, factor)


def _rate(ratio: Lazy, is_real: bool) -> IsolatedRoot:
    """The logarithm of a ratio that is real or in the upper half-plane."""
    if is_real and ratio.real.sign() > 0:
        return IsolatedRoot(log_modulus(ratio), True) if ratio.real.compare(ONE) else ORIGIN
    angle = Lazy.of(pi()) if is_real else argument(ratio)
    value = log_modulus(ratio) + angle * Lazy.deferred(unit())
    return IsolatedRoot(Lazy.cached(value.ball, value.exact), False)
