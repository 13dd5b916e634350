"""An output file that a later run can go on with, however this one ends.

Records are only ever appended, in input order, so the file is its own journal. While it is
unfinished, a small marker beside it names the work that it belongs to.
"""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from extremal.errors import InputError, quoted
from extremal.reference.batch.layouts import EncodedRecord, Layout

_WAY_OUT = "choose another name, or replace it with --overwrite"


@contextmanager
def resumable(path: Path, fingerprint: str, overwrite: bool) -> Iterator[BinaryIO]:
    """The file, open at its start. It is empty unless it holds part of this same work."""
    marker = path.with_name(path.name + ".unfinished")
    stamp = json.dumps({"format": 1, "work": fingerprint}) + "\n"
    with path.open("a+b") as file:
        _lock(file, path)
        if overwrite:
            file.truncate(0)
        if not file.seek(0, os.SEEK_END):
            marker.write_text(stamp, encoding="ascii")
        elif not marker.exists():
            raise InputError(f"{path} exists; {_WAY_OUT}", "out")
        elif marker.read_bytes().strip() != stamp.strip().encode():
            raise InputError(
                f"{path} is an unfinished run of other problems, options or another release; "
                f"repeat that command, {_WAY_OUT}",
                "out",
            )
        file.seek(0)
        yield file
        file.flush()
        os.fsync(file.fileno())
        marker.unlink(missing_ok=True)


def _lock(file: BinaryIO, path: Path) -> None:
    """The system drops the lock when the process ends, so `kill -9` leaves none behind."""
    if sys.platform != "win32":
        import fcntl

        with suppress(OSError):  # some network file systems have no locks
            try:
                fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except (BlockingIOError, PermissionError):
                raise InputError(f"another run is writing {path}", "out") from None


class ResumeReader:
    """Reads back what an earlier run wrote, and leaves the file ready for the next record."""

    def __init__(self, file: BinaryIO, layout: Layout) -> None:
        self._file, self._layout = file, layout
        header = layout.header()
        found = file.read(len(header))
        if not header.startswith(found):
            raise self._changed("its header is gone")
        if found != header:
            file.write(header[len(found) :])

    def take(self, name: str) -> EncodedRecord | None:
        """The record of this id, or None where the run stopped. A torn record is dropped."""
        start, opening = self._file.tell(), self._layout.opening(name)
        data, whole = self._layout.next_record(self._file)
        if whole and data.startswith(opening):
            with suppress(ValueError, LookupError):
                return self._layout.read(data)
        elif not whole and opening.startswith(data.rstrip(b"\0")[: len(opening)]):
            self._file.truncate(start)
            self._file.seek(start)
            return None
        raise self._changed(f"the result of {quoted(name)} is not where it was written")

    def check_ended(self) -> None:
        if self._file.read(1):
            raise self._changed("there is more after the last result")

    def _changed(self, how: str) -> InputError:
        return InputError(f"{self._file.name} was changed: {how}; {_WAY_OUT}", "out")
