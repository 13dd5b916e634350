"""The claims of a step record."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, partial

from extremal.checker.arithmetic.elementary import as_variable
from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.lazy import Lazy, NoExactFormError, sign
from extremal.checker.arithmetic.polynomials import ZERO
from extremal.checker.claims import spectrum, systems
from extremal.checker.claims.audit import Audit, RefutedError
from extremal.checker.claims.entry import Extended, StoredValue
from extremal.checker.claims.systems import StatedSystem
from extremal.checker.claims.transient import check_stationary, height_of, time_from_zero, time_of
from extremal.checker.signals.response import ResponsePoint, StepSignal
from extremal.checker.signals.suprema import LeastUpperBound, higher, suprema
from extremal.checker.signals.times import TimePoint
from extremal.checker.signals.zeros import ZeroWithSigns
from extremal.checker.workspace import InconclusiveError, attempt

KEYS = {*systems.KEYS, "settling_threshold", "rise_limits", "convention", "until"}
METRICS = (
    "SteadyStateValue",
    "Peak",
    "PeakTime",
    "RiseTime",
    "SettlingTime",
    "SettlingMin",
    "SettlingMax",
    "Overshoot",
    "Undershoot",
)
_STEPS_FOR_A_FRACTION = 100_000
_CONVENTIONS = ("python-control", "matlab-legacy", "controlsystems-jl")


class MetricDefinitions:
    """The metrics by their definitions. Levels are measured from `origin`, over `rise`."""

    def __init__(self, system: StatedSystem, settings: StoredValue) -> None:
        self.convention = settings.get("convention", _CONVENTIONS[0]).value
        if self.convention not in _CONVENTIONS:
            raise InconclusiveError(
                f"the checker doesn't know the convention {str(self.convention)[:40]!r}"
            )
        self.threshold = settings.get("settling_threshold", "0.02").real()
        self.limits = settings.get("rise_limits", ["0.1", "0.9"]).reals()
        if len(self.limits) != 2 or sign(self.threshold) <= 0:
            raise settings.malformed("needs two rise limits and a positive settling threshold")
        self.y = system.step_response()
        self.settles, self.final = system.stability == "stable", self.y.final
        self.origin = self.y.initial.exact() if self.convention == "controlsystems-jl" else ZERO
        self.rise = self.final - self.origin
        self.direction = sign(self.rise) if self.settles else 0
        self.extreme = suprema(self.y.supremum)

    def metric(self, name: str) -> Extended | None:
        """One of the nine metrics or three integrals. None if it doesn't exist."""
        if name in ("Peak", "PeakTime"):
            return self._peak()[name == "PeakTime"]
        if name == "SteadyStateValue":
            return Lazy.of(self.final) if self.settles else None
        if name in ("ISE", "IAE", "ITAE"):
            return self.y.integral(name) if self.settles else None
        return self._relative_metric(name) if self.direction else None

    def _relative_metric(self, name: str) -> Extended | None:
        if name == "Overshoot":
            return self._percent_beyond(self.final, self.direction)
        if name == "Undershoot":
            return self._percent_beyond(self.origin, -self.direction)
        if name == "SettlingTime":
            return self.y.settling_time(band) if (band := self._band()) else Lazy()
        if self._risen is None:
            return None
        if name == "RiseTime":
            begun = self._arrival(self.limits[0])
            return begun and self._risen.instant.time - begun.instant.time
        direction = {"SettlingMin": -1, "SettlingMax": 1}[name]
        return height_of(self.y.supremum(direction, self._risen), direction)

    def overshoots(self) -> bool | None:
        return self._beyond(self.final, self.direction).sign() > 0 if self.direction else None

    def _beyond(self, level: Number, direction: int) -> Lazy:
        """How far y gets past the level in that direction; negative if it stays short."""
        height = self.extreme(direction).height
        assert height
        return height - level * direction

    def _percent_beyond(self, level: Number, direction: int) -> Lazy:
        excess = self._beyond(level, direction)
        return excess * (100 / (self.rise * self.direction)) if excess.sign() > 0 else Lazy()

    def _peak(self) -> tuple[Extended, Extended]:
        if self.convention == "controlsystems-jl" and self.direction:
            found = self.extreme(self.direction)
            return height_of(found, self.direction), time_of(found)
        found = higher(self.extreme(1), self.extreme(-1))
        return height_of(found), time_of(found)

    def _arrival(self, share: Number) -> ResponsePoint | None:
        return self.y.first_reach(self.origin + self.rise * share, self.direction)

    @cached_property
    def _risen(self) -> ResponsePoint | None:
        return self._arrival(self.limits[1])

    def _band(self) -> Number:
        if self.convention != "matlab-legacy":
            return self.threshold * self.rise * self.direction
        above, below = self._beyond(self.final, 1), self._beyond(self.final, -1)
        size = higher(LeastUpperBound(above, None), LeastUpperBound(below, None)).height
        assert size
        with suppress(NoExactFormError), attempt(_STEPS_FOR_A_FRACTION):
            if isinstance(exact := size.exact(), Fraction):
                return self.threshold * exact
        return self.threshold * as_variable(size)


def _check_warnings(audit: Audit, entry: StoredValue, system: StatedSystem) -> None:
    """Their words are not claims, but their absence is."""
    if audit.certified and not entry.value and system.hides_instability():
        raise RefutedError(entry, "there is none, but a cancelled pole is not stable")


def _check_poles(audit: Audit, entry: StoredValue, system: StatedSystem) -> None:
    if system.loop:  # it has infinitely many
        audit.equals(entry, None)
    else:
        spectrum.check_roots(audit, entry, system.function.poles)


class _StationaryPoints:
    def __init__(self, y: StepSignal, until: Number) -> None:
        self.y, self.until = y, TimePoint(Lazy.of(until))
        self.is_everywhere = y.stationary_points(self.until) is None

    def is_finite(self) -> bool:
        return True

    def up_to(self, until: TimePoint | None) -> Iterator[ZeroWithSigns]:
        return self.y.stationary_points(until or self.until) or iter(())


def check(audit: Audit) -> None:
    record, system = audit.record, systems.read(audit.problem)
    if not system.is_proper:
        raise audit.problem["num"].malformed("must not have a higher degree than den")
    audit.fact(record["stability"], lambda: system.stability)
    audit.claim(record["poles"], lambda entry: _check_poles(audit, entry, system))
    audit.claim(record["cancelled"], lambda e: spectrum.check_roots(audit, e, system.cancelled))
    audit.claim(record.get("warnings", []), lambda entry: _check_warnings(audit, entry, system))

    truth = MetricDefinitions(system, audit.problem)
    for name in METRICS:
        audit.quantity(record["metrics"][name], partial(truth.metric, name))
    audit.fact(record["overshoots"], truth.overshoots)
    audit.fact(record["monotone"], lambda: truth.y.is_monotone() if truth.settles else None)
    if "until" in audit.problem and (truth.settles or "stationary" in record):
        until = time_from_zero(audit.problem["until"])
        check_stationary(audit, lambda: _StationaryPoints(truth.y, until), truth.y.value_at, until)
    areas = record["integrals"]
    for name in ("ISE", "IAE", "ITAE") if "IAE" in areas or "ITAE" in areas else ("ISE",):
        audit.quantity(areas[name], partial(truth.metric, name))
