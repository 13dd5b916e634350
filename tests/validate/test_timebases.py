"""Problems in discrete time and with dead time."""

import json
import math
import shlex

import pytest
from outside_tools import require_tool

from extremal.reference import TASKS
from extremal.testing import assert_correct
from extremal.testing.assertions import chosen_cases, validate_function
from extremal.validate.selection import own_case

SAMPLED = {"num": "0.5", "den": "1 -0.5", "dt": "0.1"}  # y(k) = 1 - 2^-k
HELD = {"num": "1", "den": "1 1", "zoh": "0.25", "controller": "z/(2*z-2)"}
DELAYED = {"num": "1", "den": "1 1", "delay": "2"}
LOOP = {"num": "1", "den": "1 0", "delay": "0.5", "controller": "1"}


def request(run, problem, kind):
    return json.loads(
        run("validate", "--requests", "--problem", json.dumps(problem), "--task", kind)[1]
    )


@pytest.mark.parametrize("task", [(), "step", "transient"])
def test_a_test_over_the_corpus_gets_no_new_kind_unless_it_asks(task):
    cases = chosen_cases(task)
    assert cases and {case.kind for case in cases} <= set(TASKS)
    assert all(case.problem.keys().isdisjoint({"dt", "zoh", "delay"}) for case in cases)


def test_a_flag_of_a_new_kind_names_its_task(run):
    status, _, err = run("validate", "--requests", "--flag", "pi-loops")
    assert status == 2 and "step-delay" in err


def test_a_program_gets_no_such_row_of_a_table_unless_it_asks(validate, run, write):
    table = ("--problems", write("p.csv", "num,den,delay\n1,1 1,\n1,1 1,2\n"))
    for tasks, sent in (("step", 1), ("step,step-delay", 2)):
        _, report = validate(*table, "--command", "cat", "--task", tasks)
        assert [v["outcome"] for v in report["verdicts"]].count("missing") == sent
        assert any("--task step-delay" in text for text in report["warnings"]) == (sent == 1)
        assert run("validate", "--requests", *table, "--task", tasks)[1].count("\n") == sent


def test_the_kind_of_an_expression_is_found_by_reading_it(run, write):
    table = write("p.csv", "id,system\ns,1/(s+1)\nz,1/(z-0.5)\nlate,exp(-s)/(s+1)\n")
    for task, name in (("step", "s"), ("step-discrete", "z"), ("step-delay", "late")):
        out = run("validate", "--requests", "--problems", table, "--task", task)[1]
        assert json.loads(out)["id"] == name


def test_a_search_ends_on_a_plain_sampled_system(validate, write):
    source = "def f(num, den, dt): return sum(num) / sum(den) * (len(den) < 3)\n"
    options = ("--adapter", f"{write('mine.py', source)}:f", "--quantity", "SteadyStateValue")
    (failure,) = validate(*options, "--task", "step-discrete", "--search", 30)[1]["failures"]
    assert len(failure["problem"]["den"]) == 3
    assert all(len(c.lstrip("-")) == 1 for c in failure["problem"]["den"])
    _, again = validate(*shlex.split(failure["reproduction"])[2:])
    assert again["failures"][0]["expected"] == failure["expected"]


def test_a_request_names_the_kind_and_has_its_inputs(run):
    held, loop = request(run, HELD, "step-discrete"), request(run, LOOP, "step-delay")
    assert (held["task"], held["zoh"], held["at"][:3]) == ("step-discrete", 0.25, [0, 0.25, 0.5])
    assert held["controller_num"][0] / held["controller_den"][0] == 0.5
    assert (loop["task"], loop["delay"]) == ("step-delay", 0.5)
    assert loop["controller_num"] == loop["controller_den"] == [1]


def test_a_difference_equation_is_posed_by_its_first_samples(run):
    """X(z) = (2 z + 1)/(z - 1/2) starts 2, 2, 1, and needs a pole at 0."""
    posed = request(run, {"num": "2 1", "den": "1 -0.5", "dt": "1"}, "transient-discrete")
    assert (posed["den"], posed["initial"], posed["dt"]) == ([1, -0.5, 0], [2, 2], 1)


def test_samples_are_judged_at_their_own_times():
    def sampled(num, den, dt, late=0):
        response = [[k * dt, 1 - 0.5 ** (k + late)] for k in range(30)]
        return {"response": response, "RiseTime": 3 * dt, "SettlingTime": 6 * dt}

    assert_correct(sampled, SAMPLED, rtol=1e-14)
    with pytest.raises(AssertionError, match="response: wrong value"):
        assert_correct(lambda num, den, dt: sampled(num, den, dt, 1), SAMPLED)


def test_a_difference_equation_is_judged():
    def halving(den, initial, dt, at):
        return {"response": [initial[0] * (-den[1]) ** round(t / dt) for t in at]}

    assert_correct(halving, {"den": "1 0.5", "initial": "3", "dt": "0.1"}, rtol=1e-14)


def test_a_time_that_doubles_round_keeps_its_sample():
    problem = {"den": "1 0.5", "initial": "1", "dt": "0.1", "at": "0.3", "until": "0.3"}
    answer = {"response": [-1 / 8], "stationary": [0.1, 0.2, 0.3]}
    assert_correct(lambda problem: answer, problem)


def test_dead_time_is_judged():
    def delayed(num, den, delay, at):
        response = [1 - math.exp(-max(t - delay, 0)) for t in at]
        return {"response": response, "SettlingTime": delay + math.log(50), "Undershoot": 0}

    assert_correct(delayed, DELAYED, rtol=1e-13)
    with pytest.raises(AssertionError, match="Undershoot: spurious extremum"):
        assert_correct(lambda num, den, delay: {"Undershoot": 1}, DELAYED)


def test_a_loop_with_dead_time_is_judged():
    """y' = 1 - y(t - 1/2) from t = 1/2 on."""
    response = [[0.25, 0], [1, 0.5], [1.5, 1 - 1 / 8]]
    assert_correct(lambda problem: {"response": response}, LOOP, rtol=1e-14)


JUMP = {"num": "1 2", "den": "1 1", "delay": "0.1"}
RINGING = {"num": "1.5", "den": "1 0.5", "dt": "0.1"}  # 0, 1.5, 0.75, ...


@pytest.mark.parametrize(
    ("problem", "answer", "outcome", "note"),
    [
        (JUMP, {"response": [[0.1, 1]]}, "pass", ""),
        (JUMP, {"response": [[0.1, 0]]}, "convention", "jump"),
        (JUMP, {"response": [[0.1, 0.5]]}, "wrong-value", ""),
        (JUMP, {"response": [[0.1001, 0]]}, "wrong-value", ""),
        (LOOP | {"den": "1 -1"}, {"response": [[1e9, 0]]}, "undecided", "delays only"),
        (LOOP | {"num": "2", "until": "2"}, {"stationary": [[1.5, 1.5]]}, "pass", ""),
        (LOOP | {"num": "2", "until": "2"}, {"stationary": []}, "missed-extremum", ""),
        (LOOP, {"stationary": [7]}, "not-supported", "`until`"),
        (RINGING, {"PeakTime": 0.1}, "pass", ""),
        (RINGING, {"PeakTime": 0.13}, "wrong-value", "not the time of a sample"),
    ],
)
def test_headings(problem, answer, outcome, note):
    validation, _ = validate_function(lambda problem: answer, [own_case("case", problem)])
    verdict = max(validation.judged[0].verdicts, key=lambda v: v.severity)
    assert (verdict.outcome, verdict.ill_conditioned) == (outcome, False)
    assert note in verdict.note


def test_a_step_problems_until_is_sent(run):
    assert request(run, LOOP | {"until": "2"}, "step-delay")["until"] == 2


@pytest.mark.parametrize(("problem", "name"), [(SAMPLED, "dt"), (DELAYED, "delay")])
def test_a_function_that_would_ignore_the_timebase_is_not_asked(problem, name):
    with pytest.raises(AssertionError, match=f"no parameter {name}"):
        assert_correct(lambda num, den: {"SteadyStateValue": 1}, problem)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["control-careful", "scipy", "octave-careful"])
def test_each_tool_gets_easy_sampled_systems_right(validate, write, name):
    if name.startswith("octave"):
        require_tool("octave-cli")
    table = "num,den,dt,zoh,controller,initial\n1,1 -1 0.6,0.1,,,\n1,1 1 1,,0.25,,\n"
    table += "1,1 1,,0.25,z/(2*z-2),\n,2 -1 0.5,0.1,,,1 3\n"
    status, report = validate("--adapter", name, "--problems", write("p.csv", table))
    assert (status, report["failures"]) == (0, [])
    declined = [v["id"] for v in report["verdicts"] if v["outcome"] == "not-supported"]
    assert declined == ["row-3" if name == "scipy" else "row-4"]
