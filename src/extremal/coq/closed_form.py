"""x(t) in closed form over the rationals, when its poles come from factors of degree 1 or 2.

The roots of a quadratic factor are centre ± sqrt(square). Their terms are spanned by
t^k e^(centre t) C(t) and t^k e^(centre t) S(t), where C' = square S, S' = C, C(0) = 1, S(0) = 0.
In that basis differentiation is rational, whether C is a cosine or a hyperbolic cosine.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import prod

from flint import arb, fmpq, fmpq_mat, fmpq_poly, fmpz

_SMALL_SQUARES = [k * k for k in range(2, 200)]


@dataclass(frozen=True, slots=True)
class Surd:
    """rational + factor sqrt(radicand)."""

    rational: fmpq
    factor: fmpq = fmpq(0)  # noqa: RUF009 (an fmpq is immutable)
    radicand: int = 1

    @staticmethod
    def root_of(square: fmpq) -> Surd:
        factor, radicand = fmpq(1, square.q), square.p * square.q
        for small in _SMALL_SQUARES:
            while radicand % small == 0:
                factor, radicand = factor * fmpz(small).isqrt(), radicand // small
        if radicand.isqrt() ** 2 == radicand:
            return Surd(factor * radicand.isqrt())
        return Surd(fmpq(0), factor, int(radicand))

    def times(self, scale: fmpq | int, plus: fmpq | int = 0) -> Surd:
        return Surd(self.rational * scale + plus, self.factor * scale, self.radicand)

    def ball(self) -> arb:
        return self.rational + self.factor * arb(self.radicand).sqrt()


@dataclass(frozen=True, slots=True)
class Term:
    """(weight cos(frequency t) + sine sin(frequency t)) t^power e^(rate t), or without the wave."""

    power: int
    rate: Surd
    weight: Surd
    sine: Surd | None = None
    frequency: Surd | None = None

    def amplitude(self) -> arb:
        weight, sine = self.weight.ball(), self.sine.ball() if self.sine else arb(0)
        return (weight * weight + sine * sine).nonnegative_part().sqrt()

    def envelope(self, t: arb) -> arb:
        return self.amplitude() * self._decay(t)

    def value(self, t: arb) -> arb:
        weight = self.weight.ball()
        if self.sine and self.frequency:
            sine, cosine = (self.frequency.ball() * t).sin_cos()
            weight = weight * cosine + self.sine.ball() * sine
        return weight * self._decay(t)

    def _decay(self, t: arb) -> arb:
        return prod([t] * self.power, start=(self.rate.ball() * t).exp())


@dataclass(frozen=True, slots=True)
class _Mode:
    """The terms of one factor: the coefficients of t^k C and t^k S. A linear one has square 0."""

    centre: fmpq
    square: fmpq
    even: tuple[fmpq, ...]
    odd: tuple[fmpq, ...]

    def derivative(self) -> _Mode:
        even, odd = fmpq_poly(list(self.even)), fmpq_poly(list(self.odd))
        new_even = even.derivative() + even * self.centre + odd
        new_odd = odd.derivative() + odd * self.centre + even * self.square
        powers = range(len(self.even))
        return replace(
            self, even=tuple(new_even[k] for k in powers), odd=tuple(new_odd[k] for k in powers)
        )

    def basis(self) -> list[_Mode]:
        powers = range(len(self.even))
        units = [tuple(fmpq(int(k == j)) for k in powers) for j in powers]
        odd = [replace(self, odd=unit) for unit in units if self.square != 0]
        return [replace(self, even=unit) for unit in units] + odd

    def initial_values(self, count: int) -> list[fmpq]:
        mode, values = self, []
        for _ in range(count):
            values.append(mode.even[0])
            mode = mode.derivative()
        return values

    def terms(self) -> list[Term]:
        found = []
        for power, (even, odd) in enumerate(zip(self.even, self.odd, strict=True)):
            if even == 0 == odd:
                continue
            if self.square == 0:
                found.append(Term(power, Surd(self.centre), Surd(even)))
                continue
            root = Surd.root_of(abs(self.square))
            over_root = root.times(odd / abs(self.square))
            if self.square < 0:
                found.append(Term(power, Surd(self.centre), Surd(even), over_root, root))
                continue
            for side in (1, -1):
                weight = over_root.times(fmpq(side, 2), even / 2)
                found.append(Term(power, root.times(side, self.centre), weight))
        return found


def derivatives_of(
    factors: Sequence[tuple[fmpq_poly, int]], initial: Sequence[fmpq]
) -> list[list[Term]]:
    """The terms of x, x', ..., x^(n), for the n initial values.

    `factors` are monic, irreducible and of degree 1 or 2, with multiplicities, and x is
    annihilated by their product.
    """
    blanks = []
    for factor, count in factors:
        centre = -factor[factor.degree() - 1] / factor.degree()
        square = centre**2 - factor[0] if factor.degree() == 2 else fmpq(0)
        blanks.append(_Mode(centre, square, (fmpq(0),) * count, (fmpq(0),) * count))
    modes = _fitted(sorted(blanks, key=lambda mode: -mode.centre), initial)
    listed = []
    for _ in range(len(initial) + 1):
        listed.append([term for mode in modes for term in mode.terms()])
        modes = [mode.derivative() for mode in modes]
    return listed


def _fitted(blanks: Sequence[_Mode], initial: Sequence[fmpq]) -> list[_Mode]:
    if not blanks:
        return []
    order = sum(len(blank.basis()) for blank in blanks)
    columns = [unit.initial_values(order) for blank in blanks for unit in blank.basis()]
    weights = iter(
        fmpq_mat(columns).transpose().solve(fmpq_mat(order, 1, initial[:order])).entries()
    )
    modes = []
    for blank in blanks:
        even = tuple(next(weights) for _ in blank.even)
        odd = tuple(next(weights) for _ in blank.odd) if blank.square != 0 else blank.odd
        modes.append(replace(blank, even=even, odd=odd))
    return modes
