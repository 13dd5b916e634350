"""The task `residue`: partial fractions."""

from __future__ import annotations

from extremal.entry_points.residue import residue
from extremal.results.residue import PartialFractions
from extremal.results.serializer import Json
from extremal.tasks.description import Sampling, Task, system_solver
from extremal.tasks.generators.plants import Plant, draw_numerator, texts
from extremal.tasks.generators.seeded import SeededRandom
from extremal.tasks.inputs import TRANSFER_FUNCTION


def _pose(plant: Plant, random: SeededRandom) -> Json:
    num = draw_numerator(plant, random, most_zeros=min(plant.den.degree() + 1, 4))
    return {"num": texts(num), "den": texts(plant.den)}


RESIDUE = Task(
    name="residue",
    summary="num/den is the sum of r[i] / (s - p[i])^powers[i], plus the polynomial k.",
    opt_in=False,
    inputs=TRANSFER_FUNCTION,
    alternatives=(("num", "system"), ("den", "system")),
    solver=system_solver(residue),
    result=PartialFractions,
    column_order=("r", "p", "powers"),
    unrated=("cancelled",),
    pose=_pose,
    sampling=Sampling("system"),
    derived_flags=lambda record: ["direct-term"] if record["k"] else [],
    counts={
        "patterns": 87,
        "distinct": 20,
        "generic": 40,
        "high-order": 18,
        "clusters": 24,
        "stiff": 12,
        "light-damping": 4,
        "equal-real-parts": 4,
        "time-scales": 12,
        "marginal": 8,
        "unstable": 8,
        "cancellations": 24,
        "near-cancellations": 12,
        "feedthrough": 15,
    },
)
