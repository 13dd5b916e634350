"""The claims of a transient record."""

import math
from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import TypeAlias

from extremal.checker.arithmetic.elementary import floor
from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.lazy import Lazy, sign
from extremal.checker.arithmetic.polynomials import ONE, ZERO
from extremal.checker.arithmetic.roots import ORIGIN, IsolatedRoot
from extremal.checker.claims import spectrum, systems
from extremal.checker.claims.audit import Audit
from extremal.checker.claims.entry import Extended, StoredValue
from extremal.checker.claims.equations import denominator, initial_values, numerator
from extremal.checker.claims.listings import PointSet, Zeros, check_listing
from extremal.checker.claims.subsystems import KINDS
from extremal.checker.sampled import modes, searches, sequence
from extremal.checker.sampled.changes import LevelCrossings, TurningPoints
from extremal.checker.sampled.sequence import Sequence
from extremal.checker.signals import tail
from extremal.checker.signals.exponential_polynomial import ModalTerm
from extremal.checker.signals.rational_function import LaplaceTransform
from extremal.checker.signals.suprema import LeastUpperBound, higher, suprema, supremum
from extremal.checker.signals.times import START, TimePoint
from extremal.checker.signals.zeros import ZeroWithSigns
from extremal.checker.workspace import BadRecordError, InconclusiveError

KEYS = {*systems.KEYS, "roots", "initial", "until", "levels", "at", "derivatives"}
_DIRECTIONS = {(1, -1): "falling", (-1, 1): "rising"}


def height_of(extreme: LeastUpperBound, direction: int = 1) -> Extended:
    return direction * math.inf if extreme.height is None else extreme.height * direction


def time_of(extreme: LeastUpperBound) -> Extended:
    return math.inf if extreme.instant is None else extreme.instant.time


def time_from_zero(entry: StoredValue) -> Number:
    if sign(time := entry.real()) < 0:
        raise entry.malformed("must not be negative")
    return time


class _Continuous:
    def __init__(self, transform: LaplaceTransform) -> None:
        self.transform, self.x = transform, transform.inverse()

    def stability(self) -> str:
        return tail.stability(self.transform.poles)

    def cancelled(self) -> list[tuple[IsolatedRoot, int]]:
        return self.transform.cancelled

    def modes(self, in_time: bool) -> list[ModalTerm]:
        return self.x.modes

    def supremum(self, direction: int) -> LeastUpperBound:
        return supremum(self.x, direction)

    def turning_points(self) -> PointSet:
        return Zeros(self.x.slope)

    def crossings(self, level: Number) -> PointSet:
        return Zeros(self.x.minus(level))

    def values(self, time: TimePoint, derivatives: int = 0) -> list[Lazy]:
        signals = [self.x]
        for _ in range(derivatives):
            signals.append(signals[-1].slope)
        return [time.value_of(f) for f in signals]


class _Sampled:
    """`transform` is the sum of x(k) z^-k."""

    def __init__(self, transform: LaplaceTransform, dt: Number) -> None:
        self.transform, self.dt = transform, dt
        self.x = Sequence(LaplaceTransform(transform.num, [ZERO, *transform.den], transform.hints))

    def stability(self) -> str:
        return sequence.stability(self.transform.poles)

    def cancelled(self) -> list[tuple[IsolatedRoot, int]]:
        """A pulse is a mode of the root 0, though one power of z cancels in its transform."""
        has_pulse = self.x.head > 0
        counts = ((z, n - (has_pulse and z is ORIGIN)) for z, n in self.transform.cancelled)
        return [(z, n) for z, n in counts if n]

    def modes(self, in_time: bool) -> list[ModalTerm]:
        return modes.in_time(self.x, self.dt) if in_time else modes.in_samples(self.x)

    def supremum(self, direction: int) -> LeastUpperBound:
        return searches.supremum(self.x, direction, self.dt)

    def turning_points(self) -> PointSet:
        return TurningPoints(self.x, self.dt)

    def crossings(self, level: Number) -> PointSet:
        return LevelCrossings(self.x, level, self.dt)

    def values(self, time: TimePoint, derivatives: int = 0) -> list[Lazy]:
        k = floor(time.time * (ONE / self.dt))
        if derivatives or time.time.compare(self.dt * k):
            raise BadRecordError("a sequence has values only at its samples, and no derivatives")
        return [self.x.sample(k)]


_Transient: TypeAlias = _Continuous | _Sampled


def read(problem: StoredValue) -> _Transient:
    if any(key in problem for key in ("system", "zoh", "ss_a")):
        system = systems.read(problem)
        transform, dt = system.function, system.dt
    elif any(key in problem for key in systems.KEYS - {"num", "den", "dt"}):
        raise InconclusiveError("the checker doesn't know a transient with dead time")
    else:
        den, roots = denominator(problem)
        dt = systems.positive(problem["dt"]) if "dt" in problem else None
        if "initial" in problem or "num" not in problem:
            num = [ZERO] * bool(dt) + numerator(den, initial_values(problem, len(den) - 1))
        else:
            num = problem["num"].polynomial()
        transform = LaplaceTransform(num, den, roots)
    if transform.excess >= bool(dt):
        raise problem.malformed("has a numerator of too high a degree")
    return _Sampled(transform, dt) if dt else _Continuous(transform)


def check(audit: Audit) -> None:
    record, problem = audit.record, audit.problem
    x = read(problem)
    until = (
        None if problem.get("until").value in (None, "inf") else time_from_zero(problem["until"])
    )

    audit.fact(record["stability"], x.stability)
    audit.claim(record["modes"], lambda e: spectrum.check_modes(audit, e, x.modes(in_time=False)))
    audit.claim(record["cancelled"], lambda e: spectrum.check_roots(audit, e, x.cancelled()))
    audit.claim(
        record["real_form"], lambda e: spectrum.check_real_form(audit, e, x.modes(in_time=True))
    )

    extreme = suprema(x.supremum)
    extremes = (t for side in (1, -1) if (t := extreme(side).instant))
    check_stationary(audit, x.turning_points, lambda t: x.values(t)[0], until, extremes)
    _check_extreme(audit, record["maximum"], lambda: extreme(1), 1)
    _check_extreme(audit, record["minimum"], lambda: extreme(-1), -1)
    _check_extreme(audit, record["peak"], cache(lambda: higher(extreme(1), extreme(-1))), 1)

    levels = problem.get("levels", []).reals()
    audit.claim(record.get("crossings", []), partial(_check_crossings, audit, x, levels, until))
    audit.claim(record.get("samples", []), partial(_check_samples, audit, x))


def check_stationary(
    audit: Audit,
    truths: Callable[[], PointSet],
    value_at: Callable[[TimePoint], Lazy],
    until: Number | None,
    extremes: Iterable[TimePoint] = (),
) -> None:
    def check_point(entry: StoredValue, zero: ZeroWithSigns) -> None:
        audit.encloses(entry["value"], value_at(zero.instant))
        if entry["kind"].value != "undecided":
            audit.equals(entry["kind"], KINDS.get((zero.before, zero.after), "inflection"))

    horizon, found = audit.record.get("complete_until"), len(audit.findings)
    audit.claim(
        audit.record.get("stationary"),
        lambda points: check_listing(
            audit, truths(), points, horizon, until, "kind", check_point, extremes
        ),
    )
    if len(audit.findings) > found:
        horizon.close()  # it shares the verdict of the list


def _check_extreme(
    audit: Audit, entry: StoredValue, truth: Callable[[], LeastUpperBound], direction: int
) -> None:
    def check_both(_: StoredValue) -> None:
        if entry.is_null:
            audit.encloses(entry, height_of(truth(), direction))
        audit.encloses(entry["value"], height_of(truth(), direction))
        audit.encloses(entry["time"], time_of(truth()))

    audit.claim(entry, check_both)


def _check_crossings(
    audit: Audit, x: _Transient, levels: list[Number], until: Number | None, entry: StoredValue
) -> None:
    def check_point(point: StoredValue, zero: ZeroWithSigns) -> None:
        if point["direction"].value != "undecided":
            audit.equals(point["direction"], _DIRECTIONS.get((zero.before, zero.after), "touching"))

    if not audit.certified and not entry.items():
        return
    for item, level in zip(audit.listed(entry, len(levels)), levels, strict=True):
        audit.encloses(item["level"], Lazy.of(level))
        points, horizon = item["points"], item["complete_until"]
        if audit.certified or not points.is_null:
            check_listing(
                audit, x.crossings(level), points, horizon, until, "direction", check_point
            )


def _check_samples(audit: Audit, x: _Transient, entry: StoredValue) -> None:
    if not audit.certified and not entry.items():
        return
    times = [time_from_zero(item) for item in audit.problem.get("at", []).items()]
    derivatives = audit.problem.get("derivatives", 0).whole(0, 1_000)
    for item, time in zip(audit.listed(entry, len(times)), times, strict=True):
        instant = TimePoint(Lazy.of(time)) if time else START
        audit.encloses(item["time"], instant.time)
        audit.encloses_each(item["values"], x.values(instant, derivatives))
