"""Pieces that the text reports share."""

from collections.abc import Iterable, Sequence
from itertools import chain, repeat, zip_longest
from typing import Literal

from extremal.results.base import Result
from extremal.results.modes import EnclosedRoot


def table(
    headers: Sequence[str],
    rows: Iterable[Sequence[str]],
    style: Literal["simple", "github", "html"] = "simple",
) -> str:
    """Plain text, Markdown or HTML. Cells stay text: nothing is parsed, and HTML is escaped."""
    lines = [[" ".join(str(cell).splitlines()) for cell in line] for line in (headers, *rows)]
    if style == "html":
        head, *body = (
            "".join(f"<{tag}>{_escaped(cell)}</{tag}>" for cell in line)
            for tag, line in zip(chain(["th"], repeat("td")), lines, strict=False)
        )
        listed = "".join(f"<tr>{line}</tr>\n" for line in body)
        return f"<table>\n<thead><tr>{head}</tr></thead>\n<tbody>\n{listed}</tbody>\n</table>"
    columns = list(zip_longest(*lines, fillvalue=""))
    widths = [max(_width(column[0]) + 2, *map(_width, column)) for column in columns]
    padded = [
        [cell + " " * (width - _width(cell)) for cell, width in zip(line, widths, strict=True)]
        for line in zip(*columns, strict=True)
    ]
    if style == "github":
        texts = [f"| {' | '.join(line)} |" for line in padded]
        rule = f"|{'|'.join('-' * (width + 2) for width in widths)}|"
    else:
        texts = ["  ".join(line).rstrip() for line in padded]
        rule = "  ".join("-" * width for width in widths)
    return "\n".join([texts[0], rule, *texts[1:]] if headers else texts[1:])


def _escaped(text: str) -> str:
    from html import escape  # it loads a long table

    return escape(text)


def _width(text: str) -> int:
    """In a terminal's columns."""
    if text.isascii():
        return len(text)
    from unicodedata import combining, east_asian_width

    return sum(0 if combining(c) else 1 + (east_asian_width(c) in "WF") for c in text)


def roots_text(roots: Iterable[EnclosedRoot], digits: int = 6) -> str:
    """All of them, or of a large model's the first few."""
    texts = [root.text(digits) for root in roots]
    if len(texts) > 24:
        texts[8:] = [f"and {len(texts) - 8} more"]
    return ", ".join(texts)


def html_table(headers: Sequence[str], rows: Iterable[Sequence[str]], notes: Iterable[str]) -> str:
    """A table for Jupyter, with lines of text under it."""
    return table(headers, rows, "html") + "".join(f"<p>{_escaped(n)}</p>" for n in notes)


def verdict_lines(result: Result) -> list[str]:
    digits = result.problem.get("digits")
    if result.status == "certified":
        head = f"Certified to {digits} digits." if digits else "Certified."
    else:
        head = "Undecided: every enclosure is true, but not everything is settled."
    return [head, *(f"  {reason}" for reason in result.reasons)]
