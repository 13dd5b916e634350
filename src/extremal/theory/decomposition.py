"""`decompose`: the n(n-1)/2 two-term subsystems of GZ2016a Theorems 10 and 11."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple

from extremal.analysis.findings import Findings
from extremal.errors import UndecidedError
from extremal.notation.reading import (
    Floats,
    Number,
    Numbers,
    read_digits,
    read_floats_option,
)
from extremal.numbers.complex import Complex
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import ONE
from extremal.readers.forms import SystemLike
from extremal.readers.options import read_effort
from extremal.results.complex_enclosure import ComplexEnclosure
from extremal.results.enclosure import Enclosure
from extremal.theory.equation import read_equation
from extremal.theory.extrema import Extremum, read_point_count
from extremal.theory.formula_results import TheoryResult
from extremal.theory.reported import as_complex, enclosed, result_of
from extremal.theory.scalars import are_conjugate, is_nonzero, is_zero, real_part, sign
from extremal.theory.second_order import (
    extremum_invariant,
    pair_extrema,
    two_mode_coefficients,
    two_mode_initial_values,
)
from extremal.workload import budget_for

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
    extrema: Sequence[Extremum[Enclosure]] = ()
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
    system: SystemLike | None = None,
    params: Mapping[str, Number] | None = None,
    input: int | None = None,
    output: int | None = None,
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
    count = read_point_count(count)
    with working_precision(BASE_BITS):
        given = {"den": den, "initial": initial, "roots": roots, "num": num, "system": system}
        equation = read_equation(
            floats, "first two", **given, params=params, input=input, output=output
        )
        problem, order, values = equation.problem, equation.order, equation.initial
        assert values is not None
        budget = budget_for(problem.numerator, problem.denominator, digits, effort)
        findings, listed = Findings(digits, budget), equation.roots()
        found = []
        for pair in combinations(range(order), 2):
            what = f"the subsystem of roots {pair[0] + 1} and {pair[1] + 1}"
            try:
                found.append(enclosed(_subsystem(listed, pair, values, count), what, findings))
            except UndecidedError as error:
                findings.leave_open(what, error)
        described = {"task": "decompose", **equation.described, "count": count}
        return result_of(
            Decomposition, described, findings, roots=as_complex(listed), subsystems=found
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
