"""One term of an exponential polynomial, in balls."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, repeat
from operator import mul
from typing import Any, NamedTuple

from flint import acb, arb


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

    __slots__ = ("oscillates", "rate", "weights")

    def __init__(self, rate: Any, weights: Sequence[Any]) -> None:
        self.rate = rate
        self.weights = weights
        self.oscillates = isinstance(rate, acb)

    def monomials(self) -> list[Monomial]:
        decay, oscillates = self.rate.real, self.oscillates
        return [
            Monomial(w.abs_upper() if oscillates else w, oscillates, power, decay)
            for power, w in enumerate(self.weights)
            if not w.is_zero()
        ]


def derivative_rows(terms: Sequence[Term], order: int) -> list[list[Any]]:
    """For each t^j e^(rate t) in turn, its weights in the derivatives from 0 to `order`."""
    rows: list[list[Any]] = []
    for term in terms:
        rate, weights, first = term.rate, term.weights, len(rows)
        rows.append([*accumulate(repeat(rate, order), mul, initial=weights[-1])])
        for power in range(len(weights) - 1, 0, -1):  # the derivative of t^j adds to t^(j - 1)
            row = [weights[power - 1]]
            for above in rows[first][:order]:
                row.append(row[-1] * rate + above * power)
            rows.insert(first, row)
    return rows


def differentiated(rate: Any, weights: Sequence[Any], count: int) -> list[Any]:
    """The weights of a term's derivative of that order, for balls and exact numbers alike.

    By Leibniz's rule D^c (p e^(rt)) is e^(rt) times the sum over j of C(c, j) r^(c - j) p^(j).
    The sum ends with the degree of p, so a negative c gives an antiderivative. r is not zero.
    """
    factor = rate if count == 1 else rate**count
    if len(weights) == 1:
        return [weights[0] * factor]
    result, binomial = [w * factor for w in weights], 1
    for j in range(1, len(weights) if count < 0 else min(len(weights), count + 1)):
        binomial = binomial * (count - j + 1) // j
        factor = rate ** (count - j) * binomial
        weights = [w * k for k, w in enumerate(weights) if k]
        for k, w in enumerate(weights):
            result[k] = result[k] + w * factor
    return result
