"""Calls a Python function with the parts of a request that its parameters name."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

from extremal.validate.names import QUANTITIES, UNSUPPORTED, quantity_named
from extremal.validate.plain import plain

_WHOLE = "problem"
_IN_ORDER = {
    "transient": ("den", "initial"),
    "step": ("num", "den"),
    "residue": ("num", "den"),
    "vandermonde": ("roots",),
    "amplitudes": ("roots", "initial"),
    "conditions": ("den", "initial"),
    "subsystems": ("roots", "initial"),
    "design": ("roots", "initial"),
}
_NAMES = {name for names in _IN_ORDER.values() for name in names}
_NAMES |= {"id", "task", "until", "at", "settling_threshold", "rise_limits"}


def call(
    function: Callable[..., Any], request: Mapping[str, Any], exact: bool, wanted: Sequence[str]
) -> dict[str, Any]:
    """The protocol's reply. The function's exceptions, but for NotImplementedError, go through."""
    try:
        positional, named = _bind(function, _arguments(request, exact))
        returned = plain(function(*positional, **named))
    except NotImplementedError as error:
        return {UNSUPPORTED: str(error) or True}
    task = request["task"]
    if isinstance(returned, dict) and not {"lo", "re"} & set(returned):
        return returned
    names = [name for name in wanted if quantity_named(task, name)] or QUANTITIES[task]
    is_triple = isinstance(returned, list) and [type(part) for part in returned] == [list] * 3
    if task == "residue" and is_triple:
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


def _bind(
    function: Callable[..., Any], arguments: dict[str, Any]
) -> tuple[list[Any], dict[str, Any]]:
    in_order = [arguments[name] for name in _IN_ORDER[arguments["task"]] if name in arguments]
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except ValueError:  # compiled, with no signature
        return in_order, {}
    starred = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    own = [p for p in parameters if p.kind not in starred]
    required = [p.name for p in own if p.default is p.empty]
    if required == [_WHOLE]:
        return [arguments], {}
    if not set(required) <= _NAMES or (
        not own and parameters[:1] and parameters[0].kind is starred[0]
    ):
        if len(required) == 1 < len(in_order):
            return [tuple(in_order)], {}
        return in_order, {}
    if lacking := [name for name in required if name not in arguments]:
        raise NotImplementedError(f"this task has no {lacking[0]}")
    positional = [arguments.pop(p.name, p.default) for p in own if p.kind is p.POSITIONAL_ONLY]
    if not any(p.kind is p.VAR_KEYWORD for p in parameters):
        arguments = {p.name: arguments[p.name] for p in own if p.name in arguments}
    return positional, arguments
