"""The claims of a frequency record."""

import math
from collections.abc import Callable
from functools import cache

from extremal.checker.arithmetic.elementary import square_root
from extremal.checker.arithmetic.lazy import Lazy, total
from extremal.checker.claims import systems
from extremal.checker.claims.audit import Audit, RefutedError, compare
from extremal.checker.claims.entry import Extended, StoredValue
from extremal.checker.claims.systems import StatedSystem
from extremal.checker.frequency.delayed import DelayedFrequencyResponse
from extremal.checker.frequency.rational import CrossoverMargin, RationalFrequencyResponse
from extremal.checker.frequency.singular_values import largest_singular_value
from extremal.checker.workspace import InconclusiveError

KEYS = {*systems.KEYS, "channels", "drop", "until"}
_OF_ONE_CHANNEL = ("Bandwidth", "GainMargin", "PhaseMargin", "StabilityMargin", "DelayMargin")


def response_of(system: StatedSystem) -> RationalFrequencyResponse:
    if system.loop:
        raise InconclusiveError("the checker takes the frequency response of an open loop only")
    if not system.is_proper and (system.delay or system.dt is not None):
        raise InconclusiveError("an improper system must be in continuous time, with no delay")
    if system.delay and system.function.num:
        return DelayedFrequencyResponse(system.function, system.delay)
    return RationalFrequencyResponse(system.function, system.dt)


def check(audit: Audit) -> None:
    record, problem, metrics = audit.record, audit.problem, audit.record["metrics"]
    described = (
        [row.items() for row in problem["channels"].items()]
        if "channels" in problem
        else [[problem]]
    )
    rows = [[systems.read(entry) for entry in row] for row in described]
    if len({len(row) for row in rows}) != 1 or not rows[0]:
        raise problem["channels"].malformed("must be a matrix")
    channels, responses = (
        [g for row in rows for g in row],
        [[*map(response_of, row)] for row in rows],
    )

    def stability() -> str:
        return max((g.stability for g in channels), key=["stable", "marginal", "unstable"].index)

    def h2() -> Extended:
        squares = [g.squared_h2() for row in responses for g in row]
        return square_root(total(x for x in squares if x)) if all(squares) else math.inf

    def check_warnings(entry: StoredValue) -> None:
        if audit.certified and not entry.value:
            if any(g.hides_instability() for g in channels):
                raise RefutedError(entry, "there is none, but a cancelled pole is not stable")
            if stability() == "unstable" and metrics["PeakGain"].ends[0] != math.inf:
                raise RefutedError(entry, "there is none, but the peak is not an H-infinity norm")

    audit.fact(record["stability"], stability)
    audit.quantity(metrics["H2"], h2)
    if "channels" in problem:
        _check_matrix(audit, rows, responses)
    else:
        _check_channel(audit, responses[0][0])
    audit.claim(record.get("warnings", []), check_warnings)


def _check_matrix(
    audit: Audit, rows: list[list[StatedSystem]], responses: list[list[RationalFrequencyResponse]]
) -> None:
    record, first = audit.record, rows[0][0]
    for g in (g for row in rows for g in row):
        if g.delay - first.delay or (g.dt or 0) - (first.dt or 0):
            raise audit.problem["channels"].malformed("must share their delay and sample time")
    peak = cache(lambda: largest_singular_value(responses))
    audit.quantity(record["metrics"]["PeakGain"], lambda: peak()[0])
    audit.quantity(record["metrics"]["PeakFrequency"], lambda: peak()[1])
    absent = ("closed_loop", "gain_crossovers", "phase_crossovers", "listed_until")
    for entry in [
        *(record["metrics"][name] for name in _OF_ONE_CHANNEL),
        *(record[key] for key in absent),
    ]:
        audit.fact(entry, lambda: None)


def _check_channel(audit: Audit, g: RationalFrequencyResponse) -> None:
    record, drop = audit.record, systems.positive(audit.problem.get("drop", "3"))
    truths: dict[str, Callable[[], Extended | None]] = {
        "PeakGain": lambda: g.peak[0],
        "PeakFrequency": lambda: g.peak[1],
        "Bandwidth": lambda: g.bandwidth(drop),
        "GainMargin": g.gain_margin,
        "PhaseMargin": g.phase_margin,
        "StabilityMargin": g.stability_margin,
        "DelayMargin": lambda: g.delay_margin() if closed_loop() == "stable" else None,
    }
    closed_loop = cache(g.closed_loop)
    for name, truth in truths.items():
        audit.quantity(record["metrics"][name], truth)
    audit.fact(record["closed_loop"], closed_loop)
    audit.claim(
        record["gain_crossovers"],
        lambda e: _check_list(audit, e, g.gain_crossovers, "phase_margin"),
    )
    if isinstance(g, DelayedFrequencyResponse):
        audit.claim(record["phase_crossovers"], lambda entry: _check_endless_list(audit, entry, g))
    else:
        audit.claim(
            record["phase_crossovers"],
            lambda e: _check_list(audit, e, g.phase_crossovers(), "gain_margin"),
        )
        audit.fact(record["listed_until"], lambda: None)


def _check_list(
    audit: Audit, entry: StoredValue, truths: list[CrossoverMargin] | None, margin: str
) -> None:
    if truths is None:
        if not entry.is_null:
            raise RefutedError(entry, "it should be null, since a whole range qualifies")
        return
    for item, truth in zip(audit.listed(entry, len(truths)), truths, strict=True):
        audit.encloses(item["frequency"], truth.frequency)
        audit.encloses(item[margin], truth.margin)


def _check_endless_list(audit: Audit, entry: StoredValue, g: DelayedFrequencyResponse) -> None:
    """It reaches `until`, or else at least the crossover that gives the gain margin."""
    reach = audit.record["listed_until"]
    reach.close()
    if entry.is_null or reach.is_null:
        raise RefutedError(entry, "with dead time there is a list, and it ends at listed_until")
    end = (
        Lazy.of(systems.positive(audit.problem["until"]))
        if "until" in audit.problem
        else reach.ends[1]
    )
    if not isinstance(end, Lazy):
        raise RefutedError(reach, "with dead time the list never ends")
    truths = list(g.crossovers(end))
    _check_list(audit, entry, truths, "gain_margin")
    if "until" in audit.problem:
        audit.encloses(reach, end)
        return
    if not truths:
        raise RefutedError(entry, "it is empty, but no `until` cuts it")
    audit.encloses(reach, truths[-1].frequency)
    if audit.certified and (needed := g.nearest_crossover[0]) and compare(needed, end) > 0:
        raise RefutedError(reach, "the list stops before the gain margin, at w =", needed)
