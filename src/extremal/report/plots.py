"""Pictures of a transient and of a step response. The marks are certified; the curve is sampled."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from os import PathLike
from typing import Any

from flint import arb, fmpq

from extremal.analysis.step_models import response_of
from extremal.analysis.transient import signal_of
from extremal.errors import InputError, UndecidedError
from extremal.notation.reading import read_real
from extremal.numbers.budget import Budget
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import Exact, sign
from extremal.report.figures import canvas
from extremal.results.enclosing import enclose
from extremal.results.enclosure import Enclosure
from extremal.results.transient import Analysis, Kind
from extremal.signals.continuous import ContinuousResponse
from extremal.signals.crossings import first_crossing
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.taylor_functions import isolate_zeros
from extremal.systems.conversion import read_described

_SAMPLES = 800
_MOST_SAMPLES = 20_000
_MOST_MARKS = 60
_CURVE, _PEAK, _RISE, _BAND = "#1f5fa8", "#c2372b", "#2a8a4a", "#c98a14"
_MARKERS = {Kind.MAXIMUM: "^", Kind.MINIMUM: "v", Kind.INFLECTION: "s", Kind.UNDECIDED: "x"}

_Path = str | PathLike[str] | None


def _number(x: Exact) -> float:
    return float(enclose(x, 6, 512))


def _rates(signal: ExponentialPolynomial) -> list[complex]:
    return [complex(term.rate) for term in signal.expansion(BASE_BITS).terms if term.rate != 0]


def _natural_span(signal: ExponentialPolynomial) -> float:
    """Time for the slowest mode to fade, a growing one to show, or an undamped one to swing."""
    rates = [rate for rate in _rates(signal) if rate]
    if growth := [rate.real for rate in rates if rate.real > 0]:
        return 4 / max(growth)
    spans = [min(5 / -r.real if r.real else math.inf, 30 / abs(r.imag or 1e-300)) for r in rates]
    return max(spans, default=10.0)


def _draw_curve(
    ax: Any, signal: ExponentialPolynomial, end: float, marks: Sequence[float], name: str
) -> None:
    if not 1e-300 < end < 1e300:
        raise InputError("the time scale is beyond what can be drawn", "plot")
    lasting = (abs(rate.imag) for rate in _rates(signal) if rate.real * end > -300)
    wanted = 4 * end * max(lasting, default=0)
    count = int(min(_MOST_SAMPLES, max(_SAMPLES, wanted)))
    # Extra samples near 0 show fast modes; golden-ratio offsets keep dense swings from aliasing.
    times = {end * (k + (k * 0.618034 % 1) * (wanted > count)) / count for k in range(count)}
    times |= {end * 2 ** (-k / 8) for k in range(160)} | {t for t in marks if t <= end}
    ordered = sorted(times)
    values = [_number(signal.at(fmpq(*t.as_integer_ratio()))) for t in ordered]
    ax.plot(ordered, values, color=_CURVE, linewidth=1.6 if wanted < 2000 else 0.4)
    ax.set(xlabel="t", ylabel=name, xlim=(-0.01 * end, end))
    ax.grid(alpha=0.25)


def _draw_peak(
    ax: Any, signal: ExponentialPolynomial, value: Enclosure, time: Enclosure, end: float
) -> None:
    if time.is_finite and float(time) <= end:
        height = _number(signal.at(read_real(time.to_fraction())))
        label = f"peak {value.text(5)} at t = {time.text(5)}"
        ax.plot(float(time), height, "o", ms=12, mfc="none", mec=_PEAK, mew=1.8, label=label)


def _legend(ax: Any) -> None:
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="best", framealpha=0.9)


def plot_transient(result: Analysis, path: _Path, ax: Any) -> Any:
    with working_precision(BASE_BITS), canvas(path, ax) as ax:
        signal, points = signal_of(result.problem), result.stationary or ()
        if result.problem["until"] not in (None, "0"):
            end = _number(read_real(result.problem["until"]))
        else:
            size = float(result.peak.value)
            visible = [
                p.time
                for p in points
                if abs(float(p.value) - _number(signal.polynomial_part[0])) > size / 500
            ]
            latest = [float(t) for t in (*visible, result.peak.time) if t.is_finite]
            end = max([1.3 * t for t in latest] + [_natural_span(signal)])
        points = tuple(p for p in points if float(p.time) <= end)[:_MOST_MARKS]
        _draw_curve(ax, signal, end, [float(p.time) for p in points], "x(t)")
        for kind, marker in _MARKERS.items():
            if chosen := [(float(p.time), float(p.value)) for p in points if p.kind is kind]:
                ax.plot(*zip(*chosen, strict=True), marker, color="#222222", ms=5, label=kind.value)
        _draw_peak(ax, signal, result.peak.value, result.peak.time, end)
        ax.set_title(f"Transient: peak |x| {result.peak.value.text(5)}")
        _legend(ax)
    return ax


def plot_step(
    problem: Mapping[str, Any], metrics: Mapping[str, Enclosure | None], path: _Path, ax: Any
) -> Any:
    with working_precision(BASE_BITS), canvas(path, ax) as ax:
        system = read_described(problem)
        if system.realization is None:
            signal = response_of(system.transform())
        else:
            signal = system.realization.modal_form(integrated=True).signal
        settling, peak, peak_time = (metrics[k] for k in ("SettlingTime", "Peak", "PeakTime"))
        times = [float(t) for t in (settling, peak_time) if t is not None and t.is_finite]
        end = 1.35 * max(times, default=0)
        if settling is None or not float(settling) > 0:
            end = max(end, _natural_span(signal))
        else:
            end = min(end, 4 * float(settling))  # a peak far past settling is too flat to see
        turns = _turning_points(signal, end)
        _draw_curve(ax, signal, end, [t for t, _ in turns], "y(t)")
        if turns:
            ax.plot(*zip(*turns, strict=True), "o", color="#222222", ms=3.5, label="extrema")
        if peak is not None and peak_time is not None:
            _draw_peak(ax, signal, peak, peak_time, end)
        if metrics["SteadyStateValue"] is not None:
            ax.axhline(
                _number(signal.polynomial_part[0]), color="#555555", linestyle="--", linewidth=0.9
            )
        if settling is not None and settling.is_finite and float(settling) > 0:
            _draw_settling(ax, signal, settling)
        if (rise := metrics["RiseTime"]) is not None and rise.is_finite and float(rise) > 0:
            _draw_rise(ax, signal, problem, rise)
        overshoot = metrics["Overshoot"]
        detail = "" if overshoot is None else f": overshoot {overshoot.text(5)} %"
        ax.set_title(f"Step response{detail}")
        _legend(ax)
    return ax


def _budget(signal: ExponentialPolynomial) -> Budget:
    return Budget.for_problem(signal.order, 1024, 6).renewed()


def _turning_points(signal: ExponentialPolynomial, end: float) -> list[tuple[float, float]]:
    if signal.derivative.is_zero:
        return []
    scanner, budget = isolate_zeros(signal.derivative), _budget(signal)
    with suppress(UndecidedError):
        while scanner.position < arb(end) and len(scanner.zeros) <= _MOST_MARKS:
            scanner.advance(budget)
    if len(scanner.zeros) > _MOST_MARKS:
        return []
    turns = (zero for zero in scanner.zeros if zero.before == -zero.after)
    found = [(_number(zero.time), _number(signal.at_zero(zero))) for zero in turns]
    return [point for point in found if point[0] <= end]


def _draw_settling(ax: Any, signal: ExponentialPolynomial, settling: Enclosure) -> None:
    final = _number(signal.polynomial_part[0])
    band = abs(_number(signal.deviation.at(read_real(settling.to_fraction()))))
    ax.axhspan(final - band, final + band, color=_BAND, alpha=0.18, linewidth=0)
    ax.axvline(float(settling), color=_BAND, label=f"settling time {settling.text(5)}")


def _draw_rise(
    ax: Any, signal: ExponentialPolynomial, problem: Mapping[str, Any], rise: Enclosure
) -> None:
    error = signal.deviation
    from_start = problem["convention"] == "controlsystems-jl"
    size = -error.initial_value if from_start else signal.polynomial_part[0]
    level = (read_real(problem["rise_limits"][0]) - 1) * size
    found = first_crossing(ContinuousResponse(error), sign(size), level, _budget(signal))
    assert found is not None and found[0].time is not None
    start = _number(found[0].time)
    label = f"rise time {rise.text(5)}"
    ax.axvspan(start, start + float(rise), color=_RISE, alpha=0.14, linewidth=0, label=label)
