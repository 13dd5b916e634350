"""A result's quantities at single points, for pictures. The values are floats and prove nothing."""

from __future__ import annotations

import math
from collections.abc import Mapping
from enum import Enum
from typing import Any

from extremal.optimization.models.box import Point
from extremal.optimization.problem import OptimizationProblem
from extremal.optimization.search.requirements import Requirement
from extremal.optimization.specification import read_specification
from extremal.results.enclosing import enclose

_DIGITS = 6
_EFFORT = 0.02
_MOST_BITS = 512


class PointStatus(Enum):
    FEASIBLE = "feasible"
    EXCLUDED = "breaks a constraint"
    UNSTABLE = "unstable"


class Sampler:
    """Made from a result's `problem`. A point has a value for each parameter with a range.

    `name` is what it samples: the objective, or if that is a formula, the first quantity that
    constrains it. A picture of K over K would show nothing.
    """

    def __init__(self, described: Mapping[str, Any]) -> None:
        self.problem = problem = OptimizationProblem(
            read_specification(described, "binary"), _DIGITS, 1
        )
        self._stability = problem.stability()
        objective = problem.goal().quantity
        self._requirements = problem.requirements(with_stability=False)
        self.name: str = next(
            iter(problem.quantities), described.get("minimize") or described["maximize"]
        )
        self._quantity = problem.quantities.get(self.name, objective)

    def _meets(self, requirement: Requirement, point: Point) -> bool:
        values = self.problem.specification.algebra.values(point)
        return requirement.is_met_by(requirement.quantity.measure(values, _EFFORT).value)

    def at(self, point: Point) -> tuple[float, PointStatus]:
        """NaN where the quantity has no finite value, or none was found quickly."""
        try:
            if not all(self._meets(requirement, point) for requirement in self._stability):
                return math.nan, PointStatus.UNSTABLE
            feasible = all(self._meets(requirement, point) for requirement in self._requirements)
            values = self.problem.specification.algebra.values(point)
            value = self._quantity.measure(values, _EFFORT).value
            height = math.nan if value is None else float(enclose(value, _DIGITS, _MOST_BITS))
        except ArithmeticError:
            return math.nan, PointStatus.FEASIBLE
        return height, PointStatus.FEASIBLE if feasible else PointStatus.EXCLUDED
