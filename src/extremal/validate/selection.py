"""Which cases are judged: from the corpus, or the user's own."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from fnmatch import fnmatchcase
from typing import Any

from extremal.errors import InputError, quoted
from extremal.reference import load_corpus, read_problems, solve
from extremal.validate.cases import Case
from extremal.validate.names import check_quantities, quantity_named

_DIGITS = 30


def matches(text: str, pattern: str) -> bool:
    return text == pattern or fnmatchcase(text, pattern)


def corpus_cases(tasks: Sequence[str], flags: Sequence[str], ids: Sequence[str]) -> list[Case]:
    records = load_corpus(tasks or None, flags, ids)
    return [Case(r["id"], r["problem"], tuple(r["flags"]), r) for r in records]


def own_case(name: str, problem: Mapping[str, Any], effort: float = 1) -> Case:
    """Solves it now, so that a bad problem is refused before any implementation is asked."""
    if "task" not in problem:
        problem = {"task": "transient" if "initial" in problem else "step", **problem}
    record = solve(problem, _DIGITS, effort)
    return Case(name, record["problem"], stored=record)


def table_cases(
    path: str, tasks: Sequence[str], ids: Sequence[str], effort: float, **reading: Any
) -> list[Case]:
    """One task is also the task of the rows that name none."""
    rows = list(read_problems(path, task=tasks[0] if len(tasks) == 1 else None, **reading))
    for pattern in ids:
        if not any(matches(row.id, pattern) for row in rows):
            raise InputError(f"no problem matches {quoted(pattern)}", "ids")
    cases = []
    for row in rows:
        if ids and not any(matches(row.id, pattern) for pattern in ids):
            continue
        try:
            if row.error:
                raise InputError(row.error)
            if not tasks or row.problem["task"] in tasks:
                cases.append(own_case(row.id, row.problem, effort))
        except InputError as error:
            raise InputError(f"line {row.line} ({quoted(row.id)}): {error}", "problems") from None
    return cases


def narrowed(
    cases: Iterable[Case], quantities: Sequence[str] = (), sample: int | None = None, seed: int = 0
) -> list[Case]:
    """Those that have one of the quantities, and of them a sample of each task.

    A sample goes by a hash of the id, so that it changes little when the corpus grows.
    """
    cases = list(cases)
    if not cases:
        raise InputError("no case is selected")
    check_quantities(quantities, (case.task for case in cases))
    if quantities:
        cases = [c for c in cases if any(quantity_named(c.task, name) for name in quantities)]
    if sample is None:
        return cases
    if sample < 1:
        raise InputError("must be at least 1", "sample")
    by_task: dict[str, list[str]] = {}
    for case in sorted(cases, key=lambda c: hashlib.sha256(f"{seed} {c.id}".encode()).digest()):
        by_task.setdefault(case.task, []).append(case.id)
    kept = {name for names in by_task.values() for name in names[:sample]}
    return [case for case in cases if case.id in kept]
