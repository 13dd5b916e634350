"""Intervals that are proved to hold a value, as users receive them."""

from __future__ import annotations

import decimal
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cmp_to_key
from typing import Any

from flint import arb, fmpq, fmpz

from extremal.errors import InputError, UndecidedError, quoted
from extremal.float_arithmetic import FloatArithmetic
from extremal.notation.decimals import Endpoint, decimal_text, rounded, shared_rounding
from extremal.notation.reading import read_real
from extremal.numbers.precision import BASE_BITS, bits_for, precision_schedule, working_precision
from extremal.numbers.real import Real, ball

_EXTRA_DIGITS = 3  # so that outward rounding takes little of the allowed width
_MAX_FRACTION_BITS = 1 << 26
_BELOW_FLOATS = arb((1, -1100))


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Enclosure(FloatArithmetic[float]):
    """A real number, proved to lie between `lo` and `hi`. Either may be infinite.

    >>> import extremal
    >>> time = extremal.analyze(den=[1, 6, 11, 6], initial=[1, 1, 3], digits=12).peak.time
    >>> time
    Enclosure(0.693147180560)
    >>> time.lo, float(time), time < 0.7
    (Decimal('0.693147180559945'), 0.6931471805599453, True)

    `<`, `<=`, `>` and `>=` give a proved answer or raise UndecidedError. `==` is true of the same
    interval, and of a number that both ends equal. Arithmetic gives plain, unproved floats; use
    `to_arb()` to go on with proof.
    """

    _low: Endpoint
    _high: Endpoint
    digits: int

    @staticmethod
    def from_ball(value: arb, digits: int) -> Enclosure:
        if not value.is_finite():
            return Enclosure(arb.neg_inf(), arb.pos_inf(), digits)
        with working_precision(max(bits_for(digits), BASE_BITS)):
            return Enclosure(value.lower(), value.upper(), digits)

    @staticmethod
    def infinite(direction: int, digits: int) -> Enclosure:
        end = arb.pos_inf() if direction > 0 else arb.neg_inf()
        return Enclosure(end, end, digits)

    @staticmethod
    def hull(parts: Sequence[Enclosure]) -> Enclosure:
        """The smallest enclosure that holds all the parts."""
        low = min((part._low for part in parts), key=cmp_to_key(_order))
        high = max((part._high for part in parts), key=cmp_to_key(_order))
        return Enclosure(low, high, parts[0].digits)

    @staticmethod
    def from_json(stored: Mapping[str, str], digits: int = 30) -> Enclosure:
        """The enclosure that `to_json` wrote."""
        try:
            ends = [_read_end(stored[key], key == "hi", digits) for key in ("lo", "hi")]
        except (KeyError, TypeError, ValueError, AttributeError):
            raise InputError(f"{quoted(stored)} is not an enclosure") from None
        if _order(ends[0], ends[1]) > 0:
            raise InputError(f"{quoted(stored)} has its ends in the wrong order")
        return Enclosure(ends[0], ends[1], digits)

    def scaled(self, factor: int) -> Enclosure:
        """The enclosure of the value times a non-zero integer, with no loss."""
        ends = [_times(end, factor) for end in (self._low, self._high)]
        return Enclosure(ends[factor < 0], ends[factor > 0], self.digits)

    def to_json(self) -> dict[str, str]:
        """Decimal strings, rounded outward."""
        return {"lo": self._text(self._low, False), "hi": self._text(self._high, True)}

    def _rounded(self, end: Endpoint, upward: bool) -> tuple[fmpz, int]:
        return rounded(end, self.digits + _EXTRA_DIGITS, upward)

    def _text(self, end: Endpoint, upward: bool) -> str:
        if not _is_finite(end):
            return "inf" if end > 0 else "-inf"
        return decimal_text(*self._rounded(end, upward))

    def _decimal(self, end: Endpoint, upward: bool) -> Decimal:
        context = _context(
            self.digits + 10, decimal.ROUND_CEILING if upward else decimal.ROUND_FLOOR
        )
        return context.create_decimal(self._text(end, upward))

    @property
    def lo(self) -> Decimal:
        return self._decimal(self._low, False)

    @property
    def hi(self) -> Decimal:
        return self._decimal(self._high, True)

    @property
    def is_exact(self) -> bool:
        """Whether the value is known exactly: a fraction, or infinity."""
        return _order(self._low, self._high) == 0

    @property
    def is_finite(self) -> bool:
        return _is_finite(self._low) and _is_finite(self._high)

    def is_tight(self) -> bool:
        """Whether `digits` digits are proved; for an enclosure of zero, `digits` decimals."""
        if self.is_exact or not self.is_finite:
            return self.is_exact
        with working_precision(bits_for(self.digits) + 64):
            low, high = arb(self._low), arb(self._high)
            size = abs(low).max(abs(high)) if low > 0 or high < 0 else arb(1)
            return (high - low) * arb(10) ** self.digits < size * 0.9

    def bounds(self) -> tuple[Fraction, Fraction]:
        """Both ends, exactly. OverflowError if one is infinite or its exponent is vast."""
        return _fraction(self._low), _fraction(self._high)

    def to_fraction(self) -> Fraction:
        """The midpoint, which is the value itself when `is_exact`."""
        return sum(self.bounds(), Fraction()) / 2

    def to_decimal(self) -> Decimal:
        """The midpoint, rounded to `digits` digits."""
        wide = _context(self.digits + 10, decimal.ROUND_HALF_EVEN)
        return _context(self.digits, wide.rounding).divide(wide.add(self.lo, self.hi), 2)

    def to_arb(self) -> arb:
        """A python-flint ball that holds the whole enclosure."""
        with working_precision(bits_for(self.digits) + 64):
            return arb(self._low) if self.is_exact else arb(self._low).union(arb(self._high))

    def to_mpmath(self) -> Any:
        """The midpoint as an mpmath `mpf`, with all its digits whatever mpmath's precision."""
        import mpmath

        if not self.is_finite:
            return mpmath.mpf(float(self))
        mantissa, exponent = self.to_arb().mid().man_exp()
        return mpmath.mpf((int(mantissa), int(exponent)), prec=max(53, mantissa.bit_length()))

    def _mpmath_(self, precision: int, rounding: str) -> Any:
        return self.to_mpmath()

    def __float__(self) -> float:
        if not self.is_finite:
            return float(self._low) if self.is_exact else math.nan
        middle = self.to_arb().mid()
        if not _BELOW_FLOATS < middle.abs_lower() < 1e308:
            return float(middle)
        return float(self.to_fraction())

    _plain = __float__

    def __contains__(self, value: object) -> bool:
        low, high = self._ends_of(value)
        return _order(self._low, low) <= 0 and _order(high, self._high) <= 0

    def overlaps(self, other: object) -> bool:
        low, high = self._ends_of(other)
        return _order(self._low, high) <= 0 and _order(low, self._high) <= 0

    def _ends_of(self, value: object) -> tuple[Endpoint, Endpoint]:
        if type(value) is int:  # the analyses compare with these, and so need no reader
            return fmpq(value), fmpq(value)
        if isinstance(value, float | Decimal) and abs(value) == math.inf:
            return arb(float(value)), arb(float(value))
        if not isinstance(value, Enclosure | arb):
            value = read_real(value)
            if not isinstance(value, Real):
                return value, value
            value = ball(value, 4 * bits_for(self.digits))
        if isinstance(value, arb):
            value = Enclosure.from_ball(value, 4 * self.digits)
        return value._low, value._high

    def _is_below(self, other: object, swap: bool, or_equal: bool) -> bool:
        ends = ((self._low, self._high), self._ends_of(other))
        left, right = ends[::-1] if swap else ends
        if _order(left[1], right[0]) < or_equal:
            return True
        if _order(left[0], right[1]) >= or_equal:
            return False
        raise UndecidedError(
            f"{self!r} and {quoted(other)} overlap: ask for more digits, or compare with float()"
        )

    def __lt__(self, other: object) -> bool:
        return self._is_below(other, swap=False, or_equal=False)

    def __le__(self, other: object) -> bool:
        return self._is_below(other, swap=False, or_equal=True)

    def __gt__(self, other: object) -> bool:
        return self._is_below(other, swap=True, or_equal=False)

    def __ge__(self, other: object) -> bool:
        return self._is_below(other, swap=True, or_equal=True)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Enclosure | int | float | Fraction | Decimal):
            return NotImplemented
        if isinstance(other, float | Decimal) and math.isnan(other):
            return False
        low, high = self._ends_of(other)
        return _order(self._low, low) == 0 == _order(self._high, high)

    def __hash__(self) -> int:
        try:
            return hash(self.to_fraction())
        except OverflowError:
            return hash(str(self) if math.isnan(float(self)) else float(self))

    def __bool__(self) -> bool:
        return not (self.is_exact and self._low == 0)

    @property
    def real(self) -> Enclosure:
        return self

    @property
    def imag(self) -> int:
        return 0

    def conjugate(self) -> Enclosure:
        return self

    def __round__(self, places: int | None = None) -> float:
        return round(float(self), places)

    def __format__(self, specification: str) -> str:
        if not specification:
            return str(self)
        precision = specification.partition(".")[2].rstrip("eEfFgGn%")
        beyond_floats = self.is_finite and precision.isdigit() and int(precision) > 12
        return format(self.to_decimal() if beyond_floats else float(self), specification)

    def text(self, digits: int | None = None) -> str:
        """Digits that are all right, the last one rounded; or bounds, if there are none."""
        digits = min(digits or self.digits, self.digits)
        ends = self.to_json()
        if (
            ends["lo"] == ends["hi"]
            and len(ends["lo"].partition("e")[0].strip("-0.")) <= digits + 1
        ):
            return ends["lo"]
        if self.is_finite:
            low, high = self._rounded(self._low, False), self._rounded(self._high, True)
            if shared := shared_rounding(low, high, digits):
                return shared
        coarse = Enclosure(self._low, self._high, 1).to_json()
        if self.is_finite and 0 in self and self.is_tight():
            radius = self.to_arb().abs_upper()
            return f"0 to within {decimal_text(*rounded(radius, 1, upward=True))}"
        return f"[{coarse['lo']}, {coarse['hi']}]"

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"Enclosure({self})"

    def __reduce__(self) -> tuple[Any, ...]:
        ends = [_picklable(end) for end in (self._low, self._high)]
        return _unpickle, (*ends, self.digits)


def _context(digits: int, rounding: str) -> decimal.Context:
    return decimal.Context(digits, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX, traps=[])


def _is_finite(end: Endpoint) -> bool:
    return isinstance(end, fmpq) or end.is_finite()


def _times(end: Endpoint, factor: int) -> Endpoint:
    if isinstance(end, fmpq):
        return end * factor
    with working_precision(end.bits() + factor.bit_length() + 2):
        return end * factor


def _order(a: Endpoint, b: Endpoint) -> int:
    """The exact sign of a - b."""
    if isinstance(a, fmpq) and isinstance(b, fmpq):
        return (a > b) - (a < b)
    if isinstance(a, arb) and isinstance(b, arb):
        return (a > b) - (a < b)
    for bits in precision_schedule(64, 1 << 40):
        with working_precision(bits):
            left, right = arb(a), arb(b)
        if left > right or left < right or left == right:
            break
    return (left > right) - (left < right)


def _fraction(end: Endpoint) -> Fraction:
    if isinstance(end, arb):
        if not end.is_finite() or abs(end.man_exp()[1]) > _MAX_FRACTION_BITS:
            raise OverflowError("the value is infinite, or too far from 1 for a fraction")
        end = end.fmpq()
    return Fraction(int(end.p), int(end.q))


def _read_end(text: str, upward: bool, digits: int) -> Endpoint:
    if text in ("inf", "-inf"):
        return arb(float(text))
    mantissa, _, exponent = text.lower().partition("e")
    if len(exponent) <= 5 and Decimal(mantissa, _context(1, decimal.ROUND_UP)).is_finite():
        value = read_real(text)
        if isinstance(value, fmpq):
            return value
    with working_precision(bits_for(digits) + 4 * len(text)):
        scaled = arb(mantissa) * arb(10) ** int(exponent)
        if not scaled.is_finite():
            raise ValueError(text)
        return scaled.upper() if upward else scaled.lower()


def _picklable(end: Endpoint) -> Fraction | float | tuple[int, int]:
    if isinstance(end, fmpq):
        return _fraction(end)
    if not end.is_finite():
        return float(end)
    mantissa, exponent = end.man_exp()
    return int(mantissa), int(exponent)


def _unpickle(low: Any, high: Any, digits: int) -> Enclosure:
    ends = [fmpq(*e.as_integer_ratio()) if isinstance(e, Fraction) else arb(e) for e in (low, high)]
    return Enclosure(ends[0], ends[1], digits)
