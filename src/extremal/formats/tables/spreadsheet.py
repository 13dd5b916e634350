"""Keeps text in a CSV file from becoming a formula, a number or a date in a spreadsheet."""

import re

_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_CONVERTED = re.compile(rf"[\W\d]|(?:true|false)$|(?:{_MONTHS})[a-z]*[-/., ]*\d", re.IGNORECASE)


def as_text(cell: str) -> str:
    """The cell, after an apostrophe if a spreadsheet might convert it.

    >>> [as_text(cell) for cell in ("plant-1", "=1+1", "007", "MAR1")]
    ['plant-1', "'=1+1", "'007", "'MAR1"]
    """
    return f"'{cell}" if _CONVERTED.match(cell) else cell


def as_written(cell: str) -> str:
    """Undoes `as_text`."""
    return cell[1:] if as_text(cell[1:]) == cell else cell
