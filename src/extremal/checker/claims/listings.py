"""A list of zeros against the true ones: none wrong, none missing."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Protocol

from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.claims.audit import Audit, RefutedError, compare
from extremal.checker.claims.entry import StoredValue
from extremal.checker.signals import tail
from extremal.checker.signals.exponential_polynomial import ExponentialSum
from extremal.checker.signals.times import START, TimePoint, order
from extremal.checker.signals.zeros import ZeroWithSigns
from extremal.checker.workspace import current

# How far a certified list reaches when the problem gives no `until`; see docs/analyze.md.
_AT_LEAST = 10
_AT_MOST = 1_000
_MAX_LISTED_DIGITS = 20_000_000


class PointSet(Protocol):
    @property
    def is_everywhere(self) -> bool: ...

    def is_finite(self) -> bool:
        """Whether it is proved to end."""

    def up_to(self, until: TimePoint | None) -> Iterator[ZeroWithSigns]: ...


class Zeros:
    def __init__(self, f: ExponentialSum) -> None:
        self.f, self.is_everywhere = f, not f.modes

    def is_finite(self) -> bool:
        return tail.strictly_dominant_term(self.f) is not None

    def up_to(self, until: TimePoint | None) -> Iterator[ZeroWithSigns]:
        return tail.all_zeros(self.f, until)


def check_listing(
    audit: Audit,
    f: PointSet,
    points: StoredValue,
    complete_until: StoredValue,
    until: Number | None,
    label: str,
    check: Callable[[StoredValue, ZeroWithSigns], None],
    extremes: Iterable[TimePoint] = (),
) -> None:
    """`points` are those of f, and `check` judges the rest of each.

    An entry whose `label` is "undecided" stands for any number of zeros within its time.
    `extremes` are the times that a list without `until` has to reach.
    """
    if f.is_everywhere:
        for entry in (points, complete_until):
            if not entry.is_null:
                raise RefutedError(entry, "it should be null, since every t qualifies")
        return
    if points.is_null:
        raise RefutedError(points, "it is null, but the signal is not constant")
    claims = points.items()
    horizon = _horizon(audit, complete_until, until)
    reach = horizon
    if reach and claims and compare(last := claims[-1]["time"].ends[1], reach.time) > 0:
        reach = TimePoint(last) if isinstance(last, Lazy) else None

    def check_not_owed(zero: ZeroWithSigns) -> None:
        if horizon is None or (not complete_until.is_null and order(zero.instant, horizon) <= 0):
            message = "it is said to be complete, but no entry holds the point at t ="
            raise RefutedError(points, message, zero.instant.time)

    stream, bits = f.up_to(reach), current().bits
    zero = next(stream, None)
    for index, claim in enumerate(claims):
        low, high = claim["time"].ends
        while zero and compare(zero.instant.time, low, bits) < 0:
            check_not_owed(zero)
            zero = next(stream, None)
        if claim[label].value == "undecided":
            if audit.certified:
                raise RefutedError(claim[label], "it is undecided, but the status is certified")
            later = [c["time"].ends[0] for c in claims[index + 1 : index + 2]]
            while zero and compare(zero.instant.time, high, bits) <= 0:
                if later and compare(zero.instant.time, later[0], bits) >= 0:
                    break
                check(claim, zero)
                zero = next(stream, None)
            if label == "kind":
                claim["value"].close()  # with no point inside, it claims nothing
            continue
        if zero is None:
            raise RefutedError(claim, "there is no such point")
        audit.encloses(claim["time"], zero.instant.time)
        check(claim, zero)
        zero = next(stream, None)
    if zero:
        check_not_owed(zero)
    if audit.certified and until is None and horizon:
        _check_reach(audit, f, complete_until, horizon, extremes)


def _check_reach(
    audit: Audit,
    f: PointSet,
    entry: StoredValue,
    horizon: TimePoint,
    extremes: Iterable[TimePoint],
) -> None:
    """A list may stop at a finite time only if it is long, and has all that the manual owes."""
    most = min(_AT_MOST, _MAX_LISTED_DIGITS // audit.digits)
    count = sum(1 for _ in f.up_to(horizon))

    def are_few(end: TimePoint | None) -> bool:
        return next(islice(f.up_to(end), most, None), None) is None

    if count < _AT_LEAST and (zero := next(islice(f.up_to(None), count, None), None)):
        message = f"a certified list has the first {_AT_LEAST} points, but this stops before t ="
        raise RefutedError(entry, message, zero.instant.time)
    if f.is_finite() and are_few(None):
        raise RefutedError(entry, f"it should be inf, since the list ends within {most} points")
    for time in extremes:
        if order(time, horizon) > 0 and are_few(time):
            raise RefutedError(entry, "a certified list reaches the extreme at t =", time.time)


def _horizon(audit: Audit, entry: StoredValue, until: Number | None) -> TimePoint | None:
    """The time up to which the list is said to be complete, or None for all time."""
    if entry.is_null:
        audit.encloses(entry, math.inf if until is None else Lazy.of(until))
        return START
    low, end = entry.ends
    if until is not None:
        asked = Lazy.of(until)
        if audit.certified or compare(low, asked) <= 0 <= compare(end, asked):
            end = asked
    audit.encloses(entry, end)
    if end == -math.inf:
        raise entry.malformed("must be a time")
    return TimePoint(end) if isinstance(end, Lazy) else None
