"""What a box's models say of a condition: "always below a level", "sometime above", "p <= 0"."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from flint import arb

from extremal.optimization.family import Family
from extremal.optimization.quadratic import Quadratic
from extremal.optimization.rational import Ratio
from extremal.optimization.region import Region
from extremal.optimization.taylor import size, total


class Side(NamedTuple):
    """The function offset(p) + direction * f(t, p)."""

    direction: int
    offset: Ratio

    def at_start(self, family: Family) -> Ratio:
        return self.offset + family.initial_value * self.direction


class Hint(NamedTuple):
    """A time near which the side of that direction may have a peak."""

    direction: int
    time: arb


class Window(NamedTuple):
    """The times from `start` to `end`, which is None for infinity. Both are exact."""

    direction: int
    start: arb
    end: arb | None


@dataclass(frozen=True, slots=True)
class Memory:
    """What a box hands down to its parts. `windows` are in the time of `family`."""

    hints: tuple[Hint, ...] = ()
    windows: tuple[Window, ...] | None = None
    family: Family | None = None
    holds: bool = False


@dataclass(slots=True)
class Finding:
    """Wherever the condition holds, all of `all_of` are at most 0, and so is one of `any_of`.

    That is said of the functions that they model. `weights` guess which parameters are worth
    cutting. `is_partial` says that some model could not be had.
    """

    memory: Memory
    weights: list[float]
    all_of: list[Quadratic] = field(default_factory=list)
    any_of: list[Quadratic] | None = None
    is_partial: bool = False

    @property
    def is_impossible(self) -> bool:
        return self.any_of == [] or any(q.reach.spans is None for q in self.all_of)

    @property
    def floor(self) -> arb:
        """An exact lower bound on the excess over the level, wherever the condition holds."""
        floors = [q.reach.floor for q in self.all_of]
        floors += [min(q.reach.floor for q in self.any_of)] if self.any_of else []
        return max(floors, default=arb.neg_inf())


class Condition(Protocol):
    def examine(self, region: Region, memory: Memory) -> Finding:
        """May raise TooWideError."""


def bending(region: Region, ratio: Ratio) -> list[float]:
    """Each parameter's part in what is not linear in a ratio, relative to how much it varies."""
    model = region.taylor(ratio)
    whole = total(model.spread)
    if not whole > 0:
        return [0.0] * region.count
    share = (size(model.terms[region.count + 1 :]) + model.remainder) / whole
    # A ratio that hardly varies must not draw every cut, however bent its variation is.
    scale = whole.max(model.magnitude() / 4)
    return [float(share.min(arb(1)) * x / scale) for x in model.spread]


@dataclass(frozen=True, slots=True)
class NotPositive:
    """ratio <= 0, or < 0 if strict."""

    ratio: Ratio
    strict: bool

    def examine(self, region: Region, memory: Memory) -> Finding:
        if self.ratio.bottom.is_one():
            # Exact bounds settle a polynomial that only touches 0.
            least, most = region.box.least(self.ratio.top), -region.box.least(-self.ratio.top)
            if least > 0 or (self.strict and least == 0):
                return Finding(memory, [], any_of=[])
            if most < 0:
                return Finding(Memory(holds=True), [])
        model = region.excess(self.ratio, arb(0))
        return Finding(Memory(holds=model.is_negative), bending(region, self.ratio), [model])
