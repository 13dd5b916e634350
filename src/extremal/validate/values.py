"""Other tools' numbers, and the reference's enclosures, as exact fractions."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any, NamedTuple

from extremal.errors import InputError, UndecidedError, quoted
from extremal.formats.tables.printed import as_notation
from extremal.notation.reading import read_complex
from extremal.results.enclosing import enclose

_MAX_EXPONENT = 20_000
_TINY, _HUGE = Fraction(1, 10**_MAX_EXPONENT), Fraction(10**_MAX_EXPONENT)
# Stands for an infinite end. No answer comes near it, so it is judged as anything beyond would be.
INFINITY = _HUGE * _HUGE
_EXPRESSION_DIGITS = 1000
_MAX_LENGTH = 50_000

_NAN = re.compile(
    r"[+-]?(nan.*|na|<na>|n/a|#n/a|#num!|#div/0!|#value!|1\.#(ind|qnan)\d*|indeterminate)"
)
_INFINITE = re.compile(r"([+-]?)(inf|infinity|oo|∞|1\.#inf\d*)")
_DECIMAL = re.compile(r"[+-]?([0-9]++\.?[0-9]*+|\.[0-9]++)(e[+-]?[0-9]++)?")
_HEXADECIMAL = re.compile(r"[+-]?0x[0-9a-f.]+p[+-]?[0-9]{1,4}")
_BALL = re.compile(r"\[?([^±]*)±([^±\]]+)\]?")
_INTERVAL = re.compile(r"\[([^,;]+)[,;]([^,;]+)\]")


class NotANumberError(Exception):
    """The answer is NaN."""


class Interval(NamedTuple):
    lo: Fraction
    hi: Fraction

    @property
    def middle(self) -> Fraction:
        return (self.lo + self.hi) / 2

    @property
    def size(self) -> Interval:
        """The range of the absolute value."""
        return Interval(max(self.lo, -self.hi, Fraction(0)), max(self.hi, -self.lo))

    def minus(self, other: Interval) -> Interval:
        return Interval(self.lo - other.hi, self.hi - other.lo)


_ZERO = Interval(Fraction(0), Fraction(0))


@dataclass(frozen=True, slots=True)
class Value:
    """A rectangle of the complex plane. An answer is a point unless it `is_interval`."""

    re: Interval
    im: Interval = _ZERO
    is_interval: bool = False

    @property
    def is_real(self) -> bool:
        return self.im == _ZERO

    @property
    def is_zero(self) -> bool:
        return self.re == self.im == _ZERO

    @property
    def is_infinite(self) -> bool:
        return self.re.size.lo >= INFINITY or self.im.size.lo >= INFINITY

    @property
    def is_bounded(self) -> bool:
        return self.re.size.hi < INFINITY and self.im.size.hi < INFINITY

    @property
    def size(self) -> Interval:
        if self.is_real:
            return self.re.size
        re, im = self.re.size, self.im.size
        return Interval(_root(re.lo**2 + im.lo**2).lo, _root(re.hi**2 + im.hi**2).hi)

    def minus(self, other: Value) -> Value:
        return Value(self.re.minus(other.re), self.im.minus(other.im))

    def negated(self) -> Value:
        return Value(_ZERO.minus(self.re), _ZERO.minus(self.im), self.is_interval)

    def distance(self, other: Value) -> Fraction:
        """Roughly; only for pairing answers with true values."""
        return abs(self.re.middle - other.re.middle) + abs(self.im.middle - other.im.middle)


def point(x: Fraction | int) -> Value:
    return Value(Interval(Fraction(x), Fraction(x)))


def _root(x: Fraction) -> Interval:
    """Bounds on a square root, with at least as many bits as x has."""
    scale = x.denominator << 128
    square = x.numerator * x.denominator << 256
    whole = math.isqrt(square)
    return Interval(Fraction(whole, scale), Fraction(whole + (whole * whole != square), scale))


def is_number(stored: object) -> bool:
    """Whether a piece of a result is an enclosure, real or complex."""
    return isinstance(stored, Mapping) and ("lo" in stored or "re" in stored)


def true_value(stored: Mapping[str, Any]) -> Value:
    """An enclosure of a result. An end with a vast exponent is moved outward."""
    if "re" in stored:
        return Value(true_value(stored["re"]).re, true_value(stored["im"]).re)
    return Value(
        Interval(_outward(stored["lo"], upward=False), _outward(stored["hi"], upward=True))
    )


def _outward(text: str, upward: bool) -> Fraction:
    side = -1 if text.startswith("-") else 1
    if text.endswith("inf"):
        return side * INFINITY
    exponent, away_from_zero = _exponent(text), upward == (side > 0)
    if exponent < -_MAX_EXPONENT:
        return side * _TINY if away_from_zero else Fraction(0)
    if exponent >= _MAX_EXPONENT:
        return side * (INFINITY if away_from_zero else _HUGE)
    return Fraction(Decimal(text))


def _exponent(text: str) -> int:
    mantissa, _, exponent = text.partition("e")
    size = Decimal(mantissa)
    return size.adjusted() + int(Decimal(exponent or 0)) if size else 0


def read_value(answer: object) -> Value:
    """A JSON value as a number or an interval.

    InputError if it is neither, and UndecidedError if its exponent is too vast to be judged.

    >>> read_value("1.5 +/- 1/4").re
    Interval(lo=Fraction(5, 4), hi=Fraction(7, 4))
    """
    if isinstance(answer, Mapping) and "re" in answer:
        re, im = _real(answer["re"]), _real(answer.get("im", 0))
        return Value(re.re, im.re, re.is_interval or im.is_interval)
    if isinstance(answer, Mapping) and "lo" in answer and "hi" in answer:
        return _interval(_real(answer["lo"]).re.lo, _real(answer["hi"]).re.hi)
    if isinstance(answer, str):
        return _from_text(as_notation(answer).lower().replace("+/-", "±"))
    if isinstance(answer, bool) or not isinstance(answer, int | float):
        raise InputError(f"{quoted(answer)} is not a number")
    if answer != answer:
        raise NotANumberError
    if abs(answer) == math.inf:
        return point(INFINITY if answer > 0 else -INFINITY)
    return point(Fraction(answer))


def _real(answer: object) -> Value:
    value = read_value(answer)
    if not value.is_real:
        raise InputError(f"{quoted(answer)} is not real")
    return value


def _interval(lo: Fraction, hi: Fraction) -> Value:
    if lo > hi:
        raise InputError("an interval has its ends in the wrong order")
    return Value(Interval(max(lo, -INFINITY), min(hi, INFINITY)), is_interval=True)


def _from_text(text: str) -> Value:
    if len(text) > _MAX_LENGTH:
        raise InputError(f"a number is past the limit of {_MAX_LENGTH:,} characters")
    if _DECIMAL.fullmatch(text):
        if abs(_exponent(text)) >= _MAX_EXPONENT:
            raise UndecidedError(f"an exponent past {_MAX_EXPONENT:,} is not judged")
        try:
            return point(Fraction(Decimal(text)))
        except InvalidOperation:
            raise InputError(f"{quoted(text)} is not a number") from None
    if found := _BALL.fullmatch(text):
        middle, radius = _real(found[1].strip() or 0).re, _real(found[2]).re
        return _interval(middle.lo - radius.hi, middle.hi + radius.hi)
    if found := _INTERVAL.fullmatch(text):
        return _interval(_real(found[1]).re.lo, _real(found[2]).re.hi)
    if _NAN.fullmatch(text.strip("()")):
        raise NotANumberError
    if found := _INFINITE.fullmatch(text):
        return point(-INFINITY if found[1] == "-" else INFINITY)
    if _HEXADECIMAL.fullmatch(text):
        try:
            return read_value(float.fromhex(text))
        except (ValueError, OverflowError):
            raise InputError(f"{quoted(text)} is not a double") from None
    number = read_complex(text)
    parts = [enclose(x, _EXPRESSION_DIGITS) for x in (number.real, number.imag)]
    if not all(part.is_finite for part in parts):
        raise InputError(f"{quoted(text)} has no value")
    real, imaginary = (part.to_fraction() for part in parts)
    if max(abs(real), abs(imaginary)) >= _HUGE:
        raise UndecidedError(f"an exponent past {_MAX_EXPONENT:,} is not judged")
    return Value(point(real).re, point(imaginary).re)
