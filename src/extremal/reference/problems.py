"""A table of problems, a row each."""

from __future__ import annotations

import json
import os
import re
import warnings
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from extremal.errors import InputError, quoted
from extremal.formats.tables import DecimalMark, Row, is_no_value, read_table
from extremal.tasks.inputs import COLUMNS, Form
from extremal.tasks.table import Json, problem_of, task_named

STORED_ERROR = "this is the record of a bad row"  # how the `error` of such a record begins

_FORMS = {key: described.form for key, described in COLUMNS.items()} | {"digits": Form.COUNT}
_ALIASES = {alias: key for key, described in COLUMNS.items() for alias in described.aliases}
_TASK_ALIASES = {"analyze": "transient", "stepinfo": "step", "step_info": "step"}
_HEADINGS = dict.fromkeys(("id", "den", "num", "initial", "task", "digits", *_FORMS, *_ALIASES))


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
    if_needed: Collection[str] = (),
    notify: Callable[[str], object] = warnings.warn,
) -> Iterator[Problem]:
    """The problems of a CSV, TSV, xlsx, JSON or JSON Lines file, in order.

    `task` is for rows that name none. Without it, a row with `initial` is a transient and one
    with `num` is a step problem. `if_needed` names those of `encoding`, `decimal` and `sheet` that
    settle only what the file leaves open. A fault of the whole file raises InputError.
    """
    rows = read_table(
        path,
        (*_HEADINGS, "problem"),
        lists=_columns_of(Form.NUMBERS),
        texts=("problem", *_columns_of(Form.TEXT)),
        encoding=encoding,
        decimal=decimal,
        sheet=sheet,
        if_needed=if_needed,
        notify=notify,
    )
    if task is not None:
        task_named(task)
    return _problems(rows, task, cache(notify))


def stored_error(row: Row) -> str | None:
    """The reasons, if the row is what `generate` writes in place of a bad problem's result."""
    if row.cells.get("status") != "error" or not row.cells.keys() >= {"format", "reasons"}:
        return None
    reasons = row.cells["reasons"]
    return "; ".join(map(str, reasons)) if isinstance(reasons, list) else str(reasons)


def _columns_of(form: Form) -> list[str]:
    return [name for name in _HEADINGS if _FORMS.get(_ALIASES.get(name, name)) is form]


def _problems(
    rows: Iterator[Row], task: str | None, notify: Callable[[str], object]
) -> Iterator[Problem]:
    first_lines: dict[str, int] = {}
    seen_columns = set(_HEADINGS)
    for count, row in enumerate(rows, 1):
        name = row.id if row.id and not row.is_numbered else f"row-{count}"
        try:
            if reasons := stored_error(row):
                raise InputError(f"{STORED_ERROR}: {reasons}")
            cells = _inputs(row.cells)
            unknown = [quoted(column) for column in cells if column not in seen_columns]
            if unknown and row.error is None:
                notify(f"ignoring the column{'s' * (len(unknown) > 1)} {', '.join(unknown)}")
                seen_columns.update(cells)
            if name in first_lines:
                raise InputError(f"line {first_lines[name]} has the same id")
            first_lines[name] = row.line
            yield Problem(name, row.line, _problem(replace(row, cells=cells), task, notify))
        except InputError as error:
            yield Problem(name, row.line, {}, str(error))


def _inputs(cells: Json) -> Json:
    """The filled cells under their usual names. A result's `problem` stands in for its cells."""
    stored = cells.get("problem")
    if isinstance(stored, str) and stored.startswith("{"):  # as the results' CSV holds it
        with suppress(ValueError, RecursionError):
            stored = json.loads(stored, parse_float=str, parse_int=str)
    if isinstance(stored, dict):
        integrals = {"integrals": {"IAE": None}} if "IAE_lo" in cells else {}
        cells = problem_of(cells | integrals | {"problem": stored})
    filled = {key: x for key, x in cells.items() if x is not None and not is_no_value(x)}
    for alias, usual in _ALIASES.items():
        if alias in filled and usual in filled:
            raise InputError(f"both {usual} and {alias} are given")
    return {_ALIASES.get(key, key): cell for key, cell in filled.items()}


def _problem(row: Row, default_task: str | None, notify: Callable[[str], object]) -> Json:
    if row.error is not None:
        raise InputError(row.error)
    task = task_named(_task(row.cells, default_task))
    keys = [key for key in (*task.keys, "digits") if key in row.cells]
    for key in (key for key in row.cells if key in _FORMS and key not in keys):
        notify(f"ignoring the column {quoted(key)} in {task.name} problems, which don't take it")
    return {"task": task.problem_task} | {key: _value(row, key) for key in keys}


def _task(cells: Json, default: str | None) -> str:
    if "task" in cells:
        name = str(cells["task"]).lower()
        return _TASK_ALIASES.get(name, name)
    if default is not None:
        return default
    if "initial" in cells and "num" in cells:
        raise InputError("both num and initial are given; leave one out, or name the task")
    if not cells.keys() & {"initial", "num", "system"}:
        raise InputError("give num for a step problem or initial for a transient")
    name = "transient" if "initial" in cells else "step"
    for key in COLUMNS:
        if key in cells and key not in task_named(name).keys:
            raise InputError(f"a {name} problem does not take it; name the task you mean", key)
    return name


def _value(row: Row, key: str) -> Any:
    cell = row.cells[key]
    match _FORMS[key]:
        case Form.NUMBERS:
            return row.numbers(key)
        case Form.NUMBER:
            return row.number(key)
        case Form.COUNT:
            if whole := re.fullmatch(r"([0-9]{1,9})(?:\.0*)?", row.number(key)):
                return int(whole[1])
            raise InputError(f"must be a whole number, not {quoted(cell)}", key)
        case Form.SWITCH:
            yes = r"(\.?true\.?|t|yes|1(?:\.0*)?)"
            if word := re.fullmatch(rf"{yes}|\.?false\.?|f|no|0(?:\.0*)?", str(cell).lower()):
                return word[1] is not None
            raise InputError(f"must be true or false, not {quoted(cell)}", key)
    if not isinstance(cell, str):
        raise InputError(f"text is needed, not {quoted(cell)}", key)
    return str(cell)
