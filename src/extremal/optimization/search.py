"""Branch and bound: discard every part of the box that cannot beat the best point by enough."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from flint import arb, fmpq

from extremal.numbers.real import ball
from extremal.optimization.box import Box, Point, shortest_decimal, simplest_fraction
from extremal.optimization.box_models import BoxModels
from extremal.optimization.conditions import Condition, PeakGuess, Relaxation, WarmStart
from extremal.optimization.contraction import contract_box
from extremal.optimization.points import PointEvaluator
from extremal.optimization.taylor import TooWideError

_NO_BOUND = arb.neg_inf()
_ENOUGH_SHRINKING = 0.6
_NEARBY = fmpq(1, 2**14)
_SOLVE_WORK = 1.5
_WORK_PER_UNGUIDED_TRY = 30


@dataclass(order=True, slots=True)
class _Node:
    """Where the constraints hold and the level is met in `box`, the cost is at least `bound`.

    `warm_starts` has an entry for each constraint, and a last one for the objective. Among equal
    bounds, the box whose ancestors cost least work goes first: that reaches a needle early.
    """

    bound: arb  # exact, so that it has an order
    spent: float
    serial: int
    box: Box = field(compare=False)
    warm_starts: tuple[WarmStart, ...] = field(compare=False)


class BranchAndBound:
    """Minimises the cost, or without an objective looks for a point that meets the constraints.

    The best point is the evaluator's. At every moment, even in the middle of a step, no feasible
    point costs less than `lower_bound`.
    """

    def __init__(self, box: Box, evaluator: PointEvaluator, accuracy: int) -> None:
        self._box, self._evaluator, self._accuracy = box, evaluator, accuracy
        self._serials = itertools.count()
        self._conditions = [r.condition(2 * accuracy) for r in evaluator.requirements]
        self._level: fmpq | None = None  # a discarded part has no cost below any level so far
        self._objective: Condition | None = None
        self._open = [self._root()]
        self._unresolved: list[_Node] = []
        self._in_progress: list[_Node] = []
        self._unguided_tries = 0
        self.boxes = 0
        self.work = 0.0

    def _root(self) -> _Node:
        warm_starts = (WarmStart(),) * (len(self._conditions) + 1)
        bound, goal = _NO_BOUND, self._evaluator.goal
        for limit in self._evaluator.requirements:
            # A constraint may hold the objective itself back, and then bounds it along its edge.
            if goal and limit.quantity is goal.quantity and limit.direction != goal.direction:
                cost = ball(limit.level * goal.direction, 2 * self._accuracy)
                bound = max(bound, cost.lower())  # exact numbers
        return _Node(bound, 0.0, next(self._serials), self._box, warm_starts)

    @property
    def is_complete(self) -> bool:
        return self._evaluator.attains_least_cost or not (
            self._open or self._unresolved or self._in_progress
        )

    @property
    def unresolved_at(self) -> Point | None:
        """Near a point about which no box, however small, could be settled."""
        spans = self._unresolved[0].box.spans if self._unresolved else None
        return None if spans is None else tuple(shortest_decimal(*span) for span in spans)

    @property
    def lower_bound(self) -> fmpq | arb:
        """Infinity if no point is feasible."""
        nodes = (*self._open[:1], *self._unresolved, *self._in_progress)
        bound = min((node.bound for node in nodes), default=-_NO_BOUND)
        if self._level is None:
            return bound
        level = arb(self._level)
        return self._level if bound > level else min(bound, level.lower())  # exact numbers

    def run(self, allowance: float, report: Callable[[BranchAndBound], None] | None = None) -> None:
        """Until all is settled, or the work done here and by the evaluator passes the allowance."""
        self._follow_best()
        while self._open and not self._evaluator.attains_least_cost:
            if self.work + self._evaluator.work > allowance:
                return
            self._in_progress = self._open[:1]
            for part in self._step(heapq.heappop(self._open)):
                heapq.heappush(self._open, part)
            self._in_progress = []
            if not self._open:
                self._evaluator.use_relative_gap()
            self._follow_best()
            if report is not None:
                report(self)

    def recover(self) -> None:
        """After an interrupt, which may have caught the heap out of order."""
        heapq.heapify(self._open)

    def _follow_best(self) -> None:
        level, goal = self._evaluator.level, self._evaluator.goal
        if goal is None or level is None or level == self._level:
            return
        if self._level is not None and level > self._level:
            # A coarse level, or the absolute tolerance of a cost of 0, has given way: start again.
            root = self._root()
            self._open = [replace(root, bound=max(root.bound, arb(self.lower_bound).lower()))]
            self._unresolved = []
        self._objective = goal.at_most(level).condition(2 * self._accuracy)
        self._level = level

    def _step(self, node: _Node) -> list[_Node]:
        if self._level is not None and node.bound > arb(self._level):
            return []
        self.boxes += 1
        on_box = BoxModels(node.box, self._accuracy)
        relaxations = self._examine(on_box, node.warm_starts)
        self.work += on_box.work
        if relaxations is None:
            return []
        *constraints, objective = relaxations
        view = contract_box(constraints, objective if self._objective else None, on_box.count)
        self.work += view.solves * _SOLVE_WORK
        if view.spans is None:
            return []
        bound, goal = node.bound, self._evaluator.goal
        if goal is not None and self._level is not None:
            level = arb(self._level * goal.direction)
            if (found := goal.quantity.bound(goal.direction, level, objective)) > bound:
                bound = found
        box = node.box.part(view.spans)
        peak_guesses = self._try_a_point(node.box, box, view.point, relaxations)
        warm_starts = tuple(
            replace(relaxation.warm_start, peak_guesses=(*new, *relaxation.warm_start.peak_guesses))
            for relaxation, new in zip(relaxations, peak_guesses, strict=True)
        )
        shares = [float(high - low) / 2 for low, high in view.spans]
        boxes = self._divide(node.box, box, shares, relaxations)
        if not boxes:  # what a condition only touches is often a plain fraction
            self._evaluator.consider(tuple(simplest_fraction(*span) for span in box.spans))
        spent = node.spent + on_box.work
        parts = [_Node(bound, spent, next(self._serials), b, warm_starts) for b in boxes or [box]]
        self._unresolved += [] if boxes else parts
        return parts if boxes else []

    def _examine(
        self, on_box: BoxModels, warm_starts: Sequence[WarmStart]
    ) -> list[Relaxation] | None:
        """A relaxation for each constraint and for the objective. None if one cannot hold."""
        conditions = [*self._conditions, self._objective]
        relaxations = [Relaxation(warm_start, []) for warm_start in warm_starts]
        for k in self._evaluator.order:
            condition, warm_start = conditions[k], warm_starts[k]
            if condition is None or (warm_start.holds and k < len(self._conditions)):
                continue
            if not warm_start.peak_guesses:
                warm_start = replace(warm_start, peak_guesses=self._evaluator.best_peak_guesses[k])
            try:
                relaxations[k] = condition.examine(on_box, warm_start)
            except TooWideError as error:
                relaxations[k] = Relaxation(warm_start, error.weights, is_partial=True)
            if relaxations[k].is_impossible:
                return None
        return relaxations

    def _try_a_point(
        self, box: Box, part: Box, guess: list[float] | None, relaxations: Sequence[Relaxation]
    ) -> Sequence[tuple[PeakGuess, ...]]:
        """Evaluate the guessed point, or now and then a simple one in `part`."""
        is_modelled = not any(relaxation.is_partial for relaxation in relaxations)
        if guess is not None and is_modelled and all(map(math.isfinite, guess)):
            return self._evaluator.consider(self._plain_point(box, guess))
        if self._unguided_tries > 4 + max(self.boxes / 6, self.work / _WORK_PER_UNGUIDED_TRY):
            return [()] * len(relaxations)
        self._unguided_tries += 1
        needs_luck = self._evaluator.best is None and self._unguided_tries % 4 == 0
        simplest = simplest_fraction if needs_luck else shortest_decimal
        return self._evaluator.consider(tuple(simplest(*span) for span in part.spans))

    def _plain_point(self, box: Box, guess: Sequence[float]) -> Point:
        """Short decimals near the guess, or the ends of the ranges where it is on them."""
        shares = [fmpq(*x.as_integer_ratio()) for x in guess]
        near = box.part([(x - _NEARBY, x + _NEARBY) for x in shares])
        return tuple(
            low if a <= low else high if b >= high else shortest_decimal(a, b)
            for (a, b), (low, high) in zip(near.spans, self._box.spans, strict=True)
        )

    def _divide(
        self, before: Box, box: Box, shares: Sequence[float], relaxations: Sequence[Relaxation]
    ) -> list[Box]:
        """The box as it is if it has just shrunk enough, or its halves. None if it is too small."""
        partial = [relaxation.weights for relaxation in relaxations if relaxation.is_partial]
        rows = partial or [relaxation.weights for relaxation in relaxations if relaxation.weights]
        weights = [max(column) for column in zip(*rows, strict=True)]
        if not any(weight > 0 for weight in weights):
            spans = zip(before.radii, self._box.radii, strict=True)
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
        fineness, whole = 2 ** (self._accuracy - 16), self._box.radii[index]
        scale = max(min(whole, abs(box.centre[index])), whole / fineness)
        return index if box.radii[index] * fineness > scale else None
