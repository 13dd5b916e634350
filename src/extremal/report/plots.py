"""Pictures of a transient and of a step response. The marks are certified; the curve is sampled."""

import math
from collections.abc import Mapping
from contextlib import suppress
from os import PathLike
from typing import Any

from flint import arb

from extremal.analysis.findings import Findings
from extremal.analysis.step_channel import step_model
from extremal.analysis.step_models import StepModel
from extremal.budget import Budget
from extremal.errors import InputError, UndecidedError
from extremal.notation.reading import read_real
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import Exact, sign
from extremal.readers.system import read_described
from extremal.report.curves import Curve, number
from extremal.report.figures import canvas
from extremal.results.enclosure import Enclosure
from extremal.results.transient import Analysis, Kind
from extremal.signals.crossings import first_crossing
from extremal.workload import budget_for_order

_MOST_MARKS = 60
_PEAK, _RISE, _BAND = "#c2372b", "#2a8a4a", "#c98a14"
_MARKERS = {Kind.MAXIMUM: "^", Kind.MINIMUM: "v", Kind.INFLECTION: "s", Kind.UNDECIDED: "x"}

_Path = str | PathLike[str] | None


def _draw_peak(ax: Any, curve: Curve, value: Enclosure, time: Enclosure, end: float) -> None:
    if time.is_finite and (t := float(time)) <= end:
        # At a jump the peak may be on either side.
        sides = (1,) if curve.dt else (1 - 1e-9, 1 + 1e-9)
        height = math.copysign(float(value), max((curve.at(t * side) for side in sides), key=abs))
        label = f"peak {value.text(5)} at t = {time.text(5)}"
        ax.plot(t, height, "o", ms=12, mfc="none", mec=_PEAK, mew=1.8, label=label)


def _legend(ax: Any) -> None:
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="best", framealpha=0.9)


def plot_transient(result: Analysis, path: _Path, ax: Any) -> Any:
    with working_precision(BASE_BITS), canvas(path, ax) as ax:
        curve, points = Curve.of_transient(result.problem), result.stationary or ()
        if result.problem["until"] not in (None, "0"):
            end = number(read_real(result.problem["until"]))
        else:
            assert curve.signal is not None
            size, rest = float(result.peak.value), number(curve.signal.polynomial_part[0])
            visible = [p.time for p in points if abs(float(p.value) - rest) > size / 500]
            latest = [float(t) for t in (*visible, result.peak.time) if t.is_finite]
            end = max([1.3 * t for t in latest] + [curve.natural_span()])
        points = tuple(p for p in points if float(p.time) <= end)[:_MOST_MARKS]
        curve.draw(ax, end, [float(p.time) for p in points], "x(t)")
        for kind, marker in _MARKERS.items():
            if chosen := [(float(p.time), float(p.value)) for p in points if p.kind is kind]:
                ax.plot(*zip(*chosen, strict=True), marker, color="#222222", ms=5, label=kind.value)
        _draw_peak(ax, curve, result.peak.value, result.peak.time, end)
        ax.set_title(f"Transient: peak |x| {result.peak.value.text(5)}")
        _legend(ax)
    return ax


def plot_step(
    problem: Mapping[str, Any], metrics: Mapping[str, Enclosure | None], path: _Path, ax: Any
) -> Any:
    with working_precision(BASE_BITS), canvas(path, ax) as ax:
        system = read_described(problem)
        budget = budget_for_order(system.order, 1024, 6)
        try:
            model = step_model(system, Findings(6, budget))
            _draw_step(ax, Curve.of_step(system, model), model, problem, metrics, budget)
        except UndecidedError as error:
            raise InputError(f"the response could not be drawn, as {error}", "plot") from None
        overshoot = metrics["Overshoot"]
        detail = "" if overshoot is None else f": overshoot {overshoot.text(5)} %"
        ax.set_title(f"Step response{detail}")
        _legend(ax)
    return ax


def _draw_step(
    ax: Any,
    curve: Curve,
    model: StepModel,
    problem: Mapping[str, Any],
    metrics: Mapping[str, Enclosure | None],
    budget: Budget,
) -> None:
    settling, peak, peak_time = (metrics[k] for k in ("SettlingTime", "Peak", "PeakTime"))
    settles = settling is not None and settling.is_finite and float(settling) > 0
    times = [float(t) for t in (settling, peak_time) if t is not None and t.is_finite]
    end = 1.35 * max(times, default=0)
    if settles:  # a peak far past settling is too flat to see
        end = max(min(end, 4 * times[0]), times[0] + 3 * (curve.dt or 0))
    else:
        end = max(end, curve.natural_span())
    has_final = metrics["SteadyStateValue"] is not None
    has_error = has_final or curve.signal is not None
    turns = _turning_points(model, curve.dt or 1, end, budget.renewed()) if has_error else []
    curve.draw(ax, end, [t for t, _ in turns], "y(t)")
    heights = ax.lines[-1].get_ydata()
    if turns:
        ax.plot(*zip(*turns, strict=True), "o", color="#222222", ms=3.5, label="extrema")
    if peak is not None and peak_time is not None:
        _draw_peak(ax, curve, peak, peak_time, end)
    if not has_final:
        return
    final, convention = number(model.final), problem["convention"]
    ax.axhline(final, color="#555555", linestyle="--", linewidth=0.9)
    from_start = convention == "controlsystems-jl"
    size = -model.error.partition(arb(0)).points[0].value if from_start else model.final
    if settling is not None and settles:
        is_legacy = convention == "matlab-legacy"
        band = max(abs(y - final) for y in heights) if is_legacy else abs(number(size))
        band *= number(read_real(problem["settling_threshold"]))
        ax.axhspan(final - band, final + band, color=_BAND, alpha=0.18, linewidth=0)
        ax.axvline(float(settling), color=_BAND, label=f"settling time {settling.text(5)}")
    if (rise := metrics["RiseTime"]) is not None and rise.is_finite and float(rise) > 0:
        start = _start_of_rise(model, size, problem, budget.renewed()) * (curve.dt or 1)
        label = f"rise time {rise.text(5)}"
        ax.axvspan(start, start + float(rise), color=_RISE, alpha=0.14, linewidth=0, label=label)


def _turning_points(
    model: StepModel, unit: float, end: float, budget: Budget
) -> list[tuple[float, float]]:
    """The extrema up to `end`; none if they are too many to mark."""
    partition = model.error.partition(arb(0))
    points = partition.points
    with suppress(UndecidedError):
        while points[-1].start < end / unit and sum(bool(p.turn) for p in points) <= _MOST_MARKS:
            partition.extend(budget)
    turns = [(p.time, p) for p in points if p.turn and p.time is not None and p.start < end / unit]
    if len(turns) > _MOST_MARKS:
        return []
    return [(number(t) * unit, number(p.value + model.final)) for t, p in turns]


def _start_of_rise(
    model: StepModel, size: Exact, problem: Mapping[str, Any], budget: Budget
) -> float:
    level = (read_real(problem["rise_limits"][0]) - 1) * size
    found = first_crossing(model.error, sign(size), level, budget)
    assert found is not None and found[0].time is not None
    return number(found[0].time)
