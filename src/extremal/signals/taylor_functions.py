"""An exponential polynomial as root isolation sees it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from flint import arb, ctx

from extremal.caching import cached_property
from extremal.errors import UndecidedError
from extremal.guesses.closed_forms import TEST_BITS, proposed_zeros
from extremal.guesses.steps import exponential_time_scale, long_step
from extremal.isolation.function import TaylorFunction
from extremal.isolation.isolator import RootIsolator
from extremal.isolation.zeros import SimpleZero, Zero
from extremal.numbers.closed_form_time import ClosedFormTime
from extremal.numbers.functions import guess_rational
from extremal.numbers.precision import BASE_BITS
from extremal.numbers.real import Exact, ball, ball_sign, compare, sign
from extremal.signals.dominant_mode import DominantMode
from extremal.signals.expansion import Expansion
from extremal.signals.exponential_polynomial import ExponentialPolynomial

_INFINITY = arb.pos_inf()


def isolate_zeros(signal: ExponentialPolynomial) -> RootIsolator:
    """A scan for the zeros of a signal that is not identically zero, from t = 0."""
    return RootIsolator(Flattened(signal))


def side_of(zero: Zero, signal: ExponentialPolynomial, t: Exact, ceiling: int) -> int:
    """The sign of the time of one of the signal's zeros, minus `t`."""
    place = ball(t, BASE_BITS + zero.guard_bits)
    if isinstance(zero, SimpleZero) and zero.start < place < zero.end:
        return sign(signal.at(t), ceiling) * zero.before  # the bracket holds no other zero
    return (place < zero.start) - (place > zero.end) or compare(zero.time, t, ceiling)


class Flattened(TaylorFunction):
    """f(t) e^(-shift t), which has the zeros and the signs of f."""

    def __init__(self, signal: ExponentialPolynomial) -> None:
        self.signal = signal
        self.guard_bits = signal.guard_bits
        self.cost = 15 + 1.5 * signal.order
        count, most = len(signal.modes), max([pole.multiplicity for pole in signal.modes])
        self.taylor_length = max(12 + min(count, 28), most + 4)
        self.newton_length = min(4 + signal.order // 3, 20)
        self._past_the_zero = _INFINITY
        self._dominant_modes: dict[Expansion, DominantMode | None] = {}

    def taylor(self, t: arb, length: int) -> list[arb]:
        return self.signal.expansion(ctx.prec).flattened.taylor(t, length)

    def remainder(self, start: arb, end: arb, length: int) -> arb:
        return self.signal.expansion(ctx.prec).flattened.remainder(start, end, length)

    def germ(self, t: arb) -> tuple[int, int]:
        if t.is_zero():
            return self.signal.vanishing_order, self.signal.sign_at_start
        return 0, ball_sign(self.signal.expansion(ctx.prec).flattened.value(t))

    def simple_stretch(self, start: arb) -> tuple[arb, int] | None:
        expansion = self.signal.expansion(ctx.prec)
        if self._has_one_zero_at_most and (stretch := self._by_signs_alone(expansion, start)):
            return stretch
        if expansion not in self._dominant_modes:
            index = expansion.dominant
            mode = None if index is None else DominantMode(expansion.flattened, index)
            self._dominant_modes[expansion] = mode
        mode = self._dominant_modes[expansion]
        return None if mode is None else mode.simple_stretch(start)

    @cached_property
    def _has_one_zero_at_most(self) -> bool:
        """After t = 0. With real roots alone, f has fewer zeros than its order (Theorem 5)."""
        signal = self.signal
        is_real = all(pole.root.is_real for pole in signal.poles)
        return is_real and signal.vanishing_order >= signal.order - 2

    def _by_signs_alone(self, expansion: Expansion, start: arb) -> tuple[arb, int] | None:
        """The one zero is simple, so it lies before a time if f has changed its sign by then."""
        first, index = self.signal.sign_at_start, expansion.dominant
        if start >= self._past_the_zero:
            return _INFINITY, -first
        if index is not None and expansion.terms[index].weights[-1] * first > 0:
            return _INFINITY, first  # the slowest mode ends with the sign that f begins with
        end = long_step(start, self.time_scale(start))
        if (side := ball_sign(expansion.value(end))) == -first:
            self._past_the_zero = end
        return (end, side) if side and end > start and index is not None else None

    def keeps_sign(self, sign: int, start: arb, end: arb) -> bool:
        return self.signal.expansion(ctx.prec).flattened.local_bound(-sign, start, end) < 0

    def multiple_zero(self, start: arb, reach: arb) -> tuple[ClosedFormTime, int] | None:
        best: tuple[ClosedFormTime, int] | None = None
        for time in self._proposals(start, start.union(start + reach)):
            place = ball(time.time, ctx.prec)
            sooner = best is None or place < ball(best[0].time, ctx.prec)
            if start < place < 2 * start and sooner and (order := self._order_at(time)) > 1:
                best = time, order
        return best

    def closed_form(self, zero: arb, start: arb, end: arb) -> ClosedFormTime | None:
        bits = BASE_BITS + min(max(0, zero.rel_accuracy_bits()), zero.bits() + BASE_BITS)
        for time in self._proposals(zero, zero) if zero.is_finite() else ():
            place = ball(time.time, bits)
            if start < place < end and place.overlaps(zero) and self._order_at(time):
                return time
        return None

    @cached_property
    def _proposed(self) -> list[ClosedFormTime]:
        try:
            return proposed_zeros(self.signal.exact_terms)
        except UndecidedError:
            return []

    def _proposals(self, t: arb, window: arb) -> Iterator[ClosedFormTime]:
        for time in self._proposed:
            yield from time.near(t)
        if (fraction := guess_rational(window)) is not None:
            yield ClosedFormTime(fraction)

    def _order_at(self, time: ClosedFormTime) -> int:
        """The proved multiplicity of the zero there; 0 if it is none, or if it can't be told."""
        signal = self.signal
        with suppress(UndecidedError):
            for order in range(self.signal.order):
                if sign(time.value_of(signal.exact_terms), TEST_BITS):
                    return order
                signal = signal.derivative
        return 0

    def time_scale(self, t: arb) -> arb:
        expansion = self.signal.expansion(ctx.prec)
        rates = [term.rate for term in expansion.flattened.terms]
        return exponential_time_scale(rates, abs(expansion.shift), t)

    def guess_zero(self, low: arb, high: arb, before: int) -> arb | None:
        floats = self.signal.expansion(BASE_BITS).flattened.floats
        return floats.crossing(0.0, float(low), float(high), before)


class MinusLevel(TaylorFunction):
    """f(t) - level, for the refinement of a crossing. It shares the tables of f."""

    def __init__(self, signal: ExponentialPolynomial, level: Exact) -> None:
        self._signal, self._level = signal, level
        self.cost = 15 + 1.5 * signal.order
        self.newton_length = min(4 + signal.order // 3, 20)

    def taylor(self, t: arb, length: int) -> list[arb]:
        coefficients = self._signal.expansion(ctx.prec).taylor(t, length)
        coefficients[0] -= ball(self._level, ctx.prec)
        return coefficients

    def remainder(self, start: arb, end: arb, length: int) -> arb:
        assert length > 0
        return self._signal.expansion(ctx.prec).remainder(start, end, length)

    def closed_form(self, zero: arb, start: arb, end: arb) -> ClosedFormTime | None:
        return Flattened(self._signal.minus(self._level)).closed_form(zero, start, end)

    def guess_zero(self, low: arb, high: arb, before: int) -> arb | None:
        floats, level = self._signal.expansion(BASE_BITS).floats, ball(self._level, BASE_BITS)
        return floats.crossing(float(level), float(low), float(high), before)
