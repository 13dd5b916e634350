"""The nine metrics of a step response y that has a steady state, each defined once."""

from __future__ import annotations

from flint import arb

from extremal.analysis.extremes import Extremes
from extremal.analysis.findings import Findings
from extremal.analysis.step_settings import Convention, Settings
from extremal.caching import cached_property
from extremal.errors import UndecidedError
from extremal.numbers.real import ONE, ZERO, Exact, is_zero, sign
from extremal.results.enclosure import Enclosure
from extremal.results.step import METRICS
from extremal.signals.crossings import first_crossing, settling_time
from extremal.signals.maximum import Candidate, Supremum, largest
from extremal.signals.response import Breakpoint, Response
from extremal.signals.supremum import Cursor, supremum

_ORIGIN = arb(0)
_NEVER = Supremum((Candidate(ZERO, None),))


class StepMetrics:
    """Measures y = final + error. `direction` is that in which y goes; 0 if it goes nowhere."""

    def __init__(
        self, final: Exact, error: Response, settings: Settings, findings: Findings
    ) -> None:
        self._final, self._error = final, error
        self._settings, self._findings = settings, findings
        self._from_start = settings.convention is Convention.CONTROLSYSTEMS_JL
        self.extremes = Extremes.of_decaying(final, error, findings.budget)
        rise = -error.partition(_ORIGIN).points[0].value if self._from_start else final
        self.direction = sign(rise)
        self._size = rise * self.direction

    @cached_property
    def values(self) -> dict[str, Enclosure | None]:
        """An enclosure of each metric, or None if it doesn't exist."""
        values: dict[str, Enclosure | None] = dict.fromkeys(METRICS)
        values["SteadyStateValue"] = self._findings.enclose(self._final, "SteadyStateValue")
        values |= self._peak()
        if not self.direction:
            self._findings.explain(
                f"the final value is {'the initial value' if self._from_start else 'zero'}, "
                "so the metrics that are measured against it don't exist"
            )
            return values
        return values | self._shoots() | self._rise() | {"SettlingTime": self._settling_time()}

    def overshoots(self) -> bool:
        """Whether y ever passes its final value. May raise UndecidedError."""
        found, ceiling = self.extremes.beyond(self.direction), self._findings.budget.bits
        if any(sign(candidate.value, ceiling) > 0 for candidate in found.maximizers):
            return True
        if found.unsearched is not None:
            raise UndecidedError(found.unsearched.reason)
        return False

    def _peak(self) -> dict[str, Enclosure]:
        signed = self._from_start and self.direction != 0
        found = self.extremes.highest(self.direction) if signed else self.extremes.peak()
        return {
            "Peak": self._findings.height(found, "Peak", ONE * self.direction if signed else None),
            "PeakTime": self._findings.first_time(found, "PeakTime"),
        }

    def _shoots(self) -> dict[str, Enclosure]:
        percent, findings = 100 / self._size, self._findings
        ahead = self.extremes.beyond(self.direction)
        behind = self.extremes.beyond(-self.direction).plus(-self._size)
        behind = largest([_NEVER, behind], findings.budget.bits)
        return {
            "Overshoot": findings.height(ahead, "Overshoot", percent),
            "Undershoot": findings.height(behind, "Undershoot", percent),
        }

    def first_reaching(self, share: Exact) -> tuple[Breakpoint, Cursor] | None:
        """Where y has first gone that share of the way; None if it never has."""
        level, ahead = (
            (share - 1) * self._size * self.direction,
            self.extremes.beyond(self.direction),
        )
        only_approached = ahead.unsearched is None and all(c.time is None for c in ahead.maximizers)
        if only_approached and is_zero(level):
            return None
        return first_crossing(self._error, self.direction, level, self._findings.budget.renewed())

    def _rise(self) -> dict[str, Enclosure]:
        findings, direction = self._findings, self.direction
        near, far = ("SettlingMin", "SettlingMax")[::direction]
        try:
            early, late = (self.first_reaching(share) for share in self._settings.rise_limits)
        except UndecidedError as error:
            findings.leave_open("RiseTime", error)
            ends = [findings.height(self.extremes.highest(d), "RiseTime", ONE * d) for d in (1, -1)]
            return {
                "RiseTime": findings.any_time(),
                **dict.fromkeys((near, far), Enclosure.hull(ends)),
            }
        if early is None or late is None:
            findings.explain("y never reaches the upper rise limit, so it has no rise time")
            return {}
        assert early[0].time is not None and late[0].time is not None
        # Before the upper limit y is short of all that follows, so its far extreme comes after.
        sag = supremum(self._error, -direction, findings.budget.renewed(), late)
        return {
            "RiseTime": findings.time(late[0].time - early[0].time, "RiseTime"),
            near: findings.height(sag.plus(self._final * -direction), near, ONE * -direction),
            far: findings.height(self.extremes.highest(direction), far, ONE * direction),
        }

    def _settling_time(self) -> Enclosure:
        findings = self._findings
        try:
            band = self._band()
            # A band of no width is that of an error that is zero throughout.
            time = (
                ZERO
                if is_zero(band)
                else settling_time(self._error, band, findings.budget.renewed())
            )
        except UndecidedError as error:
            findings.leave_open("SettlingTime", error)
            return findings.any_time()
        return findings.time(time, "SettlingTime")

    def _band(self) -> Exact:
        if self._settings.convention is not Convention.MATLAB_LEGACY:
            return self._size * self._settings.settling_threshold
        found = largest([self.extremes.above, self.extremes.below], self._findings.budget.bits)
        if found.unsearched is not None:
            raise UndecidedError("the largest error, which sets the band, is not settled")
        return found.value * self._settings.settling_threshold
