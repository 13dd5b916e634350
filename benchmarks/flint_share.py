"""The share of the work that is done inside FLINT, counted in instructions by Valgrind."""

import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

PROGRAM = """
import extremal
extremal.step_info(([1.0], [1.0, 2.1, 3.3, 1.7]))
for system in {systems!r}[:{count}]:
    extremal.step_info(system, {digits})
"""


def instructions(program):
    """Instructions by whether they ran in FLINT, GMP and MPFR, or their Python wrapper."""
    totals, inside, is_call = Counter(), False, False
    with tempfile.TemporaryDirectory() as folder:
        profile = Path(folder, "profile")
        options = ["--compress-strings=no", "--compress-pos=no", f"--callgrind-out-file={profile}"]
        command = ["valgrind", "--tool=callgrind", *options, sys.executable, "-c", program]
        subprocess.run(command, check=True, capture_output=True)
        for line in profile.read_text().splitlines():
            if line.startswith("ob="):
                inside = "flint" in line
            elif line[:1].isdigit() and not is_call:  # the line after a call is its total cost
                totals[inside] += int(line.split()[1])
            is_call = line.startswith("calls=")
    return totals


def flint_share(systems, digits):
    """The share for `step_info` on these systems, and its instructions for each, less start-up."""
    busy, idle = (
        instructions(PROGRAM.format(systems=systems, count=count, digits=digits))
        for count in (len(systems), 0)
    )
    busy.subtract(idle)
    return busy[True] / busy.total(), busy.total() / len(systems)
