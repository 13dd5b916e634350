"""Step lengths and polynomial lengths for root isolation. Any choice is sound."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import log
from typing import Any

from flint import arb

UNROUND = arb(1.0471)  # round steps would end on round zeros, again and again
_MAX_LENGTH = 1024
_STEPS_BEFORE_LEAP = 6
_DWINDLED = arb(2**20)


class StepControl:
    """`step` is the next step to try, and `length` the number of Taylor coefficients."""

    def __init__(self, length: int) -> None:
        self.step: arb | None = None
        self.length = length
        self._is_first_trial = True
        self._quiet_steps = 0  # in a row, without a zero
        self._longest = arb(0)  # the longest step since they last dwindled

    def length_for(self, vanishing_order: int) -> int:
        if vanishing_order + 10 > self.length:
            self.length = vanishing_order + 10
        return self.length

    def trial_ends(
        self, centre: arb, vanishing_order: int, time_scale: Callable[[arb], arb]
    ) -> Iterator[arb]:
        """Exact ends of ever shorter steps. After a change of `length`, a step is tried again."""
        self.length_for(vanishing_order)
        if self.step is None:
            self.step = (3 * UNROUND * time_scale(centre)).mid()
        shrink = 2
        for attempt in range(64):
            self._is_first_trial, length = not attempt, self.length
            yield (centre + self.step).mid()
            if length == self.length:
                self.step = (self.step * UNROUND / shrink).mid()
                shrink = shrink**2 if attempt > 3 and shrink < 2**64 else shrink

    def accept(self, margin: arb) -> None:
        """The remainder's share grows as the step to the power of the length."""
        assert self.step is not None
        if not self._is_first_trial:
            return
        if not margin.is_finite():
            self.step = self.step * 4
        elif (growth := log(min(float(margin), 1e300)) / self.length) > 0.25:
            self.step = (self.step * (2.718 ** min(growth, 3.0) * 0.9)).mid()

    def consider_lengthening(self, remainder: arb, size: arb, leading: arb, order: int) -> None:
        """Take a longer polynomial if terms of that `size` cancel so much that it would pay."""
        assert self.step is not None
        # A remainder that is small beside the start fails only by an unlucky end.
        matters = remainder * self.step ** (self.length - order) > abs(leading) * 2.0**-20
        if matters and remainder * (self.step * 3) ** self.length < size:
            self.length = max(self.length, min(_MAX_LENGTH, self.length * 3 // 2))

    def count(self, found_zero: bool) -> None:
        self._quiet_steps = 0 if found_zero else self._quiet_steps + 1

    def leap_ends(self, start: arb) -> Iterator[arb]:
        """Exact ends of ever longer leaps; none, unless several steps have found no zero."""
        if self._quiet_steps >= _STEPS_BEFORE_LEAP and self.step is not None:
            self._quiet_steps = 1
            for doublings in range(3, 67):
                yield (start + self.step * 2**doublings).mid()

    def leapt(self, width: arb) -> None:
        # A Taylor step comes next: where the bounds are poor, it does better than a leap.
        self.step, self._quiet_steps = (width / 2).mid(), _STEPS_BEFORE_LEAP - 1

    def dwindle(self) -> bool:
        """Whether the steps have shrunk as they do before a multiple zero."""
        if self.step is None:
            return False
        shrunk = self._quiet_steps > 3 and self.step * _DWINDLED < self._longest
        if shrunk or self.step > self._longest:
            self._longest = self.step
        return shrunk

    def escape_ends(self, start: arb, bits: int) -> Iterator[arb]:
        """Exact times ever further beyond a place where `bits` of precision show no sign."""
        if self.step is not None:
            self.step = self.step.max(start * arb(2) ** (32 - bits)).mid()
            while self.step < start:
                yield (start + self.step).mid()
                self.step = self.step * 2


def long_step(start: arb, time_scale: arb) -> arb:
    """An exact time well after `start`, for a step that needs no Taylor polynomial."""
    return ((start + time_scale) * 3 * UNROUND).mid()


def exponential_time_scale(rates: Sequence[Any], size: arb, t: arb) -> arb:
    """The time constant of the fastest of the rates that still matters at `t`.

    Rates that are rounding errors beside `size` don't count.
    """
    fastest = arb(0)
    for rate in rates:
        if rate.real * t > -40:
            fastest = fastest.max(rate.abs_upper())
    if fastest > size * 2.0**-88:
        return (1 / fastest).mid()
    return t.max(1 / size if size > 0 else arb(1)).mid()
