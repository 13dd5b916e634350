"""CSV and its kin. The separator is the one that makes a header."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from extremal import limits
from extremal.errors import InputError
from extremal.formats.tables.decoding import TextFile
from extremal.formats.tables.records import (
    HEADER_SEARCH_ROWS,
    Line,
    Names,
    Record,
    best_header,
    under_header,
)

_SEPARATORS = ",;\t|"


class Delimited:
    def __init__(self, file: TextFile, names: Names) -> None:
        csv.field_size_limit(max(csv.field_size_limit(), limits.MAX_TEXT))
        self._file, self._names = file, names
        tried = {mark: self._first_lines(mark) for mark in _SEPARATORS}
        headers = {mark: best_header(lines, names) for mark, lines in tried.items()}
        self.separator = max(headers, key=lambda mark: headers[mark][0])
        score, self._header_line = headers[self.separator]
        if not score:
            raise names.missing_header(file.path.name)
        self._width = len(dict(tried[self.separator])[self._header_line])

    def _first_lines(self, separator: str) -> list[Line]:
        """Each line split on its own, so that a stray quote in a title hides nothing."""
        lines: list[Line] = []
        with self._file.open() as stream, suppress(csv.Error):
            for number, text in enumerate(islice(stream, HEADER_SEARCH_ROWS), 1):
                cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
                lines.append((number, cells))
        return lines

    def records(self) -> Iterator[Record]:
        return under_header(self._lines(), self._header_line, self._names)

    def _lines(self) -> Iterator[Line]:
        ended = False

        def texts() -> Iterator[str]:
            nonlocal ended
            with self._file.open() as stream:
                yield from islice(stream, self._header_line - 1, None)
            ended = True

        reader = csv.reader(texts(), delimiter=self.separator, skipinitialspace=True)
        number = self._header_line
        try:
            for cells in reader:
                if ended:  # the reader ran off the end to finish this row
                    raise csv.Error("a quote is never closed")
                yield number, self._rejoined(cells) if len(cells) > self._width else cells
                number = self._header_line + reader.line_num
        except csv.Error as error:
            raise InputError(f"{self._file.path.name}, line {number}: {error}") from None

    def _rejoined(self, cells: list[str]) -> list[str]:
        """Lists such as [1, 2] put together again, where they were typed without quotes."""
        joined: list[str] = []
        for cell in cells:
            if joined and joined[-1].count("[") > joined[-1].count("]"):
                joined[-1] += self.separator + cell
            else:
                joined.append(cell)
        return cells if joined[-1].count("[") > joined[-1].count("]") else joined
