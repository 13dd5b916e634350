"""The times at which a response is most likely to break a limit, all over a box."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from flint import arb

from extremal.optimization.conditions.relaxation import PeakGuess
from extremal.optimization.guesses.trace import Trace
from extremal.optimization.models.box_models import BoxModels
from extremal.optimization.models.expansion import ContinuousExpansion
from extremal.optimization.models.family import FAINT, Family
from extremal.optimization.models.taylor import TooWideError

FADED = 6  # a mode no longer sets the time scale when it has lost exp(FADED)
_MOST_BEYOND, _MOST_WITHIN, _MOST_SEEDS = 3, 3, 6
_CLIMBING_STEPS = 60


def from_trace(
    trace: Trace, offsets: Mapping[int, arb], start: arb, end: arb | None
) -> list[tuple[arb, PeakGuess]]:
    """Peaks of offset + direction * f, with their heights: the first above 0, and the next highest.

    Early times come first, because a response varies less with its parameters there.
    """
    first, last = float(start), math.inf if end is None else float(end)
    peaks = [(d, arb(t), y) for d, t, y in trace.peaks if d in offsets and first < t < last]
    if trace.at is None:  # the peak moves from sample to sample across a box
        beside = [(d, int(float(t)) + k) for d, t, _ in peaks[:_MOST_SEEDS] for k in (-1, 1)]
        peaks += [(d, arb(k), trace.values[k]) for d, k in beside if first < k < last]
    for edge in (start, end):
        if edge is not None and 0 < edge < trace.times[-1]:
            sample = trace.values[bisect_left(trace.times, float(edge))]
            value = trace.at(float(edge)) if trace.at else sample
            peaks += [(d, edge, value) for d in offsets]
    if not trace.has_decayed and first < trace.times[-1] < last:
        peaks += [(d, arb(trace.times[-1]), trace.values[-1]) for d in offsets]
    found = [((offsets[d] + d * y).mid(), PeakGuess(d, t)) for d, t, y in peaks]
    found.sort(key=lambda pair: -pair[0])
    beyond = sorted((pair for pair in found if pair[0] > 0), key=lambda pair: pair[1].time)
    chosen = beyond[:_MOST_BEYOND]
    chosen += [pair for pair in found if pair not in chosen][: _MOST_WITHIN - len(chosen) // 2]
    edges = [(d, start) for d in offsets] if start > 0 else []
    return chosen or [(offsets[d].mid(), PeakGuess(d, time)) for d, time in edges]


def by_climbing(
    expansion: ContinuousExpansion,
    offsets: Mapping[int, arb],
    seeds: Sequence[PeakGuess],
    start: arb,
    end: arb | None,
    accuracy: int,
) -> list[tuple[arb, PeakGuess]]:
    """The same in balls, highest first: from the seeds, or else from the first half periods."""
    if not seeds:
        half_period = arb.pi() / abs(max(expansion.roots, key=lambda root: root.real.mid()))
        seeds = [PeakGuess(d, (start + half_period * k).mid()) for d in offsets for k in (0.9, 1.9)]
    peaks: list[PeakGuess] = []
    for direction, seed in seeds[:_MOST_SEEDS]:
        time = _climb(expansion, direction, seed, start, end, accuracy)
        if not any(d == direction and abs(t - time) <= time * 1e-6 for d, t in peaks):
            peaks.append(PeakGuess(direction, time))
    edges = [PeakGuess(d, t) for t in (start, end) if t is not None and t != 0 for d in offsets]
    peaks += [edge for edge in edges if edge not in peaks]
    heights = [(offsets[d] + d * expansion.at_centre(t)[0]).mid() for d, t in peaks]
    return sorted(zip(heights, peaks, strict=True), key=lambda pair: -pair[0])


def _climb(
    expansion: ContinuousExpansion,
    direction: int,
    time: arb,
    start: arb,
    end: arb | None,
    accuracy: int,
) -> arb:
    """Newton's method with a limited stride."""

    def within(time: arb) -> arb:
        time = max(time.mid(), start)
        return time if end is None else min(time, end)

    time = within(time)
    stride = expansion.time_scale(time, FADED) / 4
    farthest, was_rising = 4 * time + 32 * stride, None
    for _ in range(_CLIMBING_STEPS):
        _, slope, curvature = (x * direction for x in expansion.at_centre(time))
        if not (slope > 0 or slope < 0) or time > farthest:
            break
        if was_rising is not None:
            stride *= 1.25 if was_rising == (slope > 0) else 0.4
        was_rising = slope > 0
        step = (abs(slope) / -curvature).min(stride) if curvature < 0 else stride
        time, before = within(time + step if was_rising else time - step), time
        if abs(time - before) <= time * arb(2) ** (4 - accuracy // 4):
            break
    return time


class SignPattern(NamedTuple):
    """`sign` up to the first of some ascending times, its opposite up to the second, and so on."""

    sign: int
    times: list[arb]


def sign_pattern(
    on_box: BoxModels, family: Family, power: int, enough: float = math.inf
) -> SignPattern:
    """The signs of f at the centre, until the integral of t^power |f| is enough or nearly all."""
    width = on_box.box.relative_width
    tolerance = max(min(width * width / 400, 0.01), 2.0 ** (40 - on_box.accuracy), 1e-250)
    trace = on_box.trace(family, min(FAINT, tolerance / 100))
    if trace is None:
        raise TooWideError([0.0] * on_box.count)
    areas = trace.areas(power)
    on_box.other_work += len(areas) / 300
    sums = list(accumulate(abs(area) for _, area in areas))
    last, rest = min(bisect_left(sums, enough), len(areas) - 1), 0.0
    while (
        last and (rest := rest + abs(areas[last][1])) < tolerance * sums[-1] and sums[last] < enough
    ):
        last -= 1
    end = areas[last][0]
    times = [arb(t) for t in sorted(set(trace.sign_changes.values())) if 0 < t < end]
    if width < 1e-6 and isinstance(response := on_box.response(family), ContinuousExpansion):
        for _ in range(1 + on_box.accuracy // 100):
            moved = [
                (t - y / slope).mid() for t in times for y, slope, _ in [response.at_centre(t)]
            ]
            times = moved if all(a < b for a, b in pairwise([arb(0), *moved, arb(end)])) else times
    first = next((area for _, area in areas if area), 1.0)
    return SignPattern(1 if first > 0 else -1, [*times, arb(end)])
