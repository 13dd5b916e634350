"""Where searches over time begin and divide. Any choice is sound."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

from flint import arb

from extremal.guesses.steps import UNROUND
from extremal.numbers.precision import BASE_BITS, working_precision

_ZERO = arb(0)
_HALF_TURN = arb(3.14)


def bits_to_resolve(time: arb, width: arb) -> int:
    """The precision, in whole words beyond the base, that a range so short and late needs."""
    if not (time > width * 65536 and width > 0):
        return 0
    return (int(float((time / width).mid().log()) * 1.45) + 48) // 64 * 64


def is_near(bound: arb, level: arb, bits: int) -> bool:
    """Whether rounding at that precision may be all that lifts a bound above a level."""
    return bound - level < abs(bound) * _resolution(bits)


@cache
def _resolution(bits: int) -> arb:
    return arb((1, 32 - bits))


def _falls_to(envelope: Callable[[arb], arb], level: arb, start: arb, resolution: arb) -> arb:
    """About when a falling envelope comes to `level`: the secant method on its logarithm."""
    low, excess_low = start, (envelope(start) / level).log().mid()
    high, excess_high = None, _ZERO
    t = (start + resolution.max(start / 2)).mid()
    for attempt in range(200):
        excess = (envelope(t) / level).log().mid()
        earlier, excess_earlier = (
            (low, excess_low) if excess > 0 or high is None else (high, excess_high)
        )
        if excess > 0:
            low, excess_low = t, excess
        else:
            high, excess_high = t, excess
        better = (t - excess * (t - earlier) / (excess - excess_earlier)).mid()
        if not (better > low and (high is None or better < high)) or attempt % 8 == 7:
            better = (t * 2 ** (1 + attempt**2 // 4) if high is None else (low + high) / 2).mid()
        if abs(better - t) < resolution / 4:
            return better
        t = better
    return t


def moved(time: arb, shift: arb) -> arb:
    """An exact time, not negative, that is about `shift` from `time`."""
    with working_precision(BASE_BITS + bits_to_resolve(time, abs(shift))):
        other = (time + shift * UNROUND).mid()
    return other if other > 0 else _ZERO


def split_time(start: arb, end: arb | None) -> arb | None:
    """An exact time well inside a range, or None if the range is empty."""
    middle = moved(start, start if end is None else (end - start) / 2)
    return middle if start < middle and (end is None or middle < end) else None


def window_before_settling(
    envelope: Callable[[arb], arb],
    band: Callable[[int], arb],
    start: arb,
    time_scale: Callable[[arb], arb],
) -> arb:
    """An exact time about one turn before the envelope enters the band."""
    bits, time = BASE_BITS, start
    while True:
        with working_precision(bits):
            time = _falls_to(envelope, band(bits), start, time_scale(time))
        width = time_scale(time)
        needed = BASE_BITS + bits_to_resolve(time, width * 2.0**48)
        if needed <= bits:
            return moved(time, width * -1.3)
        bits = needed


def turning_time_scale(terms: Sequence[tuple[Any, Sequence[Any]]], t: arb) -> arb:
    """Half a period of the fastest term, as (rate, weights), that shows in the slope at `t`."""
    shown, largest = [], _ZERO
    for rate, weights in terms:
        speed = rate.abs_upper()
        size = weights[-1].abs_upper() * speed * (rate.real * t).exp()
        if len(weights) > 1 and t > _ZERO:
            size *= t ** (len(weights) - 1)
        shown.append((speed, size))
        largest = size if size > largest else largest
    fastest, least = _ZERO, largest / 16
    for speed, size in shown:
        fastest = speed if speed > fastest and not size < least else fastest
    return (_HALF_TURN / fastest).mid() if fastest > _ZERO else arb(1)


def times_of_decay(monomials: Sequence[tuple[arb, int, arb]], level: arb) -> Iterator[arb]:
    """Ever later exact times, from when each size t^power e^(decay t) is small beside `level`."""
    time = _ZERO
    for size, power, decay in monomials:
        excess = (size.abs_upper() * len(monomials) / level).log()
        if decay.is_zero():
            time = time.max((excess / -power).exp()).mid()
        else:
            time = time.max((excess.max(arb(2.0**-20)) + max(power, 0)) / -decay).mid()
    time, factor = (time * (1 + 2.0**-40)).mid(), 1.25
    for attempt in range(200):
        yield time
        time, factor = (time * factor).mid(), min(factor**2 if attempt > 4 else factor, 2.0**64)
