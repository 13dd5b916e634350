"""An exponential polynomial as root isolation sees it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cache

from flint import arb, ctx

from extremal.caching import cached_property
from extremal.errors import UndecidedError
from extremal.guesses.closed_forms import TEST_BITS, proposed_zeros
from extremal.guesses.steps import exponential_time_scale, long_step
from extremal.isolation.function import TaylorFunction
from extremal.isolation.isolator import RootIsolator
from extremal.isolation.zeros import SimpleZero, Zero
from extremal.number_guesses.fractions import guess_rational
from extremal.numbers.closed_form_time import ClosedFormTime
from extremal.numbers.precision import BASE_BITS
from extremal.numbers.real import Exact, ball, ball_sign, compare, sign
from extremal.signals.dominant_mode import DominantRealMode, DominantWave, dominant_mode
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


@cache
def _cost_and_newton_length(order: int) -> tuple[float, int]:
    """The `cost` and the `newton_length` of a signal of that order."""
    return 15 + 1.5 * order, min(5 + order // 5, 20)


class Flattened(TaylorFunction):
    """f(t) e^(-shift t), which has the zeros and the signs of f."""

    _past_the_zero = _INFINITY

    def __init__(self, signal: ExponentialPolynomial, knows_germ: bool = True) -> None:
        """Without `knows_germ`, only a scan from t = 0 asks for the order of a zero there."""
        self.signal = signal
        self.guard_bits = signal.guard_bits
        self.cost, self.newton_length = _cost_and_newton_length(signal.order)
        most, self._counts_real_zeros = signal.polynomial_part.degree + 1, knows_germ
        for pole in signal.poles:
            most = max(most, pole.multiplicity)
            self._counts_real_zeros &= pole.root.is_real
        self.taylor_length = max(12 + min(len(signal.poles), 28), most + 4)
        self._dominant_modes: dict[Expansion, DominantRealMode | DominantWave | None] = {}

    def taylor(self, t: arb, length: int) -> list[arb]:
        return self.signal.flattened(ctx.prec).taylor(t, length)

    def remainder(self, start: arb, end: arb, length: int) -> arb:
        return self.signal.flattened(ctx.prec).remainder(start, end, length)

    def germ(self, t: arb) -> tuple[int, int]:
        if t.is_zero():
            return self.signal.germ
        return 0, ball_sign(self.signal.flattened(ctx.prec).value(t))

    def simple_stretch(self, start: arb) -> tuple[arb, int] | None:
        signal = self.signal
        flat = signal.flattened(ctx.prec)
        # With real roots alone, f has fewer zeros than its order (Theorem 5).
        has_one_at_most = self._counts_real_zeros and signal.germ[0] >= signal.order - 2
        if has_one_at_most and (stretch := self._by_signs_alone(flat, start)):
            return stretch
        if flat not in self._dominant_modes:
            self._dominant_modes[flat] = dominant_mode(flat)
        mode = self._dominant_modes[flat]
        return None if mode is None else mode.simple_stretch(start)

    def _by_signs_alone(self, flat: Expansion, start: arb) -> tuple[arb, int] | None:
        """The one zero is simple, so it lies before a time if f has changed its sign by then."""
        first = self.signal.germ[1]
        if start >= self._past_the_zero:
            return _INFINITY, -first
        if flat.dominant is None:
            return None
        if flat.dominant.weights[-1] * first > 0:
            return _INFINITY, first  # the slowest mode ends with the sign that f begins with
        end = long_step(start, self.time_scale(start))
        if (side := ball_sign(flat.value(end))) == -first:
            self._past_the_zero = end
        return (end, side) if side and end > start else None

    def keeps_sign(self, sign: int, start: arb, end: arb) -> bool:
        return self.signal.flattened(ctx.prec).local_bound(-sign, start, end) < 0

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
        flat = self.signal.flattened(ctx.prec)
        return exponential_time_scale([term.rate for term in flat.terms], abs(flat.shift), t)

    def guess_zero(self, low: arb, high: arb, before: int) -> arb | None:
        floats = self.signal.flattened(BASE_BITS).floats
        return floats.crossing(0.0, float(low), float(high), before)


class MinusLevel(TaylorFunction):
    """f(t) - level, for the refinement of a crossing or a turn. It shares the tables of f."""

    def __init__(self, signal: ExponentialPolynomial, level: Exact) -> None:
        self._signal, self._level, self.guard_bits = signal, level, signal.guard_bits
        self.cost, self.newton_length = _cost_and_newton_length(signal.order)

    def taylor(self, t: arb, length: int) -> list[arb]:
        coefficients = self._signal.expansion(ctx.prec).taylor(t, length)
        if self._level:
            coefficients[0] -= ball(self._level, ctx.prec)
        return coefficients

    def remainder(self, start: arb, end: arb, length: int) -> arb:
        assert length > 0
        expansion = self._signal.expansion(ctx.prec)
        # Both bounds hold, so a float may choose.
        if float(start) < expansion.floats.early_until:
            return expansion.remainder_for_all_time(length)
        return expansion.remainder(start, end, length)

    def closed_form(self, zero: arb, start: arb, end: arb) -> ClosedFormTime | None:
        return Flattened(self._signal.minus(self._level)).closed_form(zero, start, end)

    def guess_zero(self, low: arb, high: arb, before: int) -> arb | None:
        floats, level = self._signal.expansion(BASE_BITS).floats, ball(self._level, BASE_BITS)
        return floats.crossing(float(level), float(low), float(high), before)
