"""GNU Octave's `residue`, and `step` of its control package."""

from __future__ import annotations

import json
import shutil
from pathlib import Path

from extremal.errors import InputError
from extremal.validate.cases import PosedCase
from extremal.validate.program import Program

_INSTALL = "apt install octave octave-control"
_SNIPPETS = {
    "step": "pkg load control; [y, t] = step(tf({num}, {den}))",
    "residue": "[r, p, k, e] = residue({num}, {den})",
}


class Octave(Program):
    """Numbers are sent as Octave literals, which it reads to the nearest double."""

    option = "adapter"
    greets = True
    tasks = ("step", "residue")

    def __init__(self, name: str, careful: bool, timeout: float) -> None:
        path = shutil.which("octave-cli")
        if path is None:
            raise InputError(f"octave-cli is not installed: {_INSTALL}", "adapter")
        script = Path(__file__).with_name("serve_octave.m")
        super().__init__([path, "--quiet", "--no-init-file", "--no-history", str(script)], timeout)
        self.name, self._careful = name, careful

    def encode(self, posed: PosedCase) -> str:
        request = posed.request
        name = list(json.dumps(request["id"]).encode())  # as character codes, so it stays text
        parts = [name, int(request["task"] == "step"), request["num"], request["den"]]
        return f"{{{', '.join(map(str, parts))}, {request.get('at', [])}, {int(self._careful)}}}"

    def snippet(self, posed: PosedCase) -> str | None:
        return None if self._careful else _SNIPPETS[posed.case.task].format(**posed.request)
