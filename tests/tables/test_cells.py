"""Cells and columns that could be misread."""

import openpyxl
import pytest

from extremal import InputError
from extremal.formats.tables import read_table
from extremal.reference import read_problems


@pytest.fixture
def table(tmp_path):
    def table(text):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return tmp_path / "t.csv"

    return table


@pytest.fixture
def cell(table):
    return lambda text: next(read_table(table(f'id,x\na,"{text}"\n'), ("id", "x")))


@pytest.mark.parametrize(
    ("text", "entries"),
    [
        ("[-1.5+2.j -1.5-2.j\n -3. +0.j]", "-1.5+2.j -1.5-2.j -3.+0.j"),
        ("-1 +2j -2j", "-1 +2j -2j"),
        ("-1 +2j, -1 -2j", "-1+2j -1-2j"),
        ("array([1., 2.], dtype=float32)", "1. 2."),
        ("[[array([1., 2.])]]", "1. 2."),
        ("[[1. 2.]]", "1. 2."),
        ("{[1 2]}", "1 2"),
        ("1.0e+03 *\n 0.0010 -2.5000", "0.0010e+03 -2.5000e+03"),
        ("[1] 1 2\n[3] 3", "1 2 3"),
        ("c(1L, 2L)", "1 2"),
        ("(1, 2)", "1 2"),
        ("(1.5,2.5)", "1.5 2.5"),
        ("(-1.00000000,2.00000000)", "-1.00000000+2.00000000j"),
        ("1.0D+00 0.3-100 -.25+101", "1.0e+00 0.3e-100 -.25e+101"),
        ("0.5+100j 1-100 1.5-10", "0.5+100j 1-100 1.5-10"),
        ("1.000e-01-2.000e+00j", "1.000e-01-2.000e+00j"),
        ("10% 90 %", "0.10 0.90"),
        *((empty, "") for empty in ("zeros(0,0)", "zeros(1, 0)", "[](0x0)", "numeric(0)", "Any[]")),
    ],
)
def test_a_printed_list(cell, text, entries):
    assert cell(text).numbers("x") == entries.split()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("-1 +2j -1 -2j", "part the entries by commas"),
        ("0.100E+01-0.200E+01", "a minus could subtract"),
        ("1.000-2.000-3.000", "a minus could subtract"),
        ("[1. 2. ... 8. 9.]", "was shortened"),
    ],
)
def test_a_list_with_two_readings_is_refused(cell, text, cause):
    with pytest.raises(InputError, match=cause):
        cell(text).numbers("x")


@pytest.mark.parametrize(
    "text", ["[[1 2]\n [3 4]]", "[(1, 2), (3, 4)]", "[1 2;3 4]", "[[1,2],[3,4]]"]
)
def test_a_printed_matrix(cell, text):
    assert cell(text).nested("x") == [["1", "2"], ["3", "4"]]


def problems(path, **options):
    notices = []
    rows = list(read_problems(path, notify=notices.append, **options))
    return [row.error or row.problem for row in rows], notices


@pytest.mark.parametrize("header", ["den_1,den_2,den_3", "Den1,Den2,Den3", "den.1,den.2,den.3"])
def test_numbered_columns_are_one_list(table, header):
    read, notices = problems(table(f"id,num,{header}\na,1,1,2,3\nb,1,4,5,NaN\nc,1,6,,7\n"))
    assert [read[0]["den"], read[1]["den"], notices] == [["1", "2", "3"], ["4", "5"], []]
    assert "empty, in the middle" in read[2]


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("den_0,den_1,den_2", "from 1 up"),
        ("den_3,den_2,den_1", "from 1 up"),
        ("den,den.1,den.2", "both in one cell and"),
        ("den,,", "'2', '3' after den have no header"),
        ("den,Unnamed: 2,Unnamed: 3", "'2', '3' after den have no header"),
    ],
)
def test_columns_that_may_be_a_list_make_a_bad_row(table, header, cause):
    assert cause in problems(table(f"id,{header},num\na,1,2,3,1\n"))[0][0]


def test_no_cell_is_dropped_without_a_notice(table):
    text = ",id,,task,num,den,at\nmine,a,note,step,1,1 1,0.5\n1,b,,step,1,1 1,7\n"
    assert problems(table(text))[1] == [
        "ignoring the columns '(column 3)', '(row labels)'",
        "ignoring the column 'at' in step problems, which don't take it",
    ]


def test_a_count_of_rows_is_no_id(table):
    assert [row.id for row in read_problems(table(",num,den\n0,1,1 1\n"))] == ["row-1"]


def test_blanks_cannot_show_an_empty_cell(table):
    assert problems(table("# id num den\na 1 [1 2]\n"))[0][0]["den"] == ["1", "2"]
    with pytest.raises(InputError, match="line 2: a cell is missing"):
        problems(table("id num den\na 1\n"))


def test_a_long_list_without_quotes_is_put_together(table):
    (row,) = read_table(table(f"id,x\na,[{'1,' * 100_001}1]\n"), ("id", "x"))
    with pytest.raises(InputError, match="past the limit of 100,000"):
        row.numbers("x")


@pytest.fixture
def formatted(tmp_path):
    def formatted(value, code):
        book = openpyxl.Workbook()
        book.active.append(["id", "x"])
        book.active.append(["a", value])
        book.active["B2"].number_format = code
        book.save(tmp_path / "t.xlsx")
        return next(read_table(tmp_path / "t.xlsx", ("id", "x")))

    return formatted


@pytest.mark.parametrize(
    ("code", "percentage"), [("0.00%", "16.3"), ('0.0" %"', "0.163"), (r"0.0\%", "0.163")]
)
def test_a_percentage_in_a_workbook(formatted, code, percentage):
    row = formatted(0.163, code)
    assert (row.number("x"), row.number("x", in_percent=True)) == ("0.163", percentage)


@pytest.mark.parametrize(("value", "code"), [(1100100, "#,##0"), (1.5, "# ?/?")])
def test_a_list_that_a_spreadsheet_took_for_a_number(formatted, value, code):
    assert formatted(value, code).number("x") == str(value)
    assert formatted(0.5, code).numbers("x") == ["0.5"]
    with pytest.raises(InputError, match="turned a list into the number"):
        formatted(value, code).numbers("x")


def test_cells_under_a_merged_header(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["id", "num", "den", None, None, "comment"])
    book.active.append(["a", 1, 1, 2, 3, "lag"])
    book.active.merge_cells("C1:E1")
    book.save(tmp_path / "t.xlsx")
    assert "'2', '3' after den have no header" in problems(tmp_path / "t.xlsx")[0][0]
