"""The JSON Schema of a line of the corpus, generated from the tasks and their result types."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from enum import Enum
from inspect import cleandoc
from types import UnionType
from typing import Any, get_args, get_origin

from extremal.results.base import FORMAT
from extremal.results.enclosure import Enclosure
from extremal.results.serializer import Json
from extremal.tasks.annotations import Member, members
from extremal.tasks.description import Task
from extremal.tasks.inputs import COLUMNS, Form
from extremal.tasks.table import TASK_TABLE

_PLAIN = {bool: "boolean", int: "integer", float: "number", str: "string"}


def _reference(name: str) -> Json:
    return {"$ref": f"#/$defs/{name}"}


def _array(items: Json, **limits: object) -> Json:
    return {"type": "array", "items": items, **limits}


def _or_null(schema: Json) -> Json:
    return {"anyOf": [schema, {"type": "null"}]}


def _object(properties: Json, required: Sequence[str] | None = None) -> Json:
    return {
        "type": "object",
        "properties": properties,
        "required": list(properties if required is None else required),
        "additionalProperties": False,
    }


def _noted(description: str, schema: Json) -> Json:
    return {"description": description} | schema


_END = {"type": "string", "pattern": r"^-?(inf|[0-9]+(\.[0-9]+)?(e[+-]?[0-9]+)?)$"}
_DOUBLE = "The nearest double, ties to even. Null if infinite, too large or undecided."
_LEAVES = {
    "number": _noted(
        "Exact: a decimal, a fraction, or an expression such as -1+sqrt(3)*j.",
        {"type": "string", "minLength": 1},
    ),
    "Enclosure": _noted(
        "lo <= the true value <= hi.",
        _object({"lo": _END, "hi": _END, "double": _noted(_DOUBLE, {"type": ["number", "null"]})}),
    ),
}
_ECHOED: dict[Form, Json] = {
    Form.NUMBERS: _array(_reference("number"), minItems=1),
    Form.NUMBER: _or_null(_reference("number")),
    Form.COUNT: {"type": "integer", "minimum": 0},
    Form.SWITCH: {"type": "boolean"},
    Form.TEXT: {"type": "string"},
}


class _Definitions(dict[str, Json]):
    """The schema's `$defs`, which grow as types are met."""

    def of_members(self, described: Mapping[str, Member]) -> Json:
        return _object(
            {name: self.of_member(member) for name, member in described.items()},
            [name for name, member in described.items() if not member.may_be_absent],
        )

    def of_member(self, member: Member) -> Json:
        schema = self.of_members(member.entries) if member.keys else self.of_type(member.type)
        return _or_null(schema) if member.may_be_null else schema

    def of_type(self, kind: Any) -> Json:
        origin, parts = get_origin(kind), [part for part in get_args(kind) if part is not ...]
        schemas = [self.of_member(Member.of(part)) for part in parts]
        if origin is UnionType:
            return {"anyOf": schemas}
        if origin is tuple and ... not in get_args(kind):
            return {"type": "array", "prefixItems": schemas, "items": False, "minItems": len(parts)}
        if origin in (tuple, list, Sequence):
            return _array(schemas[0])
        if origin in (dict, Mapping):
            return {"type": "object", "additionalProperties": schemas[1]}
        if kind in _PLAIN:
            return {"type": _PLAIN[kind]}
        if issubclass(kind, Enum):
            return {"enum": [word.value for word in kind if word.value != "undecided"]}
        if kind is not Enclosure:
            schema = self.of_members(members(kind))
            # A dataclass or NamedTuple with no docstring is given its signature as one.
            note = cleandoc(kind.__doc__ or "").partition("\n\n")[0].replace("\n", " ")
            if note and not note.startswith(f"{kind.__name__}("):
                schema = _noted(note, schema)
            if self.setdefault(kind.__name__, schema) != schema:
                raise TypeError(f"two result types are called {kind.__name__}")
        return _reference(kind.__name__)


def _problem(task: Task, digits: int) -> Json:
    inputs = {key: _ECHOED[COLUMNS[key].form] for key in task.keys if COLUMNS[key].is_echoed}
    properties = {"task": {"const": task.name}, **inputs, "digits": {"const": digits}}
    schema = _object(properties, ["task", *task.required, "digits"])
    choices = [{"oneOf": [{"required": [key]} for key in keys]} for keys in task.alternatives]
    return schema | {"allOf": choices} if choices else schema


def _doubles() -> Json:
    number: Json = {"type": "number"}
    entries = {
        "roots": _object({"re": number, "im": number}),
        "initial": _noted("Null for an unknown.", _or_null(number)),
    }
    properties = {
        key: number if described.form is Form.NUMBER else _array(entries.get(key, number))
        for key, described in COLUMNS.items()
        if described.form in (Form.NUMBER, Form.NUMBERS)
    }
    return _object(properties, ())


def _shared(names: list[str]) -> Json:
    text: Json = {"type": "string"}
    estimate = {"anyOf": [{"type": "integer", "minimum": 1}, {"const": "inf"}]}
    return {
        "id": _noted(
            "Names this problem for ever.", text | {"pattern": "^[a-z-]+(/[a-z0-9.-]+)+$"}
        ),
        "format": {"const": FORMAT},
        "problem": _noted(
            "The exact input. Polynomials run from the highest power down.",
            {"type": "object", "properties": {"task": {"enum": names}}, "required": ["task"]},
        ),
        "status": {"const": "certified"},
        "reasons": _noted("Why a quantity is null.", _array(text)),
        "source": _noted("The publication that the case comes from.", _or_null(text)),
        "binary64": _noted("Whether every number of the system is a double.", {"type": "boolean"}),
        "doubles": _noted("The doubles nearest to the problem's numbers.", _doubles()),
        "condition": _noted(
            "For each quantity, an estimate of its relative change over that of the input.",
            {"type": "object", "additionalProperties": estimate},
        ),
        "flags": _noted("Keys of flags.json.", _array(text, minItems=1, uniqueItems=True)),
    }


def corpus_schema(digits: int) -> Json:
    tasks = {name: task for name, task in TASK_TABLE.items() if task.base is None}
    shared, definitions = _shared(list(tasks)), _Definitions(_LEAVES)
    for name, task in tasks.items():
        schema = definitions.of_members(members(task.result))
        problem = {"problem": _problem(task, digits)}
        schema["properties"] = dict.fromkeys(shared, True) | problem | schema["properties"]
        definitions[name] = _noted(task.summary, schema)
    by_task = [
        {
            "if": {"properties": {"problem": {"properties": {"task": {"const": name}}}}},
            "then": _reference(name),
        }
        for name in tasks
    ]
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"A case of extremal's golden corpus, format {FORMAT}",
        "description": "One line of a .jsonl file in this folder.",
        "type": "object",
        "properties": shared,
        "required": list(shared),
        "allOf": by_task,
        "$defs": dict(definitions),
    }
