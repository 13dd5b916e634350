"""The system of a problem as text: an expression in the parameters, or a model without them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from extremal.errors import InputError, blaming
from extremal.notation.reading import Floats, entries, read_real
from extremal.notation.syntax import Call, Chain, Node, Power, names_in, parse
from extremal.notation.writing import exact_text
from extremal.numbers.real import Exact, is_zero, sign
from extremal.optimization.parameters import Parameter
from extremal.optimization.quantities.responses import MAX_ORDER
from extremal.readers.paths import is_path
from extremal.readers.system import read_system
from extremal.systems.interconnection import model_text
from extremal.systems.transfer import TransferFunction

_LEFT_SIDE = re.compile(r"\s*[^\W\d]\w*\s*(\(\s*[sz]\s*\)\s*)?=")
_NAME = re.compile(r"[^\W\d]\w*")
_KEYS = ("system", "num", "den", "initial", "controller")
_WAYS = ({"system"}, {"den"}, {"num", "den"}, {"den", "initial"})


@dataclass(frozen=True, slots=True)
class PlantText:
    """`texts` has the entries of each argument, and `times` those of dt, zoh and delay.

    A `model` stands for all the texts but the controller's, and has the times in it.
    """

    texts: Mapping[str, list[str]]
    times: Mapping[str, Exact]
    model: TransferFunction | None

    def names(self, *keys: str) -> set[str]:
        texts = (text for key in keys or self.texts for text in self.texts.get(key, ()))
        return {name for text in texts for name in _NAME.findall(text)}

    @property
    def described(self) -> dict[str, Any]:
        texts = {
            key: t[0] if key in ("system", "controller") else t for key, t in self.texts.items()
        }
        times = {key: exact_text(time) for key, time in self.times.items()}
        return texts | times | ({} if self.model is None else {"model": self.model.describe()})


def read_plant(
    given: Mapping[str, Any], parameters: Sequence[Parameter], floats: Floats
) -> PlantText:
    fixed = {p.name: p.text() for p in parameters if p.is_fixed and p.name != "z"}
    parts = {key: given[key] for key in _KEYS if given.get(key) is not None}
    system = parts.get("system")
    if (
        isinstance(system, tuple | list)
        and len(system) == 2
        and parts.keys().isdisjoint(_KEYS[1:4])
    ):
        parts["num"], parts["den"] = parts.pop("system")
    elif system is not None and (is_path(system) or not _is_written(system)):
        channel = {key: given.get(key) for key in ("input", "output")}
        parts["system"] = model_text(read_system(system, floats, params=fixed, **channel))
    if set(parts) - {"controller"} not in _WAYS:
        raise InputError(
            "give the system in one way: an expression, num and den, or den and initial"
        )
    plant = PlantText(_texts(parts, floats), _times(given, floats), None)
    if "initial" in parts or given.get("transient"):
        if extra := next(
            (
                key
                for key in ("controller", *plant.times)
                if key in given and given[key] is not None
            ),
            None,
        ):
            raise InputError("is for a step response, not a transient", extra)
        return plant
    ranged = sorted(plant.names(*_KEYS[:3]) & {p.name for p in parameters if not p.is_fixed})
    if ranged and "zoh" in plant.times:
        raise InputError(f"a plant with a range, as {ranged[0]} has, cannot be sampled", "zoh")
    if ranged or not ("zoh" in plant.times or any(map(_is_model, plant.texts.get("system", ())))):
        return plant
    texts = plant.texts
    typed = texts["system"][0] if "system" in texts else (texts.get("num", ["1"]), texts["den"])
    model = read_system(typed, floats, params=fixed, **plant.times)
    if model.loop is not None:
        raise InputError(
            "give the plant and the controller, not a closed loop with dead time", "system"
        )
    return PlantText(texts, plant.times, model)


def _is_written(value: object) -> bool:
    return isinstance(value, str) or hasattr(value, "free_symbols")


def _is_model(text: str) -> bool:
    """Whether the text is more than a rational expression, as tf(...) and exp(-s) are."""
    try:
        return any("s" in names_in(call) for call in _calls(parse(text)))
    except InputError:
        return True


def _calls(node: Node) -> Iterator[Node]:
    if isinstance(node, Call):
        yield node
    elif isinstance(node, Power):
        yield from (node.exponent, *_calls(node.base))
    elif isinstance(node, Chain):
        for operand in (node.first, *(operand for _, operand in node.rest)):
            yield from _calls(operand)


def _texts(parts: Mapping[str, Any], floats: Floats) -> dict[str, list[str]]:
    def written(entry: object) -> str:
        return str(entry).strip() if _is_written(entry) else exact_text(read_real(entry, floats))

    texts = {}
    for key, value in parts.items():
        with blaming(key):
            if key in ("system", "controller"):
                text = written(value)
                left = _LEFT_SIDE.match(text[:200])
                texts[key] = [text[left.end() if left else 0 :].removesuffix(";").strip()]
            else:
                texts[key] = [written(entry) for entry in entries(value)]
            if not 0 < len(texts[key]) <= MAX_ORDER + 1:
                raise InputError(f"needs from 1 to the limit of {MAX_ORDER + 1} entries")
    return texts


def _times(given: Mapping[str, Any], floats: Floats) -> dict[str, Exact]:
    times: dict[str, Exact] = {}
    for key in ("dt", "zoh", "delay"):
        if given.get(key) is not None:
            with blaming(key):
                time = read_real(given[key], floats)
                if sign(time) < (key == "zoh"):
                    raise InputError("must be positive")
            times |= {} if is_zero(time) else {key: time}
    if "dt" in times and "zoh" in times:
        raise InputError("a system that has a sample time cannot be sampled again", "zoh")
    return times
