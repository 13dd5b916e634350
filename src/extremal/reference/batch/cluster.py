"""The workers of a Dask distributed cluster."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future
from importlib import import_module
from importlib.metadata import version
from typing import Any

from extremal.errors import InputError

_CONNECT_SECONDS = 10


class Cluster:
    def __init__(self, address: str, notify: Callable[[str], object]) -> None:
        try:
            distributed = import_module("distributed")
        except ImportError:
            raise InputError(
                'Dask is not installed; in a clone, run: pip install ".[dask]"', "scheduler"
            ) from None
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
            if release != version("extremal"):
                has = f"extremal {release}" if isinstance(release, str) else "no extremal"
                needed = f"install {version('extremal')} there"
                raise InputError(f"the worker {worker} has {has}; {needed}", "scheduler")
        return max(2, len(releases))

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        future: Future[Any] = self._client.submit(function, *arguments, pure=False)
        return future

    def recover(self) -> None:
        """Nothing to do: the scheduler moves a dead worker's tasks itself."""

    def close(self) -> None:
        self._client.close()
