"""Bode and Nyquist diagrams. The curves are drawn in floats; the marks are the certified values."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from os import PathLike
from typing import Any

from flint import acb

from extremal.errors import InputError
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import ball
from extremal.readers.system import read_described
from extremal.report.figures import canvas
from extremal.results.enclosure import Enclosure
from extremal.results.frequency import FrequencyResponse
from extremal.systems.transfer import TransferFunction

_SAMPLES = 1200
_NYQUIST_REACH = 4  # the window around the origin in which the margins can be seen


def plot_frequency(result: FrequencyResponse, path: str | PathLike[str] | None) -> Any:
    import numpy

    described = result.problem.get("channels", [[result.problem]])
    systems = [[read_described(each) for each in row] for row in described]
    w = _grid(result, systems[0][0])
    curves = [[_curve(g) for g in row] for row in systems]
    values = numpy.array([[[curve(x) for curve in row] for row in curves] for x in w])
    with canvas(path) as ax, numpy.errstate(all="ignore"):
        figure = ax.figure
        if "channels" in result.problem:
            finite = numpy.isfinite(values).all(axis=(1, 2))
            gains = numpy.linalg.svd(values[finite], compute_uv=False)
            ax.semilogx(w[finite], 20 * numpy.log10(gains), color="C0")
            ax.set(xlabel="frequency (rad per unit of time)", ylabel="singular values (dB)")
            _mark_peak(ax, result)
            _finish(ax)
            return figure
        figure.set_size_inches(11, 5.5)
        places = figure.add_gridspec(2, 2)
        ax.set_subplotspec(places[:, 1])
        gain_ax, phase_ax = (figure.add_subplot(places[row, 0]) for row in (0, 1))
        _bode(gain_ax, phase_ax, w, values[:, 0, 0], result)
        _nyquist(ax, values[:, 0, 0], result)
    return figure


def _curve(g: TransferFunction) -> Callable[[float], complex]:
    bits = BASE_BITS + 4 * g.denominator.degree  # doubles can't evaluate a high degree
    top, bottom, delay = g.numerator.balls(bits), g.denominator.balls(bits), ball(g.delay, bits)

    def value(w: float) -> complex:
        with working_precision(bits):
            s = acb(0, w)
            point = s if g.dt is None else (s * ball(g.dt, bits)).exp()
            under = bottom(point)
            if g.loop is not None:
                under += g.loop.numerator.balls(bits)(s) * (-s * ball(g.loop.delay, bits)).exp()
            found = top(point) / under * (-s * delay).exp()
        return complex(found) if found.is_finite() else complex(math.nan, math.nan)

    return value


def _plain(value: Enclosure | None) -> float:
    return math.nan if value is None else float(value)


def _grid(result: FrequencyResponse, g: TransferFunction) -> Any:
    import numpy

    marked = [result.metrics["PeakFrequency"], result.metrics["Bandwidth"]]
    marked += [each.frequency for each in result.gain_crossovers or ()]
    marked += [each.frequency for each in result.phase_crossovers or ()]
    marks = [w for w in map(_plain, marked) if 1e-300 < w < 1e300]
    low, high = min(marks, default=1) / 30, max(marks, default=1) * (3 if g.has_dead_time else 30)
    if g.dt is not None:
        if not 1e-300 < (period := float(ball(g.dt, 64))) < 1e300:
            raise InputError("the sample time is beyond what can be drawn", "plot")
        high = math.pi / period
        low = min(low, high / 100)
    # A narrow resonance lies between the points of any plain grid.
    near = [w * (1 + side * 2.0**-k) for w in marks[:20] for k in range(3, 40) for side in (1, -1)]
    points = [*numpy.geomspace(low, high, _SAMPLES), *marks, *(w for w in near if w < high)]
    return numpy.unique(points)


def _decibels(gain: float) -> float:
    return 20 * math.log10(gain) if gain > 0 else -math.inf


def _mark_peak(ax: Any, result: FrequencyResponse) -> None:
    gain, w = (_plain(result.metrics[name]) for name in ("PeakGain", "PeakFrequency"))
    if 0 < gain < math.inf:
        ax.axhline(_decibels(gain), color="C3", linestyle=":", label=f"peak gain {gain:.4g}")
        if 0 < w < math.inf:
            ax.plot(w, _decibels(gain), "o", color="C3")


def _finish(ax: Any) -> None:
    ax.grid(alpha=0.3)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(fontsize="small")


def _label(name: str, value: Enclosure, chosen: Enclosure | None, unit: str = "") -> str | None:
    return f"{name} {float(value):.4g}{unit}" if value == chosen else None


def _bode(gain_ax: Any, phase_ax: Any, w: Any, values: Any, result: FrequencyResponse) -> None:
    import numpy

    drawn = numpy.isfinite(values) & (values != 0)
    w, values = w[drawn], values[drawn]
    if len(w) < 2 and result.metrics["PeakGain"] != 0:
        raise InputError("the gain is beyond what can be drawn", "plot")
    phase = numpy.degrees(numpy.unwrap(numpy.angle(values)))
    phase -= 360 * (len(phase) > 0 and phase[0] > 89.9 and abs(values[0]) > abs(values[1]))
    gain_ax.semilogx(w, 20 * numpy.log10(abs(values)))
    gain_ax.axhline(0, color="gray", linewidth=0.8)
    phase_ax.semilogx(w, phase)
    phase_ax.sharex(gain_ax)
    gain_ax.set(title="Bode", ylabel="gain (dB)")
    phase_ax.set(xlabel="frequency (rad per unit of time)", ylabel="phase (degrees)")
    _mark_peak(gain_ax, result)
    if 0 < (bandwidth := _plain(result.metrics["Bandwidth"])) < math.inf:
        gain_ax.axvline(bandwidth, color="C4", linestyle=":", label=f"bandwidth {bandwidth:.4g}")
    for crossing in result.phase_crossovers or ():
        at, level = max(float(crossing.frequency), w[0]), -_decibels(float(crossing.gain_margin))
        label = _label("gain margin", crossing.gain_margin, result.metrics["GainMargin"])
        gain_ax.plot([at, at], [0, level], "o-", color="C1", markersize=3, label=label)
    for each in result.gain_crossovers or ():
        at, margin = float(each.frequency), each.phase_margin
        top = numpy.interp(at, w, phase)
        label = _label("phase margin", margin, result.metrics["PhaseMargin"], "°")
        phase_ax.plot([at, at], [top - float(margin), top], "o-", color="C2", ms=3, label=label)
    _finish(gain_ax)
    _finish(phase_ax)


def _nyquist(ax: Any, values: Any, result: FrequencyResponse) -> None:
    import numpy

    circle = numpy.exp(1j * numpy.linspace(0, 2 * math.pi, 200))
    shown = numpy.where(abs(values) < 10 * _NYQUIST_REACH, values, math.nan)
    ax.plot(shown.real, shown.imag, color="C0")
    ax.plot(shown.real, -shown.imag, color="C0", linestyle="--", linewidth=0.8)
    ax.plot(circle.real, circle.imag, color="gray", linewidth=0.8)
    ax.plot(-1, 0, "+", color="black")
    if math.isfinite(radius := _plain(result.metrics["StabilityMargin"])):
        label = f"stability margin {radius:.4g}"
        ax.plot(radius * circle.real - 1, radius * circle.imag, ":", color="C3", label=label)
    for crossing in result.phase_crossovers or ():
        ax.plot(-float(1 / crossing.gain_margin.to_arb()), 0, "o", color="C1", markersize=4)
    for each in result.gain_crossovers or ():
        point = -cmath.rect(1, math.radians(float(each.phase_margin)))
        ax.plot(point.real, point.imag, "o", color="C2", markersize=4)
    reach = min(max(2, 1.1 * numpy.nanmax([0, *abs(shown)])), _NYQUIST_REACH)
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    verdict = f" (closed loop: {result.closed_loop or 'undecided'})"
    ax.set(title="Nyquist" + verdict * ("loop_num" not in result.problem))
    ax.set(xlabel="real part", ylabel="imaginary part")
    _finish(ax)
