"""Runs coqc on a text, in a folder of its own, and audits the axioms that a proof rests on."""

import re
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from extremal.errors import UndecidedError

INSTALL = (
    "on Debian or Ubuntu: apt install coq libcoq-interval libcoq-coquelicot libcoq-mathcomp-algebra"
)

# The axioms of Coq's standard library: classical real numbers, and machine integers and floats.
_STANDARD_MODULES = (
    "ClassicalDedekindReals",
    "Classical_Prop",
    "FunctionalExtensionality",
    "PrimInt63",
    "Uint63",
    "PrimFloat",
    "FloatAxioms",
)
_MARK = "audited_theorems"


class RejectedError(Exception):
    """coqc did not accept the text, or the proof assumes more than the standard library does."""


def is_installed() -> bool:
    return shutil.which("coqc") is not None


def check(source: str, theorems: Sequence[str] = (), seconds: float = 600) -> list[str]:
    """Compile `source`, and return the axioms that `theorems` rest on, by `Print Assumptions`.

    Raises RejectedError, or UndecidedError if Coq or its libraries are absent or the time is up.
    """
    if not is_installed():
        raise UndecidedError(f"coqc is not installed ({INSTALL})")
    if theorems:
        # One question for all of them: the walk through the libraries takes seconds each time.
        listed = ", ".join(f"@{name}" for name in theorems)
        source += (
            f"\nDefinition {_MARK} := ({listed}).\nLocate {_MARK}.\nPrint Assumptions {_MARK}.\n"
        )
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "checked.v").write_text(source, encoding="utf-8")
        try:
            done = subprocess.run(
                ["coqc", "-q", "-noglob", "checked.v"],
                cwd=folder,
                capture_output=True,
                text=True,
                timeout=seconds,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise UndecidedError(f"coqc did not finish in {seconds:g} s") from None
    complaint = " ".join(done.stderr.split())[-300:]
    if re.search(r"Cannot find a physical path|Unable to locate library", complaint):
        raise UndecidedError(f"a library of Coq is not installed ({INSTALL})")
    if done.returncode:
        raise RejectedError(f"coqc rejects the proof: {complaint}")
    return _standard_axioms(done.stdout.rpartition(_MARK)[2]) if theorems else []


def _standard_axioms(printed: str) -> list[str]:
    if "Closed under the global context" in printed:
        return []
    _, heading, listing = printed.partition("Axioms:")
    axioms = re.findall(r"^\S+", listing, re.MULTILINE)
    foreign = [name for name in axioms if name.rpartition(".")[0] not in _STANDARD_MODULES]
    if foreign or not heading:
        raise RejectedError(f"the proof assumes {', '.join(foreign) or 'what could not be read'}")
    return sorted(axioms)
