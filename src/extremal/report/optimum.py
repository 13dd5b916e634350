"""The text report of an optimisation, and its progress bar."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from extremal.optimization.quantities.catalogue import FREQUENCY_QUANTITIES, PERCENTAGES, QUANTITIES
from extremal.optimization.results import Optimum
from extremal.report.tables import table, verdict_lines
from extremal.results.enclosure import Enclosure


def unit_of(name: str, percent: str = " %") -> str:
    return percent if name in PERCENTAGES else " degrees" if name == "PhaseMargin" else ""


def optimum_text(result: Optimum) -> str:
    problem, name = result.problem, result.objective
    heading = f"{'Least' if 'minimize' in problem else 'Largest'} {name}"
    if problem["subject_to"]:
        heading += f" with {' and '.join(problem['subject_to'])}"
    if result.value is None:
        lines = [f"{heading}: none"]
    else:
        ends = result.value.to_json()
        lines = [f"{heading}: {result.value}{unit_of(name)}"]
        lines += [] if result.value.is_exact else [f"  between {ends['lo']} and {ends['hi']}"]
    if point := result.at or result.unstable_at:
        headers = ("parameter", "range", "at" if result.at else "unstable at")
        lines += ["", table(headers, [(p, problem["params"][p], x) for p, x in point.items()])]
    metrics = {key: value for key, value in result.attained.items() if key in QUANTITIES}
    if metrics:
        there = (f"{key} = {value}{unit_of(key)}" for key, value in metrics.items())
        kind = "transient" if problem["transient"] else "step response"
        kind = kind if metrics.keys().isdisjoint(FREQUENCY_QUANTITIES) else "system"
        lines += ["", f"The {kind} there: {', '.join(there)}"]
    where = "wherever the constraints hold" if problem["subject_to"] else "over the ranges"
    lines += ["", *([f"Proved stable {where}."] if result.stable else [])]
    verdict, *reasons = verdict_lines(result)
    has_no_digits = result.value is None and result.status == "certified"
    return "\n".join([*lines, "Certified." if has_no_digits else verdict, *reasons])


def gap_text(value: Enclosure) -> str:
    low, high = float(value.lo), float(value.hi)
    gap = float(value.hi - value.lo) if value.is_finite else math.inf
    return f"gap {gap:.1e} in [{low:.7g}, {high:.7g}]"


@contextmanager
def progress_bar(disable: bool | None) -> Iterator[Callable[[float, Enclosure], None] | None]:
    """A bar on standard error. With `disable` None, only if that is a terminal."""
    from tqdm import tqdm

    layout = "{percentage:3.0f}% of the budget |{bar}| {elapsed}{postfix}"
    with tqdm(total=1.0, disable=disable, leave=False, bar_format=layout, miniters=0) as bar:

        def update(spent: float, value: Enclosure) -> None:
            bar.set_postfix_str(gap_text(value), refresh=bar.n == 0)
            bar.update(max(0, min(spent, 0.9999) - bar.n))

        yield None if bar.disable else update
