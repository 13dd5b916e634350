"""A sequence reaches a level at some sample. To refute that, all samples have to be covered."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from flint import arb

from extremal.optimization.conditions.relaxation import Relaxation, Side, WarmStart, Window
from extremal.optimization.models.box_models import BoxModels
from extremal.optimization.models.family import SignalFamily
from extremal.optimization.models.quadratic import Quadratic
from extremal.optimization.models.sampled_expansion import MOST_SAMPLES
from extremal.optimization.models.taylor import ZERO, TooWideError


def live_samples(
    on_box: BoxModels,
    family: SignalFamily,
    bases: Mapping[int, Quadratic],
    start: int,
    end: int | None,
) -> list[tuple[Window, Quadratic]]:
    """The samples at which base - direction * f may be at most 0, each with its model."""
    expansion, live = on_box.sampled(family), []
    margins = {direction: base.sublevel.lower_bound for direction, base in bases.items()}
    if end is None:
        enough = min(
            m if m > 0 else (-m / 8).max(arb(2) ** -on_box.accuracy) for m in margins.values()
        )
        end = max(16, 2 * len(family.num))
        while not (tail := expansion.tail(end)) < enough:
            end *= 2
            if 2 * end > MOST_SAMPLES or expansion.is_diverging:
                raise TooWideError(expansion.sensitivities(None))
        reached = [d for d in bases if not tail < margins[d]]
        live += [(Window(d, arb(max(start, end)), None), bases[d].loosened(tail)) for d in reached]
    for k in range(start, end + 1):
        for direction, base in bases.items():
            if not expansion.size(k) < margins[direction]:
                model = base + Quadratic.of_taylor(expansion.at(arb(k)), on_box.count).scaled(
                    -direction
                )
                on_box.other_work += 0.1
                if not model.is_positive:
                    live.append((Window(direction, arb(k), arb(k)), model))
    return live


@dataclass(frozen=True, slots=True)
class ExistsSample:
    """Some side is at least `level` at a sample from `start` on, or in the limit."""

    family: SignalFamily
    sides: Sequence[Side]
    level: arb
    start: arb = ZERO
    reason: ClassVar[str] = "all times"

    def examine(self, on_box: BoxModels, warm_start: WarmStart) -> Relaxation:
        bases = {side.direction: on_box.excess(side.offset, self.level, -1) for side in self.sides}
        live = live_samples(on_box, self.family, bases, int(float(self.start)), None)
        weights = on_box.sampled(self.family).sensitivities(None)
        models = [model for _, model in live]
        return Relaxation(warm_start, weights, any_of=models)
