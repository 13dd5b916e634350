"""The claims of an `optimize` record: the point, and that no feasible point is better."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property, partial

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.lazy import Lazy, sign
from extremal.checker.claims.audit import Audit, RefutedError, compare, shown
from extremal.checker.claims.entry import StoredValue
from extremal.checker.claims.optimum_problem import OptimumProblem, SystemAtPoint
from extremal.checker.optima import catalogue
from extremal.checker.optima.formulas import ParameterBox, Quotient, beside, value_at
from extremal.checker.optima.plant import Limit
from extremal.checker.optima.requirements import BoxCondition, Inequality
from extremal.checker.optima.search import counterexample
from extremal.checker.optima.taylor import Space
from extremal.checker.workspace import InconclusiveError, attempt, current

_CERTIFICATE_FORMAT = 1
_DEGREES = (2, 6, 5, 4, 4, 3, 3, 3)  # of the Taylor models, by the number of ranges
_BOXES_PER_BUDGET = 25
_STEPS_FOR_A_POINT = 100_000
_STEPS_FOR_A_TRY = 3_000  # on a box whose reason the checker has no test for

_Reasons = list[tuple[str, str]]  # each with its subject
_Named = list[tuple[str, BoxCondition | None]]


class _Ranges:
    """Proofs over the whole box of a problem."""

    def __init__(self, problem: OptimumProblem, digits: int) -> None:
        self.problem = problem
        spans = [problem.ranges[name] for name in problem.ranged]
        space = Space(_DEGREES[len(spans)], digits * 10 // 3 + 96)
        self.box = ParameterBox([(beside(low, -1), beside(high, 1)) for low, high in spans], space)

    def place(self, point: Sequence[Number]) -> str:
        pairs = zip(self.problem.ranged, point, strict=True)
        return ", ".join(f"{name} = {shown(Lazy.of(x), 12)}" for name, x in pairs)

    def require_positive(self, divisor: Number) -> None:
        def fails(point: list[Fraction]) -> bool:
            return self.problem.holds(point) and sign(value_at(divisor, point)) <= 0

        if counterexample(self.box, [Inequality(divisor, False)], fails) is not None:
            raise self.problem.entry.malformed("has a divisor that is zero within the ranges")

    def requirement(self, limit: Limit) -> BoxCondition | None:
        if isinstance(ratio := limit.subject, Quotient):
            side = self.problem.sign_at_corner(ratio.bottom)
            self.require_positive(ratio.bottom * side)
            excess = (ratio.top - ratio.bottom * limit.level) * (side * limit.direction)
            return Inequality(excess, limit.is_strict)
        return catalogue.requirement(self.problem.plant, limit)

    @cached_property
    def stability_conditions(self) -> list[Number]:
        self.require_positive(self.problem.plant.system[1][-1])
        return catalogue.stability_conditions(self.problem.plant)

    def _is_witness(self, limits: Sequence[Limit], is_stable: bool, point: list[Fraction]) -> bool:
        with attempt(_STEPS_FOR_A_POINT):
            if self.problem.holds(point):
                member = SystemAtPoint(self.problem, point)
                return member.is_stable == is_stable and all(map(member.meets, limits))
        return False

    def check_stable(self, entry: StoredValue) -> None:
        if self.problem.plant.delay:
            raise InconclusiveError("the checker cannot prove a range stable with dead time")
        limits = [x for x in self.problem.limits if isinstance(x.subject, Quotient)]
        allowed = [r for r in map(self.requirement, limits) if r]
        for condition in self.stability_conditions:
            unstable = [Inequality(condition, False), *allowed]
            point = counterexample(self.box, unstable, partial(self._is_witness, limits, False))
            if point is not None:
                raise RefutedError(entry, f"the system is not stable at {self.place(point)}")

    def _leaves(self, certificate: StoredValue) -> Iterator[tuple[ParameterBox, _Reasons]]:
        """Boxes that cover the ranges, each with its reasons."""
        if (version := certificate["format"].whole(1, 10**6)) != _CERTIFICATE_FORMAT:
            raise InconclusiveError(f"the checker doesn't read certificates of format {version}")
        waiting = [self.box]
        for item in certificate["boxes"].items():
            if not waiting:
                raise item.malformed("comes after the last box")
            box = waiting.pop()
            if "split" not in item:
                parts = item["parts"].items() if "parts" in item else [item]
                yield (
                    box,
                    [(str(x["reason"].value), str(x.get("subject", "").value)) for x in parts],
                )
            elif item["split"].value in self.problem.ranged:
                index = self.problem.ranged.index(item["split"].value)
                waiting += box.cut(index, beside(item["at"].real(), 1))[::-1]
            else:
                raise item["split"].malformed("must be a parameter with a range")
        if waiting:
            raise certificate["boxes"].malformed("leave a part of the ranges out")

    def check_empty(
        self, entry: StoredValue, limits: list[Limit], certificate: StoredValue
    ) -> None:
        """No stable point meets all the limits. The certificate only says where to cut and look."""
        if any(_contradict(a, b) for a in limits for b in limits):
            return
        stability = [("", Inequality(-c, True)) for c in self.stability_conditions]
        named = [*stability, *((str(x.subject), self.requirement(x)) for x in limits)]
        named.sort(key=lambda pair: not isinstance(pair[1], Inequality))  # the cheap ones first
        leaves = [(self.box, [])] if certificate.is_null else list(self._leaves(certificate))
        space, failures = current(), Counter[tuple[str, str]]()
        budget = space.steps_left
        left = budget * (1 + len(leaves) / _BOXES_PER_BUDGET)
        for box, reasons in leaves:
            chosen = _named_by(reasons, named)
            unknown = [name for name, requirement in chosen if requirement is None]
            space.steps_left = allowed = min(left, _STEPS_FOR_A_TRY if unknown else budget)
            try:
                requirements = [requirement for _, requirement in chosen if requirement]
                # Trying a point has a budget of its own, so it stops once a box has failed.
                is_witness = partial(self._is_witness, limits, True)
                point = counterexample(box, requirements, _never if failures else is_witness)
                if point is not None:
                    space.steps_left = budget
                    message = f"it is ruled out by the feasible point {self.place(point)}"
                    raise RefutedError(entry, message)
            except InconclusiveError as error:
                words = sorted({f"{kind} of {name}" if name else kind for kind, name in reasons})
                cause = unknown and f"the checker has no bound for this limit on {unknown[0]}"
                failures[" and ".join(words), str(cause or error)] += 1
            left -= allowed - space.steps_left
            box.memory.clear()
        if failures:
            raise InconclusiveError(_unproved(failures, len(leaves)))


def _never(_: object) -> bool:
    return False


def _named_by(reasons: _Reasons, named: _Named) -> _Named:
    """The requirements to try on a box. Those on formulas cost little, so they are always tried."""
    if not reasons or ("open", "") in reasons:
        return named
    subjects = {subject for _, subject in reasons}
    return [(name, r) for name, r in named if name in subjects or isinstance(r, Inequality)]


def _unproved(failures: Counter[tuple[str, str]], count: int) -> str:
    (words, cause), *_ = failures
    if not words:
        advice = "`optimize --certificate FILE` writes the boxes of the search, which may help"
        return f"the bound over the ranges is not proved: {cause}; {advice}"
    parts = (f"{n} discarded for {words!r}: {cause}" for (words, cause), n in failures.items())
    proved = count - failures.total()
    return f"the bound is proved on {proved} of {count} boxes, but not on {'; '.join(parts)}"


def _contradict(a: Limit, b: Limit) -> bool:
    if a.subject != b.subject or not a.direction > 0 > b.direction:
        return False
    return sign(a.level - b.level) < (a.is_strict or b.is_strict)


def _member(problem: OptimumProblem, entry: StoredValue) -> SystemAtPoint:
    values = {name: entry[name].real() for name in problem.ranges}
    for name, (low, high) in problem.ranges.items():
        if sign(values[name] - low) < 0 or sign(values[name] - high) > 0:
            raise RefutedError(entry[name], "it is outside its range")
    return SystemAtPoint(problem, [values[name] for name in problem.ranged])


def _check_limits(entry: StoredValue, member: SystemAtPoint, limits: Sequence[Limit]) -> None:
    for limit in limits:
        if not member.meets(limit):
            name = limit.subject if isinstance(limit.subject, str) else "a formula"
            raise RefutedError(entry, f"the point breaks the constraint on {name}")


def _check_point(audit: Audit, problem: OptimumProblem, entry: StoredValue) -> None:
    record, member = audit.record, _member(problem, entry)
    if not member.is_stable:
        raise RefutedError(entry, "the system is not stable there")
    _check_limits(entry, member, problem.limits)
    attained = record["attained"]
    for name in dict.fromkeys([problem.goal, *attained.names()]):
        if name == problem.goal or name in catalogue.QUANTITIES:
            subject = problem.objective if name == problem.goal else name
            audit.quantity(attained[name], partial(member.value, subject))
    if not record["system"].is_null:
        audit.claim(record["system"], partial(_check_system, member))
    if record["value"].is_null:
        raise RefutedError(record["value"], "it is null, but a point is feasible")
    low, high = record["value"].ends
    truth = member.value(problem.objective)
    if truth is None or compare(truth, low) < 0 or compare(truth, high) > 0:
        raise RefutedError(record["value"], "it misses the objective at the point,", truth)
    if audit.certified and compare(low, high) and not audit.is_tight(low, high):
        raise RefutedError(
            record["value"], f"it is certified, but too wide for {audit.digits} digits"
        )


def _check_system(member: SystemAtPoint, entry: StoredValue) -> None:
    num = member.num[member.problem.is_transient :]
    for key, truth in (("num", num), ("den", member.den)):
        if poly.trimmed(poly.subtract(poly.scale(entry[key].polynomial(), member.den[-1]), truth)):
            raise RefutedError(entry[key], "it is not that of the system at the point")


def _check_unstable(problem: OptimumProblem, entry: StoredValue) -> None:
    if (member := _member(problem, entry)).is_stable:
        raise RefutedError(entry, "the system is stable there")
    _check_limits(entry, member, [x for x in problem.limits if isinstance(x.subject, Quotient)])


def _check_bound(audit: Audit, ranges: _Ranges, entry: StoredValue) -> None:
    problem = ranges.problem
    bound = entry.ends[problem.direction < 0]
    if isinstance(bound, Lazy):
        better = Limit(problem.objective, problem.direction, bound.exact(), True)
        ranges.check_empty(entry, [better, *problem.limits], audit.record.get("certificate"))
    elif bound * problem.direction > 0:
        raise InconclusiveError("the checker cannot prove the objective infinite over the ranges")
    if (
        audit.record["at"].is_null
        and entry.ends[problem.direction > 0] != math.inf * problem.direction
    ):
        raise InconclusiveError("no point is given that attains it")


def _is_worst_case(problem: OptimumProblem) -> bool:
    """Whether a quantity is driven the way that instability drives it, with none held back."""
    name, has_limits = problem.objective, any(isinstance(x.subject, str) for x in problem.limits)
    lower_is_worse = name in ("Minimum", "Bandwidth", *catalogue.MARGINS)
    return isinstance(name, str) and not has_limits and (problem.direction > 0) == lower_is_worse


def check(audit: Audit) -> None:
    record, problem = audit.record, OptimumProblem(audit.problem)
    ranges, certificate = _Ranges(problem, audit.digits), record.get("certificate")
    at, value, feasible = record["at"], record["value"], record["feasible"]
    stable, unstable_at = record["stable"], record["unstable_at"]
    found = len(audit.findings)
    if at.is_null:
        audit.fact(record["attained"], dict)
        audit.fact(record["system"], lambda: None)
    else:
        audit.claim(at, partial(_check_point, audit, problem))
        audit.fact(feasible, lambda: True)
    if len(audit.findings) > found:  # these share the verdict of the point
        for key in ("attained", "system"):
            record[key].close()

    if not unstable_at.is_null:
        audit.claim(unstable_at, partial(_check_unstable, problem))
        audit.fact(stable, lambda: False)
    elif stable.value is True:
        audit.claim(stable, ranges.check_stable)
    elif not stable.is_null:
        audit.claim(stable, partial(_refute, "no unstable point is given"))

    if at.is_null and feasible.value is False and value.is_null:
        audit.claim(feasible, lambda _: ranges.check_empty(feasible, problem.limits, certificate))
    elif at.is_null and not feasible.is_null:
        audit.claim(feasible, partial(_refute, "it does not agree with `at` and `value`"))
    elif audit.certified and _is_worst_case(problem) and stable.value is not (not value.is_null):
        audit.claim(value, partial(_refute, "a worst case has a value exactly if it is stable"))
    elif audit.certified and at.is_null and not (_is_worst_case(problem) and value.is_null):
        audit.claim(at, partial(_refute, "it is certified, but has no point"))
    elif not value.is_null and not any(x.verdict == "refuted" for x in audit.findings):
        audit.claim(value, partial(_check_bound, audit, ranges))
    for remark in (value, certificate, record["boxes"]):
        remark.close()


def _refute(message: str, entry: StoredValue) -> None:
    raise RefutedError(entry, message)
