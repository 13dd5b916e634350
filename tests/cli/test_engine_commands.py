import json
import subprocess
import sys
from pathlib import Path

import pytest
from tabulate import tabulate

from extremal.cli.main import COMMANDS
from extremal.report.tables import table

EXAMPLE = ["analyze", "--den", "1,6,11,6", "--initial", "1,1,3"]


def test_the_example_for_a_person(run):
    status, out, _ = run(*EXAMPLE, "--digits", 50)
    assert status == 0 and "x(t) = 7 exp(-t) - 10 exp(-2 t) + 4 exp(-3 t)" in out
    assert "0.69314718055994530941723212145817656807550013436026  1.5" + "0" * 48 in out
    assert "provably no other stationary point." in out


def test_json_has_the_fixed_keys(run):
    result = json.loads(
        run("analyze", "--den", "1,6,11,6", "--initial", "-1/3,1,-5", "--zeros", "--json")[1]
    )
    assert (result["format"], result["status"], result["reasons"]) == (1, "certified", [])
    assert result["problem"]["initial"] == ["-1/3", "1", "-5"]
    assert result["stationary"][0]["kind"] == "inflection"
    assert result["complete_until"] == result["maximum"]["time"] == {"lo": "inf", "hi": "inf"}
    assert result["crossings"][0]["points"] == []


def test_undecided_has_its_own_exit_status(run):
    status, out, _ = run(*EXAMPLE, "--effort", "1e-6")
    assert status == 3 and "--effort" in out


@pytest.mark.parametrize(
    "system",
    [
        ["-2/(s+1)"],
        ["--num", "-2", "--den", "1 1"],
        ["--poles", "-1", "--gain", "-2"],
        ["--A", "-1", "--B", "1", "--C", "-2"],
        ["--controller", "-2", "1/(s+3)"],
    ],
)
def test_ways_to_give_a_system(run, system):
    assert json.loads(run("step", *system, "--json")[1])["metrics"]["SettlingMin"]["lo"] == "-2"
    assert json.loads(run("residue", *system, "--json")[1])["r"][0]["re"]["hi"] == "-2"


def test_no_steady_state_is_an_answer(run):
    status, out, _ = run("step", "--num", "1,2", "--den", "1,2,3,4,5,7")
    assert status == 0 and "no steady state, because of the poles at 0.5" in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["analyze", "--den", "1,1", "--initial", "1,2"], "--initial: an equation of order 1"),
        (["analyze", "--den", "1,x\ny", "--initial", "1"], "--den: "),
        ([*EXAMPLE, "--until", "-1"], "--until: the horizon is negative"),
        ([*EXAMPLE, "--level", "1/0"], "--level: division by zero"),
        ([*EXAMPLE, "--digits", "many"], "--digits"),
        ([*EXAMPLE, "--plot", "x.gif"], "--plot: "),
        (["step"], "give the system in one way"),
        (["step", "1/(s+1)", "--den", "1,1"], "give the system in one way"),
        (["step", "--num", "1"], "--den: is missing"),
        (["step", "1/(s+1)", "--settling-threshold", "2"], "--settling-threshold: must be"),
        (["step", "1/(s+1)", "--rise-limits", "0.9,0.1"], "--rise-limits: must be"),
        (["stop"], "No such command"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(run, arguments, message):
    status, out, err = run(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1) and message in err


@pytest.mark.parametrize("arguments", [["--help"], EXAMPLE, ["step", "1/(s+1)"]])
def test_heavy_libraries_stay_unloaded(arguments):
    script = (
        "import sys; from extremal.cli.main import main; assert main(sys.argv[1:]) == 0;"
        "assert not {'numpy', 'scipy', 'matplotlib', 'mpmath', 'control'} & set(sys.modules)"
    )
    assert (
        subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True).returncode
        == 0
    )


@pytest.mark.parametrize("style", ["simple", "github"])
@pytest.mark.parametrize("rows", [[["a", "0.125000"], ["longer text", ""]], [["", "é"]]])
def test_a_table_has_the_usual_layout(rows, style):
    expected = tabulate(rows, ["name", "t"], style, disable_numparse=True)
    assert table(["name", "t"], rows, style) == expected


def test_a_table_aligns_wide_letters_and_keeps_text_as_text():
    lines = table(["id", "t"], [["系統図", "1"], ["e\u0301\nf", "2"]]).splitlines()
    assert lines == ["id      t", "------  ---", "系統図  1", "e\u0301 f     2"]
    assert "<tr><td>&lt;b&gt;</td><td>1e3</td></tr>" in table(["a", "b"], [["<b>", "1e3"]], "html")


def test_a_fraction_is_shown_with_its_decimal(run):
    assert "1/3 = 0.333333\n" in run("step", "1/(s+3)", "--digits", 6)[1]


FULL = Path("/dev/full")
NO_SPACE = "extremal: No space left on device (while writing the output)\n"


@pytest.mark.skipif(not FULL.exists(), reason="needs a device that is always full")
class TestAFullDisk:
    @pytest.mark.parametrize(
        "arguments",
        [
            *([], EXAMPLE, ["step", "1/(s+1)", "--json"], ["claims"]),
            ["generate", "--family=stiff", "--count=1"],
            *([name, "--help"] for name in COMMANDS),
        ],
        ids=" ".join,
    )
    def test_gives_one_line(self, run, monkeypatch, arguments):
        with FULL.open("w") as full, monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", full)
            status, _, err = run(*arguments)
        assert (status, err) == (2, NO_SPACE)

    def test_leaves_python_nothing_to_report_at_exit(self):
        with FULL.open("w") as full:
            command = [sys.executable, "-m", "extremal", "--help"]
            done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
        assert (done.returncode, done.stderr) == (2, NO_SPACE)
