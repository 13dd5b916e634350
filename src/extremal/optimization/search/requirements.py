"""The constraints and the objective, as inequalities on quantities."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq

from extremal.numbers.real import Exact, sign
from extremal.optimization.conditions.relaxation import Condition
from extremal.optimization.quantities.base import ExtremeValue, Quantity

SIGN_BITS = 1024


@dataclass(frozen=True, slots=True)
class Requirement:
    """direction * (quantity - level) <= 0, or < 0 if strict."""

    quantity: Quantity
    direction: int
    level: Exact
    strict: bool = False
    is_stability: bool = False

    def condition(self, bits: int) -> Condition:
        return self.quantity.condition(self.direction, self.level, bits, self.strict)

    def is_met_by(self, value: Exact | None) -> bool:
        """None is infinity. UndecidedError if the value cannot be told from the level."""
        side = 1 if value is None else sign(value - self.level, SIGN_BITS)
        return side * self.direction < (0 if self.strict else 1)

    def outcome(self) -> bool | None:
        """True if the quantity's own bounds always meet it, False if they never do."""
        near, far = (self.quantity.least, self.quantity.most)[:: self.direction]
        if near is not None and not self.is_met_by(near):
            return False
        return True if far is not None and self.is_met_by(far) else None


@dataclass(frozen=True, slots=True)
class Objective:
    """The cost, to be minimised, is direction * quantity."""

    quantity: Quantity
    direction: int

    def at_most(self, cost: fmpq) -> Requirement:
        return Requirement(self.quantity, self.direction, cost * self.direction)

    @property
    def seeks_height(self) -> bool:
        return isinstance(self.quantity, ExtremeValue) and self.least_cost is None

    @property
    def least_cost(self) -> fmpq | None:
        bound = self.quantity.least if self.direction > 0 else self.quantity.most
        return None if bound is None else bound * self.direction
