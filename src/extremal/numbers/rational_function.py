"""A rational function of s in lowest terms, with its poles.

See proofs/engine.md, Theorem 11.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from extremal.numbers.polynomial import Polynomial
from extremal.numbers.real import ONE, is_zero
from extremal.numbers.roots import ExactRoot, roots_of


@dataclass(frozen=True, slots=True)
class Pole:
    """A real root or a conjugate pair, with its multiplicity."""

    root: ExactRoot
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
    if (leading := denominator.leading) != ONE:
        numerator, denominator = numerator.scaled(1 / leading), denominator.monic()
    roots: dict[Polynomial, list[ExactRoot]] = {}
    if known is not None:
        factors = [(pole.root.factor, pole.multiplicity) for pole in known]
        roots = {pole.root.factor: [pole.root] for pole in known}
    elif factors is None:
        factors = denominator.factors()
    kept: list[Pole] = []
    cancelled: list[Pole] = []
    work = [(factor, count, 0) for factor, count in factors]
    while work:
        factor, count, removed = work.pop()
        if count and numerator.degree and (common := numerator.gcd(factor)).degree > 0:
            numerator, denominator = numerator // common, denominator // common
            if common.degree < factor.degree:
                work.append((factor // common, count, removed))
                factor = common
            work.append((factor, count - 1, removed + 1))
            continue
        for root in roots.get(factor) or roots_of(factor):
            if count:
                kept.append(Pole(root, count))
            if removed:
                cancelled.append(Pole(root, removed))
    return Transform(numerator, denominator, tuple(kept), tuple(cancelled))
