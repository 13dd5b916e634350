"""A family of signals on one box: a polynomial in the parameters, with bounds on the rest."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import factorial

from flint import acb, acb_poly, arb, arb_mat, arb_poly, fmpq, fmpq_poly

from extremal.analysis.optimization.contours import Contours, binary_size
from extremal.analysis.optimization.quadratic import Quadratic
from extremal.analysis.optimization.taylor import DEGREE, ZERO, Taylor, monomials, size, total
from extremal.numbers.precision import rung, working_precision

TIME_DEGREE = 6
_POWERS = DEGREE + 1
_MOST_EXTRA_BITS = 8192


@dataclass(frozen=True, slots=True)
class Piece:
    """f on a box and a span of time, which is the model's last variable.

    The model's error is `still + moving`. The first alone holds at the middle time.
    """

    model: Quadratic
    still: arb
    moving: arb


class Expansion:
    """f(t, x) = sum of x^a f_a(t), plus a remainder, for x in the cube.

    Each f_a is the inverse transform of a polynomial over D0^(DEGREE + 1). D0 is the denominator
    at the centre, rounded to `accuracy` bits and moved, if need be, so that its roots differ. The
    change counts toward the remainder.
    """

    def __init__(self, num: Sequence[Taylor], den: Sequence[Taylor], accuracy: int) -> None:
        self.num, self.den = num, den
        self._table = monomials(len(num[0].spread))
        self._bits = rung(2 * accuracy)
        self._base, self.roots = self._separate_roots(accuracy)
        self.pieces = 0

    def _separate_roots(self, accuracy: int) -> tuple[fmpq_poly, list[acb]]:
        with working_precision(accuracy):
            base = fmpq_poly([*((+model.terms[0]).mid().fmpq() for model in self.den), 1])
        nudge = (abs(base[0]) or fmpq(1, 2**accuracy)) / 2**accuracy
        while base[0] == 0 or base.gcd(base.derivative()).degree() > 0:
            base += nudge
        with working_precision(self._bits):
            roots = [root for root, _ in base.complex_roots()]
        # The modes cancel where roots are close, and their weights where the roots' sizes differ.
        sizes = [binary_size(abs(root)) for root in roots]
        closeness = max(
            sum(
                max(0, own - binary_size(abs(root - other))) for other in roots if other is not root
            )
            for root, own in zip(roots, sizes, strict=True)
        )
        lost = (_POWERS + DEGREE) * closeness + _POWERS * len(roots) * (max(sizes) - min(sizes))
        if lost > self._bits - accuracy - 24:
            self._bits = rung(accuracy + 24 + min(lost, _MOST_EXTRA_BITS))
            with working_precision(self._bits):
                roots = [root for root, _ in base.complex_roots()]
        return base, roots

    @cached_property
    def contours(self) -> Contours:
        def by_degree(models: Sequence[Taylor]) -> list[arb_poly]:
            parts = self._table.of_degree
            return [arb_poly([size(model.terms[part]) for model in models]) for part in parts]

        moved = [m.remainder + abs(m.terms[0] - self._base[k]) for k, m in enumerate(self.den)]
        top = [*by_degree(self.num), arb_poly([model.remainder for model in self.num])]
        return Contours(self.roots, top, [*by_degree(self.den), arb_poly(moved)])

    @cached_property
    def _modes(self) -> list[tuple[acb, bool]]:
        """Each real root and one of each pair, and whether it is of a pair."""
        # complex_roots gives a real root an imaginary part of exactly 0, and keeps others off 0.
        return [(root, root.imag > 0) for root in self.roots if not root.imag < 0]

    def _numerators(self) -> list[arb_poly]:
        """Those of the f_a, from N = X D, power by power of x."""
        table, base = self._table, arb_poly(self._base)
        powers = [base**k for k in range(_POWERS)]
        changes = [
            arb_poly([model.terms[k] for model in self.den]) * powers[max(degree - 1, 0)]
            for k, degree in enumerate(table.degrees)
        ]
        own: list[arb_poly] = []  # over D0^(degree + 1)
        for k, degree in enumerate(table.degrees):
            part = arb_poly([model.terms[k] for model in self.num]) * powers[degree]
            for change, rest in table.splittings[k]:
                part -= changes[change] * own[rest]
            own.append(part)
        return [part * powers[DEGREE - d] for part, d in zip(own, table.degrees, strict=True)]

    @cached_property
    def _weights(self) -> arb_mat:
        """Row a holds f_a in the basis of `_basis`."""
        count = _POWERS * len(self.roots)
        rows: list[list[arb]] = [[] for _ in range(count)]
        for root, paired in self._modes:
            others = acb_poly.from_roots(
                [other - root for other in self.roots if other is not root]
            )
            power = (others**_POWERS).truncate(_POWERS)
            series: list[acb] = []
            for k in range(_POWERS):
                known = sum((power[k - j] * c for j, c in enumerate(series)), acb(0))
                series.append((int(k == 0) - known) / power[0])
            # The weights of 1/(s - root), 1/(s - root)^2, ... in s^k / D0^_POWERS.
            laurent = [c * (1 + paired) for c in reversed(series)]
            for row in rows:
                row += [c.real for c in laurent]
                row += [-c.imag for c in laurent] if paired else []
                laurent = [root * a + b for a, b in zip(laurent, [*laurent[1:], 0], strict=True)]
        numerators = [part.coeffs() for part in self._numerators()]
        return arb_mat([c + [ZERO] * (count - len(c)) for c in numerators]) * arb_mat(rows)

    def _basis(self, t: arb) -> arb_mat:
        """The real and imaginary parts of exp(root t) t^k / k!, as a column."""
        powers, column = [arb(1)], []
        for k in range(1, _POWERS):
            powers.append(powers[-1] * t / k)
        for root, paired in self._modes:
            wave = (root * t).exp()
            for part in (wave.real, wave.imag)[: 1 + paired]:
                column += [part * power for power in powers]
        return arb_mat(len(column), 1, column)

    @cached_property
    def _differentiation(self) -> arb_mat:
        count = _POWERS * len(self.roots)
        matrix, first = arb_mat(count, count), 0
        for root, paired in self._modes:
            for k in range(first, first + _POWERS * (1 + paired)):
                matrix[k, k] = root.real
                if k % _POWERS:
                    matrix[k, k - 1] = 1
            for k in range(first, first + _POWERS * paired):
                matrix[k, k + _POWERS], matrix[k + _POWERS, k] = -root.imag, root.imag
            first += _POWERS * (1 + paired)
        return matrix

    @cached_property
    def _central(self) -> arb_mat:
        rows = [arb_mat([[self._weights[0, k] for k in range(self._weights.ncols())]])]
        for _ in range(2):
            rows.append(rows[-1] * self._differentiation)
        return arb_mat([row.entries() for row in rows])

    def at_centre(self, t: arb) -> list[arb]:
        """Nearly f, f' and f'' at the box's centre."""
        with working_precision(self._bits):
            return list((self._central * self._basis(t)).entries())

    def drift(self, t: arb) -> list[arb]:
        """Exact numbers that guess how far a peak at this time moves along each parameter."""
        with working_precision(self._bits):
            column = self._differentiation * self._basis(t)
            slopes, bend = self._weights * column, self.at_centre(t)[2]
            return [(-slopes[k + 1, 0] / bend).mid() for k in range(self._table.count)]

    def piece(self, middle: arb, half: arb) -> Piece:
        """For the times middle + half * u, with u from -1 to 1. None of them is negative."""
        self.pieces += 1
        count, start, end = self._table.count, (middle - half).lower(), (middle + half).upper()
        with working_precision(self._bits):
            column = self._basis(middle)
            rows = [(self._weights * column).entries()]
            for k in range(1, 1 if half.is_zero() else TIME_DEGREE + 1):
                column = self._differentiation * column * (half / k)
                rows.append((self._weights * column).entries())
        still = Quadratic.of_terms(rows[0], count, self.contours.remainder(start, end))
        if half.is_zero():
            slope, cross, moving = ZERO, [ZERO] * (count + 1), ZERO
        else:
            slope, cross = rows[1][0], [*(x / 2 for x in rows[1][1 : count + 1]), rows[2][0]]
            beyond = self.contours.derivative(TIME_DEGREE + 1, start, end)
            moving = beyond * half ** (TIME_DEGREE + 1) / factorial(TIME_DEGREE + 1)
            moving += size(rows[1][count + 1 :]) + size(rows[2][1:]) + total(map(size, rows[3:]))
        curvature = [[*row, cross[k]] for k, row in enumerate(still.curvature)] + [cross]
        model = Quadratic(still.constant, [*still.slopes, slope], curvature, still.error + moving)
        return Piece(model, still.error, moving)

    def probes(self, time: arb | None) -> list[acb]:
        """Points like those that the contours for this time, or for the tail, pass."""
        contours = self.contours
        if time is None:
            gap = (abs(contours.abscissa) / 2).max(contours.radius * 2.0**-40)
        else:
            gap = 3 / time.max(0.1 / contours.radius)
        return [acb((contours.abscissa + gap).mid(), root.imag.mid()) for root, _ in self._modes]

    def sensitivities(self, time: arb | None) -> list[float]:
        """A guess at each parameter's share in the remainder."""
        weights, base = [0.0] * self._table.count, acb_poly(self._base)
        for s in self.probes(time):
            modulus, bottom = abs(s), abs(base(s))
            top = arb_poly([model.magnitude() for model in self.num])(modulus)
            for k, weight in enumerate(weights):
                share = arb_poly([model.spread[k] for model in self.den])(modulus) / bottom
                if top > 0:
                    share += arb_poly([model.spread[k] for model in self.num])(modulus) / top / 2
                weights[k] = max(weight, float(share.min(arb(1e100))))
        return weights

    def steadying_stretch(self) -> list[float]:
        """A guess at k such that the poles move least when time is in units of 1 + k . x."""
        base, order = acb_poly(self._base), len(self.roots)
        points = [(s, base(s)) for s in self.probes(None)]
        stretch = [order - s * base.derivative()(s) / value for s, value in points]
        norm, slopes = total(abs(z) * abs(z) for z in stretch), []
        for k in range(self._table.count):
            change = acb_poly([model.terms[k + 1] for model in self.den])
            moves = (change(s) / value for s, value in points)
            overlap = total((a * b.conjugate()).real for a, b in zip(moves, stretch, strict=True))
            slopes.append(float(-overlap / norm))
        return slopes
