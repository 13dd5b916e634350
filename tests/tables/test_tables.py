import json
import zipfile
from datetime import date

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from extremal import InputError
from extremal.formats.tables import as_text, read_table
from extremal.formats.tables.spreadsheet import as_written

COLUMNS = ("id", "den", "num", "until")
CLEAN = "id,den,num\nGórecki,0.01 0.15 2.5 10,1.5 10\nb,1 -2 1,1\n"
WANTED = [
    ("Górecki", ["0.01", "0.15", "2.5", "10"], ["1.5", "10"]),
    ("b", ["1", "-2", "1"], ["1"]),
]
OBJECTS = [{"ID": name, "den": den, "num": " ".join(num)} for name, den, num in WANTED]


@pytest.fixture
def rows(tmp_path):
    def rows(content, name="table.csv", **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return list(read_table(path, COLUMNS, **options))

    return rows


def values(rows):
    assert [row.error for row in rows] == [None] * len(rows)
    return [(row.id, row.numbers("den"), row.numbers("num")) for row in rows]


SAVED = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "decomposed accents": CLEAN.replace("ó", "o\u0301"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs and decimal commas": CLEAN.replace(",", "\t").replace(".", ","),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": 'Plants; 12" rig, id\n\n# exported today\n' + CLEAN,
    "letter case": CLEAN.replace("id,den,num", " ID , Den,NUM "),
    "empty rows": CLEAN.replace("\n", "\n\n,,\n  \n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "index column": "".join(f"{k or ''},{line}\n" for k, line in enumerate(CLEAN.splitlines())),
    "repeated header": CLEAN.replace("b,", "id,den,num\nb,"),
    "quoted lists": 'id,den,num\nGórecki, "0.01,0.15,2.5,10","1.5,10"\nb,"[1, -2, 1]",1\n',
    "unquoted brackets": "id,den,num\nGórecki,[0.01,0.15,2.5,10],[1.5, 10]\nb,[1,−2,1],[1]\n",
    "json lines": "\n\n".join(map(json.dumps, OBJECTS)),
    "json array": json.dumps(OBJECTS, indent=2),
    "json on one line": json.dumps(OBJECTS).encode("utf-16"),
    "json in an object": json.dumps({"problems": OBJECTS}, indent=1),
    "json objects in turn": "// note\n" + "".join(json.dumps(o, indent=1) for o in OBJECTS),
}


@pytest.mark.parametrize("form", SAVED)
def test_every_way_of_saving_reads_alike(rows, form):
    assert values(rows(SAVED[form])) == WANTED


def test_a_legacy_code_page_is_assumed_aloud(rows):
    notices = []
    assert values(rows(CLEAN.encode("cp1252"), notify=notices.append)) == WANTED
    assert len(notices) == 1
    assert "Windows-1252" in notices[0]


@pytest.mark.parametrize(("name", "page"), [("звено", "cp1251"), ("表一", "cp932")])
def test_another_script_needs_its_code_page(rows, name, page):
    saved = f"id,den,num\n{name},1 1,1\n".encode(page)
    with pytest.raises(InputError, match=r"encoding: line 2.*code page"):
        rows(saved, notify=print)
    assert rows(saved, encoding=page)[0].id == name


def test_lines_are_those_of_the_file(rows):
    table = 'Title\n\nid,den,num\n"two\nlines",1 1,1\n\nb,1 1,1\n'
    assert [row.line for row in rows(table)] == [4, 7]
    assert [row.line for row in rows('[\n{"id": "a",\n"den": 1},\n\n{"id": "b"}]')] == [2, 5]


def test_json_numbers_keep_their_text(rows):
    row = rows('{"id": 1.10, "den": [0.1000000000000000000001, 1e400], "until": null}')[0]
    assert (row.id, row.numbers("den")) == ("1.10", ["0.1000000000000000000001", "1e400"])
    assert "until" not in row.cells


def test_a_json_array_larger_than_the_buffer(rows):
    read = rows(json.dumps([{"id": str(k), "den": [k] * 20} for k in range(2000)], indent=1))
    assert [(r.id, r.line) for r in read] == [(str(k), 2 + 25 * k) for k in range(2000)]


def test_a_bad_row_does_not_stop_the_rest(rows):
    assert [bool(row.error) for row in rows("id,den,num\na,1,2,1,1\nb,1 1,1\n")] == [True, False]
    lines = ['{"id": "a", ', '{"id": "b"}', "7", '{"den": 1, "DEN": 2}', "[" * 5000, '{"id": [1]}']
    errors = [row.error for row in rows("\n".join(lines))]
    assert [bool(error) for error in errors] == [True, False, True, True, True, True]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("a,1 1,1\n", "no header"),
        ("id,den,DEN\n", "two columns"),
        ('id,den,num\na,"1 1,1\nb,1 1,1\n', "line 2: a quote is never closed"),
        ('[{"id": "a"},\n{"id": }]', "line 2: not valid JSON"),
        ('[{"id": "a"},\n', "not valid JSON"),
        (b"\xd0\xcf\x11\xe0....", "save it as xlsx"),
        (b"PK\x03\x04....", "damaged"),
        (CLEAN.encode("utf-16")[:-1], "cut short"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(rows, content, cause):
    with pytest.raises(InputError, match=cause):
        rows(content)


@pytest.mark.parametrize(
    ("separator", "cell", "elsewhere", "wanted"),
    [
        (";", "0,01 0,15 2,5", "1", ["0.01", "0.15", "2.5"]),
        (";", "1,6,11,6", "1", ["1", "6", "11", "6"]),
        (";", "1, 5", "1", ["1", "5"]),
        (";", "-1+0,5j -1-0,5j", "1", ["-1+0.5j", "-1-0.5j"]),
        (";", "1.234,5 2", "1", ["1234.5", "2"]),
        (";", "1.234", "1", ["1.234"]),
        (";", "1,5", "0,5 2", ["1.5"]),
        (";", "1,5", "1,3,2", ["1", "5"]),
        (";", "1,5", "0.5", ["1", "5"]),
        (";", "1,5", "1", None),
        (";", "1,5, 2,5", "1", None),
        (";", "1.234", "0,5 2", None),
        (";", "1\u00a0234,5", "1", None),
        ("\t", "1,5", "1", None),
        (",", "1,5", "1", ["1", "5"]),
        (",", "1,5", "0,5 2", None),
        (",", "0,5 1,5", "1", None),
        (",", "1,000", "1", None),
        (",", "1,000,000", "1", None),
    ],
)
def test_a_comma_is_never_guessed(rows, separator, cell, elsewhere, wanted):
    row = rows(f'den{separator}num\n"{cell}"{separator}1\n1{separator}"{elsewhere}"\n')[0]
    if wanted is None:
        with pytest.raises(InputError, match="could"):
            row.numbers("den")
    else:
        assert row.numbers("den") == wanted


def test_the_decimal_mark_can_be_stated(rows):
    table = "den;until\n1,5;1.250\n"
    comma, point = (rows(table, decimal=mark)[0] for mark in ("comma", "point"))
    assert (comma.numbers("den"), comma.number("until")) == (["1.5"], "1250")
    assert (point.numbers("den"), point.number("until")) == (["1", "5"], "1.250")


def test_one_number_with_a_comma(rows):
    assert rows("den;until\n1;2,5\n")[0].number("until") == "2.5"
    for table in ('den,until\n1,"2,5"\n', "den\tuntil\n1\t1,250\n"):
        with pytest.raises(InputError, match=r"until: .* ambiguous"):
            rows(table)[0].number("until")


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_with_notes_and_an_offset_table(tmp_path):
    table = [["Plants"], [], [None, "ID", "den", "num"]]
    table += [[None, "Górecki", "0.01 0.15 2.5 10", "1.5 10"], [], [None, "b", "1 -2 1", 1]]
    read = list(read_table(workbook(tmp_path / "t.xlsx", notes=[["id"]], data=table), COLUMNS))
    assert values(read) == WANTED
    assert [row.line for row in read] == [4, 6]


def test_workbook_numbers_are_read_as_typed(tmp_path):
    plain = workbook(tmp_path / "plain.xlsx", data=[["den", "num"], [111, 222]])
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(tmp_path / "t.xlsx", "w") as patched:
        for name in source.namelist():
            part = source.read(name).replace(b">111<", b">7.0000000000000007E-2<")
            patched.writestr(name, part.replace(b">222<", b">0.1000000000000000000001<"))
    (row,) = read_table(tmp_path / "t.xlsx", COLUMNS)
    assert (row.number("den"), row.number("num")) == ("0.07", "0.1000000000000000000001")


def test_workbook_dates_and_bare_formulas_are_bad_rows(tmp_path):
    path = workbook(tmp_path / "t.xlsx", data=[["id", "num"], ["a", date(2020, 3, 1)], ["b", "=1"]])
    first, second = read_table(path, COLUMNS)
    assert "num: the cell holds a date" in first.error
    assert "formula" in second.error


def test_two_tables_in_a_workbook_need_a_choice(tmp_path):
    tables = {name: [["id", "den"], [name, 1]] for name in ("old", "new")}
    path = workbook(tmp_path / "t.xlsx", **tables)
    with pytest.raises(InputError, match="each hold a table"):
        read_table(path, COLUMNS)
    assert [row.id for row in read_table(path, COLUMNS, sheet="New")] == ["new"]


@given(st.text())
def test_guarded_text_reads_back(text):
    assert as_written(as_text(text)) == text
    assert not as_text(text).startswith(("=", "+", "-", "@", "\t", "\r"))


@given(
    st.text('iden,;\t"\n\r{}[]:10.\0é', max_size=40), st.sampled_from(["", "id;den\n", '{"den":'])
)
def test_any_text_is_read_or_refused(tmp_path_factory, text, start):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_bytes((start + text).encode())
    try:
        lists = [r.numbers("den") for r in read_table(path, COLUMNS, notify=id) if "den" in r.cells]
    except InputError as error:
        assert error.cause
    else:
        assert all(isinstance(entry, str) for entries in lists for entry in entries)
