"""The task `conditions`: the resultant, the optimal time and D_n."""

from __future__ import annotations

from extremal.results.serializer import Json
from extremal.tasks.description import Sampling, Task, formula_solver
from extremal.tasks.generators.plants import Plant, draw_initial, texts
from extremal.tasks.generators.seeded import SeededRandom
from extremal.tasks.inputs import EQUATION
from extremal.theory.formula_results import ConditionsAnswer


def _pose(plant: Plant, random: SeededRandom) -> Json | None:
    order = plant.den.degree()
    if plant.num is not None or order < 2:
        return None
    return {"den": texts(plant.den), "initial": draw_initial(random, order)}


CONDITIONS = Task(
    name="conditions",
    summary="The resultant, the optimal time tau, and D_n of GZ2014 (31) as a polynomial in tau, "
    "highest power first. All but the first are null if 0 is a root.",
    opt_in=False,
    inputs=EQUATION,
    alternatives=(("den", "roots", "system"),),
    solver=formula_solver("conditions"),
    result=ConditionsAnswer,
    pose=_pose,
    sampling=Sampling("transient"),
    counts={"patterns": 56, "generic": 32, "marginal": 4, "unstable": 4},
)
