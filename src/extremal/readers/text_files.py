"""Matrices in text files: Octave's text format, Matrix Market, and delimited text."""

from __future__ import annotations

import codecs
import csv
import re
from typing import Any

from extremal.errors import InputError, quoted
from extremal.notation.reading import read_real
from extremal.numbers.real import ZERO, Exact
from extremal.readers.matrices import check_shape
from extremal.readers.objects import SAVING, model_variables
from extremal.systems.matrices import Matrix

_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
# An empty row or a comment, but not a spreadsheet's error such as #N/A or #DIV/0!.
_NO_DATA = re.compile(r'[\s,;"]*(\Z|%|#(?!N/A|[A-Z/0]+[!?]|#+([,;\t]|\Z)))')
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # thousands, or three decimals
_OCTAVE_NAME = re.compile(r"^[#%] name: (.*)\n(?=[#%] type: )", re.MULTILINE)
_OCTAVE_FIELD = re.compile(r"[#%] (\w+): (.*)")
_OCTAVE_NUMBERS = re.compile(
    r"(?:global )?(?:(float|u?int\d+|bool|sparse|sparse bool) )?(diagonal |null_)?"
    r"(scalar|matrix|bool)"
)


def has_mark(content: bytes) -> bool:
    return content.startswith(_MARKS)


def read_variables(content: bytes, is_model: bool) -> dict[Any, Any]:
    """A model's variables, or all, by name. The one matrix of a file with no names is None's."""
    text = content.decode("utf-16" if has_mark(content) else "utf-8-sig", errors="replace")
    text = "\n".join(text.rstrip("\x1a").splitlines()) + "\n"
    if "\0" in text:
        raise InputError("it is in no format that is read: .mat, .npz, Matrix Market or text")
    if text.lstrip().lower().startswith("%%matrixmarket"):
        return {None: _matrix_market(text.lstrip())}
    if _OCTAVE_NAME.search(text):
        return _octave(text, is_model)
    return {None: _delimited(text)}


def _number(text: str, line: int) -> Exact:
    try:
        if re.fullmatch(r"\([\d.,]+\)", text):
            raise InputError(f"{text} may be negative; write it with a sign and no brackets")
        if not re.fullmatch(r"\S+", text) or re.fullmatch(r"[+-]?[\d.]+[+-]\d+", text):
            raise InputError(f"{quoted(text)} is not one number" if text else "a cell is empty")
        return read_real(re.sub(r"(?<=[\d.])[dD](?=[+-]?\d+\Z)", "e", text))  # Fortran's 1.0D+00
    except InputError as error:
        raise InputError(f"line {line}: {error.cause}") from None


def _data_lines(text: str) -> list[tuple[int, str]]:
    numbered = enumerate(text.split("\n"), 1)
    return [(n, line) for n, line in numbered if not _NO_DATA.match(line)]


def _delimited(text: str) -> Matrix:
    """Rows of numbers. With semicolons or tabs between them, a comma is a decimal comma."""
    lines = [(n, line) for n, line in _data_lines(text) if not line.lower().startswith("sep=")]
    body = "\n".join(line.rstrip("; \t") for _, line in lines)
    delimiter = next((mark for mark in ";\t," if mark in body), None)
    has_commas = delimiter != "," and any(
        "," in cell and not _GROUPED.fullmatch(cell) for cell in re.split(r'[\s;"]+', body)
    )
    rows = []
    for number, line in lines:
        if delimiter is None:
            cells = [cell.strip('"') for cell in line.rstrip("; \t").split()]
        else:
            cells = [
                c.strip()
                for c in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            ]
        while not cells[-1]:
            cells.pop()
        if not cells[0] and all(x[:1] == delimiter for _, x in lines):
            cells.pop(0)
        check_shape((len(lines), len(cells)))
        if delimiter != ",":
            cells = [_without_comma(cell, number, has_commas) for cell in cells]
        try:
            rows.append([_number(cell, number) for cell in cells])
        except InputError as error:
            hint = "; save the numbers alone, with no header and no index" * (not rows)
            raise InputError(error.cause + hint) from None
        if len(rows[-1]) != len(rows[0]):
            raise InputError(f"line {number} has {len(cells)} numbers, not {len(rows[0])}")
    if not rows:
        raise InputError("it holds no numbers")
    return Matrix.of(rows)


def _without_comma(cell: str, line: int, has_commas: bool) -> str:
    """`has_commas` tells that another cell has what can only be a decimal comma."""
    if _GROUPED.fullmatch(cell) and ("." if has_commas else ",") in cell:
        raise InputError(f"line {line}: {cell} is ambiguous; write every decimal with a point")
    return cell.replace(",", ".") if re.fullmatch(r"[+-]?\d*,\d+([eE][+-]?\d+)?", cell) else cell


def _counts(fields: list[str], line: int) -> list[int]:
    if not all(re.fullmatch(r"[0-9]{1,12}", field) for field in fields):
        raise InputError(f"line {line}: whole numbers are needed, not {quoted(' '.join(fields))}")
    return [int(field) for field in fields]


def _matrix_market(text: str) -> Matrix:
    header, lines = text[: text.index("\n")].lower().split(), _data_lines(text)
    if len(header) != 5 or header[1] != "matrix" or header[2] not in ("array", "coordinate"):
        raise InputError("line 1 is not the header of a Matrix Market matrix")
    is_sparse, mirror = (
        header[2] == "coordinate",
        {"general": 0, "symmetric": 1, "skew-symmetric": -1}.get(header[4]),
    )
    if header[3] not in ("real", "double", "integer", "unsigned-integer") or mirror is None:
        raise InputError(f"a real matrix is needed, not a {header[3]} {header[4]} one")
    if not lines or len(sizes := _counts(lines[0][1].split(), lines[0][0])) != 2 + is_sparse:
        raise InputError("the line with the matrix's size is missing")
    check_shape(sizes[:2])
    height, width = sizes[:2]
    # An array runs down its columns, and if it is symmetric holds only the lower triangle.
    places = [
        (i, j)
        for j in range(width * (not is_sparse))
        for i in range(j + (mirror < 0) if mirror else 0, height)
    ]
    if len(lines) - 1 != (count := sizes[2] if is_sparse else len(places)):
        raise InputError(f"it announces {count} entries, and holds {len(lines) - 1}")
    rows: list[list[Exact]] = [[ZERO] * width for _ in range(height)]
    for k, (number, line) in enumerate(lines[1:]):
        *indices, value = line.split()
        if len(indices) != 2 * is_sparse:
            raise InputError(f"line {number} does not have {1 + 2 * is_sparse} numbers")
        i, j = (n - 1 for n in _counts(indices, number)) if is_sparse else places[k]
        if not (0 <= i < height and 0 <= j < width) or (mirror and height != width):
            raise InputError(f"line {number}: the entry is outside the matrix")
        rows[i][j] += (entry := _number(value, number))
        if mirror and i != j:
            rows[j][i] += entry * mirror
    return Matrix.of(rows)


def _octave(text: str, is_model: bool) -> dict[Any, Any]:
    """Octave writes each double with the digits that restore it, so they are read as doubles."""
    pieces = _OCTAVE_NAME.split(text)
    names, variables = [name.strip() for name in pieces[1::2]], {}
    wanted = model_variables(names) if is_model else names
    for name, block in zip(names, pieces[2::2], strict=True):
        fields = dict(_OCTAVE_FIELD.findall(block)[::-1])
        # Their members are written just like variables.
        if re.search("class|struct|object", fields["type"]):
            raise InputError(f"{name} is an object or a struct, which is not read; {SAVING}")
        if name in wanted:
            try:
                variables[name] = _octave_matrix(fields, block)
            except InputError as error:
                raise InputError(f"{name}: {error.cause}") from None
            except (ValueError, KeyError, IndexError):
                raise InputError(f"{name} is damaged or cut short") from None
    return variables


def _octave_matrix(fields: dict[str, str], block: str) -> list[list[Any]]:
    kind = _OCTAVE_NUMBERS.fullmatch(fields["type"].strip())
    if kind is None:
        raise InputError(
            f"a real matrix is needed, not a {fields['type']}; save it as full(real(x))"
        )
    words = " ".join(line for _, line in _data_lines(block)).split()
    values: list[Any] = [int(w) if "int" in fields["type"] else float(w) for w in words]
    if kind[3] != "matrix":
        return [[values[0]]]
    if by_columns := "ndims" in fields:
        check_shape([int(n) for n in values[: int(fields["ndims"])]])
        height, width, values = int(values[0]), int(values[1]), values[2:]
    else:
        check_shape([height := int(fields["rows"]), width := int(fields["columns"])])
    if "nnz" in fields:
        places = [(int(i) - 1, int(j) - 1) for i, j in zip(values[::3], values[1::3], strict=True)]
        values = values[2::3]
        if len(places) != int(fields["nnz"]) or any(min(place) < 0 for place in places):
            raise ValueError
    elif kind[2] == "diagonal ":
        places = [(k, k) for k in range(min(height, width))]
    else:
        places = [(i, j) for i in range(height) for j in range(width)]
        places.sort(key=lambda place: place[::-1] if by_columns else place)
    rows: list[list[Any]] = [[0] * width for _ in range(height)]
    for (i, j), value in zip(places, values, strict=True):
        rows[i][j] = value
    return rows
