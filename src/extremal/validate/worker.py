"""Serves one Python function on the protocol, so that its crash or hang ends only this process."""

from __future__ import annotations

import importlib
import json
import os
import sys
from collections.abc import Callable, Sequence
from functools import reduce
from pathlib import Path
from typing import Any

from extremal.validate.calling import call

_ADAPTERS = "extremal.validate.adapters."


def _load(target: str) -> tuple[Callable[..., Any], str | None]:
    name, _, attributes = target.rpartition(":")
    if name.endswith(".py"):
        path = Path(name).resolve(strict=True)
        sys.path.insert(0, str(path.parent))
        name = path.stem
    elif not name.startswith(_ADAPTERS):
        sys.path.insert(0, os.getcwd())
    module = importlib.import_module(name)
    function: Any = reduce(getattr, attributes.split("."), module)
    if not callable(function):
        raise TypeError(f"{attributes} is not a function")
    version = getattr(module, "__version__", None)
    return function, version if isinstance(version, str) else None


def serve(target: str, form: str, wanted: Sequence[str]) -> None:
    # The protocol keeps the two streams to itself, whatever the function reads or prints.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    def say(reply: dict[str, Any]) -> None:
        print(json.dumps(reply), file=replies, flush=True)

    try:
        function, version = _load(target)
    except Exception as error:
        return say({"error": f"can't load {target}: {type(error).__name__}: {error}"})
    say({"version": version})
    for request in map(json.loads, requests):
        try:
            reply = call(function, request, form == "exact", wanted)
        except Exception as error:
            reply = {"error": f"{type(error).__name__}: {error}"}
        say(reply | {"id": request["id"]})
    return None


if __name__ == "__main__":
    serve(sys.argv[1], sys.argv[2], sys.argv[3:])
