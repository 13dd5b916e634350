"""Complete lists of a sequence's sign changes: up to a given time, or for good."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from extremal.analysis.findings import Findings
from extremal.analysis.listing import MOST_UNASKED, SEVERAL, WORK_PER_POINT
from extremal.analysis.step_points import StationaryPoints
from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.numbers.real import Exact, compare
from extremal.results.enclosure import Enclosure
from extremal.results.transient import Kind, StationaryPoint
from extremal.signals.sampled.changes import SignChange, SignChanges
from extremal.signals.sampled.response import SampledResponse
from extremal.signals.sampled.signs import SignRuns, samples_around
from extremal.workload import most_points


def last_sample_by(time: Exact, dt: Exact) -> int:
    """The largest k with k dt <= time."""
    ratio = time / dt
    if isinstance(ratio, fmpq):
        return int(ratio.floor())
    low, high = samples_around(ratio)
    return next(k for k in range(high, low - 1, -1) if compare(ratio, fmpq(k)) >= 0)


def local_extrema(
    constant: Exact,
    deviation: SampledResponse,
    until: Exact | None,
    findings: Findings,
    cover: Sequence[Exact] = (),
) -> StationaryPoints:
    """Those of constant + deviation. A flat top or bottom is listed at its first sample."""
    what, sequence = "stationary", deviation.sequence
    if sequence.is_zero:
        findings.explain("stationary: the response is constant, so every t is stationary")
        return StationaryPoints()
    turns, end = list_changes(deviation.from_start.steps, until, findings, what, True, cover)
    points = (
        StationaryPoint(
            findings.time(fmpq(turn.sample), what),
            findings.enclose(sequence.at(turn.sample) + constant, what),
            Kind.MINIMUM if turn.after > 0 else Kind.MAXIMUM,
        )
        for turn in turns
    )
    return StationaryPoints() if end is None else StationaryPoints(tuple(points), end)


def list_changes(
    scan: SignRuns,
    until: Exact | None,
    findings: Findings,
    what: str,
    reversals_only: bool = False,
    cover: Sequence[Exact] = (),
) -> tuple[list[SignChange], Enclosure | None]:
    """The changes up to `until`. Without it: all, or the first several and those up to `cover`.

    With them comes the time up to which the list is complete.
    """
    budget = findings.budget.renewed()
    changes, last = SignChanges(scan, budget, reversals_only), None
    try:
        if until is not None:
            last = last_sample_by(until, findings.time_unit)
            _up_to(changes, last, findings, budget)
            return [c for c in changes.found if c.sample <= last], findings.enclose(until, "until")
        count = _unasked(changes, cover, findings)
    except UndecidedError as error:
        end = changes.reached - 1 if last is None else min(last, changes.reached - 1)
        reached = findings.time(fmpq(max(end, 0)), what)
        findings.leave_open(what, f"not searched past t = {reached.text(6)}, as {error}")
        return [c for c in changes.found if c.sample <= end], reached if end >= 0 else None
    if count is None:
        return changes.found, findings.infinity()
    return changes.found[:count], findings.time(fmpq(changes.found[count - 1].sample), what)


def _up_to(changes: SignChanges, last: int, findings: Findings, budget: Budget) -> None:
    most = most_points(findings.digits)
    while changes.reached <= last and not changes.is_complete:
        if (count := len(changes.found)) > most:
            raise UndecidedError(f"the list reached the limit of {most:,} points")
        changes.advance()
        budget.grant((len(changes.found) - count) * WORK_PER_POINT * (1 + budget.order / 5))


def _unasked(changes: SignChanges, cover: Sequence[Exact], findings: Findings) -> int | None:
    """How many changes to list; None if they are all known."""
    found, most = changes.found, min(MOST_UNASKED, most_points(findings.digits))
    while not changes.is_complete:
        if len(found) >= SEVERAL and (changes.last_bound is None or len(found) > most):
            break
        changes.advance()
    if changes.is_complete and len(found) <= most:
        return None
    count = SEVERAL
    for sample in (last_sample_by(index, fmpq(1)) for index in cover):
        while len(found) <= most and changes.reached <= sample and not changes.is_complete:
            changes.advance()
        if (needed := sum(change.sample <= sample for change in found)) <= most:
            count = max(count, needed)
        else:
            findings.explain(f"an extreme lies beyond the first {most} points; --until lists more")
    return count
