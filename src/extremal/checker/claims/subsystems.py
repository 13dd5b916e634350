"""The claims about the transients that keep only two roots: `subsystems` and `decompose`."""

from itertools import combinations, islice

from extremal.checker.arithmetic.elementary import lazy
from extremal.checker.arithmetic.functions import is_zero
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.claims.audit import Audit
from extremal.checker.claims.entry import StoredValue
from extremal.checker.claims.equations import GivenEquation
from extremal.checker.claims.spectrum import SignedRoot
from extremal.checker.signals import oscillations, tail
from extremal.checker.signals.exponential_polynomial import ExponentialSum
from extremal.checker.signals.times import START, TimePoint
from extremal.checker.signals.variations import InitialValueProblem, product, real_factor
from extremal.checker.signals.zeros import ZeroWithSigns

KINDS = {(1, -1): "maximum", (-1, 1): "minimum"}


def first_extrema(x: ExponentialSum, count: int) -> tuple[list[ZeroWithSigns], bool]:
    """The zeros of x', or the first `count` if they repeat for ever, and whether they do."""
    if not x.slope.modes:
        return [], False
    if (cycle := oscillations.period(x.slope)) is None:
        return list(tail.all_zeros(x.slope)), False
    if not next(tail.all_zeros(x.slope, TimePoint(cycle * 2)), None):
        return [], False
    return list(islice(tail.all_zeros(x.slope), count)), True


def check_extrema(
    audit: Audit, entry: StoredValue, x: ExponentialSum, points: list[ZeroWithSigns]
) -> None:
    for item, point in zip(audit.listed(entry, len(points)), points, strict=True):
        audit.encloses(item["time"], point.instant.time)
        audit.encloses(item["value"], point.instant.value_of(x))
        audit.equals(item["kind"], KINDS.get((point.before, point.after), "inflection"))


class _Subsystem:
    def __init__(self, a: SignedRoot, b: SignedRoot, equation: GivenEquation) -> None:
        assert equation.initial
        self.a, self.b, self.start = a, b, [lazy(c) for c in equation.initial[:2]]
        self.is_repeated = a.root is b.root and a.side == b.side
        self.case, poles = "not real", []
        if a.root.is_real and b.root.is_real:
            self.case = "repeated" if self.is_repeated else "real"
            poles = [(a.root, 2)] if self.is_repeated else [(a.root, 1), (b.root, 1)]
        elif a.root is b.root and not self.is_repeated:
            self.case, poles = "complex", [(a.root, 1)]
        self.den = product([real_factor(root) for root, count in poles for _ in range(count)])
        self.equation = InitialValueProblem(self.den, poles, self.start)
        self.initial = list(self.start)
        last, before = (
            (-self.den[1], -self.den[0]) if poles else (a.value + b.value, -a.value * b.value)
        )
        while len(self.initial) < equation.order:
            self.initial.append(self.initial[-1] * last + self.initial[-2] * before)


def _each(audit: Audit, equation: GivenEquation) -> list[tuple[list[int], _Subsystem]]:
    if not equation.initial or equation.order < 2:
        raise audit.problem.malformed("needs two roots and two initial values")
    pairs = combinations(enumerate(equation.listed_roots(audit)), 2)
    return [([i, k], _Subsystem(a, b, equation)) for (i, a), (k, b) in pairs]


def check_subsystems(audit: Audit) -> None:
    equation = GivenEquation(audit.problem, may_be_short=True)

    def check(entry: StoredValue) -> None:
        truths = [pair for pair in _each(audit, equation) if pair[1].case != "not real"]
        for item, (pair, truth) in zip(audit.listed(entry, len(truths)), truths, strict=True):
            audit.equals(item["pair"], pair)
            audit.encloses_each(item["initial"], truth.initial)
            x, first = truth.equation.x, START if not truth.start[1].sign() else None
            first = first or next((zero.instant for zero in tail.all_zeros(x.slope)), None)
            audit.encloses(item["tau"], first.time if first else None)
            audit.encloses(item["value"], first.value_of(x) if first else None)

    audit.claim(audit.record["subsystems"], check)


def check_decomposition(audit: Audit) -> None:
    equation, count = (
        GivenEquation(audit.problem, may_be_short=True),
        audit.problem["count"].whole(1, 1000),
    )
    audit.record["roots"].items()

    def check(entry: StoredValue) -> None:
        truths = _each(audit, equation)
        if not audit.certified:  # it may leave some out
            listed = [item["pair"].value for item in entry.items()]
            truths = [truth for truth in truths if truth[0] in listed]
        for item, (pair, truth) in zip(audit.listed(entry, len(truths)), truths, strict=True):
            audit.equals(item["pair"], pair)
            _check_one(audit, item, truth, equation, count)

    audit.claim(audit.record["subsystems"], check)


def _check_one(
    audit: Audit, item: StoredValue, truth: _Subsystem, whole: GivenEquation, count: int
) -> None:
    (c1, c2), a, b = truth.start, truth.a.value, truth.b.value
    audit.equals(item["case"], truth.case)
    item["reason"].close()
    if truth.is_repeated:
        audit.equals(item["coefficients"], None)
    else:
        audit.encloses_each_complex(
            item["coefficients"], [(c2 - b * c1) / (a - b), (c2 - a * c1) / (b - a)]
        )
    given = None
    if whole.initial and len(whole.initial) == whole.order:
        gaps = [x - lazy(c) for x, c in zip(truth.initial, whole.initial, strict=True)]
        given = all(map(is_zero, gaps))
    audit.equals(item["given"], given)

    points: list[ZeroWithSigns] = []
    if truth.case == "not real":
        audit.encloses_each_complex(item["initial"], truth.initial)
        audit.listed(item["extrema"], 0)
    else:
        audit.encloses_each(item["initial"], truth.initial)
        points = first_extrema(truth.equation.x, count)[0]
        check_extrema(audit, item["extrema"], truth.equation.x, points)
    # (x'^2 + a1 x x' + a2 x^2) e^(a1 t) is constant, and at an extremum it is a2 x^2 e^(a1 t).
    a2, a1, *_ = [*truth.den, Lazy()]
    audit.encloses(item["invariant"], (c2 * c2 + a1 * c1 * c2) / a2 + c1 * c1 if points else None)
