"""Ranges of time that a search can pass over, because a bound keeps the response below a level.

See proofs/engine.md, Theorem 8.
"""

from __future__ import annotations

from collections.abc import Callable

from flint import arb

from extremal.budget import Budget
from extremal.guesses.times import bits_to_resolve, is_near, moved
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import Exact, ball
from extremal.signals.response import Response

_ZERO = arb(0)


def is_below(
    response: Response, direction: int, level: Exact, start: arb, end: arb | None, budget: Budget
) -> bool:
    """True only if direction * e < level on all of [start, end]."""
    bits = BASE_BITS
    while True:
        with working_precision(bits if end is None else bits + bits_to_resolve(end, end - start)):
            bound, height = response.bound(direction, start, end, budget), ball(level, bits)
            if bound < height:
                return True
            # Very light damping shows only at a higher precision.
            if bits >= budget.bits or not (start > _ZERO and is_near(bound, height, bits)):
                return False
        bits *= 2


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
