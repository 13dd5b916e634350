"""The claims about how an extremum's time and value depend on the roots and the coefficients."""

from itertools import islice

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.arithmetic.roots import IsolatedRoot
from extremal.checker.claims import spectrum
from extremal.checker.claims.audit import Audit, RefutedError
from extremal.checker.claims.entry import StoredValue
from extremal.checker.claims.equations import GivenEquation
from extremal.checker.signals import tail
from extremal.checker.signals.exponential_polynomial import ExponentialSum
from extremal.checker.signals.times import START, TimePoint
from extremal.checker.signals.variations import (
    ExtremumDerivatives,
    ExtremumVariations,
    InitialValueProblem,
    product,
    real_factor,
)

_MAX_ORDER = 12  # above it, a result has no sensitivity
_MAX_EXTREMUM = 1_000


def numbered_extremum(x: ExponentialSum, entry: StoredValue) -> TimePoint | None:
    """The zero of x' with that number, by default 1. Number 0 is t = 0."""
    number = 1 if entry.is_null else entry.whole(0, _MAX_EXTREMUM)
    if not x.slope.modes:
        return None
    if not number:
        return None if x.start(1).sign() else START
    later = (zero.instant for zero in tail.all_zeros(x.slope) if zero.instant is not START)
    return next(islice(later, number - 1, None), None)


def check(audit: Audit) -> None:
    """A record of `sensitivity` alone."""
    equation = GivenEquation(audit.problem)
    _check_parts(
        audit,
        equation.lazy,
        numbered_extremum(equation.transform.inverse(), audit.problem["extremum"]),
    )


def check_part(
    audit: Audit,
    entry: StoredValue,
    equation: InitialValueProblem,
    time: TimePoint | None,
    is_stationary: bool = False,
) -> None:
    """The sensitivity inside another record, whose problem it repeats."""
    if not equation.initial or len(equation.initial) > _MAX_ORDER:
        audit.equals(entry, None)
        return
    inner = audit.nested(entry)
    if inner.problem.value != audit.problem.value:
        raise RefutedError(inner.problem, "it is not the problem of the record")
    _check_parts(inner, equation, time, is_stationary)


def _check_parts(
    audit: Audit, equation: InitialValueProblem, time: TimePoint | None, is_stationary: bool = False
) -> None:
    record, x = audit.record, equation.x
    audit.quantity(record["time"], lambda: time.time if time else None)
    audit.quantity(record["value"], lambda: time.value_of(x) if time else None)

    def check_chart(entry: StoredValue, in_roots: bool) -> None:
        if time is None or not time.value_of(x.slope.slope).sign():
            audit.equals(entry, None)
            return
        if entry.is_null:
            raise RefutedError(entry, "it is null, but x'' is not zero there")
        variations, n = ExtremumVariations(equation, time), len(equation.initial)
        if in_roots:
            chart = _RootChart(_listed_factors(audit, entry, equation))
            names, at = chart.names, chart.values
            truths = variations.along(chart.first, chart.second, is_stationary)
        else:
            names, at = [f"a{k + 1}" for k in range(n)], equation.den[-2::-1]
            powers = [[*[Lazy()] * k, Lazy.of(1)] for k in reversed(range(n))]
            # Only distinct roots are coordinates for the coefficients.
            is_flat = is_stationary and all(count == 1 for _, count in equation.poles)
            truths = variations.along(powers, lambda *_: [], is_flat)
        audit.equals(entry["parameters"], names)
        audit.encloses_each(entry["at"], at)
        for key, truth in zip(("time", "value"), truths, strict=True):
            _check_derivatives(audit, entry[key], truth)

    audit.claim(record["roots"], lambda entry: check_chart(entry, in_roots=True))
    audit.claim(record["coefficients"], lambda entry: check_chart(entry, in_roots=False))


def _check_derivatives(audit: Audit, entry: StoredValue, truth: ExtremumDerivatives) -> None:
    audit.encloses_each(entry["gradient"], truth.gradient)
    for row, truths in zip(
        audit.listed(entry["hessian"], len(truth.hessian)), truth.hessian, strict=True
    ):
        audit.encloses_each(row, truths)
    if audit.certified or entry["verdict"].value != "undecided":
        audit.equals(entry["verdict"], truth.verdict())


def _listed_factors(
    audit: Audit, entry: StoredValue, equation: InitialValueProblem
) -> list[IsolatedRoot]:
    """Each real root and each pair, as often as it occurs, in the order of `at`."""
    roots = [root for root, count in equation.poles for _ in range(count)]
    names, values = (
        audit.listed(entry[key], len(equation.initial)) for key in ("parameters", "at")
    )
    starts = [k for k, name in enumerate(names) if not str(name.value).startswith("omega")]
    if len(starts) != len(roots):
        raise RefutedError(entry["parameters"], f"there are {len(roots)} real roots and pairs")
    groups = [values[a:b] for a, b in zip(starts, [*starts[1:], len(values)], strict=True)]

    def parts(root: IsolatedRoot) -> list[Lazy]:
        return [root.real] if root.is_real else [root.real, root.imag]

    def may_be(index: int, root: IsolatedRoot) -> bool:
        return len(groups[index]) == len(parts(root)) and all(
            map(spectrum.may_hold, groups[index], parts(root))
        )

    def check_one(index: int, root: IsolatedRoot) -> None:
        for item, truth in zip(groups[index], parts(root), strict=True):
            audit.encloses(item, truth)

    return spectrum.pair_up([group[0] for group in groups], roots, may_be, check_one)


class _RootChart:
    """M as a product of s - s_k and (s - alpha)^2 + omega^2, and its derivatives by those."""

    def __init__(self, roots: list[IsolatedRoot]) -> None:
        self._factors = [real_factor(root) for root in roots]
        parameters: list[tuple[int, str, Lazy, list[Lazy]]] = []
        for k, root in enumerate(roots):
            if root.is_real:
                parameters.append((k, "s", root.real, [Lazy.of(-1)]))
            else:
                parameters.append((k, "alpha", root.real, [root.real * 2, Lazy.of(-2)]))
                parameters.append((k, "omega", root.imag, [root.imag * 2]))
        self._parameters = parameters
        self.names = [f"{name}{k + 1}" for k, name, _, _ in parameters]
        self.values = [value for _, _, value, _ in parameters]
        self.first = [poly.multiply(rate, self._without(k)) for k, _, _, rate in parameters]

    def _without(self, *places: int) -> list[Lazy]:
        return product([factor for k, factor in enumerate(self._factors) if k not in places])

    def second(self, i: int, k: int) -> list[Lazy]:
        (place, name, _, rate), (other, _, _, other_rate) = self._parameters[i], self._parameters[k]
        if place != other:
            return product([rate, other_rate, self._without(place, other)])
        return poly.scale(self._without(place), 2) if i == k and name != "s" else []
