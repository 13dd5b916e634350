"""Taylor models: a polynomial in a box's own coordinates, and a bound on what it leaves out."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement, product

from flint import arb, fmpq_mpoly

from extremal.optimization.models.box import Box
from extremal.optimization.models.rational import Ratio

DEGREE = 3  # the least that is used
ZERO = arb(0)  # a term that is this very object is skipped


def total(terms: Iterable[arb]) -> arb:
    return sum(terms, ZERO)


def size(terms: Iterable[arb]) -> arb:
    """The sum of the absolute values."""
    return sum([abs(term) for term in terms if term is not ZERO], ZERO)


class Monomials:
    """The monomials of `count` variables up to a degree, by ascending degree."""

    def __init__(self, count: int, degree: int = DEGREE) -> None:
        self.count, self.degree = count, degree
        self.factors = [
            factors
            for length in range(degree + 1)
            for factors in combinations_with_replacement(range(count), length)
        ]
        exponents = [tuple(map(factors.count, range(count))) for factors in self.factors]
        self.index = {powers: k for k, powers in enumerate(exponents)}
        self.degrees = [len(factors) for factors in self.factors]
        starts = [sum(d < length for d in self.degrees) for length in range(degree + 2)]
        self.of_degree = [slice(starts[d], starts[d + 1]) for d in range(degree + 1)]
        # For each monomial, its quotient by each of its divisors.
        self.quotients = [
            {
                self.index[part]: self.index[tuple(map(int.__sub__, whole, part))]
                for part in product(*(range(power + 1) for power in whole))
            }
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
        slack = total([term.rad() for term in self.terms if term is not ZERO])
        terms = [term if term is ZERO else term.mid() for term in self.terms]
        return Taylor(terms, self.remainder + slack, self.spread)


class TooWideError(ArithmeticError):
    """No bound can be had on this box. `weights` says which parameters to blame."""

    def __init__(self, weights: list[float]) -> None:
        self.weights = weights


def of_polynomial(polynomial: fmpq_mpoly, box: Box, degree: int = DEGREE) -> Taylor:
    table = monomials(count := len(box.spans), degree)
    centred, error = box.centred(polynomial)
    model = Taylor([ZERO] * len(table.factors), arb(error), [ZERO] * count)
    for exponents, exact in centred.terms():
        powers, coefficient = tuple(map(int, exponents[1 : count + 1])), arb(exact)
        if powers in table.index:
            model.terms[table.index[powers]] = coefficient
        else:
            model.remainder += abs(coefficient)
        for variable, power in enumerate(powers):
            if power:
                model.spread[variable] += abs(coefficient) * power
    return model


def of_ratio(ratio: Ratio, box: Box, degree: int = DEGREE) -> Taylor:
    top = of_polynomial(ratio.top, box, degree)
    if ratio.bottom.is_one():
        return top
    table, bottom = monomials(len(box.spans), degree), of_polynomial(ratio.bottom, box, degree)
    least = abs(bottom.terms[0]) - size(bottom.terms[1:]) - bottom.remainder
    if not least > 0:
        raise TooWideError([float(x / bottom.magnitude()) for x in bottom.spread])
    changes = [(k, term) for k, term in enumerate(bottom.terms) if k and term is not ZERO]
    terms: list[arb] = []
    for own, quotients in zip(top.terms, table.quotients, strict=True):
        for k, change in changes:
            if k in quotients and (earlier := terms[quotients[k]]) is not ZERO:
                own = own - change * earlier
        terms.append(own if own is ZERO else own / bottom.terms[0])
    # top - bottom * terms is what the remainders and the products beyond the degree leave.
    sizes = [size(terms[part]) for part in table.of_degree]
    residual = top.remainder + bottom.remainder * total(sizes)
    for d in range(1, degree + 1):
        residual += size(bottom.terms[table.of_degree[d]]) * total(sizes[degree + 1 - d :])
    remainder = residual / least
    spread = [remainder * degree * x / total(bottom.spread).max(least) for x in bottom.spread]
    for factors, term in zip(table.factors, terms, strict=True):
        for variable in () if term is ZERO else factors:
            spread[variable] += abs(term)
    return Taylor(terms, remainder, spread)
