"""Searches over all samples of a sequence, by branch and bound over ranges of indices."""

import heapq
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

from extremal.checker.arithmetic.ball import Ball
from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.sampled.sequence import Sequence
from extremal.checker.signals import oscillations, tail
from extremal.checker.signals.exponential_polynomial import ExponentialSum
from extremal.checker.signals.suprema import LeastUpperBound, higher, upper_bound
from extremal.checker.signals.times import TimePoint
from extremal.checker.workspace import ROUGH_BITS, InconclusiveError, spend

_FEW = 3  # samples that are cheaper to look at than to bound
_PATIENCE = 1_000


class SampleTime(TimePoint):
    def __init__(self, index: int, dt: Number) -> None:
        super().__init__(Lazy.of(dt * index))
        self.index = index


def blocks(start: int) -> Iterator[tuple[int, int]]:
    """Ranges of doubling length, with both ends."""
    width = 4
    while True:
        spend(width.bit_length())
        yield start, start + width - 1
        start, width = start + width, 2 * width


def _bound(f: ExponentialSum, direction: int, low: int, high: int) -> Ball:
    bits = ROUGH_BITS + high.bit_length() // 16 * 64
    return upper_bound(f.nonconstant_part, direction, Fraction(low), Fraction(high), bits)


def _is_below(bound: Ball, height: Lazy) -> bool:
    return (bound - height.ball(max(bound.bits, ROUGH_BITS))).sign() < 0


def _candidates(
    f: ExponentialSum, direction: int, height: Lazy, low: int, high: int, step: int = 1
) -> Iterator[int]:
    """Each m in the range, upward or downward, where direction * (f - constant) may reach it."""
    if high - low < _FEW:
        yield from range(low, high + 1)[::step]
    elif not _is_below(_bound(f, direction, low, high), height):
        middle = (low + high) // 2
        for half in [(low, middle), (middle + 1, high)][::step]:
            yield from _candidates(f, direction, height, *half, step)


def _stays_below(f: ExponentialSum, direction: int, height: Lazy, start: int) -> bool:
    """Whether direction * (f - constant) < height for all t >= start is proved."""
    rest, side = f.nonconstant_part, height.sign()
    if not rest.modes:
        return side > 0
    if side >= 0 and tail.sign_after(rest, Fraction(start)) == -direction:
        return True
    if _stability(rest) == "unstable":
        level = Fraction(-1) + (-(-height.ball(ROUGH_BITS)).upper()).fraction()
        return tail.sign_after(rest.minus(level * direction), Fraction(start)) == -direction
    undamped, decaying = _split(rest)
    amplitude = oscillations.amplitude(undamped).ball(ROUGH_BITS)
    return _is_below(amplitude + tail.envelope(decaying, Fraction(start), direction), height)


def _stability(f: ExponentialSum) -> str:
    return tail.stability([(mode.root, mode.degree + 1) for mode in f.modes])


def _split(f: ExponentialSum) -> tuple[ExponentialSum, ExponentialSum]:
    undamped = [mode for mode in f.modes if not mode.root.real.sign()]
    decaying = [mode for mode in f.modes if mode not in undamped]
    return ExponentialSum(undamped), ExponentialSum(decaying)


def first_reach(
    x: Sequence,
    level: Number,
    direction: int,
    strict: bool = False,
    since: int = 0,
    last: int | None = None,
) -> int | None:
    """The least k from `since` to `last` with direction * (x(k) - level) >= 0, or > 0."""

    def reaches(k: int) -> bool:
        is_within = k >= since and (last is None or k <= last)
        return is_within and x.sample(k).compare(level) * direction >= strict

    found = next(filter(reaches, range(since, x.head)), None)
    if found is not None:
        return found
    waiting, first = dict(enumerate(x.classes)), max(0, (since - x.head) // x.stride)
    for low, high in blocks(first):
        if last is not None and (high := min(high, (last - x.head) // x.stride)) < low:
            return None
        hits: list[int] = []
        for r, f in list(waiting.items()):
            height = Lazy.of((level - f.constant) * direction)
            # A class without modes is constant, so its first block speaks for it.
            if low > first and (
                not f.nonconstant_part.modes or _stays_below(f, direction, height, low)
            ):
                del waiting[r]
                continue
            indices = (x.index(r, m) for m in _candidates(f, direction, height, low, high))
            hits += islice(filter(reaches, indices), 1)
        if hits or not waiting:
            return min(hits, default=None)
    raise AssertionError


def next_change(x: Sequence, r: int, side: int, low: int, high: int) -> int | None:
    """The first m in the range where class r, less its constant, is neither 0 nor of that sign."""
    f = x.classes[r]
    places = _candidates(f, -side, Lazy(), low, high) if side else range(low, high + 1)
    return next(
        (m for m in places if x.sample(x.index(r, m)).compare(f.constant) not in (0, side)), None
    )


def last_reach(x: Sequence, level: Number, direction: int) -> int:
    """The greatest k with direction * (x(k) - level) >= 0, or -1. x must end below the level."""

    def reaches(k: int) -> bool:
        return x.sample(k).compare(level) * direction >= 0

    found = []
    for r, f in enumerate(x.classes):
        height = Lazy.of((level - f.constant) * direction)
        end = next(low for low, _ in blocks(1) if _stays_below(f, direction, height, low))
        indices = (x.index(r, m) for m in _candidates(f, direction, height, 0, end - 1, -1))
        found.append(next(filter(reaches, indices), -1))
    return max(found) if max(found) >= 0 else next(filter(reaches, range(x.head)[::-1]), -1)


def supremum(x: Sequence, direction: int, dt: Number, since: int = 0) -> LeastUpperBound:
    """Of direction * x(k) over k >= since, with the first time k * dt that attains it."""

    def at(k: int) -> LeastUpperBound:
        return LeastUpperBound(x.sample(k) * direction, SampleTime(k, dt))

    best, unseen = at(since), max(since, x.head) + x.stride
    for k in range(since + 1, unseen):
        best = higher(best, at(k))
    for f in x.classes:
        rest = f.nonconstant_part
        if _stability(rest) == "stable":
            best = higher(best, LeastUpperBound(Lazy.of(f.constant * direction), None))
        elif _is_unbounded(rest, direction):
            return LeastUpperBound(None, None)
    waiting = {r: f for r, f in enumerate(x.classes) if f.nonconstant_part.modes}
    for low, high in blocks(max(0, (since - x.head) // x.stride)):
        for r, f in list(waiting.items()):
            assert best.height
            if low and _stays_below(f, direction, best.height - f.constant * direction, low):
                del waiting[r]
                continue
            if high > _PATIENCE and _stability(f.nonconstant_part) == "marginal":
                raise InconclusiveError("the samples of an undamped oscillation don't repeat")
            pending: list[tuple[Fraction, int, int, Ball | None]] = [(Fraction(0), low, high, None)]
            while pending:  # the most promising range first, or a slow rise would be walked up
                _, first, last, bound = heapq.heappop(pending)
                assert best.height
                if bound and _is_below(bound, best.height - f.constant * direction):
                    continue
                if last - first < _FEW:
                    for k in (x.index(r, m) for m in range(first, last + 1)):
                        best = higher(best, at(k)) if k >= unseen else best
                    continue
                for half in (first, (first + last) // 2), ((first + last) // 2 + 1, last):
                    bound = _bound(f, direction, *half)
                    heapq.heappush(pending, (_rank(bound), *half, bound))
        if not waiting:
            return best
    raise AssertionError


def _rank(bound: Ball) -> Fraction:
    return -bound.fraction() if bound.size() > -10_000 else Fraction(0)


def _is_unbounded(f: ExponentialSum, direction: int) -> bool:
    """Whether direction * f has no upper bound over the whole numbers."""
    if _stability(f) != "unstable":
        return False
    if found := tail.strictly_dominant_term(f):
        return found.sign == direction
    # Distinct powers of numbers that are not positive have mean 0 and a positive mean square.
    lead = f.modes[0]
    for mode in f.modes[1:]:
        side = mode.root.real.compare(lead.root.real) or mode.degree - lead.degree
        if side > 0 or (side == 0 and mode.root.is_real):
            lead = mode
    if lead.root.is_real:
        raise InconclusiveError("a growing oscillation is as large as the growing real term")
    return True
