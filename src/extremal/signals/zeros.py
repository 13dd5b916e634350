"""One isolated zero of a signal, refined on demand."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from flint import arb, arb_poly

from extremal.errors import UndecidedError
from extremal.numbers.precision import BASE_BITS, round_to_limbs, working_precision
from extremal.numbers.real import Exact, ball, deferred, is_zero, sign
from extremal.signals.exponential_polynomial import ExponentialPolynomial

if TYPE_CHECKING:
    from extremal.signals.closed_form import ClosedFormTime

_MAX_NEWTON_STEPS = 400
_CLOSE = arb(2.0**-20)


class Zero:
    """Something found between the exact times `start` and `end`.

    `before` and `after` are the signal's signs on either side; `before` is 0 at t = 0.
    """

    time: Exact
    multiplicity: int | None  # None if it could not be decided what is there

    def __init__(self, start: arb, end: arb, before: int, after: int) -> None:
        self.start = start
        self.end = end
        self.before = before
        self.after = after
        self._values: dict[ExponentialPolynomial, Exact] = {}

    @property
    def moment(self) -> ClosedFormTime | None:
        """The time in a closed form, if it has one."""
        return None

    def value_of(self, signal: ExponentialPolynomial) -> Exact:
        """Another signal's value at this time."""
        if signal not in self._values:
            self._values[signal] = self._value_of(signal)
        return self._values[signal]

    def _value_of(self, signal: ExponentialPolynomial) -> Exact:
        def closed_form() -> Exact | None:
            return None if self.moment is None else self.moment.value_of(signal)

        return deferred(lambda bits: self._value_ball(signal, bits), closed_form)

    def _value_ball(self, signal: ExponentialPolynomial, bits: int) -> arb:
        return signal.value_ball(self.time, bits)

    def compare(self, t: Exact, ceiling: int) -> int:
        """The sign of this time minus `t`."""
        return sign(self.time - t, ceiling)


class ExactZero(Zero):
    """A zero of any multiplicity whose time is known in closed form."""

    def __init__(
        self,
        time: Exact,
        moment: ClosedFormTime | None,
        multiplicity: int,
        span: tuple[arb, arb],
        after: int,
    ) -> None:
        before = 0 if moment is None else after * (-1) ** multiplicity
        super().__init__(*span, before, after)
        self.time = time
        self.multiplicity = multiplicity
        self._moment = moment

    @property
    def moment(self) -> ClosedFormTime | None:
        return self._moment

    def _value_of(self, signal: ExponentialPolynomial) -> Exact:
        return signal.initial_value if self._moment is None else super()._value_of(signal)


class UnresolvedInterval(Zero):
    """A short stretch on which the signal could not be told from zero.

    Its `time` stands for any time of the stretch, so its balls never shrink.
    """

    def __init__(self, start: arb, end: arb, before: int, after: int) -> None:
        super().__init__(start, end, before, after)
        self.multiplicity = None
        self.time = deferred(lambda _: start.union(end))


class SimpleZero(Zero):
    """The only zero of `signal` between `start` and `end`, known to be simple."""

    def __init__(
        self,
        signal: ExponentialPolynomial,
        span: tuple[arb, arb],
        before: int,
        taylor: list[arb],
        bits: int,
    ) -> None:
        super().__init__(*span, before, -before)
        self.multiplicity = 1
        self._signal = signal
        self._taylor = taylor  # at `start`; only for the first guess
        self._spare_bits = max(0, bits - BASE_BITS)  # lost to cancellation hereabouts
        self._ball: arb | None = None
        self.time = deferred(self._refined, self._closed_time)

    @cached_property
    def moment(self) -> ClosedFormTime | None:
        from extremal.signals.closed_form import moment_of_zero

        return moment_of_zero(self._signal, self._refined(BASE_BITS), self.start, self.end)

    def _closed_time(self) -> Exact | None:
        return None if self.moment is None else self.moment.time

    def _value_ball(self, signal: ExponentialPolynomial, bits: int) -> arb:
        return signal.value_ball(self.time, bits + self._spare_bits)

    def compare(self, t: Exact, ceiling: int) -> int:
        with working_precision(BASE_BITS + self._spare_bits):
            place = ball(t, BASE_BITS + self._spare_bits)
            if place < self.start or place > self.end:
                return 1 if place < self.start else -1
            if not self.start < place < self.end or is_zero(t):
                return super().compare(t, ceiling)
        return sign(self._signal.at(t), ceiling) * self.before

    def _refined(self, bits: int) -> arb:
        """Interval Newton steps, each at about twice the precision of the one before."""
        wanted = bits - 12
        time = self._ball = self._first_ball() if self._ball is None else self._ball
        while (reached := time.rel_accuracy_bits()) < wanted:
            goal = bits
            while goal > max(2 * reached, BASE_BITS):
                goal = goal // 2 + 16
            goal = max(goal, min(bits, reached + 32))
            precision = round_to_limbs(goal) + self._spare_bits
            flat = self._signal.expansion(round_to_limbs(bits) + self._spare_bits).flattened
            middle = time.mid()
            with working_precision(min(precision, precision - reached + 64)):
                slope = flat.value_and_slope(time)[1]
            with working_precision(precision):
                better = middle - flat.value(middle) / slope
            if better.is_finite() and better.rel_accuracy_bits() > reached:
                time = self._ball = better
            else:
                self._raise_precision()
        return time

    def _raise_precision(self) -> None:
        self._spare_bits = 2 * self._spare_bits + 64
        if self._spare_bits > 1 << 22:
            raise UndecidedError("a zero could not be refined")

    def _guess(self) -> arb:
        """A root of the Taylor polynomial, by Newton's method."""
        # A multiple zero at the start would slow the method to a crawl.
        first = next(k for k, c in enumerate(self._taylor) if not c.is_zero())
        polynomial = arb_poly(self._taylor[first:])
        slope = polynomial.derivative()
        width = self.end - self.start
        early = -polynomial[0] / polynomial[1]
        u = (early if 0 < early < width / 16 else width / 2).mid()
        for _ in range(6):
            step = polynomial(u) / slope(u)
            if not 0 < (moved := (u - step).mid()) < width:
                break
            u = moved
            if abs(step) < u * 2.0**-10:
                break
        return (self.start + u).mid()

    def _first_ball(self) -> arb:
        """Newton's method kept inside the bracket, until an interval step proves a ball."""
        low, high, x = self.start, self.end, None
        while True:
            bits = BASE_BITS + self._spare_bits
            flat = self._signal.expansion(bits).flattened
            with working_precision(bits):
                x = self._guess() if x is None else x
                last_step = high - low
                for _ in range(_MAX_NEWTON_STEPS):
                    if not low < x < high:
                        x = ((low + high) / 2).mid()
                    value, slope = flat.value_and_slope(x)
                    step = value / slope
                    size = step.abs_upper()
                    if size < _CLOSE * x:
                        around = x + arb(0, 2 * size)
                        image = x - value / flat.value_and_slope(around)[1]
                        # Then `around` holds a zero, and the bracket holds only one.
                        inside = self.start < around < self.end and around.contains(image)
                        if inside and image.is_finite():
                            return image
                    if value.contains(0):
                        break
                    if (value > 0) == (self.before > 0):
                        low = x
                    else:
                        high = x
                    if size * 1.5 < last_step:
                        x, last_step = (x - step).mid(), size
                    else:
                        x, last_step = ((low + high) / 2).mid(), high - low
            self._raise_precision()
