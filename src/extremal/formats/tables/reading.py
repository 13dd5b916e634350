"""`read_table`: any supported file, told by its content, as a stream of rows."""

from __future__ import annotations

import os
import re
import unicodedata
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from extremal.errors import InputError, blaming, quoted
from extremal.formats.tables.cells import CellReader
from extremal.formats.tables.commas import Commas, DecimalMark
from extremal.formats.tables.decoding import TextFile, text_file
from extremal.formats.tables.delimited import Delimited
from extremal.formats.tables.jsonfile import JsonTable, looks_like_json
from extremal.formats.tables.printed import as_notation
from extremal.formats.tables.records import ROW_LABEL, Names, Record, with_lists_joined
from extremal.formats.tables.spreadsheet import as_written

_BRACKETED = re.compile(r"\s*\(\d+(\.\d*)?\)\s*")  # an accountant's negative number
_WORKBOOK, _OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# What other code pages look like in Windows-1252: long runs of accents, and stray symbols.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[\ufffd\u201a\u02c6\u02dcƒ†‡¡¢¤¥¦¨¬¯¹¼¾¿]|³[a-z]")
_LABELS = "(row labels)"


@dataclass(frozen=True, slots=True)
class Row:
    """`cells` leaves empty cells out. From JSON, a cell may be a list or an object of texts."""

    line: int
    id: str | None
    cells: dict[str, Any]
    error: str | None
    columns: tuple[str, ...]  # of the header, or of this JSON object, blank cells included
    is_numbered: bool  # its id is only the count that pandas or R put before each row
    _reader: CellReader = field(repr=False, compare=False)

    def number(self, name: str, in_percent: bool = False) -> str:
        """A cell that holds one number. 5% is 0.05, or 5 if the quantity is `in_percent`."""
        with blaming(name):
            return self._reader.number(self.cells[name], in_percent)

    def numbers(self, name: str) -> list[str]:
        """The entries of a cell that holds a list."""
        with blaming(name):
            return self._reader.numbers(self.cells[name])

    def nested(self, name: str) -> list[Any]:
        """The entries of a cell that holds a list, or a list of lists."""
        with blaming(name):
            return self._reader.nested(self.cells[name])


def read_table(
    path: str | os.PathLike[str],
    columns: Iterable[str],
    *,
    lists: Iterable[str] = (),
    texts: Iterable[str] = (),
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    sheet: str | None = None,
    if_needed: Collection[str] = (),
    notify: Callable[[str], object] = warnings.warn,
) -> Iterator[Row]:
    """The rows of a CSV, TSV, xlsx, JSON or JSON Lines file. No number passes through a float.

    `columns` are the names that mark the header. Of those, `lists` hold lists of numbers and
    `texts` hold no numbers. `notify` is told of anything assumed. `if_needed` names the options
    that may be meant for another file: they settle only what this file leaves open.
    A fault of one row is in its `error`; a fault of the whole file raises InputError.
    """
    if decimal not in (None, "point", "comma"):
        raise InputError(f"must be 'point' or 'comma', not {quoted(decimal)}", "decimal")
    path, names = Path(path), Names(columns, lists)
    records, separator, file = _open(path, names, encoding, sheet, if_needed)
    assumed = file is not None and file.assumed
    if assumed:
        notify(f"{path.name} is not UTF-8 and is read as Windows-1252; --encoding names another")
    numeric = set(names.known) - {"id", "task", *texts}

    def numeric_cells() -> Iterator[str]:
        for record in (record for record in records() if record.error is None):
            for name, cell in record.cells.items():
                if type(cell) is str and names.whole(name) in numeric:
                    with suppress(InputError):
                        yield as_notation(cell)

    def differs(reading: str) -> None:
        notify(f"{path.name} has its own decimal mark, whatever --decimal says: {reading}")

    stated = Commas(separator, decimal, numeric_cells)
    reader = CellReader(stated, None, differs)
    if decimal and "decimal" in if_needed:
        reader = CellReader(Commas(separator, None, numeric_cells), stated, differs)

    def row(record: Record) -> Row:
        for name, cell in record.cells.items():
            if type(cell) is str and names.whole(name) in numeric and _BRACKETED.fullmatch(cell):
                notify(f"{quoted(cell)} is read as positive; write a negative number with a minus")
        return _row(with_lists_joined(record, names), reader, assumed)

    return map(row, records())


def has_sheet(path: str | os.PathLike[str], sheet: str) -> bool:
    if not _start(Path(path)).startswith(_WORKBOOK):
        return False
    from extremal.formats.tables.workbook import sheet_names

    return sheet.casefold() in map(str.casefold, sheet_names(Path(path)))


def _start(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is a folder or a pipe; a file is needed")
        with path.open("rb") as stream:
            return stream.read(4096)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def _open(
    path: Path, names: Names, encoding: str | None, sheet: str | None, if_needed: Collection[str]
) -> tuple[Callable[[], Iterator[Record]], str, TextFile | None]:
    """The records, the separator whose habits the cells follow, and the text file if it is one."""
    start = _start(path)
    if not start:
        raise InputError(f"{path.name} is empty")
    if start.startswith(_OLD_WORKBOOK):
        raise InputError(f"{path.name} is an old or encrypted workbook; save it as xlsx or CSV")
    if start.startswith(_WORKBOOK):
        from extremal.formats.tables.workbook import Workbook  # openpyxl is slow to import

        return Workbook(path, names, sheet, "sheet" in if_needed).records, "\t", None
    if sheet is not None and "sheet" not in if_needed:
        raise InputError(f"{path.name} is not a workbook", "sheet")
    file = text_file(path, start, None if "encoding" in if_needed else encoding)
    if file.assumed and encoding is not None:
        file = text_file(path, start, encoding)
    if looks_like_json(file) or path.suffix.lower() in (".json", ".jsonl", ".ndjson"):
        return JsonTable(file, names).records, ",", file
    table = Delimited(file, names)
    return table.records, table.separator, file


def _row(record: Record, reader: CellReader, encoding_assumed: bool) -> Row:
    cells, error = record.cells, record.error
    columns = tuple(column for column in record.columns if column != ROW_LABEL)
    label = cells.pop(ROW_LABEL, None)
    is_count = isinstance(label, str) and label.isdigit()
    name = cells.get("id") if "id" in columns else label
    if label is not None and label != name and not is_count:
        cells[_LABELS], columns = label, (_LABELS, *columns)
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
    return Row(record.line, name, cells, error, columns, is_count and "id" not in columns, reader)
