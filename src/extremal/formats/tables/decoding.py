"""Text files in the encodings that people save them in."""

from __future__ import annotations

import codecs
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

from extremal.errors import InputError, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark starts it
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN_FALLBACK = "extremal-cp1252"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_WESTERN_FALLBACK, _as_western)


@dataclass(frozen=True, slots=True)
class TextFile:
    """`assumed` says that the file names no encoding and that its other bytes are Windows-1252."""

    path: Path
    encoding: str
    assumed: bool = False

    def open(self) -> TextIO:
        errors = _WESTERN_FALLBACK if self.assumed else "strict"
        return self.path.open(encoding=self.encoding, errors=errors, newline="")


def text_file(path: Path, start: bytes, encoding: str | None) -> TextFile:
    """How to decode the file that begins with `start`. A byte-order mark outranks `encoding`."""
    named = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    if named is None and encoding is not None and not start.startswith(codecs.BOM_UTF8):
        named = _known(encoding)
    if named is None and start.count(0) > len(start) // 4:
        named = "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    file = TextFile(path, named or "utf-8-sig")
    try:
        with file.open() as stream:
            while stream.read(1 << 16):
                pass
    except UnicodeError:
        if named:
            raise InputError(f"{path.name} is not {named} text, or is cut short") from None
        return TextFile(path, file.encoding, assumed=True)
    return file


def _known(encoding: str) -> str:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        raise InputError(f"{quoted(encoding)} is not a known encoding", "encoding") from None
    return "utf-8-sig" if codecs.lookup(encoding).name == "utf-8" else encoding
