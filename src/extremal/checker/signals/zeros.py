"""Every zero of a signal, by subdividing Bernstein models and, where they fail, Rolle's theorem."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.signals.bernstein import model
from extremal.checker.signals.exponential_polynomial import ExponentialSum, cached_per_signal
from extremal.checker.signals.times import START, BracketedZero, TimePoint
from extremal.checker.workspace import ImpreciseError, InconclusiveError, precisions, spend

_DEPTH = 7  # halvings of one model
_HIGH_DEGREE = 24


@dataclass(frozen=True)
class ZeroWithSigns:
    """A zero, with the signal's signs on either side. They are equal where it only touches."""

    instant: TimePoint
    before: int
    after: int


def at_start(f: ExponentialSum) -> list[ZeroWithSigns]:
    """The zero at t = 0, if there is one, as if f came from the other side."""
    order, after = f.leading_term_at_zero
    return [ZeroWithSigns(START, -after, after)] if order else []


def between(
    f: ExponentialSum, start: Fraction, end: Fraction, backward: bool = False
) -> Iterator[ZeroWithSigns]:
    """All zeros with start < t <= end, in order. f must have a mode."""
    pending = [(start, end)]
    while pending:
        spend(10)
        low, high = pending.pop()
        if (found := _in_one_model(f, low, high)) is None:
            halves = [(low, (low + high) / 2), ((low + high) / 2, high)]
            pending += halves if backward else halves[::-1]
        else:
            yield from found[::-1] if backward else found


@cached_per_signal
def _in_one_model(f: ExponentialSum, start: Fraction, end: Fraction) -> list[ZeroWithSigns] | None:
    whole = model(f, start, end)
    if whole is None:
        return None
    found = []
    for low, high, after in whole.brackets(start, end, _DEPTH):
        if after:
            found.append(ZeroWithSigns(BracketedZero(f, low, high, after), -after, after))
        elif start and (end - start) * 2**16 > end and f.modes[0].degree > _HIGH_DEGREE:
            return None  # a shorter model is cheaper than one for each derivative
        else:
            found += _by_rolle(f, low, high)
    return found


def _by_rolle(f: ExponentialSum, start: Fraction, end: Fraction) -> Iterator[ZeroWithSigns]:
    """Between neighbouring zeros of f', f is monotone: its signs at them tell everything."""
    turns = list(between(f.slope, start, end))
    ends = [TimePoint(Lazy.of(t)) if t else START for t in (start, end)]
    points = [ends[0], *(turn.instant for turn in turns), ends[1]]
    signs = [point.value_of(f).sign() for point in points]
    if not signs[-1] or (start and not signs[0]):
        raise InconclusiveError("a zero lies exactly on a node of the checker's grid")
    for k, (before, after) in enumerate(pairwise(signs)):
        if before * after < 0:
            low = _time_beside(points[k], f, 1) if k else start
            high = _time_beside(points[k + 1], f, -1) if k < len(turns) else end
            yield ZeroWithSigns(BracketedZero(f, low, high, after), before, after)
        elif not after:
            yield ZeroWithSigns(turns[k].instant, -turns[k].before, turns[k].after)


def _time_beside(point: TimePoint, f: ExponentialSum, side: int) -> Fraction:
    """A time on that side of the point, such that f has no zero from one to the other."""
    for bits in precisions(f.bits):
        with suppress(ImpreciseError):
            ball = point.time.ball(bits)
            if f.at(ball).sign():
                return (ball.re + side * ball.rad) * Fraction(2) ** ball.exp
    raise AssertionError
