"""Command lines as the platform writes them: for a POSIX shell, or for cmd.exe."""

from __future__ import annotations

import re
import shlex
import subprocess
import sys
from collections.abc import Sequence

from extremal.errors import InputError


def split_command(command: str) -> Sequence[str]:
    """What `subprocess` is given. Nothing is expanded.

    On Windows it is the text itself, since there each program splits its own command line.
    """
    try:
        words = command.strip() if sys.platform == "win32" else shlex.split(command)
    except ValueError as error:
        raise InputError(str(error).lower(), "command") from None
    if not words:
        raise InputError("is empty", "command")
    return words


def join_command(words: Sequence[str]) -> str:
    if isinstance(words, str):
        return words
    return " ".join(map(_for_cmd, words)) if sys.platform == "win32" else shlex.join(words)


def _for_cmd(word: str) -> str:
    if re.fullmatch(r"[\w./\\:+-]+", word):
        return word
    # The added blank makes `list2cmdline` put the word in quotes, and is taken out again.
    text = '"' + subprocess.list2cmdline([f" {word}"])[2:]
    # cmd.exe expands % and ! even in quotes, and doesn't know that \" is not the closing quote.
    return re.sub(r'[()%!^"<>&|]', r"^\g<0>", text) if re.search('[%!"]', word) else text
