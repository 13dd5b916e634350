"""What root isolation finds: a simple zero, a multiple one in closed form, or an open question."""

from __future__ import annotations

from flint import arb

from extremal.isolation.function import TaylorFunction
from extremal.isolation.refinement import Refinement
from extremal.numbers.closed_form_time import ClosedFormTime
from extremal.numbers.real import Exact, deferred


class Zero:
    """Something found between the exact times `start` and `end`.

    `before` and `after` are the function's signs on either side; `before` is 0 at the start of
    the search.
    """

    time: Exact
    multiplicity: int | None  # None if it could not be decided what is there

    def __init__(self, start: arb, end: arb, before: int, after: int) -> None:
        self.start = start
        self.end = end
        self.before = before
        self.after = after

    @property
    def guard_bits(self) -> int:
        """A guess at the bits that evaluation loses hereabouts."""
        return 0

    @property
    def closed_form(self) -> ClosedFormTime | None:
        return None

    def known_value(self, function: TaylorFunction | None, bits: int) -> arb | None:
        """Another function's value here, if refining the zero gave it at that precision."""
        return None


class ExactZero(Zero):
    """A zero of any multiplicity whose time is known in closed form."""

    def __init__(
        self, time: ClosedFormTime, multiplicity: int, span: tuple[arb, arb], signs: tuple[int, int]
    ) -> None:
        super().__init__(*span, *signs)
        self.time = time.time
        self.multiplicity = multiplicity
        self._closed_form = time

    @property
    def closed_form(self) -> ClosedFormTime:
        return self._closed_form


class UnresolvedInterval(Zero):
    """A short interval on which the function could not be told from zero.

    Its `time` stands for any time of the interval, so its balls never shrink.
    """

    def __init__(self, start: arb, end: arb, before: int, after: int) -> None:
        super().__init__(start, end, before, after)
        self.multiplicity = None
        self.time = deferred(lambda _: start.union(end))


class SimpleZero(Zero):
    """The only zero of `function` in an open bracket, known to be simple."""

    multiplicity = 1

    def __init__(
        self, function: TaylorFunction, span: tuple[arb, arb], before: int, guard_bits: int
    ) -> None:
        super().__init__(*span, before, -before)
        self._refinement = Refinement(function, span, before, guard_bits)
        self.time = self._refinement.as_number()

    @property
    def guard_bits(self) -> int:
        return self._refinement.guard_bits

    @property
    def closed_form(self) -> ClosedFormTime | None:
        return self._refinement.closed_form

    def known_value(self, function: TaylorFunction | None, bits: int) -> arb | None:
        return self._refinement.known_value(function, bits)
