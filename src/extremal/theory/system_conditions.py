"""`conditions`: everything that the papers say about one system, and what is in fact so."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from extremal.analysis.findings import Findings
from extremal.errors import InputError, UndecidedError
from extremal.notation.reading import (
    Floats,
    Number,
    Numbers,
    read_count,
    read_digits,
    read_floats_option,
)
from extremal.numbers.complex import Complex
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import Exact, sign
from extremal.readers.forms import SystemLike
from extremal.readers.options import read_effort
from extremal.results.complex_enclosure import ComplexEnclosure
from extremal.results.enclosure import Enclosure
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.theory import low_orders, sensitivities
from extremal.theory.common_roots import laplace_transform, resultant
from extremal.theory.cubics import hurwitz_determinants
from extremal.theory.equation import (
    DifferentialEquation,
    listed_roots,
    read_equation,
    uncancelled_poles,
)
from extremal.theory.extrema import Extrema
from extremal.theory.formula_results import ConditionsAnswer
from extremal.theory.optimal_times import (
    dn_polynomial,
    dn_positive_roots,
    dn_value,
    dn_weights,
    optimal_time,
)
from extremal.theory.reported import as_complex, enclosed
from extremal.theory.sensitivity_results import Sensitivity
from extremal.theory.single_formulas import residues
from extremal.theory.stationarity import Sides, frequency_equation
from extremal.workload import budget_for


class Checks(NamedTuple):
    """Each is True, False, or None where it doesn't apply or is undecided."""

    hurwitz_stable: bool | None
    starts_at_extremum: bool | None
    mode_vanishes: bool | None
    extremum_at_tau: bool | None
    D_vanishes_at_tau: bool | None


@dataclass(frozen=True, kw_only=True, repr=False)
class Conditions(ConditionsAnswer):
    """docs/design.md describes each field."""

    D_roots: tuple[Enclosure, ...] | None
    L: tuple[Enclosure, ...] | None
    M: tuple[Enclosure, ...]
    hurwitz: tuple[Enclosure, ...]
    roots: tuple[ComplexEnclosure, ...] | None
    A: tuple[ComplexEnclosure, ...] | None
    common_roots: tuple[ComplexEnclosure, ...] | None
    checks: Checks
    frequency_equation: Sides[Enclosure] | None
    closed_form: Extrema[Enclosure] | None
    third_order: low_orders.ThirdOrder[Enclosure] | None
    sensitivity: Sensitivity | None
    D_weights: tuple[Enclosure, ...] | None = None


def conditions(
    den: Numbers | None = None,
    initial: Numbers | None = None,
    *,
    roots: Numbers | None = None,
    num: Numbers | None = None,
    system: SystemLike | None = None,
    params: Mapping[str, Number] | None = None,
    input: int | None = None,
    output: int | None = None,
    extremum: int | None = None,
    digits: int = 30,
    effort: float = 1,
    floats: Floats = "binary",
) -> Conditions:
    """Which of the papers' necessary conditions hold, and whether tau is in fact stationary.

    The system is given as for `analyze`. Without initial values, what needs them is None.
    The `sensitivity` is that of the zero of x' number
    `extremum`; by default of the one at tau = a_(n-1)/a_n if there is one, or else of the first.

    >>> found = conditions([1, 4, 12, 16, 16], [1, 0, -8, 32])
    >>> found.tau, found.D_at_tau, found.slope_at_tau, str(found.sensitivity.roots.time.verdict)
    (Enclosure(1), Enclosure(0), Enclosure(0), 'not stationary')
    """
    digits, effort, floats = read_digits(digits), read_effort(effort), read_floats_option(floats)
    if extremum is not None:
        extremum = read_count(extremum, "extremum", 0, sensitivities.MAX_EXTREMUM)
    with working_precision(BASE_BITS):
        given = {"den": den, "initial": initial, "roots": roots, "num": num, "system": system}
        equation = read_equation(
            floats, "optional", **given, params=params, input=input, output=output
        )
        problem = equation.problem
        described: dict[str, Any] = {"task": "conditions", **equation.described}
        described |= {"extremum": extremum, "digits": digits}
        budget = budget_for(problem.numerator, problem.denominator, digits, effort)
        findings = Findings(digits, budget)
        exact = _ExactConditions(equation, findings).parts()
        parts = {key: enclosed(value, key, findings) for key, value in exact.items()}
        parts["sensitivity"] = None
        if equation.initial is None:
            if extremum is not None:
                raise InputError("it needs initial values", "extremum")
            findings.explain("no initial values were given, so what needs them is left out")
        else:
            at_tau = extremum is None and exact["checks"].extremum_at_tau and sign(exact["tau"])
            parts["sensitivity"] = sensitivities.inner_sensitivity(
                problem,
                described,
                findings,
                extremum=1 if extremum is None else extremum,
                time=exact["tau"] if at_tau else None,
            )
        return Conditions(
            problem=described, status=findings.status, reasons=findings.reasons, **parts
        )


class _ExactConditions:
    """The exact answers for one system. A part that fails is None, and leaves the rest intact."""

    def __init__(self, equation: DifferentialEquation, findings: Findings) -> None:
        self._equation, self._problem, self._findings = equation, equation.problem, findings
        self._den, self._initial = equation.den, equation.initial

    def _attempt(self, what: str, compute: Callable[..., Any], *arguments: Any) -> Any:
        if any(argument is None for argument in arguments):
            return None
        try:
            return compute(*arguments)
        except InputError as error:
            self._findings.explain(f"{what}: {error.cause}")
        except UndecidedError as error:
            self._findings.leave_open(what, error)
        return None

    def _is_zero(self, what: str, x: Exact | None) -> Any:
        return self._attempt(what, lambda value: sign(value, self._findings.budget.bits) == 0, x)

    def parts(self) -> dict[str, Any]:
        attempt, system = self._attempt, (self._den, self._initial)
        tau = attempt("tau", optimal_time.exact, self._den)
        with_tau = system if tau is not None else (None,)
        transform = attempt("roots", lambda _: self._problem.transform(), self._initial)
        roots = attempt("roots", lambda: listed_roots(uncancelled_poles(self._problem)))
        top = attempt("L", lambda *both: laplace_transform.exact(*both).num, *system)
        found = {
            "resultant": attempt("resultant", resultant.exact, *system),
            "tau": tau,
            "D_at_tau": attempt("D_at_tau", dn_value.exact, *with_tau),
            "slope_at_tau": attempt("slope_at_tau", _slope, transform, tau),
            "D": attempt("D", dn_polynomial.exact, *with_tau),
            "D_roots": attempt("D_roots", dn_positive_roots.exact, *with_tau),
            "D_weights": attempt("D_weights", dn_weights.exact, self._den, tau),
            "L": top,
            "M": self._den,
            "hurwitz": hurwitz_determinants.exact(self._den),
            "roots": roots and as_complex(roots),
            "A": top and attempt("A", residues, self._equation, roots),
            "common_roots": transform and as_complex(listed_roots(transform.cancelled)),
            "frequency_equation": attempt("frequency_equation", self._frequency, roots, tau),
            "closed_form": attempt("closed_form", low_orders.closed_form, *system),
            "third_order": attempt("third_order", low_orders.third_order, *system, roots),
        }
        return found | {"checks": self._checks(found)}

    def _checks(self, found: dict[str, Any]) -> Checks:
        at_tau = self._is_zero("slope_at_tau", found["slope_at_tau"])
        c = self._initial
        start = None if c is None else c[1] if len(c) > 1 else self._den[1] * c[0]
        common = found["common_roots"]
        return Checks(
            self._attempt("hurwitz", lambda: all(sign(x) > 0 for x in found["hurwitz"])),
            self._is_zero("c2", start),
            None if common is None else bool(common),
            at_tau and sign(found["tau"]) >= 0,
            self._is_zero("D_at_tau", found["D_at_tau"]),
        )

    def _frequency(self, roots: Sequence[Any], tau: Exact) -> Sides[Any] | None:
        upper = [z for z in roots if isinstance(z, Complex)][::2]
        if not upper or any(z is not upper[0] for z in upper) or sign(tau) <= 0:
            return None
        return frequency_equation.exact(self._den, upper[0].real, upper[0].imag)


def _slope(transform: Any, tau: Exact) -> Exact:
    return ExponentialPolynomial.of(transform).derivative.at(tau)
