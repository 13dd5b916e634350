import openpyxl
import pytest

CLEAN = "id,Overshoot,PeakTime\nsecond,16.3033535,3.62759873\nfirst,0,inf\n"


@pytest.fixture
def judged(validate, steps, write):
    def judged(text, *options, problems=steps):
        return validate("--problems", problems, "--results", write("theirs.csv", text), *options)

    return judged


def failures(report):
    return [(f["id"], f["quantity"], f["outcome"]) for f in report["failures"]]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.encode("utf-16"),
        "\ufeffMy results\r\n\r\nID;overshoot (%);Peak time [s]\r\n"
        "second;16,3033535;3,62759873\r\n;;\r\nfirst;0;Inf\r\n",
        "id\tOvershoot\tpeak_time\nfirst\t0%\t∞\nsecond\t16.3033535 %\tnp.float64(3.62759873)\n",
        'id,Overshoot,PeakTime\nsecond,"[16.3, 16.4]",3.6 +/- 0.1\nfirst,0,NaN\n',
        "id,Overshoot_lo,Overshoot_hi,PeakTime\nsecond,16,17,3.62759873\nfirst,0,0,inf\n",
        '{"id": "second", "metrics": {"Overshoot": 16.3033535, "PeakTime": 3.62759873}}\n'
        '{"id": "first", "Overshoot": 0, "PeakTime": Infinity}\n',
    ],
)
def test_files_as_people_save_them(judged, text):
    status, report = judged(text)
    assert (status, report["compared"], report["warnings"]) == (0, 4, [])


def test_a_workbook(validate, steps, tmp_path):
    book = openpyxl.Workbook()
    for row in (["id", "Overshoot"], ["second", 16.3033535], ["first", 0.5]):
        book.active.append(row)
    book.save(tmp_path / "theirs.xlsx")
    _, report = validate("--problems", steps, "--results", tmp_path / "theirs.xlsx")
    assert failures(report) == [("first", "Overshoot", "spurious-extremum")]


def test_a_failure_says_what_came_and_what_was_right(judged):
    status, report = judged(CLEAN.replace("16.3033535", "16.2"))
    (failure,) = report["failures"]
    assert (status, report["passed"], failure["got"], failure["digits"]) == (1, False, "16.2", 2.1)
    assert failure["expected"]["lo"].startswith("16.303353482158")
    assert judged(CLEAN.replace("16.3033535", "16.2"), "--rtol", "0.01")[0] == 0
    assert judged(CLEAN.replace("16.3033535", "16.2"), "--atol", "0.11")[0] == 0


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("id,Peak\nfirst,1\n", [("second", "all", "missing")]),
        ("id,Peak\nfirst,1\nsecond,\n", [("second", "Peak", "missing")]),
        ("id,Peak\nfirst,1\nsecond,oops\n", [("second", "Peak", "garbage")]),
        ("id,Peak\nfirst,1\nsecond,1,2,3\n", [("second", "all", "garbage")]),
        ("id,Peak,error\nfirst,1,\nsecond,,IndexError\n", [("second", "all", "crash")]),
        (
            "id,Undershoot,Peak\nfirst,0,\nsecond,0,\n",
            [("second", "Peak", "missing"), ("first", "Peak", "missing")],
        ),
    ],
)
def test_gaps_in_the_file(judged, text, expected):
    assert failures(judged(text)[1]) == expected


def test_what_is_not_judged_is_said(judged):
    status, report = judged("id,Overshot\nfirst,0\nsecond,16\nthird,1\n")
    assert (status, report["compared"]) == (1, 0)
    assert ["Overshot" in report["warnings"][0], "third" in report["warnings"][1]] == [True, True]


def test_lists_in_cells(judged, write):
    problems = write("p.csv", "id,task,num,den,initial\nr,residue,4,1 2 5,\nt,,,1 6 11 6,1 1 3\n")
    text = 'id,r,p,k,stationary,peak\nr,"[1j, -1j]",[-1.-2.j -1.+2.j],[],,\nt,,,,0.6931472,1.5\n'
    status, report = judged(text, problems=problems)
    assert (status, report["compared"]) == (0, 6)


@pytest.mark.parametrize(
    ("answer", "passes"),
    [("0.1", {None, "exact", "binary64"}), (f"{0.1:.60f}", {None, "binary64"}), ("0.11", set())],
)
def test_either_input_unless_one_is_named(judged, write, answer, passes):
    problems = write("p.csv", "id,num,den\na,0.1,1 1\n")
    for given in (None, "exact", "binary64"):
        options = ["--rtol", "1e-25", "--atol", "0", *(["--input", given] if given else [])]
        status, _ = judged(f"id,SteadyStateValue\na,{answer}\n", *options, problems=problems)
        assert (status == 0) == (given in passes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,Peak\nfirst,1\nfirst,2\n", "lines 2 and 3 have the same id"),
        ("Peak\n1\n", "line 2: the row has no id"),
        ("", "is empty"),
        ('id,Peak\nfirst,"1,000"\n', "--decimal"),
        ("id,Peak,Peak (%)\nfirst,1,2\n", "two columns give Peak"),
    ],
)
def test_a_bad_file_is_refused(run, steps, write, text, message):
    status, out, err = run("validate", "--problems", steps, "--results", write("t.csv", text))
    assert (status, out) == (2, "")
    assert message in err


def test_a_row_of_units_is_left_out_with_a_warning(judged):
    status, report = judged(CLEAN.replace("PeakTime\n", "PeakTime\n,%,s\n"))
    assert (status, report["warnings"]) == (0, ["line 2: the row has no id, and is left out"])


@pytest.mark.parametrize("word", ["0", "0.0", "False", "FALSE", "NaN", "None", "NA", "[]"])
def test_words_for_no_error(judged, word):
    text = f"id,SteadyStateValue,error,unsupported\nsecond,1,{word},{word}\nfirst,1,1,\n"
    _, report = judged(text)
    assert (failures(report), report["compared"]) == ([("first", "all", "crash")], 1)


def test_the_row_counts_of_two_data_frames_agree(judged, write):
    problems = write("p.csv", ",num,den\n0,1,1 1\n1,2,1 1\n")
    status, report = judged(",SteadyStateValue\n0,1\n1,2\n", problems=problems)
    assert (status, report["compared"], report["warnings"]) == (0, 2, [])


def test_a_column_of_another_task_is_named(judged):
    _, report = judged("id,Overshoot,tau\nsecond,16.3033535,1\nfirst,0,1\n")
    assert report["warnings"] == ["the column 'tau' is not judged for step problems"]


def test_matrices_in_cells(judged, write):
    problems = write("p.csv", "id,task,roots\na,vandermonde,-1 -2\nb,vandermonde,-1 -2\n")
    text = 'id,inverse\na,[2 1;-1 -1]\nb,"[[ 2.  1.]\n [-1. -1.]]"\n'
    assert judged(text, problems=problems)[0] == 0


def test_each_table_has_its_own_decimal_mark(run, write):
    problems = write("p.csv", "id,num,den\nbutter,1,1 1.414 1\n")
    results = write("t.csv", 'id,Overshoot\nbutter,"4,3255"\n')
    files = ("validate", "--problems", problems, "--results", results, "--rtol", "1e-3")
    status, _, err = run(*files, "--decimal", "comma")
    assert status == 0
    assert "p.csv has its own decimal mark" in err
    assert run(*files, "--results-decimal", "comma")[::2] == (0, "")
    assert run(*files, "--decimal", "comma", "--problems-decimal", "comma")[0] == 1
    write("p.csv", 'id,num,den\nbutter,1,"1 1,414 1"\n')
    assert run(*files, "--decimal", "comma")[::2] == (0, "")


def test_each_table_has_its_own_encoding(validate, write):
    problems = write("p.csv", "id,num,den\nŁódź,1,1 1\n")
    results = write("t.csv", "id,Peak\nŁódź,1\n".encode("cp1250"))
    assert validate("--problems", problems, "--results", results, "--encoding", "cp1250")[0] == 0


def test_a_sheet_is_that_of_the_workbook_that_has_it(run, write, tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "runs.xlsx"
    sheets = {"run1": ["Peak", 2], "run2": ["Peak (s)", 1], "plants": ["num", 1, "den", "1 1"]}
    for name, cells in sheets.items():
        sheet = book.create_sheet(name)
        sheet.append(["id", *cells[::2]])
        sheet.append(["a", *cells[1::2]])
    book.save(path)
    for problems in (write("p.csv", "id,num,den\na,1,1 1\n"), path):
        files = ("validate", "--problems", problems, "--results", path, "--sheet")
        assert [run(*files, name)[0] for name in ("run1", "run2", "run3")] == [1, 0, 2]
    files = ("--problems", path, "--results", write("t.csv", "id,Peak\na,1\n"))
    assert run("validate", *files, "--sheet", "plants")[0] == 0


@pytest.mark.parametrize("name", ["golden.jsonl", "golden.csv"])
def test_a_golden_file_with_an_error_row(run, write, tmp_path, name):
    table = write("p.csv", "id,num,den,integrals\nsecond,1,1 1 1,\nbad,x,1,\nfirst,1,1 1,yes\n")
    assert run("generate", table, "--out", tmp_path / name)[0] == 2
    for results in (write("t.csv", CLEAN), tmp_path / name):
        status, out, err = run("validate", "--problems", tmp_path / name, "--results", results)
        assert (status, "2 cases" in out) == (0, True)
        assert err.splitlines() == [
            "extremal: warning: leaving out 'bad': a record of an error has no problem"
        ]
