"""Users' numbers and lists of numbers, from text or from Python, read exactly."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from numbers import Integral, Rational
from typing import Any, Literal, SupportsComplex, SupportsFloat, TypeAlias

from flint import acb, arb, fmpq, fmpz

from extremal import limits
from extremal.errors import InputError, quoted
from extremal.notation.evaluate import evaluate, within_limits
from extremal.notation.syntax import normalise, parse
from extremal.numbers.complex import Complex
from extremal.numbers.real import Exact, Real, is_zero

Number: TypeAlias = str | complex | SupportsFloat | SupportsComplex | fmpq | Real | Complex
Numbers: TypeAlias = Number | Iterable[Number]
Floats: TypeAlias = Literal["binary", "decimal"]

_MAX_ENTRIES = limits.MAX_POINTS
_PLUS_MINUS = re.compile(r"(?<=\S)\s+(?:±|\+/-)\s+|(?:±|\+/-)\s*")
_GAP = re.compile(r"(?<=[^\s+\-*/^])\s+(?=[^\s+\-*/^]|[+-]\S)")


def read_complex(value: object, floats: Floats = "binary") -> Complex:
    if isinstance(value, str):
        return evaluate(parse(value))
    if isinstance(value, Complex):
        return value
    if getattr(value, "ndim", None) == 0 and hasattr(value, "__len__"):  # an array of one number
        return read_complex(entries(value)[0], floats)
    if isinstance(value, complex | acb) or hasattr(value, "_mpc_") or _numpy_kind(value) == "c":
        parts: Any = value
        return Complex(read_real(parts.real, floats), read_real(parts.imag, floats))
    return Complex(within_limits(_from_python(value, floats)))


def read_real(value: object, floats: Floats = "binary") -> Exact:
    """An exact real number. A float is its binary value, or by choice its shortest decimal."""
    if type(value) is float and floats == "binary" and math.isfinite(value):
        return fmpq(*value.as_integer_ratio())  # no float is past the limits
    if type(value) is int:
        return within_limits(fmpq(value))
    number = read_complex(value, floats)
    if not is_zero(number.imag):
        raise InputError(f"{quoted(value)} is not real")
    return number.real


def read_reals(values: object, floats: Floats = "binary") -> tuple[Exact, ...]:
    return tuple([read_real(entry, floats) for entry in entries(values)])


def read_complexes(values: object, floats: Floats = "binary") -> tuple[Complex, ...]:
    return tuple([read_complex(entry, floats) for entry in entries(values)])


class PlusMinus(Complex):
    """A number that was typed as a+-b, which is a - b unless a list of roots needs a + b too."""

    __slots__ = ()


def read_roots(values: object, floats: Floats = "binary") -> tuple[Complex, ...]:
    """A list of roots, in which `-3±i`, `-3+/-i` and `-3+-i` each stand for two.

    Programs also print -3 - i as `-3+-1i`, so that form is one root if its conjugate is listed.
    """
    listed: list[Complex] = []
    for entry in entries(_PLUS_MINUS.sub("±", values) if isinstance(values, str) else values):
        if not isinstance(entry, str):
            listed.append(read_complex(entry, floats))
        elif (text := _PLUS_MINUS.sub("±", entry)).count("±") == 1:
            listed += [read_complex(text.replace("±", sign)) for sign in "+-"]
        else:
            z = read_complex(entry)
            listed.append(PlusMinus(z.real, z.imag) if "+-" in normalise(entry) else z)
    roots: list[Complex] = []
    partners = [z for z in listed if not isinstance(z, PlusMinus)]
    for z in listed:
        if isinstance(z, PlusMinus) and not is_zero(z.imag):
            partner = next((w for w in partners if (w - z.conjugate()).is_zero()), None)
            if partner is None:
                roots.append(z.conjugate())
            else:
                partners.remove(partner)
        roots.append(Complex(z.real, z.imag))
    return tuple(roots)


def read_count(value: object, name: str, least: int, most: int) -> int:
    """A whole-number option within its range."""
    if isinstance(value, bool) or not isinstance(value, (int, Integral)):
        raise InputError(f"must be a whole number, not {quoted(value)}", name)
    if not least <= int(value) <= most:
        raise InputError(f"must be from {least} to the limit of {most:,}", name)
    return int(value)


def read_digits(digits: object) -> int:
    return read_count(digits, "digits", 1, limits.MAX_DIGITS)


def read_floats_option(floats: object) -> Floats:
    if floats not in ("binary", "decimal"):
        raise InputError(f"must be 'binary' or 'decimal', not {quoted(floats)}", "floats")
    return "binary" if floats == "binary" else "decimal"


def entries(values: object) -> list[object]:
    """The items of a list given as text, as any iterable, or as one bare number."""
    if isinstance(values, (list, tuple)) and len(values) <= _MAX_ENTRIES:
        return list(values)
    if isinstance(values, str):
        return list(split_list(values))
    if isinstance(values, bytes | Mapping | Set):
        raise InputError(f"a list of numbers is needed, not {type(values).__name__}")
    array: Any = values
    if getattr(array, "ndim", None) == 0:
        return [array[()]]
    if getattr(array, "ndim", None) == 1 and getattr(array, "dtype", None) == "float64":
        return entries(array[: _MAX_ENTRIES + 1].tolist())
    if not isinstance(values, Iterable):
        return [values]
    listed = []
    for value in values:
        listed.append(value)
        if len(listed) > _MAX_ENTRIES:
            raise InputError(f"a list is past the limit of {_MAX_ENTRIES:,} entries")
    return listed


def split_list(text: str) -> list[str]:
    """The entries of a list in text, parted by commas, by semicolons or by spaces.

    As in MATLAB, `1 -2` is two entries and `1 - 2` is one. Separators may not be mixed:
    `0,5 1,5` could be two numbers with decimal commas.
    """
    inner = unbracketed(normalise(text))
    masked = mask_brackets(inner)
    if "," in masked and ";" in masked:
        raise _mixed(text)
    separator = "," if "," in masked else ";"
    if separator not in masked:
        return _cut(inner, [gap.span() for gap in _GAP.finditer(masked)]) if inner else []
    spans = [found.span() for found in re.finditer(separator, masked)]
    if any(_GAP.search(piece.strip()) for piece in _cut(masked, spans)):
        raise _mixed(text)
    pieces = _cut(inner, spans)
    return pieces if pieces[-1].strip() else pieces[:-1]


def unbracketed(text: str) -> str:
    """The text without one pair of brackets that spans all of it, or without R's c(...)."""
    text = text.strip()
    if text.startswith("c(") and not mask_brackets(text)[2:-1].strip("_"):
        text = text[1:]
    masked = mask_brackets(text)
    if text[:1] + text[-1:] in ("[]", "()", "{}") and not masked[1:-1].strip("_"):
        return text[1:-1].strip()
    return text


def mask_brackets(text: str) -> str:
    """The text with everything inside brackets replaced by underscores."""
    depth, kept = 0, []
    for piece in re.split(r"([()\[\]{}])", text):
        depth -= piece in (")", "]", "}")
        kept.append("_" * len(piece) if depth > 0 else piece)
        depth += piece in ("(", "[", "{")
    return "".join(kept)


def _cut(text: str, spans: list[tuple[int, int]]) -> list[str]:
    if len(spans) > _MAX_ENTRIES:
        raise InputError(f"a list is past the limit of {_MAX_ENTRIES:,} entries")
    edges = [0, *(edge for span in spans for edge in span), len(text)]
    return [text[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]


def _mixed(text: str) -> InputError:
    return InputError(
        f"{quoted(text)} mixes separators; part the numbers by commas or by spaces, "
        "and write decimals with a point"
    )


def _numpy_kind(value: object) -> str:
    return str(getattr(getattr(value, "dtype", None), "kind", ""))


def _from_python(value: Any, floats: Floats) -> Exact:
    if isinstance(value, float) or (_numpy_kind(value) == "f" and not value.ndim):
        if not math.isfinite(value):
            raise InputError(f"{value} is not a finite number")
        return read_real(str(value)) if floats == "decimal" else fmpq(*value.as_integer_ratio())
    if isinstance(value, fmpq | Real):
        return value
    if isinstance(value, Integral | fmpz) and not isinstance(value, bool):
        return fmpq(int(value))
    if isinstance(value, Rational) and not isinstance(value, bool):
        return fmpq(int(value.numerator), int(value.denominator))
    if isinstance(value, Decimal):
        return read_real(str(value))
    if isinstance(value, arb) or hasattr(value, "_mpf_"):
        return _from_binary(arb(value))
    if hasattr(value, "free_symbols"):  # SymPy prints in a syntax that is read here
        return read_real(str(value))
    raise InputError(f"{quoted(value)} is not an exact number")


def _from_binary(value: arb) -> fmpq:
    if not value.is_finite():
        raise InputError(f"{value} is not a finite number")
    if not value.is_exact():
        raise InputError("a ball with a radius is not an exact number; pass its midpoint")
    if abs(value.man_exp()[1]) > limits.MAX_NUMBER_BITS:
        raise InputError(f"an exponent is past the limit of {limits.MAX_EXPONENT:,}")
    return value.fmpq()
