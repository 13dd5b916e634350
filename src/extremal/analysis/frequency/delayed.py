"""The frequency response with dead time. The gain is as without it, and only the phase changes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import count
from math import factorial

from flint import acb, arb, arb_poly, ctx

from extremal import limits
from extremal.analysis.frequency.axis import (
    Extended,
    maximizers,
    smallest,
    value_at,
)
from extremal.analysis.frequency.rational import Crossover, RationalResponse, angle, nearest_to_one
from extremal.budget import Budget
from extremal.errors import InputError, UndecidedError
from extremal.isolation.function import TaylorFunction
from extremal.isolation.isolator import RootIsolator
from extremal.numbers.functions import cos, pi, sin, sqrt
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.positive_roots import positive_roots
from extremal.numbers.real import ONE, ZERO, Exact, absolute, ball, deferred, sign
from extremal.signals.delayed.stability import loop_stability
from extremal.signals.stability import Stability

_COMPARISON_BITS = 64
_WORK_PER_ZERO = 1000


class Sinusoid(TaylorFunction):
    """plain(w) + cosine(w) cos(delay w) + sine(w) sin(delay w), without the common factor."""

    def __init__(
        self, plain: Polynomial, cosine: Polynomial, sine: Polynomial, delay: Exact
    ) -> None:
        self._common = cosine.gcd(sine).gcd(plain)
        self._parts = [p // self._common for p in (plain, cosine, sine)]
        self._delay = delay
        degree = max(p.degree for p in self._parts)
        self.guard_bits, self.cost = 64 * (degree // 24), 60.0 + degree**2 / 10

    def _shifted(self, w: arb) -> list[arb_poly]:
        return [p.balls(ctx.prec)(arb_poly([w, 1])) for p in self._parts]

    def _powers(self, length: int) -> list[arb]:
        """delay^k / k!"""
        delay, powers = ball(self._delay, ctx.prec), [arb(1)]
        for k in range(1, length):
            powers.append(powers[-1] * delay / k)
        return powers

    def taylor(self, t: arb, length: int) -> list[arb]:
        plain, cosine, sine = self._shifted(t)
        s, c = (ball(self._delay, ctx.prec) * t).sin_cos()
        cycle, powers = (c, -s, -c, s), self._powers(length)
        total = plain + cosine * arb_poly([x * cycle[k % 4] for k, x in enumerate(powers)])
        total += sine * arb_poly([x * cycle[(k + 3) % 4] for k, x in enumerate(powers)])
        return [total[k] for k in range(length)]

    def remainder(self, start: arb, end: arb, length: int) -> arb:
        # Leibniz's rule, with each polynomial replaced by a majorant from `start` on.
        width = arb_poly([end - start, 1])
        plain, cosine, sine = (
            arb_poly([c.abs_upper() for c in p.coeffs()])(width) for p in self._shifted(start)
        )
        return (plain + (cosine + sine) * arb_poly(self._powers(length + 1)))[length].abs_upper()

    def germ(self, t: arb) -> tuple[int, int]:
        if not t.is_zero():
            return super().germ(t)
        plain, *waves = self._parts
        for order in count():
            terms = (
                waves[k % 2][order - k] * self._delay**k * (-1) ** (k // 2) / factorial(k)
                for k in range(order + 1)
            )
            if direction := sign(sum(terms, plain[order])):
                break
        return order, direction

    def time_scale(self, t: arb) -> arb:
        period = (1 / ball(self._delay, _COMPARISON_BITS)).mid()
        return t if 0 < t < period else period

    def zeros(
        self, budget: Budget, end: Callable[[], Exact | None]
    ) -> Iterator[tuple[Exact, bool]]:
        """Those above 0, to `end()` or a little further, and whether each is proved to be one."""
        isolator, listed = RootIsolator(self), 0
        while (last := end()) is None or not isolator.position > ball(last, _COMPARISON_BITS):
            isolator.advance(budget)
            for zero in isolator.zeros[listed:]:
                if zero.before:
                    yield zero.time, zero.multiplicity is not None
            listed = len(isolator.zeros)

    def shared_zeros(self, budget: Budget, apart_from: Polynomial | None = None) -> list[Exact]:
        """The positive roots of the common factor, which `zeros` leaves out."""
        common = self._common
        while apart_from is not None and (part := common.gcd(apart_from)).degree > 0:
            common //= part
        return list(positive_roots(common, budget))


def in_frequency(p: Polynomial) -> Polynomial:
    return p.compose(Polynomial([0, 0, 1]))


class DelayedResponse(RationalResponse):
    """exp(-delay s) numerator/denominator: proper, not zero, and with a positive delay."""

    def __init__(
        self,
        numerator: Polynomial,
        denominator: Polynomial,
        delay: Exact,
        until: Exact | None,
        budget: Budget,
    ) -> None:
        super().__init__(numerator, denominator, None, budget)
        if until is not None and sign(until * delay - 2 * pi() * limits.MAX_POINTS) > 0:
            cause = f"the list would pass the limit of {limits.MAX_POINTS:,} crossovers"
            raise InputError(cause, "until")
        self._delay, self._until = delay, until
        # Without the delay, G |denominator|^2 = real(w) + j imaginary(w).
        self._real = in_frequency(self.axis.real)
        self._imaginary = in_frequency(self.axis.imaginary).times_power(1)

    def closed_loop(self) -> Stability:
        return loop_stability(self.numerator, self.denominator, self._delay, self.budget)

    def _scaled_value(self, w: Exact) -> tuple[Exact, Exact]:
        """The real and imaginary parts of G |denominator|^2."""
        real, imaginary = value_at(self._real, w), value_at(self._imaginary, w)
        c, s = cos(self._delay * w), sin(self._delay * w)
        return real * c + imaginary * s, imaginary * c - real * s

    def _phase_margin_at(self, x: Extended) -> Exact:
        assert x is not None
        real, imaginary = self._scaled_value(sqrt(x))
        return angle(-real, -imaginary)

    def phase_margin(self) -> list[Crossover]:
        if self.gain_crossovers is None:
            return [Crossover(self._that_matter[0][0], ZERO)]
        margins = [-margin * margin for _, margin in self.gain_crossovers]
        return [self.gain_crossovers[k] for k in maximizers(margins, self.budget.bits)]

    def _negative_real(self, end: Exact | None) -> Iterator[tuple[Exact, Exact]]:
        """Each phase crossover with its gain margin."""
        yield from ((ZERO, margin) for x, margin in self._negative_among([]) if x is not None)
        imaginary_part = Sinusoid(
            Polynomial(), self._imaginary, self._real.scaled(-ONE), self._delay
        )
        for w, is_proved in imaginary_part.zeros(self.budget, lambda: end):
            # A list that the user asked for pays for itself.
            self.budget.grant(-_WORK_PER_ZERO if end is None else 4 * _WORK_PER_ZERO)
            if sign(self._scaled_value(w)[0], self.budget.bits) < 0:
                if not is_proved:
                    raise UndecidedError("the phase may touch -180 degrees without crossing it")
                yield w, 1 / sqrt(self.axis.squared_gain.at(w**2))

    @cached_property
    def _that_matter(self) -> list[tuple[Exact, Exact]]:
        """The phase crossovers, up to one after which the gain comes no nearer to 1.

        Its limit at infinity is excepted.
        """
        found, below, above = [], arb(0), arb.pos_inf()  # the squared gains nearest to 1
        for w, margin in self._negative_real(None):
            found.append((w, margin))
            if self.unit_gain_points is None:
                break
            squared = ball(1 / margin**2, _COMPARISON_BITS)
            if squared < 1:
                below = below.max(squared.lower())
                if self._keeps_away(w, below, -1):
                    break
            elif squared > 1:
                above = above.min(squared.upper())
                if self._keeps_away(w, above, 1):
                    break
        return found

    def _keeps_away(self, w: Exact, level: arb, side: int) -> bool:
        """Whether after `w` the squared gain never meets 1, and turns only beyond the level."""
        gain, here = self.axis.squared_gain, ball(w**2, _COMPARISON_BITS)
        meetings = [x for x in self.unit_gain_points or () if x is not None]
        if not all(ball(x, _COMPARISON_BITS) < here for x in meetings):
            return False
        excess = (gain.top - gain.bottom.scaled(level.fmpq())).scaled(ZERO + side)
        later = (x for x in self.axis.stationary_points if not ball(x, _COMPARISON_BITS) < here)
        return all(ball(value_at(excess, x), _COMPARISON_BITS) > 0 for x in later)

    @property
    def listed_until(self) -> Exact:
        return self._that_matter[-1][0] if self._until is None else self._until

    @cached_property
    def phase_crossovers(self) -> list[Crossover]:
        if self._until is None:
            return [Crossover(*each) for each in self._that_matter]
        found = self._negative_real(self._until)
        return [Crossover(w, m) for w, m in found if sign(w - self._until, self.budget.bits) <= 0]

    def gain_margin(self) -> list[Crossover]:
        if self.unit_gain_points is None:
            return [Crossover(self._that_matter[0][0], ONE)]
        found = [Crossover(*each) for each in self._that_matter]
        if sign(limit := self.axis.squared_gain.at(None)):
            found.append(Crossover(None, 1 / sqrt(limit)))
        return nearest_to_one(found, self.budget.bits)

    def _distance(self, w: Exact) -> Exact:
        """|1 + G| at a frequency that is no pole."""
        real, imaginary = self._scaled_value(w)
        scale = value_at(self.axis.squared_gain.bottom, w**2)
        parts = (1 + real / scale, imaginary / scale)
        return deferred(lambda bits: abs(acb(*(ball(part, bits) for part in parts))))

    def _turns_of_distance(self, end: Exact) -> list[Exact]:
        """The stationary points of |1 + G| in (0, end], and perhaps more."""
        gain, delay = self.axis.squared_gain, self._delay
        top, bottom = in_frequency(gain.top), in_frequency(gain.bottom)

        def slope(p: Polynomial) -> Polynomial:
            return p.derivative() * bottom - p * bottom.derivative()

        # Half the derivative of (top + 2 real cos + 2 imaginary sin)/bottom, times bottom^2.
        function = Sinusoid(
            slope(top).scaled(ONE / 2),
            slope(self._real) + (self._imaginary * bottom).scaled(delay),
            slope(self._imaginary) - (self._real * bottom).scaled(delay),
            delay,
        )
        # The common factor vanishes at poles, and where the Nyquist curve has a cusp.
        cusps = function.shared_zeros(self.budget, apart_from=bottom)
        return [*cusps, *(w for w, _ in function.zeros(self.budget, lambda: end))]

    def stability_margin(self) -> Exact:
        if self.unit_gain_points is None:
            return ZERO
        gain, end = self.axis.squared_gain, self._that_matter[-1][0]
        places = [*[ZERO] * gain.is_finite_at(ZERO), *self._turns_of_distance(end), end]
        return smallest([*map(self._distance, places), absolute(1 - sqrt(gain.at(None)))])
