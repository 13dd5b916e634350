"""One step of the search: a box is discarded, or contracted and cut."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, fmpq

from extremal.optimization.conditions.contraction import contract_box
from extremal.optimization.conditions.relaxation import Condition, Relaxation, WarmStart
from extremal.optimization.models.box import Box, Point, shortest_decimal
from extremal.optimization.models.box_models import BoxModels
from extremal.optimization.models.taylor import TooWideError
from extremal.optimization.search.certificate import Reason
from extremal.optimization.search.requirements import Objective, Requirement

_ENOUGH_SHRINKING = 0.6
_NEARBY = fmpq(1, 2**14)
_SOLVE_WORK = 0.8


@dataclass(frozen=True, slots=True)
class BoundingStep:
    """A box to examine. `warm_starts` has an entry for each constraint, then the objective's."""

    box: Box
    warm_starts: tuple[WarmStart, ...]
    level: fmpq | None


@dataclass(frozen=True, slots=True)
class BoundingOutcome:
    """Where the constraints hold and the cost is at most the level: within `box`, if anywhere.

    `reasons` discard the rest. `bound` is a lower bound on the cost there, with its reason.
    `parts` cover `box`, unless it is too small to cut.
    """

    work: float
    reasons: Sequence[Reason]
    box: Box | None = None
    bound: tuple[arb, Reason] | None = None
    parts: Sequence[Box] = ()
    warm_starts: tuple[WarmStart, ...] = ()
    guess: Point | None = None


class Bounding:
    """The outcome of a step depends on nothing but the step, so any process may take it."""

    def __init__(
        self, box: Box, requirements: Sequence[Requirement], goal: Objective | None, accuracy: int
    ) -> None:
        self.box, self.requirements, self.goal, self.accuracy = box, requirements, goal, accuracy
        self._conditions = [r.condition(2 * accuracy) for r in requirements]
        self._objective: tuple[fmpq, Condition] | None = None
        quantities = [*(r.quantity for r in requirements), *([goal.quantity] if goal else [])]
        self._names = [quantity.name for quantity in quantities]
        self._order = sorted(range(len(quantities)), key=lambda k: quantities[k].is_dynamic)

    def _objective_at(self, level: fmpq | None) -> Condition | None:
        if level is None or self.goal is None:
            return None
        if self._objective is None or self._objective[0] != level:
            self._objective = level, self.goal.at_most(level).condition(2 * self.accuracy)
        return self._objective[1]

    def __call__(self, step: BoundingStep) -> BoundingOutcome:
        on_box = BoxModels(step.box, self.accuracy)
        conditions = [*self._conditions, self._objective_at(step.level)]
        relaxations = [Relaxation(warm_start, []) for warm_start in step.warm_starts]
        for k in self._order:
            condition, warm_start = conditions[k], step.warm_starts[k]
            if condition is None or (warm_start.holds and k < len(self._conditions)):
                continue
            try:
                relaxations[k] = condition.examine(on_box, warm_start)
            except TooWideError as error:
                relaxations[k] = Relaxation(warm_start, error.weights, is_partial=True)
            if relaxations[k].is_impossible:
                return BoundingOutcome(on_box.work, [self._reason(k)])
        *constraints, objective = relaxations
        contraction = contract_box(constraints, objective if conditions[-1] else None, on_box.count)
        work = on_box.work + contraction.solves * _SOLVE_WORK
        reasons = [self._reason(k) for k in self._order if relaxations[k].may_discard]
        if contraction.spans is None:
            return BoundingOutcome(work, reasons)
        bound = guess = None
        if self.goal is not None and step.level is not None:
            direction = self.goal.direction
            cost = self.goal.quantity.bound(direction, arb(step.level * direction), objective)
            bound = cost, self._reason(len(constraints))
        is_modelled = not any(relaxation.is_partial for relaxation in relaxations)
        point = contraction.point
        if is_modelled and point is not None and all(map(math.isfinite, point)):
            guess = self._plain_point(step.box, point)
        box = step.box.part(contraction.spans)
        shares = [float(high - low) / 2 for low, high in contraction.spans]
        parts = self._divide(step.box, box, shares, relaxations)
        warm_starts = tuple(relaxation.warm_start for relaxation in relaxations)
        return BoundingOutcome(work, reasons, box, bound, parts, warm_starts, guess)

    def _reason(self, k: int) -> Reason:
        if k == len(self.requirements):
            assert self._objective is not None
            return Reason(self._objective[1].reason, self._names[k] or "objective")
        if self.requirements[k].is_stability:
            return Reason("unstable")
        return Reason(self._conditions[k].reason, self._names[k] or None)

    def _plain_point(self, box: Box, guess: Sequence[float]) -> Point:
        """Short decimals near the guess, or the ends of the ranges where it is on them."""
        shares = [fmpq(*x.as_integer_ratio()) for x in guess]
        near = box.part([(x - _NEARBY, x + _NEARBY) for x in shares])
        return tuple(
            low if a <= low else high if b >= high else shortest_decimal(a, b)
            for (a, b), (low, high) in zip(near.spans, self.box.spans, strict=True)
        )

    def _divide(
        self, before: Box, box: Box, shares: Sequence[float], relaxations: Sequence[Relaxation]
    ) -> list[Box]:
        """The box as it is if it has just shrunk enough, or its halves. None if it is too small."""
        partial = [relaxation.weights for relaxation in relaxations if relaxation.is_partial]
        rows = partial or [relaxation.weights for relaxation in relaxations if relaxation.weights]
        weights = [max(column) for column in zip(*rows, strict=True)]
        if not any(weight > 0 for weight in weights):
            spans = zip(before.radii, self.box.radii, strict=True)
            weights = [float(r / whole) if r else 0.0 for r, whole in spans]
        left = [weight * share for weight, share in zip(weights, shares, strict=True)]
        if (
            sum(left) < _ENOUGH_SHRINKING * sum(weights)
            and self._widest(before, weights) is not None
        ):
            return [box]
        index = self._widest(box, left)
        return [] if index is None else list(box.halves(index))

    def _widest(self, box: Box, weights: Sequence[float]) -> int | None:
        """The parameter of the most weight, unless its range is already as fine as the accuracy."""
        index = max(range(len(weights)), key=weights.__getitem__, default=None)
        if index is None:
            return None
        fineness, whole = 2 ** (self.accuracy - 16), self.box.radii[index]
        scale = max(min(whole, abs(box.centre[index])), whole / fineness)
        return index if box.radii[index] * fineness > scale else None
