"""The task `subsystems`: the motions that excite only two modes."""

from __future__ import annotations

from typing import NamedTuple

from extremal.results.enclosure import Enclosure
from extremal.results.serializer import Json
from extremal.tasks.description import Sampling, Task, formula_solver
from extremal.tasks.generators.plants import Plant, draw_initial
from extremal.tasks.generators.seeded import SeededRandom


class Subsystem(NamedTuple):
    """`pair` has places in `roots`, from 0. `tau` is the first stationary time, if any."""

    pair: tuple[int, int]
    initial: list[Enclosure]
    tau: Enclosure | None
    value: Enclosure | None


class Answer(NamedTuple):
    subsystems: list[Subsystem]


def _pose(plant: Plant, random: SeededRandom) -> Json | None:
    roots = plant.listed_roots()
    return None if roots is None else {"roots": roots, "initial": draw_initial(random, 2)}


SUBSYSTEMS = Task(
    name="subsystems",
    summary="For each real or conjugate pair of roots, the motion in those two modes "
    "from x(0) and x'(0).",
    opt_in=False,
    keys=("roots", "initial"),
    required=("roots", "initial"),
    solver=formula_solver("subsystems"),
    result=Answer,
    pose=_pose,
    sampling=Sampling("roots", min_order=2, initial_count=2),
    counts={"patterns": 28, "distinct": 24},
)
