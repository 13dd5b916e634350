"""Each adapter runs the real tool."""

import pytest
from outside_tools import require_tool

from extremal.validate.adapters import catalogue

EASY = """id,task,num,den,initial
"it's ""1"" \\ é",step,1 8,2 3 4,
swing,transient,,1 1 4,1 -2
simple,residue,2 1,1 3 7 5,
double,residue,1 0 0 0 3,2 8 10 4,
"""


@pytest.mark.parametrize(
    ("name", "rtol", "quantities"),
    [
        ("control", "0.2", 9),
        pytest.param("control-careful", "0.002", 9, marks=pytest.mark.slow),
        ("scipy", "1e-6", 5),
        pytest.param("scipy-careful", "1e-6", 5, marks=pytest.mark.slow),
        pytest.param("sympy", "1e-12", 5, marks=pytest.mark.slow),
        pytest.param("sympy-careful", "1e-25", 5, marks=pytest.mark.slow),
        ("octave", "1e-6", 4),
        ("octave-careful", "1e-6", 4),
    ],
)
def test_each_tool_passes_easy_problems(validate, write, name, rtol, quantities):
    if name.startswith("octave"):
        require_tool("octave-cli")
    problems = write("easy.csv", EASY)
    status, report = validate("--adapter", name, "--problems", problems, "--rtol", rtol)
    assert (status, report["failures"]) == (0, [])
    assert (
        sum("pass" in tally["outcomes"] for tally in report["by_quantity"].values()) == quantities
    )
    assert report["problem"]["version"][0].isdigit()


@pytest.mark.slow
def test_scipy_merges_close_poles_unless_it_is_used_with_care(validate):
    problem = ("--problem", '{"task": "residue", "num": [1], "den": [1, 6e-4, 5e-8]}')
    _, report = validate("--adapter", "scipy", *problem)
    assert {failure["note"] for failure in report["failures"]} == {"distinct poles were merged"}
    assert "signal.residue([1.0], [1.0, 0.0006, 5e-08])" in report["failures"][0]["snippet"]
    assert validate("--adapter", "scipy-careful", *problem)[0] == 0


@pytest.mark.slow
def test_a_careful_user_is_not_blamed_for_uneven_times_or_rounded_poles(validate):
    uneven = '{"den": "1 3 2", "initial": "1 1", "at": "0 0.1 3"}'
    assert validate("--adapter", "scipy-careful", "--problem", uneven)[0] == 0
    _, report = validate("--adapter", "control-careful", "--flag", "marginal")
    assert {verdict["outcome"] for verdict in report["verdicts"]} == {"not-supported"}


def test_a_missing_tool_gets_its_install_command(run, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(catalogue, "find_spec", lambda name: None)
    assert "apt install octave octave-control" in run("validate", "--adapter", "octave")[2]
    assert "pip install control" in run("validate", "--adapter", "control")[2]
