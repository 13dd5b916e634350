"""GZ2016a Fig. 2: the plane of u = c1/c2 and v = c3/c2, by the kinds of roots and extrema."""

import math
from os import PathLike
from typing import Any

from extremal.errors import InputError, blaming
from extremal.notation.reading import entries, read_reals
from extremal.report.figures import canvas
from extremal.results.enclosing import enclose
from extremal.theory.cubic_domains import Domain

_SAMPLES = 1500
_FARTHEST = 1e6
_EXAMPLES = {3: (-1, 0.5), 4: (-2, 3), 5: (-2, 2.5), 6: (-0.5, -1.5), 7: (-0.5, -2.5)}
COLOURS = {
    Domain.UNSTABLE: "#e9c9c4",
    Domain.OSCILLATING: "#c9dcf0",
    Domain.REAL_WITH_EXTREMUM: "#b5dfb9",
    Domain.REAL_WITHOUT_EXTREMUM: "#f5ecc8",
}


def _read_point(point: object) -> tuple[float, float]:
    ratios = [float(enclose(x, 12)) for x in read_reals(point)]
    if len(ratios) != 2 or not all(abs(x) <= _FARTHEST for x in ratios):
        raise InputError(f"a point is c1/c2 and c3/c2, each within ±{_FARTHEST:,.0f}")
    return ratios[0], ratios[1]


def draw_domains(path: str | PathLike[str] | None, points: Any, ax: Any) -> Any:
    with blaming("points"):
        marked = [_read_point(point) for point in entries(points)]
    left, right = (
        min([-3, *(1.15 * u for u, _ in marked)]),
        max([0.4, *(1.15 * u for u, _ in marked)]),
    )
    low, high = (
        min([-4.5, *(1.15 * v for _, v in marked)]),
        max([6, *(1.15 * v for _, v in marked)]),
    )
    us = sorted({left * ((k + 1) / _SAMPLES) ** 2 for k in range(_SAMPLES)} | {-1.0})
    limit = [u * u for u in us]
    double = [u * u - 2 * math.sqrt(-u) for u in us]
    last = [max(1 / u, low) if u > -1 else edge for u, edge in zip(us, double, strict=True)]
    bands = {
        Domain.OSCILLATING: (double, limit),
        Domain.REAL_WITH_EXTREMUM: (last, double),
        Domain.REAL_WITHOUT_EXTREMUM: ([low] * len(us), last),
    }
    with canvas(path, ax) as ax:
        unstable = Domain.UNSTABLE
        ax.fill_between([left, right], low, high, color=COLOURS[unstable], label=unstable.value)
        for domain, (bottom, top) in bands.items():
            ax.fill_between(us, bottom, top, color=COLOURS[domain], lw=0, label=domain.value)
        ax.plot(us, limit, color="#c2372b", label="stability limit")
        ax.plot(us, double, color="#1f5fa8", label="double root")
        start = us.index(-1.0)
        ax.plot(us[start:], [1 / u for u in us[start:]], "--", color="#2a8a4a", label="z1 = z3")
        for number, point in _EXAMPLES.items():
            ax.plot(*point, "o", color="#222222", ms=4)
            ax.annotate(
                f"Fig. {number}",
                point,
                xytext={4: (0, 9), 6: (19, -3)}.get(number, (0, -14)),
                textcoords="offset points",
                ha="center",
                fontsize=8,
            )
        if marked:
            ax.plot(
                *zip(*marked, strict=True),
                "o",
                ms=11,
                mfc="none",
                mec="#6a1b9a",
                mew=2,
                label="given",
            )
        ax.set(xlim=(left, right), ylim=(low, high), xlabel="c1/c2", ylabel="c3/c2")
        ax.set_title("Roots z2, z3 and extrema at t > 0, when z1 = c2/c1 cancels")
        ax.legend(loc="upper left", bbox_to_anchor=(1.01, 1), fontsize=9)
    return ax
