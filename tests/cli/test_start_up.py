"""A command loads only what its problem needs, since loading is most of a short run."""

import subprocess
import sys

import pytest

RUN = (
    "import sys; from extremal.cli.main import main; status = main(); "
    "print(*sys.modules, file=sys.stderr); sys.exit(status)"
)
LIBRARIES = "csv html json matplotlib mpmath numpy scipy tqdm unicodedata zipfile"
OURS = (
    "algebra analysis.delayed analysis.frequency analysis.sampled analysis.step_large checker "
    "cli.generate cli.optimize cli.validate coq formats ledger optimization readers.files "
    "readers.matrices readers.typed reference signals.delayed signals.sampled signals.state_modes "
    "systems.realization systems.sampling systems.state_space tasks.table theory validate"
)
NEEDLESS = {*LIBRARIES.split(), *(f"extremal.{name}" for name in OURS.split())}


@pytest.mark.parametrize(
    ("command", "needed", "other"),
    [
        ("analyze --den 1,6,11,6 --initial 1,1,3 --digits 50", "transient", "step_channel"),
        ("step --num 1,2 --den 1,3,5", "step_channel", "transient"),
    ],
)
def test_a_plain_problem_loads_nothing_else(command, needed, other):
    run = subprocess.run(
        [sys.executable, "-c", RUN, *command.split()], capture_output=True, text=True, check=True
    )
    loaded = set(run.stderr.split())
    assert f"extremal.analysis.{needed}" in loaded
    assert loaded & {*NEEDLESS, f"extremal.analysis.{other}"} == set()


def test_a_program_that_calls_main_keeps_its_unflushed_writes(tmp_path):
    program = (
        "import sys; from extremal.cli.main import main\n"
        "def in_a_cycle_with_the_globals(): pass\n"
        "log = open('log', 'w'); log.write('data')\n"
        "sys.argv = ['extremal', '--version']; sys.exit(main())"
    )
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True, capture_output=True)
    assert (tmp_path / "log").read_text() == "data"
