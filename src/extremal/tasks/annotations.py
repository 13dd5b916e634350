"""The keys and types of a result's JSON, read from the annotations of its class."""

from __future__ import annotations

from dataclasses import dataclass, fields, is_dataclass, replace
from functools import reduce
from operator import or_
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin, get_type_hints

from extremal.results.base import Extreme, Result
from extremal.results.serializer import UNDECIDED_IF_NONE, Keys


@dataclass(frozen=True, slots=True)
class Member:
    """A value's `type`, without None, and whether a certified result may have null or lack it."""

    type: Any
    may_be_null: bool = False
    may_be_absent: bool = False
    keys: Keys | None = None

    @staticmethod
    def of(annotation: Any) -> Member:
        notes: list[object] = []
        if get_origin(annotation) is Annotated:
            annotation, *notes = get_args(annotation)
        is_union = get_origin(annotation) in (Union, UnionType)
        options = get_args(annotation) if is_union else (annotation,)
        return Member(
            reduce(or_, (option for option in options if option is not NoneType)),
            may_be_null=NoneType in options and UNDECIDED_IF_NONE not in notes,
            keys=next((note for note in notes if isinstance(note, Keys)), None),
        )

    @property
    def entries(self) -> dict[str, Member]:
        """The parts of a group of named numbers: a mapping with fixed keys, or an Extreme."""
        if self.keys is None:
            return members(Extreme) if self.type is Extreme else {}
        entry = Member.of(get_args(self.type)[1])
        optional = replace(entry, may_be_absent=True)
        return dict.fromkeys(self.keys.always, entry) | dict.fromkeys(
            self.keys.on_request, optional
        )


def members(record: type) -> dict[str, Member]:
    """The keys of a dataclass, NamedTuple or TypedDict, but for those that every Result has."""
    shared = Result.__annotations__ if issubclass(record, Result) else {}
    stored = (
        {f.name: f.metadata.get("stored") for f in fields(record)} if is_dataclass(record) else {}
    )
    found = {}
    for name, annotation in get_type_hints(record, include_extras=True).items():
        if name not in shared and stored.get(name) != "never":
            member = Member.of(annotation)
            if stored.get(name) == "if set":
                member = replace(member, may_be_null=False, may_be_absent=True)
            found[name] = member
    return found
