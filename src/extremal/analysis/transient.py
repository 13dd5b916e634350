"""The modes, stationary points and extremes of one transient."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from extremal.analysis.extremes import Extremes
from extremal.analysis.findings import Findings
from extremal.analysis.listing import list_zeros
from extremal.analysis.modes import enclose_modes, enclose_roots
from extremal.errors import UndecidedError, blaming
from extremal.isolation.isolator import RootIsolator
from extremal.isolation.zeros import Zero
from extremal.notation.writing import exact_text
from extremal.numbers.real import ONE, ZERO, Exact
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
from extremal.workload import budget_for_order, refuse_too_many


def analyze_transient(
    problem: TransientProblem,
    until: Exact | None,
    levels: Sequence[Exact],
    times: Sequence[Exact],
    derivatives: int,
    digits: int,
    effort: float,
) -> Analysis:
    described: dict[str, Any] = {"task": "transient", **problem.describe()}
    described["until"] = None if until is None else exact_text(until)
    if levels:
        described["levels"] = [exact_text(x) for x in levels]
    if times:
        described |= {"at": [exact_text(x) for x in times], "derivatives": derivatives}
    described["digits"] = digits
    if problem.dt is not None:
        from extremal.analysis.sampled.transient import sample_at, solve_sampled

        with blaming("at"):
            samples = [sample_at(t, problem.dt) for t in times]
    budget = budget_for_order(problem.order, problem.height_bits, digits, effort, [*levels, *times])
    findings = Findings(digits, budget, problem.dt)
    try:
        with budget:
            if problem.dt is None:
                parts = _solve(problem, until, levels, times, derivatives, findings)
            else:
                parts = solve_sampled(problem.transform(), until, levels, samples, findings)
    except UndecidedError as error:
        findings.leave_open("the modes", error)
        parts = _nothing_known(findings)
    return Analysis(problem=described, status=findings.status, reasons=findings.reasons, **parts)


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


def transient_value(problem: TransientProblem, t: Exact, derivative: int, digits: int) -> Enclosure:
    """That derivative of x at `t`. Raises UndecidedError if the digits are not reached."""
    with budget_for_order(problem.order, problem.height_bits, digits, 1, [t]) as budget:
        if problem.dt is None:
            exact = problem.modal_form().signal.nth_derivative(derivative).at(t)
        else:
            from extremal.analysis.sampled.transient import sample_at
            from extremal.signals.sampled.sequence import LinearSequence

            with blaming("t"):
                sample = sample_at(t, problem.dt)
            exact = LinearSequence.of_z_transform(problem.transform()).at(sample)
        findings = Findings(digits, budget)
        value = findings.enclose(exact, "the value")
    if findings.reasons:
        raise UndecidedError(findings.reasons[0])
    return value
