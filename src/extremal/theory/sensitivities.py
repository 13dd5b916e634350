"""`sensitivity`: how an extremum's time and value depend on the roots and on the coefficients."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from extremal.analysis.findings import Findings
from extremal.errors import InputError, UndecidedError
from extremal.isolation.zeros import Zero
from extremal.notation.reading import (
    Floats,
    Number,
    Numbers,
    read_count,
    read_digits,
    read_floats_option,
)
from extremal.numbers.functions import simplified
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.rational_function import Pole
from extremal.numbers.real import ZERO, Exact, Real, ball, deferred
from extremal.readers.forms import SystemLike
from extremal.readers.options import read_effort
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.tail import first_zeros
from extremal.systems.transient import TransientProblem
from extremal.theory.definiteness import Stationarity, classify, vanishes
from extremal.theory.equation import read_continuous, source_of, uncancelled_poles
from extremal.theory.reported import absorb
from extremal.theory.sensitivity_formulas import Jet, Variations, in_roots, root_parameters
from extremal.theory.sensitivity_results import Dependence, Derivatives, Sensitivity
from extremal.workload import budget_for

MAX_ORDER = 12
MAX_EXTREMUM = 1000


def sensitivity(
    den: Numbers | None = None,
    initial: Numbers | None = None,
    *,
    roots: Numbers | None = None,
    num: Numbers | None = None,
    system: SystemLike | None = None,
    params: Mapping[str, Number] | None = None,
    input: int | None = None,
    output: int | None = None,
    extremum: int = 1,
    digits: int = 30,
    effort: float = 1,
    floats: Floats = "binary",
) -> Sensitivity:
    """The gradient and Hessian of tau and x(tau), with a verdict on each.

    The system is given as for `analyze`. tau is the zero of x' number `extremum`, counted from 1
    over t > 0; number 0 is t = 0, if x'(0) = 0. The initial values stay fixed. The parameters are
    the real roots with each pair's alpha and omega, and then a1, ..., an of the monic polynomial.
    Each copy of a repeated root moves by itself, and a real one stays real.

    >>> found = sensitivity(roots=[-1, -1, -1], initial=[1, 0, -3], digits=10)
    >>> found.time, found.roots.time.hessian[0], str(found.roots.time.verdict)
    (Enclosure(3), (Enclosure(1.5), Enclosure(0.75), Enclosure(0.75)), 'minimum')
    >>> str(found.coefficients.time.verdict)
    'not stationary'
    """
    digits, effort, floats = read_digits(digits), read_effort(effort), read_floats_option(floats)
    extremum = read_count(extremum, "extremum", 0, MAX_EXTREMUM)
    with working_precision(BASE_BITS):
        given = {"den": den, "initial": initial, "roots": roots, "num": num, "system": system}
        problem = read_continuous(floats, **given, params=params, input=input, output=output)
        if problem.denominator.degree > MAX_ORDER:
            cause = f"the order is past the limit of {MAX_ORDER} for sensitivities"
            raise InputError(cause, source_of(given))
        described: dict[str, Any] = {"task": "sensitivity", **problem.describe()}
        budget = budget_for(problem.numerator, problem.denominator, digits, effort)
        described |= {"extremum": extremum, "digits": digits}
        return sensitivity_of(problem, described, Findings(digits, budget), extremum=extremum)


def sensitivity_of(
    problem: TransientProblem,
    described: Mapping[str, Any],
    findings: Findings,
    *,
    extremum: int = 1,
    time: Exact | None = None,
    stationary: bool = False,
) -> Sensitivity:
    """At that `extremum`, or at a `time` where the caller has proved that x' = 0.

    `stationary` says that the caller has also proved the gradient of tau in the roots to be zero.
    """
    parts: dict[str, Any] = {}
    try:
        numerator = problem.numerator.scaled(1 / problem.denominator.leading)
        system = (numerator, problem.denominator.monic(), uncancelled_poles(problem))
        if (known := time) is not None:
            variations = Variations(*system, lambda signal: signal.at(known))
        elif (zero := _find_extremum(problem, extremum, findings)) is not None:
            found = zero
            variations, time = Variations(*system, lambda signal: signal.at_zero(found)), zero.time
        if time is not None:
            parts["time"] = findings.enclose(simplified(time), "the extremum")
            parts["value"] = findings.enclose(variations.x[0], "the extremum")
            parts |= _dependences(variations, *system[1:], stationary, findings)
    except UndecidedError as error:
        findings.leave_open("sensitivity", error)
    return Sensitivity(problem=described, status=findings.status, reasons=findings.reasons, **parts)


def inner_sensitivity(
    problem: TransientProblem, described: Mapping[str, Any], findings: Findings, **where: Any
) -> Sensitivity | None:
    """`sensitivity_of`, as a part of the result that has these `findings`."""
    if problem.denominator.degree > MAX_ORDER:
        findings.explain(f"sensitivity: the order is past its limit of {MAX_ORDER}")
        return None
    own = Findings(findings.digits, findings.budget)
    return absorb(sensitivity_of(problem, described, own, **where), findings)


def _find_extremum(problem: TransientProblem, number: int, findings: Findings) -> Zero | None:
    slope = ExponentialPolynomial.of(problem.transform()).derivative
    if slope.is_zero:
        findings.explain("sensitivity: x is constant")
        return None
    index = number - (slope.vanishing_order == 0)
    if index < 0:
        findings.explain("sensitivity: x'(0) is not zero")
        return None
    zeros = first_zeros(slope, index + 1, findings.budget.renewed())
    if len(zeros) <= index:
        count = len(zeros) - (slope.vanishing_order > 0)
        findings.explain(f"sensitivity: the number of zeros of x' after t = 0 is {count}")
        return None
    return zeros[index]


def _dependences(
    variations: Variations,
    denominator: Polynomial,
    poles: Sequence[Pole],
    stationary: bool,
    findings: Findings,
) -> dict[str, Dependence]:
    jets = variations.in_coefficients()
    if jets is None:
        findings.explain("sensitivity: x'' is zero there too, so tau has no derivative")
        return {}
    zeros: list[Exact] = [ZERO] * denominator.degree
    if stationary and all(pole.multiplicity == 1 for pole in poles):
        # Distinct roots are coordinates for the coefficients.
        jets = jets[0]._replace(gradient=zeros), jets[1]
    parameters = root_parameters(poles)
    by_roots = in_roots(jets, denominator, parameters)
    if stationary:
        by_roots[0] = by_roots[0]._replace(gradient=zeros)
    if stationary and not all(pole.root.is_real for pole in poles):
        jets, by_roots = (_by_balls(jets[0]), _by_balls(jets[1])), list(map(_by_balls, by_roots))
    by_coefficients = [Jet(g[::-1], [row[::-1] for row in h[::-1]]) for g, h in jets]
    lower = denominator.coefficients[-2::-1]
    charts = {
        "roots": ({p.name: p.value for p in parameters}, by_roots),
        "coefficients": ({f"a{k}": a for k, a in enumerate(lower, 1)}, by_coefficients),
    }
    return {
        name: Dependence(
            tuple(at),
            tuple(findings.enclose(simplified(x), name) for x in at.values()),
            _derivatives(time, f"tau in the {name}", findings),
            _derivatives(value, f"x(tau) in the {name}", findings),
        )
        for name, (at, (time, value)) in charts.items()
    }


def _by_balls(jet: Jet) -> Jet:
    """The same numbers without their expressions: algebra is in vain on numerical roots."""

    def opaque(row: list[Exact]) -> list[Exact]:
        return [deferred(partial(ball, x)) if isinstance(x, Real) else x for x in row]

    return Jet(opaque(jet.gradient), [opaque(row) for row in jet.hessian])


def _derivatives(jet: Jet, what: str, findings: Findings) -> Derivatives:
    gradient = [simplified(x) for x in jet.gradient]
    hessian = [[simplified(x) for x in row[: i + 1]] for i, row in enumerate(jet.hessian)]
    for i, row in enumerate(hessian):
        row += [later[i] for later in hessian[i + 1 :]]
    flat = vanishes(gradient, findings.budget.bits)
    if flat:
        verdict = classify(hessian, findings.budget.bits)
    else:
        verdict = Stationarity.UNDECIDED if flat is None else Stationarity.NOT_STATIONARY
    if verdict is Stationarity.UNDECIDED:
        part = "gradient" if flat is None else "Hessian's determinant"
        findings.leave_open(what, f"the {part} could not be told from zero")
    rows = [tuple(findings.enclose(x, what) for x in row) for row in (gradient, *hessian)]
    return Derivatives(rows[0], tuple(rows[1:]), verdict)
