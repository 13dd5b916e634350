"""From the name of an adapter to a program."""

from __future__ import annotations

import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from extremal.errors import InputError, quoted
from extremal.validate.adapters.octave import OctaveFunction
from extremal.validate.implementation import Input
from extremal.validate.program import Program

_CAREFUL = "-careful"
_OCTAVE_FILE = re.compile(r"(.+\.m)(?::(\w+))?")


@dataclass(frozen=True)
class _Tool:
    """`snippets` has each task that it takes, with the default call in its own language."""

    module: str
    snippets: Mapping[str, str]
    careful_input: Input = "binary64"


_TF = "tf({num}, {den}{timebase})"
_CONTROL = f"import control; G = control.{_TF}; "
_SCIPY = "from scipy import signal; signal."
_OCTAVE = f"pkg load control; G = {_TF}; "
_TOOLS = {
    "control": _Tool(
        "python_control",
        {
            "step": _CONTROL + "control.step_info(G)",
            "step-discrete": _CONTROL + "control.step_info(G)",
            "step-delay": "",
            "frequency": _CONTROL
            + "control.stability_margins(G), control.bandwidth(G), control.norm(G, 'inf')",
        },
    ),
    "scipy": _Tool(
        "scipy_signal",
        {
            "transient": _SCIPY + "impulse(({num}, {den}))",
            "step": _SCIPY + "step(({num}, {den}))",
            "step-discrete": _SCIPY + "dstep(({num}, {den}{timebase}))",
            "transient-discrete": "",
            "residue": _SCIPY + "residue({num}, {den})",
        },
    ),
    "sympy": _Tool(
        "sympy_transforms", dict.fromkeys(("transient", "step", "residue"), ""), "exact"
    ),
    "octave": _Tool(
        "octave_tools.m",
        {
            "step": _OCTAVE + "[y, t] = step(G)",
            "step-discrete": _OCTAVE + "[y, t] = step(G)",
            "residue": "[r, p, k, e] = residue({num}, {den})",
            "frequency": _OCTAVE + "[gm, pm] = margin(G), norm(G, Inf), norm(G, 2)",
        },
    ),
}
NAMES = [name + suffix for name in _TOOLS for suffix in ("", _CAREFUL)]


class _PythonFunction(Program):
    option = "adapter"
    greets = True

    def __init__(self, target: str, given: Input, wanted: Sequence[str], timeout: float) -> None:
        worker = [sys.executable, "-P", "-m", "extremal.validate.worker"]
        super().__init__([*worker, target, given, *wanted], timeout)
        self.input = given


def adapter(name: str, given: Input | None, wanted: Sequence[str], timeout: float) -> Program:
    """A known tool, a Python function, or an Octave file."""
    program: Program
    file = _OCTAVE_FILE.fullmatch(name)
    if file and (not file[2] or Path(file[1]).is_file()):  # package.m:f may be a Python module
        if given == "exact":
            raise InputError("an Octave function receives doubles", "input")
        program = OctaveFunction(Path(file[1]), file[2], wanted, timeout)
        program.version_form = "in Octave {}"
    elif ":" in name:
        program = _PythonFunction(name, given or "binary64", wanted, timeout)
    elif name not in NAMES:
        cause = f"{quoted(name)} is not module:function or file.m, nor one of {', '.join(NAMES)}"
        raise InputError(cause, "adapter")
    elif given is not None:
        raise InputError("a built-in adapter knows what its tool receives", "input")
    else:
        program = _built_in(name.removesuffix(_CAREFUL), name.endswith(_CAREFUL), timeout)
    program.name = name
    return program


def _built_in(package: str, careful: bool, timeout: float) -> Program:
    tool, function = _TOOLS[package], "careful" if careful else "by_default"
    program: Program
    if package == "octave":
        program = OctaveFunction(Path(__file__).with_name(tool.module), function, (), timeout)
    elif find_spec(package) is None:
        raise InputError(f"{package} is not installed: pip install {package}", "adapter")
    else:
        given = tool.careful_input if careful else "binary64"
        program = _PythonFunction(f"{__package__}.{tool.module}:{function}", given, (), timeout)
    program.tasks, program.start = tuple(tool.snippets), "num"
    program.snippets = {} if careful else tool.snippets
    return program
