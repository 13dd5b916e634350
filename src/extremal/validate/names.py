"""The quantities of each task, and the spellings under which an answer may give them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from extremal.analysis.step_metrics import METRICS
from extremal.errors import InputError, quoted

INTEGRALS = ("ISE", "IAE", "ITAE")
EXTREMES = ("peak", "maximum", "minimum")
QUANTITIES: dict[str, tuple[str, ...]] = {
    "transient": (
        "stationary",
        *(f"{extreme}.{part}" for extreme in EXTREMES for part in ("value", "time")),
        "stability",
        "response",
    ),
    "step": (*METRICS, *INTEGRALS, "stability", "overshoots", "monotone", "response"),
    "residue": ("r", "p", "k"),
    "vandermonde": ("inverse",),
    "amplitudes": ("A",),
    "conditions": ("resultant", "tau", "D_at_tau", "slope_at_tau", "D"),
    "subsystems": ("subsystems",),
    "design": ("tau", "initial"),
}
_ALIASES = {
    "transient": {extreme: f"{extreme}.value" for extreme in EXTREMES},
    "residue": {"residues": "r", "poles": "p", "powers": "powers"},
}
_UNIT = re.compile(r"[(\[]\s*(s|sec|seconds|%)\s*[)\]]\s*$")
UNSUPPORTED = "unsupported"


def _folded(name: str) -> str:
    return re.sub(r"[\W_]", "", _UNIT.sub("", name.lower()))


@cache
def _spellings(task: str) -> dict[str, str]:
    return {_folded(name): name for name in QUANTITIES[task]} | _ALIASES.get(task, {})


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
        if isinstance(value, Mapping) and name in ("metrics", "integrals"):
            found |= by_quantity(task, value)
        elif isinstance(value, Mapping) and name in EXTREMES and {"value", "time"} & set(value):
            found |= by_quantity(task, {f"{name}.{part}": x for part, x in value.items()})
        elif quantity := quantity_named(task, name):
            found[quantity] = value
    return found
