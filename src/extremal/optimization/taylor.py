"""Taylor models: a polynomial in a box's own coordinates, and a bound on what it leaves out."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement

from flint import arb, fmpq_mpoly

from extremal.optimization.box import Box
from extremal.optimization.rational import Ratio

DEGREE = 3
ZERO = arb(0)


def total(terms: Iterable[arb]) -> arb:
    return sum(terms, ZERO)


def size(terms: Iterable[arb]) -> arb:
    """The sum of the absolute values."""
    return sum(map(abs, terms), ZERO)


class Monomials:
    """The monomials of some variables up to DEGREE, by ascending degree."""

    def __init__(self, count: int) -> None:
        self.count = count
        self.factors = [
            factors
            for degree in range(DEGREE + 1)
            for factors in combinations_with_replacement(range(count), degree)
        ]
        exponents = [tuple(map(factors.count, range(count))) for factors in self.factors]
        self.index = {powers: k for k, powers in enumerate(exponents)}
        self.degrees = [len(factors) for factors in self.factors]
        starts = [sum(d < degree for d in self.degrees) for degree in range(DEGREE + 2)]
        self.of_degree = [slice(starts[d], starts[d + 1]) for d in range(DEGREE + 1)]
        # For each monomial, its splittings into a factor other than 1 and the rest.
        self.splittings = [
            [
                (k, self.index[rest])
                for k, part in enumerate(exponents)
                if k and (rest := tuple(map(int.__sub__, whole, part))) in self.index
            ]
            for whole in exponents
        ]


monomials = cache(Monomials)


@dataclass(slots=True)
class Taylor:
    """The function is within `remainder` of the sum of `terms` times the monomials.

    `spread` guesses how much each parameter moves it, to choose where to cut a box.
    """

    terms: list[arb]
    remainder: arb
    spread: list[arb]

    def magnitude(self) -> arb:
        return size(self.terms) + self.remainder

    def with_exact_terms(self) -> Taylor:
        slack = total(term.rad() for term in self.terms)
        return Taylor([term.mid() for term in self.terms], self.remainder + slack, self.spread)


class TooWideError(ArithmeticError):
    """No bound can be had on this box. `weights` says which parameters to blame."""

    def __init__(self, weights: list[float]) -> None:
        self.weights = weights


def of_polynomial(polynomial: fmpq_mpoly, box: Box) -> Taylor:
    table = monomials(count := len(box.spans))
    model = Taylor([ZERO] * len(table.factors), ZERO, [ZERO] * count)
    for exponents, exact in box.centred(polynomial).terms():
        powers, coefficient = tuple(map(int, exponents[1 : count + 1])), arb(exact)
        if powers in table.index and not any(exponents[count + 1 :]):
            model.terms[table.index[powers]] = coefficient
        else:
            model.remainder += abs(coefficient)
        for variable, power in enumerate(powers):
            if power:
                model.spread[variable] += abs(coefficient) * power
    return model


def of_ratio(ratio: Ratio, box: Box) -> Taylor:
    top = of_polynomial(ratio.top, box)
    if ratio.bottom.is_one():
        return top
    table, bottom = monomials(len(box.spans)), of_polynomial(ratio.bottom, box)
    least = abs(bottom.terms[0]) - size(bottom.terms[1:]) - bottom.remainder
    if not least > 0:
        raise TooWideError([float(x / bottom.magnitude()) for x in bottom.spread])
    terms: list[arb] = []
    for own, splittings in zip(top.terms, table.splittings, strict=True):
        terms.append(
            (own - total(bottom.terms[i] * terms[j] for i, j in splittings)) / bottom.terms[0]
        )
    # top - bottom * terms is what the remainders and the products beyond DEGREE leave.
    sizes = [size(terms[part]) for part in table.of_degree]
    residual = top.remainder + bottom.remainder * total(sizes)
    for degree in range(1, DEGREE + 1):
        residual += size(bottom.terms[table.of_degree[degree]]) * total(
            sizes[DEGREE + 1 - degree :]
        )
    remainder = residual / least
    spread = [remainder * DEGREE * x / total(bottom.spread).max(least) for x in bottom.spread]
    for factors, term in zip(table.factors, terms, strict=True):
        for variable in factors:
            spread[variable] += abs(term)
    return Taylor(terms, remainder, spread)
