"""The task `amplitudes`: the coefficients A_k of the modes."""

from __future__ import annotations

from extremal.results.serializer import Json
from extremal.tasks.description import Sampling, Task, formula_solver
from extremal.tasks.generators.plants import Plant, draw_initial
from extremal.tasks.generators.seeded import SeededRandom
from extremal.tasks.inputs import EQUATION
from extremal.theory.formula_results import AmplitudesAnswer


def _pose(plant: Plant, random: SeededRandom) -> Json | None:
    roots = plant.listed_roots(distinct=True)
    return None if roots is None else {"roots": roots, "initial": draw_initial(random, len(roots))}


AMPLITUDES = Task(
    name="amplitudes",
    summary="x is the sum of A[k] e^(roots[k] t).",
    opt_in=False,
    inputs=EQUATION,
    alternatives=(("den", "roots", "system"),),
    solver=formula_solver("amplitudes"),
    result=AmplitudesAnswer,
    pose=_pose,
    sampling=Sampling("roots", options={"repeated": False}),
    counts={"distinct": 60, "clusters": 9, "stiff": 6, "high-order": 4},
)
