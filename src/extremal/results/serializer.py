"""The one way from a result to JSON: its fields, in order, are its keys.

`extremal.formats.schema` reads the same fields to describe that JSON.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from typing import Annotated, Any, NamedTuple, TypeAlias, TypeVar

Json: TypeAlias = dict[str, Any]

# The `metadata` of a field that JSON leaves out: always, or where the value is None.
NOT_STORED = {"stored": "never"}
STORED_IF_SET = {"stored": "if set"}

_Value = TypeVar("_Value")
UNDECIDED_IF_NONE = "None only in an undecided result"
IfDecided: TypeAlias = Annotated[_Value | None, UNDECIDED_IF_NONE]


class Keys(NamedTuple):
    """Annotates a mapping with the keys that it always has, and those that it has on request."""

    always: tuple[str, ...]
    on_request: tuple[str, ...] = ()


class Serializable:
    """A dataclass with `to_json`."""

    __slots__ = ()

    def to_json(self) -> Json:
        """Plain data for `json.dumps`, as the commands print it with `--json`."""
        return _fields_json(self, None)


def to_json(value: Any, convert: Callable[[Any], Any] | None = None) -> Any:
    """Plain data for `json.dumps`. `convert` is given each value of a type not known here."""
    if hasattr(value, "to_json"):
        return value.to_json()
    if isinstance(value, Enum):
        return value.value
    if value is None or isinstance(value, str | int | float):
        return value
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, list | tuple):
        return [to_json(item, convert) for item in value]
    if isinstance(value, Mapping):
        return {to_json(key): to_json(item, convert) for key, item in value.items()}
    if is_dataclass(value):
        return _fields_json(value, convert)
    if convert is None:
        raise TypeError(f"a {type(value).__name__} has no JSON form")
    return convert(value)


def _fields_json(record: Any, convert: Callable[[Any], Any] | None) -> Json:
    written = {}
    for field in fields(record):
        value, stored = getattr(record, field.name), field.metadata.get("stored")
        if stored != "never" and not (stored == "if set" and value is None):
            if value is not None and "keys" in field.metadata:  # a tuple that JSON names
                value = dict(zip(field.metadata["keys"], value, strict=True))
            written[field.name] = to_json(value, convert)
    return written
