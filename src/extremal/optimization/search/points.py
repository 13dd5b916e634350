"""Single points: whether they meet the constraints, what they cost, and the best so far."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice

from flint import arb, fmpq

from extremal.numbers.precision import accuracy_for
from extremal.numbers.real import Exact, accurate_ball
from extremal.optimization.conditions.relaxation import PeakGuess
from extremal.optimization.models.box import Box, Point, shortest_decimal
from extremal.optimization.quantities.base import Quantity
from extremal.optimization.quantities.point_values import Measurement
from extremal.optimization.search.estimates import Estimates
from extremal.optimization.search.requirements import SIGN_BITS, Objective, Requirement

_MOST_CORNERS = 16
_CLEARLY = 1e-3  # a share by which floats are trusted to tell a worse point
_UNSCREENED = 16
_FAILED_WORK = 300.0
_ENGINE_EFFORT = 0.1
_COARSE_HEIGHT = fmpq(1, 10)


@dataclass(frozen=True, slots=True)
class Incumbent:
    """A point that is proved feasible. `cost` holds its cost, and may be infinite."""

    point: Point
    value: Exact | None
    cost: arb


class PointEvaluator:
    """Asks the engine about points of `box`, each once."""

    def __init__(
        self,
        requirements: Sequence[Requirement],
        goal: Objective | None,
        box: Box,
        values: Callable[[Point], Sequence[Exact]],
        digits: int,
        effort: float = 1,
    ) -> None:
        self.requirements, self.goal = requirements, goal
        self._box, self._values, self._digits, self._effort = box, values, digits, effort
        self.best: Incumbent | None = None
        self.level: fmpq | None = None  # a cost to beat: a little below the best one
        # To rule out a height of 1e-3000 is dear, and wasted if a needle rises elsewhere.
        self._is_coarse = goal is not None and goal.seeks_height
        self._work = 0.0
        self.estimates = Estimates(requirements, goal, box)
        self._seen: dict[Point, list[tuple[PeakGuess, ...]]] = {}
        self.best_peak_guesses: list[tuple[PeakGuess, ...]] = [()] * (len(requirements) + 1)
        # Formulas go first: they are cheap, and include the conditions of stability.
        self._order = sorted(
            range(len(requirements)), key=lambda k: requirements[k].quantity.is_dynamic
        )

    @property
    def work(self) -> float:
        return self._work + self.estimates.work

    @property
    def attains_least_cost(self) -> bool:
        if self.best is None or self.goal is None:
            return self.best is not None
        least = self.goal.least_cost
        return self.best.cost == arb.neg_inf() or (least is not None and self.best.cost <= least)

    def try_centre_and_corners(self) -> None:
        """Try the middle and some corners."""
        quarters = zip(self._box.centre, self._box.radii, strict=True)
        self.consider(tuple(shortest_decimal(c - r / 4, c + r / 4) for c, r in quarters))
        for corner in islice(self._box.corners(), _MOST_CORNERS):
            if not self.attains_least_cost:
                self.consider(corner)

    def consider(self, point: Point) -> list[tuple[PeakGuess, ...]]:
        """Keep the point if it is best. Returns peak times for each requirement and the goal."""
        spans = zip(point, self._box.spans, strict=True)
        point = tuple(min(max(x, low), high) for x, (low, high) in spans)
        if point not in self._seen:
            peak_guesses: list[tuple[PeakGuess, ...]] = [()] * len(self.best_peak_guesses)
            self._seen[point] = peak_guesses
            try:
                if not self._looks_worse(point):
                    self._assess(point, peak_guesses)
            except ZeroDivisionError:
                pass
            except ArithmeticError:
                self._work += _FAILED_WORK * self._effort
        return self._seen[point]

    def search_in_floats(self) -> None:
        """Look all over the box for a good point, and certify it."""
        before = self.best
        for point in self.estimates.good_points(None if before is None else before.point):
            self.consider(point)
            if self.best is not before:
                return

    def _looks_worse(self, point: Point) -> bool:
        """Whether floats say that it is not worth certifying. Now and then they are not asked."""
        if self.best is None or not self.estimates.are_useful or len(self._seen) % _UNSCREENED == 0:
            return False
        own = self.estimates.score(point, -_CLEARLY)  # a swing that grazes the band is let off
        if own is None:
            return False
        cost = float(self.best.cost)
        return own[0] > _CLEARLY or own[1] > cost + _CLEARLY * max(abs(cost), _CLEARLY)

    def _measure(self, quantity: Quantity, values: Sequence[Exact]) -> Measurement:
        self._work += quantity.work
        return quantity.measure(values, _ENGINE_EFFORT * self._effort)

    def _assess(self, point: Point, peak_guesses: list[tuple[PeakGuess, ...]]) -> None:
        values = self._values(point)
        for k in self._order:
            measured = self._measure(self.requirements[k].quantity, values)
            peak_guesses[k] = measured.peak_guesses
            if not self.requirements[k].is_met_by(measured.value):
                return
        if self.goal is None:
            self.best = Incumbent(point, None, arb(0))
            return
        measured = self._measure(self.goal.quantity, values)
        peak_guesses[-1] = measured.peak_guesses
        accuracy = accuracy_for(self._digits + 3)
        if measured.value is None:
            cost = arb.pos_inf() if self.goal.direction > 0 else arb.neg_inf()
        else:
            cost = accurate_ball(measured.value, accuracy, SIGN_BITS) * self.goal.direction
        if self.best is None or cost.upper() < self.best.cost.upper():
            self.best, self.best_peak_guesses = Incumbent(point, measured.value, cost), peak_guesses
            self.level = self._level_below(cost) if cost.is_finite() else None

    def use_relative_gap(self) -> None:
        """Nothing beats the level, so from now on it follows the best cost however small."""
        self._is_coarse = False
        if self.best is not None and self.level is not None:
            self.level = self._level_below(self.best.cost)

    def _level_below(self, cost: arb) -> fmpq:
        """The optimum has enough digits once no feasible point is found to be below this."""
        if self._is_coarse and abs(cost) < _COARSE_HEIGHT / 2:
            return -_COARSE_HEIGHT
        margin = (arb(1) if cost.contains(0) else abs(cost)) / (8 * arb(10) ** self._digits)
        return shortest_decimal((cost - margin).mid().fmpq(), (cost - margin * 0.9).mid().fmpq())
