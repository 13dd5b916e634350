"""Bounds on an inverse Laplace transform over a whole box, from contours around the poles.

The poles of the box's centre only place the contours. Nothing here divides by their distances,
so they may meet and part inside the box.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import mul

from flint import acb, arb, arb_poly

from extremal.optimization.models.taylor import ZERO, Monomials, total

INFINITY = arb.pos_inf()
_MOST_SEGMENTS = 4000
_STRIDE = 1.2  # a segment's length, times the order, over its distance to the nearest root
_SAFE_CHANGE = 0.6
_LEAST_CHANGE = arb(2) ** -2000


def binary_size(x: arb) -> int:
    """About log2 |x|."""
    mantissa, exponent = x.mid().man_exp()
    return int(mantissa.bit_length() + exponent)


def growth(rate: arb, start: arb, end: arb | None) -> arb:
    """The largest exp(rate t) from `start` to `end`. Without an end, the rate must be negative."""
    return (rate * start if end is None else (rate * start).max(rate * end)).exp()


@dataclass(frozen=True, slots=True)
class LineBound:
    """For all t >= 0 and the whole box, in units of exp(rate t): |f|, and |f - its polynomial|."""

    rate: arb
    whole: arb
    remainder: arb


Bound = Callable[[arb], arb]


class _Sizes:
    """For a polynomial P(s, x): bounds on its part of each degree in x, None if that is zero."""

    def __init__(self, rows: Sequence[arb_poly], table: Monomials) -> None:
        self._parts = [[row for row in rows[part] if row.length()] for part in table.of_degree]

    def in_disc(self) -> list[Bound | None]:
        """Where |s| is at most the argument."""
        return [sum(map(_absolute, rows), arb_poly([])) if rows else None for rows in self._parts]

    def on_line(self, rate: arb) -> list[Bound | None]:
        """Where s = rate + iy, and |y| is at most the argument."""
        up, down = arb_poly([rate, 1]), arb_poly([rate, -1])

        def bound(rows: Sequence[arb_poly]) -> Bound:
            squares = [_absolute(row(up) * row(down)) for row in rows]  # |row|^2, at iy
            return lambda height: total([square(height).upper().sqrt() for square in squares])

        return [bound(rows) if rows else None for rows in self._parts]


def _absolute(polynomial: arb_poly) -> arb_poly:
    return arb_poly([abs(c) for c in polynomial.coeffs()])


def _at(bound: Bound | None, argument: arb) -> arb:
    return ZERO if bound is None else bound(argument)


class Contours:
    """For X = N/D on a box. D0, the part of D without x, has the roots `roots`, and E = D - D0.

    `top` and `bottom` list N and D monomial by monomial. `rests` bound, as polynomials in |s|,
    what they leave out.
    """

    def __init__(
        self,
        roots: Sequence[acb],
        top: Sequence[arb_poly],
        bottom: Sequence[arb_poly],
        rests: tuple[arb_poly, arb_poly],
        table: Monomials,
    ) -> None:
        self._roots, self._rests, self._degree = roots, rests, table.degree
        self._linear = bottom[: table.count + 1]
        self._leading = abs(bottom[0][len(roots)])
        # X - N0/D0 = M/(D0 D). N and D often move together, and then M is small.
        mixed = [
            n * bottom[0] - top[0] * d if k and (n.length() or d.length()) else arb_poly([])
            for k, (n, d) in enumerate(zip(top, bottom, strict=True))
        ]
        self._sizes = [_Sizes(rows, table) for rows in (top, bottom, mixed)]
        self._plain = [sizes.in_disc() for sizes in self._sizes]
        self._parts = [(root.real, root.imag) for root in roots]
        self.abscissa = max(root.real.upper() for root in roots)  # exact numbers
        self.radius = max(root.abs_upper() for root in roots)
        self._unit = abs(self.abscissa) if self.abscissa < 0 else self.radius
        self._lines: dict[int | None, LineBound | None] = {}
        self._forecasts: dict[int, tuple[arb, arb]] = {}
        self._discs: dict[int, list[tuple[arb, arb, arb]]] = {}
        self.segments = 0

    def _majorant(
        self, sizes: Sequence[Sequence[Bound | None]], offset: arb, modulus: arb, distances: arb
    ) -> tuple[arb, arb | None]:
        """Bounds on X's polynomial and on what it leaves out. The second needs |E| < |D0|.

        They hold where `sizes` hold with the argument `offset`, |s| <= modulus, and the
        product of the distances to the roots is at least `distances`.
        """
        (top, bottom, mixed), scale = sizes, 1 / (distances * self._leading)
        central, square = _at(top[0], offset) * scale, scale * scale
        changes: list[arb] = []
        series: list[arb] = []
        all_forcing = ZERO
        for degree in range(1, self._degree + 1):
            change = forcing = ZERO
            if bottom[degree] is not None or top[degree] is not None:
                change = _at(bottom[degree], offset) * scale
                forcing = _at(top[degree], offset) * scale + central * change
                forcing = forcing.min(_at(mixed[degree], offset) * square)
                all_forcing += forcing
            for earlier, term in zip(changes, reversed(series), strict=True):
                if earlier is not ZERO:
                    forcing = forcing + earlier * term
            series.append(forcing)
            changes.append(change)
        change = self._rests[1](modulus) * scale
        all_forcing += self._rests[0](modulus) * scale + central * change
        room, polynomial = 1 - total(changes) - change, total(series)
        return central + polynomial, all_forcing / room - polynomial if room > 0 else None

    def _line(self, exponent: int | None) -> LineBound | None:
        if exponent not in self._lines:
            gap = self._unit * (arb(2) ** exponent if exponent is not None else 0.75)
            self._lines[exponent] = self._integrate((self.abscissa + gap).mid())
        return self._lines[exponent]

    def _integrate(self, rate: arb) -> LineBound | None:
        """Along Re s = rate and round a large circle to its left.

        If |E| < |D0| all the way, Rouché's theorem puts every pole of the box inside.
        """
        order = len(self._roots)
        circle = (2 * order * self.radius).max(2 * abs(rate)).upper()
        least = reduce(mul, (circle - abs(root) for root in self._roots))
        polynomial, remainder = self._majorant(self._plain, circle, circle, least)
        if remainder is None or not rate > self.abscissa:
            return None
        polynomial, remainder = polynomial * circle, remainder * circle
        sizes = [sizes.on_line(rate) for sizes in self._sizes]
        across = [((rate - real) * (rate - real), imag) for real, imag in self._parts]
        stride, low, pi = min(0.5, _STRIDE / order), ZERO, arb.pi()
        nearest = min((a + b * b).mid() for a, b in across)
        for _ in range(_MOST_SEGMENTS):
            high = (low + nearest.sqrt() * stride).min(circle).upper()
            gaps = [(imag - high).max(low - imag).max(ZERO) for _, imag in across]
            squares = [a + gap * gap for (a, _), gap in zip(across, gaps, strict=True)]
            modulus = (rate * rate + high * high).sqrt()
            part, rest = self._majorant(sizes, high, modulus, reduce(mul, squares).sqrt())
            self.segments += 1
            if rest is None:
                return None
            length = (high - low) / pi  # with its mirror image, over 2 pi
            polynomial, remainder = polynomial + part * length, remainder + rest * length
            if high >= circle:
                return LineBound(rate, polynomial + remainder, remainder)
            low, nearest = high, min(square.mid() for square in squares)
        return None

    def _forecast(self, exponent: int) -> tuple[arb, arb]:
        """Guesses at a line's rate, and at the logarithm of its remainder, or infinity."""
        if exponent not in self._forecasts:
            gap = self._unit * arb(2) ** exponent
            rate, worst = self.abscissa + gap, ZERO
            for height in (ZERO, *(imag for _, imag in self._parts if imag > 0)):
                s = acb(rate, height)
                base, *changes = (abs(row(s)) for row in self._linear)
                change = ((total(changes) + self._rests[1](abs(s))) / base).max(_LEAST_CHANGE)
                if not change < _SAFE_CHANGE:
                    worst = INFINITY
                    break
                top = total(_at(bound, abs(s)) for bound in self._plain[0][:2])
                worst = worst.max(change ** (self._degree + 1) * gap * top / base)
            self._forecasts[exponent] = rate, worst.log() if worst > 0 else ZERO
        return self._forecasts[exponent]

    def _lines_for(self, start: arb, end: arb | None) -> list[LineBound]:
        """Lines that suit these times. Every line is valid at all times."""
        if end is None and not self.abscissa < 0:
            return []
        time = start if end is None else end
        exponent = binary_size(3 / (self._unit * time.max(2.0**-200 / self.radius))) - 1
        if end is None:  # each gap is less than |abscissa|, so each rate is negative
            lines = [self._line(k) for k in (None, -1, min(exponent, -2))]
        else:
            lines = [self._line(exponent), self._line(exponent + 1)]
            lines += [self._line(exponent + 2), *self._lines.values()] if lines[0] is None else []
        return [line for line in lines if line]

    def remainder_lines(self, time: arb) -> list[LineBound]:
        """Lines on which the remainder at this time is small. Further right, D varies less."""
        first = binary_size(1 / (self._unit * time.max(2.0**-200 / self.radius))) - 1
        best, least = first + 6, INFINITY
        for exponent in range(first, first + 6):
            rate, logarithm = self._forecast(exponent)
            if (guess := (logarithm + rate * time).mid()) < least:
                best, least = exponent, guess
            elif least.is_finite():
                break
        if self._line(best) is None:
            self._line(best + 1)
        return [line for line in self._lines.values() if line]

    def size(self, start: arb, end: arb | None) -> arb:
        """An exact bound on |f| over the box and these times. Infinity if there is none."""
        lines = self._lines_for(start, end)
        return _smallest([line.whole * growth(line.rate, start, end) for line in lines])

    def tail_integral(self, power: int, start: arb) -> arb:
        """The same for the integral of t^power |f| from `start` on. `power` is 0 or 1."""
        return _smallest(
            [
                line.whole
                * (line.rate * start).exp()
                / -line.rate
                * (start - 1 / line.rate) ** power
                for line in self._lines_for(start, None)
            ]
        )

    def remainder(self, start: arb, end: arb) -> arb:
        """The same for what f's Taylor polynomial in the parameters leaves out."""
        lines = self.remainder_lines(end)
        return _smallest([line.remainder * growth(line.rate, start, end) for line in lines])

    def remainder_integral(self, power: int, start: arb, end: arb) -> arb:
        """The same for the integral of t^power times the modulus of what it leaves out."""
        weight = (end ** (power + 1) - start ** (power + 1)) / (power + 1)
        return self.remainder(start, end) * weight

    def derivative(self, order: int, start: arb, end: arb) -> arb:
        """The same for a time derivative of that polynomial, whose only poles are `roots`."""
        exponent = binary_size((2 / end).min(self.radius))
        bounds = []
        for gap in (exponent - 1, exponent + 1):
            arcs = self._arcs(gap)
            bounds.append(total(w * far**order * growth(rate, start, end) for w, far, rate in arcs))
        return _smallest(bounds)

    def _arcs(self, exponent: int) -> list[tuple[arb, arb, arb]]:
        """The boundary of a union of discs about the roots: each arc's weight, |s| and Re s."""
        if exponent not in self._discs:
            gap = arb(2) ** exponent
            discs = [(r, (gap + (self.abscissa - r.real) / 3).mid()) for r in self._roots]
            self._discs[exponent] = arcs = []
            for root, radius in discs:
                # A point of the boundary is outside every disc.
                least = reduce(mul, (other.max(abs(root - r) - radius) for r, other in discs))
                far = abs(root) + radius
                weight = radius * self._majorant(self._plain, far, far, least)[0]
                arcs.append((weight, far, root.real + radius))
        return self._discs[exponent]


def _smallest(bounds: Sequence[arb]) -> arb:
    return min((bound.upper() for bound in bounds if bound.is_finite()), default=INFINITY)
