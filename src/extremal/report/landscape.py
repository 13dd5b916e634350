"""The objective over one or two parameters. The optimum is certified; the rest is sampled."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from os import PathLike
from typing import Any

from flint import fmpq

from extremal.errors import InputError
from extremal.notation.reading import read_real
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.optimization.models.box import Point, Span, rational_beside, shortest_decimal
from extremal.optimization.results import Optimum
from extremal.optimization.sampling import PointStatus, Sampler
from extremal.report.figures import canvas
from extremal.report.optimum import unit_of

_CURVE_SAMPLES, _MAP_SAMPLES = 200, 28
_LOGARITHMIC_RATIO = 100
_CURVE, _MARK = "#1f5fa8", "#c2372b"
_SHADES = {PointStatus.EXCLUDED: "#d9d9d9", PointStatus.UNSTABLE: "#e9c9c4"}


@dataclass(frozen=True, slots=True)
class _Axis:
    index: int
    name: str
    span: Span

    @property
    def is_logarithmic(self) -> bool:
        return self.span[0] > 0 and self.span[1] >= _LOGARITHMIC_RATIO * self.span[0]

    def samples(self, count: int, marked: fmpq) -> list[fmpq]:
        """Evenly spread, with the marked value too: a needle there must show."""
        low, high = self.span
        if not 1e-300 < float(high - low) < 1e300 or float(low) == float(high):
            raise InputError(f"the range of {self.name} is beyond what can be drawn", "plot")
        if self.is_logarithmic:
            rough = [float(low) * float(high / low) ** (k / count) for k in range(1, count)]
            inner = [fmpq(*x.as_integer_ratio()) for x in rough]
            inner = [shortest_decimal(x, x + x / 10_000) for x in inner]
        else:
            inner = [low + (high - low) * k / count for k in range(1, count)]
        return sorted({low, *inner, high, marked})


def plot_optimum(result: Optimum, path: str | PathLike[str] | None, ax: Any) -> Any:
    """With more than two ranges, the slice through the optimum along the first two."""
    with working_precision(BASE_BITS), canvas(path, ax) as ax:
        sampler = Sampler(result.problem)
        box, ranged = sampler.problem.inner, sampler.problem.specification.ranged
        if not ranged:
            raise InputError("no parameter has a range to draw over", "plot")
        axes = [_Axis(k, p.name, box.spans[k]) for k, p in enumerate(ranged[:2])]
        named, centre = result.at or result.unstable_at, box.centre
        if named is not None:
            centre = tuple(rational_beside(read_real(named[p.name]), 20, True) for p in ranged)
        label = sampler.name + unit_of(sampler.name, " (%)")
        if len(axes) == 1:
            _draw_curve(ax, sampler, axes[0], centre, label)
        else:
            _draw_map(ax, sampler, axes, centre, label)
        place = [float(x) for x in centre[:2]]
        _mark(ax, result, place[0], place[1] if len(axes) == 2 else sampler.at(centre)[0])
        held = (f"{p.name} = {float(x):.5g}" for p, x in zip(ranged[2:], centre[2:], strict=True))
        ax.set_title("; ".join(filter(None, [_title(result), ", ".join(held)])))
        if ax.get_legend_handles_labels()[0]:
            ax.legend(loc="best", framealpha=0.9)
    return ax


def _title(result: Optimum) -> str:
    if result.value is None:
        return "No feasible point" if result.feasible is False else "No worst case: unstable"
    kind = "Least" if "minimize" in result.problem else "Largest"
    value = result.value.text(6) + unit_of(result.objective)
    return f"{kind} {result.objective}: {value} ({result.status})"


def _draw_curve(ax: Any, sampler: Sampler, axis: _Axis, centre: Point, label: str) -> None:
    exact = axis.samples(_CURVE_SAMPLES, centre[0])
    heights, standings = zip(*(sampler.at((x,)) for x in exact), strict=True)
    xs = [float(x) for x in exact]
    ax.plot(xs, heights, color=_CURVE, linewidth=1.6)
    for standing, colour in _SHADES.items():
        if standing in standings:
            where, across = [own is standing for own in standings], ax.get_xaxis_transform()
            ax.fill_between(
                xs, 0, 1, where=where, transform=across, color=colour, label=standing.value
            )
    ax.set(xlabel=axis.name, ylabel=label, xscale="log" if axis.is_logarithmic else "linear")
    ax.grid(alpha=0.25)


def _draw_map(ax: Any, sampler: Sampler, axes: Sequence[_Axis], centre: Point, label: str) -> None:
    from matplotlib.colors import ListedColormap

    exact = [axis.samples(_MAP_SAMPLES, centre[axis.index]) for axis in axes]
    rows = [[sampler.at((x, y, *centre[2:])) for x in exact[0]] for y in exact[1]]
    xs, ys = (_edges([float(x) for x in values]) for values in exact)
    heights = [[h if own is PointStatus.FEASIBLE else math.nan for h, own in row] for row in rows]
    if any(math.isfinite(height) for row in heights for height in row):
        ax.figure.colorbar(ax.pcolormesh(xs, ys, heights), ax=ax, label=label)
    for standing, colour in _SHADES.items():
        cells = [[0 if own is standing else math.nan for _, own in row] for row in rows]
        if any(0 in row for row in cells):
            ax.pcolormesh(xs, ys, cells, cmap=ListedColormap([colour]))
            ax.fill([], [], color=colour, label=standing.value)
    scales = ["log" if axis.is_logarithmic else "linear" for axis in axes]
    ax.set(xlabel=axes[0].name, ylabel=axes[1].name, xscale=scales[0], yscale=scales[1])


def _edges(values: Sequence[float]) -> list[float]:
    middles = ((a + b) / 2 for a, b in pairwise(values))
    return [values[0], *middles, values[-1]]


def _mark(ax: Any, result: Optimum, x: float, y: float) -> None:
    if result.at is None and result.unstable_at is None:
        return
    name = "optimum" if result.status == "certified" else "best point found"
    name = name if result.at else "proved unstable"
    if math.isfinite(y):
        ax.plot(x, y, "o", ms=12, mfc="none", mec=_MARK, mew=2, clip_on=False, label=name)
    else:
        ax.axvline(x, color=_MARK, label=name)
