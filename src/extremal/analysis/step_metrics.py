"""The nine metrics of a step response y that has a steady state, each defined once."""

from __future__ import annotations

from flint import arb

from extremal.analysis.extremes import Extremes
from extremal.analysis.findings import Findings
from extremal.analysis.step_settings import Convention, Settings
from extremal.errors import UndecidedError
from extremal.numbers.real import ONE, ZERO, Exact, is_zero, sign
from extremal.results.enclosure import Enclosure
from extremal.results.step import METRICS
from extremal.signals.crossings import first_crossing, settling_time
from extremal.signals.maximum import Candidate, Supremum, largest
from extremal.signals.response import Response
from extremal.signals.supremum import Place, supremum

_ORIGIN = arb(0)
_SIGNS = {1: ONE, -1: -ONE}
_NEVER = Supremum((Candidate(ZERO, None),))


class StepMetrics:
    """Measures y = final + error. `direction` is that in which y goes; 0 if it goes nowhere.

    `values` has an enclosure of each metric, or None if it doesn't exist.
    """

    def __init__(
        self, final: Exact, error: Response, settings: Settings, findings: Findings
    ) -> None:
        self._final, self._error = final, error
        self._settings, self._findings = settings, findings
        self._from_start = settings.convention is Convention.CONTROLSYSTEMS_JL
        self.extremes = Extremes.of_decaying(final, error, findings.budget)
        self._rise = -error.partition(_ORIGIN).points[0].value if self._from_start else final
        self.direction = sign(self._rise)
        self._size = self._rise if self.direction > 0 else -self._rise
        self.values: dict[str, Enclosure | None] = dict.fromkeys(METRICS)
        self.values["SteadyStateValue"] = findings.enclose(final, "SteadyStateValue")
        self._measure_peak()
        if self.direction:
            self._measure_overshoot_and_undershoot()
            self._measure_rise()
            self.values["SettlingTime"] = self._settling_time()
        else:
            findings.explain(
                f"the final value is {'the initial value' if self._from_start else 'zero'}, "
                "so the metrics that are measured against it don't exist"
            )

    def overshoots(self) -> bool:
        """Whether y ever passes its final value. May raise UndecidedError."""
        found, ceiling = self.extremes.beyond[self.direction], self._findings.budget.bits
        if any(sign(candidate.value, ceiling) > 0 for candidate in found.maximizers):
            return True
        if found.unsearched is not None:
            raise UndecidedError(found.unsearched.reason)
        return False

    def _record(self, name: str, found: Supremum, scale: Exact | None = None) -> None:
        self.values[name] = self._findings.height(found, name, scale)

    def _measure_peak(self) -> None:
        if self._from_start and self.direction:
            found = self.extremes.highest[self.direction]
            self._record("Peak", found, _SIGNS[self.direction])
        else:
            self._record("Peak", found := self.extremes.peak())
        self.values["PeakTime"] = self._findings.first_time(found, "PeakTime")

    def _measure_overshoot_and_undershoot(self) -> None:
        percent = 100 / self._size
        self._record("Overshoot", self.extremes.beyond[self.direction], percent)
        behind = self.extremes.beyond[-self.direction].plus(-self._size)
        self._record("Undershoot", largest([_NEVER, behind], self._findings.budget.bits), percent)

    def first_reaching(self, share: Exact) -> Place | None:
        """Where y has first gone that share of the way; None if it never has."""
        level, ahead = (share - ONE) * self._rise, self.extremes.beyond[self.direction]
        if (
            is_zero(level)
            and not ahead.unsearched
            and all(c.time is None for c in ahead.maximizers)
        ):
            return None  # the final value is only approached
        return first_crossing(self._error, self.direction, level, self._findings.budget.renewed())

    def _measure_rise(self) -> None:
        findings, direction, highest = self._findings, self.direction, self.extremes.highest
        near, far = ("SettlingMin", "SettlingMax")[::direction]
        try:
            early, late = map(self.first_reaching, self._settings.rise_limits)
        except UndecidedError as error:
            findings.leave_open("RiseTime", error)
            ends = [findings.height(highest[side], "RiseTime", _SIGNS[side]) for side in (1, -1)]
            self.values["RiseTime"] = findings.any_time()
            self.values[near] = self.values[far] = Enclosure.hull(ends)
            return
        if early is None or late is None:
            findings.explain("y never reaches the upper rise limit, so it has no rise time")
            return
        assert early[0].time is not None and late[0].time is not None
        # Before the upper limit y is short of all that follows, so its far extreme comes after.
        sag = supremum(self._error, -direction, findings.budget.renewed(), late)
        self.values["RiseTime"] = findings.time(late[0].time - early[0].time, "RiseTime")
        self._record(near, sag.plus(self._final * _SIGNS[-direction]), _SIGNS[-direction])
        self._record(far, highest[direction], _SIGNS[direction])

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
        found = largest(self.extremes.beyond.values(), self._findings.budget.bits)
        if found.unsearched is not None:
            raise UndecidedError("the largest error, which sets the band, is not settled")
        return found.value * self._settings.settling_threshold
