"""A task and its command take the same inputs, and the command starts without the task table."""

import json
import subprocess
import sys

import pytest

from extremal.analysis.step_settings import Convention
from extremal.cli.main import COMMANDS, cli, main
from extremal.tasks.inputs import INPUTS, MATRICES
from extremal.tasks.table import TASK_OF_COMMAND, TASK_TABLE, solve

TASKS = {c: TASK_TABLE[n] for c in COMMANDS if (n := TASK_OF_COMMAND.get(c, c)) in TASK_TABLE}
ONLY_REPEATED = {*MATRICES, "loop_num", "loop_delay"}
NOT_INPUTS = {("analyze", "zeros")}  # a switch that adds the level 0

STATE_SPACE = ["--A", "[0 1; -2 -3]", "--B", "[0; 1]", "--C", "[1 0]", "--E", "[1 0; 0 2]"]
USES = [
    ["K/(s^2+3*s+2)", "--param", "K=2", "--input", "1", "--output", "1"],
    ["--num", "1", "--den", "1,3,2"],
    ["--roots", "-1,-2", "--initial", "1,1"],
    ["--zeros", "-3", "--poles", "-1,-2", "--gain", "2"],
    STATE_SPACE,
    [*STATE_SPACE, "--D", "1"],
    ["1/(z-0.5)", "--dt", "0.5"],
    ["1/(s+1)", "--zoh", "0.5"],
    ["1/(s+1)", "--zoh", "0.5", "--delay", "1"],
    ["1/(s+1)", "--controller", "2"],
]


def offered(command):
    """The inputs that the command's help shows."""
    names = {
        "system" if each.name == "expression" else each.name: each.opts
        for each in cli.get_command(None, command).params
        if not getattr(each, "hidden", False) and (command, each.name) not in NOT_INPUTS
    }
    return {name: flags for name, flags in names.items() if name in INPUTS}


@pytest.mark.parametrize("command", TASKS)
def test_a_command_has_an_option_for_each_input_of_its_task_and_for_no_other(command):
    assert offered(command).keys() == set(TASKS[command].inputs) - ONLY_REPEATED


@pytest.mark.parametrize("command", ["analyze", "step", "residue", "amplitudes"])
def test_a_system_given_by_options_is_repeated_as_a_problem_of_the_task(command, capsys):
    flags = {flag for each in offered(command).values() for flag in each}
    uses = [use for use in USES if {word for word in use if word[:2] == "--"} <= flags]
    assert len(uses) >= 4
    for use in uses:
        assert main([command, *use, "--digits", "5", "--json"]) == 0
        result = json.loads(capsys.readouterr().out)
        assert solve(result["problem"]).items() <= result.items()  # a command may add keys


def test_the_choices_are_the_conventions():
    assert INPUTS["convention"].choices == tuple(Convention)


def test_the_commands_import_only_the_table_of_inputs():
    program = (
        "import sys; from extremal.cli.main import cli\n"
        f"for name in {list(TASKS)}: cli.get_command(None, name)\n"
        "print(*(m for m in sys.modules if m.startswith(('extremal.tasks.', 'flint', 'hypo'))))"
    )
    found = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert found.stdout.split() == ["extremal.tasks.inputs"]
