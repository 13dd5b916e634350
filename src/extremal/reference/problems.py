"""A table of problems, a row each."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from extremal.errors import InputError, quoted
from extremal.formats.tables import DecimalMark, Row, read_table
from extremal.tasks.table import TASK_TABLE, Json, problem_of, task_named

_LISTS = ("den", "num", "initial", "roots", "levels", "at", "rise_limits")
_NUMBERS = ("until", "settling_threshold")
_COUNTS = ("digits", "derivatives")
_KEYS = tuple(dict.fromkeys(key for task in TASK_TABLE.values() for key in task.keys))
_OTHER_NAMES = {"denominator": "den", "numerator": "num", "initial_values": "initial"}
_OTHER_TASK_NAMES = {"analyze": "transient", "stepinfo": "step", "step_info": "step"}
_COLUMNS = ("id", "den", "num", "initial", "task", "digits", *_KEYS, *_OTHER_NAMES, "problem")


@dataclass(frozen=True, slots=True)
class Problem:
    """`problem` is ready for `solve`. For a bad row it is empty, and `error` says why."""

    id: str
    line: int
    problem: Json
    error: str | None = None


def read_problems(
    path: str | os.PathLike[str],
    *,
    task: str | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    sheet: str | None = None,
    notify: Callable[[str], object] = warnings.warn,
) -> Iterator[Problem]:
    """The problems of a CSV, TSV, xlsx, JSON or JSON Lines file, in order.

    `task` is for rows that name none. Without it, a row with `initial` is a transient and one
    with `num` is a step problem. A fault of the whole file raises InputError.
    """
    columns = dict.fromkeys(_COLUMNS)
    rows = read_table(path, columns, encoding=encoding, decimal=decimal, sheet=sheet, notify=notify)
    if task is not None:
        task_named(task)
    return _problems(rows, task, notify)


def _problems(
    rows: Iterator[Row], task: str | None, notify: Callable[[str], object]
) -> Iterator[Problem]:
    first_lines: dict[str, int] = {}
    seen_columns = set(_COLUMNS)
    for count, row in enumerate(rows, 1):
        name = row.id or f"row-{count}"
        if "problem" not in row.cells and not row.cells.keys() <= seen_columns:
            unknown = [quoted(column) for column in row.cells if column not in seen_columns]
            notify(f"ignoring the column{'s' * (len(unknown) > 1)} {', '.join(unknown)}")
            seen_columns.update(row.cells)
        try:
            if name in first_lines:
                raise InputError(f"line {first_lines[name]} has the same id")
            first_lines[name] = row.line
            yield Problem(name, row.line, _problem(row, task))
        except InputError as error:
            yield Problem(name, row.line, {}, str(error))


def _problem(row: Row, default_task: str | None) -> Json:
    if row.error is not None:
        raise InputError(row.error)
    row = replace(row, cells=_flattened(row.cells))
    task = _task(row.cells, default_task)
    problem: Json = {"task": task}
    for key in (*task_named(task).keys, "digits"):
        if key not in row.cells:
            continue
        if key in _LISTS:
            problem[key] = row.numbers(key)
        elif key in _NUMBERS:
            problem[key] = row.number(key)
        elif key in _COUNTS:
            problem[key] = _count(row.number(key), key)
        elif key == "integrals":
            problem[key] = _yes_or_no(row.cells[key], key)
        elif isinstance(row.cells[key], str):
            problem[key] = str(row.cells[key])
        else:
            raise InputError(f"text is needed, not {quoted(row.cells[key])}", key)
    return problem


def _flattened(cells: Json) -> Json:
    """The cells under their usual names. A result's `problem` may stand in for them."""
    if isinstance(cells.get("problem"), dict):
        return {key: value for key, value in problem_of(cells).items() if value is not None}
    for other, usual in _OTHER_NAMES.items():
        if other in cells and usual in cells:
            raise InputError(f"both {usual} and {other} are given")
    return {_OTHER_NAMES.get(key, key): cell for key, cell in cells.items()}


def _task(cells: Json, default: str | None) -> str:
    if "task" in cells:
        name = str(cells["task"]).lower()
        return _OTHER_TASK_NAMES.get(name, name)
    if default is not None:
        return default
    if "initial" in cells and "num" in cells:
        raise InputError("both num and initial are given; leave one out, or name the task")
    if not cells.keys() & {"initial", "num", "system"}:
        raise InputError("give num for a step problem or initial for a transient")
    name = "transient" if "initial" in cells else "step"
    for key in _KEYS:
        if key in cells and key not in TASK_TABLE[name].keys:
            raise InputError(f"a {name} problem does not take it; name the task you mean", key)
    return name


def _count(text: str, key: str) -> int:
    whole = re.fullmatch(r"([0-9]{1,9})(?:\.0*)?", text)
    if whole is None:
        raise InputError(f"must be a whole number, not {quoted(text)}", key)
    return int(whole[1])


def _yes_or_no(cell: object, key: str) -> bool:
    word = str(cell).lower()
    if word not in ("true", "yes", "1", "false", "no", "0"):
        raise InputError(f"must be true or false, not {quoted(cell)}", key)
    return word in ("true", "yes", "1")
