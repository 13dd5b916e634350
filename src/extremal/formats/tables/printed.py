"""Numbers and lists as NumPy, pandas, MATLAB, Julia, R and Fortran print them."""

from __future__ import annotations

import re

from extremal.errors import InputError, quoted
from extremal.notation.syntax import normalise

_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_UNSIGNED = r"(?:\d++\.?+\d*+|\.\d++)(?:[eE][+-]?\d++)?+"
_REAL = rf"[+-]?{_UNSIGNED}"
_START = r"(?<![\w.])"
_PLAIN = re.compile(rf"(?:\s*+{_REAL}(?:[\s,;]|$))*+")
_NO_VALUE = re.compile(r"na|n/a|<na>|nan|none|null|nothing|missing", re.IGNORECASE)

_SPELLINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        # NumPy: np.float64(1.5), array([1., 2.], dtype=float32)
        (r",\s*+(?:dtype=[\w.]++|shape=\([\d, ]*+\))", ""),
        (rf"{_START}(?:np\.|numpy\.)?(?:array|matrix)\((\[[^()]*+)\)", r"\1"),
        (rf"{_START}(?:np|numpy)\.\w++\('?([^()']*+)'?\)", r"\1"),
        # Empty lists: zeros(0,0) of MATLAB, [](1x0) of Octave, numeric(0) of R
        (r"^(?:zeros\((?:0, ?\d++|\d++, ?0)\)|\[\]\(\d++x\d++\)|(?:numeric|complex)\(0\))$", "[]"),
        # MATLAB's transpose
        (r"(?<=\])\.'$", ""),
        # R: c(1, 2), 3L
        (rf"{_START}c(\([^()]*+)\)", lambda found: f"[{found[1][1:]}]"),
        (r"(?<=\d)L\b", ""),
        # Julia: ComplexF64[1.0 + 2.0im], 1//2
        (rf"{_START}(?:Any|Real|(?:Big|U)?(?:Int|Float|Complex|Rational)[\w{{}}]*+)(?=\[)", ""),
        (r"(?<=[\d*])im\b", "j"),
        (r"(?<=\d)//(?=\d)", "/"),
        # Exponents: 1.0f-3 of Julia, and 1.0D-03 of Fortran, which drops the letter past 99
        (rf"{_START}(\d++[.,]?+\d*+|\.\d++)[fdDqQ](?=[+-]?\d)", r"\1e"),
        (r"(?<![^\s,;(\[])([+-]?\d?\.\d++)([+-][1-9]\d\d)(?![^\s,;)\]])", r"\1e\2"),
    )
]
_R_INDEX = re.compile(r"(?m)^ *+\[\d++\] +(?=-?[\d.]|NA|NaN|-?Inf)")
_MATLAB_FACTOR = re.compile(r"1\.0e([+-]\d\d\d?) \*\s")
_FORTRAN_COMPLEX = re.compile(rf"\(\s*+({_REAL})\s*+,\s*+({_REAL})\s*+\)\s*+")
_LONE_FORTRAN_COMPLEX = re.compile(r"\(\s*+-?\d++\.\d{6}[^,]*+,(?:-?\d++\.\d{6}|  )[^,]*+")
# Two fields of one format with no blank between them, as in 0.100E+01-0.200E+01.
_RUN_TOGETHER = re.compile(
    r"\.(\d{3,}+)(?:[eE][+-]\d++)?+-\d*+\.(\d{3,}+)(?:[eE][+-]\d++)?+(?![^\s,;\]-])"
)
_COMPLEX = re.compile(rf"{_START}({_REAL})(\s*+)([+-]{_UNSIGNED}[ij])\b")


def is_no_value(cell: object) -> bool:
    """Whether the cell is what a program writes in place of an empty one, such as NA."""
    return isinstance(cell, str) and bool(_NO_VALUE.fullmatch(cell))


def as_notation(text: str) -> str:
    """The same number or list in extremal's notation. InputError where it has two readings.

    >>> as_notation("ComplexF64[-1.0 + 2.0im, 1//2]"), as_notation("[-1.5+2.j -3. +0.j]")
    ('[-1.0 + 2.0j, 1/2]', '[-1.5+2.j -3.+0.j]')
    """
    text = normalise(text).translate(_FULL_WIDTH).strip()
    if _PLAIN.fullmatch(text):
        return text
    if "..." in text or "\u2026" in text:
        raise InputError(f"{quoted(text)} was shortened when it was printed; write every entry")
    if text.startswith("[1] "):
        text = _R_INDEX.sub("", text)
    for pattern, replacement in _SPELLINGS:
        text = pattern.sub(replacement, text)
    if any(len(found[1]) == len(found[2]) for found in _RUN_TOGETHER.finditer(text)):
        raise InputError(
            f"{quoted(text)} is ambiguous: a minus could subtract, or start the next entry; "
            "put a space before it in a list, and on both sides in a difference"
        )
    text = _without_padding(_fortran_complex(text))
    if factor := _MATLAB_FACTOR.match(text):  # it multiplies every entry that is shown under it
        text = re.sub(r"\d++\.\d++", rf"\g<0>e{factor[1]}", text[factor.end() :]).strip()
    return text


def _fortran_complex(text: str) -> str:
    """(1.0,2.0) (1.0,-2.0). One such pair alone is a list of two, unless it has Fortran's width."""
    if not text.startswith("("):
        return text
    rest, count = _FORTRAN_COMPLEX.subn("", text)
    if rest or (count == 1 and not _LONE_FORTRAN_COMPLEX.fullmatch(text)):
        return text
    pairs = _FORTRAN_COMPLEX.findall(text)
    return " ".join(f"{real}{'+' * (imag[0] not in '+-')}{imag}j" for real, imag in pairs)


def _without_padding(text: str) -> str:
    """NumPy writes both parts of every complex entry, and pads all but the widest real part."""
    gaps = [found[2] for found in _COMPLEX.finditer(text)]
    if not any(gaps) or _COMPLEX.sub("", text).strip(" \t\r\n[](),;"):
        return text
    if all(gaps) and "," not in text and ";" not in text:
        raise InputError(
            f"{quoted(text)} is ambiguous: an imaginary number could be an entry, or part of the "
            "one before it; part the entries by commas"
        )
    return _COMPLEX.sub(r"\1\3", text)
