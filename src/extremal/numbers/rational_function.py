"""A rational function of s in lowest terms, with its poles."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from extremal.numbers.polynomial import Polynomial
from extremal.numbers.real import is_zero
from extremal.numbers.roots import Root, roots_of


@dataclass(frozen=True, slots=True)
class Pole:
    """A real root or a conjugate pair, with its multiplicity."""

    root: Root
    multiplicity: int


@dataclass(frozen=True, slots=True)
class Transform:
    """numerator/denominator, coprime, the denominator monic. `cancelled` is what was taken out."""

    numerator: Polynomial
    denominator: Polynomial
    poles: tuple[Pole, ...]
    cancelled: tuple[Pole, ...] = ()

    def over_s(self) -> Transform:
        """The transform of the integral, in lowest terms again. `poles` need not list 0."""
        if is_zero(self.numerator[0]):
            return Transform(self.numerator.times_power(-1), self.denominator, self.poles)
        return Transform(self.numerator, self.denominator.times_power(1), self.poles)


def lowest_terms(
    numerator: Polynomial,
    denominator: Polynomial,
    known: Sequence[Pole] | None = None,
    factors: Sequence[tuple[Polynomial, int]] | None = None,
) -> Transform:
    """Cancel exactly. `known` are the denominator's poles, if it came from `polynomial_of`.

    `factors` are its `factors()`, if they are at hand.
    """
    numerator, denominator = numerator.scaled(1 / denominator.leading), denominator.monic()
    if known is None:
        pending = denominator.factors() if factors is None else factors
    else:
        pending = [(pole.root.factor, pole.multiplicity) for pole in known]
    roots = {pole.root.factor: [pole.root] for pole in known or ()}
    kept: list[tuple[Polynomial, int]] = []
    cancelled: list[tuple[Polynomial, int]] = []
    work = [(factor, count, 0) for factor, count in pending]
    while work:
        factor, count, removed = work.pop()
        common = numerator.gcd(factor) if count else Polynomial([1])
        if common.degree > 0:
            numerator, denominator = numerator // common, denominator // common
            if common.degree < factor.degree:
                work.append((factor // common, count, removed))
                factor = common
            work.append((factor, count - 1, removed + 1))
        else:
            kept.append((factor, count))
            cancelled.append((factor, removed))

    def poles(factors: list[tuple[Polynomial, int]]) -> tuple[Pole, ...]:
        for factor, count in factors:
            if count and factor not in roots:
                roots[factor] = roots_of(factor)
        return tuple(Pole(root, count) for f, count in factors if count for root in roots[f])

    return Transform(numerator, denominator, poles(kept), poles(cancelled))
