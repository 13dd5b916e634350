"""Users' tables, as they are really saved, as rows of text. docs/generate.md has the rules."""

from extremal.formats.tables.commas import DecimalMark
from extremal.formats.tables.reading import Row, read_table
from extremal.formats.tables.spreadsheet import as_text

__all__ = ["DecimalMark", "Row", "as_text", "read_table"]
