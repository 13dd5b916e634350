import json

import pytest

from extremal import InputError
from extremal.reference import read_problems, solve


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "problems.csv").write_text(text)
        return list(read_problems(tmp_path / "problems.csv", **options))

    return read


def test_the_task_follows_the_columns_unless_it_is_named(read):
    table = "id,den,num,initial,until,task\na,1 1,1,,,\nb,1 1,,1,2,\nc,1 1,1,,2,Transient\n"
    assert [row.problem for row in read(table)] == [
        {"task": "step", "num": ["1"], "den": ["1", "1"]},
        {"task": "transient", "den": ["1", "1"], "initial": ["1"], "until": "2"},
        {"task": "transient", "den": ["1", "1"], "num": ["1"], "until": "2"},
    ]
    (row,) = read("den,num,until\n1 1,1,5\n")
    assert (row.problem["task"], row.problem["until"]) == ("step", "5")
    with pytest.warns(UserWarning, match="in residue problems, which don't take it"):
        rows = read(table, task="residue")
    assert [row.problem["task"] for row in rows][::2] == ["residue", "transient"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("a,1 1,1,,,,", "line 2 has the same id"),
        ("b,1 1,1,1,,,", "both num and initial"),
        ("b,1 1,,,,,", "give num"),
        ("b,1 1,1,,,bode,", "task: 'bode' is not one of"),
        ("b,1 1,1,,,,many", "digits: must be a whole number"),
    ],
)
def test_a_bad_row_has_its_line_and_cause(read, row, cause):
    good, bad, last = read(f"id,den,num,initial,until,task,digits\na,1 1,1\n{row}\nz,1 1,1\n")
    assert (good.error, last.error, bad.line, bad.problem) == (None, None, 3, {})
    assert cause in bad.error


def test_rows_without_ids_are_numbered_and_unknown_columns_named(read):
    notices = []
    rows = read("Denominator,Numerator,untill\n1 1,1,3\n\n1 2,1,3\n", notify=notices.append)
    assert [(row.id, row.problem["den"]) for row in rows] == [
        ("row-1", ["1", "1"]),
        ("row-2", ["1", "2"]),
    ]
    assert notices == ["ignoring the column 'untill'"]


def test_a_number_in_an_accountants_brackets_gets_a_notice(read):
    notices = []
    read('den,num\n"(1,2)",(3)\n', notify=notices.append)
    assert notices == ["'(3)' is read as positive; write a negative number with a minus"]


def test_a_result_can_be_read_as_its_problem(read):
    result = solve(
        {"task": "transient", "roots": "-1 -1+2j -1-2j", "initial": "1/3 0 1", "at": "1"}
    )
    (row,) = read(json.dumps({"id": "a", **result}))
    assert solve(row.problem) == result


def test_solve_refuses_a_key_that_it_would_ignore():
    with pytest.raises(InputError, match="untill"):
        solve({"task": "transient", "den": "1 1", "initial": "1", "untill": "3"})
