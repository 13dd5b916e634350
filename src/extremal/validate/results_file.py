"""A table of another tool's results."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from extremal.errors import InputError, quoted
from extremal.formats.tables import Row, read_table
from extremal.validate.cases import INPUTS, Case, Question
from extremal.validate.implementation import Implementation, Input, Reply, read_reply
from extremal.validate.names import QUANTITIES, UNSUPPORTED, all_spellings, quantity_named
from extremal.validate.plain import plain
from extremal.validate.program import read_number
from extremal.validate.showing import short
from extremal.validate.verdicts import Outcome, Verdict

_LISTS = {"stationary", "response", "r", "p", "k", "powers", "A", "D", "initial"}
_NESTED = {"inverse", "subsystems"}
_BESIDE = {"id", "task", "until", "format", "error", UNSUPPORTED, "metrics", "integrals", *INPUTS}
_SHOWN = 5
_NOTHING = ("none", "null", "nothing", "missing", "-", "—")
_END = re.compile(r"(.+?)[\s_.-]+(lo|hi)", re.IGNORECASE)
_NUMPY = re.compile(r"np\.\w+\(([^()]*)\)")
_DECIMAL = re.compile(r"[+-]?[0-9]*\.?[0-9]+([eE][+-]?[0-9]+)?")


class ResultsFile(Implementation):
    """Every column is promised: a blank cell is a missing answer where the quantity exists."""

    start = None

    def __init__(self, path: str, given: Input | None = None, **reading: Any) -> None:
        self.name, self.input = path, given or "either"
        self.rows: dict[str, Row] = {}
        columns: dict[str, None] = {}
        nameless = []  # such as a row of units; a result among them is found missing
        for row in read_table(path, ["id", *all_spellings()], **reading):
            if row.id is None:
                nameless.append(f"line {row.line}: {row.error or 'the row has no id'}")
                continue
            if row.id in self.rows:
                first = self.rows[row.id].line
                cause = f"lines {first} and {row.line} have the same id, {quoted(row.id)}"
                raise InputError(cause, "results")
            self.rows[row.id] = row
            if "problem" not in row.cells:  # a result of extremal's own has many other keys
                columns |= dict.fromkeys(getattr(row, "columns", row.cells))
        if nameless and not self.rows:
            raise InputError(nameless[0], "results")
        names = {column: _split(column)[0] for column in columns if column not in _BESIDE}
        self.promised = list(names.values())
        self.warnings = [f"{fault}, and is left out" for fault in nameless[:_SHOWN]] + [
            f"the column {quoted(column)} is no quantity, and is not judged"
            for column, name in names.items()
            if not any(quantity_named(task, name) for task in QUANTITIES)
        ]

    def answered_tasks(self, cases: Sequence[Case]) -> set[str]:
        return {case.task for case in cases if case.id in self.rows}

    def ask(self, question: Question) -> Reply:
        row, task = self.rows.get(question.case.id), question.case.task
        if row is None:
            return Verdict(Outcome.MISSING, note="the file has no row with this id")
        if row.error:
            return Verdict(Outcome.GARBAGE, note=f"line {row.line}: {short(row.error)}")
        reply: dict[str, Any] = {}
        for column, cell in row.cells.items():
            name, end = _split(column)
            quantity = quantity_named(task, name)
            try:
                value = _read_cell(row, column, quantity) if quantity else cell
                value = plain(_as_doubles(value) if self.input == "binary64" else value)
            except InputError as error:
                raise InputError(f"line {row.line}: {error}", "results") from None
            except (ValueError, RecursionError):
                return Verdict(Outcome.GARBAGE, note=f"line {row.line}: nested too deeply")
            key = quantity if quantity and not isinstance(value, dict) else name
            if quantity and end and isinstance(ends := reply.setdefault(key, {}), dict):
                ends[end] = value
            elif reply.setdefault(key, value) is not value:
                raise InputError(f"line {row.line}: two columns give {key}", "results")
        return read_reply(task, reply)


def _split(column: str) -> tuple[str, str | None]:
    """`Peak_lo` is one end of an interval."""
    found = _END.fullmatch(column)
    return (found[1], found[2].lower()) if found else (column, None)


def _read_cell(row: Row, column: str, quantity: str) -> Any:
    """InputError only where a comma is ambiguous; other faults are the answer's."""
    cell = row.cells[column]
    if not isinstance(cell, str):
        return cell
    if cell.lower() in _NOTHING:
        return None
    if cell.lower() in (UNSUPPORTED, "not supported"):
        return cell
    text = _NUMPY.sub(r"\1", cell)
    if quantity in _NESTED or re.match(r"\[\s*[\[{]|\{", text):
        with suppress(ValueError):
            return json.loads(text, parse_float=str, parse_int=str)
    if quantity in ("Overshoot", "Undershoot"):
        text = text.removesuffix("%").strip()
    if text != cell:
        row = replace(row, cells={column: text})
    try:
        if quantity in _LISTS:
            return row.numbers(column)
        if text.startswith("[") and len(ends := row.numbers(column)) == 2:
            return {"lo": ends[0], "hi": ends[1]}
        return text if "±" in text or "+/-" in text else row.number(column)
    except InputError as error:
        if "--decimal" in error.cause:
            raise
        return text


def _as_doubles(value: Any) -> Any:
    if isinstance(value, list):
        return [_as_doubles(entry) for entry in value]
    if isinstance(value, dict):
        return {key: _as_doubles(entry) for key, entry in value.items()}
    return read_number(value) if isinstance(value, str) and _DECIMAL.fullmatch(value) else value
