"""A case of the corpus before it is solved."""

from __future__ import annotations

from dataclasses import dataclass

from extremal.tasks.table import Json


@dataclass(frozen=True, slots=True)
class Case:
    """`flags` say why the case was chosen; the builder adds those that follow from its answer."""

    id: str
    problem: Json
    flags: tuple[str, ...]
    source: str | None = None


def named(task: str, name: str, flags: str, source: str | None = None, **inputs: object) -> Case:
    return Case(f"{task}/{name}", {"task": task, **inputs}, tuple(flags.split()), source)
