"""Conventions of the frequency task are told apart from errors."""

import json
import math
import shlex
from decimal import Decimal

import pytest
from outside_tools import require_tool

from extremal.testing.assertions import validate_function
from extremal.validate import frequency
from extremal.validate.selection import own_case

# Its phase crossover is at sqrt(2), with a gain margin of 3.
LOOP = {"num": "2", "den": "1 3 2 0"}
PHASE_MARGIN, GAIN_CROSSOVER = 32.61309704777443, 0.7493682758222624
# (s + 1)^2/(s^3 (s/8 + 1)^2) is real and negative where w^2 - 7 w + 8 = 0.
TWO = {"num": "64 128 64", "den": "1 16 64 0 0 0"}
LOW, HIGH = ((7 + side * math.sqrt(17)) / 2 for side in (-1, 1))
LOW_MARGIN, HIGH_MARGIN = (w**3 * (1 + w * w / 64) / (1 + w * w) for w in (LOW, HIGH))
LAG = {"num": "2", "den": "1 1"}
RESONANT = {"num": "1", "den": "1 1 1"}
# |1 + G| has one local minimum, and falls below it as w grows.
DIP, DIP_MINIMUM = {"num": "3.25 7.3125 3.30078125", "den": "1 7.75 16.625 6.5"}, 1.46279008
# 1/(z - 1) has a gain margin of 2 at the Nyquist frequency, and a phase margin of 60 at pi/3.
SAMPLED = {"num": "1", "den": "1 -1", "dt": "0.5"}


def judged(problem, answer, **options):
    case = own_case("case", {"task": "frequency"} | problem)
    return validate_function(lambda problem: answer, [case], **options)[0].judged[0].verdicts


@pytest.mark.parametrize(
    ("problem", "answer", "outcome", "note"),
    [
        (LOOP, {"gm": 3, "pm": PHASE_MARGIN, "closed_loop": "stable"}, "pass", ""),
        (LOOP, {"Gain margin (dB)": 20 * math.log10(3)}, "convention", "in decibels"),
        (LOOP, {"GainMargin": 10 * math.log10(3)}, "wrong-value", ""),
        (LOOP, {"GainMargin": 1 / 3}, "wrong-value", ""),
        (LOOP, {"GainMargin": math.inf}, "missed-crossover", ""),
        (LOOP, {"PhaseMargin": PHASE_MARGIN - 360}, "convention", "a whole turn less"),
        (LOOP, {"PhaseMargin": math.radians(PHASE_MARGIN)}, "convention", "in radians"),
        (LOOP, {"PhaseMargin": PHASE_MARGIN + 180}, "wrong-value", ""),
        (LOOP, {"Bandwidth": math.nan}, "convention", "doesn't exist"),
        (LOOP, {"Bandwidth": 100}, "wrong-value", "doesn't exist"),
        (LOOP | {"num": "7"}, {"DelayMargin": 0}, "convention", "not stable"),
        (LOOP | {"num": "7"}, {"DelayMargin": 1}, "wrong-value", ""),
        (LOOP, {"H2": {"error": "singular"}}, "crash", "singular"),
        (LOOP, {"gain_crossovers": [[GAIN_CROSSOVER, PHASE_MARGIN]]}, "pass", ""),
        (LOOP, {"gain_crossovers": [[GAIN_CROSSOVER, 30]]}, "wrong-value", ""),
        (LOOP, {"gain_crossovers": GAIN_CROSSOVER / math.tau}, "convention", "in hertz"),
        (LOOP, {"gain_crossovers": 0.75}, "wrong-value", ""),
        (LOOP, {"gain_crossovers": [GAIN_CROSSOVER, 9]}, "spurious-crossover", ""),
        (TWO, {"GainMargin": LOW_MARGIN}, "pass", ""),
        (TWO, {"GainMargin": HIGH_MARGIN}, "convention", "another crossover"),
        (TWO, {"GainMargin": 20 * math.log10(HIGH_MARGIN)}, "convention", "crossover, in decibels"),
        (TWO, {"phase_crossovers": [HIGH, LOW]}, "pass", ""),
        (TWO, {"phase_crossovers": [LOW]}, "missed-crossover", "1 of 2"),
        (LAG, {"GainMargin": 1e16}, "spurious-crossover", ""),
        (LAG, {"GainMargin": math.nan}, "convention", "stands for infinity"),
        (LAG, {"Bandwidth": math.sqrt(10**0.3 - 1), "H2": math.sqrt(2)}, "pass", ""),
        (LAG, {"Bandwidth": 1}, "convention", "1/sqrt(2)"),
        ({"num": "1", "den": "1 2"}, {"PhaseMargin": 180}, "convention", "no crossover"),
        (LAG, {"StabilityMargin": math.inf}, "convention", "without the ends"),
        (LOOP, {"StabilityMargin": math.inf}, "wrong-value", ""),
        (DIP, {"StabilityMargin": 1}, "pass", ""),
        (DIP, {"StabilityMargin": DIP_MINIMUM}, "convention", "least local minimum"),
        (DIP, {"StabilityMargin": 1.4}, "wrong-value", ""),
        (LAG, {"PhaseMargin": 180}, "wrong-value", ""),
        (LAG, {"phase_crossovers": [[0, math.inf]]}, "pass", ""),
        (LAG, {"PeakGain": math.inf}, "wrong-value", ""),
        ({"num": "2", "den": "1 -1"}, {"PeakGain": math.inf}, "convention", "unstable"),
        (RESONANT, {"PeakFrequency": 0.7}, "wrong-value", ""),
        ({"num": "1 -1", "den": "1 1"}, {"PeakFrequency": 3}, "wrong-value", "doubles can't tell"),
        (SAMPLED, {"DelayMargin": 0.5, "phase_crossovers": [[2 * math.pi, 2]]}, "pass", ""),
        (SAMPLED, {"DelayMargin": 1}, "convention", "in samples"),
        (SAMPLED, {"phase_crossovers": []}, "missed-crossover", ""),
    ],
)
def test_headings(problem, answer, outcome, note):
    verdict = max(judged(problem, answer), key=lambda v: v.severity)
    assert verdict.outcome == outcome
    assert note in verdict.note


@pytest.mark.parametrize(("second", "failed"), [("2", ["one"]), ("6.0205999", [])])
def test_a_tool_has_one_unit_for_all_cases(validate, write, second, failed):
    problems = write("p.csv", "id,task,num,den\none,frequency,1,1 1\ntwo,frequency,2,1 1\n")
    results = write("t.csv", f"id,PeakGain\none,0\ntwo,{second}\n")
    _, report = validate("--problems", problems, "--results", results)
    assert [failure["id"] for failure in report["failures"]] == failed
    for failure in report["failures"]:
        assert validate(*shlex.split(failure["reproduction"])[2:])[1]["failures"] == [failure]


def test_a_crossover_that_only_rounding_makes_is_ill_conditioned():
    (verdict,) = judged({"num": "0.1", "den": "1 -0.9", "dt": "1"}, {"gain_crossovers": []})
    assert (verdict.outcome, verdict.ill_conditioned) == ("missed-crossover", True)


def test_with_dead_time_crossovers_past_the_listed_range_are_not_judged():
    """exp(-s)/s is real and negative at pi/2 + 2 pi k."""
    problem = {"num": "1", "den": "1 0", "delay": "1", "until": "10"}
    true = [math.pi / 2 + math.tau * k for k in range(4)]
    assert {v.outcome for v in judged(problem, {"phase_crossovers": true})} == {"pass"}
    assert judged(problem, {"phase_crossovers": true[:1]})[0].outcome == "missed-crossover"


def test_a_released_program_is_not_sent_new_kinds_unless_it_asks(run):
    def tasks(*options):
        lines = run("validate", "--requests", "--sample", 1, *options)[1].splitlines()
        return {json.loads(line)["task"] for line in lines}

    assert not any("-" in task or task == "frequency" for task in tasks("--id", "*"))
    assert tasks("--task", "frequency") == tasks("--quantity", "GainMargin") == {"frequency"}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["control", "control-careful", "octave", "octave-careful"])
def test_each_tool_gets_an_easy_loop_right(validate, name):
    if name.startswith("octave"):
        require_tool("octave-cli")
    problem = json.dumps({"task": "frequency", "num": "4", "den": "1 3 3 1"})
    status, report = validate("--adapter", name, "--problem", problem, "--rtol", "0.01")
    assert (status, report["failures"]) == (0, [])
    assert {"frequency/GainMargin", "frequency/PeakGain"} <= report["by_quantity"].keys()


def test_the_page_draws_the_gain(run, write, tmp_path):
    problems = write("p.csv", "id,task,num,den\na,frequency,2,1 3 2 0\n")
    files = ("--problems", problems, "--results", write("t.csv", "id,gain_crossovers\na,[0.5]\n"))
    assert run("validate", *files, "--html", tmp_path / "page.html")[0] == 1
    page = (tmp_path / "page.html").read_text()
    assert "The gain, and gain_crossovers" in page
    assert (page.count('<circle class="true"'), page.count('<circle class="got"')) == (1, 1)


def test_a_conversion_keeps_the_whole_enclosure():
    ((_, decibels),) = frequency._converted("GainMargin", {"lo": "10", "hi": "100"}, 5)
    assert Decimal(decibels["lo"]) <= 20 < 40 <= Decimal(decibels["hi"])
