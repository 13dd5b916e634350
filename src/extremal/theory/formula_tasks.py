"""The solvers of the formula tasks: exact text in, JSON out. docs/corpus.md defines each."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from extremal.errors import blaming
from extremal.notation.reading import Numbers, entries, read_real, read_reals
from extremal.notation.writing import exact_text
from extremal.numbers.complex import Complex
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import ZERO, is_zero, sign
from extremal.results.serializer import Json
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.systems.polynomials import poles_from_roots
from extremal.theory import single_formulas
from extremal.theory.common_roots import resultant
from extremal.theory.equation import read_equation
from extremal.theory.formula import is_unknown
from extremal.theory.formula_results import (
    AmplitudesAnswer,
    ConditionsAnswer,
    DesignAnswer,
    SubsystemsAnswer,
    TwoModes,
    VandermondeAnswer,
)
from extremal.theory.optimal_times import dn_polynomial, dn_value, optimal_time
from extremal.theory.published_designs import optimal_initial_values, real_polynomial
from extremal.theory.reported import as_complex, findings_for, result_of
from extremal.theory.scalars import are_conjugate
from extremal.theory.second_order import pair_extrema, two_mode_initial_values
from extremal.theory.single_formulas import listed_numbers
from extremal.theory.vandermonde import modal_coefficients, vandermonde_inverse


def _described(task: str, **lists: Sequence[Any]) -> Json:
    texts = {key: ["?" if x is None else exact_text(x) for x in xs] for key, xs in lists.items()}
    return {"task": task, **texts}


def vandermonde(roots: Numbers, digits: int, effort: float) -> Json:
    with working_precision(BASE_BITS):
        listed = listed_numbers(roots)
        return result_of(
            VandermondeAnswer,
            _described("vandermonde", roots=listed),
            findings_for(len(listed), digits, effort),
            inverse=[as_complex(row) for row in vandermonde_inverse.exact(listed)],
        ).to_json()


def amplitudes(digits: int, effort: float, **given: Any) -> Json:
    if given.keys() != {"roots", "initial"}:
        return single_formulas.amplitudes(**given, digits=digits, effort=effort).to_json()
    with working_precision(BASE_BITS):
        roots = listed_numbers(given["roots"])
        with blaming("initial"):
            initial = read_reals(given["initial"])
        return result_of(
            AmplitudesAnswer,
            _described("amplitudes", roots=roots, initial=initial),
            findings_for(len(roots), digits, effort),
            A=as_complex(modal_coefficients.exact(roots, initial)),
        ).to_json()


def conditions(digits: int, effort: float, **given: Any) -> Json:
    with working_precision(BASE_BITS):
        equation = read_equation(start="optional", **given)
        den, initial = equation.den, equation.initial
        findings = findings_for(equation.order, digits, effort)
        parts = dict.fromkeys(("resultant", "tau", "D_at_tau", "slope_at_tau", "D"))
        if is_zero(den[-1]):
            findings.explain(
                "tau, D_at_tau, slope_at_tau, D: a root is zero, so there is no optimal time"
            )
        else:
            parts["tau"] = optimal_time.exact(den)
        if initial is None:
            findings.explain("resultant, D_at_tau, slope_at_tau, D: they need initial values")
        else:
            parts["resultant"] = resultant.exact(den, initial)
        if initial is not None and (tau := parts["tau"]) is not None:
            slope = ExponentialPolynomial.of(equation.problem.transform()).derivative
            parts["D_at_tau"], parts["slope_at_tau"] = dn_value.exact(den, initial), slope.at(tau)
            parts["D"] = dn_polynomial.exact(den, initial)
        problem = {"task": "conditions", **equation.described}
        return result_of(ConditionsAnswer, problem, findings, **parts).to_json()


def design(roots: Numbers, initial: Numbers, digits: int, effort: float) -> Json:
    with working_precision(BASE_BITS):
        listed = listed_numbers(roots)
        with blaming("roots"):
            poles_from_roots(as_complex(listed))  # refuses a root without its conjugate
        with blaming("initial"):
            known = [None if is_unknown(entry) else read_real(entry) for entry in entries(initial)]
        equations = "slope" if sum(c is None for c in known) == 1 else "both"
        return result_of(
            DesignAnswer,
            _described("design", roots=listed, initial=known),
            findings_for(len(listed), digits, effort),
            tau=optimal_time.exact(real_polynomial(listed)),
            initial=optimal_initial_values.exact(listed, known, equations=equations),
        ).to_json()


def subsystems(digits: int, effort: float, **given: Any) -> Json:
    with working_precision(BASE_BITS):
        equation = read_equation(start="first two", **given)
        assert equation.initial is not None
        findings = findings_for(equation.order, digits, effort)
        roots, start = equation.roots(), equation.initial[:2]
        found = []
        for (i, first), (k, second) in combinations(enumerate(roots), 2):
            if not isinstance(first, Complex) and not isinstance(second, Complex):
                case, pair = "repeated" if is_zero(first - second) else "real", [first, second]
            elif are_conjugate(first, second):
                case, pair = "complex", [first, second][:: sign(first.imag)]
            else:
                continue
            values: Any = two_mode_initial_values.exact(pair, start, len(roots))
            found.append(TwoModes((i, k), values, *_first_point(case, pair, start)))
        return result_of(
            SubsystemsAnswer,
            {"task": "subsystems", **equation.described},
            findings,
            subsystems=found,
            roots=None if "roots" in given else as_complex(roots),
        ).to_json()


def _first_point(case: str, pair: Sequence[Any], initial: Sequence[Any]) -> tuple[Any, Any]:
    if is_zero(initial[1]):
        return ZERO, initial[0]
    points = pair_extrema(case, pair, initial, 1).points
    return (points[0].time, points[0].value) if points else (None, None)
