"""Calls a Python function with the parts of a request that its parameters name."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

from extremal.tasks.inputs import DATA, TIMEBASE
from extremal.tasks.table import TASK_TABLE
from extremal.validate.names import QUANTITIES, SETTINGS, UNSUPPORTED, quantity_named
from extremal.validate.plain import plain

_WHOLE = "problem"
_FIRST = {"system": ("num", "den"), "transient": ("den", "initial"), "roots": ("roots", "initial")}
_ESSENTIAL = (*TIMEBASE, "controller_num", "controller_den")  # to ignore one changes the system
_NAMES = {"id", "task", *DATA, *SETTINGS, *_ESSENTIAL}


def call(
    function: Callable[..., object], request: Mapping[str, Any], exact: bool, wanted: Sequence[str]
) -> dict[str, Any]:
    """The protocol's reply. The function's exceptions, but for NotImplementedError, go through."""
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except ValueError:  # compiled, with no signature
        parameters = [inspect.Parameter("inputs", inspect.Parameter.VAR_POSITIONAL)]
    try:
        positional, named = bind(parameters, request, exact)
        return reply_of(plain(function(*positional, **named)), request["task"], wanted)
    except NotImplementedError as error:
        return {UNSUPPORTED: str(error) or True}


def reply_of(returned: Any, task: str, wanted: Sequence[str]) -> dict[str, Any]:
    """What a function returned, by quantity. TypeError if that can't be told."""
    if isinstance(returned, dict) and not {"lo", "re"} & set(returned):
        return returned
    names = [name for name in wanted if quantity_named(task, name)] or QUANTITIES[task]
    is_triple = isinstance(returned, list) and [type(part) for part in returned] == [list] * 3
    if TASK_TABLE[task].problem_task == "residue" and is_triple:
        return dict(zip("rpk", returned, strict=True))
    if len(names) == 1:
        return {names[0]: returned}
    if returned is None:
        return {}
    raise TypeError("return a dict by quantity, or name the one quantity that is returned")


def _arguments(request: Mapping[str, Any], exact: bool) -> dict[str, Any]:
    arguments = {key: value for key, value in request.items() if key in _NAMES}
    if exact:
        arguments |= {key: _exactly(value) for key, value in request["exact"].items()}
    elif "roots" in arguments:
        roots = arguments["roots"]
        arguments["roots"] = [complex(z["re"], z["im"]) if z["im"] else z["re"] for z in roots]
    if arguments.get("until", 0) is None:
        arguments["until"] = math.inf
    # Copies, since the function may change its arguments.
    return {key: list(x) if isinstance(x, list) else x for key, x in arguments.items()}


def _exactly(text: Any) -> Any:
    """A Fraction where there is one, None for an unknown, and else the text."""
    if isinstance(text, list):
        return [_exactly(entry) for entry in text]
    with suppress(ValueError):
        return None if text in (None, "?") else Fraction(text)
    return text


def bind(
    parameters: Sequence[inspect.Parameter], request: Mapping[str, Any], exact: bool
) -> tuple[list[Any], dict[str, Any]]:
    """The positional and named arguments. NotImplementedError if the parameters don't suit."""
    arguments = _arguments(request, exact)
    task = TASK_TABLE[request["task"]]
    first = [name for name in _FIRST[task.sampling.form] if name in task.keys]
    in_order = [arguments[name] for name in first if name in arguments]
    own = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    required = [p.name for p in own if p.default is p.empty]
    if required == [_WHOLE]:
        return [arguments], {}
    takes = {p.name for p in own}
    takes_any = any(p.kind is p.VAR_KEYWORD for p in parameters)
    essential = {name: arguments[name] for name in _ESSENTIAL if name in arguments}
    if not takes_any and (ignored := [name for name in essential if name not in takes]):
        raise NotImplementedError(f"the function has no parameter {ignored[0]}")
    if lacking := [name for name in required if name in _ESSENTIAL and name not in arguments]:
        raise NotImplementedError(f"this problem has no {lacking[0]}")
    only_starred = not own and any(p.kind is p.VAR_POSITIONAL for p in parameters)
    in_turn = only_starred or not set(required) <= _NAMES
    if lacking := [name for name in (first if in_turn else required) if name not in arguments]:
        raise NotImplementedError(f"this problem has no {lacking[0]}")
    if in_turn:
        is_packed = len(set(required) - set(essential)) == 1 < len(in_order)
        return [tuple(in_order)] if is_packed else in_order, essential
    positional = [arguments.pop(p.name, p.default) for p in own if p.kind is p.POSITIONAL_ONLY]
    return positional, {key: x for key, x in arguments.items() if takes_any or key in takes}
