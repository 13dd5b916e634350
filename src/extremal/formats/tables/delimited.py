"""CSV and its kin. The separator is the one that makes a header."""

from __future__ import annotations

import csv
import re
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
        if not score:  # Fortran, numpy.savetxt and R's write.table part cells by blanks
            self.separator, tried[" "] = " ", self._first_lines(" ")
            score, self._header_line = best_header(tried[" "], names)
            if score < 2:
                raise names.missing_header(file.path.name)
        self._width = len(dict(tried[self.separator])[self._header_line])

    def _first_lines(self, separator: str) -> list[Line]:
        """Each line split on its own, so that a stray quote in a title hides nothing."""
        lines: list[Line] = []
        with self._file.open() as stream, suppress(csv.Error):
            for number, text in enumerate(islice(stream, HEADER_SEARCH_ROWS), 1):
                text = text.strip().lstrip("# ") if separator == " " else text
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
                lines = islice(stream, self._header_line - 1, None)
                if self.separator == " ":
                    yield next(lines).strip().lstrip("# ")
                    yield from (re.sub("^#.*", "", line.strip()) + "\n" for line in lines)
                yield from lines
            ended = True

        reader = csv.reader(texts(), delimiter=self.separator, skipinitialspace=True)
        number = self._header_line
        try:
            for cells in reader:
                if ended:  # the reader ran off the end to finish this row
                    raise csv.Error("a quote is never closed")
                cells = self._rejoined(cells) if len(cells) > self._width else cells
                if self.separator == " " and 0 < len(cells) < self._width:
                    raise csv.Error("a cell is missing, and blanks don't show which; write NaN")
                yield number, cells
                number = self._header_line + reader.line_num
        except csv.Error as error:
            raise InputError(f"{self._file.path.name}, line {number}: {error}") from None

    def _rejoined(self, cells: list[str]) -> list[str]:
        """Lists such as [1, 2] put together again, where they were typed without quotes."""
        groups: list[list[str]] = []
        depth = 0
        for cell in cells:
            if depth <= 0:
                groups.append([])
                depth = 0
            groups[-1].append(cell)
            depth += sum(map(cell.count, "[(")) - sum(map(cell.count, "])"))
        return cells if depth > 0 else [self.separator.join(group) for group in groups]
