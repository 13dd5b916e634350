"""The workers of a Dask distributed cluster."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager
from importlib import import_module
from importlib.metadata import version
from typing import Any, TypeVar

from extremal.errors import InputError

_Answer = TypeVar("_Answer")

_CONNECT_SECONDS = 10
_LOST = "the connection was lost; run again to go on"


def _own_release() -> str:
    return version("extremal")


class Cluster:
    def __init__(self, address: str, notify: Callable[[str], object]) -> None:
        if not address.strip():
            raise InputError("give an address, such as tcp://host:8786", "scheduler")
        try:
            distributed = import_module("distributed")
        except ImportError:
            raise InputError(
                'Dask is not installed; in a clone, run: pip install ".[dask]"', "scheduler"
            ) from None
        # The command reports a lost connection in one line; Dask would add tracebacks.
        for name in ("distributed.client", "distributed.batched"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
        self.losses: tuple[type[BaseException], ...] = (distributed.KilledWorker,)
        try:
            self._client = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler at {address}: {error}", "scheduler") from None
        try:
            self.count = self._checked_workers(notify)
        except BaseException:
            self.close()
            raise

    def _checked_workers(self, notify: Callable[[str], object]) -> int:
        if not self._client.nthreads():
            notify("waiting for a worker to join the scheduler")
            self._client.wait_for_workers(1)
        releases = self._client.run(version, "extremal", on_error="return")
        for worker, release in releases.items():
            if release != _own_release():
                has = f"extremal {release}" if isinstance(release, str) else "no extremal"
                needed = f"install {_own_release()} there"
                raise InputError(f"the worker {worker} has {has}; {needed}", "scheduler")
        return max(2, len(releases))

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        with self._connected():
            future: Future[Any] = self._client.submit(function, *arguments, pure=False)
        return future

    def wait(self, future: Future[_Answer]) -> _Answer:
        with self._connected():
            return future.result()

    @contextmanager
    def _connected(self) -> Iterator[None]:
        """Dask tells of a lost scheduler in several ways, according to what it was doing."""
        try:
            yield
        except Exception as error:
            if isinstance(error, CancelledError | OSError) or self._client.status != "running":
                raise InputError(_LOST, "scheduler") from None
            raise

    def recover(self) -> None:
        """Nothing to do: the scheduler moves a dead worker's tasks itself."""

    def close(self) -> None:
        self._client.close()
