"""Seeded families of problems. A problem depends only on its family, task, seed and number."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count as count_from

from extremal.errors import InputError, quoted
from extremal.reference.families.dice import Dice
from extremal.reference.families.plants import pose
from extremal.reference.families.recipes import RECIPES
from extremal.reference.problems import Problem
from extremal.tasks.table import TASKS, Json, task_named

FAMILIES = {recipe.__name__.replace("_", "-"): recipe for recipe in RECIPES}
_PROBES = 12  # draws that show whether a family suits a task


def _draw(family: str, task: str, seed: int, index: int) -> Json | None:
    dice = Dice(f"{family}/{task}/{seed}/{index}")
    posed = pose(task, FAMILIES[family](dice, index), dice)
    return None if posed is None else {"task": task} | posed


def tasks_of(family: str) -> list[str]:
    return [task for task in TASKS if any(_draw(family, task, 0, k) for k in range(_PROBES))]


def family_problems(family: str, task: str, count: int, seed: int = 0) -> Iterator[Problem]:
    """The first `count` problems of a family. `generate --list` names the families.

    >>> [row.id for row in family_problems("stiff", "step", 2, seed=7)]
    ['step/stiff/7-1', 'step/stiff/7-2']
    """
    task_named(task)
    if family not in FAMILIES:
        raise InputError(f"{quoted(family)} is not one of {', '.join(FAMILIES)}", "family")
    if task not in tasks_of(family):
        raise InputError(f"{family} has only {', '.join(tasks_of(family))} problems", "task")
    drawn = filter(None, (_draw(family, task, seed, index) for index in count_from()))
    return (
        Problem(f"{task}/{family}/{seed}-{number}", number, problem)
        for number, problem in zip(range(1, count + 1), drawn, strict=False)
    )
