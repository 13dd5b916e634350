"""`analyze`: the modes, stationary points and extremes of one transient."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from extremal import limits
from extremal.analysis.extremes import Extremes
from extremal.analysis.findings import Findings
from extremal.analysis.listing import list_zeros
from extremal.analysis.modes import enclose_modes, enclose_roots
from extremal.analysis.workload import budget_for_order, refuse_too_many
from extremal.errors import InputError, UndecidedError, blaming
from extremal.isolation.isolator import RootIsolator
from extremal.isolation.zeros import Zero
from extremal.notation.reading import (
    Floats,
    Number,
    Numbers,
    read_count,
    read_digits,
    read_floats_option,
    read_real,
    read_reals,
)
from extremal.notation.writing import exact_text
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import ONE, ZERO, Exact
from extremal.readers.forms import SystemLike
from extremal.readers.options import read_effort, read_until
from extremal.readers.transient import read_described_transient, read_transient
from extremal.results.base import Extreme
from extremal.results.enclosure import Enclosure
from extremal.results.transient import (
    Analysis,
    Crossing,
    Crossings,
    Direction,
    Kind,
    Sample,
    StationaryPoint,
)
from extremal.signals.continuous import ContinuousResponse
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.tail import stability
from extremal.signals.taylor_functions import isolate_zeros
from extremal.systems.transient import TransientProblem


def analyze(
    den: Numbers | None = None,
    initial: Numbers | None = None,
    *,
    roots: Numbers | None = None,
    num: Numbers | None = None,
    system: SystemLike | None = None,
    dt: Number | None = None,
    zoh: Number | None = None,
    delay: Number | None = None,
    params: Mapping[str, Number] | None = None,
    input: int | None = None,
    output: int | None = None,
    until: Number | None = None,
    levels: Numbers = (),
    at: Numbers = (),
    derivatives: int = 0,
    digits: int = 30,
    effort: float = 1,
    floats: Floats = "binary",
) -> Analysis:
    """Certify the transient x(t), t >= 0, of a linear equation with constant coefficients.

    Give the characteristic polynomial as `den` (highest power first) or as `roots`, and the start
    as `initial` (x(0), x'(0), ...) or as `num` (X(s) = num/den); or give X(s) as a `system`, in
    any form that `step` takes. Numbers may be text, such as
    "1/3" or "sqrt(2)". A float is its exact binary value, or with `floats="decimal"` its shortest
    decimal.

    With `dt` it is the difference equation with those coefficients: `initial` lists the first
    samples, X(z) is the sum of x(k) z^-k, and the stationary points are the local extrema.

    Stationary points, and the times at which x equals each of `levels`, are listed up to `until`.
    `at` lists times at which to evaluate x and its first `derivatives` derivatives. `effort`
    multiplies the budget after which a question is left undecided. Bad input raises InputError.

    >>> result = analyze(den=[1, 6, 11, 6], initial=[1, 1, 3], digits=20)
    >>> result.formula()
    '7 exp(-t) - 10 exp(-2 t) + 4 exp(-3 t)'
    >>> [(str(p.kind), p.time) for p in result.stationary], result.complete_until
    ([('maximum', Enclosure(0.69314718055994530942))], Enclosure(inf))
    >>> analyze(den=[1, 6, 11, 6], initial=[1, 1])
    Traceback (most recent call last):
    extremal.errors.InputError: initial: an equation of order 3 needs 3 initial values, not 2
    """
    digits, effort, floats = read_digits(digits), read_effort(effort), read_floats_option(floats)
    derivatives = read_count(derivatives, "derivatives", 0, limits.MAX_DERIVATIVE)
    with working_precision(BASE_BITS):
        problem = read_transient(
            den,
            initial,
            roots,
            num,
            floats,
            system,
            dt=dt,
            zoh=zoh,
            delay=delay,
            params=params,
            input=input,
            output=output,
        )
        _refuse_derivatives(problem, derivatives, "derivatives")
        horizon = read_until(until, floats)
        if problem.dt is not None:
            from extremal.analysis.sampled.transient import sample_at, solve_sampled
        with blaming("levels"):
            heights = read_reals(levels, floats)
        with blaming("at"):
            times = read_reals(at, floats)
            if len(times) * (derivatives + 1) * digits > limits.MAX_LISTED_DIGITS:
                raise InputError(f"past the limit of {limits.MAX_LISTED_DIGITS:,} digits in all")
            samples = [] if problem.dt is None else [sample_at(t, problem.dt) for t in times]
        described: dict[str, Any] = {"task": "transient", **problem.describe()}
        described["until"] = None if horizon is None else exact_text(horizon)
        if heights:
            described["levels"] = [exact_text(x) for x in heights]
        if times:
            described |= {"at": [exact_text(x) for x in times], "derivatives": derivatives}
        described["digits"] = digits
        budget = budget_for_order(
            problem.order, problem.height_bits, digits, effort, [*heights, *times]
        )
        findings = Findings(digits, budget, problem.dt)
        try:
            with budget:
                if problem.dt is None:
                    parts = _solve(problem, horizon, heights, times, derivatives, findings)
                else:
                    parts = solve_sampled(problem.transform(), horizon, heights, samples, findings)
        except UndecidedError as error:
            findings.leave_open("the modes", error)
            parts = _nothing_known(findings)
        return Analysis(
            problem=described, status=findings.status, reasons=findings.reasons, **parts
        )


def _refuse_derivatives(problem: TransientProblem, order: int, name: str) -> None:
    if order and problem.dt is not None:
        raise InputError("a sequence has no derivatives", name)


def _solve(
    problem: TransientProblem,
    until: Exact | None,
    levels: Sequence[Exact],
    times: Sequence[Exact],
    derivatives: int,
    findings: Findings,
) -> dict[str, Any]:
    signal, _, cancelled = problem.modal_form()
    for level in levels:
        with suppress(UndecidedError):  # `_crossings` reports it
            refuse_too_many(signal.minus(level), until, findings.digits)
    found = _extrema(signal, until, findings)
    modes, real_form = enclose_modes(signal, findings)
    return found | {
        "stability": stability(signal),
        "modes": modes,
        "real_form": real_form,
        "cancelled": enclose_roots(cancelled, findings),
        "crossings": tuple(_crossings(signal, level, until, findings) for level in levels),
        "samples": tuple(_sample(signal, t, derivatives, findings) for t in times),
    }


def _extrema(
    signal: ExponentialPolynomial, until: Exact | None, findings: Findings
) -> dict[str, Any]:
    refuse_too_many(signal.deviation.derivative, until, findings.digits)
    deviation = ContinuousResponse(signal.deviation)
    extremes = Extremes.of_signal(signal.polynomial_part[0], deviation, findings.budget)
    peak, highest, lowest = extremes.peak(), extremes.highest[1], extremes.highest[-1]
    stationary = complete_until = None
    if (slopes := deviation.from_start.slopes) is None:
        findings.explain("stationary: x is constant, so every t is stationary")
    else:
        cover = [c.time for found in (peak, highest, lowest) for c in found.maximizers]
        listing = list_zeros(
            signal.deviation.derivative,
            slopes,
            until,
            findings,
            "stationary",
            [t for t in cover if t is not None],
        )
        stationary = tuple(
            _stationary_point(zero, slopes, signal, findings) for zero in listing.zeros
        )
        complete_until = listing.complete_until
    return {
        "stationary": stationary,
        "complete_until": complete_until,
        "peak": findings.extreme(peak, "peak"),
        "maximum": findings.extreme(highest, "maximum"),
        "minimum": findings.extreme(lowest, "minimum", -ONE),
    }


def _nothing_known(findings: Findings) -> dict[str, Any]:
    zero, infinity = findings.loosely(ZERO), findings.infinity()
    any_time = Enclosure.hull([zero, infinity])
    anything = Extreme(Enclosure.hull([findings.infinity(-1), infinity]), any_time)
    unknown = ("stability", "modes", "real_form", "cancelled", "stationary", "complete_until")
    extremes = {"peak": Extreme(any_time, any_time), "maximum": anything, "minimum": anything}
    return dict.fromkeys(unknown) | extremes


def _stationary_point(
    zero: Zero, slopes: RootIsolator, signal: ExponentialPolynomial, findings: Findings
) -> StationaryPoint:
    value = signal.deviation.at_zero(zero, slopes.function.primitive) + signal.polynomial_part[0]
    if zero.multiplicity is None:
        return StationaryPoint(findings.loosely(zero.time), findings.loosely(value), Kind.UNDECIDED)
    if zero.before == zero.after:
        kind = Kind.INFLECTION
    else:
        kind = Kind.MINIMUM if zero.after > 0 else Kind.MAXIMUM
    what = "stationary"
    return StationaryPoint(findings.enclose(zero.time, what), findings.enclose(value, what), kind)


def _crossings(
    signal: ExponentialPolynomial, level: Exact, until: Exact | None, findings: Findings
) -> Crossings:
    what = f"crossings of {exact_text(level)[:40]}"
    height = findings.enclose(level, what)
    try:
        difference = signal.minus(level)
    except UndecidedError as error:
        findings.leave_open(what, error)
        return Crossings(height, None, None)
    if difference.is_zero:
        findings.explain(f"{what}: x is that constant at every t")
        return Crossings(height, None, None)
    listing = list_zeros(difference, isolate_zeros(difference), until, findings, what)
    points = []
    for zero in listing.zeros:
        if zero.multiplicity is None:
            points.append(Crossing(findings.loosely(zero.time), Direction.UNDECIDED))
            continue
        direction = Direction.RISING if zero.after > 0 else Direction.FALLING
        direction = Direction.TOUCHING if zero.before == zero.after else direction
        points.append(Crossing(findings.enclose(zero.time, what), direction))
    return Crossings(height, tuple(points), listing.complete_until)


def _sample(
    signal: ExponentialPolynomial, t: Exact, derivatives: int, findings: Findings
) -> Sample:
    orders = range(derivatives + 1)
    values = [findings.enclose(signal.nth_derivative(k).at(t), "samples") for k in orders]
    return Sample(findings.enclose(t, "samples"), tuple(values))


def value_at(described: Mapping[str, Any], t: object, derivative: int) -> Enclosure:
    derivative = read_count(derivative, "derivative", 0, limits.MAX_DERIVATIVE)
    with working_precision(BASE_BITS):
        with blaming("t"):
            time = read_real(t)
        problem, digits = read_described_transient(described), described["digits"]
        with budget_for_order(problem.order, problem.height_bits, digits, 1, [time]) as budget:
            _refuse_derivatives(problem, derivative, "derivative")
            if problem.dt is None:
                exact = problem.modal_form().signal.nth_derivative(derivative).at(time)
            else:
                from extremal.analysis.sampled.transient import sample_at
                from extremal.signals.sampled.sequence import LinearSequence

                with blaming("t"):
                    sample = sample_at(time, problem.dt)
                exact = LinearSequence.of_z_transform(problem.transform()).at(sample)
            findings = Findings(digits, budget)
            value = findings.enclose(exact, "the value")
    if findings.reasons:
        raise UndecidedError(findings.reasons[0])
    return value
