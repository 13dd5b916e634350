"""`design` and `design_compensator`: systems built by the papers' rules, judged by the engine."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any

from flint import fmpq

from extremal.analysis.findings import Findings
from extremal.entry_points.step import step
from extremal.entry_points.transient import analyze
from extremal.errors import InputError, blaming
from extremal.notation.decimals import rounded
from extremal.notation.reading import (
    Floats,
    Number,
    Numbers,
    entries,
    read_complexes,
    read_digits,
    read_floats_option,
    read_real,
    read_reals,
    read_roots,
)
from extremal.notation.writing import exact_text
from extremal.numbers.complex import Complex
from extremal.numbers.functions import simplified
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import BASE_BITS, accuracy_for, working_precision
from extremal.numbers.real import ONE, ZERO, Exact, accurate_ball
from extremal.readers.options import read_effort
from extremal.systems.polynomials import poles_from_roots
from extremal.systems.transient import TransientProblem, initial_numerator
from extremal.theory import sensitivities
from extremal.theory.common_roots import initial_values
from extremal.theory.cubic_domains import cubic_domain
from extremal.theory.cubics import compensator_error, compensator_settings, cubic_parameters
from extremal.theory.design_results import CompensatorDesign, Design
from extremal.theory.equation import check_order
from extremal.theory.formula import is_unknown
from extremal.theory.optimal_times import dn_value, optimal_time
from extremal.theory.patterns import Pattern
from extremal.theory.published_designs import (
    optimal_initial_values,
    published_roots,
    real_polynomial,
)
from extremal.theory.reported import absorb, as_complex, enclosed
from extremal.theory.responses import transient
from extremal.theory.scalars import is_proved_zero, is_zero, positive, real_part, sign
from extremal.theory.stationary_patterns import stationary_roots
from extremal.workload import budget_for

_ROUNDING_MARGIN = 5  # digits, for the system that the engine is given


def design(
    pattern: str | None = None,
    initial: str | Sequence[Number | None] | None = None,
    *,
    roots: Numbers | None = None,
    stationary: bool = False,
    tau: Number | None = None,
    decay: Number | None = None,
    branch: int = 1,
    near: Numbers | None = None,
    digits: int = 30,
    effort: float = 1,
    floats: Floats = "binary",
) -> Design:
    """Roots and initial values that put an extremum at tau = a_(n-1)/a_n.

    The roots are GZ2014's for the `pattern` (see `published_roots`), or with `stationary` those
    that really make tau stationary (see `stationary_roots`), or the given `roots`. A pattern is
    scaled to `tau`, or so that its slowest root has the real part -`decay`. In `initial`, "?" or
    None marks the values to solve for; by default c1 = 1, the last are unknown and the rest are 0.

    >>> found = design("r,p", digits=8)
    >>> found.initial, str(found.sensitivity.roots.time.verdict)
    ((Enclosure(1), Enclosure(-1.4779842), Enclosure(1.6319403)), 'not stationary')
    >>> str(design("r,p", stationary=True).sensitivity.roots.time.verdict)
    'saddle'
    """
    digits, effort, floats = read_digits(digits), read_effort(effort), read_floats_option(floats)
    _check_options(pattern, roots, stationary, tau, decay, branch, near)
    described: dict[str, Any] = {"task": "design"}
    listed: Sequence[Any]
    with working_precision(BASE_BITS):
        if pattern is None:
            listed, time, radius = *_given_roots(roots, floats, described), None
        else:
            described |= {"pattern": str(Pattern.read(pattern)), "stationary": bool(stationary)}
            name, wanted = ("tau", tau) if decay is None else ("decay", decay)
            name = "decay" if wanted is None and not stationary else name
            with blaming(name):
                size = positive(
                    read_real(1 if wanted is None else wanted, floats), "it must be positive"
                )
            described[name] = exact_text(size)
            with blaming("near"):
                guess = None if near is None else read_complexes(near, floats)
            if stationary:
                described |= {"branch": branch, "near": guess and [exact_text(z) for z in guess]}
            listed, time, radius = _pattern_roots(pattern, stationary, name, size, branch, guess)
        values, equations = _read_initial(initial, len(listed), described, floats)
        described["digits"] = digits
        solved = optimal_initial_values.exact(listed, values, [time], equations)
        solved = [simplified(c) for c in solved]
        den = [simplified(a) for a in real_polynomial(listed)]
        denominator = Polynomial(den[::-1])
        poles = poles_from_roots(as_complex(listed))
        problem = TransientProblem(initial_numerator(denominator, solved), denominator, poles, {})
        findings = Findings(digits, budget_for(problem.numerator, denominator, digits, effort))
        slope = transient.exact(listed, solved, time, 1) if equations == "dn" else ZERO
        parts: dict[str, Any] = {
            "roots": as_complex(listed),
            "den": den,
            "initial": solved,
            "tau": time,
            "slope_at_tau": slope,
            "D_at_tau": dn_value.exact(den, solved, time) if equations == "slope" else ZERO,
            "unique_within": radius,
        }
        parts = {key: enclosed(value, key, findings) for key, value in parts.items()}
        at = time if is_proved_zero(slope) else None
        parts["sensitivity"] = sensitivities.inner_sensitivity(
            problem, described, findings, time=at, stationary=stationary
        )

        places = digits + _ROUNDING_MARGIN
        analysis = analyze(
            roots=[
                Complex(_decimal(z.real, places), _decimal(z.imag, places))
                for z in as_complex(listed)
            ],
            initial=[_decimal(c, places) for c in solved],
            until=_decimal(2 * time, 2, keep_fractions=False),
            digits=digits,
            effort=effort,
        )
        parts["analysis"] = absorb(analysis, findings)
        return Design(problem=described, status=findings.status, reasons=findings.reasons, **parts)


def _check_options(
    pattern: Any, roots: Any, stationary: bool, tau: Any, decay: Any, branch: int, near: Any
) -> None:
    if (pattern is None) == (roots is None):
        raise InputError("give exactly one of pattern and roots", "pattern")
    if tau is not None and decay is not None:
        raise InputError("give only one of tau and decay", "tau")
    for name, used in (
        ("tau", tau is not None),
        ("decay", decay is not None),
        ("stationary", stationary),
    ):
        if used and roots is not None:
            raise InputError("it applies to a pattern, not to given roots", name)
    for name, used in (("branch", branch != 1), ("near", near is not None)):
        if used and not stationary:
            raise InputError("it applies only to a stationary design", name)


def _given_roots(roots: Any, floats: Floats, described: dict[str, Any]) -> tuple[list[Any], Exact]:
    with blaming("roots"):
        given = read_roots(roots, floats)
        check_order(len(given), "roots")
        if len(given) < 2:
            raise InputError("the order must be 2 or more")
        poles_from_roots(given)
        if any(is_zero(z) for z in given):
            raise InputError("a root is zero, so there is no optimal time")
        described["roots"] = [exact_text(z) for z in given]
        listed = [z.real if is_zero(z.imag) else z for z in given]
        time = simplified(optimal_time.exact(real_polynomial(listed)))
        return listed, positive(time, "their optimal time a_(n-1)/a_n is not positive")


def _pattern_roots(
    pattern: str, stationary: bool, name: str, size: Exact, branch: int, near: Any
) -> tuple[Sequence[Any], Exact, Exact | None]:
    """The roots, the optimal time and the radius of uniqueness, where `name` equals `size`."""
    if not stationary:
        unit = simplified(optimal_time.exact(real_polynomial(published_roots.exact(pattern, ONE))))
        decay, time = (size, unit / size) if name == "decay" else (unit / size, size)
        return published_roots.exact(pattern, decay), time, None
    if name == "tau":
        found = stationary_roots.exact(pattern, size, branch, near)
        return found.roots, size, found.unique_within
    if near is not None:
        raise InputError("a guess goes with tau, not with decay", "near")
    rates = [real_part(z) for z in stationary_roots.exact(pattern, ONE, branch).roots]
    time = -reduce(lambda a, b: b if sign(b - a) > 0 else a, rates) / size
    found = stationary_roots.exact(pattern, time, branch)
    return found.roots, time, found.unique_within


def _read_initial(
    initial: Any, order: int, described: dict[str, Any], floats: Floats
) -> tuple[list[Exact | None], str]:
    """The values, with None for the unknown, and the equations that are to determine those."""
    unknown = 1 if described.get("stationary") or order == 2 else 2
    values: list[Exact | None] = [ONE, *[ZERO] * (order - 1 - unknown), *[None] * unknown]
    with blaming("initial"):
        if initial is not None:
            values = [None if is_unknown(c) else read_real(c, floats) for c in entries(initial)]
        if len(values) != order:
            raise InputError(f"the order is {order}, so {order} are needed, not {len(values)}")
        if all(c is None or is_zero(c) for c in values):
            raise InputError("one of the fixed values must not be zero")
    described["initial"] = ["?" if c is None else exact_text(c) for c in values]
    if "roots" in described and described["initial"].count("?") == 1:
        unknown = 1
    if described.get("pattern") == "p":
        return values, "dn"  # GZ2014 (74)
    return values, "both" if unknown == 2 else "slope"


def _decimal(x: Exact, digits: int, keep_fractions: bool = True) -> fmpq:
    """`x` cut to a short decimal, in the same way for `x` and -`x`."""
    x = simplified(x)
    if isinstance(x, fmpq) and keep_fractions:
        return x
    middle = accurate_ball(x, 2 * accuracy_for(digits) + 64).mid()
    mantissa, exponent = rounded(middle, digits, upward=middle < 0)
    return mantissa * fmpq(10) ** exponent


def design_compensator(
    ratios: Numbers,
    time_constant: Number = "0.1",
    damping: Number = "0.75",
    *,
    digits: int = 30,
    effort: float = 1,
    floats: Floats = "binary",
) -> CompensatorDesign:
    """`compensator_settings` for `ratios` = (c1/c2, c3/c2), with the loop's certified step metrics.

    The defaults are the galvanometer of GZ2016a section 6.

    >>> found = design_compensator([-2, 3], digits=4)
    >>> found.K, found.T2, found.step.metrics["Overshoot"]
    (Enclosure(10), Enclosure(0.15), Enclosure(13.87))
    """
    digits, effort, floats = read_digits(digits), read_effort(effort), read_floats_option(floats)
    with working_precision(BASE_BITS):
        with blaming("ratios"):
            point = read_reals(ratios, floats)
        described: dict[str, Any] = {
            "task": "compensator",
            "ratios": [exact_text(x) for x in point],
        }
        plant = []
        for name, value in (("time_constant", time_constant), ("damping", damping)):
            with blaming(name):
                plant.append(read_real(value, floats))
            described[name] = exact_text(plant[-1])
        gain, lead = compensator_settings.exact(point, *plant)
        num, den = compensator_error.exact(gain, lead, *plant)
        findings = Findings(digits, budget_for(Polynomial(num), Polynomial(den), digits, effort))
        if sign(lead) < 0:
            findings.explain("T2 is negative, which no RC network gives")
        parts = {"K": gain, "T2": lead, "num": num, "den": den}
        parts |= cubic_parameters.exact([point[0], ONE, point[1]])._asdict()
        parts |= {"domain": cubic_domain.exact(*point), "initial": initial_values.exact(den, num)}
        parts = {key: enclosed(value, key, findings) for key, value in parts.items()}
        response = step(([gain * lead, gain], den), digits=digits, effort=effort)
        return CompensatorDesign(
            step=absorb(response, findings),
            problem=described | {"digits": digits},
            status=findings.status,
            reasons=findings.reasons,
            **parts,
        )
