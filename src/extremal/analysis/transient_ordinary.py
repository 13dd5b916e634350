"""The stationary points on a range and the extremes of an ordinary transient."""

from __future__ import annotations

from typing import Any

from flint import arb, ctx, fmpq

from extremal.analysis.listing import most_points
from extremal.analysis.ordinary import Value, attempted, enclosed, extremes, peak_of
from extremal.numbers.real import ZERO, Exact
from extremal.results.base import Extreme
from extremal.results.transient import Kind, StationaryPoint
from extremal.signals import ordinary
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.ordinary import OrdinarySignal, Unclear, exceeds
from extremal.signals.partition import Outline


def ordinary_findings(
    signal: ExponentialPolynomial, until: Exact | None, digits: int
) -> dict[str, Any] | None:
    """Those fields of an Analysis, certified; or None if the problem needs the general engine."""
    start = signal.initial_value
    if (
        not isinstance(until, fmpq)
        or not isinstance(start, fmpq)
        or signal.polynomial_part.degree >= 0
        or digits > ordinary.MOST_DIGITS
        or not 0 < signal.order <= ordinary.MOST_ORDER
        or any(pole.multiplicity > 1 for pole in signal.poles)
    ):
        return None
    precisions = ordinary.precisions(digits, signal.order)

    def findings() -> dict[str, Any]:
        modes = [(term.rate, term.weights[0]) for term in signal.expansion(ctx.prec).terms]
        flatness = signal.derivative.order_at_zero
        return _findings(OrdinarySignal(modes, flatness, digits), start, until, digits)

    return attempted(findings, precisions)


def _findings(signal: OrdinarySignal, start: fmpq, until: fmpq, digits: int) -> dict[str, Any]:
    outline, end = Outline(signal), arb(until)
    if not end * max(rate.imag for rate, _ in signal.floats) < 3 * most_points(digits):
        raise Unclear  # the list may pass its limit
    highest, lowest, _ = extremes(outline, start, start)
    while not outline.position > end:
        outline.advance()
    first, *turns = outline.knots
    listed: list[tuple[Value, Value, int]] = (
        [(ZERO, start, first.heading)] if signal.flatness else []
    )
    listed += [(knot.time, knot.value, knot.heading) for knot in turns if exceeds(end, knot.time)]
    if len(listed) > most_points(digits):
        raise Unclear
    found = {"peak": peak_of(highest, lowest), "maximum": highest, "minimum": lowest}
    return {
        "stationary": tuple(
            StationaryPoint(
                enclosed(time, digits),
                enclosed(value, digits),
                Kind.MINIMUM if heading > 0 else Kind.MAXIMUM,
            )
            for time, value, heading in listed
        ),
        "complete_until": enclosed(until, digits),
        **{
            name: Extreme(enclosed(value, digits), enclosed(time, digits))
            for name, (value, time) in found.items()
        },
    }
