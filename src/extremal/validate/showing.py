"""Answers and enclosures as short text, safe to print."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from extremal.errors import InputError
from extremal.results.enclosure import Enclosure

_WIDTH = 160
_ESCAPE = re.compile(r"\\(?:[nrt]|x[0-9a-f]{2}|u[0-9a-f]{4}|U000[0-9a-f]{5})")


def printable(text: str) -> str:
    """With control characters spelled out, so that they can't steer a terminal or break XML."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def unescaped(text: str) -> str:
    """Undoes `printable`, and the escapes of a terminal that lacks a letter."""
    return _ESCAPE.sub(lambda found: found[0].encode().decode("unicode_escape"), text)


def without_controls(text: str) -> str:
    """As `printable`, but odd spaces stay, so that a file's name can be pasted."""
    return "".join(c if unicodedata.category(c) == "Zs" else printable(c) for c in text)


def short(value: Any, digits: int | None = None) -> str:
    """With `digits`, an enclosure is shown as a number of that many digits.

    >>> short({"re": {"lo": "0.69314", "hi": "0.69315"}, "im": {"lo": "-2", "hi": "-2"}}, 3)
    '0.693-2j'
    """
    text = _text(value, digits)
    return printable(text if len(text) <= _WIDTH else text[: _WIDTH - 3] + "...")


def _text(value: Any, digits: int | None) -> str:
    if isinstance(value, list):
        return f"[{', '.join(_text(entry, digits) for entry in value[:_WIDTH])}]"
    if not isinstance(value, Mapping):
        return "none" if value is None else str(value)
    if "lo" in value and "hi" in value:
        try:
            if digits:
                return Enclosure.from_json(value, digits + 10).text(digits)
        except InputError:
            pass
        return _text([value["lo"], value["hi"]], digits)
    if "re" in value:
        real, im = _text(value["re"], digits), _text(value.get("im", 0), digits)
        return real if im in ("0", "0.0") else f"{real}{'' if im.startswith('-') else '+'}{im}j"
    return ", ".join(f"{key} {_text(entry, digits)}" for key, entry in value.items())
