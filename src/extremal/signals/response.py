"""What the searches for extremes and crossings need to know of a response.

A response is a real function e of the times t >= 0, or of sample times alone. It may be smooth,
have kinks and jumps, or be a sequence: all that matters is that it can be cut into monotone pieces
and bounded over a range.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, Protocol

from flint import arb

from extremal.budget import Budget
from extremal.caching import cached_property
from extremal.numbers.real import ZERO, Exact


class Breakpoint:
    """A point of a response. Its `time` lies between the exact `start` and `end`.

    `turn` is 1 at a local maximum and -1 at a local minimum. It is 0 where the response goes on
    in the same direction with a slope that is not zero, and None at any other point. A point that
    is not resolved stands for a short interval, on which the response may turn any number of times.
    """

    is_resolved = True

    def __init__(
        self, time: Exact | None, value: Exact, span: tuple[arb, arb], turn: int | None = None
    ) -> None:
        self.time = time
        self.value = value
        self.start, self.end = span
        self.turn = turn


class LazyBreakpoint(Breakpoint):
    """One whose value is found only if it is asked for."""

    def __init__(
        self, time: Exact | None, find: Callable[[], Exact], span: tuple[arb, arb], turn: int | None
    ) -> None:
        self.time = time
        self._find = find
        self.start, self.end = span
        self.turn = turn

    @cached_property
    def value(self) -> Exact:  # type: ignore[override]
        return self._find()


# The last point of a response that is monotone from the point before, and tends to 0.
LIMIT = Breakpoint(None, ZERO, (arb.pos_inf(), arb.pos_inf()))


class MonotonePartition(Protocol):
    """Points of a response, in order. It is monotone from each to the next.

    There is always a first point, and its `turn` is None.
    """

    @property
    def points(self) -> list[Breakpoint]: ...

    def extend(self, budget: Budget) -> None:
        """Append at least one point. It is not called once the last point is `LIMIT`."""


class Horizon(NamedTuple):
    """After `time`, a function is below a level; or at most at it, if not `strict`."""

    time: arb
    strict: bool


class Response(Protocol):
    def partition(self, start: arb) -> MonotonePartition:
        """The one that begins at the first time at or after the exact `start`.

        The partition from 0 should be kept, so that all searches share it.
        """

    def bound(self, direction: int, start: arb, end: arb | None, budget: Budget) -> arb:
        """An exact number, perhaps infinite, that direction * e does not exceed on [start, end].

        The ends are exact, and None is infinity. The bound is found at the current precision. It
        should tend to the supremum as the range shrinks, and as it moves to infinity.
        """

    def horizon(self, direction: int, level: Exact, budget: Budget) -> Horizon | None:
        """When direction * e stops exceeding `level` for good, if that is known.

        It is asked only where `bound` has not ended a search, as when `level` is the limit.
        """

    def crossing(
        self, left: Breakpoint, right: Breakpoint, level: Exact, strict: bool
    ) -> Breakpoint:
        """The point from which e has reached `level`; or, if `strict`, has passed it.

        e is monotone from `left` to `right`, and has done so at `right` but not at `left`.
        """

    def time_scale(self, t: arb) -> arb:
        """A guess at the time from one turn to the next, near `t`."""
