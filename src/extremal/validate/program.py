"""A program that speaks the JSON Lines protocol. It is started again after any fault."""

from __future__ import annotations

import json
import math
import re
import signal
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from extremal.errors import InputError, quoted
from extremal.validate.cases import PosedCase
from extremal.validate.commands import join_command
from extremal.validate.implementation import Implementation, Reply, read_reply
from extremal.validate.plain import plain
from extremal.validate.process import MAX_LINE, FloodError, Process, signals_deferred
from extremal.validate.showing import short
from extremal.validate.verdicts import AnswerVerdict, Outcome

DEFAULT_TIMEOUT = 30.0
_START_SECONDS = 120.0
_PATIENCE = 10  # timeouts from a program that has never replied
_DOUBLE_DIGITS = 17
_LAST_SECONDS = 2.0  # for a second reply to the last request
_TWO_LINES = "a flood: more than one line for a request"
_OCTAVE = re.compile(r"\boctave(-cli)?(\.exe)?\b|\.m\b")
# A string is skipped whole even if it is never closed, which keeps the search linear.
_PRINTF_WORD = re.compile(r'("(?:[^"\\]|\\.)*+"?)|(?i:[-+]?(?:nan|infinity|inf))')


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
    version_form = "{}"
    opening = ""  # a line that it is sent before it greets
    snippets: Mapping[str, str] = {}  # by task, with a request's keys in braces

    def __init__(self, arguments: Sequence[str], timeout: float = DEFAULT_TIMEOUT) -> None:
        if not 0 < timeout < math.inf:
            raise InputError("must be a positive number of seconds", "timeout")
        self.name = join_command(arguments)
        self._arguments, self._timeout = arguments, timeout
        self._reads_ahead = not self.greets and bool(_OCTAVE.search(self.name))
        self._process: Process | None = None
        self._answered: set[str] = set()  # ids, by the running process
        self._sent = 0  # characters of the next request
        self._has_started = self._has_replied = False
        self._timeouts = 0

    def encode(self, posed: PosedCase) -> str:
        return json.dumps(posed.request)

    def decode(self, posed: PosedCase, reply: dict[str, Any]) -> Reply:
        return read_reply(posed.case.task, reply)

    def ask(self, posed: PosedCase) -> Reply:
        if self._timeouts >= _PATIENCE and not self._has_replied:
            note = f"not asked, after {_PATIENCE} timeouts and no reply; is the output flushed?"
            return AnswerVerdict(Outcome.TIMEOUT, note=note)
        request = self.encode(posed)
        try:
            process = self._process or self._start()
        except InputError as error:
            if not self._has_started:
                raise
            return AnswerVerdict(Outcome.CRASH, note=short(error.cause))
        # Octave's fgetl returns a line only when it has seen the character after it.
        process.send(f"{request[self._sent :]}\n{'{' * self._reads_ahead}")
        self._sent = int(self._reads_ahead)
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
                return self.ask(posed)
            return AnswerVerdict(Outcome.CRASH, note=_ending(status, process.last_words))
        reply, shown = parse_line(line), line[:200].decode(errors="replace")
        if reply is None:
            return self._fail(Outcome.GARBAGE, "not a JSON object", shown)
        if (name := str(reply.get("id"))) != posed.case.id:
            if name in self._answered:
                return replace(self._fail(Outcome.GARBAGE, _again(name), shown), after=name)
            return self._fail(Outcome.GARBAGE, "not the id of the request", shown)
        if process.has_more:
            return self._fail(Outcome.GARBAGE, _TWO_LINES, shown)
        self._has_replied = True
        self._answered.add(name)
        return self.decode(posed, reply)

    def snippet(self, posed: PosedCase) -> str | None:
        template = self.snippets.get(posed.case.kind)
        is_plain = posed.request.keys().isdisjoint({"zoh", "delay", "controller_num"})
        timebase = f", {posed.request['dt']}" if "dt" in posed.request else ""
        return (
            template.format(**posed.request, timebase=timebase) if template and is_plain else None
        )

    def finish(self) -> AnswerVerdict | None:
        if self._process is None:
            return None
        self._process.close_input()
        deadline = time.monotonic() + _LAST_SECONDS
        with suppress(TimeoutError, FloodError):
            while time.monotonic() < deadline and (line := self._process.line(_LAST_SECONDS)):
                if (name := str((parse_line(line) or {}).get("id"))) in self._answered:
                    shown = line[:200].decode(errors="replace")
                    return self._fail(Outcome.GARBAGE, _again(name), shown)
        self._process.stop()
        self._process = None
        return None

    def _start(self) -> Process:
        try:
            with signals_deferred():
                self._process = process = Process(self._arguments)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            name = self._arguments if isinstance(self._arguments, str) else self._arguments[0]
            raise InputError(f"can't run {quoted(name)}: {cause}", self.option) from None
        self._answered, self._sent = set(), 0
        if self.greets:
            greeting: dict[str, Any] = {}
            if self.opening:
                process.send(f"{self.opening}\n")
            with suppress(TimeoutError, FloodError):
                greeting = parse_line(process.line(_START_SECONDS) or b"") or {}
            if "version" not in greeting:
                self._process = None
                process.stop()
                cause = greeting.get("error") or f"it didn't start: {process.last_words}"
                raise InputError(cause, self.option)
            self.version = greeting["version"] and self.version_form.format(greeting["version"])
        self._has_started = True
        return process

    def _fail(self, outcome: Outcome, note: str, got: str | None = None) -> AnswerVerdict:
        self.close()
        return AnswerVerdict(outcome, got, None, note)

    def close(self) -> None:
        if self._process:
            self._process.stop(at_once=True)
        self._process = None


def _again(name: str) -> str:
    return f"a second reply to {quoted(name)}"


def _ending(status: int | None, last_words: str) -> str:
    how = "closed its output" if status is None else f"exited with status {status}"
    with suppress(ValueError):
        how = f"killed by {signal.Signals(-(status or 0)).name}"
    return f"{how}: {short(last_words)}" if last_words else how
