"""The step response of a loop of PI control, a first-order plant and dead time.

With the loop L = (q1 + q0/s) exp(-delay s)/(s + pole), the response is that of L - L^2 + L^3 - ...
Only the powers up to t/delay have begun by the time t. So at each time it is a polynomial in the
gains q0 and q1, with no remainder, whether the loop is stable or not.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from flint import arb, arb_mat, arb_poly, fmpq

from extremal.numbers.precision import round_to_limbs, working_precision
from extremal.numbers.real import Exact, ball
from extremal.optimization.guesses import simulation
from extremal.optimization.guesses.trace import Trace
from extremal.optimization.models.box import Point
from extremal.optimization.models.family import FAINT
from extremal.optimization.models.quadratic import Quadratic
from extremal.optimization.models.rational import Ratio
from extremal.optimization.models.taylor import ZERO, Taylor, size

MOST_DELAYS = 80  # the latest time that is used, in delays


@dataclass(frozen=True, eq=False)
class DelayedFamily:
    """f = y - 1. `gains` are q0, which is not identically 0, and q1."""

    gains: tuple[Ratio, Ratio]
    pole: Exact
    delay: Exact

    @cached_property
    def initial_value(self) -> Ratio:
        return self.gains[0] * 0 - 1

    @property
    def variables(self) -> set[int]:
        return self.gains[0].variables | self.gains[1].variables

    def trace(self, values: Point, faint: float = FAINT) -> Trace:
        pole, delay = (float(ball(x, 64)) for x in (self.pole, self.delay))
        return simulation.delayed([q.in_floats(values) for q in self.gains], pole, delay, faint)


@lru_cache(maxsize=1024)
def _coefficients(family: DelayedFamily, time: fmpq, integrations: int, bits: int) -> arb_poly:
    """The weights of 1, q1, q0, q1^2, q1 q0, q0^2, ... in f, integrated so many times from 0.

    The inverse transform of 1/(s^m (s + a)^k) is t^(n-1)/(n-1)! 1F1(k; n; -a t), with n = m + k.
    """
    pole, delay, t = ball(family.pole, bits), ball(family.delay, bits), arb(time)
    terms, k = [-(t**integrations) / math.factorial(integrations) if integrations else arb(-1)], 0
    while not (since := t - (k + 1) * delay) <= 0:
        k, since = k + 1, since.max(ZERO)  # the term is continuous, and 0 until it begins
        first, z = k + integrations + 1, -pole * since
        values = [z.hypgeom_1f1(k, first + i) for i in (k, k - 1)]
        for n in range(first + k - 1, first, -1):  # the contiguous relation, for n - 1
            values.append(((z + (n - 1)) * values[-1] - z * (n - k) / n * values[-2]) / (n - 1))
        weight = math.prod([since] * (first - 1)) / math.factorial(first - 1) * (-1) ** (k - 1)
        for i, value in enumerate(reversed(values)):
            terms.append(weight * value)
            weight = weight * since * (k - i) / ((first + i) * (i + 1))
    return arb_poly(terms)


def _shift(centre: arb, radius: arb, length: int) -> arb_mat:
    """Row i holds the coefficients of (centre + radius u)^i."""
    rows = [[arb(1)] + [ZERO] * (length - 1)]
    for _ in range(length - 1):
        rows.append(
            [centre * a + radius * b for a, b in zip(rows[-1], [ZERO, *rows[-1]], strict=False)]
        )
    return arb_mat(rows)


class DelayedExpansion:
    """The polynomial in coordinates u and v, in which the gains stay within [-1, 1] on a box."""

    def __init__(self, family: DelayedFamily, gains: Sequence[Taylor], accuracy: int) -> None:
        self._family, self._accuracy, self._count = family, accuracy, len(gains[0].spread)
        self._spreads = [
            [float(x / (q.magnitude().max(arb(1e-300)))) for x in q.spread] for q in gains
        ]
        models = [Quadratic.of_taylor(gain, self._count) for gain in gains]
        self._centres = [model.constant.mid() for model in models]
        changes = [q.scaled(1, -centre) for q, centre in zip(models, self._centres, strict=True)]
        self._radii = [change.magnitude.upper() for change in changes]
        self._coordinates = [
            change.scaled(1 / radius) if radius > 0 else change
            for change, radius in zip(changes, self._radii, strict=True)
        ]
        self._latest = (ball(family.delay, 64) * MOST_DELAYS).lower()
        self.work = 0.0

    def _model(self, parts: Sequence[tuple[arb, arb, int]]) -> Taylor:
        """The sum of weight times f, integrated so many times from 0 to a time."""
        latest = max(time for _, time, _ in parts)  # exact numbers
        if latest > self._latest:
            return Taylor([ZERO] * (self._count + 1) * (self._count + 2), arb.pos_inf(), [])
        # The terms grow to about exp(2 t/delay) before they cancel, and the recurrence loses too.
        bits = round_to_limbs(self._accuracy + (640 if latest > self._latest / 3 else 200))
        with working_precision(bits):
            tables = (_coefficients(self._family, t.fmpq(), k, bits) * w for w, t, k in parts)
            flat = sum(tables, arb_poly([]))
            length = max(3, math.isqrt(2 * flat.length()) + 1)
            self.work += 0.5 + length**3 / 6000 + length**2 * (2 + len(parts) / 4) / 300
            whole = arb_mat(length, length)
            for k in range(length):
                for i in range(k + 1):
                    whole[i, k - i] = flat[k * (k + 1) // 2 + i]
            left, right = map(_shift, self._centres, self._radii, (length, length))
            c = (left.transpose() * whole * right).tolist()
        u, v = self._coordinates
        model = (u.scaled(c[2][0], c[1][0]) + v.scaled(c[1][1])) * u + v.scaled(
            c[0][2], c[0][1]
        ) * v
        rest = size(x for i, row in enumerate(c) for x in row[max(0, 3 - i) : length - i])
        return Taylor(model.scaled(1, c[0][0]).terms(), model.error + rest, [])

    def at(self, time: arb) -> Taylor:
        return self._model([(arb(1), time, 0)])

    def integral(self, power: int, times: Sequence[arb]) -> Taylor:
        """With F1 and F2 the repeated integrals of f, that of t f is t F1 - F2."""
        parts = []
        for k, time in enumerate(times):
            weight = arb((-1) ** k * (2 if k + 1 < len(times) else 1))
            parts += (
                [(weight * time, time, 1), (-weight, time, 2)] if power else [(weight, time, 1)]
            )
        return self._model(parts)

    def weighted_integral(self, times: Sequence[arb], weights: Sequence[arb_poly]) -> Taylor:
        """That of f(t) weights[k](t - times[k]) from each time to the next, by parts."""
        parts: dict[tuple[int, int], arb] = {}
        for k, first in enumerate(weights):
            weight = first
            for order in range(1, weight.length() + 1):
                for end, value in ((k, -weight(ZERO)), (k + 1, weight(times[k + 1] - times[k]))):
                    parts[end, order] = parts.get((end, order), ZERO) + value
                weight = -weight.derivative()
        return self._model([(value, times[end], order) for (end, order), value in parts.items()])

    def sensitivities(self, time: arb | None) -> list[float]:
        return list(map(max, *self._spreads))
