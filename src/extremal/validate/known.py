"""The user's file of known failures: an id, a quantity and an outcome on each line."""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from extremal.errors import InputError, quoted
from extremal.formats.tables.decoding import text_file
from extremal.validate.selection import literal, matches
from extremal.validate.verdicts import WHOLE_CASE, AnswerVerdict, Outcome

FORMAT = 1
_HEADER = f"# format: {FORMAT}\n# id  quantity  outcome   (* matches anything)\n"
_FAILURES = [outcome.value for outcome in Outcome if outcome.is_failure]


@dataclass(frozen=True, slots=True)
class KnownFailure:
    line: int
    id: str
    quantity: str = "*"
    outcome: str = "*"

    def concerns(self, name: str, verdict: AnswerVerdict) -> bool:
        quantity = self.quantity.lower()
        return matches(name, self.id) and (
            quantity == WHOLE_CASE or matches(verdict.quantity.lower(), quantity)
        )

    def excuses(self, name: str, verdict: AnswerVerdict) -> bool:
        if self.quantity == WHOLE_CASE != verdict.quantity:
            return False
        failed = verdict.outcome.is_failure and self.outcome in ("*", verdict.outcome.value)
        return failed and self.concerns(name, verdict)

    def __str__(self) -> str:
        return f"line {self.line} ({self.id} {self.quantity})"


def read_known_failures(path: str | PathLike[str]) -> list[KnownFailure]:
    try:
        file = text_file(Path(path), Path(path).read_bytes()[:4096], None)
        with file.open() as stream:
            lines = list(stream)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}", "known_failures") from None
    entries = []
    for number, line in enumerate(lines, 1):
        try:
            words = _words(line)
            if file.assumed and not "".join(words).isascii():
                raise ValueError("its code page is unknown; save the file as UTF-8")
            if words:
                entries.append(KnownFailure(number, *words))
        except ValueError as error:
            raise InputError(f"line {number}: {error}", "known_failures") from None
    return entries


def _words(line: str) -> list[str]:
    version = re.fullmatch(r"#\s*format:\s*(\d{1,9})", line.strip())
    if version and int(version[1]) > FORMAT:
        raise ValueError(f"format {version[1]} needs a later release of extremal")
    words = shlex.split(line.replace("\u00a0", " ").replace("\ufeff", ""), comments=True)
    if len(words) > 3:
        raise ValueError("more than an id, a quantity and an outcome; start a comment with #")
    if len(words) == 3 and words[2].lower() not in ("*", *_FAILURES):
        raise ValueError(f"{quoted(words[2])} is not one of {', '.join(_FAILURES)}")
    return [*words[:2], *(word.lower() for word in words[2:])]


def known_failures_text(failures: Iterable[tuple[str, AnswerVerdict]]) -> str:
    lines = (shlex.join([literal(name), v.quantity, v.outcome.value]) for name, v in failures)
    return _HEADER + "".join(f"{line}\n" for line in lines)
