"""A program that speaks the JSON Lines protocol. It is started again after any fault."""

from __future__ import annotations

import json
import math
import re
import shlex
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from extremal.errors import InputError, quoted
from extremal.validate.cases import Question
from extremal.validate.implementation import Implementation, Reply, read_reply
from extremal.validate.plain import plain
from extremal.validate.process import MAX_LINE, FloodError, Process
from extremal.validate.showing import short
from extremal.validate.verdicts import Outcome, Verdict

DEFAULT_TIMEOUT = 30.0
_START_SECONDS = 120.0
_PATIENCE = 10  # timeouts from a program that has never replied
_DOUBLE_DIGITS = 17
_PRINTF_WORD = re.compile(r'("(?:[^"\\]|\\.)*+")|(?i:[-+]?(?:nan|infinity|inf))')


def split_command(command: str) -> list[str]:
    """Words as a shell would part them. Nothing is expanded."""
    try:
        words = shlex.split(command, posix=sys.platform != "win32")
    except ValueError as error:
        raise InputError(str(error).lower(), "command") from None
    if not words:
        raise InputError("is empty", "command")
    return [word.strip('"') for word in words] if sys.platform == "win32" else words


def read_number(text: str) -> float | str:
    """A number of up to 17 digits stands for a double. A longer one stays exact, as text."""
    digits = text.lower().partition("e")[0].replace(".", "").strip("-+0")
    value = float(text)
    is_double = len(digits) <= _DOUBLE_DIGITS and math.isfinite(value) and (value or not digits)
    return value if is_double else text


def parse_line(line: bytes) -> dict[str, Any] | None:
    """The object, if it is one. C's nan and inf are taken too."""
    with suppress(ValueError, RecursionError):
        text = _PRINTF_WORD.sub(lambda m: m[1] or f'"{m[0]}"', line.decode("utf-8-sig"))
        reply = json.loads(
            text, parse_float=read_number, parse_int=lambda t: int(t) if len(t) < 16 else t
        )
        if isinstance(reply, dict):
            return dict(plain(reply))
    return None


class Program(Implementation):
    option = "command"  # the one to blame if it can't be started
    greets = False  # whether its first line says {"version": ...} or {"error": ...}

    def __init__(self, arguments: Sequence[str], timeout: float = DEFAULT_TIMEOUT) -> None:
        if not 0 < timeout < math.inf:
            raise InputError("must be a positive number of seconds", "timeout")
        self.name = shlex.join(arguments)
        self._arguments, self._timeout = list(arguments), timeout
        self._process: Process | None = None
        self._answered: set[str] = set()  # ids, by the running process
        self._has_started = self._has_replied = False
        self._timeouts = 0

    def encode(self, question: Question) -> str:
        return json.dumps(question.request)

    def ask(self, question: Question) -> Reply:
        if self._timeouts >= _PATIENCE and not self._has_replied:
            note = f"not asked, after {_PATIENCE} timeouts and no reply; is the output flushed?"
            return Verdict(Outcome.TIMEOUT, note=note)
        request = self.encode(question)
        try:
            process = self._process or self._start()
        except InputError as error:
            if not self._has_started:
                raise
            return Verdict(Outcome.CRASH, note=short(error.cause))
        process.send(request)
        try:
            line = process.line(self._timeout)
        except TimeoutError:
            self._timeouts += 1
            return self._fail(Outcome.TIMEOUT, f"no reply in {self._timeout:g} s")
        except FloodError:
            return self._fail(Outcome.GARBAGE, f"a flood: over {MAX_LINE:,} bytes and no reply")
        if line is None:
            self._process, status = None, process.stop()
            if status == 0 and self._answered:  # it answers one request a run
                return self.ask(question)
            return Verdict(Outcome.CRASH, note=_ending(status, process.last_words))
        reply, shown = parse_line(line), line[:200].decode(errors="replace")
        if reply is None:
            return self._fail(Outcome.GARBAGE, "not a JSON object", shown)
        if (name := str(reply.get("id"))) != question.case.id:
            verdict = self._fail(Outcome.GARBAGE, "not the id of the request", shown)
            return self.ask(question) if name in self._answered else verdict  # a late echo
        if process.has_more:
            return self._fail(Outcome.GARBAGE, "a flood: more than one line for a request", shown)
        self._has_replied = True
        self._answered.add(name)
        return read_reply(question.case.task, reply)

    def _start(self) -> Process:
        try:
            self._process = process = Process(self._arguments)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(
                f"can't run {quoted(self._arguments[0])}: {cause}", self.option
            ) from None
        self._answered = set()
        if self.greets:
            greeting: dict[str, Any] = {}
            with suppress(TimeoutError, FloodError):
                greeting = parse_line(process.line(_START_SECONDS) or b"") or {}
            if "version" not in greeting:
                self.close()
                cause = greeting.get("error") or f"it didn't start: {process.last_words}"
                raise InputError(cause, self.option)
            self.version = greeting["version"]
        self._has_started = True
        return process

    def _fail(self, outcome: Outcome, note: str, got: str | None = None) -> Verdict:
        if self._process:
            self._process.stop(at_once=True)
        self._process = None
        return Verdict(outcome, got, None, note)

    def close(self) -> None:
        if self._process:
            self._process.stop()
        self._process = None


def _ending(status: int | None, last_words: str) -> str:
    how = "closed its output" if status is None else f"exited with status {status}"
    with suppress(ValueError):
        how = f"killed by {signal.Signals(-(status or 0)).name}"
    return f"{how}: {short(last_words)}" if last_words else how
