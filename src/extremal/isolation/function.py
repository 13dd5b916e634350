"""What root isolation needs to know of a function."""

from __future__ import annotations

from abc import ABC, abstractmethod

from flint import arb

from extremal.numbers.closed_form_time import ClosedFormTime
from extremal.numbers.real import ball_sign


class TaylorFunction(ABC):
    """A real function g of t >= 0, analytic and not identically zero.

    Only `taylor` and `remainder` are required. All methods work at the current precision. g may
    differ from one precision to another by a positive factor, which moves no zero.
    """

    # A function whose derivative is g, up to a positive factor. If there is one, simple zeros are
    # refined as its turning points, which gives its values there too.
    primitive: TaylorFunction | None = None
    guard_bits = 0  # a guess at the bits that evaluation loses
    taylor_length = 14  # a guess at a good number of coefficients for a long step
    newton_length = 5  # and for the refinement of a zero
    cost = 20.0  # of one call of `taylor`, in the budget's units

    @abstractmethod
    def taylor(self, t: arb, length: int) -> list[arb]:
        """Balls for g^(k)(t) / k!, k < length."""

    @abstractmethod
    def remainder(self, start: arb, end: arb, length: int) -> arb:
        """A ball that reaches sup |g^(length)| / length! between the exact `start` and `end`."""

    # A function that knows more of itself can shorten the search, or settle what balls can't.

    def germ(self, t: arb) -> tuple[int, int]:
        """The proved order of the zero at `t`, or 0; and the sign just after `t`, 0 if unknown."""
        return 0, ball_sign(self.taylor(t, 1)[0])

    def simple_stretch(self, start: arb) -> tuple[arb, int] | None:
        """An exact time `end` > `start`, perhaps infinite, and g's sign there.

        [start, end] holds at most one zero, and that is simple.
        """
        return None

    def keeps_sign(self, sign: int, start: arb, end: arb) -> bool:
        """True only if g has that sign on all of [start, end]."""
        return False

    def multiple_zero(self, start: arb, reach: arb) -> tuple[ClosedFormTime, int] | None:
        """A proved multiple zero soon after `start`, and its exact order. `reach` is a guess."""
        return None

    def closed_form(self, zero: arb, start: arb, end: arb) -> ClosedFormTime | None:
        """A time between `start` and `end` that is proved to be a zero. `zero` is a guess."""
        return None

    # Guesses, on which nothing rests.

    def time_scale(self, t: arb) -> arb:
        """About how long g takes to change by its own size, near `t`."""
        return arb(1)

    def guess_zero(self, low: arb, high: arb, before: int) -> arb | None:
        """Near the only zero of a bracket, on whose left g has the sign `before`."""
        return None
