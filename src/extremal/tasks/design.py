"""The task `design`: initial values that put an extremum at the optimal time."""

from __future__ import annotations

from extremal.results.serializer import Json
from extremal.tasks.description import Sampling, Task, formula_solver
from extremal.tasks.generators.plants import Plant, draw_initial
from extremal.tasks.generators.seeded import SeededRandom
from extremal.tasks.inputs import DESIGN_INPUTS
from extremal.theory.formula_results import DesignAnswer


def _pose(plant: Plant, random: SeededRandom) -> Json | None:
    roots = plant.listed_roots()
    if roots is None or any(re >= 0 for re, _ in plant.roots or ()):
        return None
    initial, places = ["1", *draw_initial(random, len(roots))[1:]], list(range(1, len(roots)))
    for _ in range(min(2, len(places))):
        initial[places.pop(random.integer(0, len(places) - 1))] = "?"
    return {"roots": roots, "initial": initial}


DESIGN = Task(
    name="design",
    summary="The initial values marked ? are solved from x'(tau) = 0 and, if there are two, "
    "D_n(tau) = 0.",
    opt_in=False,
    inputs=DESIGN_INPUTS,
    required=("roots", "initial"),
    solver=formula_solver("design"),
    result=DesignAnswer,
    pose=_pose,
    sampling=Sampling(
        "roots", min_order=3, options={"repeated": False, "stable": True}, unknowns=2
    ),
    counts={"distinct": 40, "equal-real-parts": 12},
)
