"""The supremum of a signal over all time, and the first time that it is attained."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from flint import arb

from extremal.errors import UndecidedError
from extremal.numbers.budget import Budget
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import ZERO, Exact, ball, sign
from extremal.signals import tail
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.isolator import RootIsolator, regular_time
from extremal.signals.maximum import Candidate, RunningMaximum, Supremum
from extremal.signals.stability import Stability
from extremal.signals.tail import Horizon, Layer
from extremal.signals.terms import Expansion, upper_bound
from extremal.signals.zeros import Zero

_STEPS_BEFORE_SPLIT = 48
_STEPS_WITHOUT_HOPE = 2000


@dataclass(slots=True, eq=False)
class _Region:
    """The times from the scanner's position to `end`, or to infinity, are yet to be searched."""

    scanner: RootIsolator
    end: arb | None
    seen: int = 0
    bound: arb | None = None


def supremum(
    signal: ExponentialPolynomial,
    direction: int,
    slopes: RootIsolator,
    budget: Budget,
    first: Candidate | None = None,
) -> Supremum:
    """sup of direction * signal from t = 0, or from `first` (a time, and the value there).

    The signal has no constant term and is not zero. `slopes` scans its derivative from t = 0 or
    from before `first`, and may be shared between searches. Never raises UndecidedError.
    """
    with working_precision(BASE_BITS):
        first = first or Candidate(signal.initial_value, ZERO)
        return _Search(signal, direction, slopes, budget, first).run()


class _Search:
    """Best-first search over regions of time, each dropped once its envelope is beaten."""

    def __init__(
        self,
        signal: ExponentialPolynomial,
        direction: int,
        slopes: RootIsolator,
        budget: Budget,
        first: Candidate,
    ) -> None:
        self._signal, self._direction, self._budget = signal, direction, budget
        self._from = None if first.time is ZERO else first.time
        self._contest = RunningMaximum(budget.bits)
        self._contest.enter(Candidate(first.value * direction, first.time, first.zero))
        self._regions = [_Region(slopes, None)]
        self._limit: Exact | None = None  # the limsup, if it is finite and known
        self._crest = arb(0)  # at or above the undamped waves
        self._fading = list(range(len(signal.modes)))  # the modes that `_crest` leaves out
        self._bits = BASE_BITS  # of the envelope
        self._envelope = signal.expansion(BASE_BITS)  # of the fading modes
        self._is_split = False  # only a long search is worth the closer, dearer bounds

    def run(self) -> Supremum:
        try:
            if (settled := self._look_at_tail()) is not None:
                return settled
            while self._regions:
                self._search(self._most_promising())
        except UndecidedError as error:
            return self._cut_short(str(error))
        return Supremum(tuple(self._contest.maximizers))

    def _look_at_tail(self) -> Supremum | None:
        signal, direction = self._signal, self._direction
        kind = tail.stability(signal)
        if kind is Stability.STABLE:
            self._limit = ZERO
        elif kind is Stability.MARGINAL:
            return self._look_at_waves()
        else:
            lead = next(tail.layers(signal, self._fading, self._budget.bits))
            if tail.layer_top(signal, lead, direction, self._budget)[0] > 0:
                return Supremum(())
            return None
        self._contest.enter(Candidate(ZERO, None))
        return None

    def _look_at_waves(self) -> Supremum | None:
        from extremal.signals import waves as undamped

        signal, budget = self._signal, self._budget
        sides = tail.decay_signs(signal)
        lasting = [index for index, side in enumerate(sides) if side == 0]
        self._fading = [index for index, side in enumerate(sides) if side]
        terms = signal.expansion(BASE_BITS).terms
        self._envelope = Expansion([terms[index] for index in self._fading], BASE_BITS)
        self._crest = sum((abs(terms[index].weights[0]) for index in lasting), arb(0))
        waves = tail.waves_of(signal, Layer(lasting, 0, lasting), self._direction)[1]
        families = undamped.commensurate_families(waves)
        if not self._fading and len(families) == 1 and self._from is None:
            length = undamped.period(waves)
            contest = undamped.periodic_leaders(signal, length, self._direction, budget)
            return Supremum(tuple(contest.maximizers))
        if len(families) > 1:
            # Without a proof from the tail, only a high early summit can end this search.
            budget.work = min(budget.work, 200 * _STEPS_WITHOUT_HOPE)
        with suppress(UndecidedError):
            self._limit = undamped.highest_crest(waves, budget)
            self._crest = ball(self._limit, BASE_BITS)
            self._contest.enter(Candidate(self._limit, None))
            if not self._fading and len(families) > 1 and undamped.crests_only_at_zero(waves):
                return Supremum(tuple(self._contest.maximizers))
        return None

    @cached_property
    def _horizon(self) -> Horizon | None:
        """When the signal stops exceeding its limsup, or without one, the first leader."""
        with suppress(UndecidedError):
            if self._limit is not None:
                return tail.horizon(self._signal, self._direction, self._budget, self._fading)
            if len(self._fading) == len(self._signal.modes):
                level = self._contest.maximizers[0].value * self._direction
                return tail.horizon(self._signal.minus(level), self._direction, self._budget)
        return None

    def _bound(self, start: arb, end: arb | None) -> arb:
        if self._is_split and end is not None:
            self._budget.spend(20 * len(self._envelope.monomials), self._bits)
            bound = self._envelope.close_bound(self._direction, start, end)
        else:
            bound = upper_bound(self._envelope.monomials, self._direction, start, end)
        return (bound + self._crest).upper() if bound.is_finite() else bound

    def _is_beaten(self, start: arb, end: arb | None) -> bool:
        while True:
            with working_precision(self._bits):
                bound = self._bound(start, end)
                if self._contest.beats(bound, self._bits):
                    return True
                # Very light damping shows only at a higher precision.
                may_gain = self._crest.is_zero() and start > 0 and self._bits < self._budget.bits
                if not (may_gain and self._contest.nearly_reaches(bound, self._bits)):
                    self._budget.spend(len(self._envelope.monomials), self._bits)
                    return False
            self._bits *= 2
            self._envelope = self._signal.expansion(self._bits)

    def _is_finished(self, region: _Region) -> bool:
        position = region.scanner.position
        if region.end is not None and position >= region.end and region.scanner.sign:
            return True
        if self._is_beaten(position, region.end):
            return True
        horizon = self._horizon
        if horizon is None or not position > horizon.time:
            return False
        # A signal that may still touch its limsup is searched until some time has reached it.
        times = (leader.time for leader in self._contest.maximizers)
        return horizon.strict or all(t is not None and ball(t, 64) <= position for t in times)

    def _most_promising(self) -> _Region:
        """Any choice is sound; the highest envelope is likely to hold the answer."""
        best = self._regions[-1]
        for region in self._regions[:-1]:
            if region.bound is not None and best.bound is not None and region.bound > best.bound:
                best = region
        self._budget.spend(len(self._regions) / 4)
        return best

    def _search(self, region: _Region) -> None:
        scanner = region.scanner
        for _ in range(_STEPS_BEFORE_SPLIT):
            while region.seen < len(scanner.zeros):
                zero = scanner.zeros[region.seen]
                if self._is_beaten(zero.start, region.end):
                    self._regions.remove(region)
                    return
                self._consider(zero, region.end)
                region.seen += 1
            if self._is_finished(region):
                self._regions.remove(region)
                return
            scanner.advance(self._budget)
        for zero in scanner.zeros[region.seen :]:
            self._consider(zero, region.end)
        region.seen = len(scanner.zeros)
        self._split(region)

    def _consider(self, zero: Zero, end: arb | None) -> None:
        direction, ceiling = self._direction, self._budget.bits
        if zero.multiplicity is not None:
            if not zero.before == direction == -zero.after:
                return
            if end is not None and zero.end > end and zero.compare(end.fmpq(), ceiling) > 0:
                return
        if self._from is not None and not self._is_after_start(zero):
            return
        if not self._is_beaten(zero.start, zero.end):
            self._budget.spend(50 + 10 * self._signal.order, self._bits)
            self._contest.enter(Candidate(zero.value_of(self._signal) * direction, zero.time, zero))
            if self._contest.is_crowded:
                raise UndecidedError("many extrema are too close in value to be told apart")

    def _is_after_start(self, zero: Zero) -> bool:
        assert self._from is not None
        start = ball(self._from, 64)
        if start < zero.start or start > zero.end:
            return start < zero.start
        return sign(zero.time - self._from, self._budget.bits) > 0

    def _split(self, region: _Region) -> None:
        scanner, start = region.scanner, region.scanner.position
        if region.end is not None and start >= region.end:
            return
        far = start * 3 if region.end is None else region.end
        middle = regular_time(scanner.signal, start, far, self._budget)
        self._is_split = True
        spans = ((middle, region.end), (start, middle))
        parts = [_Region(scanner.fork(a), b, bound=self._bound(a, b)) for a, b in spans]
        # Only now, as a bound may use up the budget, and no time may then be left unaccounted for.
        self._regions.remove(region)
        self._regions += parts

    def _cut_short(self, reason: str) -> Supremum:
        starts, bounds, self._is_split = [], [], False  # there is no budget left to spend
        for region in self._regions:
            unseen = region.scanner.zeros[region.seen :]
            starts.append(unseen[0].start if unseen else region.scanner.position)
            bounds.append(self._bound(starts[-1], region.end))
        # These are exact numbers, so they have an order.
        return Supremum(tuple(self._contest.maximizers), min(starts), max(bounds), reason)
