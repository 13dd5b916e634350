"""The task `transient`: what `analyze` finds."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from extremal.entry_points.transient import analyze
from extremal.results.serializer import Json
from extremal.results.transient import Analysis
from extremal.tasks.description import Sampling, Task, is_exactly, take_system
from extremal.tasks.generators.plants import Plant, S, draw_initial, texts
from extremal.tasks.generators.seeded import SeededRandom
from extremal.tasks.inputs import MATRICES, TRANSIENT_INPUTS


def _solve(**arguments: Any) -> Json:
    # A result repeats a sampled X(s) as num, den and zoh, but `analyze` samples only a system.
    if arguments.keys() & set(MATRICES) or arguments.keys() >= {"num", "den", "zoh"}:
        arguments["system"] = take_system(arguments)
    return analyze(**arguments).to_json()


def _pose(plant: Plant, random: SeededRandom) -> Json | None:
    order, den, num = plant.den.degree(), texts(plant.den), plant.num
    if num is None:
        return {"den": den, "initial": draw_initial(random, order)}
    if plant.is_slope and plant.den(0):  # integrate, from the x(0) that leaves no constant behind
        num = (num - plant.den * (num(0) / plant.den(0))) // S
    return {"den": den, "num": texts(num)} if num.degree() < order else None


def _flags(record: Json) -> Iterator[str]:
    if record["stationary"] and is_exactly(record["stationary"][0]["time"], "0"):
        yield "flat-start"
    if is_exactly(record["peak"]["time"], "inf"):
        yield "peak-not-attained"


TRANSIENT = Task(
    name="transient",
    summary="The transient x(t), t >= 0, of den (or roots), from initial (or X(s) = num/den).",
    opt_in=False,
    inputs=TRANSIENT_INPUTS,
    alternatives=(("den", "roots", "system"), ("initial", "num", "system")),
    solver=_solve,
    result=Analysis,
    column_order=("peak", "maximum", "minimum", "stability", "stationary"),
    unrated=(
        *("complete_until", "real_form", "cancelled", "samples.time"),
        *("crossings.level", "crossings.complete_until"),
    ),
    pose=_pose,
    sampling=Sampling("transient"),
    derived_flags=_flags,
    counts={
        "patterns": 145,
        "distinct": 40,
        "generic": 80,
        "high-order": 27,
        "clusters": 30,
        "stiff": 24,
        "light-damping": 16,
        "equal-real-parts": 24,
        "time-scales": 18,
        "marginal": 16,
        "unstable": 16,
        "cancellations": 24,
        "near-cancellations": 18,
        "inverse-response": 12,
        "tangencies": 16,
        "near-tangencies": 20,
        "late-extrema": 16,
        "ties": 12,
    },
)
