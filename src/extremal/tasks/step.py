"""The task `step`: the metrics of a step response."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal

from extremal.entry_points.step import step
from extremal.results.serializer import Json
from extremal.results.step import StepResponse
from extremal.tasks.description import Sampling, Task, is_exactly, system_solver
from extremal.tasks.generators.plants import Plant, draw_numerator, texts
from extremal.tasks.generators.seeded import SeededRandom
from extremal.tasks.inputs import STEP_INPUTS


def _pose(plant: Plant, random: SeededRandom) -> Json:
    num = draw_numerator(plant, random, most_zeros=min(plant.den.degree() - 1, 2))
    return {"num": texts(num), "den": texts(plant.den)}


def _flags(record: Json) -> Iterator[str]:
    if is_exactly(record["metrics"]["PeakTime"], "inf"):
        yield "peak-not-attained"
    final = record["metrics"]["SteadyStateValue"]
    if final is None:
        yield "no-steady-state"
    elif is_exactly(final, "0"):
        yield "zero-final-value"
    elif Decimal(final["hi"]) < 0:
        yield "negative-gain"


STEP = Task(
    name="step",
    summary="The unit step response of num/den.",
    opt_in=False,
    inputs=STEP_INPUTS,
    alternatives=(("num", "system"), ("den", "system")),
    solver=system_solver(step),
    result=StepResponse,
    column_order=("stability", "overshoots", "monotone"),
    unrated=("cancelled",),
    pose=_pose,
    sampling=Sampling("system"),
    derived_flags=_flags,
    counts={
        "patterns": 116,
        "distinct": 40,
        "generic": 80,
        "high-order": 27,
        "clusters": 30,
        "stiff": 24,
        "light-damping": 16,
        "equal-real-parts": 20,
        "time-scales": 18,
        "marginal": 8,
        "unstable": 8,
        "cancellations": 24,
        "near-cancellations": 24,
        "inverse-response": 30,
        "feedthrough": 45,
        "tangencies": 8,
        "near-tangencies": 10,
        "late-extrema": 16,
        "ties": 6,
    },
)
