"""The one reader of the numbers in a cell, for problems and for results."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from typing import Any, TypeVar

from extremal.errors import InputError, quoted
from extremal.formats.tables.commas import Commas, DecimalMarkError
from extremal.formats.tables.printed import as_notation
from extremal.formats.tables.records import StoredInParts, StoredNumber, StoredPercentage
from extremal.notation.reading import split_list, unbracketed

_Read = TypeVar("_Read", str, list[str])
_MAX_DEPTH = 4
_PERCENTAGE = re.compile(r"([+-]?(?:\d++\.?+\d*+|\.\d++)(?:[eE][+-]?\d{1,5})?)\s*+%")


class CellReader:
    """`fallback` reads what `commas` finds ambiguous; `notify` is told where the two differ."""

    def __init__(
        self, commas: Commas, fallback: Commas | None, notify: Callable[[str], object]
    ) -> None:
        self._commas, self._fallback = commas, fallback
        self._notify: Callable[[str], object] | None = notify

    def number(self, cell: object, in_percent: bool = False) -> str:
        """One number. 5% is 0.05, or 5 if the quantity is itself `in_percent`."""
        if isinstance(cell, StoredNumber):
            is_scaled = in_percent and isinstance(cell, StoredPercentage)
            return _shifted(cell, 2) if is_scaled else str(cell)
        return _without_percent(self._read(Commas.number, _notation(cell)), in_percent)

    def numbers(self, cell: object) -> list[str]:
        """The entries of a list. A matrix of one row or one column is a list too."""
        if isinstance(cell, list):
            return [self.number(entry) for entry in cell]
        if isinstance(cell, StoredInParts):
            raise InputError(
                f"the spreadsheet may have turned a list into the number {cell}; "
                "format the column as text, and type the value again"
            )
        if isinstance(cell, StoredNumber):
            return [str(cell)]
        text = _notation(cell).replace(" %", "%")
        for _ in range(_MAX_DEPTH):
            inner = unbracketed(text)
            if inner == text or not inner.startswith("[") or unbracketed(inner) == inner:
                break
            text = inner
        return [_without_percent(entry, False) for entry in self._read(Commas.numbers, text)]

    def nested(self, cell: object) -> list[Any]:
        """A list whose entries may be lists: [[1 2] [3 4]], [(1, 2), (3, 4)] or [1 2; 3 4]."""
        if isinstance(cell, StoredNumber | list):
            return self.numbers(cell)
        text = _notation(cell)
        inner = unbracketed(text)
        if _is_list(inner):
            return _nested(text, _MAX_DEPTH)
        if ";" in inner and "," not in inner:
            rows = [split_list(row) for row in inner.split(";")]
            if any(len(row) > 1 for row in rows):
                return rows
        return self.numbers(cell)

    def _read(self, read: Callable[[Commas, str], _Read], text: str) -> _Read:
        if self._fallback is None:
            return read(self._commas, text)
        try:
            own = read(self._commas, text)
        except DecimalMarkError:
            return read(self._fallback, text)
        with suppress(InputError):
            if self._notify and read(self._fallback, text) != own:
                shown = own if isinstance(own, str) else "; ".join(own)
                self._notify(f"{quoted(text)} is read as {quoted(shown)}")
                self._notify = None
        return own


def _notation(cell: object) -> str:
    if not isinstance(cell, str):
        raise InputError(f"a number is needed, not {quoted(cell)}")
    return as_notation(cell)


def _shifted(text: str, places: int) -> str:
    sign, digits, exponent = Decimal(text).as_tuple()
    return str(Decimal((sign, digits, int(exponent) + places)))


def _without_percent(text: str, in_percent: bool) -> str:
    if found := text.endswith("%") and _PERCENTAGE.fullmatch(text):
        return found[1] if in_percent else _shifted(found[1], -2)
    return text


def _is_list(text: str) -> bool:
    return text.startswith("[") or (text.startswith("(") and "," in text.partition(")")[0])


def _nested(text: str, depth: int) -> list[Any]:
    entries = [entry.strip().strip("'\"") for entry in split_list(text)]
    return [_nested(entry, depth - 1) if depth and _is_list(entry) else entry for entry in entries]
