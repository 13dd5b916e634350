"""Seeded families of problems. A problem depends only on its family, task, seed and number."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count as count_from

from extremal.errors import InputError, quoted
from extremal.reference.problems import Problem
from extremal.tasks.generators.seeded import SeededRandom
from extremal.tasks.table import TASK_TABLE, Json, Task, task_named

FAMILIES = {name: recipe for task in TASK_TABLE.values() for name, recipe in task.families.items()}
_PROBES = 12  # draws that show whether a family suits a task


def _draw(family: str, task: Task, seed: int, index: int) -> Json | None:
    random = SeededRandom(f"{family}/{task.name}/{seed}/{index}")
    plant = task.families[family](random, index)
    posed = task.pose(plant, random)
    return None if posed is None else {"task": task.problem_task, **posed, **plant.inputs}


def _suits(family: str, task: Task) -> bool:
    return family in task.families and any(_draw(family, task, 0, k) for k in range(_PROBES))


def tasks_of(family: str) -> list[str]:
    return [name for name, task in TASK_TABLE.items() if _suits(family, task)]


def family_problems(family: str, task: str, count: int, seed: int = 0) -> Iterator[Problem]:
    """The first `count` problems of a family. `generate --list` names the families.

    >>> [row.id for row in family_problems("stiff", "step", 2, seed=7)]
    ['step/stiff/7-1', 'step/stiff/7-2']
    """
    described = task_named(task)
    if family not in FAMILIES:
        raise InputError(f"{quoted(family)} is not one of {', '.join(FAMILIES)}", "family")
    if not _suits(family, described):
        raise InputError(f"{family} has only {', '.join(tasks_of(family))} problems", "task")
    drawn = filter(None, (_draw(family, described, seed, index) for index in count_from()))
    return (
        Problem(f"{task}/{family}/{seed}-{number}", number, problem)
        for number, problem in zip(range(1, count + 1), drawn, strict=False)
    )
