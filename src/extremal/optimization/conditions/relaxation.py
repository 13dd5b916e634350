"""What a box's models say of a condition: "always below a level", "sometime above", "p <= 0"."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple, Protocol

from flint import arb

from extremal.optimization.models.box_models import BoxModels
from extremal.optimization.models.family import Family, SignalFamily
from extremal.optimization.models.quadratic import Quadratic
from extremal.optimization.models.rational import Ratio
from extremal.optimization.models.taylor import size, total


class Side(NamedTuple):
    """The function offset(p) + direction * f(t, p)."""

    direction: int
    offset: Ratio

    def at_start(self, family: Family) -> Ratio:
        return self.offset + family.initial_value * self.direction


class PeakGuess(NamedTuple):
    """A time near which the side of that direction may have a peak."""

    direction: int
    time: arb


class Window(NamedTuple):
    """The times from `start` to `end`, which is None for infinity. Both are exact."""

    direction: int
    start: arb
    end: arb | None


@dataclass(frozen=True, slots=True)
class WarmStart:
    """What a box hands down to its parts. `windows` are in the time of `family`, if it is set."""

    peak_guesses: tuple[PeakGuess, ...] = ()
    windows: tuple[Window, ...] | None = None
    family: SignalFamily | None = None
    holds: bool = False


@dataclass(slots=True)
class Relaxation:
    """Wherever the condition holds, all of `all_of` are at most 0, and so is one of `any_of`.

    That is said of the functions that they model. `weights` guess which parameters are worth
    cutting. `is_partial` says that some model could not be had. The quantity jumps where one of
    `jumps`, which are among `all_of`, turns positive, so a guessed point stays just short of that.
    """

    warm_start: WarmStart
    weights: list[float]
    all_of: list[Quadratic] = field(default_factory=list)
    any_of: list[Quadratic] | None = None
    is_partial: bool = False
    jumps: list[Quadratic] = field(default_factory=list)

    def jumps_at(self, model: Quadratic) -> bool:
        return any(model is jump for jump in self.jumps)

    @property
    def is_impossible(self) -> bool:
        return self.any_of == [] or any(q.is_positive for q in self.all_of)

    @property
    def may_discard(self) -> bool:
        return self.any_of is not None or not all(q.is_negative for q in self.all_of)

    @property
    def lower_bound(self) -> arb:
        """An exact lower bound on the excess over the level, wherever the condition holds."""
        floors = [q.sublevel.lower_bound for q in self.all_of]
        floors += [min(q.sublevel.lower_bound for q in self.any_of)] if self.any_of else []
        return max(floors, default=arb.neg_inf())


class Condition(Protocol):
    reason: ClassVar[str]  # what a certificate says of a box that it discards

    def examine(self, on_box: BoxModels, warm_start: WarmStart) -> Relaxation:
        """May raise TooWideError."""


class Unknown:
    """A condition that discards nothing."""

    reason: ClassVar[str] = "open"

    def examine(self, on_box: BoxModels, warm_start: WarmStart) -> Relaxation:
        return Relaxation(warm_start, [])


def nonlinearity(on_box: BoxModels, ratio: Ratio) -> list[float]:
    """Each parameter's part in what is not linear in a ratio, relative to how much it varies."""
    model = on_box.taylor(ratio)
    whole = total(model.spread)
    if not whole > 0:
        return [0.0] * on_box.count
    share = (size(model.terms[on_box.count + 1 :]) + model.remainder) / whole
    # A ratio that hardly varies must not draw every cut, however bent its variation is.
    scale = whole.max(model.magnitude() / 4)
    return [float(share.min(arb(1)) * x / scale) for x in model.spread]


@dataclass(frozen=True, slots=True)
class NotPositive:
    """ratio <= 0, or < 0 if strict."""

    ratio: Ratio
    strict: bool
    reason: ClassVar[str] = "formula"

    def examine(self, on_box: BoxModels, warm_start: WarmStart) -> Relaxation:
        model = on_box.excess(self.ratio, arb(0))
        if model.is_negative:
            return Relaxation(WarmStart(holds=True), [], [model])
        if self.ratio.bottom.is_one() and not model.is_positive:
            # Exact bounds settle a polynomial that only touches 0.
            least = on_box.box.least(self.ratio.top)
            if least > 0 or (self.strict and least == 0):
                return Relaxation(warm_start, [], any_of=[])
            if on_box.box.least(-self.ratio.top) > 0:
                return Relaxation(WarmStart(holds=True), [])
        return Relaxation(warm_start, nonlinearity(on_box, self.ratio), [model])
