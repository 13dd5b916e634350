"""The common case, kept cheap: a decaying signal with simple poles, one of them the slowest.

Nothing here raises the precision or decides a tie. Where a ball leaves any doubt, `Unclear` is
raised and the general engine takes the problem from the start.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any, NamedTuple

from flint import acb, arb, arb_mat, arb_poly

from extremal.numbers.precision import accuracy_for, round_to_limbs, working_precision

MOST_DIGITS = 2000  # beyond this the general engine's doubling precision pays
MOST_ORDER = 64

_ZERO = arb(0)
_UNIT_BALL = arb(0, 1)
_CLOSE = 2.0**-12
_FIRST_BITS = 640

Mode = tuple[Any, Any]  # rate and weight of Re(weight e^(rate t)): two arb, or two acb for a pair


class Unclear(Exception):
    """The problem is not an ordinary one."""


def exceeds(a: arb, b: arb) -> bool:
    """Whether a > b. False means that a < b."""
    if a > b:
        return True
    if a < b:
        return False
    raise Unclear


def precisions(digits: int, order: int) -> list[int]:
    """Guesses, to be tried in turn. The modes cancel more as their number grows."""
    lean, full = (round_to_limbs(accuracy_for(digits) + spare + 3 * order) for spare in (0, 32))
    return [lean, full] if lean < full else [full]


class Bounds(NamedTuple):
    """What the modes' sizes at some time say of all later times.

    `above` and `below` bound the signal, unless they are on the other side of 0: then it stays on
    that side. `remainder` and `near_remainder` bound the slope's first Taylor coefficient that
    `expand` and `solve` leave out. The last three measure the slope: its slowest mode, the rest,
    and how fast the rest turns.
    """

    above: arb
    below: arb
    remainder: arb
    near_remainder: arb
    lead: arb
    rest: arb
    rest_turning: arb


def _matrix(rows: list[list[arb]], width: int) -> arb_mat:
    return arb_mat(len(rows), width, [entry for row in rows for entry in row[:width]])


class OrdinarySignal:
    """Its slope has a zero of order `flatness` at t = 0. Make and use it at one precision."""

    def __init__(self, modes: Sequence[Mode], flatness: int, digits: int) -> None:
        modes = [(+rate, +weight) for rate, weight in modes]  # rounded to this precision
        modes.sort(key=lambda mode: -float(mode[0].real))  # a guess, checked next
        self._decays = [rate.real for rate, _ in modes]
        slowest = self._decays[0]
        if not slowest < _ZERO or not all(decay < slowest for decay in self._decays[1:]):
            raise Unclear
        self.lead, self.flatness = modes[0], flatness
        self.accuracy = accuracy_for(digits) + 2
        self._rates = [rate for rate, _ in modes]
        # A few terms refine a time that floats have guessed, and a lone mode needs no others.
        near = min(4 + len(modes) // 2 + digits // 20, 12 + len(modes))
        self.length = near if len(modes) == 1 else max(12 + len(modes), flatness + 10)
        rows: list[list[arb]] = []
        sizes: list[arb] = []
        for index, (rate, weight) in enumerate(modes):
            row = [weight, coefficient := weight * rate]
            row += [coefficient := coefficient * rate / k for k in range(1, self.length + 1)]
            left_out = abs(row[-1]), abs(row[near + 1])
            del row[-1]
            if isinstance(rate, acb):
                rows += ([entry.real for entry in row], [-entry.imag for entry in row])
                top = abs(weight)
                sizes += (top, -top)
            else:
                rows.append(row)
                # A mode that fades sooner than the slowest can't be counted on to hold it back.
                sizes += (weight.max(_ZERO), weight.min(_ZERO)) if index else (weight, weight)
            slope = abs(row[1])
            shares = (_ZERO, slope, slope * abs(rate - slowest)) if index else (slope, _ZERO, _ZERO)
            sizes += (*left_out, *shares)
        self._near = _matrix(rows, near + 1)
        self._far = self._near if near == self.length else _matrix(rows, self.length + 1)
        self._sizes = arb_mat(len(modes), len(Bounds._fields), sizes)
        self.floats = [(complex(rate), complex(weight)) for rate, weight in modes]
        shift = self.floats[0][0].real  # keeps a late slope from underflowing
        self._float_slopes = [(rate - shift, weight * rate) for rate, weight in self.floats]
        self.speed = max([abs(rate) for rate, _ in self.floats])

    def expand(self, t: arb, near: bool = False) -> list[arb]:
        """The value at `t`, then the slope's first Taylor coefficients: `length`, or a few."""
        basis: list[arb] = []
        for rate in self._rates:
            wave = (rate * t).exp()
            basis += (wave.real, wave.imag) if isinstance(wave, acb) else (wave,)
        return (arb_mat(1, len(basis), basis) * (self._near if near else self._far)).entries()

    def bounds(self, t: arb) -> Bounds:
        with working_precision(64):
            fading = [(decay * t).exp() for decay in self._decays]
            return Bounds._make((arb_mat(1, len(fading), fading) * self._sizes).entries())

    def guess_quiet_time(self, size: float) -> float:
        """About when the envelope falls to `size`: Newton's method on its logarithm."""
        t = 0.0
        for _ in range(8):
            total = slope = 0.0
            for rate, weight in self.floats:
                part = abs(weight) * math.exp(rate.real * t)
                total, slope = total + part, slope + part * rate.real
            step = math.log(total / size) * total / slope
            t -= step
            if abs(step) * self.speed < 0.1:
                break
        return t

    def solve(
        self, level: arb | None, low: arb, high: arb, before: int, remainder: arb
    ) -> tuple[arb, arb]:
        """The time and value at which the signal is at `level`, or without one, turns.

        There must be just one such time between `low` and `high`, and `remainder` must be a
        `near_remainder` from `low` on. `before` is the sign, up to that time, of signal - level or
        of the slope.
        """
        x = arb(self._guess(level, float(low), float(high), before))
        reached = 0
        for attempt in range(60):
            # Where one expansion can't reach the digits, the first need not try.
            is_rough = not attempt and self.accuracy > _FIRST_BITS
            with working_precision(_FIRST_BITS) if is_rough else nullcontext():
                value, *coefficients = self.expand(x, near=True)
            # With the remainder as its last coefficient, this encloses the slope near x. Its
            # integral and derivative enclose the signal's change and the slope's derivative.
            slope = arb_poly([*coefficients, remainder * _UNIT_BALL])
            if level is None:
                f, df = slope, slope.derivative()
            else:
                f, df = slope.integral() + (value - level), slope
            step = f[0] / df[0]
            around = step.abs_upper() * 2 * _UNIT_BALL
            if low < x + around < high and abs(float(step)) * self.speed < _CLOSE:
                offset = -f[0] / df(around)
                if offset.is_finite() and around.contains(offset):
                    time, offset = self._tightened(x, offset, f, df)
                    before_this, reached = reached, time.rel_accuracy_bits()
                    if reached >= self.accuracy:
                        return time, value + slope.integral()(offset) if level is None else level
                    if reached <= before_this:
                        break
                    step = -offset
            moved = (x - step).mid()
            if not low < moved < high:
                moved = ((x + (high if exceeds(f[0] * before, _ZERO) else low)) / 2).mid()
            if moved == x or not moved.is_finite():
                break
            x = moved
        raise Unclear

    def _tightened(self, x: arb, offset: arb, f: arb_poly, df: arb_poly) -> tuple[arb, arb]:
        """Interval Newton steps on the offset from x, for as long as they gain."""
        reached = 0
        while True:
            time = x + offset
            accuracy = time.rel_accuracy_bits()
            if accuracy >= self.accuracy + 12 or accuracy < reached + 8:
                return time, offset
            middle, reached = offset.mid(), accuracy
            better = middle - f(middle) / df(offset)
            if not offset.contains(better):
                return time, offset
            offset = better

    def _guess(self, level: arb | None, low: float, high: float, before: int) -> float:
        """Newton's method in floats, kept inside the bracket."""
        modes, target = (self._float_slopes, 0.0) if level is None else (self.floats, float(level))
        if high == math.inf:
            high = max(low, self.guess_quiet_time(abs(target))) * 1.1
        x = (low + high) / 2
        for _ in range(50):
            value = slope = 0j
            for rate, weight in modes:
                part = weight * cmath.exp(rate * x)
                value += part
                slope += part * rate
            miss = value.real - target
            step = miss / (slope.real or 1e-300)
            if abs(step) < 1e-8 * (high - low) or abs(step) < 1e-14 * x:
                return x - step
            if miss * before > 0:
                low = x
            else:
                high = x
            x = x - step if low < x - step < high else (low + high) / 2
        return x
