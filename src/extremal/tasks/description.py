"""What the package must know of a task. CONTRIBUTING.md shows how to add one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib import import_module
from typing import Any, Literal

from extremal.results.annotations import Member, members
from extremal.results.enclosure import Enclosure
from extremal.results.serializer import Json
from extremal.tasks.generators.plants import Plant
from extremal.tasks.generators.recipes import FAMILIES, Recipe
from extremal.tasks.generators.seeded import SeededRandom


@dataclass(frozen=True, slots=True)
class Case:
    """A case of the corpus before it is solved. The first part of its id names its file.

    `flags` say why the case was chosen; the builder adds those that follow from its answer.
    """

    id: str
    problem: Json
    flags: tuple[str, ...]
    source: str | None = None


def named(task: str, name: str, flags: str, source: str | None = None, **inputs: object) -> Case:
    return Case(f"{task}/{name}", {"task": task, **inputs}, tuple(flags.split()), source)


@dataclass(frozen=True, slots=True)
class Sampling:
    """How `strategies.problems` draws a problem.

    `form` is (num, den), (den, initial), or roots with initial values, of which the last
    `unknowns` are "?". `options` are those of `root_patterns` that the task needs, and `choices`
    gives the values to draw from for further inputs.
    """

    form: Literal["system", "transient", "roots"]
    min_order: int = 1
    options: Mapping[str, bool] = field(default_factory=dict)
    initial_count: int | None = None  # by default, the order
    unknowns: int = 0
    choices: Mapping[str, Sequence[object]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Task:
    name: str
    summary: str
    # Left out of `TASKS`, and so of every loop and protocol that doesn't ask for it by name.
    opt_in: bool = True
    # A variant is a kind of the `base` task: that of the problems with any of the inputs `marks`.
    base: str | None = None
    marks: tuple[str, ...] = ()

    # The inputs, from `inputs.INPUTS`. A result repeats just one of each tuple of `alternatives`.
    keys: tuple[str, ...]
    required: tuple[str, ...] = ()
    alternatives: tuple[tuple[str, ...], ...] = ()

    # Takes the inputs, `digits` and `effort` as keywords, and returns JSON of the type `result`.
    solver: Callable[..., Json]
    result: type
    column_order: tuple[str, ...] = ()  # the result's keys for CSV, if not in their own order
    unrated: tuple[str, ...] = ()  # paths of numbers that get no condition estimate

    # The generator: `pose` makes a problem of a family's plant, or None if that doesn't suit.
    pose: Callable[[Plant, SeededRandom], Json | None]
    families: Mapping[str, Recipe] = field(default_factory=lambda: FAMILIES)
    sampling: Sampling

    # The corpus file. Ids are for ever: raise a count or add a case, but change none.
    counts: Mapping[str, int]  # by family; a family's name is its cases' flag
    cases: Callable[[], Iterable[Case]] = tuple
    derived_flags: Callable[[Json], Iterable[str]] = lambda record: ()
    flag_notes: Mapping[str, str] = field(default_factory=dict)  # of flags that only it uses

    def variant(self, kind: str, marks: tuple[str, ...], **generator: Any) -> Task:
        """The task `NAME-kind`. It solves as this one does, but has problems of its own."""
        own: dict[str, Any] = {"cases": tuple, "flag_notes": {}, **generator}
        if missing := {"summary", "pose", "sampling", "counts"} - own.keys():
            raise TypeError(f"a variant needs its own {', '.join(sorted(missing))}")
        name = f"{self.name}-{kind}"
        return replace(self, name=name, base=self.name, marks=marks, opt_in=True, **own)

    @property
    def problem_task(self) -> str:
        """The value of `task` in its problems."""
        return self.base or self.name

    def case(self, name: str, flags: str, source: str | None = None, **inputs: object) -> Case:
        case = named(self.problem_task, name, flags, source, **inputs)
        return replace(case, id=f"{self.name}/{name}")

    @cached_property
    def quantities(self) -> dict[str, Member]:
        """The answer's keys with their types. A mapping's entries count, as `metrics.Peak`."""
        own = members(self.result)
        found: dict[str, Member] = {}
        for key in dict.fromkeys((*self.column_order, *own)):
            entries = own[key].entries
            found |= {f"{key}.{name}": entry for name, entry in entries.items()} or {key: own[key]}
        return found

    @property
    def enclosures(self) -> tuple[str, ...]:
        """The paths of the answer's single real numbers."""
        return tuple(path for path, member in self.quantities.items() if member.type is Enclosure)

    @property
    def others(self) -> tuple[str, ...]:
        """The answer's other keys: lists, words and truth values."""
        return tuple(path for path in self.quantities if path not in self.enclosures)


def formula_solver(name: str) -> Callable[..., Json]:
    """A solver of `theory.formula_tasks`, which is imported only when it is needed."""
    return lambda **arguments: getattr(import_module("extremal.theory.formula_tasks"), name)(
        **arguments
    )


def is_exactly(enclosure: Json | None, text: str) -> bool:
    return enclosure is not None and enclosure["lo"] == enclosure["hi"] == text
