"""From the name of an adapter to a program."""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.util import find_spec

from extremal.errors import InputError, quoted
from extremal.validate.adapters.octave import Octave
from extremal.validate.cases import PosedCase
from extremal.validate.implementation import Input
from extremal.validate.program import Program

_CAREFUL = "-careful"


@dataclass(frozen=True)
class _Tool:
    module: str
    tasks: tuple[str, ...]
    snippets: Mapping[str, str]
    careful_input: Input = "binary64"


_TOOLS = {
    "control": _Tool(
        "python_control",
        ("step",),
        {"step": "import control; control.step_info(control.tf({num}, {den}))"},
    ),
    "scipy": _Tool(
        "scipy_signal",
        ("transient", "step", "residue"),
        {
            "transient": "from scipy import signal; signal.impulse(({num}, {den}))",
            "step": "from scipy import signal; signal.step(({num}, {den}))",
            "residue": "from scipy import signal; signal.residue({num}, {den})",
        },
    ),
    "sympy": _Tool("sympy_transforms", ("transient", "step", "residue"), {}, "exact"),
}
NAMES = [name + suffix for name in (*_TOOLS, "octave") for suffix in ("", _CAREFUL)]


class _Python(Program):
    option = "adapter"
    greets = True

    def __init__(self, target: str, given: Input, wanted: Sequence[str], timeout: float) -> None:
        worker = [sys.executable, "-P", "-m", "extremal.validate.worker"]
        super().__init__([*worker, target, given, *wanted], timeout)
        self.name, self.input = target, given
        self.snippets: Mapping[str, str] = {}

    def snippet(self, posed: PosedCase) -> str | None:
        template = self.snippets.get(posed.case.task)
        return template and template.format(**posed.request)


def adapter(name: str, given: Input | None, wanted: Sequence[str], timeout: float) -> Program:
    """A known tool, or `module:function`."""
    if ":" in name:
        return _Python(name, given or "binary64", wanted, timeout)
    if name not in NAMES:
        cause = f"{quoted(name)} is not module:function, nor one of {', '.join(NAMES)}"
        raise InputError(cause, "adapter")
    if given is not None:
        raise InputError("a built-in adapter knows what its tool receives", "input")
    package, careful = name.removesuffix(_CAREFUL), name.endswith(_CAREFUL)
    if package == "octave":
        return Octave(name, careful, timeout)
    if find_spec(package) is None:
        raise InputError(f"{package} is not installed: pip install {package}", "adapter")
    tool = _TOOLS[package]
    target = f"{__package__}.{tool.module}:{'careful' if careful else 'default'}"
    program = _Python(target, tool.careful_input if careful else "binary64", (), timeout)
    program.name, program.tasks, program.start = name, tool.tasks, "num"
    program.snippets = {} if careful else tool.snippets
    return program
