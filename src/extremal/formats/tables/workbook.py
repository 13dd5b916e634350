"""Sheets of an xlsx workbook, from their XML: openpyxl would turn each number into a float."""

from __future__ import annotations

import posixpath
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from itertools import islice
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import BadZipFile, ZipFile

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.escape import unescape

from extremal.errors import InputError, quoted
from extremal.formats.tables.records import (
    HEADER_SEARCH_ROWS,
    Line,
    Names,
    Record,
    StoredInParts,
    StoredNumber,
    StoredPercentage,
    Unusable,
    best_header,
    under_header,
)

_MAX_PART_BYTES = 200_000_000  # of a part that is held in memory whole
_DAMAGE = (BadZipFile, zlib.error, ElementTree.ParseError, LookupError, ValueError, EOFError)
_DATE_CODE = "yyyy-mm-dd"
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')  # text in a format code, which changes no number
_DATE = Unusable("a date; format the column as text, and type the value again")


class Workbook:
    """With `if_table`, `sheet` is read only if it holds such a table as `names` describe."""

    def __init__(self, path: Path, names: Names, sheet: str | None, if_table: bool) -> None:
        self._path, self._names = path, names
        with _opened(path) as archive:
            parts = _sheet_parts(archive)
            self._strings = [_text(item) for item in _part(archive, "xl/sharedStrings.xml")]
            self._formats = _formats(_part(archive, "xl/styles.xml"))
        chosen = {
            name: parts[name] for name in parts if name.casefold() == (sheet or "").casefold()
        }
        if sheet is not None and not if_table:
            if not chosen:
                raise InputError(f"the sheets are {', '.join(map(quoted, parts))}", "sheet")
            parts = chosen
        headers = {
            name: best_header(islice(self._lines(part), HEADER_SEARCH_ROWS), names)
            for name, part in parts.items()
        }
        best = max((score for score, _ in headers.values()), default=0)
        if not best:
            raise names.missing_header(path.name)
        tables = [name for name, (score, _) in headers.items() if score >= min(best, 2)]
        tables = [name for name in tables if name in chosen] or tables
        if len(tables) > 1:
            listed = " and ".join(map(quoted, tables))
            raise InputError(f"{listed} each hold a table; name the one to read", "sheet")
        self._part, self._header_line = parts[tables[0]], headers[tables[0]][1]

    def records(self) -> Iterator[Record]:
        return under_header(self._lines(self._part), self._header_line, self._names)

    def _lines(self, part: str) -> Iterator[Line]:
        with _opened(self._path) as archive, archive.open(part) as stream:
            number, table = 0, None
            for event, element in ElementTree.iterparse(stream, ("start", "end")):
                if element.tag.endswith("}sheetData"):
                    table = element
                elif event == "end" and element.tag.endswith("}row") and table is not None:
                    number = int(element.get("r", number + 1))
                    yield number, self._cells(element)
                    table.clear()

    def _cells(self, row: Element) -> list[str]:
        cells: list[str] = []
        for cell in row.iterfind("{*}c"):
            if letters := cell.get("r", "").rstrip("0123456789"):
                cells += [""] * (column_index_from_string(letters) - 1 - len(cells))
            cells.append(self._value(cell))
        return cells

    def _value(self, cell: Element) -> str:
        stored, kind = cell.findtext("{*}v"), cell.get("t", "n")
        if kind == "inlineStr":
            return "".join(_text(item) for item in cell.iterfind("{*}is"))
        if not stored:
            uncomputed = kind != "str" and cell.find("{*}f") is not None
            return Unusable("a formula with no saved value") if uncomputed else ""
        match kind:
            case "s":
                return self._strings[int(stored)]
            case "b":
                return "TRUE" if stored == "1" else "FALSE"
            case "n":
                return _number(_as_typed(stored), self._formats.get(int(cell.get("s", 0)), ""))
            case "d":
                return _DATE
        return unescape(stored)


def sheet_names(path: Path) -> list[str]:
    with _opened(path) as archive:
        return list(_sheet_parts(archive))


@contextmanager
def _opened(path: Path) -> Iterator[ZipFile]:
    try:
        with ZipFile(path) as archive:
            yield archive
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(
            f"{path.name} is damaged or is not an xlsx workbook; save it as xlsx or CSV"
        ) from None


def _number(text: str, code: str) -> str:
    """The number, marked with what its format says about the way it was typed."""
    if code == _DATE_CODE:
        return _DATE
    if "%" in code:
        return StoredPercentage(text)
    size = abs(float(text))
    if ("#,#" in code and size >= 1000) or ("?/" in code and size > 1 and size % 1):
        return StoredInParts(text)
    return StoredNumber(text)


def _as_typed(stored: str) -> str:
    """Excel saves 0.07 as 7.0000000000000007E-2. Any other text is taken as it stands."""
    with suppress(ValueError, ArithmeticError):
        double = float(stored)
        if Decimal(f"{double:.17g}") == Decimal(stored) != Decimal(repr(double)):
            return repr(double)
    return stored


def _part(archive: ZipFile, name: str) -> Element:
    if name not in archive.namelist():
        return Element("absent")
    if archive.getinfo(name).file_size > _MAX_PART_BYTES:
        raise InputError(f"the workbook's text is past the limit of {_MAX_PART_BYTES:,} bytes")
    return ElementTree.fromstring(archive.read(name))


def _sheet_parts(archive: ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    parts = {}
    for sheet in _part(archive, "xl/workbook.xml").iterfind("{*}sheets/{*}sheet"):
        link = {re.sub(".*}", "", key): value for key, value in sheet.attrib.items()}["id"]
        parts[sheet.attrib["name"]] = posixpath.join("/xl", targets[link]).lstrip("/")
    return parts


def _text(item: Element) -> str:
    runs = [*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")]
    return unescape("".join(run.text or "" for run in runs))


def _formats(styles: Element) -> dict[int, str]:
    """The format code of each style, with one code for all dates."""
    codes = dict.fromkeys((*range(27, 37), *range(50, 59)), _DATE_CODE)  # those of East Asia
    codes |= BUILTIN_FORMATS
    for own in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[int(own.attrib["numFmtId"])] = own.attrib["formatCode"]
    used = [int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/{*}xf")]
    return {
        index: _DATE_CODE if is_date_format(code) else _LITERAL.sub("", code)
        for index, code in enumerate(codes.get(number, "General") for number in used)
    }
