"""The extremes of an ordinary signal, read off its turning points."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from flint import arb, fmpq

from extremal.numbers.precision import accuracy_for, working_precision
from extremal.numbers.real import ZERO
from extremal.results.enclosure import Enclosure
from extremal.signals.ordinary import Unclear, exceeds
from extremal.signals.partition import Outline

MOST_TURNS = 400  # beyond these, the general engine's search by the envelope pays

Value = Any  # a ball; or a fraction, where it is known exactly; or for a time None, infinity


class Place(NamedTuple):
    value: Value
    time: Value


_LIMIT = Place(ZERO, None)
_Found = TypeVar("_Found")


def attempted(work: Callable[[], _Found], precisions: Sequence[int]) -> _Found | None:
    """What `work` finds at the first precision that leaves no doubt, if one does."""
    for bits in precisions:
        try:
            with working_precision(bits):
                return work()
        except (Unclear, ArithmeticError, ValueError):  # a float that overflows only guessed
            continue
    return None


def enclosed(value: Value, digits: int) -> Enclosure:
    if value is None:
        return Enclosure.infinite(1, digits)
    if isinstance(value, fmpq):
        return Enclosure(value, value, digits)
    if value.rel_accuracy_bits() < accuracy_for(digits):
        raise Unclear
    return Enclosure(value.lower(), value.upper(), digits)


def peak_of(highest: Place, lowest: Place) -> Place:
    """The one that is further from 0, with its distance."""
    if exceeds(arb(highest.value), arb(-lowest.value)):
        return highest
    return Place(-lowest.value, lowest.time)


def extremes(outline: Outline, start: fmpq, level: fmpq) -> tuple[Place, Place, Value]:
    """The supremum, the infimum, and the infimum from when the signal first reaches `level`.

    The outline is new, and `start` is its first value. `level` is negative, or at most `start`.
    """
    highest = Place(start, ZERO) if start >= 0 else _LIMIT
    lowest = Place(start, ZERO) if start <= 0 else _LIMIT
    risen = start >= level
    sag = lowest.value if risen else level
    ceiling, bottom, floor = arb(highest.value), arb(lowest.value), arb(sag)
    while not outline.stays_within(floor, ceiling):
        knot = outline.advance()
        if knot is None:
            continue
        if len(outline.knots) > MOST_TURNS:
            raise Unclear
        if knot.heading < 0:
            risen = risen or exceeds(knot.value, floor)
            if exceeds(knot.value, ceiling):
                highest, ceiling = Place(knot.value, knot.time), knot.value
        else:
            if exceeds(bottom, knot.value):
                lowest, bottom = Place(knot.value, knot.time), knot.value
            if risen and exceeds(floor, knot.value):
                sag = floor = knot.value
    return highest, lowest, sag
