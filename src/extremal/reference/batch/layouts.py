"""A result as one record of a JSON Lines or CSV file."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, BinaryIO, NamedTuple, TypeAlias

from extremal import limits
from extremal.formats.tables.spreadsheet import as_text
from extremal.tasks.table import TASK_TABLE, Json

_FIRST_COLUMNS = ("id", "task", "status", "reasons", "format", "problem")


class EncodedRecord(NamedTuple):
    """A record's bytes, and what is reported of it."""

    data: bytes
    status: str
    reasons: str


def compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


@dataclass(frozen=True, slots=True)
class JsonLines:
    def header(self) -> bytes:
        return b""

    def opening(self, name: str) -> bytes:
        """How the record of this id begins."""
        return f'{{"id":{compact(name)},'.encode()

    def write(self, result: Json) -> EncodedRecord:
        return _summarised(compact(result).encode() + b"\n", result)

    def next_record(self, file: BinaryIO) -> tuple[bytes, bool]:
        """The next record's bytes, and whether it is whole."""
        data = file.readline()
        return data, data.endswith(b"\n")

    def read(self, data: bytes) -> EncodedRecord:
        return _summarised(data, json.loads(data))


def _summarised(data: bytes, result: Json) -> EncodedRecord:
    return EncodedRecord(data, result["status"], "; ".join(result["reasons"]))


@dataclass(frozen=True, slots=True)
class Csv:
    """Two columns for each real enclosure. A list, such as `stationary`, is one cell of JSON."""

    enclosures: tuple[str, ...]
    others: tuple[str, ...]

    @staticmethod
    def for_tasks(names: Iterable[str]) -> Csv:
        tasks = [task for name, task in TASK_TABLE.items() if name in set(names)]
        return Csv(
            tuple(dict.fromkeys(path for task in tasks for path in task.enclosures)),
            tuple(dict.fromkeys(key for task in tasks for key in task.others)),
        )

    def header(self) -> bytes:
        names = [re.sub(r"^(metrics|integrals)\.", "", path) for path in self.enclosures]
        ends = [f"{name.replace('.', '_')}_{end}" for name in names for end in ("lo", "hi")]
        return _row([*_FIRST_COLUMNS, *ends, *self.others])

    def opening(self, name: str) -> bytes:
        return _cell(as_text(name)).encode() + b","

    def write(self, result: Json) -> EncodedRecord:
        reasons = "; ".join(result["reasons"])
        cells = [as_text(result["id"]), _at(result, "problem.task"), result["status"]]
        cells += [as_text(reasons), result["format"], result.get("problem")]
        cells += [_at(result, f"{path}.{end}") for path in self.enclosures for end in ("lo", "hi")]
        cells += [result.get(key) for key in self.others]
        return EncodedRecord(_row(cells), result["status"], reasons)

    def next_record(self, file: BinaryIO) -> tuple[bytes, bool]:
        data = file.readline()
        while data.count(b'"') % 2 and (more := file.readline()):
            data += more
        return data, data.endswith(b"\n") and not data.count(b'"') % 2

    def read(self, data: bytes) -> EncodedRecord:
        csv.field_size_limit(max(csv.field_size_limit(), len(data), limits.MAX_TEXT))
        cells = next(csv.reader(io.StringIO(data.decode(), newline="")))
        return EncodedRecord(data, cells[2], cells[3].removeprefix("'"))


Layout: TypeAlias = JsonLines | Csv


def _at(value: Any, path: str) -> Any:
    for key in path.split("."):
        value = None if value is None else value.get(key)
    return value


def _cell(value: object) -> str:
    """Semicolons and tabs are quoted too: some locales' spreadsheets split at them."""
    text = "" if value is None else value if isinstance(value, str) else compact(value)
    return '"' + text.replace('"', '""') + '"' if re.search(r'[,;"\t\r\n]', text) else text


def _row(cells: Iterable[object]) -> bytes:
    return (",".join(map(_cell, cells)) + "\n").encode(errors="backslashreplace")
