"""Pieces that the text reports share."""

from collections.abc import Iterable, Sequence

from extremal.results.base import Result
from extremal.results.modes import EnclosedRoot


def table(headers: Sequence[str], rows: Iterable[Sequence[str]], style: str = "simple") -> str:
    """Cells stay text: nothing is parsed as a number, and HTML is escaped."""
    lines = [list(row) for row in rows]
    cells = [cell for line in (headers, *lines) for cell in line]
    is_plain = all(type(c) is str and c.isascii() and c.isprintable() for c in cells)
    if style == "simple" and headers and is_plain and {*map(len, lines)} == {len(headers)}:
        # The same layout: importing tabulate would take a quarter of a command's time.
        columns = zip(headers, *lines, strict=True)
        widths = [max(len(head) + 2, *map(len, column)) for head, *column in columns]
        ruled = (headers, ["-" * width for width in widths], *lines)
        return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in ruled)
    from tabulate import tabulate

    return tabulate(lines, list(headers), tablefmt=style, disable_numparse=True)


def roots_text(roots: Iterable[EnclosedRoot], digits: int = 6) -> str:
    return ", ".join(root.text(digits) for root in roots)


def html_table(headers: Sequence[str], rows: Iterable[Sequence[str]], notes: Iterable[str]) -> str:
    """A table for Jupyter, with lines of text under it."""
    from html import escape

    return str(table(headers, rows, "html")) + "".join(f"<p>{escape(n)}</p>" for n in notes)


def verdict_lines(result: Result) -> list[str]:
    digits = result.problem.get("digits")
    if result.status == "certified":
        head = f"Certified to {digits} digits." if digits else "Certified."
    else:
        head = "Undecided: every enclosure is true, but not everything is settled."
    return [head, *(f"  {reason}" for reason in result.reasons)]
