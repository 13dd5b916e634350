"""A child process that is read line by line, with limits on time and size."""

from __future__ import annotations

import os
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import IO, Any

MAX_LINE = 8_000_000  # bytes in one reply
_CHUNK = 1 << 16
_KEPT_ERRORS = 2000
_GRACE = 1.0  # seconds in which a process may end by itself
_POLL = 0.1
_ENDING_SIGNALS = [
    number
    for number in signal.Signals
    if number.name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")
]


class FloodError(Exception):
    """More was written than one reply may hold."""


class Process:
    """Pipes are served by threads, which works on every platform and can't block the run."""

    def __init__(self, arguments: Sequence[str]) -> None:
        pipe, is_posix = subprocess.PIPE, sys.platform != "win32"
        self._child = child = subprocess.Popen(
            arguments, bufsize=0, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=is_posix
        )
        self._chunks: queue.Queue[bytes] = queue.Queue(maxsize=16)
        self._requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._pending = bytearray()
        self._errors = b""
        self._is_stopped = self._has_ended = False
        _serve(self._write, child.stdin)
        _serve(self._read, child.stdout)
        self._error_reader = _serve(self._read_errors, child.stderr)

    def _write(self, pipe: IO[bytes]) -> None:
        while data := self._requests.get():
            while data:
                data = data[pipe.write(data) :]

    def _read(self, pipe: IO[bytes]) -> None:
        chunk = None
        while chunk != b"" and not self._is_stopped:
            chunk = pipe.read(_CHUNK)
            while not self._is_stopped:
                with suppress(queue.Full):
                    self._chunks.put(chunk, timeout=_POLL)
                    break

    def _read_errors(self, pipe: IO[bytes]) -> None:
        while chunk := pipe.read(_CHUNK):
            self._errors = (self._errors + chunk)[-_KEPT_ERRORS:]

    def send(self, text: str) -> None:
        self._errors = b""
        self._requests.put(text.encode())

    def close_input(self) -> None:
        self._requests.put(b"")

    def line(self, seconds: float) -> bytes | None:
        """The next line that isn't blank; None after the last. TimeoutError or FloodError."""
        deadline, size = time.monotonic() + seconds, len(self._pending)
        chunk = bytes(self._pending)
        while True:
            if b"\n" in chunk or self._has_ended:  # so that a long line is searched only once
                line, ended, rest = self._pending.lstrip().partition(b"\n")
                if ended or self._has_ended:
                    self._pending = rest
                    return bytes(line) or None
                self._pending, chunk = line, b""
            if size > MAX_LINE:
                raise FloodError
            if time.monotonic() > deadline:
                raise TimeoutError
            # A child of its own may keep the pipe open after it has gone.
            is_gone = self._child.poll() is not None
            try:
                chunk = self._chunks.get(timeout=_GRACE if is_gone else _POLL)
            except queue.Empty:
                self._has_ended = is_gone
                continue
            self._pending += chunk
            size += len(chunk)
            self._has_ended = not chunk

    @property
    def has_more(self) -> bool:
        """Whether anything has come after the last line that was read."""
        return bool(self._pending.strip())

    def stop(self, at_once: bool = False) -> int | None:
        """End it and what it started. The exit status, if it ended by itself."""
        status = None
        try:
            if not at_once:
                self.close_input()
            with suppress(subprocess.TimeoutExpired):
                status = self._child.wait(0 if at_once else _GRACE)
        finally:  # also after Ctrl-C, or a second signal
            self._is_stopped = True
            _kill_tree(self._child)
            self.close_input()
        self._child.wait()
        self._error_reader.join(_GRACE)
        return status

    @property
    def last_words(self) -> str:
        """The last line of its standard error."""
        return self._errors.decode(errors="replace").strip().rpartition("\n")[2]


def _kill_tree(child: subprocess.Popen[bytes]) -> None:
    with suppress(OSError):
        if sys.platform != "win32":
            os.killpg(child.pid, signal.SIGKILL)
        elif child.poll() is None:  # `kill` is TerminateProcess, which leaves the descendants
            taskkill = os.path.join(os.environ.get("SYSTEMROOT", ""), "System32", "taskkill.exe")
            subprocess.run([taskkill, "/F", "/T", "/PID", str(child.pid)], capture_output=True)
    child.kill()


def exiting_on_signals() -> AbstractContextManager[None]:
    """Turns the signals that would end this process at once into SystemExit.

    A child has a session of its own, so no such signal reaches it: it must be stopped on the way.
    """
    return _handling(lambda number, _: sys.exit(128 + number), lambda old: old == signal.SIG_DFL)


@contextmanager
def signals_deferred() -> Iterator[None]:
    """For starting a child: an exception from a signal then would leave it with no owner."""
    received: list[int] = []
    try:
        with _handling(lambda number, _: received.append(number), callable):
            yield
    finally:
        for number in received:
            signal.raise_signal(number)


@contextmanager
def _handling(
    handler: Callable[[int, Any], None], replaces: Callable[[Any], bool]
) -> Iterator[None]:
    is_main = threading.current_thread() is threading.main_thread()
    numbers = [n for n in _ENDING_SIGNALS if is_main and replaces(signal.getsignal(n))]
    previous = {number: signal.signal(number, handler) for number in numbers}
    try:
        yield
    finally:
        for number, old in previous.items():
            signal.signal(number, old)


def _serve(work: Callable[[IO[bytes]], None], pipe: IO[bytes] | None) -> threading.Thread:
    def run() -> None:
        assert pipe is not None
        with suppress(OSError), pipe:
            work(pipe)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    return thread
