"""The task `vandermonde`: the inverse of the Vandermonde matrix of the roots."""

from __future__ import annotations

from extremal.results.serializer import Json
from extremal.tasks.description import Sampling, Task, formula_solver
from extremal.tasks.generators.plants import Plant
from extremal.tasks.generators.seeded import SeededRandom
from extremal.tasks.inputs import VANDERMONDE_INPUTS
from extremal.theory.formula_results import VandermondeAnswer


def _pose(plant: Plant, random: SeededRandom) -> Json | None:
    roots = plant.listed_roots(distinct=True)
    return None if roots is None else {"roots": roots}


VANDERMONDE = Task(
    name="vandermonde",
    summary="The inverse, by rows, of the matrix whose entry (i, k) is roots[k]^i.",
    opt_in=False,
    inputs=VANDERMONDE_INPUTS,
    required=("roots",),
    solver=formula_solver("vandermonde"),
    result=VandermondeAnswer,
    pose=_pose,
    sampling=Sampling("roots", options={"repeated": False}, initial_count=0),
    counts={"distinct": 40, "clusters": 9, "stiff": 3, "high-order": 3},
)
