import json
import shlex
import sys
from pathlib import Path

import float_solvers
import pytest

from extremal.reference import corpus_directory, load_corpus
from extremal.tasks.table import TASK_TABLE
from extremal.testing.assertions import validate_function
from extremal.validate.function import Function
from extremal.validate.runner import ValidationRunner
from extremal.validate.search import search
from extremal.validate.selection import corpus_cases
from extremal.validate.tolerance import Tolerance

TESTS = Path(__file__).parents[1]
KNOWN = TESTS / "validate" / "samples" / "known-failures-1.txt"
SOLVERS = TESTS / "float_solvers.py"
WRONG = "id,Overshoot\nsecond,16\nfirst,0\n"


def test_a_reproduction_gives_the_same_failure(validate, write):
    name = "it's $(a) *"
    problems = write("my problems.csv", f"id,num,den\n{name},1,1 1 1\n-b,1,1 1 1\n")
    results = write("theirs.csv", f"id,Overshoot\n{name},16\n-b,17\n")
    _, report = validate("--problems", problems, "--results", results, "--rtol", "1e-3")
    assert len(report["failures"]) == 2
    for failure in report["failures"]:
        assert validate(*shlex.split(failure["reproduction"])[2:])[1]["failures"] == [failure]


def test_known_failures_keep_a_run_green_and_warn_when_fixed(validate, steps, write):
    def judged(text):
        results = write("theirs.csv", text)
        return validate("--problems", steps, "--results", results, "--known-failures", KNOWN)

    status, report = judged(WRONG)
    assert (status, report["failures"], len(report["excused"])) == (0, [], 1)
    assert report["warnings"] == []
    assert judged(WRONG.replace("16", "nan"))[0] == 1
    assert judged(WRONG.replace("first,0", "first,1"))[0] == 1
    status, report = judged(WRONG.replace("16", "16.3033535"))
    assert status == 0
    assert "line 3 (second Overshoot) no longer occurs" in report["warnings"][0]


def test_written_known_failures_are_read_back_and_never_overwritten(run, write, tmp_path):
    problems = write("p.csv", "id,num,den\nit's #[1]*,1,1 1 1\nlost,1,1 1\n")
    results = write("t.csv", "id,Overshoot\nit's #[1]*,16\n")
    arguments = ("validate", "--problems", problems, "--results", results)
    assert run(*arguments, "--write-known-failures", tmp_path / "known.txt")[0] == 1
    assert run(*arguments, "--known-failures", tmp_path / "known.txt")[0] == 0
    status, _, err = run(*arguments, "--write-known-failures", tmp_path / "known.txt")
    assert (status, "exists" in err) == (2, True)


@pytest.mark.parametrize("line", ["a b c", "a b nan d", "'a", "# format: 2", "café"])
def test_a_bad_file_of_known_failures(run, steps, write, line):
    known = write("known.txt", f"\n{line}\n".encode("cp1252"))
    status, _, err = run("validate", "--command", "true", "--known-failures", known)
    assert (status, "--known-failures: line 2" in err) == (2, True)


def test_undecided_has_its_own_status(validate, write):
    problems = write("p.csv", "id,den,initial\na,1 6 11 6,1 1 3\n")
    results = write("t.csv", "id,peak\na,1.5\n")
    status, report = validate("--problems", problems, "--results", results, "--rtol=0", "--atol=0")
    assert (status, report["status"], report["passed"]) == (3, "undecided", False)


def test_the_corpus_finds_the_printed_sign_at_even_orders_only(validate):
    options = ("--task", "amplitudes", "--sample", 30, "--allow-ill-conditioned")
    status, report = validate("--adapter", f"{SOLVERS}:printed_sign", *options)
    assert (status, report["cases"]) == (1, 30)
    assert {len(failure["problem"]["roots"]) % 2 for failure in report["failures"]} == {0}
    assert any(tally["failed_cases"] for tally in report["by_flag"].values())
    assert validate("--adapter", f"{SOLVERS}:modal_coefficients", *options)[0] == 0


@pytest.mark.slow
@pytest.mark.parametrize("task", TASK_TABLE)
def test_the_corpus_agrees_with_itself(validate, task):
    status, report = validate("--results", corpus_directory() / f"{task}.jsonl")
    assert (status, report["cases"], report["warnings"]) == (0, len(load_corpus(task)), [])


def test_ill_conditioned_failures_are_marked_and_may_be_excused(validate, write):
    problems = write("p.csv", "id,task,num,den\ndouble,residue,1,1 2 1\nplain,residue,1,1 3 2\n")
    results = write("t.csv", "id,r,p\ndouble,1e8 -1e8,-0.99999999 -1.00000001\nplain,1 -2,-1 -2\n")
    arguments = ("--problems", problems, "--results", results)
    marks = {(f["id"], f["ill_conditioned"]) for f in validate(*arguments)[1]["failures"]}
    assert marks == {("double", True), ("plain", False)}
    _, report = validate(*arguments, "--allow-ill-conditioned")
    assert [failure["id"] for failure in report["failures"]] == ["plain"]


def test_a_search_shrinks_to_the_smallest_system(validate, write):
    module = write("mine.py", "def f(num, den): return num[-1] / den[-1] * (len(den) < 3)\n")
    options = ("--adapter", f"{module}:f", "--quantity", "SteadyStateValue")
    status, report = validate(*options, "--search", 50)
    (failure,) = report["failures"]
    assert (status, failure["problem"]["num"]) == (1, ["1"])
    assert failure["problem"]["den"] in (["1", "2", "1"], ["1", "3", "2"], ["1", "2", "2"])
    _, again = validate(*shlex.split(failure["reproduction"])[2:])
    assert again["failures"][0]["expected"] == failure["expected"]


def test_a_search_finds_the_printed_sign_at_the_lowest_even_order(validate):
    _, report = validate("--adapter", f"{SOLVERS}:printed_sign", "--quantity", "A", "--search", 30)
    (failure,) = report["failures"]
    assert len(failure["problem"]["roots"]) == 2 and "sign is reversed" in failure["note"]


@pytest.mark.slow
@pytest.mark.parametrize("task", TASK_TABLE)
def test_correctly_rounded_answers_pass(task):
    cases = corpus_cases([task], [], [])
    found, _ = validate_function(float_solvers.correctly_rounded, cases, rtol=3e-16, atol=1e-19)
    assert [(judged.case.id, verdict) for judged, verdict in found.failures + found.undecided] == []
    assert found.passed


@pytest.mark.slow
@pytest.mark.parametrize("task", TASK_TABLE)
def test_correctly_rounded_answers_pass_a_search(task):
    function, tolerance = Function(float_solvers.correctly_rounded), Tolerance.read(3e-16, 1e-19)
    found = search(ValidationRunner(function, tolerance, lambda case, _: case.id), [task], 25)
    assert (found.failures, found.passed) == ([], True)
    assert task in {judged.case.kind for judged in found.judged}


@pytest.mark.parametrize(
    ("function", "flag", "heading"),
    [
        ("wrong_sign", "distinct", "transient/stationary.value wrong-value"),
        ("coarse_grid", "distinct", "transient/stationary.time wrong-value"),
        ("short_horizon", "late-extrema", "transient/stationary missed-extremum"),
        ("merged_poles", "trap", "residue/p wrong-multiplicity"),
    ],
)
@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # the solvers divide by equal roots
def test_the_corpus_catches_planted_faults(function, flag, heading):
    task, quantity, outcome = heading.replace("/", " ").split()
    cases = corpus_cases([task], [flag], [])[:25]
    found = validate_function(getattr(float_solvers, function), cases, allow_ill_conditioned=True)[
        0
    ]
    assert (quantity, outcome) in {(v.quantity, v.outcome) for _, v in found.failures}


def test_a_search_passes_a_correct_function(validate, write):
    module = write("mine.py", "def f(num, den): return {'SteadyStateValue': num[-1] / den[-1]}\n")
    status, report = validate("--adapter", f"{module}:f", "--task", "step", "--search", 8)
    assert status == 0
    assert 1 < report["compared"] == report["problem"]["search"]["tried"] <= 8


def test_a_search_without_hypothesis_says_how_to_get_it(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "hypothesis", None)
    assert "pip install" in run("validate", "--command", "true", "--search", 1)[2]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "exactly one of --results, --command and --adapter"),
        ("--command true --adapter scipy", "exactly one of"),
        ("--command ''", "--command: is empty"),
        ('--command "a \'b"', "--command: no closing quotation"),
        ("--command no-such-program --problems {steps}", "can't run 'no-such-program'"),
        ("--adapter matlab", "nor one of control"),
        ("--adapter no_such:thing --problems {steps}", "No module named 'no_such'"),
        ("--adapter math:pi --problems {steps}", "pi is not a function"),
        ("--adapter scipy --input exact", "--input"),
        ("--command true --rtol -1", "--rtol"),
        ("--command true --timeout nan", "--timeout"),
        ("--command true --task bode", "--task: 'bode' is not one of"),
        ("--command true --flag nope", "--flag: 'nope' is not one of"),
        ("--command true --problems {steps} --id nope", "--id: no problem matches"),
        ("--command true --problems {steps} --quantity Gain", "--quantity: 'Gain' is none of"),
        ("--command true --problems {steps} --sample 0", "--sample"),
        ("--command true --problems {steps} --search 5", "at most one of"),
        ("--command true --problems {steps} --html {steps}", "already an input"),
        ("--command true --problems {steps} --junit {steps}/x/y.xml", "cannot write"),
        ("--command true --problems {bad}", "--problems: line 2 ('a')"),
        ("--command true --problem [1", "--problem"),
        ("--command true --search 0", "--search"),
        ("--results {steps} --search 5", "--results"),
        ("--results {steps}", "give your own by --problems"),
    ],
)
def test_bad_input(run, steps, write, arguments, message):
    bad = write("bad.csv", "id,num,den\na,1 0 0,1 1\n")
    status, out, err = run("validate", *shlex.split(arguments.format(steps=steps, bad=bad)))
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_each_printed_reproduction_chooses_its_own_case_alone(run, validate, write):
    names = ["Regler\xa0A", "Regler A", "G[1]", "G1", "a*", "ab", "a?", "[*]", "x\ty", "x\\y", "Łó"]
    rows = [{"id": name, "num": 1, "den": [1, 1], "Peak": 2} for name in names]
    table = write("my\xa0table.json", json.dumps(rows))
    files = ("--problems", table, "--results", table)
    out = run("validate", *files, "--worst", 20)[1]
    printed = [line.split("extremal validate")[1] for line in out.splitlines() if "--id" in line]
    chosen = [validate(*shlex.split(line))[1]["verdicts"] for line in printed]
    assert [[verdict["id"] for verdict in each] for each in chosen] == [[name] for name in names]
    for name in ("G[1]", "a*"):
        assert validate(*files, "--id", name)[1]["cases"] == 1
    assert validate(*files, "--id", "G*")[1]["cases"] == 2
    _, report = validate(*files, "--known-failures", write("known.txt", "G[1]\n"))
    assert [failure["id"] for failure in report["excused"]] == ["G[1]"]


@pytest.mark.slow
def test_a_search_prefers_a_plain_system_that_fails_too(validate, write):
    source = (
        "def f(num, den): return num[-1] / den[-1] * (max(den) < 500 and den != [1, 3, 3, 1])\n"
    )
    adapter = ("--adapter", f"{write('mine.py', source)}:f", "--quantity", "SteadyStateValue")
    (failure,) = validate(*adapter, "--search", 50)[1]["failures"]
    assert failure["problem"]["den"] == ["1", "3", "3", "1"]
