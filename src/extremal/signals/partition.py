"""The turning points of an ordinary signal, in order. Between two of them it is monotone."""

from __future__ import annotations

import math
from typing import NamedTuple

from flint import acb, arb

from extremal.numbers.precision import working_precision
from extremal.signals.ordinary import Bounds, OrdinarySignal, Unclear, exceeds
from extremal.signals.taylor import TaylorModel, Verdict

_ZERO = arb(0)
_FOREVER = Bounds(*[_ZERO] * len(Bounds._fields))
_STEPS_BETWEEN_TURNS = 100
_UNROUND = 1.0471  # round steps would end on round zeros


class Knot(NamedTuple):
    """Up to the next knot the slope has the sign `heading`, and `solve` may use `remainder`."""

    time: arb
    value: arb
    heading: int
    remainder: arb


class Outline:
    """`knots` holds the start, then every turning point up to `position`.

    `bounds` hold from `position` on. Once there is provably no further turn, that is infinite.
    """

    def __init__(self, signal: OrdinarySignal, start: float = 0) -> None:
        self._signal = signal
        self.position = arb(start)
        self.bounds = signal.bounds(self.position)
        self._vanishing = 0 if start else signal.flatness
        value, *coefficients = signal.expand(self.position)
        self._coefficients: list[arb] | None = coefficients
        heading = 1 if exceeds(coefficients[self._vanishing], _ZERO) else -1
        self.knots = [Knot(self.position, value, heading, self.bounds.near_remainder)]
        self._step = 3 * _UNROUND / signal.speed
        self._bits = 128 + 64 * (signal.length // 20)
        self._idle_steps = 0
        self._crest: int | None = None  # the last one passed, once the slowest wave rules

    def advance(self) -> Knot | None:
        """Move on, and return the turning point that was passed, if any."""
        start, remainder, heading = (
            self.position,
            self.bounds.near_remainder,
            self.knots[-1].heading,
        )
        if not start.is_finite():
            raise Unclear
        rate, weight = self._signal.lead
        if not isinstance(rate, acb):
            if self.bounds.rest < self.bounds.lead:
                self.position, self.bounds = arb.pos_inf(), _FOREVER
                return None
        elif self._crest is None and self._wave_rules(rate.imag):
            self._phase, self._half_period = (weight * rate).arg() / arb.pi(), arb.pi() / rate.imag
            crest = (start / self._half_period + self._phase).floor().unique_fmpz()
            self._crest = None if crest is None else int(crest)
        if self._crest is None:
            with working_precision(self._bits):
                turns = self._taylor_step()
        else:
            self._crest += 1
            self.position = (self._crest - self._phase) * self._half_period
            turns = heading != (-1 if self._crest % 2 else 1)
        self.bounds = self._signal.bounds(self.position)
        self._idle_steps = 0 if turns else self._idle_steps + 1
        if self._idle_steps > _STEPS_BETWEEN_TURNS:
            raise Unclear
        if not turns:
            return None
        time, value = self._signal.solve(None, start, self.position, heading, remainder)
        self.knots.append(Knot(time, value, -heading, remainder))
        return self.knots[-1]

    def _wave_rules(self, frequency: arb) -> bool:
        """Whether from now on the slope has just one zero between two crests of its slowest wave.

        It has if the rest is too small to undo a crest, and too slow to undo a crossing.
        """
        *_, lead, rest, turning = self.bounds
        turning /= frequency
        return rest * rest + turning * turning < lead * lead

    def _taylor_step(self) -> bool:
        start, vanishing = self.position, self._vanishing
        coefficients = self._coefficients or self._signal.expand(start)[1:]
        self._coefficients, self._vanishing = None, 0
        coefficients[:vanishing] = [_ZERO] * vanishing
        model = TaylorModel(coefficients, vanishing)
        for attempt in range(12):
            end = arb(float(start) + self._step)
            if not model.sign or not end > start:
                break
            verdict = model.count_zeros(end - start, self.bounds.remainder)
            if verdict is Verdict.NO_ZERO or verdict is Verdict.ONE_ZERO:
                if not attempt:
                    # The remainder's share grows as the step to the power of the length.
                    room = min(float(model.room), 1e30) if model.room.is_finite() else 1e30
                    self._step *= max(1, 0.9 * math.pow(room, 1 / len(coefficients)))
                self.position = end
                return verdict is Verdict.ONE_ZERO
            self._step *= _UNROUND / 2
        raise Unclear

    def crossing(self, index: int, level: arb) -> arb:
        """When the signal is at `level`, which it passes between that knot and the next.

        After the last knot, the stretch ends at `position`.
        """
        knot = self.knots[index]
        end = self.knots[index + 1].time if index + 1 < len(self.knots) else self.position
        return self._signal.solve(level, knot.time, end, -knot.heading, knot.remainder)[0]

    def stays_within(self, floor: arb, ceiling: arb) -> bool:
        """Whether the signal is strictly between the two from `position` on.

        They must lie on either side of 0, or at it.
        """
        return not self.position.is_finite() or (
            floor < self.bounds.below and self.bounds.above < ceiling
        )
