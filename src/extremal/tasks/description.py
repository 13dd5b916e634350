"""What the package must know of a task. CONTRIBUTING.md shows how to add one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib import import_module
from typing import Any, Literal

from extremal.errors import InputError
from extremal.readers.system import read_described
from extremal.results.base import Result
from extremal.results.enclosure import Enclosure
from extremal.results.serializer import Json
from extremal.tasks.annotations import Member, members
from extremal.tasks.generators.plants import Plant
from extremal.tasks.generators.recipes import FAMILIES, Recipe
from extremal.tasks.generators.seeded import SeededRandom
from extremal.tasks.inputs import COLUMNS, MATRICES


@dataclass(frozen=True, slots=True)
class CaseDefinition:
    """A case of the corpus before it is solved. The first part of its id names its file.

    `flags` say why the case was chosen; the builder adds those that follow from its answer.
    """

    id: str
    problem: Json
    flags: tuple[str, ...]
    source: str | None = None


def named(
    task: str, name: str, flags: str, source: str | None = None, **inputs: object
) -> CaseDefinition:
    return CaseDefinition(f"{task}/{name}", {"task": task, **inputs}, tuple(flags.split()), source)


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

    # Names from `inputs.INPUTS`. A result repeats just one of each tuple of `alternatives`.
    inputs: tuple[str, ...]
    required: tuple[str, ...] = ()
    alternatives: tuple[tuple[str, ...], ...] = ()

    # Takes the keys, `digits` and `effort` as keywords, and returns JSON of the type `result`.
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
    cases: Callable[[], Iterable[CaseDefinition]] = tuple
    derived_flags: Callable[[Json], Iterable[str]] = lambda record: ()
    flag_notes: Mapping[str, str] = field(default_factory=dict)  # of flags that only it uses

    def variant(self, kind: str, marks: tuple[str, ...], **generator: Any) -> Task:
        """The task `NAME-kind`. It solves as this one does, but has problems of its own."""
        own: dict[str, Any] = {"cases": tuple, "flag_notes": {}, **generator}
        if missing := {"summary", "pose", "sampling", "counts"} - own.keys():
            raise TypeError(f"a variant needs its own {', '.join(sorted(missing))}")
        name = f"{self.name}-{kind}"
        return replace(self, name=name, base=self.name, marks=marks, opt_in=True, **own)

    @cached_property
    def keys(self) -> tuple[str, ...]:
        """The inputs that its problems and tables can have."""
        return tuple(key for key in self.inputs if key in COLUMNS)

    @property
    def problem_task(self) -> str:
        """The value of `task` in its problems."""
        return self.base or self.name

    def case(
        self, name: str, flags: str, source: str | None = None, **inputs: object
    ) -> CaseDefinition:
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


def system_solver(analysis: Callable[..., Result]) -> Callable[..., Json]:
    """The solver for an analysis whose first argument is a system."""
    return lambda **arguments: analysis(take_system(arguments), **arguments).to_json()


def take_system(arguments: Json) -> object:
    """Removes `system`, or `num` and `den`, and returns it as the analyses take it."""
    if arguments.keys() & set(MATRICES):
        if not arguments.keys() >= set(MATRICES) or arguments.keys() & {"system", "num", "den"}:
            raise InputError(f"give all of {', '.join(MATRICES)}, and no other system")
        return read_described({key: arguments.pop(key) for key in MATRICES})
    if "system" in arguments and not arguments.keys() & {"num", "den"}:
        return arguments.pop("system")
    if "system" in arguments or not arguments.keys() >= {"num", "den"}:
        raise InputError("give num and den, or else system")
    if arguments.keys() & {"loop_num", "loop_delay"}:
        keys = ("num", "den", "delay", "loop_num", "loop_delay")
        return read_described({key: arguments.pop(key, None) for key in keys})
    return arguments.pop("num"), arguments.pop("den")


def formula_solver(name: str) -> Callable[..., Json]:
    """A solver of `theory.formula_tasks`, which is imported only when it is needed."""
    return lambda **arguments: getattr(import_module("extremal.theory.formula_tasks"), name)(
        **arguments
    )


def is_exactly(enclosure: Json | None, text: str) -> bool:
    return enclosure is not None and enclosure["lo"] == enclosure["hi"] == text
