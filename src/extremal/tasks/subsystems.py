"""The task `subsystems`: the motions that excite only two modes."""

from __future__ import annotations

from extremal.results.serializer import Json
from extremal.tasks.description import Sampling, Task, formula_solver
from extremal.tasks.generators.plants import Plant, draw_initial
from extremal.tasks.generators.seeded import SeededRandom
from extremal.tasks.inputs import EQUATION
from extremal.theory.formula_results import SubsystemsAnswer


def _pose(plant: Plant, random: SeededRandom) -> Json | None:
    roots = plant.listed_roots()
    return None if roots is None else {"roots": roots, "initial": draw_initial(random, 2)}


SUBSYSTEMS = Task(
    name="subsystems",
    summary="For each real or conjugate pair of roots, the motion in those two modes "
    "from x(0) and x'(0).",
    opt_in=False,
    inputs=EQUATION,
    alternatives=(("den", "roots", "system"),),
    solver=formula_solver("subsystems"),
    result=SubsystemsAnswer,
    pose=_pose,
    sampling=Sampling("roots", min_order=2, initial_count=2),
    counts={"patterns": 28, "distinct": 24},
)
