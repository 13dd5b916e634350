"""What higher layers can do with a result, such as print or plot it, by the result's type.

A result asks here, and so needs no import of the code that serves it. Functions are registered
by name, and imported when they are first used.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any

REGISTERED: dict[tuple[str, str], str] = {}


def register(result_type: str, **functions: str) -> None:
    """Each function is given as "package.module:name", under `extremal`."""
    REGISTERED.update({(result_type, purpose): name for purpose, name in functions.items()})


def is_registered(result_type: type, purpose: str) -> bool:
    return any((base.__name__, purpose) in REGISTERED for base in result_type.__mro__)


def registered(result_type: type, purpose: str) -> Callable[..., Any]:
    for base in result_type.__mro__:
        if name := REGISTERED.get((base.__name__, purpose)):
            module, _, attribute = name.partition(":")
            function: Callable[..., Any] = getattr(import_module(f"extremal.{module}"), attribute)
            return function
    raise LookupError(f"nothing is registered to give the {purpose} of {result_type.__name__}")
