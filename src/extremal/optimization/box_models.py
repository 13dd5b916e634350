"""The models of one box, each made once."""

from __future__ import annotations

import math
from operator import mul

from flint import arb, fmpq

from extremal.optimization import taylor
from extremal.optimization.box import Box
from extremal.optimization.expansion import Expansion
from extremal.optimization.family import SignalFamily
from extremal.optimization.quadratic import Quadratic
from extremal.optimization.rational import Ratio
from extremal.optimization.taylor import Taylor, TooWideError

LONGEST_UNIT = 2
_MOST_STRETCH = 0.6


class BoxModels:
    def __init__(self, box: Box, accuracy: int) -> None:
        self.box, self.accuracy = box, accuracy
        self.count = len(box.spans)
        self._models: dict[Ratio, Taylor] = {}
        self._expansions: dict[SignalFamily, Expansion] = {}

    def taylor(self, ratio: Ratio) -> Taylor:
        if ratio not in self._models:
            self._models[ratio] = taylor.of_ratio(ratio, self.box)
        return self._models[ratio]

    def excess(self, ratio: Ratio, level: arb, direction: int = 1) -> Quadratic:
        """A model of direction * (ratio - level)."""
        model = self.taylor(ratio)
        terms = [term * direction for term in (model.terms[0] - level, *model.terms[1:])]
        return Quadratic.of_terms(terms, self.count, model.remainder)

    def expansion(self, family: SignalFamily) -> Expansion:
        if family not in self._expansions:
            num, den = ([self.taylor(c) for c in part] for part in (family.num, family.den))
            leading = den[-1]
            if not 2 * abs(leading.terms[0]) > leading.magnitude():
                raise TooWideError([float(x / leading.magnitude()) for x in leading.spread])
            self._expansions[family] = Expansion(num, den, self.accuracy)
        return self._expansions[family]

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
        terms = len(taylor.monomials(self.count).factors)
        work = 0.5 + len(self._models) * terms / 150
        for expansion in self._expansions.values():
            order = len(expansion.roots)
            work += order * (0.2 + terms / 60) + expansion.contours.segments * (0.03 + order / 200)
            work += expansion.pieces * (0.5 + order * terms / 150)
        return work
