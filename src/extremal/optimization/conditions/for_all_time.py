"""A signal stays at or below a level. One time at which it doesn't is enough to refute that."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from flint import arb

from extremal.optimization.conditions import time_guesses as guesses
from extremal.optimization.conditions.relaxation import (
    PeakGuess,
    Relaxation,
    Side,
    WarmStart,
    nonlinearity,
)
from extremal.optimization.models.box_models import BoxModels, BoxResponse
from extremal.optimization.models.expansion import ContinuousExpansion
from extremal.optimization.models.family import Family
from extremal.optimization.models.quadratic import Quadratic
from extremal.optimization.models.taylor import ZERO, size

_FAINT = 1e-4  # a level nearer than this to the limit is beyond a trace in floats
_NARROW = 1e-4  # on a box narrower than this, so is the time of a peak
_KEPT_GUESSES = 3


@dataclass(frozen=True, slots=True)
class ForAllTime:
    """Every side is at most `level` from `start` to `end`, or for ever if there is no end.

    It is asked only of stable systems. The times are exact.
    """

    family: Family
    sides: Sequence[Side]
    level: arb
    start: arb = ZERO
    end: arb | None = None
    reason: ClassVar[str] = "time"

    def examine(self, on_box: BoxModels, warm_start: WarmStart) -> Relaxation:
        bases = {side.direction: on_box.excess(side.offset, self.level) for side in self.sides}
        relaxation = Relaxation(warm_start, [0.0] * on_box.count)
        for side in self.sides:
            if self.end is None:  # f tends to 0
                relaxation.all_of.append(bases[side.direction])
            if self.start.is_zero():
                relaxation.all_of.append(on_box.excess(side.at_start(self.family), self.level))
        if relaxation.is_impossible:
            return relaxation
        response = on_box.response(self.family)
        kept: list[PeakGuess] = []
        best, variation = None, arb.pos_inf()
        for excess, peak in self._peaks(on_box, response, bases, warm_start.peak_guesses):
            if excess < -2 * variation:
                continue
            taylor = response.at(peak.time)
            fixed = Quadratic.of_taylor(taylor, on_box.count)
            base = bases[peak.direction]
            for model in self._models(response, peak, fixed, base):
                if model.error.is_finite():
                    relaxation.all_of.append(model)
                    if relaxation.is_impossible:
                        return relaxation
                    if peak.time > self.start > 0:  # a later swing may leave the band
                        relaxation.jumps.append(model)
            # The time that comes nearest to discarding the box decides where it is cut.
            spread = fixed.variation + base.variation + fixed.error
            score = float(excess / spread) if spread > 0 and spread.is_finite() else -1e300
            if best is None or score > best[0]:
                best, variation = (score, peak, taylor), spread
            kept.append(peak)
        if best is not None:
            _, peak, taylor = best
            relaxation.is_partial = not taylor.remainder.is_finite()
            relaxation.weights = on_box.error_shares(response, taylor, peak.time)
        for side in self.sides:
            offset = nonlinearity(on_box, side.offset)
            relaxation.weights = list(map(max, relaxation.weights, offset))
        relaxation.warm_start = WarmStart(tuple(kept[:_KEPT_GUESSES]))
        return relaxation

    def _within(self, time: arb) -> arb:
        time = max(time.mid(), self.start)  # exact numbers
        return time if self.end is None else min(time, self.end)

    def _peaks(
        self,
        on_box: BoxModels,
        response: BoxResponse,
        bases: Mapping[int, Quadratic],
        seeds: Sequence[PeakGuess],
    ) -> list[tuple[arb, PeakGuess]]:
        """Times that the condition speaks of, with the excess over the level at the centre."""
        trace, span = on_box.trace(self.family), (self.start, self.end)
        offsets = {direction: base.constant for direction, base in bases.items()}
        found = [] if trace is None else guesses.from_trace(trace, offsets, *span)
        if isinstance(response, ContinuousExpansion):
            is_faint = trace is None or any(
                not abs(offset) > _FAINT * max(map(abs, trace.values))
                for offset in offsets.values()
            )
            if is_faint or on_box.box.relative_width < _NARROW:
                starts = [peak for _, peak in found] + list(seeds if is_faint else ())
                found = guesses.by_climbing(response, offsets, starts, *span, on_box.accuracy)
        return [(excess, PeakGuess(d, self._within(time))) for excess, (d, time) in found]

    def _models(
        self, response: BoxResponse, peak: PeakGuess, fixed: Quadratic, base: Quadratic
    ) -> Iterator[Quadratic]:
        """Models of a side at times that stay where a peak is, or follow it across the box."""
        direction, time = peak
        yield (side := base + fixed.scaled(direction))
        if not isinstance(response, ContinuousExpansion):
            return
        if self.level.is_zero() and (later := self._within(time * 1.2)) > time:
            # Only the sign counts here, and it is surer after a peak than at it.
            yield base + Quadratic.of_taylor(response.at(later), len(base.slopes)).scaled(direction)
        room = (time - self.start).min(response.time_scale(time, guesses.FADED) / 2)
        room = (room if self.end is None else room.min(self.end - time)).lower()
        if not (room > 0 and fixed.error < fixed.variation / 50) or side.is_negative:
            return
        drift = response.drift(time)
        length = size(drift).upper()
        if length > 0 and length < room:
            # The slopes add up to at most 1 in size, so the time stays within its span.
            path = Quadratic.affine(ZERO, [x / length for x in drift])
            yield base + response.piece(time, length).model.composed(path).scaled(direction)
