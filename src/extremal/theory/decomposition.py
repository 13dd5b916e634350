"""`decompose`: the n(n-1)/2 two-term subsystems of GZ2016a Theorems 10 and 11."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple

from extremal.analysis.findings import Findings, budget_for, read_effort
from extremal.errors import InputError, UndecidedError, blaming
from extremal.notation.reading import Floats, Numbers, read_digits, read_floats_option, read_reals
from extremal.notation.writing import exact_text
from extremal.numbers.complex import Complex
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import ONE
from extremal.results.enclosure import ComplexEnclosure, Enclosure
from extremal.systems.transient import read_transient
from extremal.theory.extrema import Extremum, read_point_count
from extremal.theory.reported import (
    TheoryResult,
    as_complex,
    check_order,
    enclosed,
    listed_roots,
    problem_parts,
)
from extremal.theory.scalars import are_conjugate, is_nonzero, is_zero, real_part, sign
from extremal.theory.second_order import (
    extremum_invariant,
    pair_extrema,
    two_mode_coefficients,
    two_mode_initial_values,
)
from extremal.theory.sensitivities import uncancelled_poles

_NOT_REAL = "the two roots are neither both real nor conjugate, so the subsystem is not real"


class Subsystem(NamedTuple):
    """The transient that keeps only the roots number `pair`, counted from 0.

    `case` is "real", "repeated", "complex" or "not real"; in the last, `initial` is complex.
    `coefficients` are A_k and A_l. `given` says whether the caller's initial values are these.
    """

    pair: tuple[int, int]
    case: str
    initial: Sequence[Enclosure | ComplexEnclosure]
    coefficients: Sequence[ComplexEnclosure] | None
    given: bool | None
    extrema: Sequence[Extremum] = ()
    invariant: Enclosure | None = None
    reason: str | None = None


@dataclass(frozen=True, kw_only=True, repr=False)
class Decomposition(TheoryResult):
    """docs/design.md describes each field."""

    roots: tuple[ComplexEnclosure, ...]
    subsystems: tuple[Subsystem, ...]


def decompose(
    den: Numbers | None = None,
    initial: Numbers | None = None,
    *,
    roots: Numbers | None = None,
    num: Numbers | None = None,
    count: int = 1,
    digits: int = 30,
    effort: float = 1,
    floats: Floats = "binary",
) -> Decomposition:
    """For each two roots, the initial values that excite only them, and the extrema that follow.

    The system is given as for `analyze`, but `initial` may stop after c1 and c2: every subsystem
    keeps those two. For a conjugate pair the first `count` extrema are listed.

    >>> last = decompose([1, 6, 11, 6], [1, 1], digits=10).subsystems[-1]
    >>> last.pair, last.initial, last.extrema[0].time
    ((1, 2), (Enclosure(1), Enclosure(1), Enclosure(-11)), Enclosure(0.1177830357))
    """
    digits, effort, floats = read_digits(digits), read_effort(effort), read_floats_option(floats)
    count, source = read_point_count(count), "den" if roots is None else "roots"
    with working_precision(BASE_BITS):
        if (initial is None) == (num is None):
            raise InputError("give exactly one of initial and num", "initial")
        problem = read_transient(den, None, roots, [0] if num is None else num, floats)
        order, described = problem.denominator.degree, dict[str, Any](problem.describe())
        check_order(order, source)
        if order < 2:
            raise InputError("the order must be 2 or more", source)
        values: Sequence[Any] = problem_parts(problem)[1]
        if initial is not None:
            with blaming("initial"):
                values = read_reals(initial, floats)
                if len(values) not in (2, order):
                    raise InputError(f"give c1 and c2, or all {order} values, not {len(values)}")
            described = {source: described[source], "initial": [exact_text(c) for c in values]}
        budget = budget_for(problem.numerator, problem.denominator, digits, effort)
        findings = Findings(digits, budget)
        if roots is None:
            listed = listed_roots(uncancelled_poles(problem))
        else:
            given = as_complex(problem.given["roots"])
            listed = [z.real if is_zero(z.imag) else z for z in given]
        found = []
        for pair in combinations(range(order), 2):
            what = f"the subsystem of roots {pair[0] + 1} and {pair[1] + 1}"
            try:
                found.append(enclosed(_subsystem(listed, pair, values, count), what, findings))
            except UndecidedError as error:
                findings.leave_open(what, error)
        return Decomposition(
            roots=enclosed(as_complex(listed), "roots", findings),
            subsystems=tuple(found),
            problem={"task": "decompose", **described, "count": count, "digits": digits},
            status=findings.status,
            reasons=findings.reasons,
        )


def _subsystem(
    roots: Sequence[Any], pair: tuple[int, int], values: Sequence[Any], count: int
) -> Subsystem:
    two, start = [roots[k] for k in pair], values[:2]
    initial = two_mode_initial_values.exact(two, start, len(roots))
    given = None
    if len(values) == len(roots):
        gaps = [a - b for a, b in zip(initial, values, strict=True)]
        given = not any(map(is_nonzero, gaps)) and all(map(is_zero, gaps))
    repeated = two[0] is two[1] or is_zero(two[0] - two[1])
    weights: Any = None if repeated else as_complex(two_mode_coefficients.exact(two, start))
    if not any(isinstance(z, Complex) for z in two):
        case = "repeated" if repeated else "real"
    elif are_conjugate(*two):
        case, two = "complex", two if sign(two[0].imag) > 0 else two[::-1]
    else:
        complex_values: Any = as_complex(initial)
        return Subsystem(pair, "not real", complex_values, weights, given, reason=_NOT_REAL)
    found = pair_extrema(case, two, start, count)
    den = [ONE, -real_part(two[0] + two[1]), real_part(two[0] * two[1])]
    invariant = extremum_invariant.exact(den, start) if found.points else None
    return Subsystem(pair, case, initial, weights, given, found.points, invariant, found.reason)
