"""The cases of each file of the corpus."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import chain

from extremal.reference.families import family_problems
from extremal.reference.golden.classics import classic_cases
from extremal.reference.golden.papers import paper_cases
from extremal.tasks.description import CaseDefinition, Task


@cache
def _shared_cases() -> list[CaseDefinition]:
    """Named systems that pose a problem for several tasks."""
    return [*paper_cases(), *classic_cases()]


def _seeded_cases(task: Task) -> Iterator[CaseDefinition]:
    for family, count in task.counts.items():
        for row in family_problems(family, task.name, count):
            yield CaseDefinition(row.id, row.problem, (family,))


def cases_of(task: Task) -> list[CaseDefinition]:
    """A problem that comes up twice keeps its first id."""
    shared = (case for case in _shared_cases() if case.id.startswith(f"{task.name}/"))
    distinct: dict[str, CaseDefinition] = {}
    for case in chain(shared, task.cases(), _seeded_cases(task)):
        distinct.setdefault(repr(sorted(case.problem.items())), case)
    return list(distinct.values())
