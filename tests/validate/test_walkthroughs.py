"""Follows two walkthroughs as a reader would. In what they show, ... stands for any text."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from outside_tools import require_tool

ROOT = Path(__file__).parents[2]
BLOCK = re.compile(r"(?:`([\w.]+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "tools"), [("validate.md", ["cc", "octave-cli"]), ("property-tests.md", [])]
)
def test_a_walkthrough(page, tools, tmp_path):
    for tool in tools:
        require_tool(tool)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    options = {"cwd": tmp_path, "env": os.environ | {"PATH": path, "COLUMNS": "100"}, "text": True}
    blocks = BLOCK.findall((ROOT / "docs" / "walkthroughs" / page).read_text(encoding="utf-8"))
    assert "console" in [language for _, language, _ in blocks]
    for name, language, text in blocks:
        if language != "console":
            (tmp_path / name).write_text(text)
            continue
        for command, shown in re.findall(r"(?ms)^\$ (.*?)\n(.*?)(?=^\$ |\Z)", text):
            run = subprocess.run(command, shell=True, capture_output=True, **options)
            flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
            assert doctest.OutputChecker().check_output(shown, run.stdout, flags), run.stdout
            assert (run.returncode, run.stderr) == (bool(re.search("FAILED", shown)), "")
