"""JSON Lines, and JSON arrays of objects, read a value at a time with numbers kept as text."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any, TextIO

from extremal import limits
from extremal.errors import InputError, quoted
from extremal.formats.tables.decoding import TextFile
from extremal.formats.tables.records import ROW_LABEL, Names, Record, StoredNumber

_CHUNK = 1 << 16
_MAX_VALUE = 50 * limits.MAX_TEXT
_BETWEEN = re.compile(r"(?:[\s,\ufeff]|(?://|#).*\n)*")


class _Object(dict[str, Any]):
    """Remembers the keys as they came, so that a repeated one can be reported."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        self.written = [key for key, _ in pairs]


_DECODER = json.JSONDecoder(
    object_pairs_hook=_Object,
    parse_float=StoredNumber,
    parse_int=StoredNumber,
    parse_constant=StoredNumber,
)


def looks_like_json(file: TextFile) -> bool:
    with file.open() as stream:
        start = stream.read(_CHUNK)
    return bool(re.match(r'\[\s*[{\]]|\{\s*["}]', start[_skip(start, 0) :]))


class JsonTable:
    def __init__(self, file: TextFile, names: Names) -> None:
        self._file, self._names = file, names

    def records(self) -> Iterator[Record]:
        with self._file.open() as stream:
            values = self._lines(stream) if self._is_one_a_line() else self._values(stream)
            for line, value in values:
                for item in self._unwrapped(value):
                    yield self._record(line, item)

    def _is_one_a_line(self) -> bool:
        """Whether the first or, should that be broken, the second line is a whole object."""
        with self._file.open() as stream:
            texts = (text for text in stream if _skip(text + "\n", 0) <= len(text))
            for _, text in zip(range(2), texts, strict=False):
                if re.match(r"\s*\[|\s*\{\s*$|.*:\s*\[\s*$", text):
                    return False
                if isinstance(_decoded(text), dict):
                    return True
        return False

    def _lines(self, stream: TextIO) -> Iterator[tuple[int, Any]]:
        for number, text in enumerate(stream, 1):
            if _skip(text + "\n", 0) <= len(text):
                yield number, _decoded(text)

    def _values(self, stream: TextIO) -> Iterator[tuple[int, Any]]:
        """The items of one array, or values that follow one another, however they are laid out."""
        text, at, line, depth, ended = "", 0, 1, 0, False
        while True:
            start = _skip(text, at)
            try:
                if text[start : start + 1] == "[]"[depth]:
                    depth, value, end = 1 - depth, None, start + 1
                else:
                    value, end = _DECODER.raw_decode(text, start)
            except (json.JSONDecodeError, RecursionError) as error:
                if not ended and len(text) - at < _MAX_VALUE:
                    more = stream.read(max(_CHUNK, len(text) - at))
                    text, at, ended = text[at:] + (more or "\n"), 0, not more
                    continue
                if start == len(text) and not depth:
                    return
                line += text.count("\n", at, getattr(error, "pos", start))
                raise InputError(f"{self._file.path.name}, line {line}: {_why(error)}") from None
            if value is not None:
                yield line + text.count("\n", at, start), value
            line, at = line + text.count("\n", at, end), end

    def _unwrapped(self, value: Any) -> list[Any]:
        """The rows in an object such as {"problems": [...]}, or else the value itself."""
        if isinstance(value, dict) and (rows := self._data_frame(value)):
            return rows
        if isinstance(value, dict) and not self._names.score(value):
            lists = [v for v in value.values() if v and type(v) is list and isinstance(v[0], dict)]
            if len(lists) == 1:
                return lists[0]
        return [value]

    def _data_frame(self, value: dict[str, Any]) -> list[_Object]:
        """The rows of what pandas writes: {column: {label: cell}}, or {label: {column: cell}}."""
        if "problem" in value or not all(isinstance(part, dict) for part in value.values()):
            return []
        inner = dict.fromkeys(key for part in value.values() for key in part)
        if self._names.score(value) < self._names.score(inner):
            return [_Object([(ROW_LABEL, label), *row.items()]) for label, row in value.items()]
        return [
            _Object([(ROW_LABEL, label), *((name, value[name].get(label)) for name in value)])
            for label in (inner if self._names.score(value) else ())
        ]

    def _record(self, line: int, value: Any) -> Record:
        if isinstance(value, Exception):
            return Record(line, {}, _why(value))
        if not isinstance(value, _Object):
            return Record(line, {}, f"an object is needed, not {quoted(value)}")
        cells = {}
        for key, cell in value.items():
            cell = cell.strip() if type(cell) is str else cell
            if cell is not None and cell != "":
                cells[self._names.spell(key)] = cell
        spelled = [self._names.spell(key) for key in value.written]
        repeated = [name for name in self._names.known if spelled.count(name) > 1]
        error = f"two keys are named {quoted(repeated[0])}" if repeated else None
        return Record(line, cells, error, tuple(spelled))


def _skip(text: str, at: int) -> int:
    match = _BETWEEN.match(text, at)
    assert match is not None
    return match.end()


def _decoded(text: str) -> Any:
    try:
        return _DECODER.decode(text.strip().lstrip("\ufeff").removesuffix(","))
    except (json.JSONDecodeError, RecursionError) as error:
        return error


def _why(error: Exception) -> str:
    return f"not valid JSON: {getattr(error, 'msg', 'nested too deeply').lower()}"
