"""Every task, and one way to solve a problem of any of them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from extremal.errors import InputError, quoted
from extremal.results.serializer import Json as Json
from extremal.tasks.amplitudes import AMPLITUDES
from extremal.tasks.conditions import CONDITIONS
from extremal.tasks.description import Task as Task
from extremal.tasks.design import DESIGN
from extremal.tasks.discrete import STEP_DISCRETE, TRANSIENT_DISCRETE
from extremal.tasks.frequency import FREQUENCY
from extremal.tasks.residue import RESIDUE
from extremal.tasks.step import STEP
from extremal.tasks.step_delay import STEP_DELAY
from extremal.tasks.subsystems import SUBSYSTEMS
from extremal.tasks.transient import TRANSIENT
from extremal.tasks.vandermonde import VANDERMONDE

DEFAULT_DIGITS = 30
TASK_OF_COMMAND = {"analyze": "transient", "decompose": "subsystems"}

_ALL = (
    TRANSIENT,
    STEP,
    RESIDUE,
    VANDERMONDE,
    AMPLITUDES,
    CONDITIONS,
    SUBSYSTEMS,
    DESIGN,
    FREQUENCY,
    STEP_DISCRETE,
    TRANSIENT_DISCRETE,
    STEP_DELAY,
)
TASK_TABLE = {task.name: task for task in _ALL}
TASKS = tuple(task.name for task in _ALL if not task.opt_in)


def task_named(name: object) -> Task:
    if isinstance(name, str) and name in TASK_OF_COMMAND:
        raise InputError(f"the task of `{name}` is named {TASK_OF_COMMAND[name]}", "task")
    if not isinstance(name, str) or name not in TASK_TABLE:
        raise InputError(f"{quoted(name)} is not one of {', '.join(TASK_TABLE)}", "task")
    return TASK_TABLE[name]


def task_of(problem: Mapping[str, Any]) -> Task:
    """The task of a problem, or its variant: the first in the table whose marks it has."""
    task = task_named(problem.get("task"))
    variants = (other for other in TASK_TABLE.values() if other.base == task.name)
    marked = (v for v in variants if any(problem.get(key) is not None for key in v.marks))
    return next(marked, task)


def solve(problem: Mapping[str, Any], digits: int | None = None, effort: float = 1) -> Json:
    """The result of one problem, as the JSON object that the task's command prints.

    `problem` is in the form that results repeat. `digits` overrides the problem's own.

    >>> result = solve({"task": "transient", "den": "1 6 11 6", "initial": "1 1 3"}, digits=5)
    >>> result["status"], result["stationary"][0]["kind"], result["problem"]["den"]
    ('certified', 'maximum', ['1', '6', '11', '6'])
    """
    given = {key: value for key, value in problem.items() if value is not None}
    name, own_digits = given.pop("task", None), given.pop("digits", DEFAULT_DIGITS)
    task = task_named(name)
    for key in given:
        if key not in task.keys:
            raise InputError(f"a {name} problem takes only {', '.join(task.keys)}", key)
    for key in task.required:
        if key not in given:
            raise InputError(f"a {name} problem needs it", key)
    given = {key: given[key] for key in task.keys if key in given}
    return task.solver(**given, digits=own_digits if digits is None else digits, effort=effort)


def problem_of(result: Mapping[str, Any]) -> Json:
    """What `solve` needs to give this result again: a step problem doesn't repeat `integrals`."""
    integrals = result.get("integrals")
    asked = {"integrals": True} if isinstance(integrals, dict) and "IAE" in integrals else {}
    return dict(result["problem"]) | asked
