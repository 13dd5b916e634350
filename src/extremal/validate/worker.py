"""Serves one Python function on the protocol, so that its crash or hang ends only this process."""

from __future__ import annotations

import importlib.util
import json
import os
import sys
from collections.abc import Callable, Sequence
from functools import reduce
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

from extremal.validate.calling import call

_ADAPTERS = "extremal.validate.adapters."


def _load_file(path: Path) -> ModuleType:
    """That file, whatever its name. It can import its neighbours, but hides no other module."""
    name = path.stem
    is_free = name.isidentifier() and importlib.util.find_spec(name) is None
    name = name if is_free else "_extremal_adapter"
    sys.path.insert(0 if is_free else len(sys.path), str(path.parent))
    loader = SourceFileLoader(name, str(path))
    spec = importlib.util.spec_from_file_location(name, path, loader=loader)
    assert spec is not None
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    loader.exec_module(module)
    return module


def _load(target: str) -> tuple[Callable[..., Any], str | None]:
    name, _, attributes = target.rpartition(":")
    if name.lower().endswith(".py"):
        module = _load_file(Path(name).resolve(strict=True))
    else:
        sys.path[:0] = [] if name.startswith(_ADAPTERS) else [os.getcwd()]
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
