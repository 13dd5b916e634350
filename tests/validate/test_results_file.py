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
