"""Users' tables, as they are really saved, as rows of text. docs/tables.md has the rules."""

from extremal.formats.tables.commas import DecimalMark
from extremal.formats.tables.printed import is_no_value
from extremal.formats.tables.reading import Row, has_sheet, read_table
from extremal.formats.tables.spreadsheet import as_text

__all__ = ["DecimalMark", "Row", "as_text", "has_sheet", "is_no_value", "read_table"]
