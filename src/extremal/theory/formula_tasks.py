"""The papers' formulas as tasks: exact text in, enclosures out. docs/corpus.md defines each."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

from extremal import theory
from extremal.analysis.findings import Findings, read_effort
from extremal.errors import InputError, blaming
from extremal.notation.reading import entries, read_complexes, read_digits, read_real, read_reals
from extremal.notation.writing import exact_text
from extremal.numbers.budget import Budget
from extremal.numbers.complex import Complex
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import ZERO, is_zero, sign
from extremal.results.base import Result
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.systems.polynomials import poles_from_roots
from extremal.systems.transient import read_transient
from extremal.theory.formula import is_unknown
from extremal.theory.published_designs import real_polynomial
from extremal.theory.reported import as_complex, check_order, enclosed, problem_parts
from extremal.theory.scalars import are_conjugate
from extremal.theory.second_order import pair_extrema

_Answer = dict[str, Any]


def _solver(exact_answer: Callable[..., _Answer]) -> Callable[..., _Answer]:
    """A task's solver, from a function that takes the numbers as read and returns exact ones."""

    def solve(digits: int, effort: float, **given: Any) -> _Answer:
        digits, task = read_digits(digits), exact_answer.__name__
        with working_precision(BASE_BITS):
            numbers = {key: _read(key, value, task == "design") for key, value in given.items()}
            problem: _Answer = {
                key: ["?" if x is None else exact_text(x) for x in values]
                for key, values in numbers.items()
            }
            order = max(map(len, numbers.values()))
            findings = Findings(digits, Budget.for_problem(order, 0, digits, read_effort(effort)))
            answer = _enclosed(exact_answer(**numbers), task, findings)
        if missing := [key for key, value in answer.items() if value is None]:
            findings.explain(f"{', '.join(missing)}: a root is zero, so there is no optimal time")
        problem = {"task": task, **problem, "digits": digits}
        result = Result(problem=problem, status=findings.status, reasons=findings.reasons)
        return result.to_json() | dict(theory.as_json(answer))

    return solve


def _read(key: str, value: object, has_unknowns: bool) -> Sequence[Any]:
    with blaming(key):
        listed = entries(value)
        check_order(len(listed) - (key == "den"), key)
        if key == "roots":
            return [z.real if is_zero(z.imag) else z for z in read_complexes(listed)]
        if has_unknowns:
            return [None if is_unknown(entry) else read_real(entry) for entry in listed]
        return read_reals(listed)


def _enclosed(value: Any, what: str, findings: Findings) -> Any:
    if isinstance(value, dict):
        return {key: _enclosed(item, key, findings) for key, item in value.items()}
    if isinstance(value, list):
        return [_enclosed(item, what, findings) for item in value]
    return enclosed(value, what, findings)


def _paired(roots: Sequence[Any]) -> Sequence[Any]:
    with blaming("roots"):
        poles_from_roots(as_complex(roots))
    return roots


@_solver
def vandermonde(roots: Sequence[Any]) -> _Answer:
    return {"inverse": [as_complex(row) for row in theory.vandermonde_inverse.exact(roots)]}


@_solver
def amplitudes(roots: Sequence[Any], initial: Sequence[Any]) -> _Answer:
    return {"A": as_complex(theory.modal_coefficients.exact(roots, initial))}


@_solver
def conditions(initial: Sequence[Any], den: Any = None, roots: Any = None) -> _Answer:
    problem = read_transient(den, initial, roots)
    system = problem_parts(problem)
    answer = {"resultant": theory.resultant.exact(*system)}
    if is_zero(system[0][-1]):
        return answer | dict.fromkeys(("tau", "D_at_tau", "slope_at_tau", "D"))
    tau = theory.optimal_time.exact(system[0])
    return answer | {
        "tau": tau,
        "D_at_tau": theory.dn_value.exact(*system),
        "slope_at_tau": ExponentialPolynomial.of(problem.transform()).derivative.at(tau),
        "D": theory.dn_polynomial.exact(*system),
    }


@_solver
def design(roots: Sequence[Any], initial: Sequence[Any]) -> _Answer:
    equations = "slope" if sum(c is None for c in initial) == 1 else "both"
    return {
        "tau": theory.optimal_time.exact(real_polynomial(_paired(roots))),
        "initial": theory.optimal_initial_values.exact(roots, initial, equations=equations),
    }


@_solver
def subsystems(roots: Sequence[Any], initial: Sequence[Any]) -> _Answer:
    if len(initial) != 2:
        raise InputError(f"give c1 and c2, not {len(initial)} values", "initial")
    if len(roots) < 2:
        raise InputError("the order must be 2 or more", "roots")
    found = []
    for (i, first), (k, second) in combinations(enumerate(_paired(roots)), 2):
        if not isinstance(first, Complex) and not isinstance(second, Complex):
            case, pair = "repeated" if is_zero(first - second) else "real", [first, second]
        elif are_conjugate(first, second):
            case, pair = "complex", [first, second][:: sign(first.imag)]
        else:
            continue
        values = theory.two_mode_initial_values.exact(pair, initial, len(roots))
        found.append({"pair": [i, k], "initial": values} | _first_point(case, pair, initial))
    return {"subsystems": found}


def _first_point(case: str, pair: Sequence[Any], initial: Sequence[Any]) -> _Answer:
    if is_zero(initial[1]):
        return {"tau": ZERO, "value": initial[0]}
    points = pair_extrema(case, pair, initial, 1).points
    return {"tau": points[0].time if points else None, "value": points[0].value if points else None}
