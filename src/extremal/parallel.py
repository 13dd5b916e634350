"""The process pool. Results come back in the order of the input, with a bounded queue.

It imports only the standard library, so the independent checker may use it too.
"""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from itertools import islice
from multiprocessing.connection import Connection
from typing import Any, Protocol, TypeVar

_Item = TypeVar("_Item")
_Answer = TypeVar("_Answer")

_TRIES_ALONE = 2
_MOST_ON_WINDOWS = 61  # ProcessPoolExecutor raises ValueError for more


class WorkersLostError(BrokenExecutor):
    """Workers die even when they are given no work."""


class Workers(Protocol):
    count: int
    losses: tuple[type[BaseException], ...]  # what `submit` or `wait` raises if a worker died

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]: ...

    def wait(self, future: Future[_Answer]) -> _Answer: ...

    def recover(self) -> None: ...

    def close(self) -> None: ...


class ProcessPool:
    """Worker processes that end as soon as this one does, even if it is killed."""

    losses: tuple[type[BaseException], ...] = (BrokenExecutor,)

    def __init__(self, count: int) -> None:
        self.count = min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count
        self._start()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        watched, self._lifeline = context.Pipe(duplex=False)
        self._pool = ProcessPoolExecutor(self.count, context, _follow_parent, (watched,))

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        with _interrupts_held():
            return self._pool.submit(function, *arguments)

    def wait(self, future: Future[_Answer]) -> _Answer:
        return future.result()

    def recover(self) -> None:
        self.close()
        self._start()

    def close(self) -> None:
        self._lifeline.close()
        self._pool.shutdown(wait=False, cancel_futures=True)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker that starts in this block inherits the mask, so Ctrl-C can't break its imports."""
    if sys.platform == "win32":
        yield
        return
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _follow_parent(lifeline: Connection) -> None:
    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to report
    threading.Thread(target=watch, daemon=True).start()


def in_order(
    function: Callable[[_Item], _Answer],
    items: Iterable[_Item],
    workers: Workers | None,
    batch_size: int,
    if_fatal: Callable[[_Item], _Answer],
    batches_ahead: int = 8,
) -> Iterator[_Answer]:
    """`map(function, items)`. An item that kills worker after worker gets `if_fatal` instead.

    Up to `batches_ahead` batches are queued for each worker, so that one slow item doesn't idle
    the others. Without `workers`, the work is done in this process.
    """
    if workers is None:
        yield from map(function, items)
        return
    source = iter(items)
    batches = iter(lambda: list(islice(source, batch_size)), [])
    waiting: deque[list[_Item]] = deque()
    running: deque[Future[list[_Answer]]] = deque()  # for the first of `waiting`
    while True:
        waiting.extend(islice(batches, max(0, workers.count * batches_ahead - len(waiting))))
        if not waiting:
            return
        try:
            for batch in list(islice(waiting, len(running), None)):
                running.append(workers.submit(_each, function, batch))
            answers = workers.wait(running.popleft())
        except workers.losses:
            running.clear()
            workers.recover()
            answers = [_alone(function, item, workers, if_fatal) for item in waiting[0]]
        waiting.popleft()
        yield from answers


def _each(function: Callable[[_Item], _Answer], batch: Sequence[_Item]) -> list[_Answer]:
    return [function(item) for item in batch]


def _alone(
    function: Callable[[_Item], _Answer],
    item: _Item,
    workers: Workers,
    if_fatal: Callable[[_Item], _Answer],
) -> _Answer:
    """With nothing else running, a death can be laid at this item's door."""
    for _ in range(_TRIES_ALONE):
        try:
            answer: _Answer = workers.wait(workers.submit(function, item))
        except workers.losses:
            workers.recover()
        else:
            return answer
    try:
        workers.wait(workers.submit(int))
    except workers.losses:
        raise WorkersLostError("the workers keep dying, even with no work") from None
    return if_fatal(item)
