"""What the readers of each file type share: records, and a header found by its names."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from extremal.errors import InputError, quoted

HEADER_SEARCH_ROWS = 200


class StoredNumber(str):
    """The text of a number that the file stores as a number, so that its point is a point."""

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
    """The known columns, whatever their case, spaces, underscores and hyphens."""

    def __init__(self, columns: Iterable[str]) -> None:
        self.known = tuple(columns)
        self._by_key = {self._key(name): name for name in self.known}

    @staticmethod
    def _key(name: str) -> str:
        return re.sub(r"[\s_\-\ufeff\u200b]|^#", "", unicodedata.normalize("NFKC", name)).casefold()

    def spell(self, name: str) -> str:
        return name if name in self.known else self._by_key.get(self._key(name), name.strip())

    def score(self, cells: Iterable[str]) -> int:
        """How many known columns the cells name."""
        return len({self._key(cell) for cell in cells} & self._by_key.keys())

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
    for number, cells in lines:
        if number == header_line:
            header = _read_header(number, cells, names)
        filled = {k: _trimmed(cell) for k, cell in enumerate(cells) if cell.strip()}
        if number <= header_line or not filled:
            continue
        if len(filled) == 1 and filled.get(0, "").startswith("#"):
            continue
        named = {header[k]: cell for k, cell in filled.items() if k < len(header) and header[k]}
        if len(named) > 1 and all(names.spell(cell) == name for name, cell in named.items()):
            continue
        error = None
        if max(filled) >= len(header):
            error = (
                f"the row has {max(filled) + 1} cells and the header {len(header)}; "
                "put a list that holds the separator in quotes, or part it by spaces"
            )
        for name, cell in list(named.items()):
            if isinstance(cell, Unusable):
                del named[name]
                error = f"{name}: the cell holds {cell}" if name in names.known else error
        yield Record(number, named, error, tuple(filter(None, header)))


def _trimmed(cell: str) -> str:
    return cell.strip() if type(cell) is str else cell


def _read_header(number: int, cells: Sequence[str], names: Names) -> list[str]:
    header = [names.spell(cell) for cell in cells]
    for name in names.known:
        if header.count(name) > 1:
            raise InputError(f"line {number}: two columns are named {quoted(name)}")
    while not header[-1]:
        header.pop()
    return header
