"""Exact values of one signal, for the quantities that the search asks for most often.

These are the optimiser's only calls into `signals`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

from flint import arb, fmpq

from extremal.analysis.findings import budget_for
from extremal.errors import UndecidedError
from extremal.numbers.budget import Budget
from extremal.numbers.rational_function import Transform
from extremal.numbers.real import Exact, ball, deferred, sign
from extremal.optimization.conditions import PeakGuess
from extremal.signals import tail
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.isolator import RootIsolator
from extremal.signals.levels import BackwardSearch
from extremal.signals.supremum import supremum

_GUESS_BITS = 64


@dataclass(frozen=True, slots=True)
class Measurement:
    """A quantity at one point. `value` is None for infinity."""

    value: Exact | None
    peak_guesses: tuple[PeakGuess, ...] = ()


def _budget(signal: ExponentialPolynomial, effort: float) -> Budget:
    return budget_for(signal.numerator, signal.denominator, 10, effort)


def _largest(values: Sequence[Exact]) -> Exact:
    """Exact if one value is clearly the largest, so that a plain 0 or 1 stays plain."""
    balls = [ball(value, 128) for value in values]
    rivals = [x for x, own in zip(values, balls, strict=True) if not any(own < b for b in balls)]
    if all(isinstance(x, fmpq) for x in rivals) or len(rivals) == 1:
        return max(rivals)  # type: ignore[type-var]
    return deferred(lambda bits: reduce(arb.max, [ball(x, bits) for x in rivals]))


def _guess(direction: int, time: Exact) -> PeakGuess:
    return PeakGuess(direction, ball(time, _GUESS_BITS).mid())


def highest(
    transform: Transform, sides: Sequence[tuple[int, Exact]], scale: int, effort: float
) -> Measurement:
    """`scale` times the largest of 0 and of offset + direction * f(t), over the sides and t."""
    signal = ExponentialPolynomial.of(transform)
    heights, guesses = [fmpq(0), *(offset for _, offset in sides)], []
    if not signal.is_zero:
        slopes = RootIsolator(signal.derivative)
        for direction, offset in sides:
            found = supremum(signal, direction, slopes, _budget(signal, effort))
            if found.open_from is not None or found.is_infinite:
                raise UndecidedError("the supremum was not settled")
            heights.append(found.value + offset)
            guesses += [_guess(direction, m.time) for m in found.maximizers if m.time is not None]
    return Measurement(_largest(heights) * scale, tuple(guesses))


def settling_time(transform: Transform, band: Exact, effort: float) -> Measurement:
    """The last time at which |f| >= band, or 0."""
    signal = ExponentialPolynomial.of(transform)
    budget, latest = _budget(signal, effort), arb(0)
    searches = {d: BackwardSearch(signal, d, band) for d in (1, -1) if not signal.is_zero}
    while waiting := [s for s in searches.values() if not s.is_done and s.clear_from > latest]:
        search = max(waiting, key=lambda search: search.clear_from)  # exact numbers
        search.look_further(budget)
        if any(zero.multiplicity is None for zero in search.found):
            raise UndecidedError("the response may touch the band")
        latest = max([latest, *(zero.start for zero in search.found)])
    times = [zero.time for search in searches.values() for zero in search.found]
    guesses = [_guess(d, z.time) for d, search in searches.items() for z in search.found[-1:]]
    return Measurement(_largest([fmpq(0), *times]), tuple(guesses))


def first_zero(transform: Transform, effort: float) -> Measurement:
    """The first t > 0 at which f is zero."""
    signal = ExponentialPolynomial.of(transform)
    scanner, budget = RootIsolator(signal), _budget(signal, effort)
    last = tail.last_zero_bound(signal, budget)
    while True:
        for zero in scanner.zeros:
            if zero.multiplicity is None:
                raise UndecidedError("the slope may touch zero")
            if sign(zero.time) > 0:
                return Measurement(zero.time, (_guess(-1, zero.time),))
        if last is not None and scanner.position > last:
            return Measurement(None)
        scanner.advance(budget)
