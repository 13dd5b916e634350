import csv
import io
import json
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest

from extremal.reference import TASKS
from extremal.reference.batch import run as batch
from extremal.reference.families import FAMILIES, family_problems, tasks_of

SAMPLES = Path(__file__).parent / "samples"
TABLE = """id,den,num,initial,until
lag,0.5 1,2,,
"Górecki, 5",1 6 11 6,,1 1 3,
swing,1 0 1,,1 0,7
"""
LN_2 = Decimal("0.69314718055994530941723212145817656807550013436025525412068")


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def table(text=TABLE, name="problems.csv", encoding="utf-8"):
        Path(name).write_bytes(text.encode(encoding))
        return name

    return table


def records(text):
    return [json.loads(line) for line in text.splitlines()]


def interrupt_at(monkeypatch, name):
    """Ctrl-C, once, as the row of this id is about to be solved. Gives the ids that are solved."""
    solve, solved, pending = batch.Job.__call__, [], [name]

    def interrupted(job, row):
        if row.id in pending:
            pending.clear()
            raise KeyboardInterrupt
        solved.append(row.id)
        return solve(job, row)

    monkeypatch.setattr(batch.Job, "__call__", interrupted)
    return solved


def test_results_are_those_of_the_single_commands_in_input_order(run, table):
    assert run("generate", table(), "--out", "results.jsonl") == (
        0,
        "",
        "extremal: 3 in all: 3 certified\n",
    )
    lag, third, swing = records(Path("results.jsonl").read_text())
    assert lag == {"id": "lag"} | json.loads(run("step", "--num=2", "--den=0.5,1", "--json")[1])
    peak = third["peak"]["time"]
    assert (third["id"], third["problem"]["digits"]) == ("Górecki, 5", 30)
    assert Decimal(peak["lo"]) < LN_2 < Decimal(peak["hi"])
    assert [point["kind"] for point in swing["stationary"]] == ["maximum", "minimum", "maximum"]
    assert sorted(path.name for path in Path().iterdir()) == ["problems.csv", "results.jsonl"]


def test_csv_holds_the_same_results(run, table):
    lag, third, _ = records(run("generate", table())[1])
    first, second, _ = csv.DictReader(io.StringIO(run("generate", table(), "--format=csv")[1]))
    assert {end: first[f"RiseTime_{end}"] for end in ("lo", "hi")} == lag["metrics"]["RiseTime"]
    assert (second["id"], second["peak_time_hi"]) == (third["id"], third["peak"]["time"]["hi"])
    assert json.loads(second["stationary"]) == third["stationary"]
    assert json.loads(second["problem"]) == third["problem"]
    assert (first["peak_time_lo"], second["RiseTime_lo"]) == ("", "")


def test_an_id_in_csv_stays_text(run, table):
    names = ["=1+1", "@SUM(A1)", "-2", "007", "1e5", "MAR1", "a;=1", 'say "x"\nthen']
    rows = "".join(json.dumps({"id": name, "num": 1, "den": [1, 1]}) + "\n" for name in names)
    out = run("generate", table(rows, "problems.jsonl"), "--format=csv", "--digits=3")[1]
    written = [row["id"] for row in csv.DictReader(io.StringIO(out, newline=""))]
    assert written == [f"'{name}" for name in names[:6]] + names[6:]
    assert '\n"a;=1",' in out


def test_every_kind_of_file_gives_the_same_bytes(run, table):
    wanted = run("generate", table("id,den,num\nż,0.01 0.15 2.5,0.1\n"))[1]
    assert records(wanted)[0]["problem"]["den"] == ["0.01", "0.15", "2.5"]
    saved = "Plants\r\n\r\nID;Den;NUM\r\n;;\r\nż;0,01 0,15 2,5;0,1\r\n"
    assert run("generate", table(saved, encoding="utf-16"))[1] == wanted
    assert run("generate", table(saved, encoding="cp1250"), "--encoding=cp1250")[1] == wanted
    as_json = '[{"id": "ż", "den": [0.01, 0.15, 2.5], "num": 0.1}]'
    assert run("generate", table(as_json, "problems.json"))[1] == wanted
    book = openpyxl.Workbook()
    book.active.append(["id", "den", "num"])
    book.active.append(["ż", "0.01 0.15 2.5", 0.1])
    book.save("problems.xlsx")
    assert run("generate", "problems.xlsx")[1] == wanted


def test_a_bad_row_is_reported_with_its_line_and_the_rest_go_on(run, table):
    rows = "id;den;num\na;1 x;1\n\nb;1 1;1,5\nc;1 1;1 1 1\nd;1 1;1\n"
    status, out, err = run("generate", table(rows))
    assert status == 2
    assert [(r["id"], r["status"], r.get("line")) for r in records(out)] == [
        ("a", "error", 2),
        ("b", "error", 4),
        ("c", "error", 5),
        ("d", "certified", None),
    ]
    assert "line 2, id 'a': error: den: 'x' is not a number" in err
    assert "line 4, id 'b': error: num: '1,5' is ambiguous" in err
    assert err.endswith("4 in all: 1 certified, 3 error\n")


def test_a_row_over_budget_is_undecided_and_the_rest_go_on(run, table):
    touching = "2/s^4 - 4/(s(s+1)^2) + 4/(s(s+2))"  # x' = (t - 2 e^-t)^2
    rows = f"id,system,until\nhard,{touching},2\neasy,1/(s+1),\n"
    status, out, err = run("generate", table(rows), "--task=transient")
    assert (status, [r["status"] for r in records(out)]) == (3, ["undecided", "certified"])
    assert "line 2, id 'hard': undecided: " in err


def test_a_crash_in_one_row_does_not_cost_the_others(run, table, monkeypatch):
    solve = batch.solve
    monkeypatch.setattr(batch, "solve", lambda p, *a: 1 / 0 if "num" in p else solve(p, *a))
    status, out, err = run("generate", table())
    assert (status, [r["status"] for r in records(out)]) == (2, ["error", "certified", "certified"])
    assert "internal error" in err


def test_digits_come_from_the_option_then_from_the_row(run, table):
    def digits(*arguments):
        return [r["problem"]["digits"] for r in records(run("generate", *arguments)[1])]

    rows = table("den,num,digits\n1 1,1,8\n1 2,1,\n")
    assert (digits(rows), digits(rows, "--digits=5")) == ([8, 30], [5, 5])


def test_results_can_be_solved_again(run, table):
    first = run("generate", table("id,den,num,integrals\na,1 3 2,1,yes\n"))[1]
    assert "ITAE" in first
    assert run("generate", table(first, "results.jsonl"))[1] == first


def test_the_progress_bar_is_drawn_on_request(run, table):
    assert "3/3" in run("generate", table(), "--progress")[2]


def test_an_existing_file_is_replaced_only_on_request(run, table):
    Path("results.jsonl").write_text("precious")
    status, _, err = run("generate", table(), "--out=results.jsonl")
    assert (status, Path("results.jsonl").read_text()) == (2, "precious")
    assert "--overwrite" in err
    assert run("generate", table(), "--out=results.jsonl", "--overwrite")[0] == 0
    assert Path("results.jsonl").read_text() == run("generate", table())[1]


def test_a_bad_table_leaves_the_results_alone_even_with_overwrite(run, table):
    Path("results.jsonl").write_text("precious")
    broken = table(TABLE + 'last,"1 1,1\n')
    assert run("generate", broken, "--out=results.jsonl", "--overwrite")[0] == 2
    assert Path("results.jsonl").read_text() == "precious"


@pytest.mark.parametrize("form", ["jsonl", "csv"])
def test_a_run_cut_at_any_byte_goes_on_to_the_same_bytes(run, table, monkeypatch, form):
    problems = table('id,den,num\n"two\nlines",1 1,1\nbad,x,1\nlast,1 2,1\n')
    command = ("generate", problems, "--digits=3", "--format", form)
    whole = run(*command)[1].encode()
    solved = interrupt_at(monkeypatch, "last")
    status, _, err = run(*command, "--out=results")
    assert (status, "stopped at 2 of 3; the same command goes on" in err) == (130, True)
    marker = Path("results.unfinished").read_bytes()
    status, _, err = run(*command, "--out=results")
    assert (status, solved) == (2, ["two\nlines", "bad", "last"])
    assert "line 4, id 'bad'" in err
    assert "(2 from an earlier run)" in err
    line_ends = [k + more for k, byte in enumerate(whole) if byte == 10 for more in (0, 1, 2)]
    for cut in sorted({*line_ends, *range(0, len(whole), 197)}):
        Path("results").write_bytes(whole[:cut])
        Path("results.unfinished").write_bytes(marker)
        run(*command, "--out=results")
        assert Path("results").read_bytes() == whole, cut
        assert not Path("results.unfinished").exists()


@pytest.mark.parametrize("change", ["digits", "problems", "results"])
def test_other_work_is_never_added_to_an_unfinished_file(run, table, monkeypatch, change):
    interrupt_at(monkeypatch, "swing")
    assert run("generate", table(), "--out=results.jsonl")[0] == 130
    results = Path("results.jsonl")
    if change == "results":
        results.write_bytes(results.read_bytes().partition(b"\n")[2])
    before = results.read_bytes()
    problems = table(TABLE.replace("0.5", "0.25") if change == "problems" else TABLE)
    options = ["--digits=9"] if change == "digits" else []
    status, _, err = run("generate", problems, "--out=results.jsonl", *options)
    assert (status, results.read_bytes()) == (2, before)
    assert ("was changed" if change == "results" else "unfinished run of other") in err


def test_a_stored_marker_still_protects_its_file(run, table):
    Path("results.jsonl").write_text("{")
    Path("results.jsonl.unfinished").write_bytes((SAMPLES / "marker-1.unfinished").read_bytes())
    assert "unfinished run of other" in run("generate", table(), "--out=results.jsonl")[2]


@pytest.mark.parametrize("form", ["jsonl", "csv"])
def test_stored_results_of_format_1_still_verify(run, form):
    status, out, _ = run("verify", SAMPLES / f"results-1.{form}")
    assert (status, "3 confirmed" in out) == (0, True)


def test_the_columns_of_format_1_are_kept(run):
    header = run("generate", SAMPLES / "results-1.jsonl", "--format=csv")[1].partition("\n")[0]
    stored = (SAMPLES / "results-1.csv").read_text(encoding="utf-8").partition("\n")[0]
    assert header == stored


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "either a file of problems or --family"),
        (["absent.csv"], "cannot read absent.csv"),
        (["problems.csv", "--out=."], "is a folder"),
        (["problems.csv", "--out="], "is a folder"),
        (["problems.csv", "--out=absent/results.jsonl"], "No such file or directory"),
        (["problems.csv", "--out=results.xlsx"], ".jsonl or .csv"),
        (["problems.csv", "--out=problems.csv", "--overwrite"], "the file of problems"),
        (["problems.csv", "--digits=0"], "--digits: must be"),
        (["problems.csv", "--seed=1"], "go with --family"),
        (["problems.csv", "--task=bode"], "--task: 'bode' is not one of"),
        (["problems.csv", "--jobs=2", "--scheduler=a"], "not both"),
        (["problems.csv", "--scheduler="], "give an address"),
        (["--family=soft", "--out=results.jsonl"], "--family: 'soft' is not one of"),
        (["--family=ties", "--task=design"], "ties has only"),
        (["--family=ties", "--sheet=a"], "go with a file"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(run, table, arguments, cause):
    table()
    status, out, err = run("generate", *arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
    assert [path.read_text(encoding="utf-8") for path in Path().iterdir()] == [TABLE]


def test_a_family_depends_on_its_seed_and_not_on_the_count(run):
    def drawn(*options):
        return records(run("generate", "--family=stiff", "--digits=5", *options)[1])

    three = drawn("--count=3", "--seed=4")
    assert [r["id"] for r in three] == [f"step/stiff/4-{k}" for k in (1, 2, 3)]
    assert drawn("--count=2", "--seed=4") == three[:2]
    assert drawn("--count=1", "--seed=5")[0]["problem"] != three[0]["problem"]


def test_a_huge_family_starts_at_once(run, table, monkeypatch):
    solved = interrupt_at(monkeypatch, "step/ties/0-2")
    assert run("generate", "--family=ties", f"--count={10**15}")[0] == 130
    assert solved == ["step/ties/0-1"]


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_poses_valid_problems_beyond_those_of_the_corpus(family):
    for task in tasks_of(family):
        for row in family_problems(family, task, 2, seed=1):
            assert batch.solve(row.problem, 5)["status"] == "certified", row


def test_the_list_names_every_task_and_family(run):
    out = run("generate", "--list")[1]
    assert all(name in out for name in TASKS) and all(f"  {name} " in out for name in FAMILIES)
