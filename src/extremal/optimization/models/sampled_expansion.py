"""A family of sequences on one box: power series in w = 1/z, and a majorant of the rest."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence

from flint import arb, arb_poly

from extremal.optimization.models.taylor import ZERO, Monomials, Taylor, TooWideError, total

MOST_SAMPLES = 2048
_ONE = arb_poly([1])


def _absolute(series: arb_poly) -> arb_poly:
    return arb_poly([c.abs_upper() for c in series.coeffs()])


def _reciprocal(series: arb_poly, length: int) -> arb_poly:
    """Newton's iteration, each step of which doubles the number of right coefficients."""
    inverse, known = arb_poly([1 / series[0]]), 1
    while known < length:
        defect = (series.truncate(2 * known) * inverse).right_shift(known).truncate(known)
        inverse -= (inverse * defect).truncate(known).left_shift(known)
        known *= 2
    return inverse.truncate(length)


class SampledExpansion:
    """f(k, x) is the coefficient of w^k in N/D. D0 is the part of D without x, and E = D - D0.

    The leading coefficient of D varies by less than its value at the centre.
    """

    def __init__(self, num: Sequence[Taylor], den: Sequence[Taylor], table: Monomials) -> None:
        self._den, self._table, self._length = den, table, 0
        self._top, self._bottom = (
            [arb_poly(list(row)) for row in zip(*(m.terms for m in part[::-1]), strict=True)]
            for part in (num, den)
        )
        self._rests = [arb_poly([model.remainder for model in part[::-1]]) for part in (num, den)]
        self._spreads = [arb_poly([m.spread[k] for m in den[::-1]]) for k in range(table.count)]
        self.work = 0.0

    def _extend(self, samples: int) -> None:
        if samples <= self._length:
            return
        if samples > MOST_SAMPLES:
            raise TooWideError([0.0] * self._table.count)
        table, length = self._table, max(16, 2 * self._length, samples + samples // 2)
        self._length = length
        self.work += len(table.factors) * (0.02 + length / 200)
        self._inverse = inverse = _reciprocal(self._bottom[0], length)

        def times(a: arb_poly, b: arb_poly) -> arb_poly:
            return (a * b).truncate(length)

        changes = [(k, row) for k, row in enumerate(self._bottom) if k and row.length()]
        self._series: list[arb_poly] = []
        for part, quotients in zip(self._top, table.quotients, strict=True):
            for k, change in changes:
                if k in quotients:
                    part = part - change * self._series[quotients[k]]
            self._series.append(times(part, inverse))
        sizes = [sum(map(_absolute, self._series[part]), _ONE * 0) for part in table.of_degree]
        # The rest R has R = (N - D * polynomial)/D0 - R E/D0. `change` is a majorant of E/D0.
        pulse, polynomial = _absolute(inverse), sum(sizes, _ONE * 0)
        change = times(self._rests[1], pulse)
        residual = times(self._rests[0], pulse) + times(change, polynomial)
        for k, row in changes:
            own = _absolute(times(row, inverse))
            change += own
            residual += times(own, sum(sizes[table.degree + 1 - table.degrees[k] :], _ONE * 0))
        growth = _reciprocal(1 - change, length)
        self._remainder, self._pulse = times(residual, growth), times(pulse, growth)
        self._magnitude = polynomial + self._remainder

    def at(self, time: arb) -> Taylor:
        self._extend((k := int(float(time))) + 1)
        return Taylor([series[k] for series in self._series], self._remainder[k], [])

    def size(self, k: int) -> arb:
        """An exact bound on |f(k)|."""
        self._extend(k + 1)
        return self._magnitude[k].upper()

    @property
    def is_diverging(self) -> bool:
        """Whether the bounds so far seem to grow, so that no tail will be had."""
        return not self._pulse[self._length - 1] < 100 * self._pulse[self._length // 2] or (
            self._length > 64 and self._remainder[self._length - 1] > self._magnitude[0] * 100 > 0
        )

    def tail(self, start: int) -> arb:
        """An exact bound on |f(k)| for all k >= start, which is at least twice the order.

        Let z^start leave the remainder A modulo D. Then f(k + start) is the sum of A_j f(k + j).
        If the |A_j| add up to at most 1, no later sample passes the first `start` of them.
        """
        order = len(self._den) - 1
        self._extend(2 * start)
        quotient = total(self._pulse[k] for k in range(start - 2 * order + 1, start - order + 1))
        if not quotient * total(model.magnitude() for model in self._den[:-1]) <= 1:
            return arb.pos_inf()
        return max(map(self.size, range(start, 2 * start)))  # exact numbers

    def integral(self, power: int, times: Sequence[arb]) -> Taylor:
        """The sum of k^power f(k) before the first time, less that before the second, and so on."""
        ends = [int(float(time)) for time in times]
        self._extend(count := ends[-1])
        weights = arb_poly([k**power * (-1) ** bisect_right(ends, k) for k in range(count)][::-1])
        terms = [(series.truncate(count) * weights)[count - 1] for series in self._series]
        return Taylor(terms, (self._remainder * _absolute(weights))[count - 1], [])

    def sensitivities(self, time: arb | None) -> list[float]:
        self._extend(1)
        length = self._length if time is None else int(float(time)) + 1
        linear = self._bottom[1 : self._table.count + 1]
        moves = (_absolute((row * self._inverse).truncate(length)) for row in linear)
        return [
            float(
                (move(arb(1)) + spread(arb(1)) - _absolute(row)(arb(1))).max(ZERO).min(arb(1e100))
            )
            for move, spread, row in zip(moves, self._spreads, linear, strict=True)
        ]
