"""Exact values of one signal, for the quantities that the search asks for most often."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from extremal.analysis.frequency.axis import largest
from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.numbers.rational_function import Transform
from extremal.numbers.real import Exact, ball, is_zero, sign
from extremal.optimization.conditions.relaxation import PeakGuess
from extremal.signals import crossings, tail
from extremal.signals.continuous import ContinuousResponse
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.lasting import signal_supremum
from extremal.workload import budget_for

_GUESS_BITS = 64


@dataclass(frozen=True, slots=True)
class Measurement:
    """A quantity at one point. `value` is None for infinity."""

    value: Exact | None
    peak_guesses: tuple[PeakGuess, ...] = ()


def _budget(transform: Transform, effort: float) -> Budget:
    return budget_for(transform.numerator, transform.denominator, 10, effort)


def _largest(values: Sequence[Exact]) -> Exact:
    """Exact if one value is clearly the largest, so that a plain 0 or 1 stays plain."""
    balls = [ball(value, 128) for value in values]
    candidates = [
        x for x, own in zip(values, balls, strict=True) if not any(own < b for b in balls)
    ]
    if all(isinstance(x, fmpq) for x in candidates):
        return max(candidates)  # type: ignore[type-var]
    return largest(candidates)


def _guess(direction: int, time: Exact) -> PeakGuess:
    return PeakGuess(direction, ball(time, _GUESS_BITS).mid())


def highest(
    transform: Transform, sides: Sequence[tuple[int, Exact]], scale: int, effort: float
) -> Measurement:
    """`scale` times the largest of 0 and of offset + direction * f(t), over the sides and t."""
    signal = ExponentialPolynomial.of(transform)
    heights, guesses = [fmpq(0), *(offset for _, offset in sides)], []
    if not signal.is_zero:
        response = ContinuousResponse(signal)
        for direction, offset in sides:
            found = signal_supremum(response, direction, _budget(transform, effort).renewed())
            if found.unsearched is not None or found.is_infinite:
                raise UndecidedError("the supremum was not settled")
            heights.append(found.value + offset)
            guesses += [_guess(direction, m.time) for m in found.maximizers if m.time is not None]
    return Measurement(_largest(heights) * scale, tuple(guesses))


def settling_time(transform: Transform, band: Exact, effort: float) -> Measurement:
    """The last time at which |f| >= band, or 0."""
    signal = ExponentialPolynomial.of(transform)
    budget = _budget(transform, effort).renewed()
    time = crossings.settling_time(ContinuousResponse(signal), band, budget)
    if is_zero(time):
        return Measurement(fmpq(0))
    return Measurement(time, (_guess(sign(signal.at(time)), time),))


def first_zero(transform: Transform, effort: float) -> Measurement:
    """The first t > 0 at which f is zero."""
    signal = ExponentialPolynomial.of(transform)
    at_start = signal.vanishing_order > 0
    zeros = tail.first_zeros(signal, 1 + at_start, _budget(transform, effort).renewed())[at_start:]
    return Measurement(zeros[0].time, (_guess(-1, zeros[0].time),)) if zeros else Measurement(None)
