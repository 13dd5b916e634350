"""Long work says here what it is doing, and whoever shows progress listens."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, float], None]
_LISTENER: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report(stage: str, share: float) -> None:
    """`share` estimates how much of the work on one channel is done."""
    if listener := _LISTENER.get():
        listener(stage, share)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)
