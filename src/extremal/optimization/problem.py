"""A specification made ready for the search: its box, its stability, its goal and requirements."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly

from extremal.errors import InputError, UndecidedError
from extremal.notation.writing import exact_text
from extremal.numbers.precision import accuracy_for, round_to_limbs
from extremal.numbers.real import ZERO, sign
from extremal.optimization.models.box import Box, Point, Span, rational_beside, shortest_decimal
from extremal.optimization.models.box_models import BoxModels
from extremal.optimization.models.family import SignalFamily
from extremal.optimization.models.rational import Ratio
from extremal.optimization.models.taylor import TooWideError
from extremal.optimization.quantities.base import ParameterFormula, Quantity
from extremal.optimization.quantities.catalogue import LOWER_IS_WORSE, Catalogue, Instability
from extremal.optimization.search.bounding import Bounding
from extremal.optimization.search.branch_and_bound import BranchAndBound
from extremal.optimization.search.points import PointEvaluator
from extremal.optimization.search.requirements import Objective, Requirement
from extremal.optimization.specification import Specification

_SIGN_WORK = 3000
_CLEARLY_LESS_SENSITIVE = 0.7
_SPARE_BITS = 48
_SPARE_DIGITS = 12


def bits_of_search(digits: int) -> int:
    return round_to_limbs(2 * accuracy_for(digits) + 128)


@dataclass(frozen=True, slots=True)
class Existence:
    """Whether some point meets certain conditions, None if undecided, and such a point."""

    exists: bool | None
    point: Point | None = None


class OptimizationProblem:
    """`box` holds the ranges, and `inner` lies within them. They differ at irrational ends."""

    def __init__(self, specification: Specification, digits: int, effort: float) -> None:
        self.specification, self.digits, self.effort = specification, digits, effort
        self.accuracy = accuracy_for(digits) + _SPARE_BITS
        places, ranged = digits + _SPARE_DIGITS, specification.ranged
        constants = tuple(
            (rational_beside(x, 2 * places, False), rational_beside(x, 2 * places, True))
            for x in specification.algebra.constants
        )
        self.box = Box(tuple(p.outer(places) for p in ranged), constants)
        self.inner = Box(tuple(p.inner(places) for p in ranged), constants)
        self.quantities: dict[str, Quantity] = {}
        self._limits = [
            Requirement(self._quantity(c.subject), c.direction, c.level, c.strict)
            for c in specification.constraints
            if not isinstance(c.subject, str)
        ]
        response = specification.response
        leading = response.characteristic[-1]
        side = self.require_nonzero(leading, "the order drops, or a divisor is zero")
        self._hurwitz = response.stability_conditions(side)
        positive = [*self._hurwitz[::-1], leading * side]
        self._catalogue = Catalogue(response, specification.settings, len(ranged), positive, self)

    def named(self, point: Point) -> dict[str, str]:
        values = iter(point)
        parameters = self.specification.parameters
        return {p.name: exact_text(p.low if p.is_fixed else next(values)) for p in parameters}

    def place(self, point: Point) -> str:
        names = (parameter.name for parameter in self.specification.ranged)
        pairs = zip(names, point, strict=True)
        return ", ".join(f"{name} = {exact_text(x)}" for name, x in pairs) or "the given values"

    def evaluator(
        self, requirements: Sequence[Requirement], goal: Objective | None, box: Box
    ) -> PointEvaluator:
        values = self.specification.algebra.values
        return PointEvaluator(requirements, goal, box, values, self.digits, max(self.effort, 1))

    def _find(self, requirements: Sequence[Requirement]) -> Existence:
        evaluator = self.evaluator(requirements, None, self.inner)
        evaluator.try_centre_and_corners()
        search = BranchAndBound(Bounding(self.box, requirements, None, self.accuracy), evaluator)
        search.run(lambda search: search.work <= _SIGN_WORK * max(self.effort, 1))
        if evaluator.best is not None:
            return Existence(True, evaluator.best.point)
        return Existence(False if search.is_complete else None)

    def _not_positive(self, polynomial: fmpq_mpoly) -> Requirement:
        return Requirement(ParameterFormula(Ratio(polynomial)), 1, ZERO)

    def require_nonzero(self, polynomial: fmpq_mpoly, otherwise: str) -> int:
        """The sign that a polynomial has all over the box. InputError if it has none."""
        middle = tuple(shortest_decimal(*span) for span in self.inner.spans)
        side = sign(Ratio(polynomial).at(self.specification.algebra.values(middle)))
        found = (
            self._find([self._not_positive(polynomial * side)]) if side else Existence(True, middle)
        )
        if found.exists is False:
            return side
        where = "somewhere in the ranges, or too nearly so to tell"
        if found.point is not None:
            where = f"between {self.place(middle)} and {self.place(found.point)}"
            with suppress(UndecidedError):
                if not sign(Ratio(polynomial).at(self.specification.algebra.values(found.point))):
                    where = f"at {self.place(found.point)}"
        raise InputError(f"{otherwise}, {where}; choose ranges that leave this out", "params")

    def _never_zero(self, polynomial: fmpq_mpoly) -> bool:
        with suppress(InputError):
            return bool(self.require_nonzero(polynomial, ""))
        return False

    def without_time_scales(self, family: SignalFamily) -> SignalFamily:
        return family.without_time_scales(self.inner, self._never_zero)

    def best_scaled(self, family: SignalFamily) -> SignalFamily:
        """The family as it is best bounded: monic, or with D(0) = 1 if D then varies far less."""
        if not self._keeps_sign(family.den[0]):
            return family
        other = family.extended(family.den[0] ** -1)
        spans = []
        for k, radius in enumerate(self.box.radii):
            middle = self.box.halves(k)[0].spans[k][1]
            reach = min(radius, abs(middle) or radius) / 1024
            spans.append((middle - reach, middle + reach))
        on_box = BoxModels(Box(tuple(spans), self.box.constants), self.accuracy)
        with suppress(TooWideError):
            own, others = (sum(on_box.expansion(f).sensitivities(None)) for f in (family, other))
            return other if others < _CLEARLY_LESS_SENSITIVE * own else family
        return family

    def _keeps_sign(self, ratio: Ratio) -> bool:
        return self.box.least(ratio.top) > 0 or self.box.least(-ratio.top) > 0

    def _quantity(self, subject: str | Ratio) -> Quantity:
        if not isinstance(subject, str):
            self.require_nonzero(subject.bottom, "a divisor is zero")
            return ParameterFormula(subject)
        if subject not in self.quantities:
            self.quantities[subject] = self._catalogue.quantity(subject)
        return self.quantities[subject]

    def instability(self) -> Existence:
        """Whether the system is unstable somewhere that the constraints on formulas allow."""
        exists: bool | None = False
        for condition in self._hurwitz:
            found = self._find([self._not_positive(condition), *self._limits])
            if found.exists:
                return found
            exists = None if found.exists is None else exists
        is_complete = self.specification.response.delay is None
        return Existence(exists if is_complete else None)

    @property
    def is_never_stable(self) -> bool:
        return any(condition.is_zero() for condition in self._hurwitz)

    @property
    def is_worst_case(self) -> bool:
        """Whether a quantity is driven the way that instability drives it, with none held back."""
        objective, constraints = self.specification.objective, self.specification.constraints
        if not isinstance(objective, str) or any(isinstance(c.subject, str) for c in constraints):
            return False
        return self.specification.direction == (1 if objective in LOWER_IS_WORSE else -1)

    def goal(self) -> Objective:
        return Objective(self._quantity(self.specification.objective), self.specification.direction)

    def stability(self) -> list[Requirement]:
        quantities: list[Quantity] = [
            ParameterFormula(Ratio(-condition)) for condition in self._hurwitz
        ]
        stability = [Requirement(q, 1, ZERO, strict=True, is_stability=True) for q in quantities]
        if (response := self.specification.response).delay is not None:
            stability.append(Requirement(Instability(response), 1, fmpq(1, 2), True, True))
        return stability

    def requirements(self, with_stability: bool) -> list[Requirement]:
        stability = self.stability() if with_stability else []
        dynamic = [
            Requirement(self._quantity(c.subject), c.direction, c.level, c.strict)
            for c in self.specification.constraints
            if isinstance(c.subject, str)
        ]
        return [*stability, *self._limits, *dynamic]

    def bounding(self, with_stability: bool) -> tuple[Bounding, Box] | None:
        """The search's step, and the box of its points. None if a constraint can never be met."""
        goal, asked = self.goal(), self.requirements(with_stability)
        if any(requirement.outcome() is False for requirement in asked):
            return None
        requirements = [requirement for requirement in asked if requirement.outcome() is None]
        box, inner = self._boxes_for([goal.quantity, *(r.quantity for r in requirements)])
        return Bounding(box, requirements, goal, self.accuracy), inner

    def _boxes_for(self, quantities: Sequence[Quantity]) -> tuple[Box, Box]:
        """`box` and `inner`, with each parameter fixed that none of the quantities depends on."""
        box, inner = self.box, self.inner
        used = set().union(*(quantity.variables for quantity in quantities))
        needed = [q.unless_zero for q in quantities if q.unless_zero is not None]
        for index, span in enumerate(inner.spans):
            if index not in used:
                value = _keeping_nonzero(needed, index, span)
                needed = [ratio.fixing(index, value) for ratio in needed]
                box, inner = (b.with_span(index, (value, value)) for b in (box, inner))
        return box, inner


def _keeping_nonzero(ratios: Sequence[Ratio], index: int, span: Span) -> fmpq:
    """A plain value for one parameter, but none such as a gain of 0, which leaves no response."""
    low, high = span
    polynomials = [part for ratio in ratios for part in (ratio.top, ratio.bottom)]
    value = shortest_decimal((2 * low + high) / 3, (low + 2 * high) / 3)
    while value < high and any(p.subs({index + 1: value}).is_zero() for p in polynomials):
        value = shortest_decimal((2 * value + high) / 3, (value + 2 * high) / 3)
    return value
