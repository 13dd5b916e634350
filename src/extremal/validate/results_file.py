"""A table of another tool's results."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from extremal.errors import InputError, quoted
from extremal.formats.tables import Row, is_no_value, read_table
from extremal.reference.problems import stored_error
from extremal.tasks.inputs import DATA
from extremal.validate.cases import Case, PosedCase
from extremal.validate.implementation import Implementation, Input, Reply, read_reply
from extremal.validate.names import QUANTITIES, UNSUPPORTED, all_spellings, is_list, quantity_named
from extremal.validate.plain import plain
from extremal.validate.program import read_number
from extremal.validate.showing import short
from extremal.validate.verdicts import AnswerVerdict, Outcome

_LISTS = {name for name in all_spellings() if is_list(name)} | {"residues"}
_NESTED = {"stationary", "response", "inverse", "subsystems", "gain_crossovers", "phase_crossovers"}
_IN_PERCENT = {"Overshoot", "Undershoot"}
_BESIDE = {"id", "task", "until", "format", "error", UNSUPPORTED, "metrics", "integrals", *DATA}
_SHOWN = 5
_NOTHING = ("none", "null", "nothing", "missing", "-", "—")
_NO = re.compile(r"0(\.0*)?|f|\.?false\.?|no|ok|-|\[\]", re.IGNORECASE)  # as an `error`
_END = re.compile(r"(.+)[\s_.-](lo|hi)", re.IGNORECASE)
_DECIMAL = re.compile(r"[+-]?([0-9]++\.?[0-9]*+|\.[0-9]++)([eE][+-]?[0-9]++)?")


class ResultsFile(Implementation):
    """Every column is promised: a blank cell is a missing answer where the quantity exists."""

    start, needs_request = None, False

    def __init__(self, path: str, given: Input | None = None, **reading: Any) -> None:
        self.name, self.input = path, given or "either"
        self.rows: dict[str, Row] = {}
        columns: dict[str, None] = {}
        nameless = []  # such as a row of units; a result among them is found missing
        self._numbered: dict[str, Row] = {}  # under the ids of problems that have none
        for row in read_table(
            path, ["id", "error", *all_spellings()], lists=_LISTS, texts=["error"], **reading
        ):
            if row.id is None:
                nameless.append(f"line {row.line}: {row.error or 'the row has no id'}")
                continue
            if stored_error(row):  # which may be that of a repeated id
                self.rows.setdefault(row.id, row)
                continue
            if row.id in self.rows and not stored_error(self.rows[row.id]):
                first = self.rows[row.id].line
                cause = f"lines {first} and {row.line} have the same id, {quoted(row.id)}"
                raise InputError(cause, "results")
            self.rows[row.id] = row
            if row.is_numbered:
                self._numbered[f"row-{len(self.rows)}"] = row
            if "problem" not in row.cells:  # a result of extremal's own has many other keys
                columns |= dict.fromkeys(row.columns)
        if nameless and not self.rows:
            raise InputError(nameless[0], "results")
        names = {column: _split(column)[0] for column in columns if column not in _BESIDE}
        self.promised, self._names = list(names.values()), names
        self.warnings: list[str] = [f"{fault}, and is left out" for fault in nameless[:_SHOWN]] + [
            f"the column {quoted(column)} is no quantity, and is not judged"
            for column, name in names.items()
            if not _is_quantity(name)
        ]

    def row_of(self, case: Case) -> Row | None:
        return self.rows.get(case.id) or self._numbered.get(case.id)

    def warn_of_strays(self, names: Iterable[str]) -> None:
        """Of rows whose id is none of these."""
        used = {
            row.id for name in names if (row := self.rows.get(name) or self._numbered.get(name))
        }
        strays = [name for name, row in self.rows.items() if not stored_error(row)]
        if strays := sorted(set(strays) - used):
            others = f" and {len(strays) - 1} more" * (len(strays) > 1)
            self.warnings.append(f"no problem has the id {quoted(strays[0])}{others}")

    def ask(self, posed: PosedCase) -> Reply:
        row, task = self.row_of(posed.case), posed.case.task
        if row is None:
            return AnswerVerdict(Outcome.MISSING, note="the file has no row with this id")
        if reasons := stored_error(row):
            return AnswerVerdict(Outcome.CRASH, note=short(reasons))
        if row.error:
            return AnswerVerdict(Outcome.GARBAGE, note=f"line {row.line}: {short(row.error)}")
        reply: dict[str, Any] = {}
        for column, cell in row.cells.items():
            if column in ("error", UNSUPPORTED) and (is_no_value(cell) or _NO.fullmatch(str(cell))):
                continue
            name, end = _split(column)
            quantity = quantity_named(task, name)
            if not quantity and column in self._names and _is_quantity(name):
                warning = f"the column {quoted(column)} is not judged for {task} problems"
                self.warnings += [warning] * (
                    warning not in self.warnings and not is_no_value(cell)
                )
            try:
                value = _read_cell(row, column, quantity) if quantity else cell
                value = plain(_as_doubles(value) if self.input == "binary64" else value)
            except InputError as error:
                raise InputError(f"line {row.line}: {error}", "results") from None
            except (ValueError, RecursionError):
                return AnswerVerdict(Outcome.GARBAGE, note=f"line {row.line}: nested too deeply")
            key = quantity if quantity and not isinstance(value, dict) else name
            if quantity and end and isinstance(ends := reply.setdefault(key, {}), dict):
                ends[end] = value
            elif reply.setdefault(key, value) is not value:
                raise InputError(f"line {row.line}: two columns give {key}", "results")
        return read_reply(task, reply)


def _is_quantity(name: str) -> bool:
    return any(quantity_named(task, name) for task in QUANTITIES)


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
    if re.match(r"[\[\s]*+\{", cell):
        with suppress(ValueError):
            return json.loads(cell, parse_float=str, parse_int=str)
    try:
        if quantity in _LISTS:
            return row.nested(column) if quantity in _NESTED else row.numbers(column)
        if "±" in cell or "+/-" in cell:
            return cell
        if cell.startswith("[") and len(ends := row.numbers(column)) == 2:
            return {"lo": ends[0], "hi": ends[1]}
        return row.number(column, quantity in _IN_PERCENT)
    except InputError as error:
        if "--decimal" in error.cause:
            raise
        return cell


def _as_doubles(value: Any) -> Any:
    if isinstance(value, list):
        return [_as_doubles(entry) for entry in value]
    if isinstance(value, dict):
        return {key: _as_doubles(entry) for key, entry in value.items()}
    return read_number(value) if isinstance(value, str) and _DECIMAL.fullmatch(value) else value
