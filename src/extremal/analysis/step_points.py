"""The stationary points of a step response up to a time, from its monotone pieces."""

from __future__ import annotations

from typing import NamedTuple

from flint import arb

from extremal.analysis.findings import Findings
from extremal.errors import UndecidedError
from extremal.numbers.precision import BASE_BITS
from extremal.numbers.real import ZERO, Exact, ball, compare
from extremal.results.enclosure import Enclosure
from extremal.results.transient import Kind, StationaryPoint
from extremal.signals.response import Breakpoint, Response
from extremal.workload import most_points

_WORK_PER_POINT = 3000
_KINDS = {1: Kind.MAXIMUM, -1: Kind.MINIMUM, None: Kind.INFLECTION}


class StationaryPoints(NamedTuple):
    points: tuple[StationaryPoint, ...] | None = None
    complete_until: Enclosure | None = None


def constant_response(findings: Findings) -> StationaryPoints:
    findings.explain("stationary: y is constant wherever it does not jump")
    return StationaryPoints()


def stationary_points(
    final: Exact, error: Response, until: Exact, findings: Findings, flat_until: Exact = ZERO
) -> StationaryPoints:
    """Those of final + error up to `until`. An extremum at a corner or a jump is one.

    The response begins to vary at `flat_until`, and has no inflection before.
    """
    partition, budget = error.partition(arb(0)), findings.budget.renewed()
    end, most = ball(until, BASE_BITS).upper(), most_points(findings.digits)
    found: list[StationaryPoint] = []
    index, reached = 1, arb(0)
    try:
        while not reached > end:
            if index == len(partition.points):
                partition.extend(budget)
            point, index = partition.points[index], index + 1
            if (
                point.time is not None
                and point.turn != 0
                and (point.turn or compare(point.time, flat_until, budget.bits) > 0)
            ):
                if compare(point.time, until, budget.bits) > 0:
                    break
                if len(found) == most:
                    raise UndecidedError(f"the list reached the limit of {most:,} points")
                budget.grant(_WORK_PER_POINT)
                found.append(_enclosed(point, final, findings))
            reached = point.start
    except UndecidedError as cause:
        last = findings.exactly(reached.min(ball(until, BASE_BITS)).lower())
        findings.leave_open("stationary", f"not searched past t = {last.text(6)}, as {cause}")
        return StationaryPoints(tuple(found), last)
    return StationaryPoints(tuple(found), findings.enclose(until, "until"))


def _enclosed(point: Breakpoint, final: Exact, findings: Findings) -> StationaryPoint:
    assert point.time is not None
    if not point.is_resolved:
        raise UndecidedError("a tangency could not be decided")
    time, value = (findings.enclose(x, "stationary") for x in (point.time, point.value + final))
    return StationaryPoint(time, value, _KINDS[point.turn])
