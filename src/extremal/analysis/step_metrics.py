"""The nine metrics of a step response that has a steady state."""

from __future__ import annotations

from collections.abc import Sequence

from flint import arb

from extremal.analysis.extremes import Extremes
from extremal.analysis.findings import Findings
from extremal.analysis.step_settings import Convention, Settings
from extremal.errors import UndecidedError
from extremal.numbers.real import ONE, ZERO, Exact, ball, sign
from extremal.results.enclosure import Enclosure
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.levels import BackwardSearch, first_at
from extremal.signals.maximum import Candidate, RunningMaximum, Supremum
from extremal.signals.supremum import supremum
from extremal.signals.zeros import Zero

METRICS = (
    "RiseTime",
    "SettlingTime",
    "SettlingMin",
    "SettlingMax",
    "Overshoot",
    "Undershoot",
    "Peak",
    "PeakTime",
    "SteadyStateValue",
)


class StepMetrics:
    """Measures one response y. `values` maps each metric to an enclosure, or to None."""

    def __init__(
        self, response: ExponentialPolynomial, settings: Settings, findings: Findings
    ) -> None:
        self._settings, self._findings = settings, findings
        self._final, self.error = response.polynomial_part[0], response.deviation
        from_start = settings.convention is Convention.CONTROLSYSTEMS_JL
        rise = self._final - response.initial_value if from_start else self._final
        self.direction = sign(rise)
        self._size = rise * self.direction
        self.extremes = Extremes(response, findings.budget)
        self.rise_times: tuple[Exact, Exact] | None = None
        self.band: Exact | None = None
        self.values: dict[str, Enclosure | None] = dict.fromkeys(METRICS)
        self.values["SteadyStateValue"] = findings.enclose(self._final, "SteadyStateValue")
        self._measure_peak(signed=from_start and self.direction != 0)
        if not self.direction:
            findings.explain(
                f"the final value is {'the initial value' if from_start else 'zero'}, "
                "so the metrics that are measured against it don't exist"
            )
            return
        self._measure_shoots()
        self._measure_rise()
        self.values["SettlingTime"] = self._settling_time()

    def side(self, direction: int) -> Supremum:
        """sup(direction * (y - yf))."""
        return self.extremes.above if direction > 0 else self.extremes.below

    def _measure_peak(self, signed: bool) -> None:
        found = self.extremes.highest(self.direction) if signed else self.extremes.peak()
        scale = ONE * self.direction if signed else None
        self.values["Peak"] = self._findings.height(found, "Peak", scale)
        self.values["PeakTime"] = self._findings.first_time(found, "PeakTime")

    def _measure_shoots(self) -> None:
        percent, findings = 100 / self._size, self._findings
        self.values["Overshoot"] = findings.height(self.side(self.direction), "Overshoot", percent)
        back = self.side(-self.direction).mapped(-self._size)
        contest = RunningMaximum(findings.budget.bits)
        for candidate in (Candidate(ZERO, None), *back.maximizers):
            contest.enter(candidate)
        back = Supremum(tuple(contest.maximizers), back.open_from, back.open_bound, back.reason)
        self.values["Undershoot"] = findings.height(back, "Undershoot", percent)

    def _level(self, share: Exact) -> Exact:
        """y - yf when y has gone that share of the way."""
        return (share - 1) * self._size * self.direction

    def _first_reaching(self, share: Exact, start: arb | None) -> list[Zero] | None:
        """Candidates for the first time: none if y starts there, None if it never gets there."""
        level, budget = self._level(share), self._findings.budget.renewed()
        if sign(self.error.initial_value - level) * self.direction >= 0:
            return []
        if sign(level) == 0:
            ahead = self.side(self.direction)
            if ahead.open_from is None and all(c.time is None for c in ahead.maximizers):
                return None
        return first_at(self.error, level, budget, start)

    def _measure_rise(self) -> None:
        findings, (low, high) = self._findings, self._settings.rise_limits
        names = ("SettlingMin", "SettlingMax")[:: self.direction]
        try:
            early = self._first_reaching(low, None)
            late = self._first_reaching(high, early[0].start if early else None)
            if early is None or late is None:
                findings.explain("y never reaches the upper rise limit, so it has no rise time")
                return
            if any(zero.multiplicity is None for zero in (*early, *late)):
                raise UndecidedError("it is not known whether y touches a rise limit")
        except UndecidedError as error:
            findings.leave_open("RiseTime", error)
            self.values["RiseTime"] = Enclosure.hull([findings.loosely(ZERO), findings.infinity()])
            whole = [
                findings.height(self.extremes.highest(d), "RiseTime", ONE * d) for d in (1, -1)
            ]
            self.values |= dict.fromkeys(names, Enclosure.hull(whole))
            return
        self.rise_times = (early[0].time if early else ZERO, late[0].time if late else ZERO)
        self.values["RiseTime"] = findings.enclose(
            self.rise_times[1] - self.rise_times[0], "RiseTime"
        )
        # Before the upper limit y is short of all that follows, so its far extreme comes after.
        sides = (self._sag_after(late[0], high) if late else None, None)
        for name, direction, found in zip(
            names, (-self.direction, self.direction), sides, strict=True
        ):
            found = (found or self.side(direction)).mapped(self._final * direction)
            self.values[name] = findings.height(found, name, ONE * direction)

    def _sag_after(self, risen: Zero, share: Exact) -> Supremum:
        slopes = self.extremes.slopes
        assert slopes is not None
        if slopes.position < risen.start:
            slopes = slopes.fork(risen.start)
        first = Candidate(self._level(share), risen.time)
        return supremum(self.error, -self.direction, slopes, self._findings.budget.renewed(), first)

    def _settling_time(self) -> Enclosure:
        findings = self._findings
        if self.error.is_zero:
            return findings.loosely(ZERO)
        searches: list[BackwardSearch] = []
        try:
            self.band = band = self._band()
            for direction in (1, -1):
                side = self.side(direction)
                if side.open_from is not None or not ball(side.value, 64) < ball(band, 64):
                    searches.append(BackwardSearch(self.error, direction, band))
            budget = findings.budget.renewed()
            while search := _next_search(searches):
                search.look_further(budget)
            return self._latest([zero for search in searches for zero in search.found])
        except UndecidedError as error:
            findings.leave_open("SettlingTime", error)
            return Enclosure.hull([findings.loosely(ZERO), findings.infinity()])

    def _band(self) -> Exact:
        if self._settings.convention is not Convention.MATLAB_LEGACY:
            return self._size * self._settings.settling_threshold
        sides = (self.side(1), self.side(-1))
        if any(side.open_from is not None for side in sides):
            raise UndecidedError("the largest error, which sets the band, is not settled")
        contest = RunningMaximum(self._findings.budget.bits)
        for leader in (*sides[0].maximizers, *sides[1].maximizers):
            contest.enter(leader)
        return Supremum(tuple(contest.maximizers)).value * self._settings.settling_threshold

    def _latest(self, zeros: Sequence[Zero]) -> Enclosure:
        findings, contest = self._findings, RunningMaximum(self._findings.budget.bits)
        latest = max((z.start for z in zeros if z.multiplicity), default=arb(0))  # exact numbers
        zeros = [zero for zero in zeros if zero.end >= latest]
        if any(zero.multiplicity is None for zero in zeros):
            findings.leave_open("SettlingTime", "it is not known whether y touches the band")
            times = [findings.loosely(zero.time) for zero in zeros]
            return Enclosure.hull([findings.exactly(latest), *times])
        for zero in zeros:
            contest.enter(Candidate(zero.time, zero.time))
        time = Supremum(tuple(contest.maximizers)).value if zeros else ZERO
        return findings.enclose(time, "SettlingTime")


def _next_search(searches: Sequence[BackwardSearch]) -> BackwardSearch | None:
    """The unfinished search that is furthest out, unless another has found a later zero."""
    done = [s.found[0].start for s in searches if s.found and s.is_done and s.found[0].multiplicity]
    latest = max(done, default=arb(0))  # exact numbers
    waiting = [s for s in searches if not s.is_done and s.clear_from > latest]
    return max(waiting, key=lambda search: search.clear_from, default=None)
