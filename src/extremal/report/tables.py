"""Pieces that the text reports share."""

from collections.abc import Iterable, Sequence

from extremal.analysis.findings import Result
from extremal.analysis.modes import Root


def table(headers: Sequence[str], rows: Iterable[Sequence[str]], style: str = "simple") -> str:
    """Cells stay text: nothing is parsed as a number, and HTML is escaped."""
    from tabulate import tabulate

    return tabulate(list(rows), list(headers), tablefmt=style, disable_numparse=True)


def roots_text(roots: Iterable[Root], digits: int = 6) -> str:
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
