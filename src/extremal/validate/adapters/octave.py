"""A function in an Octave file, called by the names of its parameters as a Python function is."""

from __future__ import annotations

import json
import re
import shutil
from collections.abc import Sequence
from inspect import Parameter
from keyword import iskeyword
from pathlib import Path
from typing import Any

from extremal.errors import InputError, quoted
from extremal.validate.calling import bind, reply_of
from extremal.validate.cases import PosedCase
from extremal.validate.implementation import Reply, read_reply
from extremal.validate.names import quantity_named
from extremal.validate.program import Program
from extremal.validate.verdicts import AnswerVerdict, Outcome

_INSTALL = "apt install octave octave-control"
_COMMENT = re.compile(r"(?ms)^[ \t]*+[%#]\{\s*?$.*?^[ \t]*+[%#]\}|[%#][^\n]*+|\.\.\.[^\n]*+\n")
_HEADER = re.compile(
    r"(?m)^[ \t]*+function\b\s*+(?:(\[[^\]]*+\]|\w++)\s*+=)?\s*+(\w++)[ \t]*+(?:\(([^)]*+)\))?"
)


class OctaveFunction(Program):
    """Numbers are sent as Octave literals, which it reads to the nearest double."""

    option = "adapter"
    greets = True

    def __init__(self, file: Path, function: str | None, wanted: Sequence[str], timeout: float):
        octave = shutil.which("octave-cli")
        if octave is None:
            raise InputError(f"octave-cli is not installed: {_INSTALL}", "adapter")
        server = Path(__file__).with_name("octave_serve.m")
        super().__init__([octave, "-q", "--no-init-file", "--no-history", str(server)], timeout)
        try:
            source = _COMMENT.sub(" ", file.read_text(encoding="utf-8-sig", errors="replace"))
        except OSError as error:
            raise InputError(f"cannot read {file}: {error.strerror}", "adapter") from None
        headers = list(_HEADER.finditer(source))
        is_script = not headers or bool(source[: headers[0].start()].strip())
        # Octave knows the first function of a function file by the file's name, and no other.
        known = {h[2]: h for h in headers} if is_script else {file.stem: headers[0]}
        name = function or (next(iter(known)) if len(known) == 1 else file.stem)
        if name not in known or not name.isidentifier():
            found = ", ".join(filter(str.isidentifier, known)) or "none that Octave can call"
            raise InputError(f"{file} has no function {quoted(name)}; it has {found}", "adapter")
        self.opening = _literal((str(file.resolve()), name, int(is_script)))
        self._outputs = re.findall(r"\w+", known[name][1] or "") or ["ans"]
        self._inputs = re.findall(r"(?:^|,)\s*+(\w++|~)", known[name][3] or "")
        self._wanted = wanted

    def ask(self, posed: PosedCase) -> Reply:
        try:
            return super().ask(posed)
        except NotImplementedError as error:
            return AnswerVerdict(Outcome.UNSUPPORTED, note=str(error))

    def encode(self, posed: PosedCase) -> str:
        # Any parameter may be left out in Octave, but the first two are surely needed.
        names = [name for name in self._inputs if name != "varargin"]
        parameters = [
            Parameter(_python_name(name), Parameter.POSITIONAL_OR_KEYWORD, default=default)
            for name, default in zip(
                names, [Parameter.empty] * 2 + [None] * len(names), strict=False
            )
        ] or [Parameter("varargin", Parameter.VAR_POSITIONAL)]
        inputs, named = bind(parameters, posed.request, exact=False)
        inputs += [named.get(name) for name in names[len(inputs) :]]
        while inputs and inputs[-1] is None:
            inputs.pop()
        return _literal((json.dumps(posed.case.id), len(self._outputs), tuple(inputs)))

    def decode(self, posed: PosedCase, reply: dict[str, Any]) -> Reply:
        task = posed.case.task
        if "outputs" not in reply:
            return read_reply(task, reply)
        outputs, first = (
            dict(zip(self._outputs, reply["outputs"], strict=True)),
            reply["outputs"][0],
        )
        if task == "residue" and len(outputs) >= 3:  # as those of Octave's own `residue`
            return dict(zip(("r", "p", "k", "powers"), outputs.values(), strict=False))
        is_struct = isinstance(first, dict) and "re" not in first
        if not is_struct and any(quantity_named(task, name) for name in outputs):
            return read_reply(task, outputs)
        try:
            return read_reply(task, reply_of(first, task, self._wanted))
        except TypeError:
            note = "return a struct by quantity, or name the outputs after quantities"
            return AnswerVerdict(Outcome.CRASH, note=note)


def _python_name(name: str) -> str:
    return name if name.isidentifier() and not iskeyword(name) else "unnamed"


def _literal(value: Any) -> str:
    """Text goes as character codes, so that it stays text. A tuple is a cell array."""
    if isinstance(value, str):
        return f"char({list(value.encode())})"
    if isinstance(value, tuple):
        return f"{{{','.join(map(_literal, value))}}}"
    if isinstance(value, list):
        return f"[{','.join('NaN' if entry is None else _literal(entry) for entry in value)}]"
    if isinstance(value, dict):
        return f"struct({','.join(_literal(part) for item in value.items() for part in item)})"
    if isinstance(value, complex):
        return f"complex({value.real!r},{value.imag!r})"
    return "[]" if value is None else repr(value)
