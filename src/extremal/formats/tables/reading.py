"""`read_table`: any supported file, told by its content, as a stream of rows."""

from __future__ import annotations

import os
import re
import unicodedata
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from extremal.errors import InputError, blaming, quoted
from extremal.formats.tables.commas import Commas, DecimalMark
from extremal.formats.tables.decoding import TextFile, text_file
from extremal.formats.tables.delimited import Delimited
from extremal.formats.tables.jsonfile import JsonTable, looks_like_json
from extremal.formats.tables.records import Names, Record
from extremal.formats.tables.spreadsheet import as_written

_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
# What other code pages look like in Windows-1252: long runs of accents, and stray symbols.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[\ufffd\u201a\u02c6\u02dcƒ†‡¡¢¤¥¦¨¬¯¹¼¾¿]|³[a-z]")
_TEXT_COLUMNS = ("id", "task")


@dataclass(frozen=True, slots=True)
class Row:
    """`cells` leaves empty cells out. From JSON, a cell may be a list or an object of texts."""

    line: int
    id: str | None
    cells: dict[str, Any]
    error: str | None
    columns: tuple[str, ...]  # of the header, or of this JSON object, blank cells included
    _commas: Commas = field(repr=False, compare=False)

    def numbers(self, name: str) -> list[str]:
        """The entries of a cell that holds a list, each with a decimal point."""
        cell = self.cells[name]
        with blaming(name):
            if isinstance(cell, list):
                return [self._commas.number(_text(entry)) for entry in cell]
            return self._commas.numbers(_text(cell))

    def number(self, name: str) -> str:
        """A cell that holds one number, with a decimal point."""
        with blaming(name):
            return self._commas.number(_text(self.cells[name]))


def read_table(
    path: str | os.PathLike[str],
    columns: Iterable[str],
    *,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    sheet: str | None = None,
    notify: Callable[[str], object] = warnings.warn,
) -> Iterator[Row]:
    """The rows of a CSV, TSV, xlsx, JSON or JSON Lines file. No number passes through a float.

    `columns` are the names that mark the header. `notify` is told of anything assumed.
    A fault of one row is in its `error`; a fault of the whole file raises InputError.
    """
    if decimal not in (None, "point", "comma"):
        raise InputError(f"must be 'point' or 'comma', not {quoted(decimal)}", "decimal")
    path, names = Path(path), Names(columns)
    records, separator, file = _open(path, names, encoding, sheet)
    assumed = file is not None and file.assumed
    if assumed:
        notify(f"{path.name} is not UTF-8 and is read as Windows-1252; --encoding names another")

    def texts() -> Iterator[str]:
        for record in (record for record in records() if record.error is None):
            for name, cell in record.cells.items():
                if name in names.known and name not in _TEXT_COLUMNS and isinstance(cell, str):
                    yield cell

    commas = Commas(separator, decimal, texts)
    return (_row(record, commas, assumed) for record in records())


def _open(
    path: Path, names: Names, encoding: str | None, sheet: str | None
) -> tuple[Callable[[], Iterator[Record]], str, TextFile | None]:
    """The records, the separator whose habits the cells follow, and the text file if it is one."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is a folder or a pipe; a file is needed")
        with path.open("rb") as stream:
            start = stream.read(4096)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if not start:
        raise InputError(f"{path.name} is empty")
    if start.startswith(_OLD_WORKBOOK):
        raise InputError(f"{path.name} is an old or encrypted workbook; save it as xlsx or CSV")
    if start.startswith(b"PK\x03\x04"):
        from extremal.formats.tables.workbook import Workbook  # openpyxl is slow to import

        return Workbook(path, names, sheet).records, "\t", None
    if sheet is not None:
        raise InputError(f"{path.name} is not a workbook", "sheet")
    file = text_file(path, start, encoding)
    if looks_like_json(file) or path.suffix.lower() in (".json", ".jsonl", ".ndjson"):
        return JsonTable(file, names).records, ",", file
    table = Delimited(file, names)
    return table.records, table.separator, file


def _row(record: Record, commas: Commas, encoding_assumed: bool) -> Row:
    name, error = record.cells.get("id"), record.error
    if isinstance(name, str) and not re.search("[\ud800-\udfff]", name):
        name = unicodedata.normalize("NFC", as_written(str(name)))
        if encoding_assumed and _NOT_WESTERN.search(name):
            raise InputError(
                f"line {record.line}: the id reads {quoted(name)} in Windows-1252; "
                "name the file's code page, such as cp1250, cp1251, gbk or cp932",
                "encoding",
            )
    elif name is not None:
        name, error = None, error or f"id: text is needed, not {quoted(name)}"
    return Row(record.line, name, record.cells, error, record.columns, commas)


def _text(cell: object) -> str:
    if not isinstance(cell, str):
        raise InputError(f"a number is needed, not {quoted(cell)}")
    return cell
