"""The models of one box, each made once."""

from __future__ import annotations

import math

from flint import arb, fmpq

from extremal.analysis.optimization import taylor
from extremal.analysis.optimization.box import Box
from extremal.analysis.optimization.expansion import Expansion
from extremal.analysis.optimization.family import Family
from extremal.analysis.optimization.quadratic import Quadratic
from extremal.analysis.optimization.rational import Ratio
from extremal.analysis.optimization.taylor import Taylor

_MOST_STRETCH = 0.6


class Region:
    def __init__(self, box: Box, accuracy: int) -> None:
        self.box, self.accuracy = box, accuracy
        self.count = len(box.spans)
        self._models: dict[Ratio, Taylor] = {}
        self._expansions: dict[Family, Expansion] = {}

    def taylor(self, ratio: Ratio) -> Taylor:
        if ratio not in self._models:
            self._models[ratio] = taylor.of_ratio(ratio, self.box)
        return self._models[ratio]

    def excess(self, ratio: Ratio, level: arb, direction: int = 1) -> Quadratic:
        """A model of direction * (ratio - level)."""
        model = self.taylor(ratio)
        terms = [term * direction for term in (model.terms[0] - level, *model.terms[1:])]
        return Quadratic.of_terms(terms, self.count, model.remainder)

    def expansion(self, family: Family) -> Expansion:
        if family not in self._expansions:
            num, den = ([self.taylor(c) for c in part] for part in (family.num, family.den))
            self._expansions[family] = Expansion(num, den, self.accuracy)
        return self._expansions[family]

    def steadied(self, family: Family) -> Family:
        """The family in a unit of time, positive on this box, that keeps its poles most still."""
        slopes = self.expansion(family).steadying_stretch()
        length = sum(map(abs, slopes))
        if not (math.isfinite(length) and length > 2**-10):
            return family
        context = family.den[0].top.context()
        unit, share = context.constant(1), min(1, _MOST_STRETCH / length)
        for k, (centre, radius) in enumerate(zip(self.box.centre, self.box.radii, strict=True)):
            if radius:
                slope = fmpq(int(slopes[k] * share * 2**16), 2**16)
                unit += (context.gen(k + 1) - centre) * (slope / radius)
        return family.retimed(Ratio(unit)) if self.box.least(unit) > 0 else family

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
