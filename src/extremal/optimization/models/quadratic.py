"""Quadratic models on the cube [-1, 1]^n, and where on it they can be at most zero."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import add

from flint import arb, arb_mat, fmpq

from extremal.optimization.guesses import quadratic as guesses
from extremal.optimization.models.box import Span
from extremal.optimization.models.taylor import ZERO, Taylor, monomials, size, total

WHOLE: Span = (fmpq(-1), fmpq(1))
_ONE = arb(1)
_LEAST_PIVOT = arb(2) ** -24
_FINEST_BITS = 20


@dataclass(frozen=True, slots=True)
class SublevelSet:
    """`lower_bound` is an exact lower bound on a function. It is positive outside `spans`.

    `spans` is None if it is positive everywhere.
    """

    lower_bound: arb
    spans: tuple[Span, ...] | None


@dataclass(frozen=True)
class Quadratic:
    """Some function is within `error` of constant + slopes . x + x . curvature x (symmetric)."""

    constant: arb
    slopes: list[arb]
    curvature: list[list[arb]]
    error: arb

    @staticmethod
    def of_terms(terms: Sequence[arb], count: int, error: arb) -> Quadratic:
        """From a polynomial's terms, in the order of `Monomials`."""
        table = monomials(count)
        curvature = [[ZERO] * count for _ in range(count)]
        squares = table.of_degree[2]
        for (i, j), term in zip(table.factors[squares], terms[squares], strict=True):
            curvature[i][j] = curvature[j][i] = term if i == j else term / 2
        error += size(terms[squares.stop :])
        return Quadratic(terms[0], list(terms[1 : count + 1]), curvature, error)

    def terms(self) -> list[arb]:
        """The inverse of `of_terms`."""
        table = monomials(len(self.slopes))
        squares = table.factors[table.of_degree[2]]
        return [
            self.constant,
            *self.slopes,
            *(self.curvature[i][j] * (1 + (i != j)) for i, j in squares),
        ]

    @staticmethod
    def of_taylor(model: Taylor, count: int) -> Quadratic:
        return Quadratic.of_terms(model.terms, count, model.remainder)

    @staticmethod
    def affine(constant: arb, slopes: list[arb], error: arb = ZERO) -> Quadratic:
        return Quadratic(constant, slopes, [[ZERO] * len(slopes) for _ in slopes], error)

    @staticmethod
    def combination(weights: Sequence[arb], parts: Sequence[Quadratic]) -> Quadratic:
        pairs, indexes = list(zip(weights, parts, strict=True)), range(len(parts[0].slopes))
        return Quadratic(
            total(w * q.constant for w, q in pairs),
            [total(w * q.slopes[i] for w, q in pairs) for i in indexes],
            [[total(w * q.curvature[i][j] for w, q in pairs) for j in indexes] for i in indexes],
            total(abs(w) * q.error for w, q in pairs),
        )

    def __add__(self, other: Quadratic) -> Quadratic:
        rows = zip(self.curvature, other.curvature, strict=True)
        return Quadratic(
            self.constant + other.constant,
            list(map(add, self.slopes, other.slopes)),
            [list(map(add, mine, theirs)) for mine, theirs in rows],
            self.error + other.error,
        )

    def scaled(self, factor: arb | int, shift: arb | int = 0) -> Quadratic:
        """A model of factor * function + shift."""
        return Quadratic(
            self.constant * factor + shift,
            [slope * factor for slope in self.slopes],
            [[entry * factor for entry in row] for row in self.curvature],
            abs(self.error * factor),
        )

    def __mul__(self, other: Quadratic) -> Quadratic:
        a, b, indexes = self, other, range(len(self.slopes))
        curvature = [
            [
                a.constant * b.curvature[i][j]
                + b.constant * a.curvature[i][j]
                + (a.slopes[i] * b.slopes[j] + a.slopes[j] * b.slopes[i]) / 2
                for j in indexes
            ]
            for i in indexes
        ]
        slopes = [a.constant * b.slopes[i] + b.constant * a.slopes[i] for i in indexes]
        # The terms of degrees 3 and 4.
        beyond = a.curvature_bound * b.variation + size(a.slopes) * b.curvature_bound
        error = a.error * b.magnitude + b.error * (abs(a.constant) + a.variation)
        return Quadratic(a.constant * b.constant, slopes, curvature, beyond + error)

    def loosened(self, error: arb) -> Quadratic:
        return Quadratic(self.constant, self.slopes, self.curvature, self.error + error)

    @cached_property
    def variation(self) -> arb:
        """A bound on how far the polynomial moves from `constant`."""
        return size(self.slopes) + self.curvature_bound

    @cached_property
    def curvature_bound(self) -> arb:
        """A bound on the terms of degree 2."""
        return total(map(size, self.curvature))

    @property
    def magnitude(self) -> arb:
        """A bound on the function's modulus."""
        return abs(self.constant) + self.variation + self.error

    @property
    def is_positive(self) -> bool:
        return self.constant > 0 and self.sublevel.spans is None

    @property
    def is_negative(self) -> bool:
        return self.constant + self.variation + self.error < 0

    def slope_margin(self, index: int) -> arb:
        """If positive, a lower bound on the size of the slope along that variable."""
        return abs(self.slopes[index]) - 2 * size(self.curvature[index])

    def fixing(self, index: int, value: arb | int) -> Quadratic:
        """The model of one variable fewer."""
        row, kept = self.curvature[index], [k for k in range(len(self.slopes)) if k != index]
        return Quadratic(
            self.constant + (self.slopes[index] + row[index] * value) * value,
            [self.slopes[k] + 2 * row[k] * value for k in kept],
            [[self.curvature[i][j] for j in kept] for i in kept],
            self.error,
        )

    def composed(self, inner: Quadratic) -> Quadratic:
        """With the last variable set to a function, which the caller keeps within [-1, 1]."""
        *row, square = self.curvature[-1]
        slope = Quadratic.affine(self.slopes[-1], [2 * entry for entry in row])
        return self.fixing(len(row), 0) + (slope + inner.scaled(square)) * inner

    def implicit_zero(self) -> Quadratic | None:
        """A model of each value of the last variable at which the function is zero.

        With q this polynomial and any affine L, q(x, u) = q(x, L) + (u - L) S, where S is a
        divided difference. None if S may be zero.
        """
        *row, square = self.curvature[-1]
        slope = self.slopes[-1]
        if not abs(slope) > 0:
            return None
        middle = (-self.constant / slope).mid()
        drift = [(-g / slope).mid() for g in self.slopes[:-1]]
        line = Quadratic.affine(middle, drift)
        doubt = 2 * size(row) + abs(square) * (1 + line.magnitude)  # |S - slope| is at most this
        if not abs(slope) > 2 * doubt:
            return None
        residual = self.composed(line)
        slack = residual.magnitude * doubt / (abs(slope) * (abs(slope) - doubt))
        return line + residual.scaled(-1 / slope).loosened(slack)

    def least_over_last(self) -> list[Quadratic]:
        """Models without the last variable. At each point, one bounds the minimum over it below."""
        last = len(self.slopes) - 1
        row, slope = self.curvature[last], self.slopes[last]
        if self.slope_margin(last) > 0:
            return [self.fixing(last, -1 if slope > 0 else 1)]
        if not 16 * row[last] > abs(slope) + 2 * size(row[:last]):
            # Without its convex part, the least value is at an end.
            return [self.fixing(last, end).loosened(row[last].max(ZERO)) for end in (-1, 1)]
        return [self._eliminating(last, row[last])]

    def _eliminating(self, index: int, pivot: arb) -> Quadratic:
        """The minimum over all real values of a variable whose square has the weight pivot > 0."""
        row, slope = self.curvature[index], self.slopes[index]
        kept = [k for k in range(len(self.slopes)) if k != index]
        return Quadratic(
            self.constant - slope * slope / (4 * pivot),
            [self.slopes[k] - slope * row[k] / pivot for k in kept],
            [[self.curvature[i][j] - row[i] * row[j] / pivot for j in kept] for i in kept],
            self.error,
        )

    @cached_property
    def sublevel(self) -> SublevelSet:
        floor = (self.constant - self.variation - self.error).lower()
        if floor > 0 or not floor.is_finite():
            return (
                SublevelSet(floor, None) if floor > 0 else SublevelSet(arb.neg_inf(), self._whole)
            )
        face, free, margins = self._lowest_face()
        floor, ranges = face._interior()
        if floor > 0:
            return SublevelSet(floor, None)
        spans = list(self._whole)
        for index, (low, high) in zip(free, ranges, strict=True):
            spans[index] = _outward(low, high)
        for index, margin in margins.items():
            # Each step away from the lowest face raises the function by at least the margin.
            far = -floor / abs(margin)
            spans[index] = _outward(-_ONE, far - 1) if margin > 0 else _outward(1 - far, _ONE)
        return SublevelSet(floor, None if any(low > high for low, high in spans) else tuple(spans))

    @property
    def _whole(self) -> tuple[Span, ...]:
        return (WHOLE,) * len(self.slopes)

    def _lowest_face(self) -> tuple[Quadratic, list[int], dict[int, arb]]:
        """The monotonicity test: the face that holds the minimum, and the signed least slopes."""
        face, free, margins = self, list(range(len(self.slopes))), {}
        position = 0
        while position < len(free):
            if (margin := face.slope_margin(position)) > 0:
                rising = face.slopes[position] > 0
                margins[free.pop(position)] = margin if rising else -margin
                face, position = face.fixing(position, -1 if rising else 1), 0
            else:
                position += 1
        return face, free, margins

    def _interior(self) -> tuple[arb, list[tuple[arb, arb]]]:
        """A floor, and the ranges of the variables where the function can be at most 0."""
        convex = total(row[k].max(ZERO) for k, row in enumerate(self.curvature))
        floor = (self.constant - self.variation + convex - self.error).lower()
        ranges = [(-_ONE, _ONE)] * len(self.slopes)
        if floor > 0 or not self.variation > 0:
            return floor, ranges
        for k, slope in enumerate(self.slopes):
            if slope > 0 or slope < 0:
                far = -floor / abs(slope)
                ranges[k] = (-_ONE, far - 1) if slope > 0 else (1 - far, _ONE)
        convex_part = self._convex_underestimator()
        inverse = arb_mat(convex_part.curvature).inv(nonstop=True)
        lowest = (inverse * arb_mat(len(ranges), 1, convex_part.slopes) / -2).entries()
        bottom = (
            convex_part.constant
            + total(map(arb.__mul__, convex_part.slopes, lowest)) / 2
            - self.error
        )
        if not bottom.is_finite():
            return floor, ranges
        for k, (low, high) in enumerate(ranges):
            width = (-bottom * inverse[k, k]).upper().max(ZERO).sqrt()
            ranges[k] = (low.max(lowest[k] - width), high.min(lowest[k] + width))
        return max(floor, bottom.lower()), ranges  # exact numbers

    def _convex_underestimator(self) -> Quadratic:
        """A strictly convex quadratic below this one on the cube, and close at its guessed minimum.

        Each variable gets a weight m >= 0 on x^2 - 1, which is never positive.
        """
        count, scale = len(self.slopes), self.variation.upper()
        point = guesses.lowest_point(self.in_floats(scale))
        weights = []
        for x, slope, row in zip(point, self.slopes, self.curvature, strict=True):
            gradient = slope + 2 * total(a * y for a, y in zip(row, point, strict=True))
            weights.append((gradient * -x / 2).max(ZERO).upper() if abs(x) == 1 else ZERO)
        rest = self
        for k in range(count):  # Cholesky's elimination, with every pivot made positive
            row = rest.curvature[0]
            needed = scale * _LEAST_PIVOT + total(a * a for a in row[1:]) / scale
            if not row[0] + weights[k] > needed / 64:
                weights[k] = (needed - row[0]).upper().max(ZERO)
            rest = rest._eliminating(0, row[0] + weights[k])
        curvature = [
            [a + weights[i] if i == j else a for j, a in enumerate(row)]
            for i, row in enumerate(self.curvature)
        ]
        return Quadratic(self.constant - total(weights), self.slopes, curvature, self.error)

    def in_floats(self, scale: arb, shift: arb = ZERO) -> guesses.FloatQuadratic:
        return guesses.FloatQuadratic(
            float((self.constant + shift) / scale),
            [float(x / scale) for x in self.slopes],
            [[float(x / scale) for x in row] for row in self.curvature],
        )


def _outward(low: arb, high: arb) -> Span:
    """The part of [-1, 1] between two balls, on a binary grid no finer than its width needs."""
    if not (low.is_finite() and high.is_finite()):
        return WHOLE
    low, high = low.lower().max(-_ONE).min(arb(2)), high.upper().min(_ONE).max(arb(-2))
    width = max(float(high - low), 0.0)
    grid = 2 ** min(_FINEST_BITS, 4 + int(1 / (width + 1e-9)).bit_length())
    ends = ((low * grid).lower().floor().fmpz(), (high * grid).upper().ceil().fmpz())
    return max(fmpq(ends[0], grid), WHOLE[0]), min(fmpq(ends[1], grid), WHOLE[1])
