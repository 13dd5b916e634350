"""Answers and enclosures as short text, safe to print."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from extremal.errors import InputError
from extremal.results.enclosure import Enclosure

_WIDTH = 160


def printable(text: str) -> str:
    """With control characters spelled out, so that they can't steer a terminal or break XML."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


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
        re, im = _text(value["re"], digits), _text(value.get("im", 0), digits)
        return re if im in ("0", "0.0") else f"{re}{'' if im.startswith('-') else '+'}{im}j"
    return ", ".join(f"{key} {_text(entry, digits)}" for key, entry in value.items())
