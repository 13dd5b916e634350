"""The kinds of problem that have reference values, and one way to solve any of them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any, TypeAlias

from extremal.analysis.residue import residue
from extremal.analysis.step import step
from extremal.analysis.step_metrics import METRICS
from extremal.analysis.transient import analyze
from extremal.errors import InputError, quoted

Json: TypeAlias = dict[str, Any]

DEFAULT_DIGITS = 30


@dataclass(frozen=True, slots=True)
class Task:
    """`solver` takes `digits`, `effort` and the problem's `keys` as keyword arguments.

    `enclosures` are the paths of the answer's single real numbers, and `others` its other keys.
    """

    solver: Callable[..., Json]
    keys: tuple[str, ...]
    enclosures: tuple[str, ...]
    others: tuple[str, ...]
    required: tuple[str, ...] = ()


def _transient(**arguments: Any) -> Json:
    return analyze(**arguments).to_json()


def _system(arguments: Json) -> Any:
    if "system" in arguments and not arguments.keys() & {"num", "den"}:
        return arguments.pop("system")
    if "system" in arguments or not arguments.keys() >= {"num", "den"}:
        raise InputError("give num and den, or else system")
    return arguments.pop("num"), arguments.pop("den")


def _step(**arguments: Any) -> Json:
    return step(_system(arguments), **arguments).to_json()


def _residue(**arguments: Any) -> Json:
    return residue(_system(arguments), **arguments).to_json()


def _formula(name: str) -> Callable[..., Json]:
    """The papers' formulas are imported only when one is asked for."""
    return lambda **arguments: getattr(import_module("extremal.theory.formula_tasks"), name)(
        **arguments
    )


_BY_ROOTS = ("roots", "initial")
_TRANSFER = ("num", "den", "system")
_EXTREMES = [
    f"{key}.{part}" for key in ("peak", "maximum", "minimum") for part in ("value", "time")
]
TASK_TABLE = {
    "transient": Task(
        _transient,
        keys=(*_TRANSFER, "roots", "initial", "until", "levels", "at", "derivatives"),
        enclosures=(*_EXTREMES, "complete_until"),
        others=(
            "stability",
            "stationary",
            "modes",
            "real_form",
            "cancelled",
            "crossings",
            "samples",
        ),
    ),
    "step": Task(
        _step,
        keys=(*_TRANSFER, "settling_threshold", "rise_limits", "convention", "integrals"),
        enclosures=(
            *(f"metrics.{name}" for name in METRICS),
            *(f"integrals.{name}" for name in ("ISE", "IAE", "ITAE")),
        ),
        others=("stability", "overshoots", "monotone", "poles", "cancelled", "warnings"),
    ),
    "residue": Task(_residue, _TRANSFER, (), others=("r", "p", "powers", "k", "cancelled")),
    "vandermonde": Task(_formula("vandermonde"), ("roots",), (), ("inverse",), required=("roots",)),
    "amplitudes": Task(_formula("amplitudes"), _BY_ROOTS, (), ("A",), required=_BY_ROOTS),
    "conditions": Task(
        _formula("conditions"),
        keys=("den", *_BY_ROOTS),
        enclosures=("resultant", "tau", "D_at_tau", "slope_at_tau"),
        others=("D",),
        required=("initial",),
    ),
    "subsystems": Task(_formula("subsystems"), _BY_ROOTS, (), ("subsystems",), required=_BY_ROOTS),
    "design": Task(_formula("design"), _BY_ROOTS, ("tau",), ("initial",), required=_BY_ROOTS),
}
TASKS = tuple(TASK_TABLE)


def task_named(name: object) -> Task:
    if not isinstance(name, str) or name not in TASK_TABLE:
        raise InputError(f"{quoted(name)} is not one of {', '.join(TASKS)}", "task")
    return TASK_TABLE[name]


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
