"""`extremal verify` as it is used. The samples are one table, as `generate` wrote it both ways."""

import csv
import io
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from extremal.checker import batch

SAMPLES = Path(__file__).parent / "samples"
LINES = (SAMPLES / "format1.jsonl").read_text(encoding="utf-8").splitlines()
TABLE = (SAMPLES / "format1.csv").read_text(encoding="utf-8")
SWING, ERROR = LINES[0], LINES[-1]
MOVED = SWING.replace("-0.4443442250", "-0.4443442251").replace("swing", "moved")
WITH_NEW_KEY = json.dumps(json.loads(SWING) | {"id": "new", "area": {"lo": "1", "hi": "1"}})
CUT_SHORT = SWING[:200]
COMMAND = [sys.executable, "-c", "from extremal.cli.main import main; raise SystemExit(main())"]


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(*lines, name="results.jsonl"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return name


def renamed(line, name):
    return re.sub(r'"id": ?"[^"]*"', f'"id":"{name}"', line, count=1)


def table(change=lambda rows: rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(change(list(csv.reader(io.StringIO(TABLE)))[:4]))
    return text.getvalue()


def with_cell(column, row, text):
    def change(rows):
        rows[row][rows[0].index(column)] = text
        return rows

    return table(change)


def report(run, *arguments):
    status, out, err = run("verify", *arguments, "--json")
    assert err == ""
    return status, json.loads(out)


@pytest.mark.parametrize(("name", "line"), [("format1.jsonl", 11), ("format1.csv", 12)])
def test_stored_results_of_every_task_are_confirmed(run, name, line):
    status, out, _ = run("verify", SAMPLES / name)
    assert status == 0
    assert out.splitlines() == [
        f"{SAMPLES / name}:{line} (bad): skipped: the row has an error in place of a result",
        "Checked 11 records: 10 confirmed, 1 skipped, 0 unconfirmed, 0 refuted.",
    ]


@pytest.mark.parametrize("out", ["results.jsonl", "results.csv"])
def test_what_generate_writes_today_is_confirmed(run, out):
    problems = saved("id,num,den,initial", "a,1,1 1 1,", "b,,1 3 2,1 1", name="problems.csv")
    assert run("generate", problems, "--out", out)[0] == 0
    assert run("verify", out)[:2] == (
        0,
        "Checked 2 records: 2 confirmed, 0 unconfirmed, 0 refuted.\n",
    )


def test_a_refutation_names_the_place_the_claim_and_the_truth(run):
    status, found = report(run, saved(SWING, "", MOVED))
    assert (status, found["status"], found["confirmed"], found["refuted"]) == (1, "refuted", 1, 1)
    (record,) = found["records"]
    assert (record["id"], record["file"], record["line"]) == ("moved", "results.jsonl", 3)
    assert [f["claim"] for f in record["findings"]] == ["stationary[1].value", "minimum.value"]
    assert "misses the true value, -0.444344225088488" in record["findings"][0]["reason"]


@pytest.mark.parametrize(
    ("lines", "status"),
    [
        ([SWING, ERROR], 0),
        ([ERROR], 3),
        ([SWING, WITH_NEW_KEY], 3),
        ([SWING, WITH_NEW_KEY, CUT_SHORT], 2),
        ([CUT_SHORT, MOVED, WITH_NEW_KEY], 1),
        ([SWING.replace('"stability":', '"stability":"unstable","stability":')], 2),
    ],
    ids=["skipped", "only skipped", "new key", "cut short", "refuted", "repeated key"],
)
def test_the_gravest_verdict_sets_the_status(run, lines, status):
    found = report(run, saved(*lines))
    assert (found[0], found[1]["checked"]) == (status, len(lines))


@pytest.mark.parametrize("path", ["data/results.jsonl", "data", "link.jsonl"])
def test_a_run_that_was_killed_is_not_confirmed(run, path):
    Path("link.jsonl").symlink_to(saved(SWING, name="data/results.jsonl"))
    assert run("verify", path)[0] == 0
    saved('{"format": 1, "work": "0"}', name="data/results.jsonl.unfinished")
    status, found = report(run, path)
    assert (status, found["confirmed"], len(found["faults"])) == (3, 1, 1)
    assert "`generate` has not finished" in found["reasons"][0]


def test_a_run_that_was_killed_before_its_first_record_is_noticed_in_a_folder(run):
    saved(SWING, name="data/a.jsonl")
    saved(name="data/b.jsonl")
    saved("{}", name="data/b.jsonl.unfinished")
    status, out, _ = run("verify", "data")
    assert status == 3 and "b.jsonl: unconfirmed" in out


@pytest.mark.parametrize("options", [[], ["--sample", 1]])
def test_a_repeated_id_is_bad_input(run, options):
    status, out, _ = run("verify", saved(SWING, LINES[1], SWING), *options)
    assert status == 2
    assert "results.jsonl:3 (swing): unreadable: the id is already used on line 1" in out


def test_two_files_may_use_the_same_ids(run):
    assert run("verify", saved(SWING), saved(SWING, name="other.jsonl"))[0] == 0


def test_an_undecided_result_is_not_passed_in_silence(run):
    name = saved(json.dumps(json.loads(SWING) | {"status": "undecided", "peak": None}))
    assert report(run, name)[1]["undecided"] == 1
    assert "Undecided results among the confirmed: 1." in run("verify", name)[1]


def test_a_small_effort_leaves_claims_unconfirmed_and_says_so(run):
    status, out, _ = run("verify", saved(SWING), "--effort", "1e-5")
    assert status == 3 and "--effort" in out and "0 confirmed, 1 unconfirmed" in out


def test_a_fault_in_the_checker_is_unconfirmed_and_spares_the_other_records(run, monkeypatch):
    answers = iter([[]])
    monkeypatch.setattr(batch, "check_record", lambda *_: next(answers))
    status, found = report(run, saved(SWING, renamed(SWING, "b")))
    assert (status, found["confirmed"], found["unconfirmed"]) == (3, 1, 1)


THREE = [json.loads(line) for line in LINES[:3]]
SAVED_FORMS = {
    "byte-order mark": "\r\n".join(LINES[:3]).encode("utf-8-sig"),
    "utf-16": "\n\n".join(LINES[:3]).encode("utf-16"),
    "utf-16 unmarked": "\n".join(LINES[:3]).encode("utf-16-le"),
    "one list": json.dumps(THREE).encode(),
    "indented list": json.dumps(THREE, indent=2).encode(),
    "indented objects": "\n".join(json.dumps(x, indent=2) for x in THREE).encode(),
    "code page": table().encode("cp1252"),
    "tabs": table(delimiter="\t").encode("utf-16"),
    "title and empty rows": ("Results\n\n" + table() + ",,,\n").encode(),
    "capitals": table(lambda rows: [[c.upper() for c in rows[0]], *rows[1:]]).encode(),
    "spreadsheet truth": with_cell("overshoots", 2, "TRUE").encode(),
    "whole number with a point": with_cell("format", 1, "1.0").encode(),
    "decimal commas": table(
        lambda rows: [[c if '"' in c else c.replace(".", ",") for c in row] for row in rows],
        delimiter=";",
    ).encode(),
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_files_are_read_as_they_are_saved(run, form):
    Path("results.txt").write_bytes(SAVED_FORMS[form])
    status, found = report(run, "results.txt")
    assert (status, found["checked"], found["confirmed"]) == (0, 3, 3)


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        (with_cell("Overshoot_hi", 2, "16.3"), 1, ":3 (Dämpfer): refuted: metrics.Overshoot"),
        (with_cell("stationary", 1, ""), 1, "refuted: stationary: it is null"),
        (with_cell("Overshoot_lo", 2, ""), 2, "metrics.Overshoot has no 'lo'"),
        (with_cell("poles", 2, '[{"root'), 2, "the column poles: it is not valid JSON"),
        (with_cell("overshoots", 2, "WAHR"), 2, "overshoots must be true or false"),
        (table(lambda rows: [[*row, "notes"] for row in rows]), 3, "unconfirmed: notes:"),
        (table(lambda rows: [[*row, "metrics"] for row in rows]), 2, "metrics clashes"),
    ],
    ids=["rounded", "emptied", "half", "cut cell", "translated", "new column", "clash"],
)
def test_an_edited_table(run, text, status, message):
    found = run("verify", saved(text, name="results.csv"))
    assert found[0] == status and message in found[1]


def test_a_folder_is_searched_and_what_is_not_results_is_named(run):
    saved(SWING, name="data/a.jsonl")
    saved(MOVED, name="data/deeper/b.JSON")
    saved(CUT_SHORT, name="data/damaged.jsonl")
    saved(MOVED, name="data/.hidden.jsonl")
    saved("id,den", "a,1 1", name="data/problems.csv")
    status, found = report(run, "data")
    assert (status, found["confirmed"], found["refuted"], found["unreadable"]) == (1, 1, 1, 1)
    assert found["ignored"] == [str(Path("data/problems.csv"))]


def test_a_sample_depends_on_the_seed_alone(run):
    def lines(*options):
        found = report(run, saved(*[ERROR] * 40), "--sample", *options)[1]
        assert found["available"] == 40
        return [record["line"] for record in found["records"]]

    assert lines(4) == lines(4, "--seed", 0) == [7, 15, 35, 39]
    assert lines(4, "--seed", 1) != lines(4) and len(lines(99)) == 40


def test_two_jobs_give_the_same_report(run):
    name = saved(MOVED, *LINES, CUT_SHORT, WITH_NEW_KEY)
    assert run("verify", name, "--jobs", 2) == run("verify", name)


def test_an_id_cannot_write_to_the_terminal(run):
    out = run("verify", saved(json.dumps(json.loads(ERROR) | {"id": "a\x1b[2J\nb"})))[1]
    assert r"(a\x1b[2J\nb)" in out and len(out.splitlines()) == 2


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (None, [], "cannot read input: No such file"),
        ("", [], "input is empty"),
        ("[]", [], "input holds no records"),
        ("id,den\na,1 1", [], "input holds no results"),
        ("status,problem,Status", [], "two columns of the same name"),
        (SWING, ["--effort", "nan"], "--effort"),
        (SWING, ["--sample", "0"], "--sample"),
    ],
    ids=["missing", "empty", "empty list", "problems", "columns", "effort", "sample"],
)
def test_bad_input_gets_one_line(run, content, options, message):
    if content is not None:
        saved(content, name="input")
    status, out, err = run("verify", "input", *options)
    assert (status, out) == (2, "") and message in err and len(err.splitlines()) == 1


def test_a_pipe_is_checked_where_flint_cannot_be_imported():
    blocked = [*COMMAND[:2], f"import sys; sys.modules['flint'] = None; {COMMAND[2]}"]
    done = subprocess.run(
        [*blocked, "verify", "-"], input="\n".join(LINES), capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "") and "10 confirmed" in done.stdout


def well_under_way(jobs):
    """A long run in a process group of its own, once the bar has passed 100 records."""
    process = subprocess.Popen(
        [*COMMAND, "verify", saved(*LINES * 2000), "--jobs", jobs, "--progress"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    seen = b""
    while not re.search(rb"\d{3}/22000", seen):
        seen += process.stderr.read1()
        assert process.poll() is None
    return process


@pytest.mark.slow
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_ctrl_c_ends_it_with_one_line_and_no_verdict(jobs):
    with well_under_way(jobs) as process:
        os.killpg(process.pid, signal.SIGINT)
        out, err = process.communicate()
    assert (process.returncode, out) == (130, b"")
    assert err.endswith(b"extremal: interrupted\n") and b"Traceback" not in err


@pytest.mark.slow
def test_no_worker_outlives_a_killed_run():
    with well_under_way("2") as process:
        process.kill()
        out, _ = process.communicate(timeout=50)  # the pipes close when the last worker ends
    assert (process.returncode, out) == (-signal.SIGKILL, b"")
