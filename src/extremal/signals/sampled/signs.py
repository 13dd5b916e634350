"""The runs of samples of one sign. A long run costs no more than a short one."""

from __future__ import annotations

from typing import NamedTuple

from flint import arb

from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.isolation.isolator import RootIsolator
from extremal.numbers.precision import BASE_BITS
from extremal.numbers.real import Exact, ball
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.sampled.sequence import LinearSequence
from extremal.signals.taylor_functions import Flattened

# Guesses at what is fastest. Any values are sound.
_TABULATED_BATCH = 32
_BATCH = 8
_LONG_RUN = 24
_SHORT_STEP = 4
_MOST_SHORT_STEPS = 8


class Run(NamedTuple):
    """The samples from `first` until the next run have this sign. None is one unknown sign."""

    first: int
    sign: int | None


class SignRuns:
    """A scan of a sequence from the sample `first` on.

    `runs` covers the samples before `position`. Once `is_finished`, the last run never ends.
    Samples are taken one by one, until a run grows long. Then the interpolant's zeros are
    isolated instead: the samples between two of them have its sign.
    """

    def __init__(self, sequence: LinearSequence, first: int = 0) -> None:
        self.sequence, self.position = sequence, first
        self.runs: list[Run] = []
        self.is_finished = False
        self._isolator: RootIsolator | None = None
        self._zeros_taken = self._short_steps = 0
        self._long_run = _LONG_RUN
        # With many poles, the table costs far less than the modes.
        self._first_isolated = min(sequence.tabulated, sequence.transform.denominator.degree**2)

    def advance(self, budget: Budget) -> None:
        """Move forward by one step. If the budget runs out, what is listed stays true."""
        sequence, position = self.sequence, self.position
        if position >= sequence.start and self._isolator is None:
            if sequence.start == sequence.transform.denominator.degree:
                return self._record(0, None)
            is_long = self.runs and position - self.runs[-1].first >= self._long_run
            if is_long and self.runs[-1].sign != 0 and position >= self._first_isolated:
                # Between two samples, where the interpolant is less likely to be zero.
                start = arb((64 * position - 23, -6))
                self._isolator = RootIsolator(_Interpolant(sequence.interpolant), start)
                self._zeros_taken = self._short_steps = 0
        if self._isolator is None:
            batch = _TABULATED_BATCH if position < sequence.tabulated else _BATCH
            return self._take_samples(position + batch, budget)
        self._follow(self._isolator, budget)
        self._short_steps += 1 if self.position < position + _SHORT_STEP else -self._short_steps
        if self._short_steps == _MOST_SHORT_STEPS:  # a ripple between the samples, or a tangency
            self._isolator = None
            self._long_run = 2 * max(self._long_run, _LONG_RUN)
            self._take_samples(self.position + self._long_run, budget)
        return None

    def _follow(self, isolator: RootIsolator, budget: Budget) -> None:
        if self._zeros_taken == len(isolator.zeros) and not isolator.is_finished:
            isolator.advance(budget)
        for zero in isolator.zeros[self._zeros_taken :]:
            low, high = samples_around(zero.time)
            self._record(zero.before, low + 1)
            self._take_samples(high, budget)
            self._zeros_taken += 1
        self._record(isolator.sign, None if isolator.is_finished else floor(isolator.position) + 1)

    def _take_samples(self, stop: int, budget: Budget) -> None:
        sequence = self.sequence
        if stop > self.position:
            cost = 1 if stop <= sequence.tabulated else 10 + 3 * len(sequence.transform.poles)
            budget.spend(cost * min(stop - self.position, 1 << 60))
        for k in range(self.position, stop):
            try:
                sign = sequence.sign_at(k, budget.bits)
            except UndecidedError:
                budget.spend(100 * cost, budget.bits)
                sign = None
            if sign is None or not self.runs or sign != self.runs[-1].sign:
                self.runs.append(Run(k, sign))
            self.position = k + 1

    def _record(self, sign: int, stop: int | None) -> None:
        """The samples from `position` until `stop`, or for ever, have that sign."""
        if stop is None or stop > self.position:
            if not self.runs or sign != self.runs[-1].sign:
                self.runs.append(Run(self.position, sign))
            self.position = self.position + 1 if stop is None else stop
            self.is_finished = stop is None


class _Interpolant(Flattened):
    """A tangency is passed by taking samples, so no closed form is looked for."""

    def __init__(self, interpolant: ExponentialPolynomial) -> None:
        # The order of a zero at t = 0 may hang on an identity of logarithms, which can't be proved.
        super().__init__(interpolant, knows_germ=False)

    def multiple_zero(self, start: arb, reach: arb) -> None:
        return None


def floor(t: arb) -> int:
    """Of an exact, finite time."""
    return int(t.fmpq().floor())


def ceiling(t: arb) -> int:
    return int(t.fmpq().ceil())


def samples_around(time: Exact) -> tuple[int, int]:
    """A whole number below a time and one above it, as close as balls can tell."""
    value = ball(time, BASE_BITS)
    if value.is_finite() and not value.rad() < 2.0**-20:
        value = ball(time, BASE_BITS + floor(value.abs_upper()).bit_length())
    if not value.is_finite():
        raise UndecidedError("a time could not be resolved to a sample")
    middle, radius = value.mid().fmpq(), value.rad().fmpq()
    return int((middle - radius).ceil()) - 1, int((middle + radius).floor()) + 1
