"""A signal stays at or below a level. One time at which it doesn't is enough to refute that."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import arb

from extremal.optimization.box_models import BoxModels
from extremal.optimization.conditions import PeakGuess, Relaxation, Side, WarmStart, nonlinearity
from extremal.optimization.expansion import Expansion
from extremal.optimization.family import SignalFamily
from extremal.optimization.quadratic import Quadratic
from extremal.optimization.taylor import ZERO, size

_MOST_GUESSES = 6
_CLIMBING_STEPS = 60
_FADED = 6
_ONE = arb(1)


@dataclass(frozen=True, slots=True)
class ForAllTime:
    """Every side is at most `level` from `start` to `end`, or for ever if there is no end.

    It is asked only of stable systems. The times are exact.
    """

    family: SignalFamily
    sides: Sequence[Side]
    level: arb
    start: arb = ZERO
    end: arb | None = None

    def examine(self, on_box: BoxModels, warm_start: WarmStart) -> Relaxation:
        bases = {side.direction: on_box.excess(side.offset, self.level) for side in self.sides}
        relaxation = Relaxation(warm_start, [0.0] * on_box.count)
        for side in self.sides:
            if self.end is None:
                relaxation.all_of.append(bases[side.direction])  # f tends to 0
            if self.start.is_zero():
                relaxation.all_of.append(on_box.excess(side.at_start(self.family), self.level))
        if relaxation.is_impossible:
            return relaxation
        expansion = on_box.expansion(self.family)
        peaks = self._peaks(expansion, warm_start.peak_guesses, on_box.accuracy)
        heights = [bases[d].constant + d * expansion.at_centre(t)[0] for d, t in peaks]
        kept: list[PeakGuess] = []
        for _, peak in sorted(zip(heights, peaks, strict=True), key=lambda x: -x[0].mid()):
            models = [
                Quadratic.combination([_ONE, arb(peak.direction)], [bases[peak.direction], model])
                for model in self._models(expansion, peak.time)
            ]
            usable = [model for model in models if model.error.is_finite()]
            relaxation.all_of += usable
            if relaxation.is_impossible:
                return relaxation
            if not kept:
                relaxation.is_partial = not usable
                relaxation.weights = expansion.sensitivities(peak.time)
            if not (kept and all(model.is_negative for model in models)):
                kept.append(peak)
        for side in self.sides:
            relaxation.weights = list(
                map(max, relaxation.weights, nonlinearity(on_box, side.offset))
            )
        relaxation.warm_start = WarmStart(tuple(kept[: _MOST_GUESSES // 2]))
        return relaxation

    def _peaks(
        self, expansion: Expansion, peak_guesses: Sequence[PeakGuess], accuracy: int
    ) -> list[PeakGuess]:
        """Local maxima at the box's centre, reached from the guesses or the first half periods."""
        seeds = list(peak_guesses[:_MOST_GUESSES])
        for direction in () if seeds else (side.direction for side in self.sides):
            lasting = max(expansion.roots, key=lambda root: root.real.mid())
            swing = arb.pi() / abs(lasting)
            seeds += [PeakGuess(direction, (self.start + swing * k).mid()) for k in (0.9, 1.9)]
        peaks: list[PeakGuess] = []
        for direction, seed in seeds:
            time = self._climb(expansion, direction, seed, accuracy)
            if not any(d == direction and abs(t - time) <= time * 1e-6 for d, t in peaks):
                peaks.append(PeakGuess(direction, time))
        for edge in (self.start, self.end):
            for direction in (side.direction for side in self.sides) if edge != 0 else ():
                if edge is not None and not any(d == direction and t == edge for d, t in peaks):
                    peaks.append(PeakGuess(direction, edge))
        return peaks

    def _within(self, time: arb) -> arb:
        time = max(time.mid(), self.start)
        return time if self.end is None else min(time, self.end)

    def _climb(self, expansion: Expansion, direction: int, time: arb, accuracy: int) -> arb:
        """Newton's method with a limited stride. Any time gives a true bound; a peak a good one."""
        time = self._within(time)
        stride = expansion.time_scale(time, _FADED) / 4
        farthest, was_rising = 4 * time + 32 * stride, None
        for _ in range(_CLIMBING_STEPS):
            _, slope, bend = (x * direction for x in expansion.at_centre(time))
            if not (slope > 0 or slope < 0) or time > farthest:
                break
            if was_rising is not None:
                stride *= 1.25 if was_rising == (slope > 0) else 0.4
            was_rising = slope > 0
            step = (abs(slope) / -bend).min(stride) if bend < 0 else stride
            time, before = self._within(time + step if was_rising else time - step), time
            if abs(time - before) <= time * arb(2) ** (4 - accuracy // 4):
                break
        return time

    def _models(self, expansion: Expansion, time: arb) -> Iterator[Quadratic]:
        """Models of f at times that follow a peak across the box, or stay where it is."""
        fixed = expansion.piece(time, ZERO).model
        yield fixed.fixing(len(fixed.slopes) - 1, 0)
        if self.level.is_zero() and (later := self._within(time * 1.2)) > time:
            # Only the sign counts here, and it is surer in the middle of a swing than at its peak.
            yield expansion.piece(later, ZERO).model.fixing(len(fixed.slopes) - 1, 0)
        room = (time - self.start).min(expansion.time_scale(time, _FADED) / 2)
        room = (room if self.end is None else room.min(self.end - time)).lower()
        if not (room > 0 and fixed.error.is_finite()):
            return
        drift = expansion.drift(time)
        length = size(drift).upper()
        if length.is_finite() and length > 0:
            half = min(length, room)
            piece = expansion.piece(time, half)
            # The direction's entries add up to at most 1 in size, so u stays within [-1, 1].
            yield piece.model.along([x / length for x in drift])
