"""The quantities of each task, and the spellings under which an answer may give them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, get_origin

from extremal.errors import InputError, quoted
from extremal.tasks.table import TASK_TABLE, Task

UNSUPPORTED = "unsupported"
EXTREMES = ("peak", "maximum", "minimum")
WITH_RESPONSE = ("step", "transient")
SETTINGS = ("settling_threshold", "rise_limits", "drop", "until", "at")  # that a request may hold

_GROUPS = ("metrics", "integrals")
# Keys of a result that explain it, or that no other tool would give in the same form.
_NOT_JUDGED = {
    *("warnings", "cancelled", "poles", "roots", "powers", "modes", "real_form"),
    *("crossings", "samples", "complete_until", "listed_until"),
}
_ALIASES = {
    "transient": {extreme: f"{extreme}.value" for extreme in EXTREMES},
    "residue": {"residues": "r", "poles": "p", "powers": "powers"},
    "frequency": {"gm": "GainMargin", "pm": "PhaseMargin", "sm": "StabilityMargin"},
}
_UNIT = re.compile(r"[(\[]\s*+(s|sec|seconds|%|db|deg|degrees|°|rad/s|hz)\s*+[)\]]\s*+$")


def short_name(path: str) -> str:
    """`Overshoot` for `metrics.Overshoot`."""
    group, _, name = path.partition(".")
    return name if group in _GROUPS else path


def _quantities(task: Task) -> tuple[str, ...]:
    paths = sorted(task.quantities, key=lambda path: short_name(path) == path)
    names = [short_name(path) for path in paths if path not in _NOT_JUDGED]
    return (*names, *["response"] * (task.problem_task in WITH_RESPONSE))


QUANTITIES = {name: _quantities(task) for name, task in TASK_TABLE.items()}


def is_list(name: str) -> bool:
    """Whether some task has a list under this name."""
    members = (task.quantities.get(name) for task in TASK_TABLE.values())
    return name == "response" or any(m and get_origin(m.type) in (list, tuple) for m in members)


def _folded(name: str) -> str:
    return re.sub(r"[\W_]", "", _UNIT.sub("", name.lower()))


@cache
def _spellings(task: str) -> dict[str, str]:
    aliases = _ALIASES.get(TASK_TABLE[task].problem_task, {})
    return {_folded(name): name for name in QUANTITIES[task]} | aliases


def quantity_named(task: str, name: str) -> str | None:
    """
    >>> quantity_named("step", "Rise time (s)"), quantity_named("transient", "peak_time")
    ('RiseTime', 'peak.time')
    """
    return _spellings(task).get(_folded(name))


def all_spellings() -> list[str]:
    names = [name for task in QUANTITIES for name in (*QUANTITIES[task], *_ALIASES.get(task, ()))]
    return list(dict.fromkeys(names))


def check_quantities(names: Iterable[str], tasks: Iterable[str]) -> None:
    tasks = list(dict.fromkeys(tasks))
    for name in names:
        if not any(quantity_named(task, name) for task in tasks):
            known = dict.fromkeys(known for task in tasks for known in QUANTITIES[task])
            raise InputError(f"{quoted(name)} is none of {', '.join(known)}", "quantities")


def by_quantity(task: str, answer: Mapping[str, Any]) -> dict[str, Any]:
    """The entries of an answer, or of a result, that name a quantity of the task."""
    found: dict[str, Any] = {}
    for name, value in answer.items():
        if isinstance(value, Mapping) and name in _GROUPS:
            found |= by_quantity(task, value)
        elif isinstance(value, Mapping) and name in EXTREMES and {"value", "time"} & set(value):
            found |= by_quantity(task, {f"{name}.{part}": x for part, x in value.items()})
        elif quantity := quantity_named(task, name):
            found[quantity] = value
    return found
