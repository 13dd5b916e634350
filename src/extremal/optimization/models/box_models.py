"""The models of one box, each made once."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from operator import mul
from typing import Protocol, cast

from flint import arb, fmpq

from extremal.optimization.guesses.trace import Trace
from extremal.optimization.models import taylor
from extremal.optimization.models.box import Box
from extremal.optimization.models.delayed import DelayedExpansion, DelayedFamily
from extremal.optimization.models.expansion import ContinuousExpansion
from extremal.optimization.models.family import FAINT, Family, SignalFamily
from extremal.optimization.models.quadratic import Quadratic
from extremal.optimization.models.rational import Ratio
from extremal.optimization.models.sampled_expansion import SampledExpansion
from extremal.optimization.models.taylor import DEGREE, Taylor, TooWideError, size

LONGEST_UNIT = 2
_MOST_STRETCH = 0.6
_WIDE = 0.03
_DEGREES = (3, 7, 7, 5, 4, 3, 3)  # by the number of parameters
_SQUARE_WEIGHT = 0.5


class BoxResponse(Protocol):
    """A family on one box, in the box's own coordinates."""

    @property
    def work(self) -> float: ...

    def at(self, time: arb) -> Taylor:
        """f at an exact time, which for a sampled family is whole."""

    def integral(self, power: int, times: Sequence[arb]) -> Taylor:
        """That of t^power f up to the first time, less that up to the second, and so on."""

    def sensitivities(self, time: arb | None) -> list[float]:
        """A guess at each parameter's share in the remainder."""


class BoxModels:
    def __init__(self, box: Box, accuracy: int) -> None:
        self.box, self.accuracy = box, accuracy
        self.count = len(box.spans)
        self.other_work = 0.0
        self._models: dict[tuple[Ratio, int], Taylor] = {}
        self._expansions: dict[tuple[Family, int], BoxResponse] = {}
        self._traces: dict[tuple[Family, float], Trace | None] = {}

    def taylor(self, ratio: Ratio, degree: int = DEGREE) -> Taylor:
        if (ratio, degree) not in self._models:
            self._models[ratio, degree] = model = taylor.of_ratio(ratio, self.box, degree)
            self.other_work += 0.03 + min(len(ratio.top), 400) / 40 + len(model.terms) / 1000
        return self._models[ratio, degree]

    def excess(self, ratio: Ratio, level: arb, direction: int = 1) -> Quadratic:
        """A model of direction * (ratio - level)."""
        model = Quadratic.of_taylor(self.taylor(ratio), self.count)
        return model.scaled(direction, -level * direction)

    def trace(self, family: Family, faint: float = FAINT) -> Trace | None:
        """The member at the centre, in floats."""
        if (family, faint) not in self._traces:
            self._traces[family, faint] = None
            with suppress(ArithmeticError, ValueError):
                trace = family.trace((*self.box.centre, *(c for c, _ in self.box.constants)), faint)
                self.other_work += 0.2 + len(trace.times) / 400
                if math.isfinite(sum(trace.values) + trace.times[-1]):
                    self._traces[family, faint] = trace
        return self._traces[family, faint]

    def response(self, family: Family) -> BoxResponse:
        """For a few times. A high degree keeps the remainder small on a wide box."""
        is_wide = self.box.relative_width > _WIDE
        return self._expanded(family, _DEGREES[self.count] if is_wide else DEGREE)

    def expansion(self, family: SignalFamily) -> ContinuousExpansion:
        """For a continuous-time family at many times."""
        return cast("ContinuousExpansion", self._expanded(family, DEGREE))

    def sampled(self, family: SignalFamily) -> SampledExpansion:
        return cast("SampledExpansion", self.response(family))

    def _expanded(self, family: Family, degree: int) -> BoxResponse:
        if (family, degree) not in self._expansions:
            self._expansions[family, degree] = self._expand(family, degree)
        return self._expansions[family, degree]

    def _expand(self, family: Family, degree: int) -> BoxResponse:
        if isinstance(family, DelayedFamily):
            return DelayedExpansion(family, [self.taylor(q) for q in family.gains], self.accuracy)
        assert isinstance(family, SignalFamily)
        num, den = ([self.taylor(c, degree) for c in part] for part in (family.num, family.den))
        leading = den[-1]
        if not 2 * abs(leading.terms[0]) > leading.magnitude():
            raise TooWideError([float(x / leading.magnitude()) for x in leading.spread])
        table = taylor.monomials(self.count, degree)
        if family.is_sampled:
            return SampledExpansion(num, den, table)
        return ContinuousExpansion(num, den, table, self.accuracy)

    def error_shares(self, response: BoxResponse, model: Taylor, time: arb) -> list[float]:
        """A guess at each parameter's part in what is not linear in a model of the response."""
        linear, factors = self.count + 1, taylor.monomials(self.count, _DEGREES[self.count]).factors
        whole = size(model.terms[1:]) + model.remainder
        if not (whole.is_finite() and whole > 0):
            return response.sensitivities(time)
        shares = [0.0] * self.count
        for variables, term in zip(factors[linear:], model.terms[linear:], strict=False):
            share = abs(float(term / whole)) * (1 if len(variables) > 2 else _SQUARE_WEIGHT)
            for variable in variables:
                shares[variable] += share
        if not (rest := float(model.remainder / whole)) < sum(shares) / 8:
            others = response.sensitivities(time)
            shares = [
                a + 3 * rest * b / (sum(others) or 1) for a, b in zip(shares, others, strict=True)
            ]
        return shares

    def time_normalized(self, family: SignalFamily) -> SignalFamily:
        """The family in a unit of time, positive on this box, that keeps its poles most still."""
        units, factors = self.expansion(family).time_normalization()
        length = sum(map(abs, units))
        if not (math.isfinite(length + sum(factors)) and length > 2**-10):
            return family
        share, order = min(1, _MOST_STRETCH / length), len(family.num)
        unit = self._linear(family, [slope * share for slope in units])
        # Powers of the unit take up most of the factor, and are exact to all orders.
        overlap = sum(map(mul, units, factors)) / sum(map(mul, units, units))
        power = min(max(round(overlap), -order), 0)
        rest = [(m - power * k) * share for k, m in zip(units, factors, strict=True)]
        damping = min(1, _MOST_STRETCH / (sum(map(abs, rest)) or 1))
        factor = self._linear(family, [slope * damping for slope in rest])
        return family.retimed(unit).extended(factor * unit**power)

    def _linear(self, family: SignalFamily, slopes: list[float]) -> Ratio:
        """About 1 + slopes . x, and between 0 and LONGEST_UNIT on the box."""
        context = family.den[0].top.context()
        line = context.constant(1)
        for k, (centre, radius) in enumerate(zip(self.box.centre, self.box.radii, strict=True)):
            if radius:
                line += (context.gen(k + 1) - centre) * fmpq(int(slopes[k] * 2**12), 2**12) / radius
        is_moderate = self.box.least(line) > 0 and self.box.least(LONGEST_UNIT - line) > 0
        return Ratio(line if is_moderate else context.constant(1))

    @property
    def work(self) -> float:
        """What was computed, in units of about a millisecond."""
        return 0.5 + self.other_work + sum(part.work for part in self._expansions.values())
