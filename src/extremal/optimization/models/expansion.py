"""A family of signals on one box: a polynomial in the parameters, with bounds on the rest."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from operator import mul
from typing import Any

from flint import acb, acb_poly, arb, arb_mat, arb_poly, fmpq_poly

from extremal.numbers.precision import round_to_limbs, working_precision
from extremal.optimization.models.contours import Contours, binary_size, growth
from extremal.optimization.models.quadratic import Quadratic
from extremal.optimization.models.taylor import ZERO, Monomials, Taylor, size, total

TIME_DEGREE = 6
_MOST_EXTRA_BITS = 8192
_NOTHING = arb_poly([])
_SHARES = (0.25, 0.45, 0.6, 0.75, 0.88)  # of a range of integration, where its remainder is cut


@dataclass(frozen=True, slots=True)
class SpanModel:
    """f on a box and a span of time, which is the model's last variable.

    The model's error is `parameter_error + time_error`. The first alone holds at the middle time.
    """

    model: Quadratic
    parameter_error: arb
    time_error: arb


def _roots_of(polynomial: fmpq_poly) -> list[acb]:
    pairs: list[Any] = polynomial.complex_roots()
    return [root for root, _ in pairs]


def _in_s(terms: Sequence[arb]) -> arb_poly:
    return _NOTHING if all(term is ZERO for term in terms) else arb_poly(list(terms))


class ContinuousExpansion:
    """f(t, x) = sum of x^a f_a(t), plus a remainder, for x in the cube.

    Each f_a is the inverse transform of a polynomial over D0^(degree + 1). D0 is the denominator
    at the centre, rounded to `accuracy` bits and moved, if need be, so that its roots differ. The
    change counts toward the remainder.
    """

    def __init__(
        self, num: Sequence[Taylor], den: Sequence[Taylor], table: Monomials, accuracy: int
    ) -> None:
        # Where roots are close the modes cancel, and would magnify the radius of any term.
        self.num, self.den = ([model.with_exact_terms() for model in part] for part in (num, den))
        self._table, self._powers = table, table.degree + 1
        self._bits = round_to_limbs(2 * accuracy)
        self._base, self.roots = self._separate_roots(accuracy)
        self.pieces = self.evaluations = 0

    @property
    def work(self) -> float:
        """What was computed, in units of about a millisecond."""
        order, terms = len(self.roots), len(self._table.factors)
        width = order * self._powers
        work = order * (0.2 + terms / 150) + width * width / 1500
        work += self.contours.segments * (0.03 + order / 200)
        return work + (self.evaluations + 6 * self.pieces) * (0.12 + width * terms / 10_000)

    def _separate_roots(self, accuracy: int) -> tuple[fmpq_poly, list[acb]]:
        with working_precision(accuracy):
            base = fmpq_poly([(+model.terms[0]).mid().fmpq() for model in self.den])
        nudge = (abs(base[0]) or abs(base[base.degree()]) / 2**accuracy) / 2**accuracy
        while base[0] == 0 or base.gcd(base.derivative()).degree() > 0:
            base += nudge
        with working_precision(self._bits):
            roots = _roots_of(base)
        # The modes cancel where roots are close, and their weights where the roots' sizes differ.
        sizes = [binary_size(abs(root)) for root in roots]
        closeness = max(
            sum(
                max(0, own - binary_size(abs(root - other))) for other in roots if other is not root
            )
            for root, own in zip(roots, sizes, strict=True)
        )
        lost = (2 * self._powers - 1) * closeness
        lost += self._powers * len(roots) * (max(sizes) - min(sizes))
        if lost > self._bits - accuracy - 24:
            self._bits = round_to_limbs(accuracy + 24 + min(lost, _MOST_EXTRA_BITS))
            with working_precision(self._bits):
                roots = _roots_of(base)
        return base, roots

    @cached_property
    def _top(self) -> list[arb_poly]:
        """N, monomial by monomial."""
        return [_in_s(terms) for terms in zip(*(m.terms for m in self.num), strict=True)]

    @cached_property
    def _bottom(self) -> list[arb_poly]:
        _, *changes = zip(*(model.terms for model in self.den), strict=True)
        return [arb_poly(self._base), *map(_in_s, changes)]

    @cached_property
    def contours(self) -> Contours:
        moved = [m.remainder + abs(m.terms[0] - self._base[k]) for k, m in enumerate(self.den)]
        rests = (arb_poly([model.remainder for model in self.num]), arb_poly(moved))
        return Contours(self.roots, self._top, self._bottom, rests, self._table)

    @cached_property
    def _modes(self) -> list[tuple[acb, bool]]:
        """Each real root and one of each pair, and whether it is of a pair."""
        # complex_roots gives a real root an imaginary part of exactly 0, and keeps others off 0.
        return [(root, root.imag > 0) for root in self.roots if not root.imag < 0]

    @cached_property
    def _numerators(self) -> arb_mat:
        """Row a holds that of f_a, from N = X D, power by power of x."""
        table, base, count = self._table, arb_poly(self._base), self._powers * len(self.roots)
        powers = [base**k for k in range(self._powers)]
        changes = [
            (k, change * powers[table.degrees[k] - 1])
            for k, change in enumerate(self._bottom)
            if k and change is not _NOTHING
        ]
        own: list[arb_poly] = []  # over D0^(its degree + 1)
        entries: list[arb] = []
        for top, degree, quotients in zip(self._top, table.degrees, table.quotients, strict=True):
            part = top * powers[degree]
            for k, change in changes:
                if k in quotients:
                    part -= change * own[quotients[k]]
            own.append(part)
            row = (part * powers[table.degree - degree]).coeffs()
            entries += row + [ZERO] * (count - len(row))
        return arb_mat(len(own), count, entries)

    @cached_property
    def _fractions(self) -> arb_mat:
        """Row k holds the inverse transform of s^k / D0^(degree + 1), in the basis of `_basis`."""
        count = self._powers * len(self.roots)
        rows: list[list[arb]] = [[] for _ in range(count)]
        for root, paired in self._modes:
            others = acb_poly.from_roots(
                [other - root for other in self.roots if other is not root]
            )
            power = ((others * acb(self._base[len(self.roots)])) ** self._powers).truncate(
                self._powers
            )
            series: list[acb] = []
            for k in range(self._powers):
                known = sum((power[k - j] * c for j, c in enumerate(series)), acb(0))
                series.append((int(k == 0) - known) / power[0])
            # The weights of 1/(s - root), 1/(s - root)^2, ... in s^k / D0^(degree + 1).
            laurent = [c * (1 + paired) for c in reversed(series)]
            for row in rows:
                row += [c.real for c in laurent]
                row += [-c.imag for c in laurent] if paired else []
                later = [*laurent[1:], acb(0)]
                laurent = [root * a + b for a, b in zip(laurent, later, strict=True)]
        return arb_mat(rows)

    def _terms(self, column: arb_mat) -> list[arb]:
        """A linear functional of each f_a, given its values on the basis."""
        return list((self._numerators * (self._fractions * column)).entries())

    def _basis(self, t: arb) -> arb_mat:
        """The real and imaginary parts of exp(root t) t^k / k!, as a column."""
        powers, column = [arb(1)], []
        for k in range(1, self._powers):
            powers.append(powers[-1] * t / k)
        for root, paired in self._modes:
            exponential = (root * t).exp()
            for part in (exponential.real, exponential.imag)[: 1 + paired]:
                column += [part * power for power in powers]
        return arb_mat(len(column), 1, column)

    @cached_property
    def _differentiation(self) -> arb_mat:
        count = self._powers * len(self.roots)
        matrix, first = arb_mat(count, count), 0
        for root, paired in self._modes:
            for k in range(first, first + self._powers * (1 + paired)):
                matrix[k, k] = root.real
                if k % self._powers:
                    matrix[k, k - 1] = 1
            for k in range(first, first + self._powers * paired):
                matrix[k, k + self._powers], matrix[k + self._powers, k] = -root.imag, root.imag
            first += self._powers * (1 + paired)
        return matrix

    @cached_property
    def _central(self) -> arb_mat:
        first = [self._numerators[0, k] for k in range(self._numerators.ncols())]
        rows = [arb_mat([first]) * self._fractions]
        for _ in range(2):
            rows.append(rows[-1] * self._differentiation)
        return arb_mat([row.entries() for row in rows])

    def at_centre(self, t: arb) -> list[arb]:
        """Nearly f, f' and f'' at the box's centre."""
        with working_precision(self._bits):
            return list((self._central * self._basis(t)).entries())

    def time_scale(self, time: arb, faded: int) -> arb:
        """One over the size of the fastest root whose mode has not yet lost exp(faded)."""
        slowest = self.contours.abscissa
        alive = [abs(r).mid() for r in self.roots if not (slowest - r.real) * time > faded]
        return (1 / max(alive)).mid()

    def drift(self, t: arb) -> list[arb]:
        """Exact numbers that guess how far a peak at this time moves along each parameter."""
        with working_precision(self._bits):
            column = self._differentiation * self._basis(t)
            slopes, second_derivative = self._terms(column), self.at_centre(t)[2]
            return [(-slopes[k + 1] / second_derivative).mid() for k in range(self._table.count)]

    @cached_property
    def _amplitudes(self) -> list[tuple[arb, arb_poly]]:
        """Each mode's rate, and a polynomial in t that bounds its factor all over the cube."""
        rows, amplitudes, first = (self._numerators * self._fractions).tolist(), [], 0
        for root, paired in self._modes:
            terms = [
                total(abs(acb(row[k], row[k + self._powers] if paired else 0)) for row in rows)
                / math.factorial(k - first)
                for k in range(first, first + self._powers)
            ]
            amplitudes.append((root.real, arb_poly(terms)))
            first += self._powers * (1 + paired)
        return amplitudes

    def envelope(self, start: arb, end: arb) -> arb:
        """A bound on |f| over the box and these times. It is sharp where the roots are apart."""
        with working_precision(self._bits):
            modes = total(p(end) * growth(rate, start, end) for rate, p in self._amplitudes)
        return modes + self.contours.remainder(start, end)

    def at(self, time: arb) -> Taylor:
        """f at a time that is not negative."""
        self.evaluations += 1
        with working_precision(self._bits):
            terms = self._terms(self._basis(time))
        return Taylor(terms, self.contours.remainder(time, time), [])

    def integral(self, power: int, times: Sequence[arb]) -> Taylor:
        """That of t^power f up to the first time, less that up to the second, and so on in turn.

        The times ascend, and `power` is 0 or 1. The basis b has b' = A b, so its antiderivative is
        A^-1 b, and that of t b is A^-1 (t b - A^-1 b).
        """
        self.evaluations += 1 + len(times)
        with working_precision(self._bits):
            plain, moment = -self._basis(ZERO), self._basis(ZERO) * 0
            for k, time in enumerate(times):
                column = self._basis(time) * ((-1) ** k * (2 if k + 1 < len(times) else 1))
                plain, moment = plain + column, moment + column * time
            column = self._differentiation.solve(plain, nonstop=True)
            if power:
                column = self._differentiation.solve(moment - column, nonstop=True)
            terms = self._terms(column)
        ends = [ZERO, *((times[-1] * share).mid() for share in _SHARES), times[-1]]
        rests = (self.contours.remainder_integral(power, a, b) for a, b in pairwise(ends))
        return Taylor(terms, total(rests), [])

    def piece(self, middle: arb, half: arb) -> SpanModel:
        """For the times middle + half * u, with u from -1 to 1. None of them is negative."""
        self.pieces += 1
        count, start, end = self._table.count, (middle - half).lower(), (middle + half).upper()
        with working_precision(self._bits):
            column = self._basis(middle)
            rows = [self._terms(column)]
            for k in range(1, 1 if half.is_zero() else TIME_DEGREE + 1):
                column = self._differentiation * column * (half / k)
                rows.append(self._terms(column))
        still = Quadratic.of_terms(rows[0], count, self.contours.remainder(start, end))
        if half.is_zero():
            slope, cross, moving = ZERO, [ZERO] * (count + 1), ZERO
        else:
            slope, cross = rows[1][0], [*(x / 2 for x in rows[1][1 : count + 1]), rows[2][0]]
            beyond = self.contours.derivative(TIME_DEGREE + 1, start, end)
            moving = beyond * half ** (TIME_DEGREE + 1) / math.factorial(TIME_DEGREE + 1)
            moving += size(rows[1][count + 1 :]) + size(rows[2][1:]) + total(map(size, rows[3:]))
        curvature = [[*row, cross[k]] for k, row in enumerate(still.curvature)] + [cross]
        model = Quadratic(still.constant, [*still.slopes, slope], curvature, still.error + moving)
        return SpanModel(model, still.error, moving)

    def _probes(self, time: arb | None) -> list[tuple[acb, float]]:
        """Points like those that the contours for this time or the tail pass, and their weights."""
        contours = self.contours
        slowest = abs(max(self.roots, key=lambda root: root.real.mid()))
        if time is None:
            gap = (abs(contours.abscissa) / 2).max(slowest * 2.0**-40)
        else:
            gap = 3 / time.max(0.1 / contours.radius)
        rate, heights = (contours.abscissa + gap).mid(), [ZERO]
        for root, paired in self._modes:
            heights += [root.imag] * paired + [abs(root) + gap]
        reach = 4 * (slowest + gap)
        return [(acb(rate, h.mid()), max(0.25, float(reach / (reach + h)))) for h in heights]

    def sensitivities(self, time: arb | None) -> list[float]:
        """A guess at each parameter's share in the remainder."""
        count, weights = self._table.count, [0.0] * self._table.count
        magnitude = arb_poly([model.magnitude() for model in self.num])
        tops = [arb_poly([model.spread[k] for model in self.num]) for k in range(count)]
        nonlinear = [
            arb_poly([model.spread[k] - abs(model.terms[k + 1]) for model in self.den])
            for k in range(count)
        ]
        for s, importance in self._probes(time):
            modulus, bottom = abs(s), abs(self._bottom[0](s))
            for k in range(count):
                share = (abs(self._bottom[k + 1](s)) + nonlinear[k](modulus)) / bottom
                if (top := magnitude(modulus)) > 0:
                    share = share.max(tops[k](modulus) / top / 3)
                weights[k] = max(weights[k], importance * float(share.min(arb(1e100))))
        return weights

    def time_normalization(self) -> tuple[list[float], list[float]]:
        """Guess k and m such that D changes least, in time units of 1 + k.x and times 1 + m.x."""
        base, order = self._bottom[0], len(self.roots)
        points = [(s, base(s), weight**2) for s, weight in self._probes(None)]
        weights = [weight / sum(p[2] for p in points) for _, _, weight in points]

        def mean(values: Sequence[complex]) -> complex:
            return complex(sum(map(mul, weights, values)))

        stretch = [complex(order - s * base.derivative()(s) / value) for s, value, _ in points]
        middle = mean(stretch).real
        norm = mean([abs(z - middle) * abs(z - middle) for z in stretch]).real or math.inf
        units, factors = [], []
        for change in self._bottom[1 : self._table.count + 1]:
            moves = [complex(change(s) / value) for s, value, _ in points]
            overlap = mean(
                [a * (b - middle).conjugate() for a, b in zip(moves, stretch, strict=True)]
            )
            units.append(-overlap.real / norm)
            factors.append(-mean(moves).real - units[-1] * middle)
        return units, factors
