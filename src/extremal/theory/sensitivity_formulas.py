"""Exact first and second derivatives of an extremum's time and value, the initial values fixed.

Let m_k be the coefficient of s^k in the monic M. Differentiating M(D) x = 0 shows that dx/dm_k
starts at rest and is driven by -x^(k), so its transform is N_k/M^2 with N_k = -(s^k L mod M).
Once more, d2x/dm_j dm_k has the transform -(s^j N_k + s^k N_j)/M^3. Nothing divides by a
difference of roots, so roots may repeat. Derivatives in the roots follow by the chain rule.
"""

from collections.abc import Callable, Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple, TypeAlias

from extremal.numbers.polynomial import Polynomial
from extremal.numbers.rational_function import Pole, Transform
from extremal.numbers.real import ZERO, Exact, is_zero
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.theory.scalars import padded_dot

ValueOf: TypeAlias = Callable[[ExponentialPolynomial], Exact]  # a signal's value at the extremum


class Jet(NamedTuple):
    gradient: list[Exact]
    hessian: list[list[Exact]]


class RootCoordinate(NamedTuple):
    """One real coordinate of the roots. It moves M's `factor` number `place` at that `rate`."""

    name: str
    value: Exact
    place: int
    factor: Polynomial
    rate: Polynomial


def _symmetric(size: int, entry: Callable[[int, int], Exact]) -> list[list[Exact]]:
    rows: list[list[Exact]] = [[ZERO] * size for _ in range(size)]
    for i, j in combinations_with_replacement(range(size), 2):
        rows[i][j] = rows[j][i] = entry(i, j)
    return rows


class Variations:
    """X = numerator/denominator at one time. The denominator is monic, with exactly `poles`."""

    def __init__(
        self, numerator: Polynomial, denominator: Polynomial, poles: Sequence[Pole], at: ValueOf
    ) -> None:
        self._numerator, self._denominator = numerator, denominator
        self._poles, self._at = poles, at
        once = self._impulse_response(1, denominator.degree + 3)
        # x, x', x'' and x'''
        self.x = [padded_dot(numerator.coefficients, once[d:]) for d in range(4)]

    def _impulse_response(self, power: int, count: int) -> list[Exact]:
        """The first `count` derivatives, from the 0th, of the inverse transform of 1/M^power."""
        poles = tuple(Pole(pole.root, pole.multiplicity * power) for pole in self._poles)
        signal = ExponentialPolynomial.of(
            Transform(Polynomial([1]), self._denominator**power, poles)
        )
        values = []
        for _ in range(count):
            values.append(self._at(signal))
            signal = signal.derivative
        return values

    def in_coefficients(self) -> tuple[Jet, Jet] | None:
        """Of tau and of x(tau), in m_0, ..., m_(n-1), given x' = 0. None if x'' = 0 too."""
        second, third = self.x[2:]
        if is_zero(second):
            return None
        n = self._denominator.degree
        twice, thrice = self._impulse_response(2, n + 2), self._impulse_response(3, 2 * n)
        tops = [[-self._numerator[k] for k in range(n)]]
        while len(tops) < n:
            *lower, leading = [ZERO, *tops[-1]]
            tops.append([c - leading * self._denominator[k] for k, c in enumerate(lower)])
        value, slope, curvature = ([padded_dot(top, twice[d:]) for top in tops] for d in range(3))
        driven = [[padded_dot(top, thrice[d:]) for d in range(n + 1)] for top in tops]
        shift = [-s / second for s in slope]

        def mixed(j: int, k: int, derivative: int) -> Exact:
            return -driven[k][j + derivative] - driven[j][k + derivative]

        def of_time(j: int, k: int) -> Exact:
            moved = curvature[j] * shift[k] + curvature[k] * shift[j] + third * shift[j] * shift[k]
            return -(mixed(j, k, 1) + moved) / second

        def of_value(j: int, k: int) -> Exact:
            return mixed(j, k, 0) + slope[j] * shift[k]

        return Jet(shift, _symmetric(n, of_time)), Jet(value, _symmetric(n, of_value))


def root_parameters(poles: Sequence[Pole]) -> list[RootCoordinate]:
    """s for each real root and alpha, omega for each pair, a repeated one as often as it occurs."""
    found: list[RootCoordinate] = []
    for pole in poles:
        z = pole.root.exact
        if pole.root.is_real:
            factor, rates = Polynomial([-z.real, 1]), [("s", z.real, Polynomial([-1]))]
        else:
            factor = Polynomial([z.norm(), -2 * z.real, 1])
            rates = [
                ("alpha", z.real, Polynomial([2 * z.real, -2])),
                ("omega", z.imag, Polynomial([2 * z.imag])),
            ]
        for _ in range(pole.multiplicity):
            place = found[-1].place + 1 if found else 1
            found += [RootCoordinate(f"{name}{place}", x, place, factor, d) for name, x, d in rates]
    return found


def in_roots(
    jets: Sequence[Jet], denominator: Polynomial, parameters: Sequence[RootCoordinate]
) -> list[Jet]:
    """Jets in the coefficients m_k, carried over to the roots."""
    cofactors = [denominator // p.factor for p in parameters]
    moves = [(rest * p.rate).coefficients for rest, p in zip(cofactors, parameters, strict=True)]
    second_derivatives: dict[tuple[int, int], list[Exact]] = {}
    for i, j in combinations_with_replacement(range(len(parameters)), 2):
        p, q = parameters[i], parameters[j]
        if p.place != q.place:
            second_derivatives[i, j] = (cofactors[i] // q.factor * p.rate * q.rate).coefficients
        elif i == j and p.factor.degree == 2:
            second_derivatives[i, j] = [2 * c for c in cofactors[i].coefficients]

    def carried(jet: Jet) -> Jet:
        half = [[padded_dot(row, move) for row in jet.hessian] for move in moves]

        def entry(i: int, j: int) -> Exact:
            mixed = second_derivatives.get((i, j), ())
            return padded_dot(half[i], moves[j]) + padded_dot(jet.gradient, mixed)

        gradient = [padded_dot(jet.gradient, move) for move in moves]
        return Jet(gradient, _symmetric(len(moves), entry))

    return [carried(jet) for jet in jets]
