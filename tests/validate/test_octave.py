"""Users' own Octave functions and loops."""

import shlex

import pytest
from outside_tools import require_tool

pytestmark = pytest.mark.usefixtures("octave")

PROBLEMS = """id,task,num,den,roots,initial
"it's ""1"" \\ é",step,3,1 4,,
pair,residue,2 1,1 3 7 5,,
inverse,vandermonde,,,-1+2j -1-2j,
"""


@pytest.fixture
def octave():
    return require_tool("octave-cli")


@pytest.mark.parametrize(
    ("name", "task", "source"),
    [
        (
            "gain.m",
            "step",
            "function s = gain(den, num)\n s.SteadyStateValue = num(end) / den(end)",
        ),
        ("mine.m", "residue", "function [a, b, ...\n c] = mine(x, y)\n [a, b, c] = residue(x, y);"),
        pytest.param(
            "step.m",
            "step",
            "% function no(a)\nfunction [steady_state_value, t] = step(b, a, tolerance)\n"
            " steady_state_value = b(end) / a(end); t = nargin;",
            marks=pytest.mark.slow,
        ),
        pytest.param(
            "my.script.m:second",
            "vandermonde",
            "1;\nfunction first()\nend\n"
            "function v = second(problem)\n v = inv([1 1; problem.roots]);\nend",
            marks=pytest.mark.slow,
        ),
    ],
)
def test_a_function_in_a_file(validate, write, name, task, source):
    file, colon, function = name.partition(":")
    adapter = f"{write(file, source)}{colon}{function}"
    problems = write("p.csv", PROBLEMS)
    status, report = validate("--adapter", adapter, "--problems", problems, "--task", task)
    assert (status, report["failures"]) == (0, [])


def test_a_function_may_fail_decline_or_be_wrong(validate, write):
    source = """function SteadyStateValue = picky(num, den)
      if (num == 1) error('no "luck"'); end
      if (num == 2) error("extremal:unsupported", "not this"); end
      SteadyStateValue = merge(num == 3, NA, 4 * (1 + eps));
    end"""
    problems = write("p.csv", "id,num,den\n" + "".join(f"{k},{k},1 1\n" for k in range(1, 5)))
    options = ("--problems", problems, "--rtol", "1e-16", "--atol", 0)
    _, report = validate("--adapter", write("picky.m", source), *options)
    outcomes = [verdict["outcome"] for verdict in report["verdicts"]]
    assert outcomes == ["crash", "not-supported", "nan", "wrong-value"]
    assert report["failures"][-1]["got"] == 4 + 2**-50


@pytest.mark.parametrize(
    ("source", "cause"),
    [("x = 1;", "has no function 'mine'"), ("function y = mine(num, den)\n y = (;", "parse error")],
)
def test_a_bad_file_is_refused(run, steps, write, source, cause):
    status, _, err = run("validate", "--problems", steps, "--adapter", write("mine.m", source))
    assert status == 2
    assert cause in err


def test_a_loop_over_fgetl_gets_its_requests(validate, steps, write, octave):
    loop = """while ischar(line = fgetl(stdin))
      request = jsondecode(line);
      disp(jsonencode(struct("id", request.id, "SteadyStateValue", request.num)));
      fflush(stdout);
    end"""
    command = shlex.join([octave, "-q", str(write("loop.m", loop))])
    status, report = validate("--problems", steps, "--command", command, "--timeout", 20)
    assert (status, report["compared"]) == (0, 2)
