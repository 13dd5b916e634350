"""Which cases are judged: from the corpus, or the user's own."""

from __future__ import annotations

import hashlib
import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from fnmatch import fnmatchcase
from os import PathLike
from typing import Any

from extremal.errors import InputError, quoted
from extremal.reference import Problem, load_corpus, read_problems, solve
from extremal.reference.problems import STORED_ERROR
from extremal.tasks.table import TASK_TABLE, task_of
from extremal.validate.cases import Case
from extremal.validate.names import check_quantities, quantity_named
from extremal.validate.showing import printable, unescaped

_DIGITS = 30


def matches(text: str, pattern: str) -> bool:
    """`*` stands for any text and `?` for any character. `[*]`, `[?]` and `[[]` are themselves.

    >>> matches("G[1]", "G[*"), matches("G1", "G[1]"), matches("a\\xa0b", "a\\\\xa0b")
    (True, False, True)
    """
    escaped = re.sub(r"\[[*?\[]\]|\[", lambda found: found[0].ljust(2, "[").ljust(3, "]"), pattern)
    return text == pattern or any(fnmatchcase(text, p) for p in (escaped, unescaped(escaped)))


def literal(name: str) -> str:
    """A pattern that matches only that id, and can be printed on one line."""
    return printable(re.sub(r"[*?]|\[(?=[*?\[]\])", r"[\g<0>]", name))


def _chosen(names: Sequence[str], patterns: Sequence[str]) -> set[str]:
    """An id chooses only itself, even if it would match others as a pattern."""
    chosen = set()
    for pattern in patterns:
        found = {pattern}.intersection(names) or {n for n in names if matches(n, pattern)}
        if not found:
            raise InputError(f"no problem matches {quoted(pattern)}", "ids")
        chosen |= found
    return chosen if patterns else set(names)


def corpus_cases(tasks: Sequence[str], flags: Sequence[str], ids: Sequence[str]) -> list[Case]:
    records = load_corpus(tasks or None, flags, ids)
    if not records and (others := [kind for kind in TASK_TABLE if load_corpus(kind, flags)]):
        raise InputError(f"no case is selected; the tasks with such flags are {', '.join(others)}")
    return [Case(r["id"], r["problem"], tuple(r["flags"]), r) for r in records]


def own_case(name: str, problem: Mapping[str, Any], effort: float = 1) -> Case:
    """Solves it now, so that a bad problem is refused before any implementation is asked."""
    if "task" not in problem:
        problem = {"task": "transient" if "initial" in problem else "step", **problem}
    record = solve(problem, _DIGITS, effort)
    return Case(name, record["problem"], stored=record)


def table_cases(
    path: str | PathLike[str],
    tasks: Sequence[str],
    ids: Sequence[str],
    narrow: Callable[[list[Case]], list[Case]],
    effort: float = 1,
    notify: Callable[[str], object] = warnings.warn,
    **reading: Any,
) -> list[Case]:
    """The problems of a table, or of a file of results. Only those that `narrow` keeps are solved.

    One task is also the task of the rows that name none.
    """
    default = tasks[0] if len(tasks) == 1 else None
    rows = list(read_problems(path, task=default, notify=notify, **reading))
    chosen, kept, left_out = _chosen([row.id for row in rows], ids), {}, []
    for row in (row for row in rows if row.id in chosen):
        if row.error and row.error.startswith(STORED_ERROR):
            left_out.append(row)
        elif row.error:
            raise _bad_row(row, row.error)
        elif not tasks or _kinds(row.problem) & set(tasks):
            kept[row.id] = row
    if left_out:
        others = f" and {len(left_out) - 1} more" * (len(left_out) > 1)
        notify(f"leaving out {quoted(left_out[0].id)}{others}: a record of an error has no problem")
    cases = []
    for case in narrow([Case(row.id, row.problem) for row in kept.values()]):
        try:
            cases.append(own_case(case.id, case.problem, effort))
        except InputError as error:
            raise _bad_row(kept[case.id], error) from None
    return narrowed(case for case in cases if not tasks or {case.task, case.kind} & set(tasks))


def _kinds(problem: Mapping[str, Any]) -> set[str]:
    """The tasks that it may belong to. An expression shows its kind only when it is read."""
    task = problem["task"]
    is_unread = not problem.keys().isdisjoint({"system", "controller"})
    variants = (kind.name for kind in TASK_TABLE.values() if is_unread and kind.base == task)
    return {task, task_of(problem).name, *variants}


def _bad_row(row: Problem, cause: object) -> InputError:
    return InputError(f"line {row.line} ({quoted(row.id)}): {cause}", "problems")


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
        by_task.setdefault(case.kind, []).append(case.id)
    kept = {name for names in by_task.values() for name in names[:sample]}
    return [case for case in cases if case.id in kept]
