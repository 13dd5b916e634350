"""The gain of a closed loop with dead time inside it: G = M/(D + N exp(-delay s))."""

from __future__ import annotations

from flint import fmpq

from extremal.analysis.delayed.integrals import squared_step_norm
from extremal.analysis.frequency.axis import (
    AxisFunction,
    Extended,
    Peak,
    inner_product,
    largest,
    maximizers,
    smallest,
    value_at,
)
from extremal.analysis.frequency.delayed import Sinusoid, in_frequency
from extremal.analysis.frequency.rational import power_of_ten
from extremal.budget import Budget
from extremal.caching import cached_property
from extremal.errors import UndecidedError
from extremal.numbers.functions import cos, sin, sqrt
from extremal.numbers.positive_roots import positive_roots
from extremal.numbers.real import ONE, ZERO, Exact, absolute, accurate_ball, ball, is_zero, sign
from extremal.signals.delayed.loop import DelayLoop
from extremal.signals.delayed.stability import loop_stability
from extremal.signals.stability import Stability
from extremal.systems.transfer import TransferFunction

_WORK_PER_ZERO = 1000
_CANCELLED_ROOT = "a zero of the system may cancel a root of the loop"


class ClosedLoopResponse:
    """|G|^2 = top(w)/(plain(w) + cosine(w) cos(delay w) + sine(w) sin(delay w))."""

    dt = None

    def __init__(self, g: TransferFunction, budget: Budget) -> None:
        assert g.loop is not None
        self.budget, self._delay = budget, g.loop.delay
        self.cancelled = g.denominator.gcd(g.loop.numerator).gcd(g.numerator)
        self._m, self._n, self._d = m, n, d = (
            g.numerator // self.cancelled,
            g.loop.numerator // self.cancelled,
            g.denominator // self.cancelled,
        )
        axis = AxisFunction(n, d, budget)
        self._squares = inner_product(m, m), axis.squared_gain.top, axis.squared_gain.bottom
        self._top = in_frequency(self._squares[0])
        self._bottom = (
            in_frequency(self._squares[1] + self._squares[2]),
            in_frequency(axis.real).scaled(fmpq(2)),
            in_frequency(axis.imaginary).times_power(1).scaled(fmpq(2)),
        )

    @cached_property
    def stability(self) -> Stability:
        return loop_stability(self._n, self._d, self._delay, self.budget)

    def squared_h2(self) -> Extended:
        if self._m.degree == self._d.degree:
            return None
        if self.stability is not Stability.STABLE:
            if not DelayLoop(self._m, self._n, self._d, self._delay).shows_every_root():
                raise UndecidedError(_CANCELLED_ROOT)
            return None
        # The impulse response of G is the step response of s G.
        return squared_step_norm(DelayLoop(self._m.times_power(1), self._n, self._d, self._delay))

    def has_bandwidth(self) -> bool:
        has_zero, has_root = is_zero(self._m[0]), is_zero(self._n[0] + self._d[0])
        if has_zero and has_root:
            raise UndecidedError(_CANCELLED_ROOT)
        return not (has_zero or has_root)

    def _squared_gain(self, w: Exact) -> Exact:
        plain, cosine, sine = (value_at(p, w) for p in self._bottom)
        bottom = plain + cosine * cos(self._delay * w) + sine * sin(self._delay * w)
        if not accurate_ball(bottom, 8, self.budget.bits) > 0:
            raise UndecidedError("a root of the loop may lie on the imaginary axis")
        return value_at(self._top, w) / bottom

    def _last_meeting(self, level: Exact, side: int) -> Exact | None:
        """A frequency after which |G|^2 is on that side of the level, whatever the phase."""
        m, n, d = self._squares
        # |M|^2 - level |D + N exp(-j delay w)|^2 is within 2 level |N| |D| of `middle`.
        middle = m - (n + d).scaled(level)
        clearance = middle * middle - (n * d).scaled(4 * level**2)
        if clearance.degree < 0 or sign(clearance.leading) < 0 or sign(middle.leading) != side:
            return None
        return sqrt([ZERO, *positive_roots(clearance, self.budget)][-1])

    def _slope(self) -> Sinusoid:
        """The numerator of the derivative of |G|^2."""
        top, (plain, cosine, sine), delay = self._top, self._bottom, self._delay
        return Sinusoid(
            top.derivative() * plain - top * plain.derivative(),
            top.derivative() * cosine - top * (cosine.derivative() + sine.scaled(delay)),
            top.derivative() * sine - top * (sine.derivative() - cosine.scaled(delay)),
            delay,
        )

    def peak(self) -> Peak:
        """At 0, at a stationary point, or approached by the ripple at infinity."""
        m, n, d = self._m, self._n, self._d
        if is_zero(n[0] + d[0]) and not is_zero(m[0]):
            return Peak(None, [ZERO])
        degree = max(n.degree, d.degree)
        if is_zero(gap := absolute(d[degree]) - absolute(n[degree])):
            raise UndecidedError("the open loop's gain tends to 1 at high frequency")
        slope, limit = self._slope(), (m[degree] / gap) ** 2
        places: list[Extended] = []
        values: list[Exact] = []
        level, end = limit, self._last_meeting(limit, -1)

        def add(w: Exact) -> None:
            nonlocal level, end
            self.budget.spend(_WORK_PER_ZERO)
            places.append(w)
            values.append(self._squared_gain(w))
            if (reached := ball(values[-1], 128).lower()) > ball(level, 64):
                level = reached.fmpq()
                end = self._last_meeting(level, -1)

        for w in (ZERO, *slope.shared_zeros(self.budget)):
            add(w)
        for w, _ in slope.zeros(self.budget, lambda: end):
            add(w)
        places, values = [*places, None], [*values, limit]
        best = maximizers(values, self.budget.bits)
        return Peak(sqrt(largest([values[k] for k in best])), [places[k] for k in best])

    def bandwidth(self, drop: Exact) -> Extended:
        level = self._squared_gain(ZERO) * power_of_ten(-drop / 10)
        plain, cosine, sine = self._bottom
        excess = Sinusoid(plain - self._top.scaled(ONE / level), cosine, sine, self._delay)
        found = excess.shared_zeros(self.budget)
        end = found[0] if found else self._last_meeting(level, 1)
        for w, is_proved in excess.zeros(self.budget, lambda: end):
            if not is_proved:
                raise UndecidedError("the gain may touch the level without crossing it")
            return smallest([w, *found[:1]])
        return found[0] if found else None
