"""What the readers of each file type share: records, and a header found by its names."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from extremal.errors import InputError, quoted
from extremal.formats.tables.printed import is_no_value

HEADER_SEARCH_ROWS = 200
ROW_LABEL = ""  # the name of the unnamed column in which pandas and R put their rows' labels

_NO_NAME = re.compile(r"(Unnamed: \d+)?")  # as pandas reads a blank header, and writes it again
_NUMBERED = re.compile(r"([^\W\d_]+)[.(\[]?(\d{1,6})[)\]]?")


class StoredNumber(str):
    """The text of a number that the file stores as a number, so that its point is a point."""

    __slots__ = ()


class StoredPercentage(StoredNumber):
    """A number that a workbook shows as a percentage: 0.05 where it shows 5%."""

    __slots__ = ()


class StoredInParts(StoredNumber):
    """A number that a workbook shows as 1,100,100 or 1 1/2, so that it may have been a list."""

    __slots__ = ()


class Unusable(str):
    """A cell that holds no value. The text says what it holds."""

    __slots__ = ()


@dataclass(frozen=True, slots=True)
class Record:
    line: int
    cells: dict[str, Any]
    error: str | None = None
    columns: tuple[str, ...] = ()


Line = tuple[int, Sequence[str]]


class Names:
    """The known columns, whatever their case, spaces, underscores and hyphens.

    Those in `lists` hold lists, and may be spread over numbered columns: den_1, den_2, ...
    """

    def __init__(self, columns: Iterable[str], lists: Iterable[str] = ()) -> None:
        self.known, self.lists = tuple(columns), frozenset(lists)
        self.spell, self.numbered = lru_cache(self._spell), lru_cache(self._numbered)
        self._by_key = {self._key(name): name for name in self.known}

    @staticmethod
    def _key(name: str) -> str:
        return re.sub(r"[\s_\-\ufeff\u200b]|^#", "", unicodedata.normalize("NFKC", name)).casefold()

    def _spell(self, name: str) -> str:
        return name if name in self.known else self._by_key.get(self._key(name), name.strip())

    def _numbered(self, name: str) -> tuple[str, int] | None:
        """The list and the place in it that a name such as den_2 stands for."""
        found = _NUMBERED.fullmatch(self._key(name))
        whole = self._by_key.get(found[1], "") if found else ""
        return (whole, int(found[2])) if found and whole in self.lists else None

    def whole(self, name: str) -> str:
        """The column that a name stands for, or is a numbered part of."""
        return part[0] if (part := self.numbered(name)) else self.spell(name)

    def score(self, cells: Iterable[str]) -> int:
        """How many known columns the cells name."""
        return len({self.whole(cell) for cell in set(cells)}.intersection(self.known))

    def missing_header(self, file: str) -> InputError:
        shown = ", ".join(self.known[:6]) + ", ..." * (len(self.known) > 6)
        return InputError(f"{file} has no header: no row names any of the columns {shown}")


def best_header(lines: Iterable[Line], names: Names) -> tuple[int, int]:
    """The score and number of the first row that names the most known columns."""
    scored = [(names.score(cells), number) for number, cells in lines]
    return max(scored, key=lambda pair: pair[0], default=(0, 0))


def under_header(lines: Iterable[Line], header_line: int, names: Names) -> Iterator[Record]:
    """The rows below the header, less empty rows, comments and repeats of the header."""
    header: list[str] = []
    continued: dict[int, str] = {}
    for number, cells in lines:
        if number == header_line:
            header, continued = _read_header(number, cells, names)
        filled = {k: _trimmed(cell) for k, cell in enumerate(cells) if cell.strip()}
        if number <= header_line or not filled:
            continue
        if len(filled) == 1 and filled.get(0, "").startswith("#"):
            continue
        named = {header[k]: cell for k, cell in filled.items() if k < len(header)}
        if len(named) > 1 and all(names.spell(cell) == name for name, cell in named.items()):
            continue
        error = None
        if max(filled) >= len(header):
            error = (
                f"the row has {max(filled) + 1} cells and the header {len(header)}; "
                "put a list that holds the separator in quotes, or part it by spaces"
            )
        elif strays := [k for k in filled if k in continued]:
            column = continued[strays[0]]
            error = (
                f"{', '.join(quoted(filled[k]) for k in strays[:5])} after {column} "
                f"{'have' if strays[1:] else 'has'} no header; put a list in one cell, "
                "or give each column a name, such as den_1, den_2"
            )
        for name, cell in list(named.items()):
            if isinstance(cell, Unusable) and names.whole(name) in names.known:
                del named[name]
                error = f"{name}: the cell holds {cell}"
        columns = (name for name in header if name in named or not name.startswith("(column "))
        yield Record(number, named, error, tuple(columns))


def _trimmed(cell: str) -> str:
    return cell.strip() if type(cell) is str else cell


def _read_header(
    number: int, cells: Sequence[str], names: Names
) -> tuple[list[str], dict[int, str]]:
    """A name for each column; and for each blank header, the known column that it may continue."""
    header = ["" if _NO_NAME.fullmatch(cell.strip()) else names.spell(cell) for cell in cells]
    for name in header:
        if name and names.whole(name) in names.known and header.count(name) > 1:
            raise InputError(f"line {number}: two columns are named {quoted(name)}")
    while not header[-1]:
        header.pop()
    if header[0] == "Row":  # MATLAB's name for the labels
        header[0] = ROW_LABEL
    continued, last = {}, None
    for k, name in enumerate(header):
        if name:
            last = name
        elif last is not None or not header[k + 1]:
            header[k] = f"(column {k + 1})"
            if last and last != "id" and names.whole(last) in names.known:
                continued[k] = last
    return header, continued


def with_lists_joined(record: Record, names: Names) -> Record:
    """The record with den_1, den_2, ... as one list. Shorter lists are padded at the end."""
    spread: dict[str, dict[int, str]] = {}
    for column in record.columns:
        if part := names.numbered(column):
            spread.setdefault(part[0], {})[part[1]] = column
    if not spread:
        return record
    cells, error = dict(record.cells), record.error
    for name, columns in spread.items():
        entries = [cells.pop(column, "") for column in columns.values()]
        while entries and (entries[-1] == "" or is_no_value(entries[-1])):
            entries.pop()
        if not entries:
            continue
        if name in cells:
            error = error or f"{name} is given both in one cell and in numbered columns"
        elif list(columns) != list(range(1, len(columns) + 1)):
            # den_0 could be the first entry, or the coefficient of s^0, which is the last.
            error = error or f"number the columns of {name} from 1 up, in the order of the list"
        elif "" in entries:
            error = error or f"{columns[entries.index('') + 1]} is empty, in the middle of a list"
        cells[name] = entries
    return Record(record.line, cells, error, tuple(dict.fromkeys(map(names.whole, record.columns))))
