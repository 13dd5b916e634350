"""One term of an exponential polynomial, in balls."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import acb, acb_poly, arb, arb_poly


class Monomial(NamedTuple):
    """size t^power e^(decay t), times a factor in [-1, 1] if it oscillates."""

    size: arb
    oscillates: bool
    power: int
    decay: arb


class Term:
    """The real part of (w0 + w1 t + ...) e^(rate t). A conjugate pair is one term.

    `rate` and the weights are all arb for a real root, and all acb for a pair.
    """

    __slots__ = ("oscillates", "polynomial", "rate", "weights")

    def __init__(self, rate: Any, weights: Sequence[Any]) -> None:
        self.rate = rate
        self.weights = weights
        self.oscillates = isinstance(rate, acb)
        self.polynomial: Any = None
        if len(weights) > 1:
            self.polynomial = (acb_poly if self.oscillates else arb_poly)(list(weights))

    def derivative(self, count: int = 1) -> Term:
        if self.polynomial is None and count == 1:
            return Term(self.rate, [self.weights[0] * self.rate])
        return Term(self.rate, differentiated(self.rate, self.weights, count))

    def monomials(self) -> list[Monomial]:
        decay, oscillates = self.rate.real, self.oscillates
        return [
            Monomial(w.abs_upper() if oscillates else w, oscillates, power, decay)
            for power, w in enumerate(self.weights)
            if not w.is_zero()
        ]

    def taylor_rows(self, length: int) -> list[list[Any]]:
        """rows[j][k] is the weight of t^j e^(rate t) in the k-th derivative over k!."""
        rate, weights = self.rate, self.weights
        c = weights[-1]
        rows = [[c, *[c := c * rate / k for k in range(1, length)]]]
        for power in range(len(weights) - 1, 0, -1):
            c, above = weights[power - 1], rows[0]
            row = [c, *[c := (c * rate + above[k - 1] * power) / k for k in range(1, length)]]
            rows.insert(0, row)
        return rows


def differentiated(rate: Any, weights: Sequence[Any], count: int) -> list[Any]:
    """The weights of a term's derivative of that order, for balls and exact numbers alike.

    By Leibniz's rule D^c (p e^(rt)) is e^(rt) times the sum over j of C(c, j) r^(c - j) p^(j).
    The sum ends with the degree of p, so a negative c gives an antiderivative. r is not zero.
    """
    factor = rate if count == 1 else rate**count
    result, binomial = [w * factor for w in weights], 1
    for j in range(1, len(weights) if count < 0 else min(len(weights), count + 1)):
        binomial = binomial * (count - j + 1) // j
        factor, weights = (
            rate ** (count - j) * binomial,
            [w * k for k, w in enumerate(weights) if k],
        )
        for k, w in enumerate(weights):
            result[k] = result[k] + w * factor
    return result
