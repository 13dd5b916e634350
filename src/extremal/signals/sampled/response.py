"""A sequence as a `Response`: the signs of its differences cut it into monotone pieces."""

from __future__ import annotations

from flint import arb, fmpq

from extremal.budget import Budget, may_escalate
from extremal.caching import cached_property
from extremal.errors import UndecidedError
from extremal.numbers.real import Exact, compare
from extremal.signals.continuous import ContinuousResponse
from extremal.signals.response import LIMIT, Breakpoint, Horizon, LazyBreakpoint
from extremal.signals.sampled import tail
from extremal.signals.sampled.changes import SignChanges
from extremal.signals.sampled.sequence import LinearSequence
from extremal.signals.sampled.signs import SignRuns, ceiling, floor, samples_around

_INFINITY = arb.pos_inf()
# Guesses at what is fastest. Any values are sound.
_SAMPLES_BEFORE_SUBSEQUENCES = 64
_MOST_BISECTED = 256
_SHORTEST_TIME_SCALE = arb(8)


def _sample(sequence: LinearSequence, k: int, turn: int | None) -> Breakpoint:
    time = arb(k)
    return LazyBreakpoint(fmpq(k), lambda: sequence.at(k), (time, time), turn)


class TurningSamples:
    """The `MonotonePartition` that a scan of the differences gives.

    A piece of more than one step is strictly monotone or constant.
    """

    def __init__(self, sequence: LinearSequence, first: int) -> None:
        self._sequence = sequence
        self.steps = SignRuns(sequence.difference, first)
        self.points = [_sample(sequence, first, None)]
        self._last, self._runs_taken = first, 1

    def extend(self, budget: Budget) -> None:
        steps, runs = self.steps, self.steps.runs
        while steps.position <= self._last + 1 and not steps.is_finished:
            steps.advance(budget)
        for place in range(self._runs_taken, len(runs)):
            before, (k, after) = runs[place - 1].sign, runs[place]
            self._append(k, before, before if before and after == -before else None)
        self._runs_taken = len(runs)
        if steps.is_finished:
            self.points.append(LIMIT)
        elif steps.position - 1 > self._last:
            self._append(steps.position - 1, runs[-1].sign, 0 if runs[-1].sign else None)

    def _append(self, k: int, before: int | None, turn: int | None) -> None:
        point = _sample(self._sequence, k, turn)
        if before == 0:  # the same object, so that the tie needs no second proof
            point = Breakpoint(point.time, self.points[-1].value, (point.start, point.end))
        self.points.append(point)
        self._last = k


class SampledResponse:
    """The `Response` of a sequence. Its times are the indices of the samples."""

    def __init__(self, sequence: LinearSequence) -> None:
        self.sequence = sequence
        self.from_start = TurningSamples(sequence, 0)

    @cached_property
    def _interpolant(self) -> ContinuousResponse:
        return ContinuousResponse(self.sequence.interpolant)

    @cached_property
    def parts(self) -> list[SampledResponse]:
        return [SampledResponse(part) for part in self.sequence.subsequences]

    def partition(self, start: arb) -> TurningSamples:
        return TurningSamples(self.sequence, ceiling(start)) if start > 0 else self.from_start

    def turns(self, budget: Budget) -> SignChanges:
        """The local extrema."""
        return SignChanges(self.from_start.steps, budget, reversals_only=True)

    def bound(self, direction: int, start: arb, end: arb | None, budget: Budget) -> arb:
        return self._bound(direction, ceiling(start), None if end is None else floor(end), budget)

    def _bound(self, direction: int, first: int, last: int | None, budget: Budget) -> arb:
        if last is not None and last < first:
            return -_INFINITY
        if first < self.sequence.start:
            return _INFINITY
        end = None if last is None else arb(last)
        whole = self._interpolant.bound(direction, arb(first), end, budget)
        if first < _SAMPLES_BEFORE_SUBSEQUENCES or not self.parts:
            return whole
        # The samples may miss the crests of the interpolant for a long time, or for ever.
        period, highest = len(self.parts), -_INFINITY
        for offset, part in enumerate(self.parts, self.sequence.start):
            stop = None if last is None else (last - offset) // period
            own = part._bound(direction, -((offset - first) // period), stop, budget)
            highest = own if own > highest else highest  # exact numbers
        return highest if highest < whole else whole

    def horizon(self, direction: int, level: Exact, budget: Budget) -> Horizon | None:
        return tail.horizon(self.sequence, direction, level, budget)

    def crossing(
        self, left: Breakpoint, right: Breakpoint, level: Exact, strict: bool
    ) -> Breakpoint:
        """By bisection. On a long piece, the interpolant's crossing says where to begin."""
        direction, sequence = compare(right.value, left.value), self.sequence
        low, high = floor(left.start), None if right.time is None else floor(right.start)
        k, stride, has_guessed = low, 1, False
        while high is None or high - low > 1:
            if high is not None and high - low <= _MOST_BISECTED:
                k = (low + high) // 2
            elif low < sequence.start and (high is None or sequence.start < high):
                k = sequence.start
            elif low >= sequence.start and not has_guessed:
                k, has_guessed = max(low + 1, self._guess(low, right, level, strict)), True
            else:
                k, stride = k + stride if k == low else k - stride, 2 * stride
            if high is not None and not low < k < high:
                k = (low + high) // 2
            if not may_escalate(20, k.bit_length()):
                raise UndecidedError("the work budget ran out")
            point = _sample(sequence, k, 0)
            if compare(point.value, level) * direction >= strict:
                high, right = k, point
            else:
                low = k
        return right

    def _guess(self, low: int, right: Breakpoint, level: Exact, strict: bool) -> int:
        time = self._interpolant.crossing(_sample(self.sequence, low, 0), right, level, strict).time
        return low if time is None else samples_around(time)[0]

    def time_scale(self, t: arb) -> arb:
        if self.sequence.interpolant.is_zero:
            return _SHORTEST_TIME_SCALE
        return self._interpolant.time_scale(t).max(_SHORTEST_TIME_SCALE).mid()
