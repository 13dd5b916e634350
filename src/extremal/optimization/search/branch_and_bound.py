"""Branch and bound: discard every part of the box that cannot beat the best point by enough."""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from flint import arb, fmpq

from extremal.numbers.real import ball
from extremal.optimization.conditions.relaxation import PeakGuess, WarmStart
from extremal.optimization.models.box import Box, Point, shortest_decimal, simplest_fraction
from extremal.optimization.search.bounding import Bounding, BoundingOutcome, BoundingStep
from extremal.optimization.search.certificate import BoxTree, Reason
from extremal.optimization.search.points import PointEvaluator

_NO_BOUND = arb.neg_inf()
_WORK_PER_UNGUIDED_TRY = 30
_BOXES_PER_BATCH_ENTRY, _LARGEST_BATCH = 24, 64

StepRunner = Callable[[Sequence[BoundingStep]], Iterable[BoundingOutcome]]


@dataclass(order=True, slots=True)
class _Node:
    """Where the constraints hold and the level is met in `box`, the cost is at least `bound`.

    Among equal bounds, the box whose ancestors cost least work goes first: that reaches a needle
    early. `reasons` are those of the bound.
    """

    bound: arb  # exact, so that it has an order
    spent: float
    serial: int
    box: Box = field(compare=False)
    warm_starts: tuple[WarmStart, ...] = field(compare=False)
    tree: BoxTree = field(compare=False)
    reasons: Sequence[Reason] = field(compare=False)


class BranchAndBound:
    """Minimises the cost, or without an objective looks for a point that meets the constraints.

    The best point is the evaluator's. At every moment, even in the middle of a step, no feasible
    point costs less than `lower_bound`. Boxes are taken in batches whose size depends only on the
    course of the search, so the answer is the same however `run_steps` shares them out.
    """

    def __init__(
        self, bounding: Bounding, evaluator: PointEvaluator, run_steps: StepRunner | None = None
    ) -> None:
        self._bounding, self._evaluator = bounding, evaluator
        self._run_steps = run_steps or (lambda steps: map(bounding, steps))
        self._serials = itertools.count()
        self._level: fmpq | None = None  # a discarded part has no cost below any level so far
        self._open = [self._root()]
        self.tree = self._open[0].tree
        self._unresolved: list[_Node] = []
        self._in_progress: list[_Node] = []
        self._unguided_tries = 0
        self.boxes = self.most_open = 0
        self._work = 0.0

    def _root(self) -> _Node:
        bounding, bound, goal = self._bounding, _NO_BOUND, self._bounding.goal
        for limit in bounding.requirements:
            # A constraint may hold the objective itself back, and then bounds it along its edge.
            if goal and limit.quantity is goal.quantity and limit.direction != goal.direction:
                cost = ball(limit.level * goal.direction, 2 * bounding.accuracy)
                bound = max(bound, cost.lower())  # exact numbers
        warm_starts = (WarmStart(),) * (len(bounding.requirements) + 1)
        reasons = [Reason("constraint on the objective")]
        return _Node(bound, 0.0, next(self._serials), bounding.box, warm_starts, BoxTree(), reasons)

    @property
    def work(self) -> float:
        """What the boxes and the points have cost, in units of about a millisecond."""
        return self._work + self._evaluator.work

    @property
    def is_complete(self) -> bool:
        is_left = self._open or self._unresolved or self._in_progress
        return self._evaluator.attains_least_cost or not is_left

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

    def run(self, may_go_on: Callable[[BranchAndBound], bool]) -> None:
        """Until all is settled, or `may_go_on` says no. It is asked before each batch."""
        self._follow_best()
        while self._open and not self._evaluator.attains_least_cost and may_go_on(self):
            batch = self._take_batch()
            steps = [BoundingStep(node.box, self._warm_starts(node), self._level) for node in batch]
            for node, outcome in zip(batch, self._run_steps(steps), strict=True):
                for part in self._parts(node, outcome):
                    heapq.heappush(self._open, part)
            self._in_progress = []
            self.most_open = max(self.most_open, len(self._open))
            if not self._open:
                self._evaluator.use_relative_gap()
            self._follow_best()

    def recover(self) -> None:
        """After an interrupt, which may have caught the heap out of order."""
        heapq.heapify(self._open)

    def _take_batch(self) -> list[_Node]:
        batch: list[_Node] = []
        size = min(1 + self.boxes // _BOXES_PER_BATCH_ENTRY, _LARGEST_BATCH)
        while self._open and len(batch) < size:
            self._in_progress.append(self._open[0])
            node = heapq.heappop(self._open)
            if self._level is not None and node.bound > arb(self._level):
                node.tree.reasons = node.reasons
            else:
                batch.append(node)
        return batch

    def _warm_starts(self, node: _Node) -> tuple[WarmStart, ...]:
        pairs = zip(node.warm_starts, self._evaluator.best_peak_guesses, strict=True)
        return tuple(own if own.peak_guesses else replace(own, peak_guesses=g) for own, g in pairs)

    def _follow_best(self) -> None:
        level = self._evaluator.level
        if level is None:
            return
        if self._level is not None and level > self._level:
            # A coarse level, or the absolute tolerance of a cost of 0, has given way: start again.
            root = self._root()
            self._open = [replace(root, bound=max(root.bound, arb(self.lower_bound).lower()))]
            self._unresolved, self.tree = [], root.tree
        self._level = level

    def _parts(self, node: _Node, outcome: BoundingOutcome) -> list[_Node]:
        self.boxes += 1
        self._work += outcome.work
        if outcome.box is None:
            node.tree.reasons = outcome.reasons
            return []
        if outcome.bound is not None and outcome.bound[0] > node.bound:
            node = replace(node, bound=outcome.bound[0], reasons=outcome.bound[1:])
        guesses = self._try_a_point(outcome.box, outcome.guess)
        warm_starts = tuple(
            replace(own, peak_guesses=(*new, *own.peak_guesses))
            for own, new in zip(outcome.warm_starts, guesses, strict=True)
        )
        node = replace(node, spent=node.spent + outcome.work, warm_starts=warm_starts)
        trees: Sequence[BoxTree] = [node.tree.contract(node.box, outcome.box, outcome.reasons)]
        if not outcome.parts:  # what a condition only touches is often a plain fraction
            self._evaluator.consider(tuple(simplest_fraction(*span) for span in outcome.box.spans))
            self._unresolved.append(replace(node, box=outcome.box))
            return []
        for index, (own, whole) in enumerate(
            zip(outcome.parts[0].spans, outcome.box.spans, strict=True)
        ):
            if own != whole:
                trees = trees[0].split(index, own[1])
        pairs = zip(outcome.parts, trees, strict=True)
        return [replace(node, serial=next(self._serials), box=box, tree=t) for box, t in pairs]

    def _try_a_point(self, box: Box, guess: Point | None) -> Sequence[tuple[PeakGuess, ...]]:
        """Evaluate the guessed point, or now and then a simple one in the box."""
        if guess is not None:
            return self._evaluator.consider(guess)
        if self._unguided_tries > 4 + max(self.boxes / 6, self._work / _WORK_PER_UNGUIDED_TRY):
            return [()] * len(self._evaluator.best_peak_guesses)
        self._unguided_tries += 1
        try_fraction = self._evaluator.best is None and self._unguided_tries % 4 == 0
        simplest = simplest_fraction if try_fraction else shortest_decimal
        return self._evaluator.consider(tuple(simplest(*span) for span in box.spans))
