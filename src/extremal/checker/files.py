"""Results files, cut into records: JSON Lines, JSON, and the CSV that `generate` writes."""

import codecs
import csv
import json
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path
from typing import Any, TextIO

from extremal.checker.workspace import BadRecordError

_SUFFIXES = (".jsonl", ".ndjson", ".json", ".csv", ".tsv")
_TITLE_LINES = 50
_LONGEST_CELL = 2**31 - 1
_BLANK = " \t\r\n\ufeff\x1a"

_EXTREMES = ("peak", "maximum", "minimum")
_METRICS = ["RiseTime", "SettlingTime", "SettlingMin", "SettlingMax", "Overshoot", "Undershoot"]
_METRICS += ["Peak", "PeakTime", "SteadyStateValue"]
_INTEGRALS = ("ISE", "IAE", "ITAE")
# Where in a record a CSV column belongs, by its name in lower case.
_PLACES: dict[str, tuple[str, ...]] = {
    **{f"{key}_{part}": (key, part) for key in _EXTREMES for part in ("value", "time")},
    **{name.lower(): ("metrics", name) for name in _METRICS},
    **{name.lower(): ("integrals", name) for name in _INTEGRALS},
    **{name.lower(): (name,) for name in ("A", "D", "D_at_tau")},
}
_MAY_BE_NULL = {
    "transient": ["stability", "modes", "real_form", "cancelled", "stationary", "complete_until"],
    "step": [
        *map(str.lower, _METRICS),
        "ise",
        "stability",
        "poles",
        "cancelled",
        "overshoots",
        "monotone",
    ],
    "residue": ["r", "p", "powers", "k", "cancelled"],
    "conditions": ["resultant", "tau", "d_at_tau", "slope_at_tau", "d"],
}
_PLAIN = ("id", "status", "reasons", "stability")


@dataclass(frozen=True)
class Source:
    """One record, not yet decoded: JSON text, or a CSV row by column."""

    file: str
    line: int
    content: str | list[tuple[str, str]]

    def decode(self) -> Any:
        return (
            _from_json(self.content) if isinstance(self.content, str) else _from_row(self.content)
        )


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Readers disagree on which of two values for one key counts, so neither is checked."""
    if len(found := dict(pairs)) < len(pairs):
        raise ValueError("a key is repeated")
    return found


def _from_json(text: str) -> Any:
    try:
        return json.loads(text, parse_float=Decimal, object_pairs_hook=_unique)
    except (ValueError, ArithmeticError, RecursionError) as error:
        cause = error.msg if isinstance(error, json.JSONDecodeError) else str(error)[:80]
        raise BadRecordError(f"it is not valid JSON, or is cut short ({cause})") from None


def _from_cell(column: str, text: str) -> Any:
    """JSON, a spreadsheet's TRUE or FALSE, or else text."""
    try:
        return _from_json(text.lower() if text.lower() in ("true", "false") else text)
    except BadRecordError as error:
        if text[0] in "{[":
            raise BadRecordError(f"the column {column}: {error}") from None
        return text


def _from_row(cells: list[tuple[str, str]]) -> dict[str, Any]:
    """An empty cell is null where the row's task has that key, and is left out elsewhere."""
    record: dict[str, Any] = {}
    for column, text in cells:
        name, _, end = column.rpartition("_")
        if not text or column == "task":
            continue
        if end in ("lo", "hi"):
            place = record
            for key in _PLACES.get(name, (name,)):
                if not isinstance(place := place.setdefault(key, {}), dict):
                    raise BadRecordError(f"the column {column} clashes with another")
            place[end] = text.replace(",", ".")
        elif column in _PLAIN:
            record[column] = text.removeprefix("'")
        elif not column:
            raise BadRecordError("the row has more cells than the header")
        else:
            key = _PLACES.get(column, (column,))[0]
            if key in record:
                raise BadRecordError(f"the column {column} clashes with another")
            record[key] = _from_cell(column, text)
    problem = record.get("problem")
    task = str(problem.get("task")) if isinstance(problem, dict) else ""
    present = {re.sub("_(lo|hi)$", "", column) for column, _ in cells}
    for name in present.intersection(_MAY_BE_NULL.get(task, ())):
        *groups, key = _PLACES.get(name, (name,))
        if isinstance(place := record.setdefault(groups[0], {}) if groups else record, dict):
            place.setdefault(key, None)
    return record


def _open(path: Path) -> TextIO:
    with path.open("rb") as file:
        start = file.read(4)
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in start[:2]:
        encoding = "utf-16-le" if start[0] else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    # All that is checked is ASCII. Another code page can only blur an id or a remark.
    return path.open(encoding=encoding, errors="replace")


def sources(path: Path, name: str) -> Iterator[Source]:
    """The records of a file, which is known by its content and not by its suffix."""
    try:
        with _open(path) as file:
            first = next((line for line in file if line.strip(_BLANK)), "").strip(_BLANK)
            file.seek(0)
            if not first:
                raise BadRecordError(f"{name} is empty")
            yield from _json(file, name, first) if first[0] in "{[" else _table(file, name)
    except OSError as error:
        raise BadRecordError(f"cannot read {name}: {error.strerror}") from None
    except csv.Error as error:
        raise BadRecordError(f"{name} is not valid CSV: {error}") from None


def _json(file: TextIO, name: str, first: str) -> Iterator[Source]:
    if not (first.startswith("{") and first.endswith("}")):
        if (documents := _documents(file.read(), name)) is not None:
            yield from documents
            return
        file.seek(0)
    for number, line in enumerate(file, 1):
        if text := line.strip(_BLANK):
            yield Source(name, number, text)


def _documents(text: str, name: str) -> list[Source] | None:
    """Objects spread over lines, one after another or in one list. None if it is no such file."""
    decoder, gap, found = json.JSONDecoder(), re.compile(rf"[{_BLANK},]*"), []
    body = text.strip(_BLANK)
    if body.startswith("[") and body.endswith("]"):
        text = text.rstrip(_BLANK)[:-1].replace("[", " ", 1)
    end, line = 0, 1
    while (match := gap.match(text, end)) and (start := match.end()) < len(text):
        line += text.count("\n", end, start)
        try:
            end = decoder.raw_decode(text, start)[1]
        except (ValueError, RecursionError):
            return None
        found.append(Source(name, line, text[start:end]))
        line += text.count("\n", start, end)
    return found


def _table(file: TextIO, name: str) -> Iterator[Source]:
    csv.field_size_limit(_LONGEST_CELL)
    for before in range(_TITLE_LINES):
        line = file.readline()
        for delimiter in ",;\t|":
            header = [
                cell.strip().lower() for cell in next(csv.reader([line], delimiter=delimiter), [])
            ]
            if {"problem", "status"} <= set(header):
                if len(set(filter(None, header))) < len(list(filter(None, header))):
                    raise BadRecordError(f"{name} has two columns of the same name")
                rows, number = (
                    csv.reader(file, delimiter=delimiter, skipinitialspace=True),
                    before + 2,
                )
                for row in rows:
                    if any(cells := [cell.strip().strip(_BLANK) for cell in row]):
                        yield Source(name, number, list(zip_longest(header, cells, fillvalue="")))
                    number = before + 2 + rows.line_num
                return
    raise BadRecordError(
        f"{name} holds no results: it is neither JSON nor CSV with the columns problem and status"
    )


def results_in(folder: Path) -> tuple[list[Path], list[Path]]:
    """The results files under a folder, and the files of like suffix that hold something else."""
    results: list[Path] = []
    others: list[Path] = []
    for path in sorted(folder.rglob("*")):
        is_hidden = any(part.startswith(".") for part in path.relative_to(folder).parts)
        if path.suffix.lower() in _SUFFIXES and path.is_file() and not is_hidden:
            (others if _holds_something_else(path) else results).append(path)
    return results, others


def _holds_something_else(path: Path) -> bool:
    """A schema, say, or a table of problems. A damaged file is kept, so that it is reported."""
    try:
        for source in sources(path, path.name):
            if not isinstance(source.content, str):
                return False
            try:
                record = source.decode()
            except BadRecordError:
                return False
            if isinstance(record, dict) and ("status" in record or "problem" in record):
                return False
    except BadRecordError:
        return os.access(path, os.R_OK)
    return True
