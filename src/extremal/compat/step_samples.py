"""python-control's step metrics of a finite list of samples, in exact arithmetic."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq

from extremal.analysis.step_settings import Settings
from extremal.errors import InputError
from extremal.numbers.real import Exact
from extremal.results.step import METRICS

NO_STEADY_STATE = dict.fromkeys(METRICS, math.nan) | {"Peak": math.inf, "PeakTime": math.inf}


def sample_metrics(
    times: Sequence[float], samples: Sequence[float], final: float | None, settings: Settings
) -> dict[str, float]:
    """Python compares a float with a fraction exactly, and rounds a fraction correctly."""
    final = samples[-1] if final is None else final
    if not math.isfinite(final):
        return dict(NO_STEADY_STATE)
    if not all(map(math.isfinite, [*times, *samples])):
        raise InputError("the samples and their times must be finite")
    direction, size = (final > 0) - (final < 0), Fraction(abs(final))
    ahead = [direction * y for y in samples]
    peak = max(range(len(samples)), key=lambda k: abs(samples[k]))
    metrics = NO_STEADY_STATE | {
        "Overshoot": _percent(abs(Fraction(max(ahead))) - size, size),
        "Undershoot": _percent(-Fraction(min(ahead)), size),
        "Peak": abs(samples[peak]),
        "PeakTime": times[peak],
        "SteadyStateValue": final,
    }
    levels = [size * _fraction(share) for share in settings.rise_limits]
    early, late = (next((k for k, y in enumerate(ahead) if y >= x), None) for x in levels)
    if early is not None and late is not None:
        metrics["RiseTime"] = times[late] - times[early]
        metrics["SettlingMin"] = min(final, *samples[late:])
        metrics["SettlingMax"] = max(final, *samples[late:])
    band = size * _fraction(settings.settling_threshold)
    low, high = Fraction(final) - band, Fraction(final) + band
    outside = (k for k in reversed(range(len(samples))) if not low < samples[k] < high)
    settled = next((k + 1 for k in outside if samples[k] != final), 0)
    if settled < len(times):
        metrics["SettlingTime"] = times[settled]
    return metrics


def _fraction(share: Exact) -> Fraction:
    if not isinstance(share, fmpq):
        raise InputError("with samples, the thresholds must be rational")
    return Fraction(int(share.p), int(share.q))


def _percent(excess: Fraction, size: Fraction) -> float:
    if excess <= 0:
        return 0.0
    try:
        return float(100 * excess / size)
    except OverflowError:
        return math.inf
