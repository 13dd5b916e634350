"""Whether a comma in a cell is a decimal mark or a separator.

A cell is read both ways. If only one reading makes sense, or they agree, that settles it.
Otherwise the rest of the file decides, if all of its evidence points one way.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Literal, TypeAlias

from extremal.errors import InputError, quoted
from extremal.notation.reading import mask_brackets, split_list, unbracketed

DecimalMark: TypeAlias = Literal["point", "comma"]

_POINT_GROUPS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}(?:\.\d{3})+(?![\d.])")
_COMMA_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?")
_SPACE_GROUPS = re.compile(r"(?<=\d)[\u00a0\u202f\u2009](?=\d{3}(?!\d))")
_NOT_A_DECIMAL_COMMA = re.compile(r"\.|(?<!\d),|,(?!\d)|,\d+(?:[eE][+-]?\d+)?,")
_ADVICE = "say which with --decimal comma or --decimal point"


class DecimalMarkError(InputError):
    """The file doesn't show which mark a cell uses."""


class Commas:
    """`separator` parts the file's cells; `texts` gives every cell that may hold numbers."""

    def __init__(
        self, separator: str, stated: DecimalMark | None, texts: Callable[[], Iterable[str]]
    ) -> None:
        self._separator, self._stated, self._texts = separator, stated, texts

    @cached_property
    def _evidence(self) -> set[DecimalMark]:
        """The marks that some cell of the file must be using."""
        seen: set[DecimalMark] = set()
        for text in self._texts():
            if "," in text or "." in text:
                point, comma = _with_points(text), _with_commas(text)
                if (point is None) != (comma is None):
                    seen.add("point" if comma is None else "comma")
        return seen

    def numbers(self, text: str) -> list[str]:
        """The entries of a list, with decimal points."""
        if _SPACE_GROUPS.search(text):
            raise InputError(
                f"in {quoted(text)} a no-break space could part thousands or entries; "
                "remove it, or use a plain space between entries"
            )
        point, comma = _with_points(text), _with_commas(text)
        if comma is None or comma == point:
            if point is None and re.search(r",0\d", text) and self._stated != "point":
                raise _ambiguous(text)
            return point or [entry.strip() for entry in split_list(text)]
        if self._stated == "comma":
            return comma
        if self._stated == "point":
            return [entry.strip() for entry in split_list(text)]
        if point is None:
            if self._separator == ";" or self._commas_are_decimal():
                return comma
        elif "," not in text:
            return [self.number(entry) for entry in point]
        elif self._commas_are_decimal():
            return comma
        elif "comma" not in self._evidence and (self._evidence or self._separator == ","):
            return point
        raise _ambiguous(text)

    def number(self, text: str) -> str:
        """One number, with a decimal point."""
        text = _SPACE_GROUPS.sub("", text).strip()
        if "," not in text and not _POINT_GROUPS.search(text):
            return text
        as_decimal = _decimal_commas_replaced(text)
        as_thousands = text.replace(",", "") if _COMMA_GROUPS.fullmatch(text) else None
        if self._stated is not None:
            return (as_decimal if self._stated == "comma" else as_thousands) or text
        if "," not in text:
            if as_decimal is None or "comma" not in self._evidence:
                return text
            raise DecimalMarkError(
                f"{quoted(text)} is in a file with decimal commas, so its point could part "
                f"thousands or be a decimal mark; {_ADVICE}"
            )
        if as_decimal is None and as_thousands is None:
            raise InputError(f"one number is needed, not {quoted(text)}")
        if as_decimal is not None and self._separator != ",":
            usual = self._separator == ";" and "point" not in self._evidence
            if as_thousands is None or usual or self._commas_are_decimal():
                return as_decimal
        raise _ambiguous(text)

    def _commas_are_decimal(self) -> bool:
        return self._separator != "," and self._evidence == {"comma"}


def _ambiguous(text: str) -> InputError:
    return DecimalMarkError(
        f"{quoted(text)} is ambiguous: a comma could be a decimal mark or a separator; {_ADVICE}"
    )


def _split(text: str) -> list[str] | None:
    try:
        return [entry.strip() for entry in split_list(text)]
    except InputError:
        return None


def _with_points(text: str) -> list[str] | None:
    """The entries if commas are separators. Nobody writes an entry as 05, or f(1,5)."""
    inner = unbracketed(text)
    if re.search(r"\d,0\d", inner) or inner.count(",") != mask_brackets(inner).count(","):
        return None
    return _split(text)


def _with_commas(text: str) -> list[str] | None:
    """The entries if commas between digits are decimal marks."""
    replaced = _decimal_commas_replaced(re.sub(r",\s+", "; ", text))
    return None if replaced is None else _split(replaced)


def _decimal_commas_replaced(text: str) -> str | None:
    text = _POINT_GROUPS.sub(lambda found: found[0].replace(".", ""), text)
    return None if _NOT_A_DECIMAL_COMMA.search(text) else text.replace(",", ".")
