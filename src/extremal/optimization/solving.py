"""`optimize`: the certified global optimum of a response over ranges of its parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from flint import arb

from extremal.analysis.findings import read_effort
from extremal.notation.reading import Floats, Number, Numbers, read_count, read_floats_option
from extremal.notation.writing import exact_text
from extremal.numbers.precision import accuracy_for, round_to_limbs, working_precision
from extremal.numbers.real import Exact
from extremal.optimization.box import Point
from extremal.optimization.points import Incumbent, Objective, PointEvaluator
from extremal.optimization.problem import Existence, OptimizationProblem
from extremal.optimization.rational import Ratio, powers_of_s
from extremal.optimization.results import Optimum
from extremal.optimization.search import BranchAndBound
from extremal.optimization.specification import read_specification
from extremal.results.base import Status
from extremal.results.enclosing import enclose
from extremal.results.enclosure import Enclosure

MAX_DIGITS = 200
_WORK = 60_000

Progress = Callable[[float, Enclosure], None]


def optimize(
    system: object = None,
    params: Mapping[str, object] | Iterable[str] = (),
    *,
    minimize: str | None = None,
    maximize: str | None = None,
    subject_to: str | Sequence[str] = (),
    num: Numbers | None = None,
    den: Numbers | None = None,
    initial: Numbers | None = None,
    transient: bool = False,
    controller: str | None = None,
    settling_threshold: Number | None = None,
    digits: int = 30,
    effort: float = 1,
    floats: Floats = "binary",
    progress: Progress | None = None,
) -> Optimum:
    """Enclose the global minimum or maximum of a quantity over a box of parameters.

    `system`, or `num` and `den`, is a transfer function whose step response is studied. `den` and
    `initial` give a transient instead, as does `transient=True` for X(s) = system. Coefficients are
    rational in the `params`, each "1..4" or (1, 4), "100+-5%", or a fixed value.

    The objective is Overshoot, Undershoot, Peak or SettlingTime of a step response, Peak, Maximum
    or Minimum of a transient, FirstExtremalTime of either, or a formula in the parameters.
    `subject_to` has inequalities in the same terms. `progress` is called with the share of the
    budget spent and the optimum's enclosure so far. When the budget ends, or on Ctrl-C, the result
    is undecided and its enclosure still true.

    >>> best = optimize("K/(s^2+s+K)", {"K": "0.1..4"}, maximize="K",
    ...                 subject_to="Overshoot<=5", digits=6)
    >>> best.value.text(5), best.status.value
    ('0.52494', 'certified')
    >>> optimize("1/(s^2+a*s+1)", {"a": "1+-10%"}, maximize="Overshoot", digits=6).at
    {'a': '0.9'}
    """
    digits, effort = read_count(digits, "digits", 1, MAX_DIGITS), read_effort(effort)
    given = {"system": system, "num": num, "den": den, "initial": initial, "transient": transient}
    given |= {"controller": controller, "params": params, "subject_to": subject_to}
    given |= {"minimize": minimize, "maximize": maximize, "settling_threshold": settling_threshold}
    with working_precision(bits_of_search(digits)):
        problem = OptimizationProblem(
            read_specification(given, read_floats_option(floats)), digits, effort
        )
        return _Run(problem, progress).result()


def bits_of_search(digits: int) -> int:
    return round_to_limbs(2 * accuracy_for(digits) + 128)


class _Run:
    def __init__(self, problem: OptimizationProblem, progress: Progress | None) -> None:
        self._problem, self._progress, self._digits = problem, progress, problem.digits
        self._allowance = _WORK * problem.effort
        self._status, self._reasons = Status.CERTIFIED, list[str]()
        self._instability = Existence(None)

    def _leave_open(self, reason: str) -> None:
        self._status = Status.UNDECIDED
        self._reasons.append(reason)

    def result(self) -> Optimum:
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
        goal, asked = (
            problem.goal(),
            problem.requirements(with_stability=unstable.exists is not False),
        )
        if any(requirement.outcome() is False for requirement in asked):
            return self._infeasible()
        requirements = [requirement for requirement in asked if requirement.outcome() is None]
        box, inner = problem.boxes_for([goal.quantity, *(r.quantity for r in requirements)])
        evaluator = problem.evaluator(requirements, goal, inner)
        search = BranchAndBound(box, evaluator, problem.accuracy)
        why = self._search(search, evaluator, goal)
        if why is None and evaluator.best is None:
            return self._infeasible(search.boxes)
        value = self._enclosure(search, evaluator, goal)
        if evaluator.best is None:
            self._leave_open(f"no feasible point was found, and none was ruled out: {why}")
        elif not value.is_tight() or (why is not None and 0 in value):
            why = why or "the best value could not be refined"
            self._leave_open(f"{self._digits} digits were not reached: {why}")
        return self._optimum(value, evaluator.best, True if evaluator.best else None, search.boxes)

    def _search(
        self, search: BranchAndBound, evaluator: PointEvaluator, goal: Objective
    ) -> str | None:
        """Run it, and say why it is not complete."""

        def report(search: BranchAndBound) -> None:
            if self._progress is not None:
                spent = min(1, (search.work + evaluator.work) / self._allowance)
                self._progress(spent, self._enclosure(search, evaluator, goal))

        try:
            evaluator.try_centre_and_corners()
            search.run(self._allowance, report)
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
        """The optimum lies between the search's floor and the cost of the best point."""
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

    def _infeasible(self, boxes: int = 0) -> Optimum:
        constrained = bool(self._problem.specification.constraints)
        fault = (
            "stable point of the box meets the constraints"
            if constrained
            else "point of the box is stable"
        )
        self._reasons.append(f"infeasible: no {fault}")
        return self._optimum(None, None, False, boxes)

    def _optimum(
        self, value: Enclosure | None, best: Incumbent | None, feasible: bool | None, boxes: int = 0
    ) -> Optimum:
        problem, unstable = self._problem, self._instability
        return Optimum(
            problem={"task": "optimize", **problem.specification.described, "digits": self._digits},
            status=self._status,
            reasons=tuple(self._reasons),
            value=value,
            at=None if best is None else problem.named(best.point),
            attained={} if best is None else self._attained(best),
            system=None if best is None else self._system(best.point),
            feasible=feasible,
            stable=None if unstable.exists is None else not unstable.exists,
            unstable_at=None if unstable.point is None else problem.named(unstable.point),
            boxes=boxes,
        )

    def _enclosed(self, value: Exact | None) -> Enclosure:
        return (
            Enclosure.infinite(1, self._digits) if value is None else enclose(value, self._digits)
        )

    def _attained(self, best: Incumbent) -> dict[str, Enclosure]:
        specification = self._problem.specification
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

    def _system(self, point: Point) -> Any:
        specification = self._problem.specification
        values, transform = specification.algebra.values(point), specification.response.transform
        leading = specification.response.characteristic[-1]
        return tuple(
            tuple(exact_text(Ratio(c, leading).at(values)) for c in reversed(powers_of_s(part)))
            for part in (transform.top, transform.bottom)
        )
