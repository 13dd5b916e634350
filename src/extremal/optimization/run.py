"""One search to a given number of digits, from the proof of stability to the result."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

from flint import arb

from extremal.notation.writing import exact_text
from extremal.numbers.precision import working_precision
from extremal.numbers.real import Exact
from extremal.optimization.models.box import Point
from extremal.optimization.models.rational import Ratio, powers_of_s
from extremal.optimization.problem import Existence, OptimizationProblem, bits_of_search
from extremal.optimization.results import Optimum
from extremal.optimization.search.branch_and_bound import BranchAndBound
from extremal.optimization.search.certificate import BoxTree
from extremal.optimization.search.points import Incumbent, PointEvaluator
from extremal.optimization.search.requirements import Objective
from extremal.optimization.specification import Specification
from extremal.optimization.workers import StepPool
from extremal.results.base import Status
from extremal.results.enclosing import enclose
from extremal.results.enclosure import Enclosure

_WORK = 60_000
_WORK_BEFORE_FLOATS = (2500, 250)  # with one parameter, and with more

Progress = Callable[[float, Enclosure], None]


def with_digits_reached(result: Optimum, least: int) -> Optimum | None:
    """An undecided result as a certified one of fewer digits, if it has at least so many."""
    if result.value is None or result.at is None or 0 in result.value:
        return None
    for digits in range(result.value.digits - 1, least - 1, -1):
        if (value := _with_digits(result.value, digits)).is_tight():
            return replace(
                result,
                problem={**result.problem, "digits": digits},
                status=Status.CERTIFIED,
                reasons=result.reasons[:-1],
                value=value,
                attained={name: _with_digits(x, digits) for name, x in result.attained.items()},
            )
    return None


def _with_digits(value: Enclosure, digits: int) -> Enclosure:
    return Enclosure.from_json(value.to_json(), digits)


class OptimizationRun:
    def __init__(
        self,
        specification: Specification,
        digits: int,
        effort: float,
        pool: StepPool,
        progress: Progress | None,
        has_certificate: bool,
    ) -> None:
        self._specification, self._digits, self._effort = specification, digits, effort
        self._pool, self._progress, self._has_certificate = pool, progress, has_certificate
        self._status, self._reasons = Status.CERTIFIED, list[str]()
        self._instability = Existence(None)
        self._earlier: OptimizationRun | None = None
        self._finished: BranchAndBound | None = None
        self._best: Incumbent | None = None

    @cached_property
    def _problem(self) -> OptimizationProblem:
        return OptimizationProblem(self._specification, self._digits, self._effort)

    def _leave_open(self, reason: str) -> None:
        self._status = Status.UNDECIDED
        self._reasons.append(reason)

    def result(self, after: OptimizationRun | None = None) -> Optimum:
        """After a run to fewer digits, this one starts from its point and stops if it is dear."""
        self._earlier = after
        with working_precision(bits_of_search(self._digits)):
            try:
                return self._solve()
            except KeyboardInterrupt:
                self._leave_open("interrupted, with no bound to give")
                anything = Enclosure(arb.neg_inf(), arb.pos_inf(), self._digits)
                return self._optimum(anything, None, None)

    def _solve(self) -> Optimum:
        problem = self._problem
        self._instability = unstable = problem.instability()
        if unstable.point is not None:
            place = f"the system is not stable at {problem.place(unstable.point)}"
            if problem.is_worst_case:
                self._reasons.append(f"{place}, so there is no worst case")
                return self._optimum(None, None, feasible=None)
            self._reasons.append(f"{place}; the points where it is not are left out")
        elif unstable.exists is None and problem.is_worst_case:
            self._leave_open("stability was not proved; the value is that of the stable points")
        if problem.is_never_stable:
            return self._infeasible()
        with_stability = unstable.exists is not False
        if (prepared := problem.bounding(with_stability)) is None:
            return self._infeasible()
        bounding, inner = prepared
        goal = bounding.goal
        assert goal is not None
        evaluator = problem.evaluator(bounding.requirements, goal, inner)
        run_steps = partial(self._pool.run, problem, with_stability, bounding)
        self._finished = search = BranchAndBound(bounding, evaluator, run_steps)
        why = self._search(search, evaluator, goal)
        self._best = evaluator.best
        if why is None and evaluator.best is None:
            return self._infeasible()
        value = self._enclosure(search, evaluator, goal)
        if evaluator.best is None:
            self._leave_open(f"no feasible point was found, and none was ruled out: {why}")
        elif not value.is_tight() or (why is not None and 0 in value):
            why = why or "the best value could not be refined"
            self._leave_open(f"{self._digits} digits were not reached: {why}")
        return self._optimum(value, evaluator.best, True if evaluator.best else None)

    def _search(
        self, search: BranchAndBound, evaluator: PointEvaluator, goal: Objective
    ) -> str | None:
        """Run it, and say why it is not complete."""

        allowance, most_open = _WORK * self._effort, None
        earlier = self._earlier
        if earlier is not None and earlier._finished is not None:
            # Where more digits are cheap, they need more steps but no more boxes at a time.
            allowance = min(allowance, 5000 + 3 * earlier._finished.work)
            most_open = 100 + 2 * earlier._finished.most_open

        def may_go_on(limit: float, search: BranchAndBound) -> bool:
            if self._progress is not None:
                spent = min(1, search.work / allowance)
                self._progress(spent, self._enclosure(search, evaluator, goal))
            return search.work <= limit and (most_open is None or search.most_open <= most_open)

        try:
            evaluator.try_centre_and_corners()
            before_floats = _WORK_BEFORE_FLOATS[len(self._specification.ranged) > 1]
            if earlier is not None and earlier._best is not None:
                evaluator.consider(earlier._best.point)
            elif allowance > before_floats and evaluator.estimates.are_useful:
                search.run(partial(may_go_on, before_floats))
                if not search.is_complete:
                    evaluator.search_in_floats()
            search.run(partial(may_go_on, allowance))
            may_go_on(allowance, search)
        except KeyboardInterrupt:
            search.recover()
            return "the search was interrupted"
        if search.is_complete:
            return None
        if evaluator.best is not None and evaluator.best.value is None:
            return "every point tried has no extremum, but that was not proved of them all"
        if (point := search.unresolved_at) is not None:
            return f"no bound settles the surroundings of {self._problem.place(point)}"
        return "the work budget ran out; a higher --effort or fewer --digits may settle it"

    def _enclosure(
        self, search: BranchAndBound, evaluator: PointEvaluator, goal: Objective
    ) -> Enclosure:
        """The optimum lies between the search's lower bound and the cost of the best point."""
        ceiling = arb.pos_inf() if evaluator.best is None else evaluator.best.cost.upper()
        floor, least = search.lower_bound, goal.least_cost
        if evaluator.attains_least_cost or not floor < ceiling:
            floor = (
                ceiling
                if evaluator.best is None or not ceiling.is_finite()
                else evaluator.best.cost.lower()
            )
        cost = Enclosure(floor if least is None or floor > least else least, ceiling, self._digits)
        return cost.scaled(goal.direction)

    def _infeasible(self) -> Optimum:
        constrained = bool(self._specification.constraints)
        fault = (
            "stable point of the box meets the constraints"
            if constrained
            else "point of the box is stable"
        )
        self._reasons.append(f"infeasible: no {fault}")
        return self._optimum(None, None, False)

    def _optimum(
        self, value: Enclosure | None, best: Incumbent | None, feasible: bool | None
    ) -> Optimum:
        unstable, search = self._instability, self._finished
        tree = BoxTree() if search is None else search.tree
        names = [parameter.name for parameter in self._specification.ranged]
        return Optimum(
            problem={"task": "optimize", **self._specification.described, "digits": self._digits},
            status=self._status,
            reasons=tuple(self._reasons),
            value=value,
            at=None if best is None else self._problem.named(best.point),
            attained={} if best is None else self._attained(best),
            system=None if best is None else self._system(best.point),
            feasible=feasible,
            stable=None if unstable.exists is None else not unstable.exists,
            unstable_at=None if unstable.point is None else self._problem.named(unstable.point),
            boxes=0 if search is None else search.boxes,
            certificate=tree.certificate(names).to_json() if self._has_certificate else None,
        )

    def _enclosed(self, value: Exact | None) -> Enclosure:
        return (
            Enclosure.infinite(1, self._digits) if value is None else enclose(value, self._digits)
        )

    def _attained(self, best: Incumbent) -> dict[str, Enclosure]:
        specification = self._specification
        objective = specification.described[
            "minimize" if specification.direction > 0 else "maximize"
        ]
        attained = {objective: self._enclosed(best.value)}
        values = specification.algebra.values(best.point)
        for name, quantity in self._problem.quantities.items():
            if name not in attained:
                with suppress(ArithmeticError):
                    attained[name] = self._enclosed(
                        quantity.measure(values, max(self._problem.effort, 1)).value
                    )
        return attained

    def _system(self, point: Point) -> tuple[tuple[str, ...], tuple[str, ...]] | None:
        specification = self._specification
        if not specification.has_exact_text:
            return None
        values, transform = specification.algebra.values(point), specification.response.transform
        leading = specification.response.characteristic[-1]
        num, den = (
            tuple(exact_text(Ratio(c, leading).at(values)) for c in reversed(powers_of_s(part)))
            for part in (transform.top, transform.bottom)
        )
        return num, den
