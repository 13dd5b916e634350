"""A response of any kind as a curve to draw. Floats choose its times, and prove nothing."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from extremal.analysis.delayed.models import DelayedStep
from extremal.analysis.sampled.step import SampledStep
from extremal.analysis.step_models import RationalStep, StepModel
from extremal.errors import InputError
from extremal.numbers.precision import BASE_BITS
from extremal.numbers.real import Exact
from extremal.readers.transient import read_described_transient
from extremal.results.enclosing import enclose
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.sampled.sequence import LinearSequence
from extremal.systems.transfer import TransferFunction

_POINTS = 800
_MOST_POINTS = 20_000
_MOST_SAMPLES = 4000
_DELAYS_SHOWN = 12
_MOST_JUMPS = 100
_COLOUR = "#1f5fa8"


def number(x: Exact) -> float:
    return float(enclose(x, 6, 512))


@dataclass(frozen=True, slots=True)
class Curve:
    """`value` takes a time, or with `dt` the index of a sample. `signal` has the modes, if finite.

    It is 0 until `delay`, and may jump then and after each further `loop_delay`.
    """

    value: Callable[[Any], Exact]
    signal: ExponentialPolynomial | None
    dt: float | None = None
    delay: float = 0
    loop_delay: float = 0

    @staticmethod
    def of_transient(described: Mapping[str, Any]) -> Curve:
        problem = read_described_transient(described)
        if problem.dt is None:
            signal = problem.modal_form().signal
            return Curve(signal.at, signal)
        return Curve._of_sequence(LinearSequence.of_z_transform(problem.transform()), problem.dt)

    @staticmethod
    def of_step(system: TransferFunction, model: StepModel) -> Curve:
        if isinstance(model, SampledStep):
            assert system.dt is not None
            return Curve._of_sequence(model.error.sequence, system.dt, model.final)
        inner = model.inner if isinstance(model, DelayedStep) else model
        signal = inner.error.signal if isinstance(inner, RationalStep) else None
        loop_delay = 0 if system.loop is None else number(system.loop.delay)
        return Curve(model.at, signal, None, number(system.delay), loop_delay)

    @staticmethod
    def _of_sequence(sequence: LinearSequence, dt: Exact, offset: Exact | int = 0) -> Curve:
        period = float(enclose(dt, 17))
        delay = period * sequence.start
        return Curve(lambda k: sequence.at(k) + offset, sequence.interpolant, period, delay)

    def at(self, t: float) -> float:
        """In discrete time, the nearest sample."""
        place = fmpq(*t.as_integer_ratio()) if self.dt is None else round(t / self.dt)
        return number(self.value(place))

    def _rates(self) -> list[complex]:
        terms = () if self.signal is None else self.signal.expansion(BASE_BITS).terms
        return [rate / (self.dt or 1) for term in terms if (rate := complex(term.rate))]

    def natural_span(self) -> float:
        """Time for the slowest mode to fade, a growing one to show, or an undamped one to swing."""
        rates = self._rates()
        spans = (
            min(5 / -r.real if r.real else math.inf, 30 / abs(r.imag or 1e-300)) for r in rates
        )
        if growth := [rate.real for rate in rates if rate.real > 0]:
            span = 4 / max(growth)
        else:
            span = max(spans, default=_DELAYS_SHOWN * self.loop_delay or 10 * (self.dt or 1))
        return self.delay + max(span, 10 * (self.dt or 0))

    def draw(self, ax: Any, end: float, marks: Iterable[float], name: str) -> None:
        """From 0 to `end`, through the times `marks`."""
        if not 1e-300 < end < 1e300:
            raise InputError("the time scale is beyond what can be drawn", "plot")
        lasting = (abs(rate.imag) for rate in self._rates() if rate.real * end > -300)
        wanted = 4 * end * max(lasting, default=0)
        count = int(min(_MOST_SAMPLES if self.dt else _MOST_POINTS, max(_POINTS, wanted)))
        # Extra points near 0 show fast modes; golden-ratio offsets keep dense swings from aliasing.
        times = {end * (k + (k * 0.618034 % 1) * (wanted > count)) / count for k in range(count)}
        times |= {end * 2 ** (-k / 8) for k in range(160)} | set(marks)
        style: dict[str, Any] = {"linewidth": 1.6 if wanted < 2000 else 0.4}
        if self.dt is None:
            starts = (self.delay + k * self.loop_delay for k in range(_MOST_JUMPS))
            times |= {t * side for t in starts for side in (1 - 1e-5, 1 + 1e-5)}
        elif end / self.dt <= _MOST_SAMPLES:
            times = {k * self.dt for k in range(int(end / self.dt) + 1)}
            size = 4 if len(times) < 150 else 1.5
            style = {"marker": "o", "ms": size, "drawstyle": "steps-post", "linewidth": 0.6}
        else:
            times = {round(t / self.dt) * self.dt for t in times}
            style = {"marker": "o", "ms": 1, "linestyle": "none", "label": "some of the samples"}
        ordered = sorted(t for t in times if t <= end)
        ax.plot(ordered, [self.at(t) for t in ordered], color=_COLOUR, **style)
        ax.set(xlabel="t", ylabel=name, xlim=(-0.01 * end, end))
        ax.grid(alpha=0.25)
