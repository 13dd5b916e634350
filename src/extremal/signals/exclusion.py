"""Ranges of time that a search can pass over, because a bound keeps the response below a level."""

from __future__ import annotations

from collections.abc import Callable

from flint import arb

from extremal.guesses.times import bits_to_resolve, moved
from extremal.numbers.budget import Budget
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import Exact, ball
from extremal.signals.response import Response

_ZERO = arb(0)


class Exclusion:
    """Tests of a response's bounds, at a precision that rises where rounding hides the answer."""

    def __init__(self, response: Response, budget: Budget) -> None:
        self._response, self._budget = response, budget
        self._bits = BASE_BITS

    def is_below(self, direction: int, level: Exact, start: arb, end: arb | None) -> bool:
        """True only if direction * e < level on all of [start, end]."""
        bits = self._bits if end is None else self._bits + bits_to_resolve(end, end - start)
        with working_precision(bits):
            bound = self._response.bound(direction, start, end, self._budget)
            excess = bound - ball(level, self._bits)
        if excess < _ZERO:
            return True
        # Very light damping shows only at a higher precision.
        is_near = start > _ZERO and excess < abs(bound) * arb((1, 32 - self._bits))
        if not is_near or self._bits >= self._budget.bits:
            return False
        self._bits *= 2
        return self.is_below(direction, level, start, end)


def skip(is_excluded: Callable[[arb, arb], bool], time: arb, width: arb, forward: bool) -> arb:
    """An exact time as far from `time` as `is_excluded` holds of all between, to about `width`."""
    stride = width = width.mid()
    while stride >= width and (forward or time > 0):
        other = moved(time, stride if forward else -stride)
        if is_excluded(*((time, other) if forward else (other, time))):
            time, stride = other, stride * 2
        else:
            stride = stride / 4
    return time
