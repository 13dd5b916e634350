"""The claims behind the theorem on a step response. They bound e = 100 (y / final - 1)."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from flint import fmpq

from extremal.analysis.findings import Findings
from extremal.analysis.step_channel import step_model
from extremal.analysis.step_metrics import StepMetrics
from extremal.analysis.step_settings import Settings
from extremal.coq.claims import (
    GUARD_DIGITS,
    SignalBounds,
    bracket,
    ends,
    short_decimal,
    time_of_extreme,
)
from extremal.coq.equation import ForcedEquation, fraction
from extremal.errors import UndecidedError
from extremal.numbers.real import Exact, sign
from extremal.systems.transfer import TransferFunction
from extremal.workload import budget_for_order

_NEGLIGIBLE = fmpq(1, 10**30)  # a smaller overshoot is bounded as if it were 0
_SAMPLED_DIGITS = 15  # a whole number of samples is stated exactly if it has no more than these


class Metric(NamedTuple):
    """The stated interval, the Coq terms that prove it, and the interval counted in samples."""

    low: fmpq
    high: fmpq
    proofs: tuple[str, ...] = ()
    inner: tuple[fmpq, fmpq] | None = None


class StepClaims:
    """Asks the engine where the response does what, and adds the claims to that effect."""

    def __init__(
        self,
        system: TransferFunction,
        equation: ForcedEquation,
        settings: Settings,
        claims: SignalBounds,
        digits: int,
        effort: float,
    ) -> None:
        self._equation, self._claims = equation, claims
        # With two digits more in its ends, an interval is narrower than 10^-digits of its value.
        self._digits, self._near_zero = digits + 2, fmpq(1, 10**digits)
        band = 100 * fraction(settings.settling_threshold, "settling_threshold")
        limits = [100 * fraction(share, "rise_limits") for share in settings.rise_limits]
        budget = budget_for_order(system.order, system.height_bits, digits, effort, limits)
        # With no sample time given to `Findings`, times count samples.
        self._findings = findings = Findings(max(digits, 10) + 2 * GUARD_DIGITS, budget)
        with budget:
            self._model = model = step_model(system, findings)
            self._measured = StepMetrics(model.final, model.error, settings, findings)
            overshoot, settling = self._overshoot(), self._settling(band)
            rise, crossings = self._rise(limits)
        if findings.status != "certified":
            raise UndecidedError("; ".join(findings.reasons))
        self.metrics = {"RiseTime": rise, "SettlingTime": settling, "Overshoot": overshoot}
        self.stated: dict[str, Any] = {"band": band, "limits": limits, "crossings": crossings}
        self.stated |= {"rise": rise, "settling": settling, "overshoot": overshoot}

    def _value(self, name: str) -> tuple[fmpq, fmpq]:
        enclosure = self._measured.values[name]
        assert enclosure is not None
        return ends(enclosure, name)

    def _ends(self, time: Exact | None) -> tuple[fmpq, fmpq]:
        assert time is not None
        return ends(self._findings.enclose(time, "a time"), "a time")

    def _overshoot(self) -> Metric:
        low, high = self._value("Overshoot")
        if low < _NEGLIGIBLE:
            low, high = fmpq(0), max(self._near_zero, 2 * _NEGLIGIBLE * (high > 0))
            return Metric(low, high, (self._claims.below(1, high, strict=False), ""))
        low, high = bracket(low, high, self._digits)
        found = self._measured.extremes.beyond[self._measured.direction]
        when = time_of_extreme(self._findings.first_time(found, "Overshoot"), self._digits)
        never_above = self._claims.below(1, high, strict=False)
        return Metric(low, high, (never_above, self._claims.reaches(1, low, when)))

    def _error_at(self, time: fmpq) -> Exact:
        return 100 * (self._model.at(time * (self._equation.dt or 1)) / self._model.final - 1)

    def _settling(self, band: fmpq) -> Metric:
        gap, (low, high) = self._equation.gap, self._value("SettlingTime")
        witness = low - gap
        if low and not gap:
            # The last swing out of the band can be much shorter than the stated interval.
            times = (bracket(low, high, d)[0] for d in range(self._digits, self._findings.digits))
            witness = _first(times, lambda t: sign(self._error_at(t) ** 2 - band**2) > 0)
            low, high = bracket(low, high, self._digits)
        elif not gap and abs(self._equation.rates(1)[0]) == band:
            high = self._near_zero  # it starts on the edge of the band
        inside = [self._claims.below(side, band, high) for side in (1, -1)]
        outside = self._claims.reaches(sign(self._error_at(witness)), band, witness) if low else ""
        return self._in_time(low, high, (*inside, outside))

    def _rise(self, limits: list[fmpq]) -> tuple[Metric | None, list[Metric]]:
        """None if the response never reaches the upper limit."""
        early, late = (self._measured.first_reaching(limit / 100) for limit in limits)
        if early is None or late is None:
            return None, []
        times = (a, b), (c, d) = self._ends(early[0].time), self._ends(late[0].time)
        if self._equation.gap or not d:
            low, high, room = c - b, d - a, fmpq(0)
        else:
            low, high = bracket(c - b, d - a, self._digits)
            room = min(c - b - low, high - d + a) / 4
        crossings = [self._crossing(x - 100, *t, room) for x, t in zip(limits, times, strict=True)]
        return self._in_time(low, high, ()), crossings

    def _crossing(self, level: fmpq, low: fmpq, high: fmpq, room: fmpq) -> Metric:
        """e is below the level before `low`, and has reached it at `high`."""
        if high and room:
            unit = short_decimal(min(room, low / 4), 1, False)
            units = (unit / 10**k for k in range(self._findings.digits))
            times = (((high / u).ceil() + 1) * u for u in units)
            low = ((low / unit).floor() - 1) * unit
            high = _first(times, lambda t: sign(self._error_at(t) - level) > 0)
        reached = self._claims.reaches(1, level, high)
        before = self._claims.below(1, level, 0, low - self._equation.gap) if low else ""
        return Metric(low, high, (reached, before))

    def _in_time(self, low: fmpq, high: fmpq, proofs: tuple[str, ...]) -> Metric:
        if (dt := self._equation.dt) is None:
            return Metric(low, high, proofs)
        digits = max(self._digits, _SAMPLED_DIGITS)
        stated = short_decimal(low * dt, digits, False), short_decimal(high * dt, digits, True)
        return Metric(*stated, proofs, (low, high))


def _first(times: Iterable[fmpq], is_past_the_level: Callable[[fmpq], bool]) -> fmpq:
    for time in filter(is_past_the_level, times):
        return time
    raise UndecidedError("the response only touches a level, or nearly, which the proof can't show")
