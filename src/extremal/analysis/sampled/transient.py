"""What `analyze` finds of a difference equation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from flint import fmpq

from extremal.analysis.findings import Findings
from extremal.analysis.modes import enclose_roots
from extremal.analysis.sampled.listing import last_sample_by, list_changes, local_extrema
from extremal.analysis.sampled.modes import enclose_sampled_modes
from extremal.analysis.sampled.step import extremes_of, stability_in_z
from extremal.errors import InputError, UndecidedError
from extremal.notation.writing import exact_text
from extremal.numbers.rational_function import Transform
from extremal.numbers.real import ONE, ZERO, Exact, compare, sign
from extremal.results.transient import Crossing, Crossings, Direction, Sample
from extremal.signals.sampled.changes import SignChange
from extremal.signals.sampled.poles import is_at, with_multiplicity_changed
from extremal.signals.sampled.response import SampledResponse
from extremal.signals.sampled.sequence import LinearSequence
from extremal.signals.sampled.signs import SignRuns


def sample_at(time: Exact, dt: Exact) -> int:
    """The k with k dt = time."""
    if sign(time) < 0 or compare(time, dt * (k := last_sample_by(time, dt))):
        raise InputError(
            f"{exact_text(time)[:40]} is not the time of a sample: those are 0 and the positive "
            f"multiples of {exact_text(dt)[:40]}"
        )
    return k


def solve_sampled(
    transform: Transform,
    until: Exact | None,
    levels: Sequence[Exact],
    samples: Sequence[int],
    findings: Findings,
) -> dict[str, Any]:
    """The fields of an `Analysis`, for X(z) = `transform`."""
    sequence = LinearSequence.of_z_transform(transform)
    found = _extrema(sequence, until, findings)
    modes, real_form = enclose_sampled_modes(sequence, findings)
    cancelled = transform.cancelled
    if sequence.start and any(is_at(pole, ZERO) for pole in cancelled):
        # X(z) has a factor z more than its modes, which takes no mode away.
        cancelled = with_multiplicity_changed(cancelled, ZERO, -1)
    values = ((fmpq(k), findings.enclose(sequence.at(k), "samples")) for k in samples)
    return found | {
        "stability": stability_in_z(transform.poles),
        "modes": modes,
        "real_form": real_form,
        "cancelled": enclose_roots(cancelled, findings),
        "crossings": tuple(_crossings(sequence, level, until, findings) for level in levels),
        "samples": tuple(Sample(findings.time(k, "samples"), (x,)) for k, x in values),
    }


def _extrema(sequence: LinearSequence, until: Exact | None, findings: Findings) -> dict[str, Any]:
    constant = sequence.modes.polynomial_part[0]
    deviation = SampledResponse(sequence.minus(constant))
    extremes = extremes_of(constant, deviation, findings.budget)
    peak, highest, lowest = extremes.peak(), extremes.highest[1], extremes.highest[-1]
    times = (c.time for found in (peak, highest, lowest) for c in found.maximizers)
    cover = [t for t in times if t is not None]
    listed = local_extrema(constant, deviation, until, findings, cover)
    return {
        "stationary": listed.points,
        "complete_until": listed.complete_until,
        "peak": findings.extreme(peak, "peak"),
        "maximum": findings.extreme(highest, "maximum"),
        "minimum": findings.extreme(lowest, "minimum", -ONE),
    }


def _crossings(
    sequence: LinearSequence, level: Exact, until: Exact | None, findings: Findings
) -> Crossings:
    what = f"crossings of {exact_text(level)[:40]}"
    unlisted = Crossings(findings.enclose(level, what), None, None)
    try:
        excess = sequence.minus(level)
    except UndecidedError as error:
        findings.leave_open(what, error)
        return unlisted
    if excess.is_zero:
        findings.explain(f"{what}: x is that constant at every t")
        return unlisted
    changes, end = list_changes(SignRuns(excess), until, findings, what)
    points = tuple(Crossing(findings.time(fmpq(c.sample), what), _direction(c)) for c in changes)
    return unlisted if end is None else replace(unlisted, points=points, complete_until=end)


def _direction(change: SignChange) -> Direction:
    if change.after in (0, change.before):
        return Direction.TOUCHING
    return Direction.RISING if change.after > 0 else Direction.FALLING
